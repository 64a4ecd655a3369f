//! Input that may be too large to hold, and is unpacked as it is read.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use super::text::STDIN;
use super::unpack::{SIGNATURE_BYTES, damaged, refuse_other_kinds, unpacker_for};
use crate::base::error::Error;

const BUFFER_BYTES: usize = 1 << 16;

/// The name and the bytes of a file, or of standard input for `-`. They are not decoded.
pub(crate) fn open_unpacked(path: &Path) -> Result<(String, Box<dyn BufRead>), Error> {
    let (name, input) = if path == Path::new("-") {
        (STDIN.to_owned(), unpacked(io::stdin()))
    } else {
        (path.display().to_string(), File::open(path).and_then(unpacked))
    };
    let input = input.map_err(|why| Error::input(format!("cannot read {name}: {why}")))?;
    Ok((name, input))
}

fn unpacked(mut input: impl Read + 'static) -> io::Result<Box<dyn BufRead>> {
    let mut start = Vec::new();
    input.by_ref().take(SIGNATURE_BYTES).read_to_end(&mut start)?;
    refuse_other_kinds(&start)?;
    let whole = BufReader::with_capacity(BUFFER_BYTES, Cursor::new(start.clone()).chain(input));
    Ok(match unpacker_for(&start, whole) {
        Ok(unpacker) => Box::new(BufReader::with_capacity(BUFFER_BYTES, Unpacker(unpacker))),
        Err(plain) => Box::new(plain),
    })
}

/// Its errors say that the packing is at fault.
struct Unpacker(Box<dyn Read>);

impl Read for Unpacker {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(damaged)
    }
}
