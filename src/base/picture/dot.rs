//! Graphviz's language.

use std::fmt::{self, Write as _};
use std::io::{self, Write};

use super::{Look, Node, Picture};
use crate::base::hash::IndexSet;

pub(super) fn write(picture: &Picture, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "digraph {{\n  label={}; labelloc=t; ordering=out", Quoted(&picture.title))?;
    writeln!(out, "  node [shape=box, style=\"rounded,filled\", fillcolor=white]")?;
    if picture.steps.is_empty() {
        (0..picture.nodes.len()).try_for_each(|node| write_node(picture, "n", node, false, out))?;
    }
    for (number, step) in picture.steps.iter().enumerate() {
        writeln!(out, "  subgraph cluster_{number} {{\n  label={}", Quoted(&step.caption))?;
        let prefix = format!("s{number}n");
        for node in below(picture, step.root) {
            write_node(picture, &prefix, node, step.marked.contains(&node), out)?;
        }
        writeln!(out, "  }}")?;
    }
    writeln!(out, "}}")
}

fn below(picture: &Picture, root: Node) -> IndexSet<Node> {
    let (mut found, mut next) = (IndexSet::from_iter([root]), 0);
    while let Some(&node) = found.get_index(next) {
        found.extend(picture.nodes[node].edges.iter().map(|edge| edge.0));
        next += 1;
    }
    found
}

fn write_node(picture: &Picture, prefix: &str, node: Node, is_marked: bool, out: &mut impl Write) -> io::Result<()> {
    let vertex = &picture.nodes[node];
    let look = match vertex.look {
        _ if is_marked => ", fillcolor=gold, penwidth=2",
        Look::Plain => "",
        Look::Good => ", fillcolor=palegreen",
        Look::Bad => ", fillcolor=mistyrose",
    };
    writeln!(out, "  {prefix}{node} [label={}{look}]", Quoted(&vertex.label))?;
    vertex.edges.iter().try_for_each(|(to, label)| match label.is_empty() {
        true => writeln!(out, "  {prefix}{node} -> {prefix}{to}"),
        false => writeln!(out, "  {prefix}{node} -> {prefix}{to} [label={}]", Quoted(label)),
    })
}

/// A string that Graphviz shows as it is. It gives a meaning to `\N` and to `&lt;` even between quotes.
struct Quoted<'a>(&'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_char('"')?;
        self.0.chars().try_for_each(|letter| match letter {
            '"' | '\\' => write!(out, "\\{letter}"),
            '&' => out.write_str("&amp;"),
            '\n' => out.write_str("\\n"),
            _ => out.write_char(if letter.is_control() { ' ' } else { letter }),
        })?;
        out.write_char('"')
    }
}
