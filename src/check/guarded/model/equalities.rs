//! Which terms are known to have one value.
//!
//! Each equation between values becomes a replacement: of a call or a variable, by the other side. Two constructors
//! clash, or give equations for their arguments. What involves arithmetic is left to `numbers`.

use super::terms::{Role, Terms};
use crate::base::hash::HashMap;
use crate::term::open::Term;

/// Replacements may lead to each other in a circle, so only this many are made in one term.
const MOST_REPLACEMENTS: usize = 40;
/// A larger term replaces nothing.
const MOST_SYMBOLS: usize = 200;

/// The equations cannot hold together.
pub(super) struct Clash;

pub(super) struct Equalities<'t, 'a> {
    terms: &'t Terms<'a>,
    replacements: HashMap<Term, Term>,
    /// The equations that no replacement states.
    pub others: Vec<[Term; 2]>,
}

impl<'t, 'a> Equalities<'t, 'a> {
    pub fn new(terms: &'t Terms<'a>, equations: &[[&Term; 2]]) -> Result<Equalities<'t, 'a>, Clash> {
        let mut equalities = Equalities { terms, replacements: HashMap::default(), others: Vec::new() };
        // A later equation may change the arguments of an earlier one's call, so all are taken twice.
        for _ in 0..2 {
            equalities.others.clear();
            for [a, b] in equations {
                equalities.merge(a, b)?;
            }
        }
        Ok(equalities)
    }

    /// A term with the same value. Terms that are known to be equal mostly get the same one.
    pub fn simplest(&self, term: &Term) -> Term {
        self.simplified(term, &mut { MOST_REPLACEMENTS })
    }

    fn simplified(&self, term: &Term, left: &mut usize) -> Term {
        if self.replacements.is_empty() {
            return term.clone();
        }
        let term = self.terms.map_arguments(term, |argument| self.simplified(argument, left));
        match self.replacements.get(&term) {
            Some(simpler) if *left > 0 => {
                *left -= 1;
                let simplest = self.simplified(simpler, left);
                if simplest.size() <= MOST_SYMBOLS { simplest } else { term }
            }
            _ => term,
        }
    }

    fn merge(&mut self, a: &Term, b: &Term) -> Result<(), Clash> {
        let a = self.simplest(a);
        let b = self.simplest(b);
        if a == b {
            return Ok(());
        }
        if self.terms.is_rigid(&a) && self.terms.is_rigid(&b) {
            if a.root() != b.root() {
                return Err(Clash);
            }
            if self.terms.has_fixed_arguments(&a) {
                return a.args().iter().zip(b.args()).try_for_each(|(a, b)| self.merge(a, b));
            }
        }

        // A call gives way before a variable does, and a later variable before an earlier one.
        let eagerness = |old: &Term, new: &Term| match self.terms.role(old) {
            _ if new.subterms().any(|part| part == old) => None,
            Role::Call => Some((1, old.clone())),
            Role::Variable => Some((0, old.clone())),
            _ => None,
        };
        match (eagerness(&a, &b), eagerness(&b, &a)) {
            (None, None) => self.others.push([a, b]),
            (first, second) if first > second => _ = self.replacements.insert(a, b),
            _ => _ = self.replacements.insert(b, a),
        }
        Ok(())
    }
}
