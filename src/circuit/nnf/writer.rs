//! Lines of words and numbers, written quickly and under limits.

use std::io::Write;

use crate::base::error::Error;
use crate::base::limits::Limits;

const CHUNK_BYTES: usize = 1 << 16;

pub(in crate::circuit) struct Writer<'a> {
    out: &'a mut dyn Write,
    limits: &'a Limits,
    /// Each word has a space after it.
    text: Vec<u8>,
}

impl<'a> Writer<'a> {
    pub(in crate::circuit) fn new(out: &'a mut dyn Write, limits: &'a Limits) -> Writer<'a> {
        Writer { out, limits, text: Vec::new() }
    }

    pub(in crate::circuit) fn word(&mut self, word: &str) -> &mut Self {
        self.text.extend_from_slice(word.as_bytes());
        self.text.push(b' ');
        self
    }

    pub(in crate::circuit) fn number(&mut self, number: impl itoa::Integer) -> &mut Self {
        self.word(itoa::Buffer::new().format(number))
    }

    pub(in crate::circuit) fn end_line(&mut self) -> Result<(), Error> {
        self.text.pop();
        self.text.push(b'\n');
        if self.text.len() > CHUNK_BYTES { self.flush() } else { Ok(()) }
    }

    pub(in crate::circuit) fn flush(&mut self) -> Result<(), Error> {
        self.limits.check()?;
        self.out.write_all(&self.text)?;
        self.text.clear();
        Ok(())
    }
}
