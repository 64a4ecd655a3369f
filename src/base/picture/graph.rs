//! What a picture holds, and how one is put together.

use crate::base::hash::HashMap;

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

#[derive(Clone)]
pub(super) struct Vertex {
    pub(super) label: String,
    pub(super) look: Look,
    /// In the order in which they are drawn.
    pub(super) edges: Vec<Edge>,
}

#[derive(Clone)]
pub(super) struct Edge {
    pub(super) to: Node,
    /// It may be empty.
    pub(super) label: Box<str>,
}

/// One view of the graph: what is below `root`, with the `marked` nodes standing out.
pub(super) struct Step {
    pub(super) caption: String,
    pub(super) root: Node,
    pub(super) marked: Vec<Node>,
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
    pub(super) title: String,
    pub(super) nodes: Vec<Vertex>,
    /// With none, the picture is all that is below the nodes that have no parent.
    pub(super) steps: Vec<Step>,
    /// Each with the node that it starts from.
    pub(super) returns: Vec<(Node, Edge)>,
    shared: HashMap<(String, Vec<Node>), Node>,
}

impl Picture {
    pub(crate) fn new(title: impl Into<String>) -> Picture {
        Picture {
            title: title.into(),
            nodes: Vec::new(),
            steps: Vec::new(),
            returns: Vec::new(),
            shared: HashMap::default(),
        }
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
        self.nodes[from].edges.push(Edge { to, label: label.into() });
    }

    /// An edge that may close a cycle. A page is laid out in layers, so there it ends in a note that names its target.
    pub(crate) fn return_edge(&mut self, from: Node, to: Node, label: &str) {
        self.returns.push((from, Edge { to, label: label.into() }));
    }

    /// The one plain node with this label and these children.
    pub(crate) fn shared(&mut self, label: &str, children: &[Node]) -> Node {
        let key = (label.to_owned(), children.to_vec());
        if let Some(&node) = self.shared.get(&key) {
            return node;
        }
        let node = self.node(label, Look::Plain);
        for &child in children {
            self.edge(node, child, "");
        }
        self.shared.insert(key, node);
        node
    }

    /// Adds a step to go through: what is below `root`, with a caption and some nodes marked.
    pub(crate) fn step(&mut self, caption: impl Into<String>, root: Node, marked: &[Node]) {
        self.steps.push(Step { caption: caption.into(), root, marked: marked.to_vec() });
    }
}
