//! Strings, bits and the order on terms, and what inputs are told of sorts and slips.

use linkless::{Checker, Error, Options, RuleSet, Source, Stop, Verdict};

use crate::support::{Tree, options, rewrite, rewriter, run};

#[test]
fn bit_operations_agree_with_machine_words() {
    let mut engine = rewriter("use bits", &Options::default());
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..500 {
        let [x, y] = [(); 2].map(|()| random.i128(..) >> random.u32(32..128));
        let count = random.u32(..32);
        let base = x % 12;
        let input = format!(
            "r(band({x},{y}),bor({x},{y}),bxor({x},{y}),shl({x},{count}),shr({x},{}),pow({base},{count}),{:#x},{:#b})",
            4 * count,
            x.abs(),
            y.abs()
        );
        let values = [x & y, x | y, x ^ y, x << count, x >> (4 * count), base.pow(count), x.abs(), y.abs()];
        let expected = format!("r({})", values.map(|value| value.to_string()).join(","));
        assert_eq!(rewrite(&mut engine, &input).unwrap(), expected, "{input}");
    }
}

#[test]
fn a_result_that_no_memory_holds_ends_the_run() {
    let mut engine = rewriter("use bits", &Options::default());
    for input in ["pow(3, 100000000000)", "shl(-1, pow(10, 30))"] {
        assert!(matches!(rewrite(&mut engine, input), Err(Error::Stopped(Stop::Memory))), "{input}");
    }
}

fn literal(letters: &[char]) -> String {
    let text: String = letters.iter().collect();
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n").replace('\t', "\\t"))
}

#[test]
fn strings_keep_their_code_points() {
    // With a combining accent, a non-breaking space and a byte order mark, which names would lose.
    let alphabet: Vec<_> = "en \"\\\n\t#;(,é\u{301}\u{a0}\u{feff}語\u{1f980}".chars().collect();
    let mut engine = rewriter("use string", &Options::default());
    let mut random = fastrand::Rng::with_seed(1);
    let mut inputs = String::new();
    let mut outputs = String::new();
    for _ in 0..400 {
        let [a, b] =
            [(); 2].map(|()| Vec::from_iter((0..random.usize(..6)).map(|_| *random.choice(&alphabet).unwrap())));
        let (from, to) = (random.usize(..4), random.usize(..6));
        let (s, t) = (literal(&a), literal(&b));
        let input = format!("r(concat({s},{t}),length({s}),slice({s},{from},{to}),{s} < {t})");
        let slice = a.get(from..to).map_or(format!("slice({s},{from},{to})"), literal);
        let expected = format!("r({},{},{slice},{})", literal(&[&a[..], &b].concat()), a.len(), a < b);
        assert_eq!(rewrite(&mut engine, &input).unwrap(), expected, "{input}");
        inputs += &format!("{input};\n");
        outputs += &format!("{expected}\n");
    }

    // Standard input is cut into terms before it is parsed.
    assert_eq!(run(&["rewrite", "string", "-", "--to", "prefix"], inputs).out, outputs);
}

#[test]
fn a_program_builds_and_reads_strings() {
    let mut options = Options::default();
    options.define_primitive("upper", 1, |terms, arguments| {
        let text = terms.to_text(arguments[0])?;
        Some(terms.string(&text.to_uppercase()))
    });
    let mut engine = rewriter("use string  op upper(String): String primitive", &options);
    let word = engine.string("straße");
    let call = engine.apply("upper", [&word]).unwrap();
    let result = engine.normalise(call).unwrap();
    assert_eq!((engine.to_text(&result).as_deref(), engine.name(&result)), (Some("STRASSE"), None));

    let number = engine.integer(7);
    assert_eq!(engine.to_text(&number), None);
    let refusal = engine.apply("upper", [&number]).unwrap_err().to_string();
    assert!(refusal.contains("argument 1 of `upper` must have the sort String, but has Int"), "{refusal}");
}

