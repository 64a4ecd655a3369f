//! `linkless convert`.

use std::io::Write;

use clap::{Args, ValueEnum};
use linkless::{Circuit, Error, Format, Limits};

use super::circuit::CircuitFile;
use super::output::Output;
use super::status::say;

#[derive(Clone, Copy, ValueEnum)]
pub enum To {
    /// c2d's format
    Nnf,
    /// d4's format
    D4,
    /// DIMACS CNF
    Cnf,
    /// A formula in infix notation
    Formula,
    /// A formula in canonical prefix form
    Prefix,
    /// A picture, for Graphviz
    Dot,
    /// A picture, as one page for a browser
    Html,
}

impl To {
    pub fn write(self, circuit: &Circuit, limits: &Limits, out: &mut dyn Write) -> Result<(), Error> {
        match self {
            To::Nnf => circuit.write_within(Format::Nnf, out, limits),
            To::D4 => circuit.write_within(Format::D4, out, limits),
            To::Cnf => write_cnf(circuit, limits, out),
            To::Formula => circuit.write_within(Format::Formula, out, limits),
            To::Prefix => circuit.write_within(Format::Prefix, out, limits),
            To::Dot => circuit.picture().write_dot(out),
            To::Html => circuit.picture().write_html(out),
        }
    }
}

fn write_cnf(circuit: &Circuit, limits: &Limits, out: &mut dyn Write) -> Result<(), Error> {
    let count = circuit.write_cnf(out, limits)?;
    if count > 0 {
        let reason = "plain clauses would be too many";
        say(format_args!("notice: {reason}, so there are {count} new variables, which the kept ones define"));
    }
    Ok(())
}

/// Write a circuit in another format, or draw it
#[derive(Args)]
#[command(after_help = "Example: linkless convert from-d4.nnf --vars 120 --to nnf --smooth")]
pub struct Convert {
    #[command(flatten)]
    circuit: CircuitFile,
    /// The output format
    #[arg(long, value_name = "FORMAT", default_value = "nnf")]
    to: To,
    /// Give all disjuncts of a node the same atoms
    #[arg(long)]
    smooth: bool,
    #[command(flatten)]
    output: Output,
}

impl Convert {
    pub fn run(&self) -> Result<(), Error> {
        self.circuit.with(|mut circuit, limits, supervisor| {
            supervisor.notify(circuit.notices());
            if self.smooth {
                circuit.smooth_within(limits)?;
            }
            self.output.write(supervisor, |out| self.to.write(&circuit, limits, out))?;
            // With no formula, this only looks up what was found when the circuit was read.
            supervisor.notify(circuit.verify(None, None)?.fault);
            Ok(())
        })
    }
}
