//! Implicate tries as data: their variable orders, queries, sizes and files.
//!
//! Only `rules/ri-trie.rules` computes a trie. This module holds the result once the rules are done with it.
//!
//! The data structure is that of Matusiewicz, Murray and Rosenthal, "Reduced Implicate Tries and Logical Operations".

mod builder;
mod draw;
mod file;
mod input;
mod lookup;
mod nodes;
mod order;
mod queries;
mod size;
mod terms;

pub use builder::TrieBuilder;
pub use input::VariableOrder;
pub use queries::{Trie, TrieAnswers};
pub use size::TrieSize;
