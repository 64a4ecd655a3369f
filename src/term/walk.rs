//! Walks of a DAG that visit each node once and do not recurse.

use std::hash::Hash;

use super::node::TermId;
use super::store::Store;
use crate::base::hash::{HashMap, HashSet};

/// A function that is defined by its values on the children of a node.
pub(crate) trait Fold {
    type Node: Copy + Eq + Hash;
    type Value: Clone;
    type Error;

    /// Appends the nodes whose values `combine` needs.
    fn children(&mut self, node: Self::Node, out: &mut Vec<Self::Node>) -> Result<(), Self::Error>;

    fn combine(&mut self, node: Self::Node, values: &[Self::Value]) -> Result<Self::Value, Self::Error>;
}

pub(crate) fn fold<F: Fold>(function: &mut F, root: F::Node) -> Result<F::Value, F::Error> {
    struct Frame<N> {
        node: N,
        /// Where its children start in `children`, and their values in `values`.
        first_child: usize,
        first_value: usize,
    }
    let mut known: HashMap<F::Node, F::Value> = HashMap::default();
    let mut children = Vec::new();
    let mut values = Vec::new();
    let mut frames = vec![Frame { node: root, first_child: 0, first_value: 0 }];
    function.children(root, &mut children)?;
    while let Some(&Frame { node, first_child, first_value }) = frames.last() {
        if let Some(&child) = children.get(first_child + values.len() - first_value) {
            if let Some(value) = known.get(&child) {
                values.push(value.clone());
            } else {
                frames.push(Frame { node: child, first_child: children.len(), first_value: values.len() });
                function.children(child, &mut children)?;
            }
        } else {
            let value = function.combine(node, &values[first_value..])?;
            known.insert(node, value.clone());
            children.truncate(first_child);
            values.truncate(first_value);
            values.push(value);
            frames.pop();
        }
    }
    Ok(values.pop().expect("the root has a value"))
}

/// Each distinct subterm once, the term itself first.
pub(crate) fn subterms(store: &Store, term: TermId) -> impl Iterator<Item = TermId> {
    let mut pending = vec![term];
    let mut seen = HashSet::default();
    std::iter::from_fn(move || {
        let next = std::iter::from_fn(|| pending.pop()).find(|&next| seen.insert(next))?;
        store.append_arguments(next, &mut pending);
        Some(next)
    })
}
