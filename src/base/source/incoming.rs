//! Input that is answered before its end has come.

use std::io::{self, BufRead, Cursor};

use super::decode;
use super::text::{Position, STDIN, Source, unreadable_stdin};
use crate::base::error::Error;

/// Standard input, a piece at a time and as it arrives. It is decoded as [`Source::read`] does it, so what is packed
/// or in UTF-16 is waited for to its end.
pub struct Incoming {
    input: Box<dyn BufRead>,
    has_started: bool,
    /// Where the next piece starts.
    position: Position,
}

impl Incoming {
    /// Holds the lock on standard input until it is dropped.
    pub fn stdin() -> Incoming {
        Incoming { input: Box::new(io::stdin().lock()), has_started: false, position: Position::default() }
    }

    /// The next line, or `None` at the end. CRLF gives an empty line after each.
    pub fn next_line(&mut self) -> Result<Option<Source>, Error> {
        self.next_piece(|byte| byte == b'\n' || byte == b'\r')
    }

    pub(crate) fn has_started(&self) -> bool {
        self.has_started
    }

    /// The text up to and with the first byte that `ends` it, which must be ASCII.
    pub(crate) fn next_piece(&mut self, ends: impl FnMut(u8) -> bool) -> Result<Option<Source>, Error> {
        let bytes = self.bytes(ends).map_err(unreadable_stdin)?;
        let piece = Source::new(STDIN, decode::narrow(bytes)).starting_at(self.position);
        self.position = piece.end();
        Ok(if piece.text().is_empty() { None } else { Some(piece) })
    }

    fn bytes(&mut self, mut ends: impl FnMut(u8) -> bool) -> io::Result<Vec<u8>> {
        if !self.has_started {
            self.has_started = true;
            if !decode::is_narrow(self.input.fill_buf()?) {
                let whole = decode::read(&mut self.input, 0)?;
                self.input = Box::new(Cursor::new(whole));
            }
        }

        let mut bytes = Vec::new();
        loop {
            let available = self.input.fill_buf()?;
            let end = available.iter().position(|&byte| ends(byte));
            let taken = end.map_or(available.len(), |end| end + 1);
            bytes.try_reserve(taken)?;
            bytes.extend_from_slice(&available[..taken]);
            self.input.consume(taken);
            if end.is_some() || taken == 0 {
                return Ok(bytes);
            }
        }
    }
}
