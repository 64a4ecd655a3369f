//! The hasher and the tables built on it. No other module names the hashing crate, so it can be swapped here.

use std::hash::{BuildHasherDefault, Hasher as _};

type Hasher = fxhash::FxHasher;
type Build = BuildHasherDefault<Hasher>;

/// For look-ups only: its order must never reach the output.
pub(crate) type HashMap<K, V> = std::collections::HashMap<K, V, Build>;
/// For look-ups only: its order must never reach the output.
pub(crate) type HashSet<K> = std::collections::HashSet<K, Build>;
pub(crate) type IndexMap<K, V> = indexmap::IndexMap<K, V, Build>;
pub(crate) type IndexSet<K> = indexmap::IndexSet<K, Build>;

/// A hash whose low bits are as good as its high ones, since tables index by the low ones.
#[inline]
pub(crate) fn hash_words(seed: u32, words: &[u32]) -> u32 {
    let mut hasher = Hasher::default();
    let (pairs, last) = words.as_chunks::<2>();
    hasher.write_u64(u64::from(seed) << 32 | u64::from(last.first().copied().unwrap_or(0)));
    for &[low, high] in pairs {
        hasher.write_u64(u64::from(high) << 32 | u64::from(low));
    }
    // A multiplication mixes upwards only, so the high half is fed in once more.
    let hash = hasher.finish();
    hasher.write_u64(hash >> 32);
    (hasher.finish() >> 32) as u32
}

/// Spreads a stored 32-bit hash over the bits that `hashbrown` reads: the lowest and the highest.
#[inline]
pub(crate) fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// A hash of a node's four words, in one wide multiplication. The constants keep the factors away from zero.
#[inline(always)]
pub(crate) fn hash_four([a, b, c, d]: [u32; 4]) -> u32 {
    let low = (u64::from(b) << 32 | u64::from(a)) ^ 0x243f_6a88_85a3_08d3;
    let high = (u64::from(d) << 32 | u64::from(c)) ^ 0x9e37_79b9_7f4a_7c15;
    let product = u128::from(low) * u128::from(high);
    let folded = product as u64 ^ (product >> 64) as u64;
    (folded ^ folded >> 32) as u32
}
