//! A finished tableau as a picture.

use std::collections::hash_map::Entry;

use super::operators::Tableau;
use crate::base::error::Error;
use crate::base::hash::HashMap;
use crate::base::picture::{Look, Node, Picture};
use crate::formula::Vocabulary;
use crate::language::Style;
use crate::rewrite::Engine;
use crate::term::{Store, TermId};

/// Of a forward label, no more than so many bytes are written.
const LONGEST_LABEL: usize = 600;

/// A subtableau as it is drawn.
struct Drawn {
    /// The term that its box shows. A bare junction has none, and shows its sign.
    label: Option<TermId>,
    /// Says whether its children are conjoined or disjoined.
    sign: &'static str,
    children: Vec<TermId>,
}

/// A node shows `L / F` or `L // F`, and its edges say whether it is an or-node or an and-node.
pub(super) fn draw_tableau(
    engine: &mut Engine,
    tableau: Tableau,
    words: Vocabulary,
    root: TermId,
) -> Result<Picture, Error> {
    let mut picture = Picture::new("Tableau");
    let mut nodes: HashMap<TermId, Node> = HashMap::default();
    // Each subtableau with its parent, and the sign on the edge from there.
    let mut pending = vec![(root, None)];
    while let Some((term, edge)) = pending.pop() {
        if let Entry::Vacant(entry) = nodes.entry(term) {
            let (store, _, _) = engine.parts();
            let drawn = take_apart(store, tableau, words, term);
            let look = look_of(store, tableau, words, &drawn);
            let (node, sign) = match drawn.label {
                Some(label) => (picture.node(text_of(engine, label)?, look), drawn.sign),
                None => (picture.node(drawn.sign, look), ""),
            };
            pending.extend(drawn.children.into_iter().rev().map(|child| (child, Some((node, sign)))));
            entry.insert(node);
        }
        if let Some((parent, sign)) = edge {
            picture.edge(parent, nodes[&term], sign);
        }
    }
    Ok(picture)
}

fn take_apart(store: &Store, tableau: Tableau, words: Vocabulary, term: TermId) -> Drawn {
    let is_junction = |term| !store.is_packed(term) && [words.and, words.or].contains(&store.symbol(term));
    let sign_of = |term| if store.symbol(term) == words.or { "∨" } else { "∧" };
    if !is_junction(term) || store.is_constant(term) {
        return Drawn { label: Some(term), sign: "", children: Vec::new() };
    }

    let mut children = store.arguments(term).into_owned();
    let label_at = children.iter().position(|&member| store.symbol(member) == tableau.node);
    let Some(label_at) = label_at.filter(|_| store.symbol(term) == words.and) else {
        return Drawn { label: None, sign: sign_of(term), children };
    };
    let label = Some(children.remove(label_at));
    match *children {
        [only] if is_junction(only) => {
            Drawn { label, sign: sign_of(only), children: store.arguments(only).into_owned() }
        }
        _ => Drawn { label, sign: "∧", children },
    }
}

fn look_of(store: &Store, tableau: Tableau, words: Vocabulary, drawn: &Drawn) -> Look {
    let forward = drawn.label.and_then(|label| tableau.as_leaf(store, label)).map(|(_, forward)| forward);
    if forward == Some(words.truth(true)) {
        Look::Good
    } else if forward == Some(words.truth(false)) || drawn.sign == "∨" && drawn.children.is_empty() {
        Look::Bad
    } else {
        Look::Plain
    }
}

/// Writing stops when the buffer is full, so a huge label costs no more than a long one.
fn text_of(engine: &mut Engine, label: TermId) -> Result<String, Error> {
    let mut text = [0; LONGEST_LABEL];
    let mut room = &mut text[..];
    match engine.write(label, Style::Infix, &mut room) {
        Ok(()) | Err(Error::Output(_)) => {}
        Err(other) => return Err(other),
    }
    let length = LONGEST_LABEL - room.len();
    Ok(String::from_utf8_lossy(&text[..length]).into_owned())
}
