//! The variables that the current call to the solver is concerned with, by activity.
//!
//! Activity is Chaff's VSIDS: a variable gains in each conflict that it takes part in, and later conflicts count for
//! more. Only *members* are ever in the heap, so a call that repairs a few clauses pays for no other variable.

const ABSENT: u32 = u32::MAX;
const DECAY: f64 = 0.95;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    Outside,
    Member,
    /// A member that has taken part in a conflict of this call.
    Bumped,
}

pub(super) struct Heap {
    activities: Vec<f64>,
    step: f64,
    order: Vec<u32>,
    positions: Vec<u32>,
    /// The variables that go back into the heap when they are unassigned.
    members: Vec<u32>,
    standings: Vec<Standing>,
}

impl Default for Heap {
    fn default() -> Heap {
        Heap {
            activities: Vec::new(),
            step: 1.0,
            order: Vec::new(),
            positions: Vec::new(),
            members: Vec::new(),
            standings: Vec::new(),
        }
    }
}

impl Heap {
    pub(super) fn grow(&mut self, variables: usize) {
        self.activities.resize(variables, 0.0);
        self.positions.resize(variables, ABSENT);
        self.standings.resize(variables, Standing::Outside);
    }

    pub(super) fn enrol(&mut self, variable: usize) {
        if self.standings[variable] == Standing::Outside {
            self.standings[variable] = Standing::Member;
            self.members.push(variable as u32);
        }
    }

    pub(super) fn clear(&mut self) {
        self.order.clear();
        for member in self.members.drain(..) {
            self.positions[member as usize] = ABSENT;
            self.standings[member as usize] = Standing::Outside;
        }
    }

    /// Ends a call. Only the variables of its conflicts stay members, and they are all in the heap.
    pub(super) fn keep_bumped(&mut self) {
        self.order.clear();
        self.members.retain(|&member| {
            let was_bumped = self.standings[member as usize] == Standing::Bumped;
            self.standings[member as usize] = if was_bumped { Standing::Member } else { Standing::Outside };
            self.positions[member as usize] = ABSENT;
            was_bumped
        });
        for at in 0..self.members.len() {
            self.restore(self.members[at] as usize);
        }
    }

    /// For an assigned variable. It enters the heap when it is unassigned.
    pub(super) fn bump(&mut self, variable: usize) {
        self.enrol(variable);
        self.standings[variable] = Standing::Bumped;
        self.activities[variable] += self.step;
        if self.positions[variable] != ABSENT {
            self.rise(self.positions[variable] as usize, variable as u32);
        }
    }

    pub(super) fn decay(&mut self) {
        self.step /= DECAY;
        if self.step > 1e100 {
            for activity in &mut self.activities {
                *activity *= 1e-100;
            }
            self.step *= 1e-100;
        }
    }

    #[inline]
    pub(super) fn restore(&mut self, variable: usize) {
        if self.standings[variable] != Standing::Outside && self.positions[variable] == ABSENT {
            self.order.push(0);
            self.rise(self.order.len() - 1, variable as u32);
        }
    }

    pub(super) fn pop(&mut self) -> Option<usize> {
        let top = *self.order.first()? as usize;
        self.positions[top] = ABSENT;
        let last = self.order.pop()?;
        if !self.order.is_empty() {
            self.sink(last);
        }
        Some(top)
    }

    fn beats(&self, a: u32, b: u32) -> bool {
        self.activities[a as usize] > self.activities[b as usize]
    }

    fn put(&mut self, at: usize, variable: u32) {
        self.order[at] = variable;
        self.positions[variable as usize] = at as u32;
    }

    fn rise(&mut self, mut at: usize, variable: u32) {
        while at > 0 && self.beats(variable, self.order[(at - 1) / 2]) {
            self.put(at, self.order[(at - 1) / 2]);
            at = (at - 1) / 2;
        }
        self.put(at, variable);
    }

    fn sink(&mut self, variable: u32) {
        let mut at = 0;
        while let Some(&left) = self.order.get(2 * at + 1) {
            let right_wins = self.order.get(2 * at + 2).is_some_and(|&right| self.beats(right, left));
            let child = 2 * at + 1 + usize::from(right_wins);
            if !self.beats(self.order[child], variable) {
                break;
            }
            self.put(at, self.order[child]);
            at = child;
        }
        self.put(at, variable);
    }
}
