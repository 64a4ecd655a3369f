//! `linkless compile`.

use std::io::Write;

use clap::{Args, ValueEnum};
use linkless::{Circuit, Error, Limits, Links, Style};

use super::convert;
use super::jobs::{Jobs, Role, read_results, write_list};
use super::proof::Proof;
use super::status::{bad_input, say};
use super::task::{Job, Task, uncounted_notices};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum To {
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
    /// The finished tableau, with `//` and `/`
    Tableau,
    /// A picture of the circuit, for Graphviz
    Dot,
    /// A picture of the circuit, as one page for a browser
    Html,
    /// A picture of the finished tableau, for Graphviz
    TableauDot,
    /// A picture of the finished tableau, as one page for a browser
    TableauHtml,
}

/// Compile a CNF file or a formula to a d-DNNF
#[derive(Args)]
#[command(after_help = "Example: linkless compile model.cnf --keep 1,2,3 -o model.nnf")]
pub struct Compile {
    #[command(flatten)]
    form: Form,
    /// Give all disjuncts of a node the same atoms
    #[arg(long, conflicts_with = "stream")]
    smooth: bool,
    /// Write what other tools read rightly: smooth, with no comment, and with the kept variables numbered from 1
    #[arg(long, conflicts_with_all = ["stream", "link", "proof"])]
    portable: bool,
    /// Links on these atoms may stay
    #[arg(long, value_name = "SCOPE", conflicts_with = "merge")]
    link: Option<String>,
    #[command(flatten)]
    proof: Proof,
    #[command(flatten)]
    task: Task,
    #[command(flatten)]
    jobs: Jobs,
}

impl Compile {
    pub fn run(&self) -> Result<(), Error> {
        let is_tableau = matches!(self.form.to, Some(To::Tableau | To::TableauDot | To::TableauHtml));
        if self.smooth && is_tableau {
            return Err(bad_input("--smooth is for circuits, not for --to tableau"));
        }
        if self.proof.is_wanted() && (is_tableau || self.form.stream) {
            return Err(bad_input("--proof is for circuits, not for --to tableau or --stream"));
        }
        if self.portable && !matches!(self.form.to, None | Some(To::Nnf | To::D4)) {
            return Err(bad_input("--portable is for --to nnf and --to d4"));
        }
        let smoothing = self.smoothing();
        let role = self.jobs.role()?;
        if matches!(role, Role::List(_) | Role::Job(_)) && self.portable {
            return Err(bad_input("a job writes a line of JSON; give --portable to --merge"));
        }
        if matches!(role, Role::List(_) | Role::Job(_)) && (self.smooth || self.form.to.is_some() || self.form.stream) {
            return Err(bad_input(
                "a job writes a line of JSON; give --to and --smooth to --merge, and --stream to neither",
            ));
        }
        match role {
            Role::List(_) => self.task.demand_lasting_file()?,
            Role::Merge(paths) => {
                let format = self.form.of_a_merge()?;
                return self.task.run_without_input(|limits, out| {
                    write_circuit(Circuit::merge(&read_results(paths)?, limits)?, format, smoothing, limits, out)
                });
            }
            _ => {}
        }

        self.proof.run(&self.task, |job, proof, out| {
            if let Some(scope) = &self.link {
                job.projection.links = Links::On(scope.parse()?);
            }
            match &role {
                Role::List(jobs) => {
                    notify_of_losses(job);
                    write_list(&job.compiler.cubes_to_compile(&job.formula, &job.projection, *jobs)?, out)
                }
                Role::Job(cube) => job.compiler.compile_cube(&job.formula, &job.projection, cube, out),
                _ => self.form.write(job, smoothing, proof, out),
            }
        })
    }

