//! A comparison that runs out of effort, at any point, gives no wrong verdict.

use std::collections::BTreeSet;

use super::compare::{Comparison, Effort, Outcome};
use super::counter::count_models;
use super::findings::Findings;
use crate::base::budget::Budget;
use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::circuit::compiled::Circuit;
use crate::formula::{Cnf, Literals};
use crate::sat::{Lit, tidy};

const VARIABLES: usize = 7;

fn variables(mask: u32) -> impl Iterator<Item = usize> {
    (0..VARIABLES).filter(move |variable| mask >> variable & 1 == 1)
}

fn random_cnf(random: &mut fastrand::Rng) -> Cnf {
    let mut cnf = Cnf { variables: VARIABLES, ..Cnf::default() };
    for _ in 0..random.usize(2..25) {
        let mut clause: Vec<Lit> = (0..3).map(|_| Lit::new(random.usize(..VARIABLES), random.bool())).collect();
        if tidy(&mut clause) {
            cnf.clauses.push(clause);
        }
    }
    // Where the first variable is false, the last two have no model, which propagation does not show.
    if random.bool() {
        for a in Lit::both(VARIABLES - 2) {
            for b in Lit::both(VARIABLES - 1) {
                cnf.clauses.push([Lit::new(0, true), a, b]);
            }
        }
    }
    cnf
}

/// The models as bit sets, with the variables outside `mask` false.
fn projection(cnf: &Cnf, mask: u32) -> BTreeSet<u32> {
    let holds = |bits: u32, literal: &Lit| (bits >> literal.variable() & 1 == 1) == literal.is_positive();
    let is_model = |&bits: &u32| cnf.clauses.iter().all(|clause| clause.iter().any(|literal| holds(bits, literal)));
    (0..1 << VARIABLES).filter(is_model).map(|bits| bits & mask).collect()
}

/// With an arc for each model.
fn circuit_of(models: &BTreeSet<u32>, mask: u32) -> Circuit {
    let mut text = String::from(if models.is_empty() { "f 1 0\n" } else { "o 1 0\nt 2 0\n" });
    for &bits in models {
        let literals = variables(mask).map(|variable| Lit::new(variable, bits >> variable & 1 == 1).to_dimacs());
        text += &format!("1 2 {}0\n", literals.map(|literal| format!("{literal} ")).collect::<String>());
    }
    let mut circuit = Circuit::parse(&Source::new("circuit", text), &Limits::default()).unwrap();
    circuit.kept = Literals::shown(Some(&variables(mask).collect()));
    circuit
}

#[test]
fn what_is_not_shown_stays_open() {
    let mut random = fastrand::Rng::with_seed(1);
    let limits = Limits::default();
    let mut seen = [0; 3];
    for _ in 0..1000 {
        let cnf = random_cnf(&mut random);
        let own = random.u32(..1 << VARIABLES) | random.u32(..1 << VARIABLES);
        let kept = if random.bool() { own } else { random.u32(..1 << VARIABLES) };
        let mut models = projection(&cnf, own);
        for _ in 0..random.usize(..=2) {
            let bits = random.u32(..) & own;
            if !models.remove(&bits) {
                models.insert(bits);
            }
        }
        let circuit = circuit_of(&models, own);

        // A kept variable that the circuit has forgotten is free in it.
        let common: BTreeSet<u32> = models.iter().map(|bits| bits & kept).collect();
        let extended = (0..1 << VARIABLES).filter(|bits| bits & !kept == 0 && common.contains(&(bits & own)));
        let is_right = extended.collect::<BTreeSet<u32>>() == projection(&cnf, kept);

        for _ in 0..8 {
            let magnitude = random.u32(4..16);
            let work = random.u64(..1 << magnitude);
            let effort = Effort { work, listed_models: random.usize(..80), drawn_models: 2 };
            let kept = Literals::shown(Some(&variables(kept).collect()));
            let comparison =
                Comparison { circuit: &circuit, cnf: &cnf, cnf_name: "cnf", kept, effort, limits: &limits };
            match comparison.outcome(&mut Findings::new(&mut |_| {})).unwrap() {
                Outcome::Equivalent if is_right => seen[0] += 1,
                Outcome::Different(_) if !is_right => seen[1] += 1,
                Outcome::Open(_) => seen[2] += 1,
                _ => panic!("a wrong verdict with {work} work on {models:?} over {own:b}: {:?}", cnf.clauses),
            }
        }
    }
    assert!(seen.iter().all(|&count| count > 500), "{seen:?}");
}

#[test]
fn a_count_is_right_or_is_not_given_wherever_the_budget_ends() {
    let mut cnf = Cnf::default();
    for a in Lit::both(1) {
        for b in Lit::both(2) {
            cnf.clauses.push([a, b]);
        }
    }
    let kept = Literals::shown(Some(&BTreeSet::from([0])));
    let guide = circuit_of(&BTreeSet::new(), 0).dag;
    let limits = Limits::default();
    let count = |work| count_models(&cnf.clauses, &kept, 1, &guide, &Budget::new(&limits).share(work));
    assert!((0..3000).filter_map(|work| count(work).ok()).all(|count| count.is_zero()));
    assert!(count(0).is_err() && count(3000).is_ok());
}
