//! What weights must satisfy so that a rule makes no term heavier.
//!
//! The weight of a side is a sum over its places. Under `...` a place is there once for each element, so it is a multiple
//! of an unknown count. A variable weighs the least that its kind allows, and an unknown excess. No count or excess is
//! negative, so it is enough that the left side has at least as much of each. With `w` for the weights,
//!
//! ```text
//! not(and(F...)) => or(not(F)...)    demands    w(not) + w(and) >= w(or)    and, for each element,    0 >= w(not).
//! ```

use std::collections::BTreeMap;

use dashu_int::IBig;

use super::obligation::{Obligation, Problem};
use crate::check::bounded::ground::is_connective;
use crate::check::linear::Linear;
use crate::check::reach::{arithmetic, is_primitive_named};
use crate::language::{Condition, Kind, Link, Pattern, Rule, VariableId};
use crate::rewrite::Arithmetic;
use crate::term::{Symbol, TermId, Theory};

/// A rule with a larger term that has no variable is not weighed.
const MOST_SYMBOLS: usize = 5_000;

/// How weights add up. The symbol is never an associative one, whose terms are flattened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scheme {
    Plain,
    /// All that stands below this symbol counts twice.
    Doubling(Symbol),
    /// An argument of this symbol pays a toll, which depends on the argument's top.
    Toll(Symbol),
}

/// The numbers to be found. `None` stands for all symbols that no rule mentions.
#[derive(Clone, Copy)]
pub(super) enum Unknown {
    Weight(Option<Symbol>),
    Toll(Option<Symbol>),
    LeastWeight,
    LeastAtom,
    HeaviestTruth,
    GreatestToll,
    LeastTollOfAtoms,
    LeastTollOfLiterals,
}

/// None of these may be negative. If the gains are all positive too, each step makes the term lighter.
#[derive(Default)]
pub(super) struct Demands {
    pub constraints: Vec<Linear>,
    pub gains: Vec<Linear>,
}

