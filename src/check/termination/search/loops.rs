//! Looks for a loop by narrowing derivations forward and backward, the smallest first (Payet, 2008).
//!
//! An *unfolding* is a pair of terms, of which the first rewrites to a term that contains the second. Each call in a
//! right side is one. Unifying a part of either term with a rule gives a longer one. It is a loop once the second term
//! is an instance of the first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::base::budget::{Budget, Exhausted};
use crate::base::hash::HashSet;
use crate::check::termination::problem::{Arrow, Problem, Role};
use crate::check::termination::proof::{Loop, LoopStep};
use crate::term::open::{MAX_SIZE, Position, Substitution, Term, Var, matching, unify};

/// A derivation may grow this much larger than the largest rule.
const MAX_GROWTH: usize = 60;
/// At most this many symbols are kept in all derivations, which bounds the memory.
const MAX_STORED: usize = 6_000_000;

/// Where a rule's right side has a call that may be part of a loop.
#[derive(Clone)]
pub(super) struct Call {
    pub(super) rule: usize,
    pub(super) position: Position,
}

/// `start` rewrites to a term that has `end` as a subterm. The variables of both are above those of the rules.
struct Unfolding {
    start: Term,
    end: Term,
    parent: Option<usize>,
    last: Move,
    is_counted: bool,
    /// The cost of its moves. With its size, this is its place in the queue.
    penalty: usize,
}

#[derive(Clone)]
enum Move {
    /// A step at the root of the end, after which only this call in the right side is followed.
    Call(Call),
    Forward(usize, Position),
    /// A step into the start.
    Backward(usize, Position),
}

struct LoopSearch<'a> {
    rules: &'a [Arrow],
    calls: &'a [Call],
    is_accepted: &'a dyn Fn(&Loop) -> bool,
    budget: &'a Budget<'a>,
    offset: Var,
    max_size: usize,
    stored: usize,
    all: Vec<Unfolding>,
    seen: HashSet<(Term, Term, bool)>,
    queue: BinaryHeap<Reverse<(usize, usize)>>,
    found: Option<Loop>,
}

/// The loop of a counted rule that has a variable as its left side, or a variable only on the right.
pub(super) fn of_improper_rule(problem: &Problem) -> Option<Loop> {
    let (index, rule) = problem.rules.iter().enumerate().find(|(_, rule)| rule.is_counted() && !rule.is_proper())?;
    let own = rule.left.variable_bound();
    let to = rule.right.map_variables(&mut |it| if it < own { Term::Var(it) } else { rule.left.clone() });
    let mut found = to.positions().into_iter().filter(|(_, it)| matching(&rule.left, it).is_some());
    let position = found.next().map_or(Position::new(), |(position, _)| position);
    Some(Loop {
        start: rule.left.clone(),
        steps: vec![LoopStep { rule: index, position: Position::new(), to }],
        position,
    })
}

/// A loop whose steps at the root are those of `calls`.
pub(super) fn find(
    problem: &Problem,
    calls: &[Call],
    is_accepted: &dyn Fn(&Loop) -> bool,
    budget: &Budget<'_>,
) -> Option<Loop> {
    let rules = &problem.rules[..];
    let offset = rules.iter().map(Arrow::variable_bound).max()?;
    let max_size = rules.iter().map(Arrow::size).max()? + MAX_GROWTH;
    let mut search = LoopSearch {
        rules,
        calls,
        is_accepted,
        budget,
        offset,
        max_size,
        stored: 0,
        all: Vec::new(),
        seen: HashSet::default(),
        queue: BinaryHeap::new(),
        found: None,
    };
    let _ = search.run();
    search.found
}

