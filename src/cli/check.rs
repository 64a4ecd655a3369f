//! `linkless check`.

use linkless::Error;

/// Not available yet
#[derive(clap::Args)]
pub struct Check {}

impl Check {
    pub fn run(&self) -> Result<u8, Error> {
        Err(Error::Input("error: `check` is not available yet".into()))
    }
}
