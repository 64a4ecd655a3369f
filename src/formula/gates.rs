//! What a formula that is a circuit can tell of itself. `circuit/as_formula.rs` has the one type that is such.

use std::any::Any;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::cnf::Cnf;
use super::names::Variables;
use super::vocabulary::Vocabulary;
use crate::base::limits::{Limits, Stop};
use crate::sat::Lit;
use crate::term::{Store, TermId};

pub(crate) trait Gates: Any + Send + Sync + RefUnwindSafe {
    fn variables(&self) -> &Variables;

    /// What a DIMACS file of it would say apart from its clauses.
    fn header(&self) -> &Cnf;

    /// That file. Its auxiliary variables stand for gates.
    fn clauses(&self, limits: &Limits) -> Result<&Arc<Cnf>, Stop>;

    /// The circuit conjoined with these literals. A d-DNNF stays one.
    fn assuming(&self, literals: &[Lit]) -> Arc<dyn Gates>;

    /// The variables that occur, in rising order.
    fn occurring(&self) -> Vec<usize>;

    /// The circuit as a term, given the atom of each of those variables.
    fn term(&self, words: &Vocabulary, store: &mut Store, atom: &dyn Fn(usize) -> TermId) -> TermId;
}
