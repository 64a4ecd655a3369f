//! What a prover gives: a status, and the model or the tableau that shows it.

use std::io::Write;

use crate::base::error::Error;
use crate::base::picture::Picture;
use crate::tableau::Shown;

/// What a [`Prover`](crate::Prover) has found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The formula is true in every interpretation.
    Valid,
    /// The formula has a countermodel.
    NotValid,
    /// The clauses have no model.
    Unsatisfiable,
    /// The clauses have a model.
    Satisfiable,
}

/// A model of clauses, or a countermodel of a formula.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Model {
    pub(super) lines: Vec<String>,
    pub(super) domain_size: Option<usize>,
}

impl Model {
    /// Of a countermodel, literals that make the formula false whatever the other atoms are. Of a Herbrand model, the
    /// true atoms, where one with variables stands for all its instances. Of a finite model, the value of each
    /// function and then the true atoms.
    pub fn lines(&self) -> &[String] {
        &self.lines
    }

    /// The number of elements of a finite model. `None` for any other.
    pub fn domain_size(&self) -> Option<usize> {
        self.domain_size
    }
}

/// A status, with what shows it. See [`Prover`](crate::Prover) for an example.
pub struct Decision {
    pub(super) status: Status,
    pub(super) model: Option<Model>,
    pub(super) shown: Option<Shown>,
}

impl Decision {
    /// The answer.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The model or countermodel, if the status says that there is one.
    pub fn model(&self) -> Option<&Model> {
        self.model.as_ref()
    }

    /// Writes the tableau with `//` and `/`, ending in a line break. That needs [`Prover::keep_tableau`](crate::Prover::keep_tableau).
    pub fn write_tableau(&mut self, out: &mut dyn Write) -> Result<(), Error> {
        self.shown()?.write(out)
    }

    /// A drawing of the tableau. That needs [`Prover::keep_tableau`](crate::Prover::keep_tableau).
    pub fn draw_tableau(&mut self) -> Result<Picture, Error> {
        self.shown()?.draw()
    }

    fn shown(&mut self) -> Result<&mut Shown, Error> {
        self.shown.as_mut().ok_or_else(|| Error::Incomplete("the prover was not told to keep the tableau".into()))
    }
}
