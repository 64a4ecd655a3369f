//! Names of variables as feature models have them: with spaces, commas, brackets, signs and `#`.

use crate::support::{formula, run, run_in};

const MODEL: &str = "\
c 1 Stove
c 2 Gas Burner Large
c 3 Gas Burner Small
c 4 Oven  Light
c 5 Light
c 6 Stove Cover
c 7 Spare Knob
c 8 Spare Knob
c 9 f#
c 10 f
c 11 Tray, deep (60 cm
c 12 -40C
c 13 #1 Choice
c 14 2 3
p cnf 14 2
1 0
-2 -3 0
";

#[test]
fn a_whole_name_wins_and_otherwise_spaces_separate() {
    let model = formula(MODEL);
    let cases: [(&str, &[i32]); 12] = [
        ("Oven Light", &[4]),
        ("Light Oven", &[5, 4]),
        ("Stove", &[1]),
        (" Stove   Cover , -Gas Burner Small,+Light", &[6, -3, 5]),
        ("f#,f", &[9, 10]),
        ("f -f# 1 0", &[10, -9, 1]),
        ("Tray, deep (60 cm,Stove", &[11, 1]),
        ("-40C,--40C", &[12, -12]),
        ("#1 Choice", &[13]),
        ("Oven Light # and no more", &[4]),
        ("2 3", &[2, 3]),
        ("x7\n~Oven Light", &[7, -4]),
    ];
    for (list, expected) in cases {
        assert_eq!(model.literals(list).unwrap(), expected, "{list}");
    }
    for (list, cause) in [
        ("Spare Knob", "several variables named `Spare Knob`"),
        ("Gas", "several variables named `Gas`"),
        ("Stove#,f", "no atom `Stove#`"),
    ] {
        let error = model.literals(list).unwrap_err().to_string();
        assert!(error.contains(cause), "{list}: {error}");
    }
}

#[test]
fn every_command_knows_the_names() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("m.cnf"), MODEL).unwrap();
    std::fs::write(folder.path().join("list"), "# both\nGas Burner Large  # one\nGas Burner Small\nf# Stove#note\n")
        .unwrap();
    let output = |words: &[&str], input: &str| {
        let outcome = run_in(folder.path(), words, input);
        assert_eq!((outcome.status, &*outcome.err), (0, ""), "{words:?}");
        outcome.out
    };
    assert!(output(&["count", "m.cnf", "--keep", "@list"], "").ends_with(" 6\n"));
    assert!(output(&["compile", "m.cnf", "--keep", "@list"], "").ends_with("c p show 1 2 3 9 0\n"));

    output(&["compile", "m.cnf", "-o", "plain.nnf"], "");
    let verified = output(&["verify", "plain.nnf", "m.cnf", "--keep", "Oven Light,Gas Burner Small"], "");
    assert!(verified.ends_with("count: 4\nequivalent to the projection of m.cnf\n"), "{verified}");

    // The names go into the circuit, and through another format.
    output(&["convert", "plain.nnf", "--names", "m.cnf", "--to", "d4", "-o", "named.nnf"], "");
    let lines = "entails --assume 'Gas Burner Large' -- '-Gas Burner Small'\n\
                 count --keep 'Oven Light,f#' --assume f#\n\
                 sat --assume 'Spare Knob'\n";
    let answers = output(&["query", "named.nnf", "--vars", "14", "--batch"], lines);
    assert_eq!(answers, "yes\n2\nerror: named.nnf has several variables named `Spare Knob`; use the number\n");

    let trie = output(&["trie", "build", "m.cnf", "--order", "Oven Light,f#"], "");
    assert!(output(&["trie", "order", "-"], &trie).starts_with("x4\nx9\nx1\n"));
}

#[test]
fn a_formula_is_written_with_the_first_words_of_names() {
    let circuit = "nnf 3 2 2\nL 1\nL -2\nA 2 0 1\nc 2 q the second\nc 1 p the first\n";
    assert_eq!(run(&["convert", "-", "--to", "formula"], circuit).out, "~q & p\n");
    assert!(run(&["convert", "-"], circuit).out.ends_with("c 1 p the first\nc 2 q the second\n"));
}

#[test]
fn to_keep_what_a_circuit_has_forgotten_gets_a_notice() {
    let circuit = "nnf 1 0 3\nL 1\nc p show 1 3 0\n";
    assert_eq!(run(&["query", "-", "count", "--keep", "1"], circuit).err, "");
    for keep in ["1,2", "all"] {
        let outcome = run(&["query", "-", "count", "--keep", keep], circuit);
        assert!(outcome.status == 0 && outcome.err.contains("leaves out the variable 2;"), "{}", outcome.err);
    }
}
