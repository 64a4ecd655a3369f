//! What a thread does at each place of a walk, beside rewriting it: look it up, publish it, claim, and lend.

use std::time::Instant;

use super::crew::{Crew, Pledge, Promise, Task};
use super::pace::Pace;
use super::parcel::Packer;
use super::table::{Key, Table, Value};
use crate::base::error::Error;
use crate::rewrite::{Address, Advice, Guide, Place, Primitives};
use crate::tableau::algebras::Counter;
use crate::tableau::forecast::Forecast;
use crate::tableau::leafy::Leafy;
use crate::tableau::packed::Label;
use crate::tableau::primitives::Logic;
use crate::tableau::run::as_logic;
use crate::term::{Store, Symbol, TermId};

/// In a key, the literal label `true`.
const NO_LITERAL: u32 = u32::MAX;

/// What all threads have in common.
pub(super) struct Shared {
    pub(super) crew: Crew,
    pub(super) table: Table,
    /// It follows no walk, and those of new walks are made from it.
    pub(super) forecast: Option<Forecast>,
    pub(super) pace: Pace,
}

/// What one walk has to do with others.
#[derive(Default)]
pub(super) struct Ties {
    /// For its own normal form. The walk of the root has none.
    pub(super) pledge: Option<Pledge>,
    /// What it was set aside for.
    pub(super) awaited: Option<Promise>,
    /// The leaves that it has lent, the one that it will come to first at the end.
    loans: Vec<(Address, Promise)>,
    /// The places on its path that it has claimed, by rising depth.
    claims: Vec<(usize, Pledge)>,
    /// By depth, the engine's steps when the place was entered.
    entered: Vec<u64>,
    forecast: Option<Forecast>,

    // Each of these is a number of places on the path, from the root down.
    /// They have been open since the last tick of the clock.
    lasting: usize,
    /// They have been open since the tick before that.
    old: usize,
    /// They have been claimed, if they can be.
    claimed: usize,
    /// They have no child left to lend.
    bare: usize,
}

impl Ties {
    pub(super) fn new(pledge: Option<Pledge>, forecast: Option<Forecast>) -> Ties {
        Ties { pledge, forecast, ..Ties::default() }
    }

    /// Whether its normal form is of no use any more.
    #[inline]
    pub(super) fn is_unwanted(&self, crew: &Crew) -> bool {
        self.pledge.as_ref().is_some_and(|pledge| crew.is_dismissed() || !pledge.is_wanted())
    }

    /// The walk is at this depth, so it is done with all that was below. To drop a loan or a claim is to give it up.
    #[inline]
    fn rise_to(&mut self, depth: usize) {
        self.lasting = self.lasting.min(depth);
        // Only old places are claimed, and only their children are lent.
        if depth >= self.old {
            return;
        }
        self.old = self.old.min(depth);
        self.claimed = self.claimed.min(depth);
        self.bare = self.bare.min(depth);
        while self.loans.pop_if(|(address, _)| address.depth > depth).is_some() {}
        while self.claims.pop_if(|(claimed, _)| *claimed > depth).is_some() {}
    }

    /// The promise for the focus, if that was lent.
    #[inline]
    fn take_loan(&mut self, place: &Place<'_>) -> Option<Promise> {
        while let Some((address, promise)) = self
            .loans
            .pop_if(|(address, _)| address.depth == place.depth() && address.position <= place.address().position)
        {
            // One that the walk has passed was answered by the memo.
            if address == place.address() {
                return Some(promise);
            }
        }
        None
    }
}

/// One thread's part in its walks.
pub(super) struct Visitor<'a, 'm> {
    pub(super) shared: &'a Shared,
    pub(super) leafy: &'a mut Leafy<Counter<'m>>,
    pub(super) packer: Packer,
    /// Those of the walk that is running.
    pub(super) ties: Ties,
    pub(super) end_of_turn: Instant,
    last_tick: Instant,
    visits_to_clock: u32,
    key: Vec<u32>,
    parcel: Vec<u32>,
}

