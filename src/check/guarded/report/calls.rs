//! Chains of calls: why they end, which are open, and those that do not.

use std::fmt::Write as _;

use dashu_base::{Abs, Sign};
use dashu_int::IBig;
use serde_json::{Value, json};

use super::wording::{Wording, ground};
use crate::check::finding::{Finding, Trail, Verdict};
use crate::check::guarded::model::{Call, Context, Measure, Refinement, System, Values};
use crate::check::guarded::proof::{Component, Rank, Reason, Recurrence, Termination};
use crate::term::open::{Fun, Term};

/// The text lists no more calls in one place. JSON has them all.
const MOST_LISTED: usize = 20;

pub(in crate::check::guarded) fn termination(system: &System<'_>, proof: &Termination) -> Finding {
    let mut text = String::from(
        "An infinite derivation would give an infinite chain of calls between rules (dependency pairs).\n",
    );
    if proof.components.is_empty() {
        text += "But no call can lead back to itself.\n";
    }
    text += values(system, proof);
    let components: Value = proof.components.iter().map(|it| write(system, it, "", &mut text)).collect();
    if text.contains("height(") {
        text += "\nThe height of a term that ends is the longest way down from it, by steps and to arguments.";
    }
    Finding::new(Verdict::Yes, text, json!({ "method": "guarded dependency pairs", "components": components }))
}

fn values(system: &System<'_>, proof: &Termination) -> &'static str {
    match proof.values {
        Values::OfNormalForms => "",
        Values::Unique if system.is_deterministic() => {
            "Each term has one derivation, so an argument counts as its normal form.\n"
        }
        Values::Unique => "All critical pairs join, so an argument that ends counts as its one normal form.\n",
    }
}

pub(in crate::check::guarded) fn open_calls(system: &System<'_>, proof: &Termination) -> Finding {
    let mut text = String::from("Neither a proof nor a loop was found.\n");
    let mut open = Vec::new();
    for component in proof.components.iter().flat_map(Component::with_rest) {
        if let Reason::Open = component.reason {
            let calls = shown(system, component.calls.iter());
            block(&mut text, "", "\nThese calls might follow each other for ever:", &calls);
            open.push(calls);
        }
    }

    text += "\nNo other call can be made infinitely often.\n";
    let tried = proof.components.iter().filter(|component| !matches!(component.reason, Reason::Open));
    if tried.clone().next().is_some() {
        text += values(system, proof);
    }
    let components: Value = tried.map(|component| write(system, component, "", &mut text)).collect();
    Finding::new(Verdict::Maybe, text, json!({ "method": "none", "open": open, "components": components }))
}

fn shown<'c>(system: &System<'_>, calls: impl Iterator<Item = &'c Call>) -> Vec<String> {
    let show = |Call { rules, context, from, to }: &Call| {
        let wording = Wording::new(&system.terms);
        let labels = Vec::from_iter(rules.iter().map(|&rule| system.rules[rule].label())).join(", then ");
        let [from, to] = [from, to].map(|term| wording.term(term, context));
        format!("{labels}: {from} calls {to}{}", wording.conditions(context))
    };
    calls.map(show).collect()
}

fn block(text: &mut String, indent: &str, heading: &str, lines: &[String]) {
    let _ = writeln!(text, "{indent}{heading}");
    for line in lines.iter().take(MOST_LISTED) {
        let _ = writeln!(text, "{indent}  {line}");
    }
    if lines.len() > MOST_LISTED {
        let _ = writeln!(text, "{indent}  and {} more, which `--to json` lists.", lines.len() - MOST_LISTED);
    }
}

fn write(system: &System<'_>, component: &Component, indent: &str, text: &mut String) -> Value {
    let calls = shown(system, component.calls.iter());
    if let Reason::Open = component.reason {
        let _ = writeln!(text, "{indent}The rest are open.");
        return json!({ "calls": calls, "method": "none" });
    }
    if indent.is_empty() {
        text.push('\n');
    }
    let heading = if indent.is_empty() { "These calls can recur:" } else { "That leaves:" };
    block(text, indent, heading, &calls);

    let deeper = format!("{indent}  ");
    let rest_of = |rest: &[Component], text: &mut String| -> Value {
        rest.iter().map(|it| write(system, it, &deeper, text)).collect()
    };
    match &component.reason {
        Reason::Ranking { ranking, removed, rest } => {
            let ranks: Vec<_> = ranking.0.iter().map(|(&top, rank)| rank_text(system, top, rank)).collect();
            let numbers = Vec::from_iter(removed.iter().map(|at| (at + 1).to_string())).join(", ");
            let heading = match removed.len() {
                count if count == calls.len() => "Each finds this rank at 0 or more, and lowers it:".into(),
                1 => format!("None raises this rank. Call {numbers} finds it at 0 or more, and lowers it:"),
                _ => format!("None raises this rank. Calls {numbers} find it at 0 or more, and lower it:"),
            };
            block(text, indent, &heading, &ranks);
            json!({ "calls": calls, "method": "ranking function", "ranks": ranks, "removed": removed, "next": rest_of(rest, text) })
        }
        Reason::Refined { how, rest } => {
            let what = match *how {
                Refinement::Inline(top) => {
                    format!("Each call of `{}` is taken together with the next.", operator(system, top))
                }
                Refinement::Signs => "Each `!=` is split by which side is less.".into(),
                Refinement::Forward => "Each call gains the conditions of the next.".into(),
                Refinement::Backward => "Each call gains the conditions of the one before.".into(),
            };
            let _ = writeln!(text, "{indent}{what}{}", if rest.is_empty() { " Then none can recur." } else { "" });
            json!({ "calls": calls, "method": "refinement", "refinement": what, "next": rest_of(rest, text) })
        }
        Reason::StandIns(terminating) => {
            let _ = writeln!(text, "{indent}The rules that they reach terminate:");
            for line in terminating.finding().text.lines() {
                let _ = writeln!(text, "{}", format!("{deeper}{line}").trim_end());
            }
            json!({ "calls": calls, "method": "stand-ins", "proof": terminating.finding().witness })
        }
        Reason::Open => unreachable!("it has returned above"),
    }
}

