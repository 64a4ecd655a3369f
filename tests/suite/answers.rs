//! `linkless query` as scripts and spreadsheets meet it: formats, names, cost files and messages.

use std::path::Path;

use expect_test::{expect, expect_file};

use crate::support::{dimacs, formula, random_clauses, root, run, run_in};

/// Names that a spreadsheet or a parser could take for something else. 6 and 7 share one, and 8 has that of a number.
const AWKWARD: &str = "c 1 Disk, \"fast\"\nc 2 =SUM(A1)\nc 3 007\nc 4 -O2\nc 5 Größe\nc 6 twin\nc 7 twin\nc 8 2\n\
                       p cnf 8 7\n1 0\n-2 0\n-3 4 0\n3 -4 0\n5 0\n-6 0\n7 0\n";

fn folder_with(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn batch(folder: &Path, flags: &[&str], lines: &str) -> String {
    let outcome = run_in(folder, &[&["query", "in.cnf", "--batch"], flags].concat(), lines);
    assert_eq!(outcome.status, 0, "{}", outcome.err);
    outcome.out
}

const EACH_QUERY: &str = "sat\nentails 3\nimplied\nimplied --assume 2\nexplain --assume=3,8,-4\nexplain\nequivalent\n\
                          cover 2 --assume=3,-8\ncount\ncount --weight 3=0.25\nmarginals --keep 1,2,3\nmarginals --ratio --keep 3,6\n\
                          models --keep 4,5 --assume 4\nsample 1 --assume 3,8\nbest --weight 3=0.25 --assume=-8\n\
                          best --costs costs.csv --top 2 --keep 3,4\ncount --assume Grösse\n";

fn each_query(format: &str) -> String {
    let folder = folder_with(&[("in.cnf", AWKWARD), ("costs.csv", "'007,1.5\n--O2,-2\n")]);
    batch(folder.path(), &["--to", format], EACH_QUERY)
}

/// Clients read this form, so the sample is never rewritten. A change takes a new version and a new sample.
#[test]
fn json_is_that_of_version_1() {
    let answers = each_query("json");
    assert_eq!(answers, std::fs::read_to_string(root().join("tests/stored/answers-1.jsonl")).unwrap());
    for line in answers.lines() {
        let answer: serde_json::Value = serde_json::from_str(line).unwrap();
        assert!(answer["version"] == 1 && answer.get("result").is_some() != answer.get("error").is_some(), "{line}");
    }
}

#[test]
fn text_and_csv_have_their_expected_form() {
    let all = ["text", "names", "csv"].map(each_query).join("\n");
    expect_file![root().join("tests/answers.out")].assert_eq(&all);
}

#[test]
fn each_label_reads_back_as_its_literal() {
    let queries = formula(&format!("c 6 O2\nc 7 @home\n{AWKWARD}")).queries(None).unwrap();
    for literal in queries.variables().flat_map(|variable| [variable, -variable]) {
        assert_eq!(queries.literal(&queries.label(literal)).unwrap(), literal);
    }
}

const SHOP: &str = "c 1 Bell, brass\nc 2 rack\nc 3 motor\np cnf 3 2\n1 0\n2 3 0\n";

#[test]
fn cost_files_are_read_as_spreadsheets_save_them() {
    let files = [
        "\"Bell, brass\",2.5\nrack,30\n-rack,1\n3,1250\n",
        "\u{feff}Feature,Cost\r\n\"Bell, brass\",\"2,5\"\r\n\r\n rack , 30 \r\n'-rack,1\r\nmotor,1.25E+03",
        "sep=;\nFeature;Cost in EUR\nBell, brass;2,50\nrack;30,00\n~rack;1,00\nmotor;1250,00\n;\n",
        "Prices 2031\t\t\n\nliteral\tcost\t\nBell, brass\t5/2\t\nrack\t30\t\n-2\t+1\t\nmotor\t1250\t\n",
    ];
    for file in files {
        let folder = folder_with(&[("in.cnf", SHOP), ("costs.csv", file)]);
        let answer = batch(folder.path(), &[], "best --costs costs.csv --top 9");
        assert_eq!(answer, "32.5 1 2 -3 0\n1253.5 1 -2 3 0\n1282.5 1 2 3 0\n", "{file}");
    }
}

#[test]
fn faulty_queries_give_their_expected_message() {
    let costs = [
        "",
        "rack,3\nmotr,4\n",
        "motr,4\nrack,3\n",
        "rack,often\n",
        "rack,3\n\n\nmotor\n",
        "rack,3,5\n",
        "rack,3\n2,4\n",
        "rack,$3\n",
        "rack,\"1,500\"\n",
        "rack;1.500\nmotor;2,5\n",
        "rack;1.234,5\n",
        "rack motor,3\n",
    ];
    let lines = [
        "cover 4",
        "best --costs missing.csv",
        "best --costs -",
        "best --costs 6.csv --keep motor",
        "best --weight rack=-1 --weight=-rack=2",
        "sample 1 --weight rack=-1 --weight=-rack=2",
        "marginals --ratio --weight 1=0",
        "count --weight rack",
        "count --weight rack=often",
        "count --weight rack=3",
        "count --weights in.cnf",
        "count --weights wide.cnf",
        "count --weights bare.txt",
        "implied --keep rack --assume motor",
    ];
    let folder =
        folder_with(&[("in.cnf", SHOP), ("wide.cnf", "p cnf 9 0\nw 9 0.5\n"), ("bare.txt", "w 1 0.5\nw 4 0.5\n")]);
    let mut input = lines.join("\n");
    for (number, text) in costs.iter().enumerate() {
        std::fs::write(folder.path().join(format!("{number}.csv")), text).unwrap();
        input += &format!("\nbest --costs {number}.csv");
    }
    let messages = batch(folder.path(), &[], &input);
    assert_eq!(
        messages.lines().filter(|line| line.starts_with("error: ")).count(),
        lines.len() + costs.len(),
        "{messages}"
    );
    expect_file![root().join("tests/errors/queries.err")].assert_eq(&messages);
}

#[test]
fn a_line_of_a_batch_has_its_own_weights() {
    let folder = folder_with(&[("in.cnf", "p cnf 2 1\n1 2 0\nw 1 0.5\nw 2 0.5\n"), ("other.txt", "w 1 0.1\n")]);
    let lines = "count\ncount --weights other.txt\ncount --weight=-1=1\ncount --keep 2\ncount\n";
    assert_eq!(batch(folder.path(), &[], lines), "0.75\n1.1\n0.5\n1\n0.75\n");
    assert_eq!(batch(folder.path(), &["--weight", "2=0.2"], "count\ncount --keep 2 --assume 2\n"), "0.6\n0.2\n");
}

#[test]
fn json_that_is_cut_off_by_a_limit_is_still_json() {
    let folder = folder_with(&[("in.nnf", "nnf 1 0 60\nL 1\n")]);
    let outcome = run_in(folder.path(), &["query", "in.nnf", "models", "--to", "json", "--timeout", "0.2"], "");
    let answer: serde_json::Value = serde_json::from_str(&outcome.out).unwrap();
    assert_eq!((outcome.status, answer["error"].as_str()), (3, Some("the time limit was reached")));
}

/// No compiler finishes these random clauses.
#[test]
fn what_a_solver_can_answer_is_not_compiled() {
    let mut clauses = random_clauses(&mut fastrand::Rng::with_seed(1), 500, 1000, 3..=3);
    clauses.extend([vec![1, 501], vec![-1, 501], vec![-501, -502, -503]]);
    let folder = folder_with(&[("in.cnf", &dimacs(503, &clauses))]);
    let lines = "sat\nimplied\nexplain --assume 503,502\nequivalent\ncover 1 --keep 502\n";
    let answers = batch(folder.path(), &["--timeout", "60"], lines);
    assert_eq!(answers, "yes\n501 0\n502 503 0\n502 0\n-502 0\n");
}

#[test]
fn a_formula_with_no_model_says_so() {
    let outcome =
        run(&["query", "-e", "p & ~p", "--batch"], "implied\nequivalent\nmarginals --ratio\nexplain\ncover 2\nbest\n");
    expect![[r#"
        unsatisfiable
        unsatisfiable
        unsatisfiable
        0
        notice: there is no model, whatever is assumed
        notice: there is no model
        notice: there is no model
    "#]]
    .assert_eq(&(outcome.out + &outcome.err));
}

#[test]
fn count_assumes_kept_and_hidden_literals() {
    let last_word = |arguments: &[&str], input: &str| {
        let outcome = run(arguments, input);
        outcome.out.split_whitespace().last().unwrap_or_else(|| panic!("{}", outcome.err)).to_owned()
    };
    assert_eq!(last_word(&["count", "-", "--assume", "-rack"], SHOP), "1");
    assert_eq!(last_word(&["count", "-", "--assume", "-rack", "--assume", "-motor"], SHOP), "0");
    assert_eq!(last_word(&["count", "-", "--keep", "motor", "--assume", "-rack"], SHOP), "1");
    assert_eq!(last_word(&["count", "-e", "p | q | on(a, b)", "--assume", "on(a,b)"], ""), "4");
    assert_eq!(last_word(&["count", "-", "--assume", "2"], "nnf 1 0 3\nL 1\n"), "2");
    let with_factor = "p cnf 2 0\nc MUST MULTIPLY BY 5\n";
    assert_eq!(last_word(&["count", "-", "--assume", "2"], with_factor), "10");
    assert_eq!(last_word(&["query", "-", "count", "--assume", "2"], with_factor), "10");
    assert_eq!(run(&["count", "-", "--assume", "2", "--proof", "out.scpog"], SHOP).status, 2);
}

#[test]
fn a_circuit_that_was_cut_off_is_not_taken_for_a_formula() {
    for text in ["n", "nnf", "nnf 3", "o"] {
        let folder = folder_with(&[("cut.nnf", text)]);
        let outcome = run_in(folder.path(), &["query", "cut.nnf", "count"], "");
        assert_eq!((outcome.status, outcome.out.as_str()), (2, ""), "{text}");
    }
}
