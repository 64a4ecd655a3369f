//! `linkless count`.

use linkless::Error;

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
        self.task.run("ddnnf", |job, out| job.compiler.count(&job.formula, &job.projection)?.write_report(out))
    }
}
