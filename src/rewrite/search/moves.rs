//! Every step that a term can take. The matching is the engine's own, compiled to go on after each result.

use crate::base::limits::Stop;
use crate::language::{Pattern, Rule, VariableId};
use crate::rewrite::code::{Code, ProgramId};
use crate::rewrite::compile::{Derived, Extent, Primitive};
use crate::rewrite::machine::{Machine, Roots};
use crate::rewrite::places::{Computing, Places};
use crate::rewrite::planner::{Planner, directions};
use crate::term::{Marks, Store, Symbol, TermId, Theory, subterms};

#[derive(Clone, Copy)]
pub(super) struct Move {
    pub(super) rule: usize,
    pub(super) redex: TermId,
    /// The whole term after the step.
    pub(super) result: TermId,
}

/// The programs of a search.
pub(super) struct Moves {
    by_operator: ProgramId,
    /// For the rules whose left side is a bare variable. It is applied to the sequence of one term.
    anywhere: Option<ProgramId>,
    pub(super) computing: Computing,
    /// By rule: whether its results may hold primitives that the step itself does not compute.
    leaves_primitives: Vec<bool>,
}

impl Moves {
    pub(super) fn new(planner: &mut Planner<'_>) -> Moves {
        Moves::of_some(planner, |_| true)
    }

    /// By only those directions of the rules that are wanted.
    pub(super) fn of_some(planner: &mut Planner<'_>, is_wanted: impl Fn(&Rule) -> bool) -> Moves {
        let set = planner.rules;
        let mut by_operator = Vec::new();
        let mut anywhere = Vec::new();
        let mut leaves_primitives = vec![false; set.rules.len()];
        for id in planner.enabled() {
            for direction in directions(&set.rules[id]).filter(|rule| is_wanted(rule)) {
                leaves_primitives[id] |= may_leave_primitives(&direction.right, planner);
                // The result goes back among the arguments of a user's `+`, where it may meet an integer.
                leaves_primitives[id] |= set.signature.shared_signs.contains_key(&direction.symbol());
                let mut rule = with_every_way(direction, &set.store);
                if let Pattern::Variable(_) = rule.left {
                    rule.left = Pattern::Apply(Symbol::SEQUENCE, vec![rule.left]);
                    anywhere.push(Derived { rule, origin: Some(id), redex: Some(direction.left.clone()) });
                } else {
                    by_operator.push(Derived { rule, origin: Some(id), redex: None });
                }
            }
        }
        Moves {
            by_operator: planner.derive(by_operator, Extent::EveryStep),
            anywhere: (!anywhere.is_empty()).then(|| planner.derive(anywhere, Extent::EveryStep)),
            computing: planner.computing(),
            leaves_primitives,
        }
    }

    /// Fills `found` with the moves of the term, which `roots` must mark. One result may be there several times.
    pub(super) fn of(
        &self,
        term: TermId,
        (machine, code): (&mut Machine, &Code),
        places: &mut Places,
        found: &mut Vec<Move>,
        roots: Roots<'_>,
    ) -> Result<(), Stop> {
        found.clear();
        let mut next = places.start(term);
        while let Some(redex) = next {
            machine.limits.check()?;
            machine.offered.clear();
            if code.programs[self.by_operator as usize].routine(machine.store.symbol(redex)).is_some() {
                machine.run(code, self.by_operator, redex, &|marks| mark(found, roots, marks))?;
            }
            if let Some(program) = self.anywhere {
                let wrapped = machine.store.transient(Symbol::SEQUENCE, &[redex]);
                machine.run(code, program, wrapped, &|marks| mark(found, roots, marks))?;
            }

            if !machine.offered.is_empty() {
                places.found();
                let is_in_primitive = places.symbols_above(&machine.store).any(|it| self.computing.is_primitive(it));
                for at in 0..machine.offered.len() {
                    let (rule, part) = machine.offered[at];
                    let mut result = places.replaced(&mut machine.store, part);
                    if is_in_primitive || self.leaves_primitives[rule] || machine.store.has_packed() {
                        result = self.computing.run(machine, code, result, &|marks| mark(found, roots, marks))?;
                    }
                    found.push(Move { rule, redex, result });
                }
            }
            next = places.next(&machine.store);
        }
        Ok(())
    }
}

fn mark(found: &[Move], roots: Roots<'_>, marks: &mut Marks<'_>) {
    for step in found {
        marks.mark(step.result);
    }
    roots(marks);
}

/// A step builds the ground parts of its right side as they are written, and takes the answer of a primitive as it is.
fn may_leave_primitives(right: &Pattern, planner: &Planner<'_>) -> bool {
    let store = &planner.rules.store;
    let mut may = false;
    right.walk(&mut |part| match *part {
        Pattern::Ground(term) => {
            may |= subterms(store, term).any(|it| planner.primitives.contains_key(&store.symbol(it)))
        }
        Pattern::Apply(symbol, _) => may |= matches!(planner.primitives.get(&symbol), Some(Primitive::Offered(..))),
        _ => {}
    });
    may
}

/// Where a variable's value cannot keep a rule from applying, the compiler tries only one. Here each one counts.
fn with_every_way(rule: &Rule, store: &Store) -> Rule {
    let mut every = rule.clone();
    let spared = (0..rule.variables.len()).find(|&variable| only_carries_the_rest(rule, variable, store));
    for (variable, described) in every.variables.iter_mut().enumerate() {
        described.is_inspected |= Some(variable) != spared;
    }
    every
}

/// As in `sum(zero, Rest) => Rest`: the result is the same whichever part of the rest the variable takes, and trying
/// each part would take exponential time.
fn only_carries_the_rest(rule: &Rule, variable: VariableId, store: &Store) -> bool {
    let Pattern::Apply(top, members) = &rule.left else { return false };
    let own = Pattern::Variable(variable);
    let mut uses = 0;
    rule.right.walk(&mut |part| uses += usize::from(*part == own));
    let goes_back = match &rule.right {
        Pattern::Apply(symbol, parts) => symbol == top && parts.contains(&own),
        right => *right == own,
    };
    let is_member = store.symbols.theory(*top) == Theory::AssocComm && members.contains(&own);
    is_member && goes_back && uses == 1 && rule.variables[variable].takes_anything()
}
