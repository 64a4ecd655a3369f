//! Flat code for right sides and the terms of conditions.
//!
//! A subterm that was matched, or that occurs twice, is built once. A term that is to be rewritten at once is not
//! built at all: its arguments go straight to its operator's routine.

use super::Primitive;
use super::goal::is_each;
use super::rule::{Binding, Mode, Normal, RuleCompiler, Value};
use crate::language::{Link, Pattern};
use crate::rewrite::code::{ALL_RULES, Event, Op, ProgramId, Register};
use crate::rewrite::primitives::Manner;
use crate::term::{Symbol, TermId, Theory};

/// Whether the value of a call is the routine's own result.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    Tail,
    Inner,
}

impl<'a> RuleCompiler<'a, '_> {
    pub(super) fn build(&mut self, pattern: &'a Pattern, mode: Mode) -> Register {
        let known = self.scope.known.get(pattern).copied();
        let value = match (pattern, known) {
            (_, Some(value)) if mode.program().is_none_or(|program| value.normal.holds_under(program)) => value,
            (&Pattern::Variable(variable), _) => self.variable(variable),
            // A constant that has rules is called like any other operator.
            (&Pattern::Ground(term), _)
                if mode.program().is_some_and(|program| self.is_defined_constant(term, program)) =>
            {
                let register = self.apply_free(self.out.plan.store.symbol(term), &[], mode, Position::Inner);
                Value { register, normal: mode.program().map_or(Normal::Unknown, Normal::Under) }
            }
            (&Pattern::Ground(term), _) => {
                let inert = mode.program().filter(|&program| self.is_inert(term, program));
                Value { register: self.out.asm.constant(term), normal: inert.map_or(Normal::Unknown, Normal::Under) }
            }
            (Pattern::Apply(symbol, arguments), _) => {
                let register = self.apply(*symbol, arguments, mode, Position::Inner);
                Value { register, normal: mode.program().map_or(Normal::Unknown, Normal::Under) }
            }
            (Pattern::Each(..), _) => unreachable!("`...` stands only among arguments"),
        };
        let value = mode.program().map_or(value, |program| self.normalised(value, program));
        // Only the rule's own program may stand in for the term: another would take steps that it must not.
        let own = (!self.out.current().is_stepwise).then_some(self.out.program);
        if mode.program() == own {
            self.scope.known.insert(pattern, value);
        }
        value.register
    }

    pub(super) fn build_and_return(&mut self, pattern: &'a Pattern, program: ProgramId) {
        let mode = Mode::Evaluate { program, no_answer: None };
        let from = match pattern {
            Pattern::Apply(symbol, arguments) if !self.scope.known.contains_key(pattern) => {
                self.apply(*symbol, arguments, mode, Position::Tail)
            }
            _ => self.build(pattern, mode),
        };
        self.out.asm.emit(Op::Return { from });
    }

    fn is_defined_constant(&self, term: TermId, program: ProgramId) -> bool {
        let symbol = self.out.plan.store.symbol(term);
        self.out.arity(symbol) == Some(0) && self.out.routine_of(program, symbol).is_some()
    }

    fn normalised(&mut self, value: Value, program: ProgramId) -> Value {
        let from = value.register;
        let register = match value.normal {
            normal if normal.holds_under(program) => return value,
            Normal::PieceOf(symbol, own) if own == program => {
                let asm = &mut self.out.asm;
                let to = asm.value(|to| Op::Move { from, to });
                let is_lone = asm.label();
                asm.branch(Op::HasSymbol { from, symbol }, is_lone);
                asm.emit(Op::Reduce { program, from, to, frame: asm.registers });
                asm.place(is_lone);
                to
            }
            _ => self.out.normalise(program, from),
        };
        Value { register, normal: Normal::Under(program) }
    }

    /// Builds arguments that hold no `...`.
    pub(super) fn arguments(&mut self, symbol: Symbol, patterns: &'a [Pattern], mode: Mode) -> Vec<Register> {
        let omitted = self.out.plan.omitted.filter(|omitted| omitted.symbol == symbol);
        let build = |(position, pattern): (usize, &'a Pattern)| {
            if let Some(omitted) = omitted.filter(|omitted| omitted.position == position) {
                return self.out.asm.constant(omitted.hole);
            }
            // A piece that goes back under its own symbol is rewritten with the whole.
            if let (&Pattern::Variable(variable), Some(program)) = (pattern, mode.program())
                && self.variable(variable).normal == Normal::PieceOf(symbol, program)
            {
                return self.variable(variable).register;
            }
            self.build(pattern, mode)
        };
        patterns.iter().enumerate().map(build).collect()
    }

    fn apply(&mut self, symbol: Symbol, patterns: &'a [Pattern], mode: Mode, position: Position) -> Register {
        if self.out.arity(symbol).is_some() {
            return self.apply_free(symbol, patterns, mode, position);
        }
        let to = if patterns.iter().any(is_each) {
            self.variadic(symbol, patterns, mode)
        } else {
            let arguments = self.arguments(symbol, patterns, mode);
            let arguments = self.out.asm.list(&arguments);
            self.out.asm.value(|to| Op::Make { symbol, arguments, to })
        };
        if let (Some(&primitive), Mode::Step) = (self.out.plan.primitives.get(&symbol), mode) {
            // The term of an operator with a unit may have lost that operator.
            let done = self.out.asm.label();
            self.out.asm.branch(Op::HasSymbol { from: to, symbol }, done);
            self.out.primitive(primitive, &[to], to, None, done);
            self.out.asm.place(done);
        }
        if let Some(program) = mode.program().filter(|&program| self.out.routine_of(program, symbol).is_some()) {
            let from = to;
            let frame = self.out.asm.registers;
            self.out.asm.emit(if position == Position::Tail {
                Op::TailReduce { program, from }
            } else {
                Op::Reduce { program, from, to, frame }
            });
            self.note(Event::Resumed);
        }
        to
    }

    fn apply_free(&mut self, symbol: Symbol, patterns: &'a [Pattern], mode: Mode, position: Position) -> Register {
        let primitive = self.out.plan.primitives.get(&symbol).copied().filter(|_| !matches!(mode, Mode::Plain));
        let argument_mode = match (primitive, mode) {
            (Some(Primitive::Offered(_, Manner::Normalising)), Mode::Step) => {
                Mode::Evaluate { program: ALL_RULES, no_answer: None }
            }
            (Some(Primitive::Offered(_, Manner::Verbatim | Manner::Occurrence)), _) => Mode::Step,
            _ => mode,
        };
        let registers = match primitive {
            Some(primitive) if primitive.is_verbatim_data() => {
                self.apart(|this| this.arguments(symbol, patterns, Mode::Step))
            }
            _ => self.arguments(symbol, patterns, argument_mode),
        };
        let to = self.out.asm.reserve(1);
        let done = self.out.asm.label();

        // A primitive is asked first. Only if it has no answer do the rules get the term.
        if let Some(primitive) = primitive {
            self.note(Event::Resumed);
            if let (Primitive::Offered(..), Mode::Evaluate { program, no_answer: Some(fail) }) = (primitive, mode) {
                self.out.primitive(primitive, &registers, to, Some(program), fail);
                return to;
            }
            let no_answer = self.out.asm.label();
            self.out.primitive(primitive, &registers, to, mode.program(), no_answer);
            self.out.asm.branch(Op::Jump, done);
            self.out.asm.place(no_answer);
        }
        match mode.program().and_then(|program| self.out.routine_of(program, symbol)) {
            Some(routine) => {
                self.out.asm.call(routine, &registers, (position == Position::Inner).then_some(to));
                self.note(Event::Resumed);
            }
            None => self.out.asm.make(symbol, &registers, to),
        }
        self.out.asm.place(done);
        to
    }

    /// The value of `X...`, if its elements can be used as they are.
    fn splice(&mut self, pattern: &Pattern, mode: Mode) -> Option<Register> {
        let Pattern::Each(body, links) = pattern else { return None };
        let sequence = matches!(**body, Pattern::Variable(_)).then(|| self.variable(links[0].sequence))?;
        mode.program().is_none_or(|program| sequence.normal.holds_under(program)).then_some(sequence.register)
    }

    /// Builds a list or a bag whose width is known only when the rule runs.
    fn variadic(&mut self, symbol: Symbol, patterns: &'a [Pattern], mode: Mode) -> Register {
        let begin = self.out.asm.value(|to| Op::Begin { to });
        // A condition that fails halfway must first drop the arguments that it has built.
        let abandon = self.out.asm.label();
        let (inner, outer_fail) = match mode {
            Mode::Evaluate { program, no_answer } => {
                (Mode::Evaluate { program, no_answer: no_answer.map(|_| abandon) }, no_answer)
            }
            _ => (mode, None),
        };
        let is_bag = self.out.plan.store.symbols.theory(symbol) == Theory::Bag;
        let mut base = None;
        for pattern in patterns.iter() {
            match self.splice(pattern, inner) {
                // The last `X...` is most often the rest of the bag that was matched.
                Some(sequence) if is_bag => {
                    if let Some(from) = base.replace(sequence) {
                        self.out.asm.emit(Op::PushAll { from });
                    }
                }
                _ => self.push(pattern, inner),
            }
        }
        if let Some(fail) = outer_fail.filter(|_| self.out.asm.is_used(abandon)) {
            let complete = self.out.asm.label();
            self.out.asm.branch(Op::Jump, complete);
            self.out.asm.place(abandon);
            self.out.asm.branch(Op::Abandon { begin }, fail);
            self.out.asm.place(complete);
        }
        self.out.asm.value(|to| Op::End { symbol, begin, base, to })
    }

    fn push(&mut self, pattern: &'a Pattern, mode: Mode) {
        if let Some(from) = self.splice(pattern, mode) {
            self.out.asm.emit(Op::PushAll { from });
        } else if let Pattern::Each(body, links) = pattern {
            self.force(pattern);
            self.for_each_element(links, |this| this.push(body, mode));
        } else {
            let from = self.build(pattern, mode);
            self.out.asm.emit(Op::Push { from });
        }
    }

    fn for_each_element(&mut self, links: &[Link], body: impl FnOnce(&mut Self)) {
        let sequences: Vec<_> = links.iter().map(|link| self.variable(link.sequence)).collect();
        let outside = self.scope.clone();
        let index = self.out.asm.counter();
        let again = self.out.asm.label_here();
        let done = self.out.asm.label();
        for (link, Value { register: from, normal }) in links.iter().zip(sequences) {
            let to = self.out.asm.reserve(1);
            self.out.asm.branch(Op::Nth { from, index, offset: 0, to }, done);
            self.scope.variables[link.element] = Some(Binding { value: Value { register: to, normal }, pending: None });
        }
        body(self);
        self.out.asm.branch(Op::Again { index }, again);
        self.out.asm.place(done);
        self.scope = outside;
    }

    /// Sequences that advance together must be equally long, or the rule does not apply.
    pub(super) fn check_lengths(&mut self, pattern: &Pattern) {
        match pattern {
            Pattern::Apply(_, arguments) => arguments.iter().for_each(|argument| self.check_lengths(argument)),
            Pattern::Each(body, links) => {
                for pair in links.windows(2) {
                    let [a, b] = [0, 1].map(|at| self.variable(pair[at].sequence).register);
                    self.test(Op::SameWidth { a, b });
                }
                if zips(body) {
                    self.force(pattern);
                    self.for_each_element(links, |this| this.check_lengths(body));
                }
            }
            _ => {}
        }
    }
}

/// Whether some `...` in the pattern runs through several sequences.
fn zips(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Apply(_, arguments) => arguments.iter().any(zips),
        Pattern::Each(body, links) => links.len() > 1 || zips(body),
        _ => false,
    }
}
