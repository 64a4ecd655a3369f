//! Restricting a formula, and finding its units, clauses, parts and links.
//!
//! Each function first takes the cases that a calculus meets at every step: one label, or a *settled* conjunction
//! of literals and parts. Those cost no more than a logarithm of the formula's width. All else goes by factors.

use super::factors::{Factors, Restrictions};
use super::logic::{Answer, Link, Logic};
use crate::base::limits::Stop;
use crate::formula::Junction;
use crate::tableau::packed::{Choice, Label};
use crate::tableau::plain::{Assignment, Fact, Tie};
use crate::term::{Store, TermId};

impl Logic {
    /// The projection of a formula, or else an atom with a link outside the link scope, which stands in its way.
    pub(in crate::tableau) fn project(
        &mut self,
        store: &mut Store,
        formula: TermId,
    ) -> Result<Result<TermId, TermId>, Stop> {
        let clean = self.clean(store, formula)?;
        match self.plain(store).linked_atom(clean)? {
            Some(atom) => Ok(Err(atom)),
            None => self.plain(store).drop_forgotten(clean, &[]).map(Ok),
        }
    }

    pub(super) fn complement(&self, store: &mut Store, literal: TermId) -> Option<TermId> {
        let (atom, is_positive) = self.words.as_literal(store, literal)?;
        Some(self.words.literal(store, atom, !is_positive))
    }

    /// Whether a database has just made the formula from parts alone.
    fn is_last_rest(&self, formula: TermId) -> bool {
        self.labels.last_opened().is_some_and(|opened| opened.rest == formula && opened.is_all_parts)
    }

    pub(super) fn restrict(&mut self, store: &mut Store, formula: TermId, literals: TermId) -> Answer {
        let formula = self.labels.repack(formula);
        let is_literal = self.words.as_literal(store, literals).is_some();
        let are_last_units = || self.labels.last_opened().is_some_and(|opened| opened.units == literals);
        if matches!(Label::of(store, formula), Some(Label::Part | Label::Restriction))
            && (is_literal || are_last_units())
        {
            return Ok(Some(store.defer(self.words.and, [formula, literals])));
        }
        if is_literal && let Some(rest) = self.restrict_settled(store, formula, literals) {
            return Ok(Some(rest));
        }

        let Some(values) = self.assignment(store, literals) else { return Ok(None) };
        let Factors { labels: mut conjuncts, plain } = self.factors(store, formula, Restrictions::StayPacked)?;
        for label in &mut conjuncts {
            if self.has_any_of(store, *label, &values) {
                *label = store.defer(self.words.and, [*label, literals]);
            }
        }
        let plain = self.plain(store).restrict(plain, &values)?;
        if conjuncts.is_empty() {
            return Ok(Some(plain));
        }
        conjuncts.push(plain);
        Ok(Some(self.words.join(store, Junction::And, &conjuncts)))
    }

    /// `None` unless the formula is settled, and the literal or its complement is a member of it.
    fn restrict_settled(&mut self, store: &mut Store, formula: TermId, literal: TermId) -> Option<TermId> {
        if !self.notes.knows(formula, Fact::Settled) {
            return None;
        }
        if store.multiplicity(formula, literal) == 0 {
            let complement = self.complement(store, literal)?;
            return (store.multiplicity(formula, complement) > 0).then(|| self.words.truth(false));
        }
        let rest = store.bag_without(formula, &[literal]);
        if store.width(rest) == 1 {
            return store.argument(rest, 0);
        }
        self.notes.add(rest, Fact::Settled);
        Some(rest)
    }

    /// `None` unless the term is a literal, or a conjunction of them that can hold together.
    fn assignment(&self, store: &Store, literals: TermId) -> Option<Assignment> {
        let mut values = Assignment::default();
        for member in self.words.conjuncts(store, literals) {
            let (atom, value) = self.words.as_literal(store, member)?;
            if values.insert(atom, value) == Some(!value) {
                return None;
            }
        }
        Some(values)
    }

    fn has_any_of(&self, store: &Store, label: TermId, values: &Assignment) -> bool {
        if values.len() > 1 {
            return self
                .labels
                .positions(store, label)
                .any(|position| values.contains_key(&self.scopes.atoms[position]));
        }
        let mut positions = values.keys().filter_map(|atom| self.scopes.atoms.get_index_of(atom));
        positions.any(|position| self.labels.has_position(store, label, position))
    }

    /// The first literal among the members of a settled formula.
    fn settled_unit(&self, store: &Store, formula: TermId) -> Option<TermId> {
        if !self.notes.knows(formula, Fact::Settled) {
            return None;
        }
        (0..store.width(formula)).filter_map(|at| store.argument(formula, at)).find(|&member| !store.is_packed(member))
    }

    pub(super) fn unit(&mut self, store: &mut Store, formula: TermId) -> Answer {
        if let Some(literal) = self.settled_unit(store, formula) {
            return Ok(Some(literal));
        }
        Ok(self.implied(store, formula)?.first().copied())
    }

