//! The search for a term with two normal forms, for rules with bags, `...`, kinds, conditions or primitives.
//!
//! It is bounded, so it can say NO and never YES. `ground` and `replay` serve the check of soundness too.

mod fork;
pub(super) mod ground;
mod overlap;
pub(super) mod replay;
mod report;
mod search;
mod unreachable;

use self::ground::{Derivation, Ground};
use self::replay::Replay;
use self::search::Search;
use super::finding::{Finding, Verdict};
use crate::base::error::Error;
use crate::base::hash::IndexSet;
use crate::formula::Scopes;
use crate::language::RuleSet;
use crate::rewrite::Options;
use crate::term::TermId;

/// For the steps to two normal forms that are known to exist.
const DERIVATION_WORK: u64 = 50_000_000;

/// NO with a checked counterexample, or else what `prove` finds. If that is MAYBE, it is told how much was tried.
pub(super) fn confluence(set: &RuleSet, options: &Options, prove: impl FnOnce() -> Finding) -> Result<Finding, Error> {
    let Ok(ground) = &mut Ground::new(set, options)? else { return Ok(prove()) };
    let mut search = Search::new(ground);
    search.glance(ground);
    if let Some(found) = counterexample(ground, &mut search) {
        return Ok(found);
    }
    let undecided = prove();
    if undecided.verdict != Verdict::Maybe {
        return Ok(undecided);
    }
    search.scan(ground);
    Ok(counterexample(ground, &mut search).unwrap_or_else(|| report::inconclusive(ground, &search, undecided)))
}

/// Makes the fork as small as it can, if there is one. Each improvement is checked at once, so that a limit which ends
/// the next still leaves an answer.
fn counterexample(ground: &mut Ground<'_>, search: &mut Search) -> Option<Finding> {
    let (term, ends) = search.fork?;
    let Some(mut best) = checked(ground, term, ends) else {
        (search.fork, search.tried.unconfirmed) = (None, Some(term));
        return None;
    };
    for improve in [Search::shrink, Search::undercut_alike, Search::undercut] {
        improve(search, ground);
        let smaller = search.fork.filter(|&(term, _)| term != best[0].start);
        best = smaller.and_then(|(term, ends)| checked(ground, term, ends)).unwrap_or(best);
    }
    Some(report::counterexample(ground, &best, &search.tried))
}

fn checked(ground: &mut Ground<'_>, term: TermId, ends: [TermId; 2]) -> Option<[Derivation; 2]> {
    let [a, b] = ends.map(|end| ground.within(DERIVATION_WORK, |ground| fork::derivation(ground, term, end)).ok());
    let (set, disabled) = (ground.set, &ground.options.disabled);
    let replay = Replay { set, store: &ground.store, disabled, scopes: &|| Scopes::plain(IndexSet::default()) };
    let mut both = [a?, b?];
    both.sort_by_key(|derivation| derivation.steps.len());
    let is_sound = |it: &Derivation| it.start == term && replay.is_derivation(it) && replay.is_normal(it.end());
    (both[0].end() != both[1].end() && both.iter().all(is_sound)).then_some(both)
}

#[cfg(test)]
mod tests {
    use super::ground::Group;
    use super::*;
    use crate::base::source::Source;
    use crate::language::read_term;

    #[test]
    fn the_checker_rejects_each_kind_of_forged_derivation() {
        let text = "use int  op pick/1, bag/* comm  rule pick: pick(bag(X:int, _...)) => X + 1 if X > 0  rule other: pick(0) => 0";
        let (set, options) = (RuleSet::parse(&Source::new("rules", text)).unwrap(), Options::default());
        let mut ground = Ground::new(&set, &options).unwrap().unwrap();
        let mut term = |text| read_term(&Source::new("term", text), &set.signature, &mut ground.store).unwrap();
        let [start, end, zero, wrong] = ["f(pick(bag(0, 1)))", "f(2)", "0", "f(1)"].map(&mut term);
        let honest = ground.derive(Group::Main, &[start, end]).unwrap();
        let (store, scopes) = (&ground.store, &|| Scopes::plain(IndexSet::default()));
        let replay = Replay { set: &set, store, disabled: &[], scopes };
        assert!(replay.is_derivation(&honest) && replay.is_normal(end) && !replay.is_normal(start));
        assert!(!Replay { disabled: &["pick".into()], ..replay }.is_derivation(&honest));

        let is_accepted = |forge: &dyn Fn(&mut ground::Step)| {
            let mut forged = honest.clone();
            forge(&mut forged.steps[0]);
            replay.is_derivation(&forged)
        };
        assert!(!is_accepted(&|step| step.after = wrong));
        assert!(!is_accepted(&|step| step.path.clear()));
        assert!(!is_accepted(&|step| step.contraction.rule = Some(1)));
        assert!(!is_accepted(&|step| step.contraction.rule = None));
        assert!(!is_accepted(&|step| (step.contraction.bindings[0], step.after) = (zero, wrong)));
    }
}
