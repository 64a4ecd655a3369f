//! Whether a circuit is a d-DNNF, and whether it is equivalent to a CNF or to a projection of it.
//!
//! Nothing here calls the compiler, its preprocessing or its SAT solver, since those are what is being checked.

mod compare;
mod counter;
mod entry;
mod findings;
mod residual;
#[cfg(test)]
mod tests;

pub use findings::Verification;
