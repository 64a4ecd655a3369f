//! Each criterion alone against a brute-force search, on seeded random systems. In a real run the search for a
//! counterexample comes first, and would hide an unsound criterion.

use std::collections::{BTreeMap, BTreeSet};

use super::goal::Goal;
use super::prover::Prover;
use crate::base::budget::Budget;
use crate::base::limits::Limits;
use crate::check::confluence::effort::{Effort, ROUNDS};
use crate::check::confluence::proof::{Obstacle, Proof, Refutation};
use crate::check::confluence::{explain, refute, verify};
use crate::check::trs::{Rule, System, critical_peaks, parallel_peaks};
use crate::term::open::{Fun, Laws, Signature, Term};

const EFFORT: Effort = ROUNDS[0];
const SYMBOLS: [(&str, usize); 6] = [("a", 0), ("b", 0), ("c", 0), ("g", 1), ("h", 1), ("f", 2)];

fn random_term(random: &mut fastrand::Rng, depth: usize, variables: &[u32]) -> Term {
    if !variables.is_empty() && random.usize(..2 + 2 * depth) == 0 {
        return Term::Var(variables[random.usize(..variables.len())]);
    }
    let fun = random.usize(..if depth == 0 { 3 } else { SYMBOLS.len() + 2 }).min(5);
    Term::app(
        Fun(fun as u32),
        (0..SYMBOLS[fun].1).map(|_| random_term(random, depth - 1, variables)).collect::<Vec<_>>(),
    )
}

fn random_system(seed: u64) -> System {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut signature = Signature::default();
    for &(name, arity) in SYMBOLS.iter() {
        signature.add(name, arity, Laws::Free);
    }
    let mut rules = Vec::new();
    let count = random.usize(2..5);
    let f = |a: &Term, b: &Term| Term::app(Fun(5), [a.clone(), b.clone()]);
    let [x, y, z] = [0, 1, 2].map(Term::Var);
    rules.extend((seed % 8 < 2).then(|| Rule::new("comm", &f(&x, &y), &f(&y, &x))));
    rules.extend((seed % 8 < 1).then(|| Rule::new("assoc", &f(&f(&x, &y), &z), &f(&x, &f(&y, &z)))));
    while rules.len() < count {
        let depths = [random.usize(1..3), random.usize(..3)];
        let left = random_term(&mut random, depths[0], &[0, 1]);
        let right = random_term(&mut random, depths[1], &left.variables().collect::<Vec<_>>());
        rules.extend((!left.is_var()).then(|| Rule::new(rules.len().to_string(), &left, &right)));
    }
    System { signature, rules }
}

/// The oracle's own matching.
fn bind(pattern: &Term, term: &Term, values: &mut BTreeMap<u32, Term>) -> bool {
    match pattern {
        Term::Var(variable) => values.entry(*variable).or_insert_with(|| term.clone()) == term,
        _ => pattern.root() == term.root() && pattern.args().iter().zip(term.args()).all(|(a, b)| bind(a, b, values)),
    }
}

/// Up to `most` reducts, and whether these are all.
fn reducts(system: &System, start: &Term, most: usize) -> (BTreeSet<Term>, bool) {
    let mut seen = BTreeSet::from([start.clone()]);
    let mut pending = std::collections::VecDeque::from([start.clone()]);
    while let Some(term) = pending.pop_front() {
        if seen.len() > most || term.size() > 40 {
            return (seen, false);
        }
        for ((position, part), rule) in
            term.positions().iter().flat_map(|it| system.rules.iter().map(move |rule| (it, rule)))
        {
            let mut values = BTreeMap::new();
            if bind(&rule.left, part, &mut values) {
                let reduct =
                    term.replace(position, rule.right.map_variables(&mut |variable| values[&variable].clone()));
                pending.extend(seen.insert(reduct.clone()).then_some(reduct));
            }
        }
    }
    (seen, true)
}

/// A term with two reducts whose own reducts are finitely many and all different.
fn counterexample(system: &System, seed: u64) -> Option<Term> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut starts = (0..24).map(|at| {
        let values = [0; 3].map(|_| {
            if random.bool() {
                random_term(&mut random, 1, &[0])
            } else {
                system.rules[random.usize(..system.rules.len())].left.clone()
            }
        });
        system.rules[at % system.rules.len()].left.map_variables(&mut |variable| values[variable as usize].clone())
    });
    starts.find(|start| {
        let all = reducts(system, start, 12).0.into_iter().map(|term| reducts(system, &term, 12));
        let finite: Vec<_> = all.filter(|it| it.1).map(|it| it.0).collect();
        finite.iter().any(|a| finite.iter().any(|b| a.is_disjoint(b)))
    })
}

