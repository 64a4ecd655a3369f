//! What `check` makes of its input: translated rule files, the competitions' formats and variants, and limits.

use std::io::Read;

use expect_test::expect;
use linkless::{Checker, Options, Source, Verdict};
use serde_json::Value;

use crate::support::{command, rewrite, rewriter, root};

fn checker(name: &str, text: &str) -> Result<Checker, linkless::Error> {
    Checker::parse(&Source::new(name, text), &Options::default())
}

/// The verdict on termination and the line after it, or the first line of the error.
fn opening(name: &str, text: &str) -> String {
    match checker(name, text).and_then(|checker| checker.termination()) {
        Ok(report) => report.to_string().lines().take(2).collect::<Vec<_>>().join(": ") + "\n",
        Err(error) => format!("{}\n", error.to_string().lines().next().unwrap()),
    }
}

fn termination(name: &str, text: &str) -> Verdict {
    checker(name, text).unwrap().termination().unwrap().verdict()
}

#[test]
fn no_file_that_the_engine_runs_for_ever_is_said_to_terminate() {
    let files = [
        // The condition holds only through a `first` rule.
        ("ruleset p first { rule open: h(X) => g(X, X) }  rule r: f(X) => f(g(Y, a)) if g(Y, _) := h(X)", "f(a)"),
        // The condition itself comes back through one.
        ("ruleset p first { rule back: h(X) => f(X) }  rule r: f(X) => a if h(X) == b", "f(a)"),
        ("ruleset p first { rule grow: h(X) => h(f(X)) }  rule r: f(X) => X", "h(a)"),
        // The inner `...` goes through all of Y for each X.
        (
            "rule r: f(l(g(X, Y)...)) => l(m(X, l(g(X, Y)...))...)
             rule back: m(b, l(g(b, b), g(b, a))) => f(l(g(a, b), g(b, a)))",
            "f(l(g(a, b), g(b, a)))",
        ),
        // Of two inner sequences, just one is empty.
        (
            "rule r: f(l(g(X, m(Y...))...)) => l(g(X, l(m(Y...)...))...)
             rule back: g(b, l(m(a), m())) => f(l(g(a, m(a)), g(b, m())))",
            "f(l(g(a, m(a)), g(b, m())))",
        ),
        // All inner sequences are empty, and the outer one is not.
        ("rule r: f(l(m(X...)...)) => h(l(X... ...))  rule back: h(l()) => f(l(m(), m()))", "h(l())"),
    ];
    for (rules, input) in files {
        let file = format!("op a/0, b/0, f/1, h/1, g/2, l/*, m/*\n{rules}");
        let mut options = Options::default();
        options.max_steps = Some(300);
        assert!(rewrite(&mut rewriter(&file, &options), input).is_err(), "{rules}");
        options.limits = linkless::Limits::new(Some(std::time::Duration::from_secs(1)), None);
        let report = Checker::parse(&Source::new("rules", &file), &options).unwrap().termination().unwrap();
        assert_ne!(report.verdict(), Verdict::Yes, "{rules}");
    }
}

#[test]
fn flattening_zipping_and_first_rules_are_proved_to_end() {
    let files = [
        "op l/*, m/*, join/1  rule join: join(l(m(X...)...)) => l(X... ...)",
        "op l/*, p/2, zip/2  rule zip: zip(l(X...), l(Y...)) => l(p(X, Y)...)",
        "op f/1, g/1, s/1  ruleset p first { rule open: g(X) => s(X) }  rule r: f(s(X)) => f(X) if g(X) != X",
        "use nnf  rule drop: X & true => and(X)",
        // Together they loop, but they never run together.
        "op f/1, g/1  ruleset p first { rule there: f(X) => g(X) }  rule back: g(X) => f(X)",
    ];
    for file in files {
        assert_eq!(termination("rules", file), Verdict::Yes, "{file}");
    }
}

