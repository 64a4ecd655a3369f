//! Confluence and termination of rule files as people write them, with the flags that narrow the question.

use linkless::{Checker, Options, Question, Source, Verdict, bundled};

use crate::support::{files_in, root, run};

/// A comment such as `# termination --ordered: NO a loop` names a command, its verdict, and a part of its reason.
#[test]
fn each_file_gets_the_verdicts_in_its_comments() {
    let mut faults = Vec::new();
    for path in files_in("tests/check", &["rules"]) {
        let text = std::fs::read_to_string(&path).unwrap();
        let claims = text.lines().filter(|line| line.starts_with("# confluence") || line.starts_with("# termination"));
        let claims: Vec<_> = claims.map(|line| line[2..].split_once(": ").unwrap()).collect();
        assert!(!claims.is_empty(), "{} claims nothing", path.display());
        for (command, expected) in claims {
            let (verdict, reason) = expected.split_once(' ').unwrap_or((expected, ""));
            let arguments: Vec<_> = ["check"].into_iter().chain(command.split(' ')).chain(["-"]).collect();
            let outcome = run(&arguments, &text);
            let out = outcome.out.replace("<stdin>", "rules");
            if out.lines().next() != Some(verdict) || !out.contains(reason) {
                faults.push(format!("{}: {command}: {expected}\n{out}{}", path.display(), outcome.err));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn the_example_of_the_readme_is_confluent_and_terminates() {
    let readme = std::fs::read_to_string(root().join("README.md")).unwrap();
    let (rules, _) = readme.split_once("```rules sort.rules").unwrap().1.split_once("```").unwrap();
    let checker = Checker::parse(&Source::new("sort.rules", rules), &Options::default()).unwrap();
    assert_eq!([checker.confluence(), checker.termination()].map(|it| it.unwrap().verdict()), [Verdict::Yes; 2]);
}

#[test]
fn the_propagation_rules_terminate() {
    for name in ["cbcp", "rfp"] {
        let report = Checker::load(name, &Options::default()).unwrap().termination().unwrap();
        assert_eq!(report.verdict(), Verdict::Yes, "{name}: {report}");
    }
    let ordinary = bundled().find(|file| file.0 == "nnf").unwrap().1.replace("nnf first {", "nnf {");
    let report = Checker::parse(&Source::new("nnf", ordinary), &Options::default()).unwrap().termination().unwrap();
    assert!(report.verdict() == Verdict::Yes && !report.to_string().contains("`first`"), "{report}");
}

#[test]
fn a_term_to_start_from_is_read_as_an_input_is() {
    let rules = "sorts T  op a: T, f(T): T, g(Int): T  rule r: f(a) => a";
    for (term, cause) in [("f(", "--from:1:3"), ("f(1)", "Int")] {
        let outcome = run(&["check", "confluence", "-", "--from", term], rules);
        assert!(outcome.status == 2 && outcome.err.contains(cause), "{term}: {}", outcome.err);
    }
    let outcome = run(&["check", "termination", "-", "--from", "f(a)"], "(VAR x) (RULES f(x) -> x)");
    assert!(outcome.status == 2 && outcome.err.contains("`--from` is for rule files"), "{}", outcome.err);
}

#[test]
fn a_strategy_is_no_part_of_confluence() {
    let mut question = Question::default();
    question.innermost = true;
    let checker = Checker::load("int", &Options::default()).unwrap().asking(question);
    assert!(checker.confluence().unwrap_err().to_string().contains("for termination"));
}

#[test]
fn problems_that_declare_innermost_rewriting_get_its_answer() {
    let cases = [
        // Toyama's loop takes a step in a copy.
        ("f(0, 1, x) -> f(x, x, x)  g(x, y) -> x  g(x, y) -> y", Verdict::Yes),
        ("f(a) -> f(a)  a -> b", Verdict::Yes),
        // `f(a)` comes back after a step in its argument.
        ("f(x) -> f(g(x))  g(g(x)) -> a  g(a) -> a  f(a) -> a", Verdict::No),
        ("f(x, y) -> f(s(x), y)  g(x, y) -> x  g(x, y) -> y", Verdict::No),
        // The loop that is found is not innermost, but the rules do not overlap.
        ("f(x) -> f(g(x))  g(x) -> s(x)", Verdict::No),
    ];
    for (rules, verdict) in cases {
        let plain = format!("(VAR x y) (RULES {rules})");
        let verdict_of = |text: &str| {
            Checker::parse(&Source::new("problem", text), &Options::default()).unwrap().termination().unwrap()
        };
        assert_eq!(verdict_of(&plain).verdict(), Verdict::No, "{rules}");
        let report = verdict_of(&format!("{plain} (STRATEGY INNERMOST)"));
        assert_eq!(report.verdict(), verdict, "{rules}\n{report}");
        assert!(
            run(&["check", "termination", "-", "--strategy", "innermost"], &plain)
                .out
                .starts_with(&verdict.to_string())
        );
    }
}
