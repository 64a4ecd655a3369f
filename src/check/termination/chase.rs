//! Follows one term in search of a loop, however far away that is.
//!
//! From a term it goes to each reduct and to each argument, depth first. A way back to a term that is still on the path is
//! a loop. The term that it looks at stays small, though the whole may grow with each call.

use crate::base::budget::Exhausted;
use crate::base::hash::{HashSet, IndexMap};
use crate::check::bounded::ground::{Derivation, Ground, Group};
use crate::term::TermId;

/// No longer loop is worth printing.
const LONGEST_PATH: usize = 3_000;

/// A term with one argument left out.
struct Frame {
    parent: TermId,
    at: usize,
}

/// Where to go next: to an argument, by its position, or to a reduct.
type Way = (Option<usize>, TermId);

/// A derivation whose end contains its start.
pub(super) fn chase(ground: &mut Ground<'_>, start: TermId) -> Result<Option<Derivation>, Exhausted> {
    // Each term with the way to it, and the ways on from it that are still to be tried.
    let mut path: IndexMap<TermId, (Option<usize>, Vec<Way>)> = IndexMap::default();
    let mut done = HashSet::default();
    path.insert(start, (None, ways_from(ground, start)?));
    while let Some((&term, (_, ways))) = path.last_mut() {
        ground.spend(2)?;
        let Some((argument, next)) = ways.pop() else {
            done.insert(term);
            path.pop();
            continue;
        };
        if let Some(first) = path.get_index_of(&next) {
            let cycle =
                path[first + 1..].iter().map(|(&term, &(argument, _))| (argument, term)).chain([(argument, next)]);
            return in_context(ground, next, cycle.collect()).map(Some);
        }
        if !done.contains(&next) && path.len() < LONGEST_PATH {
            path.insert(next, (argument, ways_from(ground, next)?));
        }
    }
    Ok(None)
}

/// The last is tried first: the arguments from the left, and then the reducts.
fn ways_from(ground: &mut Ground<'_>, term: TermId) -> Result<Vec<Way>, Exhausted> {
    let reducts = if ground.size(term).is_ok() { ground.reducts(Group::Main, term)? } else { Vec::new() };
    let arguments = ground.store.arguments(term).into_owned().into_iter().enumerate().rev();
    Ok(reducts.into_iter().map(|reduct| (None, reduct)).chain(arguments.map(|(at, it)| (Some(at), it))).collect())
}

/// The steps of the cycle, as steps of the whole term.
fn in_context(ground: &mut Ground<'_>, start: TermId, cycle: Vec<Way>) -> Result<Derivation, Exhausted> {
    let mut frames: Vec<Frame> = Vec::new();
    let mut part = start;
    let mut wholes = vec![start];
    for (argument, next) in cycle {
        if let Some(at) = argument {
            frames.push(Frame { parent: part, at });
        } else {
            ground.spend(frames.len())?;
            wholes.push(frames.iter().rfold(next, |inner, &Frame { parent, at }| {
                let mut arguments = ground.store.arguments(parent).into_owned();
                arguments[at] = inner;
                ground.store.make(ground.store.symbol(parent), &arguments)
            }));
        }
        part = next;
    }
    ground.derive(Group::Main, &wholes)
}
