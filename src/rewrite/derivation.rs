//! The whole term before each step of a run.
//!
//! The machine never holds that term: it knows only a redex and what it becomes. So the recorded steps are done again
//! on the input. A step on one of several equal subterms is a step on all, and later ones on the others are passed
//! over. Primitives are no steps and leave no record, so they are applied here when the next redex is not in sight.

use std::convert::Infallible;

use super::compile::Primitive;
use super::machine::{Machine, Recorded};
use super::primitives::unpack_deeply;
use crate::base::hash::{HashSet, IndexMap};
use crate::base::limits::{Limits, Stop};
use crate::base::picture::Picture;
use crate::language::Printer;
use crate::term::{Fold, Store, Symbol, TermId, Theory, fold, subterms};

/// The nodes of all the terms of a derivation together. The steps after that are left out.
const MOST_NODES: usize = 2_000_000;

struct Step {
    name: String,
    term: TermId,
    redex: TermId,
}

/// Which of several equal subterms a step is done on.
#[derive(Clone, Copy, PartialEq)]
enum Copies {
    All,
    /// A run may rewrite one of a bag's equal members, and then the whole bag with the others as they were.
    OneInABag,
}

pub(super) struct Replay<'a> {
    machine: &'a mut Machine,
    primitives: &'a IndexMap<Symbol, Primitive>,
    term: TermId,
    /// Those of `term`, each after its arguments.
    parts: Vec<TermId>,
    steps: Vec<Step>,
    nodes: usize,
    copies: Copies,
}

