//! The index that finds a node by its content.
//!
//! Linear probing, with the hash beside the id. A new term then costs one cache miss, and growing reads no node.

/// A slot is a hash above an id. Id 0 is no term, so 0 is an empty slot.
#[derive(Clone)]
pub(super) struct Table {
    slots: Vec<u64>,
    used: usize,
}

impl Table {
    pub(super) fn with_room_for(entries: usize) -> Table {
        Table { slots: vec![0; (entries * 3 / 2).max(256).next_power_of_two()], used: 0 }
    }

    /// The id that `is_it` accepts, or else the slot in which to insert one.
    #[inline]
    pub(super) fn find(&self, hash: u32, is_it: impl Fn(u32) -> bool) -> Result<u32, usize> {
        let mask = self.slots.len() - 1;
        let mut at = hash as usize & mask;
        loop {
            let slot = self.slots[at];
            if slot == 0 {
                return Err(at);
            }
            if (slot >> 32) as u32 == hash && is_it(slot as u32) {
                return Ok(slot as u32);
            }
            at = (at + 1) & mask;
        }
    }

    #[inline]
    pub(super) fn insert(&mut self, at: usize, hash: u32, id: u32) {
        self.slots[at] = u64::from(hash) << 32 | u64::from(id);
        self.used += 1;
        if self.used * 4 > self.slots.len() * 3 {
            self.rebuild(self.used, |_| true);
        }
    }

    /// Drops the ids that `keep` refuses, and resizes for so many entries.
    #[cold]
    pub(super) fn rebuild(&mut self, room: usize, keep: impl Fn(u32) -> bool) {
        let old = std::mem::replace(self, Table::with_room_for(room));
        let mask = self.slots.len() - 1;
        for slot in old.slots.into_iter().filter(|&slot| slot != 0 && keep(slot as u32)) {
            let mut at = (slot >> 32) as usize & mask;
            while self.slots[at] != 0 {
                at = (at + 1) & mask;
            }
            self.slots[at] = slot;
            self.used += 1;
        }
    }

    pub(super) fn len(&self) -> usize {
        self.used
    }
}
