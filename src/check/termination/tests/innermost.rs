//! Innermost termination against an oracle that takes all innermost steps from small terms.

use super::samples::{samples, shown};
use crate::base::budget::Budget;
use crate::base::hash::HashMap;
use crate::base::limits::Limits;
use crate::check::finding::Verdict;
use crate::check::termination::check_innermost;
use crate::check::termination::problem::{Goal, Problem};
use crate::check::termination::search::{self, Loops, Outcome};
use crate::check::termination::verify::{Innermost, check_innermost_loop};
use crate::check::trs::System;
use crate::term::open::{Term, matching};

/// The systems are so small that no term which ends grows larger, or takes more steps.
const LARGEST: usize = 600;
const LONGEST: usize = 300;

fn innermost_reducts(system: &System, term: &Term) -> Vec<Term> {
    let mut reducts = Vec::new();
    for (at, argument) in term.args().iter().enumerate() {
        reducts.extend(innermost_reducts(system, argument).into_iter().map(|reduct| term.with_argument(at, reduct)));
        // Steps side by side do not affect each other.
        if !reducts.is_empty() {
            return reducts;
        }
    }
    system.rules.iter().filter_map(|rule| Some(matching(&rule.left, term)?.apply(&rule.right))).collect()
}

/// `has_ended` is false for the terms on the way here. `None` if there are too many to try.
fn goes_on(system: &System, term: &Term, steps: usize, has_ended: &mut HashMap<Term, bool>) -> Option<bool> {
    if let Some(&has_ended) = has_ended.get(term) {
        return Some(!has_ended);
    }
    if steps > LONGEST {
        return Some(true);
    }
    if term.size() > LARGEST || has_ended.len() > 2 * LONGEST {
        return None;
    }
    has_ended.insert(term.clone(), false);
    for reduct in innermost_reducts(system, term) {
        if goes_on(system, &reduct, steps + 1, has_ended)? {
            return Some(true);
        }
    }
    has_ended.insert(term.clone(), true);
    Some(false)
}

#[test]
fn innermost_verdicts_agree_with_rewriting() {
    let limits = Limits::default();
    let budget = Budget::new(&limits);
    let mut proved_though_it_loops = 0;
    let mut refuted = 0;
    for (system, loops) in samples(7, 720).filter(|(system, loops)| *loops && Problem::of(system).is_plain()) {
        let from = |start: &Term| goes_on(&system, start, 0, &mut HashMap::default());
        if check_innermost(&system, &budget.share(500_000)).verdict == Verdict::Yes {
            let parts: Vec<_> =
                system.rules.iter().flat_map(|rule| rule.left.subterms().chain(rule.right.subterms())).collect();
            for (rule, part) in system.rules.iter().flat_map(|rule| parts.iter().map(move |&part| (rule, part))) {
                assert_ne!(from(&rule.left.map_variables(&mut |_| part.clone())), Some(true), "{}", shown(&system));
            }
            proved_though_it_loops += usize::from(loops);
            continue;
        }

        let problem = Problem { goal: Goal::InnermostDerivations, ..Problem::of(&system) };
        if let Outcome::Loop(found) = search::decide(&problem, &system.signature, Loops::Sought, &budget.share(500_000))
            && check_innermost_loop(&problem, &found, &budget) == Ok(Innermost::Steps)
        {
            assert_ne!(from(&found.start), Some(false), "{}", shown(&system));
            refuted += 1;
        }
    }
    assert!(proved_though_it_loops >= 3 && refuted >= 20, "{proved_though_it_loops} and {refuted}");
}
