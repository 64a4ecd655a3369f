//! A clause set under preprocessing: applying one technique, and reading any earlier state.

use std::borrow::Cow;

use super::set::{ClauseSet, Moment};
use super::{backbone, blocked, define, eliminate, equivalence, resolve, sparsify, subsume, vivify};
use crate::base::budget::Budget;
use crate::base::limits::{Limits, Stop};
use crate::sat::literal::{ByLit, Clauses, Lit};
use crate::sat::solver::Solver;
use crate::sat::tuning::{
    Approach, BACKBONE_FIRST_MODELS, BACKBONE_PASSES, DEFINITION_PASSES, LARGE_PASS_WORK, LARGE_PASS_WORK_PER_LITERAL,
    PASS_WORK, PASS_WORK_PER_LITERAL,
};

/// Clauses, and what must be kept of them.
#[derive(Clone, Default)]
pub(crate) struct Problem {
    /// None repeats a variable.
    pub(crate) clauses: Clauses,
    /// The projection scope.
    pub(crate) kept: ByLit<bool>,
    /// Set if only the count of the projection matters, so that the scope may change. It marks the variables that
    /// may then leave the scope: those whose two literals weigh the same.
    pub(crate) may_forget: Option<Vec<bool>>,
    /// A guess at a model.
    pub(crate) model: Vec<Lit>,
    /// Whether it is known that no clause has the variable of a unit.
    pub(crate) is_propagated: bool,
    pub(crate) approach: Approach,
}

impl Problem {
    pub(crate) fn new(clauses: Clauses, kept: ByLit<bool>) -> Problem {
        Problem { clauses, kept, ..Problem::default() }
    }

    /// The units, and what they leave of the other clauses.
    pub(crate) fn propagated(&self) -> Cow<'_, Clauses> {
        if self.is_propagated {
            return Cow::Borrowed(&self.clauses);
        }
        let set = ClauseSet::new(&self.clauses, self.kept.clone());
        Cow::Owned(set.clauses_at(set.moment()))
    }
}

/// `growth` is how many more clauses than it removes the elimination of a variable may add.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Technique {
    // These keep equivalence.
    Subsumption,
    Backbone,
    Vivification,
    Sparsification,

    // These keep the projection.
    EquivalentLiterals,
    BlockedClauses,
    Elimination { growth: usize },
    Resolution { growth: usize },

    // These keep only the count, and do nothing where more than that matters.
    KeepDefined,
    ForgetDefined { growth: usize },
}

/// What a technique leaves as it was. Each implies those after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Keeps {
    Equivalence,
    /// Where nothing is hidden, that is equivalence too.
    Projection,
    Count,
}

impl Technique {
    pub(crate) fn keeps(self) -> Keeps {
        match self {
            Technique::Subsumption | Technique::Backbone | Technique::Vivification | Technique::Sparsification => {
                Keeps::Equivalence
            }
            Technique::EquivalentLiterals
            | Technique::BlockedClauses
            | Technique::Elimination { .. }
            | Technique::Resolution { .. } => Keeps::Projection,
            Technique::KeepDefined | Technique::ForgetDefined { .. } => Keeps::Count,
        }
    }
}

/// A state of a [`Preprocessor`].
#[derive(Clone)]
pub(crate) struct Version {
    moment: Moment,
    pub(crate) kept: ByLit<bool>,
    pub(crate) may_forget: Option<Vec<bool>>,
    /// The number of literals in its clauses.
    pub(crate) size: u64,
    /// Whether a variable with no kept literal occurs.
    pub(crate) has_hidden: bool,
}

pub(crate) struct Preprocessor {
    set: ClauseSet,
    may_forget: Option<Vec<bool>>,
    approach: Approach,
    /// The work for one pass of a technique.
    pass_work: u64,
    /// The same for those that look for what may not be there, and so tend to spend it all.
    search_work: u64,
    /// Every technique keeps satisfiability, so that is decided once.
    has_model: bool,
    /// What the search for the backbone has learnt, if it was the last technique. It helps to vivify.
    solver: Option<Solver>,
    /// The size of the set when tests of definability last spent their whole budget in vain. They would again, on
    /// the same variables, so they wait until it has halved.
    tests_failed_at: Option<u64>,
}

impl Preprocessor {
    /// Propagates the units.
    pub(crate) fn new(problem: &Problem) -> Preprocessor {
        let mut set = ClauseSet::new(&problem.clauses, problem.kept.clone());
        set.model.clone_from(&problem.model);
        let pass_work = PASS_WORK + PASS_WORK_PER_LITERAL * set.size();
        let search_work = pass_work.min(LARGE_PASS_WORK + LARGE_PASS_WORK_PER_LITERAL * set.size());
        Preprocessor {
            set,
            may_forget: problem.may_forget.clone(),
            approach: problem.approach,
            pass_work,
            search_work,
            has_model: false,
            solver: None,
            tests_failed_at: None,
        }
    }

    /// False if it has changed nothing.
    pub(crate) fn apply(&mut self, technique: Technique, limits: &Limits) -> Result<bool, Stop> {
        let before = self.set.moment();
        let scope_changes = self.set.scope_changes;
        if !self.set.is_refuted {
            self.run(technique, limits)?;
        }
        limits.check()?;
        Ok(self.set.moment() != before || self.set.scope_changes != scope_changes)
    }

