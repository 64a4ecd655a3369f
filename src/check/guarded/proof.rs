//! Proofs as plain data: what the searches write, and what the checkers and the printers read.

use dashu_int::IBig;

use super::model::{Call, Context, Fact, Measure, Refinement, Transition, Values};
use super::stand_ins::Terminating;
use crate::base::hash::IndexMap;
use crate::check::linear::Linear;
use crate::term::open::{Fun, Position, Substitution, Term, Var};

/// Why the two sides of a critical peak meet.
#[derive(Clone)]
pub(super) enum Join {
    /// The facts cannot hold together.
    Impossible,
    /// The two are one term, so this needs no termination.
    Trivial,
    /// The facts say that they have one value.
    Met,
    Step(Step, Box<Join>),
    /// Where the fact holds, and where it does not.
    Cases(Fact, Box<[Join; 2]>),
    /// Where the sequence is empty, and where it is not.
    Length(Var, Box<[Join; 2]>),
}

#[derive(Clone)]
pub(super) struct Step {
    /// A position among the terms of [`Sides`](super::model::Sides).
    pub side: usize,
    pub position: Position,
    pub rule: usize,
    /// Which of the rule's matches.
    pub way: usize,
}

/// No chain of calls is infinite.
#[derive(Clone)]
pub(super) struct Termination {
    pub values: Values,
    /// For [`Values::Unique`]: a join for each critical peak. There are none where each term has one derivation.
    pub joins: Vec<Join>,
    pub components: Vec<Component>,
}

/// Calls that can follow each other in a circle.
#[derive(Clone)]
pub(super) struct Component {
    pub calls: Vec<Call>,
    pub reason: Reason,
}

#[derive(Clone)]
pub(super) enum Reason {
    /// No call raises the rank. Those at these positions lower it and find it at zero or more, so they cannot recur.
    Ranking { ranking: Ranking, removed: Vec<usize>, rest: Vec<Component> },
    /// Special cases of the calls take their place.
    Refined { how: Refinement, rest: Vec<Component> },
    /// All rules that the calls can reach terminate.
    StandIns(Terminating),
    /// There is no proof.
    Open,
}

/// An integer for each redex, by its top.
#[derive(Clone, Default)]
pub(super) struct Ranking(pub IndexMap<Fun, Rank>);

#[derive(Clone, Default)]
pub(super) struct Rank {
    pub measures: Vec<Measure>,
    /// One for each measure.
    pub factors: Vec<IBig>,
    pub constant: IBig,
}

impl Rank {
    fn of(&self, measures: &[Linear]) -> Linear {
        let mut sum = Linear::number(self.constant.clone());
        self.factors.iter().zip(measures).for_each(|(factor, measure)| sum.add_multiple(factor, measure));
        sum
    }
}

impl Ranking {
    /// Those of the call's source and target.
    pub fn ranks(&self, call: &Call) -> Option<[&Rank; 2]> {
        Some([self.0.get(&call.from.root()?)?, self.0.get(&call.to.root()?)?])
    }

    /// The rank before and after one case of a call.
    pub fn values(ranks: [&Rank; 2], transition: &Transition) -> [Linear; 2] {
        [ranks[0].of(&transition.before), ranks[1].of(&transition.after)]
    }
}

impl Component {
    /// It and all that it leads to.
    pub fn with_rest(&self) -> Vec<&Component> {
        let rest = match &self.reason {
            Reason::Ranking { rest, .. } | Reason::Refined { rest, .. } => &rest[..],
            Reason::StandIns(_) | Reason::Open => &[],
        };
        std::iter::once(self).chain(rest.iter().flat_map(Component::with_rest)).collect()
    }

    pub fn is_closed(&self) -> bool {
        self.with_rest().iter().all(|component| !matches!(component.reason, Reason::Open))
    }
}

/// A set of terms, each of which leads to another: a *recurrent set* (Gupta and others, "Proving non-termination",
/// 2008). No term need ever come back.
#[derive(Clone)]
pub(super) struct Recurrence {
    pub start: Term,
    /// The variables of the start, which stand for normal forms, and the facts that make the set.
    pub context: Context,
    pub moves: Vec<Move>,
    /// The values that make one term of the set.
    pub example: Substitution,
}

/// From a redex to a part of what its rule has rewritten.
#[derive(Clone)]
pub(super) struct Move {
    pub rule: usize,
    pub way: usize,
    /// The number of a condition and which of its terms, or `None` for the right side.
    pub condition: Option<(usize, usize)>,
    pub position: Position,
}
