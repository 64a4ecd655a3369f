//! A circuit in the place of a formula.

use std::io::Write;

use linkless::{Format, Formula, Links, Options, Projection, Prover, RuleSet, Source, Status};

use crate::slices::{VARIABLES, evaluate, projected, random_model, random_scope, table_of};
use crate::support::{compile, compiler, dimacs, formula, keeping, random_clauses, run, run_in};

/// `x1 & x2 | ~x1 & x3`, over four variables.
const C2D: &str = "nnf 7 6 4\nL 1\nL 2\nA 2 0 1\nL -1\nL 3\nA 2 3 4\nO 1 2 2 5\n";
const D4: &str = "o 1 0\nt 2 0\n1 2 1 2 0\n1 2 -1 3 0\n";

#[test]
fn circuits_of_every_kind_agree_with_truth_tables() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut makers = ["ddnnf", "project", "dpll"].map(|rules| compiler(rules, Options::default()));
    let mut users = ["ddnnf", "project", "slice", "obdd"].map(|rules| compiler(rules, Options::default()));
    let mut prover = Prover::new(RuleSet::load("analytic").unwrap(), Options::default());
    for round in 0..120 {
        let clauses = random_model(&mut random);
        let mut whole = Projection::default();
        whole.links = if round % 3 == 1 { Links::Kept } else { Links::None };
        let format = if random.bool() { Format::Nnf } else { Format::D4 };
        let text = compile(&mut makers[round % 3], &dimacs(VARIABLES, &clauses), &whole, format).unwrap();
        let mut circuit = linkless::Circuit::parse(&Source::new("circuit", text), &Default::default()).unwrap();
        circuit.set_variables(VARIABLES as usize).unwrap();
        let given = Formula::from(circuit);

        let has_single_literals = round % 5 == 0;
        let (kept, mut projection) = random_scope(&mut random, has_single_literals);
        let case = format!("round {round}: {clauses:?} keeping {kept:?}");
        let expected = projected(table_of(&clauses), &kept);
        if !has_single_literals {
            let count =
                |table: Vec<bool>| table.iter().filter(|&&it| it).count() >> (VARIABLES as usize - kept.len() / 2);
            assert_eq!(
                users[0].count(&given, &projection).unwrap().to_string(),
                count(expected.clone()).to_string(),
                "{case}"
            );

            let units = random_clauses(&mut random, VARIABLES, 2, 1..=1);
            let assuming = given.assuming(&format!("{},{}", units[0][0], units[1][0])).unwrap();
            let narrowed = count(projected(table_of(&[clauses.clone(), units].concat()), &kept));
            assert_eq!(users[0].count(&assuming, &projection).unwrap().to_string(), narrowed.to_string(), "{case}");
        }
        for (at, user) in users.iter_mut().enumerate() {
            let is_projecting = at == 1 || at == 2;
            projection.links = if is_projecting { Links::Kept } else { Links::None };
            let result = user.compile(&given, &projection).expect(&case);
            let (table, literals) = evaluate(&result);
            assert!(table == expected && literals.is_subset(&kept), "{case}");
            assert!(result.is_ddnnf() || is_projecting || has_single_literals, "{case}");
        }
        let is_valid = table_of(&clauses).iter().all(|&it| it);
        assert_eq!(prover.decide(&given).unwrap().status() == Status::Valid, is_valid, "{case}");
    }
}

#[test]
fn a_ddnnf_is_counted_and_projected_with_no_step() {
    let mut counting = compiler("ddnnf", Options::default());
    assert_eq!(counting.count(&formula(C2D), &Projection::default()).unwrap().to_string(), "8");
    assert_eq!(counting.statistics().steps, 0);
    assert_eq!(counting.count(&formula(C2D).assuming("-2").unwrap(), &Projection::default()).unwrap().to_string(), "2");
    assert_eq!(counting.statistics().steps, 0);

    let mut projection = keeping("2,3");
    projection.links = Links::Kept;
    let mut projecting = compiler("project", Options::default());
    assert_eq!(compile(&mut projecting, C2D, &projection, Format::Prefix).unwrap(), "or(x2,x3)\n");
    assert_eq!(projecting.statistics().steps, 0);
}

