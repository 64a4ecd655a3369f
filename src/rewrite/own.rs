//! Primitives that the library's user writes.

use std::fmt;
use std::marker::PhantomData;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use crate::language::Signature;
use crate::term::{Store, TermId};

/// The user's primitives are numbered from here, above all that the library offers.
pub(super) const FIRST_OWN: u32 = 1 << 31;

pub(super) type Function =
    dyn for<'a> Fn(&mut Terms<'a>, &[Value<'a>]) -> Option<Value<'a>> + Send + Sync + RefUnwindSafe;

#[derive(Clone)]
pub(crate) struct OwnPrimitive {
    pub(super) name: String,
    pub(super) arity: usize,
    pub(super) function: Arc<Function>,
}

impl fmt::Debug for OwnPrimitive {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}/{}", self.name, self.arity)
    }
}

impl OwnPrimitive {
    /// The arguments hold no packed term.
    pub(super) fn apply(&self, arguments: &[TermId], store: &mut Store, signature: &Signature) -> Option<TermId> {
        let arguments: Vec<_> = arguments.iter().copied().map(Value::new).collect();
        (self.function)(&mut Terms { store, signature }, &arguments).map(|answer| answer.0)
    }
}

/// A term during one call of a primitive. Equal terms are equal values, at no cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Value<'a>(TermId, PhantomData<fn(&'a ()) -> &'a ()>);

impl Value<'_> {
    fn new(term: TermId) -> Self {
        Value(term, PhantomData)
    }
}

/// Takes terms apart and builds them, for a primitive. See [`Options::define_primitive`](crate::Options::define_primitive).
pub struct Terms<'a> {
    store: &'a mut Store,
    signature: &'a Signature,
}

impl<'a> Terms<'a> {
    /// The number, if the term is one that fits.
    pub fn to_integer(&self, term: Value<'a>) -> Option<i64> {
        self.store.to_integer(term.0)?.try_into().ok()
    }

    /// The text, if the term is a string.
    pub fn to_text(&self, term: Value<'a>) -> Option<String> {
        self.store.to_text(term.0)
    }

    /// The name of the operator on top. A number or a string has none.
    pub fn name(&self, term: Value<'a>) -> Option<&str> {
        Some(self.store.symbol(term.0)).filter(|top| !top.is_literal()).map(|top| self.store.symbols.name(top))
    }

    /// Those of a commutative operator come in no particular order.
    pub fn arguments(&self, term: Value<'a>) -> Vec<Value<'a>> {
        self.store.arguments(term.0).iter().copied().map(Value::new).collect()
    }

    /// A number as a term.
    pub fn integer(&mut self, number: i64) -> Value<'a> {
        Value::new(self.store.integer(&number.into()))
    }

    /// A string as a term.
    pub fn string(&mut self, text: &str) -> Value<'a> {
        Value::new(self.store.string(text))
    }

    /// The term `name(arguments)`, as in an input: `true` and `false` exist, and a name needs no declaration.
    /// `None` if it is declared with another number of arguments.
    pub fn apply(&mut self, name: &str, arguments: &[Value<'a>]) -> Option<Value<'a>> {
        let arguments: Vec<_> = arguments.iter().map(|argument| argument.0).collect();
        self.signature.apply(self.store, name, &arguments).map(Value::new)
    }
}
