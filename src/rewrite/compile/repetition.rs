//! Code that matches `P...`: loops that can be backtracked into.
//!
//! A loop saves the registers on entry, and after each round that has other ways left. So whatever fails after
//! the loop backtracks into its last round with a choice, and in the end to what came before it.

use super::goal::Goal;
use super::rule::{RuleCompiler, Value};
use crate::language::{Link, Pattern, VariableId};
use crate::rewrite::code::{Bound, Op, Register};
use crate::term::{Symbol, TermId};

/// One `...` in a loop.
struct Repeat<'a> {
    body: &'a Pattern,
    /// Sequences that are bound already. The loop runs through them.
    given: Vec<(Link, Value)>,
    /// Sequences that the loop binds, each with the chain of its elements so far.
    gathered: Vec<(Link, Register)>,
}

fn parts(each: &Pattern) -> (&Pattern, &[Link]) {
    let Pattern::Each(body, links) = each else { unreachable!("only `...` is repeated") };
    (body, links)
}

impl<'a> RuleCompiler<'a, '_> {
    /// Whether all that is the same in every element is bound.
    pub(super) fn is_ready(&self, each: &Pattern) -> bool {
        let mut ready = true;
        let is_own = |variable| each.binds(variable);
        each.outer_variables(&mut |variable| ready &= is_own(variable) || self.is_bound(variable));
        ready
    }

    /// The variable of `X...`, if it is new and takes any term.
    pub(super) fn catch_all(&self, each: &Pattern) -> Option<VariableId> {
        let (&Pattern::Variable(element), &[link]) = parts(each) else { return None };
        (self.rule.variables[element].kinds.is_empty() && !self.is_bound(link.sequence)).then_some(link.sequence)
    }

    /// Matches the segment of a list that `slice` cuts out.
    pub(super) fn sequence(&mut self, each: &'a Pattern, slice: Op, items: Register) {
        if let Some(sequence) = self.catch_all(each) {
            return self.bind_to(sequence, items, Some(slice));
        }
        self.out.asm.emit(slice);
        self.loop_over(items, &[each], None);
    }

    /// Matches some of the `...` against the members of a bag, and removes them from `waiting`. If any are left
    /// there, it gives the bag of the members that are left for them.
    pub(super) fn share_out(
        &mut self,
        bag: Register,
        symbol: Symbol,
        waiting: &mut Vec<&'a Pattern>,
    ) -> Option<Register> {
        let is_given = |each: &Pattern| parts(each).1.iter().any(|link| self.is_bound(link.sequence));
        if let Some(at) = waiting.iter().position(|each| is_given(each) && self.is_ready(each)) {
            let rest = self.loop_through_given(bag, waiting.remove(at));
            if waiting.is_empty() {
                self.test(Op::Width { from: rest, least: 0, bound: Bound::Exactly });
            }
            return (!waiting.is_empty()).then_some(rest);
        }
        // Those that demand most get the first offer. Two that bind one sequence cannot share a loop.
        waiting.sort_by_key(|each| (!self.is_ready(each), self.catch_all(each).is_some()));
        let mut together = vec![waiting.remove(0)];
        let overlap = |a, b| parts(a).1.iter().any(|x| parts(b).1.iter().any(|y| x.sequence == y.sequence));
        waiting.retain(|&each| {
            let joins = self.is_ready(each) && !together.iter().any(|other| overlap(each, other));
            if joins {
                together.push(each);
            }
            !joins
        });
        self.loop_over(bag, &together, (!waiting.is_empty()).then_some(symbol))
    }

    /// Gives each item to one of the `...`, or, if there is a `leftover` symbol, to a new bag.
    fn loop_over(
        &mut self,
        items: Register,
        alternatives: &[&'a Pattern],
        leftover: Option<Symbol>,
    ) -> Option<Register> {
        let repeats: Vec<_> = alternatives.iter().map(|each| self.prepare(each)).collect();
        for &(_, given) in repeats.iter().flat_map(|repeat| &repeat.given) {
            self.test(Op::SameWidth { a: items, b: given.register });
        }
        let leftover = leftover.map(|symbol| (symbol, self.out.asm.constant(TermId::NONE)));
        let index = self.enter_loop();
        let again = self.out.asm.label_here();
        let done = self.out.asm.label();
        let item = self.out.asm.reserve(1);
        self.out.asm.branch(Op::Nth { from: items, index, offset: 0, to: item }, done);
        for (position, repeat) in repeats.iter().enumerate() {
            let is_last = position + 1 == repeats.len() && leftover.is_none();
            let next = if is_last { self.out.backtrack } else { self.out.asm.label() };
            self.fail = next;
            self.round(repeat, index, item);
            self.out.asm.branch(Op::Again { index }, again);
            if !is_last {
                self.out.asm.place(next);
            }
        }
        if let Some((_, chain)) = leftover {
            self.out.asm.emit(Op::Gather { chain, from: item });
            self.out.asm.branch(Op::Again { index }, again);
        }
        self.out.asm.place(done);
        for repeat in repeats.iter() {
            self.leave_loop(repeat);
        }
        leftover.map(|(symbol, chain)| self.out.asm.value(|to| Op::Collect { chain, symbol, to }))
    }

    /// Finds a member of the bag for each element of the given sequences, and gives the bag of the others.
    fn loop_through_given(&mut self, bag: Register, each: &'a Pattern) -> Register {
        let repeat = self.prepare(each);
        let leader = repeat.given[0].1.register;
        for &(_, other) in repeat.given[1..].iter() {
            self.test(Op::SameWidth { a: leader, b: other.register });
        }
        let rest = self.out.asm.value(|to| Op::Move { from: bag, to });
        let index = self.enter_loop();
        let again = self.out.asm.label_here();
        let done = self.out.asm.label();
        let to = self.out.asm.reserve(1);
        self.out.asm.branch(Op::Nth { from: leader, index, offset: 0, to }, done);
        let member = self.pick(rest, &[], repeat.body);
        self.round(&repeat, index, member);
        let taken = self.out.asm.list(&[member]);
        self.out.asm.emit(Op::Without { bag: rest, taken, to: rest });
        self.out.asm.branch(Op::Again { index }, again);
        self.out.asm.place(done);
        self.leave_loop(&repeat);
        rest
    }

    fn prepare(&mut self, each: &'a Pattern) -> Repeat<'a> {
        self.force(each);
        let (body, links) = parts(each);
        let mut repeat = Repeat { body, given: Vec::new(), gathered: Vec::new() };
        for &link in links {
            if self.is_bound(link.sequence) {
                repeat.given.push((link, self.variable(link.sequence)));
            } else if !self.rule.variables[link.sequence].is_unused && body.binds(link.element) {
                repeat.gathered.push((link, self.out.asm.constant(TermId::NONE)));
            }
        }
        repeat
    }

    /// Gives the register that counts the rounds.
    fn enter_loop(&mut self) -> Register {
        if self.mark.is_none() {
            self.mark = Some(self.out.asm.value(|to| Op::Mark { to }));
        }
        self.save_choice();
        self.out.asm.counter()
    }

    fn save_choice(&mut self) {
        self.test(Op::Choice { frame: self.out.asm.registers });
        self.fail = self.out.backtrack;
    }

    fn round(&mut self, repeat: &Repeat<'a>, index: Register, item: Register) {
        let outside = self.scope.clone();
        for &(link, Value { register: from, normal }) in &repeat.given {
            let to = self.out.asm.reserve(1);
            self.test(Op::Nth { from, index, offset: 0, to });
            self.bind(link.element, Value { register: to, normal }, None);
        }
        self.solve(vec![Goal::Term(repeat.body, item)]);
        if self.fail != self.out.backtrack {
            self.save_choice();
        }
        for &(link, chain) in &repeat.gathered {
            let from = self.variable(link.element).register;
            self.out.asm.emit(Op::Gather { chain, from });
        }
        self.scope = outside;
    }

    fn leave_loop(&mut self, repeat: &Repeat<'a>) {
        self.fail = self.out.backtrack;
        for &(link, chain) in &repeat.gathered {
            let sequence = self.out.asm.value(|to| Op::Collect { chain, symbol: Symbol::SEQUENCE, to });
            self.bind_to(link.sequence, sequence, None);
        }
    }
}
