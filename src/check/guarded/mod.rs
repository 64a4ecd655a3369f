//! Confluence and termination of rules with conditions, integers, sequences, sorts and an order.
//!
//! [`model`] states what such rules mean. [`search`] proposes a [`proof`], [`verify`] checks it with no solver at hand,
//! and [`report`] words it. Nothing leaves this module as an answer unless `verify` has accepted it.

mod confluence;
mod model;
mod proof;
mod report;
mod search;
mod stand_ins;
mod termination;
mod verify;

pub(super) use confluence::{Overlaps, overlaps};
pub(super) use termination::{Chains, chains, recurrence};
