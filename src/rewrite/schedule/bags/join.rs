//! The occurrence index of one rule on one bag: which pairs of members have a key in common and are yet to be tried.
//!
//! Each key has a list of entries for each role, newest first. A new entry starts a search through the older ones of
//! the other role, so each pair is met once. Invariant: a pair that matches lies ahead of some search.

use super::roles::Role;
use crate::base::hash::HashMap;
use crate::rewrite::machine::Machine;
use crate::term::{Store, TermId};

/// The place of a member in the cell of a wide bag.
pub(in crate::rewrite::schedule) type Slot = u32;

/// Ends a list.
const END: u32 = u32::MAX;
/// The slot of an entry whose member has lost the key.
const VOID: Slot = Slot::MAX;

struct Entry {
    slot: Slot,
    next: u32,
}

#[derive(Clone, Copy, Default)]
struct Member {
    term: TermId,
    /// For each role, the entries before this one are of an earlier member.
    first_entries: [u32; 2],
}

#[derive(Clone, Copy)]
struct PartnerSearch {
    key: TermId,
    role: u8,
    own: u32,
    partner: u32,
}

/// The newest entry of each role, by key. The id of a collected key may be used again, which only offers pairs that
/// do not match.
#[derive(Default)]
struct Lists {
    /// Takes over once the keys are a good share of all terms, and saves a cache miss for each.
    dense: Vec<[u32; 2]>,
    sparse: HashMap<TermId, [u32; 2]>,
}

impl Lists {
    #[inline]
    fn of(&mut self, key: TermId, store: &Store) -> &mut [u32; 2] {
        if self.dense.is_empty() && self.sparse.len() > store.capacity() / 64 {
            self.dense = vec![[END; 2]; store.capacity()];
            self.sparse.retain(|key, lists| {
                let Some(place) = self.dense.get_mut(key.index()) else { return true };
                *place = *lists;
                false
            });
        }
        self.dense.get_mut(key.index()).unwrap_or_else(|| self.sparse.entry(key).or_insert([END; 2]))
    }
}

#[derive(Default)]
pub(in crate::rewrite::schedule) struct Join {
    lists: Lists,
    entries: Vec<Entry>,
    /// By slot.
    members: Vec<Member>,
    searches: Vec<PartnerSearch>,
    /// The number of entries at which most may be dead.
    compact_at: Option<usize>,
    keys: Vec<TermId>,
}

impl Join {
    /// The member that the slot had at its last update. Its owner must keep that alive.
    pub(in crate::rewrite::schedule) fn last_seen(&self, slot: usize) -> TermId {
        self.members.get(slot).map_or(TermId::NONE, |member| member.term)
    }

    /// Takes note of the slot's present member, or `NONE`.
    pub(super) fn update(&mut self, slot: Slot, term: TermId, roles: &[Role; 2], machine: &Machine) {
        if self.members.len() <= slot as usize {
            self.members.resize(slot as usize + 1, Member::default());
        }
        let old = std::mem::replace(&mut self.members[slot as usize].term, term);
        for (number, role) in roles.iter().enumerate().rev().filter(|_| old != term) {
            // Unless the member has only gained keys, its old entries die and it is entered anew.
            if term == TermId::NONE || !role.new_keys([old, term], machine, &mut self.keys) {
                self.members[slot as usize].first_entries[number] = self.entries.len() as u32;
                if term == TermId::NONE {
                    continue;
                }
                role.keys(term, machine, &mut self.keys);
            }
            for &key in &self.keys {
                let lists = self.lists.of(key, &machine.store);
                let own = self.entries.len() as u32;
                self.entries.push(Entry { slot, next: std::mem::replace(&mut lists[number], own) });
                let partner = lists[1 - number];
                if partner != END {
                    self.searches.push(PartnerSearch { key, role: number as u8, own, partner });
                }
            }
        }
    }

    /// Starts afresh once the entries have multiplied, so that memory follows the bag and not the steps.
    pub(super) fn compact(&mut self, roles: &[Role; 2], machine: &Machine) {
        let room = |join: &Join| 4 * (join.entries.len() + join.members.len());
        let limit = self.compact_at.unwrap_or_else(|| room(self));
        self.compact_at = Some(limit);
        if self.entries.len() > limit {
            let members = std::mem::take(self).members;
            for (member, slot) in members.iter().zip(0..) {
                self.update(slot, member.term, roles, machine);
            }
            self.compact_at = Some(room(self));
        }
    }

    /// The pair to try. It is offered again until it is passed over.
    pub(super) fn pair(&mut self, roles: &[Role; 2], machine: &Machine) -> Option<[(Slot, TermId); 2]> {
        loop {
            let PartnerSearch { key, role, own, partner } = *self.searches.last()?;
            let role = usize::from(role);
            let other = 1 - role;
            let partner = self.first_live(partner, other);
            if partner == END || !self.is_live(own, role) || self.has_lost(own, key, &roles[role], machine) {
                self.searches.pop();
                continue;
            }
            self.searches.last_mut()?.partner = partner;
            let slots = [own, partner].map(|entry| self.entries[entry as usize].slot);
            if slots[0] != slots[1] && !self.has_lost(partner, key, &roles[other], machine) {
                return Some(slots.map(|slot| (slot, self.members[slot as usize].term)));
            }
            self.pass_over();
        }
    }

    pub(super) fn pass_over(&mut self) {
        let search = self.searches.last_mut().expect("a pair was offered");
        search.partner = self.entries[search.partner as usize].next;
    }

    fn is_live(&self, entry: u32, role: usize) -> bool {
        let member = self.members.get(self.entries[entry as usize].slot as usize);
        member.is_some_and(|member| member.first_entries[role] <= entry)
    }

    /// The first live entry from this one on. The dead ones on the way are then linked straight to it.
    fn first_live(&mut self, mut entry: u32, role: usize) -> u32 {
        let mut live = entry;
        while live != END && !self.is_live(live, role) {
            live = self.entries[live as usize].next;
        }
        while entry != live {
            entry = std::mem::replace(&mut self.entries[entry as usize].next, live);
        }
        live
    }

    /// Whether the entry's member is known to have lost the key, in which case the entry is now void. To find that
    /// out of a wide member would cost more than trying the rule.
    fn has_lost(&mut self, entry: u32, key: TermId, role: &Role, machine: &Machine) -> bool {
        let slot = &mut self.entries[entry as usize].slot;
        let member = self.members[*slot as usize].term;
        if !role.is_monotone || machine.store.halves(member).is_some() {
            return false;
        }
        role.keys(member, machine, &mut self.keys);
        if !self.keys.contains(&key) {
            *slot = VOID;
        }
        *slot == VOID
    }
}
