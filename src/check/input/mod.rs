//! From files to first-order systems: the formats of the competitions are read, and rule files are translated.

mod ari;
mod cops;
mod foreign;
mod formats;
mod metadata;
mod problem;
mod srs;
mod tokens;
mod translate;

pub(crate) use foreign::refusal;
pub(crate) use formats::{is_problem, read_problem};
pub(crate) use problem::{Effect, Problem, Reading, Variant};
pub(crate) use translate::{Fidelity, Translation, translate, translate_with_choice};
