//! Terms as text that reads back as the same term.

use std::io::Write;

use super::canonical::Layout;
use super::signature::{Fixity, Grouping, Notation, Signature};
use crate::base::error::Error;
use crate::base::hash::{HashMap, IndexSet};
use crate::base::limits::Limits;
use crate::term::{Store, Symbol, TermId};

/// Infix text uses `let` once the tree has this many nodes, and is several times the size of the DAG.
const SHARE_ABOVE: u64 = 2_000;
/// A subterm with fewer nodes is clearer written out than named.
const LEAST_SHARED: u64 = 8;
/// Prefix text cannot share. A tree with more nodes would fill any disk.
const MAX_PREFIX_NODES: u64 = 1 << 36;
const CHUNK: usize = 1 << 16;

/// How a term is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// In the operators' notation, with `let` for large shared terms.
    Infix,
    /// Canonical: no notation and no spaces, with the arguments of a commutative operator sorted by their text.
    Prefix,
}

/// Writes terms that hold no packed term.
pub(crate) struct Printer<'a> {
    pub(crate) store: &'a Store,
    pub(crate) signature: &'a Signature,
    pub(crate) limits: &'a Limits,
}

impl Printer<'_> {
    pub(crate) fn write(&self, term: TermId, style: Style, out: &mut dyn Write) -> Result<(), Error> {
        let layout = Layout::new(self.store, self.signature, self.limits, term)?;
        let mut writer =
            Writer { layout: &layout, limits: self.limits, out, text: String::new(), names: Default::default() };
        match style {
            Style::Prefix if layout.tree_size() > MAX_PREFIX_NODES => {
                let reason = "the result is too large to write in prefix form, which cannot share subterms";
                return Err(Error::Incomplete(reason.into()));
            }
            Style::Prefix => writer.prefix(term)?,
            Style::Infix => writer.infix_with_let(term)?,
        }
        writer.flush()
    }
}

struct Writer<'a> {
    layout: &'a Layout<'a>,
    limits: &'a Limits,
    out: &'a mut dyn Write,
    text: String,
    /// The terms that `let` has named so far.
    names: IndexSet<TermId>,
}

enum Piece<'a> {
    Text(&'a str),
    Term(TermId),
}

impl<'a> Writer<'a> {
    fn flush(&mut self) -> Result<(), Error> {
        self.limits.check()?;
        self.out.write_all(self.text.as_bytes())?;
        self.text.clear();
        Ok(())
    }

    fn prefix(&mut self, root: TermId) -> Result<(), Error> {
        let layout = self.layout;
        let mut open: Vec<&[TermId]> = Vec::new();
        let mut term = root;
        loop {
            self.text.push_str(&layout.head(term));
            if let [first, rest @ ..] = layout.arguments(term) {
                self.text.push('(');
                open.push(rest);
                term = *first;
                continue;
            }

            // After a constant: close the finished terms, and go on with the next argument.
            while open.pop_if(|rest| rest.is_empty()).is_some() {
                self.text.push(')');
            }
            let Some(&next) = open.last_mut().and_then(|rest| rest.split_off_first()) else { return Ok(()) };
            self.text.push(',');
            term = next;
            if self.text.len() > CHUNK {
                self.flush()?;
            }
        }
    }

    fn infix_with_let(&mut self, root: TermId) -> Result<(), Error> {
        let layout = self.layout;
        let edges = layout.compounds.iter().map(|&(term, _)| layout.arguments(term).len() as u64).sum::<u64>();
        if layout.tree_size() > SHARE_ABOVE.max(4 * edges) {
            // Subterms come after their own arguments, so each `let` uses only earlier names.
            let mut parents: HashMap<TermId, usize> = HashMap::default();
            for &argument in layout.compounds.iter().flat_map(|&(term, _)| layout.arguments(term)) {
                *parents.entry(argument).or_default() += 1;
            }
            let is_shared = |&&(term, size): &&(TermId, u64)| size >= LEAST_SHARED && parents.get(&term) > Some(&1);
            for &(term, _) in layout.compounds.iter().filter(is_shared) {
                let opening = if self.names.is_empty() { "let" } else { "," };
                self.text.push_str(&format!("{opening} ${} = ", self.names.len() + 1));
                self.infix(term)?;
                self.names.insert(term);
            }
            self.text.push_str(if self.names.is_empty() { "" } else { " in " });
        }
        self.infix(root)
    }

