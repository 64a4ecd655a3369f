//! Running a calculus on a formula.

use std::any::Any;
use std::time::Instant;

use super::formula::{Content, Formula, Loaded, Variables};
use super::leafy::{Leafy, Tableau};
use super::projection::{Literals, Projection};
use super::results::{Circuit, Count};
use crate::circuit::{Number, Weights, count, inspect, weighted_count};
use crate::error::Error;
use crate::language::RuleSet;
use crate::logic::{Logic, Scopes, Vocabulary};
use crate::rewrite::{Engine, Options, Setup, Statistics};
use crate::term::TermId;

/// The memo is the component cache, and a miss can cost an exponential search, so it may keep far more than for
/// plain rewriting. A memory limit lowers this.
const MEMO_BUDGET: usize = (u32::MAX - 1) as usize;

/// Compiles and counts formulas by normalising `compile(F)` under a calculus.
///
/// ```
/// use linkless::{Compiler, Format, Formula, Options, Projection, RuleSet, Source};
///
/// let mut compiler = Compiler::new(RuleSet::load("ddnnf")?, Options::default());
/// let formula = Formula::parse(Source::new("example", "(p -> q) & (q -> r)"))?;
/// assert_eq!(compiler.count(&formula, &Projection::default())?.to_string(), "4");
///
/// let mut text = Vec::new();
/// compiler.compile(&formula, &Projection::default())?.write(Format::Prefix, &mut text)?;
/// assert_eq!(text, b"or(and(not(p),not(q)),and(q,r))\n");
/// # Ok::<(), linkless::Error>(())
/// ```
pub struct Compiler {
    rules: RuleSet,
    options: Options,
    statistics: Statistics,
}

/// A finished run.
struct Run {
    engine: Engine,
    tableau: Tableau,
    result: TermId,
    variables: Variables,
    numbers: Vec<usize>,
    kept: Literals,
    link: Literals,
}

impl Compiler {
    /// The rules must `use tableau`.
    pub fn new(rules: RuleSet, options: Options) -> Compiler {
        Compiler { rules, options, statistics: Statistics::default() }
    }

    /// The figures of the last run, also if it was stopped.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// A circuit for the projection, with only kept literals and no link outside the link scope.
    pub fn compile(&mut self, formula: &Formula, projection: &Projection) -> Result<Circuit, Error> {
        let run = self.run(formula, projection)?;
        self.circuit(run)
    }

    /// The number of models over the kept atoms, weighted if the file has weights.
    pub fn count(&mut self, formula: &Formula, projection: &Projection) -> Result<Count, Error> {
        let circuit = self.compile(formula, projection)?;
        let (start, limits) = (Instant::now(), &self.options.limits);
        if let Some(variable) = circuit.kept.split_atom() {
            let atom = circuit.variables.atom(variable);
            return Err(Error::input(format!("a count needs whole atoms, but only one literal of `{atom}` is kept")));
        }
        if !circuit.is_ddnnf() {
            let lack = if circuit.properties.is_decomposable { "deterministic" } else { "decomposable" };
            return Err(Error::Incomplete(format!(
                "what {} gives is not {lack}, so it cannot be counted",
                self.rules.name
            )));
        }
        let variables = circuit.kept.variables(circuit.variables.count).count();
        let number = match formula.cnf().map(|cnf| &cnf.weights).filter(|weights| !weights.is_empty()) {
            None => Number::Whole(count(&circuit.dag, variables, limits)?),
            Some(weights) => {
                let kept = weights.iter().filter(|(variable, _)| circuit.kept.has_atom(**variable));
                let kept: Weights = kept.map(|(&variable, both)| (variable, both.clone())).collect();
                Number::Fraction(weighted_count(&circuit.dag, variables, &kept, limits)?)
            }
        };
        self.statistics.add_phase("count", start);
        Ok(Count { number, is_satisfiable: !circuit.dag.is_false(), is_projected: !circuit.kept.is_everything() })
    }

    fn run(&mut self, formula: &Formula, projection: &Projection) -> Result<Run, Error> {
        let (start, limits) = (Instant::now(), &self.options.limits);
        self.statistics = Statistics::default();
        let mut rules = self.rules.clone();
        let words = Vocabulary::find(&rules.signature, &mut rules.store);
        let (Some(words), Some(tableau)) = (words, Tableau::find(&rules.signature, &rules.store)) else {
            return Err(Error::input(format!("{} is no calculus: it lacks `use tableau`", rules.name)));
        };
        let Loaded { variables, atoms, numbers, content } = formula.load(&mut rules, &words, limits)?;
        let (kept, link) = projection.resolve(formula, &variables)?;
        let mut logic =
            Logic::new(words, Scopes { atoms, projection: kept.over(&numbers), link: link.over(&numbers) }, limits);
        let input = match content {
            Content::Clauses(clauses) => logic.pack_clauses(&mut rules.store, clauses),
            Content::Term(term) => logic.pack_formula(&mut rules.store, term)?,
        };
        let goal = rules.store.make(tableau.compile, &[input]);
        let dispensable = Some((tableau.node, 1));
        let setup =
            Setup { primitives: Box::new(logic), packed: Some(words.and), dispensable, memo_budget: MEMO_BUDGET };
        let mut engine = Engine::new(rules, &self.options, setup)?;
        engine.statistics().add_phase("load", start);

        let start = Instant::now();
        let result = engine.normalise(goal);
        engine.statistics().add_phase("rewrite", start);
        self.statistics = engine.statistics().clone();
        Ok(Run { result: result?, engine, tableau, variables, numbers, kept, link })
    }

    /// Takes the leafy formula, checks it, and puts true for the literals that are not kept. That gives the
    /// projection only where there are no links outside the link scope, so the check comes first.
    fn circuit(&mut self, mut run: Run) -> Result<Circuit, Error> {
        let (start, limits) = (Instant::now(), &self.options.limits);
        let (store, _, primitives) = run.engine.parts();
        let logic = (primitives as &mut dyn Any).downcast_mut().expect("the engine has what it was given");
        let mut dag =
            Leafy { tableau: run.tableau, logic, store, numbers: &run.numbers, limits }.circuit(run.result)?;
        let Run { variables, kept, link, engine, .. } = run;
        drop(engine);
        self.statistics.add_phase("leafy formula", start);

        let start = Instant::now();
        let mut properties = inspect(&dag, |variable| link.has_atom(variable), limits)?;
        if let Some(variable) = properties.forbidden_link {
            let (name, atom) = (&self.rules.name, variables.atom(variable));
            return Err(Error::Incomplete(format!("the calculus {name} is not unlinking: a link on `{atom}` remains")));
        }
        if !dag.literals().all(|literal| kept.contains(literal)) {
            dag = dag.project(|literal| kept.contains(literal));
            properties = inspect(&dag, |_| true, limits)?;
        }
        self.statistics.add_phase("check", start);
        (self.statistics.result_nodes, self.statistics.result_edges) = (dag.node_count(), dag.edge_count());
        Ok(Circuit { dag, variables, kept, properties, rules: self.rules.clone(), limits: limits.clone() })
    }
}
