//! Critical peaks, with their joins or as open.

use std::fmt::Write as _;

use serde_json::{Value, json};

use super::wording::Wording;
use crate::base::hash::{IndexMap, IndexSet};
use crate::check::finding::{Finding, Verdict};
use crate::check::guarded::model::{Logic, Peak, Sides, System};
use crate::check::guarded::proof::{Join, Step};
use crate::term::open::Term;

/// The text lists no more peaks in one place. JSON has them all.
const MOST_LISTED: usize = 40;

pub(in crate::check::guarded) fn orthogonal(logic: Logic<'_, '_>, peaks: &[Peak], joins: &[Option<Join>]) -> Finding {
    let claim = "No left side repeats a variable, conditions see only integers, and no two rules overlap with different\n\
                 results (weak orthogonality).";
    joined(logic, "weakly-orthogonal", claim, peaks, joins)
}

pub(in crate::check::guarded) fn locally_confluent(
    logic: Logic<'_, '_>,
    peaks: &[Peak],
    joins: &[Option<Join>],
) -> Finding {
    let claim = "The rules terminate, and each critical pair joins wherever its conditions hold (Knuth and Bendix).";
    joined(logic, "conditional-knuth-bendix", claim, peaks, joins)
}

/// `None` if some peak takes steps to join, so that only termination will do.
pub(in crate::check::guarded) fn obstacles_to_orthogonality(system: &System<'_>, joins: &[Join]) -> Option<String> {
    let lines = system
        .rules
        .iter()
        .filter_map(|rule| Some(format!("  {} {}", rule.label(), rule.obstacle_to_orthogonality()?)));
    let lines = Vec::from_iter(lines.take(MOST_LISTED)).join("\n");
    let is_all = joins.iter().all(|join| matches!(join, Join::Impossible | Join::Trivial));
    is_all.then(|| format!("There would be no need of that, but for these:\n{lines}"))
}

fn joined(logic: Logic<'_, '_>, method: &str, claim: &str, peaks: &[Peak], joins: &[Option<Join>]) -> Finding {
    let mut text = format!("{claim}\n");
    if logic.system.steps.is_ordered {
        text += "Where two rules match, the earlier one fires. They overlap only if a step below can change that.\n";
    }
    let shown: Vec<_> = peaks.iter().zip(joins).map(|(peak, join)| Shown::new(logic, peak, join.as_ref())).collect();
    if !shown.is_empty() {
        text += "\nThe critical pairs:\n";
    }
    list(&mut text, shown.iter().map(|peak| &peak.text));
    let pairs: Value = shown.into_iter().map(|peak| peak.witness).collect();
    Finding::new(Verdict::Yes, text, json!({ "method": method, "pairs": pairs }))
}

pub(in crate::check::guarded) fn open_peaks(logic: Logic<'_, '_>, peaks: &[Peak], joins: &[Option<Join>]) -> Finding {
    let system = logic.system;
    let open: Vec<_> = peaks.iter().zip(joins).filter(|(_, join)| join.is_none()).map(|(peak, _)| peak).collect();
    let mut text = String::from("No criterion proves confluence.\n");

    let mut unstable: IndexMap<_, Vec<_>> = IndexMap::default();
    for rule in &system.rules {
        if let Some(reason) = system.instability(rule) {
            unstable.entry(reason).or_default().push(rule.label());
        }
    }
    for (reason, rules) in &unstable {
        let _ = writeln!(
            text,
            "\nA step inside a variable may change what a rule does if it {reason}:\n  {}",
            rules.join("\n  ")
        );
    }

    // A rule that is only roughly known is named once, with all that it may overlap.
    let mut rough: IndexMap<_, IndexSet<_>> = IndexMap::default();
    let mut exact = IndexSet::default();
    let mut witnesses = Vec::new();
    for peak in &open {
        let shown = Shown::new(logic, peak, None);
        witnesses.push(shown.witness);
        let Some(reason) = peak.roughness else {
            exact.insert(shown.text);
            continue;
        };
        let mut rules = peak.rules;
        rules.sort_by_key(|&rule| (system.rules[rule].roughness.is_none(), rule));
        let reason = system.rules[rules[0]].roughness.unwrap_or(reason);
        rough.entry((rules[0], reason)).or_default().insert(rules[1]);
    }
    rough.sort_keys();
    if !rough.is_empty() {
        text += "\nThese overlaps are open, since their critical pairs cannot be written down:\n";
    }
    for ((rule, reason), others) in &mut rough {
        others.sort();
        let name = |&other: &usize| if other == *rule { "itself" } else { &system.rules[other].source.name };
        let names = Vec::from_iter(others.iter().map(name)).join(", ");
        let _ = writeln!(text, "  {}, which has {reason},\n    with {names}", system.rules[*rule].label());
    }
    if !exact.is_empty() {
        text += "\nNo join was found for these critical pairs:\n";
    }
    list(&mut text, exact.iter());

    let joined = peaks.len() - open.len();
    let others = if open.is_empty() { "" } else { "other " };
    let _ = match joined {
        0 => writeln!(text, "\nThere is no {others}critical pair."),
        _ => writeln!(
            text,
            "\nAll {others}critical pairs ({joined}) join, or have conditions that cannot hold together."
        ),
    };
    let unstable: Value =
        unstable.into_iter().map(|(reason, rules)| json!({ "reason": reason, "rules": rules })).collect();
    Finding::new(
        Verdict::Maybe,
        text,
        json!({ "method": "none", "open": witnesses, "unstable": unstable, "joined": joined }),
    )
}

