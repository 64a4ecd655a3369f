//! A program that builds terms, limits single calls and follows a run.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::mpsc::channel;

use linkless::{Error, Limits, Options, Parameter, Rewriter, Source, Stop, Style, Term};

use crate::support::{options, rewrite, rewriter, text_of};

const COUNTDOWN: &str = "use int  op down/1  rule step: down(N) => down(N - 1) if N != 0";

fn read(rewriter: &mut Rewriter, text: &str) -> Term {
    rewriter.read(&Source::new("input", text)).unwrap().remove(0)
}

fn rebuilt(rewriter: &mut Rewriter, term: &Term) -> Term {
    let Some(name) = rewriter.name(term).map(String::from) else {
        let number = rewriter.to_integer(term).unwrap();
        return rewriter.integer(number);
    };
    let arguments: Vec<_> = rewriter.arguments(term).iter().map(|argument| rebuilt(rewriter, argument)).collect();
    rewriter.apply(&name, &arguments).unwrap()
}

#[test]
fn a_term_that_is_taken_apart_and_built_again_is_the_same() {
    let mut rewriter = rewriter("use tableau  op sum/2 assoc comm, list/*", &Options::default());
    for text in [
        "f(a, -7, 9223372036854775807)",
        "sum(c, sum(b, a))",
        "list(list(), true, p | ~q)",
        "simplify((p | q) & (~p | r))",
    ] {
        let input = read(&mut rewriter, text);
        let term = rewriter.normalise(input).unwrap();
        let again = rebuilt(&mut rewriter, &term);
        assert!(rewriter.same(&term, &again), "{text}");
        let other = rewriter.apply("f", [&term]).unwrap();
        assert!(!rewriter.same(&term, &other));
    }
    let large = read(&mut rewriter, "9223372036854775808");
    assert_eq!((rewriter.to_integer(&large), rewriter.name(&large)), (None, None));
}

#[test]
fn a_built_term_obeys_the_declarations() {
    let mut rewriter = rewriter("use formula  op f/1  param depth = 3", &Options::default());
    let depth = rewriter.apply("depth", []).unwrap();
    assert_eq!(rewriter.to_integer(&depth), Some(3));
    for (name, count) in [("f", 2), ("f", 0), ("true", 1), ("12", 0), ("", 0), ("a b", 0)] {
        assert!(matches!(rewriter.apply(name, vec![&depth; count]), Err(Error::Input(_))), "{name}/{count}");
    }
}

#[test]
fn a_term_outlives_the_runs_on_others() {
    let rules = "use int  op grow/2, s/1  rule grow: grow(N, X) => grow(N - 1, s(X)) if N > 0";
    let mut rewriter = rewriter(rules, &Options::default());
    let whole = read(&mut rewriter, "pair(f(a), b)");
    let part = rewriter.arguments(&whole).remove(0);
    let copy = rewriter.copy(&part);
    rewriter.discard(whole);
    rewriter.discard(part);
    rewrite(&mut rewriter, "grow(40000, z)").unwrap();
    assert!(rewriter.statistics().collections > 0);
    assert_eq!(text_of(|out| rewriter.write(&copy, Style::Infix, out)).unwrap(), "f(a)");
}

#[test]
fn the_limits_of_one_call_do_not_linger() {
    for strategy in ["innermost", "outermost", "depth-first", "queues", "repeat(innermost)"] {
        let mut options = options(strategy);
        options.max_steps = Some(10);
        options.no_memo = true;
        let mut rewriter = rewriter(COUNTDOWN, &options);
        let mut stop = |text: &str, limits: &Limits, steps| {
            let term = read(&mut rewriter, text);
            rewriter.normalise_within(term, limits, steps).err().map(|error| error.to_string())
        };
        let stopped = |stop| Some(Error::Stopped(stop).to_string());
        let interrupted = Limits::default();
        interrupted.interrupt();
        assert_eq!(stop("down(30000)", &Limits::default(), None), None, "{strategy}");
        assert_eq!(stop("down(-1)", &Limits::default(), Some(3)), stopped(Stop::Steps), "{strategy}");
        assert_eq!(stop("down(-1)", &interrupted, None), stopped(Stop::Interrupt), "{strategy}");
        assert_eq!(stop("down(21)", &Limits::default(), Some(20)), stopped(Stop::Steps), "{strategy}");
        assert_eq!(stop("down(20)", &Limits::default(), Some(20)), None, "{strategy}");

        // The options still have all their steps, and no more.
        assert_eq!(rewrite(&mut rewriter, "down(10)").unwrap(), "down(0)", "{strategy}");
        assert!(matches!(rewrite(&mut rewriter, "down(1)"), Err(Error::Stopped(Stop::Steps))), "{strategy}");
    }
}

#[test]
fn a_call_is_free_of_limits_that_have_run_out_even_inside_primitives() {
    let options = Options::default();
    let mut rewriter = rewriter("use tableau", &options);
    options.limits.interrupt();
    let term = read(&mut rewriter, "restrict((p | q) & (~p | r), p)");
    let result = rewriter.normalise_within(term, &Limits::default(), None).unwrap();
    assert_eq!(rewriter.name(&result), Some("r"));
}

#[test]
fn callbacks_get_the_traced_steps_and_the_progress() {
    let (sender, steps) = channel();
    let mut options = Options::default();
    options.trace = Some(vec!["last".into()]);
    options.on_step(move |step| sender.send((step.number, [step.rule, step.redex, step.result].join(" "))).unwrap());
    let (sender, reports) = channel();
    options.on_progress(move |progress| sender.send(progress.steps).unwrap());
    rewrite(&mut rewriter(&format!("{COUNTDOWN}  rule last: down(0) => 7"), &options), "down(50000)").unwrap();

    assert_eq!(steps.try_iter().collect::<Vec<_>>(), [(50_001, "last down(0) 7".into())]);
    let reports: Vec<_> = reports.try_iter().collect();
    assert!((8..=12).contains(&reports.len()) && reports.is_sorted(), "{reports:?}");
}

#[test]
fn options_can_still_cross_threads_and_panics() {
    fn is_shared<T: Clone + Send + Sync + UnwindSafe + RefUnwindSafe>(value: T) -> T {
        value
    }
    let options = is_shared(Options::default());
    let parameter = is_shared(Parameter::new("depth", "3"));
    let mut rewriter = rewriter(COUNTDOWN, &options);
    let answer = std::thread::spawn(move || rewrite(&mut rewriter, "down(2)").unwrap()).join().unwrap();
    assert_eq!((answer.as_str(), parameter.name()), ("down(0)", "depth"));
}
