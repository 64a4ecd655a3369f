//! DIMACS as people write and save it.

use std::io::Write;

use crate::support::{dimacs, random_clauses, run};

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
    let weighted = "s SATISFIABLE\nc s type pwmc\nc s log10-estimate -1.000000000000\nc s exact arb float 1e-1\n";
    assert_eq!(report("p cnf 2 1\nc p show 1 0\nc p weight 1 0.1 0\n1 0"), weighted);
}

#[test]
fn a_wrong_clause_count_gets_a_notice() {
    let outcome = run(&["count", "-"], "p cnf 2 1\n1 0\n2 0\n");
    assert!(outcome.out.ends_with(" 1\n"));
    assert_eq!(outcome.err, "notice: <stdin>:1: the header says 1 clauses, but there are 2; all are used\n");
}

#[test]
fn the_logarithm_has_twelve_decimals_and_no_negative_zero() {
    let log10 = |file: &str| run(&["count", "-"], file).out.lines().nth(2).unwrap().to_owned();
    assert_eq!(log10("p cnf 2 1\n1 2 0"), "c s log10-estimate 0.477121254720");
    assert_eq!(log10("p cnf 1000 0"), "c s log10-estimate 301.029995663981");
    assert_eq!(log10("p cnf 1 1\nw 1 0.9999999\n1 0"), "c s log10-estimate -0.000000043429");
    assert_eq!(log10("p cnf 1 1\nw 1 0.99999999999999\n1 0"), "c s log10-estimate 0.000000000000");
    assert_eq!(log10("p cnf 1 1\nw 1 -100\nw -1 1\n1 0"), "c s neglog10-estimate 2.000000000000");
}

#[test]
fn a_factor_and_a_line_of_weights_are_honoured() {
    let cases = [
        ("c MUST MULTIPLY BY 2**5", "96"),
        ("c MUST MULTIPLY BY 2**70", "3541774862152233910272"),
        ("c MUST MULTIPLY BY 1024 0", "3072"),
        ("c MUST MULTIPLY BY 7", "21"),
        ("c MUST MULTIPLY BY 0 0", "0"),
        ("c MUST MULTIPLY BY 1/4 0", "7.5e-1"),
        ("c MUST MULTIPLY BY 2.5e-3\nc p weight 1 0.5 0", "3.75e-3"),
        ("c weights 0.3 0.7 0.4 0.6", "5.8e-1"),
        ("c weights 2 3 1/2 0 0", "2.5e+0"),
        ("c weights are given in table 2", "3"),
        ("c weights", "3"),
        ("c t mc\nc t is for time", "3"),
        ("c t wpmc\nc p show 1 0\nw 1 0.25\nw 1 0.250", "1e+0"),
    ];
    for (lines, expected) in cases {
        for file in [format!("{lines}\np cnf 2 1\n1 2 0\n"), format!("p cnf 2 1\n1 2 0\n{lines}\n")] {
            let outcome = run(&["count", "-"], &file);
            assert_eq!((outcome.out.split_whitespace().last(), &*outcome.err), (Some(expected), ""), "{file}");
        }
    }
    for lines in
        ["c MUST MULTIPLY BY two", "c MUST MULTIPLY BY 2**99999999999", "c MUST MULTIPLY BY 2\nc MUST MULTIPLY BY 3"]
    {
        let outcome = run(&["count", "-"], format!("p cnf 2 0\n{lines}"));
        assert!(outcome.status == 2 && outcome.err.contains("factor"), "{lines}: {}", outcome.err);
    }
}

#[test]
fn what_is_in_doubt_or_is_dropped_gets_a_notice() {
    let cases = [
        ("count", "c t wmc", "<stdin>:3: the type is given as wmc, but the file has no weights"),
        ("count", "c t mc\nc ind 1 0", "it is read as pmc"),
        (
            "count",
            "w 1 0.3\nw 1 0.4\nw 2 0\nw 2 1",
            "<stdin>:4: the literal 1 has two weights; the later is used (and 1",
        ),
        ("count", "c p weight -2 2.5 0", "<stdin>:3: the weight of -2 is not between 0 and 1, and 2 has none"),
        ("count", "c p weight 1 -0.5 0", "the weight of 1 is not between"),
        ("count", "c weights 0.3 0.7 0.4", "<stdin>:3: `c weights` must have just 4 numbers"),
        ("count --keep 1", "c MUST MULTIPLY BY 8", "factor 8, which was meant for the file's own scope"),
        ("compile", "c MUST MULTIPLY BY 2**3", "multiply its counts by 2**3"),
        ("compile", "c weights 1 2 3 4", "does not hold the file's weights"),
        ("project --keep 1", "w 1 0.5", "does not hold the file's weights"),
        ("trie build", "w 1 0.5", "does not hold the file's weights"),
    ];
    for (command, lines, notice) in cases {
        let words: Vec<_> = command.split(' ').chain(["-"]).collect();
        let outcome = run(&words, format!("p cnf 2 1\n1 2 0\n{lines}\n"));
        assert!(outcome.status == 0 && outcome.err.contains(notice), "{lines}: {}", outcome.err);
    }
}

