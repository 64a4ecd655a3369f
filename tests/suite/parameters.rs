//! `param` and `--set`.

use linkless::{Checker, Options, Parameter, Rewriter, RuleSet, Source, Verdict};

use crate::support::{options, rewrite, run, run_in};

const RULES: &str = "
    use int
    op f/1, g/1, is/1, hit/0
    rule right: f(X) => X + step
    rule left: g(target) => hit
    rule condition: is(X) => hit if X == twice
    param twice = step * 2
    param step = 1
    param target = a
";

fn normal_form(parameters: &[Parameter], strategy: &str, input: &str) -> String {
    let rules = RuleSet::parse_with(&Source::new("rules", RULES), parameters).unwrap();
    rewrite(&mut Rewriter::new(rules, &options(strategy)).unwrap(), input).unwrap()
}

#[test]
fn a_value_stands_wherever_its_name_does_under_every_strategy() {
    let input = "row(f(10), g(a), g(h(b)), is(2), is(10), step)";
    let given = [Parameter::new("step", "9"), Parameter::new("target", "h(b)"), Parameter::new("step", "5")];
    for strategy in ["innermost", "outermost", "depth-first", "queues", "random", "saturate"] {
        assert_eq!(normal_form(&[], strategy, input), "row(11,hit,g(h(b)),hit,is(10),1)", "{strategy}");
        assert_eq!(normal_form(&given, strategy, input), "row(15,g(a),hit,is(2),hit,5)", "{strategy}");
    }
}

#[test]
fn param_is_still_a_name_and_a_sign() {
    let as_name = "op param/0, f/1  rule param: f(param) => param  strategy param = innermost(param)  eval param";
    let as_sign = r#"op pair/2 infix "param" 10, a/0  rule r: X param a => a"#;
    for text in [as_name, as_sign] {
        RuleSet::parse(&Source::new("rules", text)).unwrap_or_else(|error| panic!("{error}"));
    }
}

#[test]
fn bad_values_are_refused() {
    for (name, value, wanted) in [
        ("stop", "1", "no parameter `stop`; did you mean `step`?"),
        ("step", "1 +", "--set step:1:4"),
        ("step", "f(1, 2)", "`f` takes 1 argument"),
        ("step", "twice", "defined in a circle"),
        ("step", "1; 2", "give one term"),
    ] {
        let error = RuleSet::parse_with(&Source::new("rules", RULES), &[Parameter::new(name, value)]).err().unwrap();
        assert!(error.to_string().contains(wanted), "{error}");
    }
}

#[test]
fn checks_see_the_value() {
    let file = Source::new("rules", "op a/0, b/0  param next = b  rule r: a => next");
    let verdict = |given: &[Parameter]| {
        Checker::parse_with(&file, given, &Options::default()).unwrap().termination().unwrap().verdict()
    };
    assert_eq!(verdict(&[]), Verdict::Yes);
    assert_eq!(verdict(&[Parameter::new("next", "a")]), Verdict::No);
}

#[test]
fn each_command_takes_set() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("given.rules", "param given = true  rule Start: compile(F) => true // simplify(F & given)"),
        ("mine.rules", r#"use "given.rules" { Start }  use ddnnf { Unit, Share, Split }  strategy main = depth-first"#),
        ("three.cnf", "p cnf 3 1\n1 2 3 0\n"),
        ("given.txt", "~x1 & ~x2"),
    ] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let output = |line: &str| run_in(folder.path(), &line.split(' ').collect::<Vec<_>>(), "").out;
    assert!(output("count three.cnf --rules mine.rules").contains("int 7\n"));
    assert!(output("count three.cnf --rules mine.rules --set given=x1").contains("int 4\n"));
    assert!(output("count three.cnf --rules mine.rules --set given=@given.txt").contains("int 1\n"));
    let table = output("bench ddnnf mine.rules --input three.cnf --set given=x1 --to json");
    let table: serde_json::Value = serde_json::from_str(&table).unwrap();
    assert_eq!([0, 1].map(|cell| table["cells"][cell]["figures"]["result"].as_str()), [Some("7"), Some("4")]);

    for line in [
        "count -e p",
        "compile -e p",
        "project -e p --keep p",
        "prove -e p",
        "rewrite nnf -e p",
        "rules test nnf",
        "check termination nnf",
        "trie build -e p",
        "bench nnf",
    ] {
        let outcome = run(&line.split(' ').chain(["--set", "nothing=1"]).collect::<Vec<_>>(), "");
        assert_eq!(outcome.status, 2, "{line}");
        assert!(outcome.err.contains("has no parameter `nothing`"), "{line}: {}", outcome.err);
    }
}
