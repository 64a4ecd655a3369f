//! Questions about a circuit or a formula.
//!
//! Those that only ask which literals can hold together go to an `Oracle`, which a formula has without being compiled.
//! Those that count or rank models take passes over a d-DNNF.

mod analyses;
mod consequences;
mod costs;
mod cover;
mod labels;
mod marginals;
mod oracle;
mod queries;
mod ranking;
mod recount;
mod subject;
mod tuples;
mod uses;
mod weighted;
mod weights;

pub use analyses::Ranked;
pub use costs::Costs;
pub use queries::Queries;
pub(crate) use subject::Uncompiled;
pub use weights::Weights;
