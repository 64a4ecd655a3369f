//! Knuth-Bendix completion, modulo the laws of the signature (Peterson and Stickel, 1981).
//!
//! The smallest equation is brought to normal form and turned into a rule. When none is left, the smallest rule that
//! has not had its turn adds its critical pairs as equations. It ends when all have had theirs.
//!
//! Each equation in play follows from the given ones. Nothing else about the result is taken on trust: whoever uses it
//! proves it confluent and terminating, and joins the given equations with it.

mod order;
mod write;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub(crate) use order::Order;
pub(crate) use write::rule_file;

use super::trs::{Rewriter, Rule, Strategy, System, peaks_between};
use crate::base::budget::{Budget, Exhausted};
use crate::term::open::Term;

const MAX_RULES: usize = 200;
/// An equation of this size is a sign that the run diverges.
const MAX_EQUATION_SIZE: usize = 600;
/// Equations are ordered by their size first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Equation {
    size: usize,
    left: Term,
    right: Term,
}

struct Completion<'a> {
    order: &'a Order,
    budget: &'a Budget<'a>,
    done: System,
    pending: BinaryHeap<Reverse<Equation>>,
    /// The equations that the order cannot turn. They get another try after each new rule.
    unoriented: Vec<Reverse<Equation>>,
    /// How many rules at the front have had their overlaps with each other looked at.
    overlapped: usize,
}

/// The rules of the result have no names.
pub(crate) fn complete(system: &System, order: &Order, budget: &Budget<'_>) -> Option<System> {
    let pending = system.rules.iter().map(|rule| equation(system, &rule.left, &rule.right)).collect();
    let mut completion =
        Completion { order, budget, done: system.with_rules([]), pending, unoriented: Vec::new(), overlapped: 0 };
    loop {
        if let Some(rule) = completion.next_rule().ok()? {
            completion.add(rule)?;
        } else if completion.overlapped < completion.done.rules.len() {
            completion.overlap_next().ok()?;
        } else {
            return completion.unoriented.is_empty().then_some(completion.done);
        }
    }
}

fn equation(system: &System, left: &Term, right: &Term) -> Reverse<Equation> {
    let signature = &system.signature;
    Reverse(Equation {
        size: left.size() + right.size(),
        left: signature.canonical(left),
        right: signature.canonical(right),
    })
}

impl Completion<'_> {
    /// The smallest pending equation that does not hold yet, and that the order can turn into a rule.
    fn next_rule(&mut self) -> Result<Option<Rule>, Exhausted> {
        let signature = &self.done.signature;
        let rewriter = Rewriter::new(&self.done);
        while let Some(Reverse(Equation { left, right, .. })) = self.pending.pop() {
            let left = rewriter.normalise(&left, self.budget)?.end().clone();
            let right = rewriter.normalise(&right, self.budget)?.end().clone();
            if left == right {
                continue;
            }
            self.budget.spend(4 * left.size() * right.size())?;
            if left.size() + right.size() > MAX_EQUATION_SIZE {
                return Err(Exhausted);
            }
            for (greater, less) in [(&left, &right), (&right, &left)] {
                if self.order.is_greater(signature, greater, less) {
                    return Ok(Some(Rule::new("", &signature.binary(greater), &signature.binary(less))));
                }
            }
            self.unoriented.push(equation(&self.done, &left, &right));
        }
        Ok(None)
    }

    /// Each rule whose left side the new one rewrites becomes an equation again.
    fn add(&mut self, rule: Rule) -> Option<()> {
        let new = self.done.with_rules([rule]);
        let reducer = Rewriter::new(&new);
        for at in (0..self.done.rules.len()).rev() {
            let left = new.signature.canonical(&self.done.rules[at].left);
            if reducer.first_step(&left, Strategy::Outermost, self.budget).ok()?.is_some() {
                let old = self.done.rules.remove(at);
                self.pending.push(equation(&new, &old.left, &old.right));
                if at < self.overlapped {
                    self.overlapped -= 1;
                }
            }
        }
        self.done.rules.extend_from_slice(&new.rules);
        self.done = with_normal_right_sides(&self.done, self.budget).filter(|done| done.rules.len() <= MAX_RULES)?;
        self.pending.extend(self.unoriented.drain(..));
        Some(())
    }

    /// Gives the smallest rule that is still waiting its turn.
    fn overlap_next(&mut self) -> Result<(), Exhausted> {
        let turn = self.overlapped;
        let waiting = &mut self.done.rules[turn..];
        let smallest = (0..waiting.len()).min_by_key(|&at| waiting[at].left.size() + waiting[at].right.size());
        waiting[..=smallest.expect("some rule is waiting")].rotate_right(1);

        for peak in peaks_between(&self.done, |outer, inner| outer.max(inner) == turn, self.budget)? {
            self.pending.push(equation(&self.done, &peak.left, &peak.right));
        }
        self.overlapped += 1;
        Ok(())
    }
}

fn with_normal_right_sides(system: &System, budget: &Budget<'_>) -> Option<System> {
    let signature = &system.signature;
    let rewriter = Rewriter::new(system);
    let normalise = |rule: &Rule| {
        budget.spend(10 * (rule.left.size() + rule.right.size())).ok()?;
        let right = signature.binary(rewriter.normalise(&signature.canonical(&rule.right), budget).ok()?.end());
        Some(Rule { right, ..rule.clone() })
    };
    Some(system.with_rules(system.rules.iter().map(normalise).collect::<Option<Vec<_>>>()?))
}
