//! The check of soundness against a plain evaluator, on faulty calculi, and on the bundled ones.

use std::collections::BTreeMap;

use expect_test::expect;
use linkless::{Checker, Options, Report, Source, Verdict};
use serde_json::Value;

use crate::support::{Tree, run};

fn check(rules: &str) -> Report {
    Checker::parse(&Source::new("rules", rules), &Options::default()).unwrap().soundness().unwrap()
}

fn witness(report: &Report) -> Value {
    serde_json::from_str::<Value>(&report.to_json()).unwrap()["witness"].take()
}

/// A left side takes each sequence at most once, and has a connective on top.
fn random_side(
    random: &mut fastrand::Rng,
    depth: usize,
    leaves: &[&str],
    sequences: &mut Vec<&str>,
    is_left: bool,
) -> Tree {
    let choice = random.usize(usize::from(is_left && depth == 2) * 2..if depth == 0 { 1 } else { 8 });
    let (name, width) = match choice {
        0 | 1 => return Tree::new(random.choice(leaves).unwrap(), []),
        2 => ("not", 1),
        3 => (random.choice(["implies", "iff"]).unwrap(), 2),
        _ => (random.choice(["and", "or"]).unwrap(), random.usize(1..=2)),
    };
    let mut arguments: Vec<_> =
        (0..width).map(|_| random_side(random, depth - 1, leaves, sequences, is_left)).collect();
    if choice > 3 && !sequences.is_empty() && random.bool() {
        let element =
            Tree::new(if is_left { sequences.remove(0) } else { sequences[random.usize(..sequences.len())] }, []);
        let body = if random.usize(..4) == 0 { Tree::new("not", [element]) } else { element };
        arguments[0] = Tree::new("...", [body]);
    }
    Tree::new(name, arguments)
}

/// A plain variable has one value.
fn values(side: &Tree, bindings: &BTreeMap<&str, Vec<bool>>) -> Vec<bool> {
    let parts: Vec<_> = side.1.iter().flat_map(|part| values(part, bindings)).collect();
    match side.0.as_str() {
        "..." => parts,
        "not" => parts.iter().map(|value| !value).collect(),
        "and" | "true" => vec![!parts.contains(&false)],
        "or" | "false" => vec![parts.contains(&true)],
        "implies" => vec![parts[0] <= parts[1]],
        "iff" => vec![parts[0] == parts[1]],
        name => bindings[name].clone(),
    }
}

#[test]
fn a_rule_on_formulas_gets_the_verdict_of_a_plain_evaluator() {
    let (random, mut counts) = (&mut fastrand::Rng::with_seed(1), [0, 0]);
    let sequences: Vec<Vec<_>> =
        (1..16u32).map(|code| (0..code.ilog2()).map(|at| code >> at & 1 == 1).collect()).collect();
    while counts[0] < 60 || counts[1] < 150 {
        let left = random_side(random, 2, &["X", "Y", "X", "Y", "true", "false"], &mut vec!["S", "T"], true);
        let has = |name: &&str| left.subterms().iter().any(|part| part.0 == *name);
        let leaves: Vec<_> = ["X", "Y"].into_iter().filter(has).chain(["true", "false"]).collect();
        let right = random_side(random, 2, &leaves, &mut ["S", "T"].into_iter().filter(has).collect(), false);
        let is_sound = (0..4 * sequences.len().pow(2)).all(|case| {
            let (s, t) = (sequences[case / 4 % 15].clone(), sequences[case / 60].clone());
            let bindings = [("X", vec![case & 1 == 1]), ("Y", vec![case & 2 == 2]), ("S", s), ("T", t)].into();
            values(&left, &bindings) == values(&right, &bindings)
        });
        let count = &mut counts[usize::from(!is_sound)];
        if *count < 150 {
            *count += 1;
            let report = check(&format!("use formula  rule it: {left} => {right}"));
            assert_eq!(
                report.verdict(),
                if is_sound { Verdict::Yes } else { Verdict::No },
                "{left} => {right}\n{report}"
            );
        }
    }
}

#[test]
fn a_proof_covers_nested_sequences_and_what_the_primitives_promise() {
    for rule in [
        "or(and(L, B...)...) => or(and(L, and(B...))...)",
        "and(X, or(Y...)) => or(and(X, Y)...)",
        "and(or(A, B)...) => ~or(and(~A, ~B)...)",
        "or(true, true...) => true",
        "and(K:literal, F) => and(K, restrict(F, K))",
        "or(K:literal, F) => or(K, restrict(F, complement(K)))",
        "and(box(X), box(X)) => box(X) if X != true",
        "L / F & or(K // false, J // false) => L // false",
    ] {
        assert_eq!(check(&format!("use tableau  op box/1  rule it: {rule}")).verdict(), Verdict::Yes, "{rule}");
    }
    assert_eq!(run(&["check", "soundness", "rfp"], "").status, 0);
}

