//! The outcome of the search, as text and as JSON.

use serde_json::{Value, json};

use super::ground::{Derivation, Ground, Group};
use super::search::{Coverage, FREE_CONSTANTS, ForkSearch, Tried};
use crate::check::finding::{Finding, Verdict};

/// Says which terms a search by size was about.
fn universe(ground: &Ground<'_>) -> String {
    let prepared = if ground.rules(Group::First).is_empty() { "" } else { ", and are as the `first` rules leave them" };
    let sorted = if ground.set.signature.sorts.is_empty() { "" } else { "are well-sorted and " };
    format!("Terms by size {sorted}have up to {FREE_CONSTANTS} free constants{prepared}.")
}

/// `tried` is what was done to find a smaller one.
pub(super) fn counterexample(ground: &Ground<'_>, derivations: &[Derivation; 2], tried: Option<&Tried>) -> Finding {
    let start = derivations[0].start;
    let term = ground.show(start);
    let size = ground.size(start).unwrap_or(0);
    let settled = tried.map_or(0, |tried| tried.small.settled_size);
    let alike =
        tried.and_then(|tried| tried.alike).filter(|&(fork, _)| fork == start).map_or(0, |it| it.1).max(settled);
    let [first, second] = derivations.each_ref().map(|derivation| ground.narrate(derivation));
    let mut text = format!("The term {term} has two normal forms.\n\n{first}\n{second}");
    if tried.is_some() {
        let minimality = match (settled + 1 >= size, alike + 1 >= size) {
            (true, _) => "no smaller term has two".into(),
            (_, true) => format!("no smaller term with its operators has two, nor any term of up to {settled} symbols"),
            _ => format!("has been shrunk; no term of up to {settled} symbols has two"),
        };
        let symbols = if size == 1 { "1 symbol".into() } else { format!("{size} symbols") };
        text += &format!("\nIt has {symbols}, and {minimality}.\n{}", universe(ground));
    }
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
    let Tried { elements, overlaps, small: Coverage { terms, size, settled_size }, random, unconfirmed, .. } =
        &search.tried;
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

    let mut witness = undecided.witness;
    let rule = |side: &Value| json!({ "rule": side["rule"], "place": side["place"] });
    let peaks = witness["open"].as_array().into_iter().flatten().filter(|peak| peak["outer"].is_object());
    let mut open_pairs: Vec<_> = peaks.map(|peak| [rule(&peak["inner"]), rule(&peak["outer"])]).collect();
    open_pairs.dedup();
    witness["search"] = json!({
        "overlaps": overlaps,
        "elements": elements,
        "terms_by_size": terms,
        "size": size,
        "random_terms": random,
        "seed": seed,
        "open_pairs": open_pairs,
    });
    Finding::new(Verdict::Maybe, text, witness)
}