fn list<'a>(text: &mut String, peaks: impl ExactSizeIterator<Item = &'a String>) {
    let count = peaks.len();
    text.extend(peaks.take(MOST_LISTED).map(String::as_str));
    if count > MOST_LISTED {
        let _ = writeln!(text, "  and {} more, which `--to json` lists.", count - MOST_LISTED);
    }
}

struct Shown {
    text: String,
    witness: Value,
}

impl Shown {
    fn new(logic: Logic<'_, '_>, peak: &Peak, join: Option<&Join>) -> Shown {
        let wording = Wording::new(&logic.system.terms);
        let context = &peak.sides.context;
        let [outer, inner] = peak.rules.map(|rule| &logic.system.rules[rule]);
        let source = wording.term(&peak.source, context);
        let sides: Vec<_> = peak.sides.terms.iter().take(2).map(|side| wording.term(side, context)).collect();
        let rules = if peak.rules[0] == peak.rules[1] {
            format!("{} twice", outer.label())
        } else {
            format!("{} and {}", inner.label(), outer.label())
        };

        let mut lines = Vec::new();
        match (join, &sides[..]) {
            (Some(Join::Impossible), _) => lines.push(format!("cannot both fire: {}", wording.contradiction(context))),
            (Some(Join::Trivial), _) => lines.push(format!("both give {}{}", sides[0], wording.conditions(context))),
            (_, [by_outer, by_inner]) => {
                lines.push(format!("give {by_inner} and {by_outer}{}", wording.conditions(context)));
                if let Some(join) = join {
                    narrate(logic, &wording, &peak.sides.with_normal_variables(), join, "  ", &mut lines);
                }
            }
            _ => {}
        }
        let text = format!(
            "  {rules}, on {source},\n{}",
            lines.iter().map(|line| format!("    {line}\n")).collect::<String>()
        );
        let witness = json!({
            "source": source,
            "outer": { "rule": outer.source.name, "place": outer.source.place, "to": sides.first() },
            "inner": { "rule": inner.source.name, "place": inner.source.place, "to": sides.get(1) },
            "conditions": wording.facts(context),
            "join": join.map(|_| lines),
        });
        Shown { text, witness }
    }
}

/// The join has been checked, so each of its parts can be done again.
fn narrate(
    logic: Logic<'_, '_>,
    wording: &Wording<'_, '_>,
    sides: &Sides,
    join: &Join,
    indent: &str,
    lines: &mut Vec<String>,
) {
    let sides = sides.evaluated(logic);
    let mut cases = |headings: [String; 2], cases: [Sides; 2], joins: &[Join; 2]| {
        for ((heading, case), join) in headings.into_iter().zip(&cases).zip(joins) {
            lines.push(format!("{indent}where {heading}:"));
            narrate(logic, wording, case, join, &format!("{indent}  "), lines);
        }
    };
    match join {
        Join::Impossible | Join::Trivial | Join::Met => {
            let [a, b] = [1, 0].map(|side| wording.term(&sides.terms[side], &sides.context));
            lines.push(match a == b {
                true => format!("{indent}they meet in {a}"),
                false => format!("{indent}the conditions leave no way for {a} and {b} to differ"),
            });
        }
        Join::Step(Step { side, position, rule, way }, rest) => {
            let Some(next) = sides.after(logic, *side, position, *rule, *way) else { return };
            let [from, to] = [&sides, &next].map(|it| wording.term(&it.terms[*side], &it.context));
            lines.push(format!("{indent}{from} => {to}   by {}", logic.system.rules[*rule].source.name));
            narrate(logic, wording, &next, rest, indent, lines);
        }
        Join::Cases(fact, joins) => {
            let facts = [fact.clone(), fact.negated()];
            cases(
                facts.each_ref().map(|it| wording.fact(it, &sides.context)),
                facts.map(|it| sides.assuming(it)),
                joins,
            );
        }
        Join::Length(sequence, joins) => {
            let Some(halves) = sides.by_length(logic, *sequence) else { return };
            let name = wording.term(&Term::Var(*sequence), &sides.context);
            cases([format!("{name} is empty"), format!("{name} is not empty")], halves, joins);
        }
    }
}
