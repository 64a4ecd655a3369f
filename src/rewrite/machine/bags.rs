//! The instructions that look into bags.

use crate::rewrite::code::{Parts, Registers};
use crate::term::{Store, Symbol, TermId, Theory};

/// A bag, and the registers that hold what is taken from it.
#[derive(Clone, Copy)]
pub(super) struct Remainder<'a> {
    pub(super) bag: TermId,
    pub(super) taken: &'a [u32],
    pub(super) registers: &'a Registers,
}

/// Space for [`Remainder::next_part`].
#[derive(Default)]
pub(super) struct Pools {
    pool: Vec<TermId>,
    part: Vec<TermId>,
}

impl Remainder<'_> {
    #[inline]
    fn taken(&self) -> impl Iterator<Item = TermId> {
        self.taken.iter().map(|&register| self.registers[usize::from(register as u16)])
    }

    /// Whether a taken term stands for its arguments.
    #[inline]
    fn is_piece(&self, store: &Store, taken: TermId) -> bool {
        store.symbol(taken) == store.symbol(self.bag) && store.theory(taken) == Theory::AssocComm
    }

    /// Fills `out` with the taken members, sorted.
    #[inline]
    fn sorted_taken(&self, store: &Store, out: &mut Vec<TermId>) {
        out.clear();
        for taken in self.taken() {
            if self.is_piece(store, taken) { store.append_arguments(taken, out) } else { out.push(taken) }
        }
        if out.len() > 1 {
            out.sort_unstable();
        }
    }

    /// The next member from `cursor` on that `fits` and differs from `previous`, with the cursor after it. As a call
    /// of its own, it takes a third more instructions.
    #[inline(always)]
    pub(super) fn pick(
        &self,
        store: &Store,
        mut cursor: usize,
        previous: TermId,
        fits: impl Fn(TermId) -> bool,
    ) -> Option<(TermId, usize)> {
        let previous = if cursor == 0 { TermId::NONE } else { previous };
        loop {
            let members = store.arguments_from(self.bag, cursor);
            if members.is_empty() {
                return None;
            }
            if let Some(at) =
                members.iter().position(|&member| fits(member) && member != previous && self.has_spare(store, member))
            {
                return Some((members[at], cursor + at + 1));
            }
            cursor += members.len();
        }
    }

    pub(super) fn offers(&self, store: &Store, term: TermId) -> bool {
        store.multiplicity(self.bag, term) > 0 && self.has_spare(store, term)
    }

    /// Whether a copy of one of the bag's members is not taken.
    #[inline]
    fn has_spare(&self, store: &Store, member: TermId) -> bool {
        let copies = |taken| {
            if self.is_piece(store, taken) { store.multiplicity(taken, member) } else { usize::from(taken == member) }
        };
        let used: usize = self.taken().map(copies).sum();
        used == 0 || used < store.multiplicity(self.bag, member)
    }

    /// How many members are left, if the bag holds all that is taken. All but the last are known to be there.
    #[inline]
    pub(super) fn spare(&self, store: &Store, scratch: &mut Vec<TermId>) -> Option<usize> {
        if let Some(last) = self.taken().last()
            && !self.is_piece(store, last)
            && store.multiplicity(self.bag, last) == 0
        {
            return None;
        }
        self.sorted_taken(store, scratch);
        let spare = store.width(self.bag).checked_sub(scratch.len())?;
        scratch.chunk_by(|a, b| a == b).all(|run| store.multiplicity(self.bag, run[0]) >= run.len()).then_some(spare)
    }

    pub(super) fn build(&self, store: &mut Store, scratch: &mut Vec<TermId>) -> TermId {
        self.sorted_taken(store, scratch);
        if store.width(self.bag) - scratch.len() < 2 && store.theory(self.bag) == Theory::AssocComm {
            let members = store.arguments(self.bag);
            let first_left = members.iter().zip(scratch.iter()).position(|(member, taken)| member != taken);
            let only = members.get(first_left.unwrap_or(scratch.len())).copied();
            return only.or_else(|| store.unit(store.symbol(self.bag))).unwrap_or(TermId::NONE);
        }
        store.bag_without(self.bag, scratch)
    }

    /// The part after `previous` among those that are left `times` times. `offered` counts the parts so far.
    pub(super) fn next_part(
        &self,
        store: &mut Store,
        pools: &mut Pools,
        times: usize,
        order: Parts,
        offered: usize,
        previous: TermId,
    ) -> Option<TermId> {
        let symbol = store.symbol(self.bag);
        let Pools { pool, part } = pools;
        pool.clear();
        store.append_arguments(self.bag, pool);
        if times > 1 && pool.windows(2).all(|pair| pair[0] != pair[1]) {
            return None;
        }
        if times > 1 || !self.taken.is_empty() {
            self.sorted_taken(store, part);
            divide(pool, part, times);
        }
        part.clear();
        let size = match order {
            Parts::SmallestFirst => {
                if offered > 0 {
                    append_piece(store, symbol, previous, part);
                }
                return advance(part, pool).then(|| store.piece(symbol, part));
            }
            Parts::WholeFirst | Parts::WholeOnly if offered == 0 => pool.len(),
            Parts::Half if offered == 0 => pool.len() / 2,
            Parts::WholeOnly | Parts::Half => 0,
            Parts::WholeFirst => {
                if offered > 1 {
                    append_piece(store, symbol, previous, part);
                }
                return (advance(part, pool) && part.len() < pool.len()).then(|| store.piece(symbol, part));
            }
        };
        (size > 0).then(|| store.piece(symbol, &pool[..size]))
    }
}

fn append_piece(store: &Store, symbol: Symbol, piece: TermId, out: &mut Vec<TermId>) {
    if store.symbol(piece) == symbol { store.append_arguments(piece, out) } else { out.push(piece) }
}

/// Takes the sorted `taken` out of the sorted pool, and then keeps every `times`th copy of each member.
fn divide(pool: &mut Vec<TermId>, taken: &[TermId], times: usize) {
    let mut taken = taken.iter().peekable();
    let mut last = TermId::NONE;
    let mut copies = 0;
    pool.retain(|member| {
        if taken.next_if_eq(&member).is_some() {
            return false;
        }
        copies = if *member == last && copies < times { copies + 1 } else { 1 };
        last = *member;
        copies == times
    });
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
