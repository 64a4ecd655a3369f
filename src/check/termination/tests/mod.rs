//! The criteria and their checker against an oracle, on random systems.

mod criteria;
mod refusals;
mod samples;
