//! The clause instances whose bodies are on the branch, in queues by rank. Every change can be undone.

use std::collections::BTreeSet;

use super::atom::{ABSENT, Atom};
use crate::base::hash::IndexMap;
use crate::term::TermId;

/// In the order in which instances of one weight are taken.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Class {
    /// No head.
    Conflict,
    /// Each head is known to close its branch.
    Doomed,
    /// All heads but one are.
    Forced,
    /// The heads share a variable.
    Impure,
    Split,
}

/// The weight and the class. Only finitely many instances have any one weight, so taking the least first is fair.
type Rank = (u32, Class);

/// A position in [`Agenda::instances`].
pub(super) type InstanceId = u32;

#[derive(Clone, Copy)]
struct Instance {
    /// Where its body starts in `slots`, where its heads do, and where they end.
    bounds: [u32; 3],
    weight: u32,
    /// Heads that share a variable are no atoms yet, and stand in this one list instead.
    impure: TermId,
}

struct Slot {
    atom: Atom,
    instance: InstanceId,
    /// For a head: the slot in which the atom was last a head before, or `ABSENT`.
    earlier: u32,
}

#[derive(Default)]
struct Queue {
    instances: Vec<InstanceId>,
    done: usize,
}

enum Change {
    Pushed(u32),
    Advanced(u32),
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    instances: u32,
    log: usize,
}

#[derive(Default)]
pub(super) struct Agenda {
    instances: Vec<Instance>,
    slots: Vec<Slot>,
    queues: IndexMap<Rank, Queue>,
    /// Holds each queue in which an instance waits.
    waiting: BTreeSet<(Rank, u32)>,
    log: Vec<Change>,
}

impl Agenda {
    pub(super) fn mark(&self) -> Mark {
        Mark { instances: self.instances.len() as u32, log: self.log.len() }
    }

    /// Tells `relink` the last use that each head had before.
    pub(super) fn undo(&mut self, mark: Mark, mut relink: impl FnMut(Atom, u32)) {
        for change in self.log.drain(mark.log..).rev() {
            match change {
                Change::Pushed(queue) => drop(self.queues[queue as usize].instances.pop()),
                Change::Advanced(number) => {
                    let (&rank, queue) = self.queues.get_index_mut(number as usize).expect("queues stay");
                    if queue.done == queue.instances.len() {
                        self.waiting.insert((rank, number));
                    }
                    queue.done -= 1;
                }
            }
        }
        for Instance { bounds: [body, heads, _], .. } in self.instances.drain(mark.instances as usize..).rev() {
            for slot in self.slots.drain(heads as usize..) {
                relink(slot.atom, slot.earlier);
            }
            self.slots.truncate(body as usize);
        }
    }

    /// `link` is given each head with its slot, and answers with the last use before.
    pub(super) fn add(
        &mut self,
        [body, heads]: [&[Atom]; 2],
        impure: TermId,
        weight: u32,
        mut link: impl FnMut(Atom, u32) -> u32,
    ) -> InstanceId {
        let instance = self.instances.len() as InstanceId;
        let first = self.slots.len() as u32;
        self.slots.extend(body.iter().map(|&atom| Slot { atom, instance, earlier: ABSENT }));
        let middle = self.slots.len() as u32;
        self.slots.extend(heads.iter().zip(middle..).map(|(&atom, at)| Slot {
            atom,
            instance,
            earlier: link(atom, at),
        }));
        self.instances.push(Instance { bounds: [first, middle, self.slots.len() as u32], weight, impure });
        instance
    }

    /// An instance may wait in several queues. One that closes the branch goes before all others.
    pub(super) fn enqueue(&mut self, instance: InstanceId, class: Class) {
        let rank = (if class <= Class::Doomed { 0 } else { self.instances[instance as usize].weight }, class);
        let entry = self.queues.entry(rank);
        let number = entry.index() as u32;
        let queue = entry.or_default();
        if queue.done == queue.instances.len() {
            self.waiting.insert((rank, number));
        }
        queue.instances.push(instance);
        self.log.push(Change::Pushed(number));
    }

    /// The queue of the least rank in which something waits, with its class.
    pub(super) fn first_queue(&mut self) -> Option<(u32, Class)> {
        loop {
            let &((_, class), queue) = self.waiting.first()?;
            if !self.waiting_in(queue).is_empty() {
                return Some((queue, class));
            }
            self.waiting.pop_first();
        }
    }

    pub(super) fn waiting_in(&self, queue: u32) -> &[InstanceId] {
        let queue = &self.queues[queue as usize];
        &queue.instances[queue.done..]
    }

    /// Drops the first that waits in the queue.
    pub(super) fn advance(&mut self, queue: u32) {
        self.queues[queue as usize].done += 1;
        self.log.push(Change::Advanced(queue));
    }

    fn part(&self, instance: InstanceId, part: usize) -> impl ExactSizeIterator<Item = Atom> {
        let bounds = self.instances[instance as usize].bounds;
        self.slots[bounds[part] as usize..bounds[part + 1] as usize].iter().map(|slot| slot.atom)
    }

    pub(super) fn body(&self, instance: InstanceId) -> impl ExactSizeIterator<Item = Atom> {
        self.part(instance, 0)
    }

    pub(super) fn heads(&self, instance: InstanceId) -> impl ExactSizeIterator<Item = Atom> {
        self.part(instance, 1)
    }

    pub(super) fn impure_heads(&self, instance: InstanceId) -> TermId {
        self.instances[instance as usize].impure
    }

    /// The instances that have an atom as a head, newest first, from its last use on.
    pub(super) fn uses(&self, last_use: u32) -> impl Iterator<Item = InstanceId> {
        let slot = |at: u32| self.slots.get(at as usize);
        std::iter::successors(slot(last_use), move |later| slot(later.earlier)).map(|slot| slot.instance)
    }
}
