//! An oracle for `equal` and `search`: every step of a term, on trees and by brute force, and random systems to try.
//!
//! `c` is commutative, `s` associative and commutative, and `m` a bag. Their arguments are kept sorted.

use std::collections::{BTreeMap, BTreeSet};

use linkless::{Rewriter, Source, Style, Term};

use crate::support::{Tree, text_of};

const DECLARATIONS: &str = "op a/0, b/0, d/0, f/1, g/2, c/2 comm, s/2 assoc comm, m/* comm";

type Bindings = BTreeMap<String, Tree>;

pub struct Rule {
    pub name: String,
    left: Tree,
    right: Tree,
    both_ways: bool,
}

pub struct System(pub Vec<Rule>);

fn is_variable(term: &Tree) -> bool {
    term.0.starts_with(char::is_uppercase)
}

fn variables(term: &Tree) -> BTreeSet<&str> {
    term.subterms().into_iter().filter(|part| is_variable(part)).map(|part| part.0.as_str()).collect()
}

pub fn canonical(term: &Tree) -> Tree {
    let mut arguments: Vec<_> = term.1.iter().map(canonical).collect();
    if term.0 == "s" {
        arguments = arguments.into_iter().flat_map(|it| if it.0 == "s" { it.1 } else { vec![it] }).collect();
        if arguments.len() == 1 {
            return arguments.remove(0);
        }
    }
    if ["c", "s", "m"].contains(&term.0.as_str()) {
        arguments.sort();
    }
    Tree(term.0.clone(), arguments)
}

pub fn random_term(random: &mut fastrand::Rng, depth: usize, leaves: &[&str]) -> Tree {
    let (name, arity) = match random.usize(..if depth == 0 { 1 } else { 8 }) {
        0 | 1 => (*random.choice(leaves).unwrap(), 0),
        2 => ("f", 1),
        3 => ("m", random.usize(1..=2)),
        choice => (["g", "c", "s", "s"][choice - 4], 2),
    };
    canonical(&Tree::new(name, (0..arity).map(|_| random_term(random, depth - 1, leaves))))
}

/// Each way to deal the terms out to so many hands.
fn deals(terms: &[Tree], hands: usize) -> Vec<Vec<Vec<Tree>>> {
    let mut all = vec![vec![Vec::new(); hands]];
    for term in terms {
        let with = |deal: &Vec<Vec<Tree>>, hand: usize| {
            let mut deal = deal.clone();
            deal[hand].push(term.clone());
            deal
        };
        all = all.iter().flat_map(|deal| (0..hands).map(|hand| with(deal, hand))).collect();
    }
    all
}

fn match_all(patterns: &[Tree], terms: &[Tree], bindings: Bindings) -> Vec<Bindings> {
    let extend =
        |ways: Vec<Bindings>, (pattern, term)| ways.into_iter().flat_map(|it| matches(pattern, term, it)).collect();
    patterns.iter().zip(terms).fold(vec![bindings], extend)
}

fn matches(pattern: &Tree, term: &Tree, mut bindings: Bindings) -> Vec<Bindings> {
    if is_variable(pattern) {
        let fits = bindings.entry(pattern.0.clone()).or_insert_with(|| term.clone()) == term;
        return if fits { vec![bindings] } else { Vec::new() };
    }
    if pattern.0 != term.0 || pattern.0 != "s" && pattern.1.len() != term.1.len() {
        return Vec::new();
    }
    if !["c", "s", "m"].contains(&pattern.0.as_str()) {
        return match_all(&pattern.1, &term.1, bindings);
    }
    let full = deals(&term.1, pattern.1.len()).into_iter().filter(|deal| deal.iter().all(|hand| !hand.is_empty()));
    let as_terms =
        |deal: Vec<Vec<Tree>>| deal.into_iter().map(|hand| canonical(&Tree::new("s", hand))).collect::<Vec<_>>();
    full.flat_map(|deal| match_all(&pattern.1, &as_terms(deal), bindings.clone())).collect()
}

