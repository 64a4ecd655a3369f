//! Pictures: a graph of labelled nodes, perhaps shown in steps, written as DOT or as one HTML file.
//!
//! Labels are users' text. Each writer escapes them, so none is ever read as markup.

mod dot;
mod graph;
mod html;

pub use graph::Picture;
pub(crate) use graph::{Look, Node};
