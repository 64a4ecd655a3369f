//! The instructions that rules are compiled to.
//!
//! A *routine* holds all rules of one operator: a matching automaton whose leaves go on to conditions and right
//! sides. It works on a frame of registers, each a term or a counter. An instruction that fails goes to its
//! `target`. Most choices need no more, since the target is the choosing instruction, which keeps its cursor in a
//! register. Only loops over `...` reuse registers, so only they save them, with `Choice`.

use super::arithmetic::Arithmetic;
use super::data::Data;
use crate::language::Kind;
use crate::term::{Head, Symbol, TermId};

pub(super) type Register = u16;
pub(super) type ProgramId = u32;
pub(super) type RoutineId = u32;

/// The most registers that a routine can name.
pub(super) const WINDOW: usize = Register::MAX as usize + 1;

pub(super) type Registers = [TermId; WINDOW];

/// A run of [`Code::lists`].
#[derive(Clone, Copy, Debug)]
pub(super) struct List {
    pub(super) start: u32,
    pub(super) length: u32,
}

/// How a number of arguments must compare with the one that an instruction has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bound {
    Exactly,
    AtLeast,
}

impl Bound {
    #[inline]
    pub(super) fn admits(self, count: usize, wanted: u32) -> bool {
        match self {
            Bound::Exactly => count == wanted as usize,
            Bound::AtLeast => count >= wanted as usize,
        }
    }
}

/// In which order `Subset` offers the parts of a bag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Parts {
    SmallestFirst,
    WholeFirst,
    WholeOnly,
    /// Only the first half. A rule that splits a term and recurses then goes down a logarithm deep.
    Half,
}

/// `taken` lists the members of a bag that are matched already. Under an associative symbol, a taken term with
/// that symbol stands for its arguments. `frame` is the number of registers in use, above which a callee's start.
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
#[rustfmt::skip]
pub(super) enum Op {
    Set { to: Register, term: TermId },
    Move { from: Register, to: Register },
    Jump,

    /// Jumps by the top symbol, through a table that starts at the symbol `first`.
    Switch { from: Register, first: u32, table: List },
    /// Tests for a free symbol with at most three arguments, and loads them. It writes three registers in any case.
    Expect { from: Register, head: Head, to: Register },
    HasSymbol { from: Register, symbol: Symbol },
    /// Loads all arguments.
    Load { from: Register, to: Register },
    Unpack { from: Register, to: Register },
    Is { from: Register, term: TermId },
    Same { a: Register, b: Register },
    /// As `Same`, for `===`.
    Identical { a: Register, b: Register },
    HasKind { from: Register, kind: Kind },
    Width { from: Register, least: u32, bound: Bound },
    SameWidth { a: Register, b: Register },

    /// Chooses the next distinct member that is not taken and has the symbol.
    Pick { bag: Register, taken: List, cursor: Register, to: Register, symbol: Option<Symbol> },
    /// As `Pick`, for a member with this head whose argument at `position` is the term in `key`.
    PickBy { bag: Register, taken: List, cursor: Register, to: Register, head: Head, position: u8, key: Register },
    /// Tests that the bag holds all that is taken and `spare` members more.
    Holds { bag: Register, taken: List, spare: u32, bound: Bound },
    /// Chooses the next part that is there `times` times. The last choice is the unit, if there is one.
    Subset { bag: Register, taken: List, times: u32, cursor: Register, to: Register, order: Parts },
    /// What is not taken. Under an associative symbol, one member stands alone, and none is the unit or `NONE`.
    Without { bag: Register, taken: List, to: Register },

    /// The argument at `index + offset`.
    Nth { from: Register, index: Register, offset: u32, to: Register },
    Offset { from: Register, by: u32, to: Register },
    /// Chooses the next end of a segment that leaves `spare` arguments.
    Span { list: Register, start: Register, cursor: Register, spare: u32, to: Register },
    /// The end of the segment that leaves exactly `spare` arguments.
    LastSpan { list: Register, spare: u32, to: Register },
    Slice { list: Register, start: Register, end: Register, to: Register },

    /// The term as a node of an operator with a unit, which may then have fewer than two arguments.
    Spread { from: Register, symbol: Symbol, to: Register },
    /// Tests that there are `spare` arguments from `start` on.
    Leaves { list: Register, start: Register, spare: u32 },
    /// Tests that the arguments for which `run` stands come next, and gives the position after them.
    Follows { list: Register, start: Register, run: Register, to: Register },
    /// Some neighbouring arguments of an associative term. One stands alone, and none is the unit or `NONE`.
    Run { list: Register, start: Register, end: Register, to: Register },

    /// Counts one round of a loop, and jumps.
    Again { index: Register },
    /// Saves the registers. `Backtrack` restores them and goes to this instruction's target.
    Choice { frame: Register },
    Backtrack,
    Mark { to: Register },
    /// Forgets the choices since `Mark`.
    Cut { mark: Register },
    /// Adds an element to a chain that survives backtracking.
    Gather { chain: Register, from: Register },
    Collect { chain: Register, symbol: Symbol, to: Register },

