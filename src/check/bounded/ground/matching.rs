//! Every way in which a pattern of a rule matches a term of the store, by backtracking with continuations.
//!
//! This is a twin of the engine's matcher on purpose: the two share nothing, and the engine replays each step that a
//! search finds with this one, so they check each other.
//!
//! The order of a sequence that a bag binds is not specified. Only the store's is tried.

use smallvec::SmallVec;

use super::state::Ground;
use crate::base::budget::Exhausted;
use crate::language::{Link, Pattern, Rule, VariableId};
use crate::term::{Symbol, TermId, Theory};

/// By variable. `NONE` is unbound, and a sequence has [`Symbol::SEQUENCE`] on top.
pub(in crate::check) type Bindings = SmallVec<[TermId; 16]>;
pub(super) type Terms = SmallVec<[TermId; 8]>;

/// Takes a match. A search is cut off by the error.
pub(super) type Then<'a, 'b> = &'b mut dyn FnMut(&mut Ground<'a>, &Bindings) -> Result<(), Exhausted>;
/// The same, with the arguments that are left over.
pub(super) type ThenRest<'a, 'b> = &'b mut dyn FnMut(&mut Ground<'a>, &Bindings, &[TermId]) -> Result<(), Exhausted>;
/// Takes what is taken and what is left.
type ThenSplit<'a, 'b> = &'b mut dyn FnMut(&mut Ground<'a>, &[TermId], &[TermId]) -> Result<(), Exhausted>;

/// A `...` while it takes its elements.
#[derive(Clone, Copy)]
struct Repetition<'p> {
    rule: &'p Rule,
    body: &'p Pattern,
    links: &'p [Link],
    /// Whether an element may be any of the terms, and not just the next.
    may_choose: bool,
}

fn without(terms: &[TermId], at: usize) -> Terms {
    terms[..at].iter().chain(&terms[at + 1..]).copied().collect()
}

/// The first position of each distinct term of a sorted slice.
fn distinct(terms: &[TermId]) -> impl Iterator<Item = usize> {
    (0..terms.len()).filter(|&at| at == 0 || terms[at - 1] != terms[at])
}

impl<'a> Ground<'a> {
    /// Matches a left side. Under an associative operator it may leave some arguments.
    pub(super) fn match_left(&mut self, rule: &Rule, term: TermId, then: ThenRest<'a, '_>) -> Result<(), Exhausted> {
        let unbound = Bindings::from_elem(TermId::NONE, rule.variables.len());
        match &rule.left {
            Pattern::Apply(_, patterns) if self.store.theory(term) == Theory::AssocComm => {
                let members = Terms::from_slice(&self.store.arguments(term));
                self.unordered(rule, rule.symbol(), &by_cost(patterns), &members, &unbound, then)
            }
            left => self.matches(rule, left, term, &unbound, &mut |this, bound| then(this, bound, &[])),
        }
    }

    pub(super) fn matches(
        &mut self,
        rule: &Rule,
        pattern: &Pattern,
        term: TermId,
        bound: &Bindings,
        then: Then<'a, '_>,
    ) -> Result<(), Exhausted> {
        self.spend(1)?;
        match pattern {
            &Pattern::Variable(variable) => self.bind(rule, variable, term, bound, then),
            &Pattern::Ground(ground) if ground == term => then(self, bound),
            Pattern::Apply(symbol, patterns) if *symbol == self.store.symbol(term) => {
                let arguments = Terms::from_slice(&self.store.arguments(term));
                let theory = self.store.theory(term);
                let singles = patterns.iter().filter(|it| !matches!(it, Pattern::Each(..))).count();
                let is_exact = singles == patterns.len() && theory != Theory::AssocComm;
                if arguments.len() < singles || is_exact && arguments.len() > singles {
                    return Ok(());
                }
                if !theory.is_unordered() {
                    return self.ordered(rule, patterns, &arguments, bound, then);
                }
                self.unordered(rule, *symbol, &by_cost(patterns), &arguments, bound, &mut |this, bound, rest| {
                    if rest.is_empty() { then(this, bound) } else { Ok(()) }
                })
            }
            _ => Ok(()),
        }
    }

    fn bind(
        &mut self,
        rule: &Rule,
        variable: VariableId,
        value: TermId,
        bound: &Bindings,
        then: Then<'a, '_>,
    ) -> Result<(), Exhausted> {
        if bound[variable] == value {
            return then(self, bound);
        }
        if bound[variable] != TermId::NONE || !self.has_kinds(value, &rule.variables[variable].kinds) {
            return Ok(());
        }
        let mut bound = Bindings::from_slice(bound);
        bound[variable] = value;
        then(self, &bound)
    }

    fn ordered(
        &mut self,
        rule: &Rule,
        patterns: &[Pattern],
        terms: &[TermId],
        bound: &Bindings,
        then: Then<'a, '_>,
    ) -> Result<(), Exhausted> {
        match (patterns, terms) {
            ([], []) => then(self, bound),
            ([Pattern::Each(body, links), others @ ..], _) => {
                let repetition = Repetition { rule, body, links, may_choose: false };
                // The last pattern must take all that is left.
                let least = if others.is_empty() { terms.len() } else { 0 };
                (least..=terms.len()).try_for_each(|count| {
                    self.repeat(repetition, &terms[..count], &[], bound, &mut |this, bound| {
                        this.ordered(rule, others, &terms[count..], bound, then)
                    })
                })
            }
            ([pattern, others @ ..], [term, rest @ ..]) => {
                self.matches(rule, pattern, *term, bound, &mut |this, bound| {
                    this.ordered(rule, others, rest, bound, then)
                })
            }
            _ => Ok(()),
        }
    }

