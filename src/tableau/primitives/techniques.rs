//! The primitives of `rules/preprocess.rules`: one for each technique, and three that rules can steer by.
//!
//! A technique turns a draft into a draft. Of any other formula it takes the conjuncts that are clauses, and gives
//! an ordinary formula.

use super::logic::{Answer, Logic};
use crate::base::limits::Stop;
use crate::sat::{Approach, Keeps, Preprocessor, Problem, Technique};
use crate::tableau::packed::Label;
use crate::tableau::plain::Units;
use crate::term::{Store, TermId};

impl Logic {
    pub(super) fn preprocess(&mut self, store: &mut Store, formula: TermId, technique: Technique) -> Answer {
        // A certificate gives values to the hidden atoms, so none of them may be forgotten.
        if self.is_certified && technique.keeps() != Keeps::Equivalence && self.has_hidden(store, formula)? {
            return Ok(Some(formula));
        }
        if let Some(Label::Draft(draft)) = Label::of(store, self.labels.repack(formula)) {
            return self.labels.apply(store, draft, technique, &self.limits).map(Some);
        }
        let clean = self.clean(store, formula)?;
        let limits = self.limits.clone();
        let result = self.plain(store).edit_clauses(clean, Units::Included, |problem| {
            let mut preprocessor = Preprocessor::new(&problem);
            preprocessor.apply(technique, &limits)?;
            Ok(preprocessor.problem(&preprocessor.version()).clauses)
        })?;
        Ok(Some(result))
    }

    /// The same for a technique that takes a growth. There is no answer unless that is a natural number.
    pub(super) fn preprocess_with_growth(
        &mut self,
        store: &mut Store,
        arguments: &[TermId],
        technique: fn(usize) -> Technique,
    ) -> Answer {
        let Some(growth) = arguments[1].to_small().and_then(|growth| usize::try_from(growth).ok()) else {
            return Ok(None);
        };
        self.preprocess(store, arguments[0], technique(growth))
    }

    /// The same formula. If it is a draft, its database will get a linear order.
    pub(super) fn in_line(&mut self, store: &mut Store, formula: TermId) -> TermId {
        let Some(Label::Draft(draft)) = Label::of(store, self.labels.repack(formula)) else { return formula };
        let problem = Problem { approach: Approach::Linear, ..self.labels.drafts.problem(draft) };
        self.labels.add_draft(store, problem)
    }

    /// The number of literals in those conjuncts that are clauses of two or more.
    pub(super) fn clause_size(&mut self, store: &mut Store, formula: TermId) -> Result<u64, Stop> {
        match Label::of(store, formula) {
            Some(Label::Draft(draft)) => Ok(self.labels.drafts.size(draft)),
            _ => Ok(self.clause_literals(store, formula)?.len() as u64),
        }
    }

    /// Whether those clauses have an atom with no kept literal.
    pub(super) fn has_hidden(&mut self, store: &mut Store, formula: TermId) -> Result<bool, Stop> {
        if let Some(Label::Draft(draft)) = Label::of(store, formula) {
            return Ok(self.labels.drafts.has_hidden(draft));
        }
        let literals = self.clause_literals(store, formula)?;
        let mut atoms = literals.into_iter().filter_map(|literal| self.words.as_literal(store, literal));
        Ok(atoms.any(|(atom, _)| !self.scopes.is_kept((atom, true)) && !self.scopes.is_kept((atom, false))))
    }

    fn clause_literals(&mut self, store: &mut Store, formula: TermId) -> Result<Vec<TermId>, Stop> {
        let clean = self.clean(store, formula)?;
        let conjuncts = self.words.conjuncts(store, clean);
        let clauses = conjuncts.into_iter().filter_map(|conjunct| self.plain(store).as_clause(conjunct));
        Ok(clauses.filter(|clause| clause.len() > 1).flatten().collect())
    }

    pub(super) fn counts_only(&self, store: &Store, formula: TermId) -> bool {
        matches!(Label::of(store, formula), Some(Label::Draft(draft)) if self.labels.drafts.counts_only(draft))
    }
}