    fn smoothing(&self) -> Smoothing {
        match (self.portable, self.smooth) {
            (true, _) => Smoothing::Portable,
            (false, true) => Smoothing::Smooth,
            (false, false) => Smoothing::AsCompiled,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Smoothing {
    AsCompiled,
    Smooth,
    Portable,
}

/// The form of a compiled result.
#[derive(Args)]
pub struct Form {
    /// The output format [default: nnf for DIMACS and circuits, else formula]
    #[arg(long, value_name = "FORMAT")]
    to: Option<To>,
    /// Write a formula a line, each when its branch is finished; their disjunction is the result
    #[arg(long)]
    stream: bool,
}

impl Form {
    pub fn write(
        &self,
        job: &mut Job,
        smoothing: Smoothing,
        proof: Option<&mut dyn Write>,
        out: &mut dyn Write,
    ) -> Result<(), Error> {
        notify_of_losses(job);
        let Job { compiler, formula, projection, limits, .. } = job;

        let wants_numbers = formula.is_dimacs() || formula.is_circuit() || smoothing == Smoothing::Portable;
        let default = if wants_numbers && !self.stream { To::Nnf } else { To::Formula };
        let format = match (self.to.unwrap_or(default), self.stream) {
            (To::Formula, true) => return compiler.stream(formula, projection, Style::Infix, out),
            (To::Prefix, true) => return compiler.stream(formula, projection, Style::Prefix, out),
            (_, true) => return Err(bad_input("--stream writes formulas: use --to formula or --to prefix")),
            (To::Tableau, _) => return compiler.write_tableau(formula, projection, out),
            (To::TableauDot, _) => return compiler.draw_tableau(formula, projection)?.write_dot(out),
            (To::TableauHtml, _) => return compiler.draw_tableau(formula, projection)?.write_html(out),
            (to, _) => to.of_a_circuit().expect("the others are those of a tableau"),
        };
        let circuit = match proof {
            Some(proof) => compiler.compile_certified(formula, projection, proof)?,
            None => compiler.compile(formula, projection)?,
        };
        write_circuit(circuit, format, smoothing, limits, out)
    }

    pub fn is_cnf(&self) -> bool {
        self.to == Some(To::Cnf)
    }

    fn of_a_merge(&self) -> Result<convert::To, Error> {
        let format = self.to.unwrap_or(To::Nnf).of_a_circuit().filter(|_| !self.stream);
        format.ok_or_else(|| bad_input("--merge gives a whole circuit, so it has no tableau and no --stream"))
    }
}

impl To {
    fn of_a_circuit(self) -> Option<convert::To> {
        match self {
            To::Nnf => Some(convert::To::Nnf),
            To::D4 => Some(convert::To::D4),
            To::Cnf => Some(convert::To::Cnf),
            To::Formula => Some(convert::To::Formula),
            To::Prefix => Some(convert::To::Prefix),
            To::Dot => Some(convert::To::Dot),
            To::Html => Some(convert::To::Html),
            To::Tableau | To::TableauDot | To::TableauHtml => None,
        }
    }
}

/// Says what of the file the result will not have.
fn notify_of_losses(Job { formula, projection, supervisor, .. }: &Job) {
    if let (Some(shown), None) = (formula.shown(), &projection.keep) {
        supervisor
            .notify([format!("projecting onto the {shown} variables that the file shows; `--keep all` keeps all")]);
    }
    supervisor.notify(uncounted_notices(formula));
}

fn write_circuit(
    mut circuit: Circuit,
    format: convert::To,
    smoothing: Smoothing,
    limits: &Limits,
    out: &mut dyn Write,
) -> Result<(), Error> {
    match smoothing {
        Smoothing::AsCompiled => {}
        Smoothing::Smooth => circuit.smooth_within(limits)?,
        Smoothing::Portable => circuit.make_portable(limits)?,
    }
    format.write(&circuit, limits, out)?;
    out.flush()?;
    if !circuit.is_ddnnf() && !matches!(format, convert::To::Cnf) {
        say("notice: the result has no link outside the link scope, but is not known to be a d-DNNF");
    }
    Ok(())
}