fn operator(system: &System<'_>, top: Fun) -> String {
    let symbol = system.terms.symbol(&Term::app(top, [])).expect("it has rules");
    system.terms.set.store.symbols.name(symbol).into()
}

/// As in `gcd(A, B): A + B`. Each argument is named after a variable that some rule has there.
fn rank_text(system: &System<'_>, top: Fun, rank: &Rank) -> String {
    let rules: Vec<_> = system.rules_for(&Term::app(top, [])).iter().map(|&rule| &system.rules[rule]).collect();
    let arity =
        rules.first().filter(|rule| system.terms.has_fixed_arguments(&rule.left)).map_or(0, |it| it.left.args().len());
    let mut names: Vec<String> = Vec::new();
    for at in 0..arity {
        let mut own = rules.iter().filter_map(|rule| match rule.left.args()[at] {
            Term::Var(variable) => Some(rule.variables[variable as usize].name.to_string()),
            Term::App(..) => None,
        });
        names.push(own.find(|name| name != "_" && !names.contains(name)).unwrap_or(format!("x{}", at + 1)));
    }

    let measure = |measure: &Measure| match measure {
        Measure::Numeral { argument, path } => path.iter().fold(names[*argument].clone(), |outer, &(inner, at)| {
            format!("(argument {} of the {} in {outer})", at + 1, operator(system, inner))
        }),
        Measure::Size(argument) => format!("size({})", names[*argument]),
        Measure::Height(argument) => format!("height({})", names[*argument]),
    };
    let mut summands: Vec<_> = rank.factors.iter().zip(rank.measures.iter().map(measure).map(Some)).collect();
    summands.push((&rank.constant, None));
    summands.retain(|(factor, _)| !factor.is_zero());
    summands.sort_by_key(|(factor, _)| factor.sign() == Sign::Negative);

    let mut sum = String::new();
    for (factor, measure) in summands {
        let is_negative = factor.sign() == Sign::Negative;
        sum += [["", "-"], [" + ", " - "]][usize::from(!sum.is_empty())][usize::from(is_negative)];
        sum += &match measure {
            Some(measure) if factor.abs() == IBig::ONE => measure,
            Some(measure) => format!("{} * {measure}", factor.abs()),
            None => factor.abs().to_string(),
        };
    }
    let arguments = if names.is_empty() { String::new() } else { format!("({})", names.join(", ")) };
    format!("{}{arguments}: {}", operator(system, top), if sum.is_empty() { "0" } else { &sum })
}

/// The redexes may have variables of `:=`, which come after those of the start.
pub(in crate::check::guarded) fn recurrence(
    system: &System<'_>,
    found: &Recurrence,
    redexes: &[(Term, Context)],
) -> Finding {
    let terms = &system.terms;
    let wording = Wording::new(terms);
    let start = wording.term(&found.start, &found.context);
    let example = ground(terms, &terms.instance(&found.start, &found.example));
    let mut integers: Vec<_> =
        found.start.subterms().filter(|it| found.context.variable(it).is_some_and(|it| it.is_integer())).collect();
    integers.sort();
    integers.dedup();
    let integers = Vec::from_iter(integers.into_iter().map(|it| wording.term(it, &found.context))).join(", ");
    let has_others = found.start.variables().any(|it| !found.context.variables[it as usize].is_integer());
    let conditions = wording.conditions(&found.context);

    let mut text =
        format!("The term {example} never comes to an end. It is one of the terms\n     {start}{conditions}\n");
    let _ = match integers.is_empty() {
        true if found.start.is_ground() => Ok(()),
        true => writeln!(text, "with normal forms for the variables."),
        false if has_others => {
            writeln!(text, "with integers for {integers}, and normal forms for the other variables.")
        }
        false => writeln!(text, "with integers for {integers}."),
    };
    text += "Each of them leads to another:\n";
    let mut steps = Vec::new();
    let mut listed = Vec::new();
    for (step, (redex, context)) in found.moves.iter().zip(redexes) {
        let rule = &system.rules[step.rule];
        let place = if step.condition.is_some() { "a condition" } else { "the right side" };
        let _ = writeln!(text, "  {}   in {place} of {}", wording.term(redex, context), rule.label());
        listed.push(json!({ "rule": rule.source.name, "place": rule.source.place, "in": place, "to": wording.term(redex, context) }));
        steps.push((rule.label(), wording.term(&terms.instance(redex, &found.example), context)));
    }
    if redexes.iter().any(|(call, context)| call.args().iter().any(|argument| !context.needs_no_rule(terms, argument)))
    {
        text += "Arguments are rewritten first, and V stands for such a normal form. If one has none, that is endless too.\n";
    }
    let conditions = wording.facts(&found.context);
    let witness = json!({ "method": "recurrent set", "start": example, "terms": start, "conditions": conditions, "steps": listed });
    Finding { trails: vec![Trail { start: example, steps }], ..Finding::new(Verdict::No, text, witness) }
}
