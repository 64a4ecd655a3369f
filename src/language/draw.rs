//! Terms as nodes of a picture.

use super::canonical::Layout;
use super::print::Printer;
use crate::hash::HashMap;
use crate::limits::Stop;
use crate::picture::{Node, Picture};
use crate::term::TermId;

impl Printer<'_> {
    /// Adds the term as a DAG, in canonical order. Equal terms are one node, across calls too.
    pub(crate) fn draw(&self, term: TermId, picture: &mut Picture) -> Result<Node, Stop> {
        let layout = Layout::new(self.store, self.signature, self.limits, term)?;
        let mut drawn: HashMap<TermId, Node> = HashMap::default();
        for &(compound, _) in &layout.compounds {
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
