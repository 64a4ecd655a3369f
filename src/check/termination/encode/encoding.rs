//! What each family of orders offers to the search for one.

use std::collections::BTreeMap;

use super::gates::Bit;
use super::numbers::Arithmetic;
use super::template::Template;
use crate::check::termination::problem::Arrow;
use crate::check::termination::proof::Order;
use crate::term::open::{Fun, Term};

/// What an encoding is built from.
pub(super) struct Setting<'a> {
    pub(super) template: Template,
    pub(super) arrows: Vec<&'a Arrow>,
    pub(super) symbols: BTreeMap<Fun, usize>,
    pub(super) pairs: &'a [Arrow],
}

/// Bits that imply a decrease.
#[derive(Clone, Copy)]
pub(super) struct Decrease {
    pub(super) weak: Bit,
    pub(super) strict: Bit,
}

pub(super) trait Encoding {
    fn compare(&mut self, sat: &mut Arithmetic, left: &Term, right: &Term) -> Decrease;
    /// Holds if the order depends on this argument.
    fn regards(&self, sat: &mut Arithmetic, fun: Fun, argument: usize) -> Bit;
    fn decode(&self, sat: &Arithmetic) -> Order;
}
