//! The command line: a file for each command, and the parts that they share.

mod bench;
mod check;
mod circuit;
mod compile;
mod convert;
mod count;
mod emulate;
mod equal;
mod exploring;
mod formula;
mod generate;
mod jobs;
mod output;
mod process;
mod project;
mod prompt;
mod proof;
mod prove;
mod query;
mod replacement;
mod report;
mod rewrite;
mod rules;
mod running;
mod search;
mod shell;
mod status;
mod supervisor;
mod task;
mod trie;
mod verify;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use linkless::Error;

use self::status::{DONE, INTERRUPTED, NO_RESULT, fail};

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
    As(emulate::As),
    Prove(prove::Prove),
    Trie(trie::Trie),
    Check(check::Check),
    Generate(generate::Generate),
    Rewrite(rewrite::Rewrite),
    Equal(equal::Equal),
    Search(search::Search),
    Bench(bench::Bench),
    #[command(subcommand)]
    Rules(rules::Rules),
    Completions(shell::Completions),
    Manual(shell::Manual),
}

pub fn main() -> ExitCode {
    process::prepare();
    let status = Command::parse_from(emulate::arguments()).run().unwrap_or_else(|error| fail(&error));
    if status == NO_RESULT || status == INTERRUPTED {
        process::abandon();
    }
    ExitCode::from(status)
}

impl Command {
    /// Gives the exit status.
    fn run(self) -> Result<u8, Error> {
        match self {
            // These have a verdict, or may lack a part of their result.
            Command::Verify(command) => return command.run(),
            Command::Prove(command) => return command.run(),
            Command::Check(command) => return command.run(),
            Command::Equal(command) => return command.run(),
            Command::Search(command) => return Ok(command.run()),
            Command::Bench(command) => return command.run(),
            Command::Rules(command) => return command.run(),

            Command::Compile(command) => command.run()?,
            Command::Project(command) => command.run()?,
            Command::Count(command) => command.run()?,
            Command::Rewrite(command) => command.run()?,
            Command::Query(command) => command.run()?,
            Command::Convert(command) => command.run()?,
            Command::As(command) => command.run()?,
            Command::Trie(command) => command.run()?,
            Command::Generate(command) => command.run()?,
            Command::Completions(command) => command.run(Command::command())?,
            Command::Manual(command) => command.run(Command::command())?,
        }
        Ok(DONE)
    }
}
