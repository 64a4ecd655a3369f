//! Whether one term is a fork: whether it has two normal forms.
//!
//! Its reducts are listed breadth first. If that ends with at most one normal form, the same is known of each reduct,
//! and is remembered, so that later terms stop there.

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
        let mut reached = Reached::from_iter([(term, 0)]);
        let mut normal_form = TermId::NONE;
        let mut opened = 0;
        let mut has_seen_all = true;
        // By position in `reached`.
        let mut normalises = Vec::new();
        let mut steps = Vec::new();

        while let Some((&next, _)) = reached.get_index(normalises.len()) {
            let at = normalises.len();
            ground.spend(2)?;
            let normal = if let Some(&known) = self.unique.get(&next) {
                known
            } else if opened < most && ground.size(next).is_ok() {
                opened += 1;
                let reducts = open(ground, &mut reached, at)?;
                steps.extend(reducts.iter().map(|&reduct| (at, reduct)));
                if reducts.is_empty() { next } else { TermId::NONE }
            } else {
                has_seen_all = false;
                innermost(ground, next).unwrap_or(TermId::NONE)
            };
            if normal_form == TermId::NONE {
                normal_form = normal;
            } else if normal != normal_form && normal != TermId::NONE {
                return Ok(Outcome::Fork([normal_form, normal]));
            }
            normalises.push(normal != TermId::NONE);
        }
        if !has_seen_all {
            return Ok(Outcome::Open);
        }

        // A reduct may have no normal form though the term has one. So spread it backwards along the steps.
        let mut has_spread = true;
        while has_spread {
            has_spread = false;
            for &(from, to) in steps.iter().rev() {
                if normalises[to] && !normalises[from] {
                    normalises[from] = true;
                    has_spread = true;
                }
            }
        }
        for (reduct, normalises) in reached.into_keys().zip(normalises) {
            self.unique.insert(reduct, if normalises { normal_form } else { TermId::NONE });
        }
        Ok(Outcome::Unique)
    }
}

/// Adds the reducts of the term at that position, and gives theirs.
fn open(ground: &mut Ground<'_>, reached: &mut Reached, at: usize) -> Result<Vec<usize>, Exhausted> {
    let (&term, _) = reached.get_index(at).expect("it was reached");
    let mut positions = Vec::new();
    for reduct in ground.reducts(Group::Main, term)? {
        let entry = reached.entry(reduct);
        positions.push(entry.index());
        entry.or_insert(at);
    }
    Ok(positions)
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
        let Some((&next, _)) = reached.get_index(at) else { break };
        if reached.contains_key(&normal) {
            break;
        }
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
    ground.complete(Group::Main, &mut derivation)?;
    Ok(derivation)
}
