//! The checker refuses what is wrong.

use fastrand::Rng;

use super::samples::{samples, shown};
use crate::base::budget::Budget;
use crate::base::limits::Limits;
use crate::check::termination::estimate::Estimate;
use crate::check::termination::problem::{Arrow, Problem, Role, symbols};
use crate::check::termination::proof::{Affine, Loop, Matrix, Method, Order, Polynomial, Semiring, Status, Step};
use crate::check::termination::search::pairs::{Symbols, dependency_pairs};
use crate::check::termination::search::{Loops, Outcome, decide};
use crate::check::termination::verify::{check_loop, check_proof};
use crate::term::open::Term;

/// Any order at all, with no care for being monotone or well founded.
fn random_order(rng: &mut Rng, problem: &Problem) -> Order {
    let arities = symbols(problem.arrows());
    let least = -rng.i64(0..2);
    let has_products = rng.u8(..4) == 0;
    let is_arctic = rng.bool();
    let polynomial = |rng: &mut Rng, arity: usize| -> Polynomial {
        let product = (has_products && arity > 0).then(|| vec![0, arity - 1]);
        let mut monomials: Polynomial =
            (0..arity).map(|at| vec![at]).chain(product).map(|it| (it, rng.i64(0..3))).collect();
        monomials.insert(Vec::new(), rng.i64(least..3));
        monomials.into_iter().filter(|&(_, coefficient)| coefficient != 0).collect()
    };
    let branches = |rng: &mut Rng, arity| (0..1 + rng.usize(..4) / 3).map(|_| polynomial(rng, arity)).collect();
    let polynomials = arities.iter().map(|(&fun, &arity)| (fun, branches(rng, arity))).collect();
    let matrix = |rng: &mut Rng, columns: usize| -> Matrix {
        let mut entry = || Some(rng.i64(-i64::from(is_arctic)..2)).filter(|&value| value >= 0);
        (0..2).map(|_| (0..columns).map(|_| entry()).collect()).collect()
    };
    let affine = |rng: &mut Rng, arity| Affine {
        arguments: (0..arity).map(|_| matrix(rng, 2)).collect(),
        constant: matrix(rng, 1),
    };
    let status = |rng: &mut Rng, arity: usize| {
        let mut arguments: Vec<_> = (0..arity).filter(|_| rng.u8(..5) > 0).collect();
        rng.shuffle(&mut arguments);
        match rng.u8(..6) {
            0 if arity > 0 => Status::Collapse(rng.usize(..arity)),
            choice => Status::Compare { precedence: rng.i64(0..3), arguments, is_multiset: choice == 1 },
        }
    };
    match rng.u8(..4) {
        0 => Order::Polynomials(polynomials),
        1 => Order::Matrices {
            semiring: if is_arctic { Semiring::Arctic } else { Semiring::Natural },
            meanings: arities.iter().map(|(&fun, &arity)| (fun, affine(rng, arity))).collect(),
        },
        choice => {
            let statuses = arities.iter().map(|(&fun, &arity)| (fun, status(rng, arity))).collect();
            Order::Path { weights: (choice == 2).then_some(polynomials), statuses }
        }
    }
}

/// Claims that `method` removes everything at once.
fn claim(problem: &Problem, method: Method) -> Step {
    let laws = Problem::of_rules(problem.rules.iter().filter(|rule| rule.role != Role::Counted).cloned());
    let empty = if problem.pairs.is_empty() {
        laws
    } else {
        problem.with_pairs(problem.pairs.iter().filter(|it| !it.is_counted()).cloned())
    };
    Step {
        problem: problem.clone(),
        method,
        rest: vec![Step { problem: empty, method: Method::Trivial, rest: Vec::new() }],
    }
}

#[test]
fn guessed_proofs_are_accepted_only_for_systems_that_do_not_loop() {
    let limits = Limits::default();
    let rng = &mut Rng::with_seed(4);
    let mut accepted = 0;
    let budget = &Budget::new(&limits);
    for (system, loops) in samples(4, 240) {
        let problem = Problem::of(&system);
        let names = &mut Symbols::new(&system.signature);
        let (marks, parts) = dependency_pairs(&problem, names);
        let holds = |proof: &Step| check_proof(&proof.problem, proof, &names.signature, &budget.share(10_000)).is_ok();
        let mut can_guess = |problem: &Problem| {
            (0..60).any(|_| {
                let roots = symbols(&problem.pairs).into_iter().map(|(fun, arity)| (fun, rng.usize(..=arity)));
                holds(&claim(problem, Method::Subterm(roots.collect())))
                    || holds(&claim(problem, Method::Order(random_order(rng, problem))))
            })
        };
        let components: Vec<_> = parts.iter().flat_map(|part| Estimate::new(part, budget).components()).collect();
        let leaf = |problem: &Problem, method| Step { problem: problem.clone(), method, rest: Vec::new() };
        let claims = [
            can_guess(&problem),
            components.iter().all(&mut can_guess),
            parts.iter().all(|part| holds(&leaf(part, Method::Graph))),
            holds(&leaf(&problem, Method::Pairs(marks))),
            holds(&leaf(&problem, Method::Pairs(Default::default()))),
            holds(&leaf(&problem, Method::Trivial)),
        ];
        assert!(!(loops && claims.contains(&true)), "{claims:?} for {}", shown(&system));
        accepted += usize::from(claims[0]);
    }
    assert!(accepted > 40, "{accepted}");
}

#[test]
fn a_damaged_loop_is_refused() {
    let limits = Limits::default();
    let mut count = 0;
    for (system, _) in samples(5, 120).filter(|&(_, loops)| loops) {
        let problem = Problem::of(&system);
        let Outcome::Loop(found) =
            decide(&problem, &system.signature, Loops::Sought, &Budget::new(&limits).share(500_000))
        else {
            continue;
        };
        assert_eq!(check_loop(&problem, &found), Ok(()));
        let damages: [fn(&mut Loop); 5] = [
            |it| it.steps.clear(),
            |it| it.steps[0].to = Term::Var(99),
            |it| it.steps[0].rule = 99,
            |it| it.start = Term::Var(0),
            |it| it.position.push(9),
        ];
        for damage in damages {
            let mut damaged = found.clone();
            damage(&mut damaged);
            assert!(check_loop(&problem, &damaged).is_err(), "{}", shown(&system));
        }
        let relative =
            Problem::of_rules(problem.rules.iter().map(|rule| Arrow { role: Role::Relative, ..rule.clone() }));
        assert!(check_loop(&relative, &found).is_err());
        count += 1;
    }
    assert!(count > 50, "{count}");
}
