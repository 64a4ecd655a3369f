//! All terms of one size.
//!
//! The terms of each size are kept, and are the arguments of the larger ones. Unordered arguments are chosen in
//! ascending order, so each bag comes up once.

use super::alphabet::Alphabet;
use super::matching::Terms;
use super::state::Ground;
use crate::base::budget::Exhausted;
use crate::term::{Symbol, TermId, Theory};

/// How often each of the first free constants occurs, a byte for each.
type Counts = u64;

/// Whether a term may be used. It is asked only of terms whose arguments may.
pub(in crate::check) type Filter = fn(&mut Ground<'_>, TermId) -> Result<bool, Exhausted>;
/// Says whether to go on.
type Visit<'a, 'b> = &'b mut dyn FnMut(&mut Ground<'a>, TermId, Counts) -> Result<bool, Exhausted>;

pub(in crate::check) struct Enumerator {
    operators: Vec<Symbol>,
    filter: Filter,
    /// By size.
    levels: Vec<Vec<(TermId, Counts)>>,
}

/// A term whose arguments are being chosen.
struct Partial {
    symbol: Symbol,
    theory: Theory,
    arguments: Terms,
    renamings: Renamings,
}

/// What becomes of a term that differs from another only in the names of its free constants.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Renamings {
    Kept,
    LeftOut,
}

/// A term among the levels.
#[derive(Clone, Copy)]
struct Rank {
    size: usize,
    position: usize,
}

impl Enumerator {
    /// Over the alphabet and so many free constants.
    pub(in crate::check) fn new(ground: &Ground<'_>, alphabet: &Alphabet, atoms: usize, filter: Filter) -> Enumerator {
        let free = ground.atoms.iter().take(atoms).enumerate().map(|(at, &atom)| (atom, 1 << (8 * at)));
        let leaves = free.chain(alphabet.constants.iter().map(|&constant| (constant, 0))).collect();
        Enumerator { operators: alphabet.operators.clone(), filter, levels: vec![Vec::new(), leaves] }
    }

    /// All terms with so many symbols.
    pub(in crate::check) fn level(&mut self, ground: &mut Ground<'_>, size: usize) -> Result<Vec<TermId>, Exhausted> {
        self.grow(ground, size)?;
        Ok(self.levels[size].iter().map(|&(term, _)| term).collect())
    }

    /// The first term with so many symbols that is wanted. Of terms that differ only in the names of the free
    /// constants, it asks about few: those in which an earlier name is at least as frequent.
    pub(in crate::check) fn find<'a>(
        &mut self,
        ground: &mut Ground<'a>,
        size: usize,
        is_wanted: &mut dyn FnMut(&mut Ground<'a>, TermId) -> Result<bool, Exhausted>,
    ) -> Result<Option<TermId>, Exhausted> {
        self.grow(ground, size - 1)?;
        let mut found = None;
        let mut visit = |ground: &mut Ground<'a>, term, _| {
            found = is_wanted(ground, term)?.then_some(term);
            Ok(found.is_none())
        };
        if size > 1 {
            self.generate(ground, size, Renamings::LeftOut, &mut visit)?;
            return Ok(found);
        }
        for &(leaf, counts) in &self.levels[1] {
            if is_canonical(counts) && (self.filter)(ground, leaf)? && !visit(ground, leaf, counts)? {
                break;
            }
        }
        Ok(found)
    }

    fn grow(&mut self, ground: &mut Ground<'_>, size: usize) -> Result<(), Exhausted> {
        while self.levels.len() <= size {
            let mut level = Vec::new();
            self.generate(ground, self.levels.len(), Renamings::Kept, &mut |_, term, counts| {
                level.push((term, counts));
                Ok(true)
            })?;
            self.levels.push(level);
        }
        Ok(())
    }

    fn generate<'a>(
        &self,
        ground: &mut Ground<'a>,
        size: usize,
        renamings: Renamings,
        visit: Visit<'a, '_>,
    ) -> Result<(), Exhausted> {
        for &symbol in &self.operators {
            let mut partial =
                Partial { symbol, theory: ground.store.symbols.theory(symbol), arguments: Terms::new(), renamings };
            if !self.choose(ground, &mut partial, size - 1, Rank { size: 1, position: 0 }, 0, visit)? {
                break;
            }
        }
        Ok(())
    }

    /// Adds arguments with `room` symbols in all. Unordered ones ascend, from `least` on.
    fn choose<'a>(
        &self,
        ground: &mut Ground<'a>,
        partial: &mut Partial,
        room: usize,
        least: Rank,
        counts: Counts,
        visit: Visit<'a, '_>,
    ) -> Result<bool, Exhausted> {
        ground.spend(1)?;
        let theory = partial.theory;
        let chosen = partial.arguments.len();
        if room == 0 {
            if !theory.admits(chosen) || partial.renamings == Renamings::LeftOut && !is_canonical(counts) {
                return Ok(true);
            }
            ground.spend(4)?;
            let term = ground.store.make(partial.symbol, &partial.arguments);
            return Ok(!(self.filter)(ground, term)? || visit(ground, term, counts)?);
        }

        // The last argument takes all the room. An unordered one that is not the last leaves as much for the next.
        let is_last = matches!(theory, Theory::Free(_) | Theory::Commutative) && theory.admits(chosen + 1);
        let leaves_room = |&size: &usize| size == room || !is_last && (!theory.is_unordered() || 2 * size <= room);
        for size in (least.size..=room).filter(leaves_room) {
            for (at, &(argument, own)) in
                self.levels[size].iter().enumerate().skip(if size == least.size { least.position } else { 0 })
            {
                if theory == Theory::AssocComm && ground.store.symbol(argument) == partial.symbol {
                    continue;
                }
                partial.arguments.push(argument);
                let next = if theory.is_unordered() { Rank { size, position: at } } else { least };
                let goes_on = self.choose(ground, partial, room - size, next, counts + own, visit)?;
                partial.arguments.pop();
                if !goes_on {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}

/// Whether each free constant is at least as frequent as the next.
fn is_canonical(counts: Counts) -> bool {
    counts.to_le_bytes().is_sorted_by(|earlier, later| earlier >= later)
}