impl Problem<'_> {
    pub fn unknown_count(&self) -> usize {
        8 + 2 * self.symbols.len()
    }

    pub fn unknown(&self, unknown: Unknown) -> Linear {
        let pair = |symbol: Option<Symbol>| {
            6 + 2 * symbol.and_then(|it| self.symbols.get_index_of(&it)).map_or(0, |at| at + 1)
        };
        Linear::unknown(match unknown {
            Unknown::LeastWeight => 0,
            Unknown::LeastAtom => 1,
            Unknown::HeaviestTruth => 2,
            Unknown::GreatestToll => 3,
            Unknown::LeastTollOfAtoms => 4,
            Unknown::LeastTollOfLiterals => 5,
            Unknown::Weight(symbol) => pair(symbol),
            Unknown::Toll(symbol) => pair(symbol) + 1,
        })
    }

    fn truths(&self) -> impl Iterator<Item = Symbol> {
        ["true", "false"].into_iter().filter_map(|truth| self.set.signature.symbol(truth))
    }

    /// That the unknowns are what their names say. `None` if the scheme is none.
    pub fn general_demands(&self, scheme: Scheme) -> Option<Vec<Linear>> {
        let store = &self.set.store;
        if let Scheme::Doubling(symbol) | Scheme::Toll(symbol) = scheme
            && (store.symbols.theory(symbol) == Theory::AssocComm
                || self.set.signature.primitives.contains_key(&symbol))
        {
            return None;
        }
        let has_tolls = matches!(scheme, Scheme::Toll(_));
        let above = |a, b| &self.unknown(a) - &self.unknown(b);
        let mut demands = vec![self.unknown(Unknown::LeastWeight)];
        demands.extend(self.truths().map(|truth| above(Unknown::HeaviestTruth, Unknown::Weight(Some(truth)))));
        for symbol in self.symbols.iter().copied().map(Some).chain([None]) {
            let is_atom = symbol.is_none_or(|it| !is_connective(store, it));
            demands.push(above(Unknown::Weight(symbol), Unknown::LeastWeight));
            if is_atom {
                demands.push(above(Unknown::Weight(symbol), Unknown::LeastAtom));
            }
            if has_tolls {
                demands
                    .extend([self.unknown(Unknown::Toll(symbol)), above(Unknown::GreatestToll, Unknown::Toll(symbol))]);
            }
            if has_tolls && is_atom {
                demands.push(above(Unknown::Toll(symbol), Unknown::LeastTollOfAtoms));
            }
            if has_tolls && (is_atom || symbol == self.set.signature.symbol("not")) {
                demands.push(above(Unknown::Toll(symbol), Unknown::LeastTollOfLiterals));
            }
        }
        Some(demands)
    }

    /// `None` if no weights will do.
    pub fn demands(&self, obligation: Obligation<'_>, scheme: Scheme) -> Option<Demands> {
        let (rule, right) = match obligation {
            Obligation::Step(rule) => (rule, &rule.right),
            Obligation::Test(rule, term) => (rule, term),
            Obligation::Primitive(symbol) => return self.demands_of_primitive(symbol, scheme),
        };

        // The redex may be an argument that pays a toll, or not.
        let mut demands = Demands::default();
        for pays_toll in [false, true].into_iter().take(if let Scheme::Toll(_) = scheme { 2 } else { 1 }) {
            let mut scales = Scales::new(self, rule, scheme);
            scales.is_guarded = self.tests_are_honest && matches!(obligation, Obligation::Step(_));
            scales.put(&rule.left, Place { factor: 1, pays_toll })?;
            scales.put(right, Place { factor: -1, pays_toll })?;
            scales.read(&mut demands)?;
        }
        Some(demands)
    }

    fn demands_of_primitive(&self, symbol: Symbol, scheme: Scheme) -> Option<Demands> {
        let own = self.unknown(Unknown::Weight(Some(symbol)));
        let Some(operation) = arithmetic(self.set, symbol) else {
            // `mentions` gives a truth constant, and `assign` puts those for atoms. Each drops two arguments.
            let lost = &own + &self.unknown(Unknown::LeastWeight).times(&IBig::from(2));
            let gain = &lost - &self.unknown(Unknown::HeaviestTruth);
            return (scheme == Scheme::Plain)
                .then(|| Demands { constraints: vec![self.gain_of_assigning()], gains: vec![gain] });
        };
        let is_comparison = matches!(operation, Arithmetic::Is(_) | Arithmetic::IsNot(_));
        let results = if is_comparison { self.truths().collect() } else { vec![Symbol::INTEGER] };
        let operands = self.unknown(Unknown::Weight(Some(Symbol::INTEGER))).times(&IBig::from(2));
        let mut gains = Vec::new();
        for result in results {
            let gain = &(&own + &operands) - &self.unknown(Unknown::Weight(Some(result)));
            if let Scheme::Toll(_) = scheme {
                gains.push(
                    &(&gain + &self.unknown(Unknown::Toll(Some(symbol)))) - &self.unknown(Unknown::Toll(Some(result))),
                );
            }
            gains.push(gain);
        }
        Some(Demands { constraints: Vec::new(), gains })
    }

    fn gain_of_assigning(&self) -> Linear {
        &self.unknown(Unknown::LeastAtom) - &self.unknown(Unknown::HeaviestTruth)
    }
}

/// What a `...` runs through: a sequence as it is written, and how many of its levels are taken already. Two with the
/// same range go round equally often.
type Range = (VariableId, usize);

/// A variable as it is written, and the ranges around it that it does not run with, which copy it.
type Copies = (VariableId, Vec<Range>);

/// How often a variable pays, and the least that its kind says it does.
struct Toll {
    count: i64,
    least: Option<Unknown>,
}

#[derive(Clone, Copy)]
struct Place {
    /// Negative on the right.
    factor: i64,
    pays_toll: bool,
}

/// The left side of a rule, less its right side.
struct Scales<'s, 'a> {
    problem: &'s Problem<'a>,
    rule: &'s Rule,
    scheme: Scheme,
    /// The conditions have held, and mean what they say.
    is_guarded: bool,
    written: Vec<VariableId>,
    /// The `...` around the place that is being weighed.
    around: Vec<(Range, &'s [Link])>,
    /// For sequences that are matched together, the range that stands for all.
    same_ranges: BTreeMap<Range, Range>,
    symbols: usize,
    /// By the ranges that it is multiplied with.
    counted: BTreeMap<Vec<Range>, Linear>,
    excesses: BTreeMap<Copies, i64>,
    /// By all ranges around the variable too.
    tolls: BTreeMap<(Copies, Vec<Range>), Toll>,
    constraints: Vec<Linear>,
}

impl<'s, 'a> Scales<'s, 'a> {
    fn new(problem: &'s Problem<'a>, rule: &'s Rule, scheme: Scheme) -> Scales<'s, 'a> {
        Scales {
            problem,
            rule,
            scheme,
            is_guarded: false,
            written: rule.written_variables(),
            around: Vec::new(),
            same_ranges: BTreeMap::new(),
            symbols: 0,
            counted: BTreeMap::new(),
            excesses: BTreeMap::new(),
            tolls: BTreeMap::new(),
            constraints: Vec::new(),
        }
    }

