//! The instructions that look into bags.

use crate::rewrite::code::Parts;
use crate::term::{Store, Symbol, TermId, Theory};

/// A bag, and the registers that hold what is taken from it.
#[derive(Clone, Copy)]
pub(super) struct Remainder<'a> {
    pub(super) bag: TermId,
    pub(super) taken: &'a [u32],
    pub(super) registers: &'a [TermId],
}

impl Remainder<'_> {
    fn taken(&self) -> impl Iterator<Item = TermId> {
        self.taken.iter().map(|&register| self.registers[register as usize])
    }

    /// Whether a taken term stands for its arguments.
    #[inline]
    fn is_piece(&self, store: &Store, taken: TermId) -> bool {
        store.symbol(taken) == store.symbol(self.bag) && store.theory(taken) == Theory::AssocComm
    }

    /// Fills `out` with the taken members, sorted.
    fn sorted_taken(&self, store: &Store, out: &mut Vec<TermId>) {
        out.clear();
        for taken in self.taken() {
            if self.is_piece(store, taken) { store.append_arguments(taken, out) } else { out.push(taken) }
        }
        out.sort_unstable();
    }

    /// The next member from `cursor` on that differs from `previous`, with the cursor after it.
    #[inline]
    pub(super) fn pick(
        &self,
        store: &Store,
        mut cursor: usize,
        previous: TermId,
        symbol: Option<Symbol>,
    ) -> Option<(TermId, usize)> {
        let previous = if cursor == 0 { TermId::NONE } else { previous };
        loop {
            let members = store.arguments_from(self.bag, cursor);
            if members.is_empty() {
                return None;
            }
            for &member in members {
                cursor += 1;
                if member == previous || symbol.is_some_and(|symbol| store.symbol(member) != symbol) {
                    continue;
                }
                let copies = |taken| match self.is_piece(store, taken) {
                    true => store.multiplicity(taken, member),
                    false => usize::from(taken == member),
                };
                let used: usize = self.taken().map(copies).sum();
                if used == 0 || used < store.multiplicity(self.bag, member) {
                    return Some((member, cursor));
                }
            }
        }
    }

    /// How many members are left, if the bag holds all that is taken.
    pub(super) fn spare(&self, store: &Store, scratch: &mut Vec<TermId>) -> Option<usize> {
        self.sorted_taken(store, scratch);
        let spare = store.width(self.bag).checked_sub(scratch.len())?;
        scratch.chunk_by(|a, b| a == b).all(|run| store.multiplicity(self.bag, run[0]) >= run.len()).then_some(spare)
    }

    pub(super) fn build(&self, store: &mut Store, scratch: &mut Vec<TermId>) -> TermId {
        self.sorted_taken(store, scratch);
        let rest = store.bag_without(self.bag, scratch);
        match store.theory(rest) == Theory::AssocComm && store.width(rest) < 2 {
            true => store.argument(rest, 0).unwrap_or(TermId::NONE),
            false => rest,
        }
    }

    /// The part after `previous` among those that are left `times` times. `offered` counts the parts so far.
    pub(super) fn next_part(
        &self,
        store: &mut Store,
        times: usize,
        order: Parts,
        offered: usize,
        previous: TermId,
    ) -> Option<TermId> {
        let (symbol, mut part) = (store.symbol(self.bag), Vec::new());
        self.sorted_taken(store, &mut part);
        let mut pool = Vec::new();
        for run in store.arguments(self.bag).chunk_by(|a, b| a == b) {
            let used = part.partition_point(|&it| it <= run[0]) - part.partition_point(|&it| it < run[0]);
            pool.extend_from_slice(&run[..(run.len() - used) / times]);
        }
        part.clear();
        let whole_goes_first = order != Parts::SmallestFirst;
        if whole_goes_first && offered == 0 {
            return (!pool.is_empty()).then(|| store.make(symbol, &pool));
        }
        if offered > usize::from(whole_goes_first) {
            if store.symbol(previous) == symbol {
                store.append_arguments(previous, &mut part)
            } else {
                part.push(previous)
            }
        }
        let largest = pool.len() - usize::from(whole_goes_first);
        (order != Parts::WholeOnly && advance(&mut part, &pool) && part.len() <= largest)
            .then(|| store.make(symbol, &part))
    }
}

/// Steps to the next part of a sorted pool: by size, and lexicographically within a size. False after the last.
fn advance(part: &mut Vec<TermId>, pool: &[TermId]) -> bool {
    let size = part.len();
    for at in (0..size).rev() {
        let greater = &pool[pool.partition_point(|&member| member <= part[at])..];
        if let Some(tail) = greater.get(..size - at) {
            part[at..].copy_from_slice(tail);
            return true;
        }
    }
    pool.get(..=size).map(|larger| larger.clone_into(part)).is_some()
}
