//! `assoc` and `unit`, against a plain matcher that tries every way.

use std::collections::{BTreeMap, BTreeSet};

use linkless::{Error, Options, Rewriter, SaturationBounds, Source, Style, Term};

use crate::support::{Tree, options, rewrite, rewriter, text_of};

const OPERATORS: &str = "op a/0, b/0, nil/0, zero/0, f/1, g/2, bag/* comm, row/*, first/1, has/2, yes/0
    op cat/2 assoc, seq/2 assoc unit nil, sum/2 assoc comm unit zero, mix/2 assoc comm";
const ASSOCIATIVE: [&str; 4] = ["cat", "seq", "sum", "mix"];

type Bindings = BTreeMap<String, Tree>;

fn unit_of(name: &str) -> Option<Tree> {
    [("seq", "nil"), ("sum", "zero")].iter().find(|it| it.0 == name).map(|it| Tree::new(it.1, []))
}

fn is_unordered(name: &str) -> bool {
    ["sum", "mix", "bag"].contains(&name)
}

/// `C` takes only constants.
fn is_variable(pattern: &Tree) -> bool {
    pattern.0.starts_with(char::is_uppercase)
}

fn takes_many(pattern: &Tree) -> bool {
    is_variable(pattern) && pattern.0 != "C"
}

/// The arguments that the term stands for under an associative operator.
fn spread(name: &str, term: &Tree) -> Vec<Tree> {
    if term.0 == name || unit_of(name).as_ref() == Some(term) { term.1.clone() } else { vec![term.clone()] }
}

/// Flat, sorted and with no unit, as the store keeps it.
fn make(name: &str, mut arguments: Vec<Tree>) -> Tree {
    if ASSOCIATIVE.contains(&name) {
        arguments = arguments.iter().flat_map(|argument| spread(name, argument)).collect();
        if arguments.len() < 2 {
            return arguments.pop().or(unit_of(name)).unwrap();
        }
    }
    if is_unordered(name) {
        arguments.sort();
    }
    Tree::new(name, arguments)
}

fn instance(pattern: &Tree, values: &Bindings) -> Tree {
    let arguments = pattern.1.iter().map(|part| instance(part, values)).collect();
    values.get(&pattern.0).cloned().unwrap_or_else(|| make(&pattern.0, arguments))
}

fn canonical(text: &str) -> Tree {
    instance(&Tree::parse(text), &Bindings::new())
}

fn random_tree(random: &mut fastrand::Rng, depth: usize, leaves: &[&str]) -> Tree {
    let (name, arity) = match random.usize(..if depth == 0 { 1 } else { 12 }) {
        0..=2 => return Tree::new(random.choice(leaves).unwrap(), []),
        3 => ("f", 1),
        4 => (random.choice(["g", "bag"]).unwrap(), 2),
        _ => (random.choice(["cat", "cat", "seq", "seq", "sum", "sum", "mix"]).unwrap(), random.usize(2..=3)),
    };
    make(name, (0..arity).map(|_| random_tree(random, depth - 1, leaves)).collect())
}

fn random_term(random: &mut fastrand::Rng, depth: usize) -> Tree {
    random_tree(random, depth, &["a", "a", "b", "b", "nil", "zero"])
}

fn random_pattern(random: &mut fastrand::Rng) -> Tree {
    random_tree(random, 2, &["a", "b", "X", "X", "Y", "Z", "C"])
}

fn variables(pattern: &Tree) -> BTreeSet<String> {
    pattern.subterms().into_iter().filter(|part| is_variable(part)).map(|part| part.0.clone()).collect()
}

/// An instance of the pattern, though often a spoilt one.
fn near_instance(random: &mut fastrand::Rng, pattern: &Tree) -> Tree {
    let mut values = Bindings::new();
    for name in variables(pattern) {
        let depth = random.usize(..2);
        values.insert(name, random_term(random, depth));
    }
    if random.usize(..4) == 0 {
        values.insert("a".into(), random_term(random, 0));
    }
    instance(pattern, &values)
}

fn is_small(term: &Tree) -> bool {
    term.subterms().len() < 16 && term.subterms().iter().all(|part| part.1.len() <= 6)
}

