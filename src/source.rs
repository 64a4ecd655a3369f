//! Input text: where it came from, how bytes become text, and errors that point into it.

use std::borrow::Cow;
use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use crate::error::Error;

/// The most that a compressed file may unpack to, so that a small file cannot fill the memory.
const MAX_UNPACKED: u64 = 4 << 30;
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
    /// Has no byte order mark, and every line ends in a plain line feed.
    text: String,
    path: Option<PathBuf>,
    line_ends: OnceLock<Vec<usize>>,
}

impl Source {
    /// A text from memory. A `use "file"` in it is relative to the working directory.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        let mut text = text.into();
        if text.starts_with('\u{feff}') {
            text.remove(0);
        }
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        Source { name: name.into(), text, path: None, line_ends: OnceLock::new() }
    }

    /// Reads a file, or standard input for `-`. Unpacks gzip and xz, and decodes UTF-8, UTF-16 and Latin-1.
    pub fn read(path: impl AsRef<Path>) -> Result<Source, Error> {
        let path = path.as_ref();
        if path != Path::new("-") {
            return Source::read_file(path)
                .map_err(|why| Error::input(format!("cannot read {}: {why}", path.display())));
        }
        let mut bytes = Vec::new();
        let text = std::io::stdin().read_to_end(&mut bytes).and_then(|_| unpack(bytes)).and_then(decode);
        Ok(Source::new("<stdin>", text.map_err(|why| Error::input(format!("cannot read standard input: {why}")))?))
    }

    pub(crate) fn read_file(path: &Path) -> std::io::Result<Source> {
        let text = decode(unpack(std::fs::read(path)?)?)?;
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
        1 + ends.partition_point(|&end| end < offset)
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
        let marked = start - line_start..fault.span.end.clamp(start, cut) - line_start;
        let snippet = Snippet::source(&self.text[line_start..cut])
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

fn unpack(bytes: Vec<u8>) -> std::io::Result<Vec<u8>> {
    let reader: Box<dyn Read> = match bytes.as_slice() {
        packed @ [0x1f, 0x8b, ..] => Box::new(flate2::read::MultiGzDecoder::new(packed)),
        packed @ [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Box::new(lzma_rust2::XzReader::new(packed, true)),
        _ => return Ok(bytes),
    };
    let mut unpacked = Vec::new();
    let damaged = |why| std::io::Error::other(format!("the compressed data is cut short or damaged ({why})"));
    if reader.take(MAX_UNPACKED + 1).read_to_end(&mut unpacked).map_err(damaged)? as u64 > MAX_UNPACKED {
        return Err(std::io::Error::other("it unpacks to more than 4 GiB"));
    }
    Ok(unpacked)
}

fn decode(bytes: Vec<u8>) -> std::io::Result<String> {
    let unit = match bytes.as_slice() {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, 1..=0x7f, 0, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, 1..=0x7f, ..] => u16::from_be_bytes,
        _ => return Ok(String::from_utf8(bytes).unwrap_or_else(|error| mend_with_latin1(error.as_bytes()))),
    };
    let (pairs, odd) = bytes.as_chunks::<2>();
    let text: Result<String, _> = char::decode_utf16(pairs.iter().copied().map(unit)).collect();
    text.ok().filter(|_| odd.is_empty()).ok_or_else(|| std::io::Error::other("it starts as UTF-16 but is not"))
}

/// Reads as Latin-1 just the bytes that are not UTF-8, so one old comment does not change the rest of a file.
fn mend_with_latin1(bytes: &[u8]) -> String {
    let latin1 = |&byte: &u8| char::from(byte);
    bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().map(latin1))).collect()
}
