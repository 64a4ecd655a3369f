//! The weighted path order (Yamada, Kusakari and Sakabe, 2015) with an unknown precedence, filter and status. Without
//! weights it is LPO or RPO.
//!
//! `s` is above `t` if it weighs more. On a tie it is if one of its arguments is at least `t`, or if it is above each
//! argument of `t` and wins by its root's precedence, or else by its arguments.

use std::collections::BTreeMap;

use super::encoding::{Decrease, Encoding, Setting};
use super::gates::{Bit, Failure, Gates};
use super::numbers::{Arithmetic, Number, Relation};
use super::polynomials::Interpretation;
use super::template::Shape;
use crate::base::hash::HashMap;
use crate::check::termination::proof::{Order, Status};
use crate::term::open::{Fun, Term};

/// The formula is cubic in the arity.
const MAX_ARITY: usize = 24;
const MAX_MULTISET_ARITY: usize = 4;

/// Whether the argument filter may put an argument in the place of its term.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Filter {
    KeepsRoot,
    MayCollapse,
}

/// The unknowns of one function symbol.
struct Symbol {
    precedence: Number,
    /// `places[k][i]`: argument `i` is compared in place `k`. The places in use come first.
    places: Vec<Vec<Bit>>,
    is_kept: Vec<Bit>,
    is_used: Vec<Bit>,
    collapses_to: Vec<Bit>,
    is_multiset: Bit,
}

impl Symbol {
    fn new(sat: &mut Arithmetic, arity: usize, levels: usize, filter: Filter) -> Symbol {
        let precedence = sat.unknown(levels);
        let gates = &mut sat.gates;
        let places: Vec<Vec<_>> = (0..arity).map(|_| (0..arity).map(|_| gates.fresh()).collect()).collect();
        let columns: Vec<Vec<_>> = (0..arity).map(|i| places.iter().map(|row| row[i]).collect()).collect();
        let mut optional = |is_possible| if is_possible { gates.fresh() } else { gates.constant(false) };
        let collapses_to: Vec<_> = (0..arity).map(|_| optional(filter == Filter::MayCollapse)).collect();
        let is_multiset = optional((2..=MAX_MULTISET_ARITY).contains(&arity));
        let mut some_one = |bits: &Vec<Bit>| {
            gates.require_at_most_one(bits);
            gates.any(bits.iter().copied())
        };
        let is_used: Vec<_> = places.iter().map(&mut some_one).collect();
        let is_kept = columns.iter().map(&mut some_one).collect();
        let collapses = some_one(&collapses_to);
        for pair in is_used.windows(2) {
            gates.require(&[pair[0], !pair[1]]);
        }
        for &is_used in is_used.iter() {
            gates.require(&[!collapses, !is_used]);
        }
        Symbol { precedence, places, is_kept, is_used, collapses_to, is_multiset }
    }
}

pub(super) struct PathOrder {
    symbols: BTreeMap<Fun, Symbol>,
    weights: Option<Interpretation>,
    known: HashMap<(Term, Term), Decrease>,
}

impl PathOrder {
    pub fn new(sat: &mut Arithmetic, setting: &Setting<'_>, shape: Option<Shape>) -> Result<PathOrder, Failure> {
        let is_monotone = setting.template.is_monotone;
        let mut weights = shape.map(|shape| Interpretation::new(sat, setting, shape));
        let filter = if is_monotone || weights.is_some() { Filter::KeepsRoot } else { Filter::MayCollapse };
        let mut symbols = BTreeMap::new();
        for (&fun, &arity) in &setting.symbols {
            if arity > MAX_ARITY {
                return Err(Failure::Impossible);
            }
            let symbol = Symbol::new(sat, arity, setting.symbols.len(), filter);
            let general = Term::app(fun, (0..).map(Term::Var).take(arity));
            for (argument, &is_kept) in general.args().iter().zip(&symbol.is_kept) {
                sat.gates.require(&[is_kept, sat.gates.constant(!is_monotone)]);
                if let Some(weights) = &mut weights {
                    let is_simple = weights.compare(sat, &general, argument).weak;
                    sat.gates.require(&[!is_kept, is_simple]);
                }
            }
            symbols.insert(fun, symbol);
        }
        Ok(PathOrder { symbols, weights, known: HashMap::default() })
    }

