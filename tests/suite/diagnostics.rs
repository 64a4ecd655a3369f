//! Errors as data, and the traits that the library's types must keep.

use std::panic::{RefUnwindSafe, UnwindSafe};

use linkless::{
    Circuit, Count, Diagnostic, Error, Formula, Limits, Picture, Projection, Queries, RuleSet, Scope, Source, Stop,
    Verification,
};

/// The text that each diagnostic points at.
fn marked<'a>(source: &'a Source, error: &Error) -> Vec<&'a str> {
    assert!(matches!(error, Error::Input(_)));
    error.diagnostics().iter().map(|fault| &source.text()[source.span(fault).unwrap()]).collect()
}

#[test]
fn a_span_is_exact_whatever_stands_on_the_line() {
    let long = "1 -2 0 ".repeat(100);
    let long_word = "w".repeat(150) + "é";
    for before in ["", "1 0\t\t2 ", &long] {
        for word in ["?", "two", "名前", "größe", "नमस्ते", "^^|", &long_word] {
            for after in ["", " 0\n", &format!("\t{long}")] {
                let source = Source::new("dir:1/a: b.cnf", format!("c é\np cnf 2 1\n1 {before}{word}{after}"));
                let error = Formula::parse(source.clone()).err().unwrap();
                assert_eq!(marked(&source, &error), [word], "{error}");
                assert_eq!(error.diagnostics()[0].help.as_deref(), Some("a comment is a line that starts with `c`"));
            }
        }
    }
}

#[test]
fn each_fault_of_a_rule_file_is_given() {
    let source = Source::new("two.rules", "op f/1\nrule a: f(X) => Y\n\nrule b: f(X) => Z\n");
    let error = RuleSet::parse(&source).err().unwrap();
    assert_eq!(marked(&source, &error), ["Y", "Z"]);
    assert_eq!(error.diagnostics().iter().map(|fault| fault.line).collect::<Vec<_>>(), [Some(2), Some(4)]);
    assert_eq!(Source::new("other", source.text()).span(&error.diagnostics()[0]), None);
}

#[test]
fn a_fault_has_as_much_of_a_place_as_is_known() {
    let source = Source::new("cut.nnf", "nnf 2 0 1\nL 1\n");
    let error = Circuit::parse(&source, &Limits::default()).err().unwrap();
    assert_eq!(source.span(&error.diagnostics()[0]), Some(13..13));

    let source = Source::new("linked.nnf", "nnf 2 2 1\nL 1\nA 2 0 0\n");
    let error = Circuit::parse(&source, &Limits::default()).unwrap().queries(None).err().unwrap();
    assert_eq!(marked(&source, &error), ["A 2 0 0"]);
    assert!(error.diagnostics()[0].cause.starts_with("node 1 is not decomposable"));

    let missing = Source::read("no such file").unwrap_err().diagnostics().remove(0);
    assert_eq!((missing.file.as_deref(), missing.line), (Some("no such file"), None));
    assert_eq!(Error::Stopped(Stop::Time).diagnostics(), []);
}

/// Values can cross threads and panics. The compiler checks it.
const _: () = {
    const fn require_plain<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>(_: Option<&T>) {}
    require_plain::<(Circuit, Count, Diagnostic, Formula, Limits, Picture)>(None);
    require_plain::<(Projection, Queries, Scope, Source, Verification)>(None);
};