impl Replay<'_> {
    /// Adds a step to the picture for each of the run, and one for its outcome.
    pub(super) fn draw(
        machine: &mut Machine,
        primitives: &IndexMap<Symbol, Primitive>,
        input: TermId,
        outcome: Result<TermId, Stop>,
        picture: &mut Picture,
    ) -> Result<(), Stop> {
        let record = machine.record.as_mut().map(std::mem::take).unwrap_or_default();
        let outcome = outcome.map(|result| unpack_deeply(&mut *machine.primitives, &mut machine.store, result));
        let parts = Vec::new();
        let steps = Vec::new();
        let mut replay = Replay { machine, primitives, term: input, parts, steps, nodes: 0, copies: Copies::All };
        let mut is_whole = false;
        // If neither way leads to the result, the first shows more.
        for copies in [Copies::All, Copies::OneInABag, Copies::All] {
            is_whole = replay.follow(input, &record, outcome.ok(), copies)?;
            if is_whole || replay.nodes > MOST_NODES {
                break;
            }
        }
        let last = match outcome {
            Ok(result) if is_whole => (result, "The result".into()),
            Ok(result) => (result, "The result, after steps that are not shown".into()),
            Err(stop) => (replay.term, format!("No result: {stop}")),
        };
        let printer =
            Printer { store: &replay.machine.store, signature: &replay.machine.signature, limits: &Limits::default() };
        for (Step { name, term, redex }, number) in replay.steps.iter().zip(1..) {
            replay.machine.limits.check()?;
            let root = printer.draw(*term, picture)?;
            let marked = printer.draw(*redex, picture)?;
            picture.step(format!("Step {number} of {}: {name}", replay.steps.len()), root, &[marked]);
        }
        let root = printer.draw(last.0, picture)?;
        picture.step(last.1, root, &[]);
        Ok(())
    }

    /// Starts anew, and gives whether the steps lead to the result, if there is one.
    fn follow(
        &mut self,
        input: TermId,
        record: &[Recorded],
        end: Option<TermId>,
        copies: Copies,
    ) -> Result<bool, Stop> {
        self.steps = Vec::new();
        self.nodes = 0;
        self.copies = copies;
        self.go_to(input);
        let mut missed = HashSet::default();
        for &Recorded { rule, redex, result } in record {
            self.machine.limits.check()?;
            let [redex, result] = [redex, result].map(|term| self.plain(term));
            if self.nodes > MOST_NODES || missed.contains(&(self.term, redex)) {
                continue;
            }
            if self.compute_until(|replay| replay.host(redex).is_some())? {
                let host = self.host(redex).expect("it is in sight");
                let new = self.within(host, redex, result);
                self.step(self.machine.statistics.rules[rule].name.clone(), host, new);
            } else {
                missed.insert((self.term, redex));
            }
        }
        end.map_or(Ok(true), |result| self.compute_until(|replay| replay.term == result))
    }

    fn plain(&mut self, term: TermId) -> TermId {
        unpack_deeply(&mut *self.machine.primitives, &mut self.machine.store, term)
    }

    fn go_to(&mut self, term: TermId) {
        self.term = self.plain(term);
        self.parts = subterms(&self.machine.store, self.term).collect();
        self.parts.reverse();
        self.nodes += self.parts.len();
    }

    fn step(&mut self, name: String, redex: TermId, result: TermId) {
        self.steps.push(Step { name, term: self.term, redex });
        let Ok(term) =
            fold(&mut Replace { store: &mut self.machine.store, redex, result, copies: self.copies }, self.term);
        self.go_to(term);
    }

    /// The subterm that is the redex, or else a bag or an associative term that has its arguments among others.
    fn host(&self, redex: TermId) -> Option<TermId> {
        if self.parts.contains(&redex) {
            return Some(redex);
        }
        let store = &self.machine.store;
        if store.theory(redex) == Theory::Assoc {
            return self.parts.iter().copied().find(|&part| position_of_run(store, part, redex).is_some());
        }
        if store.width(redex) == 0 || !store.theory(redex).is_unordered() {
            return None;
        }
        let holds_members = |&part: &TermId| {
            let has = |&member: &TermId| store.multiplicity(part, member) >= store.multiplicity(redex, member);
            store.symbol(part) == store.symbol(redex) && store.all_arguments(redex, &has)
        };
        self.parts.iter().copied().find(holds_members)
    }

    /// What the host becomes.
    fn within(&mut self, host: TermId, redex: TermId, result: TermId) -> TermId {
        let store = &mut self.machine.store;
        let is_spliced = store.symbol(result) == store.symbol(host);
        if host == redex || !is_spliced && store.theory(host).is_variadic() {
            return result;
        }
        let mut members = store.arguments(host).into_owned();
        if let Some(start) = position_of_run(store, host, redex) {
            members.splice(start..start + store.width(redex), [result]);
            return store.make(store.symbol(host), &members);
        }
        for member in store.arguments(redex).iter() {
            members.swap_remove(members.iter().position(|it| it == member).expect("the host has it"));
        }
        if is_spliced {
            store.append_arguments(result, &mut members)
        } else {
            members.push(result)
        }
        store.make(store.symbol(host), &members)
    }

    /// Applies primitives, innermost first, until the goal holds. If it never does, all is left as it was.
    fn compute_until(&mut self, goal: impl Fn(&Self) -> bool) -> Result<bool, Stop> {
        let term = self.term;
        let steps = self.steps.len();
        while !goal(self) {
            let Some((call, answer)) = self.next_answer()?.filter(|_| self.nodes <= MOST_NODES) else {
                self.steps.truncate(steps);
                self.go_to(term);
                return Ok(false);
            };
            let store = &self.machine.store;
            let name = store.symbols.name(store.symbol(call));
            self.step(
                format!("the primitive {}", self.machine.signature.token(store.symbol(call)).unwrap_or(name)),
                call,
                answer,
            );
        }
        Ok(true)
    }

    fn next_answer(&mut self) -> Result<Option<(TermId, TermId)>, Stop> {
        for &part in &self.parts {
            let Some(&primitive) = self.primitives.get(&self.machine.store.symbol(part)) else { continue };
            if let Some(answer) = self.machine.answer(primitive, part)? {
                return Ok(Some((part, answer)));
            }
        }
        Ok(None)
    }
}

/// Where the arguments of `run` start among those of `whole`, if both have one associative operator that keeps an order.
fn position_of_run(store: &Store, whole: TermId, run: TermId) -> Option<usize> {
    if store.symbol(whole) != store.symbol(run) || store.theory(run) != Theory::Assoc {
        return None;
    }
    let run = store.flat_arguments(run);
    store.flat_arguments(whole).windows(run.len()).position(|window| window == run)
}

struct Replace<'a> {
    store: &'a mut Store,
    redex: TermId,
    result: TermId,
    copies: Copies,
}

impl Fold for Replace<'_> {
    type Node = TermId;
    type Value = TermId;
    type Error = Infallible;

    fn children(&mut self, term: TermId, out: &mut Vec<TermId>) -> Result<(), Infallible> {
        if term != self.redex {
            self.store.append_arguments(term, out);
        }
        Ok(())
    }

    fn combine(&mut self, term: TermId, arguments: &[TermId]) -> Result<TermId, Infallible> {
        Ok(match arguments {
            _ if term == self.redex => self.result,
            [] => term,
            _ if self.copies == Copies::OneInABag && self.store.theory(term).is_unordered() => {
                let mut members = self.store.arguments(term).into_owned();
                if let Some(at) = members.iter().zip(arguments).position(|(old, new)| old != new) {
                    members[at] = arguments[at];
                }
                self.store.make(self.store.symbol(term), &members)
            }
            _ => self.store.make(self.store.symbol(term), arguments),
        })
    }
}
