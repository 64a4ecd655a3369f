//! `check confluence` on first-order systems, the competitions' formats, and completion.

use expect_test::expect;
use linkless::{Checker, Options, Source};
use serde_json::Value;

use crate::support::{rewrite, rewriter, run, run_in};

/// The verdict, and the method of its witness.
pub fn summary(property: &str, problem: &str) -> String {
    let outcome = run(&["check", property, "-", "--to", "json"], problem);
    let report: Value = serde_json::from_str(&outcome.out).unwrap_or_else(|_| panic!("{problem}\n{}", outcome.err));
    let verdict = report["verdict"].as_str().unwrap();
    assert_eq!(["YES", "NO", "", "MAYBE"][outcome.status as usize], verdict);
    let witness = &report["witness"];
    format!("{verdict}: {}\n", witness["unhandled"].as_str().or(witness["method"].as_str()).unwrap_or("open"))
}

#[test]
fn each_kind_of_system_gets_its_verdict() {
    let problems = [
        // Neither of these two terminates.
        "(VAR x) (RULES ones -> cons(one, ones)  rest(cons(one, x)) -> x)",
        "(VAR x y) (RULES both(x, y) -> both(y, x)  both(none, x) -> x  both(x, none) -> x)",
        "(VAR x) (RULES flip(flip(x)) -> x  flip(up) -> down  flip(down) -> up)",
        "(VAR x y z) (RULES u(x, y) -> u(y, x)  u(u(x, y), z) -> u(x, u(y, z))  u(x, x) -> x)",
        "(VAR x) (RULES flip(flip(x)) -> x  flip(up) -> down)",
        // Its critical pairs all join.
        "(RULES in -> out  out -> in  in -> left  out -> right)",
        // It has no critical pair.
        "(VAR x) (RULES same(x, x) -> yes  same(x, next(x)) -> no  far -> next(far))",
        // No reduct of `go` is a normal form.
        "(VAR x) (RULES go -> l(spin)  go -> r(spin)  spin -> more(spin))",
    ];
    expect![[r#"
        YES: orthogonal
        YES: development-closed
        YES: development-closed
        YES: laws
        NO: normal-forms
        NO: normal-forms
        NO: normal-forms
        NO: tcap
    "#]]
    .assert_eq(&problems.map(|problem| summary("confluence", problem)).concat());
}

#[test]
fn a_feature_that_changes_the_question_is_named_and_never_ignored() {
    let problems = [
        "(VAR x) (STRATEGY INNERMOST) (RULES a -> b  a -> c)",
        "(VAR x) (RULES a -> b  a ->= c)",
        "(VAR x) (RULES a -> b | b == c  a -> c)",
        "(format CTRS oriented) (fun a 0) (fun b 0) (fun c 0) (rule a b (= b c)) (rule a c)",
        "(format TRS) (fun a 0) (fun b 0) (fun c 0) (rule a b :cost 0) (rule a c)",
    ];
    expect![[r#"
        MAYBE: a strategy annotation (STRATEGY INNERMOST)
        MAYBE: relative rules
        MAYBE: conditional rules
        MAYBE: conditional rules (format CTRS)
        MAYBE: relative rules
    "#]]
    .assert_eq(&problems.map(|problem| summary("confluence", problem)).concat());
}

#[test]
fn a_problem_that_is_cut_within_a_bracket_is_refused_with_its_line() {
    let problems =
        ["(format TRS)\n(fun f 1)\n(fun |a b| 0)\n(rule (f x) |a b|)", "(VAR x)\n(RULES\nf(x) -> g(x, a)\na -> b)"];
    for problem in problems {
        for cut in (1..problem.len()).map(|length| &problem[..length]) {
            if cut.matches('(').count() > cut.matches(')').count() {
                let outcome =
                    Checker::parse(&Source::new("in", cut), &Options::default()).and_then(|it| it.confluence());
                let message = outcome.expect_err(cut).to_string();
                assert!((1..=cut.lines().count() + 1).any(|line| message.contains(&format!("in:{line}"))), "{message}");
            }
        }
    }
}

#[test]
fn the_completed_group_axioms_are_accepted_and_decide_the_word_problem() {
    let folder = tempfile::tempdir().unwrap();
    let axioms = "op e/0, i/1, m/2  rule unit: m(e, X) => X  rule inverse: m(i(X), X) => e
        rule regroup: m(m(X, Y), Z) => m(X, m(Y, Z))";
    let check = |arguments: &[&str]| run_in(folder.path(), &[&["check"], arguments].concat(), axioms).status;
    assert_eq!(check(&["confluence", "-"]), 1);
    assert_eq!(check(&["confluence", "-", "--complete", "-o", "group.rules"]), 0);
    assert_eq!((check(&["confluence", "group.rules"]), check(&["termination", "group.rules"])), (0, 0));

    let mut group = rewriter(&std::fs::read_to_string(folder.path().join("group.rules")).unwrap(), &Options::default());
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let (term, word) = random_element(&mut random, 5);
        let letters = word.iter().map(|&letter| format!("g{}", letter.abs())).zip(&word);
        let letters = letters.map(|(name, &letter)| if letter < 0 { format!("i({name})") } else { name });
        let expected = letters.rev().reduce(|rest, letter| format!("m({letter},{rest})")).unwrap_or("e".into());
        assert_eq!(rewrite(&mut group, &term).unwrap(), expected, "{term}");
    }
}

/// A term, and its reduced word in the free group. A negative letter is an inverse.
fn random_element(random: &mut fastrand::Rng, depth: usize) -> (String, Vec<i32>) {
    match if depth == 0 { 0 } else { random.usize(..4) } {
        0 => match random.i32(0..3) {
            0 => ("e".into(), Vec::new()),
            letter => (format!("g{letter}"), vec![letter]),
        },
        1 => {
            let (term, word) = random_element(random, depth - 1);
            (format!("i({term})"), word.iter().rev().map(|letter| -letter).collect())
        }
        _ => {
            let [(left, mut word), (right, more)] = [(); 2].map(|()| random_element(random, depth - 1));
            for letter in more {
                if word.pop_if(|last| *last == -letter).is_none() {
                    word.push(letter);
                }
            }
            (format!("m({left}, {right})"), word)
        }
    }
}

#[test]
fn a_completion_that_fails_writes_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let rules = "op m/2  rule swap: m(X, Y) => m(Y, X)";
    let outcome = run_in(folder.path(), &["check", "confluence", "-", "--complete", "-o", "out.rules"], rules);
    assert_eq!((outcome.status, std::fs::read_dir(folder.path()).unwrap().count()), (3, 0), "{}", outcome.err);
}
