//! What left sides can see, so that a scheduler retries a node only after a change that could matter to it.

use super::prefilter::{FILTER_DEPTH, Prefilter, any_passes};
use crate::language::{Kind, Pattern, Rule};
use crate::rewrite::machine::Machine;
use crate::term::{Store, Symbol, TermId, Theory};

/// The reach of a rule that may depend on anything below its top.
pub(super) const UNBOUNDED: usize = usize::MAX;

/// What the rules of one operator see.
#[derive(Default)]
struct View {
    is_primitive: bool,
    /// One for each left side. None if there are so many that the automaton is quicker.
    tops: Option<Vec<Prefilter>>,
    /// For the arguments whose value matters.
    arguments: Vec<Prefilter>,
    /// For the members of a bag among the arguments, by the bag's symbol.
    members: Vec<(Symbol, Prefilter)>,
    /// How far below the top a change can matter.
    reach: usize,
    /// Some left side takes a bag among its arguments in a way other than the three of [`LeftSides::can_narrow`].
    is_wide_only: bool,
    /// For the P of each `bag(P...)`, and of each `bag(P, Rest...)` whose rest is used, by the bag's symbol.
    of_all: Vec<(Symbol, Prefilter)>,
    beside_rest: Vec<(Symbol, Prefilter)>,
}

impl View {
    /// Notes how the left side takes the bags among its arguments.
    fn classify_bags(&mut self, rule: &Rule, store: &Store) {
        let Pattern::Apply(top, arguments) = &rule.left else { return };
        self.is_wide_only |= store.symbols.theory(*top).is_associative();
        let is_ignored =
            |pattern: &Pattern| matches!(*pattern, Pattern::Variable(it) if rule.variables[it].is_ignored());
        for argument in arguments.iter().map(Pattern::without_dots) {
            match argument {
                Pattern::Apply(bag, members) if store.symbols.theory(*bag) == Theory::Bag => match members.as_slice() {
                    [Pattern::Each(each, _)] => self.of_all.push((*bag, Prefilter::of(each, rule, store))),
                    [one, Pattern::Each(rest, _)] if !matches!(one, Pattern::Each(..)) && is_blind(rest, rule) => {
                        if !is_ignored(rest) {
                            self.beside_rest.push((*bag, Prefilter::of(one, rule, store)));
                        }
                    }
                    _ => self.is_wide_only = true,
                },
                Pattern::Apply(other, _) => self.is_wide_only |= store.unit(*other).is_some(),
                Pattern::Ground(term) => self.is_wide_only |= !store.is_constant(*term),
                _ => self.is_wide_only |= !is_ignored(argument),
            }
        }
    }
}

/// By symbol.
pub(in crate::rewrite) struct LeftSides(Vec<Option<View>>);