impl Guide for Visitor<'_, '_> {
    #[inline]
    fn digest(&mut self, term: TermId, primitives: &mut dyn Primitives, store: &mut Store) -> Result<TermId, Error> {
        self.leafy.digest(term, as_logic(primitives), store)
    }

    #[inline]
    fn enter(&mut self, place: &mut Place<'_>) -> Result<Advice, Error> {
        let depth = place.depth();
        self.ties.rise_to(depth);
        if self.visits_to_clock == 0 {
            self.tick(place);
            if self.ties.is_unwanted(&self.shared.crew) || self.last_tick > self.end_of_turn {
                return Ok(Advice::Pause);
            }
        }
        self.visits_to_clock -= 1;
        if self.ties.bare < self.ties.old && self.shared.crew.wants_task() {
            self.lend(place);
        }
        if let Some(forecast) = &mut self.ties.forecast {
            let lent = self.ties.loans.last().map_or(0, |(address, _)| address.depth);
            forecast.enter(place, lent);
        }

        // Only the first term at a place is looked up.
        if place.origin(depth).is_some() {
            return Ok(Advice::Rewrite);
        }
        if depth >= self.ties.entered.len() {
            self.ties.entered.resize(depth + 1, 0);
        }
        self.ties.entered[depth] = place.steps();
        Ok(match self.ties.awaited.take().or_else(|| self.ties.take_loan(place)) {
            Some(promise) => self.follow(promise, place),
            None => self.look_up(place),
        })
    }

    #[inline]
    fn leave(&mut self, place: &mut Place<'_>) {
        let depth = place.depth();
        self.ties.rise_to(depth);
        if let Some(forecast) = &mut self.ties.forecast {
            forecast.leave(depth);
        }
        // The memo may have got the answer while the walk was set aside.
        self.ties.awaited = None;
        if let Some((_, pledge)) = self.ties.claims.pop_if(|(claimed, _)| *claimed == depth) {
            let normal_form = place.focus();
            let (primitives, store) = place.parts();
            return self.keep(pledge, normal_form, as_logic(primitives), store);
        }
        let entered = self.ties.entered.get(depth).copied().unwrap_or(0);
        if place.steps() - entered >= self.shared.pace.least_steps {
            self.publish(place);
        }
    }
}

impl<'a, 'm> Visitor<'a, 'm> {
    pub(super) fn new(shared: &'a Shared, leafy: &'a mut Leafy<Counter<'m>>, packer: Packer) -> Visitor<'a, 'm> {
        Visitor {
            shared,
            leafy,
            packer,
            ties: Ties::default(),
            end_of_turn: Instant::now(),
            last_tick: Instant::now(),
            visits_to_clock: 0,
            key: Vec::new(),
            parcel: Vec::new(),
        }
    }

    pub(super) fn keep(&mut self, pledge: Pledge, normal_form: TermId, logic: &Logic, store: &Store) {
        let packed = self.packer.pack(normal_form, logic, store, &mut self.parcel);
        self.shared.crew.settle(pledge, packed.map(|()| self.parcel.as_slice()));
    }

    /// Writes the key of a term. Only a leaf `L // F` has one, where L is `true` or a literal, and F is a part.
    #[inline]
    fn write_key(&mut self, term: TermId, place: &mut Place<'_>) -> Option<()> {
        let (primitives, store) = place.parts();
        let (label, part) = self.packer.tableau.as_leaf(store, term)?;
        if store.symbol(part) == Symbol::DIGEST || Label::of(store, part) != Some(Label::Part) {
            return None;
        }
        let logic = as_logic(primitives);
        self.key.clear();
        if label == logic.words.truth(true) {
            self.key.push(NO_LITERAL);
        } else {
            self.key.push(logic.scopes.numbered(logic.words.as_literal(store, label)?)?.0);
        }
        logic.export(&mut self.packer.exchange, store, part, &mut self.key)
    }

