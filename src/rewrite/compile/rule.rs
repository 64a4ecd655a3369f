//! One rule: the rest of its left side, its conditions, and its right side.

use super::assembler::Label;
use super::automaton::Row;
use super::goal::{Goal, Level};
use super::{Compiler, Extent, asked_by};
use crate::base::hash::HashMap;
use crate::language::{Condition, Pattern, Rule, VariableId};
use crate::rewrite::code::{ALL_RULES, Event, Op, ProgramId, Register};
use crate::term::{Symbol, TermId};

/// How a term is built.
#[derive(Clone, Copy)]
pub(super) enum Mode {
    /// Builds the term as it is written.
    Plain,
    /// Computes primitives, and leaves all other rewriting to the scheduler.
    Step,
    /// Gives the normal form. In a condition, a primitive that has no answer goes to the label.
    Evaluate { program: ProgramId, no_answer: Option<Label> },
}

impl Mode {
    pub(super) fn program(self) -> Option<ProgramId> {
        if let Mode::Evaluate { program, .. } = self { Some(program) } else { None }
    }
}

/// What is known of a value being in normal form. For a sequence, this is said of its elements.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Normal {
    Unknown,
    Under(ProgramId),
    /// Some arguments of the associative term being rewritten. Each is normal, but together they may be a redex.
    PieceOf(Symbol, ProgramId),
}

impl Normal {
    pub(super) fn holds_under(self, program: ProgramId) -> bool {
        self == Normal::Under(program) || self == Normal::Under(ALL_RULES)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Value {
    pub(super) register: Register,
    pub(super) normal: Normal,
}

#[derive(Clone, Copy)]
pub(super) struct Binding {
    pub(super) value: Value,
    /// Builds the value. It is put off until the first use, so a failing condition does not pay for it.
    pub(super) pending: Option<Op>,
}

/// What the code so far has established. It is restored after code that may not run, such as a loop's body.
#[derive(Clone)]
pub(super) struct Scope<'a> {
    pub(super) variables: Vec<Option<Binding>>,
    /// Subterms that are matched or built already.
    pub(super) known: HashMap<&'a Pattern, Value>,
}

/// The arguments that an associative left side leaves over. Those of a bag all count as coming after the match.
#[derive(Clone, Copy, Default)]
pub(super) struct Extension {
    pub(super) before: Option<Binding>,
    pub(super) after: Option<Binding>,
}

pub(super) struct RuleCompiler<'a, 'c> {
    pub(super) out: &'c mut Compiler<'a>,
    pub(super) id: usize,
    pub(super) rule: &'a Rule,
    pub(super) scope: Scope<'a>,
    /// Where the next way of matching is tried.
    pub(super) fail: Label,
    /// What holds of the parts of the term being matched.
    pub(super) normal: Normal,
    pub(super) extension: Extension,
    /// Holds the height of the choice stack before the first loop.
    pub(super) mark: Option<Register>,
}

impl<'a> Compiler<'a> {
    pub(super) fn rule(&mut self, row: Row<'a>, fail: Label) {
        let rule = self.source(row.rule);
        let may_recurse = asked_by(rule, self.plan.store).iter().any(|symbol| self.recursive.contains(symbol));
        let normal = if self.current().is_stepwise { Normal::Unknown } else { Normal::Under(self.program) };
        let known = row.matched.iter().map(|&(pattern, register)| (pattern, Value { register, normal })).collect();
        let scope = Scope { variables: vec![None; rule.variables.len()], known };
        let mut compiler = RuleCompiler {
            out: self,
            id: row.rule,
            rule,
            scope,
            fail,
            normal,
            extension: Extension::default(),
            mark: None,
        };
        compiler.note(Event::Tried);
        compiler.solve(row.open.into_iter().chain(row.compared).map(|(pattern, at)| Goal::Term(pattern, at)).collect());
        if may_recurse {
            compiler.out.asm.emit(Op::Attempt);
        }
        for condition in rule.conditions.iter() {
            compiler.condition(condition, ALL_RULES);
        }
        compiler.conclude();
    }
}

impl<'a> RuleCompiler<'a, '_> {
    /// Emits a test that leads to the next way of matching when it fails.
    pub(super) fn test(&mut self, op: Op) {
        self.out.asm.branch(op, self.fail);
    }

    /// Emits an instruction that chooses, and is run again when anything after it fails.
    pub(super) fn choose(&mut self, op: Op) {
        let retry = self.out.asm.label_here();
        self.test(op);
        self.fail = retry;
    }

