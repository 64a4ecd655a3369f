//! `linkless search`.

use std::io::Write;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use linkless::{Error, Picture, Rewriter, Source, Style, Term};

use super::exploring::{explore, only, read_one, with_status, write_path};
use super::output::Output;
use super::running::Running;
use super::status::{BAD_INPUT, DONE, FAILED, bad_input, fail, say};
use super::supervisor::Supervisor;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum To {
    /// In the operators' notation, with `let` for large shared terms
    #[value(alias = "formula")]
    Infix,
    /// Canonical prefix text
    Prefix,
    /// The path, or without --until the graph of all states, for Graphviz
    Dot,
    /// The same as a page for a browser
    Html,
}

/// Take every step that the rules allow: list all normal forms, or find a shortest path to a pattern
#[derive(Args)]
#[command(after_help = "Example: linkless search jugs.rules -e 'jugs(0, 0)' --until 'jugs(_, N) if N == 4'")]
pub struct Search {
    /// A bundled name or a path
    rules: PathBuf,
    /// The term to start from; `-` is standard input [default: the one `eval` statement]
    file: Option<PathBuf>,
    /// A term in place of FILE
    #[arg(short, long, value_name = "TERM", conflicts_with = "file", allow_hyphen_values = true)]
    expression: Option<String>,
    /// List every normal form, nearest first; this is the default
    #[arg(long, conflicts_with = "until")]
    normal_forms: bool,
    /// Find a shortest path to a term that matches `PATTERN` or `PATTERN if CONDITIONS`
    #[arg(long, value_name = "GOAL", allow_hyphen_values = true)]
    until: Option<String>,
    /// Go no further than so many steps
    #[arg(long, value_name = "N")]
    depth: Option<u64>,
    /// The output format
    #[arg(long, value_name = "FORMAT", default_value = "infix")]
    to: To,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    running: Running,
}

impl Search {
    /// Gives the exit status.
    pub fn run(&self) -> u8 {
        let mut states = None;
        let outcome = explore(&self.running, &self.rules, |rewriter, supervisor| {
            let start = self.start(rewriter)?;
            supervisor.notify(rewriter.take_notices());
            let mut search = rewriter.search(&start, self.depth)?;
            let outcome = match &self.until {
                Some(goal) => self.find(&mut search, &Source::new("--until", goal), supervisor),
                None => self.list(&mut search, supervisor).map(|()| DONE),
            };
            states = Some(search.states());
            outcome
        });

        // The number of states is the last line, whatever has ended the search.
        let status = outcome.unwrap_or_else(|error| fail(&error));
        if let Some(states) = states.filter(|_| status != BAD_INPUT) {
            say(format_args!("{states} states"));
        }
        status
    }

    fn start(&self, rewriter: &mut Rewriter) -> Result<Term, Error> {
        if let Some(text) = &self.expression {
            return read_one(rewriter, "-e", text);
        }
        if let Some(path) = &self.file {
            let source = Source::read(path)?;
            return only(rewriter.read(&source)?, source.name());
        }
        only(rewriter.evals(), "").map_err(|_| bad_input("give the term to start from, as FILE or -e TERM"))
    }

    /// The style of terms, unless a picture is asked for.
    fn style(&self) -> Option<Style> {
        match self.to {
            To::Infix => Some(Style::Infix),
            To::Prefix => Some(Style::Prefix),
            To::Dot | To::Html => None,
        }
    }

    fn draw(&self, picture: &Picture, supervisor: &Supervisor) -> Result<(), Error> {
        self.output
            .write(supervisor, |out| if self.to == To::Dot { picture.write_dot(out) } else { picture.write_html(out) })
    }

    fn find(&self, search: &mut linkless::Search<'_>, goal: &Source, supervisor: &Supervisor) -> Result<u8, Error> {
        let Some(steps) = search.find(goal)? else {
            // A picture's file is no place for these words.
            let output = if self.style().is_some() { self.output.clone() } else { Output::standard() };
            return with_status(output.write(supervisor, |out| Ok(writeln!(out, "not found")?)), FAILED);
        };
        let Some(style) = self.style() else { return self.draw(&search.draw_path()?, supervisor).map(|()| DONE) };
        self.output.write(supervisor, |out| {
            writeln!(out, "found in {} steps", steps.len())?;
            write_path(&search.start(), &steps, out, |term, out: &mut dyn Write| search.write(term, style, out))
        })?;
        Ok(DONE)
    }

    fn list(&self, search: &mut linkless::Search<'_>, supervisor: &Supervisor) -> Result<(), Error> {
        let Some(style) = self.style() else {
            // What was drawn up to the depth is written all the same.
            let (picture, cut) = search.draw_states()?;
            self.draw(&picture, supervisor)?;
            return cut.map_or(Ok(()), Err);
        };
        self.output.write(supervisor, |out| {
            while let Some(term) = search.next_normal_form()? {
                search.write(&term, style, out)?;
                writeln!(out)?;
                // The next may be long in coming, or never come.
                if self.output.is_standard() {
                    out.flush()?;
                }
            }
            Ok(())
        })
    }
}