/// Parity has too many clauses, so its gates get variables.
#[test]
fn a_circuit_with_no_small_cnf_is_compiled_again() {
    let literals: String = (1..=24).map(|it| format!("{it} ")).collect();
    let circuit = run(&["compile", "-"], format!("p cnf 26 3\nx {literals}0\n25 1 0\n-25 26 0\n")).out;
    assert!(run(&["convert", "-", "--to", "cnf"], &circuit).err.contains("new variables"));
    assert!(run(&["count", "-", "--forget", "25"], &circuit).out.ends_with(&format!(" {}\n", 3 << 22)));

    let ordered = run(&["compile", "-", "--rules", "ddnnf", "--strategy", "depth-first()"], &circuit).out;
    assert!(ordered.lines().next().unwrap().ends_with(" 26"));
    assert_eq!(run(&["count", "-"], &ordered).out, run(&["count", "-"], &circuit).out);
}

#[test]
fn each_command_takes_both_formats_packed_or_not() {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(C2D.as_bytes()).unwrap();
    let saved_on_windows = format!("\u{feff}c made elsewhere\r\n{}", C2D.replace('\n', "\r\n"));
    for input in [C2D.into(), D4.into(), packed.finish().unwrap(), saved_on_windows.into_bytes()] {
        let out = |words: &[&str]| run(&[words, &["-", "--vars", "4"]].concat(), &input).out;
        assert!(out(&["count"]).ends_with("int 8\n"));
        assert_eq!(out(&["compile", "--keep", "1,2", "--to", "formula"]), "(x1 & x2) | ~x1\n");
        assert_eq!(out(&["project", "--keep", "2,3", "--to", "cnf"]), "p cnf 4 1\nc p show 2 3 0\n2 3 0\n");
        assert!(out(&["prove"]).starts_with("not valid\n"));
        assert_eq!(out(&["trie", "build"]), run(&["trie", "build", "-"], "p cnf 4 2\n-1 2 0\n1 3 0\n").out);
    }
}

#[test]
fn names_stay_with_a_circuit_or_come_from_a_file() {
    let named = run(&["compile", "-e", "(p -> q) & (q -> r)", "--to", "nnf"], "").out;
    assert_eq!(run(&["project", "-", "--keep", "p,3", "--to", "formula"], &named).out, "~p | r\n");
    assert_eq!(run(&["prove", "-"], "nnf 1 0 1\nL 1\nc 1 p\n").out, "not valid\n~p\n");

    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("model.cnf"), "c 2 Disk Cache\nc 3 bus\np cnf 4 0\n").unwrap();
    let projected =
        run_in(folder.path(), &["project", "-", "--names", "model.cnf", "--keep", "Disk Cache,bus"], D4).out;
    assert_eq!(
        run(&["project", "-", "--to", "cnf"], &projected).out,
        "c 2 Disk Cache\nc 3 bus\np cnf 4 1\nc p show 2 3 0\n2 3 0\n"
    );
}

#[test]
fn what_a_circuit_cannot_do_is_said() {
    let message = |words: &[&str], input: &str| {
        let outcome = run(words, input);
        format!("{} {}", outcome.status, outcome.err.lines().next().unwrap_or(""))
    };
    let mut messages = String::new();
    for (words, input) in [
        (&["count", "-"][..], D4),
        (&["count", "-", "--vars", "2"], D4),
        (&["count", "-", "--vars", "2"], "p cnf 2 0\n"),
        (&["count", "-", "--keep", "+1"], C2D),
        (&["project", "-", "--keep", "9"], C2D),
        (&["count", "-", "--proof", "/dev/null"], C2D),
        (&["count", "-"], "nnf 2 1 1\nL 1\nA 1 5\n"),
    ] {
        messages += &(message(words, input) + "\n");
    }
    assert_eq!(
        messages,
        "0 notice: <stdin> does not say how many variables there are; taking 3, and `--vars N` says otherwise
2 error: <stdin> has the variable 3, so 2 are too few
2 error: --vars and --names are for circuits, and <stdin> is none
2 error: a count needs whole atoms, but only one literal of `x1` is kept
2 error: <stdin> has no variable 9; its variables are 1 to 4
2 error: a certificate is about the clauses of a DIMACS file, and <stdin> is none
2 error: node 1: its child 5 does not come before it
"
    );
}
