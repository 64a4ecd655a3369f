//! Unification, matching and instances, with no recursion.
//!
//! A term is never renamed to be unified. It is paired with a *base*, and its variable `Xn` is slot `base + n`.
//!
//! That is structure sharing (Boyer and Moore, "The Sharing of Structure in Theorem-Proving Programs", 1972).
//!
//! `term::open` has a matcher and a unifier too, on trees of its own that it walks by recursion. This twin stays for the
//! join, which `cargo bench -- proving` measures: it works on the store's ids and on terms of any depth, builds no term
//! until an instance is kept, and undoes its bindings by a trail.

use super::bank::Bank;
use crate::base::limits::Stop;
use crate::term::TermId;

/// A term and its base.
pub(super) type Copied = (TermId, u32);

const UNBOUND: Copied = (TermId::NONE, 0);

/// What an instance is built for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    /// It is pinned, and may have variables.
    Keep,
    /// It must be ground.
    LookUp,
}

/// A state of the bindings to come back to.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    slots: usize,
    bound: usize,
}

#[derive(Default)]
pub(super) struct Bindings {
    slots: Vec<Copied>,
    /// The slots that are bound, oldest first.
    bound: Vec<u32>,
    /// The unbound slots that instances have met. A slot's position here is its variable in them.
    renamed: Vec<u32>,
    pairs: Vec<(Copied, Copied)>,
    /// Terms still to be visited, and whether their arguments are done.
    pending: Vec<(Copied, bool)>,
    built: Vec<TermId>,
}

impl Bindings {
    /// Starts anew, with so many unbound slots at base 0.
    pub(super) fn reset(&mut self, span: u32) {
        self.slots.clear();
        self.bound.clear();
        self.renamed.clear();
        self.add_slots(span);
    }

    /// The base of a fresh copy of a term with this span.
    pub(super) fn add_slots(&mut self, span: u32) -> u32 {
        let base = self.slots.len();
        self.slots.resize(base + span as usize, UNBOUND);
        base as u32
    }

    pub(super) fn mark(&self) -> Mark {
        Mark { slots: self.slots.len(), bound: self.bound.len() }
    }

    pub(super) fn undo(&mut self, mark: Mark) {
        for slot in self.bound.drain(mark.bound..) {
            self.slots[slot as usize] = UNBOUND;
        }
        self.slots.truncate(mark.slots);
    }

    pub(super) fn bind(&mut self, slot: u32, value: Copied) {
        self.slots[slot as usize] = value;
        self.bound.push(slot);
    }

    /// Follows bindings at the top. Gives the slot too, if it ends at an unbound variable.
    #[inline]
    pub(super) fn resolve(&self, bank: &Bank<'_>, mut copied: Copied) -> (Copied, Option<u32>) {
        while let Some(number) = bank.as_variable(copied.0) {
            let slot = copied.1 + number;
            match self.slots[slot as usize] {
                UNBOUND => return (copied, Some(slot)),
                value => copied = value,
            }
        }
        (copied, None)
    }

    /// Whether the slot is bound to a term that is ground as it stands.
    pub(super) fn is_ground(&self, bank: &Bank<'_>, slot: u32) -> bool {
        let value = self.slots[slot as usize];
        value != UNBOUND && bank.is_ground(self.resolve(bank, value).0.0)
    }

    /// On failure some slots may have been bound, so the caller undoes.
    pub(super) fn unify(&mut self, bank: &mut Bank<'_>, left: Copied, right: Copied) -> Result<bool, Stop> {
        self.pairs.clear();
        self.pairs.push((left, right));
        while let Some((left, right)) = self.pairs.pop() {
            let (left, left_slot) = self.resolve(bank, left);
            let (right, right_slot) = self.resolve(bank, right);
            let (slot, value) = match (left_slot, right_slot) {
                (Some(a), Some(b)) if a == b => continue,
                (_, Some(slot)) => (slot, left),
                (Some(slot), None) => (slot, right),
                (None, None) if bank.is_ground(left.0) && bank.is_ground(right.0) => {
                    if left.0 == right.0 {
                        continue;
                    } else {
                        return Ok(false);
                    }
                }
                (None, None) if bank.store.symbol(left.0) != bank.store.symbol(right.0) => return Ok(false),
                (None, None) => {
                    bank.tick()?;
                    let pairs = bank.arguments(left.0).iter().zip(bank.arguments(right.0));
                    self.pairs.extend(pairs.map(|(&a, &b)| ((a, left.1), (b, right.1))));
                    continue;
                }
            };
            if !bank.is_ground(value.0) && self.occurs(bank, slot, value)? {
                return Ok(false);
            }
            self.bind(slot, value);
        }
        Ok(true)
    }

