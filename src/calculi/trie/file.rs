//! Trie files. docs/tries.md has the format.
//!
//! The version is read first and the checksum next, so that each kind of bad file is named for what it is.

use std::io::{self, Write};

use super::nodes::{ABSENT, Children, FIRST_INNER, LEAF, NodeId, Nodes};
use super::order::{Atoms, MAX_VARIABLES};
use crate::base::error::Error;
use crate::base::hash::IndexSet;
use crate::base::source::{Source, excerpt};

const MAGIC: &str = "linkless-trie";
const VERSION: u64 = 1;
const CHECKSUM: &str = "crc32 ";

pub(super) fn write(atoms: &Atoms, nodes: &Nodes, out: &mut dyn Write) -> io::Result<()> {
    let mut text = format!("{MAGIC} {VERSION}\norder {}\n", atoms.0.len());
    for name in atoms.0.iter() {
        text.extend([name, "\n"]);
    }
    text += &format!("inner {}\n", nodes.inner.len());
    let mut digits = itoa::Buffer::new();
    for children in &nodes.inner {
        for (&child, after) in children.iter().zip([" ", " ", "\n"]) {
            text.extend([digits.format(child), after]);
        }
    }
    text += &format!("root {}\n", nodes.root);
    writeln!(out, "{text}{CHECKSUM}{:08x}", crc32fast::hash(text.as_bytes()))
}

pub(super) fn read(source: &Source) -> Result<(Atoms, Nodes), Error> {
    let mut reader = Reader { source, lines: checked_body(source)?.lines(), line: 0 };
    reader.next()?;
    let mut atoms = Atoms::default();
    for _ in 0..reader.number("order")? {
        let name = reader.next()?;
        if name.is_empty() || atoms.0.len() == MAX_VARIABLES || !atoms.0.insert(name.into()) {
            return Err(reader.malformed(format!("`{}` cannot be the next variable", excerpt(name))));
        }
    }
    let mut inner = IndexSet::default();
    for _ in 0..reader.number("inner")? {
        let children = reader.children(FIRST_INNER as usize + inner.len())?;
        if !inner.insert(children) {
            return Err(reader.malformed("an earlier node has the same children"));
        }
    }
    let nodes = Nodes { inner: inner.into_iter().collect(), root: reader.number("root")? };
    if !nodes.is_canonical() {
        return Err(reader.malformed("the nodes are not those below the root, in depth-first order"));
    }
    if nodes.depth() > atoms.0.len() {
        return Err(reader.malformed("the trie is deeper than its order is long"));
    }
    if reader.next().is_ok() {
        return Err(reader.malformed("only the checksum may follow the root"));
    }
    Ok((atoms, nodes))
}

/// The text before the checksum.
fn checked_body(source: &Source) -> Result<&str, Error> {
    let text = source.text().trim_end();
    let fault = |offset: usize, cause: &str| Error::input(format!("{}: {cause}", source.place(offset)));
    let truncated = || fault(text.len(), "the trie file is truncated: it does not end with a whole checksum");
    let first = text.lines().next().unwrap_or("");
    match first.strip_prefix(MAGIC).and_then(|version| version.trim().parse::<u64>().ok()) {
        Some(VERSION) => {}
        Some(newer) if newer > VERSION => {
            let cause =
                format!("the trie file has the newer version {newer}, and this program reads version {VERSION}");
            return Err(fault(0, &cause));
        }
        _ if text.is_empty() => return Err(fault(0, "the trie file is empty")),
        _ if MAGIC.starts_with(text) => return Err(truncated()),
        _ => {
            let cause = format!("this is no trie file, or its start is damaged: it lacks `{MAGIC} {VERSION}`");
            return Err(fault(0, &format!("{cause}; `linkless trie build` makes one from a formula")));
        }
    }
    let start = text.rfind(&format!("\n{CHECKSUM}")).ok_or_else(truncated)? + 1;
    let body = &text[..start];
    let stated = &text[start + CHECKSUM.len()..];
    match stated.len() {
        ..8 => Err(truncated()),
        _ if stated.eq_ignore_ascii_case(&format!("{:08x}", crc32fast::hash(body.as_bytes()))) => Ok(body),
        _ => Err(fault(start, "the trie file is damaged: its checksum does not match its content")),
    }
}

struct Reader<'a> {
    source: &'a Source,
    lines: std::str::Lines<'a>,
    line: usize,
}

impl<'a> Reader<'a> {
    fn malformed(&self, cause: impl std::fmt::Display) -> Error {
        Error::input(format!("{}:{}: the trie file is malformed: {cause}", self.source.name(), self.line))
    }

    fn next(&mut self) -> Result<&'a str, Error> {
        self.line += 1;
        self.lines.next().ok_or_else(|| self.malformed("it has fewer lines than it announces"))
    }

    fn number(&mut self, keyword: &str) -> Result<u32, Error> {
        let number = self.next()?.strip_prefix(keyword).and_then(|digits| digits.trim().parse().ok());
        number.ok_or_else(|| self.malformed(format!("expected `{keyword}` and a number")))
    }

    /// The children of the node `own`.
    fn children(&mut self, own: usize) -> Result<Children, Error> {
        let earlier = |word: &str| word.parse::<NodeId>().ok().filter(|&child| (child as usize) < own);
        let mut words = self.next()?.split(' ').map(earlier);
        let mut children = [ABSENT; 3];
        let expected = || self.malformed("expected the numbers of three earlier nodes");
        for child in &mut children {
            *child = words.next().flatten().ok_or_else(expected)?;
        }
        if words.next().is_some() {
            return Err(expected());
        }
        if !is_reduced(children) {
            return Err(self.malformed("no ri-trie has such a node"));
        }
        Ok(children)
    }
}

/// What can be seen at one node of the third child being the intersection of the others.
fn is_reduced(children: Children) -> bool {
    match children {
        [ABSENT, ABSENT, _] | [_, _, LEAF] => false,
        [ABSENT, _, third] | [_, ABSENT, third] => third == ABSENT,
        [LEAF, other, third] | [other, LEAF, third] => third == other,
        [positive, negative, third] => positive != negative || third == positive,
    }
}

impl Nodes {
    /// Whether a file with these nodes could be read back.
    pub(super) fn is_reduced(&self) -> bool {
        self.inner.iter().copied().all(is_reduced)
    }

    /// Whether the invariant of the numbering holds, given that children come before their parents.
    fn is_canonical(&self) -> bool {
        let end = FIRST_INNER as usize + self.inner.len();
        let mut finished = FIRST_INNER;
        let mut path = vec![self.root];
        if self.root as usize >= end {
            return false;
        }
        while let Some((node, children)) = path.last().and_then(|&node| Some((node, self.children(node)?))) {
            match children.into_iter().find(|&child| child >= finished) {
                Some(child) => path.push(child),
                None if node == finished => {
                    finished += 1;
                    path.pop();
                }
                None => return false,
            }
        }
        finished as usize == end
    }
}
