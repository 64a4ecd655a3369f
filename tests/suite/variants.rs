//! Each kind of input, as people save it, gives the result of a clean file. What cannot be read is named.

use std::io::Write;

use crate::support::{Outcome, run, run_in};

/// The file's name, the command that comes before it, and a text in which `NAME` is a name.
const SAMPLES: [(&str, &[&str], &str); 9] = [
    ("a.rules", &["rewrite"], "# café\nop NAME/1\nrule drop: NAME(X) => g(X)\nop g/1\neval NAME(a)\n"),
    ("a.txt", &["count"], "# café\n(NAME | q) &\n(~NAME | r)\n"),
    ("a.cnf", &["count", "--keep", "NAME,2"], "c café\nc 1 NAME\np cnf 3 2\n1 2 0\n-2 3 0\n"),
    ("a.nnf", &["convert", "--to", "formula"], "c café\nnnf 3 2 2\nL 1\nL -2\nA 2 0 1\nc 1 NAME\nc 2 q\n"),
    ("d4.nnf", &["convert", "--vars", "1", "--to", "formula"], "c café\nc 1 NAME\no 1 0\nt 2 0\n1 2 -1 0\n"),
    (
        "a.rec",
        &["rewrite"],
        "REC-SPEC A\n# café\nSORTS S\nCONS\n z : -> S\nOPNS\n NAME : S -> S\nVARS\n X : S\nRULES\n NAME(X) -> X\nEVAL\n NAME(z)\nEND-SPEC\n",
    ),
    ("a.ari", &["check", "confluence"], "; café\n(format TRS)\n(fun NAME 1)\n(rule (NAME (NAME x)) x)\n"),
    ("a.trs", &["check", "confluence"], "(COMMENT café)\n(VAR x)\n(RULES\n NAME(NAME(x)) -> x\n)\n"),
    ("a.p", &["prove"], "% café\ncnf(one, axiom, NAME(a) | q).\ncnf(two, axiom, ~ q).\n"),
];

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// A short text as one stored chunk, since the crate for xz is built without its encoder.
fn xz(bytes: &[u8]) -> Vec<u8> {
    let padded = |bytes: &[u8]| [bytes, &[0; 3][..bytes.len().wrapping_neg() % 4]].concat();
    let sum = |bytes: &[u8]| crc32fast::hash(bytes).to_le_bytes();
    let summed = |bytes: &[u8]| [bytes, &sum(bytes)].concat();
    let number = |it: usize| if it < 128 { vec![it as u8] } else { vec![it as u8 | 128, (it >> 7) as u8] };
    let block = [&summed(&[2, 0, 0x21, 1, 0, 0, 0, 0])[..], &[1], &(bytes.len() as u16 - 1).to_be_bytes(), bytes, &[0]]
        .concat();
    let index = summed(&padded(&[vec![0, 1], number(block.len()), number(bytes.len())].concat()));
    let footer = [index.len() as u8 / 4 - 1, 0, 0, 0, 0, 0];
    [&b"\xfd7zXZ\0"[..], &summed(&[0, 0]), &padded(&block), &index, &sum(&footer), &footer, b"YZ"].concat()
}

fn read((name, command, _): (&str, &[&str], &str), word: &str, suffix: &str, bytes: &[u8]) -> Outcome {
    let (folder, name) = (tempfile::tempdir().unwrap(), format!("{name}{suffix}"));
    std::fs::write(folder.path().join(&name), bytes).unwrap();
    let words: Vec<_> = command.iter().map(|it| it.replace("NAME", word)).chain([name]).collect();
    run_in(folder.path(), &words.iter().map(String::as_str).collect::<Vec<_>>(), "")
}

#[test]
fn the_way_a_file_was_saved_changes_nothing() {
    for sample in SAMPLES {
        let text = sample.2.replace("NAME", "name");
        let utf16 = |mark: &str, unit: fn(u16) -> [u8; 2]| {
            format!("{mark}{text}").encode_utf16().flat_map(unit).collect::<Vec<_>>()
        };
        let variants: [(&str, Vec<u8>); 15] = [
            ("", format!("\u{feff}{text}").into()),
            ("", utf16("\u{feff}", u16::to_le_bytes)),
            ("", utf16("\u{feff}", u16::to_be_bytes)),
            ("", utf16("", u16::to_le_bytes)),
            ("", text.chars().map(|letter| letter as u8).collect()),
            ("", text.replace('\n', "\r\n").into()),
            ("", text.replace('\n', "\r").into()),
            ("", text.replace(' ', "\t").into()),
            ("", text.replace(' ', "\u{a0}").into()),
            ("", text.replace('\n', " \n\n\u{feff}").into()),
            ("", text.replace("p cnf", "P CNF").replace("nnf", "NNF").trim_end().into()),
            ("", format!("{text}\u{1a}").into()),
            (".gz", gzip(text.as_bytes())),
            (".gz", gzip(&utf16("\u{feff}", u16::to_le_bytes))),
            (".xz", xz(text.as_bytes())),
        ];
        let clean = read(sample, "name", "", text.as_bytes());
        assert_eq!((clean.status, clean.err.as_str()), (0, ""), "{}", sample.0);
        for (number, (suffix, bytes)) in variants.iter().enumerate() {
            let outcome = read(sample, "name", suffix, bytes);
            assert_eq!(
                (outcome.out, outcome.err),
                (clean.out.clone(), String::new()),
                "{}, variant {number}",
                sample.0
            );
        }
    }
}

