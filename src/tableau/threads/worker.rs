//! One thread's walks: it runs one at a time, and has set the others aside until the leaves that they need are done.

use std::time::Instant;

use super::visitor::{Ties, Visitor};
use crate::base::error::Error;
use crate::rewrite::Walk;
use crate::tableau::forecast::Forecast;
use crate::tableau::run::Run;
use crate::term::TermId;

pub(super) struct Worker<'a, 'm> {
    run: &'a mut Run,
    visitor: Visitor<'a, 'm>,
    /// In the order in which they were set aside.
    aside: Vec<(Walk, Ties)>,
}

impl<'a, 'm> Worker<'a, 'm> {
    pub(super) fn new(run: &'a mut Run, visitor: Visitor<'a, 'm>) -> Worker<'a, 'm> {
        Worker { run, visitor, aside: Vec::new() }
    }

    /// Works until the walk of the root is finished, and gives its normal form.
    pub(super) fn finish(mut self, root: Walk, forecast: Option<Forecast>) -> Result<TermId, Error> {
        self.aside.push((root, Ties::new(None, forecast)));
        loop {
            if let Some(tableau) = self.take_turn()? {
                return Ok(tableau);
            }
        }
    }

    /// Works until the crew is dismissed.
    pub(super) fn help(mut self) -> Result<(), Error> {
        while !self.visitor.shared.crew.is_dismissed() {
            self.take_turn()?;
        }
        Ok(())
    }

    /// Runs one walk as far as it goes. Gives the normal form of the root, if that is what it has reached.
    fn take_turn(&mut self) -> Result<Option<TermId>, Error> {
        let Some((mut walk, ties)) = self.next_walk()? else { return Ok(None) };
        self.visitor.ties = ties;
        self.visitor.end_of_turn = Instant::now() + self.visitor.shared.pace.longest_turn;
        let outcome = self.run.engine.advance(&mut walk, self.aside.iter().map(|(walk, _)| walk), &mut self.visitor);
        let ties = std::mem::take(&mut self.visitor.ties);

        match (outcome, ties) {
            (Ok(None), ties) => self.aside.push((walk, ties)),
            (Ok(Some(normal_form)), Ties { pledge: Some(pledge), .. }) => {
                let (logic, store) = self.run.logic_and_store();
                self.visitor.keep(pledge, normal_form, logic, store);
            }
            (outcome, Ties { pledge: None, .. }) => return outcome,
            // One thread might never have come to this leaf. So the root goes on alone, and finds out.
            (Err(_), _) => {
                self.visitor.shared.crew.dismiss();
                self.visitor.leafy.reset();
                self.visitor.leafy.algebra.has_given_up = false;
            }
        }
        Ok(None)
    }

    /// A walk of its own that can go on, or else one for a lent leaf. `None` if it is to look again.
    fn next_walk(&mut self) -> Result<Option<(Walk, Ties)>, Error> {
        let crew = &self.visitor.shared.crew;
        self.aside.retain(|(_, ties)| !ties.is_unwanted(crew));
        let can_go_on = |(_, ties): &(Walk, Ties)| ties.awaited.as_ref().is_none_or(|it| it.outcome().is_some());
        if let Some(at) = self.aside.iter().position(can_go_on) {
            return Ok(Some(self.aside.remove(at)));
        }

        // A walk that is no longer wanted may have claims that others wait for.
        let needs_care = |entry: &(Walk, Ties)| can_go_on(entry) || entry.1.is_unwanted(crew);
        let has_other_work = || self.aside.iter().any(needs_care) || self.aside.is_empty() && crew.is_dismissed();
        let Some(task) = crew.take(&self.run.limits, has_other_work)? else { return Ok(None) };

        let (logic, store) = self.run.logic_and_store();
        let leaf = self.visitor.packer.unpack(&task.parcel, logic, store);
        let ties = Ties::new(Some(task.pledge), self.visitor.shared.forecast.as_ref().map(Forecast::for_another_walk));
        Ok(Some((self.run.engine.start_walk(leaf), ties)))
    }
}
