//! What is left to match of a pattern, and how urgent each part is.

use crate::language::Pattern;
use crate::rewrite::code::{Op, Register};
use crate::term::{Symbol, Theory};

pub(super) enum Goal<'a> {
    Term(&'a Pattern, Register),
    Bag(BagGoal<'a>),
    Run(RunGoal<'a>),
    /// The patterns for the arguments of a list from the position in `start` on. The first is a `...`.
    List {
        list: Register,
        start: Register,
        patterns: &'a [Pattern],
    },
    /// A `...` in a list, and the instruction that cuts its segment out into the register.
    Segment(&'a Pattern, Op, Register),
}

/// Where a pattern stands in the left side.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Level {
    Top,
    Below,
}

/// From first to last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Priority {
    Test,
    LookUp,
    PickStructure,
    PickAny,
    Distribute,
    DistributeWithExtension,
    OrderedLoop,
    UnorderedLoop,
    /// A loop that needs a sequence that another has yet to bind.
    Waiting,
}

pub(super) fn is_each(pattern: &Pattern) -> bool {
    matches!(pattern, Pattern::Each(..))
}

/// The arguments of an operator that is associative and not commutative, from some position on.
#[derive(Clone, Copy)]
pub(super) struct RunGoal<'a> {
    pub(super) list: Register,
    pub(super) symbol: Symbol,
    /// Those that are left.
    pub(super) patterns: &'a [Pattern],
    pub(super) level: Level,
    /// The position at which the first pattern has started, and that for the next.
    pub(super) first: Register,
    pub(super) next: Register,
}

pub(super) struct BagGoal<'a> {
    pub(super) bag: Register,
    pub(super) symbol: Symbol,
    pub(super) is_associative: bool,
    /// At the top of an associative left side, arguments may be left over.
    pub(super) is_extended: bool,
    pub(super) plain: Vec<&'a Pattern>,
    pub(super) repeated: Vec<&'a Pattern>,
    pub(super) taken: Vec<Register>,
}

impl<'a> BagGoal<'a> {
    pub(super) fn new(bag: Register, symbol: Symbol, theory: Theory, patterns: &'a [Pattern], level: Level) -> Self {
        let (repeated, plain) = patterns.iter().partition(|pattern| is_each(pattern));
        let is_associative = theory == Theory::AssocComm;
        BagGoal {
            bag,
            symbol,
            is_associative,
            is_extended: is_associative && level == Level::Top,
            plain,
            repeated,
            taken: Vec::new(),
        }
    }
}
