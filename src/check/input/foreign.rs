//! Formats that are not read. They are told apart only to be refused by their names.

use crate::base::error::Error;
use crate::base::source::Source;

const HRS: &str = "a higher-order rewrite system (HRS)";
const KOAT: &str = "an integer transition system (KoAT)";
const ITRS: &str = "an integer rewrite system (ITRS)";
const SMT_LIB: &str = "an SMT-LIB file";
const MAUDE: &str = "a Maude module";
const TPTP: &str = "a TPTP problem";
const DIMACS: &str = "a DIMACS formula";
const XML: &str = "an XML file";

const BY_EXTENSION: [(&str, &str); 18] = [
    ("hrs", HRS),
    ("afs", "an algebraic functional system (AFS)"),
    ("koat", KOAT),
    ("itrs", ITRS),
    ("smt2", SMT_LIB),
    ("maude", MAUDE),
    ("cafe", "a CafeOBJ module"),
    ("xtc", "a problem in XTC, the XML format of the termination competition"),
    ("xml", XML),
    ("p", TPTP),
    ("tptp", TPTP),
    ("cnf", DIMACS),
    ("pl", "a Prolog program"),
    ("hs", "a Haskell program"),
    ("c", "a C program"),
    ("java", "a Java program"),
    ("egg", "an egglog program"),
    ("dk", "a Dedukti file"),
];

/// The extension of the file's name in lower case, without that of its compression.
pub(super) fn extension(source: &Source) -> String {
    let name = source.name().to_lowercase();
    let name = name.trim_end_matches(".gz").trim_end_matches(".xz");
    name.rsplit_once('.').map_or("", |(_, extension)| extension).into()
}

/// The error for a file that looks like one in another format. A rule file may look so too, so try to load it first.
pub(crate) fn refusal(source: &Source) -> Option<Error> {
    let extension = extension(source);
    let by_extension = || BY_EXTENSION.iter().find(|&&(known, _)| known == extension).map(|&(_, format)| format);
    let format = by_content(source.text()).or_else(by_extension)?;
    Some(refuse(source, format))
}

/// The same for the formats that are so close to `.trs` that they could be misread as that, with no error.
pub(super) fn refusal_of_lookalike(source: &Source) -> Option<Error> {
    let text = source.text();
    let has_section = |name: &str| text.lines().any(|line| first_word_in_brackets(line) == Some(name));
    let is_cops = has_section("RULES");
    let format = match extension(source).as_str() {
        _ if is_cops && text.contains("(FUNCTIONSYMBOLS") => KOAT,
        _ if first_word_in_brackets(text) == Some("FUN") || (is_cops && has_section("FUN")) => HRS,
        "koat" => KOAT,
        "itrs" => ITRS,
        _ => return None,
    };
    Some(refuse(source, format))
}

fn refuse(source: &Source, format: &str) -> Error {
    Error::input(format!(
        "{} looks like {format}, which `check` does not read; it takes rule files, REC, ARI, .trs and .srs",
        source.name()
    ))
}

fn first_word_in_brackets(text: &str) -> Option<&str> {
    text.trim_start().strip_prefix('(')?.split(['(', ')']).next()?.split_whitespace().next()
}

/// Goes by the first line that is no comment in any of the formats.
fn by_content(text: &str) -> Option<&'static str> {
    let is_comment = |line: &str| ["***", "---", "%", ";", "#", "c "].iter().any(|start| line.starts_with(start));
    let line = text.lines().map(str::trim).find(|line| !line.is_empty() && !is_comment(line))?;
    if line.starts_with('<') {
        return Some(match () {
            _ if text.contains("<certificationProblem") => "a certificate in CPF, an XML format",
            _ if text.contains("<problem") => "a problem in XTC, the XML format of the termination competition",
            _ => XML,
        });
    }
    let mut words = line.split([' ', '\t', '(', ')']).filter(|word| !word.is_empty());
    match (words.next()?, words.next()) {
        ("fmod" | "mod" | "smod" | "omod" | "fth" | "th" | "obj" | "load" | "sload", Some(_)) => Some(MAUDE),
        ("set-logic" | "set-info" | "set-option" | "declare-sort" | "declare-fun" | "declare-const", _) => {
            Some(SMT_LIB)
        }
        ("cnf" | "fof" | "tff" | "thf" | "include", Some(_)) => Some(TPTP),
        ("p", Some("cnf" | "wcnf")) => Some(DIMACS),
        _ => None,
    }
}
