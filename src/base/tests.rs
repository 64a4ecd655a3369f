//! Limits and budgets by themselves.

use std::time::Duration;

use super::budget::{Budget, Exhausted};
use super::limits::{Limits, Stop};

#[test]
fn the_first_reason_to_stop_stands() {
    let limits = Limits::new(Some(Duration::ZERO), None);
    while limits.check().is_ok() {
        std::thread::yield_now();
    }
    limits.interrupt();
    assert_eq!(limits.check(), Err(Stop::Time));
}

#[test]
fn a_share_spends_its_own_work_and_gives_back_the_rest() {
    let limits = Limits::default();
    let unbounded = Budget::new(&limits);
    let whole = unbounded.share(100);
    let part = whole.share(30);
    assert_eq!(part.spend(10), Ok(()));
    assert_eq!((whole.left(), part.left()), (70, 20));
    drop(part);
    assert_eq!(whole.left(), 90);
    assert_eq!(whole.share(1000).spend(90), Err(Exhausted));
    assert!(whole.is_spent());
}

#[test]
fn a_limit_ends_any_budget() {
    let limits = Limits::default();
    let budget = Budget::new(&limits);
    assert_eq!(budget.spend(1), Ok(()));
    limits.interrupt();
    assert_eq!(budget.spend(1), Err(Exhausted));
}