fn random_term(random: &mut fastrand::Rng, depth: usize) -> Tree {
    let (name, arity) = match random.usize(..if depth == 0 { 1 } else { 4 }) {
        0 => (random.choice(["a", "ab", "f", "-3", "10", "9", "4294967296"]).unwrap(), 0),
        1 => ("f", random.usize(1..=2)),
        _ => ("set", random.usize(1..=3)),
    };
    Tree::new(name, (0..arity).map(|_| random_term(random, depth - 1)))
}

/// The order as the manual gives it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    Integer(i64),
    Other(String, usize, Vec<Key>),
}

fn key(term: &Tree) -> Key {
    let mut arguments: Vec<_> = term.1.iter().map(key).collect();
    if term.0 == "set" {
        arguments.sort();
    }
    term.0.parse().map_or(Key::Other(term.0.clone(), arguments.len(), arguments), Key::Integer)
}

#[test]
fn the_order_is_that_of_the_manual_whenever_the_terms_were_made() {
    let mut engine = rewriter("use order  op set/* comm", &Options::default());
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let [s, t] = [(); 2].map(|()| random_term(&mut random, 3));
        let expected = format!("r({},{})", key(&s) < key(&t), s.subterms().len());
        assert_eq!(rewrite(&mut engine, &format!("r(before({s}, {t}), size({s}))")).unwrap(), expected, "{s} and {t}");
    }
}

#[test]
fn deep_and_shared_terms_are_compared_measured_and_sorted() {
    let rules = "use order  sorts Nest  op set(Nest...): Nest comm, a: Nest, b: Nest";
    let mut engine = rewriter(rules, &options("outermost"));
    let nest = |leaf: &str| "set(a, ".repeat(50_000) + leaf + &")".repeat(50_000);
    assert_eq!(rewrite(&mut engine, &format!("before({}, {})", nest("a"), nest("b"))).unwrap(), "true");
    assert!(rewrite(&mut engine, &nest("1")).unwrap_err().to_string().contains("sort Nest, but `1` has Int"));

    let doubled: Vec<_> = (1..100).map(|level| format!("${level} = g(${0}, ${0})", level - 1)).collect();
    let size = rewrite(&mut engine, &format!("let $0 = a, {} in size($99)", doubled.join(", "))).unwrap();
    assert_eq!(size, ((1u128 << 100) - 1).to_string());
}

#[test]
fn a_free_symbol_one_slip_from_a_declared_one_gets_one_warning() {
    // The tests of `int` have the free symbol `row`.
    let mut engine = rewriter("use int  op cons/2, nil/0, rows/0, ab/0  eval nill", &Options::default());
    assert_eq!(engine.take_notices(), ["warning: `nill` is not declared, so it is a free symbol; did you mean `nil`?"]);
    let mut warned = |input: &str| {
        rewrite(&mut engine, input).unwrap();
        let names = |line: String| line.split('`').skip(1).step_by(2).collect::<Vec<_>>().join(" ");
        engine.take_notices().into_iter().map(names).collect::<Vec<_>>()
    };
    let expected = ["cosn cons", "conss cons", "con cons", "Nil nil", "ture true"];
    assert_eq!(warned("f(cosn, conss, con, Nil, ture)"), expected);
    assert_eq!(warned("f(cosn, nil, ni, ba, coins2)"), [""; 0]);
    assert_eq!(warned("row(1)"), ["row rows"]);

    let outcome = run(&["rewrite", "string", "-e", "lenght(\"abc\")"], "");
    assert_eq!(outcome.err, "warning: `lenght` is not declared, so it is a free symbol; did you mean `length`?\n");
    assert_eq!((outcome.status, outcome.out.as_str()), (0, "lenght(\"abc\")\n"));
}

