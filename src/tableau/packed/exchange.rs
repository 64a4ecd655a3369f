//! Parts as words that mean the same on every thread.
//!
//! Each thread has a copy of the first database, so its variables and its own clauses are the same everywhere. But a
//! clause that has lost a literal gets its id when a thread first meets it. An *exported* part therefore lists such
//! clauses by numbers that all threads share. Like a key, it is exact.
//!
//! | words | hold |
//! |---|---|
//! | the first | how many come before the clauses, with itself |
//! | the next | those of the key, up to its clauses |
//! | the rest | the numbers of the clauses, in any order |

use std::sync::{Arc, PoisonError, RwLock};

use super::database::Database;
use super::key::Key;
use super::table::ClauseId;
use crate::base::hash::{IndexSet, hash_words};
use crate::sat::{Clauses, Lit, Order};
use crate::term::{Store, TermId};

/// The shared clauses lie in so many sets, each with its own lock.
const SHARDS: u32 = 64;
const UNNUMBERED: u32 = u32::MAX;

/// What a database was made from, so that another thread can make a copy.
pub(in crate::tableau) struct Seed {
    pub(super) clauses: Clauses,
    pub(super) order: Order,
    pub(super) model: Vec<Lit>,
    /// Its literals before preprocessing.
    pub(super) size: usize,
}

/// A clause's number is its index in its shard, times the shards, plus that shard.
struct Numbering([RwLock<IndexSet<Box<[Lit]>>>; SHARDS as usize]);

impl Numbering {
    /// `None` if the numbers are used up.
    #[cold]
    fn number(&self, clause: &[Lit]) -> Option<u32> {
        let shard = hash_words(0, bytemuck::cast_slice(clause)) % SHARDS;
        let lock = &self.0[shard as usize];
        let known = lock.read().unwrap_or_else(PoisonError::into_inner).get_index_of(clause);
        let add = || lock.write().unwrap_or_else(PoisonError::into_inner).insert_full(clause.into()).0;
        let index = u32::try_from(known.unwrap_or_else(add)).ok().filter(|&index| index < UNNUMBERED / SHARDS)?;
        Some(index * SHARDS + shard)
    }
}

/// One thread's way between its parts and exported ones. A clone shares the numbers, and is for another thread as
/// long as nothing has been exported.
#[derive(Clone)]
pub(in crate::tableau) struct Exchange {
    numbering: Arc<Numbering>,
    /// Those of the seed. A thread may give its copy further variables, which the others do not have.
    variables: usize,
    /// By clause id.
    numbers: Vec<u32>,
    /// A bit for each number. All are clear between calls of [`Exchange::are_equal`].
    listed: Vec<u64>,
}

impl Exchange {
    pub(in crate::tableau) fn new(seed: &Seed) -> Exchange {
        let numbering = Arc::new(Numbering(std::array::from_fn(|_| RwLock::default())));
        Exchange { numbering, variables: seed.order.variables.len(), numbers: Vec::new(), listed: Vec::new() }
    }

    /// Appends the words of a part, given the first database. `None` if other threads cannot have that part.
    pub(super) fn export(&mut self, first: &Database, store: &Store, part: TermId, out: &mut Vec<u32>) -> Option<()> {
        let key = Key::of(store, part);
        let is_further = |&variable: &u32| variable as usize >= self.variables;
        if key.database() != 0 || first.variable_count() > self.variables && key.variables().iter().any(is_further) {
            return None;
        }

        let words = store.packed_words(part)?;
        let head = &words[..words.len() - key.listed().len()];
        out.push(1 + head.len() as u32);
        out.extend_from_slice(head);
        if let Some(&last) = key.listed().last().filter(|&&last| last as usize >= self.numbers.len()) {
            self.numbers.resize(last as usize + 1, UNNUMBERED);
        }
        for &id in key.listed() {
            let number = &mut self.numbers[id as usize];
            if *number == UNNUMBERED {
                *number = self.numbering.number(first.search.table.get(id))?;
            }
            out.push(*number);
        }
        Some(())
    }

    /// The key of an exported part.
    pub(super) fn import(&self, first: &mut Database, exported: &[u32]) -> Vec<u32> {
        let (head, numbers) = head_and_numbers(exported);
        let id_of = |&number: &u32| -> ClauseId {
            let shard = self.numbering.0[(number % SHARDS) as usize].read().unwrap_or_else(PoisonError::into_inner);
            first.search.table.intern(&shard[(number / SHARDS) as usize])
        };
        let mut ids: Vec<_> = numbers.iter().map(id_of).collect();
        ids.sort_unstable();
        [&head[1..], &ids].concat()
    }

    /// It does not depend on the order of the clauses, so that they need not be sorted.
    pub(in crate::tableau) fn hash(exported: &[u32]) -> u32 {
        let (head, numbers) = head_and_numbers(exported);
        let mixed = |&number: &u32| {
            let spread = (number ^ number >> 15).wrapping_mul(0x9e37_79b1);
            (spread ^ spread >> 15).wrapping_mul(0x85eb_ca6b)
        };
        hash_words(numbers.iter().map(mixed).fold(0, u32::wrapping_add), head)
    }

    /// Whether two exported parts are the same. Neither lists a clause twice.
    pub(in crate::tableau) fn are_equal(&mut self, a: &[u32], b: &[u32]) -> bool {
        let (head, numbers) = head_and_numbers(a);
        let (other_head, other_numbers) = head_and_numbers(b);
        if head != other_head || numbers.len() != other_numbers.len() {
            return false;
        }

        let words = numbers.iter().max().map_or(0, |&most| most as usize / 64 + 1);
        self.listed.resize(words.max(self.listed.len()), 0);
        for &number in numbers {
            self.listed[number as usize / 64] |= 1 << (number % 64);
        }
        let is_listed =
            |&number: &u32| self.listed.get(number as usize / 64).is_some_and(|it| it >> (number % 64) & 1 == 1);
        let are_equal = other_numbers.iter().all(is_listed);
        for &number in numbers {
            self.listed[number as usize / 64] = 0;
        }
        are_equal
    }
}

fn head_and_numbers(exported: &[u32]) -> (&[u32], &[u32]) {
    exported.split_at(exported[0] as usize)
}