/// Each way to take some of the items, with those before and after them: neighbours, or if they have no order, any.
fn selections(items: &[Tree], is_unordered: bool) -> BTreeSet<[Vec<Tree>; 3]> {
    let mut found = BTreeSet::new();
    for mask in 0..1usize << items.len() {
        let start = if is_unordered { 0 } else { (mask.trailing_zeros() as usize).min(items.len()) };
        let run = mask >> start;
        if is_unordered || run & (run + 1) == 0 {
            let part =
                |bit| (start..items.len()).filter(|at| mask >> at & 1 == bit).map(|at| items[at].clone()).collect();
            found.insert([items[..start].to_vec(), part(1), part(0)]);
        }
    }
    found
}

fn matches(pattern: &Tree, term: &Tree, mut bindings: Bindings) -> BTreeSet<Bindings> {
    if is_variable(pattern) {
        let agrees = *bindings.entry(pattern.0.clone()).or_insert(term.clone()) == *term;
        return (agrees && (pattern.0 != "C" || term.1.is_empty())).then_some(bindings).into_iter().collect();
    }
    match unit_of(&pattern.0) {
        Some(_) => match_arguments(&pattern.0, &pattern.1, &spread(&pattern.0, term), bindings),
        None if pattern.0 == term.0 => match_arguments(&pattern.0, &pattern.1, &term.1, bindings),
        None => BTreeSet::new(),
    }
}

fn match_arguments(name: &str, patterns: &[Tree], terms: &[Tree], bindings: Bindings) -> BTreeSet<Bindings> {
    let Some((pattern, others)) = patterns.split_first() else {
        return terms.is_empty().then_some(bindings).into_iter().collect();
    };
    let mut choices = vec![(Vec::new(), terms.to_vec())];
    let from_the_start = selections(terms, is_unordered(name)).into_iter().filter(|it| it[0].is_empty());
    choices.extend(from_the_start.map(|[_, taken, rest]| (taken, rest)));

    let mut found = BTreeSet::new();
    for (taken, rest) in choices {
        let value = match taken.len() {
            1 => taken[0].clone(),
            0 if unit_of(name).is_none() => continue,
            _ if ASSOCIATIVE.contains(&name) && takes_many(pattern) => make(name, taken),
            _ => continue,
        };
        for way in matches(pattern, &value, bindings.clone()) {
            found.extend(match_arguments(name, others, &rest, way));
        }
    }
    found
}

fn written(pattern: &Tree) -> String {
    pattern.to_string().replace('C', "C:constant")
}

#[test]
fn the_compiled_matcher_finds_exactly_the_matches_of_a_plain_one() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut counts = [0; 3];
    for _ in 0..1200 {
        let pattern = random_pattern(&mut random);
        let left = written(&pattern);
        let row = Vec::from_iter(variables(&pattern)).join(",");
        let rules = format!(
            "{OPERATORS}  rule one: first({left}) => row({row})  rule all: has({left}, Row) => yes if row({row}) === Row"
        );
        let mut engine = rewriter(&rules, &Options::default());
        let mut candidates = BTreeSet::new();
        for _ in 0..4 {
            let term = near_instance(&mut random, &pattern);
            if !is_small(&term) {
                continue;
            }
            let ways = matches(&pattern, &term, Bindings::new());
            let expected: BTreeSet<_> = ways.into_iter().map(|way| Tree::new("row", way.into_values())).collect();
            let first = canonical(&rewrite(&mut engine, &format!("first({term})")).unwrap());
            let is_right = if expected.is_empty() { first.0 == "first" } else { expected.contains(&first) };
            assert!(is_right, "{left} on {term} gave {first}");

            candidates.extend(expected.iter().take(12).cloned());
            for row in candidates.iter().filter(|row| !row.1.is_empty()) {
                let answer = rewrite(&mut engine, &format!("has({term}, {row})")).unwrap();
                assert_eq!(answer == "yes", expected.contains(row), "{left} on {term}, asked for {row}");
            }
            counts[expected.len().min(2)] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count > 300), "too few with no, one or many matches: {counts:?}");
}

struct Rule {
    left: Tree,
    right: Tree,
}

/// The symbols that no law makes or removes.
fn weight(term: &Tree) -> usize {
    term.subterms().iter().filter(|part| ["a", "b", "f", "g", "bag"].contains(&part.0.as_str())).count()
}

/// One that lessens the weight of a term.
fn random_rule(random: &mut fastrand::Rng) -> Rule {
    loop {
        let left = random_pattern(random);
        let names = variables(&left);
        let leaves: Vec<_> = names.iter().map(String::as_str).chain(["a", "nil", "zero"]).collect();
        let right = random_tree(random, 1, &leaves);
        let is_linear =
            right.subterms().into_iter().filter(|part| is_variable(part)).count() == variables(&right).len();
        let has_two_units = unit_of(&left.0).is_some() && left.1.iter().any(|part| unit_of(&part.0).is_some());
        if is_linear && weight(&right) < weight(&left) && !has_two_units {
            return Rule { left, right };
        }
    }
}

