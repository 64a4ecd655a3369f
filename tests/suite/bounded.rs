//! The search for two normal forms in rules of our own language, and the warning of unreachable rules.

use std::collections::BTreeSet;
use std::time::Duration;

use expect_test::expect;
use linkless::{Checker, Limits, Options, Report, RuleSet, Source, Verdict, bundled};
use serde_json::Value;

use crate::matching::{Bindings, OPERATORS, canonical, make, matches, near_instance, random_pattern, written};
use crate::support::{Tree, run};

fn check(rules: &str, options: &Options) -> Report {
    Checker::parse(&Source::new("rules", rules), options).unwrap().confluence().unwrap()
}

fn witness(report: &Report) -> Value {
    serde_json::from_str::<Value>(&report.to_json()).unwrap()["witness"].take()
}

#[test]
fn the_published_rfp_rules_have_two_normal_forms() {
    let outcome = run(&["check", "confluence", "rfp", "--disable", "L2-or", "--to", "json"], "");
    let witness = serde_json::from_str::<Value>(&outcome.out).unwrap()["witness"].take();
    assert_eq!((outcome.status, &witness["term"]), (1, &"(p & q) | (p & r) | ~p".into()));
    assert_eq!((&witness["size"], &witness["none_up_to"]["own_operators"]), (&9.into(), &8.into()));
    let mut ends: Vec<_> = witness["normal_forms"].as_array().unwrap().iter().map(|it| it.as_str().unwrap()).collect();
    ends.sort_unstable();
    assert_eq!(ends, ["~p | (q | r)", "~p | q | r"]);
    let file = bundled().find(|file| file.0 == "rfp").unwrap().1;
    for step in [0, 1].iter().flat_map(|side| witness["derivations"][side]["steps"].as_array().unwrap()) {
        let line: usize = step["place"].as_str().unwrap().rsplit(':').next().unwrap().parse().unwrap();
        assert!(file.lines().nth(line - 1).unwrap().contains(&format!("rule {}:", step["rule"].as_str().unwrap())));
    }
}