fn filled(pattern: &Tree, bindings: &Bindings) -> Tree {
    let built = || Tree::new(&pattern.0, pattern.1.iter().map(|part| filled(part, bindings)));
    bindings.get(&pattern.0).cloned().unwrap_or_else(built)
}

/// Every result of one step of `left => right` at some place.
fn steps(left: &Tree, right: &Tree, term: &Tree) -> BTreeSet<Tree> {
    let mut results = BTreeSet::new();
    let splits =
        if left.0 == "s" && term.0 == "s" { deals(&term.1, 2) } else { vec![vec![vec![term.clone()], vec![]]] };
    for split in splits.into_iter().filter(|split| !split[0].is_empty()) {
        for bindings in matches(left, &canonical(&Tree::new("s", split[0].clone())), Bindings::new()) {
            results.insert(canonical(&Tree::new("s", split[1].iter().cloned().chain([filled(right, &bindings)]))));
        }
    }
    for (at, argument) in term.1.iter().enumerate() {
        for result in steps(left, right, argument) {
            let mut whole = term.clone();
            whole.1[at] = result;
            results.insert(canonical(&whole));
        }
    }
    results
}

impl Rule {
    pub fn steps(&self, term: &Tree) -> BTreeSet<Tree> {
        let mut results = steps(&self.left, &self.right, term);
        if self.both_ways {
            results.extend(steps(&self.right, &self.left, term));
        }
        results
    }
}

impl System {
    /// No right side is much larger than its left, so that many systems have few terms.
    pub fn random(random: &mut fastrand::Rng) -> System {
        let mut rules = Vec::new();
        while rules.len() < 4 {
            let depth = random.usize(..3);
            let left = random_term(random, depth, &["a", "b", "X", "X", "Y"]);
            let right = random_term(random, 2, &["a", "b", "d", "X", "Y"]);
            let is_small = right.subterms().len() <= left.subterms().len() + random.usize(..2);
            if !is_variable(&left) && left != right && is_small && variables(&right).is_subset(&variables(&left)) {
                let both_ways = variables(&left) == variables(&right) && random.usize(..4) == 0;
                rules.push(Rule { name: format!("r{}", rules.len()), left, right, both_ways });
            }
        }
        System(rules)
    }

    pub fn text(&self) -> String {
        let line = |Rule { name, left, right, both_ways }: &Rule| {
            format!("\nrule {name}: {left} {} {right}", if *both_ways { "<=>" } else { "=>" })
        };
        DECLARATIONS.to_owned() + &self.0.iter().map(line).collect::<String>()
    }

    pub fn rule(&self, name: &str) -> &Rule {
        self.0.iter().find(|rule| rule.name == name).unwrap()
    }

    pub fn steps(&self, term: &Tree) -> BTreeSet<Tree> {
        self.0.iter().flat_map(|rule| rule.steps(term)).collect()
    }

    /// The terms within so many steps, with the distance of each. Nothing if they are many or large.
    pub fn distances(&self, start: &Tree, depth: usize) -> Option<BTreeMap<Tree, usize>> {
        let mut distances = BTreeMap::from([(start.clone(), 0)]);
        let mut layer = vec![start.clone()];
        for distance in 1..=depth {
            let next: BTreeSet<_> = layer.iter().flat_map(|term| self.steps(term)).collect();
            layer = next.into_iter().filter(|term| !distances.contains_key(term)).collect();
            distances.extend(layer.iter().map(|term| (term.clone(), distance)));
            if distances.len() > 40 || !layer.iter().all(is_small) {
                return None;
            }
        }
        Some(distances)
    }
}

/// Small enough for brute force.
pub fn is_small(term: &Tree) -> bool {
    term.subterms().len() <= 20 && term.subterms().iter().all(|part| part.1.len() <= 5)
}

pub fn read(rewriter: &mut Rewriter, term: &Tree) -> Term {
    rewriter.read(&Source::new("input", term.to_string())).unwrap().remove(0)
}

pub fn tree(rewriter: &mut Rewriter, term: &Term) -> Tree {
    canonical(&Tree::parse(&text_of(|out| rewriter.write(term, Style::Prefix, out)).unwrap()))
}
