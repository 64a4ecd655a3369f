//! The program in a shell: help, completions, pipes, a terminal, and a disk that fills.

use std::io::{BufRead, BufReader, Read, Write};

use crate::support::{command, dimacs, random_clauses, root, run};

/// The path of each command, however deep.
fn commands(path: &[String]) -> Vec<Vec<String>> {
    let help = run(&path.iter().map(String::as_str).chain(["--help"]).collect::<Vec<_>>(), "").out;
    let listed = help.lines().skip_while(|&line| line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = listed.filter_map(|line| line.split_whitespace().next()).filter(|&name| name != "help");
    names.flat_map(|name| commands(&[path, &[name.into()]].concat())).chain([path.to_vec()]).collect()
}

#[test]
fn each_command_has_an_example_that_parses_and_a_place_in_the_manuals() {
    let (all, page) = (commands(&[]), run(&["manual"], "").out);
    let (folder, reference) =
        (tempfile::tempdir().unwrap(), std::fs::read_to_string(root().join("docs/commands.md")).unwrap());
    assert!(all.len() > 30);
    for path in all.iter().filter(|path| !path.is_empty()) {
        let help = run(&path.iter().map(String::as_str).chain(["--help"]).collect::<Vec<_>>(), "").out;
        let example = help.split_once("Example").and_then(|it| it.1.split_once("linkless "));
        let example = example.unwrap_or_else(|| panic!("{path:?} has no example")).1.lines().next().unwrap();
        let words = shlex::split(example).unwrap();
        let words = words.iter().map(String::as_str).take_while(|word| !["|", ">", "--"].contains(word));
        // With `--help` at the end, the flags are checked and nothing is run.
        let outcome = crate::support::run_in(folder.path(), &words.chain(["--help"]).collect::<Vec<_>>(), "");
        assert!(outcome.status == 0 && path.iter().all(|word| example.contains(word)), "{example}: {}", outcome.err);
        assert!(page.contains(&format!(".SH \"LINKLESS {}\"", path.join(" ").to_uppercase())), "{path:?}");
        assert!(reference.contains(&format!(" `{}", path[0])), "docs/commands.md lacks {path:?}");
    }
}

#[test]
fn each_shell_gets_completions() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = run(&["completions", shell], "").out;
        assert!(script.contains("marginals") && script.contains("max-memory"), "{shell}");
    }
}

#[test]
fn a_closed_pipe_ends_each_command_quietly() {
    let free = "nnf 1 0 60\nA 0\n";
    let cases: [(&[&str], &str); 9] = [
        (&["query", "-", "models"], free),
        (&["query", "-", "sample", "1000000000"], free),
        (&["verify", "-"], free),
        (&["convert", "-", "--to", "html"], free),
        (&["rewrite", "int", "-"], "1; 2"),
        (&["count", "-"], "p"),
        (&["completions", "bash"], ""),
        (&["manual"], ""),
        (&["rules", "list"], ""),
    ];
    for (arguments, input) in cases {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut child = command(root(), arguments).stdout(writer).spawn().unwrap();
        let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        let output = child.wait_with_output().unwrap();
        assert_eq!(
            (output.status.code(), String::from_utf8(output.stderr).unwrap()),
            (Some(0), String::new()),
            "{arguments:?}"
        );
    }
}

#[test]
fn a_limit_names_the_rules_that_fired_most() {
    let rules = "op a/0, b/0, c/1, z/0, s/1  rule start: a => b  rule refill: b => c(s(s(s(z))))
        rule count: c(s(X)) => c(X)  rule again: c(z) => b";
    let stopped = |steps| run(&["rewrite", "-", "-e", "a", "--max-steps", steps], rules).err;
    let expected = "notice: in 1001 steps, these rules fired most: count (60%), refill (20%), again (20%)";
    assert_eq!(stopped("1001"), format!("{expected}\nstopped: the step limit was reached\n"));
    let long = stopped("3000000");
    let share: u32 = long.split_once("most: count (").unwrap().1[..2].parse().unwrap();
    assert!((56..=64).contains(&share), "{long}");
    let raced = run(
        &["count", "-", "--timeout", "2", "--threads", "2"],
        dimacs(150, &random_clauses(&mut fastrand::Rng::with_seed(1), 150, 300, 3..=3)),
    );
    assert!(raced.status == 3 && raced.err.contains("these rules fired most: "), "{}", raced.err);
}

#[test]
fn each_term_is_answered_before_the_next_is_sent() {
    let mut child = command(root(), &["rewrite", "int", "-"]).spawn().unwrap();
    let (mut input, mut answers) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (term, expected) in
        [("cons(1 + 1);", "cons(2)"), (" # not yet; (\r\n6\n * 7;", "42"), (" f(\n2 - 3);", "f(-1)")]
    {
        input.write_all(term.as_bytes()).unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), expected);
    }
    input.write_all(b" 1 + ;").unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.code() == Some(2) && String::from_utf8(output.stderr).unwrap().contains("<stdin>:4:13"));
}

