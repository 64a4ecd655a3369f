//! Quick tests of whether a pattern could match a term.

use std::ops::RangeInclusive;

use crate::language::{Kind, Pattern, Rule};
use crate::rewrite::machine::Machine;
use crate::term::{Store, Symbol, TermId, Theory};

/// A filter looks no deeper: past that, running the rules is as cheap.
pub(super) const FILTER_DEPTH: usize = 4;

/// A quick test that passes every term that some pattern matches, and perhaps more.
pub(super) enum Prefilter {
    Any,
    Kind(Kind),
    Is(TermId),
    Free(Symbol, Vec<Prefilter>),
    Members(Symbol, Members),
}

/// What the arguments of a list or bag must be like.
pub(super) struct Members {
    widths: RangeInclusive<usize>,
    /// Two of a bag's are the same.
    has_twins: bool,
    /// Each of these passes some argument.
    needed: Vec<Prefilter>,
    /// Each argument passes one of these.
    allowed: Option<Vec<Prefilter>>,
}

impl Members {
    #[inline]
    fn pass(&self, machine: &Machine, members: &[TermId]) -> bool {
        // Packed terms may be equal though their ids differ.
        let may_have_twins = || members.windows(2).any(|pair| pair[0] == pair[1]) || machine.store.has_packed();
        self.widths.contains(&members.len())
            && (!self.has_twins || may_have_twins())
            && self.allowed.as_ref().is_none_or(|allowed| members.iter().all(|&it| any_passes(allowed, machine, it)))
            && self.needed.iter().all(|filter| members.iter().any(|&member| filter.passes(machine, member)))
    }
}

impl Prefilter {
    pub(super) fn of(pattern: &Pattern, rule: &Rule, store: &Store) -> Prefilter {
        Prefilter::new(pattern, rule, store, FILTER_DEPTH)
    }

    pub(super) fn is_blind(&self) -> bool {
        matches!(self, Prefilter::Any)
    }

    fn top(symbol: Symbol) -> Prefilter {
        Prefilter::Members(
            symbol,
            Members { widths: 0..=usize::MAX, has_twins: false, needed: Vec::new(), allowed: None },
        )
    }

    fn new(pattern: &Pattern, rule: &Rule, store: &Store, depth: usize) -> Prefilter {
        match pattern {
            Pattern::Variable(variable) => {
                rule.variables[*variable].kinds.first().map_or(Prefilter::Any, |&it| Prefilter::Kind(it))
            }
            Pattern::Ground(term) if store.is_constant(*term) => Prefilter::Is(*term),
            Pattern::Ground(term) => Prefilter::top(store.symbol(*term)),
            Pattern::Each(body, _) => Prefilter::new(body, rule, store, depth),
            // Under a unit, a pattern may match a term with any symbol.
            Pattern::Apply(symbol, _) if store.unit(*symbol).is_some() => Prefilter::Any,
            Pattern::Apply(symbol, _) if depth == 0 => Prefilter::top(*symbol),
            Pattern::Apply(symbol, arguments) => {
                let filter = |argument| Prefilter::new(argument, rule, store, depth - 1);
                let all: Vec<_> = arguments.iter().map(filter).collect();
                let theory = store.symbols.theory(*symbol);
                if let Theory::Free(_) = theory {
                    return Prefilter::Free(*symbol, all);
                }
                // A variable may take several arguments of an associative term, so it demands nothing of one.
                let needed = arguments.iter().filter(|it| matches!(it, Pattern::Apply(..) | Pattern::Ground(_)));
                let is_closed = !theory.is_associative() && !all.iter().any(Prefilter::is_blind);
                let widths = if theory.is_associative() { 0..=usize::MAX } else { widths(arguments) };
                let is_twin =
                    |(at, it): (usize, &Pattern)| matches!(it, Pattern::Variable(_)) && arguments[..at].contains(it);
                let has_twins = theory == Theory::Bag && arguments.iter().enumerate().any(is_twin);
                let needed = needed.map(filter).collect();
                let allowed = is_closed.then_some(all);
                Prefilter::Members(*symbol, Members { widths, has_twins, needed, allowed })
            }
        }
    }

    #[inline(always)]
    pub(super) fn passes(&self, machine: &Machine, term: TermId) -> bool {
        match self {
            Prefilter::Any => true,
            Prefilter::Is(other) => term == *other,
            Prefilter::Free(symbol, _) | Prefilter::Members(symbol, ..) if machine.store.symbol(term) != *symbol => {
                false
            }
            _ => self.passes_below(machine, term),
        }
    }

    fn passes_below(&self, machine: &Machine, term: TermId) -> bool {
        match (self, machine.store.narrow_arguments(term)) {
            (Prefilter::Kind(kind), _) => machine.connectives.has_kind(&machine.store, term, *kind),
            (Prefilter::Free(_, filters), Some(arguments)) => {
                filters.iter().zip(arguments).all(|(filter, &it)| filter.passes(machine, it))
            }
            (Prefilter::Members(_, demands), Some(members)) => demands.pass(machine, members),
            (Prefilter::Members(_, demands), None) => {
                machine.store.is_packed(term) || demands.widths.contains(&machine.store.width(term))
            }
            _ => true,
        }
    }
}

#[inline(always)]
pub(super) fn any_passes(filters: &[Prefilter], machine: &Machine, term: TermId) -> bool {
    filters.iter().any(|filter| filter.passes(machine, term))
}

/// The numbers of arguments that these patterns of a list or bag can account for.
pub(super) fn widths(patterns: &[Pattern]) -> RangeInclusive<usize> {
    let plain = patterns.iter().filter(|pattern| !matches!(pattern, Pattern::Each(..))).count();
    plain..=if plain == patterns.len() { plain } else { usize::MAX }
}
