//! Proofs, loops and open problems, as text and as JSON.

mod orders;

use std::fmt::Write as _;

use serde_json::{Value, json};

use super::problem::{Arrow, Goal, Problem, Role};
use super::proof::{Labelling, Loop, Method, Refinement, Step, Transformation};
use super::verify::{Refusal, usable_rules};
use crate::base::budget::Budget;
use crate::base::hash::HashSet;
use crate::base::limits::Stop;
use crate::check::finding::{Finding, Trail, Verdict};
use crate::check::trs::System;
use crate::term::open::{Signature, Term, matching};

/// An open problem is cut to this many lines in the text.
const MAX_OPEN_LINES: usize = 20;

fn show(signature: &Signature, arrow: &Arrow) -> String {
    let sign = match arrow.role {
        Role::Counted => "->",
        Role::Relative | Role::Law => "->=",
    };
    signature.show_sides(&arrow.left, sign, &arrow.right)
}

fn show_all<'a>(signature: &Signature, arrows: impl IntoIterator<Item = &'a Arrow>) -> Vec<String> {
    arrows.into_iter().map(|arrow| show(signature, arrow)).collect()
}

fn block(text: &mut String, indent: &str, heading: &str, lines: &[String]) {
    let _ = writeln!(text, "{indent}{heading}");
    for line in lines.iter() {
        let _ = writeln!(text, "{indent}  {line}");
    }
}

pub(super) fn proof(proof: &Step, signature: &Signature, budget: &Budget<'_>) -> Result<Finding, Refusal> {
    let mut writer = Writer { signature, budget, text: String::new(), steps: Vec::new() };
    let problem = &proof.problem;
    let laws = problem.rules.iter().filter(|rule| rule.role == Role::Law);
    if laws.clone().next().is_some() {
        block(&mut writer.text, "", "Terms are rewritten modulo these laws:", &show_all(signature, laws));
    }
    writer.write(proof, "")?;
    let witness =
        json!({ "method": "termination proof", "rules": show_all(signature, problem.arrows()), "steps": writer.steps });
    Ok(Finding::new(Verdict::Yes, writer.text.trim_end(), witness))
}

struct Writer<'a> {
    signature: &'a Signature,
    budget: &'a Budget<'a>,
    text: String,
    /// Each names the steps that go on from it by their indices, so that a long proof is not deep.
    steps: Vec<Value>,
}

