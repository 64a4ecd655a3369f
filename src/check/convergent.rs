//! Completion under one order after another, until a result is proved confluent and terminating.

use super::completion::{Order, complete};
use super::confluence::is_convergent_for;
use super::trs::System;
use crate::base::budget::Budget;

/// How many orders are tried, and the work for each, round by round.
const ROUNDS: [(usize, u64); 3] = [(40, 400_000), (16, 8_000_000), (4, 100_000_000)];

/// A convergent system with the same equations, under the first order that gives one.
pub(crate) fn convergent(system: &System, budget: &Budget<'_>) -> Option<System> {
    ROUNDS.into_iter().find_map(|(orders, work)| {
        let attempt = |order| complete(system, order, &budget.share(work));
        let orders = Order::portfolio(system, orders);
        orders
            .iter()
            .filter_map(attempt)
            .find(|completed| is_convergent_for(completed, system, &budget.share(20 * work)))
    })
}
