//! Reading circuits. The first line that is no comment tells c2d's format from d4's.
//!
//! Nothing is allocated on the word of a header. A file that is cut short is refused wherever that can be seen.

use std::collections::BTreeSet;
use std::str::SplitWhitespace;

use super::graph::{Graph, Origin, Sorted};
use crate::base::error::Error;
use crate::base::hash::HashMap;
use crate::base::source::{Fault, Source, excerpt};
use crate::circuit::dag::{Dag, Gate, NodeId};
use crate::formula::{MAX_VARIABLES, NameLine, name_format};
use crate::sat::Lit;

const MAX_NODES: usize = 1_000_000_000;
const MAX_EDGES: usize = 2_000_000_000;
const CUT_SHORT: &str = "the file may be cut short";

pub(crate) struct CircuitFile {
    /// Gate for gate as in the file, so it may hold truth constants.
    pub(crate) dag: Dag,
    pub(crate) origins: Vec<Origin>,
    /// d4's format does not state their number.
    pub(crate) variables: Option<usize>,
    pub(crate) shown: Option<BTreeSet<usize>>,
    pub(crate) names: Vec<NameLine>,
    pub(crate) notices: Vec<String>,
}

pub(crate) fn read(source: &Source) -> Result<CircuitFile, Error> {
    let mut reader = Reader { source, graph: Graph::default(), variables: None, notices: Vec::new() };
    reader.circuit().map_err(|fault| name_format(source, source.error(fault)))
}

struct Reader<'a> {
    source: &'a Source,
    graph: Graph,
    variables: Option<usize>,
    notices: Vec<String>,
}

struct Line<'a> {
    text: &'a str,
    offset: usize,
    first: &'a str,
    rest: SplitWhitespace<'a>,
}

impl<'a> Line<'a> {
    fn fault(&self, message: impl Into<String>) -> Fault {
        Fault::new(self.offset..self.offset + self.text.len(), message)
    }

    fn fault_at(&self, word: &str, message: String) -> Fault {
        let start = self.offset + word.as_ptr().addr() - self.text.as_ptr().addr();
        Fault::new(start..start + word.len(), message)
    }

    fn word(&mut self, what: &str) -> Result<&'a str, Fault> {
        self.rest.next().ok_or_else(|| self.fault(format!("expected {what}, but the line ends")).help(CUT_SHORT))
    }

    fn parse(&self, word: &str, what: &str, most: usize) -> Result<usize, Fault> {
        word.parse().ok().filter(|&number| number <= most).ok_or_else(|| {
            let fault = self.fault_at(word, format!("expected {what}, found `{}`", excerpt(word).escape_debug()));
            if word.bytes().all(|byte| byte.is_ascii_digit()) {
                fault.help(format!("the most is {most}"))
            } else {
                fault
            }
        })
    }

    fn number(&mut self, what: &str, most: usize) -> Result<usize, Fault> {
        let word = self.word(what)?;
        self.parse(word, what, most)
    }

    /// `None` for 0.
    fn literal(&mut self, variables: usize) -> Result<Option<Lit>, Fault> {
        let word = self.word("a literal or 0")?;
        let digits = word.strip_prefix('-').filter(|digits| !digits.is_empty());
        let number = self.parse(digits.unwrap_or(word), "a variable", variables)?;
        Ok(number.checked_sub(1).map(|variable| Lit::new(variable, digits.is_none())))
    }

    /// One of d4's builds writes a second 0.
    fn end(&mut self, allows_zeros: bool) -> Result<(), Fault> {
        let Some(word) = self.rest.find(|&word| !(allows_zeros && word == "0")) else { return Ok(()) };
        Err(self.fault_at(word, format!("expected the end of the line, found `{}`", excerpt(word).escape_debug())))
    }
}

