//! The command line: flags, exit statuses, and what goes where.

use crate::support::{run, run_in};

const CHAIN: &str = "(p -> q) & (q -> r)";
const NAMED: &str = "c 1 radio\nc 2 speaker\nc 3 battery\np cnf 3 2\n-1 2 0\n-2 3 0\n";

#[test]
fn scopes_are_read_in_every_spelling() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("scope.txt"), "radio  # a comment\n3\n").unwrap();
    for scope in [
        "--keep=1,3",
        "--keep=radio,+3,-battery",
        "--keep=x1,x3",
        "--keep=@scope.txt",
        "--forget=speaker",
        "--forget=+2,-2",
    ] {
        let outcome = run_in(folder.path(), &["project", "-", scope, "--to", "formula"], NAMED);
        assert_eq!((outcome.status, outcome.out.as_str()), (0, "~x1 | x3\n"), "{scope}: {}", outcome.err);
    }
    assert_eq!(
        run(&["project", "-e", "likes(ann, bob) & p", "--keep", "likes(ann, bob)"], "").out,
        "likes(ann, bob)\n"
    );
}

#[test]
fn bad_usage_gets_status_2_and_the_cause() {
    let cases: [(&[&str], &str); 14] = [
        (&["compile", "-", "--keep", "raido"], "no atom `raido`; did you mean `radio`?"),
        (&["compile", "-", "--keep", "4"], "no variable 4"),
        (&["compile", "-", "--keep", "1", "--forget", "2"], "cannot be used with"),
        (&["compile", "-", "--keep", "1", "--link", "2"], "+x2, which is outside the projection scope"),
        (&["count", "-", "--keep=-1"], "needs whole atoms"),
        (&["project", "-"], "--keep or --forget"),
        (&["compile", "-", "--stream", "--to", "nnf"], "--stream writes formulas"),
        (&["compile", "-", "--rules", "int"], "lacks `use tableau`"),
        (&["compile", "-", "--rules", "ddnf"], "did you mean `ddnnf`?"),
        (&["compile", "-", "--disable", "Spilt"], "did you mean `Split`?"),
        (&["compile", "-", "--strategy", "inermost"], "did you mean `innermost`?"),
        (&["compile", "-", "--max-memory", "lots"], "such as 500M"),
        (&["compile", "-", "-o", "no/such/folder/out.nnf"], "no/such/folder/out.nnf"),
        (&["compile", "absent.cnf"], "cannot read absent.cnf"),
    ];
    for (arguments, cause) in cases {
        let outcome = run(arguments, NAMED);
        assert!(
            outcome.status == 2 && outcome.out.is_empty() && outcome.err.contains(cause),
            "{arguments:?}: {}",
            outcome.err
        );
    }
}

#[test]
fn a_calculus_that_leaves_work_undone_gets_status_3() {
    for (rule, cause) in
        [("Split", "is not unlinking: a link on `q` remains"), ("Init", "the rules left `compile(...)`")]
    {
        for more in [&[][..], &["--stream"], &["--to", "tableau"]] {
            let outcome = run(&[&["compile", "-e", CHAIN, "--disable", rule], more].concat(), "");
            assert!(
                outcome.status == 3 && outcome.out.is_empty() && outcome.err.contains(cause),
                "{more:?}: {}",
                outcome.err
            );
        }
    }
}

#[test]
fn a_result_that_is_no_ddnnf_says_so() {
    let outcome = run(&["compile", "-", "--rules", "clausal"], NAMED);
    assert!(outcome.out.ends_with("c not known to be a d-DNNF\n") && outcome.err.contains("not known to be a d-DNNF"));
    assert_eq!(run(&["compile", "-"], NAMED).err, "");
}

#[test]
fn a_show_line_is_the_default_scope_with_a_notice() {
    let file = format!("{NAMED}c p show 3 0\n");
    let projected = run(&["compile", "-"], &file);
    assert!(
        projected.out == "nnf 1 0 3\nA 0\nc p show 3 0\n" && projected.err.contains("--keep all"),
        "{}",
        projected.out
    );
    assert_eq!(run(&["compile", "-", "--keep", "all"], &file).out, run(&["compile", "-"], NAMED).out);
}

#[test]
fn a_copy_of_the_bundled_calculus_gives_the_same_circuit() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("mine.rules"), run(&["rules", "show", "ddnnf"], "").out).unwrap();
    let file = std::fs::read_to_string(crate::support::root().join("examples/bicycle.cnf")).unwrap();
    assert_eq!(
        run_in(folder.path(), &["compile", "-", "--rules", "mine.rules"], &file).out,
        run(&["compile", "-"], &file).out
    );
}

#[test]
fn the_starter_file_passes_its_tests_and_is_never_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &[&str]| run_in(folder.path(), arguments, "");
    assert_eq!(run(&["rules", "new", "mine.rules"]).status, 0);
    assert_eq!(run(&["rules", "test", "mine.rules"]).out, "2 passed, 0 failed\n");
    assert_eq!(run(&["rewrite", "mine.rules"]).out, "8\n");
    std::fs::write(folder.path().join("mine.rules"), "use int\ntest 1 + 1 => 3\n").unwrap();
    assert_eq!(run(&["rules", "new", "mine.rules"]).status, 2);
    let failed = run(&["rules", "test", "mine.rules"]);
    let report = "mine.rules:2: test failed\n     input: 1 + 1\n  expected: 3\n     found: 2\n0 passed, 1 failed\n";
    assert_eq!((failed.status, failed.out.as_str()), (1, report));
}

#[test]
fn rewrite_reads_terms_and_dimacs() {
    assert_eq!(run(&["rewrite", "int", "-"], "1 + 1; # two\n f(2 * 3);").out, "2\nf(6)\n");
    assert_eq!(
        run(&["rewrite", "formula", "-", "--to", "prefix"], NAMED).out,
        "theory(or(not(x1),x2),or(not(x2),x3))\n"
    );
}

#[test]
fn trace_and_statistics_go_to_standard_error() {
    let traced = run(&["compile", "-e", "p & q", "--trace=Init", "--strategy", "innermost"], "");
    assert_eq!(
        (traced.out.as_str(), traced.err.as_str()),
        ("p & q\n", "1 Init: compile(p & q) => true // simplify(p & q)\n")
    );
    assert_eq!(run(&["compile", "-e", "p & q", "--trace"], "").err.lines().count(), 2);
    let figures: serde_json::Value =
        serde_json::from_str(&run(&["count", "-e", CHAIN, "--stats=json"], "").err).unwrap();
    let rules = figures["rules"].as_array().unwrap();
    assert_eq!(
        rules.iter().map(|rule| rule["fired"].as_u64().unwrap()).sum::<u64>(),
        figures["steps"].as_u64().unwrap()
    );
    assert!(run(&["count", "-e", CHAIN, "--stats"], "").err.lines().any(|line| line.starts_with("Split")));
}