    /// Deals members out to the patterns. `then` gets those that are left.
    fn unordered(
        &mut self,
        rule: &Rule,
        symbol: Symbol,
        patterns: &[&Pattern],
        members: &[TermId],
        bound: &Bindings,
        then: ThenRest<'a, '_>,
    ) -> Result<(), Exhausted> {
        let Some((&pattern, others)) = patterns.split_first() else { return then(self, bound, members) };
        let mut go_on = |this: &mut Self, bound: &Bindings, rest: &[TermId]| {
            this.unordered(rule, symbol, others, rest, bound, then)
        };
        match pattern {
            Pattern::Each(body, links) => {
                let may_choose = links.iter().any(|link| bound[link.sequence] != TermId::NONE);
                let mut take = |this: &mut Self, taken: &[TermId], rest: &[TermId]| {
                    let repetition = Repetition { rule, body, links, may_choose };
                    this.repeat(repetition, taken, &[], bound, &mut |this, bound| go_on(this, bound, rest))
                };
                if others.is_empty() { take(self, members, &[]) } else { self.splits(members, &[], &[], &mut take) }
            }
            Pattern::Variable(_) if self.store.symbols.theory(symbol) == Theory::AssocComm => {
                self.splits(members, &[], &[], &mut |this, taken, rest| {
                    if taken.is_empty() || rest.len() < others.len() {
                        return Ok(());
                    }
                    let piece = this.store.make(symbol, taken);
                    this.matches(rule, pattern, piece, bound, &mut |this, bound| go_on(this, bound, rest))
                })
            }
            _ => distinct(members).try_for_each(|at| {
                self.matches(rule, pattern, members[at], bound, &mut |this, bound| {
                    go_on(this, bound, &without(members, at))
                })
            }),
        }
    }

    /// Each way to add the sorted members to what is taken and what is left.
    fn splits(
        &mut self,
        members: &[TermId],
        taken: &[TermId],
        left: &[TermId],
        visit: ThenSplit<'a, '_>,
    ) -> Result<(), Exhausted> {
        self.spend(1)?;
        let Some(first) = members.first() else { return visit(self, taken, left) };
        let (copies, rest) = members.split_at(members.partition_point(|member| member == first));
        let joined = |old: &[TermId], new: &[TermId]| old.iter().chain(new).copied().collect::<Terms>();
        (0..=copies.len()).try_for_each(|count| {
            self.splits(rest, &joined(taken, &copies[..count]), &joined(left, &copies[count..]), visit)
        })
    }

    /// Matches the body with each of the terms. `rows` has, for each element so far, the value of each link.
    fn repeat(
        &mut self,
        repetition: Repetition<'_>,
        terms: &[TermId],
        rows: &[TermId],
        bound: &Bindings,
        then: Then<'a, '_>,
    ) -> Result<(), Exhausted> {
        let Repetition { rule, body, links, may_choose } = repetition;
        let mut bound = Bindings::from_slice(bound);

        // At the end, each column of the rows is the value of a sequence.
        if terms.is_empty() {
            for (column, link) in links.iter().enumerate() {
                let elements: Terms = rows.iter().skip(column).step_by(links.len()).copied().collect();
                let sequence = self.store.make_ordered(Symbol::SEQUENCE, &elements);
                if ![TermId::NONE, sequence].contains(&bound[link.sequence]) {
                    return Ok(());
                }
                bound[link.sequence] = sequence;
                bound[link.element] = TermId::NONE;
            }
            return then(self, &bound);
        }

        // A sequence that is bound already dictates its next element.
        for link in links {
            bound[link.element] = TermId::NONE;
            if bound[link.sequence] != TermId::NONE {
                let Some(element) = self.store.argument(bound[link.sequence], rows.len() / links.len()) else {
                    return Ok(());
                };
                bound[link.element] = element;
            }
        }
        distinct(terms).take(if may_choose { terms.len() } else { 1 }).try_for_each(|at| {
            self.matches(rule, body, terms[at], &bound, &mut |this, bound| {
                // An element that stands only under an empty `...` has no value yet. Such a match is not followed.
                if links.iter().any(|link| bound[link.element] == TermId::NONE) {
                    return Err(Exhausted);
                }
                let rows: Terms = rows.iter().copied().chain(links.iter().map(|link| bound[link.element])).collect();
                this.repeat(repetition, &without(terms, at), &rows, bound, then)
            })
        })
    }
}

/// The patterns that fail soonest first, and those that take whatever is left last.
fn by_cost(patterns: &[Pattern]) -> SmallVec<[&Pattern; 8]> {
    let mut sorted: SmallVec<[&Pattern; 8]> = patterns.iter().collect();
    sorted.sort_by_key(|it| (matches!(it, Pattern::Each(..)), matches!(it.without_dots(), Pattern::Variable(_))));
    sorted
}
