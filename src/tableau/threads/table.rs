//! The leaves that some thread has finished or claimed.
//!
//! A key is a leaf's literal label and its exported part. A hash only finds candidates, which are then compared in
//! full. The table may forget any entry: that leaf is then done again.

use std::sync::{Mutex, MutexGuard, PoisonError};

use hashbrown::HashTable;

use super::crew::Promise;
use crate::base::hash::{hash_words, widen};
use crate::tableau::packed::Exchange;

/// Each shard has its own lock. With so many for each thread, two threads seldom want the same.
const SHARDS_PER_THREAD: usize = 16;
/// So that the offsets of a generation's words fit 32 bits.
const LARGEST_GENERATION: usize = 1 << 31;
/// In the place of the length of a parcel.
const IS_CLAIM: u32 = u32::MAX;

/// A leaf, as all threads know it.
#[derive(Clone, Copy)]
pub(super) struct Key<'a> {
    words: &'a [u32],
    hash: u32,
}

impl<'a> Key<'a> {
    /// The first word is for the literal label, and the others are an exported part.
    pub(super) fn new(words: &'a [u32]) -> Key<'a> {
        Key { words, hash: hash_words(Exchange::hash(&words[1..]), &words[..1]) }
    }
}

pub(super) enum Value<'a> {
    /// The parcel of its normal form.
    Finished(&'a [u32]),
    Claimed(&'a Promise),
}

/// Entries, one after another: the lengths of the key and of the parcel, and then their words. A claim has the
/// position of its promise for a parcel.
#[derive(Default)]
struct Generation {
    words: Vec<u32>,
    promises: Vec<Promise>,
    /// The hash and the offset of each.
    index: HashTable<(u32, u32)>,
}

impl Generation {
    fn find(&self, key: Key<'_>, exchange: &mut Exchange) -> Option<Value<'_>> {
        let is_it = |&(hash, at): &(u32, u32)| {
            hash == key.hash && {
                let words = self.entry(at).0;
                words[0] == key.words[0] && exchange.are_equal(&words[1..], &key.words[1..])
            }
        };
        self.index.find(widen(key.hash), is_it).map(|&(_, at)| self.entry(at).1)
    }

    fn entry(&self, at: u32) -> (&[u32], Value<'_>) {
        let (lengths, rest) = self.words[at as usize..].split_at(2);
        let (key, rest) = rest.split_at(lengths[0] as usize);
        match lengths[1] {
            IS_CLAIM => (key, Value::Claimed(&self.promises[rest[0] as usize])),
            length => (key, Value::Finished(&rest[..length as usize])),
        }
    }

    fn insert(&mut self, key: Key<'_>, value: Value<'_>) {
        self.index.insert_unique(widen(key.hash), (key.hash, self.words.len() as u32), |&(hash, _)| widen(hash));
        let position = [self.promises.len() as u32];
        let (length, words) = match value {
            Value::Finished(parcel) => (parcel.len() as u32, parcel),
            Value::Claimed(promise) => {
                self.promises.push(promise.clone());
                (IS_CLAIM, &position[..])
            }
        };
        self.words.extend([key.words.len() as u32, length]);
        self.words.extend_from_slice(key.words);
        self.words.extend_from_slice(words);
    }

    fn bytes(&self) -> usize {
        size_of_val(self.words.as_slice()) + self.index.allocation_size()
    }
}

/// When the young generation is full, the old one is forgotten. No two shards lie in one line of a processor's cache.
#[derive(Default)]
#[repr(align(128))]
struct Shard {
    young: Generation,
    old: Generation,
}

impl Shard {
    fn find(&self, key: Key<'_>, exchange: &mut Exchange) -> Option<Value<'_>> {
        self.young.find(key, exchange).or_else(|| self.old.find(key, exchange))
    }
}

pub(super) struct Table {
    shards: Vec<Mutex<Shard>>,
    /// The bytes at which a generation is full.
    generation_bytes: usize,
}

impl Table {
    pub(super) fn new(threads: usize, bytes: usize) -> Table {
        let shards: Vec<_> = (0..SHARDS_PER_THREAD * threads).map(|_| Mutex::default()).collect();
        Table { generation_bytes: (bytes / shards.len() / 2).min(LARGEST_GENERATION), shards }
    }

    fn shard(&self, key: Key<'_>) -> MutexGuard<'_, Shard> {
        // The index reads the highest and the lowest bits of the hash, so these must not be alike within a shard.
        let spread = u64::from(key.hash.wrapping_mul(0x9e37_79b1));
        self.shards[((spread * self.shards.len() as u64) >> 32) as usize].lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `read` runs under a lock.
    pub(super) fn find<T>(
        &self,
        key: Key<'_>,
        exchange: &mut Exchange,
        read: impl FnOnce(Value<'_>) -> T,
    ) -> Option<T> {
        self.shard(key).find(key, exchange).map(read)
    }

    /// An entry that is there already stays.
    pub(super) fn insert(&self, key: Key<'_>, exchange: &mut Exchange, value: Value<'_>) {
        let mut shard = self.shard(key);
        if shard.find(key, exchange).is_some() {
            return;
        }
        if shard.young.bytes() > self.generation_bytes {
            shard.old = std::mem::take(&mut shard.young);
        }
        shard.young.insert(key, value);
    }
}
