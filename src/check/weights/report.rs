//! Weights as text and as JSON.

use std::collections::BTreeMap;
use std::fmt::Write as _;

use dashu_int::IBig;
use serde_json::{Value, json};

use super::demands::{Scheme, Unknown};
use super::obligation::{Obligation, Problem};
use super::verify::{Left, Round};
use crate::base::hash::IndexSet;
use crate::check::finding::{Finding, Verdict};
use crate::term::Symbol;

pub(super) fn finding(problem: &Problem<'_>, rounds: &[Round], left: &Left) -> Finding {
    let mut text = String::new();
    let mut steps = Vec::new();
    for round in rounds {
        let weights = table(problem, round, Unknown::Weight);
        let _ = writeln!(text, "A term weighs as much as its symbols together: {}.", in_words(&weights));
        let mut step = json!({ "weights": weights });
        match round.scheme {
            Scheme::Plain => {}
            Scheme::Doubling(symbol) => {
                let _ = writeln!(text, "All that stands below `{}` counts twice.", name(problem, symbol));
                step["doubled_below"] = name(problem, symbol).into();
            }
            Scheme::Toll(symbol) => {
                let tolls = table(problem, round, Unknown::Toll);
                let _ = writeln!(
                    text,
                    "An argument of `{}` weighs more, by its top: {}.",
                    name(problem, symbol),
                    in_words(&tolls)
                );
                step["tolls"] = json!({ "under": name(problem, symbol), "by_top": tolls });
            }
        }
        let removed = labels(problem, &round.removed);
        let _ = writeln!(
            text,
            "No step makes a term heavier, and these make it lighter, so they go:\n  {}",
            removed.join("\n  ")
        );
        step["removed"] = removed.into();
        steps.push(step);
    }

    let open = labels(problem, &left.obligations);
    let listed = open.join("\n  ");
    if !left.only_sort {
        let proved = if rounds.is_empty() { "" } else { "\n\nThe other rules cannot fire for ever:\n" };
        let text = format!("No weights were found for these:\n  {listed}{proved}{text}");
        return Finding::new(Verdict::Maybe, text, json!({ "method": "none", "open": open, "rounds": steps }));
    }
    text += &match open.len() {
        0 => "No rule is left.".into(),
        _ => format!(
            "These only swap neighbours that are in the wrong order, which leaves fewer such pairs:\n  {listed}"
        ),
    };
    Finding::new(Verdict::Yes, text, json!({ "method": "weights", "rounds": steps, "swaps": open }))
}

fn name<'a>(problem: &Problem<'a>, symbol: Symbol) -> &'a str {
    if symbol == Symbol::INTEGER { "a numeral" } else { problem.set.store.symbols.name(symbol) }
}

/// The symbols whose number is not that of all others, and last those others.
fn table(problem: &Problem<'_>, round: &Round, unknown: fn(Option<Symbol>) -> Unknown) -> Value {
    let value = |symbol| problem.unknown(unknown(symbol)).value_at(&round.values);
    let mut groups: BTreeMap<IBig, Vec<&str>> = BTreeMap::new();
    for &symbol in problem.symbols.iter().filter(|&&symbol| value(Some(symbol)) != value(None)) {
        groups.entry(value(Some(symbol))).or_default().push(name(problem, symbol));
    }
    let others = if groups.is_empty() { "any symbol" } else { "any other" };
    let rows = groups.into_iter().rev().chain([(value(None), vec![others])]);
    rows.map(|(number, symbols)| json!({ "number": number.to_string(), "symbols": symbols })).collect()
}

fn in_words(table: &Value) -> String {
    let strings =
        |value: &Value| Vec::from_iter(value.as_array().into_iter().flatten().filter_map(Value::as_str)).join(", ");
    let rows = table.as_array().into_iter().flatten();
    let rows =
        rows.map(|row| format!("{} for {}", row["number"].as_str().unwrap_or_default(), strings(&row["symbols"])));
    Vec::from_iter(rows).join("; ")
}

fn labels(problem: &Problem<'_>, obligations: &[usize]) -> Vec<String> {
    let label = |&at: &usize| match problem.obligations[at] {
        Obligation::Step(rule) => format!("{} ({})", rule.name, rule.place),
        Obligation::Test(rule, _) => format!("a test in a condition of {}", rule.name),
        Obligation::Primitive(symbol) => format!("the primitive `{}`", name(problem, symbol)),
    };
    obligations.iter().map(label).collect::<IndexSet<_>>().into_iter().collect()
}