#[test]
fn rewrite_takes_dimacs_from_a_pipe_and_gives_its_notices() {
    let outcome = run(&["rewrite", "formula", "-"], "c one; two\np cnf 2 2\n1 -2 0\n");
    assert_eq!(outcome.out, "theory(~x2 | x1)\n");
    assert_eq!(outcome.err, "notice: <stdin>:2: the header says 2 clauses, but there are 1; all are used\n");
}

/// The program on a terminal of its own, which util-linux's `script` makes.
#[cfg(target_os = "linux")]
struct Terminal(std::process::Child);

#[cfg(target_os = "linux")]
impl Terminal {
    fn open(folder: &std::path::Path, arguments: &str, no_color: &str) -> Terminal {
        use std::process::{Command, Stdio};
        let line = format!(
            "stty cols 100 rows 30; exec {} {arguments}",
            shlex::try_quote(env!("CARGO_BIN_EXE_linkless")).unwrap()
        );
        let mut script = Command::new("timeout");
        // Text that never comes would else be waited for without end.
        script
            .args(["120", "script", "-qec", &line, "/dev/null"])
            .current_dir(folder)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        script.envs([("TERM", "xterm"), ("SHELL", "/bin/sh"), ("NO_COLOR", no_color)]).env("XDG_STATE_HOME", folder);
        Terminal(script.spawn().unwrap())
    }

    /// Types the keys, and gives what is shown up to the text.
    fn exchange(&mut self, keys: &str, text: &str) -> String {
        self.0.stdin.as_mut().unwrap().write_all(keys.as_bytes()).unwrap();
        let (mut shown, mut byte) = (Vec::new(), [0]);
        while !shown.ends_with(text.as_bytes()) {
            let is_read = self.0.stdout.as_mut().unwrap().read_exact(&mut byte).is_ok();
            assert!(is_read, "no `{text}` in {}", String::from_utf8_lossy(&shown));
            shown.push(byte[0]);
        }
        String::from_utf8_lossy(&shown).into()
    }
}

#[cfg(target_os = "linux")]
impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_prompt_has_history_and_progress_and_outlives_errors_and_ctrl_c() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("loop.rules"), "use int  op f/1  rule loop: f(X) => f(X)").unwrap();
    let sessions: [&[(&str, &str)]; 2] = [
        &[("1 + * 2\r", "expected a term"), ("g(1 +\r", ". "), ("2)\r", "g(3)"), ("6 * 7\r", "42")],
        &[("\x1b[A\r", "42"), ("f(1)\r", "1 s, "), ("\x03", "stopped: interrupted"), ("11 * 11\r", "121")],
    ];
    for session in sessions {
        let mut terminal = Terminal::open(folder.path(), "rewrite loop.rules -", "");
        terminal.exchange("", "> ");
        for &(keys, text) in session {
            terminal.exchange(keys, text);
            terminal.exchange("", if [". ", "1 s, "].contains(&text) { "" } else { "> \r" });
        }
        terminal.exchange("\x04", "");
        assert!(terminal.0.wait().unwrap().success());
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_long_count_shows_how_far_it_is() {
    let folder = tempfile::tempdir().unwrap();
    let cnf = dimacs(90, &random_clauses(&mut fastrand::Rng::with_seed(6), 90, 200, 5..=5));
    std::fs::write(folder.path().join("in.cnf"), cnf).unwrap();
    let mut terminal = Terminal::open(folder.path(), "count in.cnf --threads 2", "");
    terminal.exchange("", "under 1% of the search");
    terminal.exchange("\x03", "stopped: interrupted");
}

#[cfg(target_os = "linux")]
#[test]
fn colour_and_progress_are_for_terminals_alone() {
    let is_styled = |no_color| Terminal::open(root(), "--help", no_color).exchange("", "Exit status").contains('\x1b');
    assert_eq!(["", "1"].map(is_styled), [true, false]);
    let piped = run(&["rewrite", "-", "-e", "a", "--timeout", "1.3"], "op a/0  rule loop: a => a").err;
    assert!(piped.lines().count() == 2 && !piped.contains(['\x1b', '\r']), "{piped}");
}

/// A limit on the size of files fails a write as a full disk does. Unless its signal is ignored, it kills.
#[cfg(unix)]
#[test]
fn a_full_disk_or_a_kill_while_writing_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let cnf = dimacs(40, &random_clauses(&mut fastrand::Rng::with_seed(6), 40, 80, 3..=3));
    std::fs::write(folder.path().join("in.cnf"), cnf).unwrap();
    std::fs::write(folder.path().join("out.nnf"), "old").unwrap();
    for (trap, status) in [("trap '' XFSZ;", Some(2)), ("", None)] {
        let line = format!("{trap} ulimit -c 0; ulimit -f 8; exec \"$0\" compile in.cnf -o out.nnf");
        let mut shell = std::process::Command::new("sh");
        let output =
            shell.args(["-c", &line, env!("CARGO_BIN_EXE_linkless")]).current_dir(folder.path()).output().unwrap();
        assert_eq!(output.status.code(), status);
        assert_eq!(std::fs::read_to_string(folder.path().join("out.nnf")).unwrap(), "old");
        assert!(status.is_none() || std::fs::read_dir(folder.path()).unwrap().count() == 2);
    }
}
