//! Classes of rules that may repeat variables on the left, and are confluent if they cannot overlap at all.

use super::plain::fit;
use crate::check::confluence::proof::Shape;
use crate::check::trs::{Rule, System};
use crate::term::open::{Term, Var};

/// The theorems ask that no overlap comes about by steps below the root. That holds if there is none even when each
/// occurrence of a variable is taken as its own.
pub(in crate::check::confluence) fn has_shape(system: &System, shape: Shape) -> bool {
    let rules = &system.rules;
    let is_alone = |(outer, rule): (usize, &Rule)| {
        let mut parts = rule.left.subterms().enumerate().filter(|(_, part)| !part.is_var());
        parts
            .all(|(at, part)| (0..rules.len()).all(|inner| (at, inner) == (0, outer) || !fit(part, &rules[inner].left)))
    };
    let is_defined = |term: &Term| rules.iter().any(|rule| rule.left.root() == term.root());
    let is_weakly_shallow = |side: &Term| side.subterms().skip(1).all(|part| part.is_ground() || !is_defined(part));
    let is_shaped = |rule: &Rule| match shape {
        Shape::SimplyRightLinear => {
            rule.right.is_linear() && rule.right.variables().all(|it| depths(&rule.left, it).len() == 1)
        }
        Shape::DepthPreserving => rule.left.variables().all(|variable| {
            let [left, right] = [&rule.left, &rule.right].map(|side| depths(side, variable));
            left.iter().all(|&depth| depth == left[0]) && right.iter().all(|&depth| depth <= left[0])
        }),
        Shape::WeaklyShallow => !rule.right.is_var() && is_weakly_shallow(&rule.left) && is_weakly_shallow(&rule.right),
    };
    !system.signature.has_laws() && rules.iter().all(is_shaped) && rules.iter().enumerate().all(is_alone)
}

/// One for each occurrence of the variable.
fn depths(term: &Term, variable: Var) -> Vec<usize> {
    let below = term.args().iter().flat_map(|argument| depths(argument, variable)).map(|depth| depth + 1);
    below.chain((*term == Term::Var(variable)).then_some(0)).collect()
}
