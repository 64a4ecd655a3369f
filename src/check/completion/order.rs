//! Orders that suggest which way to turn an equation.
//!
//! They are only advice: under laws they need not even be well founded. Termination of the result is proved afresh.

use std::cmp::Ordering;

use crate::check::trs::System;
use crate::term::open::{Fun, Laws, Signature, Term};

/// The path order alone, or with weights, the order of Knuth and Bendix.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Order {
    ranks: Vec<usize>,
    weights: Option<Vec<usize>>,
    /// Arguments are compared from the right, and strings from their end.
    is_mirrored: bool,
}

impl Order {
    /// Up to `count` different orders. Those that turn the fewest rules round come first.
    pub(crate) fn portfolio(system: &System, count: usize) -> Vec<Order> {
        let signature = &system.signature;
        let mut random = fastrand::Rng::with_seed(0);
        let mut orders: Vec<Order> = Vec::new();
        for number in 0..4 * count {
            let mut ranks: Vec<_> = (0..signature.len()).collect();
            random.shuffle(&mut ranks);
            if number < 4 {
                // What suits algebra: inverses above products above constants.
                let tier = |fun| [0, 2].get(signature.arity(fun)).unwrap_or(&1) * signature.len();
                for fun in signature.funs() {
                    ranks[fun.index()] += tier(fun);
                }
            }
            let weights = match number % 3 {
                0 => None,
                kind => Some(signature.funs().map(|_| if kind == 1 { 1 } else { random.usize(1..4) }).collect()),
            };
            let is_mirrored = number % 4 == 3;
            let order = Order { ranks, weights, is_mirrored };
            if !orders.contains(&order) {
                orders.push(order);
            }
        }
        let sides: Vec<_> =
            system.rules.iter().map(|it| [&it.left, &it.right].map(|it| signature.canonical(it))).collect();
        let turned =
            |order: &Order| sides.iter().filter(|[left, right]| !order.is_greater(signature, left, right)).count();
        orders.sort_by_cached_key(turned);
        // Half are the best fits, and half are spread over the rest.
        let rest = orders.split_off(orders.len().min(count / 2));
        let stride = rest.len().div_ceil(count / 2).max(1);
        orders.extend(rest.into_iter().step_by(stride));
        orders
    }

    pub(super) fn is_greater(&self, signature: &Signature, a: &Term, b: &Term) -> bool {
        let is_string = |term: &Term| term.subterms().all(|part| part.is_var() || part.args().len() == 1);
        let is_reversed = self.is_mirrored && is_string(a) && is_string(b) && a.variables().eq(b.variables());
        let reverse = |string: &Term| string.funs().fold(Term::Var(0), |rest, fun| Term::app(fun, [rest]));
        let [a, b] = [a, b].map(|term| if is_reversed { reverse(term) } else { term.clone() });
        Comparison { order: self, signature, known: Default::default() }.is_greater(&a, &b)
    }
}

struct Comparison<'a> {
    order: &'a Order,
    signature: &'a Signature,
    /// Keeps the path order from taking exponential time.
    known: crate::base::hash::HashMap<(&'a Term, &'a Term), bool>,
}

impl<'a> Comparison<'a> {
    fn is_greater(&mut self, a: &'a Term, b: &'a Term) -> bool {
        let (Some(f), Some(g)) = (a.root(), b.root()) else { return a != b && a.subterms().any(|part| part == b) };
        if let Some(&known) = self.known.get(&(a, b)) {
            return known;
        }
        let is_greater = match &self.order.weights {
            None => {
                a.args().iter().any(|part| part == b || self.is_greater(part, b))
                    || (self.by_root(f, g, a, b) && b.args().iter().all(|part| self.is_greater(a, part)))
            }
            Some(weights) => {
                let count = |term: &Term, variable| term.variables().filter(|&it| it == variable).count();
                let own = |term: &Term| term.root().map_or(1, |fun| weights[fun.index()] * self.copies(fun, term));
                let [these, those] = [a, b].map(|term| term.subterms().map(own).sum::<usize>());
                (0..b.variable_bound()).all(|variable| count(a, variable) >= count(b, variable))
                    && (these > those || (these == those && self.by_root(f, g, a, b)))
            }
        };
        self.known.insert((a, b), is_greater);
        is_greater
    }

    /// How many binary symbols a flat one stands for.
    fn copies(&self, fun: Fun, term: &Term) -> usize {
        if self.signature.laws(fun) == Laws::AC { term.args().len() - 1 } else { 1 }
    }

    fn by_root(&mut self, f: Fun, g: Fun, a: &'a Term, b: &'a Term) -> bool {
        let ranks = &self.order.ranks;
        match (ranks[f.index()], f).cmp(&(ranks[g.index()], g)) {
            Ordering::Equal if self.signature.laws(f) == Laws::Free => {
                let mut different = a.args().iter().zip(b.args()).filter(|(a, b)| a != b);
                let first = if self.order.is_mirrored { different.next_back() } else { different.next() };
                first.is_some_and(|(a, b)| self.is_greater(a, b))
            }
            Ordering::Equal => {
                let (mut these, mut those): (Vec<_>, Vec<_>) = (a.args().iter().collect(), b.args().iter().collect());
                those.retain(|part| these.iter().position(|it| it == part).map(|at| these.swap_remove(at)).is_none());
                !these.is_empty() && those.iter().all(|part| these.iter().any(|it| self.is_greater(it, part)))
            }
            other => other == Ordering::Greater,
        }
    }
}
