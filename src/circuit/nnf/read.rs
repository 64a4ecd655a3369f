//! Reading a circuit in either format. The first line that is no comment tells which.

use std::collections::BTreeSet;

use super::graph::Origin;
use super::line::Line;
use super::{c2d, d4};
use crate::base::error::Error;
use crate::base::source::{Fault, Source};
use crate::circuit::dag::Dag;
use crate::formula::{MAX_VARIABLES, NameLine, name_format};

const FORMS: &str = "c2d's format starts with `nnf NODES EDGES VARIABLES`, and d4's with a node such as `o 1 0`";

#[derive(Default)]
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
    read_lines(source).map_err(|fault| name_format(source, source.error(fault)))
}

fn read_lines(source: &Source) -> Result<CircuitFile, Fault> {
    // Comments are put aside until the number of variables is known.
    let mut comments = Vec::new();
    let is_content = |text: &&str| !text.trim_start().is_empty();
    let lines = source.text().split('\n').filter(is_content).filter_map(|text| {
        if text.trim_start().starts_with(['c', 'C']) {
            comments.push(text);
            return None;
        }
        Some(Line::new(source, text))
    });
    let mut lines = lines.peekable();

    let mut file = CircuitFile::default();
    let Some(first) = lines.peek() else { return Err(Fault::new(0..0, "the file holds no circuit").help(FORMS)) };
    let sorted = match first.words.clone().next().unwrap_or("") {
        word if word.eq_ignore_ascii_case("nnf") => {
            let header = c2d::Header::read(lines.next().expect("it has been seen"))?;
            file.variables = Some(header.variables);
            c2d::read(source, &header, lines, &mut file.notices)?
        }
        "o" | "a" | "t" | "f" => d4::read(source, lines)?,
        "p" | "P" => {
            return Err(first.fault("this is DIMACS, and no circuit").help("`linkless compile` makes one of it"));
        }
        _ => return Err(first.fault("this is not a circuit").help(FORMS)),
    };
    file.dag = sorted.dag;
    file.origins = sorted.origins;

    for text in comments {
        read_comment(Line::new(source, text), &mut file)?;
    }
    Ok(file)
}

/// `c p show 1 2 0` and `c 12 name` mean what they do in DIMACS.
fn read_comment(mut line: Line<'_>, file: &mut CircuitFile) -> Result<(), Fault> {
    let variables = file.variables.unwrap_or(MAX_VARIABLES);
    let words: Vec<&str> = line.words.clone().skip(1).collect();
    if !words.starts_with(&["p", "show"]) {
        file.names.extend(NameLine::read(&words, variables));
        return Ok(());
    }

    // Pass over `c p show`.
    line.words.nth(2);
    let shown = file.shown.get_or_insert_default();
    while let Some(variable) = line.number("a variable or 0", variables)?.checked_sub(1) {
        shown.insert(variable);
    }
    Ok(())
}
