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
    /// It holds its own class. Spliced without a bound, `x = x + 0` would add a zero in each round.
    pub(super) is_cyclic: bool,
}

/// By class and symbol.
pub(super) type Sums = HashMap<(Id, Symbol), Vec<Sum>>;

/// The results, as they are to be spliced into other sums.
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
        sums.entry((class, store.symbol(term))).or_default().push(Sum { term, members, is_cyclic: false });
    }
    let mut marked = sums.clone();
    for (&(class, symbol), all) in &mut marked {
        for sum in all {
            limits.check()?;
            sum.is_cyclic = holds(&sums, symbol, sum, class);
        }
    }
    Ok(marked)
}

/// Whether the class is among the arguments of the sum, however indirectly.
fn holds(sums: &Sums, symbol: Symbol, sum: &Sum, class: Id) -> bool {
    let mut pending = sum.members.to_vec();
    let mut seen = HashSet::default();
    while let Some(member) = pending.pop() {
        if seen.insert(member) {
            pending.extend(sums.get(&(member, symbol)).into_iter().flatten().flat_map(|inner| &inner.members));
        }
    }
    seen.contains(&class)
}