fn each_proof(system: &System, budget: &Budget<'_>) -> Vec<Proof> {
    let prover = Prover::new(EFFORT);
    let share = || budget.share(100_000);
    let goal = Goal::new(system, 0, budget).unwrap();
    let mut all = vec![prover.by_shape(&goal), prover.by_sorts(&goal, &share()), prover.knuth_bendix(&goal, &share())];
    all.extend([prover.development_closed(&goal, &share()), prover.strongly_closed(&goal, &share())]);
    all.extend([prover.by_laws(system, &share()), prover.by_completion(system, &share())]);
    all.push(prover.by_variants(system, 0..8, &share()));
    all.extend(prover.joins(&goal, &share()).map(|joins| prover.apart(&goal, &joins, &share())));
    if system.is_left_linear() {
        let parallel = parallel_peaks(system, budget).unwrap();
        if let Some(forks) = goal.forks(&goal.peaks, EFFORT.paths, &share()) {
            all.extend([prover.labelled(&goal, &forks, &share()), prover.by_closers(&goal, &forks, &share())]);
        }
        if let Some(forks) = goal.forks(&parallel, EFFORT.paths, &share()) {
            all.extend([
                prover.parallel_labelled(&goal, &forks, &share()),
                prover.by_converters(&goal, &forks, &share()),
            ]);
        }
    }
    all.into_iter().flatten().collect()
}

fn refutation(system: &System, budget: &Budget<'_>) -> Option<Refutation> {
    refute::refute(system, &critical_peaks(system, budget).unwrap(), EFFORT, &budget.share(100_000))
}

/// `CONFLUENCE_SEEDS=100000 cargo test --lib confluence` makes a long run of it.
fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("CONFLUENCE_SEEDS").map_or(400, |count| count.parse().unwrap())
}

#[test]
fn no_criterion_contradicts_brute_force_or_another() {
    let limits = Limits::default();
    let mut methods = BTreeSet::new();
    let budget = Budget::new(&limits);
    for seed in seeds() {
        let system = random_system(seed);
        let proofs = each_proof(&system, &budget);
        let refuted = refutation(&system, &budget);
        for proof in &proofs {
            let finding = explain::proof(proof);
            assert!(verify::proves(proof, &system, &budget), "seed {seed}: {}", finding.text);
            assert!(refuted.is_none(), "seed {seed}: {}", finding.text);
            methods.insert(finding.witness["method"].as_str().unwrap().to_owned());
        }
        assert!(proofs.is_empty() || counterexample(&system, seed).is_none(), "seed {seed}");
        if let Some(refuted) = refuted {
            let finding = explain::refutation(&system, &refuted);
            let [a, b] = refuted.forks.each_ref().map(|fork| reducts(&system, fork.end(), 100).0);
            assert!(verify::refutes(&refuted, &system, &budget) && a.is_disjoint(&b), "seed {seed}: {}", finding.text);
            methods.insert(finding.witness["method"].as_str().unwrap().to_owned());
        }
    }
    assert_eq!(methods.len(), 20, "not every method was put to the test: {methods:?}");
}

#[test]
fn the_checker_rejects_witnesses_that_were_tampered_with() {
    let limits = Limits::default();
    let mut rejected = [0; 3];
    let budget = Budget::new(&limits);
    for seed in 0..150 {
        let system = random_system(seed);
        // One more rule, so that the system is not confluent and no proof may pass.
        let extra = random_system(seed + 1000).rules.pop().unwrap();
        let spoilt = system.with_rules(system.rules.iter().cloned().chain([extra]));
        let is_spoilt = counterexample(&spoilt, seed).is_some();
        for proof in each_proof(&system, &budget) {
            if is_spoilt {
                assert!(
                    !verify::proves(&Proof { system: spoilt.clone(), ..proof.clone() }, &spoilt, &budget),
                    "seed {seed}"
                );
                rejected[0] += 1;
            }
            if !proof.closings.is_empty() {
                assert!(!verify::proves(&Proof { closings: Vec::new(), ..proof }, &system, &budget), "seed {seed}");
                rejected[1] += 1;
            }
        }
        if let Some(refuted) = refutation(&system, &budget) {
            // One more rule, which joins the two ends.
            let [a, b] = refuted.forks.each_ref().map(|fork| fork.end());
            let mended = system.with_rules(system.rules.iter().cloned().chain([Rule::new("mend", a, b)]));
            assert!(!verify::refutes(&refuted, &mended, &budget), "seed {seed}");
            rejected[2] += usize::from(!matches!(refuted.obstacle, Obstacle::NormalForms));
        }
    }
    assert!(rejected.iter().all(|&count| count >= 5), "{rejected:?}");
}