#[test]
fn no_check_gives_a_verdict_on_what_it_does_not_model() {
    // Each would be decided wrongly if its feature were passed over.
    for rules in [
        "op a/0, b/0, c/2 assoc  rule r: c(a, b) => c(b, b, a, a)",
        "op a/0, e/0, f/1, c/2 assoc comm unit e  rule r: f(c(a, X)) => f(a)",
        "use int  op f/1, p/2 infix \"+\" 50  rule r: f(2) => f(1 + 1)",
        "use bits  op f/1  rule r: f(2) => f(shl(1, 1))",
        "use string  op f/1  rule r: f(true) => f(\"a\" < \"b\")",
        "use order  op f/1, a/0  rule r: f(1) => f(size(a))",
        "op a/0, b/0, f/0  rule ab: a => b  rule r: f => f if a !== b",
        "op a/0, b/0, f/0  rule ab: a => b  rule r: f => f if a != b by r",
    ] {
        let checker = Checker::parse(&Source::new("rules", rules), &Options::default()).unwrap();
        assert_ne!(checker.termination().unwrap().verdict(), Verdict::Yes, "{rules}");
        assert!(matches!(checker.complete(), Err(Error::Incomplete(_))), "{rules}");
    }
}

#[test]
fn a_rule_is_called_unreachable_only_if_it_is() {
    let operators = "use string  op a/0, e/0, f/1, c/2 assoc, u/2 assoc unit e";
    for (first, second, is_hidden) in [
        ("f(X:constant) => a", "f(X:string) => e", true),
        ("f(c(X, Y)) => a", "f(c(a, Y)) => e", true),
        ("f(X) => a if X == a by one", "f(X) => e if X == a by one", true),
        ("f(X:string) => a", "f(X:int) => e", false),
        ("f(X:int) => a", "f(X:string) => e", false),
        ("f(c(X, a)) => a", "f(c(a, X)) => e", false),
        ("f(X:atom) => a", "f(u(X, Y)) => e", false),
        ("f(X) => a if X == a by one", "f(X) => e if X == a by two", false),
        ("f(X) => a if X == a", "f(X) => e if X === a", false),
        ("f(X) => a", "f(f(X)) <=> X", false),
    ] {
        let text = format!("{operators}  rule one: {first}  rule two: {second}");
        let warnings = RuleSet::parse(&Source::new("rules", text)).unwrap().warnings(&Options::default());
        assert_eq!(warnings.len(), usize::from(is_hidden), "{first} before {second}");
    }
}

#[test]
fn a_completed_file_keeps_its_sorts() {
    let rules = "sorts N  op z: N, s(N): N, plus(N, N): N infix \"+\" 50 left  rule zero: z + X => X";
    let completed = Checker::parse(&Source::new("rules", rules), &Options::default()).unwrap().complete().unwrap();
    let mut engine = rewriter(&completed, &Options::default());
    assert_eq!(rewrite(&mut engine, "z + s(z)").unwrap(), "s(z)");
    assert!(rewrite(&mut engine, "s(true)").unwrap_err().to_string().contains("sort N, but `true` has Bool"));
}

#[test]
fn the_interpreter_among_the_examples_runs() {
    let tests = run(&["rules", "test", "examples/interpreter.rules"], "");
    assert_eq!((tests.out.as_str(), tests.err.as_str()), ("6 passed, 0 failed\n", ""));
    assert_eq!(
        run(&["rewrite", "examples/interpreter.rules"], "").out,
        "\"2! = 2\\n3! = 6\\n4! = 24\\n5! = 120\\n\"\n"
    );
}

#[test]
fn pictures_show_each_step_on_runs_and_strings() {
    for (file, input, last) in [
        ("words", "a . b . inv(b) . inv(a) . split(c . bar)", "Step 3 of 3"),
        ("strings", "shout(\"<b>\\\"\")", "Step 2 of 2: the primitive concat"),
        ("own-signs", "2 * x + 3 * x", "Step 2 of 2: the primitive +"),
    ] {
        for strategy in ["innermost", "queues"] {
            let path = format!("tests/rewrite/{file}.rules");
            let page = run(&["rewrite", &path, "-e", input, "--to", "html", "--strategy", strategy], "").out;
            assert!(page.contains("The result") && !page.contains("not shown"), "{file} under {strategy}");
            assert!(page.contains(last) || strategy != "innermost", "{file}");
            assert!(!page.contains("<b>"), "{file}");
        }
    }
}