    /// Build a term of a free symbol with one or two arguments.
    Make1 { head: Head, a: Register, to: Register },
    Make2 { head: Head, a: Register, b: Register, to: Register },
    /// Builds a term of any symbol, passing over `NONE`.
    Make { symbol: Symbol, arguments: List, to: Register },
    /// Starts a list of arguments of unknown length.
    Begin { to: Register },
    Push { from: Register },
    PushAll { from: Register },
    /// Builds the term. The members of `base` are added without being copied.
    End { symbol: Symbol, begin: Register, base: Option<Register>, to: Register },
    /// Builds the term `like` again, with the list in place of the arguments of `visited`: all its own, or some members.
    EndLike { like: Register, visited: Register, begin: Register, to: Register },
    /// Drops the list, and jumps.
    Abandon { begin: Register },

    Arithmetic { operation: Arithmetic, a: Register, b: Register, to: Register },
    /// Arithmetic on the integers among the arguments of a whole term.
    Fold { operation: Arithmetic, from: Register, to: Register },
    Data { operation: Data, arguments: List, to: Register },
    Primitive { which: u32, arguments: List, to: Register },
    /// Fails on a primitive that has found no answer.
    Answered { from: Register },

    /// Rewrites a free symbol over normal arguments, without building that term. The target is the routine's start.
    Call { routine: RoutineId, arguments: [Register; 3],
        to: Register,
        frame: Register,
    },
    TailCall { routine: RoutineId, arguments: [Register; 3] },
    /// For more than three arguments. With no `to` it is a tail call.
    WideCall { routine: RoutineId, arguments: List, to: Option<Register>, frame: Register },
    /// Rewrites a term whose arguments are normal.
    Reduce { program: ProgramId, from: Register, to: Register, frame: Register },
    TailReduce { program: ProgramId, from: Register },
    /// Rewrites any term.
    Normalise { program: ProgramId, from: Register, to: Register, frame: Register },
    Return { from: Register },
    Halt,

    /// A rule applies: one step.
    Fire { rule: u32 },
    /// A rule whose conditions may lead back to it is about to try them.
    Attempt,
    /// For statistics: the time from here on is this rule's.
    Note { rule: u32, event: Event },
    Trace { rule: u32, redex: Register, result: Register },
    /// Hands one of several results to the caller of the machine.
    Offer { rule: u32, from: Register },
    /// For `--why`: how far the term has come with this rule.
    Watch { rule: u32, stage: Stage, from: Register },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stage {
    /// The rules of its operator are about to be tried.
    Offered,
    /// No earlier rule has fired.
    Tried,
    Failed,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Event {
    Tried,
    Fired,
    Resumed,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Instruction {
    pub(super) op: Op,
    pub(super) target: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Routine {
    pub(super) start: u32,
    pub(super) symbol: Symbol,
    /// A free symbol's arguments arrive in the first registers. Any other term arrives whole in register 0.
    pub(super) arity: Option<u32>,
    pub(super) program: ProgramId,
}

/// The routines for one choice of rules. They either rewrite innermost to normal form, or take one step at the top
/// and give `NONE` if there is none. A program's id is also that of its memo table.
#[derive(Default)]
pub(super) struct Program {
    /// By symbol.
    pub(super) routines: Vec<Option<RoutineId>>,
    pub(super) is_stepwise: bool,
    /// Code that applies the program to register 0, and halts.
    pub(super) start: u32,
    /// The routine behind `Normalise`.
    pub(super) traversal: RoutineId,
}

impl Program {
    #[inline]
    pub(super) fn routine(&self, symbol: Symbol) -> Option<RoutineId> {
        self.routines.get(symbol.index()).copied().flatten()
    }
}

/// The program of conditions: innermost, with all rules that are not disabled.
pub(super) const ALL_RULES: ProgramId = 0;

#[derive(Default)]
pub(super) struct Code {
    pub(super) instructions: Vec<Instruction>,
    /// Lists of registers, and the tables of `Switch`.
    pub(super) lists: Vec<u32>,
    pub(super) routines: Vec<Routine>,
    pub(super) programs: Vec<Program>,
    /// The most registers that any routine uses.
    pub(super) frame: usize,
    /// The primitives that are not arithmetic.
    pub(super) strict: Vec<Symbol>,
    /// The instructions that evaluate the terms of conditions, in order.
    pub(super) conditions: Vec<std::ops::Range<u32>>,
}

impl Code {
    /// Whether a call that goes on at this instruction was made for the term of a condition.
    pub(super) fn is_in_condition(&self, resume: u32) -> bool {
        let at = self.conditions.partition_point(|range| range.end < resume);
        self.conditions.get(at).is_some_and(|range| range.start < resume)
    }

    #[inline]
    pub(super) fn list(&self, list: List) -> &[u32] {
        &self.lists[list.start as usize..][..list.length as usize]
    }
}
