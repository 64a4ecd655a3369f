//! The schedulers against plain recursive definitions, on random rule sets.

use std::collections::{BTreeMap, BTreeSet};

use crate::support::{Tree, options, rewrite, rewriter};

const SYMBOLS: [(&str, usize); 7] = [("a", 0), ("b", 0), ("c", 0), ("f", 1), ("g", 1), ("h", 2), ("k", 2)];
const FUEL: usize = 60;

type Rule = (Tree, Tree);

fn random_tree(random: &mut fastrand::Rng, depth: usize, variables: &[&str]) -> Tree {
    match random.choice(variables).filter(|_| depth == 0 || random.usize(..3) == 0) {
        Some(variable) => Tree::new(variable, []),
        None => {
            let (name, arity) = SYMBOLS[random.usize(..if depth == 0 { 3 } else { SYMBOLS.len() })];
            Tree::new(name, (0..arity).map(|_| random_tree(random, depth - 1, variables)))
        }
    }
}

fn random_rule(random: &mut fastrand::Rng) -> Rule {
    let (name, arity) = random.choice(SYMBOLS).unwrap();
    let left = Tree::new(name, (0..arity).map(|_| random_tree(random, 1, &["X", "Y"])));
    let bound: Vec<_> =
        ["X", "Y"].into_iter().filter(|name| left.subterms().iter().any(|part| part.0 == *name)).collect();
    let depth = random.usize(..3);
    (left, random_tree(random, depth, &bound))
}

fn apply(rules: &[Rule], term: &Tree) -> Option<Tree> {
    fn matches<'a>(pattern: &'a Tree, term: &'a Tree, values: &mut BTreeMap<&'a str, &'a Tree>) -> bool {
        match pattern.0.starts_with(char::is_uppercase) {
            true => *values.entry(&pattern.0).or_insert(term) == term,
            false => {
                pattern.0 == term.0
                    && pattern.1.iter().zip(&term.1).all(|(pattern, term)| matches(pattern, term, values))
            }
        }
    }
    fn build(right: &Tree, values: &BTreeMap<&str, &Tree>) -> Tree {
        values
            .get(right.0.as_str())
            .map_or_else(|| Tree::new(&right.0, right.1.iter().map(|it| build(it, values))), |&it| it.clone())
    }
    rules.iter().find_map(|(left, right)| {
        let mut values = BTreeMap::new();
        matches(left, term, &mut values).then(|| build(right, &values))
    })
}

/// The results of one step at each redex: leftmost first, and outermost or innermost first.
fn steps(rules: &[Rule], term: &Tree, outermost_first: bool) -> Vec<Tree> {
    let mut results = Vec::new();
    for (at, argument) in term.1.iter().enumerate() {
        for result in steps(rules, argument, outermost_first) {
            results.push(Tree::new(&term.0, [&term.1[..at], &[result], &term.1[at + 1..]].concat()));
        }
    }
    apply(rules, term).into_iter().for_each(|top| results.insert(if outermost_first { 0 } else { results.len() }, top));
    results
}

fn is_small(term: &Tree) -> bool {
    term.subterms().len() < 60
}

fn leftmost(rules: &[Rule], mut term: Tree, outermost: bool) -> Option<Tree> {
    for _ in 0..FUEL {
        let Some(next) = steps(rules, &term, outermost).into_iter().next() else { return Some(term) };
        term = Some(next).filter(is_small)?;
    }
    None
}

fn depth_first(rules: &[Rule], mut term: Tree, fuel: &mut usize) -> Option<Tree> {
    for position in 0..=term.1.len() {
        if let Some(result) = apply(rules, &term) {
            *fuel = fuel.checked_sub(1).filter(|_| is_small(&result))?;
            return depth_first(rules, result, fuel);
        }
        if let Some(argument) = term.1.get(position) {
            term.1[position] = depth_first(rules, argument.clone(), fuel)?;
        }
    }
    Some(term)
}

/// All normal forms where a queue's rules fire only when no earlier one's can. None if there are many ways.
fn outcomes(queues: &[&[Rule]], term: &Tree) -> Option<BTreeSet<Tree>> {
    let (mut normal, mut wave) = (BTreeSet::new(), BTreeSet::from([term.clone()]));
    for _ in 0..FUEL / 4 {
        for term in std::mem::take(&mut wave) {
            match queues.iter().map(|rules| steps(rules, &term, true)).find(|results| !results.is_empty()) {
                Some(results) => wave.extend(results),
                None => _ = normal.insert(term),
            }
        }
        if wave.len() > 100 || !wave.iter().all(is_small) {
            break;
        }
    }
    wave.is_empty().then_some(normal)
}

