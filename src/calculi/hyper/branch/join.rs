//! Finds the clause instances that a new atom completes: it is unified with one atom of a body, and the others with
//! atoms that came before it. So no instance is found twice, and the work follows what is new.
//!
//! That is the semi-naive evaluation of Datalog. The search backtracks over a stack with one level for each atom of the body.

use std::sync::Arc;

use super::Branch;
use super::atom::Atom;
use super::index::Candidates;
use super::program::Trigger;
use super::scratch::{Level, Scratch};
use crate::base::limits::Stop;
use crate::calculi::hyper::bank::Bank;
use crate::calculi::hyper::clause::Clause;
use crate::calculi::hyper::tuning::LONG_BODY;
use crate::calculi::hyper::unify::Bindings;

impl Branch {
    /// Puts on the agenda what the last frame's atoms give, or for the root, the clauses with no body. It stops at an
    /// instance with no head, since nothing else will be asked for below that.
    pub(super) fn join_last_frame(&mut self, bank: &mut Bank<'_>) -> Result<(), Stop> {
        let Some(frame) = self.frames.last_mut().filter(|frame| !frame.is_joined) else { return Ok(()) };
        frame.is_joined = true;
        let first = frame.trail;
        let program = Arc::clone(&self.program);
        if self.frames.len() == 1 {
            let mut bare = program.set.clauses.iter().filter(|clause| clause.body.is_empty());
            return bare.try_for_each(|clause| self.offer(bank, &[], &clause.heads));
        }
        let mut scratch = std::mem::take(&mut self.join);
        'atoms: for position in first..self.trail.len() {
            let atom = self.trail[position].0;
            let term = self.term(atom);
            let Some(predicate) = program.predicates.get(&bank.store.symbol(term)) else { continue };
            if predicate.is_joined {
                self.index.insert(bank, predicate, term, atom);
            }
            let ground = if bank.is_ground(term) {
                program.ground_triggers.get(&term).map_or(&[][..], |triggers| triggers)
            } else {
                &predicate.ground
            };
            for &trigger in ground.iter().chain(&predicate.open) {
                let clause = &program.set.clauses[trigger.0 as usize];
                if self.still_waits(&mut scratch, clause, trigger.0, atom) {
                    continue;
                }
                if self.fire(bank, &mut scratch, clause, trigger, atom)? && clause.heads.is_empty() {
                    break 'atoms;
                }
            }
        }
        self.join = scratch;
        Ok(())
    }

    /// Whether a long ground body is known to lack an atom. Like a SAT solver, it watches one, and looks on from there.
    /// Without that, each of the body's atoms would cost its whole length.
    fn still_waits(&self, scratch: &mut Scratch, clause: &Clause, number: u32, newest: Atom) -> bool {
        if clause.body.len() <= LONG_BODY || clause.span > 0 || !self.generalisations.is_empty() {
            return false;
        }
        let is_joined = |atom: Atom| self.state(atom).position <= self.state(newest).position;
        let watched = scratch.watches.entry(number).or_default();
        for position in (*watched..clause.body.len()).chain(0..*watched) {
            if !self.find(clause.body[position]).is_some_and(is_joined) {
                *watched = position;
                return true;
            }
        }
        false
    }

    /// Offers the instances of the clause that have the new atom at the trigger's position. Says if there was one.
    fn fire(
        &mut self,
        bank: &mut Bank<'_>,
        scratch: &mut Scratch,
        clause: &Clause,
        (number, trigger): Trigger,
        newest: Atom,
    ) -> Result<bool, Stop> {
        scratch.bindings.reset(clause.span);
        scratch.order.clear();
        scratch.order.extend(0..clause.body.len() as u32);
        scratch.order.swap(0, trigger as usize);
        scratch.levels.clear();
        scratch.levels.push(Level { candidates: Candidates::only(newest), mark: scratch.bindings.mark() });
        // The number of levels that make the heads ground. Below those, one way to complete the body is enough.
        let mut settled = usize::MAX;
        let mut has_fired = false;
        while let Some(level) = scratch.levels.last_mut() {
            bank.tick()?;
            scratch.bindings.undo(level.mark);
            let Some(partner) = self.index.next(&mut level.candidates) else {
                scratch.levels.pop();
                continue;
            };

            // A partner that is the new atom at an earlier position is found from that trigger.
            let depth = scratch.levels.len();
            let position = scratch.order[depth - 1];
            let term = self.term(partner);
            let copy = (term, scratch.bindings.add_slots(bank.span(term)));
            let is_repeat = partner == newest && position < trigger;
            if is_repeat || !scratch.bindings.unify(bank, (clause.body[position as usize], 0), copy)? {
                continue;
            }
            scratch.premises.truncate(depth - 1);
            scratch.premises.push(partner);
            if depth <= settled {
                settled = usize::MAX;
            }

            if depth == clause.body.len() {
                scratch.heads.clear();
                scratch.bindings.instances(bank, clause.heads.iter().map(|&head| (head, 0)), &mut scratch.heads)?;
                self.offer(bank, &scratch.premises, &scratch.heads)?;
                scratch.levels.truncate(if clause.heads.is_empty() { 0 } else { settled });
                has_fired = true;
                continue;
            }

            // Once the heads are known, the rest of the body matters only if none of them is settled.
            let is_ground = |&variable: &u32| scratch.bindings.is_ground(bank, variable);
            if settled == usize::MAX && self.program.head_variables[number as usize].iter().all(is_ground) {
                if self.has_settled_head(bank, &mut scratch.bindings, clause)? {
                    continue;
                }
                settled = depth;
            }
            let candidates = self.choose_next(bank, scratch, clause, newest)?;
            scratch.levels.push(Level { candidates, mark: scratch.bindings.mark() });
        }
        Ok(has_fired)
    }

    /// Whether one of the heads, which the bindings make ground, is on the branch or bound to be.
    fn has_settled_head(&self, bank: &mut Bank<'_>, bindings: &mut Bindings, clause: &Clause) -> Result<bool, Stop> {
        for &head in &clause.heads {
            if bindings.probe(bank, (head, 0))?.and_then(|head| self.find(head)).is_some_and(|it| self.is_settled(it)) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Puts next in the order the atom of the body that has the fewest candidates, and gives those.
    fn choose_next(
        &self,
        bank: &mut Bank<'_>,
        scratch: &mut Scratch,
        clause: &Clause,
        newest: Atom,
    ) -> Result<Candidates, Stop> {
        let depth = scratch.levels.len();
        let mut best = None::<(usize, Candidates)>;
        for at in depth..clause.body.len() {
            bank.tick()?;
            let pattern = clause.body[scratch.order[at] as usize];
            let symbol = bank.store.symbol(pattern);
            let candidates = match scratch.bindings.probe(bank, (pattern, 0))? {
                Some(ground) => {
                    let is_joined = |&atom: &Atom| self.state(atom).position <= self.state(newest).position;
                    self.index.for_ground(symbol, self.find(ground).filter(is_joined))
                }
                None => self.index.for_open(bank, &mut scratch.bindings, &self.program.predicates[&symbol], pattern)?,
            };
            if best.is_none_or(|(_, fewest)| candidates.len() < fewest.len()) {
                best = Some((at, candidates));
            }
            if candidates.len() <= 1 {
                break;
            }
        }
        let (at, candidates) = best.expect("the body has an atom left");
        scratch.order.swap(depth, at);
        Ok(candidates)
    }
}
