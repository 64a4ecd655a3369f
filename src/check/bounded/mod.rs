//! The search for a term with two normal forms, for rules with bags, `...`, kinds, conditions or primitives.
//!
//! It is bounded, so it can say NO and never YES. `ground` and `replay` serve the check of soundness too.

mod fork;
pub(super) mod ground;
mod overlap;
pub(super) mod replay;
mod search;
mod unreachable;

pub(crate) use unreachable::warnings;

use serde_json::json;

use self::ground::{Derivation, Ground, Group};
use self::replay::Replay;
use self::search::{FREE_CONSTANTS, Search, Tried};
use super::finding::{Finding, Verdict};
use crate::error::Error;
use crate::hash::IndexSet;
use crate::language::RuleSet;
use crate::logic::Scopes;
use crate::rewrite::Options;
use crate::term::TermId;

/// For the steps to two normal forms that are known to exist.
const DERIVATION_WORK: u64 = 50_000_000;
/// The text lists no more pairs. The JSON has all.
const MOST_LISTED: usize = 40;

/// NO with a checked counterexample, or else what the proof methods have left open, with how much was tried.
pub(super) fn confluence(set: &RuleSet, options: &Options, undecided: Finding) -> Result<Finding, Error> {
    let ground = &mut match Ground::new(set, options)? {
        Ok(ground) => ground,
        Err(primitive) => return Ok(unknown_primitive(&primitive)),
    };
    let mut search = Search::new(ground);
    search.find(ground);
    // Each improvement is checked at once, so that a limit which ends the next still leaves an answer.
    let mut best: Option<[Derivation; 2]> = None;
    for improve in [|_: &mut Search, _: &mut Ground<'_>| {}, Search::shrink, Search::undercut] {
        improve(&mut search, ground);
        let is_new = |&(term, _): &(TermId, _)| best.as_ref().is_none_or(|known| known[0].start != term);
        best = search.fork.filter(is_new).and_then(|(term, ends)| checked(ground, term, ends)).or(best);
    }
    Ok(match best {
        Some(derivations) => counterexample(ground, &derivations, &search.tried),
        None => inconclusive(ground, &search, undecided),
    })
}

pub(super) fn unknown_primitive(name: &str) -> Finding {
    let mut finding = Finding::maybe(format!("No method can compute the primitive `{name}`."));
    finding.witness["unhandled"] = name.into();
    finding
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

/// Says which terms a search was about.
fn universe(ground: &Ground<'_>) -> String {
    let prepared = if ground.rules(Group::First).is_empty() { "" } else { ", in normal form under the `first` rules" };
    format!("over the rules' operators and {FREE_CONSTANTS} free constants{prepared}")
}

fn counterexample(ground: &Ground<'_>, derivations: &[Derivation; 2], tried: &Tried) -> Finding {
    let (term, size) = (ground.show(derivations[0].start), ground.size(derivations[0].start).unwrap_or(0));
    let ends = derivations.each_ref().map(|derivation| ground.show(derivation.end()));
    let (is_smallest, universe) = (tried.settled_size + 1 >= size, universe(ground));
    let minimality = match is_smallest {
        true => format!("It has {size} symbols. No smaller term has two, {universe}."),
        false => format!(
            "It has {size} symbols, after shrinking. No term of up to {} has two, {universe}.",
            tried.settled_size
        ),
    };
    let [first, second] = derivations.each_ref().map(|derivation| ground.narrate(derivation));
    let text = format!("The term {term} has two normal forms.\n\n{first}\n{second}\n{minimality}");
    let witness = json!({
        "method": "two-normal-forms",
        "term": term,
        "size": size,
        "is_smallest": is_smallest,
        "normal_forms": ends,
        "derivations": derivations.each_ref().map(|derivation| ground.json(derivation)),
    });
    Finding {
        trails: derivations.iter().map(|it| ground.trail(it)).collect(),
        ..Finding::new(Verdict::No, text, witness)
    }
}

fn inconclusive(ground: &Ground<'_>, search: &Search, undecided: Finding) -> Finding {
    let Tried { elements, pairs, size, settled_size, small, random } = &search.tried;
    let overlaps: usize = pairs.values().sum();
    let bound = elements.map_or("some".into(), |most| format!("all with up to {most} elements for their `...`"));
    let cut =
        if settled_size < size { format!("; above {settled_size}, not with all their reducts") } else { String::new() };
    let mut text = format!(
        "{}\n\nA bounded search found no term with two normal forms, which proves nothing. It tried\n  \
         {overlaps} instances of overlaps of two left sides: {bound}\n  \
         {small} small terms: all of up to {size} symbols, {}{cut}\n  \
         {random} random terms, from seed {}\n",
        undecided.text.trim_end(),
        universe(ground),
        ground.options.seed,
    );
    if let Some((term, _)) = search.fork {
        text += &format!("It suspects {}, but the engine did not confirm the derivations.\n", ground.show(term));
    }
    let named = |id: usize| format!("{} ({})", ground.set.rules[id].name, ground.set.rules[id].place);
    text += if pairs.is_empty() { "" } else { "\nThese pairs of rules overlap, and are left open:\n" };
    for &[a, b] in pairs.keys().take(MOST_LISTED) {
        text += &format!("  {} with {}\n", named(a), if a == b { "itself".into() } else { named(b) });
    }
    if pairs.len() > MOST_LISTED {
        text += &format!("  and {} more, which `--to json` lists\n", pairs.len() - MOST_LISTED);
    }
    let rule = |id: usize| json!({ "rule": ground.set.rules[id].name, "place": ground.set.rules[id].place });
    let mut witness = undecided.witness;
    witness["search"] = json!({
        "overlaps": overlaps,
        "elements": elements,
        "small_terms": small,
        "size": size,
        "random_terms": random,
        "seed": ground.options.seed,
        "open_pairs": pairs.keys().map(|pair| pair.map(rule)).collect::<Vec<_>>(),
    });
    Finding::new(Verdict::Maybe, text, witness)
}
