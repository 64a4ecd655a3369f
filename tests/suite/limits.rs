//! Limits and Ctrl-C hold everywhere, and leave files as they were.

use std::io::{BufRead, BufReader, Write};

use linkless::{Circuit, Error, Format, Limits, Options, Projection, Source, Stop};

use crate::support::{command, compiler, dimacs, formula, random_clauses, rewrite, rewriter, root, run, run_in};

/// Far beyond any compiler, and beyond any solver when it is near the threshold.
fn hard(clauses: usize) -> String {
    dimacs(600, &random_clauses(&mut fastrand::Rng::with_seed(13), 600, clauses, 3..=3))
}

#[test]
fn each_limit_gives_status_3_and_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("out.nnf"), "old").unwrap();
    let cases = [
        ("--max-steps", "50", "step", 1200),
        ("--timeout", "0.3", "time", 2600),
        ("--max-memory", "24M", "memory", 1200),
    ];
    for (flag, value, reason, clauses) in cases {
        let outcome = run_in(folder.path(), &["compile", "-", "-o", "out.nnf", flag, value], hard(clauses));
        assert_eq!(
            (outcome.status, outcome.err.lines().last()),
            (3, Some(&*format!("stopped: the {reason} limit was reached")))
        );
        assert_eq!(std::fs::read_to_string(folder.path().join("out.nnf")).unwrap(), "old");
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}

/// Through the library, where no supervisor could end the process in its place.
#[test]
fn a_limit_holds_inside_matching_conditions_and_primitives() {
    let limited = || {
        let mut options = Options::default();
        options.limits = Limits::new(Some(std::time::Duration::from_millis(100)), None);
        options
    };
    let members = (0..60).map(|it| format!("a{it}")).collect::<Vec<_>>().join(",");
    for (operator, pattern) in [
        ("f/2 assoc comm", "f(X, Y)"),
        ("f/* comm", "f(X..., Y...)"),
        ("f/*", "f(A..., B..., C..., D..., E..., F..., G..., H...)"),
    ] {
        let mut engine =
            rewriter(&format!("op {operator}, no/1  rule never: {pattern} => true if no({pattern})"), &limited());
        assert!(matches!(rewrite(&mut engine, &format!("f({members})")), Err(Error::Stopped(Stop::Time))), "{pattern}");
    }
    let outcome = compiler("ddnnf", limited()).compile(&formula(&hard(2600)), &Projection::default());
    assert!(matches!(outcome, Err(Error::Stopped(Stop::Time))));

    let mut options = Options::default();
    options.max_steps = Some(10);
    let mut engine = rewriter("op f/1  rule loop: f(X) => X if f(X)", &options);
    assert!(matches!(rewrite(&mut engine, "f(a)"), Err(Error::Stopped(Stop::Steps))));
}

#[test]
fn the_step_limit_is_exact() {
    let status = |steps| run(&["compile", "-e", "p & q", "--max-steps", steps], "").status;
    assert_eq!([status("1"), status("2")], [3, 0]);
}

#[test]
fn a_timeout_holds_while_waiting_for_input() {
    let mut child = command(root(), &["count", "-", "--timeout", "0.1"]).spawn().unwrap();
    let _open = child.stdin.take();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stdout.as_slice()), (Some(3), &b"s UNKNOWN\n"[..]));
}

#[cfg(unix)]
#[test]
fn ctrl_c_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("out.nnf"), "old").unwrap();
    let mut child = command(folder.path(), &["compile", "-", "-o", "out.nnf"]).spawn().unwrap();
    child.stdin.take().unwrap().write_all((hard(2600) + "c p show 1 0\n").as_bytes()).unwrap();
    // The notice about the show line comes once the run is under way.
    let mut errors = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(errors.next().unwrap().unwrap().starts_with("notice"));
    assert!(
        std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success()
    );
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!(std::fs::read_to_string(folder.path().join("out.nnf")).unwrap(), "old");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_stream_ends_quietly_when_its_reader_has_enough() {
    let mut child = command(root(), &["compile", "-", "--stream"]).spawn().unwrap();
    child.stdin.take().unwrap().write_all(hard(1200).as_bytes()).unwrap();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().take(3).count(), 3);
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn a_stream_holds_no_more_nodes_when_its_output_grows_a_hundredfold() {
    let text = dimacs(90, &random_clauses(&mut fastrand::Rng::with_seed(14), 90, 200, 3..=3));
    let [(short, few), (long, many)] = ["3000", "400000"].map(|steps| {
        let outcome = run(&["compile", "-", "--stream", "--stats=json", "--max-steps", steps], &text);
        let figures: serde_json::Value = serde_json::from_str(outcome.err.lines().next().unwrap()).unwrap();
        assert!(outcome.status == 3 && outcome.out.ends_with('\n'));
        (outcome.out.lines().count(), figures["peak_nodes"].as_u64().unwrap())
    });
    // The store collects at about 65,000 new nodes, however few are alive.
    assert!(long > 100 * short && many < few + 80_000, "{short} lines with {few} nodes, {long} with {many}");
}

