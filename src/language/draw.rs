//! Terms as nodes of a picture.

use super::canonical::Layout;
use super::print::Printer;
use super::signature::{Fixity, Signature};
use crate::base::hash::HashMap;
use crate::base::limits::Stop;
use crate::base::picture::{Node, Picture};
use crate::term::{Symbol, TermId};

impl Signature {
    /// The sign that an operator is written with, if it has one.
    pub(crate) fn token(&self, symbol: Symbol) -> Option<&str> {
        self.notations
            .iter()
            .find(|it| it.symbol == symbol && it.fixity != Fixity::Constant)
            .map(|it| it.token.as_str())
    }
}

impl Printer<'_> {
    /// Adds the term as a DAG, in canonical order. Equal terms are one node, across calls too.
    pub(crate) fn draw(&self, term: TermId, picture: &mut Picture) -> Result<Node, Stop> {
        let layout = Layout::new(self.store, self.signature, self.limits, term)?;
        let mut drawn: HashMap<TermId, Node> = HashMap::default();
        for &(compound, _) in &layout.compounds {
            // A constant is not among the compounds, and is drawn when it is met.
            let node =
                |part: &TermId| drawn.get(part).copied().unwrap_or_else(|| picture.shared(&layout.head(*part), &[]));
            let children: Vec<_> = layout.arguments(compound).iter().map(node).collect();
            let label =
                self.signature.token(self.store.symbol(compound)).map_or_else(|| layout.head(compound), Into::into);
            drawn.insert(compound, picture.shared(&label, &children));
        }
        Ok(drawn.get(&term).copied().unwrap_or_else(|| picture.shared(&layout.head(term), &[])))
    }
}
