//! One count on many threads.
//!
//! Each thread has an engine, a store and a solver of its own, and runs the same rule file. What they hand each other
//! is what a memo holds: a leaf, and its normal form. So the rules cannot tell that there are threads.
//!
//! - A thread with nothing to do gets the open leaf that is nearest to the root of a busy one. That is work stealing
//!   (Blumofe and Leiserson, 1999), but the busy thread *lends* the leaf, as only it can read its store.
//! - Finished leaves go into a table that all threads read, so the component cache is not lost between them.
//! - A leaf that has been open for a while is *claimed* in that table, as in the ABDADA search of chess programs
//!   (Weill, 1996), so that no other thread starts on it.
//!
//! A walk that comes to a leaf which it has lent, or which is claimed, is set aside, and its thread takes other work.
//! It then waits for a leaf below all that it has claimed itself. So walks cannot wait for each other in a circle,
//! unless a leaf is below itself, and then one thread would not end either.

mod crew;
mod pace;
mod parcel;
mod start;
mod table;
#[cfg(test)]
mod tests;
mod visitor;
mod worker;

pub(super) use pace::Pace;
pub(super) use start::share_leaves;
