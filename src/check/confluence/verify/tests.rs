//! Forged witnesses. Each system here defeats a criterion that lacks one of its conditions.

use super::proofs::proves;
use super::refutation::refutes;
use crate::base::budget::Budget;
use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::check::confluence::effort::ROUNDS;
use crate::check::confluence::proof::{
    Automaton, Cap, Closing, Head, Join, Obstacle, Proof, Reason, Refutation, Shape, Termination, Transition,
};
use crate::check::confluence::prove::Prover;
use crate::check::confluence::reducts::{Reducts, Traversal};
use crate::check::input::read_problem;
use crate::check::trs::{Derivation, Rewriter, Step, System, parallel_peaks};
use crate::term::open::{Laws, Term};

const NOT_CONFLUENT: [&str; 7] = [
    "a -> b  a -> c",
    "f(a) -> b  a -> c",
    // Each peak joins (Hindley).
    "a -> b  b -> a  a -> c  b -> d",
    // The inner side of each peak rewrites to the other.
    "a -> b  b -> a  f(a) -> c  f(b) -> d",
    // There is no peak (Huet, and Klop).
    "f(x, x) -> a  f(x, g(x)) -> b  c -> g(c)",
    "f(x, x) -> a  g(x) -> f(x, g(x))  c -> g(c)",
    // Strongly closed and left-linear (Lévy).
    "f(a, a) -> g(b, b)  a -> c  f(c, x) -> f(x, x)  f(x, c) -> f(x, x)
     g(b, b) -> f(a, a)  b -> d  g(d, x) -> g(x, x)  g(x, d) -> g(x, x)",
];

fn system(rules: &str) -> System {
    read_problem(&Source::new("in.trs", format!("(VAR x y) (RULES {rules})")), &[]).unwrap().unwrap().system
}

fn step(from: &Term, rule: usize, to: &Term) -> Derivation {
    Derivation { start: from.clone(), steps: vec![Step { rule, to: to.clone() }] }
}

/// The step by a rule from its own left side.
fn own_step(system: &System, rule: usize) -> Derivation {
    step(&system.rules[rule].left, rule, &system.rules[rule].right)
}

/// All short joins of each peak, and one that starts at the wrong term. Then two sets that do not replay.
fn offers(system: &System, budget: &Budget<'_>) -> [Vec<Closing>; 3] {
    let rewriter = Rewriter::new(system);
    let [mut honest, mut unmet, mut invented] = [Vec::new(), Vec::new(), Vec::new()];
    for peak in parallel_peaks(system, budget).unwrap() {
        let closing = |left, right| Closing { peak: peak.clone(), join: Join { left, right } };
        let [left, right] =
            [&peak.left, &peak.right].map(|side| Reducts::explore(&rewriter, side, Traversal::Paths, 4, budget));
        for (at, node) in left.nodes.iter().enumerate() {
            honest.extend(
                right.find(&node.term).iter().map(|&other| closing(left.derivation(at), right.derivation(other))),
            );
        }
        honest.push(closing(Derivation::at(&peak.right), Derivation::at(&peak.right)));
        unmet.push(closing(Derivation::at(&peak.left), Derivation::at(&peak.right)));
        invented.push(closing(step(&peak.left, 0, &peak.right), Derivation::at(&peak.right)));
    }
    [honest, unmet, invented]
}

/// Each criterion, with true proofs about parts of the system where it needs some.
fn reasons(system: &System, budget: &Budget<'_>) -> Vec<Reason> {
    let count = system.rules.len();
    let mut reasons = vec![Reason::DevelopmentClosed, Reason::StronglyClosed];
    reasons.extend([Shape::SimplyRightLinear, Shape::DepthPreserving, Shape::WeaklyShallow].map(Reason::Shaped));
    let one_sort: Vec<_> = system.signature.funs().map(|fun| vec![0; system.signature.arity(fun) + 1]).collect();
    let own_sorts: Vec<_> =
        system.signature.funs().map(|fun| vec![fun.index(); system.signature.arity(fun) + 1]).collect();
    let mut confluent_parts = Vec::new();

    for set in 0..1usize << count {
        let has = |at: usize| set >> at & 1 == 1;
        let labels: Vec<_> = (0..count).map(|at| usize::from(has(at))).collect();
        reasons.extend([Reason::Labelled(labels.clone(), None), Reason::ParallelLabelled(labels)]);
        if count > 4 {
            continue;
        }
        let part = system.with_rules((0..count).filter(|&at| has(at)).map(|at| system.rules[at].clone()));
        let others = system.with_rules((0..count).filter(|&at| !has(at)).map(|at| system.rules[at].clone()));
        let mut relative = system.clone();
        for (at, rule) in relative.rules.iter_mut().enumerate() {
            rule.is_relative = has(at);
        }
        let terminations: Vec<_> = [&part, &others, &relative]
            .into_iter()
            .filter_map(|rules| Termination::prove(rules, &budget.share(200_000)))
            .collect();
        for termination in &terminations {
            reasons.extend([Reason::KnuthBendix(termination.clone()), Reason::TerminatingClosers(termination.clone())]);
        }

        // A claim about the part counts only if it is checked too.
        let unproved = Proof { system: part.clone(), reason: Reason::DevelopmentClosed, closings: Vec::new() };
        let proved = Prover::new(ROUNDS[0]).prove(&part, &budget.share(50_000));
        confluent_parts.extend(proved.clone());
        for inner in proved.into_iter().chain([unproved]) {
            let boxed = || Box::new(inner.clone());
            let derived: Vec<_> = (0..count).filter(|&at| has(at)).map(|at| own_step(system, at)).collect();
            let convert = |at: usize| {
                let own = own_step(system, at);
                let within_part = (0..at).filter(|&earlier| has(earlier)).count();
                Join { left: step(&own.start, within_part, own.end()), right: Derivation::at(own.end()) }
            };
            reasons.extend([
                Reason::ConfluentClosers(boxed(), None),
                Reason::ConfluentConverters(boxed()),
                Reason::Laws(Vec::new(), boxed()),
                Reason::Sorted(one_sort.clone(), vec![inner.clone()]),
                Reason::Replaced { derived: derived.clone(), converted: Vec::new(), by: boxed() },
                Reason::Replaced { derived, converted: (0..count).map(convert).collect(), by: boxed() },
            ]);
            reasons.extend(terminations.iter().map(|termination| Reason::Apart(boxed(), termination.clone())));
        }
    }
    reasons.push(Reason::Sorted(own_sorts, confluent_parts));
    reasons
}

