//! Graphviz's language.

use std::fmt::{self, Write as _};
use std::io::{self, BufWriter, Write};

use super::graph::{Edge, Look, Node, Picture};
use crate::base::error::Error;
use crate::base::hash::IndexSet;

impl Picture {
    /// Writes it for Graphviz. Each step of a derivation is a cluster.
    pub fn write_dot(&self, out: &mut dyn Write) -> Result<(), Error> {
        let mut out = BufWriter::new(out);
        writeln!(out, "digraph {{\n  label={}; labelloc=t; ordering=out", Quoted(&self.title))?;
        writeln!(out, "  node [shape=box, style=\"rounded,filled\", fillcolor=white]")?;
        if self.steps.is_empty() {
            for node in 0..self.nodes.len() {
                write_node(self, "n", node, &[], &mut out)?;
            }
        }

        for (from, Edge { to, label }) in &self.returns {
            writeln!(out, "  n{from} -> n{to} [label={}]", Quoted(label))?;
        }

        // A node belongs to one cluster only, so each step has copies of its own.
        for (number, step) in self.steps.iter().enumerate() {
            writeln!(out, "  subgraph cluster_{number} {{\n  label={}", Quoted(&step.caption))?;
            let prefix = format!("s{number}n");
            for node in below(self, step.root) {
                write_node(self, &prefix, node, &step.marked, &mut out)?;
            }
            writeln!(out, "  }}")?;
        }
        writeln!(out, "}}")?;
        Ok(out.flush()?)
    }
}

/// Breadth first, and with the root.
fn below(picture: &Picture, root: Node) -> IndexSet<Node> {
    let mut found = IndexSet::from_iter([root]);
    let mut next = 0;
    while let Some(&node) = found.get_index(next) {
        found.extend(picture.nodes[node].edges.iter().map(|edge| edge.to));
        next += 1;
    }
    found
}

fn write_node(picture: &Picture, prefix: &str, node: Node, marked: &[Node], out: &mut impl Write) -> io::Result<()> {
    let vertex = &picture.nodes[node];
    let look = match vertex.look {
        _ if marked.contains(&node) => ", fillcolor=gold, penwidth=2",
        Look::Plain => "",
        Look::Good => ", fillcolor=palegreen",
        Look::Bad => ", fillcolor=mistyrose",
    };
    writeln!(out, "  {prefix}{node} [label={}{look}]", Quoted(&vertex.label))?;
    for Edge { to, label } in &vertex.edges {
        write!(out, "  {prefix}{node} -> {prefix}{to}")?;
        if !label.is_empty() {
            write!(out, " [label={}]", Quoted(label))?;
        }
        writeln!(out)?;
    }
    Ok(())
}

/// A string that Graphviz shows as it is. It gives a meaning to `\N` and to `&lt;` even between quotes.
struct Quoted<'a>(&'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_char('"')?;
        for letter in self.0.chars() {
            match letter {
                '"' | '\\' => write!(out, "\\{letter}")?,
                '&' => out.write_str("&amp;")?,
                '\n' => out.write_str("\\n")?,
                _ if letter.is_control() => out.write_char(' ')?,
                _ => out.write_char(letter)?,
            }
        }
        out.write_char('"')
    }
}