    fn encode(&mut self, sat: &mut Arithmetic, s: &Term, t: &Term) -> Decrease {
        let from_arguments: Vec<_> = s.args().iter().map(|argument| self.compare(sat, argument, t)).collect();
        let to_arguments: Vec<_> = t.args().iter().map(|argument| self.compare(sat, s, argument)).collect();
        let crossed: Vec<Vec<_>> =
            s.args().iter().map(|a| t.args().iter().map(|b| self.compare(sat, a, b)).collect()).collect();
        let weight = self.weights.as_mut().map(|weights| weights.compare(sat, s, t));
        let [f, g] = [s, t].map(|term| term.root().map(|fun| &self.symbols[&fun]));

        let never = sat.gates.constant(false);
        let mut result = Decrease { weak: never, strict: never };
        // By the roots. A variable is at least a constant of the least precedence.
        match (f, g) {
            (Some(f), Some(g)) => {
                let by_roots = compare_roots(sat, f, g, &crossed);
                let each: Vec<_> =
                    g.is_kept.iter().zip(&to_arguments).map(|(&k, it)| sat.gates.or(!k, it.strict)).collect();
                let each = sat.gates.all(each);
                result = by_roots.map(|bit| sat.gates.and(bit, each));
            }
            (None, Some(g)) => {
                let is_least = !sat.is_positive(&g.precedence);
                result.weak = sat.gates.all(g.is_kept.iter().map(|&is_kept| !is_kept).chain([is_least]));
            }
            _ => {}
        }

        // By an argument of `s`.
        let gates = &mut sat.gates;
        for (&is_kept, below) in f.iter().flat_map(|f| &f.is_kept).zip(&from_arguments) {
            let is_subterm = gates.and(is_kept, below.weak);
            result = result.map(|bit| gates.or(bit, is_subterm));
        }

        // The weights go before all that.
        if let Some(weight) = weight {
            result = result.map(|bit| {
                let on_a_tie = gates.and(weight.weak, bit);
                gates.or(weight.strict, on_a_tie)
            });
        }

        // A symbol that collapses stands for one of its arguments.
        for (symbol, collapsed) in [(g, &to_arguments), (f, &from_arguments)] {
            for (&to_it, &then) in symbol.iter().flat_map(|symbol| &symbol.collapses_to).zip(collapsed) {
                result = Decrease::choose(gates, to_it, then, result);
            }
        }
        result
    }
}

impl Decrease {
    fn map(self, mut change: impl FnMut(Bit) -> Bit) -> Decrease {
        Decrease { weak: change(self.weak), strict: change(self.strict) }
    }

    fn choose(gates: &mut Gates, condition: Bit, then: Decrease, otherwise: Decrease) -> Decrease {
        let weak = gates.choose(condition, then.weak, otherwise.weak);
        Decrease { weak, strict: gates.choose(condition, then.strict, otherwise.strict) }
    }
}

/// By the precedence, and on a tie by the arguments.
fn compare_roots(sat: &mut Arithmetic, f: &Symbol, g: &Symbol, crossed: &[Vec<Decrease>]) -> Decrease {
    let [at_least, above] =
        [Relation::AtLeast, Relation::Above].map(|relation| sat.compare_bits(&f.precedence, &g.precedence, relation));
    let gates = &mut sat.gates;
    let mut arguments = lexicographic(gates, f, g, crossed);
    if ![f.is_multiset, g.is_multiset].contains(&gates.constant(false)) {
        let as_multisets = multiset(gates, f, g, crossed);
        arguments = Decrease::choose(gates, f.is_multiset, as_multisets, arguments);
    }
    let differ = gates.xor(f.is_multiset, g.is_multiset);
    arguments.map(|bit| {
        let on_a_tie = gates.all([at_least, !differ, bit]);
        gates.or(above, on_a_tie)
    })
}

