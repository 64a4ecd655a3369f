//! Theories as the RFP paper has them: random ones, and their real-valued semantics.

mod random;
mod semantics;

pub use random::{RandomCnf, RandomTheory};
pub(crate) use semantics::{Literal, facts, size, support_set};
