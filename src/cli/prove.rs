//! `linkless prove`.

use linkless::Error;

/// Not available yet
#[derive(clap::Args)]
pub struct Prove {}

impl Prove {
    pub fn run(&self) -> Result<u8, Error> {
        Err(Error::Input("error: `prove` is not available yet".into()))
    }
}
