//! The lines of a certificate, one at a time. N is a clause's number, V a node's variable, and H a hint.
//!
//! | line | meaning | its clauses, numbered from N |
//! |---|---|---|
//! | `N p V A... 0` | A product. | `V -A...`, then `-V A` for each A |
//! | `N s V A B H... 0` | A sum. The hints prove `-A -B`. | `-V A B`, `V -A`, `V -B` |
//! | `N t V L... 0` | A Skolem node. | `V` |
//! | `N a L... 0 H... 0` | A clause that the hints prove. With `as`, it is structural. | that clause |
//! | `D N... 0` | Deletes clauses that `a` has added. | |
//! | `r A` | The root, or 0 if there is no model. | |
//!
//! A *structural* clause follows from the definitions of nodes alone. The hints of `s` and `as` must be such, so that
//! a sum is exclusive whatever the input says.

use crate::base::hash::HashMap;
use crate::base::source::excerpt;
use crate::circuit::dag::{Dag, Gate, NodeId};
use crate::formula::Literals;
use crate::sat::{ByLit, Clauses, Lit};

/// Why a line is refused.
type Cause = String;

/// The literals of variables and nodes must fit 32 bits.
const MOST_VARIABLES: usize = 1 << 30;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    Input,
    Structural,
    Added,
}

struct Clause {
    literals: Box<[Lit]>,
    origin: Origin,
}

/// What the lines so far have established.
///
/// A certificate may use any numbers, so each variable gets an index when it is first met. Clauses are over those.
pub(super) struct Steps<'a> {
    input_variables: i64,
    kept: &'a Literals,
    indices: HashMap<i64, usize>,
    clauses: HashMap<i64, Clause>,
    /// All false between lines.
    is_false: ByLit<bool>,

    graph: Dag,
    /// The node of each literal that has been an argument, and of each node's variable.
    nodes: HashMap<i64, NodeId>,
    /// The line that has declared each node, or first used each literal.
    lines: Vec<usize>,
    /// The root's literal, and its line.
    root: Option<(i64, usize)>,
    /// The number of the last line that was read.
    pub(super) line: usize,
}

/// A graph that holds in each model of the input. Its last node is the root.
pub(super) struct Implied {
    pub(super) graph: Dag,
    /// The line of each node.
    pub(super) lines: Vec<usize>,
}

