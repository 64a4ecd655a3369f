//! Which instance extends the branch next: the lightest, and among those the one that is likeliest to close it.

use super::Branch;
use super::agenda::{Class, InstanceId};
use super::atom::Atom;
use crate::base::limits::Stop;
use crate::calculi::hyper::bank::Bank;
use crate::calculi::hyper::tuning::{FIRST_WINDOW, WIDEST_WINDOW};

impl Branch {
    /// The body and the heads of a pure instance that is not redundant. If there is none, the branch is a model.
    pub(in crate::calculi::hyper) fn extension(&mut self, bank: &mut Bank<'_>) -> Result<Option<[Vec<Atom>; 2]>, Stop> {
        self.promote();
        self.join_last_frame(bank)?;
        while let Some((queue, class)) = self.agenda.first_queue() {
            bank.tick()?;
            let first = self.agenda.waiting_in(queue)[0];
            if class == Class::Impure {
                self.agenda.advance(queue);
                self.purify(bank, first)?;
            } else if self.is_redundant(bank, first)? {
                self.agenda.advance(queue);
            } else {
                let chosen = if class == Class::Split { self.best_split(bank, queue)? } else { first };
                if chosen == first || !self.is_redundant(bank, chosen)? {
                    return Ok(Some([self.agenda.body(chosen).collect(), self.agenda.heads(chosen).collect()]));
                }
            }
        }
        Ok(None)
    }

    fn is_redundant(&mut self, bank: &mut Bank<'_>, instance: InstanceId) -> Result<bool, Stop> {
        let is_fulfilled = self.is_fulfilled(instance);
        if is_fulfilled || self.generalisations.is_empty() {
            return Ok(is_fulfilled);
        }
        for head in Vec::from_iter(self.agenda.heads(instance)) {
            if self.is_subsumed(bank, self.term(head))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn is_fulfilled(&self, instance: InstanceId) -> bool {
        self.agenda.heads(instance).any(|head| self.is_known_true(head))
    }

    /// The heads that are not known to close the branch at once.
    fn live_heads(&self, instance: InstanceId) -> impl Iterator<Item = Atom> {
        self.agenda.heads(instance).filter(|&head| !self.state(head).is_refuted && self.ban(head).is_none())
    }

    /// The class of a pure instance.
    pub(super) fn class(&self, instance: InstanceId) -> Class {
        match self.live_heads(instance).take(2).count() {
            0 if self.agenda.heads(instance).len() == 0 => Class::Conflict,
            0 => Class::Doomed,
            1 => Class::Forced,
            _ => Class::Split,
        }
    }

    /// Moves forward the instances in which a lemma has just ruled out a head.
    fn promote(&mut self) {
        while let Some(atom) = self.lemmas.newly_banned.pop() {
            if self.ban(atom).is_none() {
                continue;
            }
            let uses = self.agenda.uses(self.state(atom).last_use).filter(|&it| !self.is_fulfilled(it));
            let ranked = uses.map(|instance| (instance, self.class(instance)));
            for (instance, class) in Vec::from_iter(ranked.filter(|it| it.1 != Class::Split)) {
                self.agenda.enqueue(instance, class);
            }
        }
    }

    /// Of the oldest disjunctions in the queue, one with few live heads that had a part in recent closures.
    fn best_split(&self, bank: &mut Bank<'_>, queue: u32) -> Result<InstanceId, Stop> {
        let waiting = self.agenda.waiting_in(queue);
        let window = (FIRST_WINDOW + self.lemmas.closures).min(WIDEST_WINDOW);
        let mut best = (waiting[0], 0.0);
        for &instance in waiting.iter().take(window as usize).filter(|&&it| !self.is_fulfilled(it)) {
            bank.tick()?;
            let live = self.live_heads(instance).count() as f32;
            let activity: f32 = self.agenda.heads(instance).map(|head| self.state(head).activity).sum();
            // With at most one live head it does not branch, and goes before any that does.
            let score =
                if live <= 1.0 { f32::MAX / (1.0 + live) } else { (activity + self.lemmas.bump) / (live * live) };
            if score > best.1 {
                best = (instance, score);
            }
        }
        Ok(best.0)
    }
}
