//! The two criteria of confluence.
//!
//! **Weak orthogonality.** If the conditions see only numerals, each rule stands for a fixed set of plain rules, one for
//! each choice of numerals. If those are left-linear and agree wherever they overlap, they are confluent (Kop and
//! Nishida, "Term rewriting with logical constraints", 2013).
//!
//! **Local confluence.** Take a term that ends, conditions included, and suppose that all terms below it have one normal
//! form: its parts, its reducts, and the terms that its conditions test. Then a step in a variable changes no value, so
//! no condition notices it, negated or not. If the critical peaks join too, the term has one normal form. This is the
//! argument of Avenhaus and Loría-Sáenz for quasi-decreasing rules (1994).

use crate::check::guarded::model::{Logic, Sides};
use crate::check::guarded::proof::{Join, Step};

pub(in crate::check::guarded) fn is_weakly_orthogonal(logic: Logic<'_, '_>, joins: &[Join]) -> bool {
    logic.system.rules.iter().all(|rule| rule.obstacle_to_orthogonality().is_none())
        && joins.iter().all(|join| matches!(join, Join::Impossible | Join::Trivial))
        && is_locally_confluent(logic, joins)
}

/// Whether each term that ends has one normal form.
pub(in crate::check::guarded) fn is_locally_confluent(logic: Logic<'_, '_>, joins: &[Join]) -> bool {
    let system = logic.system;
    let Ok(peaks) = logic.peaks() else { return false };
    !system.steps.is_innermost
        && system.rules.iter().all(|rule| system.instability(rule).is_none())
        && peaks.len() == joins.len()
        && peaks.iter().zip(joins).all(|(peak, join)| match join {
            Join::Impossible => logic.is_impossible(&peak.sides.context),
            Join::Trivial => logic.is_trivial(&peak.sides),
            _ => meet(logic, &peak.sides.with_normal_variables(), join),
        })
}

fn meet(logic: Logic<'_, '_>, sides: &Sides, join: &Join) -> bool {
    let sides = sides.evaluated(logic);
    let both_meet =
        |cases: [Sides; 2], joins: &[Join; 2]| cases.iter().zip(joins).all(|(case, it)| meet(logic, case, it));
    match join {
        Join::Impossible | Join::Trivial | Join::Met => sides.have_met(logic),
        Join::Step(Step { side, position, rule, way }, rest) => {
            sides.after(logic, *side, position, *rule, *way).is_some_and(|next| meet(logic, &next, rest))
        }
        Join::Cases(fact, joins) => both_meet([sides.assuming(fact.clone()), sides.assuming(fact.negated())], joins),
        Join::Length(sequence, joins) => sides.by_length(logic, *sequence).is_some_and(|cases| both_meet(cases, joins)),
    }
}
