//! `--why`: the reasons for which a rule did not fire.
//!
//! A run only keeps a sample of the terms on which the rule failed. Afterwards parts of the rule are compiled as
//! *probes*, and tried on those terms. So each reason comes from the engine's own matching.

mod mismatch;
mod probes;
mod report;
mod text;

pub use report::Why;