    fn infix(&mut self, root: TermId) -> Result<(), Error> {
        let mut pieces = vec![Piece::Term(root)];
        while let Some(piece) = pieces.pop() {
            match piece {
                Piece::Text(text) => self.text.push_str(text),
                Piece::Term(term) => {
                    let first = pieces.len();
                    self.open(term, &mut pieces);
                    pieces[first..].reverse();
                }
            }
            if self.text.len() > CHUNK {
                self.flush()?;
            }
        }
        Ok(())
    }

    /// Writes how the term starts, and appends the rest of it in reading order.
    fn open(&mut self, term: TermId, pieces: &mut Vec<Piece<'a>>) {
        if let Some(index) = self.names.get_index_of(&term) {
            return self.text.push_str(&format!("${}", index + 1));
        }
        let arguments = self.layout.arguments(term);
        let Some(notation) = self.notation(term) else {
            self.text.push_str(&self.layout.head(term));
            for (at, &argument) in arguments.iter().enumerate() {
                pieces.extend([Piece::Text(if at == 0 { "(" } else { ", " }), Piece::Term(argument)]);
            }
            if !arguments.is_empty() {
                pieces.push(Piece::Text(")"));
            }
            return;
        };
        for (at, &argument) in arguments.iter().enumerate() {
            let inner = self.notation(argument);
            let bracketed = inner.is_some_and(|inner| self.needs_brackets(notation, inner, at, arguments.len()));
            if notation.fixity == Fixity::Prefix {
                // Without a space, `- -x`, `- 1` and `neg x` would read as other tokens.
                let could_merge = notation.token.ends_with(char::is_alphanumeric)
                    || !bracketed && (inner.is_some() || self.layout.store.symbol(argument) == Symbol::INTEGER);
                pieces.extend([Piece::Text(&notation.token), Piece::Text(if could_merge { " " } else { "" })]);
            } else if at > 0 {
                pieces.extend([" ", &notation.token, " "].map(Piece::Text));
            }
            let [before, after] = if bracketed { ["(", ")"] } else { ["", ""] };
            pieces.extend([Piece::Text(before), Piece::Term(argument), Piece::Text(after)]);
        }
    }

    /// The notation in which the term is written, if it has one that suits its number of arguments.
    fn notation(&self, term: TermId) -> Option<&'a Notation> {
        let symbol = self.layout.store.symbol(term);
        let width = self.layout.store.width(term);
        let suits = |notation: &&Notation| match notation.fixity {
            _ if notation.symbol != symbol => false,
            Fixity::Infix(Grouping::Neither) => width == 2,
            Fixity::Infix(_) => width >= 2,
            Fixity::Prefix => width == 1,
            Fixity::Constant => false,
        };
        self.layout.signature.notations.iter().find(suits).filter(|_| !self.names.contains(&term))
    }

    fn needs_brackets(&self, outer: &Notation, inner: &Notation, at: usize, width: usize) -> bool {
        let chains = |notation: &Notation| self.layout.store.symbols.theory(notation.symbol).is_variadic();
        // Not needed where the inner one binds tighter, but `(p & q) | r` is easier to read.
        if chains(outer) && chains(inner) {
            return true;
        }
        if inner.precedence != outer.precedence {
            return inner.precedence < outer.precedence;
        }
        inner.fixity != outer.fixity
            || match outer.fixity {
                Fixity::Infix(Grouping::Left) => at > 0,
                Fixity::Infix(Grouping::Right) => at + 1 < width,
                Fixity::Infix(Grouping::Neither) => true,
                Fixity::Prefix | Fixity::Constant => false,
            }
    }
}
