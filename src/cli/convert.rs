//! `linkless convert`.

use linkless::Error;

/// Not available yet
#[derive(clap::Args)]
pub struct Convert {}

impl Convert {
    pub fn run(&self) -> Result<u8, Error> {
        Err(Error::Input("error: `convert` is not available yet".into()))
    }
}
