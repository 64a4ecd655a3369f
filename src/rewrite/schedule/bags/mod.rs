//! Steps on a wide bag that do not cost its width.
//!
//! A rule such as `f(P, Q, B...) => f(T, B...)` only exchanges the members that P and Q match. So its code is run on
//! a bag of just those, the *window*, and only for members that have changed since it last looked. Any other rule
//! gets the whole bag, once some member could match its first pattern.

mod join;
mod roles;
mod rules;
mod trial;

pub(super) use join::{Join, Slot};
pub(in crate::rewrite) use rules::BagRules;
pub(super) use trial::Step;
