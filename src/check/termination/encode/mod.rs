//! Finds an order by SAT. Whatever is found here is checked again by [`verify`](super::verify).
//!
//! The parameters of the order are unknowns. The formula says that no arrow grows and that some arrow shrinks. Of the
//! rules, only the usable ones must not grow, and which those are depends on the arguments that the order regards.

mod encoding;
mod gates;
mod matrices;
mod numbers;
mod paths;
mod polynomials;
mod subterm;
mod template;

use std::collections::BTreeMap;

use encoding::{Encoding, Setting};
pub(super) use gates::Failure;
pub(crate) use gates::{Bit, Gates};
use numbers::Arithmetic;
pub(super) use numbers::Digits;
pub(super) use subterm::project;
pub(super) use template::{Family, Shape, Template};

use super::estimate::Estimate;
use super::problem::{Arrow, Goal, Problem, Role, symbols};
use super::proof::Order;
use super::proof::Semiring;
use crate::base::budget::Budget;
use crate::base::hash::HashSet;
use crate::term::open::Term;

/// Conflicts for each try at making one more arrow decrease, once an order is found.
const GREEDY_CONFLICTS: u64 = 60;

/// An order, and the problem without what decreases strictly in it.
pub(super) fn find(problem: &Problem, template: Template, budget: &Budget<'_>) -> Result<(Order, Problem), Failure> {
    debug_assert!(template.is_monotone || problem.goal != Goal::Derivations);
    let mut estimate = Estimate::new(problem, budget);
    let rules = if template.is_monotone { (0..problem.rules.len()).collect() } else { estimate.usable(&problem.pairs) };
    let arrows: Vec<_> = problem.pairs.iter().chain(rules.iter().map(|&rule| &problem.rules[rule])).collect();
    let setting = Setting { template, symbols: symbols(arrows.iter().copied()), arrows, pairs: &problem.pairs };
    let sat = &mut Arithmetic { gates: Gates::new(budget), digits: template.digits };
    let mut encoding: Box<dyn Encoding> = match template.family {
        Family::Polynomials(shape) => Box::new(polynomials::Interpretation::new(sat, &setting, shape)),
        Family::Matrices(dimension) => {
            Box::new(matrices::Interpretation::new(sat, &setting, dimension, Semiring::Natural))
        }
        Family::Arctic(dimension) => {
            Box::new(matrices::Interpretation::new(sat, &setting, dimension, Semiring::Arctic))
        }
        Family::Path(weights) => Box::new(paths::PathOrder::new(sat, &setting, weights)?),
    };

    // A bit for each rule says that it is usable. Each pair, and each usable rule, must decrease weakly.
    let truth = sat.gates.constant(true);
    let usable: BTreeMap<_, _> =
        rules.iter().map(|&rule| (rule, if template.is_monotone { truth } else { sat.gates.fresh() })).collect();
    let needed = problem.pairs.iter().map(|_| truth).chain(rules.iter().map(|rule| usable[rule]));
    let mut removable = Vec::new();
    for (at, (&arrow, is_needed)) in setting.arrows.iter().zip(needed).enumerate() {
        if sat.gates.is_abandoned() || budget.is_spent() {
            let _ = budget.spend(sat.gates.work_done() as usize);
            return Err(Failure::Unfinished);
        }
        let decrease = encoding.compare(sat, &arrow.left, &arrow.right);
        sat.gates.require(&[!is_needed, decrease.weak]);
        if at < problem.pairs.len() || (template.is_monotone && arrow.role != Role::Law) {
            removable.push((arrow, decrease.strict));
        }
        if !template.is_monotone {
            require_usable(sat, &*encoding, &mut estimate, &usable, &arrow.right, is_needed);
        }
    }

    let found = remove_greedily(sat, &*encoding, &mut removable);
    let _ = budget.spend(sat.gates.work_done() as usize);
    let order = found?;

    let kept: HashSet<_> = removable.iter().map(|&(arrow, _)| arrow).collect();
    let mut rest = problem.with_pairs(problem.pairs.iter().filter(|pair| kept.contains(pair)).cloned());
    if template.is_monotone {
        rest.rules =
            problem.rules.iter().filter(|rule| rule.role == Role::Law || kept.contains(rule)).cloned().collect();
    }
    Ok((order, rest))
}

/// Where a right side is needed, so are the rules that may rewrite a part of it which the order regards.
fn require_usable(
    sat: &mut Arithmetic,
    encoding: &dyn Encoding,
    estimate: &mut Estimate<'_>,
    usable: &BTreeMap<usize, Bit>,
    right: &Term,
    is_needed: Bit,
) {
    let never = sat.gates.constant(false);
    let mut pending = vec![(right, is_needed)];
    while let Some((term, is_regarded)) = pending.pop() {
        let Term::App(fun, arguments) = term else { continue };
        for rule in estimate.applicable(term).iter() {
            sat.gates.require(&[!is_regarded, usable.get(rule).copied().unwrap_or(never)]);
        }
        for (at, argument) in arguments.iter().enumerate().filter(|(_, argument)| !argument.is_var()) {
            let regards = encoding.regards(sat, *fun, at);
            pending.push((argument, sat.gates.and(is_regarded, regards)));
        }
    }
}

/// Asks for one more strict arrow until that gets hard, which saves later formulas and shortens the proof. Leaves the
/// arrows that are not strict.
fn remove_greedily(
    sat: &mut Arithmetic,
    encoding: &dyn Encoding,
    removable: &mut Vec<(&Arrow, Bit)>,
) -> Result<Order, Failure> {
    let mut found = None;
    loop {
        sat.gates.require(&removable.iter().map(|&(_, strict)| strict).collect::<Vec<_>>());
        if let Err(failure) = sat.gates.solve(if found.is_some() { GREEDY_CONFLICTS } else { u64::MAX }) {
            return found.ok_or(failure);
        }
        found = Some(encoding.decode(sat));
        let strict: Vec<_> = removable.extract_if(.., |&mut (_, strict)| sat.gates.value(strict)).collect();
        for (_, bit) in strict {
            sat.gates.require(&[bit]);
        }
    }
}
