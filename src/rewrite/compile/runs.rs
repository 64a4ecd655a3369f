//! Code that matches the arguments of an operator that is associative and not commutative.
//!
//! It goes from left to right, with a position in a register. A variable takes a *run* of neighbours, the shortest
//! first, and any other pattern takes one argument. A run is built only when the rule uses it.
//!
//! At the top of a left side the patterns may take just a run themselves. The result then goes back between what
//! stands before it and after it.

use super::goal::{Goal, Level, Priority, RunGoal};
use super::rule::{RuleCompiler, Value};
use crate::language::{Pattern, VariableId};
use crate::rewrite::code::{Op, Register};
use crate::term::Symbol;

impl<'a> RuleCompiler<'a, '_> {
    /// The goal for all arguments of the node in `list`.
    pub(super) fn run_goal(
        &mut self,
        list: Register,
        symbol: Symbol,
        patterns: &'a [Pattern],
        level: Level,
    ) -> Goal<'a> {
        let zero = self.out.asm.counter();
        let mut goal = RunGoal { list, symbol, patterns, level, first: zero, next: zero };

        // A first variable that takes anything may as well take all that stands before it.
        if level == Level::Top && !self.takes_any_run(&patterns[0]) {
            goal.first = self.choose_end(list, zero, self.fewest_taken(symbol, patterns));
            goal.next = goal.first;
            let to = self.out.asm.reserve(1);
            self.extension.before = Some(self.pending(Op::Run { list, start: zero, end: goal.first, to }, to));
        }
        Goal::Run(goal)
    }

    pub(super) fn run_priority(&self, goal: &RunGoal<'a>) -> Priority {
        match goal.patterns.first().and_then(|pattern| self.run_variable(pattern)) {
            Some(variable) if self.is_bound(variable) => Priority::LookUp,
            Some(_) if !self.has_fixed_end(goal) => Priority::PickAny,
            _ => Priority::Test,
        }
    }

    /// Matches the first of the patterns that are left.
    pub(super) fn advance_run(&mut self, goal: RunGoal<'a>, agenda: &mut Vec<Goal<'a>>) {
        let Some((pattern, patterns)) = goal.patterns.split_first() else { return self.finish_run(&goal) };
        let RunGoal { list, next: start, .. } = goal;
        let next = match self.run_variable(pattern) {
            None => {
                let to = self.out.asm.reserve(1);
                self.test(Op::Nth { from: list, index: start, offset: 0, to });
                agenda.push(Goal::Term(pattern, to));
                self.out.asm.value(|to| Op::Offset { from: start, by: 1, to })
            }
            Some(variable) if self.is_bound(variable) => {
                let run = self.variable(variable).register;
                let to = self.out.asm.reserve(1);
                self.test(Op::Follows { list, start, run, to });
                to
            }
            Some(variable) => self.take_run(&goal, variable),
        };

        agenda.push(Goal::Run(RunGoal { patterns, next, ..goal }));
    }

    /// Binds the variable of the first pattern to a run, and gives the position after that.
    fn take_run(&mut self, goal: &RunGoal<'a>, variable: VariableId) -> Register {
        let RunGoal { list, symbol, next: start, .. } = *goal;
        let by = self.fewest_taken(symbol, &goal.patterns[..1]);
        let spare = self.fewest_taken(symbol, &goal.patterns[1..]);
        let earliest = self.out.asm.value(|to| Op::Offset { from: start, by, to });
        let end = if self.has_fixed_end(goal) {
            self.test(Op::Leaves { list, start: earliest, spare });
            self.out.asm.value(|to| Op::LastSpan { list, spare, to })
        } else {
            self.choose_end(list, earliest, spare)
        };
        let to = self.out.asm.reserve(1);
        let normal = self.normal_of_piece(symbol, goal.level);
        self.bind(variable, Value { register: to, normal }, Some(Op::Run { list, start, end, to }));
        end
    }

    /// Accounts for the arguments after the last pattern.
    fn finish_run(&mut self, goal: &RunGoal<'a>) {
        let list = goal.list;
        let end = self.out.asm.value(|to| Op::LastSpan { list, spare: 0, to });
        if goal.level == Level::Below {
            return self.test(Op::Same { a: goal.next, b: end });
        }
        if self.out.has_unit(goal.symbol) {
            // A rule that took nothing would apply between any two arguments.
            self.differ(goal.first, goal.next);
        }
        let to = self.out.asm.reserve(1);
        self.extension.after = Some(self.pending(Op::Run { list, start: goal.next, end, to }, to));
    }

    /// Chooses a position from `start` on that leaves `spare` arguments.
    fn choose_end(&mut self, list: Register, start: Register, spare: u32) -> Register {
        let cursor = self.out.asm.counter();
        let to = self.out.asm.reserve(1);
        self.choose(Op::Span { list, start, cursor, spare, to });
        to
    }

    /// Whether the variable of the first pattern has no choice of where its run ends.
    fn has_fixed_end(&self, goal: &RunGoal<'a>) -> bool {
        match goal.level {
            Level::Top => matches!(goal.patterns, [last] if self.takes_any_run(last)),
            Level::Below => goal.patterns[1..].iter().all(|pattern| self.run_variable(pattern).is_none()),
        }
    }

    /// The variable that the pattern is, unless it takes just one argument of an associative operator.
    pub(super) fn run_variable(&self, pattern: &Pattern) -> Option<VariableId> {
        let Pattern::Variable(variable) = *pattern else { return None };
        (!self.rule.variables[variable].takes_one()).then_some(variable)
    }

    fn takes_any_run(&self, pattern: &Pattern) -> bool {
        matches!(*pattern, Pattern::Variable(variable) if self.rule.variables[variable].takes_anything())
    }

    /// How many arguments of the operator these patterns need at the least.
    pub(super) fn fewest_taken<'p>(&self, symbol: Symbol, patterns: impl IntoIterator<Item = &'p Pattern>) -> u32 {
        let may_vanish = |pattern| self.out.has_unit(symbol) && self.run_variable(pattern).is_some();
        patterns.into_iter().filter(|&pattern| !may_vanish(pattern)).count() as u32
    }
}