impl<'a> Reader<'a> {
    fn circuit(&mut self) -> Result<CircuitFile, Fault> {
        let (text, mut comments) = (self.source.text(), Vec::new());
        let mut lines = text.split('\n').filter_map(|line| {
            let (offset, mut rest) = (line.as_ptr().addr() - text.as_ptr().addr(), line.split_whitespace());
            let line = Line { text: line, offset, first: rest.next()?, rest };
            if !line.first.starts_with(['c', 'C']) {
                return Some(line);
            }
            comments.push(line);
            None
        });
        let form = "c2d's format starts with `nnf NODES EDGES VARIABLES`, and d4's with a node such as `o 1 0`";
        let Sorted { dag, origins, .. } = match lines.next() {
            Some(line) if line.first.eq_ignore_ascii_case("nnf") => self.c2d(line, lines)?,
            Some(line) if matches!(line.first, "o" | "a" | "t" | "f") => self.d4([line].into_iter().chain(lines))?,
            Some(line) if line.first.eq_ignore_ascii_case("p") => {
                return Err(line.fault("this is DIMACS, and no circuit").help("`linkless compile` makes one of it"));
            }
            Some(line) => return Err(line.fault("this is not a circuit").help(form)),
            None => return Err(Fault::new(0..0, "the file holds no circuit").help(form)),
        };
        let notices = std::mem::take(&mut self.notices);
        let mut file = CircuitFile { dag, origins, variables: self.variables, shown: None, names: Vec::new(), notices };
        comments.into_iter().try_for_each(|line| comment(line, &mut file))?;
        Ok(file)
    }

    fn c2d(&mut self, mut header: Line<'a>, lines: impl Iterator<Item = Line<'a>>) -> Result<Sorted, Fault> {
        let nodes = header.number("the number of nodes", MAX_NODES)?;
        let edges = header.number("the number of edges", MAX_EDGES)?;
        let variables = header.number("the number of variables", MAX_VARIABLES)?;
        header.end(false)?;
        self.variables = Some(variables);
        for mut line in lines {
            let number = self.graph.gates.len();
            if number == nodes {
                return Err(line.fault(format!("node {number} is one more than the header's {nodes} nodes")));
            }
            self.c2d_node(&mut line, variables).map_err(|fault| fault.within(format_args!("node {number}")))?;
        }
        let (text, found) = (self.source.text(), self.graph.gates.len());
        if nodes == 0 && edges == 0 {
            // dsharp writes this for a formula with no clauses.
            let truth = self.graph.add(Gate::And, Origin { number: 0, offset: header.offset });
            return self.sort(truth);
        }
        if nodes == 0 {
            return Err(header.fault("a circuit needs at least one node").help("true is `A 0`, and false is `O 0 0`"));
        }
        if found < nodes {
            let message = format!("node {found} is missing: the header says {nodes} nodes");
            return Err(Fault::new(text.len()..text.len(), message).help(CUT_SHORT));
        }
        if edges != self.graph.edges.len() {
            let (place, found) = (self.source.place(header.offset), self.graph.edges.len());
            self.notices.push(format!("{place}: the header says {edges} edges, but there are {found}; all are used"));
        }
        let last = self.graph.origins[found - 1];
        let sorted = self.sort(last.number)?;
        // A file that is cut within its last number leaves the node that was meant without a parent.
        let cut = text[last.offset..].rsplit(char::is_whitespace).next().filter(|word| !word.is_empty());
        match sorted.unreached.iter().find(|it| cut.is_some_and(|cut| it.number.to_string().starts_with(cut))) {
            Some(&origin) if !text[last.offset..].contains('\n') => Err(self.unreached(origin)),
            _ => Ok(sorted),
        }
    }

    fn c2d_node(&mut self, line: &mut Line<'a>, variables: usize) -> Result<(), Fault> {
        let gate = match line.first {
            "L" | "l" => Gate::Literal(line.literal(variables)?.ok_or_else(|| line.fault("0 is no literal"))?),
            "A" | "a" => Gate::And,
            // The claim that it decides a variable is not relied on.
            "O" | "o" => line.number("a variable or 0", variables).map(|_| Gate::Or)?,
            other => {
                return Err(line.fault(format!("expected `L`, `A` or `O`, found `{}`", excerpt(other).escape_debug())));
            }
        };
        let node = self.graph.add(gate, Origin { number: self.graph.gates.len() as u32, offset: line.offset });
        if !matches!(gate, Gate::Literal(_)) {
            for _ in 0..line.number("the number of children", MAX_EDGES - self.graph.edges.len())? {
                let child = line.number("a child", MAX_NODES)? as NodeId;
                if child >= node {
                    let help = "children come before their parents, so that there is no cycle";
                    return Err(line.fault(format!("its child {child} does not come before it")).help(help));
                }
                self.graph.edges.push((node, child));
            }
        }
        line.end(false)
    }

