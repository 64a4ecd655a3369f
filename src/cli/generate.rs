//! `linkless generate`.

use clap::{Args, Subcommand};
use linkless::{Error, Limits, RandomCnf, RandomTheory};

use super::output::Output;
use super::supervisor::Supervisor;

/// Write random theories or clause sets
#[derive(Args)]
#[command(after_help = "Example: linkless generate theory --seed 1 | linkless rewrite rfp -")]
pub struct Generate {
    #[command(subcommand)]
    what: What,
}

#[derive(Subcommand)]
enum What {
    Theory(Theories),
    Cnf(Cnf),
}

/// Nested formulas, by the generator of the RFP paper
#[derive(Args)]
#[command(after_help = "Example: linkless generate theory --formulas 20 --variables 50 --count 100 -o theories.txt")]
struct Theories {
    /// In each theory
    #[arg(long, value_name = "N", default_value_t = RandomTheory::default().formulas)]
    formulas: u32,
    /// The atoms are x1 to xN
    #[arg(long, value_name = "N", default_value_t = RandomTheory::default().variables)]
    variables: u32,
    /// The most arguments of a conjunction
    #[arg(long, value_name = "N", default_value_t = RandomTheory::default().and_width)]
    and_width: u32,
    /// The most arguments of a disjunction
    #[arg(long, value_name = "N", default_value_t = RandomTheory::default().or_width)]
    or_width: u32,
    /// That a formula is more than a literal; it falls with the depth
    #[arg(long, value_name = "P", default_value_t = RandomTheory::default().probability)]
    probability: f64,
    /// How many theories, one a line, from this seed and those after it
    #[arg(long, value_name = "N", default_value_t = 1)]
    count: u64,
    #[command(flatten)]
    common: Common,
}

/// Random k-CNF in DIMACS
#[derive(Args)]
#[command(after_help = "Example: linkless generate cnf --variables 40 --clauses 120 | linkless count -")]
struct Cnf {
    /// In the header
    #[arg(long, value_name = "N", default_value_t = RandomCnf::default().variables)]
    variables: u32,
    /// Each is drawn by itself
    #[arg(long, value_name = "N", default_value_t = RandomCnf::default().clauses)]
    clauses: u32,
    /// The different variables in each clause
    #[arg(short = 'k', long, value_name = "K", default_value_t = RandomCnf::default().width)]
    width: u32,
    #[command(flatten)]
    common: Common,
}

#[derive(Args)]
struct Common {
    /// The same seed gives the same output
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    output: Output,
}

impl Generate {
    pub fn run(&self) -> Result<(), Error> {
        let supervisor = Supervisor::start(&Limits::default());
        match &self.what {
            What::Theory(theories) => theories.write(&supervisor),
            What::Cnf(cnf) => cnf.write(&supervisor),
        }
    }
}

impl Theories {
    fn write(&self, supervisor: &Supervisor) -> Result<(), Error> {
        let mut shape = RandomTheory::default();
        shape.formulas = self.formulas;
        shape.variables = self.variables;
        shape.probability = self.probability;
        shape.and_width = self.and_width;
        shape.or_width = self.or_width;
        self.common.output.write(supervisor, |out| {
            for number in 0..self.count {
                shape.write(self.common.seed.wrapping_add(number), out)?;
                writeln!(out, "{}", if number + 1 < self.count { ";" } else { "" })?;
            }
            Ok(())
        })
    }
}

impl Cnf {
    fn write(&self, supervisor: &Supervisor) -> Result<(), Error> {
        let mut shape = RandomCnf::default();
        shape.variables = self.variables;
        shape.clauses = self.clauses;
        shape.width = self.width;
        self.common.output.write(supervisor, |out| shape.write(self.common.seed, out))
    }
}
