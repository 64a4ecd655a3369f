//! From checked rules to code.
//!
//! `automaton` merges the free parts of an operator's left sides. At each of its leaves, `rule` compiles the rest
//! of one rule, with `matching`, `bags`, `runs` and `repetition` for patterns and `building` for right sides.

mod assembler;
mod automaton;
mod bags;
mod building;
mod goal;
mod matching;
mod repetition;
mod rule;
mod runs;

use assembler::{Assembler, Label};

use super::arithmetic::Arithmetic;
use super::code::{ALL_RULES, Code, Op, Program, ProgramId, Register, Routine, Stage};
use super::data::Data;
use super::primitives::Manner;
use crate::base::error::Error;
use crate::base::hash::{HashSet, IndexMap};
use crate::language::{Condition, Pattern, Rule, RuleIds};
use crate::term::{Store, Symbol, TermId, Theory, subterms};

#[derive(Clone, Copy)]
pub(super) enum Primitive {
    /// Its operator is free, unless it is a user's that shares the sign.
    Arithmetic(Arithmetic),
    Data(Data),
    /// One of those that [`Primitives`](super::Primitives) offers.
    Offered(u32, Manner),
}

impl Primitive {
    /// Whether it is one of `use order`, which take their arguments as they stand.
    pub(super) fn is_verbatim_data(self) -> bool {
        matches!(self, Primitive::Data(data) if data.is_verbatim())
    }
}

/// An argument that no rule reads, and the term to build in its place.
#[derive(Clone, Copy)]
pub(super) struct Omitted {
    pub(super) symbol: Symbol,
    pub(super) position: usize,
    pub(super) hole: TermId,
}

/// A rule that is made from one of the file's, or from none. Its number comes after those of the file's rules.
pub(super) struct Derived {
    pub(super) rule: Rule,
    /// The rule of the file whose steps it takes. With none, it only asks a question, and takes no step.
    pub(super) origin: Option<usize>,
    /// What a trace shows as the redex, if that is not the term that the rule is applied to.
    pub(super) redex: Option<Pattern>,
}

/// All that the code depends on.
pub(super) struct CompilerInput<'a> {
    pub(super) store: &'a Store,
    pub(super) rules: &'a [Rule],
    pub(super) derived: &'a [Derived],
    /// The program for the rules after each `by`.
    pub(super) by_groups: &'a IndexMap<RuleIds, ProgramId>,
    pub(super) primitives: IndexMap<Symbol, Primitive>,
    /// The symbol on top of packed terms.
    pub(super) packed: Option<Symbol>,
    pub(super) omitted: Option<Omitted>,
    pub(super) truths: [TermId; 2],
    pub(super) traced: HashSet<usize>,
    /// The rules whose failures are noted.
    pub(super) watched: &'a [usize],
    pub(super) with_statistics: bool,
}

/// How far a program takes a term.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Extent {
    /// Innermost, to its normal form.
    NormalForm,
    /// One step at the top.
    OneStep,
    /// Each step at the top, by any rule in any way. The results are offered one by one.
    EveryStep,
}

/// What a program is to do. The first must be innermost, with all rules that are not disabled.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Request {
    pub(super) rules: RuleIds,
    pub(super) extent: Extent,
}

struct Compiler<'a> {
    plan: &'a CompilerInput<'a>,
    asm: Assembler,
    /// Where the one `Backtrack` instruction is.
    backtrack: Label,
    program: ProgramId,
    extent: Extent,
    /// A rule whose `...` wait for each other.
    refused: Option<usize>,
    /// The operators from which conditions alone may lead on without end.
    recursive: HashSet<Symbol>,
}

pub(super) fn compile<'a>(
    plan: &CompilerInput<'_>,
    requests: impl Iterator<Item = &'a Request>,
) -> Result<Code, Error> {
    let mut asm = Assembler::default();
    let backtrack = asm.label_here();
    asm.emit(Op::Backtrack);
    let recursive = recursive_through_conditions(plan);
    let mut compiler =
        Compiler { plan, asm, backtrack, program: ALL_RULES, extent: Extent::NormalForm, refused: None, recursive };
    // Code refers to routines by number, so all are numbered first.
    let operators: Vec<_> = requests.map(|request| (request.extent, compiler.declare(request))).collect();
    for (program, (extent, operators)) in operators.iter().enumerate() {
        compiler.program = program as ProgramId;
        compiler.extent = *extent;
        compiler.entry_points();
        for (&symbol, rules) in operators.iter() {
            compiler.routine(symbol, rules);
        }
    }

    if let Some(Rule { name, place, .. }) = compiler.refused.map(|rule| compiler.source(rule)) {
        let help = "bind one of them first, in a pattern of its own";
        return Err(Error::input(format!(
            "{place}: in the rule `{name}`, two `...` each need the other's sequence; {help}"
        )));
    }
    if compiler.asm.is_overfull() {
        return Err(Error::input(format!(
            "a rule has more than {} parts that hold variables; split it up",
            Register::MAX
        )));
    }
    let mut code = compiler.asm.finish();
    code.strict =
        plan.primitives.iter().filter(|(_, it)| matches!(it, Primitive::Offered(..))).map(|(&it, _)| it).collect();
    Ok(code)
}

