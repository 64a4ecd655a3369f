//! What a compiler gives: the gates, what is known of their variables, and what they guarantee.

use super::count::Count;
use super::dag::Dag;
use super::inspect::Properties;
use super::measure::Measure;
use super::smooth::smooth;
use crate::base::error::Error;
use crate::base::hash::IndexSet;
use crate::base::limits::Limits;
use crate::formula::{Literals, Scope, Variables};
use crate::language::RuleSet;

/// A compiled formula in negation normal form. See [`Compiler`](crate::Compiler) for an example.
///
/// It does not keep the limits of the run that made it. Each call that may take long has a twin that ends in
/// `_within`, which takes limits of its own.
///
/// ```
/// use linkless::{Circuit, Error, Limits, Source, Stop};
///
/// let limits = Limits::default();
/// let circuit = Circuit::parse(&Source::new("p", "nnf 1 0 2\nL 1\n"), &limits)?;
/// limits.interrupt();
/// assert_eq!(circuit.count()?.unwrap().to_string(), "2");
/// assert!(matches!(circuit.count_within(&limits), Err(Error::Stopped(Stop::Interrupt))));
/// # Ok::<(), linkless::Error>(())
/// ```
#[derive(Clone)]
pub struct Circuit {
    pub(crate) dag: Dag,
    pub(crate) variables: Variables,
    pub(crate) kept: Literals,
    pub(crate) properties: Properties,
    /// For the notation of atoms.
    pub(crate) rules: RuleSet,
    /// `None` if it was compiled here.
    pub(crate) provenance: Option<Provenance>,
}

/// What is known of the file that a circuit was read from.
#[derive(Clone)]
pub(crate) struct Provenance {
    pub(super) name: String,
    /// The first node at which it is no d-DNNF, as a message.
    pub(super) flaw: Option<String>,
    pub(super) notices: Vec<String>,
    /// The highest that the file mentions.
    pub(super) least_variables: usize,
    /// Whether the number of variables is known. d4's format does not have it.
    pub(super) states_variables: bool,
}

impl Circuit {
    /// Whether it was checked to be decomposable and deterministic.
    pub fn is_ddnnf(&self) -> bool {
        self.properties.is_decomposable && self.properties.is_deterministic
    }

    /// The number of models over the kept atoms, with no weights. `None` unless it is a d-DNNF over whole atoms.
    pub fn count(&self) -> Result<Option<Count>, Error> {
        self.count_within(&Limits::default())
    }

    /// [`count`](Circuit::count) under limits.
    pub fn count_within(&self, limits: &Limits) -> Result<Option<Count>, Error> {
        let has_whole_atoms = self.kept.demand_whole_atoms(&self.variables, "a count").is_ok();
        if !(self.is_ddnnf() && has_whole_atoms && self.has_only(&self.kept)) {
            return Ok(None);
        }
        let share = Measure::PLAIN.share(&self.dag, limits)?;
        let variables = self.kept.variables(self.variables.count).count();
        Ok(Some(Count {
            number: Measure::PLAIN.count(share, variables, |_| true),
            is_satisfiable: !self.dag.is_false(),
            is_projected: !self.kept.is_everything(),
        }))
    }

    /// Makes all disjuncts of a node have the same atoms, and the root all the kept ones.
    pub fn smooth(&mut self) -> Result<(), Error> {
        self.smooth_within(&Limits::default())
    }

    /// [`smooth`](Circuit::smooth) under limits. If one is reached, the circuit stays as it was.
    pub fn smooth_within(&mut self, limits: &Limits) -> Result<(), Error> {
        self.kept.demand_whole_atoms(&self.variables, "smoothing")?;
        self.refuse_faulty_file()?;
        if !self.properties.is_decomposable {
            return Err(Error::Incomplete("the result is not decomposable, so smoothing it would make links".into()));
        }
        self.dag = smooth(&self.dag, self.kept.variables(self.variables.count), limits)?;
        Ok(())
    }