#[test]
fn each_strategy_gives_the_normal_form_that_its_definition_does() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut telling = 0;
    for round in 0..500 {
        let rules: Vec<_> = (0..6).map(|_| random_rule(&mut random)).collect();
        let line = |at: usize| format!("rule r{at}: {} => {}\n", rules[at].0, rules[at].1);
        let text = format!("op a/0, b/0, c/0, f/1, g/1, h/2, k/2\n{}", (0..6).map(line).collect::<String>());
        let mut engines =
            ["innermost", "outermost", "depth-first", "queues(r0, r1, r2, r3, r4, r5)", "random"].map(|strategy| {
                let mut options = options(strategy);
                (options.no_memo, options.seed, options.max_steps) = (round % 3 == 0, round, Some(100_000));
                (strategy, rewriter(&text, &options))
            });
        for _ in 0..8 {
            let term = random_tree(&mut random, 4, &[]);
            let one = |result: Option<Tree>| result.map(|result| BTreeSet::from([result]));
            let expected = [
                one(leftmost(&rules, term.clone(), false)),
                one(leftmost(&rules, term.clone(), true)),
                one(depth_first(&rules, term.clone(), &mut { FUEL })),
                outcomes(&rules.chunks(1).collect::<Vec<_>>(), &term),
                outcomes(&[&rules], &term),
            ];
            telling += usize::from(expected[0].is_some() && expected[1].is_some() && expected[0] != expected[1]);
            for ((strategy, engine), expected) in engines.iter_mut().zip(expected) {
                let Some(expected) = expected else { continue };
                let found = Tree::parse(
                    &rewrite(engine, &term.to_string()).unwrap_or_else(|why| panic!("{text}{strategy} {term}: {why}")),
                );
                assert!(expected.contains(&found), "{text}{strategy} took {term} to {found}");
            }
        }
    }
    assert!(telling > 40, "the strategies differed only {telling} times");
}

#[test]
fn a_seed_decides_among_the_redexes() {
    let pick = |seed| {
        let mut options = options("random");
        options.seed = seed;
        rewrite(&mut rewriter("op a/0, b/0, f/1  rule inner: a => b  rule outer: f(a) => a", &options), "f(a)").unwrap()
    };
    assert_eq!((0..20).map(pick).collect::<Vec<_>>(), (0..20).map(pick).collect::<Vec<_>>());
    assert_eq!((0..20).map(pick).collect::<BTreeSet<_>>(), ["b".into(), "f(b)".into()].into());
}

#[test]
fn depth_first_tries_a_node_after_each_member_of_its_bag() {
    let rules = "op node/1, any/* comm, search/1, found/0
        rule up: node(any(found, _...)) => found
        rule look: search(_) => found";
    let mut engine = rewriter(rules, &options("depth-first"));
    assert_eq!(rewrite(&mut engine, "node(any(search(a), search(b), search(c)))").unwrap(), "found");
    assert_eq!(engine.statistics().steps, 2);
}

#[test]
fn depth_and_sharing_are_no_trouble_under_any_strategy() {
    const DEPTH: usize = 1_000_000;
    let deep = |inner: &str| format!("{}{inner}{}", "s(".repeat(DEPTH), ")".repeat(DEPTH));
    let shared = |leaf: &str| {
        (1..=60).fold(format!("let $0 = {leaf}"), |text, it| format!("{text}, ${it} = n(${0}, ${0})", it - 1))
    };
    let rules = "op a/0, b/0, same/2  rule step: a => b  rule same: same(X, X) => true";
    for strategy in ["innermost", "outermost", "depth-first", "queues", "random"] {
        let mut engine = rewriter(rules, &options(strategy));
        assert!(rewrite(&mut engine, &deep("a")).unwrap() == deep("b"), "{strategy}");
        let term = engine.read(&linkless::Source::new("input", shared("a") + " in $60")).unwrap().remove(0);
        let result = engine.normalise(term).unwrap();
        let text = crate::support::text_of(|out| engine.write(&result, linkless::Style::Infix, out)).unwrap();
        assert!(text.starts_with("let $1 = n(n(n(b, b), ") && text.ends_with(" in n($57, $57)"), "{strategy}: {text}");
        assert!(
            matches!(rewrite(&mut engine, &text), Err(linkless::Error::Incomplete(_))),
            "prefix text cannot hold it"
        );
    }
}

#[test]
fn conditions_nest_a_million_deep() {
    let rules = "use int  op down/1  rule end: down(0) => true  rule more: down(N) => true if down(N - 1)";
    assert_eq!(rewrite(&mut rewriter(rules, &options("main")), "down(1000000)").unwrap(), "true");
}

#[test]
fn a_step_on_a_wide_bag_does_not_pay_for_its_width() {
    let rules = "use int  op bag/* comm, fill/2, drain/2
        rule full: fill(0, B) => B
        rule fill: fill(N, bag(B...)) => fill(N - 1, bag(N, B...))
        rule empty: drain(Sum, bag()) => Sum
        rule drain: drain(Sum, bag(N, B...)) => drain(Sum + N, bag(B...))";
    let mut engine = rewriter(rules, &options("main"));
    assert_eq!(rewrite(&mut engine, "drain(0, fill(200000, bag()))").unwrap(), "20000100000");
    // Copying the bag at each step would allocate forty billion words, and collect thousands of times.
    let collections = engine.statistics().collections;
    assert!((1..400).contains(&collections), "{collections}");
}

#[test]
fn a_deep_path_outlives_collections_on_the_way_down_and_up() {
    let rules = "use int  op down/1, pair/2, end/1, w/1
        rule bottom: down(0) => end(0)
        rule down: down(N:int) => pair(down(N - 1), w(N))
        rule up: pair(end(S:int), w(N:int)) => end(S + N)";
    for strategy in ["depth-first", "outermost"] {
        let mut engine = rewriter(rules, &options(strategy));
        assert_eq!(rewrite(&mut engine, "down(100000)").unwrap(), "end(5000050000)", "{strategy}");
        assert!(engine.statistics().collections > 10);
    }
}
