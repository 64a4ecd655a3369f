//! Formats that are not read, told by their content, so that a refusal can name them.
//!
//! These guesses are consulted only after a reader has failed. So a wrong one can spoil a message, but never a result.

use crate::base::error::Error;
use crate::base::source::{Fault, Source};

const CONVERT: &str = "convert it to DIMACS CNF first";

/// The error to give for a text that could not be read: the name of its format if that is known, or else `error`.
pub(crate) fn name_format(source: &Source, error: Error) -> Error {
    if !matches!(error, Error::Input(_)) {
        return error;
    }
    let mut lines = source.text().lines().map(str::trim).filter(|line| !line.is_empty());
    let has_header = source.text().lines().any(|line| line.split_whitespace().take(2).eq(["p", "cnf"]));
    let found =
        if has_header { lines.find_map(|line| Some((line, by_extension_of_dimacs(line)?))) } else { by_start(lines) };
    match found {
        Some((line, format)) => {
            source.error(Fault::new(source.span_of(line), format!("this is {format}, which is not read")).help(CONVERT))
        }
        None => error,
    }
}

fn is_integer(word: &str) -> bool {
    word.parse::<i64>().is_ok()
}

/// A line that some other format adds to `p cnf`.
fn by_extension_of_dimacs(line: &str) -> Option<&'static str> {
    let mut words = line.split_whitespace();
    let first = words.next()?;
    let second = words.next()?;
    match first {
        "a" | "e" if is_integer(second) => Some("QDIMACS, with quantifiers"),
        "r" if second.parse::<f64>().is_ok() => Some("SDIMACS, with random quantifiers"),
        "b" if is_integer(second) => Some("CNF with BNN constraints"),
        "k" if is_integer(second) => Some("KNF, with cardinality constraints"),
        _ if is_integer(first) && words.any(|word| word == "<=" || word == ">=") => {
            Some("CNF+, with cardinality constraints")
        }
        _ => None,
    }
}

/// The format that one of the first lines gives away, and that line.
fn by_start<'a>(lines: impl Iterator<Item = &'a str>) -> Option<(&'a str, &'static str)> {
    const LINES: usize = 3;
    let is_comment = |line: &str| {
        let is_opb_header = line.contains("#variable=");
        let is_dimacs_comment = line == "c" || line.starts_with("c ");
        !is_opb_header && (is_dimacs_comment || line.starts_with(['#', ';', '*']) || line.starts_with("//"))
    };
    lines.filter(|line| !is_comment(line)).take(LINES).find_map(|line| Some((line, by_line(line)?)))
}

fn by_line(line: &str) -> Option<&'static str> {
    let words: Vec<&str> = line.split_whitespace().take(6).collect();
    let starts = |starts: &[&str]| starts.iter().any(|start| line.starts_with(start));
    let is_opb_constraint = line.ends_with(';') && line.contains('=');
    Some(match words[..] {
        ["h", literal, ..] if is_integer(literal) => "WCNF, for MaxSAT",
        ["aag" | "aig", size, ..] if is_integer(size) => "AIGER",
        ["sdd", size] if is_integer(size) => "an SDD",
        ["vtree", size] if is_integer(size) => "the vtree of an SDD",
        ["BAYES" | "MARKOV"] => "a UAI network",
        ["*", "#variable=", ..] | ["min:", ..] => "OPB, with pseudo-Boolean constraints",
        [weight, atom, ..] if is_opb_constraint && is_integer(weight) && atom.starts_with(['x', '~']) => {
            "OPB, with pseudo-Boolean constraints"
        }
        ["1", "sort", "bitvec", ..] => "BTOR2",
        ["features"] | ["namespace", _] | ["imports"] => "a UVL feature model",
        [".model", ..] => "BLIF",
        [".ver", ..] => "a DDDMP decision diagram",
        _ if starts(&["(set-", "(declare-", "(define-", "(assert "]) => "SMT-LIB",
        _ if starts(&["<featureModel", "<extendedFeatureModel", "<feature_model"]) => "a feature model in XML",
        _ if starts(&["<?xml"]) => "XML",
        _ if starts(&["INPUT("]) => "an ISCAS netlist",
        _ if starts(&["{\"", "[{"]) => "JSON",
        _ => return None,
    })
}