impl LeftSides {
    pub(in crate::rewrite) fn new<'a>(
        rules: impl Iterator<Item = &'a Rule>,
        primitives: impl Iterator<Item = Symbol>,
        store: &Store,
    ) -> LeftSides {
        let mut left_sides = LeftSides(Vec::new());
        for rule in rules {
            let view = left_sides.view_mut(rule.symbol());
            view.reach = view.reach.max(reach(&rule.left, rule, store));
            if let Some(tops) = &mut view.tops {
                tops.push(Prefilter::of(&rule.left, rule, store));
            }
            view.classify_bags(rule, store);
            view.tops.take_if(|tops| tops.len() > 8);
            for argument in telling_arguments(&rule.left, rule) {
                view.arguments.push(Prefilter::of(argument, rule, store));
                if let Pattern::Apply(symbol, _) = *argument
                    && store.symbols.theory(symbol) == Theory::Bag
                {
                    let filter = |member| (symbol, Prefilter::of(member, rule, store));
                    view.members.extend(telling_arguments(argument, rule).map(filter));
                }
            }
        }
        for symbol in primitives {
            let view = left_sides.view_mut(symbol);
            view.is_primitive = true;
            if store.symbols.theory(symbol).is_associative() {
                view.reach = UNBOUNDED;
            }
        }

        // Where a unit vanishes, what stood beside it rises. So a change at any depth may come into view.
        if store.has_units() {
            for view in left_sides.0.iter_mut().flatten().filter(|view| view.reach > 0 || view.is_primitive) {
                view.reach = UNBOUNDED;
            }
        }
        left_sides
    }

    fn view_mut(&mut self, symbol: Symbol) -> &mut View {
        if self.0.len() <= symbol.index() {
            self.0.resize_with(symbol.index() + 1, || None);
        }
        self.0[symbol.index()].get_or_insert_with(|| View { tops: Some(Vec::new()), ..View::default() })
    }

    #[inline]
    fn view(&self, symbol: Symbol) -> Option<&View> {
        self.0.get(symbol.index())?.as_ref()
    }

    pub(super) fn has_rules(&self, symbol: Symbol) -> bool {
        self.view(symbol).is_some()
    }

    pub(super) fn is_primitive(&self, symbol: Symbol) -> bool {
        self.view(symbol).is_some_and(|view| view.is_primitive)
    }

    /// How far below a node with this symbol a change can make a rule apply to it.
    pub(super) fn reach(&self, symbol: Symbol) -> usize {
        self.view(symbol).map_or(0, |view| view.reach)
    }

    /// The greatest reach that has a bound.
    pub(super) fn bounded_reach(&self) -> usize {
        self.0.iter().flatten().map(|view| view.reach).filter(|&reach| reach != UNBOUNDED).max().unwrap_or(0)
    }

    #[inline]
    pub(super) fn could_fire(&self, machine: &Machine, term: TermId) -> bool {
        self.view(machine.store.symbol(term)).is_some_and(|view| {
            view.is_primitive || view.tops.as_ref().is_none_or(|tops| any_passes(tops, machine, term))
        })
    }

    /// Whether a node to which no rule applied could be a redex, now that it has this new argument. If only a
    /// variable that nothing inspects can take the argument, the old one would have done as well.
    pub(super) fn notices_argument(&self, machine: &Machine, symbol: Symbol, argument: TermId) -> bool {
        let merges = || machine.store.symbols.theory(symbol).is_associative();
        self.view(symbol)
            .is_some_and(|view| view.is_primitive || any_passes(&view.arguments, machine, argument) || merges())
    }

    /// The same for a new member of a bag among the node's arguments.
    pub(super) fn notices_member(&self, machine: &Machine, symbol: Symbol, bag: Symbol, member: TermId) -> bool {
        let members = self.view(symbol).map_or(&[][..], |view| &view.members);
        members.iter().any(|(symbol, filter)| *symbol == bag && filter.passes(machine, member))
    }

    /// Whether the rules do the same with just these two members of a bag among the node's arguments, of which the
    /// first is new. They do if each rule takes the bag in one of three ways:
    /// - as `bag(P, _...)`, for then only the new member can make it apply;
    /// - as `bag(P...)`, where one of the two does not match P;
    /// - as `bag(P, Rest...)`, where neither does.
    pub(super) fn can_narrow(&self, machine: &Machine, symbol: Symbol, bag: Symbol, pair: [TermId; 2]) -> bool {
        let Some(view) = self.view(symbol).filter(|view| !view.is_wide_only && !view.is_primitive) else {
            return false;
        };
        let passing = |(symbol, filter): &(Symbol, Prefilter)| {
            if *symbol == bag { pair.iter().filter(|&&member| filter.passes(machine, member)).count() } else { 0 }
        };
        view.of_all.iter().all(|each| passing(each) < 2) && view.beside_rest.iter().all(|one| passing(one) == 0)
    }
}

/// The arguments of a pattern, less the variables that take anything.
fn telling_arguments<'a>(pattern: &'a Pattern, rule: &'a Rule) -> impl Iterator<Item = &'a Pattern> {
    let arguments = if let Pattern::Apply(_, arguments) = pattern { arguments.as_slice() } else { &[] };
    arguments.iter().map(Pattern::without_dots).filter(|body| !is_blind(body, rule))
}

fn is_blind(pattern: &Pattern, rule: &Rule) -> bool {
    matches!(*pattern, Pattern::Variable(it) if rule.variables[it].takes_anything())
}

/// The deepest level below a term at which a change can alter whether the pattern matches.
fn reach(pattern: &Pattern, rule: &Rule, store: &Store) -> usize {
    match pattern {
        Pattern::Variable(variable) if rule.variables[*variable].is_inspected => UNBOUNDED,
        Pattern::Variable(variable) => usize::from(rule.variables[*variable].kinds.contains(&Kind::Literal)),
        Pattern::Ground(term) => ground_reach(*term, store, FILTER_DEPTH),
        Pattern::Each(body, _) => reach(body, rule, store),
        // Schedulers flatten late, so they do not know how deep an associative term's arguments are.
        Pattern::Apply(symbol, _) if store.symbols.theory(*symbol).is_associative() => UNBOUNDED,
        Pattern::Apply(..) => {
            telling_arguments(pattern, rule).map(|part| reach(part, rule, store).saturating_add(1)).max().unwrap_or(0)
        }
    }
}

fn ground_reach(term: TermId, store: &Store, depth: usize) -> usize {
    if store.is_constant(term) {
        return 0;
    }
    if depth == 0 || store.theory(term).is_associative() {
        return UNBOUNDED;
    }
    store.arguments(term).iter().map(|&part| ground_reach(part, store, depth - 1).saturating_add(1)).max().unwrap_or(0)
}
