//! Whether constraints have a solution in rationals, by the simplex method in the form of Dutertre and de Moura, "A
//! fast linear-arithmetic solver for DPLL(T)" (2006).
//!
//! Each constraint gets a *slack* variable for its value, which must not be negative. The table expresses the basic
//! variables by the others, which are all zero. Bland's rule, which takes the first variable that fits, cannot cycle.

use std::collections::BTreeMap;

use dashu_base::Gcd;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::form::Linear;
use super::refutation::Combination;
use crate::base::budget::{Budget, Exhausted};

/// For one multiplication and addition of rationals.
const ENTRY_WORK: usize = 6;

pub(super) enum Outcome {
    /// An unknown that is left out is zero.
    Solution(BTreeMap<usize, RBig>),
    Conflict(Combination),
}

/// Unknowns go first, so that they become basic at once, and stay so.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Variable {
    Unknown(usize),
    Slack(usize),
}

struct Row {
    coefficients: BTreeMap<Variable, RBig>,
    constant: RBig,
}

impl Row {
    fn of(constraint: &Linear) -> Row {
        let entries =
            constraint.coefficients.iter().map(|(&unknown, it)| (Variable::Unknown(unknown), it.clone().into()));
        Row { coefficients: entries.collect(), constant: constraint.constant.clone().into() }
    }

    /// From the row of `basic`, that of `entering`.
    fn solved_for(mut self, entering: Variable, basic: Variable) -> Row {
        let divisor = -self.coefficients.remove(&entering).expect("the entering variable is in the row");
        self.coefficients.insert(basic, RBig::NEG_ONE);
        for coefficient in self.coefficients.values_mut() {
            *coefficient /= &divisor;
        }
        self.constant /= &divisor;
        self
    }

    fn add_multiple(&mut self, factor: &RBig, other: &Row) {
        self.constant += factor * &other.constant;
        for (&variable, coefficient) in &other.coefficients {
            let sum = self.coefficients.remove(&variable).unwrap_or_default() + factor * coefficient;
            if !sum.is_zero() {
                self.coefficients.insert(variable, sum);
            }
        }
    }
}

pub(super) fn solve(constraints: &[Linear], budget: &Budget<'_>) -> Result<Outcome, Exhausted> {
    let mut table: BTreeMap<_, _> = (0..).map(Variable::Slack).zip(constraints.iter().map(Row::of)).collect();
    loop {
        budget.spend(2 * table.len())?;
        let is_violated = |(_, row): &(&Variable, &Row)| row.constant < RBig::ZERO;
        let Some((&basic, _)) = table.range(Variable::Slack(0)..).find(is_violated) else {
            let values = table.into_iter().filter_map(|(variable, row)| match variable {
                Variable::Unknown(unknown) => Some((unknown, row.constant)),
                Variable::Slack(_) => None,
            });
            return Ok(Outcome::Solution(values.collect()));
        };

        // An unknown may move either way, and a slack variable only up.
        let row = table.remove(&basic).expect("it was just found");
        let helps = |(variable, it): &(&Variable, &RBig)| matches!(variable, Variable::Unknown(_)) || **it > RBig::ZERO;
        let Some((&entering, _)) = row.coefficients.iter().find(helps) else {
            return Ok(Outcome::Conflict(conflict(basic, &row)));
        };

        let pivot = row.solved_for(entering, basic);
        for other in table.values_mut() {
            if let Some(factor) = other.coefficients.remove(&entering) {
                budget.spend(ENTRY_WORK * (1 + pivot.coefficients.len()))?;
                other.add_multiple(&factor, &pivot);
            }
        }
        table.insert(entering, pivot);
    }
}

/// A row with only negative entries says that a sum of constraints is its negative constant.
fn conflict(basic: Variable, row: &Row) -> Combination {
    let mut factors = BTreeMap::new();
    for (variable, factor) in row.coefficients.iter().map(|(&it, factor)| (it, -factor)).chain([(basic, RBig::ONE)]) {
        if let Variable::Slack(at) = variable {
            factors.insert(at, factor);
        }
    }
    without_denominators(&factors).into_iter().collect()
}

fn without_denominators(values: &BTreeMap<usize, RBig>) -> BTreeMap<usize, IBig> {
    let multiple = |so_far: UBig, value: &RBig| &so_far / (&so_far).gcd(value.denominator()) * value.denominator();
    let scale = values.values().fold(UBig::ONE, multiple);
    values.iter().map(|(&key, value)| (key, value.numerator() * (&scale / value.denominator()))).collect()
}

/// A solution in integers, for constraints with no positive constant: each multiple of a solution is one too.
pub(in crate::check) fn scaled_solution(constraints: &[Linear], budget: &Budget<'_>) -> Option<BTreeMap<usize, IBig>> {
    debug_assert!(constraints.iter().all(|constraint| constraint.constant <= IBig::ZERO));
    match solve(constraints, budget).ok()? {
        Outcome::Solution(values) => Some(without_denominators(&values)),
        Outcome::Conflict(_) => None,
    }
}