/// The operators that the conditions of a rule name.
fn asked_by(rule: &Rule, store: &Store) -> Vec<Symbol> {
    let mut symbols = Vec::new();
    for side in rule.conditions.iter().flat_map(Condition::terms) {
        side.walk(&mut |part| match *part {
            Pattern::Apply(symbol, _) => symbols.push(symbol),
            Pattern::Ground(term) => symbols.extend(subterms(store, term).map(|inner| store.symbol(inner))),
            _ => {}
        });
    }
    symbols
}

/// In the graph that leads from an operator to those in the conditions of its rules, the operators that reach a circle.
fn recursive_through_conditions(plan: &CompilerInput<'_>) -> HashSet<Symbol> {
    let mut edges = Vec::new();
    for rule in plan.rules {
        edges.extend(asked_by(rule, plan.store).into_iter().map(|asked| (rule.symbol(), asked)));
    }
    loop {
        let askers: HashSet<Symbol> = edges.iter().map(|&(asker, _)| asker).collect();
        let before = edges.len();
        edges.retain(|(_, asked)| askers.contains(asked));
        if edges.len() == before {
            return askers;
        }
    }
}

impl<'a> Compiler<'a> {
    fn source(&self, rule: usize) -> &'a Rule {
        self.derived(rule).map_or_else(|| &self.plan.rules[rule], |derived| &derived.rule)
    }

    fn derived(&self, rule: usize) -> Option<&'a Derived> {
        rule.checked_sub(self.plan.rules.len()).map(|at| &self.plan.derived[at])
    }

    /// Adds the program with empty routines, and gives the rules of each.
    fn declare(&mut self, request: &Request) -> IndexMap<Symbol, RuleIds> {
        let mut operators: IndexMap<Symbol, RuleIds> =
            self.plan.primitives.keys().map(|&it| (it, Vec::new())).collect();
        for &rule in request.rules.iter() {
            operators.entry(self.source(rule).symbol()).or_default().push(rule);
        }
        let arities: Vec<_> = operators.keys().map(|&symbol| self.arity(symbol)).collect();
        let code = &mut self.asm.code;
        let id = code.programs.len() as ProgramId;
        let mut add = |symbol, arity| {
            code.routines.push(Routine { start: 0, symbol, arity, program: id });
            code.routines.len() as u32 - 1
        };
        let mut routines = vec![None; operators.keys().map(|symbol| symbol.index() + 1).max().unwrap_or(0)];
        for (&symbol, arity) in operators.keys().zip(arities) {
            routines[symbol.index()] = Some(add(symbol, arity));
        }
        let traversal = add(Symbol::HOLE, None);
        code.programs.push(Program {
            routines,
            is_stepwise: request.extent != Extent::NormalForm,
            start: 0,
            traversal,
        });
        operators
    }

    fn current(&self) -> &Program {
        &self.asm.code.programs[self.program as usize]
    }

    /// Emits the code that starts the program, and its traversal: the routine that rewrites the arguments of any term,
    /// and then the term.
    fn entry_points(&mut self) {
        let program = self.program;
        let is_stepwise = self.current().is_stepwise;
        let traversal = self.current().traversal;
        let asm = &mut self.asm;
        asm.code.programs[program as usize].start = asm.here();
        asm.registers = 0;
        let term = asm.reserve(1);
        let from = term;
        let to = term;
        let frame = asm.registers;
        asm.emit(if is_stepwise {
            Op::Reduce { program, from, to, frame }
        } else {
            Op::Normalise { program, from, to, frame }
        });
        asm.emit(Op::Halt);

        // The traversal finds the term in the first register, and the arguments to visit under the second.
        asm.code.routines[traversal as usize].start = asm.here();
        let visited = asm.reserve(1);
        let begin = asm.value(|to| Op::Begin { to });
        let index = asm.counter();
        let to = asm.reserve(1);
        let again = asm.label_here();
        let done = asm.label();
        asm.branch(Op::Nth { from: visited, index, offset: 0, to }, done);
        asm.emit(Op::Normalise { program, from: to, to, frame: asm.registers });
        asm.emit(Op::Push { from: to });
        asm.branch(Op::Again { index }, again);
        asm.place(done);
        asm.emit(Op::EndLike { like: term, visited, begin, to });
        asm.emit(Op::TailReduce { program, from: to });
    }

    /// Emits the routine of one operator: its primitive if it is one, its rules, and what is left if none applies.
    fn routine(&mut self, symbol: Symbol, rules: &[usize]) {
        let id = self.current().routine(symbol).expect("declared") as usize;
        self.asm.code.routines[id].start = self.asm.here();
        self.asm.registers = 0;
        self.asm.reserve(self.arity(symbol).unwrap_or(1));
        if let Some(&primitive) = self.plan.primitives.get(&symbol).filter(|_| self.extent != Extent::EveryStep) {
            self.try_primitive(symbol, primitive);
        }
        // A rule that is watched shares no test with its neighbours, so that each of its failures is seen.
        let watched = self.plan.watched;
        self.watch(symbol, rules, Stage::Offered);
        for group in rules.chunk_by(|a, b| !watched.contains(a) && !watched.contains(b)) {
            let next = self.asm.label();
            self.watch(symbol, group, Stage::Tried);
            self.automaton(symbol, group, next);
            self.asm.place(next);
            self.watch(symbol, group, Stage::Failed);
        }
        let from = if self.current().is_stepwise { self.asm.constant(TermId::NONE) } else { self.subject(symbol) };
        self.asm.emit(Op::Return { from });
    }

    fn watch(&mut self, symbol: Symbol, rules: &[usize], stage: Stage) {
        for &rule in self.plan.watched.iter().filter(|rule| rules.contains(rule)) {
            let registers = self.asm.registers;
            let from = if stage == Stage::Failed { self.subject(symbol) } else { 0 };
            self.asm.emit(Op::Watch { rule: rule as u32, stage, from });
            self.asm.registers = registers;
        }
    }

    fn try_primitive(&mut self, symbol: Symbol, primitive: Primitive) {
        let registers = self.asm.registers;
        let no_answer = self.asm.label();
        let mut arguments: Vec<_> = (0..self.arity(symbol).unwrap_or(1) as Register).collect();
        let evaluator = (!self.current().is_stepwise).then_some(self.program);
        if let (Primitive::Offered(_, Manner::Normalising), None) = (primitive, evaluator) {
            for argument in arguments.iter_mut() {
                *argument = self.normalise(ALL_RULES, *argument);
            }
        }
        let from = self.asm.reserve(1);
        self.primitive(primitive, &arguments, from, evaluator, no_answer);
        self.asm.emit(Op::Return { from });
        self.asm.place(no_answer);
        self.asm.registers = registers;
    }

    /// Computes a primitive into `to`, and normalises the answer if there is an `evaluator`. Arithmetic on an operator
    /// that is not free gets the whole term as its one argument.
    fn primitive(
        &mut self,
        primitive: Primitive,
        arguments: &[Register],
        to: Register,
        evaluator: Option<ProgramId>,
        fail: Label,
    ) {
        let op = match primitive {
            Primitive::Arithmetic(operation) if arguments.len() == 1 => Op::Fold { operation, from: arguments[0], to },
            Primitive::Data(operation) => Op::Data { operation, arguments: self.asm.list(arguments), to },
            Primitive::Arithmetic(operation) => Op::Arithmetic { operation, a: arguments[0], b: arguments[1], to },
            Primitive::Offered(which, _) => Op::Primitive { which, arguments: self.asm.list(arguments), to },
        };
        self.asm.branch(op, fail);
        let answers = [
            Symbol::INTEGER,
            Symbol::STRING,
            self.plan.store.symbol(self.plan.truths[0]),
            self.plan.store.symbol(self.plan.truths[1]),
        ];
        let may_be_redex = |&program: &ProgramId| match primitive {
            Primitive::Arithmetic(_) if arguments.len() == 1 => true,
            Primitive::Arithmetic(_) | Primitive::Data(_) => {
                answers.iter().any(|&symbol| self.routine_of(program, symbol).is_some())
            }
            Primitive::Offered(..) => true,
        };
        if let Some(program) = evaluator.filter(may_be_redex) {
            self.asm.emit(Op::Normalise { program, from: to, to, frame: self.asm.registers });
        }
    }

    fn normalise(&mut self, program: ProgramId, from: Register) -> Register {
        self.asm.value(|to| Op::Normalise { program, from, to, frame: to + 1 })
    }

    fn routine_of(&self, program: ProgramId, symbol: Symbol) -> Option<u32> {
        self.asm.code.programs[program as usize].routine(symbol)
    }

    /// The term that the symbol's routine was called on.
    fn subject(&mut self, symbol: Symbol) -> Register {
        let Some(arity) = self.arity(symbol) else { return 0 };
        let to = self.asm.reserve(1);
        self.asm.make(symbol, &(0..arity as Register).collect::<Vec<_>>(), to);
        to
    }

    fn has_unit(&self, symbol: Symbol) -> bool {
        self.plan.store.unit(symbol).is_some()
    }

    /// The arity of a free symbol.
    fn arity(&self, symbol: Symbol) -> Option<u32> {
        match self.plan.store.symbols.theory(symbol) {
            Theory::Free(arity) => Some(arity),
            _ => None,
        }
    }
}
