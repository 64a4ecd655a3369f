//! tcap: the top of a term that no derivation can change (Zankl, Felgenhauer and Middeldorp, 2011).

use crate::base::budget::Budget;
use crate::check::confluence::proof::{Cap, Head};
use crate::check::trs::System;
use crate::term::open::Term;

/// Two of the terms whose caps have no common instance.
pub(super) fn clashing<'a>(
    system: &System,
    terms: impl Iterator<Item = (usize, &'a Term)>,
    budget: &Budget<'_>,
) -> Option<([usize; 2], [Cap; 2])> {
    let mut known: Vec<(usize, Cap)> = Vec::new();
    for (at, term) in terms {
        budget.spend(term.size() * (2 + system.rules.len() / 4) + known.len()).ok()?;
        let cap = cap(system, term);
        if let Some((first, other)) = known.iter().find(|(_, other)| clash(other, &cap)) {
            return Some(([*first, at], [other.clone(), cap]));
        }
        if known.iter().all(|(_, other)| *other != cap) {
            known.push((at, cap));
        }
    }
    None
}

fn cap(system: &System, term: &Term) -> Cap {
    let kept = Cap::Fixed(Head::of(term), term.args().iter().map(|argument| cap(system, argument)).collect());
    if system.rules.iter().any(|rule| may_match(&rule.left, &kept)) { Cap::Hole } else { kept }
}

fn may_match(pattern: &Term, cap: &Cap) -> bool {
    match (pattern, cap) {
        (Term::App(fun, patterns), Cap::Fixed(head, caps)) => {
            *head == Head::Fun(*fun) && patterns.iter().zip(caps).all(|(pattern, cap)| may_match(pattern, cap))
        }
        _ => true,
    }
}

fn clash(a: &Cap, b: &Cap) -> bool {
    match (a, b) {
        (Cap::Fixed(f, these), Cap::Fixed(g, those)) => f != g || these.iter().zip(those).any(|(a, b)| clash(a, b)),
        _ => false,
    }
}