#[test]
fn a_name_may_be_in_any_script() {
    for sample in SAMPLES {
        let clean = read(sample, "name", "", sample.2.replace("NAME", "name").as_bytes());
        for word in ["größe", "имя", "名前", "नमस्ते", "น้ำ", "می\u{200c}رود"] {
            let outcome = read(sample, word, "", sample.2.replace("NAME", word).as_bytes());
            let sorted = |text: &str| {
                text.replace(word, "name").chars().collect::<std::collections::BinaryHeap<_>>().into_sorted_vec()
            };
            assert!(sorted(&outcome.out) == sorted(&clean.out), "{}: {word}: {}{}", sample.0, outcome.out, outcome.err);
        }
    }
}

#[test]
fn a_letter_is_the_same_whether_or_not_its_accent_is_apart() {
    assert!(run(&["count", "-e", "caf\u{e9} & ~cafe\u{301}"], "").out.ends_with(" 0\n"));
    assert_eq!(run(&["project", "-e", "caf\u{e9} & p", "--keep", "cafe\u{301}"], "").out, "caf\u{e9}\n");
}

#[test]
fn utf16_needs_no_mark_and_no_latin_start() {
    let bytes: Vec<_> = "名前 & ~名前\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert!(run(&["count", "-"], bytes).out.ends_with(" 0\n"));
    for bytes in [gzip(b"1 + 1; 2"), "1 + 1; 2".encode_utf16().flat_map(u16::to_be_bytes).collect()] {
        assert_eq!(run(&["rewrite", "int", "-"], bytes).out, "2\n2\n");
    }
}

#[test]
fn what_cannot_be_read_is_named() {
    let mut tar = vec![0; 1024];
    tar[..5].copy_from_slice(b"a.cnf");
    tar[257..262].copy_from_slice(b"ustar");
    let cases: [(&[u8], &str); 9] = [
        (b"PK\x03\x04....", "packed with zip"),
        (b"BZh91AY&SY", "packed with bzip2"),
        (&gzip(&tar), "tar archive"),
        (b"\xff\xfe\0\0p\0\0\0", "UTF-32"),
        (b"\xff\xfep\0 \0c", "starts as UTF-16 but is not"),
        (&gzip(&[0; 1000]), "not text"),
        (&xz(b"p cnf 1 1\n1 0\n")[..40], "cut short"),
        ("p cnf 2 1\n1 \u{2212}2 0\n".as_bytes(), "found `\u{2212}2`"),
        ("p\u{200b}q".as_bytes(), "found `\\u{200b}`"),
    ];
    for (bytes, cause) in cases {
        let outcome = run(&["count", "-"], bytes);
        assert!(outcome.status == 2 && outcome.err.contains(cause), "{cause}: {}", outcome.err);
    }
}

/// Under a cap of 1 GB of address space.
#[cfg(target_os = "linux")]
#[test]
fn input_past_a_limit_is_refused_in_little_memory() {
    let folder = tempfile::tempdir().unwrap();
    let cases: [(&str, Vec<u8>, &str); 5] = [
        ("count in", b"p cnf 1099511627776 1\n1 0\n".into(), "too many variables"),
        ("query in count", b"nnf 1000000000 2000000000 100000000\nA 0\n".into(), "node 1 is missing"),
        ("query in count", b"nnf 1 1 1\nA 2000000000 0\n".into(), "does not come before it"),
        ("query in count", b"o 1 0\nt 999999999 0\n1 999999999 1099511627776 0\n".into(), "the most is 100000000"),
        ("count in", gzip(&[b' '; 1 << 22]).repeat(1025), "unpacks to more than 4 GiB"),
    ];
    for (command, bytes, cause) in cases {
        std::fs::write(folder.path().join("in"), bytes).unwrap();
        let (mut shell, line) = (std::process::Command::new("sh"), format!("ulimit -v 1000000; exec \"$0\" {command}"));
        let output =
            shell.args(["-c", &line, env!("CARGO_BIN_EXE_linkless")]).current_dir(folder.path()).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(2) && message.contains(cause), "{command}: {message}");
    }
}
