//! The criteria and their checker against an oracle, on random systems.

mod conditions;
mod criteria;
mod innermost;
mod refusals;
mod samples;
