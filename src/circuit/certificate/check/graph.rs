//! What is asked of a certificate's graph once its steps hold. Each question is one pass from the leaves up.
//!
//! Here a Skolem node is the conjunction of its literals. Those are the only hidden literals of the graph.

use dashu_base::Gcd;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::set::Set;
use crate::base::hash::{HashMap, IndexSet};
use crate::base::limits::{Limits, Stop};
use crate::circuit::dag::{Dag, Gate, NodeId};
use crate::formula::Weights;
use crate::sat::{Clauses, Lit};

pub(in crate::circuit::certificate) const PRIME: u64 = (1 << 61) - 1;

/// The first product of which two arguments share a variable.
pub(super) fn first_not_decomposable(graph: &Dag, limits: &Limits) -> Result<Option<NodeId>, Stop> {
    // Variables are numbered as they come, so that those of one node lie in few words.
    let mut numbering = IndexSet::default();
    let mut first = None;
    graph.evaluate(limits, |node, below: &[Set]| {
        if let Gate::Literal(literal) = graph.gate(node) {
            return Set::of(numbering.insert_full(literal.variable()).0);
        }
        let arguments = || graph.children(node).iter().map(|&child| &below[child as usize]);
        let variables = Set::union(arguments());
        if graph.gate(node) == Gate::And && variables.len() != arguments().map(Set::len).sum::<usize>() {
            first.get_or_insert(node);
        }
        variables
    })?;
    Ok(first)
}

/// The position of the first clause that the root is not seen to entail. A literal entails the clauses that have it,
/// a product those of any argument, and a sum those of both.
pub(in crate::circuit::certificate) fn first_not_entailed(
    graph: &Dag,
    clauses: &Clauses,
    limits: &Limits,
) -> Result<Option<usize>, Stop> {
    let mut having: HashMap<Lit, Set> = HashMap::default();
    for (position, clause) in clauses.iter().enumerate() {
        for &literal in clause {
            having.entry(literal).or_default().push(position);
        }
    }
    let entailed = graph.evaluate(limits, |node, below: &[Set]| match (graph.gate(node), graph.children(node)) {
        (Gate::Literal(literal), _) => having.get(&literal).cloned().unwrap_or_default(),
        (Gate::And, arguments) => Set::union(arguments.iter().map(|&argument| &below[argument as usize])),
        (Gate::Or, &[first, second]) => below[first as usize].intersection(&below[second as usize]),
        (Gate::Or, _) => unreachable!("a sum has two arguments"),
    })?;
    Ok((0..clauses.len()).find(|&position| !entailed.contains(position)))
}

/// The value of a d-DNNF as a polynomial modulo [`PRIME`], with `1 - x` for the negation of `x`. A variable with no
/// coordinate is hidden, and both its literals are 1.
///
/// Two d-DNNFs have the same polynomial exactly if they are equivalent. If they are not, they agree at a random
/// point with a chance of at most the number of variables over the prime (Schwartz and Zippel).
pub(in crate::circuit::certificate) fn value_at(
    graph: &Dag,
    mut point: impl FnMut(usize) -> Option<u64>,
    limits: &Limits,
) -> Result<u64, Stop> {
    let times = |a: u64, b: u64| (u128::from(a) * u128::from(b) % u128::from(PRIME)) as u64;
    graph.evaluate(limits, |node, below: &[u64]| {
        let arguments = graph.children(node).iter().map(|&child| below[child as usize]);
        match graph.gate(node) {
            Gate::Literal(literal) => match point(literal.variable()) {
                Some(value) if literal.is_positive() => value,
                Some(value) => (1 + PRIME - value) % PRIME,
                None => 1,
            },
            Gate::And => arguments.fold(1, times),
            Gate::Or => arguments.fold(0, |sum, value| (sum + value) % PRIME),
        }
    })
}

/// The total weight of a node's models, over its own kept variables.
#[derive(Default)]
struct Models {
    variables: Set,
    weight: IBig,
}

/// The exact weight of the graph's models over the `kept_count` variables that are kept. A literal with no weight
/// has 1. Nothing is divided before the end, so weights may be negative, or add up to nothing.
pub(super) fn count(
    graph: &Dag,
    kept_count: usize,
    is_kept: impl Fn(usize) -> bool,
    weights: &Weights,
    limits: &Limits,
) -> Result<RBig, Stop> {
    // The weighted variables get the first numbers. The two weights of each are made whole by one factor.
    let mut numbering = IndexSet::default();
    let mut whole_weights: Vec<[IBig; 2]> = Vec::new();
    let mut denominator = UBig::ONE;
    for (&variable, both @ [yes, no]) in weights.iter().filter(|&(&variable, _)| is_kept(variable)) {
        let factor = yes.denominator() / yes.denominator().gcd(no.denominator()) * no.denominator();
        numbering.insert(variable);
        whole_weights.push(both.each_ref().map(|weight| weight.numerator() * (&factor / weight.denominator())));
        denominator *= factor;
    }
    let weighted = Set::union((0..whole_weights.len()).map(Set::of).collect::<Vec<_>>().iter());

    // The same models over `count` variables, among which are those of `more`. Each new one takes both values.
    let extend = |models: &Models, more: &Set, count: usize| {
        let new_weighted = more.intersection(&weighted).without(&models.variables);
        let factor: IBig = new_weighted.members().map(|number| whole_weights[number].iter().sum::<IBig>()).product();
        (&models.weight * factor) << (count - models.variables.len() - new_weighted.len())
    };
    let root = graph.evaluate(limits, |node, below: &[Models]| {
        let arguments = || graph.children(node).iter().map(|&child| &below[child as usize]);
        let mut variables = Set::union(arguments().map(|argument| &argument.variables));
        let weight = match graph.gate(node) {
            Gate::Literal(literal) if is_kept(literal.variable()) => {
                let (number, _) = numbering.insert_full(literal.variable());
                variables = Set::of(number);
                whole_weights.get(number).map_or(IBig::ONE, |both| both[usize::from(!literal.is_positive())].clone())
            }
            Gate::Literal(_) => IBig::ONE,
            Gate::And => arguments().map(|argument| &argument.weight).product(),
            Gate::Or => arguments().map(|argument| extend(argument, &variables, variables.len())).sum(),
        };
        Models { variables, weight }
    })?;
    Ok(RBig::from_parts(extend(&root, &weighted, kept_count), denominator))
}
