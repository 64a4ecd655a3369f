//! Which orders are tried, from which level on, and with how much work. The cheap and the often useful come first.

use crate::check::termination::encode::Digits::{Binary, Unary};
use crate::check::termination::encode::Family::{Arctic, Matrices, Path, Polynomials};
use crate::check::termination::encode::Shape::*;
use crate::check::termination::encode::{Digits, Family, Template};
use crate::check::termination::problem::{Goal, Problem, Role};

/// The work for one formula at each level. A million is some tens of milliseconds.
pub const EFFORTS: [u64; 5] = [2_000_000, 3_000_000, 12_000_000, 50_000_000, 250_000_000];

/// When an order for rules is asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Early,
    /// Dependency pairs have failed.
    Stuck,
}

struct Row {
    first_level: usize,
    family: Family,
    digits: Digits,
    max_coefficient: usize,
    max_constant: usize,
}

const fn row(first_level: usize, family: Family, digits: Digits, max_coefficient: usize, max_constant: usize) -> Row {
    Row { first_level, family, digits, max_coefficient, max_constant }
}

/// Strictly monotone orders, before dependency pairs.
const FOR_RULES: &[Row] = &[row(0, Polynomials(Linear), Binary(5), 3, 7)];

/// The same, where dependency pairs have failed or do not apply.
const FOR_STUCK_RULES: &[Row] = &[
    row(0, Path(None), Binary(6), 0, 0),
    row(0, Path(Some(Linear)), Binary(7), 1, 3),
    row(1, Polynomials(AssociativeProducts), Binary(7), 3, 7),
    row(1, Matrices(2), Unary(6), 2, 2),
    row(2, Polynomials(Squares), Binary(7), 3, 7),
    row(2, Matrices(3), Unary(4), 1, 1),
];

const FOR_PAIRS: &[Row] = &[
    row(0, Polynomials(Linear), Unary(6), 1, 2),
    row(0, Path(None), Binary(5), 0, 0),
    row(0, Polynomials(Negative), Unary(8), 2, 2),
    row(0, Polynomials(MaxWhereShared), Unary(8), 1, 3),
    row(1, Polynomials(AssociativeProducts), Binary(5), 1, 1),
    row(1, Matrices(2), Unary(4), 1, 1),
    row(1, Path(Some(MaxWhereShared)), Unary(8), 1, 2),
    row(1, Arctic(2), Unary(7), 2, 2),
    row(1, Path(Some(Max)), Unary(8), 1, 2),
    row(1, Matrices(3), Unary(4), 1, 1),
    row(1, Polynomials(Products), Binary(5), 1, 3),
    row(2, Polynomials(Linear), Binary(6), 3, 7),
    row(2, Polynomials(Products), Binary(7), 3, 3),
    row(2, Polynomials(TwoBranches), Unary(6), 1, 1),
    row(2, Polynomials(AssociativeProducts), Binary(7), 3, 3),
    row(2, Matrices(2), Unary(10), 3, 3),
    row(2, Arctic(3), Unary(7), 2, 2),
    row(2, Path(Some(Linear)), Unary(8), 1, 2),
    row(2, Matrices(4), Unary(4), 1, 1),
    row(3, Matrices(3), Unary(8), 2, 2),
    row(3, Arctic(4), Unary(8), 3, 3),
];

pub fn templates(problem: &Problem, level: usize, stage: Stage) -> impl Iterator<Item = Template> + use<> {
    let goal = problem.goal;
    let rows = match (goal, stage) {
        (Goal::Derivations, Stage::Early) => FOR_RULES,
        (Goal::Derivations, Stage::Stuck) => FOR_STUCK_RULES,
        // Fewer rules would have other normal forms, so none is removed.
        (Goal::InnermostDerivations, _) => &[],
        (Goal::Chains | Goal::InnermostChains, _) => FOR_PAIRS,
    };
    let has_laws = problem.rules.iter().any(|rule| rule.role == Role::Law);
    let fits =
        move |row: &&Row| row.first_level <= level && (has_laws || row.family != Polynomials(AssociativeProducts));
    rows.iter().filter(fits).map(move |row| template(row, goal))
}

fn template(&Row { family, digits, max_coefficient, max_constant, .. }: &Row, goal: Goal) -> Template {
    Template { family, digits, max_coefficient, max_constant, is_monotone: goal == Goal::Derivations }
}

#[cfg(test)]
pub fn all() -> impl Iterator<Item = Template> {
    let for_rules = FOR_RULES.iter().chain(FOR_STUCK_RULES).map(|row| template(row, Goal::Derivations));
    for_rules.chain(FOR_PAIRS.iter().map(|row| template(row, Goal::Chains)))
}
