//! The constants of the search. They change how long it takes, never what is true.

use super::restart::Restart;

/// What the first attempt may spend: a few milliseconds of work, or enough closed splits to tell which atoms matter.
pub(super) const FIRST_RESTART: Restart = Restart { work: 100_000, closures: 300 };
/// Each attempt gets this many times as much as the last, so all the earlier ones cost no more than it does.
pub(super) const GROWTH: u64 = 2;

/// Up to here a term's weight is its size. Beyond, it grows with the depth, so that it cannot overflow.
pub(super) const LARGEST_SIZE: u32 = 1 << 20;
/// A clause instance with about 2^n ways to purify it waits as if it had n / this more symbols.
pub(super) const PURIFICATION_BITS: u32 = 10;

/// A ground body with more atoms is not joined until they are all on the branch.
pub(super) const LONG_BODY: usize = 16;

/// How many waiting disjunctions are compared for one split: at first, and at most. It grows by one a closure.
pub(super) const FIRST_WINDOW: u64 = 16;
pub(super) const WIDEST_WINDOW: u64 = 600;
/// What a closure adds to the activity of its atoms grows by this factor, so that old ones fade.
pub(super) const ACTIVITY_GROWTH: f32 = 1.01;
/// How many earlier disjunctions with the same first atom are searched for a repeat.
pub(super) const REPEAT_WINDOW: usize = 32;

/// The number of lemmas at which half are first forgotten. It grows by a tenth each time.
pub(super) const FIRST_LEMMAS: usize = 4_000;
/// A lemma with no more atoms is always filed, and never forgotten.
pub(super) const SHORT_LEMMA: usize = 2;

/// A predicate is eliminated only if that takes no more resolution steps, and gives no longer clause.
pub(super) const MOST_RESOLVENTS: usize = 400;
pub(super) const LONGEST_RESOLVENT: usize = 32;
