//! One run of a calculus on one formula.

use std::any::Any;
use std::time::Instant;

use super::algebras::Circuitry;
use super::forecast::Forecast;
use super::leafy::{Algebra, Leafy};
use super::numbering::{add_named_variables, atom_order};
use super::operators::Tableau;
use super::primitives::{Logic, RuleFile};
use super::shape::{allows_digests, bundled_preprocessing, mark_whole_input, named_terms};
use crate::base::error::Error;
use crate::base::hash::IndexSet;
use crate::base::limits::Limits;
use crate::circuit::{Dag, Properties, inspect};
use crate::formula::{Content, Formula, Literals, Loaded, Projection, Scopes, Variables, Vocabulary};
use crate::language::RuleSet;
use crate::rewrite::{Advice, Engine, Guide, Options, Place, Primitives, Setup, Statistics};
use crate::term::{Store, TermId};

/// The memo is the component cache, and a miss can cost an exponential search, so it may keep far more than for
/// plain rewriting. A memory limit lowers this.
const MEMO_BUDGET: usize = u32::MAX as usize;
/// Rules that compute with shares work on diagrams, whose operations recur soon or not at all.
const DIAGRAM_MEMO_BUDGET: usize = 16 << 20;

/// What is wanted of a run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Circuit,
    /// A circuit that is to get a certificate, so preprocessing must keep equivalence.
    Certificate,
    /// The finished nodes keep their forward labels.
    Tableau,
    /// Only the count matters, so preprocessing may choose another scope that has the same.
    Count,
}

pub(super) struct Run {
    pub(super) engine: Engine,
    pub(super) words: Vocabulary,
    pub(super) tableau: Tableau,
    /// `compile(F)` at first, and then the finished tableau.
    pub(super) term: TermId,
    pub(super) variables: Variables,
    /// The variable at each position of the logic's atoms.
    pub(super) numbers: Vec<usize>,
    pub(super) kept: Literals,
    link: Literals,
    calculus: String,
    /// Whether finished subtableaux are folded at once.
    pub(super) digests: bool,
    /// Whether the rules ask for shares, which a count gives them.
    pub(super) computes_shares: bool,
    /// For each rule, whether it belongs to the bundled preprocessing.
    only_preprocesses: Vec<bool>,
    pub(super) limits: Limits,
    reports_progress: bool,
}

impl Run {
    pub(super) fn new(
        rules: &RuleSet,
        options: &Options,
        formula: &Formula,
        projection: &Projection,
        purpose: Purpose,
    ) -> Result<Run, Error> {
        let start = Instant::now();
        let calculus = rules.name.clone();
        let limits = options.limits.clone();

        // The calculus.
        let mut rules = rules.clone();
        let words = Vocabulary::find(&rules.signature, &mut rules.store);
        let (Some(words), Some(tableau)) = (words, Tableau::find(&rules.signature, &rules.store)) else {
            return Err(Error::input(format!("{calculus} is no calculus: it lacks `use tableau`")));
        };
        let mut preprocessing = RuleFile::of(&rules, options)?;
        preprocessing.is_certified = purpose == Purpose::Certificate;
        let only_preprocesses = bundled_preprocessing(&rules);
        let named = named_terms(&rules);
        let digests = purpose != Purpose::Tableau && options.trace.is_none() && allows_digests(&rules, tableau, &words);
        let mut declared = rules.signature.primitives.keys().map(|&symbol| rules.store.symbols.bare_name(symbol));
        let computes_shares = declared.any(|name| name == "share_of_decision");

        // The input and its scopes.
        let formula = &*formula.without_gates(&limits)?;
        let mut loaded = formula.load(&mut rules, &words, &limits)?;
        add_named_variables(&mut loaded, &named, &rules.store);
        let order = atom_order(&mut rules, formula, projection, &loaded)?;
        let (kept, link) = projection.resolve(formula, &loaded.variables)?;
        let Loaded { variables, atoms, numbers, content } = loaded;
        let scopes = Scopes { atoms, projection: kept.over(&numbers), link: link.over(&numbers) };

        // The primitives.
        let mut logic = Logic::new(words, scopes, options);
        logic.order = order;
        logic.is_certified = purpose == Purpose::Certificate;
        logic.pack_after(Box::new(preprocessing));
        if purpose == Purpose::Count {
            kept.demand_whole_atoms(&variables, "a count")?;
            logic.may_forget = Some(forgettable(formula, &logic.scopes, &numbers, &named));
            if !options.defines_primitive("simplify") {
                mark_whole_input(&mut rules, tableau, &words);
            }
        }
        let input = match content {
            Content::Clauses(clauses) => logic.pack_clauses(&mut rules.store, clauses),
            Content::Term(term) => logic.pack_formula(&mut rules.store, term)?,
        };
        let term = rules.store.make(tableau.compile, &[input]);

        // The engine. The F of `L / F` is wanted only in a tableau that is to be shown.
        let dispensable = (purpose != Purpose::Tableau).then_some((tableau.node, 1));
        let primitives = Box::new(logic);
        let memo_budget = if computes_shares { DIAGRAM_MEMO_BUDGET } else { MEMO_BUDGET };
        let setup = Setup { primitives, packed: Some(words.and), dispensable, memo_budget };
        let mut engine = Engine::new(rules, options, setup)?;
        engine.statistics().add_phase("load", start);
        Ok(Run {
            engine,
            words,
            tableau,
            term,
            variables,
            numbers,
            kept,
            link,
            calculus,
            digests,
            computes_shares,
            only_preprocesses,
            limits,
            reports_progress: options.reports_progress(),
        })
    }