#[test]
fn each_feature_of_the_language_can_be_at_fault() {
    let files = [
        "op pick/1, bag/* comm  rule pick: pick(bag(X, _...)) => X",
        "op cut/1, list/*  rule cut: cut(list(A..., _...)) => list(A...)",
        "op f/1, g/1, k/0  rule kind: f(X:constant) => X  rule grow: k => g(k2)  op k2/0",
        "use int  op sign/1  rule up: sign(N) => 1 if N >= 0  rule down: sign(N) => -1 if N <= 0",
        "use int  op f/1, odd/0  rule far: f(N:int) => N + 1 if N > 99  rule near: f(N:int) => odd if N < 101",
        "use int  op f/1, zero/0  rule guess: f(X + Y) => X",
        "op sum/2 assoc comm, z/0  rule drop: sum(X:constant, Y:constant) => X if X != z, Y != z",
        "op f/1, g/1, bag/* comm  rule take: f(X) => Y if bag(g(Y), _...) := X",
        "op f/1, k/0, yes/0, no/0  rule go: k => yes  rule see: f(X:constant) => X if not X == no  rule stay: f(k) => no",
        "op spin/0, l/0, r/0  rule loop: spin => spin if l != r  rule l: spin => l  rule r: spin => r",
        "use tableau  op f/1  rule lead: f(or(K:literal, _...)) => complement(K)",
        "op t/1, row/*, bag/* comm  rule deep: t(bag(bag(X, _...)...)) => bag(X...)",
    ];
    let summary = |rules| {
        let report = check(rules, &Options::default());
        assert_eq!(report.verdict(), Verdict::No, "{rules}\n{report}");
        let witness = witness(&report);
        format!("{} {}\n", witness["term"], witness["normal_forms"])
    };
    expect![[r#"
        "pick(bag(a, b))" ["a","b"]
        "cut(list(a))" ["list()","list(a)"]
        "f(k)" ["f(g(k2))","g(k2)"]
        "sign(0)" ["-1","1"]
        "f(100)" ["odd","101"]
        "f(0 + 0)" ["f(0)","0"]
        "sum(a, b)" ["a","b"]
        "f(bag(g(a), g(b)))" ["a","b"]
        "f(k)" ["no","yes"]
        "spin" ["l","r"]
        "f(p | q)" ["~p","~q"]
        "t(bag(bag(a, b)))" ["bag(a)","bag(b)"]
    "#]]
    .assert_eq(&files.map(summary).concat());
}

#[test]
fn a_search_that_finds_nothing_says_how_much_it_tried_and_never_yes() {
    let rules = "use int  op most/2 assoc comm\nrule more: most(M:int, N:int) => M if M >= N";
    let report = check(rules, &Options::default());
    let search = &witness(&report)["search"];
    assert_eq!(report.verdict(), Verdict::Maybe, "{report}");
    assert!(
        ["overlaps", "terms_by_size", "random_terms"].iter().all(|it| search[it].as_u64().unwrap() > 20),
        "{search}"
    );
    assert!(
        report.to_string().contains("more (rules:2), which has an associative pattern,\n    with itself"),
        "{report}"
    );
    assert_eq!(search["open_pairs"][0][1]["place"], "rules:2");
}

#[test]
fn rules_that_grow_or_loop_end_at_the_time_limit() {
    let files = [
        "use int  op f/1  rule square: f(N:int) => f(N * N + 2)",
        "op f/1, bag/* comm  rule double: f(bag(X...)) => f(bag(f(X)..., X..., bag(X...)))",
        "op f/1  rule ask: f(X:constant) => X if f(f(X)) == X, f(X) == X",
    ];
    for rules in files {
        let mut options = Options::default();
        options.limits = Limits::new(Some(Duration::from_millis(100)), None);
        assert_ne!(check(rules, &options).verdict(), Verdict::No, "{rules}");
    }
}

/// A left side in which no sequence is twice, and every plain variable stands outside all `...`.
fn random_left(random: &mut fastrand::Rng) -> Tree {
    loop {
        let left = canonical(&random_pattern(random, 2, None));
        let parts = left.subterms();
        let count = |name: &str| parts.iter().filter(|part| part.0 == name).count();
        let mut repeated = parts.iter().filter(|part| part.0 == "...").flat_map(|part| part.subterms());
        if !left.1.is_empty()
            && parts.len() <= 6
            && ["S1", "S2", "S3"].iter().all(|name| count(name) <= 1)
            && repeated.all(|part| !["X", "Y", "C"].contains(&part.0.as_str()))
        {
            return left;
        }
    }
}

fn rule_text(name: &str, (left, right): &(Tree, Tree)) -> String {
    format!("rule {name}: {} => {right}\n", written(left).replace('C', "C:constant"))
}

fn root_reducts((left, right): &(Tree, Tree), term: &Tree) -> BTreeSet<Tree> {
    let extended = Tree::new("sum", left.1.iter().cloned().chain([Tree::new("Rest", [])]));
    let ways = [left].into_iter().chain((left.0 == "sum").then_some(&extended));
    let result = |way: Bindings| {
        let right = way.get(&right.0).unwrap_or(right).clone();
        make("sum", [right].into_iter().chain(way.get("Rest").cloned()).collect())
    };
    ways.flat_map(|left| matches(left, term, Bindings::new())).map(result).collect()
}

fn reducts(rules: &[(Tree, Tree)], term: &Tree) -> BTreeSet<Tree> {
    let mut found: BTreeSet<_> = rules.iter().flat_map(|rule| root_reducts(rule, term)).collect();
    for (at, argument) in term.1.iter().enumerate() {
        let whole = |reduct| make(&term.0, [&term.1[..at], &[reduct], &term.1[at + 1..]].concat());
        found.extend(reducts(rules, argument).into_iter().map(whole));
    }
    found
}

/// The rules make terms smaller, or turn an empty list or bag into a constant.
fn normal_forms(rules: &[(Tree, Tree)], term: &Tree) -> BTreeSet<Tree> {
    let next = reducts(rules, term);
    if next.is_empty() { [term.clone()].into() } else { next.iter().flat_map(|it| normal_forms(rules, it)).collect() }
}

/// All terms of up to four symbols, by size.
fn small_terms() -> Vec<Tree> {
    let mut terms: BTreeSet<_> = ["a", "b", "c", "d", "list", "bag"].map(|name| Tree::new(name, [])).into();
    for _ in 0..3 {
        let mut rows: Vec<Vec<Tree>> = vec![vec![]];
        for width in 1..=3 {
            let fits = |row: &Vec<Tree>| row.iter().map(|it| it.subterms().len()).sum::<usize>() < 4;
            let parts: Vec<_> = terms.iter().filter(|it| it.subterms().len() + width <= 4).cloned().collect();
            let longer =
                |row: &Vec<Tree>| parts.iter().map(|it| [row.clone(), vec![it.clone()]].concat()).collect::<Vec<_>>();
            rows = rows.iter().flat_map(longer).filter(fits).collect();
            let names: &[_] =
                [&["f", "list", "bag"][..], &["g", "pair", "sum", "list", "bag"], &["sum", "list", "bag"]][width - 1];
            terms.extend(names.iter().flat_map(|name| rows.iter().map(|row| make(name, row.clone()))));
        }
    }
    let mut terms: Vec<_> = terms.into_iter().collect();
    terms.sort_by_key(|term| term.subterms().len());
    terms
}

#[test]
fn the_search_finds_a_smallest_fork_of_a_plain_rewriter() {
    let (random, terms, mut forks) = (&mut fastrand::Rng::with_seed(1), small_terms(), 0);
    let parse = |text: &Value| canonical(&Tree::parse(&text.as_str().unwrap().replace("()", "").replace(' ', "")));
    for _ in 0..240 {
        let rules = [(); 2].map(|()| {
            let left = random_left(random);
            let names =
                left.subterms().into_iter().map(|part| part.0.as_str()).filter(|it| ["X", "Y", "C"].contains(it));
            let right = Tree::new(random.choice(names.chain(["a", "b"]).collect::<Vec<_>>()).unwrap(), []);
            (left, right)
        });
        // The last rule never applies, and keeps the file from being first-order.
        let [one, two] = [rule_text("one", &rules[0]), rule_text("two", &rules[1])];
        let text = format!("{OPERATORS}\n{one}{two}rule idle: f(X) => X if X != X");
        let smallest = terms.iter().find(|term| normal_forms(&rules, term).len() > 1);
        let mut options = Options::default();
        options.limits = Limits::new(smallest.is_none().then_some(Duration::from_millis(5)), None);
        let report = check(&text, &options);
        let witness = witness(&report);
        if let Some(term) = smallest {
            assert_eq!(witness["size"], term.subterms().len(), "{text}\n{term}\n{report}");
            forks += 1;
        }
        for derivation in witness["derivations"].as_array().into_iter().flatten() {
            let mut term = parse(&derivation["start"]);
            for step in derivation["steps"].as_array().unwrap() {
                let (rule, next) = (&rules[usize::from(step["rule"] == "two")..][..1], parse(&step["term"]));
                assert!(reducts(rule, &term).contains(&next), "{text}\n{report}");
                term = next;
            }
            assert!(reducts(&rules, &term).is_empty(), "{text}\n{report}");
        }
    }
    assert!(forks > 30, "only {forks} systems had a fork");
}

fn warnings(rules: &str, options: &Options) -> Vec<String> {
    RuleSet::parse(&Source::new("rules", rules)).unwrap().warnings(options)
}

#[test]
fn a_rule_is_unreachable_only_if_an_earlier_one_always_goes_first() {
    let is_hidden = |first: &str, second: &str, rest: &str| {
        let text = format!("use formula {OPERATORS} rule one: {first} rule two: {second} {rest}");
        !warnings(&text, &Options::default()).is_empty()
    };
    for (first, second) in [
        ("f(X) => a", "f(g(a, Y)) => b"),
        ("g(X, X) => a", "g(f(Y), f(Y)) => b"),
        ("f(X:literal) => a", "f(~Y:atom) => b"),
        ("bag(a, _...) => a", "bag(X, a, f(Y)...) => b"),
        ("list(_..., a, _...) => a", "list(b, X..., a) => b"),
        ("pair(a, X) => a", "pair(b, a) => b"),
        ("sum(a, X) => a", "sum(b, b, a) => b"),
        ("f(X) => a if X == b", "f(Y) => b if Y == b, Y != a"),
    ] {
        assert!(is_hidden(first, second, ""), "{first}, {second}");
        for strategy in ["innermost(two)", "queues(two, one)", "saturate", "seq(innermost, outermost(two))"] {
            assert!(!is_hidden(first, second, &format!("strategy other = {strategy}")), "{strategy}");
        }
    }
    for (first, second) in [
        ("f(g(a, Y)) => a", "f(X) => b"),
        ("g(X, X) => a", "g(X, Y) => b"),
        ("f(X:atom) => a", "f(X:literal) => b"),
        ("f(X) => a if X == b", "f(X) => b"),
        ("bag(X, _...) => a", "bag(Y...) => b"),
        ("g(bag(X...), bag(X...)) => a", "g(bag(X...), bag(Y...)) => b"),
        ("g(list(X...), list(Y...)) => list(g(X, Y)...)", "g(list(X...), list(Y...)) => b"),
        ("f(sum(a, X:constant)) => a", "f(sum(a, X)) => b"),
    ] {
        assert!(!is_hidden(first, second, ""), "{first}, {second}");
    }
}

#[test]
fn no_instance_of_an_unreachable_rule_escapes_the_earlier_one() {
    let (random, mut hidden) = (&mut fastrand::Rng::with_seed(2), 0);
    for _ in 0..4000 {
        let rules = [(); 2].map(|()| (random_left(random), Tree::new("a", [])));
        let text = format!("{OPERATORS}\n{}{}", rule_text("one", &rules[0]), rule_text("two", &rules[1]));
        if warnings(&text, &Options::default()).is_empty() {
            continue;
        }
        hidden += 1;
        for term in (0..20).map(|_| near_instance(random, &rules[1].0, &mut Bindings::new()).remove(0)) {
            let applies = |rule| term.1.len() > 5 || !root_reducts(rule, &term).is_empty();
            assert!(applies(&rules[0]) || !applies(&rules[1]), "{text}\n{term}");
        }
    }
    assert!(hidden > 50, "only {hidden} rules were hidden");
}

#[test]
fn a_warning_goes_to_standard_error_and_changes_no_result() {
    let rules = "op f/1\nrule any: f(X) => X\nrule one: f(1) => 2\neval f(1)";
    let outcome = run(&["rewrite", "-"], rules);
    assert_eq!((outcome.status, outcome.out.as_str()), (0, "1\n"));
    expect![[r#"
        warning: <stdin>:3: the rule `one` can never fire: `any` (<stdin>:2) is tried first, and applies wherever it does
    "#]].assert_eq(&outcome.err);
    assert_eq!(run(&["check", "termination", "-"], rules).err, outcome.err);
    assert_eq!(run(&["rewrite", "-", "--disable", "any"], rules).err, "");
    let calculus = "use tableau\nrule Init: compile(F) => true // F\nrule Again: compile(F) => F // F";
    assert!(run(&["compile", "-e", "p", "--rules", "-"], calculus).err.contains("`Again` can never fire"));
}

#[test]
fn no_bundled_file_has_an_unreachable_rule() {
    for (name, text) in bundled() {
        assert_eq!(warnings(text, &Options::default()), [""; 0], "{name}");
    }
}