#[test]
fn xor_lines_agree_with_truth_tables() {
    use linkless::{Circuit, Format, Limits, Options, Source};

    use crate::support::{compile, compiler, formula, keeping};

    const VARIABLES: i32 = 11;
    let mut random = fastrand::Rng::with_seed(5);
    let mut ddnnf = compiler("ddnnf", Options::default());
    for _ in 0..60 {
        let clauses = random_clauses(&mut random, VARIABLES, 4, 2..=3);
        let xors = random_clauses(&mut random, VARIABLES, 2, 1..=40);
        let mut text = dimacs(VARIABLES, &clauses);
        for xor in &xors {
            text += &format!("x{} 0\n", xor.iter().map(i32::to_string).collect::<Vec<_>>().join(" "));
        }
        let true_literals = |bits: u32, literals: &[i32]| {
            literals.iter().filter(|&&it| (bits >> (it.abs() - 1) & 1 == 1) == (it > 0)).count()
        };
        let models = (0..1 << VARIABLES)
            .filter(|&bits| clauses.iter().all(|clause| true_literals(bits, clause) > 0))
            .filter(|&bits| xors.iter().all(|xor| true_literals(bits, xor) % 2 == 1));

        for (scope, mask) in [("all", !0), ("1,2,3,4,5,6,7,8,9", 0x1ff)] {
            let expected = models.clone().map(|bits| bits & mask).collect::<std::collections::BTreeSet<_>>().len();
            let count = ddnnf.count(&formula(&text), &keeping(scope)).unwrap();
            assert_eq!(count.to_string(), expected.to_string(), "{text}");

            let written = compile(&mut ddnnf, &text, &keeping(scope), Format::Nnf).unwrap();
            assert!(written.lines().next().unwrap().ends_with(" 11") && written.contains("show") == (scope != "all"));
            let circuit = Circuit::parse(&Source::new("circuit", written), &Limits::default()).unwrap();
            assert_eq!(circuit.queries(None).unwrap().models(&[]).unwrap().count(), expected, "{text}");
            assert!(circuit.verify(Some(&formula(&text)), None).unwrap().is_equivalent, "{text}");
        }
    }
}

#[test]
fn a_long_xor_is_counted_or_is_refused_as_what_it_is() {
    let long = format!("p cnf 64 1\nx {} 0\n", (1..=64).map(|it| it.to_string()).collect::<Vec<_>>().join(" "));
    let report = run(&["count", "-"], &long).out;
    assert!(report.contains("type mc\n") && report.ends_with(" 9223372036854775808\n"), "{report}");
    assert_eq!(count("p cnf 3 2\nx-1 2\n3 0 1 0"), "2");
    assert_eq!(count("p cnf 1 1\nx 0"), "0");

    for command in ["prove -", "prove - --rules hyper", "trie build -", "rewrite rfp -"] {
        let words: Vec<_> = command.split(' ').collect();
        let outcome = run(&words, &long);
        assert!(outcome.status == 2 && outcome.err.contains("<stdin>:2: an XOR of more"), "{command}: {}", outcome.err);
        assert_eq!(run(&words, "p cnf 2 1\nx1 2 0").out, run(&words, "p cnf 2 2\n1 2 0\n-1 -2 0").out, "{command}");
    }
    assert!(run(&["count", "-", "--keep", "65"], &long).err.contains("has no variable 65"));
}

#[test]
fn a_format_that_is_not_read_is_named() {
    let cases = [
        ("c new style\nh 1 2 0\n3 -1 0\n", "WCNF"),
        ("c new style\n3 -1 0\nh 1 2 0\n", "WCNF"),
        ("p cnf 2 1\na 1 0\ne 2 0\n1 2 0\n", "QDIMACS"),
        ("p cnf 3 1\n1 2 3 <= 2\n", "CNF+"),
        ("* #variable= 2 #constraint= 1\n+1 x1 +1 x2 >= 1;\n", "OPB"),
        ("+1 x1 +2 ~x2 >= 1;\n", "OPB"),
        ("aag 3 2 0 1 1\n2\n4\n6\n6 2 4\n", "AIGER"),
        ("; made by hand\n(set-logic QF_UF)\n(declare-const p Bool)\n", "SMT-LIB"),
        ("c ids start at 0\nsdd 1\nT 0\n", "SDD"),
        ("<?xml version=\"1.0\"?>\n<featureModel>\n</featureModel>\n", "XML"),
        ("features\n\tBicycle\n\t\toptional\n\t\t\tBell\n", "UVL"),
    ];
    for (file, format) in cases {
        for command in [&["count", "-"][..], &["prove", "-"], &["query", "-", "count"]] {
            let outcome = run(command, file);
            let title = outcome.err.lines().next().unwrap_or("");
            assert!(outcome.status == 2 && title.contains(format), "{command:?}: {file}: {}", outcome.err);
        }
    }
}

#[test]
fn zeros_after_a_gzip_stream_are_padding() {
    let gzip = |text: &str| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(text.as_bytes()).unwrap();
        encoder.finish().unwrap()
    };
    assert_eq!(count([gzip("p cnf 2 2\n1 2 0\n"), vec![0; 7], gzip("-1 0\n"), vec![0; 512]].concat()), "1");
    assert_eq!(run(&["count", "-"], [gzip("p cnf 2 0\n"), vec![0, 0, 7]].concat()).status, 2);
}

#[test]
fn a_sum_of_numerals_is_not_dimacs() {
    assert_eq!(run(&["rewrite", "int", "-e", "8 -3", "-e", "1 +2 -0"], "").out, "5\n3\n");
    assert_eq!(run(&["rewrite", "int", "-"], "8 -3; 2").out, "5\n2\n");
}
