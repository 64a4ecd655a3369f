//! Runs of the hyper tableau rules until there is an answer, and lists of models.
//!
//! A run has a budget. When that is spent, the rules start again with the lemmas so far and twice as much. Where the
//! Herbrand universe is infinite, they get clauses for a finite model in between.

use super::branch::{Budget, Demands};
use super::clause::ClauseSet;
use super::eliminate::Kept;
use super::finite::FiniteModel;
use super::primitives::ProblemId;
use super::search::{End, Search};
use super::tptp;
use super::tuning::{FIRST_BUDGET, GROWTH};
use super::unify::Bindings;
use crate::base::error::Error;
use crate::calculi::prover::Model;
use crate::formula::{Formula, Loaded};
use crate::term::TermId;

/// An atom with more instances is written with its variables.
const MOST_INSTANCES: usize = 1 << 21;

enum Found {
    Nothing,
    Branch(Vec<TermId>),
    Finite(FiniteModel),
}

pub(crate) struct Finder<'a> {
    search: &'a mut Search,
    /// With no axioms for equality.
    set: ClauseSet,
    propositions: Option<Loaded>,
    herbrand: ProblemId,
    is_function_free: bool,
    is_horn: bool,
    /// The size of the finite model that is being looked for, and its clauses.
    finite: (usize, Option<ProblemId>),
}

impl<'a> Finder<'a> {
    /// To be listed, models must be compared, and ground atoms make that easy.
    pub(crate) fn new(search: &'a mut Search, formula: &Formula, lists: bool) -> Result<Finder<'a>, Error> {
        let (set, propositions) = search.load(formula)?;
        if lists && propositions.as_ref().is_some_and(|loaded| set.has_other_atoms_than(&loaded.atoms)) {
            return Err(Error::input(format!("{} is no set of clauses, so its models cannot be listed", formula.name)));
        }
        let (hyper, store) = search.parts();
        hyper.kept = Kept::Model;
        let bank = &mut hyper.bank(store);
        let (is_function_free, is_horn, full) =
            (set.is_function_free(bank), set.is_horn(), set.with_equality_axioms(bank)?);
        let least_size = set.distinct_objects(bank).len().max(1);
        let herbrand = hyper.add(store, full, Demands { is_ground: lists && is_function_free, ceiling: None })?;
        Ok(Finder { search, set, propositions, herbrand, is_function_free, is_horn, finite: (least_size, None) })
    }

    pub(crate) fn decide(&mut self) -> Result<Option<Model>, Error> {
        match self.find(self.herbrand, !self.is_function_free)? {
            Found::Nothing => Ok(None),
            Found::Branch(atoms) => self.herbrand_model(&atoms).map(Some),
            Found::Finite(model) => {
                let (hyper, store) = self.search.parts();
                Ok(Some(Model { lines: model.lines(&mut hyper.bank(store))?, domain_size: Some(model.size()) }))
            }
        }
    }

    /// Each model excludes those that have all its atoms, which no other minimal model does.
    pub(crate) fn list(
        &mut self,
        only_minimal: bool,
        visit: &mut dyn FnMut(Model) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        while let Found::Branch(mut atoms) = self.find(self.herbrand, false)? {
            while only_minimal && let Some(fewer) = self.smaller_model(&atoms)? {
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
        let found = self.find(problem, false)?;
        self.search.parts().0.remove(problem);
        Ok(if let Found::Branch(fewer) = found { Some(fewer) } else { None })
    }

    fn find(&mut self, problem: ProblemId, tries_finite: bool) -> Result<Found, Error> {
        let Budget { mut work, mut closures } = FIRST_BUDGET;
        loop {
            let mut budget = match self.is_function_free || self.is_horn && !tries_finite {
                true => Budget { closures, ..Budget::UNLIMITED },
                false => Budget { work, ..Budget::UNLIMITED },
            };
            if self.search.run(problem, &mut budget)? {
                return Ok(if let End::Open(atoms) = self.search.end()? {
                    Found::Branch(atoms)
                } else {
                    Found::Nothing
                });
            }
            if tries_finite && let Some(model) = self.find_finite(Budget { work, ..Budget::UNLIMITED })? {
                return Ok(Found::Finite(model));
            }
            (work, closures) = (work.saturating_mul(GROWTH), closures.saturating_mul(GROWTH));
        }
    }

    /// Goes on from the least size that has not been ruled out.
    fn find_finite(&mut self, mut budget: Budget) -> Result<Option<FiniteModel>, Error> {
        loop {
            let ((size, known), (hyper, store)) = (self.finite, self.search.parts());
            let problem = match known {
                Some(problem) => problem,
                None => {
                    let flat = self.set.flattened(&mut hyper.bank(store), size)?;
                    hyper.add(store, flat, Demands::default())?
                }
            };
            self.finite = (size, Some(problem));
            if !self.search.run(problem, &mut budget)? {
                return Ok(None);
            }
            let (end, (hyper, store)) = (self.search.end()?, self.search.parts());
            if let End::Open(atoms) = end {
                let wrong = || Error::Incomplete("a finite model was found that fails its check".into());
                return FiniteModel::checked(&mut hyper.bank(store), &self.set, size, &atoms)?
                    .ok_or_else(wrong)
                    .map(Some);
            }
            hyper.remove(problem);
            self.finite = (size + 1, None);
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
        let (bank, mut bindings, mut lines) = (&mut hyper.bank(store), Bindings::default(), Vec::new());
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
