//! One page that holds the graph as data, and the script that lays it out.

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};

use serde_json::{Value, json};

use super::graph::{Edge, Look, Picture, Step, Vertex};
use crate::base::error::Error;

const PAGE: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");

impl Picture {
    /// Writes one page that needs no network. It folds what is large, and goes through a derivation step by step.
    pub fn write_html(&self, out: &mut dyn Write) -> Result<(), Error> {
        let mut out = BufWriter::new(out);
        writeln!(out, "{PAGE}<style>\n{STYLE}</style>")?;

        // `page.js` has the types of the data.
        write!(out, "<script id=\"data\" type=\"application/json\">\n{{\"title\":")?;
        write_value(&json!(self.title), &mut out)?;
        write_list("nodes", self.nodes_with_notes().iter().map(node_as_json), &mut out)?;
        write_list("steps", self.steps.iter().map(step_as_json), &mut out)?;
        writeln!(out, "}}\n</script>")?;

        writeln!(out, "<script type=\"module\">\n{SCRIPT}</script>")?;
        Ok(out.flush()?)
    }

    fn nodes_with_notes(&self) -> Cow<'_, [Vertex]> {
        let mut nodes = Cow::from(&self.nodes);
        for (from, Edge { to, label }) in &self.returns {
            let nodes = nodes.to_mut();
            let note = Edge { to: nodes.len(), label: label.clone() };
            let text = if to == from { "↺".into() } else { format!("↑ {}", nodes[*to].label) };
            nodes.push(Vertex { label: text, look: Look::Plain, edges: Vec::new() });
            nodes[*from].edges.push(note);
        }
        nodes
    }
}

fn node_as_json(node: &Vertex) -> Value {
    let targets: Vec<usize> = node.edges.iter().map(|edge| edge.to).collect();
    let mut labels: Vec<&str> = node.edges.iter().map(|edge| &*edge.label).collect();
    // Most edges have no label, so those at the end are left out.
    while labels.last() == Some(&"") {
        labels.pop();
    }
    json!([node.label, node.look as u8, targets, labels])
}

fn step_as_json(step: &Step) -> Value {
    json!([step.caption, step.root, step.marked])
}

fn write_list(name: &str, values: impl Iterator<Item = Value>, out: &mut impl Write) -> io::Result<()> {
    write!(out, ",\n\"{name}\":[")?;
    for (at, value) in values.enumerate() {
        out.write_all(if at == 0 { b"\n" } else { b",\n" })?;
        write_value(&value, out)?;
    }
    out.write_all(b"]")
}

/// With no `<`, nothing in it can end the element that holds it.
fn write_value(value: &Value, out: &mut impl Write) -> io::Result<()> {
    out.write_all(value.to_string().replace('<', "\\u003c").as_bytes())
}