impl Writer<'_> {
    fn write(&mut self, step: &Step, indent: &str) -> Result<usize, Refusal> {
        self.budget.spend(1)?;
        let index = self.steps.len();
        let signature = self.signature;
        let description = self.describe(step, indent)?;
        self.steps.push(description);
        let mut next = Vec::new();
        let is_split = matches!(step.method, Method::Graph | Method::Pairs(_));
        for (number, rest) in (1..).zip(&step.rest) {
            let pairs = if is_split { show_all(signature, &rest.problem.pairs) } else { Vec::new() };
            let mut indent = indent.to_owned();
            if step.rest.len() > 1 {
                let heading = match (&step.method, number) {
                    (Method::Pairs(_), 1) => "The pairs of the rules:".to_owned(),
                    (Method::Pairs(_), _) => "The pairs of the rules extended by one more argument:".to_owned(),
                    _ => format!("Component {number}:"),
                };
                block(&mut self.text, &indent, &heading, &[]);
                indent += "  ";
            }
            for pair in pairs.iter() {
                let _ = writeln!(self.text, "{indent}  {pair}");
            }
            next.push(self.write(rest, &indent)?);
            if is_split {
                self.steps[next[next.len() - 1]]["pairs"] = pairs.into();
            }
        }
        self.steps[index]["next"] = next.into();
        Ok(index)
    }

    fn describe(&mut self, step: &Step, indent: &str) -> Result<Value, Refusal> {
        let signature = self.signature;
        let problem = &step.problem;
        let next = step.rest.first().map_or(problem, |rest| &rest.problem);
        let missing = |from: &Problem, to: &Problem| {
            let kept: HashSet<_> = to.arrows().collect();
            show_all(signature, from.arrows().filter(|arrow| !kept.contains(arrow)))
        };
        let mut say = |heading: &str, lines: &[String]| block(&mut self.text, indent, heading, lines);
        Ok(match &step.method {
            Method::Trivial => {
                let what = if problem.goal.is_about_rules() { "rule" } else { "pair" };
                let but = if problem.subject().is_empty() { "" } else { " but those that may go on for ever (->=)" };
                say(&format!("No {what} is left{but}."), &[]);
                json!({ "method": "nothing left" })
            }
            Method::Pairs(_) => {
                let kind = if problem.goal == Goal::InnermostDerivations { "innermost " } else { "" };
                let claim = "would give an infinite chain of dependency pairs, the calls between rules:";
                say(&format!("An infinite {kind}derivation {claim}"), &[]);
                json!({ "method": "dependency pairs" })
            }
            Method::Graph => {
                let heading = match step.rest.len() {
                    0 => "The dependency graph has no cycle to go round.".to_owned(),
                    1 => "Only these pairs are on cycles of the dependency graph:".to_owned(),
                    count => format!("The cycles of the dependency graph form {count} components."),
                };
                say(&heading, &[]);
                json!({ "method": "dependency graph" })
            }
            Method::Subterm(projection) => {
                let chosen = projection.iter().map(|(&fun, at)| (signature.name(fun), at + 1));
                let words: Vec<_> = chosen.clone().map(|(name, at)| format!("argument {at} of {name}")).collect();
                let removed = missing(problem, next);
                say(
                    &format!("Subterm criterion: {} never grows, and shrinks in these, which go:", words.join(", ")),
                    &removed,
                );
                json!({ "method": "subterm criterion", "arguments": chosen.collect::<Value>(), "removed": removed })
            }
            Method::Order(order) => {
                let is_monotone = problem.goal == Goal::Derivations || problem.rules != next.rules;
                let usable = if is_monotone {
                    problem.rules.iter().collect()
                } else {
                    usable_rules(problem, order, self.budget)?
                };
                let symbols = super::problem::symbols(problem.pairs.iter().chain(usable.iter().copied()));
                let (heading, lines, order) = orders::describe(order, &symbols, signature);
                let usable = show_all(signature, usable);
                let removed = missing(problem, next);
                say(&heading, &lines);
                if is_monotone {
                    say("No rule grows in this order, and these shrink, so they go:", &removed);
                    return Ok(json!({ "method": "rule removal", "order": order, "removed": removed }));
                }
                say(
                    if usable.is_empty() { "No rule is usable." } else { "No usable rule grows in this order:" },
                    &usable,
                );
                say("No pair grows, and these shrink, so they go:", &removed);
                json!({ "method": "reduction pair", "order": order, "usable": usable, "removed": removed })
            }
            Method::Transform(how) => {
                let (mut value, heading, lines) = transformation(how, signature);
                let removed = missing(problem, next);
                let added = missing(next, problem);
                match how {
                    Transformation::Innermost => say(&heading, &[]),
                    Transformation::Refine(..) => {
                        say(&heading, &removed);
                        say(if added.is_empty() { "gives nothing new." } else { "gives:" }, &added);
                    }
                    _ => {
                        say(&heading, &lines);
                        say("It is enough to go on with these:", &show_all(signature, next.arrows()));
                    }
                }
                value["removed"] = removed.into();
                value["added"] = added.into();
                value
            }
        })
    }
}

fn transformation(how: &Transformation, signature: &Signature) -> (Value, String, Vec<String>) {
    let plain = |method: &str, heading: &str| (json!({ "method": method }), heading.to_owned(), Vec::new());
    match how {
        Transformation::Innermost => {
            plain("innermost", "The rules are locally confluent and overlap no pair, so innermost chains are enough.")
        }
        Transformation::Refine(Refinement::Narrow, _) => plain("narrowing", "Narrowing the right side of"),
        Transformation::Refine(Refinement::Rewrite, _) => plain("rewriting", "Rewriting the right side of"),
        Transformation::Refine(Refinement::Instantiate, _) => {
            plain("instantiation", "Instantiating, by the pairs that can come before,")
        }
        Transformation::Refine(Refinement::InstantiateForward, _) => {
            plain("forward instantiation", "Instantiating, by the pairs that can come after,")
        }
        Transformation::Reverse => plain("reversal", "All symbols are unary, so terms are words. Read them backwards."),
        Transformation::Contexts => plain("flat contexts", "Put each rule that changes the root under each symbol."),
        Transformation::Uncurry { apply, head, .. } => {
            let name = signature.name(*apply);
            let head = head + 1;
            let heading = format!("Uncurrying: read {name} as the application of its argument {head} to the other.");
            (json!({ "method": "uncurrying", "symbol": name, "argument": head }), heading, Vec::new())
        }
        Transformation::Label(Labelling { size, table }) => {
            let rows = table.values().map(|&(value, labelled)| (signature.name(labelled), value));
            let heading = format!(
                "Semantic labelling: each rule keeps its value in this model over 0 to {}. A label lists the arguments' values.",
                size - 1
            );
            let lines = rows.clone().map(|(name, value)| format!("{name} = {value}")).collect();
            (json!({ "method": "semantic labelling", "model": rows.collect::<Value>() }), heading, lines)
        }
    }
}