    fn run(&mut self, technique: Technique, limits: &Limits) -> Result<(), Stop> {
        let unbounded = Budget::new(limits);
        let pass = unbounded.share(self.pass_work);
        let last_solver = self.solver.take();
        match technique {
            Technique::Subsumption => subsume::subsume(&mut self.set, &unbounded.share(self.search_work)),
            Technique::Sparsification => sparsify::sparsify(&mut self.set, &unbounded.share(self.search_work)),
            Technique::EquivalentLiterals => equivalence::substitute(&mut self.set),
            Technique::BlockedClauses => blocked::remove_blocked(&mut self.set, &pass),
            Technique::Elimination { growth } => eliminate::eliminate_hidden(&mut self.set, growth, &pass),
            Technique::Resolution { growth } => resolve::resolve_forgotten(&mut self.set, growth, &pass),
            Technique::Vivification => {
                let mut solver = last_solver.unwrap_or_else(|| self.set.solver());
                vivify::vivify(&mut self.set, &mut solver, &pass);
            }
            Technique::Backbone => {
                if let Some(mut solver) = self.find_model(limits)? {
                    // A formula whose first model was hard to find has a hard search ahead, which units shorten.
                    let work = (BACKBONE_PASSES * self.pass_work).max(BACKBONE_FIRST_MODELS * solver.work);
                    backbone::find(&mut self.set, &mut solver, &unbounded.share(work));
                    self.solver = Some(solver);
                }
            }
            Technique::KeepDefined if self.may_change_scope(limits)? => {
                let budget = unbounded.share(DEFINITION_PASSES * self.pass_work);
                let may_forget = self.may_forget.as_mut().expect("the scope may change");
                define::keep_defined(&mut self.set, may_forget, &budget);
            }
            Technique::ForgetDefined { growth } if self.may_change_scope(limits)? => {
                self.forget_defined(growth, &unbounded);
            }
            Technique::KeepDefined | Technique::ForgetDefined { .. } => {}
        }
        Ok(())
    }

    /// Definability is tested on two models, so there must also be one.
    fn may_change_scope(&mut self, limits: &Limits) -> Result<bool, Stop> {
        if self.may_forget.is_some() && !self.has_model {
            self.find_model(limits)?;
        }
        Ok(self.may_forget.is_some() && self.has_model)
    }

    fn forget_defined(&mut self, growth: usize, unbounded: &Budget<'_>) {
        let may_forget = self.may_forget.as_ref().expect("the scope may change");
        // Gates go first: a test could take a gate's input, and so strand its output.
        define::forget_gates(&mut self.set, may_forget, growth, &unbounded.share(self.pass_work));

        if self.tests_failed_at.is_some_and(|size| 2 * self.set.size() > size) {
            return;
        }
        let changes = self.set.scope_changes;
        let tests = unbounded.share(self.search_work);
        define::forget_defined(&mut self.set, may_forget, growth, &unbounded.share(self.pass_work), &tests);
        let has_failed = tests.is_spent() && self.set.scope_changes == changes;
        self.tests_failed_at = has_failed.then(|| self.set.size());
    }

    /// The solver that has found a model, however long that took. With none, the set is refuted.
    fn find_model(&mut self, limits: &Limits) -> Result<Option<Solver>, Stop> {
        let mut solver = self.set.solver();
        self.has_model = solver.has_extension(limits)?;
        if !self.has_model {
            self.set.is_refuted = true;
            return Ok(None);
        }
        let in_model = |variable| Lit::new(variable, solver.in_model(Lit::new(variable, true)));
        self.set.model = (0..self.set.variables()).map(in_model).collect();
        Ok(Some(solver))
    }

    /// The present state.
    pub(crate) fn version(&self) -> Version {
        let set = &self.set;
        Version {
            moment: set.moment(),
            kept: set.kept.clone(),
            may_forget: self.may_forget.clone(),
            size: set.size(),
            has_hidden: (0..set.variables()).any(|variable| set.occurs(variable) && set.is_hidden(variable)),
        }
    }

    /// The problem in one of its states. Units come first, and no other clause has their variables.
    pub(crate) fn problem(&self, version: &Version) -> Problem {
        Problem {
            clauses: self.set.clauses_at(version.moment),
            kept: version.kept.clone(),
            may_forget: version.may_forget.clone(),
            model: self.set.model.clone(),
            is_propagated: true,
            approach: self.approach,
        }
    }
}

/// The cheapest techniques alone, with a small budget, for a label that is not packed. It keeps the projection.
pub(crate) fn shrink_quickly(problem: Problem, limits: &Limits) -> Result<Clauses, Stop> {
    let mut set = ClauseSet::new(&problem.clauses, problem.kept);
    let work = 1_000 + 100 * set.size();
    let unbounded = Budget::new(limits);
    subsume::subsume(&mut set, &unbounded.share(work));
    blocked::remove_blocked(&mut set, &unbounded.share(work));
    eliminate::eliminate_hidden(&mut set, 0, &unbounded.share(work));
    limits.check()?;
    Ok(set.clauses_at(set.moment()))
}
