//! Knuth-Bendix completion, modulo the laws of the signature (Peterson and Stickel, 1981).
//!
//! Each equation in play follows from the given ones. Nothing else about the result is taken on trust: whoever uses it
//! proves it confluent and terminating, and joins the given equations with it.

mod order;
mod write;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub(crate) use order::Order;
pub(crate) use write::rule_file;

use super::trs::{Rewriter, Rule, System, peaks_between};
use crate::base::budget::Budget;
use crate::term::open::Term;

const MAX_RULES: usize = 200;
/// An equation of this size is a sign that the run diverges.
const MAX_EQUATION_SIZE: usize = 600;
/// The rules of the result have no names.
pub(crate) fn complete(system: &System, order: &Order, budget: &Budget<'_>) -> Option<System> {
    let signature = &system.signature;
    let equation = |a: &Term, b: &Term| Reverse((a.size() + b.size(), signature.canonical(a), signature.canonical(b)));
    let mut pending: BinaryHeap<_> = system.rules.iter().map(|rule| equation(&rule.left, &rule.right)).collect();
    let (mut done, mut unoriented) = (system.with_rules([]), Vec::new());
    // How many rules at the front have had their overlaps with each other looked at.
    let mut overlapped = 0;
    loop {
        let rewriter = Rewriter::new(&done);
        let mut oriented = None;
        while let Some(Reverse((_, a, b))) = oriented.is_none().then(|| pending.pop()).flatten() {
            let [a, b] =
                [rewriter.normalise(&a, budget).ok()?, rewriter.normalise(&b, budget).ok()?].map(|it| it.end().clone());
            if a != b {
                budget.spend(4 * a.size() * b.size()).ok().filter(|()| a.size() + b.size() <= MAX_EQUATION_SIZE)?;
                oriented = [(&a, &b), (&b, &a)]
                    .into_iter()
                    .find(|(a, b)| order.is_greater(signature, a, b))
                    .map(|(a, b)| Rule::new("", &signature.binary(a), &signature.binary(b)));
                unoriented.extend(oriented.is_none().then(|| equation(&a, &b)));
            }
        }
        if let Some(rule) = oriented {
            let new = system.with_rules([rule]);
            let (reducer, mut kept) = (Rewriter::new(&new), Vec::new());
            for (at, old) in done.rules.drain(..).enumerate().collect::<Vec<_>>().into_iter().rev() {
                if reducer.first_step(&signature.canonical(&old.left), true, budget).ok()?.is_none() {
                    kept.push(old);
                } else {
                    pending.push(equation(&old.left, &old.right));
                    overlapped -= usize::from(at < overlapped);
                }
            }
            done.rules = kept.into_iter().rev().chain(new.rules.iter().cloned()).collect();
            done = with_normal_right_sides(&done, budget).filter(|done| done.rules.len() <= MAX_RULES)?;
            pending.extend(unoriented.drain(..));
        } else if let Some(next) =
            (overlapped..done.rules.len()).min_by_key(|&at| done.rules[at].left.size() + done.rules[at].right.size())
        {
            done.rules[overlapped..=next].rotate_right(1);
            let peaks = peaks_between(&done, |outer, inner| outer.max(inner) == overlapped, budget).ok()?;
            pending.extend(peaks.iter().map(|peak| equation(&peak.left, &peak.right)));
            overlapped += 1;
        } else {
            return unoriented.is_empty().then_some(done);
        }
    }
}

fn with_normal_right_sides(system: &System, budget: &Budget<'_>) -> Option<System> {
    let (signature, rewriter) = (&system.signature, Rewriter::new(system));
    let normalise = |rule: &Rule| {
        budget.spend(10 * (rule.left.size() + rule.right.size())).ok()?;
        let right = signature.binary(rewriter.normalise(&signature.canonical(&rule.right), budget).ok()?.end());
        Some(Rule { right, ..rule.clone() })
    };
    Some(system.with_rules(system.rules.iter().map(normalise).collect::<Option<Vec<_>>>()?))
}
