//! The step limit, and what a run says beside its result.

use std::time::Duration;

use linkless::{Error, Limits, Options, Source, Stop};

use crate::support::{options, rewrite, rewriter, run};

const STRATEGIES: [&str; 6] = ["innermost", "outermost", "depth-first", "queues", "random", "saturate"];

fn run_with_limit(rules: &str, strategy: &str, limit: u64, input: &str) -> Result<String, Error> {
    let mut options = options(strategy);
    options.max_steps = Some(limit);
    options.no_memo = true;
    rewrite(&mut rewriter(&format!("use int  op f/1, g/1, a/0, b/0  {rules}"), &options), input)
}

#[test]
fn a_recursion_in_conditions_alone_ends_at_the_step_limit() {
    for rules in [
        "rule deep: f(N) => a if f(N + 1) == a",
        "rule bind: f(N) => X if X := f(N + 1)",
        "rule there: f(N) => a if not g(N)  rule back: g(N) => a if f(N) != a",
        "rule wide: f(N) => a if N < 60, f(N + 1) == a  rule again: f(N) => a if N < 60, f(N + 1) == b",
    ] {
        for strategy in STRATEGIES {
            let outcome = run_with_limit(rules, strategy, 100, "f(0)");
            assert!(matches!(outcome, Err(Error::Stopped(Stop::Steps))), "{strategy}: {rules}: {outcome:?}");
        }
    }
}

#[test]
fn the_limit_allows_exactly_so_many_steps_with_those_in_conditions() {
    let rules = "rule base: f(0) => a  rule down: f(N) => a if N > 0, f(N - 1) == a";
    for strategy in &STRATEGIES[..5] {
        for depth in [3, 20_000] {
            let input = format!("f({depth})");
            assert_eq!(run_with_limit(rules, strategy, depth + 1, &input).unwrap(), "a", "{strategy}");
            assert!(matches!(run_with_limit(rules, strategy, depth, &input), Err(Error::Stopped(Stop::Steps))));
        }
    }
}

#[test]
fn conditions_that_fail_do_not_use_up_the_steps() {
    let failing = "rule up: g(N) => a if mod(N, 8) > 0, g(N + 1) == a";
    assert_eq!(run_with_limit(failing, "innermost", 1, "g(1)").unwrap(), "g(1)");
    let asking = format!("{failing}  rule down: f(N) => f(N - 1) if N > 0, g(8 * N + 1) != a");
    assert_eq!(run_with_limit(&asking, "innermost", 3_000, "f(3000)").unwrap(), "f(0)");
}

#[test]
fn a_loop_that_the_memo_answers_ends_at_the_step_limit() {
    let mut options = options("repeat(seq(innermost(aside), innermost(there), innermost(back)))");
    options.max_steps = Some(100);
    options.limits = Limits::new(Some(Duration::from_secs(20)), None);
    let rules = "op a/0, b/0, c/0  rule aside: b => c  rule there: a => b  rule back: c => a";
    assert!(matches!(rewrite(&mut rewriter(rules, &options), "a"), Err(Error::Stopped(Stop::Steps))));
}

#[test]
fn a_name_that_looks_like_a_numeral_gets_one_notice() {
    let mut rewriter = rewriter("use int  op 0b1/0  eval 1_000", &Options::default());
    rewriter.read(&Source::new("input", "row(0xff, 0xff, 0b1, 0B10, 1e6, 3rd, x0f, 255)")).unwrap();
    let notices = rewriter.take_notices();
    let names: Vec<_> = notices.iter().map(|notice| notice.split('`').nth(1).unwrap()).collect();
    assert_eq!(names, ["1_000", "0xff", "0B10", "1e6"]);
}

#[test]
fn the_trace_of_saturate_shows_the_rules_own_left_side() {
    let rules = "op bag/* comm, a/0, f/2  rule drop: f(X, bag(a, R...)) => bag(X, R...)  eval f(b, bag(a, c))";
    let outcome = run(&["rewrite", "-", "--strategy", "saturate", "--trace"], rules);
    assert_eq!(outcome.err, "1 drop: f(b, bag(a, c)) => bag(b, c)\n");
}
