//! Code that matches the arguments of a commutative, associative or bag operator.
//!
//! The bag itself is never changed. The code keeps a list of the registers whose members are taken, and builds
//! what is left only if the rule uses it.

use super::goal::{BagGoal, Goal, Level, Priority};
use super::rule::{RuleCompiler, Value};
use crate::language::{Pattern, VariableId};
use crate::rewrite::code::{Bound, List, Op, Parts, Register};
use crate::term::Head;

impl<'a> RuleCompiler<'a, '_> {
    pub(super) fn bag_priority(&self, goal: &BagGoal<'a>) -> Priority {
        match self.next_member(goal) {
            // The one member of a bag is no choice, and what it binds may narrow those that follow.
            Some(_)
                if goal.plain.len() == 1
                    && goal.repeated.is_empty()
                    && goal.taken.is_empty()
                    && !goal.is_associative =>
            {
                Priority::Test
            }
            Some((_, priority)) => priority,
            None if goal.repeated.is_empty() => Priority::Test,
            None if goal.repeated.iter().any(|each| self.is_ready(each)) => Priority::UnorderedLoop,
            None => Priority::Waiting,
        }
    }

    fn next_member(&self, goal: &BagGoal<'a>) -> Option<(usize, Priority)> {
        let takes_one = |variable: VariableId| !goal.is_associative || self.rule.variables[variable].takes_one();
        let priority = |pattern: &&Pattern| match **pattern {
            Pattern::Ground(_) => Priority::LookUp,
            Pattern::Variable(variable) if self.is_bound(variable) => Priority::LookUp,
            Pattern::Variable(variable) if takes_one(variable) => Priority::PickAny,
            Pattern::Variable(_) if goal.is_extended => Priority::DistributeWithExtension,
            Pattern::Variable(_) => Priority::Distribute,
            _ => Priority::PickStructure,
        };
        // A variable that nothing inspects goes last, where it takes what is left without a choice.
        let is_free =
            |pattern: &Pattern| matches!(*pattern, Pattern::Variable(it) if !self.rule.variables[it].is_inspected);
        goal.plain.iter().map(priority).enumerate().min_by_key(|&(at, priority)| (priority, is_free(goal.plain[at])))
    }

    pub(super) fn advance_bag(&mut self, mut goal: BagGoal<'a>, agenda: &mut Vec<Goal<'a>>) {
        let Some((at, priority)) = self.next_member(&goal) else { return self.finish_bag(goal, agenda) };
        let bag = goal.bag;
        let pattern = goal.plain.remove(at);
        match (priority, pattern) {
            (Priority::LookUp, _) => {
                let value = self.value_of(pattern).expect("it is known");
                let value = if self.run_variable(pattern).is_some() { self.as_taken(&goal, value) } else { value };
                goal.taken.push(value);
                let taken = self.taken(&goal);
                let spare = self.fewest_taken(goal.symbol, goal.plain.iter().copied());
                self.test(Op::Holds { bag, taken, spare, bound: Bound::AtLeast });
            }
            (Priority::Distribute | Priority::DistributeWithExtension, &Pattern::Variable(variable)) => {
                if self.distribute(&mut goal, variable) {
                    return;
                }
            }
            _ => {
                let member = self.pick(bag, &goal.taken, pattern);
                goal.taken.push(member);
                agenda.push(Goal::Term(pattern, member));
            }
        }
        agenda.push(Goal::Bag(goal));
    }

    /// Chooses a member that could match the pattern.
    pub(super) fn pick(&mut self, bag: Register, taken: &[Register], pattern: &Pattern) -> Register {
        let (symbol, arguments) = match pattern {
            // Under a unit, a pattern may match a term with another symbol.
            Pattern::Apply(symbol, parts) if !self.out.has_unit(*symbol) => (Some(*symbol), parts.as_slice()),
            _ => (None, &[][..]),
        };
        let head =
            symbol.filter(|&it| self.out.arity(it).is_some()).and_then(|symbol| Head::new(symbol, arguments.len()));
        let keyed = head.and_then(|head| {
            arguments.iter().zip(0..).find_map(|(it, position)| Some((head, position, self.value_of(it)?)))
        });
        let asm = &mut self.out.asm;
        let taken = asm.list(taken);
        let cursor = asm.counter();
        let to = asm.reserve(1);
        self.choose(match keyed {
            Some((head, position, key)) => Op::PickBy { bag, taken, cursor, to, head, position, key },
            None => Op::Pick { bag, taken, cursor, to, symbol },
        });
        to
    }

    /// The one term that a pattern can match, if it is ground or a bound variable.
    fn value_of(&mut self, pattern: &Pattern) -> Option<Register> {
        match *pattern {
            Pattern::Variable(variable) if self.is_bound(variable) => Some(self.variable(variable).register),
            Pattern::Ground(term) => Some(self.out.asm.constant(term)),
            _ => None,
        }
    }

    fn taken(&mut self, goal: &BagGoal<'a>) -> List {
        self.out.asm.list(&goal.taken)
    }

    /// A variable's value in the form in which it is listed as taken. A unit stands for no member.
    fn as_taken(&mut self, goal: &BagGoal<'a>, from: Register) -> Register {
        let symbol = goal.symbol;
        if self.out.has_unit(symbol) { self.out.asm.value(|to| Op::Spread { from, symbol, to }) } else { from }
    }

    /// Gives a variable some arguments of an associative term. True if that accounts for all that are left.
    fn distribute(&mut self, goal: &mut BagGoal<'a>, variable: VariableId) -> bool {
        let others = goal.plain.len();
        goal.plain.retain(|other| **other != Pattern::Variable(variable));
        let times = (1 + others - goal.plain.len()) as u32;
        let bag = goal.bag;
        let taken = self.taken(goal);
        let to = self.out.asm.reserve(1);
        let normal = self.normal_of_piece(goal.symbol, if goal.is_extended { Level::Top } else { Level::Below });
        let takes_any = self.rule.variables[variable].takes_anything();

        // The last variable takes all that is left.
        if goal.plain.is_empty() && times == 1 && (takes_any || !goal.is_extended) {
            if !self.out.has_unit(goal.symbol) {
                self.test(Op::Holds { bag, taken, spare: 1, bound: Bound::AtLeast });
            }
            self.bind(variable, Value { register: to, normal }, Some(Op::Without { bag, taken, to }));
            return true;
        }

        // Otherwise its part is chosen. Where any choice would do, only one is offered.
        let is_last_but_one =
            matches!(*goal.plain, [&Pattern::Variable(last)] if self.rule.variables[last].takes_anything());
        let order = match (goal.plain.is_empty(), goal.is_extended) {
            _ if takes_any && is_last_but_one => Parts::Half,
            (true, false) => Parts::WholeOnly,
            (true, true) if times > 1 => Parts::WholeFirst,
            _ => Parts::SmallestFirst,
        };
        let cursor = self.out.asm.counter();
        self.choose(Op::Subset { bag, taken, times, cursor, to, order });
        self.bind(variable, Value { register: to, normal }, None);
        let part = self.as_taken(goal, to);
        goal.taken.extend((0..times).map(|_| part));
        false
    }

    /// Accounts for the members that no plain pattern has taken.
    fn finish_bag(&mut self, mut goal: BagGoal<'a>, agenda: &mut Vec<Goal<'a>>) {
        let bag = goal.bag;
        let taken = self.taken(&goal);
        let to = self.out.asm.reserve(1);
        let rest = Op::Without { bag, taken, to };
        if goal.is_extended {
            let mut left_over = self.pending(rest, to);
            if self.out.has_unit(goal.symbol) {
                // A rule that took nothing would apply to any term of the operator.
                self.out.asm.emit(rest);
                self.differ(bag, to);
                left_over.pending = None;
            }
            self.extension.after = Some(left_over);
        } else if goal.is_associative {
            self.test(Op::Holds { bag, taken, spare: 0, bound: Bound::Exactly });
        } else if let [each] = *goal.repeated.as_slice()
            && let Some(sequence) = self.catch_all(each)
        {
            self.bind_to(sequence, to, Some(rest));
        } else if !goal.repeated.is_empty() {
            self.out.asm.emit(rest);
            if let Some(bag) = self.share_out(to, goal.symbol, &mut goal.repeated) {
                agenda.push(Goal::Bag(BagGoal { bag, taken: Vec::new(), ..goal }));
            }
        }
    }
}
