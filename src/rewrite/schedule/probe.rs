//! Quick tests of whether a pattern could match a term.

use std::ops::RangeInclusive;

use crate::language::{Kind, Pattern, Rule};
use crate::rewrite::machine::Machine;
use crate::term::{Store, Symbol, TermId, Theory};

/// A probe looks no deeper: past that, running the rules is as cheap.
pub(super) const PROBE_DEPTH: usize = 4;

/// A quick test that passes every term that some pattern matches, and perhaps more.
pub(super) enum Probe {
    Any,
    Kind(Kind),
    Is(TermId),
    Free(Symbol, Vec<Probe>),
    Members(Symbol, Members),
}

/// What the arguments of a list or bag must be like.
pub(super) struct Members {
    widths: RangeInclusive<usize>,
    /// Two of a bag's are the same.
    has_twins: bool,
    /// Each of these passes some argument.
    needed: Vec<Probe>,
    /// Each argument passes one of these.
    allowed: Option<Vec<Probe>>,
}

impl Members {
    #[inline]
    fn pass(&self, machine: &Machine, members: &[TermId]) -> bool {
        // Packed terms may be equal though their ids differ.
        let may_have_twins = || members.windows(2).any(|pair| pair[0] == pair[1]) || machine.store.has_packed();
        self.widths.contains(&members.len())
            && (!self.has_twins || may_have_twins())
            && self.allowed.as_ref().is_none_or(|allowed| members.iter().all(|&it| any_passes(allowed, machine, it)))
            && self.needed.iter().all(|probe| members.iter().any(|&member| probe.passes(machine, member)))
    }
}

impl Probe {
    pub(super) fn of(pattern: &Pattern, rule: &Rule, store: &Store) -> Probe {
        Probe::new(pattern, rule, store, PROBE_DEPTH)
    }

    pub(super) fn is_blind(&self) -> bool {
        matches!(self, Probe::Any)
    }

    fn top(symbol: Symbol) -> Probe {
        Probe::Members(symbol, Members { widths: 0..=usize::MAX, has_twins: false, needed: Vec::new(), allowed: None })
    }

    fn new(pattern: &Pattern, rule: &Rule, store: &Store, depth: usize) -> Probe {
        match pattern {
            Pattern::Variable(variable) => {
                rule.variables[*variable].kinds.first().map_or(Probe::Any, |&it| Probe::Kind(it))
            }
            Pattern::Ground(term) if store.is_constant(*term) => Probe::Is(*term),
            Pattern::Ground(term) => Probe::top(store.symbol(*term)),
            Pattern::Each(body, _) => Probe::new(body, rule, store, depth),
            Pattern::Apply(symbol, _) if depth == 0 => Probe::top(*symbol),
            Pattern::Apply(symbol, arguments) => {
                let probe = |argument| Probe::new(argument, rule, store, depth - 1);
                let all: Vec<_> = arguments.iter().map(probe).collect();
                let theory = store.symbols.theory(*symbol);
                if let Theory::Free(_) = theory {
                    return Probe::Free(*symbol, all);
                }
                // A variable may take several arguments of an associative term, so it demands nothing of one.
                let needed = arguments.iter().filter(|it| matches!(it, Pattern::Apply(..) | Pattern::Ground(_)));
                let is_closed = theory != Theory::AssocComm && !all.iter().any(Probe::is_blind);
                let widths = if theory == Theory::AssocComm { 0..=usize::MAX } else { widths(arguments) };
                let is_twin =
                    |(at, it): (usize, &Pattern)| matches!(it, Pattern::Variable(_)) && arguments[..at].contains(it);
                let has_twins = theory == Theory::Bag && arguments.iter().enumerate().any(is_twin);
                let (needed, allowed) = (needed.map(probe).collect(), is_closed.then_some(all));
                Probe::Members(*symbol, Members { widths, has_twins, needed, allowed })
            }
        }
    }

    #[inline(always)]
    pub(super) fn passes(&self, machine: &Machine, term: TermId) -> bool {
        match self {
            Probe::Any => true,
            Probe::Is(other) => term == *other,
            Probe::Free(symbol, _) | Probe::Members(symbol, ..) if machine.store.symbol(term) != *symbol => false,
            _ => self.passes_below(machine, term),
        }
    }

    fn passes_below(&self, machine: &Machine, term: TermId) -> bool {
        match (self, machine.store.narrow_arguments(term)) {
            (Probe::Kind(kind), _) => machine.connectives.has_kind(&machine.store, term, *kind),
            (Probe::Free(_, probes), Some(arguments)) => {
                probes.iter().zip(arguments).all(|(probe, &it)| probe.passes(machine, it))
            }
            (Probe::Members(_, demands), Some(members)) => demands.pass(machine, members),
            (Probe::Members(_, demands), None) => {
                machine.store.is_packed(term) || demands.widths.contains(&machine.store.width(term))
            }
            _ => true,
        }
    }
}

#[inline(always)]
pub(super) fn any_passes(probes: &[Probe], machine: &Machine, term: TermId) -> bool {
    probes.iter().any(|probe| probe.passes(machine, term))
}

/// The numbers of arguments that these patterns of a list or bag can account for.
pub(super) fn widths(patterns: &[Pattern]) -> RangeInclusive<usize> {
    let plain = patterns.iter().filter(|pattern| !matches!(pattern, Pattern::Each(..))).count();
    plain..=if plain == patterns.len() { plain } else { usize::MAX }
}
