//! d4's format: nodes, and arcs that carry literals, in any order. Node 1 is the root.
//!
//! ```text
//! o 1 0           node 1 is a disjunction; `a` is a conjunction
//! t 2 0           node 2 is true; `f` is false
//! 1 2 1 0         an arc from node 1 to node 2, conjoined with the literal 1
//! 1 2 -1 2 0      and one with the literals -1 and 2
//! ```
//!
//! The d4 that comes with aspmc has a smooth variant. Each arc from an `o` has a second list there: the variables that
//! its siblings have and it lacks. The root's arc lists those that occur nowhere. aspmc reads it in one pass, so nodes
//! are declared in the order of their numbers, and all arcs out of a node come before any arc into it.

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
use crate::circuit::signs::{Numbering, Signs};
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

    let mut arcs = ArcWriter::start(dag, writer, Dialect::Plain)?;
    for (_, gate, children) in dag.iter() {
        arcs.node(gate, children, |_| Vec::new())?;
    }
    arcs.finish(&[])
}

/// The smooth variant, over these `variables`.
pub(crate) fn write_smooth(
    dag: &Dag,
    variables: impl Iterator<Item = usize>,
    limits: &Limits,
    out: &mut dyn Write,
) -> Result<(), Error> {
    if dag.is_false() {
        return write(dag, limits, out);
    }

    let numbering = Numbering::new(dag);
    let mut arcs = ArcWriter::start(dag, Writer::new(out, limits), Dialect::Smooth)?;
    let mut outcome = Ok(());
    dag.evaluate(limits, |node, below: &[Signs]| {
        let all = numbering.signs(dag, node, below, |_| {});
        if outcome.is_ok() {
            let lacking = |child: NodeId| numbering.lacking(&below[child as usize], &all).collect();
            outcome = arcs.node(dag.gate(node), dag.children(node), lacking);
        }
        all
    })?;
    outcome?;

    let free: Vec<usize> = variables.filter(|&variable| !numbering.has(variable)).collect();
    arcs.finish(&free)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Dialect {
    Plain,
    Smooth,
}

/// A node is written as its literals, which go on each arc to it, and a target for all the rest.
struct ArcWriter<'a> {
    dag: &'a Dag,
    writer: Writer<'a>,
    dialect: Dialect,
    /// For each node so far.
    targets: Vec<u32>,
    last_number: u32,
}

impl<'a> ArcWriter<'a> {
    fn start(dag: &'a Dag, mut writer: Writer<'a>, dialect: Dialect) -> Result<ArcWriter<'a>, Error> {
        writer.word("o 1 0\nt 2 0").end_line()?;
        Ok(ArcWriter { dag, writer, dialect, targets: Vec::with_capacity(dag.node_count()), last_number: TRUE })
    }

    /// Writes what the next node has beside literals. `lacking` gives the variables that are free in a disjunct.
    fn node(&mut self, gate: Gate, children: &[NodeId], lacking: impl Fn(NodeId) -> Vec<usize>) -> Result<(), Error> {
        let target = match gate {
            Gate::Literal(_) => TRUE,
            Gate::And => self.conjunction(children)?,
            Gate::Or => {
                let number = self.declare("o")?;
                for &child in children {
                    self.arc(number, child, &lacking(child))?;
                }
                number
            }
        };
        self.targets.push(target);
        Ok(())
    }

    /// Gives its target.
    fn conjunction(&mut self, children: &[NodeId]) -> Result<u32, Error> {
        let is_inner = |&child: &NodeId| self.dag.gate(child).literal().is_none();
        let inner: Vec<NodeId> = children.iter().copied().filter(is_inner).collect();
        match inner[..] {
            [] => return Ok(TRUE),
            [only] if self.dag.gate(only) == Gate::Or => return Ok(self.targets[only as usize]),
            _ => {}
        }

        let number = self.declare("a")?;
        for child in inner {
            let mut target = self.targets[child as usize];
            if self.dag.gate(child) == Gate::And {
                // Only arcs from an `o` carry literals.
                target = self.declare("o")?;
                self.arc(target, child, &[])?;
            }
            self.writer.number(number).number(target).word("0").end_line()?;
        }
        Ok(number)
    }

    fn declare(&mut self, kind: &str) -> Result<u32, Error> {
        self.last_number += 1;
        self.writer.word(kind).number(self.last_number).word("0").end_line()?;
        Ok(self.last_number)
    }

    /// An arc from an `o`.
    fn arc(&mut self, from: u32, to: NodeId, free: &[usize]) -> Result<(), Error> {
        self.writer.number(from).number(self.targets[to as usize]);
        for literal in top_literals(self.dag, &to) {
            self.writer.number(literal.to_dimacs());
        }
        if self.dialect == Dialect::Smooth {
            self.writer.word("0");
            for variable in free {
                self.writer.number(variable + 1);
            }
        }
        self.writer.word("0").end_line()
    }

    fn finish(mut self, free: &[usize]) -> Result<(), Error> {
        self.arc(ROOT, self.dag.root(), free)?;
        self.writer.flush()
    }
}
