//! Cube and conquer (Heule, Kullmann, Wieringa and Biere, 2011): one count or circuit as jobs that share nothing.
//!
//! A *cube* is a conjunction of kept literals. The cubes of a list are the branches of one decision tree, so each
//! assignment is in exactly one. A job is the formula with its cube's literals as units, and is solved as any other.
//!
//! How well the tree was chosen decides only the time. A result rests on the jobs alone, and on the check in `merge`
//! that their cubes are a whole tree.

mod bags;
mod cube;
mod jobs;
mod lookahead;
mod merge;
mod record;

pub use cube::Cube;
