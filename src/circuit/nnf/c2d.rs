//! c2d's format: a header, and then a node a line. Nodes are numbered from 0, children first and the root last.
//!
//! ```text
//! nnf 5 4 2       5 nodes, 4 edges, 2 variables
//! L 1             a literal
//! L -1
//! L 2
//! A 2 1 2         the conjunction of 2 nodes: 1 and 2
//! O 1 2 0 3       the disjunction of 2 nodes, 0 and 3, which decides the variable 1
//! ```

use std::io::Write;

use super::graph::{Graph, Origin, Sorted};
use super::line::{CUT_SHORT, Line, MAX_EDGES, MAX_NODES};
use super::writer::Writer;
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::base::source::{Fault, Source, excerpt};
use crate::circuit::dag::{Dag, Gate, NodeId};
use crate::circuit::inspect::decision;
use crate::formula::MAX_VARIABLES;

pub(super) struct Header<'a> {
    line: Line<'a>,
    nodes: usize,
    edges: usize,
    pub(super) variables: usize,
}

impl<'a> Header<'a> {
    pub(super) fn read(mut line: Line<'a>) -> Result<Header<'a>, Fault> {
        line.word("`nnf`")?;
        let nodes = line.number("the number of nodes", MAX_NODES)?;
        let edges = line.number("the number of edges", MAX_EDGES)?;
        let variables = line.number("the number of variables", MAX_VARIABLES)?;
        line.end()?;
        Ok(Header { line, nodes, edges, variables })
    }
}

/// `lines` are those after the header.
pub(super) fn read<'a>(
    source: &Source,
    header: &Header<'_>,
    lines: impl Iterator<Item = Line<'a>>,
    notices: &mut Vec<String>,
) -> Result<Sorted, Fault> {
    let &Header { nodes, edges, variables, .. } = header;
    let mut graph = Graph::default();
    for line in lines {
        let number = graph.node_count();
        if number == nodes {
            return Err(line.fault(format!("node {number} is one more than the header's {nodes} nodes")));
        }
        read_node(line, variables, &mut graph).map_err(|fault| fault.within(format_args!("node {number}")))?;
    }

    if nodes == 0 {
        if edges > 0 {
            let fault = header.line.fault("a circuit needs at least one node");
            return Err(fault.help("true is `A 0`, and false is `O 0 0`"));
        }
        // dsharp writes this for a formula with no clauses.
        let truth = graph.add(Gate::And, Origin { number: 0, offset: header.line.offset() });
        return graph.sort(truth);
    }
    let text = source.text();
    if graph.node_count() < nodes {
        let message = format!("node {} is missing: the header says {nodes} nodes", graph.node_count());
        return Err(Fault::new(text.len()..text.len(), message).help(CUT_SHORT));
    }
    if graph.edge_count() != edges {
        let place = source.place(header.line.offset());
        let found = graph.edge_count();
        notices.push(format!("{place}: the header says {edges} edges, but there are {found}; all are used"));
    }

    let root = nodes as NodeId - 1;
    let last_line = &text[graph.origin(root).offset..];
    let sorted = graph.sort(root)?;
    refuse_cut_number(last_line, &sorted)?;
    Ok(sorted)
}

/// A file that is cut within its last number leaves the node that was meant without a parent.
fn refuse_cut_number(last_line: &str, sorted: &Sorted) -> Result<(), Fault> {
    let last_word = last_line.rsplit(char::is_whitespace).next().unwrap_or("");
    if last_word.is_empty() || last_line.contains('\n') {
        return Ok(());
    }
    match sorted.unreached.iter().find(|origin| origin.number.to_string().starts_with(last_word)) {
        Some(origin) => Err(origin.unreached()),
        None => Ok(()),
    }
}

fn read_node(mut line: Line<'_>, variables: usize, graph: &mut Graph) -> Result<(), Fault> {
    let gate = match line.word("a node")? {
        "L" | "l" => Gate::Literal(line.literal(variables)?.ok_or_else(|| line.fault("0 is no literal"))?),
        "A" | "a" => Gate::And,
        "O" | "o" => {
            // The claim that it decides a variable is not relied on.
            line.number("a variable or 0", variables)?;
            Gate::Or
        }
        other => return Err(line.fault(format!("expected `L`, `A` or `O`, found `{}`", excerpt(other).escape_debug()))),
    };
    let node = graph.add(gate, Origin { number: graph.node_count() as u32, offset: line.offset() });

    if gate.literal().is_none() {
        let children = line.number("the number of children", MAX_EDGES - graph.edge_count())?;
        for _ in 0..children {
            let child = line.number("a child", MAX_NODES)? as NodeId;
            if child >= node {
                let help = "children come before their parents, so that there is no cycle";
                return Err(line.fault(format!("its child {child} does not come before it")).help(help));
            }
            graph.connect(node, child);
        }
    }
    line.end()
}

pub(crate) fn write(dag: &Dag, variables: usize, limits: &Limits, out: &mut dyn Write) -> Result<(), Error> {
    let mut writer = Writer::new(out, limits);
    writer.word("nnf").number(dag.node_count()).number(dag.edge_count()).number(variables).end_line()?;
    for (node, gate, children) in dag.iter() {
        match gate {
            Gate::Literal(literal) => writer.word("L").number(literal.to_dimacs()),
            Gate::And => writer.word("A").number(children.len()),
            Gate::Or => {
                let decided = decision(dag, node).map_or(0, |variable| variable + 1);
                writer.word("O").number(decided).number(children.len())
            }
        };
        for &child in children {
            writer.number(child);
        }
        writer.end_line()?;
    }
    writer.flush()
}
