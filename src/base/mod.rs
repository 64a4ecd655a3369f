//! What every other folder needs: errors, limits and budgets, hash tables, input text and pictures.

pub(crate) mod budget;
pub(crate) mod diagnostic;
pub(crate) mod error;
pub(crate) mod hash;
pub(crate) mod limits;
pub(crate) mod picture;
pub(crate) mod source;
#[cfg(test)]
mod tests;
pub(crate) mod turn;
