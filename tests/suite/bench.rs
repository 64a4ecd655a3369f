//! `linkless bench`.

use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::support::{root, run, run_in};

/// Outermost ends on `pick`, where innermost loops. On `race` they end in different terms.
const RULES: &str = "op loop/0, pick/2, a/0, b/0, race/1
    rule pick: pick(X, _) => X  rule loop: loop => loop  rule race: race(a) => a  rule step: a => b";
/// A name that a shell, a spreadsheet and a browser would each like to run.
const ODD: &str = "=1+1 <img src=x> $(touch ran) 'q\".terms";

fn folder() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("r.rules", RULES), ("loops.terms", "pick(c, loop)"), (ODD, "race(a)"), ("same.terms", "f(a)")]
    {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn bench(folder: &Path, flags: &[&str]) -> String {
    let matrix =
        ["bench", "r.rules", "--input", "loops.terms", ODD, "same.terms", "--strategy", "innermost", "outermost"];
    let outcome = run_in(folder, &[&matrix, &["--timeout", "0.5"][..], flags].concat(), "");
    assert_eq!(outcome.status, 0, "{}", outcome.err);
    outcome.out
}

#[test]
fn a_cell_that_loops_costs_only_itself_and_disagreement_shows() {
    let csv = bench(folder().path(), &["--to", "csv", "--runs", "2"]);
    let rows: Vec<_> = csv::Reader::from_reader(csv.as_bytes()).into_records().map(Result::unwrap).collect();
    let column = |at| rows.iter().map(|row| &row[at]).collect::<Vec<_>>();
    assert_eq!(column(10), ["stopped: the time limit was reached", "ok", "ok", "ok", "ok", "ok"]);
    assert_eq!(column(9), ["", "", "NO", "NO", "yes", "yes"]);
    assert_eq!(column(5), ["", "1", "1", "2", "1", "1"]);
    assert_eq!(column(0)[2], format!("'{ODD}"));
}

#[test]
fn the_page_holds_its_plots_and_keeps_names_as_text() {
    let page = bench(folder().path(), &["--to", "html"]);
    assert_eq!(page.matches("<svg").count(), 2);
    assert!(page.contains("&lt;img src=x&gt;") && page.contains("<td>race</td>"));
    assert!(!["<img", "<script", "http"].iter().any(|text| page.contains(text)));
}

#[test]
fn calculi_are_compared_by_their_counts() {
    let outcome = run(
        &[
            "bench",
            "ddnnf",
            "clausal",
            "--input",
            "examples/bicycle.cnf",
            "--strategy",
            "main",
            "innermost",
            "--to",
            "json",
        ],
        "",
    );
    let results: Value = serde_json::from_str(&outcome.out).unwrap();
    let counts: Vec<_> =
        results["cells"].as_array().unwrap().iter().map(|cell| cell["figures"]["result"].as_str()).collect();
    assert_eq!(counts, [Some("39"), Some("39"), None, None]);
}

#[test]
fn a_misspelt_name_fails_before_any_cell_runs() {
    let outcome = run_in(
        folder().path(),
        &["bench", "r.rules", "--input", "loops.terms", "--strategy", "innermost", "outermots"],
        "",
    );
    assert!(outcome.status == 2 && outcome.err.contains("did you mean `outermost`?"), "{}", outcome.err);
}

#[cfg(unix)]
#[test]
fn listed_jobs_run_elsewhere_and_merge_into_the_whole() {
    let folder = folder();
    std::fs::write(folder.path().join("jobs"), bench(folder.path(), &["--list-jobs"])).unwrap();
    // CI has GNU parallel. Elsewhere, a shell runs the same lines.
    let has_parallel = Command::new("parallel").arg("--version").output().is_ok_and(|it| it.stdout.starts_with(b"GNU"));
    assert!(has_parallel || std::env::var_os("LINKLESS_NEEDS_PARALLEL").is_none());
    let script = if has_parallel { "parallel --keep-order < jobs" } else { "sh jobs" };
    let lines =
        String::from_utf8(Command::new("sh").args(["-c", script]).current_dir(folder.path()).output().unwrap().stdout)
            .unwrap();
    assert!(!folder.path().join("ran").exists());

    let whole = run(&["bench", "--merge", "-"], &lines);
    assert_eq!((whole.status, whole.out.lines().count()), (0, 7), "{}", whole.err);
    let part = run(&["bench", "--merge", "-"], lines.lines().take(5).collect::<Vec<_>>().join("\n"));
    assert_eq!((part.status, part.err.as_str()), (3, "missing: r.rules under outermost on same.terms\n"));
}

/// `tests/stored` has a file of each version that was ever written. All must open for good.
#[test]
fn stored_results_open_and_damaged_or_newer_ones_are_refused() {
    let read = |version| std::fs::read_to_string(root().join(format!("tests/stored/bench-{version}.json"))).unwrap();
    for stored in [1, 2].map(read) {
        let reread = run(&["bench", "--merge", "-", "--to", "json"], &stored).out;
        assert_eq!(serde_json::from_str::<Value>(&reread).unwrap(), serde_json::from_str::<Value>(&stored).unwrap());
        assert!(run(&["bench", "--merge", "-", "--to", "html"], &stored).out.contains("bicycle.cnf"));
    }
    let stored = read(1);
    let other = stored.replace("\"seed\":0", "\"seed\":1");
    let faulty = [
        (stored.replace("\"version\":1", "\"version\":3"), "newer"),
        (stored[..200].into(), "not JSON"),
        (stored + &other, "another benchmark"),
    ];
    for (text, cause) in faulty {
        let outcome = run(&["bench", "--merge", "-"], text);
        assert!(outcome.status == 2 && outcome.err.contains(cause), "{}", outcome.err);
    }
}

#[test]
fn each_disabled_rule_gets_a_cell_beside_the_whole_file() {
    let folder = folder();
    let matrix = ["bench", "r.rules", "--input", ODD, "--disable", "step", "--disable", "step,race"];
    let json = run_in(folder.path(), &[&matrix[..], &["--to", "json"]].concat(), "").out;
    let csv = run(&["bench", "--merge", "-", "--to", "csv"], json).out;
    let rows: Vec<_> = csv::Reader::from_reader(csv.as_bytes()).into_records().map(Result::unwrap).collect();
    let steps: Vec<_> = rows.iter().map(|row| (&row[1], &row[5])).collect();
    assert_eq!(steps, [("r.rules", "1"), ("r.rules without step", "1"), ("r.rules without step,race", "0")]);

    let jobs = run_in(folder.path(), &[&matrix[..], &["--list-jobs"]].concat(), "").out;
    assert_eq!(jobs.lines().filter(|job| job.contains("--disable=step,race")).count(), 3, "{jobs}");
    assert_eq!(run_in(folder.path(), &[&matrix[..], &["--disable", "stop"]].concat(), "").status, 2);
}

#[test]
fn each_value_of_a_parameter_gets_a_cell_and_only_counts_must_agree_across_values() {
    let folder = folder();
    let rules = "use int  param n = 1  param unit = a  op up/1, s/1
        rule end: up(0) => unit  rule up: up(N) => s(up(N - 1))  eval up(n)";
    std::fs::write(folder.path().join("up.rules"), rules).unwrap();
    let flags = ["bench", "up.rules", "--set", "n=2", "--set", "unit=b", "--set", "n=5", "--to", "csv"];
    let csv = run_in(folder.path(), &flags, "").out;
    let rows: Vec<_> = csv::Reader::from_reader(csv.as_bytes()).into_records().map(Result::unwrap).collect();
    let figures: Vec<_> = rows.iter().map(|row| [1, 5, 9, 12, 13].map(|column| &row[column])).collect();
    assert_eq!(figures, [["up.rules with n=2", "3", "", "3", "2"], ["up.rules with n=5", "6", "", "6", "5"]]);
    assert!(!cfg!(unix) || rows.iter().all(|row| row[11].parse::<f64>().is_ok()), "{csv}");

    std::fs::write(folder.path().join("mine.rules"), "use ddnnf  param n = 1").unwrap();
    std::fs::write(folder.path().join("in.cnf"), "p cnf 3 1\n1 2 0\n").unwrap();
    let flags =
        ["bench", "mine.rules", "ddnnf", "--input", "in.cnf", "--task", "count", "--set", "n=2", "--set", "n=5"];
    let json = run_in(folder.path(), &[&flags[..], &["--to", "json"]].concat(), "").out;
    let results: Value = serde_json::from_str(&json).unwrap();
    assert_eq!((&results["version"], &results["cells"][3]["figures"]["result"]), (&2.into(), &"6".into()));
    assert_eq!(run(&["bench", "--merge", "-"], json).out.matches(" yes ").count(), 4);
}

#[test]
fn nothing_to_measure_is_no_success() {
    let outcome = run(&["bench", "ddnnf"], "");
    assert!(outcome.status == 2 && outcome.err.contains("no `eval` statement"), "{}", outcome.err);
}
