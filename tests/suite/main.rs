//! All tests that go through the public surface, in one program so that it is linked once.

mod bench;
mod calculi;
mod circuits;
mod commands;
mod dimacs;
mod docs;
mod files;
mod formulas;
mod limits;
mod matching;
mod saturation;
mod strategies;
mod support;
