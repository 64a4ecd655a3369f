//! What the engine needs from code that computes operators and owns packed terms.

use std::any::Any;

use crate::base::limits::{Limits, Stop};
use crate::term::{Fold, Marks, Store, TermId, fold};

/// What the engine may assume of a primitive.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Manner {
    /// Its arguments are brought to normal form first.
    Normalising,
    /// It takes its arguments as they stand.
    Verbatim,
    /// Verbatim, and `true` just if the atom of its second argument, a literal, is an atom of its first. So an index
    /// of atoms finds all arguments for which it holds.
    Occurrence,
}

/// Operators that are computed in Rust.
pub(crate) trait Primitives: Any + Send {
    /// The number by which [`Primitives::apply`] knows this operator, if it is one of its own.
    fn resolve(&self, name: &str, arity: usize) -> Option<u32>;

    fn manner(&self, _which: u32) -> Manner {
        Manner::Normalising
    }

    /// The answer, if there is one. It must be true of the arguments alone, since the engine shares it.
    fn apply(&mut self, which: u32, arguments: &[TermId], store: &mut Store) -> Result<Option<TermId>, Stop>;

    /// The ordinary term that a packed one stands for. Its arguments may be packed.
    fn unpack(&mut self, packed: TermId, store: &mut Store) -> TermId;

    /// From now on its loops are to watch these limits.
    fn set_limits(&mut self, _limits: &Limits) {}

    /// Marks the terms that are held between calls.
    fn mark(&self, marks: &mut Marks<'_>);

    /// Drops what is known of the terms that are not marked, once all roots are.
    fn forget(&mut self, marks: &Marks<'_>);
}

/// For a rule set that has no use for any.
impl Primitives for () {
    fn resolve(&self, _: &str, _: usize) -> Option<u32> {
        None
    }

    fn apply(&mut self, _: u32, _: &[TermId], _: &mut Store) -> Result<Option<TermId>, Stop> {
        Ok(None)
    }

    fn unpack(&mut self, packed: TermId, _: &mut Store) -> TermId {
        packed
    }

    fn mark(&self, _: &mut Marks<'_>) {}

    fn forget(&mut self, _: &Marks<'_>) {}
}

/// The term with no packed term left inside.
pub(crate) fn unpack_deeply(primitives: &mut dyn Primitives, store: &mut Store, term: TermId) -> TermId {
    struct Unpacker<'a>(&'a mut dyn Primitives, &'a mut Store);

    impl Fold for Unpacker<'_> {
        type Node = TermId;
        type Value = TermId;
        type Error = std::convert::Infallible;

        fn children(&mut self, term: TermId, out: &mut Vec<TermId>) -> Result<(), Self::Error> {
            let plain = if self.1.is_packed(term) { self.0.unpack(term, self.1) } else { term };
            self.1.append_arguments(plain, out);
            Ok(())
        }

        fn combine(&mut self, term: TermId, arguments: &[TermId]) -> Result<TermId, Self::Error> {
            Ok(if arguments.is_empty() { term } else { self.1.make(self.1.symbol(term), arguments) })
        }
    }

    if !store.has_packed() {
        return term;
    }
    let Ok(plain) = fold(&mut Unpacker(primitives, store), term);
    plain
}