    fn read(mut self, demands: &mut Demands) -> Option<()> {
        if self.excesses.values().any(|&count| count < 0) {
            return None;
        }
        // A toll that is not known is taken at its worst.
        for ((_, ranges), Toll { count, least }) in self.tolls {
            if let Some(bound) = if count < 0 { Some(Unknown::GreatestToll) } else { least } {
                self.counted.entry(ranges).or_default().add_multiple(&count.into(), &self.problem.unknown(bound));
            }
        }
        demands.gains.push(self.counted.remove(&Vec::new()).unwrap_or_default());
        demands.constraints.extend(self.counted.into_values().chain(self.constraints));
        Some(())
    }

    fn ranges(&self) -> Vec<Range> {
        self.around.iter().map(|&(range, _)| range).collect()
    }

    fn add(&mut self, factor: i64, amount: &Linear) {
        self.counted.entry(self.ranges()).or_default().add_multiple(&factor.into(), amount);
    }

    /// Weighs the top of a term, and gives the place of its arguments.
    fn put_top(&mut self, symbol: Symbol, width: usize, place: Place) -> Option<Place> {
        self.symbols += 1;
        // A flat sum weighs what it would if it were nested, so that flattening changes nothing.
        let is_sum = self.problem.set.store.symbols.theory(symbol) == Theory::AssocComm;
        let copies = if is_sum { width as i64 - 1 } else { 1 };
        self.add(place.factor.checked_mul(copies)?, &self.problem.unknown(Unknown::Weight(Some(symbol))));
        if place.pays_toll {
            self.add(place.factor, &self.problem.unknown(Unknown::Toll(Some(symbol))));
        }
        let factor = if self.scheme == Scheme::Doubling(symbol) { 2 * place.factor } else { place.factor };
        let is_small = self.symbols <= MOST_SYMBOLS && factor.abs() < 1 << 32;
        is_small.then_some(Place { factor, pays_toll: self.scheme == Scheme::Toll(symbol) })
    }

    fn put_ground(&mut self, term: TermId, place: Place) -> Option<()> {
        let store = &self.problem.set.store;
        let below = self.put_top(store.symbol(term), store.width(term), place)?;
        store.arguments(term).iter().try_for_each(|&argument| self.put_ground(argument, below))
    }

    fn put(&mut self, pattern: &'s Pattern, place: Place) -> Option<()> {
        let is_built = place.factor < 0;
        match pattern {
            _ if self.is_numeral(pattern, place) => _ = self.put_top(Symbol::INTEGER, 0, place)?,
            Pattern::Variable(variable) => self.put_variable(*variable, place),
            Pattern::Ground(term) => self.put_ground(*term, place)?,
            Pattern::Apply(top, arguments) if is_built && self.is_assignment(*top, arguments) => {
                self.put_assignment(arguments, place)?;
            }
            Pattern::Apply(top, arguments) => {
                let below = self.put_top(*top, arguments.len(), place)?;
                arguments.iter().try_for_each(|argument| self.put(argument, below))?;
            }
            Pattern::Each(body, links) => {
                let range = self.range(links, place);
                self.around.push((range, links));
                self.put(body, place)?;
                self.around.pop();
            }
        }
        Some(())
    }

