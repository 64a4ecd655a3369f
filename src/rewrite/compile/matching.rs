//! Code that matches a pattern: an agenda of goals, of which the one with the fewest choices goes first.
//!
//! So a variable is bound by a plain argument before a bag is searched for it, and every variable outside a `...`
//! is bound before the loop over that `...` starts.

use super::goal::{BagGoal, Goal, Level, Priority, is_each};
use super::rule::{RuleCompiler, Value};
use crate::language::{Pattern, VariableId};
use crate::rewrite::code::{Bound, Op, Register};
use crate::term::{Symbol, Theory};

impl<'a> RuleCompiler<'a, '_> {
    pub(super) fn solve(&mut self, mut agenda: Vec<Goal<'a>>) {
        while let Some((at, priority)) = agenda.iter().map(|goal| self.priority(goal)).enumerate().min_by_key(|it| it.1)
        {
            if priority == Priority::Waiting {
                self.out.refused = Some(self.id);
            }
            match agenda.remove(at) {
                Goal::Term(pattern, register) => self.term(pattern, register, &mut agenda),
                Goal::Bag(goal) => self.advance_bag(goal, &mut agenda),
                Goal::Run(goal) => self.advance_run(goal, &mut agenda),
                Goal::List { list, start, patterns } => self.segment(list, start, patterns, &mut agenda),
                Goal::Segment(each, slice, register) => self.sequence(each, slice, register),
            }
        }
    }

    fn priority(&self, goal: &Goal<'a>) -> Priority {
        match goal {
            Goal::Term(..) => Priority::Test,
            Goal::Bag(goal) => self.bag_priority(goal),
            Goal::Run(goal) => self.run_priority(goal),
            Goal::List { .. } => Priority::PickAny,
            Goal::Segment(each, ..) if self.is_ready(each) => Priority::OrderedLoop,
            Goal::Segment(..) => Priority::Waiting,
        }
    }

    pub(super) fn bind_to(&mut self, variable: VariableId, register: Register, pending: Option<Op>) {
        self.bind(variable, Value { register, normal: self.normal }, pending);
    }

    fn term(&mut self, pattern: &'a Pattern, from: Register, agenda: &mut Vec<Goal<'a>>) {
        match *pattern {
            Pattern::Variable(variable) if self.is_bound(variable) => {
                let b = self.variable(variable).register;
                self.test(Op::Same { a: from, b });
            }
            Pattern::Variable(variable) => self.bind_to(variable, from, None),
            Pattern::Ground(term) => self.test(Op::Is { from, term }),
            Pattern::Apply(symbol, ref arguments) => {
                let level = if std::ptr::eq(pattern, &self.rule.left) { Level::Top } else { Level::Below };
                if level == Level::Below {
                    self.scope.known.insert(pattern, Value { register: from, normal: self.normal });
                }
                self.application(symbol, arguments, from, level, agenda);
            }
            Pattern::Each(..) => unreachable!("`...` stands only among arguments"),
        }
    }

    fn application(
        &mut self,
        symbol: Symbol,
        patterns: &'a [Pattern],
        from: Register,
        level: Level,
        agenda: &mut Vec<Goal<'a>>,
    ) {
        if let Some(arity) = self.out.arity(symbol) {
            let first = self.out.asm.expect(from, symbol, arity, self.fail);
            return agenda
                .extend(patterns.iter().zip(first..=Register::MAX).map(|(pattern, at)| Goal::Term(pattern, at)));
        }

        // At the top the routine has been chosen by the symbol, and is never entered with a packed term.
        let mut subject = from;
        if level == Level::Below && self.out.has_unit(symbol) {
            subject = self.out.asm.value(|to| Op::Spread { from, symbol, to });
        } else if level == Level::Below {
            self.test(Op::HasSymbol { from, symbol });
            if self.out.plan.packed == Some(symbol) {
                subject = self.out.asm.value(|to| Op::Unpack { from, to });
            }
        }
        let theory = self.out.plan.store.symbols.theory(symbol);
        let least = patterns.iter().filter(|pattern| !is_each(pattern)).count();
        let exact = least == patterns.len() && !theory.is_associative();
        let is_long = theory.is_associative() && least > 2 && !self.out.has_unit(symbol);
        if theory.is_variadic() && (exact || least > 0) || is_long {
            let bound = if exact { Bound::Exactly } else { Bound::AtLeast };
            self.test(Op::Width { from: subject, least: least as u32, bound });
        }
        match theory {
            Theory::List => {
                let start = self.out.asm.counter();
                self.list_from(subject, start, patterns, agenda);
            }
            Theory::Assoc => agenda.push(self.run_goal(subject, symbol, patterns, level)),
            _ => agenda.push(Goal::Bag(BagGoal::new(subject, symbol, theory, patterns, level))),
        }
    }

    /// Loads the arguments up to the next `...`.
    fn list_from(&mut self, list: Register, index: Register, patterns: &'a [Pattern], agenda: &mut Vec<Goal<'a>>) {
        let (plain, rest) = patterns.split_at(patterns.iter().position(is_each).unwrap_or(patterns.len()));
        for (pattern, offset) in plain.iter().zip(0..) {
            let to = self.out.asm.reserve(1);
            self.test(Op::Nth { from: list, index, offset, to });
            agenda.push(Goal::Term(pattern, to));
        }
        if !rest.is_empty() {
            let start = self.out.asm.value(|to| Op::Offset { from: index, by: plain.len() as u32, to });
            agenda.push(Goal::List { list, start, patterns: rest });
        }
    }

    /// Chooses where the first `...` ends.
    fn segment(&mut self, list: Register, start: Register, patterns: &'a [Pattern], agenda: &mut Vec<Goal<'a>>) {
        let (each, rest) = patterns.split_first().expect("a `...` comes first");
        let spare = rest.iter().filter(|pattern| !is_each(pattern)).count();
        let end = self.out.asm.reserve(1);
        if spare == rest.len() {
            self.out.asm.emit(Op::LastSpan { list, spare: spare as u32, to: end });
        } else {
            let cursor = self.out.asm.counter();
            self.choose(Op::Span { list, start, cursor, spare: spare as u32, to: end });
        }
        let to = self.out.asm.reserve(1);
        agenda.push(Goal::Segment(each, Op::Slice { list, start, end, to }, to));
        self.list_from(list, end, rest, agenda);
    }
}
