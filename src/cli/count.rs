//! `linkless count`.

use linkless::Error;

use super::process;
use super::task::Task;

/// Count models exactly: plain, projected or weighted, as the file asks
#[derive(clap::Args)]
#[command(after_help = "Example: linkless count model.cnf")]
pub struct Count {
    #[command(flatten)]
    task: Task,
}

impl Count {
    pub fn run(&self) -> Result<(), Error> {
        // The Model Counting Competition asks for this line.
        process::set_no_result_text(Some("s UNKNOWN\n"));
        self.task.run("ddnnf", |job, out| {
            if let (Some(factor), Some(_)) = (job.formula.factor(), &job.projection.keep) {
                job.supervisor.notify([format!(
                    "the count is multiplied by the file's factor {factor}, which was meant for the file's own scope"
                )]);
            }
            job.compiler.count(&job.formula, &job.projection)?.write_report(out)
        })
    }
}
