//! `equal`, its explanations, and the bounds and back-off of saturation.

use linkless::{Options, SaturationBounds, Source};
use serde_json::{Value, json};

use crate::plain_steps::{System, is_small, random_term, read, tree};
use crate::support::{options, rewrite, rewriter, run};

#[test]
fn each_step_of_an_explanation_is_one_step_of_its_rule() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut bounds = SaturationBounds::default();
    bounds.rounds = Some(5);
    bounds.nodes = Some(150);
    let mut checked = 0;
    for _ in 0..400 {
        let system = System::random(&mut random);
        let start = random_term(&mut random, 3, &["a", "b"]);
        let Some(distances) = is_small(&start).then(|| system.distances(&start, 3)).flatten() else { continue };
        let ends: Vec<_> = distances.keys().collect();
        let [a, b] = [&start, *random.choice(&ends).unwrap()];
        let [a, b] = if random.bool() { [a, b] } else { [b, a] };
        let context = format!("{}\n{a} and {b}", system.text());
        let mut rewriter = rewriter(&system.text(), &Options::default());
        let [first, second] = [a, b].map(|term| read(&mut rewriter, term));

        let verdict = rewriter.equal(&first, &second, bounds).ok();
        let steps = rewriter.explain(&first, &second, bounds).ok();
        assert_eq!(verdict, steps.as_ref().map(Option::is_some), "{context}");
        assert_ne!(verdict, Some(false), "{context}");
        let Some(Some(steps)) = steps else { continue };
        let mut term = a.clone();
        for step in &steps {
            let next = tree(&mut rewriter, &step.term);
            if is_small(&term) && is_small(&next) {
                let rule = system.rule(&step.rule);
                assert!(
                    rule.steps(&term).contains(&next) || rule.steps(&next).contains(&term),
                    "{context}\n{term} to {next}"
                );
                checked += 1;
            }
            term = next;
        }
        assert_eq!(term, *b, "{context}");
    }
    assert!(checked > 100, "{checked}");
}

const SUMS: &str = "use int  op add/2, up/1
    rule swap: add(X, Y) => add(Y, X)  rule group: add(X, add(Y, Z)) <=> add(add(X, Y), Z)  rule up: up(N:int) => up(N + 1)";

fn equal(arguments: &[&str]) -> (i32, String) {
    let outcome = run(&[&["equal", "-"], arguments].concat(), SUMS);
    (outcome.status, outcome.out)
}

#[test]
fn the_first_line_and_the_status_give_the_verdict() {
    assert_eq!(equal(&["up(9)", "up(0)"]), (0, "yes\n".into()));
    assert_eq!(equal(&["add(a, b)", "add(a, a)", "--explain"]), (1, "no\n".into()));
    for limit in ["--rounds=8", "--nodes=10", "--max-steps=8"] {
        assert_eq!(equal(&["up(20)", "up(0)", limit]), (3, "unknown\n".into()));
    }
    assert_eq!(equal(&["a; b", "a"]), (2, String::new()));
    let path = "yes\nadd(1 + 2, a)\nadd(3, a) by int\nadd(a, 3) by swap\n";
    assert_eq!(equal(&["add(1 + 2, a)", "add(a, 3)", "--explain"]), (0, path.into()));
}

#[test]
fn an_explanation_takes_no_long_way_round() {
    let outcome = run(&["equal", "benches/algebra.rules", "square(x + 1)", "x * x + 2 * x + 1", "--explain"], "");
    assert!(outcome.status == 0 && outcome.out.lines().count() <= 14, "{}", outcome.out);
}

#[test]
fn a_sum_that_holds_itself_is_written_out_as_far_as_the_goal_is_wide() {
    let rules = "op s/2 assoc comm, a/0, b/0  rule more: a => s(a, b)";
    let verdict = |other| run(&["equal", "-", "s(a, c)", other], rules).out;
    // Wider sums are left out, so the graph is never known to be whole.
    assert_eq!(["s(a, b, b, b, c)", "s(a, b, c, c)"].map(verdict), ["yes\n", "unknown\n"]);
}

#[test]
fn a_deep_term_and_a_long_chain_are_explained() {
    let deep = |inner: &str| format!("{}{inner}{}", "s(".repeat(15_000), ")".repeat(15_000));
    let mut rewriter = rewriter(SUMS, &Options::default());
    for (a, b, length) in [(deep("add(a, b)"), deep("add(b, a)"), 1), ("up(0)".into(), "up(60)".into(), 60)] {
        let terms = rewriter.read(&Source::new("input", format!("{a}; {b}"))).unwrap();
        let steps = rewriter.explain(&terms[0], &terms[1], SaturationBounds::default()).unwrap().unwrap();
        assert_eq!(steps.iter().filter(|step| step.rule != "int").count(), length);
    }
}

