//! DIMACS as people write and save it.

use std::io::Write;

use crate::support::run;

fn count(file: impl AsRef<[u8]>) -> String {
    let outcome = run(&["count", "-"], file);
    assert_eq!(outcome.status, 0, "{}", outcome.err);
    outcome.out.split_whitespace().last().unwrap().into()
}

#[test]
fn every_form_of_the_format_is_read_rightly() {
    let cases = [
        ("p cnf 0 0\n", "1"),
        ("p cnf 70 0\n", "1180591620717411303424"),
        ("p cnf 2 2\n1 2 0\n0\n", "0"),
        ("p cnf 3 2\n1\n2\n0 -1 3", "4"),
        ("p cnf 2 2\n1 -1 0\n2 2 +2 0\n", "2"),
        ("P CNF 2 1\n\t1\t2  0 \n", "3"),
        ("c first\np cnf 2 1\nc 1 name\n1\nc between\n2 0 c after\n", "3"),
        ("p cnf 2 1\n1 2 0\n%\n0\n", "3"),
        ("p cnf 2 1\n1\u{a0}2 0\n\u{1a}", "3"),
        ("p cnf 2 1\np cnf 2 1\n1 2 0\n", "3"),
        ("c ind 1 0\np cnf 3 1\n1 2 3 0\nc p show 2 0\n", "4"),
        ("c ind is short for independent\np cnf 2 1\n1 2 0\n", "3"),
        ("p cnf 2 1\nc p show 0\n1 2 0\n", "1"),
        ("p cnf 2 1\nc p weight 1 0.25 0\n1 2 0\n", "1.25e+0"),
        ("p cnf 1 1\nc p weight -1 1/3 0\n1 0\n", "6.6666666666666666667e-1"),
        ("p cnf 2 2\nc p weight 1 1e-400 0\nc p weight 2 .5E-400 0\n1 0 2 0\n", "5e-801"),
        ("p cnf 3 1\nw 1 0.1\nw 2 -1\n1 2 0\n", "2.2e+0"),
        ("p cnf 2 1\nc p show 1 0\nc p weight 1 2 0\nc p weight -1 3 0\nc p weight 2 7 0\n1 2 0\n", "5e+0"),
        ("p cnf 1 1\nc p weight 1 3 0\n-1 0\n", "-2e+0"),
    ];
    for (file, expected) in cases {
        assert_eq!(count(file), expected, "{file}");
    }
}

#[test]
fn encodings_line_ends_and_compression_change_nothing() {
    let clean = "c caf\u{e9}\np cnf 3 2\n1 2 0\n-2 3 0\n";
    let utf16 =
        |to_bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{clean}").encode_utf16().flat_map(to_bytes).collect::<Vec<_>>();
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    gzip.write_all(clean.as_bytes()).unwrap();
    let gzip = gzip.finish().unwrap();
    let texts = [
        format!("\u{feff}{clean}"),
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        format!("c {}\n{clean}", "x".repeat(100_000)),
    ];
    let encoded =
        [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), clean.chars().map(|it| it as u8).collect(), gzip.clone()];
    for file in
        texts.map(String::into_bytes).into_iter().chain(encoded).chain([include_bytes!("../packed.cnf.xz").to_vec()])
    {
        assert_eq!(count(file), "4");
    }
    let cut = run(&["count", "-"], &gzip[..gzip.len() - 10]);
    assert!(cut.status == 2 && cut.err.contains("cut short"), "{}", cut.err);
}

#[test]
fn the_report_has_the_competitions_form() {
    let report = |file| run(&["count", "-"], file).out;
    assert_eq!(
        report("p cnf 1 2\n1 0 -1 0"),
        "s UNSATISFIABLE\nc s type mc\nc s log10-estimate -inf\nc s exact arb int 0\n"
    );
    let weighted = "s SATISFIABLE\nc s type pwmc\nc s log10-estimate -1.000000\nc s exact arb float 1e-1\n";
    assert_eq!(report("p cnf 2 1\nc p show 1 0\nc p weight 1 0.1 0\n1 0"), weighted);
}

#[test]
fn a_wrong_clause_count_gets_a_notice() {
    let outcome = run(&["count", "-"], "p cnf 2 1\n1 0\n2 0\n");
    assert!(outcome.out.ends_with(" 1\n"));
    assert_eq!(outcome.err, "notice: <stdin>:1: the header says 1 clauses, but there are 2; all are used\n");
}
