//! The tableaux that a rule may count on. On others, even the paper's rules change the projection.
//!
//! A label is `true` or a literal, and its atom does not occur below it. All links outside the link scope lie within
//! forward labels. The forward label of an inner node has the projection of its children.

use super::meaning::{Form, Language, Meaning, Scope};
use crate::formula::Shape;
use crate::term::{Store, TermId};

pub(super) struct Invariant<'a> {
    pub(super) language: &'a Language,
    pub(super) store: &'a Store,
    pub(super) scope: &'a Scope,
    pub(super) forward_labels: ForwardLabels,
}

/// What a rule does with the forward labels of inner nodes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ForwardLabels {
    Ignored,
    /// It may go back to one, and so counts on more: that of an or-node implies one of the children's labels, and each
    /// child stands for it under its own.
    Read,
}

impl Invariant<'_> {
    /// Whether the term is such a tableau, or a piece of one.
    pub(super) fn holds(&self, term: TermId) -> bool {
        let fits = match self.language.form(self.store, term) {
            Form::Compile(formula) => self.formula(formula).is_some(),
            Form::Node(label, formula) => self.labels(label, formula).is_some(),
            _ => self.label_of(term).is_some() || self.children(term).is_some(),
        };
        fits && self.meaning(term).is_some_and(|meaning| meaning.links & !self.scope.link == 0)
    }

    fn meaning(&self, term: TermId) -> Option<Meaning> {
        let mut atoms = self.scope.atoms.clone();
        self.language.meaning(self.store, term, &mut atoms).filter(|_| atoms.len() == self.scope.atoms.len())
    }

    fn formula(&self, term: TermId) -> Option<Meaning> {
        self.meaning(term).filter(|meaning| !meaning.is_tableau)
    }

    fn labels(&self, label: TermId, formula: TermId) -> Option<(Meaning, Meaning)> {
        let words = &self.language.words;
        if label != words.truth(true) && words.as_literal(self.store, label).is_none() {
            return None;
        }
        self.formula(label).zip(self.formula(formula)).filter(|(label, formula)| label.atoms() & formula.atoms() == 0)
    }

    /// The literal label of a tableau that has the invariant.
    fn label_of(&self, tableau: TermId) -> Option<Meaning> {
        let form = |term| self.language.form(self.store, term);
        let (label, formula, below) = match (form(tableau), &*self.store.arguments(tableau)) {
            (Form::Leaf(label, formula), _) => return Some(self.labels(label, formula)?.0),
            (Form::Formula(Shape::And), &[a, b]) => match (form(a), form(b)) {
                (Form::Node(label, formula), _) => (label, formula, b),
                (_, Form::Node(label, formula)) => (label, formula, a),
                _ => return None,
            },
            _ => return None,
        };
        let (label, formula) = self.labels(label, formula)?;
        let children = self.children(below)?;
        let whole = self.meaning(below)?;

        let agree = |a, b| self.scope.project(a) == self.scope.project(b);
        if label.atoms() & whole.atoms() != 0 || !agree(formula.table, whole.table) {
            return None;
        }
        if self.forward_labels == ForwardLabels::Read && self.store.symbol(below) == self.language.words.or {
            let some_label = children.iter().fold(0, |any, (label, _)| any | label.table);
            let each_stands_for_it =
                children.iter().all(|(label, child)| agree(label.table & formula.table, child.table));
            if formula.table & !some_label != 0 || !each_stands_for_it {
                return None;
            }
        }
        Some(label)
    }

    /// The label and the meaning of each. An or-node has one at least, and an and-node two.
    fn children(&self, bag: TermId) -> Option<Vec<(Meaning, Meaning)>> {
        let words = &self.language.words;
        let symbol = self.store.symbol(bag);
        let least = if symbol == words.or { 1 } else { (symbol == words.and).then_some(2)? };
        if self.store.width(bag) < least {
            return None;
        }
        self.store.arguments(bag).iter().map(|&child| self.label_of(child).zip(self.meaning(child))).collect()
    }
}
