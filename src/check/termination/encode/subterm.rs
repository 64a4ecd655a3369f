//! The subterm criterion (Hirokawa and Middeldorp, 2007), with an unknown argument for each marked symbol.

use std::collections::BTreeMap;

use super::gates::{Bit, Gates};
use crate::base::budget::Budget;
use crate::check::termination::problem::{Arrow, Problem};
use crate::term::open::{Fun, Term};

/// The argument chosen for each marked symbol, and the problem without the pairs that it makes shrink.
pub(in crate::check::termination) fn project(
    problem: &Problem,
    budget: &Budget<'_>,
) -> Option<(BTreeMap<Fun, usize>, Problem)> {
    let mut gates = Gates::new(budget);
    let mut choices = BTreeMap::<Fun, Vec<Bit>>::new();
    for side in problem.pairs.iter().flat_map(|pair| [&pair.left, &pair.right]) {
        choices.entry(side.root()?).or_insert_with(|| {
            let bits: Vec<_> = side.args().iter().map(|_| gates.fresh()).collect();
            gates.require(&bits);
            gates.require_at_most_one(&bits);
            bits
        });
    }

    // No two chosen arguments may fail to be subterms, and some two must be proper ones.
    let mut shrinks = Vec::new();
    for Arrow { left, right, .. } in &problem.pairs {
        for (above, &first) in left.args().iter().zip(&choices[&left.root()?]) {
            for (below, &second) in right.args().iter().zip(&choices[&right.root()?]) {
                budget.spend(above.size()).ok()?;
                if !above.subterms().any(|it| it == below) {
                    gates.require(&[!first, !second]);
                } else if above != below {
                    shrinks.push(gates.and(first, second));
                }
            }
        }
    }
    gates.require(&shrinks);
    gates.solve(u64::MAX).ok()?;

    let chosen = |(&fun, bits): (&Fun, &Vec<Bit>)| Some((fun, bits.iter().position(|&bit| gates.value(bit))?));
    let projection: BTreeMap<_, _> = choices.iter().map(chosen).collect::<Option<_>>()?;
    let argument = |side: &Term| side.root().map(|root| side.args()[projection[&root]].clone());
    let rest = problem.with_pairs(problem.pairs.iter().filter(|it| argument(&it.left) == argument(&it.right)).cloned());
    Some((projection, rest))
}