#[test]
fn constants_are_folded_as_soon_as_they_are_known_and_take_no_round() {
    let mut engine = rewriter("use int  op n/0  rule n: n => 2", &options("saturate(rounds 1)"));
    assert_eq!(rewrite(&mut engine, "f((((n + 1) * n - 1) * (n + 8)) > 49, x + n)").unwrap(), "f(true,int'add(x,2))");
}

#[test]
fn a_bound_gives_the_cheapest_term_so_far_and_one_notice() {
    let rules = "op s/1, z/0, down/1  rule down: down(s(X)) => down(X)";
    let notice = "the e-graph is not saturated after 2 rounds; the result is the cheapest term so far";
    let mut engine = rewriter(rules, &options("saturate(down, rounds 2)"));
    assert_eq!(rewrite(&mut engine, "down(s(s(s(z))))").unwrap(), "down(s(z))");
    assert_eq!(engine.take_notices(), [notice]);
    assert_eq!(rewrite(&mut engine, "down(s(z))").unwrap(), "down(z)");
    assert!(engine.take_notices().is_empty());
}

#[test]
fn a_rule_with_exponentially_many_matches_at_one_node_does_not_hold_up_the_others() {
    let rules = "op s/2 assoc comm, f/1, g/2, z/0  rule split: f(s(X, Y)) => g(X, Y)  rule zero: s(z, X) => X";
    let atoms = (10..50).map(|it| format!("x{it}")).collect::<Vec<_>>().join(",");
    let mut engine = rewriter(rules, &options("saturate(rounds 1)"));
    assert_eq!(rewrite(&mut engine, &format!("f(s(z, {atoms}))")).unwrap(), format!("f(s({atoms}))"));
}

#[test]
fn a_rule_that_floods_rests_and_the_graph_is_saturated_all_the_same() {
    let mut options = Options::default();
    options.statistics = true;
    let mut rewriter = rewriter(SUMS, &options);
    let sum = "add(a, add(b, add(c, add(d, add(e, add(f, g))))))";
    let terms = rewriter.read(&Source::new("input", format!("{sum}; z"))).unwrap();
    assert!(!rewriter.equal(&terms[0], &terms[1], SaturationBounds::default()).unwrap());
    let rounds = &rewriter.statistics().rounds;
    assert!(rounds.iter().any(|round| round.resting.contains(&"group".into())));
    // Each subset of the atoms is a class, and has a node for each way to part it in two.
    let last = rounds.last().unwrap();
    assert_eq!((last.classes, last.nodes), (127 + 1, 3usize.pow(7) - 2 * 128 + 1 + 7 + 1));
}

#[test]
fn the_statistics_have_a_row_for_each_round() {
    let outcome = run(&["equal", "-", "add(a, b)", "c", "--stats=json"], SUMS);
    let report: Value = serde_json::from_str(&outcome.err).unwrap();
    let row = |round: &Value| json!([round["round"], round["nodes"], round["classes"], round["rules"]]);
    let rows: Vec<_> = report["rounds"].as_array().unwrap().iter().map(row).collect();
    assert_eq!(rows, [json!([1, 5, 4, [{"name": "swap", "fired": 1}]]), json!([2, 5, 4, []])]);
    assert_eq!(report["version"], 1);
}

#[test]
fn a_false_equation_fails_its_test_and_a_refused_rule_hinders_only_equations() {
    let outcome = run(&["rules", "test", "-"], format!("{SUMS}\ntest add(a, b) == add(b, a)\ntest a == b"));
    let report =
        "<stdin>:4: test failed\n      left: a\n     right: b\n     equal: no: the terms are saturated apart\n";
    assert_eq!((outcome.status, outcome.out), (1, format!("{report}1 passed, 1 failed\n")));

    let refused = "op row/*, f/1  rule strip: row(f(X)...) => a  op a/0  test a == a  eval row(f(b))";
    assert_eq!(run(&["rewrite", "-"], refused).out, "a\n");
    assert_eq!(run(&["rules", "test", "-"], refused).status, 2);
}

#[test]
fn the_example_optimiser_passes_its_tests() {
    assert_eq!(run(&["rules", "test", "examples/optimiser.rules"], "").out, "4 passed, 0 failed\n");
}

#[test]
fn terms_are_not_said_to_be_apart_once_two_numerals_are_equal() {
    let rules = "use int  op a/0  rule x: a => 1  rule y: a => 2  rule z: a => 3";
    let outcome = run(&["equal", "-", "a * a", "6"], rules);
    assert_eq!((outcome.status, outcome.out.as_str()), (3, "unknown\n"));
    assert!(outcome.err.contains("two numerals"), "{}", outcome.err);
}