#[test]
fn no_forged_proof_of_confluence_is_accepted() {
    let limits = Limits::default();
    let budget = &Budget::new(&limits);
    for rules in NOT_CONFLUENT {
        let system = system(rules);
        let offers = offers(&system, budget);
        for reason in reasons(&system, budget) {
            for closings in &offers {
                let proof = Proof { system: system.clone(), reason: reason.clone(), closings: closings.clone() };
                assert!(!proves(&proof, &system, budget), "{rules}: {reason:?}");
            }
        }
    }
}

#[test]
fn a_proof_holds_only_for_its_own_rules_and_laws() {
    let limits = Limits::default();
    let budget = &Budget::new(&limits);
    let whole = system("f(a, b) -> a  f(b, a) -> b  a -> b");
    let part = whole.with_rules(whole.rules[..2].to_vec());
    let proof = Proof { system: part.clone(), reason: Reason::DevelopmentClosed, closings: Vec::new() };
    let mut commutative = part.clone();
    commutative.signature.set_laws(part.signature.find("f").unwrap(), Laws::C);
    assert!(proves(&proof, &part, budget));
    assert!(!proves(&proof, &whole, budget));
    assert!(!proves(&proof, &commutative, budget));
    assert!(!proves(&proof, &part, &budget.share(0)));
}

#[test]
fn no_forged_counterexample_is_accepted() {
    let limits = Limits::default();
    let budget = &Budget::new(&limits);
    let system = system("a -> b  a -> c  b -> c  d -> e");
    let [a, b, c, e] = ["a", "b", "c", "e"].map(|name| Term::constant(system.signature.find(name).unwrap()));
    let is_accepted = |forks, obstacle| refutes(&Refutation { forks, obstacle }, &system, budget);

    assert!(!is_accepted([own_step(&system, 1), own_step(&system, 1)], Obstacle::NormalForms));
    assert!(!is_accepted([own_step(&system, 1), own_step(&system, 3)], Obstacle::NormalForms));
    assert!(!is_accepted([own_step(&system, 1), step(&a, 0, &e)], Obstacle::NormalForms));

    // `b` and `c` meet in `c`.
    let sets = |these: &[&Term], those: &Term| {
        Obstacle::Finite([these.iter().copied().cloned().collect(), vec![those.clone()]])
    };
    let cap = |term: &Term| Cap::Fixed(Head::of(term), Vec::new());
    let accepting = |terms: &[&Term]| Automaton {
        transitions: terms.iter().map(|term| Transition { head: Head::of(term), from: Vec::new(), to: 0 }).collect(),
        accepting: 0,
    };
    let obstacles = [
        Obstacle::NormalForms,
        sets(&[&b], &c),
        sets(&[&b, &c], &c),
        sets(&[&e], &c),
        Obstacle::Caps([cap(&b), cap(&c)]),
        Obstacle::Caps([cap(&e), cap(&c)]),
        Obstacle::Caps([Cap::Hole, cap(&c)]),
        Obstacle::Automata([accepting(&[&b]), accepting(&[&c])]),
        Obstacle::Automata([accepting(&[&b, &c]), accepting(&[&c])]),
        Obstacle::Automata([accepting(&[&e]), accepting(&[&c])]),
    ];
    for obstacle in obstacles {
        assert!(!is_accepted([own_step(&system, 0), own_step(&system, 1)], obstacle.clone()), "{obstacle:?}");
    }
}
