//! `-o`, and what a run leaves behind when it is ended from outside.

#![cfg(unix)]

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Child, Command, Output, Stdio};

use crate::support::{dimacs, random_clauses, run_in};

/// A shell in which `"$0"` is the program.
fn shell(folder: &Path, script: &str) -> Command {
    let mut command = Command::new("sh");
    command.current_dir(folder).args(["-c", script, env!("CARGO_BIN_EXE_linkless")]);
    command
}

fn read(folder: &Path, name: &str) -> String {
    std::fs::read_to_string(folder.join(name)).unwrap()
}

fn names(folder: &Path) -> Vec<String> {
    let entries = std::fs::read_dir(folder).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn links_stay_links() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let write = |atom, name| run_in(folder, &["compile", "-e", atom, "-o", name], "").status;
    std::fs::create_dir(folder.join("sub")).unwrap();
    symlink("sub/second", folder.join("first")).unwrap();
    symlink("file", folder.join("sub/second")).unwrap();
    for atom in ["p", "q"] {
        assert_eq!(write(atom, "first"), 0);
        assert!(folder.join("first").is_symlink() && folder.join("sub/second").is_symlink());
        assert_eq!(read(folder, "sub/file").trim(), atom);
    }

    std::fs::hard_link(folder.join("sub/file"), folder.join("twin")).unwrap();
    assert_eq!(write("r", "twin"), 0);
    assert_eq!(read(folder, "sub/file"), "r\n");

    symlink("circle", folder.join("circle")).unwrap();
    assert_eq!(write("p", "circle"), 2);
    assert_eq!(names(folder), ["circle", "first", "sub", "twin"]);
}

#[test]
fn a_descriptor_is_written_where_it_stands() {
    let folder = tempfile::tempdir().unwrap();
    let script = r#"{ echo a; "$0" compile -e b -o /dev/stdout; "$0" compile -e c -o /dev/fd/5 5>&1; echo d; } > log"#;
    assert!(shell(folder.path(), script).status().unwrap().success());
    assert_eq!(read(folder.path(), "log"), "a\nb\nc\nd\n");
}

/// A batch that has written a part of `out`, which was private, and waits for its next line.
fn half_written(folder: &Path, prefix: &str) -> Child {
    std::fs::write(folder.join("in.nnf"), "nnf 1 0 2\nL 1\n").unwrap();
    std::fs::write(folder.join("out"), "old").unwrap();
    std::fs::set_permissions(folder.join("out"), std::fs::Permissions::from_mode(0o640)).unwrap();
    let mut command = shell(folder, &format!(r#"{prefix} exec "$0" query in.nnf --batch -o out"#));
    let mut child = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // The notice of the second line shows that the first has been answered.
    child.stdin.as_mut().unwrap().write_all(b"count\nsample 1 --assume=-1\n").unwrap();
    BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    assert!(names(folder)[0].starts_with(".linkless-"));
    child
}

fn send(signal: &str, child: &Child) {
    assert!(shell(Path::new("."), &format!("kill -{signal} {}", child.id())).status().unwrap().success());
}

#[test]
fn a_private_file_stays_private() {
    let folder = tempfile::tempdir().unwrap();
    let mode = |name: &str| folder.path().join(name).metadata().unwrap().permissions().mode() & 0o777;
    let mut child = half_written(folder.path(), "umask 022;");
    assert_eq!(mode(&names(folder.path())[0]), 0o600);
    assert!(child.wait().unwrap().success());
    assert_eq!((mode("out"), read(folder.path(), "out").as_str()), (0o640, "2\n"));
}

#[test]
fn a_signal_leaves_the_old_file_and_no_other() {
    let folder = tempfile::tempdir().unwrap();
    for (signal, number) in [("TERM", 15), ("HUP", 1)] {
        let mut child = half_written(folder.path(), "");
        send(signal, &child);
        // Under `nohup` the tests ignore SIGHUP, and so does the program.
        send("TERM", &child);
        let _open = child.stdin.take();
        assert!([Some(number), Some(15)].contains(&child.wait().unwrap().signal()));
        assert_eq!(names(folder.path()), ["in.nnf", "out"]);
        assert_eq!(read(folder.path(), "out"), "old");
    }

    let mut child = half_written(folder.path(), "trap '' HUP;");
    send("HUP", &child);
    assert!(child.wait().unwrap().success());
}

#[cfg(target_os = "linux")]
#[test]
fn memory_that_runs_out_gives_status_3() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    std::fs::write(folder.join("grow.rules"), "op f/1, s/1\nrule Grow: f(X) => f(s(X))\n").unwrap();
    std::fs::write(folder.join("in.cnf"), dimacs(9, &random_clauses(&mut fastrand::Rng::with_seed(1), 9, 9, 3..=3)))
        .unwrap();
    let limited = |limit: &str, arguments: &str| -> Output {
        shell(folder, &format!(r#"ulimit {limit}; exec "$0" {arguments}"#)).output().unwrap()
    };
    let ran_out =
        |output: &Output| output.status.code() == Some(3) && String::from_utf8_lossy(&output.stderr).contains("memory");

    for limit in ["-v 100000", "-d 40000"] {
        let output = limited(limit, "rewrite grow.rules -e a -e 'f(a)' -o out");
        assert!(ran_out(&output), "{limit}: {output:?}");
        assert_eq!(names(folder), ["grow.rules", "in.cnf"]);
    }
    // Here it is the stack of a thread that cannot be had.
    let output = limited("-d 1500", "count in.cnf");
    assert!(ran_out(&output) && output.stdout == b"s UNKNOWN\n", "{output:?}");
}
