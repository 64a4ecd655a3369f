//! A finished tableau that is kept to be written or drawn.

use std::io::Write;

use super::drawing::draw_tableau;
use super::operators::Tableau;
use crate::base::error::Error;
use crate::base::picture::Picture;
use crate::formula::Vocabulary;
use crate::language::Style;
use crate::rewrite::Engine;
use crate::term::TermId;

/// A tableau of `//` and `/` with nothing packed, and the engine that holds it.
pub(crate) struct Shown {
    pub(crate) engine: Engine,
    pub(crate) words: Vocabulary,
    pub(crate) operators: Tableau,
    pub(crate) term: TermId,
}

impl Shown {
    pub(crate) fn write(&mut self, out: &mut dyn Write) -> Result<(), Error> {
        self.engine.write(self.term, Style::Infix, out)?;
        Ok(writeln!(out)?)
    }

    pub(crate) fn draw(&mut self) -> Result<Picture, Error> {
        draw_tableau(&mut self.engine, self.operators, self.words, self.term)
    }
}
