//! The count of a subcircuit that is not kept, with just enough about it to check what is built on it.
//!
//! Invariant: a tally is that of a d-DNNF. A gate that cannot be seen to keep that gets none.

use super::dag::Gate;
use super::measure::Measure;
use super::share::Share;
use super::signs::Signs;
use crate::sat::Lit;

/// Stands for no implied literal in the encoding.
const NO_LITERAL: u32 = u32::MAX;

#[derive(Clone)]
pub(crate) struct Tally {
    pub(crate) share: Share,
    /// Its literals, in any numbering that is the same throughout. `None` if it is false.
    signs: Option<Signs>,
    /// A literal that it implies.
    implied: Option<Lit>,
}

impl Tally {
    const FALSE: Tally = Tally { share: Share::ZERO, signs: None, implied: None };

    pub(crate) fn literal(numbered: Lit, share: Share) -> Tally {
        Tally { share, signs: Some(Signs::of(numbered)), implied: Some(numbered) }
    }

    /// That of a formula with a model, of which nothing else is known.
    pub(crate) fn of_share(share: Share) -> Tally {
        Tally { share, signs: Some(Signs::default()), implied: None }
    }

    pub(crate) fn is_false(&self) -> bool {
        self.signs.is_none()
    }

    /// `None` unless a conjunction is decomposable, and a disjunction is a decision.
    pub(crate) fn join(gate: Gate, parts: &[Tally], measure: &Measure) -> Option<Tally> {
        if gate == Gate::And { Tally::conjunction(parts, measure) } else { Tally::disjunction(parts, measure) }
    }

    fn conjunction(parts: &[Tally], measure: &Measure) -> Option<Tally> {
        if parts.iter().any(Tally::is_false) {
            return Some(Tally::FALSE);
        }
        let mut is_decomposable = true;
        let signs = Signs::union(parts.iter().flat_map(|part| &part.signs), |meeting| {
            is_decomposable &= !meeting.shares_a_variable();
        });
        if !is_decomposable {
            return None;
        }
        let share = measure.join(Gate::And, parts.iter().map(|part| &part.share));
        Some(Tally { share, signs: Some(signs), implied: parts.iter().find_map(|part| part.implied) })
    }

    fn disjunction(parts: &[Tally], measure: &Measure) -> Option<Tally> {
        let mut satisfiable = parts.iter().filter(|part| !part.is_false());
        let Some(first) = satisfiable.next() else { return Some(Tally::FALSE) };
        let Some(second) = satisfiable.next() else { return Some(first.clone()) };
        if satisfiable.next().is_some() || first.implied? != !second.implied? {
            return None;
        }
        let signs = Signs::union(first.signs.iter().chain(&second.signs), |_| {});
        let share = measure.join(Gate::Or, [&first.share, &second.share].into_iter());
        Some(Tally { share, signs: Some(signs), implied: None })
    }

    /// As words for the store. False has none.
    pub(crate) fn encode(&self, out: &mut Vec<u32>) {
        out.clear();
        if let Some(signs) = &self.signs {
            out.push(self.implied.map_or(NO_LITERAL, |literal| literal.0));
            signs.encode(out);
            self.share.encode(out);
        }
    }

    pub(crate) fn decode(words: &[u32]) -> Tally {
        let Some((&implied, rest)) = words.split_first() else { return Tally::FALSE };
        let implied = (implied != NO_LITERAL).then_some(Lit(implied));
        let (signs, rest) = Signs::decode(rest);
        Tally { share: Share::decode(rest), signs: Some(signs), implied }
    }
}
