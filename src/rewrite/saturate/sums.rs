//! Keeping associative nodes flat while their arguments are rewritten.
//!
//! Where an argument of such a node has been rewritten to a term with the same symbol, the flat node is added. Other
//! such members of its class are left alone: that would read rules backwards, often without end.

use egg::Id;

use super::graph::{Classes, Graph};
use crate::base::hash::{HashMap, HashSet, IndexSet};
use crate::base::limits::{Limits, Stop};
use crate::term::{Store, Symbol, TermId};

/// A result with an associative symbol on top.
#[derive(Clone)]
pub(super) struct Sum {
    pub(super) term: TermId,
    /// The classes of its arguments.
    pub(super) members: Classes,
}

/// By class and symbol.
pub(super) type Sums = HashMap<(Id, Symbol), Vec<Sum>>;

/// Those of the results that are to be spliced into other sums.
pub(super) fn spliceable(
    results: &IndexSet<TermId>,
    graph: &mut Graph,
    store: &Store,
    limits: &Limits,
) -> Result<Sums, Stop> {
    let mut sums = Sums::default();
    for &term in results {
        let mut class_of = |term| graph.add(store, term, limits).map(|id| graph.egg.find(id));
        let class = class_of(term)?;
        let members = store.arguments(term).iter().copied().map(class_of).collect::<Result<Classes, _>>()?;
        sums.entry((class, store.symbol(term))).or_default().push(Sum { term, members });
    }
    without_cycles(&sums, limits)
}

/// Leaves out the sums that hold their own class, however indirectly. `x = x + 0` would add a zero in each round.
fn without_cycles(sums: &Sums, limits: &Limits) -> Result<Sums, Stop> {
    let mut acyclic = Sums::default();
    for (&(class, symbol), sum) in sums.iter().flat_map(|(key, all)| all.iter().map(move |sum| (key, sum))) {
        limits.check()?;
        let mut pending = sum.members.to_vec();
        let mut seen = HashSet::default();
        while let Some(member) = pending.pop() {
            if seen.insert(member) {
                pending.extend(sums.get(&(member, symbol)).into_iter().flatten().flat_map(|inner| &inner.members));
            }
        }
        if !seen.contains(&class) {
            acyclic.entry((class, symbol)).or_default().push(sum.clone());
        }
    }
    Ok(acyclic)
}