    fn occurs(&mut self, bank: &mut Bank<'_>, slot: u32, within: Copied) -> Result<bool, Stop> {
        self.pending.clear();
        self.pending.push((within, false));
        while let Some((next, _)) = self.pending.pop() {
            match self.resolve(bank, next) {
                (_, Some(found)) if found == slot => return Ok(true),
                ((term, base), None) if !bank.is_ground(term) => {
                    bank.tick()?;
                    self.pending.extend(bank.arguments(term).iter().map(|&argument| ((argument, base), false)));
                }
                _ => {}
            }
        }
        Ok(false)
    }

    /// Whether `specific` is an instance of `general`. It resets the bindings.
    pub(super) fn subsumes(&mut self, bank: &mut Bank<'_>, general: TermId, specific: TermId) -> Result<bool, Stop> {
        self.reset(bank.span(general));
        self.pairs.clear();
        self.pairs.push(((general, 0), (specific, 0)));
        while let Some(((general, _), (specific, _))) = self.pairs.pop() {
            let fits = if let Some(number) = bank.as_variable(general) {
                let earlier = std::mem::replace(&mut self.slots[number as usize].0, specific);
                earlier == TermId::NONE || earlier == specific
            } else if bank.is_ground(general) {
                general == specific
            } else {
                bank.tick()?;
                let pairs = bank.arguments(general).iter().zip(bank.arguments(specific));
                self.pairs.extend(pairs.map(|(&a, &b)| ((a, 0), (b, 0))));
                bank.store.symbol(general) == bank.store.symbol(specific)
            };
            if !fits {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The instances of these terms, with the variables that are left numbered in the order in which they occur.
    pub(super) fn instances(
        &mut self,
        bank: &mut Bank<'_>,
        terms: impl IntoIterator<Item = Copied>,
        out: &mut Vec<TermId>,
    ) -> Result<(), Stop> {
        self.renamed.clear();
        for term in terms {
            out.extend(self.build(bank, term, Purpose::Keep)?);
        }
        Ok(())
    }

    /// The instance, if it is ground. It is not pinned, so it is good only for a look-up.
    pub(super) fn probe(&mut self, bank: &mut Bank<'_>, term: Copied) -> Result<Option<TermId>, Stop> {
        self.build(bank, term, Purpose::LookUp)
    }

    fn build(&mut self, bank: &mut Bank<'_>, root: Copied, purpose: Purpose) -> Result<Option<TermId>, Stop> {
        let keeps = purpose == Purpose::Keep;
        self.built.clear();
        self.pending.clear();
        self.pending.push((root, false));
        while let Some((next, has_arguments)) = self.pending.pop() {
            let term = if has_arguments {
                let symbol = bank.store.symbol(next.0);
                let first = self.built.len() - bank.arguments(next.0).len();
                let arguments = &self.built[first..];
                let term =
                    if keeps { bank.make(symbol, arguments) } else { bank.store.make_ordered(symbol, arguments) };
                self.built.truncate(first);
                term
            } else {
                match self.resolve(bank, next) {
                    (_, Some(_)) if !keeps => return Ok(None),
                    (_, Some(slot)) => bank.variable(self.rename(slot)),
                    ((term, _), None) if bank.is_ground(term) => term,
                    ((term, base), None) => {
                        bank.tick()?;
                        self.pending.push(((term, base), true));
                        self.pending.extend(bank.arguments(term).iter().rev().map(|&it| ((it, base), false)));
                        continue;
                    }
                }
            };
            self.built.push(term);
        }
        Ok(self.built.pop())
    }

    fn rename(&mut self, slot: u32) -> u32 {
        if let Some(number) = self.renamed.iter().position(|&known| known == slot) {
            return number as u32;
        }
        self.renamed.push(slot);
        self.renamed.len() as u32 - 1
    }

    /// The atom with its variables numbered in the order in which they occur, so that variants are one term.
    pub(super) fn normalise(&mut self, bank: &mut Bank<'_>, atom: TermId) -> Result<TermId, Stop> {
        self.reset(bank.span(atom));
        Ok(self.build(bank, (atom, 0), Purpose::Keep)?.expect("a kept instance may have variables"))
    }

    /// Visits each instance of a normalised atom over these constants, of which there is at least one.
    pub(super) fn for_each_instance<E: From<Stop>>(
        &mut self,
        bank: &mut Bank<'_>,
        atom: TermId,
        constants: &[TermId],
        mut visit: impl FnMut(&mut Bank<'_>, TermId) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut digits = vec![0; bank.span(atom) as usize];
        loop {
            self.reset(bank.span(atom));
            for (&digit, slot) in digits.iter().zip(0..) {
                self.bind(slot, (constants[digit], 0));
            }
            let instance = self.probe(bank, (atom, 0))?.expect("every variable is bound");
            visit(bank, instance)?;

            // The next choice of constants, counting like an odometer.
            let Some(at) = digits.iter().rposition(|&digit| digit + 1 < constants.len()) else { return Ok(()) };
            digits[at] += 1;
            digits[at + 1..].fill(0);
        }
    }
}