impl<'a> Steps<'a> {
    pub(super) fn new(variables: usize, input: &Clauses, kept: &'a Literals) -> Steps<'a> {
        let mut steps = Steps {
            input_variables: variables as i64,
            kept,
            indices: HashMap::default(),
            clauses: HashMap::default(),
            is_false: ByLit::default(),
            graph: Dag::default(),
            nodes: HashMap::default(),
            lines: Vec::new(),
            root: None,
            line: 0,
        };
        for (number, clause) in (1..).zip(input.iter()) {
            let literals = clause.iter().map(|literal| steps.index(literal.to_dimacs())).collect();
            steps.clauses.insert(number, Clause { literals, origin: Origin::Input });
        }
        steps
    }

    pub(super) fn read(&mut self, line: &[u8]) -> Result<(), Cause> {
        self.line += 1;
        let mut words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        match words.next() {
            None => Err("an empty line is no step".into()),
            Some(b"c") => Ok(()),
            Some(b"r") => match (&integers(words)?[..], self.root) {
                (_, Some((_, line))) => Err(format!("a second root, after that of line {line}")),
                (&[root], None) => {
                    self.root = Some((root, self.line));
                    Ok(())
                }
                _ => Err("`r` takes one literal".into()),
            },
            Some(b"D") => up_to_zero(&integers(words)?)?.iter().try_for_each(|&number| self.delete(number)),
            Some(first) => {
                let number = integer(first)?;
                let kind = words.next().unwrap_or_default();
                self.numbered_step(number, kind, &integers(words)?)
            }
        }
    }

    fn numbered_step(&mut self, number: i64, kind: &[u8], rest: &[i64]) -> Result<(), Cause> {
        match (kind, rest) {
            (b"a", _) => self.add(number, rest, Origin::Added),
            (b"as", _) => self.add(number, rest, Origin::Structural),
            (b"p", &[node, ref arguments @ ..]) => self.product(number, node, up_to_zero(arguments)?),
            (b"s", &[node, a, b, ref hints @ ..]) => self.sum(number, node, [a, b], up_to_zero(hints)?),
            (b"t", &[node, ref literals @ ..]) => self.skolem(number, node, up_to_zero(literals)?),
            (b"p" | b"s" | b"t", _) => Err("the line is cut short".into()),
            _ => Err(format!("expected `a`, `as`, `p`, `s` or `t`, found {}", quote(kind))),
        }
    }

    fn add(&mut self, number: i64, rest: &[i64], origin: Origin) -> Result<(), Cause> {
        let end = rest.iter().position(|&it| it == 0).ok_or("the clause lacks its 0")?;
        let clause = &rest[..end];
        if let Some(literal) = clause.iter().find(|literal| !self.is_declared(literal.abs())) {
            return Err(format!("variable {} is not declared", literal.abs()));
        }
        self.prove(clause, up_to_zero(&rest[end + 1..])?, origin)?;
        self.store(number, clause, origin)
    }

    fn delete(&mut self, number: i64) -> Result<(), Cause> {
        match self.clauses.remove(&number).map(|clause| clause.origin) {
            Some(Origin::Added) => Ok(()),
            Some(_) => Err(format!("clause {number} must stay, since no `a` has added it")),
            None => Err(format!("there is no clause {number} to delete")),
        }
    }

    fn product(&mut self, number: i64, node: i64, arguments: &[i64]) -> Result<(), Cause> {
        arguments.iter().try_for_each(|&argument| self.demand_argument(argument))?;
        self.declare(node, Gate::And, arguments)?;
        let all_imply_it: Vec<_> = [node].into_iter().chain(arguments.iter().map(|argument| -argument)).collect();
        self.store(number, &all_imply_it, Origin::Structural)?;
        for (number, &argument) in (number + 1..).zip(arguments) {
            self.store(number, &[-node, argument], Origin::Structural)?;
        }
        Ok(())
    }

    fn sum(&mut self, number: i64, node: i64, [a, b]: [i64; 2], hints: &[i64]) -> Result<(), Cause> {
        self.demand_argument(a)?;
        self.demand_argument(b)?;
        self.prove(&[-a, -b], hints, Origin::Structural)?;
        self.declare(node, Gate::Or, &[a, b])?;
        self.store(number, &[-node, a, b], Origin::Structural)?;
        self.store(number + 1, &[node, -a], Origin::Structural)?;
        self.store(number + 2, &[node, -b], Origin::Structural)
    }

    fn skolem(&mut self, number: i64, node: i64, literals: &[i64]) -> Result<(), Cause> {
        if let Some(literal) = literals.iter().find(|&&it| it.abs() > self.input_variables || self.is_kept(it)) {
            return Err(format!("{literal} is no hidden literal"));
        }
        self.declare(node, Gate::And, literals)?;
        self.store(number, &[node], Origin::Structural)
    }

    /// With the clause's literals false, each hint in turn must be unit, until one is false.
    fn prove(&mut self, clause: &[i64], hints: &[i64], origin: Origin) -> Result<(), Cause> {
        if let Some(hint) = hints.iter().find(|&&hint| hint < 0) {
            return Err(format!("hint {hint} is negative"));
        }
        let mut falsified: Vec<_> = clause.iter().map(|&literal| self.index(literal)).collect();
        for &literal in &falsified {
            self.is_false[literal] = true;
        }

        for hint in hints {
            let used = self.clauses.get(hint).ok_or_else(|| format!("hint {hint} is no clause"))?;
            if origin == Origin::Structural && used.origin != Origin::Structural {
                return Err(format!("hint {hint} is not structural"));
            }
            // A literal that is there twice counts twice.
            let mut left = used.literals.iter().filter(|&&literal| !self.is_false[literal]);
            match (left.next(), left.next()) {
                (None, _) => {
                    for literal in falsified {
                        self.is_false[literal] = false;
                    }
                    return Ok(());
                }
                (Some(&unit), None) => {
                    self.is_false[!unit] = true;
                    falsified.push(!unit);
                }
                _ => return Err(format!("hint {hint} is not unit")),
            }
        }
        Err("the hints reach no conflict".into())
    }

    fn store(&mut self, number: i64, clause: &[i64], origin: Origin) -> Result<(), Cause> {
        if number <= 0 {
            return Err(format!("clause number {number} is not positive"));
        }
        let literals = clause.iter().map(|&literal| self.index(literal)).collect();
        match self.clauses.insert(number, Clause { literals, origin }) {
            Some(_) => Err(format!("clause number {number} is taken")),
            None => Ok(()),
        }
    }

    fn declare(&mut self, variable: i64, gate: Gate, arguments: &[i64]) -> Result<(), Cause> {
        if self.is_declared(variable) {
            return Err(format!("a node needs a new variable, and {variable} is none"));
        }
        if self.indices.len() >= MOST_VARIABLES {
            return Err("there are too many nodes".into());
        }
        let node = self.join(gate, arguments);
        self.nodes.insert(variable, node);
        Ok(())
    }

    /// A new node of the graph. An argument that has none yet is a literal of the input.
    fn join(&mut self, gate: Gate, arguments: &[i64]) -> NodeId {
        let mut children = Vec::new();
        for &argument in arguments {
            let leaf = || self.graph.push(Gate::Literal(Lit::from_dimacs(argument)), [].into_iter());
            children.push(*self.nodes.entry(argument).or_insert_with(leaf));
        }
        let node = self.graph.push(gate, children.into_iter());
        self.lines.resize(self.graph.node_count(), self.line);
        node
    }

    fn index(&mut self, literal: i64) -> Lit {
        let next = self.indices.len();
        let index = *self.indices.entry(literal.abs()).or_insert(next);
        self.is_false.grow(self.indices.len(), false);
        Lit::new(index, literal > 0)
    }

    fn is_declared(&self, variable: i64) -> bool {
        variable <= self.input_variables || self.nodes.contains_key(&variable)
    }

    fn is_kept(&self, literal: i64) -> bool {
        (1..=self.input_variables).contains(&literal.abs()) && self.kept.contains(Lit::from_dimacs(literal))
    }

    fn demand_argument(&self, literal: i64) -> Result<(), Cause> {
        let is_node = literal > self.input_variables && self.nodes.contains_key(&literal);
        if is_node || self.is_kept(literal) {
            return Ok(());
        }
        Err(format!("{literal} is neither a kept literal nor an earlier node"))
    }

    /// The line that a fault of [`finish`](Steps::finish) is to name.
    pub(super) fn root_line(&self) -> usize {
        self.root.map_or(self.line.max(1), |(_, line)| line)
    }

    /// Checks that the root is proved. Gives `None` if the input has no model.
    pub(super) fn finish(mut self) -> Result<Option<Implied>, Cause> {
        let (root, line) = self.root.ok_or("the certificate ends here, and has no root")?;
        if root == 0 {
            let is_refuted = self.clauses.values().any(|clause| clause.literals.is_empty());
            return if is_refuted { Ok(None) } else { Err("the empty clause is not derived".into()) };
        }
        self.demand_argument(root)?;
        let unit = [self.index(root)];
        if !self.clauses.values().any(|clause| *clause.literals == unit) {
            return Err("the root's unit clause is not derived".into());
        }
        self.line = line;
        self.join(Gate::And, &[root]);
        Ok(Some(Implied { graph: self.graph, lines: self.lines }))
    }
}

fn integers<'a>(words: impl Iterator<Item = &'a [u8]>) -> Result<Vec<i64>, Cause> {
    words.map(integer).collect()
}

/// With at most 18 digits, adding the length of a line to it cannot overflow.
fn integer(word: &[u8]) -> Result<i64, Cause> {
    let digits = word.strip_prefix(b"-").unwrap_or(word);
    if !(1..=18).contains(&digits.len()) || !digits.iter().all(u8::is_ascii_digit) {
        return Err(format!("expected a number of at most 18 digits, found {}", quote(word)));
    }
    let value = digits.iter().fold(0, |value, digit| 10 * value + i64::from(digit - b'0'));
    Ok(if digits.len() < word.len() { -value } else { value })
}

fn up_to_zero(numbers: &[i64]) -> Result<&[i64], Cause> {
    match numbers {
        [list @ .., 0] if !list.contains(&0) => Ok(list),
        _ => Err("a list must end at its first 0, and the line with it".into()),
    }
}

fn quote(word: &[u8]) -> String {
    format!("`{}`", excerpt(&String::from_utf8_lossy(word)).escape_debug())
}