    #[inline]
    fn look_up(&mut self, place: &mut Place<'_>) -> Advice {
        if self.write_key(place.focus(), place).is_none() {
            return Advice::Rewrite;
        }
        let found = self.shared.table.find(Key::new(&self.key), &mut self.packer.exchange, |value| match value {
            Value::Finished(parcel) => {
                parcel.clone_into(&mut self.parcel);
                None
            }
            Value::Claimed(promise) => Some(promise.clone()),
        });
        match found {
            None => Advice::Rewrite,
            Some(Some(promise)) => self.follow(promise, place),
            Some(None) => {
                let (primitives, store) = place.parts();
                Advice::Known(self.packer.unpack(&self.parcel, as_logic(primitives), store))
            }
        }
    }

    /// The focus is the leaf that the promise is for.
    fn follow(&mut self, promise: Promise, place: &mut Place<'_>) -> Advice {
        let (primitives, store) = place.parts();
        match promise.outcome() {
            Some(Some(parcel)) => Advice::Known(self.packer.unpack(parcel, as_logic(primitives), store)),
            Some(None) => Advice::Rewrite,
            None => {
                self.ties.awaited = Some(promise);
                Advice::Pause
            }
        }
    }

    fn publish(&mut self, place: &mut Place<'_>) -> Option<()> {
        self.write_key(place.origin(place.depth())?, place)?;
        let normal_form = place.focus();
        let (primitives, store) = place.parts();
        self.packer.pack(normal_form, as_logic(primitives), store, &mut self.parcel)?;
        self.shared.table.insert(Key::new(&self.key), &mut self.packer.exchange, Value::Finished(&self.parcel));
        Some(())
    }

    /// Reads the clock, and claims the places that have become old.
    fn tick(&mut self, place: &mut Place<'_>) {
        self.visits_to_clock = self.shared.pace.stride;
        let now = Instant::now();
        if now - self.last_tick < self.shared.pace.old_age {
            return;
        }
        self.last_tick = now;
        self.ties.old = std::mem::replace(&mut self.ties.lasting, place.depth());

        for depth in self.ties.claimed..self.ties.old {
            // A rule may have fired at a place that was claimed before.
            let is_claimed = self.ties.claims.last().is_some_and(|&(claimed, _)| claimed == depth);
            if !is_claimed && place.origin(depth).and_then(|leaf| self.write_key(leaf, place)).is_some() {
                let pledge = Pledge::default();
                let promise = pledge.promise();
                self.shared.table.insert(Key::new(&self.key), &mut self.packer.exchange, Value::Claimed(&promise));
                self.ties.claims.push((depth, pledge));
            }
        }
        self.ties.claimed = self.ties.old;
    }

    /// Lends the open leaf that is nearest to the root, and so is likely to be the most work. Of siblings it is the last.
    #[cold]
    fn lend(&mut self, place: &mut Place<'_>) {
        while self.ties.bare < self.ties.old {
            let depth = self.ties.bare + 1;
            let lent = self.ties.loans.last().map(|&(address, _)| address).filter(|address| address.depth == depth);
            let mut end = lent.unwrap_or(Address { depth, position: usize::MAX });
            while let Some((address, term)) = place.last_waiting(end) {
                end = address;
                let (primitives, store) = place.parts();
                let logic = as_logic(primitives);
                let mut parcel = Vec::new();
                if self.is_worth_lending(term, logic, store)
                    && self.packer.pack(term, logic, store, &mut parcel).is_some()
                {
                    let pledge = Pledge::default();
                    self.ties.loans.push((address, pledge.promise()));
                    return self.shared.crew.offer(Task { parcel, pledge });
                }
            }
            self.ties.bare += 1;
        }
    }

    fn is_worth_lending(&self, term: TermId, logic: &Logic, store: &Store) -> bool {
        let Some((_, forward)) = self.packer.tableau.as_leaf(store, term) else { return false };
        let atoms = |conjunct| match Label::of(store, conjunct) {
            Some(Label::Part | Label::Restriction) if store.symbol(conjunct) == logic.words.and => {
                logic.atoms_in(store, conjunct)
            }
            _ => 0,
        };
        logic.words.conjuncts(store, forward).into_iter().map(atoms).sum::<usize>() >= self.shared.pace.least_atoms
    }
}
