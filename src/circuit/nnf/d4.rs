//! d4's format: nodes, and arcs that carry literals, in any order. Node 1 is the root.
//!
//! ```text
//! o 1 0           node 1 is a disjunction; `a` is a conjunction
//! t 2 0           node 2 is true; `f` is false
//! 1 2 1 0         an arc from node 1 to node 2, conjoined with the literal 1
//! 1 2 -1 2 0      and one with the literals -1 and 2
//! ```

use std::io::Write;

use super::graph::{Graph, Origin, Sorted};
use super::line::{CUT_SHORT, Line, MAX_EDGES, MAX_NODES};
use super::writer::Writer;
use crate::base::error::Error;
use crate::base::hash::IndexMap;
use crate::base::limits::Limits;
use crate::base::source::{Fault, Source};
use crate::circuit::dag::{Dag, Gate, NodeId};
use crate::circuit::inspect::top_literals;
use crate::formula::MAX_VARIABLES;

const ROOT: u32 = 1;

struct Declared {
    node: NodeId,
    is_constant: bool,
    has_arc: bool,
}

#[derive(Default)]
struct Reader {
    graph: Graph,
    /// By the number in the file.
    declared: IndexMap<u32, Declared>,
}

pub(super) fn read<'a>(source: &'a Source, lines: impl Iterator<Item = Line<'a>>) -> Result<Sorted, Fault> {
    // An arc may come before the nodes that it joins.
    let mut reader = Reader::default();
    let mut arcs = Vec::new();
    for mut line in lines {
        match line.word("a node or an arc")? {
            kind @ ("o" | "a" | "t" | "f") => reader.declare(kind, line)?,
            _ => arcs.push(line.text),
        }
    }
    for text in arcs {
        reader.arc(Line::new(source, text))?;
    }

    let Reader { graph, declared } = reader;
    if let Some(bare) = declared.values().find(|it| !it.is_constant && !it.has_arc) {
        return Err(graph.origin(bare.node).fault("has no arc").help(CUT_SHORT));
    }
    let root = declared.get(&ROOT).ok_or_else(|| Fault::new(0..0, "node 1, the root, is not declared"))?;
    let sorted = graph.sort(root.node)?;
    match sorted.unreached.iter().find(|origin| !declared[&origin.number].is_constant) {
        Some(origin) => Err(origin.unreached()),
        None => Ok(sorted),
    }
}

impl Reader {
    fn declare(&mut self, kind: &str, mut line: Line<'_>) -> Result<(), Fault> {
        let number = line.number("the number of a node", MAX_NODES)? as u32;
        line.end_after_zeros()?;
        let gate = if matches!(kind, "a" | "t") { Gate::And } else { Gate::Or };
        let node = self.graph.add(gate, Origin { number, offset: line.offset() });
        let declared = Declared { node, is_constant: matches!(kind, "t" | "f"), has_arc: false };
        match self.declared.insert(number, declared) {
            Some(_) => Err(line.fault(format!("node {number} is declared twice"))),
            None => Ok(()),
        }
    }

    fn declared_number(&self, line: &mut Line<'_>, what: &str) -> Result<u32, Fault> {
        let number = line.number(what, MAX_NODES)? as u32;
        if !self.declared.contains_key(&number) {
            return Err(line.fault(format!("node {number} is not declared")).help(CUT_SHORT));
        }
        Ok(number)
    }

    fn arc(&mut self, mut line: Line<'_>) -> Result<(), Fault> {
        let number = self.declared_number(&mut line, "`o`, `a`, `t`, `f` or an arc")?;
        let target = self.declared_number(&mut line, "the arc's target")?;
        let target = self.declared[&target].node;
        let parent = &mut self.declared[&number];
        if parent.is_constant {
            return Err(line.fault(format!("node {number} is a truth constant, so no arc can leave it")));
        }
        parent.has_arc = true;

        // An arc with literals becomes a conjunction of those and the target.
        let graph = &mut self.graph;
        let origin = Origin { number, offset: line.offset() };
        let within_node = |fault: Fault| fault.within(format_args!("node {number}"));
        let mut conjunction = None;
        while let Some(literal) = line.literal(MAX_VARIABLES).map_err(within_node)? {
            let conjunction = *conjunction.get_or_insert_with(|| graph.add(Gate::And, origin));
            let leaf = graph.literal(literal, origin);
            graph.connect(conjunction, leaf);
        }
        line.end_after_zeros()?;
        if let Some(conjunction) = conjunction {
            graph.connect(conjunction, target);
        }
        graph.connect(parent.node, conjunction.unwrap_or(target));

        if graph.node_count() > MAX_NODES || graph.edge_count() > MAX_EDGES {
            let help = format!("the most is {MAX_NODES} nodes and {MAX_EDGES} edges");
            return Err(line.fault("the circuit is too large").help(help));
        }
        Ok(())
    }
}

/// The number that is written for true.
const TRUE: u32 = 2;

pub(crate) fn write(dag: &Dag, limits: &Limits, out: &mut dyn Write) -> Result<(), Error> {
    let mut writer = Writer::new(out, limits);
    if dag.edge_count() == 0 && dag.literals().next().is_none() {
        writer.word(if dag.is_false() { "f 1 0" } else { "t 1 0" }).end_line()?;
        return writer.flush();
    }

    writer.word("o 1 0\nt 2 0").end_line()?;
    let mut arcs = ArcWriter { dag, writer, targets: Vec::with_capacity(dag.node_count()), last_number: TRUE };
    for (_, gate, children) in dag.iter() {
        let target = arcs.node(gate, children)?;
        arcs.targets.push(target);
    }
    arcs.arc(ROOT, dag.root())?;
    arcs.writer.flush()
}

/// A node is written as its literals, which go on each arc to it, and a target for all the rest.
struct ArcWriter<'a> {
    dag: &'a Dag,
    writer: Writer<'a>,
    /// For each node so far.
    targets: Vec<u32>,
    last_number: u32,
}

impl ArcWriter<'_> {
    /// Writes what the node has beside literals, and gives its target.
    fn node(&mut self, gate: Gate, children: &[NodeId]) -> Result<u32, Error> {
        let needs_arc = |&child: &NodeId| gate == Gate::Or || self.dag.gate(child).literal().is_none();
        let inner: Vec<NodeId> = children.iter().copied().filter(needs_arc).collect();
        match inner[..] {
            [] => return Ok(TRUE),
            [only] if self.dag.gate(only) == Gate::Or => return Ok(self.targets[only as usize]),
            _ => {}
        }

        let number = self.declare(if gate == Gate::Or { "o" } else { "a" })?;
        for child in inner {
            if gate == Gate::Or || self.dag.gate(child) == Gate::Or {
                self.arc(number, child)?;
            } else {
                // Only arcs from an `o` carry literals.
                let carrier = self.declare("o")?;
                self.arc(carrier, child)?;
                self.writer.number(number).number(carrier).word("0").end_line()?;
            }
        }
        Ok(number)
    }

    fn declare(&mut self, kind: &str) -> Result<u32, Error> {
        self.last_number += 1;
        self.writer.word(kind).number(self.last_number).word("0").end_line()?;
        Ok(self.last_number)
    }

    fn arc(&mut self, from: u32, to: NodeId) -> Result<(), Error> {
        self.writer.number(from).number(self.targets[to as usize]);
        for literal in top_literals(self.dag, &to) {
            self.writer.number(literal.to_dimacs());
        }
        self.writer.word("0").end_line()
    }
}