    fn implied(&mut self, store: &mut Store, formula: TermId) -> Result<Vec<TermId>, Stop> {
        let Factors { labels, plain } = self.factors(store, formula, Restrictions::StayPacked)?;
        let mut literals = self.words.conjuncts(store, plain);
        literals.retain(|&conjunct| self.words.as_literal(store, conjunct).is_some());
        for label in labels {
            if let Some(units) = self.units(store, label)? {
                literals.extend(self.words.conjuncts(store, units));
            }
        }
        Ok(literals)
    }

    pub(super) fn units(&mut self, store: &mut Store, formula: TermId) -> Answer {
        match Label::of(store, formula) {
            // A part has no unit clause, and the solver has taken out what else it knew to be implied.
            Some(Label::Part) => Ok(None),
            Some(Label::Restriction) => {
                let units = self.labels.open(store, &self.scopes, formula)?.units;
                Ok((units != TermId::NONE).then_some(units))
            }
            None if self.is_last_rest(formula) || self.words.is_truth(formula) => Ok(None),
            _ => {
                let mut literals = self.implied(store, formula)?;
                literals.retain(|&literal| self.is_kept(store, literal));
                Ok((!literals.is_empty()).then(|| self.words.join(store, Junction::And, &literals)))
            }
        }
    }

    /// `choice` is one that always finds a literal in a part.
    pub(super) fn branch(&mut self, store: &mut Store, formula: TermId, choice: Choice) -> Answer {
        if Label::of(store, formula) == Some(Label::Part) {
            return self.labels.choose(store, formula, choice);
        }
        if self.words.is_truth(formula) {
            return Ok(None);
        }
        let Factors { labels, plain } = self.factors(store, formula, Restrictions::AreUnpacked)?;
        match (self.plain(store).branch(plain)?, labels.first()) {
            (Some(literal), _) if self.is_kept(store, literal) => Ok(Some(literal)),
            (_, Some(&part)) => self.labels.choose(store, part, choice),
            (any, None) => Ok(any),
        }
    }

    pub(super) fn clause(&mut self, store: &mut Store, formula: TermId) -> Answer {
        if let Some(literal) = self.settled_unit(store, formula) {
            return Ok(Some(store.make(self.words.or, &[literal])));
        }
        let Factors { labels, plain } = self.factors(store, formula, Restrictions::AreUnpacked)?;
        let conjuncts = self.words.conjuncts(store, plain);
        let mut candidates: Vec<_> = conjuncts.into_iter().filter_map(|it| self.plain(store).as_clause(it)).collect();
        for part in labels {
            let clauses = self.labels.clauses(store, &self.scopes, part);
            let shortest = clauses.iter().min_by_key(|clause| clause.len()).expect("a part has a clause");
            candidates.push(shortest.iter().map(|&literal| self.scopes.term(&self.words, store, literal)).collect());
        }
        Ok(candidates.iter().min_by_key(|clause| clause.len()).map(|clause| store.make(self.words.or, clause)))
    }

    pub(super) fn parts(&mut self, store: &mut Store, formula: TermId, tie: Tie) -> Result<TermId, Stop> {
        if Label::of(store, formula) == Some(Label::Part) {
            return Ok(store.make_ordered(self.words.and, &[formula]));
        }
        if self.is_last_rest(formula) || formula == self.words.truth(true) || self.notes.knows(formula, Fact::Settled) {
            return Ok(formula);
        }
        let Factors { labels: mut parts, plain } = self.factors(store, formula, Restrictions::AreUnpacked)?;
        parts.extend(self.plain(store).groups(plain, tie)?);
        Ok(store.make(self.words.and, &parts))
    }

    /// A literal with a link outside the link scope.
    pub(super) fn link(&mut self, store: &mut Store, formula: TermId) -> Answer {
        // A calculus asks this again after each unit that it takes out.
        if let Some(Link { part, literal }) = self.last_link
            && (formula == part || self.notes.knows(formula, Fact::Settled) && store.multiplicity(formula, part) > 0)
        {
            return Ok(Some(literal));
        }
        let Factors { labels, plain } = self.factors(store, formula, Restrictions::AreUnpacked)?;
        if let Some(atom) = self.plain(store).linked_atom(plain)? {
            return Ok(Some(atom));
        }
        for part in labels {
            if let Some(literal) = self.labels.choose(store, part, Choice::Link)? {
                self.last_link = Some(Link { part, literal });
                return Ok(Some(literal));
            }
        }
        Ok(None)
    }

    pub(super) fn pivot(&mut self, store: &mut Store, formula: TermId) -> Answer {
        if Label::of(store, formula) == Some(Label::Part) {
            self.labels.choose(store, formula, Choice::Pivot)
        } else {
            self.link(store, formula)
        }
    }

    pub(super) fn is_satisfiable(&mut self, store: &mut Store, formula: TermId) -> Result<bool, Stop> {
        let Factors { labels, plain } = self.factors(store, formula, Restrictions::StayPacked)?;
        for label in labels {
            // A part has a model.
            let is_restriction = Label::of(store, label) == Some(Label::Restriction);
            if is_restriction && self.labels.open(store, &self.scopes, label)?.rest == TermId::NONE {
                return Ok(false);
            }
        }
        self.plain(store).is_satisfiable(plain)
    }
}
