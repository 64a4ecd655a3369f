//! The rules of each bag operator, with what they need of a bag.

use super::roles::Need;
use crate::language::{Pattern, Rule};
use crate::rewrite::code::ProgramId;
use crate::rewrite::schedule::prefilter::widths;
use crate::term::{Store, Symbol, TermId};

/// Up to this width, trying all members again costs less than keeping track of them.
const NARROW: usize = 16;
/// A slot has a bit for each rule.
const MAX_RULES: usize = u32::BITS as usize;

pub(super) struct BagRule {
    pub(super) queue: usize,
    /// Takes one step by this rule alone.
    pub(super) program: ProgramId,
    pub(super) widths: std::ops::RangeInclusive<usize>,
    pub(super) need: Need,
}

/// The rules of each bag operator, by symbol.
#[derive(Default)]
pub(in crate::rewrite) struct BagRules(pub(super) Vec<Vec<BagRule>>);

impl BagRules {
    /// `occurrences` are the primitives of that [`Manner`](crate::rewrite::Manner).
    pub(in crate::rewrite) fn add(
        &mut self,
        rule: &Rule,
        queue: usize,
        program: ProgramId,
        occurrences: &[Symbol],
        store: &Store,
    ) {
        let Pattern::Apply(symbol, arguments) = &rule.left else { return };
        self.0.resize_with(self.0.len().max(symbol.index() + 1), Vec::new);
        let need = Need::of(rule, arguments, occurrences, store);
        self.0[symbol.index()].push(BagRule { queue, program, widths: widths(arguments), need });
    }

    /// How many rules watch the term, if it is to be opened as a wide bag.
    #[inline]
    pub(in crate::rewrite::schedule) fn watchers(&self, store: &Store, term: TermId) -> Option<usize> {
        let count = self.0.get(store.symbol(term).index())?.len();
        ((1..=MAX_RULES).contains(&count) && store.width(term) > NARROW).then_some(count)
    }
}
