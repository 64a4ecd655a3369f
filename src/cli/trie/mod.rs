//! `linkless trie`.

mod table;

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::{Args, Subcommand, ValueEnum};
use linkless::{Error, Formula, Limits, Source, TrieBuilder, TrieSize, VariableOrder};

use super::formula::CircuitFacts;
use super::output::Output;
use super::running::{Bounds, Running};
use super::status::say;
use super::supervisor::Supervisor;
use super::task::uncounted_notices;

/// How many unknown variables a notice names.
const NAMED_IN_NOTICE: usize = 5;

/// Build, update and ask reduced implicate tries
#[derive(Args)]
#[command(after_help = "Example: linkless trie build -e '(p | q) & (~p | r)' -o kb.trie")]
pub struct Trie {
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    /// Compile a formula to its ri-trie (RIT)
    #[command(after_help = "Example: linkless trie build examples/bicycle.cnf -o bicycle.trie")]
    Build {
        #[command(flatten)]
        input: Input,
        /// Variables to come first, as `q,p` or `3,1` or `@FILE` [default: by number, or by name]
        #[arg(long, value_name = "VARIABLES")]
        order: Option<String>,
        #[command(flatten)]
        making: Making,
    },
    /// The conjunction of two tries (CONJ)
    #[command(after_help = "Example: linkless trie and a.trie b.trie -o both.trie")]
    And(Pair),
    /// The disjunction of two tries (INT)
    #[command(after_help = "Example: linkless trie or a.trie b.trie -o either.trie")]
    Or(Pair),
    /// The negation of a trie (NEG)
    #[command(after_help = "Example: linkless trie not a.trie -o opposite.trie")]
    Not(Update),
    /// Conjoin a clause, or any formula, to a trie
    #[command(after_help = "Example: linkless trie add kb.trie -e 'p | ~q' -o kb.trie")]
    Add {
        #[command(flatten)]
        update: Update,
        #[command(flatten)]
        input: Input,
    },
    /// Put truth constants for variables
    #[command(after_help = "Example: linkless trie assume kb.trie p,-q -o rest.trie")]
    Assume {
        #[command(flatten)]
        update: Update,
        /// The literals to make true, as `p,-q` or `3,-7` or `@FILE`
        #[arg(allow_hyphen_values = true)]
        literals: String,
    },
    /// Change the order of the variables
    #[command(after_help = "Example: linkless trie reorder kb.trie --order r,q -o other.trie")]
    Reorder {
        #[command(flatten)]
        update: Update,
        /// Variables to come first, as `q,p` or `3,1` or `@FILE`; the others keep their order
        #[arg(long, value_name = "VARIABLES")]
        order: String,
    },
    /// Say `yes` for each clause that is an implicate, and `no` for each other
    #[command(after_help = "Example: linkless trie query kb.trie -e 'p | ~q'")]
    Query {
        #[command(flatten)]
        reading: Reading,
        #[command(flatten)]
        input: Input,
    },
    /// Show the size of a trie
    #[command(after_help = "Example: linkless trie stats kb.trie")]
    Stats(Reading),
    /// List the variables of a trie in their order
    #[command(after_help = "Example: linkless trie order kb.trie -o order.txt")]
    Order(Reading),
    /// Draw a trie
    #[command(after_help = "Example: linkless trie show kb.trie --to html -o kb.html")]
    Show {
        #[command(flatten)]
        reading: Reading,
        /// The output format
        #[arg(long, value_name = "FORMAT", default_value = "dot")]
        to: To,
    },
    Table(table::Table),
}

#[derive(Clone, Copy, ValueEnum)]
enum To {
    /// A trie file, which the other commands read
    Trie,
    /// A graph for Graphviz
    Dot,
    /// A page for a browser
    Html,
}

#[derive(Args)]
struct Input {
    /// DIMACS CNF, a circuit, or text with named atoms; `-` is standard input
    #[arg(required_unless_present = "expression")]
    file: Option<PathBuf>,
    /// Text in place of FILE
    #[arg(short, long, value_name = "FORMULA", conflicts_with = "file", allow_hyphen_values = true)]
    expression: Option<String>,
    #[command(flatten)]
    circuit: CircuitFacts,
}

/// What the commands that make a trie share.
#[derive(Args)]
struct Making {
    /// The output format
    #[arg(long, value_name = "FORMAT", default_value = "trie")]
    to: To,
    /// The rules: a bundled name or a path
    #[arg(long, value_name = "NAME|PATH", default_value = "ri-trie")]
    rules: PathBuf,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    running: Running,
}

#[derive(Args)]
struct Update {
    /// A trie file; `-` is standard input
    trie: PathBuf,
    #[command(flatten)]
    making: Making,
}

#[derive(Args)]
struct Pair {
    #[command(flatten)]
    update: Update,
    /// Another, whose order does not conflict with that of the first
    other: PathBuf,
}

/// What the commands that only read a trie share.
#[derive(Args)]
struct Reading {
    /// A trie file; `-` is standard input
    trie: PathBuf,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    bounds: Bounds,
}

