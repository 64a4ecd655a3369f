//! Whether one term has two normal forms.

use super::ground::{Derivation, Ground, Group};
use crate::base::budget::Exhausted;
use crate::base::hash::{HashMap, IndexMap};
use crate::term::TermId;

/// For one normal form under `innermost`, which may not exist.
const WORK_PER_NORMAL_FORM: u64 = 5_000;
/// For each reduct that may be opened.
const WORK_PER_REDUCT: u64 = 2_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    Fork([TermId; 2]),
    /// All its reducts were seen, and at most one is normal.
    Unique,
    /// There are more reducts, or larger ones, than were looked at.
    Open,
}

/// Each term with the position of the one that it was reached from.
type Reached = IndexMap<TermId, usize>;

#[derive(Default)]
pub(super) struct Explorer {
    /// Terms that are known to have one normal form at most, with that or `NONE`.
    unique: HashMap<TermId, TermId>,
}

impl Explorer {
    /// Opens so many terms breadth first, and takes those beyond them to their normal forms under `innermost`. With
    /// one, this is the test of local confluence.
    pub(super) fn examine(&mut self, ground: &mut Ground<'_>, term: TermId, most: usize) -> Outcome {
        let work = most as u64 * WORK_PER_REDUCT + 10 * WORK_PER_NORMAL_FORM;
        ground.within(work, |ground| self.explore(ground, term, most)).unwrap_or(Outcome::Open)
    }

    fn explore(&mut self, ground: &mut Ground<'_>, term: TermId, most: usize) -> Result<Outcome, Exhausted> {
        let (mut reached, mut first, mut is_whole) = (Reached::from_iter([(term, 0)]), TermId::NONE, true);
        // By position: whether a term is known to have a normal form, and the steps between terms.
        let (mut ends, mut steps, mut opened) = (Vec::new(), Vec::new(), 0);
        while let Some((&next, _)) = reached.get_index(ends.len()) {
            ground.spend(2)?;
            let normal = if let Some(&known) = self.unique.get(&next) {
                known
            } else if opened < most && ground.size(next).is_ok() {
                opened += 1;
                let reducts = open(ground, &mut reached, ends.len())?;
                steps.extend(reducts.iter().map(|&reduct| (ends.len(), reduct)));
                if reducts.is_empty() { next } else { TermId::NONE }
            } else {
                is_whole = false;
                innermost(ground, next).unwrap_or(TermId::NONE)
            };
            if first == TermId::NONE {
                first = normal;
            } else if normal != first && normal != TermId::NONE {
                return Ok(Outcome::Fork([first, normal]));
            }
            ends.push(normal != TermId::NONE);
        }
        if !is_whole {
            return Ok(Outcome::Open);
        }
        // A reduct may have no normal form though the term has one.
        let mut has_spread = true;
        while std::mem::take(&mut has_spread) {
            for &(from, to) in steps.iter().rev() {
                has_spread |= ends[to] && !std::mem::replace(&mut ends[from], true);
            }
        }
        let normal_forms = ends.into_iter().map(|ends| if ends { first } else { TermId::NONE });
        self.unique.extend(reached.into_keys().zip(normal_forms));
        Ok(Outcome::Unique)
    }
}

/// Adds the reducts of the term at that position, and gives theirs.
fn open(ground: &mut Ground<'_>, reached: &mut Reached, at: usize) -> Result<Vec<usize>, Exhausted> {
    let reducts = ground.reducts(Group::Main, *reached.get_index(at).expect("it was reached").0)?;
    Ok(reducts
        .into_iter()
        .map(|reduct| {
            let entry = reached.entry(reduct);
            let position = entry.index();
            entry.or_insert(at);
            position
        })
        .collect())
}

fn innermost(ground: &mut Ground<'_>, term: TermId) -> Option<TermId> {
    let normal = ground.within(WORK_PER_NORMAL_FORM, |ground| ground.normalise(Group::Main, term));
    normal.ok().filter(|&normal| ground.size(normal).is_ok())
}

/// A shortest derivation to a normal form, or else one that ends under `innermost`, if there are too many to try.
pub(super) fn derivation(ground: &mut Ground<'_>, term: TermId, normal: TermId) -> Result<Derivation, Exhausted> {
    const MOST_OPENED: usize = 5_000;
    let mut reached = Reached::from_iter([(term, 0)]);
    for at in 0..MOST_OPENED {
        let Some((&next, _)) = reached.get_index(at).filter(|_| !reached.contains_key(&normal)) else { break };
        if ground.size(next).is_ok() {
            // Another way may still lead there.
            let _ = ground.within(10 * WORK_PER_NORMAL_FORM, |ground| open(ground, &mut reached, at));
        }
    }
    let leads_there =
        || reached.keys().position(|&it| ground.size(it).is_ok() && innermost(ground, it) == Some(normal));
    let last = reached.get_index_of(&normal).or_else(leads_there).ok_or(Exhausted)?;
    let way = std::iter::successors(Some(last), |&at| (at > 0).then(|| reached[at]));
    let mut terms: Vec<_> = way.map(|at| *reached.get_index(at).expect("it was reached").0).collect();
    terms.reverse();
    let mut derivation = ground.derive(Group::Main, &terms)?;
    ground.complete(Group::Main, &mut derivation).map(|()| derivation)
}
