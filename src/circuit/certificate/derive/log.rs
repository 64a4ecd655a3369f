//! Writing the lines of a certificate, and numbering its clauses and nodes.

use std::io::Write;

use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::circuit::nnf::Writer;
use crate::sat::Lit;

/// The number of a clause in the certificate.
pub(super) type Number = u64;
/// A literal as the certificate writes it: one of the input's, or a node's.
pub(super) type Name = i64;

/// So many deletions share a line.
const DELETIONS_PER_LINE: usize = 64;

/// A node of the certificate.
#[derive(Clone, Copy, Default)]
pub(super) struct Declared {
    pub(super) name: Name,
    /// The first of the clauses that define it.
    pub(super) clause: Number,
}

pub(super) struct Log<'a> {
    writer: Writer<'a>,
    /// The input's variable for each of ours.
    variables: &'a [usize],
    last_clause: Number,
    last_variable: Name,
    deleted: Vec<Number>,
}

impl<'a> Log<'a> {
    /// The input has so many clauses and variables.
    pub(super) fn new(
        out: &'a mut dyn Write,
        variables: &'a [usize],
        input_clauses: usize,
        input_variables: usize,
        limits: &'a Limits,
    ) -> Log<'a> {
        Log {
            writer: Writer::new(out, limits),
            variables,
            last_clause: input_clauses as Number,
            last_variable: input_variables as Name,
            deleted: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn name(&self, literal: Lit) -> Name {
        literal.on(self.variables[literal.variable()]).to_dimacs()
    }

    /// Adds the clause of these literals, and of the node if there is one.
    pub(super) fn add(
        &mut self,
        node: Option<Name>,
        literals: impl IntoIterator<Item = Lit>,
        hints: &[Number],
    ) -> Result<Number, Error> {
        self.last_clause += 1;
        self.writer.number(self.last_clause).word("a");
        if let Some(node) = node {
            self.writer.number(node);
        }
        for literal in literals {
            let name = self.name(literal);
            self.writer.number(name);
        }
        self.writer.word("0");
        self.end_with(hints)?;
        Ok(self.last_clause)
    }

    pub(super) fn delete(&mut self, clause: Number) -> Result<(), Error> {
        self.deleted.push(clause);
        if self.deleted.len() < DELETIONS_PER_LINE {
            return Ok(());
        }
        let deleted = std::mem::take(&mut self.deleted);
        self.writer.word("D");
        self.end_with(&deleted)
    }

    pub(super) fn product(&mut self, arguments: &[Name]) -> Result<Declared, Error> {
        let node = self.declare("p", 1 + arguments.len());
        self.end_with(arguments).map(|()| node)
    }

    pub(super) fn skolem(&mut self, literals: &[Name]) -> Result<Declared, Error> {
        let node = self.declare("t", 1);
        self.end_with(literals).map(|()| node)
    }

    /// The hints show that the two arguments exclude each other.
    pub(super) fn sum(&mut self, [a, b]: [Name; 2], hints: [Number; 2]) -> Result<Declared, Error> {
        let node = self.declare("s", 3);
        self.writer.number(a).number(b);
        self.end_with(&hints).map(|()| node)
    }

    /// The root comes last, so what is written before a failure is no certificate.
    pub(super) fn finish(mut self, root: Name) -> Result<(), Error> {
        self.writer.word("r").number(root).end_line()?;
        self.writer.flush()
    }

    /// Starts the line of a node that so many clauses define.
    fn declare(&mut self, kind: &str, clauses: usize) -> Declared {
        let node = Declared { name: self.last_variable + 1, clause: self.last_clause + 1 };
        self.last_variable += 1;
        self.last_clause += clauses as Number;
        self.writer.number(node.clause).word(kind).number(node.name);
        node
    }

    fn end_with(&mut self, list: &[impl itoa::Integer]) -> Result<(), Error> {
        for &number in list {
            self.writer.number(number);
        }
        self.writer.word("0").end_line()
    }
}
