//! The outcome of the search, as text and as JSON.

use std::collections::BTreeMap;

use serde_json::json;

use super::ground::{Derivation, Ground, Group};
use super::search::{Coverage, FREE_CONSTANTS, ForkSearch, Tried};
use crate::check::finding::{Finding, Verdict};

/// The text lists the open pairs of no more rules. The JSON has all.
const MOST_LISTED: usize = 40;

/// Says which terms a search by size was about.
fn universe(ground: &Ground<'_>) -> String {
    let prepared = if ground.rules(Group::First).is_empty() { "" } else { ", and are as the `first` rules leave them" };
    format!("Terms by size have up to {FREE_CONSTANTS} free constants{prepared}.")
}

pub(super) fn counterexample(ground: &Ground<'_>, derivations: &[Derivation; 2], tried: &Tried) -> Finding {
    let start = derivations[0].start;
    let term = ground.show(start);
    let size = ground.size(start).unwrap_or(0);
    let settled = tried.small.settled_size;
    let alike = tried.alike.filter(|&(fork, _)| fork == start).map_or(0, |(_, size)| size).max(settled);
    let minimality = match (settled + 1 >= size, alike + 1 >= size) {
        (true, _) => "no smaller term has two".into(),
        (_, true) => format!("no smaller term with its operators has two, nor any term of up to {settled} symbols"),
        _ => format!("has been shrunk; no term of up to {settled} symbols has two"),
    };
    let [first, second] = derivations.each_ref().map(|derivation| ground.narrate(derivation));
    let symbols = if size == 1 { "1 symbol".into() } else { format!("{size} symbols") };
    let text = format!(
        "The term {term} has two normal forms.\n\n{first}\n{second}\nIt has {symbols}, and {minimality}.\n{}",
        universe(ground)
    );
    let witness = json!({
        "method": "bounded-search",
        "term": term,
        "size": size,
        "none_up_to": { "any_operators": settled, "own_operators": alike },
        "normal_forms": derivations.each_ref().map(|derivation| ground.show(derivation.end())),
        "derivations": derivations.each_ref().map(|derivation| ground.json(derivation)),
    });
    Finding {
        trails: derivations.iter().map(|it| ground.trail(it)).collect(),
        ..Finding::new(Verdict::No, text, witness)
    }
}

pub(super) fn inconclusive(ground: &Ground<'_>, search: &ForkSearch, undecided: Finding) -> Finding {
    let Tried { elements, pairs, small: Coverage { terms, size, settled_size }, random, unconfirmed, .. } =
        &search.tried;
    let overlaps = pairs.values().sum::<usize>();
    let seed = ground.options.seed;
    let bound = elements.map_or(String::new(), |most| format!(", with up to {most} elements for their `...`"));
    let cut = if settled_size < size {
        format!(" (above {settled_size}, not with all their reducts)")
    } else {
        String::new()
    };
    let mut text = format!(
        "{}\n\nA bounded search found no term with two normal forms, which proves nothing. It tried\n  \
         {overlaps} overlaps of two left sides{bound},\n  \
         {terms} terms by size, which cover all of up to {size} symbols{cut}, and\n  \
         {random} random terms from seed {seed}.\n{}\n",
        undecided.text.trim_end(),
        universe(ground),
    );
    if let Some(term) = unconfirmed {
        text += &format!("It suspects {}, but could not confirm two derivations.\n", ground.show(*term));
    }
    let rules = &ground.set.rules;
    text += &open_pairs_text(ground, pairs);

    let rule = |id: usize| json!({ "rule": rules[id].name, "place": rules[id].place });
    let mut witness = undecided.witness;
    witness["search"] = json!({
        "overlaps": overlaps,
        "elements": elements,
        "terms_by_size": terms,
        "size": size,
        "random_terms": random,
        "seed": seed,
        "open_pairs": pairs.keys().map(|pair| pair.map(rule)).collect::<Vec<_>>(),
    });
    Finding::new(Verdict::Maybe, text, witness)
}

/// A line for each rule that overlaps with itself or with later ones.
fn open_pairs_text(ground: &Ground<'_>, pairs: &BTreeMap<[usize; 2], usize>) -> String {
    if pairs.is_empty() {
        return String::new();
    }
    let rules = &ground.set.rules;
    let mut partners: BTreeMap<usize, Vec<&str>> = BTreeMap::new();
    for &[first, second] in pairs.keys() {
        partners.entry(first).or_default().push(if first == second { "itself" } else { &rules[second].name });
    }

    let mut text = String::from("\nThese rules overlap, and their pairs are left open:\n");
    for (&id, names) in partners.iter().take(MOST_LISTED) {
        text += &format!("  {} ({}) with {}\n", rules[id].name, rules[id].place, names.join(", "));
    }
    if partners.len() > MOST_LISTED {
        text += &format!("  and {} more, which `--to json` lists\n", partners.len() - MOST_LISTED);
    }
    text
}
