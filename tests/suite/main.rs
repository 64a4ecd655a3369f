//! All tests that go through the public surface, in one program so that it is linked once.

mod analytic;
mod bench;
mod bounded;
mod calculi;
mod circuits;
mod commands;
mod confluence;
mod dimacs;
mod docs;
mod files;
mod first_order;
mod formulas;
mod limits;
mod matching;
mod pictures;
mod primitives;
mod queries;
mod rfp;
mod saturation;
mod soundness;
mod strategies;
mod support;
mod terminal;
mod termination;
mod tries;
mod variants;