    pub(super) fn store(&mut self) -> &mut Store {
        self.engine.parts().0
    }

    pub(super) fn logic_and_store(&mut self) -> (&mut Logic, &mut Store) {
        let (store, _, primitives) = self.engine.parts();
        (as_logic(primitives), store)
    }

    /// The engine's figures, with the rows of the rules that preprocess set apart.
    pub(super) fn statistics(&mut self) -> Statistics {
        let mut statistics = self.engine.statistics().clone();
        let mut only_preprocesses = self.only_preprocesses.iter();
        statistics.rules.retain(|row| only_preprocesses.next() != Some(&true) || row.tried > 0);
        let (logic, _) = self.logic_and_store();
        statistics.preprocessing =
            logic.preprocessing_statistics().iter().filter(|row| row.tried > 0).cloned().collect();
        statistics
    }

    /// `None` unless someone follows its progress.
    pub(super) fn forecast(&self) -> Option<Forecast> {
        self.reports_progress.then(|| Forecast::new(self.tableau, self.words))
    }

    /// Finishes the tableau, and folds its leafy formula.
    pub(super) fn fold<A: Algebra>(&mut self, leafy: &mut Leafy<A>) -> Result<A::Value, Error> {
        let mut folding = Folding { leafy: self.digests.then_some(&mut *leafy), forecast: self.forecast() };
        let finished = self.timed("rewrite", |run| run.engine.normalise_with(run.term, &mut folding))?;
        self.term = finished;

        let (store, _, primitives) = self.engine.parts();
        let logic = as_logic(primitives);
        // For a count, preprocessing may have chosen another scope.
        self.kept.adopt(&logic.scopes.projection, &self.numbers);
        leafy.fold_whole(finished, logic, store)
    }

    /// Finishes the tableau, and gives its leafy formula, projected.
    pub(super) fn circuit(&mut self) -> Result<(Dag, Properties), Error> {
        let mut leafy = Leafy::new(Circuitry::new(&self.numbers), self.tableau);
        let root = self.fold(&mut leafy)?;
        let (dag, properties) = self.timed("check", |run| run.project(leafy.algebra.builder.finish(root)))?;

        let statistics = self.engine.statistics();
        statistics.result_nodes = dag.node_count();
        statistics.result_edges = dag.edge_count();
        Ok((dag, properties))
    }

    /// Puts true for the literals that are not kept. That gives the projection only where there are no links outside
    /// the link scope, so this is checked first.
    fn project(&self, dag: Dag) -> Result<(Dag, Properties), Error> {
        let properties = inspect(&dag, |variable| self.link.has_atom(variable), &self.limits)?;
        if let Some(variable) = properties.forbidden_link {
            return Err(self.not_unlinking(variable));
        }
        if dag.literals().all(|literal| self.kept.contains(literal)) {
            return Ok((dag, properties));
        }
        let projected = dag.project(|literal| self.kept.contains(literal));
        let properties = inspect(&projected, |_| true, &self.limits)?;
        Ok((projected, properties))
    }

    pub(super) fn not_unlinking(&self, variable: usize) -> Error {
        let atom = self.variables.atom(variable);
        Error::Incomplete(format!("the calculus {} is not unlinking: a link on `{atom}` remains", self.calculus))
    }

    pub(super) fn timed<T>(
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

/// The guide of a run on one thread.
pub(super) struct Folding<'a, A: Algebra> {
    /// Set if finished subtableaux are folded at once.
    pub(super) leafy: Option<&'a mut Leafy<A>>,
    pub(super) forecast: Option<Forecast>,
}

impl<A: Algebra> Guide for Folding<'_, A> {
    #[inline]
    fn digest(&mut self, term: TermId, primitives: &mut dyn Primitives, store: &mut Store) -> Result<TermId, Error> {
        self.leafy.as_mut().map_or(Ok(term), |leafy| leafy.digest(term, as_logic(primitives), store))
    }

    #[inline]
    fn enter(&mut self, place: &mut Place<'_>) -> Result<Advice, Error> {
        if let Some(forecast) = &mut self.forecast {
            forecast.enter(place, 0);
        }
        Ok(Advice::Rewrite)
    }

    #[inline]
    fn leave(&mut self, place: &mut Place<'_>) {
        if let Some(forecast) = &mut self.forecast {
            forecast.leave(place.depth());
        }
    }
}

/// For each position, whether a count may do without the atom where the others define it. It may not if its two
/// literals weigh differently, or if a rule names it, and so could ask about it later.
fn forgettable(formula: &Formula, scopes: &Scopes, numbers: &[usize], named: &IndexSet<TermId>) -> Vec<bool> {
    let weights = formula.cnf().map(|cnf| &cnf.weights);
    let is_even = |variable| weights.and_then(|weights| weights.get(variable)).is_none_or(|[yes, no]| yes == no);
    numbers.iter().zip(&scopes.atoms).map(|(variable, atom)| is_even(variable) && !named.contains(atom)).collect()
}

pub(super) fn as_logic(primitives: &mut dyn Primitives) -> &mut Logic {
    (primitives as &mut dyn Any).downcast_mut().expect("the engine has what it was given")
}