    /// The rule of the file whose step this is.
    fn origin(&self) -> Option<u32> {
        self.out.derived(self.id).map_or(Some(self.id), |derived| derived.origin).map(|rule| rule as u32)
    }

    /// Emits a test that two registers hold different terms.
    pub(super) fn differ(&mut self, a: Register, b: Register) {
        let differ = self.out.asm.label();
        self.out.asm.branch(Op::Same { a, b }, differ);
        self.test(Op::Jump);
        self.out.asm.place(differ);
    }

    /// A part of the term being matched, which the instruction builds once it is needed.
    pub(super) fn pending(&self, op: Op, register: Register) -> Binding {
        Binding { value: Value { register, normal: self.normal }, pending: Some(op) }
    }

    /// What holds of some arguments of an associative term that is being matched.
    pub(super) fn normal_of_piece(&self, symbol: Symbol, level: Level) -> Normal {
        match self.normal {
            // The unit is no part of the term, so nothing is known of it.
            _ if self.out.plan.store.unit(symbol).is_some_and(|unit| !self.is_inert(unit, ALL_RULES)) => {
                Normal::Unknown
            }
            Normal::Under(program) if level == Level::Top => Normal::PieceOf(symbol, program),
            other => other,
        }
    }

    /// Emits code that builds terms in another way than the rule does elsewhere, and so shares no subterm with that.
    pub(super) fn apart<T>(&mut self, emit: impl FnOnce(&mut Self) -> T) -> T {
        let known = std::mem::take(&mut self.scope.known);
        let result = emit(self);
        self.scope.known = known;
        result
    }

    pub(super) fn note(&mut self, event: Event) {
        if let Some(rule) = self.origin().filter(|_| self.out.plan.with_statistics) {
            self.out.asm.emit(Op::Note { rule, event });
        }
    }

    pub(super) fn is_bound(&self, variable: VariableId) -> bool {
        self.scope.variables[variable].is_some()
    }

    pub(super) fn bind(&mut self, variable: VariableId, value: Value, pending: Option<Op>) {
        self.scope.variables[variable] = Some(Binding { value, pending });
        for &kind in &self.rule.variables[variable].kinds {
            let from = self.variable(variable).register;
            self.test(Op::HasKind { from, kind });
        }
    }

    pub(super) fn variable(&mut self, variable: VariableId) -> Value {
        let binding = self.scope.variables[variable].as_mut().expect("the checker found every variable bound");
        if let Some(op) = binding.pending.take() {
            self.out.asm.emit(op);
        }
        binding.value
    }

    /// Builds the pending values that the pattern uses, before a loop would build them again and again.
    pub(super) fn force(&mut self, pattern: &Pattern) {
        pattern.outer_variables(&mut |variable| {
            if self.is_bound(variable) {
                self.variable(variable);
            }
        });
    }

    /// The program rewrites the condition's terms.
    fn condition(&mut self, condition: &'a Condition, program: ProgramId) {
        match condition {
            Condition::Equal(a, b) => self.equal(a, b, program),
            Condition::Unequal(a, b) => {
                let a = self.condition_term(a, program);
                let b = self.condition_term(b, program);
                self.differ(a, b);
            }
            Condition::Same(a, b) => {
                self.check_lengths(a);
                self.check_lengths(b);
                let [a, b] = [a, b].map(|side| self.apart(|this| this.build(side, Mode::Plain)));
                self.test(Op::Identical { a, b });
            }
            Condition::Match { pattern, subject } => {
                let subject = self.condition_term(subject, program);
                self.normal = Normal::Under(program);
                self.solve(vec![Goal::Term(pattern, subject)]);
            }
            Condition::By { inner, rules, .. } => {
                let program = self.out.plan.by_groups[rules];
                self.apart(|this| this.condition(inner, program));
            }
            Condition::Not(inner) => {
                let scope = self.scope.clone();
                let fail = self.fail;
                let mark = self.mark.take();
                // The inner condition gets a way out of its own: where it fails, the negation holds.
                let holds = self.out.asm.label();
                self.fail = holds;
                self.condition(inner, program);
                self.cut();
                self.scope = scope;
                self.fail = fail;
                self.mark = mark;
                self.test(Op::Jump);
                self.out.asm.place(holds);
            }
        }
    }

