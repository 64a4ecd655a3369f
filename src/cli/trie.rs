//! `linkless trie`.

use linkless::Error;

/// Not available yet
#[derive(clap::Args)]
pub struct Trie {}

impl Trie {
    pub fn run(&self) -> Result<u8, Error> {
        Err(Error::Input("error: `trie` is not available yet".into()))
    }
}
