//! Hyper tableaux: random problems against plain oracles, and the program on problems of each kind.

mod command;
mod models;
mod projection;
mod reading;
mod replay;

use std::collections::BTreeSet;

use linkless::{Decision, Error, Options, Prover, RuleSet};

use crate::support::{Tree, formula};

/// The atoms of the negative literals, and those of the positive ones.
type Clause = [Vec<Tree>; 2];

fn is_variable(term: &Tree) -> bool {
    term.0.starts_with(char::is_uppercase)
}

fn substitute(term: &Tree, value: &impl Fn(&Tree) -> Option<Tree>) -> Tree {
    value(term).unwrap_or_else(|| Tree::new(&term.0, term.1.iter().map(|it| substitute(it, value))))
}

fn tptp(clauses: &[Clause]) -> String {
    let literal = |atom: &Tree, is_positive: bool| match atom.0.as_str() {
        "=" => format!("{} {} {}", atom.1[0], if is_positive { "=" } else { "!=" }, atom.1[1]),
        _ => format!("{}{atom}", if is_positive { "" } else { "~" }),
    };
    let line = |(number, [body, heads]): (usize, &Clause)| {
        let literals: Vec<_> =
            body.iter().map(|it| literal(it, false)).chain(heads.iter().map(|it| literal(it, true))).collect();
        format!("cnf(c{number}, axiom, {}).\n", literals.join(" | "))
    };
    clauses.iter().enumerate().map(line).collect()
}

/// Reads clauses such as `~p(X) q(X)`, one after each `;`.
fn clauses(text: &str) -> Vec<Clause> {
    let clause = |text: &str| {
        let side = |is_negative| text.split_whitespace().filter(move |it| it.starts_with('~') == is_negative);
        [true, false].map(|it| side(it).map(|literal| Tree::parse(literal.trim_start_matches('~'))).collect())
    };
    text.split(';').map(clause).collect()
}

struct Signature {
    predicates: &'static [(&'static str, usize)],
    terms: &'static [&'static str],
}

impl Signature {
    /// Every constant occurs, so the universe is known.
    fn problem(&self, random: &mut fastrand::Rng, count: std::ops::Range<usize>) -> Vec<Clause> {
        let count = random.usize(count);
        let clause = |_| {
            let mut clause = Clause::default();
            for _ in 0..[1, 2, 2, 2, 3, 3, 3, 4][random.usize(..8)] {
                let (name, arity) = self.predicates[random.usize(..self.predicates.len())];
                let atom =
                    Tree::new(name, (0..arity).map(|_| Tree::parse(self.terms[random.usize(..self.terms.len())])));
                clause[random.usize(..2)].push(atom);
            }
            clause
        };
        let universe = [vec![Tree::new("universe", self.constants())], Vec::new()];
        (0..count).map(clause).chain([universe]).collect()
    }

    fn constants(&self) -> Vec<Tree> {
        self.terms.iter().map(|it| Tree::parse(it)).filter(|it| it.1.is_empty() && !is_variable(it)).collect()
    }
}

/// All instances over the universe, for the variables X, Y and Z.
fn ground(clauses: &[Clause], universe: &[Tree]) -> Vec<Clause> {
    let mut instances = BTreeSet::new();
    for digits in 0..universe.len().pow(3) {
        let value = |term: &Tree| {
            let place = ["X", "Y", "Z"].iter().position(|name| *name == term.0)?;
            Some(universe[digits / universe.len().pow(place as u32) % universe.len()].clone())
        };
        let side = |atoms: &Vec<Tree>| atoms.iter().map(|atom| substitute(atom, &value)).collect();
        instances.extend(clauses.iter().map(|clause| clause.each_ref().map(side)));
    }
    instances.into_iter().collect()
}

fn satisfies(clauses: &[Clause], is_true: impl Fn(&Tree) -> bool) -> bool {
    clauses.iter().all(|[body, heads]| !body.iter().all(&is_true) || heads.iter().any(&is_true))
}

/// All models of ground clauses, by trying every set of the atoms that they have in a head.
fn all_models(clauses: &[Clause]) -> Vec<BTreeSet<Tree>> {
    let atoms: BTreeSet<_> = clauses.iter().flat_map(|clause| &clause[1]).collect();
    let set =
        |bits: usize| atoms.iter().enumerate().filter(|it| bits >> it.0 & 1 == 1).map(|it| (*it.1).clone()).collect();
    (0..1 << atoms.len()).map(set).filter(|set: &BTreeSet<_>| satisfies(clauses, |atom| set.contains(atom))).collect()
}

fn prover(options: Options) -> Prover {
    Prover::new(RuleSet::load("hyper").unwrap(), options)
}

/// With the tableau.
fn decide(clauses: &[Clause], options: Options) -> Result<Decision, Error> {
    let mut prover = prover(options);
    prover.keep_tableau();
    prover.decide(&formula(&tptp(clauses)))
}

/// Each of the pigeons is in one of the holes, and no two are in the same.
fn pigeons(count: usize, holes: usize) -> Vec<Clause> {
    let places: Vec<_> = (0..holes).map(|hole| format!("in(X,h{hole})")).collect();
    let mut text = format!("~pigeon(X) {}; ~in(X,Z) ~in(Y,Z) ~other(X,Y)", places.join(" "));
    for pigeon in 0..count {
        text += &format!("; pigeon(p{pigeon})");
        text.extend((0..pigeon).map(|other| format!("; other(p{other},p{pigeon})")));
    }
    clauses(&text)
}
