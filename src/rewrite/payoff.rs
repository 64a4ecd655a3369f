//! Whether the memo pays for an operator. If not, it pauses there, and twice as long each time.
//!
//! A hit earns the steps that its entry would take with no memo, and a miss pays for a look-up and an entry.

/// What a miss costs, in steps.
const MISS: i64 = 8;
/// The credit for misses before a first hit, and the most that hits can save up.
const TRIAL: i64 = 1_000 * MISS;
const MOST_CREDIT: i64 = 100_000 * MISS;
/// In calls.
const FIRST_PAUSE: u32 = 1 << 14;
const LONGEST_PAUSE: u32 = 1 << 24;

#[derive(Clone, Copy)]
pub(super) struct Payoff {
    /// The calls that are left of the pause.
    paused: u32,
    next_pause: u32,
    credit: i64,
}

impl Default for Payoff {
    fn default() -> Payoff {
        Payoff { paused: 0, next_pause: FIRST_PAUSE, credit: TRIAL }
    }
}

impl Payoff {
    /// Its pauses have no length.
    pub(super) const NEVER_PAUSING: Payoff = Payoff { paused: 0, next_pause: 0, credit: TRIAL };

    /// Counts a call, and says whether to look it up.
    #[inline]
    pub(super) fn is_on(&mut self) -> bool {
        let is_on = self.paused == 0;
        self.paused = self.paused.saturating_sub(1);
        is_on
    }

    /// A look-up costs half as much as a miss, so a hit that saves only a step or two is a loss too.
    pub(super) fn hit(&mut self, saved: u64) {
        self.earn(saved.min(MOST_CREDIT as u64) as i64 - MISS / 2);
    }

    /// Called when the result is known, not when it is missed: a deep recursion has no hits on its way down.
    /// False if the entry is not worth holding.
    pub(super) fn miss(&mut self) -> bool {
        let is_on = self.paused == 0;
        self.earn(if is_on { -MISS } else { 0 });
        is_on
    }

    fn earn(&mut self, steps: i64) {
        self.credit = (self.credit + steps).min(MOST_CREDIT);
        if self.credit < 0 {
            self.paused = self.next_pause;
            self.credit = TRIAL;
            self.next_pause = (2 * self.next_pause).min(LONGEST_PAUSE);
        }
    }
}