    fn equal(&mut self, a: &'a Pattern, b: &'a Pattern, program: ProgramId) {
        let a = self.condition_term(a, program);
        let op = match *b {
            Pattern::Ground(term) if self.is_inert(term, program) => Op::Is { from: a, term },
            _ => Op::Same { a, b: self.condition_term(b, program) },
        };
        self.test(op);
    }

    fn condition_term(&mut self, term: &'a Pattern, program: ProgramId) -> Register {
        self.check_lengths(term);
        let start = self.out.asm.here();
        let from = self.build(term, Mode::Evaluate { program, no_answer: Some(self.fail) });
        let end = self.out.asm.here();
        self.out.asm.code.conditions.push(start..end);
        if self.out.plan.primitives.values().any(|primitive| matches!(primitive, super::Primitive::Offered(..))) {
            self.test(Op::Answered { from });
        }
        self.note(Event::Resumed);
        from
    }

    fn cut(&mut self) {
        if let Some(mark) = self.mark {
            self.out.asm.emit(Op::Cut { mark });
        }
    }

    /// Emits the step itself, once all conditions hold.
    fn conclude(&mut self) {
        let rule = self.rule;
        let program = self.out.program;
        self.check_lengths(&rule.right);
        if self.out.extent != Extent::EveryStep {
            self.cut();
        }
        if let Some(rule) = self.origin() {
            self.out.asm.emit(Op::Fire { rule });
        }
        self.note(Event::Fired);
        let Extension { before, after } = self.extension;
        let rest = [before, after].map(|part| {
            let Binding { value, pending } = part?;
            if let Some(op) = pending {
                self.out.asm.emit(op);
            }
            Some(value.register)
        });
        if self.out.current().is_stepwise {
            let from = self.extended(rest, Mode::Step);
            self.trace(from);
            if let Some(rule) = self.origin().filter(|_| self.out.extent == Extent::EveryStep) {
                self.out.asm.emit(Op::Offer { rule, from });
                return self.test(Op::Jump);
            }
            return self.out.asm.emit(Op::Return { from });
        }

        // Innermost never builds the right side as it is written, so a trace has to.
        if self.out.plan.traced.contains(&self.id) {
            let known = self.scope.known.clone();
            let result = self.extended(rest, Mode::Plain);
            self.trace(result);
            self.scope.known = known;
        }
        match rest {
            [None, None] => self.build_and_return(&rule.right, program),
            _ => {
                let from = self.extended(rest, Mode::Evaluate { program, no_answer: None });
                let is_lone = self.out.asm.label();
                self.out.asm.branch(Op::HasSymbol { from, symbol: rule.symbol() }, is_lone);
                self.out.asm.emit(Op::TailReduce { program, from });
                self.out.asm.place(is_lone);
                self.out.asm.emit(Op::Return { from });
            }
        }
    }

    /// The right side, between the arguments that the left side has left over. Their join is not rewritten here.
    fn extended(&mut self, [before, after]: [Option<Register>; 2], mode: Mode) -> Register {
        let symbol = self.rule.symbol();
        let right = &self.rule.right;
        if before.or(after).is_none() {
            return self.build(right, mode);
        }
        let parts = match right {
            Pattern::Apply(top, arguments) if *top == symbol => arguments.as_slice(),
            _ => std::slice::from_ref(right),
        };
        let arguments: Vec<_> = before.into_iter().chain(self.arguments(symbol, parts, mode)).chain(after).collect();
        let arguments = self.out.asm.list(&arguments);
        self.out.asm.value(|to| Op::Make { symbol, arguments, to })
    }

    fn trace(&mut self, result: Register) {
        if let Some(rule) = self.origin().filter(|&rule| self.out.plan.traced.contains(&(rule as usize))) {
            let redex = match self.out.derived(self.id).and_then(|derived| derived.redex.as_ref()) {
                Some(redex) => self.build(redex, Mode::Plain),
                None => self.out.subject(self.rule.symbol()),
            };
            self.out.asm.emit(Op::Trace { rule, redex, result });
        }
    }

    /// Whether a ground term is plainly normal. A large one is left for the machine to find out, once.
    pub(super) fn is_inert(&self, term: TermId, program: ProgramId) -> bool {
        const MOST_VISITED: usize = 64;
        let store = self.out.plan.store;
        let mut pending = vec![term];
        for _ in 0..MOST_VISITED {
            match pending.pop() {
                None => return true,
                Some(next) if self.out.routine_of(program, store.symbol(next)).is_some() => break,
                Some(next) => store.append_arguments(next, &mut pending),
            }
        }
        false
    }
}