#[test]
fn each_bundled_file_gets_a_verdict_at_a_time_limit() {
    for (name, _) in linkless::bundled() {
        for ask in [Checker::confluence, Checker::termination] {
            let mut options = Options::default();
            options.limits = linkless::Limits::new(Some(std::time::Duration::from_millis(20)), None);
            assert!(ask(&Checker::load(name, &options).unwrap()).is_ok(), "{name}");
        }
    }
}

#[test]
fn a_limit_while_the_input_is_awaited_gives_maybe() {
    let mut child =
        command(root(), &["check", "confluence", "-", "--timeout", "0.01", "--to", "json"]).spawn().unwrap();
    let mut out = String::new();
    child.stdout.take().unwrap().read_to_string(&mut out).unwrap();
    let report: Value = serde_json::from_str(&out).unwrap();
    assert_eq!(report["verdict"], "MAYBE");
    assert_eq!(report["stopped"], "the time limit was reached");
    assert_eq!(child.wait().unwrap().code(), Some(3));
}

#[test]
fn a_verdict_is_kept_only_where_it_carries_over_to_the_variant() {
    let ari = |header: &str, right: &str| format!("{header}\n(fun f 1)\n(fun g 1)\n(rule (f x) ({right} x))");
    let category = |folder: &str| format!("; @xtcfilename \"./{folder}/Not_innermost/one.xml\"\n(format TRS)");
    let headers = [
        category("TRS_Standard"),
        category("TRS_Innermost"),
        category("TRS_Outermost"),
        category("TRS_Contextsensitive"),
        category("SRS_Relative"),
        category("SRS_Cycle"),
        category("Derivational_Complexity_Full_Rewriting"),
        category("TRS_Conditional"),
        "(meta-info (xtcfilename \"TRS_Outermost/a/b.xml\"))\n(format TRS)".into(),
        "; @strategy innermost\n(format TRS)".into(),
        "(format TRS :strategy outermost)".into(),
        "(format TRS) (strategy full)".into(),
        "(format TRS) (startterm constructor-based)".into(),
        "(format CSTRS) (fun h 2 :replacement-map (1))".into(),
    ];
    let trs = |section: &str, right: &str| format!("(VAR x) {section} (RULES f(x) -> {right}(x))");
    let sections = ["(STRATEGY CONTEXTSENSITIVE (f))", "(strategy innermost)", "(GOAL COMPLEXITY)", "(STRATEGY LAZY)"];

    // The first of each two ends under plain rewriting, and the second loops, by innermost steps.
    let mut verdicts = String::new();
    let mut add = |name: &str, [ends, loops]: [String; 2]| {
        verdicts += &format!("{} {}\n", termination(name, &ends), termination(name, &loops));
    };
    headers.iter().for_each(|header| add("in.ari", ["g", "f"].map(|right| ari(header, right))));
    sections.iter().for_each(|section| add("in.trs", ["g", "f"].map(|right| trs(section, right))));
    add("tpdb/SRS_Cycle/family/in.trs", ["g", "f"].map(|right| trs("", right)));
    expect![[r#"
        YES NO
        YES NO
        YES MAYBE
        YES MAYBE
        YES MAYBE
        MAYBE NO
        YES MAYBE
        MAYBE MAYBE
        YES MAYBE
        YES NO
        YES MAYBE
        YES NO
        YES MAYBE
        YES MAYBE
        YES MAYBE
        YES NO
        YES MAYBE
        MAYBE MAYBE
        MAYBE NO
    "#]]
    .assert_eq(&verdicts);

    let innermost = ari(&category("TRS_Innermost"), "g");
    assert_eq!(opening("in.ari", &innermost), "YES: The problem has innermost rewriting (category TRS_Innermost).\n");
    assert_eq!(checker("in.ari", &innermost).unwrap().confluence().unwrap().verdict(), Verdict::Maybe);
}

#[test]
fn string_rewriting_systems_are_read() {
    for name in ["in.srs", "<stdin>"] {
        assert_eq!(termination(name, "(RULES x y -> y y x, y y y -> )"), Verdict::Yes);
        assert_eq!(termination(name, "(RULES x y -> y y x x,)"), Verdict::No);
        assert_eq!(termination(name, "(RULES x x -> x , y ->= y y)"), Verdict::Yes);
        assert_eq!(termination(name, "(RULES x x -> x , y ->= y x)"), Verdict::No);
    }
    let overlapping = checker("in.srs", "(RULES x y -> u, y z -> v)").unwrap();
    assert_eq!(overlapping.confluence().unwrap().verdict(), Verdict::No);
    assert_eq!(opening("in.srs", "(RULES x y -> y\n y y -> x)"), "error: expected `,` or `)`, found `->`\n");
}

#[test]
fn other_formats_are_refused_by_their_names() {
    let files = [
        ("in.trs", "(FUN app : (o -> o) -> o -> o)\n(VAR F : o -> o)\n(RULES app(F, x) -> F x)"),
        ("in", "<?xml version=\"1.0\"?>\n<problem type=\"termination\"></problem>"),
        ("in.trs", "<problem></problem>"),
        ("in", "*** Numbers.\nfmod N is sort N . endfm"),
        ("in", "(GOAL COMPLEXITY)\n(STARTTERM (FUNCTIONSYMBOLS f))\n(VAR x)\n(RULES f(x) -> f(x-1))"),
        ("in.itrs", "(VAR x)\n(RULES f(x) -> f(x-1))"),
        ("in", "(set-logic QF_LIA)"),
        ("in", "cnf(one, axiom, p)."),
        ("in.pl", "p(X) :- q(X)."),
        ("in", "(format IFTRS)"),
    ];
    let shorten = |message: String| message.split(", which").next().unwrap().trim_end().to_owned() + "\n";
    expect![[r#"
        error: in.trs looks like a higher-order rewrite system (HRS)
        error: in looks like a problem in XTC, the XML format of the termination competition
        error: in.trs looks like a problem in XTC, the XML format of the termination competition
        error: in looks like a Maude module
        error: in looks like an integer transition system (KoAT)
        error: in.itrs looks like an integer rewrite system (ITRS)
        error: in looks like an SMT-LIB file
        error: in looks like a TPTP problem
        error: in.pl looks like a Prolog program
        error: the ARI format `IFTRS` is not read
    "#]]
    .assert_eq(&files.map(|(name, text)| shorten(opening(name, text))).concat());
    assert_eq!(termination("mine.pl", "op f/1  rule drop: f(X) => X"), Verdict::Yes);
}

#[test]
fn a_comment_may_have_unpaired_brackets_and_hides_no_section() {
    for comment in ["a) short b) plain", "see g(x", "(one (two", "1) (see below) and more", "(STRATEGY X) is gone"] {
        let rules = "(VAR x)\n(RULES g(x) -> g(x))";
        assert_eq!(termination("in.trs", &format!("{rules}\n(COMMENT {comment})\n")), Verdict::No, "{comment}");
        assert_eq!(termination("in.trs", &format!("(COMMENT {comment})\n{rules}")), Verdict::No, "{comment}");
        let with_strategy = format!("{rules}\n(COMMENT {comment})\n(STRATEGY OUTERMOST)");
        assert_eq!(termination("in.trs", &with_strategy), Verdict::Maybe, "{comment}");
    }
}

#[test]
fn soundness_tries_the_atoms_that_the_rules_mention() {
    let files = [
        "use formula  op always/0  rule cut: K:literal | F => F if K == ~always",
        "use formula  op free/0, is_free/1  rule free: is_free(free) => true  rule cut: A:atom & F => F if is_free(A)",
        "use tableau  op skip/0  rule cut: L // F => L // true if F == skip",
    ];
    for file in files {
        assert_eq!(checker("rules", file).unwrap().soundness().unwrap().verdict(), Verdict::No, "{file}");
    }
}
