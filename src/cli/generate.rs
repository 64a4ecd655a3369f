//! `linkless generate`.

use linkless::Error;

/// Not available yet
#[derive(clap::Args)]
pub struct Generate {}

impl Generate {
    pub fn run(&self) -> Result<u8, Error> {
        Err(Error::Input("error: `generate` is not available yet".into()))
    }
}
