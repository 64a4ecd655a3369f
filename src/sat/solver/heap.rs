//! The variables that the current call to the solver is concerned with, by activity.

const ABSENT: u32 = u32::MAX;
const DECAY: f64 = 0.95;

pub(super) struct Heap {
    activities: Vec<f64>,
    step: f64,
    order: Vec<u32>,
    positions: Vec<u32>,
    /// The variables that go back into the heap when they are unassigned.
    members: Vec<u32>,
    is_member: Vec<bool>,
}

impl Heap {
    pub(super) fn new(variables: usize) -> Heap {
        let (activities, positions, is_member) =
            (vec![0.0; variables], vec![ABSENT; variables], vec![false; variables]);
        Heap { activities, step: 1.0, order: Vec::new(), positions, members: Vec::new(), is_member }
    }

    pub(super) fn enrol(&mut self, variable: usize) {
        if !std::mem::replace(&mut self.is_member[variable], true) {
            self.members.push(variable as u32);
        }
    }

    pub(super) fn clear(&mut self) {
        self.order.clear();
        for member in self.members.drain(..) {
            (self.positions[member as usize], self.is_member[member as usize]) = (ABSENT, false);
        }
    }

    /// For an assigned variable. It enters the heap when it is unassigned.
    pub(super) fn bump(&mut self, variable: usize) {
        self.enrol(variable);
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

    #[inline]
    pub(super) fn restore(&mut self, variable: usize) {
        if self.is_member[variable] && self.positions[variable] == ABSENT {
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
        (self.order[at], self.positions[variable as usize]) = (variable, at as u32);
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
            let child =
                2 * at + 1 + usize::from(self.order.get(2 * at + 2).is_some_and(|&right| self.beats(right, left)));
            if !self.beats(self.order[child], variable) {
                break;
            }
            self.put(at, self.order[child]);
            at = child;
        }
        self.put(at, variable);
    }
}