fn steps_at_top(Rule { left, right }: &Rule, term: &Tree) -> Vec<Tree> {
    let name = left.0.as_str();
    if ASSOCIATIVE.contains(&name) && term.0 == name {
        let mut results = Vec::new();
        for [before, taken, after] in selections(&term.1, is_unordered(name)).into_iter().filter(|it| !it[1].is_empty())
        {
            for way in match_arguments(name, &left.1, &taken, Bindings::new()) {
                results.push(make(name, [before.clone(), vec![instance(right, &way)], after.clone()].concat()));
            }
        }
        return results;
    }
    // Each left side has weight, so one whose top vanishes is never a bare variable.
    let results = matches(left, term, Bindings::new()).into_iter().map(|way| instance(right, &way));
    let mut results: Vec<_> = results.collect();

    // What is left of it may take some arguments in its turn.
    let mut staying = left.1.iter().filter(|part| !takes_many(part));
    if let (Some(unit), Some(only), None) = (unit_of(name), staying.next(), staying.next()) {
        let vanished: Bindings =
            left.1.iter().filter(|it| takes_many(it)).map(|it| (it.0.clone(), unit.clone())).collect();
        results
            .extend(steps_at_top(&Rule { left: instance(only, &vanished), right: instance(right, &vanished) }, term));
    }
    results
}

fn steps(rules: &[Rule], term: &Tree) -> Vec<Tree> {
    let mut results: Vec<_> = rules.iter().flat_map(|rule| steps_at_top(rule, term)).collect();
    for (at, argument) in term.1.iter().enumerate() {
        for changed in steps(rules, argument) {
            results.push(make(&term.0, [&term.1[..at], &[changed], &term.1[at + 1..]].concat()));
        }
    }
    results
}

/// `None` if there are too many to list.
fn reducts(rules: &[Rule], term: &Tree) -> Option<BTreeSet<Tree>> {
    let mut seen = BTreeSet::from([term.clone()]);
    let mut pending = vec![term.clone()];
    while let Some(next) = pending.pop() {
        if seen.len() > 60 || !is_small(&next) {
            return None;
        }
        pending.extend(steps(rules, &next).into_iter().filter(|result| seen.insert(result.clone())));
    }
    Some(seen)
}

/// Some rules, and terms with all that plain steps lead to from each.
struct Case {
    rules: Vec<Rule>,
    text: String,
    terms: Vec<(Tree, BTreeSet<Tree>)>,
}

fn cases(seed: u64, count: usize) -> Vec<Case> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut cases = Vec::new();
    for _ in 0..count {
        let rules: Vec<_> = (0..random.usize(1..=3)).map(|_| random_rule(&mut random)).collect();
        let line = |(at, rule): (usize, &Rule)| format!("\nrule r{at}: {} => {}", written(&rule.left), rule.right);
        let text = OPERATORS.to_owned() + &rules.iter().enumerate().map(line).collect::<String>();
        let mut terms = Vec::new();
        for _ in 0..5 {
            // A redex inside what may become one.
            let [outer, inner] = [(); 2].map(|()| &rules[random.usize(..rules.len())].left);
            let inner = near_instance(&mut random, inner);
            let operator = random.choice(ASSOCIATIVE).unwrap();
            let beside = make(operator, vec![inner, random_term(&mut random, 0)]);
            let values = Bindings::from([("b".into(), beside.clone())]);
            let term = if random.bool() { beside } else { instance(&near_instance(&mut random, outer), &values) };
            terms.extend(reducts(&rules, &term).map(|reachable| (term, reachable)));
        }
        cases.push(Case { rules, text, terms });
    }
    let rewritten = cases.iter().flat_map(|case| &case.terms).filter(|(_, reachable)| reachable.len() > 2).count();
    assert!(2 * rewritten > count, "too few terms take several steps: {rewritten}");
    cases
}

