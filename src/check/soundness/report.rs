//! The outcome of the check, as text and as JSON.

use serde_json::{Value, json};

use super::instances::FEW_ATOMS;
use super::meaning::{Flaw, Scope};
use super::trial::{Fault, Tally, Target};
use crate::check::bounded::ground::Ground;
use crate::check::finding::{Finding, Verdict};
use crate::language::Rule;

/// What became of one rule, or of the runs.
pub(super) struct Entry {
    pub(super) target: Target,
    /// The number of cases of its truth table.
    pub(super) proof: Option<usize>,
    pub(super) tally: Tally,
    /// Checked.
    pub(super) fault: Option<Fault>,
}

pub(super) fn finding(ground: &Ground<'_>, entries: &[Entry], helpers: &[&Rule]) -> Finding {
    let mut faulty: Vec<_> = entries.iter().filter_map(|entry| Some((entry, entry.fault.as_ref()?))).collect();
    faulty.sort_by_key(|(_, fault)| ground.size(fault.derivation.start).unwrap_or(usize::MAX));
    let (texts, faults): (Vec<_>, Vec<_>) = faulty.iter().map(|(entry, fault)| describe(ground, entry, fault)).unzip();
    let (lines, rules): (Vec<_>, Vec<_>) = entries.iter().map(|entry| summarise(ground, entry)).unzip();
    let names: Vec<_> = helpers.iter().map(|rule| rule.name.as_str()).collect();
    let witness = |method| json!({ "method": method, "faults": faults, "rules": rules, "helpers": names, "seed": ground.options.seed });
    if let Some((_, smallest)) = faulty.first() {
        let finding = Finding::new(Verdict::No, texts.join("\n"), witness("instance"));
        return Finding { trails: vec![ground.trail(&smallest.derivation)], ..finding };
    }
    let (verdict, method, heading) = match entries {
        [] => (Verdict::Maybe, "none", "No rule is on formulas or tableaux, so there is no meaning to compare.".into()),
        _ if entries.iter().all(|entry| entry.proof.is_some()) => (
            Verdict::Yes,
            "truth-tables",
            "The sides of each rule agree in every case: a variable is true or false, and a sequence is the set of its \
             elements' values."
                .into(),
        ),
        _ => (
            Verdict::Maybe,
            "none",
            format!(
                "No step was found that changes the meaning, but not every rule is proved. Instances by size have up to \
                 {FEW_ATOMS} atoms, and on tableaux every scope. Random ones are from seed {}.",
                ground.options.seed
            ),
        ),
    };
    let mut text = format!("{heading}\n{}", lines.concat());
    if !names.is_empty() && !entries.is_empty() {
        text +=
            &format!("These rules are on other operators, and count only by what they compute: {}.", names.join(", "));
    }
    Finding::new(verdict, text, witness(method))
}

fn summarise(ground: &Ground<'_>, entry: &Entry) -> (String, Value) {
    let Tally { steps, size, random, meaningless } = entry.tally;
    let rule = match entry.target {
        Target::FormulaRule(id) | Target::TableauRule(id, _) => Some(&ground.set.rules[id]),
        Target::Runs => None,
    };
    let operator = meaningless.map(|symbol| ground.store.symbols.name(symbol));
    let outcome = match (entry.proof, operator) {
        (Some(cases), _) => format!("proved in {cases} case{}", if cases == 1 { "" } else { "s" }),
        (_, Some(operator)) => format!("open, since `{operator}` has no known meaning"),
        _ if steps == 0 => "open, since it applied to no instance".into(),
        _ => format!("open after {steps} steps, on all instances of up to {size} symbols and {random} random ones"),
    };
    let name = rule.map_or("runs from compile(F)".into(), |rule| format!("{} ({})", rule.name, rule.place));
    let status = if entry.fault.is_some() { "unsound" } else { entry.proof.map_or("open", |_| "proved") };
    let value = json!({
        "rule": rule.map(|rule| &rule.name),
        "place": rule.map(|rule| &rule.place),
        "status": status,
        "cases": entry.proof,
        "steps": steps,
        "size": size,
        "random_instances": random,
        "meaningless": operator,
    });
    (format!("  {name}: {outcome}\n"), value)
}

/// The projection scope and the link scope, as `--keep` and `--link` take them.
fn flags(ground: &Ground<'_>, scope: &Scope) -> [String; 2] {
    let mut keep = Vec::new();
    let mut link = Vec::new();
    for (at, &atom) in scope.atoms.iter().enumerate() {
        let name = ground.show(atom);
        match (scope.keeps(at, true), scope.keeps(at, false)) {
            (true, true) => keep.push(name.clone()),
            (true, false) => keep.push(format!("+{name}")),
            (false, true) => keep.push(format!("-{name}")),
            (false, false) => {}
        }
        if scope.link >> at & 1 == 1 {
            link.push(name);
        }
    }
    let list = |items: Vec<String>| if items.is_empty() { "none".into() } else { items.join(",") };
    [if scope.forgotten == [0, 0] { "all".into() } else { list(keep) }, list(link)]
}

fn describe(ground: &Ground<'_>, entry: &Entry, fault: &Fault) -> (String, Value) {
    let Fault { derivation, culprit, scope, flaw } = fault;
    let is_formula = matches!(entry.target, Target::FormulaRule(_));
    let step = &derivation.steps[*culprit];
    let [keep, link] = flags(ground, scope);
    let rule = step.contraction.rule.map(|id| &ground.set.rules[id]);
    let mut value = json!({
        "rule": rule.map(|rule| &rule.name),
        "place": rule.map(|rule| &rule.place),
        "derivation": ground.json(derivation),
        "step": culprit + 1,
        "keep": keep,
        "link": link,
    });
    let (what, why) = match flaw {
        Flaw::Value { assignment, before } => {
            let literal = |&(atom, value): &(_, bool)| format!("{}{}", if value { "" } else { "~" }, ground.show(atom));
            let literals: Vec<_> = assignment.iter().map(literal).collect();
            value["assignment"] = json!(literals);
            value["before"] = json!(before);
            let subject = if is_formula { "formula" } else { "projection" };
            let under = if literals.is_empty() { "It".into() } else { format!("Under {} it", literals.join(", ")) };
            (
                format!("changes the {subject}'s value"),
                format!("{under} is {before} before the step, and {} after it.", !before),
            )
        }
        &Flaw::Link(atom) => {
            let atom = ground.show(atom);
            value["new_link"] = json!(atom);
            (
                "adds a link".into(),
                format!("{atom} and ~{atom} are now in two conjuncts, and not within one forward label."),
            )
        }
    };
    let place = if derivation.steps.len() > 1 { format!(" in step {}", culprit + 1) } else { String::new() };
    let scopes = if is_formula { String::new() } else { format!(", with --keep={keep} --link={link}") };
    let rule = ground.justification(step);
    let steps = ground.narrate(derivation);
    (format!("{rule} {what}{place}{scopes}.\n\n{steps}\n{why}\n"), value)
}
