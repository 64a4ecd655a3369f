//! Easy inputs take work in proportion to their size, and the shortcuts on wide bags change no result.

use linkless::{Options, Prover, RuleSet, Statistics, Status, TrieBuilder};

use crate::support::{formula, options, rewrite, rewriter};

fn joined(count: usize, sign: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(sign)
}

/// Formulas of a size, each with whether it is valid. The size is not divisible by 37.
fn easy_formulas(size: usize) -> Vec<(String, bool)> {
    let link = |at: usize| format!("(p{at} -> p{})", at + 1);
    let chain = joined(size, " & ", link);
    let all = joined(size, " & ", |at| format!("p{at}"));
    let any = all.replace('&', "|");
    let mixed = joined(size, " & ", |at| format!("(a{at} | b{at} & ~a{})", at + 1));
    vec![
        (format!("{chain} & p0 -> p{size}"), true),
        (format!("{} & p0 -> p{size}", joined(size, " & ", |at| link(at * 37 % size))), true),
        (format!("{chain} & p0 -> q"), false),
        (format!("{chain} -> q"), false),
        (format!("{chain} & ({all} -> q) & p0 -> q"), true),
        (format!("{} & ({any}) -> q", joined(size, " & ", |at| format!("(p{at} -> q)"))), true),
        (format!("{all} & q -> {all}"), true),
        (format!("{any} -> {any} | q"), true),
        (any, false),
        (format!("({mixed}) | ~({mixed})"), true),
        (format!("({mixed}) -> ({mixed})"), true),
    ]
}

/// The steps, the attempts at rules and the look-ups that the memo answered.
fn work(statistics: &Statistics) -> u64 {
    statistics.steps + statistics.memo_hits + statistics.rules.iter().map(|rule| rule.tried).sum::<u64>()
}

fn prove(rules: &str, input: &str) -> (Status, u64) {
    let mut options = Options::default();
    options.statistics = true;
    let mut prover = Prover::new(RuleSet::load(rules).unwrap(), options);
    let status = prover.decide(&formula(input)).unwrap().status();
    (status, work(prover.statistics()))
}

#[test]
fn analytic_tableaux_grow_linearly_on_easy_formulas() {
    for ((small, is_valid), (large, _)) in easy_formulas(150).into_iter().zip(easy_formulas(600)) {
        let (_, little) = prove("analytic", &small);
        let (status, much) = prove("analytic", &large);
        assert_eq!(status == Status::Valid, is_valid, "{small}");
        assert!(much <= 5 * little, "{little} and then {much}: {small}");
    }
}

#[test]
fn a_wide_split_of_a_hyper_tableau_is_not_built_again_after_each_branch() {
    let peak_nodes = |size| {
        let any = joined(size, " | ", |at| format!("p{at}"));
        let input = format!("({any}) & ~q & {}", joined(size, " & ", |at| format!("(p{at} -> q)")));
        let mut prover = Prover::new(RuleSet::load("hyper").unwrap(), Options::default());
        assert_eq!(prover.decide(&formula(&input)).unwrap().status(), Status::Unsatisfiable);
        (prover.statistics().peak_nodes, prover.statistics().collections)
    };
    let (small, _) = peak_nodes(100);
    let (large, collections) = peak_nodes(400);
    assert!(large <= 5 * small && collections == 0, "{small} and then {large} nodes, with {collections} collections");
}

#[test]
fn a_formula_beside_its_own_negation_takes_a_few_steps() {
    let mixed = joined(300, " & ", |at| format!("(a{at} | b{at} & ~a{})", at + 1));
    let mut options = Options::default();
    options.max_steps = Some(20);
    for form in ["~((F) | ~(F))", "(F) & ~(F)", "~((F) -> (F))", "~((F) <-> (F))"] {
        let input = formula(&form.replace('F', &mixed));
        let mut prover = Prover::new(RuleSet::load("hyper").unwrap(), options.clone());
        assert_eq!(prover.decide(&input).unwrap().status(), Status::Unsatisfiable, "{form}");
        let mut builder = TrieBuilder::new(RuleSet::load("ri-trie").unwrap(), &options).unwrap();
        let trie = builder.build(&input, &Default::default()).unwrap();
        assert_eq!(trie.query(&formula("false")).unwrap().implied, [true], "{form}");
    }
}

#[test]
fn a_long_body_waits_for_just_its_last_atom() {
    let all = joined(40, " & ", |at| format!("p{at}"));
    let chain = joined(39, " & ", |at| format!("(p{at} -> p{})", at + 1));
    for (start, status) in
        [("p0", Status::Unsatisfiable), ("p1", Status::Satisfiable), ("(p1 | p0)", Status::Satisfiable)]
    {
        assert_eq!(prove("hyper", &format!("{start} & {chain} & ~({all})")).0, status, "{start}");
    }
    assert_eq!(
        prove("hyper", &format!("(a | b) & (a -> p0) & (b -> p0) & {chain} & ~({all})")).0,
        Status::Unsatisfiable
    );
}

/// Enough look-ups that an index takes over, in a table that changes. Each key has several values, of which one fits.
#[test]
fn an_index_finds_each_member_with_a_key() {
    let rules = "use int  op table/* comm, entry/2, sum/3
        rule add: sum(N, S, table(entry(N, V), T...)) => sum(N - 1, S + V, table(entry(N - 1, 0), T...)) if V > 0
        rule done: sum(0, S, _) => S";
    let entries = joined(300, ", ", |at| format!("entry({key}, -1), entry({key}, {key})", key = at + 1));
    for strategy in ["innermost", "depth-first"] {
        let sum = rewrite(&mut rewriter(rules, &options(strategy)), &format!("sum(300, 0, table({entries}))"));
        assert_eq!(sum.unwrap(), "45150");
    }
}

#[test]
fn a_wide_bag_is_rewritten_in_just_its_new_members() {
    let rules =
        "op bag/* comm, sum/2 assoc comm, f/1, g/1, two/0, a/0  rule f: f(X) => g(X)  rule two: two => sum(a, a)";
    let mut rewriter = rewriter(rules, &Options::default());
    let members = joined(200, ",", |at| format!("g(c{at})"));
    for (symbol, input, result) in [("bag", "f(c7),f(d)", "g(c7),g(d)"), ("sum", "two,f(d)", "a,a,g(d)")] {
        let expected = rewrite(&mut rewriter, &format!("{symbol}({members},{result})")).unwrap();
        assert_eq!(rewrite(&mut rewriter, &format!("{symbol}({members},{input})")).unwrap(), expected);
    }
}

#[test]
fn depth_first_sees_each_finished_member_of_a_wide_bag() {
    let run = |rule: &str, input: &str| {
        let rules =
            format!("use int  op top/1, bag/* comm, todo/1, done/1, yes/1  rule work: todo(N) => done(N)  {rule}");
        let mut rewriter = rewriter(&rules, &options("depth-first"));
        (rewrite(&mut rewriter, input).unwrap(), rewriter.statistics().steps)
    };
    let input = format!("top(bag({}))", joined(100, ",", |at| format!("todo({at})")));
    assert_eq!(run("rule one: top(bag(done(N), _...)) => yes(N) if N == 9", &input), ("yes(9)".into(), 11));
    assert_eq!(run("rule all: top(bag(done(N)...)) => yes(0)", &input), ("yes(0)".into(), 101));
    assert_eq!(run("rule pair: top(bag(done(N), todo(M))) => yes(N)", &input).1, 100);
    let (kept, _) = run("rule rest: top(bag(done(0), R...)) => yes(bag(R...))", &input);
    assert_eq!(kept.matches("done").count(), 99);
}
