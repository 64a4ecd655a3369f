//! The command line: a file for each command, and the parts that they share.

mod bench;
mod check;
mod circuit;
mod compile;
mod convert;
mod count;
mod generate;
mod output;
mod project;
mod prompt;
mod prove;
mod query;
mod report;
mod rewrite;
mod rules;
mod running;
mod shell;
mod supervisor;
mod task;
mod trie;
mod verify;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use linkless::{Error, Stop};

const FAILED: u8 = 1;
const BAD_INPUT: u8 = 2;
const NO_RESULT: u8 = 3;
/// As shells report a process that SIGINT has ended.
const INTERRUPTED: u8 = 130;

/// A term rewriting engine in which logic calculi are rule files.
#[derive(Parser)]
#[command(
    name = "linkless",
    version,
    after_help = "Example: linkless compile model.cnf -o model.nnf\n\n\
                  Exit status: 0 done, 1 a check or a test failed, 2 bad input, 3 a limit or no result."
)]
enum Command {
    Compile(compile::Compile),
    Project(project::Project),
    Count(count::Count),
    Query(query::Query),
    Verify(verify::Verify),
    Convert(convert::Convert),
    Prove(prove::Prove),
    Trie(trie::Trie),
    Check(check::Check),
    Generate(generate::Generate),
    Rewrite(rewrite::Rewrite),
    Bench(bench::Bench),
    #[command(subcommand)]
    Rules(rules::Rules),
    Completions(shell::Completions),
    Manual(shell::Manual),
}

pub fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Compile(command) => command.run().map(|()| 0),
        Command::Project(command) => command.run().map(|()| 0),
        Command::Count(command) => command.run().map(|()| 0),
        Command::Rewrite(command) => command.run().map(|()| 0),
        Command::Query(command) => command.run(),
        Command::Verify(command) => command.run(),
        Command::Convert(command) => command.run(),
        Command::Prove(command) => command.run(),
        Command::Trie(command) => command.run(),
        Command::Check(command) => command.run(),
        Command::Generate(command) => command.run(),
        Command::Bench(command) => command.run(),
        Command::Rules(command) => command.run(),
        Command::Completions(command) => command.run(Command::command()).map(|()| 0),
        Command::Manual(command) => command.run(Command::command()).map(|()| 0),
    };
    ExitCode::from(outcome.unwrap_or_else(|error| fail(&error)))
}

/// Reports the error, and gives the exit status for it.
fn fail(error: &Error) -> u8 {
    let status = match error {
        // The reader has all that it wants.
        Error::Output(error) if error.kind() == std::io::ErrorKind::BrokenPipe => return 0,
        Error::Stopped(Stop::Interrupt) => INTERRUPTED,
        Error::Stopped(_) | Error::Incomplete(_) => NO_RESULT,
        _ => BAD_INPUT,
    };
    say(error);
    status
}

/// Writes a line to standard error. A closed one is no reason to fail.
fn say(line: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "{line}");
}
