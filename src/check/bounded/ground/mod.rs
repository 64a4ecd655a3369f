//! Rule files as a relation on ground terms: every rule, at every place, with every way of matching.
//!
//! The engine takes the first step that it finds, so the searches have this interpreter of their own. What they find
//! is then replayed by the engine: see `replay`.

mod alphabet;
mod derivation;
mod enumerate;
mod matching;
mod sample;
mod shape;
mod shrink;
mod state;
mod steps;

pub(in crate::check) use alphabet::Alphabet;
pub(in crate::check) use derivation::{Derivation, Step};
pub(in crate::check) use enumerate::Enumerator;
pub(in crate::check) use matching::Bindings;
pub(in crate::check) use sample::Sampler;
pub(in crate::check) use shape::{Unrolled, View};
pub(in crate::check) use state::{Ground, Group, free_names, is_connective, show};
