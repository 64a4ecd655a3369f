//! `--list-jobs` and `--merge` of `count` and `compile`.

use std::path::Path;
use std::process::Command;

use linkless::{Circuit, Count, Cube, Format, Limits, Options, Projection, Source};

use crate::support::{Tree, compiler, dimacs, formula, keeping, random_clauses, root, run, run_in, text_of};

const VARIABLES: i32 = 9;

fn holds(literal: i32, row: u32) -> bool {
    (row >> (literal.abs() - 1) & 1 == 1) == (literal > 0)
}

/// The models, with the variables outside the mask set to false.
fn projected_models(clauses: &[Vec<i32>], mask: u32) -> Vec<u32> {
    let is_model = |&row: &u32| clauses.iter().all(|clause| clause.iter().any(|&literal| holds(literal, row)));
    let mut rows: Vec<_> = (0..1 << VARIABLES).filter(is_model).map(|row| row & mask).collect();
    rows.sort_unstable();
    rows.dedup();
    rows
}

/// The lines of all jobs, in a random order and with one of them twice.
fn results_of(cubes: &[Cube], random: &mut fastrand::Rng, mut solve: impl FnMut(&Cube) -> String) -> [Source; 1] {
    let mut lines: Vec<_> = cubes.iter().map(|cube| solve(&cube.to_string().parse().unwrap())).collect();
    lines.push(lines[0].clone());
    random.shuffle(&mut lines);
    [Source::new("results", lines.concat())]
}

#[test]
fn merged_counts_and_circuits_are_those_of_the_truth_table() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut compiler = compiler("ddnnf", Options::default());
    let limits = Limits::default();
    for round in 0..60 {
        let clauses = random_clauses(&mut random, VARIABLES, round % 24, 2..=4);
        let mask = if round % 2 == 0 { (1 << VARIABLES) - 1 } else { random.u32(..1 << VARIABLES) };
        let kept: Vec<_> = (1..=VARIABLES).filter(|&variable| holds(variable, mask)).collect();
        let projection = keeping(&kept.iter().map(|variable| format!("{variable},")).collect::<String>());
        let models = projected_models(&clauses, mask);
        let jobs = random.usize(1..=7);

        // Whole weights, of which one may be negative, give a sum that is written exactly.
        let mut text = dimacs(VARIABLES, &clauses);
        let weights = if round % 3 == 0 { [3, random.i64(-2..=2)] } else { [1, 1] };
        if round % 3 == 0 {
            text += &format!("c p weight 1 {} 0\nc p weight -1 {} 0\n", weights[0], weights[1]);
        }
        let weight = |&row: &u32| if holds(1, mask) { weights[usize::from(!holds(1, row))] } else { 1 };
        let input = formula(&text);

        let cubes = compiler.cubes_to_count(&input, &projection, jobs).unwrap();
        assert_eq!(cubes.len(), jobs.min(models.len().max(1)), "{text}keeping {kept:?}");
        let solve = |cube: &Cube| text_of(|out| compiler.count_cube(&input, &projection, cube, out)).unwrap();
        let count = Count::merge(&results_of(&cubes, &mut random, solve), &limits).unwrap();
        let expected = models.iter().map(weight).sum::<i64>() as f64;
        assert_eq!(count.to_string().parse(), Ok(expected), "{text}keeping {kept:?}");

        let cubes = compiler.cubes_to_compile(&input, &projection, jobs).unwrap();
        let solve = |cube: &Cube| text_of(|out| compiler.compile_cube(&input, &projection, cube, out)).unwrap();
        let circuit = Circuit::merge(&results_of(&cubes, &mut random, solve), &limits).unwrap();
        assert_eq!(circuit.count().unwrap().unwrap().to_string(), models.len().to_string(), "{text}keeping {kept:?}");
        let written = text_of(|out| circuit.write(Format::Prefix, out)).unwrap();
        let tree = Tree::parse(&written);
        assert!(models.iter().all(|&row| tree.holds(&|atom| holds(atom.0[1..].parse().unwrap(), row))), "{text}");
    }
}

#[test]
fn the_first_split_is_on_a_variable_of_the_wide_part() {
    // A long chain, and a small block that is tightly knit.
    let mut clauses: Vec<_> = (1..40).map(|variable| vec![variable, variable + 1]).collect();
    let mut random = fastrand::Rng::with_seed(2);
    for clause in random_clauses(&mut random, 24, 60, 4..=4) {
        clauses.push(clause.iter().map(|literal| literal + 40 * literal.signum()).collect());
    }
    let input = formula(&dimacs(64, &clauses));
    for cube in compiler("ddnnf", Options::default()).cubes_to_count(&input, &Projection::default(), 4).unwrap() {
        let text = cube.to_string();
        assert!(text.split(':').skip(2).all(|literal| literal.parse::<i32>().unwrap().abs() > 40), "{text}");
    }
}

