//! The flags by which `count` and `compile` are run as many jobs.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use linkless::{Cube, Error, Source};

use super::status::bad_input;

/// What only a job or a whole run has a use for.
const NOT_FOR_A_MERGE: [&str; 6] = ["file", "expression", "rules", "keep", "forget", "order"];

#[derive(Args)]
#[command(next_help_heading = "On many machines")]
pub struct Jobs {
    /// Split a DIMACS file into N cubes, and print a shell command for each, which writes a line of JSON
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    #[arg(conflicts_with_all = ["expression", "cube", "merge"])]
    list_jobs: Option<u32>,
    /// Solve only this cube, as a listed job does
    #[arg(long, value_name = "CUBE", conflicts_with = "merge")]
    cube: Option<String>,
    /// Join the lines that the jobs have written to these files; `-` is standard input
    #[arg(long, value_name = "FILE", num_args = 1.., group = "input", conflicts_with_all = NOT_FOR_A_MERGE)]
    merge: Vec<PathBuf>,
}

/// Which share of the work this process has.
pub enum Role<'a> {
    Whole,
    List(usize),
    Job(Cube),
    Merge(&'a [PathBuf]),
}

impl Jobs {
    pub fn role(&self) -> Result<Role<'_>, Error> {
        Ok(match (self.list_jobs, &self.cube) {
            (Some(jobs), _) => Role::List(jobs as usize),
            (_, Some(cube)) => Role::Job(cube.parse()?),
            _ if self.merge.is_empty() => Role::Whole,
            _ => Role::Merge(&self.merge),
        })
    }
}

pub fn read_results(paths: &[PathBuf]) -> Result<Vec<Source>, Error> {
    paths.iter().map(Source::read).collect()
}

/// Writes a command for each cube. It is the command that is running, with `--cube` in the place of `--list-jobs`.
pub fn write_list(cubes: &[Cube], out: &mut dyn Write) -> Result<(), Error> {
    let words: Option<Vec<_>> = std::env::args_os().map(|word| word.into_string().ok()).collect();
    let words = words.filter(|words| !words.iter().any(|word| word.contains(['\n', '\r'])));
    let words = words.ok_or_else(|| bad_input("a job is one line of UTF-8, and an argument does not fit in that"))?;
    let (command, arguments) = words.split_at(2);

    let quoted = |words: Vec<&str>| shlex::try_join(words).expect("no argument holds a zero byte");
    let command = quoted(command.iter().map(String::as_str).collect());
    let arguments = quoted(arguments_of_a_job(arguments));
    cubes.iter().try_for_each(|cube| Ok(writeln!(out, "{command} --cube={cube} {arguments}")?))
}

fn arguments_of_a_job(given: &[String]) -> Vec<&str> {
    let (flags, rest) = given.split_at(given.iter().position(|word| word == "--").unwrap_or(given.len()));
    let mut arguments = Vec::new();
    let mut words = flags.iter().map(String::as_str);
    while let Some(word) = words.next() {
        if ["--list-jobs", "--output", "-o"].contains(&word) {
            words.next();
        } else if !["--list-jobs=", "--output=", "-o"].iter().any(|start| word.starts_with(start)) {
            arguments.push(word);
        }
    }

    // What runs the jobs starts one for each core.
    if !arguments.iter().any(|word| word.starts_with("--threads")) {
        arguments.push("--threads=1");
    }
    arguments.extend(rest.iter().map(String::as_str));
    arguments
}