    /// Gives it the form that other tools take for granted: smooth, with the kept variables numbered from 1 in rising
    /// order, and with no names. It is then written with no comment line, and plain sums and products count it.
    ///
    /// ```
    /// use linkless::{Circuit, Format, Limits, Source};
    ///
    /// let limits = Limits::default();
    /// let mut circuit = Circuit::parse(&Source::new("p", "nnf 1 0 9\nL -7\nc p show 7 0\n"), &limits)?;
    /// circuit.make_portable(&limits)?;
    /// let mut text = Vec::new();
    /// circuit.write(Format::Nnf, &mut text)?;
    /// assert_eq!(text, b"nnf 1 0 1\nL -1\n");
    /// # Ok::<(), linkless::Error>(())
    /// ```
    pub fn make_portable(&mut self, limits: &Limits) -> Result<(), Error> {
        self.kept.demand_whole_atoms(&self.variables, "a portable circuit")?;
        self.demand_ddnnf()?;
        let kept: IndexSet<usize> = self.kept.variables(self.variables.count).collect();
        if let Some(stray) = self.dag.literals().find(|literal| !kept.contains(&literal.variable())) {
            return Err(Error::input(format!(
                "{} has the variable {}, which is not kept",
                self.name(),
                stray.variable() + 1
            )));
        }
        self.smooth_within(limits)?;

        self.dag.renumber(|variable| kept.get_index_of(&variable).expect("all are kept"));
        self.variables = Variables::numbered(kept.len(), &[]);
        self.kept = Literals::shown(None);
        self.provenance = None;
        Ok(())
    }

    /// Its nodes and its edges.
    pub fn size(&self) -> (usize, usize) {
        (self.dag.node_count(), self.dag.edge_count())
    }

    /// What messages call it.
    pub(crate) fn name(&self) -> &str {
        self.provenance.as_ref().map_or("the circuit", |file| &file.name)
    }

    pub(super) fn states_variables(&self) -> bool {
        self.provenance.as_ref().is_none_or(|file| file.states_variables)
    }

    /// Whether all its literals are in the scope.
    pub(crate) fn has_only(&self, scope: &Literals) -> bool {
        self.dag.literals().all(|literal| scope.contains(literal))
    }

    /// The atoms that queries are about.
    pub(crate) fn scope(&self, keep: Option<&Scope>) -> Result<Literals, Error> {
        let kept = match keep {
            Some(scope) => scope.resolve(&self.variables.with_numbers(), self.name())?,
            None => self.kept.clone(),
        };
        kept.demand_whole_atoms(&self.variables, "a query")?;
        Ok(kept)
    }

    /// Why it is no d-DNNF, with the node if it is from a file.
    pub(super) fn flaw(&self) -> Option<String> {
        if self.is_ddnnf() {
            return None;
        }
        if let Some(Provenance { flaw: Some(flaw), .. }) = &self.provenance {
            return Some(flaw.clone());
        }
        let lack = if self.properties.is_decomposable { "known to be deterministic" } else { "decomposable" };
        Some(format!("the circuit is not {lack}"))
    }

    pub(crate) fn demand_decomposable(&self) -> Result<(), Error> {
        match self.flaw() {
            Some(flaw) if !self.properties.is_decomposable => Err(Error::input(flaw)),
            _ => Ok(()),
        }
    }

    /// For a form that has no place to warn its reader.
    pub(super) fn demand_ddnnf(&self) -> Result<(), Error> {
        match self.flaw() {
            Some(flaw) => Err(Error::Incomplete(format!("{flaw}, so other tools would count it wrongly"))),
            None => Ok(()),
        }
    }

    /// A file that is not decomposable is not passed on to tools that would count it wrongly.
    pub(super) fn refuse_faulty_file(&self) -> Result<(), Error> {
        if self.provenance.is_some() { self.demand_decomposable() } else { Ok(()) }
    }
}
