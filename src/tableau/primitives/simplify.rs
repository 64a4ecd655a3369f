//! `simplify` and `pack`: where a clause set becomes a packed label.
//!
//! Any clause set may come here, at any time: the input, or one that rules have built. If it is mostly what is left
//! of some database, it joins that one and shares its cache. Otherwise it is preprocessed, and gets its own.

use super::factors::{Factors, Restrictions};
use super::logic::Logic;
use crate::base::limits::Stop;
use crate::formula::Junction;
use crate::sat::{Clauses, Problem};
use crate::tableau::packed::{Label, are_few_and_long};
use crate::tableau::plain::Fact;
use crate::term::{Store, TermId};

/// A clause set with fewer literals is quick enough as an ordinary formula, and keeps the form that rules gave it.
const SMALLEST_PACKED: usize = 48;

/// What a clause set that gets a database goes through first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Preparation {
    Preprocessing,
    Nothing,
}

impl Logic {
    /// The task's input as a draft. The clauses are over the scopes' positions, and none repeats a variable.
    pub(in crate::tableau) fn pack_clauses(&mut self, store: &mut Store, clauses: Clauses) -> TermId {
        let problem = self.problem(clauses);
        self.labels.add_draft(store, problem)
    }

    /// The task's input: a draft if it is clausal or nearly so, and otherwise as it is.
    pub(in crate::tableau) fn pack_formula(&mut self, store: &mut Store, formula: TermId) -> Result<TermId, Stop> {
        Ok(match self.clauses_of(store, formula)? {
            Some(clauses) => self.pack_clauses(store, clauses),
            None => formula,
        })
    }

    fn problem(&self, clauses: Clauses) -> Problem {
        Problem::new(clauses, self.scopes.projection.members.clone())
    }

    pub(in crate::tableau) fn clauses_of(
        &mut self,
        store: &mut Store,
        formula: TermId,
    ) -> Result<Option<Clauses>, Stop> {
        if let Some(Label::Draft(draft)) = Label::of(store, self.labels.repack(formula)) {
            return Ok(Some(self.labels.drafts.problem(draft).clauses));
        }
        let clean = self.clean(store, formula)?;
        Ok(self.plain(store).clausify(clean))
    }

    pub(super) fn simplify(
        &mut self,
        store: &mut Store,
        formula: TermId,
        preparation: Preparation,
    ) -> Result<TermId, Stop> {
        let formula = self.labels.repack(formula);
        match Label::of(store, formula) {
            Some(Label::Part) => Ok(formula),
            Some(Label::Restriction) => {
                let opened = self.labels.open(store, &self.scopes, formula)?;
                Ok(self.labels.whole(store, opened))
            }
            Some(Label::Draft(draft)) => {
                let kept = self.scopes.projection.members.clone();
                let problem = Problem { kept, may_forget: None, ..self.labels.drafts.problem(draft) };
                self.add_database(store, formula, problem, preparation)
            }
            None if self.notes.knows(formula, Fact::Settled) => Ok(formula),
            None => {
                let Factors { labels, plain } = self.factors(store, formula, Restrictions::StayPacked)?;
                let plain = self.simplify_plain(store, plain, preparation)?;
                if labels.is_empty() {
                    return Ok(plain);
                }
                let mut conjuncts = vec![plain];
                for label in labels {
                    conjuncts.push(self.simplify(store, label, preparation)?);
                }
                Ok(self.words.join(store, Junction::And, &conjuncts))
            }
        }
    }

    /// The formula is clean.
    fn simplify_plain(&mut self, store: &mut Store, formula: TermId, preparation: Preparation) -> Result<TermId, Stop> {
        let may_pack = self.packs && !self.notes.is_swept(formula);
        let clauses = if may_pack { self.plain(store).clausify(formula) } else { None };
        let Some(clauses) = clauses.filter(is_worth_packing) else { return self.plain(store).simplify(formula) };

        match self.labels.home_of(&clauses) {
            Some(home) if !self.simplified.contains_key(&formula) => {
                self.labels.join_database(home, store, &self.scopes, &clauses)
            }
            _ => {
                let problem = self.problem(clauses);
                self.add_database(store, formula, problem, preparation)
            }
        }
    }

    /// `problem` holds the clauses of `formula`, which gets a database only once.
    fn add_database(
        &mut self,
        store: &mut Store,
        formula: TermId,
        problem: Problem,
        preparation: Preparation,
    ) -> Result<TermId, Stop> {
        if let Some(&result) = self.simplified.get(&formula) {
            return Ok(result);
        }
        let result = self.prepare_and_open(store, problem, preparation)?;
        self.simplified.insert(store.pin(formula), store.pin(result));
        Ok(result)
    }

    fn prepare_and_open(
        &mut self,
        store: &mut Store,
        mut problem: Problem,
        preparation: Preparation,
    ) -> Result<TermId, Stop> {
        let size = problem.clauses.literals().len();
        if preparation == Preparation::Preprocessing
            && let Some(preprocessing) = &mut self.preprocessing
        {
            problem = preprocessing.run(problem, &self.scopes, &self.order)?;
            // It differs only after `simplify_whole`.
            self.scopes.projection.members.clone_from(&problem.kept);
        }
        if self.is_certified && self.prepared.is_none() {
            self.prepared = Some(problem.clauses.clone());
        }
        self.labels.add_database(store, &self.scopes, &problem, size, &self.setting, &self.limits)
    }

    /// `simplify` for the formula that is the whole tableau, of which only the count is wanted. Unless some answer has
    /// already depended on the scope, preprocessing may choose another scope that has the same count.
    pub(in crate::tableau) fn simplify_whole(&mut self, store: &mut Store, formula: TermId) -> Result<TermId, Stop> {
        if let Some(may_forget) = self.may_forget.take()
            && let Some(clauses) = self.clauses_of(store, formula)?
        {
            let problem = Problem { may_forget: Some(may_forget), ..self.problem(clauses) };
            return self.prepare_and_open(store, problem, Preparation::Preprocessing);
        }
        self.simplify(store, formula, Preparation::Preprocessing)
    }
}

fn is_worth_packing(clauses: &Clauses) -> bool {
    let size = clauses.iter().map(<[_]>::len).filter(|&length| length > 1).sum();
    size >= SMALLEST_PACKED && clauses.len() > 1 && !are_few_and_long(clauses.len(), size)
}