/// `part` is where the first term comes back, unless that is the whole of the last.
pub(super) fn loop_text(derivation: &str, part: Option<String>, changes: &[(String, String)]) -> String {
    let mut text = format!("There is a loop:\n{derivation}The last term ");
    text += &part.map_or("is the first".to_owned(), |part| format!("contains {part}, which is the first"));
    for (at, (name, term)) in changes.iter().enumerate() {
        let _ = write!(text, "{} {term} for {name}", if at == 0 { " with" } else { " and" });
    }
    text + ", so these steps can repeat for ever."
}

pub(super) fn found_loop(system: &System, problem: &Problem, found: &Loop) -> Finding {
    let signature = &system.signature;
    let label = |rule: usize| match system.rules.get(rule) {
        Some(rule) => rule.label(),
        None if problem.rules[rule].associates().is_some() => "associativity".to_owned(),
        None => "commutativity".to_owned(),
    };
    let names = signature.names(&found.start, found.steps.first().map(|step| &step.to));
    let show = |term: &Term| signature.show_named(term, &names);
    let start = show(&found.start);
    let steps: Vec<_> = found.steps.iter().map(|step| (label(step.rule), show(&step.to))).collect();
    let again = found.steps.last().map_or(&found.start, |step| &step.to).at(&found.position);
    let matcher = matching(&found.start, again).unwrap_or_default();
    let bindings = matcher.bindings().map(|(variable, term)| (signature.variable_name(variable, &names), show(term)));
    let bindings: Vec<_> = bindings.filter(|(name, term)| name != term).collect();

    let lines: Vec<_> = steps.iter().map(|(rule, term)| format!("  => {term}   by {rule}\n")).collect();
    let part = (!found.position.is_empty()).then(|| show(again));
    let text = loop_text(&format!("     {start}\n{}", lines.concat()), part, &bindings);

    let from_one = |position: &[usize]| position.iter().map(|at| at + 1).collect::<Value>();
    let listed = found.steps.iter().zip(&steps);
    let listed = listed.map(|(step, (rule, to))| json!({ "by": rule, "position": from_one(&step.position), "to": to }));
    let witness = json!({
        "method": "loop",
        "start": start,
        "steps": listed.collect::<Value>(),
        "position": from_one(&found.position),
        "substitution": bindings.into_iter().collect::<Value>(),
    });
    Finding { trails: vec![Trail { start, steps }], ..Finding::new(Verdict::No, text, witness) }
}

pub(super) fn open(problems: &[Problem], signature: &Signature, stop: Option<Stop>) -> Finding {
    let reason = stop.map_or("every method was tried".to_owned(), |stop| stop.to_string());
    let mut text = format!("Neither a proof nor a loop was found: {reason}.\n");
    let open: Vec<_> = problems.iter().map(|problem| show_all(signature, problem.subject())).collect();
    for (problem, lines) in problems.iter().zip(&open) {
        let with_origin = |(arrow, line): (&Arrow, &String)| match signature.origin(&arrow.left, &arrow.right) {
            Some(rule) => format!("{line}   from {rule}"),
            None => line.clone(),
        };
        let mut shown: Vec<_> = problem.subject().iter().zip(lines).take(MAX_OPEN_LINES).map(with_origin).collect();
        if lines.len() > MAX_OPEN_LINES {
            shown.push(format!("and {} more", lines.len() - MAX_OPEN_LINES));
        }
        let heading = match problem.goal {
            Goal::Derivations | Goal::InnermostDerivations => "These rules are left:",
            _ => "These calls (dependency pairs) might follow each other for ever:",
        };
        block(&mut text, "", heading, &shown);
    }
    if stop.is_none() && problems.iter().all(|problem| !problem.pairs.is_empty()) {
        text += "No other call can be made infinitely often.";
    }
    Finding::new(Verdict::Maybe, text.trim_end(), json!({ "method": "none", "reason": reason, "open": open }))
}
