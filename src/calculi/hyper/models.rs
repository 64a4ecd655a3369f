//! Runs of the hyper tableau rules until there is an answer, and lists of models.
//!
//! At a restart the rules begin again with the lemmas so far, and go on for twice as long. Where the
//! Herbrand universe is infinite, they get clauses for a finite model in between.

use super::branch::Demands;
use super::clause::ClauseSet;
use super::eliminate::Kept;
use super::finite::FiniteModel;
use super::primitives::ProblemId;
use super::restart::Restart;
use super::search::{End, TableauSearch};
use super::tptp;
use super::tuning::{FIRST_RESTART, GROWTH};
use super::unify::Bindings;
use crate::base::error::Error;
use crate::calculi::decision::Model;
use crate::formula::{Formula, Loaded};
use crate::term::TermId;

/// An atom with more instances is written with its variables.
const MOST_INSTANCES: usize = 1 << 21;

/// What the models are wanted for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::calculi) enum Goal {
    Decide,
    List,
}

/// Which models are listed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::calculi) enum Listing {
    All,
    Minimal,
}

/// The kinds of model that will do.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    Herbrand,
    HerbrandOrFinite,
}

enum Found {
    Nothing,
    Branch(Vec<TermId>),
    Finite(FiniteModel),
}

pub(in crate::calculi) struct ModelFinder<'a> {
    search: &'a mut TableauSearch,
    /// With no axioms for equality.
    set: ClauseSet,
    propositions: Option<Loaded>,
    herbrand: ProblemId,
    is_function_free: bool,
    is_horn: bool,
    /// The size of the finite model that is being looked for, and its clauses once they are made.
    finite_size: usize,
    finite: Option<ProblemId>,
}

