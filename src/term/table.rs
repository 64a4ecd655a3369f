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
        Table { slots: vec![0; Table::size_for(entries)], used: 0 }
    }

    fn size_for(entries: usize) -> usize {
        (entries * 3 / 2).max(256).next_power_of_two()
    }

    pub(super) fn len(&self) -> usize {
        self.used
    }

    /// The id that `is_it` accepts, or else the slot in which to insert one.
    #[inline(always)]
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
            self.retain(|_| true, 1);
        }
    }

    #[inline]
    fn add(&mut self, slot: u64) {
        let hash = (slot >> 32) as u32;
        self.insert(self.find(hash, |_| false).unwrap_err(), hash, slot as u32);
    }

    /// Moves the slots whose ids `keep` accepts to the front, and counts them. It has no branch to mispredict.
    fn gather(&mut self, keep: impl Fn(u32) -> bool) -> usize {
        let mut kept = 0;
        for at in 0..self.slots.len() {
            let slot = self.slots[at];
            self.slots[kept] = slot;
            kept += usize::from((slot != 0) & keep(slot as u32));
        }
        kept
    }

    fn clear(&mut self, room: usize) {
        self.slots.clear();
        self.slots.resize(Table::size_for(room), 0);
        self.used = 0;
    }

    /// Drops the ids that `keep` refuses, and leaves room for so many more.
    #[cold]
    pub(super) fn retain(&mut self, keep: impl Fn(u32) -> bool, extra: usize) {
        let count = self.gather(keep);
        let kept = self.slots[..count].to_vec();
        self.clear(count + extra);
        for slot in kept {
            self.add(slot);
        }
    }

    /// Moves the ids that `keep` accepts to the other table, and leaves this one empty, with so much room.
    pub(super) fn drain_into(&mut self, other: &mut Table, keep: impl Fn(u32) -> bool, room: usize) {
        let count = self.gather(keep);
        // Slots come in the order of their hashes, which would pile up in a table that is too small for them all.
        if (other.used + count) * 4 > other.slots.len() * 3 {
            other.retain(|_| true, count);
        }
        for batch in self.slots[..count].chunks(32) {
            // Reads that no branch waits for miss the cache together, and not one after another.
            let home = |slot: u64| other.slots[(slot >> 32) as usize & (other.slots.len() - 1)];
            std::hint::black_box(batch.iter().fold(0, |all, &slot| all ^ home(slot)));
            for &slot in batch.iter() {
                other.add(slot);
            }
        }
        self.clear(room);
    }
}
