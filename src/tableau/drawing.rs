//! A finished tableau as a picture.

use super::leafy::Tableau;
use crate::base::error::Error;
use crate::base::hash::HashMap;
use crate::base::picture::{Look, Node, Picture};
use crate::formula::Vocabulary;
use crate::language::Style;
use crate::rewrite::Engine;
use crate::term::TermId;

/// Of a forward label, no more than so many bytes are written.
const LONGEST_LABEL: usize = 600;

/// A node shows `L / F` or `L // F`, and its edges say whether it is an or-node or an and-node.
pub(crate) fn draw_tableau(
    engine: &mut Engine,
    tableau: Tableau,
    words: Vocabulary,
    root: TermId,
) -> Result<Picture, Error> {
    let (mut picture, mut drawn) = (Picture::new("Tableau"), HashMap::<TermId, Node>::default());
    let mut pending = vec![(root, None)];
    while let Some((term, parent)) = pending.pop() {
        let node = match drawn.get(&term) {
            Some(&node) => node,
            None => {
                let (label, look, sign, children) = describe(engine, tableau, words, term)?;
                let node = picture.node(label, look);
                pending.extend(children.into_iter().rev().map(|child| (child, Some((node, sign)))));
                drawn.insert(term, node);
                node
            }
        };
        parent.into_iter().for_each(|(parent, sign)| picture.edge(parent, node, sign));
    }
    Ok(picture)
}

/// The label and look of a subtableau, the sign on its edges, and its children.
fn describe(
    engine: &mut Engine,
    tableau: Tableau,
    words: Vocabulary,
    term: TermId,
) -> Result<(String, Look, &'static str, Vec<TermId>), Error> {
    let store = &*engine.parts().0;
    let is_join = |term| !store.is_packed(term) && [words.and, words.or].contains(&store.symbol(term));
    let sign = |term| if store.symbol(term) == words.or { "∨" } else { "∧" };
    let mut children = if is_join(term) { store.arguments(term).into_owned() } else { Vec::new() };
    let at =
        children.iter().position(|&it| store.symbol(it) == tableau.node).filter(|_| store.symbol(term) == words.and);
    let (label, sign, children) = match (at.map(|at| children.remove(at)), &children[..]) {
        (Some(label), &[only]) if is_join(only) => (label, sign(only), store.arguments(only).into_owned()),
        (Some(label), _) => (label, "∧", children),
        (None, [_, ..]) => return Ok((sign(term).into(), Look::Plain, "", children)),
        (None, []) => (term, "", children),
    };
    let forward = if store.symbol(label) == tableau.leaf { store.flat_arguments(label)[1] } else { TermId::NONE };
    let look = match () {
        _ if forward == words.truth(true) => Look::Good,
        _ if forward == words.truth(false) || sign == "∨" && children.is_empty() => Look::Bad,
        _ => Look::Plain,
    };
    let mut text = [0; LONGEST_LABEL];
    let mut room = &mut text[..];
    match engine.write(label, Style::Infix, &mut room) {
        Ok(()) | Err(Error::Output(_)) => {}
        Err(other) => return Err(other),
    }
    let length = LONGEST_LABEL - room.len();
    Ok((String::from_utf8_lossy(&text[..length]).into_owned(), look, sign, children))
}
