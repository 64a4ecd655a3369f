//! A fault of the input as data.
//!
//! [`Error::Input`](crate::Error::Input) holds its report as text and has no room for more. So this file has both
//! directions, side by side: it lays a fault out as a report, and it reads a report back. The layout loses nothing.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use unicode_width::UnicodeWidthChar;

/// One fault of the input: its cause, and its place as far as that is known.
///
/// ```
/// use linkless::{Formula, Source};
///
/// let source = Source::new("model.cnf", "p cnf 2 1\n1 two 0\n");
/// let error = Formula::parse(source.clone()).err().unwrap();
/// let fault = &error.diagnostics()[0];
/// assert_eq!(fault.cause, "expected a literal or 0, found `two`");
/// assert_eq!((fault.file.as_deref(), fault.line, fault.columns.clone()), (Some("model.cnf"), Some(2), Some(3..6)));
/// assert_eq!(&source.text()[source.span(fault).unwrap()], "two");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// What is wrong.
    pub cause: String,
    /// The [name](crate::Source::name) of the source that is at fault.
    pub file: Option<String>,
    /// Counted from 1.
    pub line: Option<usize>,
    /// The characters of that line that are at fault, counted from 1. The range is empty where something is missing
    /// at the end of the line.
    pub columns: Option<Range<usize>>,
    /// What to do about it.
    pub help: Option<String>,
}

/// A line of a source, of which some bytes are at fault.
pub(super) struct Quotation<'a> {
    pub(super) file: &'a str,
    pub(super) line: usize,
    pub(super) text: &'a str,
    pub(super) marked: Range<usize>,
}

/// The report of one fault:
///
/// ```text
/// error: expected a literal or 0, found `two`
///  --> model.cnf:2:3
///   |
/// 2 | 1 two 0
///   |   ^^^
///   |
///   = help: a comment is a line that starts with `c`
/// ```
pub(super) fn report(cause: &str, quotation: Quotation<'_>, help: Option<&str>) -> String {
    // A tab would be shown as several spaces, and the marks would no longer count characters.
    let snippet = Snippet::source(quotation.text.replace('\t', " "))
        .path(quotation.file)
        .line_start(quotation.line)
        .annotation(AnnotationKind::Primary.span(quotation.marked));
    let report = Level::ERROR.primary_title(cause).element(snippet);
    let help = help.map(|help| Level::HELP.message(help));
    Renderer::plain().render(&[report.elements(help)])
}

/// The faults in one or more reports, which blank lines separate.
pub(super) fn read_reports(text: &str) -> Vec<Diagnostic> {
    let text = text.strip_prefix("error: ").unwrap_or(text);
    text.split("\n\nerror: ").map(read_report).collect()
}

fn read_report(report: &str) -> Diagnostic {
    let lines: Vec<&str> = report.lines().collect();
    let Some(arrow) = lines.iter().position(|line| line.trim_start().starts_with("--> ")) else {
        return read_sentence(report);
    };
    let mut diagnostic = Diagnostic { cause: lines[..arrow].join("\n"), ..Diagnostic::default() };
    diagnostic.help = lines.iter().find_map(|line| line.trim_start().strip_prefix("= help: ")).map(String::from);

    // The name of the file may have colons of its own.
    let mut place = lines[arrow].trim_start()["--> ".len()..].rsplitn(3, ':');
    let column: Option<usize> = place.next().and_then(|number| number.parse().ok());
    diagnostic.line = place.next().and_then(|number| number.parse().ok());
    diagnostic.file = place.next().map(String::from);

    if let (Some(column), [_, _, quoted, marks, ..]) = (column, &lines[arrow..]) {
        diagnostic.columns = Some(column..column + marked_characters(quoted, marks));
    }
    diagnostic
}

/// How many characters of `quoted` stand above a `^` of `marks`. A character may fill two cells, or none.
fn marked_characters(quoted: &str, marks: &str) -> usize {
    let (Some(first), Some(last)) = (marks.find('^'), marks.rfind('^')) else { return 0 };
    let mut count = 0;
    let mut end = 0;
    for letter in quoted.chars() {
        end += letter.width().unwrap_or(1);
        if first < end && end <= last + 1 {
            count += 1;
        }
    }
    count
}

/// A report that quotes nothing: `FILE:LINE: CAUSE`, `cannot read FILE: WHY`, or only a cause.
fn read_sentence(sentence: &str) -> Diagnostic {
    let mut diagnostic = Diagnostic { cause: sentence.into(), ..Diagnostic::default() };
    let Some((start, rest)) = sentence.split_once(": ") else { return diagnostic };
    if let Some(file) = start.strip_prefix("cannot read ") {
        diagnostic.file = Some(file.into());
    } else if let Some((file, line)) = start.rsplit_once(':')
        && let Ok(line) = line.parse()
    {
        diagnostic.cause = rest.into();
        diagnostic.file = Some(file.into());
        diagnostic.line = Some(line);
    }
    diagnostic
}