#[test]
fn a_count_that_is_stopped_says_unknown() {
    for (limit, clauses) in [("--max-steps=5", 1200), ("--timeout=0.1", 2600)] {
        let outcome = run(&["count", "-", limit], hard(clauses));
        assert_eq!((outcome.status, outcome.out.as_str()), (3, "s UNKNOWN\n"));
    }
    assert_eq!(run(&["count", "-"], "p cnf 1 1\n2 0").out, "");
}

#[test]
fn the_timeout_of_a_batch_is_for_each_query() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("in.nnf"), "nnf 1 0 60\nL 1\n").unwrap();
    let mut child = command(folder.path(), &["query", "in.nnf", "--batch", "--timeout", "1"]).spawn().unwrap();
    // Together they outlast the clock that loading had, and the grace after it.
    child.stdin.take().unwrap().write_all(b"models\nmodels\ncount --keep 1,2\n").unwrap();
    let lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    let others: Vec<_> = lines.filter(|line| !line.ends_with(" 0")).collect();
    assert_eq!(others, ["error: the time limit was reached", "error: the time limit was reached", "2"]);
    assert_eq!(child.wait().unwrap().code(), Some(3));
}

#[test]
fn a_limit_belongs_to_one_call() {
    fn is_stopped<T>(outcome: Result<T, Error>) -> bool {
        matches!(outcome, Err(Error::Stopped(Stop::Interrupt)))
    }
    let options = Options::default();
    let spent = options.limits.clone();
    let cnf = formula("p cnf 4 3\n1 2 0\n-1 3 0\n-2 -3 4 0\n");
    let mut circuit = compiler("ddnnf", options).compile(&cnf, &Projection::default()).unwrap();
    let queries = circuit.queries_within(None, &spent).unwrap();
    spent.interrupt();

    assert_eq!(circuit.count().unwrap().unwrap().to_string(), "6");
    assert_eq!(queries.count(&[]).unwrap().to_string(), "6");
    let scope = "2,4".parse().unwrap();
    assert_eq!(circuit.queries(Some(&scope)).unwrap().count(&[]).unwrap().to_string(), "4");
    assert!(circuit.verify(Some(&cnf), None).unwrap().is_equivalent);
    circuit.write(Format::Nnf, &mut Vec::new()).unwrap();

    assert!(is_stopped(circuit.count_within(&spent)));
    assert!(is_stopped(circuit.smooth_within(&spent)));
    assert!(is_stopped(circuit.queries_within(Some(&scope), &spent)));
    assert!(is_stopped(circuit.verify_within(Some(&cnf), None, &spent)));
    for format in [Format::Nnf, Format::D4, Format::Formula] {
        assert!(is_stopped(circuit.write_within(format, &mut Vec::new(), &spent)));
    }
    assert!(is_stopped(queries.count_within(&[], &spent)));
    assert!(is_stopped(queries.marginals_within(&[], &spent)));
    assert!(is_stopped(queries.samples_within(&[], 0, &spent)));
    assert!(is_stopped(Circuit::parse(&Source::new("in.nnf", "nnf 1 0 1\nL 1\n"), &spent)));
}

#[test]
fn the_memory_limit_holds_for_a_whole_batch() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("in.nnf"), "nnf 1 0 1\nL 1\n").unwrap();
    let mut child = command(folder.path(), &["query", "in.nnf", "--batch", "--max-memory", "40M"]).spawn().unwrap();
    // One line that does not end, so only the limit can close the pipe.
    let mut input = child.stdin.take().unwrap();
    let megabyte = vec![b' '; 1 << 20];
    assert!((0..1000).any(|_| input.write_all(&megabyte).is_err()));
    assert_eq!(child.wait().unwrap().code(), Some(3));
}
