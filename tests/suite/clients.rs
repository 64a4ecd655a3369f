//! `compile --portable` and `linkless as`. Their files are read as simple clients read them.

use std::fs;
use std::path::Path;

use crate::support::{Outcome, dimacs, random_clauses, run_in};

const VARIABLES: i32 = 8;

/// Each literal has its own, so that a missing or exchanged one shows.
fn weight(literal: i32) -> u64 {
    (2 * literal.abs() + i32::from(literal < 0)) as u64
}

/// The weighted count of the projection onto `kept`. The variable `kept[i]` weighs as `numbers[i]` does.
fn weighted_count(clauses: &[Vec<i32>], kept: &[i32], numbers: &[i32]) -> u64 {
    let mut models = std::collections::BTreeSet::new();
    for row in 0..1 << VARIABLES {
        let holds = |literal: i32| (row >> (literal.abs() - 1) & 1 == 1) == (literal > 0);
        if clauses.iter().all(|clause| clause.iter().any(|&literal| holds(literal))) {
            let signed = |(&variable, &number): (&i32, &i32)| if holds(variable) { number } else { -number };
            models.insert(kept.iter().zip(numbers).map(signed).collect::<Vec<_>>());
        }
    }
    models.into_iter().map(|model| model.into_iter().map(weight).product::<u64>()).sum()
}

/// Sums and products over c2d's format. Each line after the header is a node, and the last is the root.
fn evaluate_c2d(text: &str) -> u64 {
    let mut values: Vec<u64> = Vec::new();
    for line in text.lines().skip(1) {
        let (kind, rest) = line.split_at(1);
        let numbers: Vec<i32> = rest.split_whitespace().map(|word| word.parse().unwrap()).collect();
        let children = |start: usize| numbers[start..].iter().map(|&child| values[child as usize]);
        values.push(match kind {
            "L" => weight(numbers[0]),
            "A" => children(1).product(),
            "O" => children(2).sum(),
            _ => panic!("no node: {line}"),
        });
    }
    *values.last().unwrap()
}

/// One pass over the smooth variant of d4's format.
fn evaluate_smooth_d4(text: &str) -> u64 {
    let mut nodes = vec![("", 0)];
    for line in text.lines() {
        let (first, rest) = line.split_once(' ').unwrap();
        let numbers: Vec<i32> = rest.split_whitespace().map(|word| word.parse().unwrap()).collect();
        let Ok(from) = first.parse::<usize>() else {
            assert_eq!(numbers, [nodes.len() as i32, 0]);
            nodes.push((first, u64::from(first == "a" || first == "t")));
            continue;
        };
        let below = nodes[numbers[0] as usize].1;
        let lists: Vec<&[i32]> = numbers[1..].split(|&number| number == 0).collect();
        match (nodes[from].0, &lists[..]) {
            ("a", [[], []]) => nodes[from].1 *= below,
            ("o", [literals, free, []]) => {
                let fixed: u64 = literals.iter().map(|&literal| weight(literal)).product();
                let open: u64 = free.iter().map(|&variable| weight(variable) + weight(-variable)).product();
                nodes[from].1 += below * fixed * open;
            }
            _ => panic!("no arc: {line}"),
        }
    }
    nodes[1].1
}

fn call(folder: &Path, line: &str) -> Outcome {
    run_in(folder, &line.split(' ').collect::<Vec<_>>(), "")
}

/// What the call writes to `in.cnf.nnf`.
fn written(folder: &Path, line: &str) -> String {
    let outcome = call(folder, line);
    assert_eq!(outcome.status, 0, "{line}: {}", outcome.err);
    let path = folder.join("in.cnf.nnf");
    let text = fs::read_to_string(&path).unwrap();
    fs::remove_file(path).unwrap();
    text
}

fn folder_with(cnf: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("in.cnf"), cnf).unwrap();
    folder
}

#[test]
fn sums_and_products_give_the_weighted_count() {
    let mut random = fastrand::Rng::with_seed(5);
    let mut inputs = vec![vec![], vec![vec![1], vec![-1]], vec![vec![-3]]];
    inputs.extend((2..14).map(|count| random_clauses(&mut random, VARIABLES, count, 2..=3)));

    let all: Vec<i32> = (1..=VARIABLES).collect();
    let kept = [2, 3, 5, 6, 8];
    for clauses in inputs {
        let folder = folder_with(&dimacs(VARIABLES, &clauses));
        let folder = folder.path();
        fs::write(folder.join("hidden"), "3\n7 1 4\n").unwrap();

        let whole = weighted_count(&clauses, &all, &all);
        assert_eq!(evaluate_c2d(&written(folder, "as dsharp -Fnnf in.cnf.nnf -smoothNNF in.cnf")), whole);
        assert_eq!(evaluate_smooth_d4(&written(folder, "as d4 in.cnf -dDNNF -out=in.cnf.nnf -smooth")), whole);

        let forgotten = written(folder, "as c2d -smooth_all -reduce -in in.cnf -dt_in none -exist hidden");
        assert_eq!(evaluate_c2d(&forgotten), weighted_count(&clauses, &kept, &kept));

        let portable = written(folder, "compile in.cnf --keep 8,2,3,6,5 --portable -o in.cnf.nnf");
        assert!(portable.lines().next().unwrap().ends_with(" 5"), "{portable}");
        assert_eq!(evaluate_c2d(&portable), weighted_count(&clauses, &kept, &[1, 2, 3, 4, 5]));
    }
}