#[test]
fn each_kind_of_fault_is_shown_on_a_smallest_instance() {
    let split = |children| format!("L // F => L / F & ({children}) if K := branch(F)");
    let rules = [
        "or(X, and(X, Y)) => and(X, Y)".into(),
        "or(and(L, B...)...) => or(and(B...)...)".into(),
        "or(and(B...)...) => and(B... ...)".into(),
        "or(X, true...) => true".into(),
        "or(K:literal, F) => or(K, restrict(F, K))".into(),
        "and(A, B) => both(A, B)  op both/2  rule helper: both(A, B) => or(A, B)".into(),
        "or(F, G) => or(K, G) if K := unit(F)".into(),
        "L / F & or(K // true, T...) => L // true".into(),
        "L / F & or(K // true, T...) => L // true if not kept(complement(K))".into(),
        "L / F & and(true // true, T...) => L // true".into(),
        "L / F & or(K:literal // false, T...) => L // (K & F)".into(),
        "L // F => L / F & or(true // restrict(F, K)) if K := unit(F)".into(),
        "L // and(G, H) => L / and(G, H) & and(true // G, true // H)".into(),
        split("K // restrict(F, K) | complement(K) // restrict(F, K)"),
        split("K // F | complement(K) // F"),
    ];
    let summary = |rule: String| {
        let report = check(&format!("use tableau  rule it: {rule}"));
        assert_eq!(report.verdict(), Verdict::No, "{rule}\n{report}");
        let fault = witness(&report)["faults"][0].take();
        let flaw = if fault["new_link"].is_null() { "assignment" } else { "new_link" };
        format!("{} keep {} {flaw} {}\n", fault["derivation"]["start"], fault["keep"], fault[flaw]).replace('"', "")
    };
    expect![[r#"
        (p & q) | p keep all assignment [p,~q]
        or(and(p)) keep all assignment [~p]
        false keep all assignment []
        or(p) keep all assignment [~p]
        p | p keep all assignment [~p]
        p & q keep all assignment [p,~q]
        (q & r) | p keep all assignment [~p,q,~r]
        or(q // true) & p / q keep all assignment [p,~q]
        or(q // true) & p / q keep p,+q assignment [p,~q]
        (q // r & true // true) & p / (q & r) keep all assignment [p,~q,~r]
        (q // false | r // ~q) & p / (~q & r) keep all assignment [p,~q,r]
        p // q keep all assignment [p,~q]
        p // (~q & q) keep all new_link q
        p // q keep all assignment [p,~q]
        p // q keep all new_link q
    "#]]
    .assert_eq(&rules.map(summary).concat());
}

#[test]
fn two_rules_that_are_each_sound_can_make_a_link_together() {
    let report = check(
        "use tableau
         rule Init: compile(F) => true // simplify(F)
         rule Separate: L // F => L / F & and(true // G, true // H) if and(G, H) := unlinked(F)
         rule Split: L // F => L / F & (K // restrict(F, K) | complement(K) // restrict(F, complement(K)))
           if K := branch(F)",
    );
    let fault = witness(&report)["faults"][0].take();
    assert_eq!(
        (&fault["rule"], &fault["step"], &fault["new_link"]),
        (&"Split".into(), &3.into(), &"p".into()),
        "{report}"
    );
}

#[test]
fn an_operator_of_the_users_is_not_taken_for_an_atom() {
    let report = check("use formula  op nand/2  rule it: ~and(X, Y) => nand(X, Y)");
    assert!(
        report.verdict() == Verdict::Maybe && report.to_string().contains("`nand` has no known meaning"),
        "{report}"
    );
    assert_eq!(check("op f/1  rule it: f(X) => X").verdict(), Verdict::Maybe);
}

fn assert_has_no_fault(calculus: &str) {
    let report = Checker::load(calculus, &Options::default()).unwrap().soundness().unwrap();
    assert_eq!(report.verdict(), Verdict::Maybe, "{report}");
    let is_tried = |rule: &Value| rule["status"] == "proved" || rule["steps"].as_u64().unwrap() > 100;
    assert!(witness(&report)["rules"].as_array().unwrap().iter().all(is_tried), "{report}");
}

#[test]
fn ddnnf_has_no_fault() {
    assert_has_no_fault("ddnnf");
}

#[test]
fn dpll_has_no_fault() {
    assert_has_no_fault("dpll");
}
