//! `linkless trie table`: the experiment of the paper's Table 1.

use std::io::Write;
use std::time::{Duration, Instant};

use linkless::{Error, Formula, Options, RuleSet, Source, Trie, TrieBuilder};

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

impl Table {
    pub fn run(&self) -> Result<(), Error> {
        let mut options = Options::default();
        options.limits = self.bounds.start();
        let supervisor = Supervisor::start(&options.limits, true);
        let outcome = self.output.write(&supervisor, |out| self.write(&options, out));
        supervisor.finish();
        outcome
    }

    fn write(&self, options: &Options, out: &mut dyn Write) -> Result<(), Error> {
        let (rules, mut random) = (RuleSet::load("ri-trie")?, fastrand::Rng::with_seed(self.seed));
        // A builder of its own, so that no cell profits from the memo of another.
        let timed = |total: &mut Duration, make: &dyn Fn(&mut TrieBuilder) -> Result<Trie, Error>| {
            let start = Instant::now();
            make(&mut TrieBuilder::new(rules.clone(), options)?).inspect(|_| *total += start.elapsed())
        };
        writeln!(out, "first  second  compile ms  update ms  recompile ms    nodes")?;
        for (first, second) in FIRST_CLAUSES.into_iter().flat_map(|first| SECOND_CLAUSES.map(|it| (first, it))) {
            let (mut times, mut nodes) = ([Duration::ZERO; 3], 0);
            for _ in 0..self.runs {
                let clauses: Vec<_> = (0..first + second).map(|_| self.clause(&mut random)).collect();
                let (old, new) = (self.formula(&clauses[..first])?, self.formula(&clauses[first..])?);
                let (both, order) = (self.formula(&clauses)?, Default::default());
                let compiled = timed(&mut times[0], &|builder| builder.build(&old, &order))?;
                let updated = timed(&mut times[1], &|builder| builder.add(&compiled, &new))?;
                if updated != timed(&mut times[2], &|builder| builder.build(&both, &order))? {
                    return Err(Error::Incomplete("an updated trie differs from the recompiled one".into()));
                }
                nodes += updated.node_count();
            }
            let [compile, update, recompile] = times.map(|total| (total / self.runs).as_secs_f64() * 1e3);
            let nodes = nodes as f64 / f64::from(self.runs);
            writeln!(out, "{first:5}  {second:6}  {compile:10.1}  {update:9.1}  {recompile:12.1}  {nodes:7.0}")?;
            out.flush()?;
        }
        Ok(())
    }

    fn clause(&self, random: &mut fastrand::Rng) -> String {
        let variables = random.choose_multiple(1..=self.variables, 3);
        variables.iter().map(|it| format!("{}{it} ", if random.bool() { "-" } else { "" })).collect::<String>() + "0\n"
    }

    fn formula(&self, clauses: &[String]) -> Result<Formula, Error> {
        let text = format!("p cnf {} {}\n{}", self.variables, clauses.len(), clauses.concat());
        Formula::parse(Source::new("random", text))
    }
}
