//! Writing circuits.

use std::io::Write;

use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::circuit::dag::{Dag, Gate, NodeId};
use crate::circuit::inspect::decision;

const CHUNK: usize = 1 << 16;

/// Lines of words and numbers.
struct Lines<'a> {
    out: &'a mut dyn Write,
    limits: &'a Limits,
    text: Vec<u8>,
}

impl Lines<'_> {
    fn word(&mut self, word: &str) -> &mut Self {
        self.text.extend_from_slice(word.as_bytes());
        self.text.push(b' ');
        self
    }

    fn number(&mut self, number: impl itoa::Integer) -> &mut Self {
        self.word(itoa::Buffer::new().format(number))
    }

    fn end(&mut self) -> Result<(), Error> {
        self.text.pop();
        self.text.push(b'\n');
        if self.text.len() > CHUNK { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<(), Error> {
        self.limits.check()?;
        self.out.write_all(&self.text)?;
        self.text.clear();
        Ok(())
    }
}

/// A header, then a node a line: children first, the root last.
pub(crate) fn write_c2d(dag: &Dag, variables: usize, limits: &Limits, out: &mut dyn Write) -> Result<(), Error> {
    let mut lines = Lines { out, limits, text: Vec::new() };
    lines.word("nnf").number(dag.node_count()).number(dag.edge_count()).number(variables).end()?;
    for (node, gate, children) in dag.iter() {
        match gate {
            Gate::Literal(literal) => lines.word("L").number(literal.to_dimacs()),
            Gate::And => lines.word("A").number(children.len()),
            Gate::Or => lines.word("O").number(decision(dag, node).map_or(0, |it| it + 1)).number(children.len()),
        };
        children.iter().for_each(|&child| _ = lines.number(child));
        lines.end()?;
    }
    lines.flush()
}

/// Nodes, and arcs that carry literals. Node 1 is the root, an `o`; node 2 is true.
pub(crate) fn write_d4(dag: &Dag, limits: &Limits, out: &mut dyn Write) -> Result<(), Error> {
    const TRUE: u64 = 2;
    let mut lines = Lines { out, limits, text: Vec::new() };
    if dag.edge_count() == 0 && dag.literals().next().is_none() {
        lines.word(if dag.is_false() { "f 1 0" } else { "t 1 0" }).end()?;
        return lines.flush();
    }
    lines.word("o 1 0\nt 2 0").end()?;
    // A node is written as its literals, which go on each arc to it, and a target for all the rest.
    let mut targets: Vec<u64> = Vec::with_capacity(dag.node_count());
    let mut last = TRUE;
    let arc = |lines: &mut Lines<'_>, targets: &[u64], from: u64, to: &NodeId| {
        lines.number(from).number(targets[*to as usize]);
        let conjuncts = if dag.gate(*to) == Gate::And { dag.children(*to) } else { std::slice::from_ref(to) };
        for &conjunct in conjuncts {
            if let Gate::Literal(literal) = dag.gate(conjunct) {
                lines.number(literal.to_dimacs());
            }
        }
        lines.word("0").end()
    };
    let mut declare = |lines: &mut Lines<'_>, kind: &str| {
        last += 1;
        lines.word(kind).number(last).word("0").end().map(|()| last)
    };
    for (_, gate, children) in dag.iter() {
        let is_inner = |child: &&NodeId| gate == Gate::Or || !matches!(dag.gate(**child), Gate::Literal(_));
        let inner: Vec<_> = children.iter().filter(is_inner).collect();
        let target = match inner[..] {
            [] => TRUE,
            [&only] if dag.gate(only) == Gate::Or => targets[only as usize],
            _ => {
                let id = declare(&mut lines, if gate == Gate::Or { "o" } else { "a" })?;
                for child in inner {
                    if gate == Gate::Or || dag.gate(*child) == Gate::Or {
                        arc(&mut lines, &targets, id, child)?;
                    } else {
                        // Only arcs from an `o` carry literals.
                        let carrier = declare(&mut lines, "o")?;
                        arc(&mut lines, &targets, carrier, child)?;
                        lines.number(id).number(carrier).word("0").end()?;
                    }
                }
                id
            }
        };
        targets.push(target);
    }
    arc(&mut lines, &targets, 1, &dag.root())?;
    lines.flush()
}