    fn range(&mut self, links: &[Link], place: Place) -> Range {
        let outer_links = || self.around.iter().flat_map(|(_, links)| links.iter());
        let above = |&variable: &VariableId| outer_links().find(|it| it.element == variable).map(|it| it.sequence);
        let level = |sequence| std::iter::successors(Some(sequence), above).count() - 1;
        let own: Vec<_> = links.iter().map(|link| (self.written[link.sequence], level(link.sequence))).collect();
        // One with no sequence matches any number of equal terms, and is like no other.
        let Some(&first) = own.first() else { return (usize::MAX, self.symbols) };
        let range = *self.same_ranges.get(&first).unwrap_or(&first);
        for other in own.into_iter().filter(|other| place.factor > 0 && other.1 == first.1) {
            self.same_ranges.entry(other).or_insert(range);
        }
        range
    }

    fn put_variable(&mut self, variable: VariableId, place: Place) {
        self.symbols += 1;
        let kinds = &self.rule.variables[variable].kinds;
        let is_literal = kinds.contains(&Kind::Atom) || kinds.contains(&Kind::Literal);
        self.add(
            place.factor,
            &self.problem.unknown(if is_literal { Unknown::LeastAtom } else { Unknown::LeastWeight }),
        );

        let written = self.written[variable];
        let mut element = variable;
        let mut others = Vec::new();
        for (range, links) in self.around.iter().rev() {
            match links.iter().find(|link| link.element == element) {
                Some(link) => element = link.sequence,
                None => others.push(*range),
            }
        }
        *self.excesses.entry((written, others.clone())).or_default() += place.factor;
        if place.pays_toll {
            let least =
                if kinds.contains(&Kind::Atom) { Unknown::LeastTollOfAtoms } else { Unknown::LeastTollOfLiterals };
            let toll = Toll { count: 0, least: is_literal.then_some(least) };
            self.tolls.entry(((written, others), self.ranges())).or_insert(toll).count += place.factor;
        }
    }

    /// Arithmetic that always has an answer is done as the right side is built.
    fn is_numeral(&self, pattern: &Pattern, place: Place) -> bool {
        let store = &self.problem.set.store;
        match pattern {
            Pattern::Variable(variable) => self.rule.variables[*variable].kinds.contains(&Kind::Int),
            Pattern::Ground(term) => store.symbol(*term) == Symbol::INTEGER,
            Pattern::Apply(top, operands) if place.factor < 0 => {
                let is_total = match arithmetic(self.problem.set, *top) {
                    None | Some(Arithmetic::Is(_) | Arithmetic::IsNot(_)) => false,
                    Some(Arithmetic::Divide | Arithmetic::Modulo) => {
                        matches!(operands[1], Pattern::Ground(divisor) if divisor.to_small() != Some(0))
                    }
                    Some(_) => true,
                };
                is_total && operands.iter().all(|operand| self.is_numeral(operand, place))
            }
            _ => false,
        }
    }

    /// `assign(F, K, V)`, with a literal and a truth constant, so that it has an answer.
    fn is_assignment(&self, top: Symbol, arguments: &[Pattern]) -> bool {
        let set = self.problem.set;
        let &[Pattern::Variable(_), Pattern::Variable(literal), Pattern::Ground(value)] = arguments else {
            return false;
        };
        is_primitive_named(set, top, "assign")
            && self.rule.variables[literal].kinds.iter().any(|kind| matches!(kind, Kind::Atom | Kind::Literal))
            && self.is_truth(value, &["true", "false"])
    }

    fn is_truth(&self, term: TermId, names: &[&str]) -> bool {
        let set = self.problem.set;
        set.store.is_constant(term)
            && names.iter().any(|name| set.signature.symbol(name) == Some(set.store.symbol(term)))
    }

    /// It puts truth constants for some literals of F: for one at least, if a condition says that F mentions K.
    fn put_assignment(&mut self, arguments: &'s [Pattern], place: Place) -> Option<()> {
        if self.scheme != Scheme::Plain {
            return None;
        }
        let set = self.problem.set;
        let says_so = |condition: &Condition| match condition {
            Condition::Equal(Pattern::Apply(top, asked), Pattern::Ground(answer)) => {
                is_primitive_named(set, *top, "mentions")
                    && asked[..] == arguments[..2]
                    && self.is_truth(*answer, &["true"])
            }
            _ => false,
        };
        let gain = self.problem.gain_of_assigning();
        if self.is_guarded && self.rule.conditions.iter().any(says_so) {
            self.add(-place.factor, &gain);
        }
        self.constraints.push(gain);
        self.put(&arguments[0], place)
    }
}