/// Built from the last place backwards: a place decides, unless it ties and leaves that to the rest.
fn lexicographic(gates: &mut Gates, f: &Symbol, g: &Symbol, crossed: &[Vec<Decrease>]) -> Decrease {
    let never = gates.constant(false);
    let is_used = |symbol: &Symbol, place: usize| symbol.is_used.get(place).copied().unwrap_or(never);
    let common = f.places.len().min(g.places.len());
    let mut rest = Decrease { weak: !is_used(g, common), strict: is_used(f, common) };
    for place in (0..common).rev() {
        let mut weak = Vec::new();
        let mut strict = Vec::new();
        for (i, row) in crossed.iter().enumerate() {
            for (j, decrease) in row.iter().enumerate().filter(|&(j, _)| i == j || !std::ptr::eq(f, g)) {
                weak.push(gates.all([f.places[place][i], g.places[place][j], decrease.weak]));
                strict.push(gates.all([f.places[place][i], g.places[place][j], decrease.strict]));
            }
        }
        let weak = gates.any(weak);
        let strict = gates.any(strict);
        let later = rest.map(|bit| gates.and(weak, bit));
        let is_longer = gates.and(is_used(f, place), !is_used(g, place));
        rest.weak = gates.any([!is_used(g, place), strict, later.weak]);
        rest.strict = gates.any([is_longer, strict, later.strict]);
    }
    rest
}

/// Each kept argument on the right is covered by one on the left, which either is above all that it covers, or ties
/// with one only.
fn multiset(gates: &mut Gates, f: &Symbol, g: &Symbol, crossed: &[Vec<Decrease>]) -> Decrease {
    let mut covered: Vec<_> = g.is_kept.iter().map(|&is_kept| vec![!is_kept]).collect();
    let mut spare = Vec::new();
    for (row, &is_kept) in crossed.iter().zip(&f.is_kept) {
        let ties: Vec<_> = row.iter().map(|_| gates.fresh()).collect();
        gates.require_at_most_one(&ties);
        let is_spare = gates.all(ties.iter().map(|&tie| !tie).chain([is_kept]));
        for ((ways, decrease), tie) in covered.iter_mut().zip(row).zip(ties) {
            ways.extend([gates.all([is_kept, tie, decrease.weak]), gates.and(is_spare, decrease.strict)]);
        }
        spare.push(is_spare);
    }
    let covered: Vec<_> = covered.into_iter().map(|ways| gates.any(ways)).collect();
    let weak = gates.all(covered);
    let has_spare = gates.any(spare);
    Decrease { weak, strict: gates.and(weak, has_spare) }
}

impl Encoding for PathOrder {
    fn compare(&mut self, sat: &mut Arithmetic, left: &Term, right: &Term) -> Decrease {
        if left == right || sat.gates.is_abandoned() {
            return Decrease { weak: sat.gates.constant(true), strict: sat.gates.constant(false) };
        }
        let key = (left.clone(), right.clone());
        if let Some(&known) = self.known.get(&key) {
            return known;
        }
        sat.gates.tick();
        let decrease = self.encode(sat, left, right);
        self.known.insert(key, decrease);
        decrease
    }

    fn regards(&self, sat: &mut Arithmetic, fun: Fun, argument: usize) -> Bit {
        let symbol = &self.symbols[&fun];
        let weighs = self.weights.as_ref().map(|weights| weights.regards(sat, fun, argument));
        sat.gates.any([symbol.is_kept[argument], symbol.collapses_to[argument]].into_iter().chain(weighs))
    }

    fn decode(&self, sat: &Arithmetic) -> Order {
        let chosen = |bits: &Vec<Bit>| bits.iter().position(|&bit| sat.gates.value(bit));
        let status = |symbol: &Symbol| match chosen(&symbol.collapses_to) {
            Some(argument) => Status::Collapse(argument),
            None => Status::Compare {
                precedence: sat.value(&symbol.precedence),
                arguments: symbol.places.iter().filter_map(chosen).collect(),
                is_multiset: sat.gates.value(symbol.is_multiset),
            },
        };
        let statuses = self.symbols.iter().map(|(&fun, symbol)| (fun, status(symbol))).collect();
        Order::Path { weights: self.weights.as_ref().map(|weights| weights.polynomials(sat)), statuses }
    }
}