impl<'a> ModelFinder<'a> {
    /// To be listed, models must be compared, and ground atoms make that easy.
    pub(in crate::calculi) fn new(
        search: &'a mut TableauSearch,
        formula: &Formula,
        goal: Goal,
    ) -> Result<ModelFinder<'a>, Error> {
        let lists = goal == Goal::List;
        let (set, propositions) = search.load(formula)?;
        if lists && propositions.as_ref().is_some_and(|loaded| set.has_other_atoms_than(&loaded.atoms)) {
            return Err(Error::input(format!("{} is no set of clauses, so its models cannot be listed", formula.name)));
        }
        let (hyper, store) = search.parts();
        hyper.kept = Kept::Model;
        let bank = &mut hyper.bank(store);
        let is_function_free = set.is_function_free(bank);
        let is_horn = set.is_horn();
        let full = set.with_equality_axioms(bank)?;
        let least_size = set.distinct_objects(bank).len().max(1);
        let herbrand = hyper.add(store, full, Demands { is_ground: lists && is_function_free, ceiling: None })?;
        Ok(ModelFinder {
            search,
            set,
            propositions,
            herbrand,
            is_function_free,
            is_horn,
            finite_size: least_size,
            finite: None,
        })
    }

    pub(in crate::calculi) fn decide(&mut self) -> Result<Option<Model>, Error> {
        let wanted = if self.is_function_free { Wanted::Herbrand } else { Wanted::HerbrandOrFinite };
        match self.find(self.herbrand, wanted)? {
            Found::Nothing => Ok(None),
            Found::Branch(atoms) => self.herbrand_model(&atoms).map(Some),
            Found::Finite(model) => {
                let (hyper, store) = self.search.parts();
                Ok(Some(Model { lines: model.lines(&mut hyper.bank(store))?, domain_size: Some(model.size()) }))
            }
        }
    }

    /// Each model excludes those that have all its atoms, which no other minimal model does.
    pub(in crate::calculi) fn list(
        &mut self,
        listing: Listing,
        visit: &mut dyn FnMut(Model) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        while let Found::Branch(mut atoms) = self.find(self.herbrand, Wanted::Herbrand)? {
            while listing == Listing::Minimal
                && let Some(fewer) = self.smaller_model(&atoms)?
            {
                atoms = fewer;
            }
            if !visit(self.herbrand_model(&atoms)?)? || atoms.is_empty() || self.is_horn {
                break;
            }
            let (hyper, store) = self.search.parts();
            hyper.exclude(store, self.herbrand, &atoms)?;
        }
        Ok(())
    }

    /// A model with only some of these atoms.
    fn smaller_model(&mut self, atoms: &[TermId]) -> Result<Option<Vec<TermId>>, Error> {
        if atoms.is_empty() || self.is_horn {
            return Ok(None);
        }
        let (hyper, store) = self.search.parts();
        if !atoms.iter().all(|&atom| hyper.bank(store).is_ground(atom)) {
            let reason = "a model has infinitely many true atoms, and it cannot be told whether it is minimal";
            return Err(Error::Incomplete(reason.into()));
        }
        let demands = Demands { is_ground: self.is_function_free, ceiling: Some(atoms.iter().copied().collect()) };
        let problem = hyper.add_again(self.herbrand, demands);
        hyper.exclude(store, problem, atoms)?;
        let found = self.find(problem, Wanted::Herbrand)?;
        self.search.parts().0.remove(problem);
        Ok(if let Found::Branch(fewer) = found { Some(fewer) } else { None })
    }

    fn find(&mut self, problem: ProblemId, wanted: Wanted) -> Result<Found, Error> {
        let tries_finite = wanted == Wanted::HerbrandOrFinite;
        let Restart { mut work, mut closures } = FIRST_RESTART;
        loop {
            let mut restart = if self.is_function_free || self.is_horn && !tries_finite {
                Restart { closures, ..Restart::NEVER }
            } else {
                Restart { work, ..Restart::NEVER }
            };
            if self.search.run(problem, &mut restart)? {
                return Ok(if let End::Open(atoms) = self.search.end()? {
                    Found::Branch(atoms)
                } else {
                    Found::Nothing
                });
            }
            if tries_finite && let Some(model) = self.find_finite(Restart { work, ..Restart::NEVER })? {
                return Ok(Found::Finite(model));
            }
            work = work.saturating_mul(GROWTH);
            closures = closures.saturating_mul(GROWTH);
        }
    }

    /// Goes on from the least size that has not been ruled out.
    fn find_finite(&mut self, mut restart: Restart) -> Result<Option<FiniteModel>, Error> {
        loop {
            let size = self.finite_size;
            let (hyper, store) = self.search.parts();
            let problem = match self.finite {
                Some(problem) => problem,
                None => {
                    let flat = self.set.flattened(&mut hyper.bank(store), size)?;
                    hyper.add(store, flat, Demands::default())?
                }
            };
            self.finite = Some(problem);
            if !self.search.run(problem, &mut restart)? {
                return Ok(None);
            }
            let end = self.search.end()?;
            let (hyper, store) = self.search.parts();
            if let End::Open(atoms) = end {
                let wrong = || Error::Incomplete("a finite model was found that fails its check".into());
                return FiniteModel::checked(&mut hyper.bank(store), &self.set, size, &atoms)?
                    .ok_or_else(wrong)
                    .map(Some);
            }
            hyper.remove(problem);
            self.finite_size += 1;
            self.finite = None;
        }
    }

    fn herbrand_model(&mut self, atoms: &[TermId]) -> Result<Model, Error> {
        if let Some(Loaded { variables, atoms: known, numbers, .. }) = &self.propositions {
            let mut numbers: Vec<_> =
                atoms.iter().filter_map(|it| known.get_index_of(it)).map(|at| numbers[at]).collect();
            numbers.sort_unstable();
            return Ok(Model { lines: numbers.into_iter().map(|it| variables.atom(it)).collect(), domain_size: None });
        }
        let (hyper, store) = self.search.parts();
        let bank = &mut hyper.bank(store);
        let mut bindings = Bindings::default();
        let mut lines = Vec::new();
        let constants = self.set.constants(bank);
        for &atom in atoms {
            if self.is_function_free && constants.len().saturating_pow(bank.span(atom)) <= MOST_INSTANCES {
                bindings.for_each_instance(bank, atom, &constants, |bank, it| {
                    tptp::text(bank, it).map(|it| lines.push(it))
                })?;
            } else {
                lines.push(tptp::text(bank, atom)?);
            }
        }
        lines.sort_unstable();
        lines.dedup();
        Ok(Model { lines, domain_size: None })
    }
}
