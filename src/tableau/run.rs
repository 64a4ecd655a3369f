//! One run of a calculus on one formula.

use std::any::Any;
use std::time::Instant;

use super::algebras::Circuitry;
use super::leafy::{Algebra, Leafy, Tableau};
use super::logic::Logic;
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::circuit::{Dag, Properties, inspect};
use crate::formula::{Content, Formula, Literals, Loaded, Projection, Scopes, Variables, Vocabulary};
use crate::language::RuleSet;
use crate::rewrite::{Engine, Options, Primitives, Setup};
use crate::term::{Store, TermId};

/// The memo is the component cache, and a miss can cost an exponential search, so it may keep far more than for
/// plain rewriting. A memory limit lowers this.
const MEMO_BUDGET: usize = u32::MAX as usize;

/// What is wanted of a run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Circuit,
    /// The finished nodes keep their forward labels.
    Tableau,
    /// Only the count matters, so `simplify` may choose another scope that has the same.
    Count,
}

pub(crate) struct Run {
    pub(crate) engine: Engine,
    pub(crate) tableau: Tableau,
    /// `compile(F)` at first, and then the finished tableau.
    pub(crate) term: TermId,
    pub(crate) variables: Variables,
    /// The variable of each of the logic's atoms.
    pub(crate) numbers: Vec<usize>,
    pub(crate) kept: Literals,
    link: Literals,
    calculus: String,
    /// Whether finished subtableaux are folded at once.
    pub(crate) digests: bool,
    limits: Limits,
}

impl Run {
    pub(crate) fn new(
        rules: &RuleSet,
        options: &Options,
        formula: &Formula,
        projection: &Projection,
        purpose: Purpose,
    ) -> Result<Run, Error> {
        let (start, limits, calculus) = (Instant::now(), options.limits.clone(), rules.name.clone());
        let mut rules = rules.clone();
        let words = Vocabulary::find(&rules.signature, &mut rules.store);
        let (Some(words), Some(tableau)) = (words, Tableau::find(&rules.signature, &rules.store)) else {
            return Err(Error::input(format!("{calculus} is no calculus: it lacks `use tableau`")));
        };
        let Loaded { variables, atoms, numbers, content } = formula.load(&mut rules, &words, &limits)?;
        let (kept, link) = projection.resolve(formula, &variables)?;
        let mut scopes = Scopes { projection: kept.over(&numbers), link: link.over(&numbers), ..Scopes::plain(atoms) };
        if purpose == Purpose::Count {
            kept.demand_whole_atoms(&variables, "a count")?;
            let weights = formula.cnf().map(|cnf| &cnf.weights);
            let is_even =
                |variable| weights.and_then(|weights| weights.get(variable)).is_none_or(|[yes, no]| yes == no);
            scopes.negotiable = Some(numbers.iter().map(is_even).collect());
        }
        let mut logic = Logic::new(words, scopes, options);
        let input = match content {
            Content::Clauses(clauses) => logic.pack_clauses(&mut rules.store, clauses),
            Content::Term(term) => logic.pack_formula(&mut rules.store, term)?,
        };
        let term = rules.store.make(tableau.compile, &[input]);
        let dispensable = (purpose != Purpose::Tableau).then_some((tableau.node, 1));
        let setup =
            Setup { primitives: Box::new(logic), packed: Some(words.and), dispensable, memo_budget: MEMO_BUDGET };
        let digests = purpose != Purpose::Tableau && options.trace.is_none() && tableau.allows_digests(&rules, &words);
        let mut engine = Engine::new(rules, options, setup)?;
        engine.statistics().add_phase("load", start);
        Ok(Run { engine, tableau, term, variables, numbers, kept, link, calculus, digests, limits })
    }

    pub(crate) fn logic(&mut self) -> (&mut Logic, &mut Store) {
        let (store, _, primitives) = self.engine.parts();
        (as_logic(primitives), store)
    }

    /// Finishes the tableau, and folds its leafy formula.
    pub(crate) fn fold<A: Algebra>(&mut self, leafy: &mut Leafy<A>) -> Result<A::Value, Error> {
        let mut digest =
            |term, primitives: &mut dyn Primitives, store: &mut Store| leafy.digest(term, as_logic(primitives), store);
        self.term = self.timed("rewrite", |run| run.engine.normalise(run.term, run.digests.then_some(&mut digest)))?;
        let chosen = self.logic().0.scopes.projection.clone();
        self.kept.adopt(&chosen, &self.numbers);
        let (term, (logic, store)) = (self.term, self.logic());
        leafy.fold(term, logic, store)
    }

    /// Finishes the tableau, takes its leafy formula, and puts true for the literals that are not kept. That gives
    /// the projection only where there are no links outside the link scope, so this is checked first.
    pub(crate) fn circuit(&mut self) -> Result<(Dag, Properties), Error> {
        let (mut leafy, limits) = (Leafy::new(Circuitry::new(&self.numbers), self.tableau), &self.limits.clone());
        let root = self.fold(&mut leafy)?;
        let (dag, properties) = self.timed("check", |run| {
            let dag = leafy.algebra.builder.finish(root);
            let properties = inspect(&dag, |variable| run.link.has_atom(variable), limits)?;
            if let Some(variable) = properties.forbidden_link {
                return Err(run.not_unlinking(variable));
            }
            if dag.literals().all(|literal| run.kept.contains(literal)) {
                return Ok((dag, properties));
            }
            let projected = dag.project(|literal| run.kept.contains(literal));
            let properties = inspect(&projected, |_| true, limits)?;
            Ok((projected, properties))
        })?;
        let statistics = self.engine.statistics();
        (statistics.result_nodes, statistics.result_edges) = (dag.node_count(), dag.edge_count());
        Ok((dag, properties))
    }

    pub(crate) fn not_unlinking(&self, variable: usize) -> Error {
        let (calculus, atom) = (&self.calculus, self.variables.atom(variable));
        Error::Incomplete(format!("the calculus {calculus} is not unlinking: a link on `{atom}` remains"))
    }

    pub(crate) fn timed<T>(
        &mut self,
        phase: &'static str,
        work: impl FnOnce(&mut Run) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let start = Instant::now();
        let outcome = work(self);
        self.engine.statistics().add_phase(phase, start);
        outcome
    }
}

fn as_logic(primitives: &mut dyn Primitives) -> &mut Logic {
    (primitives as &mut dyn Any).downcast_mut().expect("the engine has what it was given")
}
