//! The compiled matcher against a plain one that tries every way.

use std::collections::{BTreeMap, BTreeSet};

use linkless::Options;

use crate::support::{Tree, rewrite, rewriter};

pub const OPERATORS: &str =
    "op a/0, b/0, f/1, g/2, pair/2 comm, sum/2 assoc comm, list/*, bag/* comm, row/*, first/1, has/2, yes/0";

pub type Bindings = BTreeMap<String, Tree>;

/// Sorted and flat, as the store keeps it.
pub fn make(name: &str, arguments: Vec<Tree>) -> Tree {
    let flat = |argument: Tree| if name == "sum" && argument.0 == "sum" { argument.1 } else { vec![argument] };
    let mut arguments: Vec<_> = arguments.into_iter().flat_map(flat).collect();
    if ["pair", "sum", "bag"].contains(&name) {
        arguments.sort();
    }
    if name == "sum" && arguments.len() == 1 { arguments.remove(0) } else { Tree::new(name, arguments) }
}

pub fn is_variable(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

/// `X` and `Y` are plain variables, and `C` takes only constants. Those that start with `S` stand under one `...`.
pub fn random_pattern(random: &mut fastrand::Rng, depth: usize, sequence: Option<&str>) -> Tree {
    let leaves = ["a", "b", "X", "Y", "C", sequence.unwrap_or("X"), sequence.unwrap_or("Y")];
    let (name, arity) = match random.usize(..if depth == 0 { 1 } else { 9 }) {
        0 | 1 => return Tree::new(random.choice(leaves).unwrap(), []),
        2 => ("f", 1),
        3 => ("g", 2),
        4 => ("pair", 2),
        5 => ("sum", random.usize(2..=3)),
        6 => ("list", random.usize(..=3)),
        _ => ("bag", random.usize(..=3)),
    };
    let argument = |_| match ["list", "bag"].contains(&name) && sequence.is_none() && random.bool() {
        true => {
            let (own, depth) = (random.choice(["S1", "S2", "S3"]), random.usize(..depth));
            Tree::new("...", [random_pattern(random, depth, own)])
        }
        false => random_pattern(random, depth - 1, sequence),
    };
    Tree::new(name, (0..arity).map(argument))
}

fn random_term(random: &mut fastrand::Rng) -> Tree {
    Tree::parse(random.choice(["a", "a", "b", "b", "f(a)", "sum(a,b)", "bag(a)"]).unwrap())
}

/// An instance of the pattern, though often a spoilt one.
pub fn near_instance(random: &mut fastrand::Rng, pattern: &Tree, values: &mut Bindings) -> Vec<Tree> {
    match pattern.0.as_str() {
        "..." => (0..random.usize(..3)).flat_map(|_| near_instance(random, &pattern.1[0], values)).collect(),
        name if name.starts_with('S') || random.usize(..25) == 0 => vec![random_term(random)],
        name if is_variable(name) => vec![values.entry(name.into()).or_insert_with(|| random_term(random)).clone()],
        name => vec![make(name, pattern.1.iter().flat_map(|part| near_instance(random, part, values)).collect())],
    }
}

fn bind(mut bindings: Bindings, name: &str, value: Tree) -> Option<Bindings> {
    (*bindings.entry(name.into()).or_insert(value.clone()) == value).then_some(bindings)
}

/// Every way to match. A sequence is bound to the list of its elements.
pub fn matches(pattern: &Tree, term: &Tree, bindings: Bindings) -> BTreeSet<Bindings> {
    if is_variable(&pattern.0) {
        return bind(bindings, &pattern.0, term.clone())
            .filter(|_| pattern.0 != "C" || term.1.is_empty())
            .into_iter()
            .collect();
    }
    if pattern.0 != term.0 {
        return BTreeSet::new();
    }
    let is_ordered = !["pair", "sum", "bag"].contains(&pattern.0.as_str());
    let orders = if is_ordered { BTreeSet::from([term.1.clone()]) } else { permutations(&term.1) };
    orders.iter().flat_map(|order| in_order(&pattern.1, order, pattern.0 == "sum", bindings.clone())).collect()
}

fn permutations(items: &[Tree]) -> BTreeSet<Vec<Tree>> {
    let Some((first, rest)) = items.split_first() else { return BTreeSet::from([Vec::new()]) };
    let inserted = |order: Vec<Tree>| {
        (0..=order.len()).map(move |at| [&order[..at], std::slice::from_ref(first), &order[at..]].concat())
    };
    permutations(rest).into_iter().flat_map(inserted).collect()
}

fn in_order(patterns: &[Tree], terms: &[Tree], is_sum: bool, bindings: Bindings) -> BTreeSet<Bindings> {
    let Some((pattern, others)) = patterns.split_first() else {
        return terms.is_empty().then_some(bindings).into_iter().collect();
    };
    let mut found = BTreeSet::new();
    for (taken, rest) in (0..=terms.len()).map(|count| terms.split_at(count)) {
        let ways = match taken {
            _ if pattern.0 == "..." => repeated(&pattern.1[0], taken, bindings.clone()),
            [one] => matches(pattern, one, bindings.clone()),
            [_, _, ..] if is_sum => matches(pattern, &make("sum", taken.to_vec()), bindings.clone()),
            _ => continue,
        };
        found.extend(ways.into_iter().flat_map(|way| in_order(others, rest, is_sum, way)));
    }
    found
}

fn repeated(body: &Tree, terms: &[Tree], mut bindings: Bindings) -> BTreeSet<Bindings> {
    let Some(name) = body.subterms().into_iter().map(|part| &part.0).find(|name| name.starts_with('S')) else {
        return terms.iter().fold(BTreeSet::from([bindings]), |ways, term| {
            ways.into_iter().flat_map(|way| matches(body, term, way)).collect()
        });
    };
    let earlier = bindings.remove(name);
    let mut ways = BTreeSet::from([(bindings, Vec::new())]);
    for term in terms {
        let extend = |(way, elements): (Bindings, Vec<Tree>)| {
            matches(body, term, way).into_iter().map(move |mut way| {
                let element = way.remove(name).unwrap();
                (way, [elements.clone(), vec![element]].concat())
            })
        };
        ways = ways.into_iter().flat_map(extend).collect();
    }
    let agrees = |(_, elements): &(Bindings, Vec<Tree>)| earlier.as_ref().is_none_or(|earlier| earlier.1 == *elements);
    ways.into_iter().filter(agrees).filter_map(|(way, elements)| bind(way, name, Tree::new("list", elements))).collect()
}

/// Prefix text, with the brackets that an empty list or bag needs.
pub fn written(tree: &Tree) -> String {
    tree.to_string().replace("list", "list()").replace("bag", "bag()").replace("()(", "(")
}

pub fn canonical(tree: &Tree) -> Tree {
    make(&tree.0, tree.1.iter().map(canonical).collect())
}

#[test]
fn the_compiled_matcher_finds_exactly_the_matches_of_a_plain_one() {
    let mut random = fastrand::Rng::with_seed(1);
    let (mut matched, mut ambiguous, mut refused) = (0, 0, 0);
    for _ in 0..2500 {
        let mut pattern = canonical(&random_pattern(&mut random, 3, None));
        // A plain variable that stands only under `...` would be a sequence, so it is put outside too, and last.
        let under_dots = pattern.subterms().into_iter().filter(|part| part.0 == "...").flat_map(Tree::subterms);
        for name in under_dots
            .map(|part| part.0.clone())
            .filter(|name| ["X", "Y", "C"].contains(&name.as_str()))
            .collect::<BTreeSet<_>>()
        {
            pattern = Tree::new("g", [pattern, Tree::new(&name, [])]);
        }
        let names: BTreeSet<_> =
            pattern.subterms().into_iter().map(|part| &part.0).filter(|name| is_variable(name)).collect();
        // The order of a sequence from a bag is not fixed, so sequences are compared as bags.
        let shown = |name: &&String| if name.starts_with('S') { format!("bag({name}...)") } else { name.to_string() };
        let (left, row) =
            (written(&pattern).replace('C', "C:constant"), names.iter().map(shown).collect::<Vec<_>>().join(","));
        let rules = format!(
            "{OPERATORS}  rule one: first({left}) => row({row})  rule all: has({left}, Row) => yes if row({row}) == Row"
        );
        let mut engine = rewriter(&rules, &Options::default());
        let mut candidates = BTreeSet::new();
        for _ in 0..4 {
            let term = near_instance(&mut random, &pattern, &mut Bindings::new()).remove(0);
            if term.subterms().iter().any(|part| part.1.len() > 5) {
                continue;
            }
            let value =
                |(name, value): (String, Tree)| if name.starts_with('S') { make("bag", value.1) } else { value };
            let as_row = |way: Bindings| Tree::new("row", way.into_iter().map(value));
            let expected: BTreeSet<_> = matches(&pattern, &term, Bindings::new()).into_iter().map(as_row).collect();
            let first = canonical(&Tree::parse(&rewrite(&mut engine, &format!("first({})", written(&term))).unwrap()));
            assert!(
                if expected.is_empty() { first.0 == "first" } else { expected.contains(&first) },
                "{left} on {term} gave {first}"
            );
            candidates.extend(expected.iter().cloned());
            for row in &candidates {
                let answer = rewrite(&mut engine, &format!("has({}, {})", written(&term), written(row))).unwrap();
                assert_eq!(answer == "yes", expected.contains(row), "{left} on {term}, asked for {row}");
            }
            *[&mut refused, &mut matched, &mut ambiguous][expected.len().min(2)] += 1;
        }
    }
    assert!(
        refused > 1000 && matched > 1000 && ambiguous > 300,
        "too few of a kind: {refused}, {matched}, {ambiguous}"
    );
}
