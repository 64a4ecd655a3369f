//! A circuit in the place of a formula. Reading a formula stands here, since it must know the formats of circuits.

use std::any::Any;
use std::sync::{Arc, OnceLock};

use super::builder::Builder;
use super::clausify::{Clausal, clausify};
use super::compiled::Circuit;
use super::dag::{Dag, Gate};
use super::inspect::Properties;
use crate::base::error::Error;
use crate::base::hash::IndexSet;
use crate::base::limits::{Limits, Stop};
use crate::base::source::Source;
use crate::formula::{Body, Cnf, Formula, Gates, Junction, Literals, Variables, Vocabulary};
use crate::sat::Lit;
use crate::term::{Store, TermId};

impl Formula {
    /// Reads DIMACS, TPTP and circuits at once. A fault in a formula is reported when it is compiled. A language of
    /// TPTP other than CNF gives [`Error::Incomplete`].
    pub fn parse(source: Source) -> Result<Formula, Error> {
        if source.is_circuit() {
            return Ok(Circuit::parse(&source, &Limits::default())?.into());
        }
        Formula::parse_other_than_circuit(source)
    }
}

impl From<Circuit> for Formula {
    /// The formula has the circuit's variables and names. Its default scope is the atoms that the circuit keeps.
    ///
    /// ```
    /// use linkless::{Compiler, Formula, Options, Projection, RuleSet, Source};
    ///
    /// let mut compiler = Compiler::new(RuleSet::load("ddnnf")?, Options::default());
    /// let mut projection = Projection::default();
    /// let circuit = compiler.compile(&Formula::parse(Source::new("example", "(p -> q) & (q -> r)"))?, &projection)?;
    ///
    /// projection.keep = Some("p,r".parse()?);
    /// assert_eq!(compiler.count(&Formula::from(circuit), &projection)?.to_string(), "3");
    /// # Ok::<(), linkless::Error>(())
    /// ```
    fn from(mut circuit: Circuit) -> Formula {
        let dag = std::mem::take(&mut circuit.dag);
        circuit.as_formula(dag, &circuit.kept)
    }
}

impl Circuit {
    /// `dag` is its gates, and `kept` is to be the formula's default scope.
    pub(crate) fn as_formula(&self, dag: Dag, kept: &Literals) -> Formula {
        let variables = self.variables.clone();
        let header = Cnf {
            variables: variables.count,
            shown: (!kept.is_everything()).then(|| kept.variables(variables.count).collect()),
            names: variables.name_lines(),
            notices: self.notices(),
            ..Cnf::default()
        };
        let given = GivenCircuit { dag, variables, properties: self.properties, header, clauses: OnceLock::new() };
        Formula { name: self.name().into(), body: Body::Circuit(Arc::new(given)) }
    }
}

/// The body of a formula that is a circuit.
pub(crate) struct GivenCircuit {
    pub(crate) dag: Dag,
    pub(crate) variables: Variables,
    pub(crate) properties: Properties,
    header: Cnf,
    /// Many tasks need none.
    clauses: OnceLock<Arc<Cnf>>,
}

impl GivenCircuit {
    pub(crate) fn of(formula: &Formula) -> Option<&GivenCircuit> {
        let Body::Circuit(gates) = &formula.body else { return None };
        (&**gates as &dyn Any).downcast_ref()
    }

    /// Clauses for these gates, which are its own or made from them, under its header.
    pub(crate) fn clauses_for(&self, dag: &Dag, limits: &Limits) -> Result<Cnf, Stop> {
        let Clausal { clauses, new_variables } = clausify(dag, self.variables.count, limits)?;
        Ok(self.header.with_clauses(clauses, new_variables))
    }
}

impl Gates for GivenCircuit {
    fn variables(&self) -> &Variables {
        &self.variables
    }

    fn header(&self) -> &Cnf {
        &self.header
    }

    fn clauses(&self, limits: &Limits) -> Result<&Arc<Cnf>, Stop> {
        if let Some(clauses) = self.clauses.get() {
            return Ok(clauses);
        }
        let clauses = self.clauses_for(&self.dag, limits)?;
        Ok(self.clauses.get_or_init(|| Arc::new(clauses)))
    }

    fn assuming(&self, literals: &[Lit]) -> Arc<dyn Gates> {
        let assumed: IndexSet<Lit> = literals.iter().copied().collect();
        let mut builder = Builder::default();
        let mut conjuncts = vec![builder.copy(&self.dag, |literal| match assumed.contains(&literal) {
            true => Some(true),
            false => assumed.contains(&!literal).then_some(false),
        })];
        for &literal in &assumed {
            conjuncts.push(if assumed.contains(&!literal) { Builder::FALSE } else { builder.literal(literal) });
        }
        let root = builder.join(Gate::And, &conjuncts);
        Arc::new(GivenCircuit {
            dag: builder.finish(root),
            variables: self.variables.clone(),
            properties: self.properties,
            header: self.header.clone(),
            clauses: OnceLock::new(),
        })
    }

    fn occurring(&self) -> Vec<usize> {
        let mut variables: Vec<_> = self.dag.literals().map(Lit::variable).collect();
        variables.sort_unstable();
        variables.dedup();
        variables
    }

    fn term(&self, words: &Vocabulary, store: &mut Store, atom: &dyn Fn(usize) -> TermId) -> TermId {
        let mut terms = Vec::with_capacity(self.dag.node_count());
        for (_, gate, children) in self.dag.iter() {
            let parts: Vec<TermId> = children.iter().map(|&child| terms[child as usize]).collect();
            terms.push(match gate {
                Gate::Literal(literal) => words.literal(store, atom(literal.variable()), literal.is_positive()),
                Gate::And => words.join(store, Junction::And, &parts),
                Gate::Or => words.join(store, Junction::Or, &parts),
            });
        }
        terms[self.dag.root() as usize]
    }
}

impl Source {
    /// Whether the text starts as a circuit in c2d's or d4's format does.
    pub fn is_circuit(&self) -> bool {
        let mut lines = self.text().lines().map(str::trim_start);
        let Some(first) = lines.find(|line| !line.is_empty() && !line.starts_with(['c', 'C'])) else { return false };

        // In a formula, no number follows a name.
        let mut words = first.split_whitespace();
        words.next().is_some_and(|word| word.eq_ignore_ascii_case("nnf") || ["o", "a", "t", "f"].contains(&word))
            && words.next().is_some_and(|word| word.starts_with(|letter: char| letter.is_ascii_digit()))
    }
}