fn shell(folder: &Path, script: &str) -> String {
    let output = Command::new("sh").args(["-c", script]).current_dir(folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn gnu_parallel_runs_the_jobs_and_one_that_died_is_run_again_alone() {
    // CI has GNU parallel. Elsewhere, a shell runs the same lines.
    let has_parallel = Command::new("parallel").arg("--version").output().is_ok_and(|it| it.stdout.starts_with(b"GNU"));
    assert!(has_parallel || std::env::var_os("LINKLESS_NEEDS_PARALLEL").is_none());
    let runner = if has_parallel { "parallel" } else { "sh" };

    let folder = tempfile::tempdir().unwrap();
    let name = "a $bicycle's.cnf";
    std::fs::copy(root().join("examples/bicycle.cnf"), folder.path().join(name)).unwrap();
    let run = |arguments: &[&str]| run_in(folder.path(), arguments, "");
    for task in ["count", "compile"] {
        assert_eq!(run(&[task, name, "--list-jobs", "5", "-o", "jobs", "--timeout=60"]).status, 0);
        shell(folder.path(), &format!("sed 3d jobs | {runner} > lines"));
        let lacking = run(&[task, "--merge", "lines", "-o", "result"]);
        assert_eq!(lacking.status, 3);
        assert!(lacking.err.starts_with("no result: missing job 3 of 5;"), "{}", lacking.err);

        shell(folder.path(), "sed -n 3p jobs | sh >> lines");
        let merged = run(&[task, "--merge", "lines", "-o", "result"]);
        assert_eq!((merged.status, merged.err.as_str()), (0, ""));
        if task == "count" {
            assert_eq!(std::fs::read_to_string(folder.path().join("result")).unwrap(), run(&["count", name]).out);
        } else {
            assert_eq!(run(&["verify", "result", name]).status, 0);
            assert_eq!(run(&["query", "result", "count"]).out, "39\n");
        }
    }
}

fn stored(task: &str) -> String {
    std::fs::read_to_string(root().join(format!("tests/stored/{task}-jobs-1.jsonl"))).unwrap()
}

/// `tests/stored` has a file of each version that was ever written. All must open for good.
#[test]
fn stored_results_merge() {
    assert!(run(&["count", "--merge", "-"], stored("count")).out.ends_with("c s exact arb int 39\n"));
    assert!(run(&["count", "--merge", "-"], stored("weighted")).out.ends_with("c s exact arb float 5e-1\n"));
    let smooth = run(&["compile", "--merge", "-", "--smooth"], stored("compile")).out;
    assert_eq!(run(&["query", "-", "count"], smooth).out, "39\n");
}

#[test]
fn results_that_do_not_make_a_whole_are_refused() {
    let stored = stored("count");
    let lines: Vec<_> = stored.lines().collect();
    let with_first = |first: &str| [first, lines[1], lines[2], lines[3]].join("\n");
    let with_more = |more: &str| format!("{stored}{more}");
    let edited = |field: &str, value: serde_json::Value| {
        let mut line: serde_json::Value = serde_json::from_str(lines[0]).unwrap();
        line[field] = value;
        line.to_string()
    };
    let faulty = [
        (String::new(), 3, "all jobs are missing"),
        (lines[1].to_owned(), 3, "missing jobs 1, 3-4 of 4"),
        (with_first(&lines[0][..50]), 3, "<stdin>:1: this line is cut short"),
        (with_first("s UNKNOWN"), 2, "<stdin>:1: this is not the line of JSON"),
        (with_first("[1]"), 2, "not the result of a job"),
        (with_first(&edited("version", 2.into())), 2, "needs a newer linkless"),
        (with_first(&edited("task", "compile".into())), 2, "a result of \"compile\", and not of \"count\""),
        (with_first(&edited("fingerprint", "0".into())), 2, "<stdin>:2: this result is of another formula"),
        (with_first(&edited("jobs", 5.into())), 2, "another list of jobs"),
        (with_first(&edited("job", 0.into())), 2, "damaged"),
        (with_first(&edited("cube", [1, -1].into())), 2, "damaged"),
        (with_first(&edited("cube", [9].into())), 2, "overlap or leave a gap"),
        (with_first(&edited("count", "-1".into())), 2, "damaged"),
        (with_more(&edited("count", "1000".into())), 2, "the same job has another result at <stdin>:1"),
    ];
    for (input, status, message) in faulty {
        let outcome = run(&["count", "--merge", "-"], &input);
        assert!(outcome.status == status && outcome.err.contains(message), "{input}\n{}", outcome.err);
        assert!(!outcome.out.contains("exact"));
    }

    // A job died in the middle of its line, and the line of its second run went on from there.
    let outcome = run(&["count", "--merge", "-"], format!("{}{stored}", &lines[0][..50]));
    assert!(outcome.out.ends_with(" 39\n"), "{}", outcome.err);
}

#[test]
fn jobs_that_could_not_be_run_or_merged_are_refused() {
    let file = "examples/bicycle.cnf";
    let list = run(&["count", file, "--list-jobs=2"], "").out;
    let cube = list.split(' ').find(|word| word.starts_with("--cube=")).unwrap();
    assert_eq!(run(&["count", file, cube], "").status, 0);

    let faulty: [(&[&str], &str); 9] = [
        (&["count", file, cube, "--forget", "1"], "job 1 of 2 was not listed for this `count`"),
        (&["compile", file, cube], "job 1 of 2 was not listed for this `compile`"),
        (&["count", file, "--cube=3/2:0"], "is no cube"),
        (&["count", file, "--list-jobs", "0"], "not in 1..="),
        (&["count", "-", "--list-jobs", "2"], "must be a plain file"),
        (&["count", file, "--merge", "-"], "cannot be used with"),
        (&["compile", file, "--list-jobs", "2", "--keep", "+1,2"], "needs whole atoms"),
        (&["compile", file, "--list-jobs", "2", "--to", "d4"], "give --to and --smooth to --merge"),
        (&["compile", "--merge", "-", "--to", "tableau"], "has no tableau"),
    ];
    for (arguments, message) in faulty {
        let outcome = run(arguments, "");
        assert!(outcome.status == 2 && outcome.err.contains(message), "{arguments:?}: {}", outcome.err);
    }
}
