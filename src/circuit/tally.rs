//! The count of a subcircuit that is not kept, with just enough about it to check what is built on it.

use super::dag::Gate;
use super::measure::Measure;
use super::share::Share;
use super::signs::{Signs, complements};
use crate::sat::Lit;

#[derive(Clone)]
pub(crate) struct Tally {
    pub(crate) share: Share,
    /// Its literals, in any numbering that is the same throughout. `None` if it is false.
    signs: Option<Signs>,
    /// One that it implies.
    implied: Option<Lit>,
}

impl Tally {
    pub(crate) fn literal(numbered: Lit, share: Share) -> Tally {
        Tally { share, signs: Some(Signs::of(numbered)), implied: Some(numbered) }
    }

    pub(crate) fn is_false(&self) -> bool {
        self.signs.is_none()
    }

    /// `None` unless a conjunction is decomposable, and a disjunction is a decision.
    pub(crate) fn join(gate: Gate, parts: &[Tally], measure: &Measure) -> Option<Tally> {
        let live = || parts.iter().filter(|part| !part.is_false());
        let (count, is_and) = (live().count(), gate == Gate::And);
        if if is_and { count < parts.len() } else { count == 0 } {
            return Some(Tally { share: Share::ZERO, signs: None, implied: None });
        }
        let mut overlap = 0;
        let signs = Signs::union(parts.iter().flat_map(|part| &part.signs), |_, before, word| {
            overlap |= before & (word | complements(word))
        });
        let mut implied = live().map(|part| part.implied);
        let (is_sound, implied) = match count {
            _ if is_and => (overlap == 0, implied.flatten().next()),
            1 => (true, implied.next()?),
            _ => (count == 2 && implied.next()?? == !implied.next()??, None),
        };
        is_sound.then(|| Tally {
            share: measure.join(gate, live().map(|part| &part.share)),
            signs: Some(signs),
            implied,
        })
    }

    pub(crate) fn encode(&self, out: &mut Vec<u32>) {
        out.clear();
        if let Some(signs) = &self.signs {
            out.push(self.implied.map_or(u32::MAX, |literal| literal.0));
            signs.encode(out);
            self.share.encode(out);
        }
    }

    pub(crate) fn decode(words: &[u32]) -> Tally {
        let Some((&implied, rest)) = words.split_first() else {
            return Tally { share: Share::ZERO, signs: None, implied: None };
        };
        let (signs, rest) = Signs::decode(rest);
        Tally { share: Share::decode(rest), signs: Some(signs), implied: (implied != u32::MAX).then_some(Lit(implied)) }
    }
}
