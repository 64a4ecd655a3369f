//! Pictures: a graph of labelled nodes, perhaps shown in steps, written as DOT or as one HTML file.
//!
//! Labels are users' text. Each writer escapes them, so none is ever read as markup.

mod dot;
mod html;

use std::io::{BufWriter, Write};

use super::error::Error;
use super::hash::HashMap;

/// A label is cut to so many characters.
const LONGEST_LABEL: usize = 400;

pub(crate) type Node = usize;

/// How a node is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Look {
    #[default]
    Plain,
    /// Green: true, an open branch, an implicate.
    Good,
    /// Red: false, a closed branch, the end of a counterexample.
    Bad,
}

struct Vertex {
    label: String,
    look: Look,
    /// In order, each with its label, which may be empty.
    edges: Vec<(Node, Box<str>)>,
}

/// One view of the graph: what is below `root`, with the `marked` nodes standing out.
struct Step {
    caption: String,
    root: Node,
    marked: Vec<Node>,
}

/// A drawing of a circuit, a tableau, a trie or a derivation.
///
/// ```
/// use linkless::{Compiler, Formula, Options, Projection, RuleSet, Source};
///
/// let formula = Formula::parse(Source::new("example", "p | q"))?;
/// let circuit = Compiler::new(RuleSet::load("ddnnf")?, Options::default()).compile(&formula, &Projection::default())?;
/// let mut text = Vec::new();
/// circuit.picture().write_dot(&mut text)?;
/// assert!(text.starts_with(b"digraph"));
/// # Ok::<(), linkless::Error>(())
/// ```
pub struct Picture {
    title: String,
    nodes: Vec<Vertex>,
    /// With none, the picture is all that is below the nodes that have no parent.
    steps: Vec<Step>,
    shared: HashMap<(String, Vec<Node>), Node>,
}

impl Picture {
    pub(crate) fn new(title: impl Into<String>) -> Picture {
        Picture { title: title.into(), nodes: Vec::new(), steps: Vec::new(), shared: HashMap::default() }
    }

    pub(crate) fn node(&mut self, label: impl Into<String>, look: Look) -> Node {
        let mut label = label.into();
        if let Some((end, _)) = label.char_indices().nth(LONGEST_LABEL) {
            label.replace_range(end.., "…");
        }
        self.nodes.push(Vertex { label, look, edges: Vec::new() });
        self.nodes.len() - 1
    }

    /// Edges are drawn in the order in which they are added. They should make no cycle.
    pub(crate) fn edge(&mut self, from: Node, to: Node, label: &str) {
        self.nodes[from].edges.push((to, label.into()));
    }

    /// The one plain node with this label and these children.
    pub(crate) fn shared(&mut self, label: &str, children: &[Node]) -> Node {
        let key = (label.to_owned(), children.to_vec());
        self.shared.get(&key).copied().unwrap_or_else(|| {
            let node = self.node(label, Look::Plain);
            children.iter().for_each(|&child| self.edge(node, child, ""));
            self.shared.insert(key, node);
            node
        })
    }

    /// Adds a step to go through: what is below `root`, with a caption and some nodes marked.
    pub(crate) fn step(&mut self, caption: impl Into<String>, root: Node, marked: &[Node]) {
        self.steps.push(Step { caption: caption.into(), root, marked: marked.to_vec() });
    }

    /// Writes it for Graphviz. Each step of a derivation is a cluster.
    pub fn write_dot(&self, out: &mut dyn Write) -> Result<(), Error> {
        let mut out = BufWriter::new(out);
        Ok(dot::write(self, &mut out).and_then(|()| out.flush())?)
    }

    /// Writes one page that needs no network. It folds what is large, and goes through a derivation step by step.
    pub fn write_html(&self, out: &mut dyn Write) -> Result<(), Error> {
        let mut out = BufWriter::new(out);
        Ok(html::write(self, &mut out).and_then(|()| out.flush())?)
    }
}