impl Trie {
    pub fn run(&self) -> Result<(), Error> {
        match &self.action {
            Action::Build { input, order, making } => {
                making.run(|builder| build(builder, &input.read()?, order.as_deref()))
            }
            Action::And(Pair { update, other }) => update.run(|builder, trie| builder.and(trie, &read(other)?)),
            Action::Or(Pair { update, other }) => update.run(|builder, trie| builder.or(trie, &read(other)?)),
            Action::Not(update) => update.run(TrieBuilder::not),
            Action::Add { update, input } => update.run(|builder, trie| builder.add(trie, &input.read()?)),
            Action::Assume { update, literals } => update.run(|builder, trie| builder.assume(trie, literals)),
            Action::Reorder { update, order } => update.run(|builder, trie| builder.reorder(trie, &order.parse()?)),
            Action::Query { reading, input } => reading.run(|trie, out| query(trie, input, out)),
            Action::Stats(reading) => reading.run(stats),
            Action::Order(reading) => reading.run(order),
            Action::Show { reading, to } => reading.run(|trie, out| to.write(trie, out)),
            Action::Table(table) => table.run(),
        }
    }
}

/// A trie knows the variables of a DIMACS file by their numbers, but the order may also use that file's names.
fn build(builder: &mut TrieBuilder, formula: &Formula, order: Option<&str>) -> Result<linkless::Trie, Error> {
    let Some(order) = order else { return builder.build(formula, &VariableOrder::default()) };
    let has_only_numbers = order.chars().all(|letter| letter.is_ascii_digit() || "x, +-".contains(letter));
    if formula.is_dimacs()
        && !has_only_numbers
        && order != "@-"
        && let Ok(literals) = formula.literals(order)
    {
        let numbers: Vec<String> = literals.iter().map(i32::to_string).collect();
        return builder.build(formula, &numbers.join(",").parse()?);
    }
    builder.build(formula, &order.parse()?)
}

fn read(path: &Path) -> Result<linkless::Trie, Error> {
    linkless::Trie::read(&Source::read(path)?)
}

impl To {
    fn write(self, trie: &linkless::Trie, out: &mut dyn Write) -> Result<(), Error> {
        match self {
            To::Trie => trie.write(out),
            To::Dot => trie.picture().write_dot(out),
            To::Html => trie.picture().write_html(out),
        }
    }
}

impl Input {
    fn read(&self) -> Result<Formula, Error> {
        let source = match &self.file {
            Some(path) => Source::read(path)?,
            None => Source::new("-e", self.expression.as_deref().unwrap_or("")),
        };
        let formula = self.circuit.parse(source, &Limits::default())?;
        for notice in formula.notices().iter().chain(&uncounted_notices(&formula)) {
            say(format_args!("notice: {notice}"));
        }
        Ok(formula)
    }
}

impl Making {
    fn run(&self, make: impl FnOnce(&mut TrieBuilder) -> Result<linkless::Trie, Error>) -> Result<(), Error> {
        let options = self.running.options();
        let supervisor = self.running.supervise(&options);
        let loaded = self.running.load_rules(&self.rules, &options).and_then(|rules| TrieBuilder::new(rules, &options));
        let mut builder = loaded.inspect_err(|_| supervisor.finish())?;
        let outcome = self.output.write(&supervisor, |out| self.to.write(&make(&mut builder)?, out));
        supervisor.finish();
        self.running.report(&outcome, builder.statistics());
        outcome
    }
}

impl Update {
    fn run(
        &self,
        change: impl FnOnce(&mut TrieBuilder, &linkless::Trie) -> Result<linkless::Trie, Error>,
    ) -> Result<(), Error> {
        self.making.run(|builder| change(builder, &read(&self.trie)?))
    }
}

impl Reading {
    fn run(&self, work: impl FnOnce(&linkless::Trie, &mut dyn Write) -> Result<(), Error>) -> Result<(), Error> {
        let supervisor = Supervisor::start(&self.bounds.start());
        let outcome = self.output.write(&supervisor, |out| work(&read(&self.trie)?, out));
        supervisor.finish();
        outcome
    }
}

fn query(trie: &linkless::Trie, input: &Input, out: &mut dyn Write) -> Result<(), Error> {
    let answers = trie.query(&input.read()?)?;
    if !answers.unknown.is_empty() {
        let (named, others) = answers.unknown.split_at(answers.unknown.len().min(NAMED_IN_NOTICE));
        let others = if others.is_empty() { String::new() } else { format!(" and {} more", others.len()) };
        say(format_args!("notice: the trie says nothing of {}{others}", named.join(", ")));
    }
    for is_implied in answers.implied {
        out.write_all(if is_implied { b"yes\n" } else { b"no\n" })?;
    }
    Ok(())
}

fn order(trie: &linkless::Trie, out: &mut dyn Write) -> Result<(), Error> {
    for name in trie.variables() {
        writeln!(out, "{name}")?;
    }
    Ok(())
}

fn stats(trie: &linkless::Trie, out: &mut dyn Write) -> Result<(), Error> {
    let TrieSize { nodes, edges, depth, labelled_nodes, tree_nodes, branches, .. } = trie.size();
    writeln!(out, "variables: {}\ndepth: {depth}\nnodes: {nodes}\nedges: {edges}", trie.variables().len())?;
    let labelled_nodes = labelled_nodes.map(|count| count as u128);
    for (name, count) in [("with labels", labelled_nodes), ("as a tree", tree_nodes), ("branches", branches)] {
        match count {
            Some(count) => writeln!(out, "{name}: {count}")?,
            None => writeln!(out, "{name}: too many to count")?,
        }
    }
    Ok(())
}
