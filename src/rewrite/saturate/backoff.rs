//! Back-off: a rule that floods the graph rests for some rounds, so that the others get their turn.
//!
//! It is the scheme of `egg`'s `BackoffScheduler`, with its constants. Each rest doubles both the number of matches
//! that the rule is allowed and the length of its next rest. So every match is applied in the end.
//!
//! Most floods come from the many ways to write a constant, such as `0 * x + 0`. `egg`'s users drop those nodes, which
//! loses the matches on them. Here a rule that floods first goes on without them, and rests wholly only if it still does.

/// The matches in one round that make a flood, at first.
const LEAST_FLOOD: usize = 1_000;
/// The rounds of a first rest.
const FIRST_REST: u64 = 5;

/// The nodes that an equation is matched against.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    All,
    /// Of a class that has a value, only the nodes that are values.
    Pruned,
}

/// For each equation, a row for each reach.
pub(super) struct Backoff(Vec<[Row; 2]>);

#[derive(Clone, Copy)]
struct Row {
    allowed: usize,
    next_rest: u64,
    /// The first round in which it takes part again.
    back_in: u64,
}

impl Backoff {
    /// One match for each node of the input is no flood, however large that is.
    pub(super) fn new(equations: usize, input_nodes: usize) -> Backoff {
        let row = Row { allowed: LEAST_FLOOD.max(input_nodes), next_rest: FIRST_REST, back_in: 0 };
        Backoff(vec![[row; 2]; equations])
    }

    pub(super) fn allowed(&self, equation: usize, reach: Reach) -> usize {
        self.0[equation][reach as usize].allowed
    }

    /// Nothing if the equation rests wholly.
    pub(super) fn reach(&self, equation: usize, round: u64) -> Option<Reach> {
        [Reach::All, Reach::Pruned].into_iter().find(|&reach| round >= self.0[equation][reach as usize].back_in)
    }

    pub(super) fn rest(&mut self, equation: usize, reach: Reach, round: u64) {
        let row = &mut self.0[equation][reach as usize];
        row.back_in = round.saturating_add(row.next_rest);
        row.next_rest = row.next_rest.saturating_mul(2);
        row.allowed = row.allowed.saturating_mul(2);
    }

    /// Shortens all rests alike, so that the next to end does so now. Gives the most matches that one of those rules is
    /// allowed, or nothing if each rule has its whole reach.
    pub(super) fn wake(&mut self, round: u64) -> Option<usize> {
        let held_back = self.0.iter_mut().filter(|rows| rows[Reach::All as usize].back_in > round);
        let resting: Vec<_> = held_back.flatten().filter(|row| row.back_in > round).collect();
        let skipped = resting.iter().map(|row| row.back_in - round).min()?;
        let mut allowed = 0;
        for row in resting {
            row.back_in -= skipped;
            if row.back_in == round {
                allowed = allowed.max(row.allowed);
            }
        }
        Some(allowed)
    }
}
