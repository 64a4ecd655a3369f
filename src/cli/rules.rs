//! `linkless rules`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use linkless::{Error, TestFailure, bundled};

use super::running::Running;
use super::status::{DONE, FAILED, bad_input};

const STARTER: &str = include_str!("starter.rules");

/// List, show, start and test rule files
#[derive(clap::Subcommand)]
#[command(after_help = "Example: linkless rules show ddnnf > mine.rules")]
pub enum Rules {
    /// List the bundled rule files
    #[command(after_help = "Example: linkless rules list")]
    List,
    /// Print a bundled rule file
    #[command(after_help = "Example: linkless rules show ddnnf > mine.rules")]
    Show {
        /// A name from `linkless rules list`
        name: String,
    },
    /// Write a starter rule file
    #[command(after_help = "Example: linkless rules new mine.rules")]
    New {
        /// Where to; it must not exist yet
        file: PathBuf,
    },
    /// Check each `test` statement: `S => T` by the strategy, and `S == T` as `equal` does
    #[command(after_help = "Example: linkless rules test mine.rules")]
    Test {
        /// A bundled name or a path
        rules: PathBuf,
        #[command(flatten)]
        running: Running,
    },
}

impl Rules {
    /// Gives the exit status.
    pub fn run(&self) -> Result<u8, Error> {
        match self {
            Rules::List => list()?,
            Rules::Show { name } => show(name)?,
            Rules::New { file } => new(file)?,
            Rules::Test { rules, running } => return test(rules, running),
        }
        Ok(DONE)
    }
}

/// A bundled file's first line says what it is.
fn list() -> io::Result<()> {
    let summary = |text: &'static str| text.lines().next().unwrap_or("").trim_start_matches("# ");
    bundled().try_for_each(|(name, text)| writeln!(io::stdout(), "{name:12}{}", summary(text)))
}

fn show(name: &str) -> Result<(), Error> {
    let Some((_, text)) = bundled().find(|&(known, _)| known == name) else {
        let names: Vec<_> = bundled().map(|(name, _)| name).collect();
        return Err(bad_input(format!("no bundled file is named `{name}`; they are {}", names.join(", "))));
    };
    Ok(io::stdout().write_all(text.as_bytes())?)
}

fn new(path: &Path) -> Result<(), Error> {
    let failure = |why: io::Error| bad_input(format!("cannot create {}: {why}", path.display()));
    let mut file = std::fs::File::create_new(path).map_err(failure)?;
    if let Err(why) = file.write_all(STARTER.as_bytes()) {
        let _ = std::fs::remove_file(path);
        return Err(failure(why));
    }
    Ok(())
}

fn test(rules: &Path, running: &Running) -> Result<u8, Error> {
    let outcomes = running.with_rewriter(rules, |rewriter, supervisor| {
        supervisor.notify(rewriter.take_notices());
        rewriter.run_tests()
    })?;
    let failures: Vec<_> = outcomes.iter().filter_map(|outcome| outcome.as_ref().err()).collect();
    let mut report = String::new();
    for TestFailure { place, input, expected, found, is_equation, .. } in &failures {
        let [first, second, third] =
            if *is_equation { ["left", "right", "equal"] } else { ["input", "expected", "found"] };
        report +=
            &format!("{place}: test failed\n{first:>10}: {input}\n{second:>10}: {expected}\n{third:>10}: {found}\n");
    }
    report += &format!("{} passed, {} failed\n", outcomes.len() - failures.len(), failures.len());

    // The status must tell of a failure even if the reader has gone.
    let written = io::stdout().write_all(report.as_bytes());
    if !failures.is_empty() {
        return Ok(FAILED);
    }
    written?;
    Ok(DONE)
}
