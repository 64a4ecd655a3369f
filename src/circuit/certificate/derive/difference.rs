//! An assignment that shows a circuit to be wrong.

use crate::base::limits::{Limits, Stop};
use crate::circuit::certificate::check::{PRIME, value_at};
use crate::circuit::dag::{Dag, Gate};
use crate::sat::Lit;

/// Each has a value for all variables.
pub(super) enum Difference {
    /// A model of the circuit, which the formula does not have.
    Extra(Vec<bool>),
    /// A model of the formula, which the circuit does not have.
    Missing(Vec<bool>),
}

/// A model of the decomposable graph in which the clause is false. The graph does not entail the clause.
pub(super) fn model_against(graph: &Dag, clause: &[Lit], variables: usize) -> Vec<bool> {
    let mut is_possible: Vec<bool> = Vec::new();
    for (_, gate, children) in graph.iter() {
        let mut parts = children.iter().map(|&child| is_possible[child as usize]);
        is_possible.push(match gate {
            Gate::Literal(literal) => !clause.contains(&literal),
            Gate::And => parts.all(|part| part),
            Gate::Or => parts.any(|part| part),
        });
    }

    let mut model = vec![false; variables];
    for literal in clause {
        model[literal.variable()] = !literal.is_positive();
    }
    let mut pending = vec![graph.root()];
    while let Some(node) = pending.pop() {
        let children = graph.children(node);
        match graph.gate(node) {
            Gate::Literal(literal) => model[literal.variable()] = literal.is_positive(),
            Gate::And => pending.extend(children),
            Gate::Or => pending.extend(children.iter().find(|&&child| is_possible[child as usize])),
        }
    }
    model
}

/// Where the circuit differs from the graph of the projection, if it does.
///
/// Their polynomials are compared at a random point. The difference is linear in each variable, so if it is not zero,
/// it stays so for one of the values 0 and 1. That moves the point to an assignment, a variable at a time.
pub(super) fn between(
    circuit: &Dag,
    graph: &Dag,
    is_kept: &[bool],
    limits: &Limits,
) -> Result<Option<Difference>, Stop> {
    let mut random = fastrand::Rng::with_seed(0);
    let mut point: Vec<_> = is_kept.iter().map(|&is_kept| is_kept.then(|| random.u64(..PRIME))).collect();
    let value = |dag, point: &[Option<u64>]| value_at(dag, |variable| point[variable], limits);
    if value(circuit, &point)? == value(graph, &point)? {
        return Ok(None);
    }

    for variable in (0..is_kept.len()).filter(|&variable| is_kept[variable]) {
        point[variable] = Some(0);
        if value(circuit, &point)? == value(graph, &point)? {
            point[variable] = Some(1);
        }
    }
    let assignment = point.iter().map(|&coordinate| coordinate == Some(1)).collect();
    Ok(Some(if value(circuit, &point)? == 1 { Difference::Extra(assignment) } else { Difference::Missing(assignment) }))
}