    fn d4(&mut self, lines: impl Iterator<Item = Line<'a>>) -> Result<Sorted, Fault> {
        // Each number's node, and whether arcs may leave it.
        let (mut declared, mut arcs) = (HashMap::<u32, (NodeId, bool)>::default(), Vec::new());
        for mut line in lines {
            if !matches!(line.first, "o" | "a" | "t" | "f") {
                arcs.push((line.offset, line.text));
                continue;
            }
            let number = line.number("the number of a node", MAX_NODES)? as u32;
            line.end(true)?;
            let gate = if matches!(line.first, "a" | "t") { Gate::And } else { Gate::Or };
            let node = self.graph.add(gate, Origin { number, offset: line.offset });
            if declared.insert(number, (node, matches!(line.first, "a" | "o"))).is_some() {
                return Err(line.fault(format!("node {number} is declared twice")));
            }
        }
        let mut lacks_arcs = vec![false; declared.len()];
        declared.values().for_each(|&(node, is_inner)| lacks_arcs[node as usize] = is_inner);
        for (offset, text) in arcs {
            let line = Line { text, offset, first: "", rest: text.split_whitespace() };
            lacks_arcs[self.d4_arc(line, &declared)? as usize] = false;
        }
        if let Some(node) = lacks_arcs.iter().position(|&lacks| lacks) {
            return Err(self.at_node(self.graph.origins[node], "has no arc").help(CUT_SHORT));
        }
        let root = declared.get(&1).ok_or_else(|| Fault::new(0..0, "node 1, the root, is not declared"))?;
        let sorted = self.sort(root.0)?;
        match sorted.unreached.iter().find(|origin| declared[&origin.number].1) {
            Some(&origin) => Err(self.unreached(origin)),
            None => Ok(sorted),
        }
    }

    /// Gives the node that the arc leaves.
    fn d4_arc(&mut self, mut line: Line<'a>, declared: &HashMap<u32, (NodeId, bool)>) -> Result<NodeId, Fault> {
        let mut end = |what| {
            let number = line.number(what, MAX_NODES)? as u32;
            let found = declared.get(&number).map(|&(node, is_inner)| (number, node, is_inner));
            found.ok_or_else(|| line.fault(format!("node {number} is not declared")).help(CUT_SHORT))
        };
        let ((number, from, is_inner), (_, target, _)) =
            (end("`o`, `a`, `t`, `f` or an arc")?, end("the arc's target")?);
        if !is_inner {
            return Err(line.fault(format!("node {number} is a truth constant, so no arc can leave it")));
        }
        let (origin, mut carrier) = (Origin { number, offset: line.offset }, None);
        let within = |fault: Fault| fault.within(format_args!("node {number}"));
        while let Some(literal) = line.literal(MAX_VARIABLES).map_err(within)? {
            let conjunction = *carrier.get_or_insert_with(|| self.graph.add(Gate::And, origin));
            let leaf = self.graph.literal(literal, origin);
            self.graph.edges.push((conjunction, leaf));
        }
        line.end(true)?;
        self.graph.edges.extend(carrier.map(|carrier| (carrier, target)));
        self.graph.edges.push((from, carrier.unwrap_or(target)));
        if self.graph.gates.len() > MAX_NODES || self.graph.edges.len() > MAX_EDGES {
            let help = format!("the most is {MAX_NODES} nodes and {MAX_EDGES} edges");
            return Err(line.fault("the circuit is too large").help(help));
        }
        Ok(from)
    }

    fn sort(&mut self, root: NodeId) -> Result<Sorted, Fault> {
        std::mem::take(&mut self.graph).sort(root).map_err(|origin| self.at_node(origin, "lies on a cycle"))
    }

    fn unreached(&self, origin: Origin) -> Fault {
        self.at_node(origin, "is not below the root").help(CUT_SHORT)
    }

    fn at_node(&self, origin: Origin, predicate: &str) -> Fault {
        Fault::new(origin.offset..self.source.text().len(), format!("node {} {predicate}", origin.number))
    }
}

/// `c p show 1 2 0` and `c 12 name` mean what they do in DIMACS.
fn comment(mut line: Line<'_>, file: &mut CircuitFile) -> Result<(), Fault> {
    let variables = file.variables.unwrap_or(MAX_VARIABLES);
    let words: Vec<&str> = line.rest.clone().collect();
    if !words.starts_with(&["p", "show"]) {
        file.names.extend(NameLine::read(&words, variables));
        return Ok(());
    }
    line.rest.nth(1);
    let shown = file.shown.get_or_insert_default();
    while let Some(variable) = line.number("a variable or 0", variables)?.checked_sub(1) {
        shown.insert(variable);
    }
    Ok(())
}
