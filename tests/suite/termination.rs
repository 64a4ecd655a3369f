//! `check termination` on first-order systems and on rule files.

use expect_test::expect;

use crate::confluence::summary;
use crate::support::run;

fn verdicts(problems: &[&str]) -> Vec<String> {
    problems.iter().map(|problem| summary("termination", problem).split(':').next().unwrap().into()).collect()
}

#[test]
fn systems_that_end_are_proved() {
    let problems = [
        // No polynomial bounds it.
        "(VAR x y) (RULES up(z, y) -> s(y)  up(s(x), z) -> up(x, s(z))  up(s(x), s(y)) -> up(x, up(s(x), y)))",
        // The left side of the last rule is embedded in an instance of its right side.
        "(VAR x y) (RULES less(x, z) -> x  less(s(x), s(y)) -> less(x, y)  mod(s(x), s(y)) -> mod(less(x, y), s(y)))",
        "(format ETRS) (fun u 2 :theory AC) (fun none 0) (rule (u x x) x) (rule (u x none) x)",
        "(format TRS) (fun t 1) (fun w 1) (rule (t x) x) (rule (w x) (w (w x)) :cost 0)",
        "op bag/* comm, g/1  rule peel: bag(g(X), R...) => bag(X, X, R...)",
        "op f/1, g/1  rule ask: f(g(X:constant)) => f(X) if X != g(X)",
    ];
    assert_eq!(verdicts(&problems), ["YES"; 6]);
}

#[test]
fn loops_are_found() {
    let problems = [
        "(VAR x y) (RULES p(s(x), y) -> p(x, s(y))  p(x, s(y)) -> p(s(x), y))",
        // It ends under `innermost`.
        "(VAR x y) (RULES t(l, r, x) -> t(x, x, x)  any(x, y) -> x  any(x, y) -> y)",
        // It ends without the law.
        "(format ETRS) (fun u 2 :theory C) (fun a 0) (fun b 0) (rule (u a b) (u b a))",
        "(format TRS) (fun a 0) (fun f 1) (rule a (f x))",
        "op bag/* comm, g/1  rule grow: bag(g(X), R...) => bag(g(g(X)), R...)",
        "use int  op f/1  rule mirror: f(N:int) => f(0 - N) if N != 0",
    ];
    assert_eq!(verdicts(&problems), ["NO"; 6]);
}

#[test]
fn a_guard_or_a_strategy_decides_where_the_plain_rules_loop() {
    let problems = [
        "use int  op f/1  rule down: f(N:int) => f(N - 1) if N > 0",
        "use int  op f/1  rule up: f(N:int) => f(N + 1) if N > 0",
        "(VAR x y) (STRATEGY INNERMOST) (RULES t(l, r, x) -> t(x, x, x)  any(x, y) -> x  any(x, y) -> y)",
    ];
    assert_eq!(verdicts(&problems), ["YES", "NO", "YES"]);
}

#[test]
fn what_is_neither_proved_nor_refuted_is_maybe() {
    // The first ends and the second does not. Each takes a fact about products.
    let problems = [
        "use int  op f/2  rule up: f(N:int, K:int) => f(N * K, K) if N > 0, K > 1, N < 1000",
        "use int  op f/2  rule up: f(N:int, K:int) => f(N * K, K) if N > 1000, K > 1",
    ];
    assert_eq!(verdicts(&problems), ["MAYBE"; 2]);
}

#[test]
fn a_loop_is_shown_with_its_rules_and_lines() {
    let rules = "op p/2, s/1\nrule move: p(s(X), Y) => p(X, s(Y))\nrule back: p(X, s(Y)) => p(s(X), Y)";
    expect![[r#"
        NO
        There is a loop:
             p(s(X), Y)
          => p(X, s(Y))   by move (<stdin>:2)
          => p(s(X), Y)   by back (<stdin>:3)
        The last term is the first, so these steps can repeat for ever.
    "#]]
    .assert_eq(&run(&["check", "termination", "-"], rules).out);
    assert_eq!(run(&["check", "termination", "-", "--disable", "back"], rules).status, 0);
}