#[test]
fn each_compiler_prints_the_count_in_its_own_way_and_takes_no_meaning_from_comments() {
    let folder = folder_with("c p show 1 0\nc MUST MULTIPLY BY 2**3\np cnf 3 1\nc p weight 1 0.5;0.2 0\n1 2 0\n");
    for (line, expected) in [
        ("as d4 in.cnf -mc -vh=DLCS", "s 6\n"),
        ("as dsharp -noPP -cs 10 in.cnf", "# of solutions:\t\t6\n"),
        ("as dsharp -q in.cnf", ""),
        ("as c2d -in in.cnf -count -in_memory", "Counting...6 models\n"),
    ] {
        let outcome = call(folder.path(), line);
        assert_eq!((outcome.status, outcome.out.as_str(), outcome.err.as_str()), (0, expected, ""), "{line}");
    }
    assert!(!folder.path().join("in.cnf.nnf").exists());
}

#[cfg(unix)]
#[test]
fn a_link_with_the_name_of_a_compiler_acts_as_that() {
    let folder = folder_with("p cnf 1 1\n-1 0\n");
    let folder = folder.path();
    for (name, flags, expected) in [
        ("dsharp", "-Fnnf in.cnf.nnf in.cnf", "nnf 1 0 1\nL -1\n"),
        ("cnf2dDNNF", "-dt_method 0 -in in.cnf", "nnf 1 0 1\nL -1\n"),
        ("d4", "in.cnf -dDNNF -out=in.cnf.nnf", "o 1 0\nt 2 0\n1 2 -1 0\n"),
    ] {
        std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_linkless"), folder.join(name)).unwrap();
        let mut command = std::process::Command::new(folder.join(name));
        assert!(command.current_dir(folder).args(flags.split(' ')).output().unwrap().status.success());
        assert_eq!(fs::read_to_string(folder.join("in.cnf.nnf")).unwrap(), expected);
        fs::remove_file(folder.join("in.cnf.nnf")).unwrap();
    }
}

#[test]
fn what_cannot_be_done_is_refused_and_leaves_no_file() {
    let folder = folder_with("p cnf 3 2\n1 2 0\n-2 3 0\n");
    let folder = folder.path();
    let files = [("short", "2 1"), ("far", "2\n1 4"), ("signed", "1 -2"), ("empty", ""), ("text", "p | q")];
    for (name, text) in files {
        fs::write(folder.join(name), text).unwrap();
    }
    for (line, status, cause) in [
        ("as c2d -in in.cnf -force short", 2, "`-force` is not supported"),
        ("as c2d -in in.cnf -minimize", 2, "`-minimize` is not supported"),
        ("as dsharp -Fnnf out -priority 1,2 in.cnf", 2, "`-priority` is not supported"),
        ("as d4 in.cnf -dDNNF -out=out -fpv=short", 2, "`-fpv=short` is not supported"),
        ("as d4 in.cnf -mc -out=out", 2, "give `-dDNNF`"),
        ("as dsharp in.cnf -Fnnf", 2, "`-Fnnf` needs a value"),
        ("as dsharp -Fnnf out", 2, "no CNF file"),
        ("as dsharp -Fnnf out in.cnf text", 2, "two CNF files"),
        ("as dsharp -Fnnf out text", 2, "text is not DIMACS"),
        ("as c2d -in in.cnf -exist short", 2, "short announces 2 variables, but has 1"),
        ("as c2d -in in.cnf -exist far", 2, "far:2: `4` is not a variable"),
        ("as c2d -in in.cnf -exist signed", 2, "signed:1: `-2` is not a number"),
        ("as c2d -in in.cnf -exist empty", 2, "empty is empty"),
        ("as c2d -in in.cnf -exist short -count", 2, "`-count` does not go with `-exist`"),
        ("compile in.cnf --portable --to formula -o out", 2, "--portable is for --to nnf and --to d4"),
        ("compile in.cnf --portable --keep +1,2 -o out", 2, "needs whole atoms"),
        ("compile text --portable --rules clausal -o out", 3, "other tools would count it wrongly"),
    ] {
        let outcome = call(folder, line);
        assert!(outcome.status == status && outcome.err.contains(cause), "{line}: {} {}", outcome.status, outcome.err);
        assert_eq!(fs::read_dir(folder).unwrap().count(), files.len() + 1, "{line}");
    }
}
