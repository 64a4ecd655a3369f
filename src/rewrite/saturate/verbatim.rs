//! `before` and `size` on the way into the e-graph.
//!
//! They tell equal terms apart, so a node of theirs would soon make two of their answers equal. They are therefore
//! computed on a term as it stands, before it is added.

use super::equation::Saturation;
use super::graph::Graph;
use super::history::{History, Reason};
use crate::base::limits::Stop;
use crate::rewrite::compile::Primitive;
use crate::rewrite::machine::Machine;
use crate::term::{Fold, TermId};

/// Gives a term with each such call replaced by its answer.
pub(super) struct Answering<'a> {
    pub(super) plan: &'a Saturation,
    pub(super) graph: &'a Graph,
    pub(super) machine: &'a mut Machine,
    pub(super) history: Option<&'a mut History>,
}

impl Answering<'_> {
    fn primitive_of(&self, term: TermId) -> Option<Primitive> {
        self.plan.primitives.get(&self.machine.store.symbol(term)).copied().filter(|it| it.is_verbatim_data())
    }
}

impl Fold for Answering<'_> {
    type Node = TermId;
    type Value = TermId;
    type Error = Stop;

    fn children(&mut self, term: TermId, out: &mut Vec<TermId>) -> Result<(), Stop> {
        if !self.graph.classes.contains_key(&term) && self.primitive_of(term).is_none() {
            self.machine.store.append_arguments(term, out);
        }
        self.machine.limits.check()
    }

    fn combine(&mut self, term: TermId, arguments: &[TermId]) -> Result<TermId, Stop> {
        let symbol = self.machine.store.symbol(term);
        if let Some(primitive) = self.primitive_of(term) {
            let answer = self.machine.answer(primitive, term)?.expect("these have an answer for any terms");
            if let Some(history) = &mut self.history {
                let [call, answer] = [term, answer].map(|it| history.term(&self.machine.store, it));
                history.equations.push((call, answer, Reason::Primitive(symbol)));
            }
            return Ok(answer);
        }
        if arguments.is_empty() {
            return Ok(term);
        }
        if let Some(history) = &mut self.history {
            history.over_terms(&mut self.machine.store, symbol, arguments);
        }
        Ok(self.machine.store.make(symbol, arguments))
    }
}
