//! Proofs and loops as plain data: what the search writes, and what the checker and the printer read.

use std::collections::BTreeMap;

use super::problem::Problem;
use crate::term::open::{Fun, Position, Term};

/// `problem` has no infinite sequence, because `method` reduces it to the problems of `rest`.
#[derive(Clone, Debug)]
pub(super) struct Step {
    pub problem: Problem,
    pub method: Method,
    pub rest: Vec<Step>,
}

#[derive(Clone, Debug)]
pub(super) enum Method {
    /// Nothing counted is left.
    Trivial,
    /// Dependency pairs, with the marked symbol of each defined one.
    Pairs(BTreeMap<Fun, Fun>),
    /// Only the cycles of the dependency graph matter.
    Graph,
    /// The subterm criterion, with the argument chosen for each marked symbol.
    Subterm(BTreeMap<Fun, usize>),
    /// What is missing from the next problem decreases strictly.
    Order(Order),
    Transform(Transformation),
}

/// A step whose result follows from its parameters.
#[derive(Clone, Debug)]
pub(super) enum Transformation {
    Innermost,
    /// Replaces the pair at this index.
    Refine(Refinement, usize),
    /// `apply(f(xs), y)` becomes `next[f](xs, y)`, where `head` is the position of `f(xs)`.
    Uncurry {
        apply: Fun,
        head: usize,
        next: BTreeMap<Fun, Fun>,
    },
    /// Reads words, which are terms of unary symbols, backwards.
    Reverse,
    /// Puts each rule that changes the root in each context of one symbol.
    Contexts,
    Label(Labelling),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Refinement {
    Narrow,
    /// By the pairs that can come before it.
    Instantiate,
    /// By the pairs that can come after it.
    InstantiateForward,
    /// One step in its right side.
    Rewrite,
}

/// A model of the rules over `0..size`. For each symbol and values of its arguments: its value, and its labelled form.
#[derive(Clone, Debug)]
pub(super) struct Labelling {
    pub size: usize,
    pub table: BTreeMap<(Fun, Vec<usize>), (usize, Fun)>,
}

/// Each list of `length` values below `size`.
pub(super) fn tuples(size: usize, length: usize) -> impl Iterator<Item = Vec<usize>> {
    std::iter::successors(Some(vec![0; length]), move |values| {
        let at = values.iter().rposition(|&value| value + 1 < size)?;
        Some([&values[..at], &[values[at] + 1], &vec![0; length - at - 1]].concat())
    })
}

#[derive(Clone, Debug)]
pub(super) enum Order {
    Polynomials(Polynomials),
    Matrices {
        semiring: Semiring,
        meanings: BTreeMap<Fun, Affine>,
    },
    /// The weighted path order (Yamada, Kusakari and Sakabe, 2015). Without weights it is LPO or RPO.
    Path {
        weights: Option<Polynomials>,
        statuses: BTreeMap<Fun, Status>,
    },
}

/// What the entries of matrices are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Semiring {
    Natural,
    /// The naturals and minus infinity, with maximum for sum and sum for product.
    Arctic,
}

/// Each symbol means the greatest of its polynomials and zero.
pub(super) type Polynomials = BTreeMap<Fun, Vec<Polynomial>>;

/// The coefficient of each sorted product of variables. Only the constant may be negative, and none is zero.
pub(super) type Polynomial = BTreeMap<Vec<usize>, i64>;

/// By rows. `None` is minus infinity, in arctic matrices only.
pub(super) type Matrix = Vec<Vec<Option<i64>>>;

/// The sum of each argument times its square matrix, and a column.
#[derive(Clone, Debug)]
pub(super) struct Affine {
    pub arguments: Vec<Matrix>,
    pub constant: Matrix,
}

#[derive(Clone, Debug)]
pub(super) enum Status {
    /// The symbol stands for this argument.
    Collapse(usize),
    /// These arguments are compared, in this order or as a multiset.
    Compare { precedence: i64, arguments: Vec<usize>, is_multiset: bool },
}

/// `start` rewrites to a term that has an instance of `start` at `position`.
#[derive(Clone, Debug)]
pub(super) struct Loop {
    pub start: Term,
    pub steps: Vec<LoopStep>,
    pub position: Position,
}

#[derive(Clone, Debug)]
pub(super) struct LoopStep {
    /// An index into the rules of [`Problem::of`].
    pub rule: usize,
    pub position: Position,
    pub to: Term,
}
