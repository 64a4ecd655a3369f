//! `linkless query`.

use linkless::Error;

/// Not available yet
#[derive(clap::Args)]
pub struct Query {}

impl Query {
    pub fn run(&self) -> Result<u8, Error> {
        Err(Error::Input("error: `query` is not available yet".into()))
    }
}
