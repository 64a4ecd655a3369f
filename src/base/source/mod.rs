//! Input text: where it came from, how bytes become text, and errors that point into it.

mod decode;
mod fault;
mod incoming;
mod stream;
mod text;
mod unpack;

pub(crate) use fault::{Fault, Span, excerpt, nearest};
pub use incoming::Incoming;
pub(crate) use stream::open_unpacked;
pub use text::Source;
