//! Input text: where it came from, how bytes become text, and errors that point into it.

mod decode;
mod incoming;

use std::borrow::Cow;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use super::error::Error;
pub use incoming::Incoming;

const STDIN: &str = "<stdin>";
/// How much of a long line is shown on each side of a fault.
const CONTEXT_BYTES: usize = 200;

/// A range of bytes in a [`Source`].
pub(crate) type Span = Range<usize>;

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
    path: Option<PathBuf>,
    line_ends: OnceLock<Vec<usize>>,
    /// The lines and then the characters before it, if it is a piece of a longer text.
    start: (usize, usize),
}

impl Source {
    /// A text from memory. A `use "file"` in it is relative to the working directory.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        let text = decode::normalise(text.into());
        Source { name: name.into(), text, path: None, line_ends: OnceLock::new(), start: (0, 0) }
    }

    /// Reads a file, or standard input for `-`. Unpacks gzip and xz, and decodes UTF-8, UTF-16 and Latin-1.
    pub fn read(path: impl AsRef<Path>) -> Result<Source, Error> {
        let path = path.as_ref();
        if path != Path::new("-") {
            return Source::read_file(path)
                .map_err(|why| Error::input(format!("cannot read {}: {why}", path.display())));
        }
        let text = decode::read(std::io::stdin(), 0);
        Ok(Source::new(STDIN, text.map_err(|why| Error::input(format!("cannot read standard input: {why}")))?))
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

    pub(crate) fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub(crate) fn line_of(&self, offset: usize) -> usize {
        let ends = self.line_ends.get_or_init(|| self.text.match_indices('\n').map(|(at, _)| at).collect());
        1 + self.start.0 + ends.partition_point(|&end| end < offset)
    }

    /// `name:line`.
    pub(crate) fn place(&self, offset: usize) -> String {
        format!("{}:{}", self.name, self.line_of(offset))
    }

    pub(crate) fn error(&self, fault: Fault) -> Error {
        Error::Input(self.render(&fault))
    }

    pub(crate) fn render(&self, fault: &Fault) -> String {
        // A fault at the end of the file is shown after its last word, not on an empty line.
        let start = fault.span.start.min(self.text.trim_end().len());
        let line_start = self.text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = self.text[start..].find('\n').map_or(self.text.len(), |at| start + at);
        let mut cut = line_end.min(start + CONTEXT_BYTES);
        while !self.text.is_char_boundary(cut) {
            cut += 1;
        }
        let indent = if line_start == 0 { self.start.1 } else { 0 };
        let marked = indent + start - line_start..indent + fault.span.end.clamp(start, cut) - line_start;
        let snippet = Snippet::source(" ".repeat(indent) + &self.text[line_start..cut])
            .path(&self.name)
            .line_start(self.line_of(start))
            .annotation(AnnotationKind::Primary.span(marked));
        let report = Level::ERROR.primary_title(&fault.message).element(snippet);
        let help = fault.help.iter().map(|help| Level::HELP.message(help));
        Renderer::plain().render(&[report.elements(help)])
    }
}

/// What is wrong at one place in a source, and what to do about it.
#[derive(Debug)]
pub(crate) struct Fault {
    span: Span,
    message: String,
    help: Option<String>,
}

impl Fault {
    pub(crate) fn new(span: Span, message: impl Into<String>) -> Fault {
        Fault { span, message: message.into(), help: None }
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Fault {
        Fault { help: Some(help.into()), ..self }
    }

    /// Names the part of the input that the fault lies in.
    pub(crate) fn within(self, part: impl std::fmt::Display) -> Fault {
        Fault { message: format!("{part}: {}", self.message), ..self }
    }
}

/// The known name that is closest to a misspelt one, if any is close.
pub(crate) fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let lower = name.to_lowercase();
    let scored = known.into_iter().map(|other| (strsim::damerau_levenshtein(&lower, &other.to_lowercase()), other));
    scored
        .min_by_key(|&(distance, _)| distance)
        .filter(|&(distance, _)| distance <= 1 + name.len() / 2)
        .map(|best| best.1)
}

/// A word of the input, short enough to quote in a message.
pub(crate) fn excerpt(word: &str) -> Cow<'_, str> {
    match word.char_indices().nth(40) {
        Some((at, _)) => format!("{}...", &word[..at]).into(),
        None => word.into(),
    }
}
