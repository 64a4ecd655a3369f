//! `linkless count`.

use linkless::Error;

use super::jobs::{Jobs, Role, read_results, write_list};
use super::process;
use super::proof::Proof;
use super::task::{Job, Task};

/// Count models exactly: plain, projected or weighted, as the file asks
#[derive(clap::Args)]
#[command(after_help = "Example: linkless count model.cnf")]
pub struct Count {
    /// Count the formula conjoined with these, such as `-3,5` or `bell,-basket`
    #[arg(long, value_name = "LITERALS", allow_hyphen_values = true, conflicts_with_all = ["proof", "merge"])]
    assume: Vec<String>,
    #[command(flatten)]
    proof: Proof,
    #[command(flatten)]
    task: Task,
    #[command(flatten)]
    jobs: Jobs,
}

impl Count {
    pub fn run(&self) -> Result<(), Error> {
        let role = self.jobs.role()?;
        if matches!(role, Role::Whole | Role::Merge(_)) {
            // The Model Counting Competition asks for this line.
            process::set_no_result_text(Some("s UNKNOWN\n"));
        }
        match role {
            Role::Whole => self.proof.run(&self.task, |job, proof, out| {
                self.assume_in(job)?;
                notify_of_factor(job);
                let count = match proof {
                    Some(proof) => job.compiler.count_certified(&job.formula, &job.projection, proof)?,
                    None => job.compiler.count(&job.formula, &job.projection)?,
                };
                count.write_report(out)
            }),
            Role::List(jobs) => {
                self.task.demand_lasting_file()?;
                self.task.run("ddnnf", |job, out| {
                    self.assume_in(job)?;
                    notify_of_factor(job);
                    write_list(&job.compiler.cubes_to_count(&job.formula, &job.projection, jobs)?, out)
                })
            }
            Role::Job(cube) => self.task.run("ddnnf", |job, out| {
                self.assume_in(job)?;
                job.compiler.count_cube(&job.formula, &job.projection, &cube, out)
            }),
            Role::Merge(paths) => self.task.run_without_input(|limits, out| {
                linkless::Count::merge(&read_results(paths)?, limits)?.write_report(out)
            }),
        }
    }

    fn assume_in(&self, job: &mut Job) -> Result<(), Error> {
        for list in &self.assume {
            job.formula = job.formula.assuming(list)?;
        }
        Ok(())
    }
}

fn notify_of_factor(job: &Job) {
    if let (Some(factor), Some(_)) = (job.formula.factor(), &job.projection.keep) {
        job.supervisor.notify([format!(
            "the count is multiplied by the file's factor {factor}, which was meant for the file's own scope"
        )]);
    }
}