#[test]
fn every_strategy_reaches_a_normal_form_that_plain_steps_reach() {
    for Case { rules, text, terms } in cases(2, 500) {
        for strategy in ["innermost", "outermost", "depth-first", "queues", "random", "repeat(once)"] {
            let mut engine = rewriter(&text, &options(strategy));
            for (term, reachable) in &terms {
                let result = canonical(&rewrite(&mut engine, &term.to_string()).unwrap());
                assert!(reachable.contains(&result), "{text}\n{strategy}: {term} does not lead to {result}");
                assert_eq!(steps(&rules, &result), [], "{text}\n{strategy}: {term} has stopped at {result}");
            }
        }
    }
}

fn read(engine: &mut Rewriter, term: &Tree) -> Term {
    engine.read(&Source::new("input", term.to_string())).unwrap().remove(0)
}

#[test]
fn a_search_finds_just_the_terms_that_plain_steps_reach() {
    for Case { rules, text, terms } in cases(3, 300) {
        let mut engine = rewriter(&text, &Options::default());
        for (term, mut reachable) in terms {
            let start = read(&mut engine, &term);
            let mut search = engine.search(&start, None).unwrap();
            let mut found = BTreeSet::new();
            while let Some(form) = search.next_normal_form().unwrap() {
                found.insert(canonical(&text_of(|out| search.write(&form, Style::Prefix, out)).unwrap()));
            }
            assert_eq!(search.states(), reachable.len(), "{text}\nfrom {term}");
            reachable.retain(|reduct| steps(&rules, reduct).is_empty());
            assert_eq!(found, reachable, "{text}\nfrom {term}");
        }
    }
}

#[test]
fn saturation_joins_a_term_with_its_reducts_and_does_so_by_plain_steps() {
    let mut bounds = SaturationBounds::default();
    bounds.nodes = Some(2000);
    let mut explained = 0;
    for Case { rules, text, terms } in cases(4, 300) {
        let mut engine = rewriter(&text, &Options::default());
        for (term, reachable) in &terms {
            let goal = reachable.iter().min_by_key(|reduct| weight(reduct)).unwrap();
            let [a, b] = [term, goal].map(|side| read(&mut engine, side));
            let links = match engine.explain(&a, &b, bounds) {
                Err(Error::Incomplete(reason)) if reason.contains("not saturated") => continue,
                outcome => outcome.unwrap(),
            };
            let links = links.unwrap_or_else(|| panic!("{text}\n{term} and its reduct {goal} are said to be apart"));
            let mut last = term.clone();
            for link in links {
                let next = canonical(&text_of(|out| engine.write(&link.term, Style::Prefix, out)).unwrap());
                if is_small(&last) && is_small(&next) {
                    let is_step = steps(&rules, &last).contains(&next) || steps(&rules, &next).contains(&last);
                    assert!(is_step, "{text}\nfrom {term}: no step lies between {last} and {next}");
                    explained += 1;
                }
                last = next;
            }
            assert_eq!(last, *goal, "{text}");
        }
    }
    assert!(explained > 400, "too few steps: {explained}");
}

#[test]
fn wide_terms_shrink_to_one_argument_or_none_across_collections() {
    let rules = "use int  op nil/0, zero/0, seq/2 assoc unit nil, sum/2 assoc comm unit zero, wait/2, only/1
        rule tick: wait(N:int, X) => wait(N - 1, X) if N > 0
        rule done: wait(0, X) => X
        rule only: only(N:int) => N";
    let members = |unit: &str| Vec::from_iter((0..150).map(|at| format!("wait({}, {unit})", 500 + at))).join(", ");
    let [nils, zeros] = ["nil", "zero"].map(members);
    let input = format!("row(only(seq({nils}, 1, {nils})), only(sum({zeros}, 2)), seq({nils}), sum({zeros}))");
    for strategy in ["innermost", "outermost", "depth-first", "queues", "random"] {
        let mut options = options(strategy);
        options.no_memo = true;
        let mut engine = rewriter(rules, &options);
        assert_eq!(rewrite(&mut engine, &input).unwrap(), "row(1,2,nil,zero)", "{strategy}");
        let has_cells = ["queues", "random"].contains(&strategy);
        assert!(engine.statistics().collections > 0 || !has_cells, "{strategy} has not collected");
    }
}

#[test]
fn a_long_chain_is_read_in_linear_time_however_it_is_grouped() {
    let mut engine = rewriter("op cat/2 assoc infix \"++\" 40 left  use order", &Options::default());
    let length = 200_000;
    for chain in [vec!["a"; length].join(" ++ "), "cat(a, ".repeat(length - 1) + "a" + &")".repeat(length - 1)] {
        assert_eq!(rewrite(&mut engine, &format!("size({chain})")).unwrap(), (length + 1).to_string());
    }
}
