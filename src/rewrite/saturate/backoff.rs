//! Back-off: a rule that floods the graph rests for some rounds, so that the others get their turn.
//!
//! It is the scheme of `egg`'s `BackoffScheduler`, with its constants. Each rest doubles both the number of matches
//! that the rule is allowed and the length of its next rest. So every match is applied in the end.

/// The matches in one round that make a flood, at first.
const LEAST_FLOOD: usize = 1_000;
/// The rounds of a first rest.
const FIRST_REST: u64 = 5;

/// A row for each equation.
pub(super) struct Backoff(Vec<Row>);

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
        Backoff(vec![Row { allowed: LEAST_FLOOD.max(input_nodes), next_rest: FIRST_REST, back_in: 0 }; equations])
    }

    pub(super) fn allowed(&self, equation: usize) -> usize {
        self.0[equation].allowed
    }

    pub(super) fn is_resting(&self, equation: usize, round: u64) -> bool {
        round < self.0[equation].back_in
    }

    pub(super) fn rest(&mut self, equation: usize, round: u64) {
        let row = &mut self.0[equation];
        row.back_in = round.saturating_add(row.next_rest);
        row.next_rest = row.next_rest.saturating_mul(2);
        row.allowed = row.allowed.saturating_mul(2);
    }

    /// Shortens all rests alike, so that the next to end does so now. Gives the most matches that one of those rules is
    /// allowed, or nothing if none was resting.
    pub(super) fn wake(&mut self, round: u64) -> Option<usize> {
        let skipped = self.0.iter().filter(|row| row.back_in > round).map(|row| row.back_in - round).min()?;
        let mut allowed = 0;
        for row in self.0.iter_mut().filter(|row| row.back_in > round) {
            row.back_in -= skipped;
            if row.back_in == round {
                allowed = allowed.max(row.allowed);
            }
        }
        Some(allowed)
    }
}