impl LoopSearch<'_> {
    /// Ends with an error when a loop is found, too.
    fn run(&mut self) -> Result<(), Exhausted> {
        for call in self.calls {
            let rule = &self.rules[call.rule];
            self.add(None, &rule.left, rule.right.at(&call.position), Move::Call(call.clone()), 0)?;
        }
        while let Some(Reverse((_, index))) = self.queue.pop() {
            self.unfold(index)?;
        }
        Ok(())
    }

    fn unfold(&mut self, index: usize) -> Result<(), Exhausted> {
        let start = self.all[index].start.clone();
        let end = self.all[index].end.clone();
        let rules = self.rules;
        let parent = Some(index);

        // A step at the root of the end.
        self.budget.spend(self.calls.len())?;
        for call in self.calls {
            if let Some(unifier) = unify(&rules[call.rule].left, &end) {
                let called = unifier.apply(rules[call.rule].right.at(&call.position));
                self.add(parent, &unifier.apply(&start), &called, Move::Call(call.clone()), 1)?;
            }
        }

        // A step inside the end. Narrowing a variable pays only where it is copied.
        for (position, part) in inner_positions(&end) {
            if part.is_var() && end.subterms().filter(|&other| other == part).count() == 1 {
                continue;
            }
            self.budget.spend(2 + rules.len() / 2)?;
            for (at, rule) in rules.iter().enumerate() {
                let Some(unifier) = unify(&rule.left, part) else { continue };
                let later = unifier.apply(&end.replace(&position, rule.right.clone()));
                let cost = if part.is_var() { 4 } else { 1 };
                self.add(parent, &unifier.apply(&start), &later, Move::Forward(at, position.clone()), cost)?;
            }
        }

        // A step that leads to a part of the start.
        for (position, part) in inner_positions(&start) {
            if part.is_var() {
                continue;
            }
            self.budget.spend(2 + rules.len() / 2)?;
            for (at, rule) in rules.iter().enumerate() {
                let Some(unifier) = unify(&rule.right, part) else { continue };
                let earlier = unifier.apply(&start.replace(&position, rule.left.clone()));
                let cost = if rule.right.is_var() { 5 } else { 2 };
                self.add(parent, &earlier, &unifier.apply(&end), Move::Backward(at, position.clone()), cost)?;
            }
        }
        Ok(())
    }

    fn add(
        &mut self,
        parent: Option<usize>,
        start: &Term,
        end: &Term,
        last: Move,
        cost: usize,
    ) -> Result<(), Exhausted> {
        let size = start.size().saturating_add(end.size());
        self.budget.spend(20 + 6 * size.min(self.max_size))?;
        if size > self.max_size {
            return Ok(());
        }

        let (Move::Call(Call { rule, .. }) | Move::Forward(rule, _) | Move::Backward(rule, _)) = last;
        let is_counted = self.rules[rule].is_counted() || parent.is_some_and(|it| self.all[it].is_counted);
        let Arrow { left, right, .. } = Arrow::new(start, end, Role::Counted);
        let start = left.shift(self.offset);
        let end = right.shift(self.offset);
        if !self.seen.insert((start.clone(), end.clone(), is_counted)) {
            return Ok(());
        }

        let closing = is_counted.then(|| close(&start, &end)).flatten();
        let penalty = cost + parent.map_or(0, |parent| self.all[parent].penalty);
        self.queue.push(Reverse((size + penalty, self.all.len())));
        self.all.push(Unfolding { start, end, parent, last, is_counted, penalty });
        self.stored += size + 10;
        self.found = closing.and_then(|start| self.replay(start)).filter(self.is_accepted);
        if self.found.is_some() || self.stored > MAX_STORED { Err(Exhausted) } else { Ok(()) }
    }

    /// Makes the steps of the newest unfolding, from an instance of its start.
    fn replay(&self, start: Term) -> Option<Loop> {
        let history: Vec<_> = std::iter::successors(self.all.last(), |it| Some(&self.all[it.parent?])).collect();
        let mut moves = std::collections::VecDeque::new();
        let mut focus = Position::new();
        for unfolding in history.into_iter().rev() {
            match &unfolding.last {
                Move::Call(Call { rule, position }) => {
                    moves.push_back((*rule, focus.clone()));
                    focus.extend(position);
                }
                Move::Forward(rule, position) => moves.push_back((*rule, [&focus[..], position].concat())),
                Move::Backward(rule, position) => moves.push_front((*rule, position.clone())),
            }
        }

        let start = start.renumber(&mut Vec::new());
        let mut term = start.clone();
        let mut steps = Vec::new();
        for (rule, position) in moves {
            let matcher = matching(&self.rules[rule].left, term.at(&position))?;
            term = term.replace(&position, matcher.apply(&self.rules[rule].right));
            if term.size() >= MAX_SIZE {
                return None;
            }
            steps.push(LoopStep { rule, position, to: term.clone() });
        }
        Some(Loop { start, steps, position: focus })
    }
}

/// All subterms below the root, variables too.
fn inner_positions(term: &Term) -> Vec<(Position, &Term)> {
    let mut all = Vec::new();
    for (position, parent) in term.positions() {
        for (at, argument) in parent.args().iter().enumerate() {
            all.push(([&position[..], &[at]].concat(), argument));
        }
    }
    all
}

/// An instance of `start` that matches the same instance of `end`: a cheap part of semi-unification.
fn close(start: &Term, end: &Term) -> Option<Term> {
    if start.root() != end.root() && !end.is_var() {
        return None;
    }
    let small = |unifier: &Substitution, term: &Term| Some(unifier.apply(term)).filter(|it| it.size() < 1_000);
    let mut start = start.clone();
    let mut end = end.clone();
    for _ in 0..3 {
        if matching(&start, &end).is_some() {
            return Some(start);
        }
        let apart = unify(&start.shift(start.variable_bound().max(end.variable_bound())), &end)?;
        if let Some(unifier) = unify(&start, &end) {
            return small(&unifier, &start);
        }
        (start, end) = (small(&apart, &start)?, small(&apart, &end)?);
    }
    None
}
