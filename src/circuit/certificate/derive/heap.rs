//! The variables that one search may decide, by their activity in recent conflicts (Chaff's VSIDS).

const ABSENT: u32 = u32::MAX;
const DECAY: f64 = 0.95;

pub(super) struct Heap {
    activities: Vec<f64>,
    step: f64,
    order: Vec<u32>,
    positions: Vec<u32>,
    /// The variables that go back into the heap when they are unassigned, in the order in which they were admitted.
    pub(super) members: Vec<u32>,
    is_member: Vec<bool>,
}

impl Heap {
    pub(super) fn new(variables: usize) -> Heap {
        Heap {
            activities: vec![0.0; variables],
            step: 1.0,
            order: Vec::new(),
            positions: vec![ABSENT; variables],
            members: Vec::new(),
            is_member: vec![false; variables],
        }
    }

    #[inline]
    pub(super) fn admit(&mut self, variable: usize) {
        if !self.is_member[variable] {
            self.is_member[variable] = true;
            self.members.push(variable as u32);
            self.restore(variable);
        }
    }

    /// Drops all members. Their activities stay.
    pub(super) fn clear(&mut self) {
        self.order.clear();
        for member in self.members.drain(..) {
            self.positions[member as usize] = ABSENT;
            self.is_member[member as usize] = false;
        }
    }

    #[inline]
    pub(super) fn restore(&mut self, variable: usize) {
        if self.is_member[variable] && self.positions[variable] == ABSENT {
            self.order.push(0);
            self.rise(self.order.len() - 1, variable as u32);
        }
    }

    pub(super) fn bump(&mut self, variable: usize) {
        self.activities[variable] += self.step;
        if self.positions[variable] != ABSENT {
            self.rise(self.positions[variable] as usize, variable as u32);
        }
    }

    pub(super) fn decay(&mut self) {
        self.step /= DECAY;
        if self.step > 1e100 {
            self.activities.iter_mut().for_each(|activity| *activity *= 1e-100);
            self.step *= 1e-100;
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
