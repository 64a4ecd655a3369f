//! `linkless verify`.

use linkless::Error;

/// Not available yet
#[derive(clap::Args)]
pub struct Verify {}

impl Verify {
    pub fn run(&self) -> Result<u8, Error> {
        Err(Error::Input("error: `verify` is not available yet".into()))
    }
}
