//! A text with its name, and the places in it.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::decode;
use super::fault::{Fault, Span};
use crate::base::diagnostic::{Diagnostic, Quotation, report};
use crate::base::error::Error;

pub(super) const STDIN: &str = "<stdin>";
/// How much of a long line is quoted from the start of a fault on.
const CONTEXT_BYTES: usize = 200;

/// A text with the name that error messages call it by.
///
/// ```
/// let source = linkless::Source::new("inline", "p & (q | ~p)");
/// assert_eq!(source.name(), "inline");
/// ```
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    /// In Unicode's composed form, with no byte order mark or non-breaking space. Lines end in a plain line feed.
    text: String,
    /// The stretches between double quotes that were written otherwise, each with its offset in `text`.
    quoted: Vec<(usize, String)>,
    path: Option<PathBuf>,
    line_ends: OnceLock<Vec<usize>>,
    /// Where it starts, if it is a piece of a longer text.
    start: Position,
}

/// A place in a text, by what comes before it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Position {
    lines: usize,
    /// On its own line.
    characters: usize,
}

impl Source {
    /// A text from memory. A `use "file"` in it is relative to the working directory.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        let text: String = text.into();
        let written = (!text.is_ascii() && text.contains('"')).then(|| text.clone());
        let text = decode::normalise(text);
        let quoted = written.map_or(Vec::new(), |written| decode::changes_between_quotes(&written, &text));
        Source { name: name.into(), text, quoted, path: None, line_ends: OnceLock::new(), start: Position::default() }
    }

    /// Reads a file, or standard input for `-`. Unpacks gzip and xz, and decodes UTF-8, UTF-16 and Latin-1.
    pub fn read(path: impl AsRef<Path>) -> Result<Source, Error> {
        let path = path.as_ref();
        if path == Path::new("-") {
            let text = decode::read(std::io::stdin(), 0).map_err(unreadable_stdin)?;
            return Ok(Source::new(STDIN, text));
        }
        Source::read_file(path).map_err(|why| Error::input(format!("cannot read {}: {why}", path.display())))
    }

    pub(crate) fn read_file(path: &Path) -> std::io::Result<Source> {
        let file = std::fs::File::open(path)?;
        let text = decode::read(&file, file.metadata()?.len())?;
        Ok(Source { path: Some(path.to_owned()), ..Source::new(path.display().to_string(), text) })
    }

    /// The name in error messages.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The decoded text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The bytes of [`text`](Source::text) that are at fault: the columns, or else the whole line. `None` if the
    /// fault has no place in this source. See [`Diagnostic`] for an example.
    pub fn span(&self, fault: &Diagnostic) -> Option<Range<usize>> {
        if fault.file.as_deref() != Some(&self.name) {
            return None;
        }
        let index = fault.line?.checked_sub(1 + self.start.lines)?;
        let line = self.text.split('\n').nth(index)?;
        let whole = self.span_of(line);
        let Some(columns) = &fault.columns else { return Some(whole) };

        let first_column = 1 + if index == 0 { self.start.characters } else { 0 };
        let offset = |column: usize| match line.char_indices().nth(column.saturating_sub(first_column)) {
            Some((at, _)) => whole.start + at,
            None => whole.end,
        };
        Some(offset(columns.start)..offset(columns.end))
    }

    /// A piece of one line that starts and ends with a double quote, with the very code points that it was given in.
    pub(crate) fn as_written(&self, span: Span) -> String {
        let written = |stretch| {
            let change = self.quoted.binary_search_by_key(&self.span_of(stretch).start, |change| change.0);
            change.map_or(stretch, |at| &self.quoted[at].1)
        };
        let inside: Vec<_> = self.text[span.start + 1..span.end - 1].split('"').map(written).collect();
        format!("\"{}\"", inside.join("\""))
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// Where `part` lies, which must be a slice of the text.
    pub(crate) fn span_of(&self, part: &str) -> Span {
        let start = part.as_ptr().addr() - self.text.as_ptr().addr();
        start..start + part.len()
    }

    /// The same text, as the piece of a longer one that starts there.
    pub(super) fn starting_at(self, start: Position) -> Source {
        Source { start, ..self }
    }

    /// Where the next piece starts.
    pub(super) fn end(&self) -> Position {
        let lines = self.start.lines + self.text.matches('\n').count();
        let characters = match self.text.rsplit_once('\n') {
            Some((_, last_line)) => last_line.chars().count(),
            None => self.start.characters + self.text.chars().count(),
        };
        Position { lines, characters }
    }

    pub(crate) fn line_of(&self, offset: usize) -> usize {
        let ends = self.line_ends.get_or_init(|| self.text.match_indices('\n').map(|(at, _)| at).collect());
        1 + self.start.lines + ends.partition_point(|&end| end < offset)
    }

    /// `name:line`.
    pub(crate) fn place(&self, offset: usize) -> String {
        format!("{}:{}", self.name, self.line_of(offset))
    }

    pub(crate) fn error(&self, fault: Fault) -> Error {
        Error::Input(self.render(&fault))
    }

    /// The report of a fault, which quotes the line on which it starts.
    pub(crate) fn render(&self, fault: &Fault) -> String {
        // A fault at the end of the file is shown after its last word, not on an empty line.
        let start = fault.span.start.min(self.text.trim_end().len());
        let line_start = self.text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = self.text[start..].find('\n').map_or(self.text.len(), |at| start + at);
        let mut cut = line_end.min(start + CONTEXT_BYTES);
        while !self.text.is_char_boundary(cut) {
            cut += 1;
        }
        let end = fault.span.end.clamp(start, cut);

        // Spaces stand for what an earlier piece had on this line.
        let indent = if line_start == 0 { self.start.characters } else { 0 };
        let text = " ".repeat(indent) + &self.text[line_start..cut];
        let marked = indent + start - line_start..indent + end - line_start;
        let quotation = Quotation { file: &self.name, line: self.line_of(start), text: &text, marked };
        report(&fault.message, quotation, fault.help.as_deref())
    }
}

pub(super) fn unreadable_stdin(why: std::io::Error) -> Error {
    Error::input(format!("cannot read standard input: {why}"))
}
