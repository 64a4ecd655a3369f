//! `linkless project`.

use linkless::{Error, Links};

use super::compile::{Form, Smoothing};
use super::status::bad_input;
use super::task::Task;

/// Project onto some literals by the cheapest route, leaving the links among kept atoms
#[derive(clap::Args)]
#[command(after_help = "Example: linkless project -e '(p -> q) & (q -> r)' --forget q")]
pub struct Project {
    #[command(flatten)]
    form: Form,
    #[command(flatten)]
    task: Task,
}

impl Project {
    pub fn run(&self) -> Result<(), Error> {
        self.task.run(if self.form.is_cnf() { "slice" } else { "project" }, |job, out| {
            if job.projection.keep.is_none() && job.formula.shown().is_none() {
                return Err(bad_input("say what to project onto, with --keep or --forget"));
            }
            job.projection.links = Links::Kept;
            self.form.write(job, Smoothing::AsCompiled, None, out)
        })
    }
}
