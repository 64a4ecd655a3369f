//! A trie as a picture.

use super::nodes::{ABSENT, FIRST_INNER, LEAF, Nodes};
use super::order::Atoms;
use crate::base::picture::{Look, Picture};

/// A shared node may stand at several depths. It is labelled with the first and the last variable that it has there.
pub(super) fn picture(atoms: &Atoms, nodes: &Nodes) -> Picture {
    let mut depths = vec![(usize::MAX, 0); FIRST_INNER as usize + nodes.inner.len()];
    depths[nodes.root as usize] = (0, 0);
    for (at, children) in nodes.inner.iter().enumerate().rev() {
        let (least, most) = depths[FIRST_INNER as usize + at];
        for &child in children {
            let known = &mut depths[child as usize];
            *known = (known.0.min(least + 1), known.1.max(most + 1));
        }
    }
    let mut picture = Picture::new("ri-trie");
    let end = if nodes.root == ABSENT { ("no implicate", Look::Plain) } else { ("implicate", Look::Good) };
    let mut drawn = vec![picture.node(end.0, end.1); LEAF as usize + 1];
    for (children, &(least, most)) in nodes.inner.iter().zip(&depths[FIRST_INNER as usize..]) {
        let [first, last] = [least, most].map(|depth| &atoms.0[depth]);
        let node = picture.node(if least == most { first.clone() } else { format!("{first} … {last}") }, Look::Plain);
        for (&child, label) in children.iter().zip(["+", "-", "0"]).filter(|(child, _)| **child != ABSENT) {
            picture.edge(node, drawn[child as usize], label);
        }
        drawn.push(node);
    }
    picture
}
