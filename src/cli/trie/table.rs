//! `linkless trie table`: the experiment of the paper's Table 1.

use std::io::Write;
use std::time::{Duration, Instant};

use linkless::{Error, Formula, Options, RuleSet, Source, Trie, TrieBuilder, VariableOrder};

use crate::cli::output::Output;
use crate::cli::running::Bounds;
use crate::cli::supervisor::Supervisor;

const FIRST_CLAUSES: [usize; 5] = [40, 50, 75, 85, 100];
const SECOND_CLAUSES: [usize; 3] = [1, 5, 20];

/// Time updating a trie against compiling it anew, on random 3-CNF
#[derive(clap::Args)]
#[command(after_help = "Example: linkless trie table --seed 1")]
pub struct Table {
    /// The number of variables
    #[arg(long, value_name = "N", default_value_t = 25, value_parser = clap::value_parser!(u32).range(3..=1000))]
    variables: u32,
    /// How many pairs of formulas each row is the mean of
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// For the formulas
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    bounds: Bounds,
    #[command(flatten)]
    output: Output,
}

/// Over the runs of one row.
#[derive(Default)]
struct Totals {
    compile: Duration,
    update: Duration,
    recompile: Duration,
    nodes: usize,
}

impl Table {
    pub fn run(&self) -> Result<(), Error> {
        let mut options = Options::default();
        options.limits = self.bounds.start();
        let supervisor = Supervisor::start(&options.limits);
        let outcome = self.output.write(&supervisor, |out| self.write(&options, out));
        supervisor.finish();
        outcome
    }

    fn write(&self, options: &Options, out: &mut dyn Write) -> Result<(), Error> {
        let rules = RuleSet::load("ri-trie")?;
        let mut random = fastrand::Rng::with_seed(self.seed);
        writeln!(out, "first  second  compile ms  update ms  recompile ms    nodes")?;
        for first in FIRST_CLAUSES {
            for second in SECOND_CLAUSES {
                let mut totals = Totals::default();
                for _ in 0..self.runs {
                    let clauses: Vec<_> = (0..first + second).map(|_| self.clause(&mut random)).collect();
                    self.measure(&clauses, first, &rules, options, &mut totals)?;
                }

                let times = [totals.compile, totals.update, totals.recompile];
                let [compile, update, recompile] = times.map(|total| (total / self.runs).as_secs_f64() * 1e3);
                let nodes = totals.nodes as f64 / f64::from(self.runs);
                writeln!(out, "{first:5}  {second:6}  {compile:10.1}  {update:9.1}  {recompile:12.1}  {nodes:7.0}")?;
                out.flush()?;
            }
        }
        Ok(())
    }

    /// Compiles the `first` clauses, adds the others, and then compiles all anew.
    fn measure(
        &self,
        clauses: &[String],
        first: usize,
        rules: &RuleSet,
        options: &Options,
        totals: &mut Totals,
    ) -> Result<(), Error> {
        // A builder of its own, so that no step profits from the memo of another.
        let timed = |total: &mut Duration, make: &dyn Fn(&mut TrieBuilder) -> Result<Trie, Error>| {
            let start = Instant::now();
            let trie = make(&mut TrieBuilder::new(rules.clone(), options)?);
            *total += start.elapsed();
            trie
        };
        let old = self.formula(&clauses[..first])?;
        let new = self.formula(&clauses[first..])?;
        let both = self.formula(clauses)?;
        let order = VariableOrder::default();

        let compiled = timed(&mut totals.compile, &|builder| builder.build(&old, &order))?;
        let updated = timed(&mut totals.update, &|builder| builder.add(&compiled, &new))?;
        let recompiled = timed(&mut totals.recompile, &|builder| builder.build(&both, &order))?;
        if updated != recompiled {
            return Err(Error::Incomplete("an updated trie differs from the recompiled one".into()));
        }
        totals.nodes += updated.node_count();
        Ok(())
    }

    fn clause(&self, random: &mut fastrand::Rng) -> String {
        let mut clause = String::new();
        for variable in random.choose_multiple(1..=self.variables, 3) {
            let sign = if random.bool() { "-" } else { "" };
            clause += &format!("{sign}{variable} ");
        }
        clause + "0\n"
    }

    fn formula(&self, clauses: &[String]) -> Result<Formula, Error> {
        let text = format!("p cnf {} {}\n{}", self.variables, clauses.len(), clauses.concat());
        Formula::parse(Source::new("random", text))
    }
}
