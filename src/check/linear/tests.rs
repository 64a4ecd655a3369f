//! The solver against all small integers, and the checker against forged lemmas.

use std::collections::BTreeMap;

use dashu_int::IBig;

use super::refutation::Refutation;
use super::verify::is_refutation;
use super::{Auditor, Finder, Linear, Oracle, integer_solution};
use crate::base::budget::Budget;
use crate::base::limits::Limits;

fn form(coefficients: &[i64], constant: i64) -> Linear {
    let mut form = Linear::number(constant);
    for (unknown, &coefficient) in coefficients.iter().enumerate() {
        form.add_multiple(&coefficient.into(), &Linear::unknown(unknown));
    }
    form
}

fn holds(constraints: &[Linear], values: &BTreeMap<usize, IBig>) -> bool {
    constraints.iter().all(|constraint| constraint.value_at(values) >= IBig::ZERO)
}

#[test]
fn bounded_systems_are_decided_as_by_trying_all_values() {
    let limits = Limits::default();
    let budget = Budget::new(&limits);
    let mut refuted = 0;
    for seed in 0..400 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut constraints = Vec::new();
        for unknown in (0..3).map(Linear::unknown) {
            constraints.extend([(-&unknown).plus(2), unknown.plus(2)]);
        }
        for _ in 0..random.usize(1..4) {
            let constraint = form(&[(); 3].map(|()| random.i64(-4..=4)), random.i64(-7..=3));
            if random.bool() {
                constraints.push(-&constraint);
            }
            constraints.push(constraint);
        }
        let point =
            |code: i64| BTreeMap::from_iter((0..).zip([1, 5, 25].map(|place| IBig::from(code / place % 5 - 2))));
        let has_solution = (0..125).any(|code| holds(&constraints, &point(code)));

        let finder = Finder::new(&budget);
        assert_eq!(finder.refutes(&constraints), !has_solution, "seed {seed}");
        assert_eq!(Auditor(&finder.lemmas()).refutes(&constraints), !has_solution, "seed {seed}");
        let solution = integer_solution(&constraints, &budget);
        assert_eq!(solution.is_some_and(|values| holds(&constraints, &values)), has_solution, "seed {seed}");
        refuted += usize::from(!has_solution);
    }
    assert!((100..300).contains(&refuted), "{refuted}");
}

#[test]
fn a_multiple_of_fifteen_is_one_of_three() {
    let limits = Limits::default();
    let budget = Budget::new(&limits);
    let constraints = [form(&[1, -15], 0), form(&[-1, 15], 0), form(&[1, 0, -3], -1), form(&[-1, 0, 3], 2)];
    let finder = Finder::new(&budget);
    assert!(finder.refutes(&constraints) && Auditor(&finder.lemmas()).refutes(&constraints));
}

#[test]
fn forged_refutations_are_refused() {
    let sum = |factors: &[i64]| Refutation::Sum(factors.iter().map(|&factor| factor.into()).enumerate().collect());
    let apart = [form(&[1], -1), form(&[-1], 0)];
    assert!(is_refutation(&sum(&[1, 1]), &apart));
    assert!(!is_refutation(&sum(&[1, 0]), &apart), "an unknown is left");
    assert!(!is_refutation(&sum(&[0, 0]), &apart), "zero is not negative");
    assert!(!is_refutation(&sum(&[1, 1, 1]), &apart), "there is no third constraint");
    assert!(!is_refutation(&sum(&[1, -1]), &[form(&[1], -1), form(&[1], 0)]), "a factor is negative");

    // Of `x <= 0` and `x >= 1`, only the first clashes with `x >= 1`.
    let half = Refutation::Split(form(&[-1], 0), Box::new([sum(&[1, 1]), sum(&[1, 1])]));
    assert!(!is_refutation(&half, &apart[..1]));
    // `2x + 1 >= 0` rounds to `x >= 0`, and not to `x >= 1`.
    let cut = Refutation::Cut(vec![(0, IBig::ONE)], Box::new(sum(&[0, 1, 1])));
    assert!(!is_refutation(&cut, &[form(&[2], 1), form(&[-1], 0)]));
    assert!(is_refutation(&cut, &[form(&[2], -1), form(&[-1], 0)]));
}
