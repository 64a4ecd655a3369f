//! Theories as the RFP paper has them: random ones, and their real-valued semantics.

mod random;
mod semantics;
mod theory;

pub use random::{RandomCnf, RandomTheory};
pub use theory::Theory;
pub(super) use theory::load_theory;
