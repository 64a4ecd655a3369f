//! What the comparisons in all families of orders share.

use std::collections::BTreeMap;

use super::refusal::{Checked, Refusal};
use crate::term::open::Fun;

pub(super) const OVERFLOW: Refusal = Refusal::Invalid("a number is too large");

pub(super) fn meaning<T>(meanings: &BTreeMap<Fun, T>, fun: Fun) -> Checked<&T> {
    meanings.get(&fun).ok_or(Refusal::Invalid("a symbol has no meaning"))
}

#[derive(Clone, Copy)]
pub(super) struct Decrease {
    pub weak: bool,
    pub strict: bool,
}
