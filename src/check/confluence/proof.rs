//! The witnesses of confluence and of its failure. The searches make them, `verify` checks them, `explain` prints them.

use crate::base::budget::Budget;
use crate::check::finding::Finding;
use crate::check::termination;
use crate::check::trs::{Derivation, Peak, Rule, System};
use crate::term::open::{Fun, Term, Var};

/// Two derivations with one end.
#[derive(Clone, Debug)]
pub(super) struct Join {
    pub(super) left: Derivation,
    pub(super) right: Derivation,
}

impl Join {
    pub(super) fn rules(&self) -> impl Iterator<Item = usize> {
        self.left.steps.iter().chain(&self.right.steps).map(|step| step.rule)
    }
}

/// If the join does not start at the left term of the peak, one parallel step or multistep leads there.
#[derive(Clone, Debug)]
pub(super) struct Closing {
    pub(super) peak: Peak,
    pub(super) join: Join,
}

/// A proof of termination, which the checker of such proofs has accepted for this very system.
#[derive(Clone, Debug)]
pub(super) struct Termination {
    system: System,
    finding: Finding,
}

impl Termination {
    pub(super) fn prove(system: &System, budget: &Budget<'_>) -> Option<Termination> {
        termination::prove(system, budget).map(|finding| Termination { system: system.clone(), finding })
    }

    pub(super) fn system(&self) -> &System {
        &self.system
    }

    pub(super) fn finding(&self) -> &Finding {
        &self.finding
    }
}

#[derive(Clone, Debug)]
pub(super) struct Proof {
    pub(super) system: System,
    pub(super) reason: Reason,
    /// Of the critical peaks, where the reason needs that. Rules are numbered as in [`symmetric`].
    pub(super) closings: Vec<Closing>,
}

#[derive(Clone, Debug)]
pub(super) enum Reason {
    KnuthBendix(Termination),
    /// Orthogonal, if there is nothing to close.
    DevelopmentClosed,
    StronglyClosed,
    /// The rules that close the peaks terminate.
    TerminatingClosers(Termination),
    /// The rules that join the peaks are confluent, and those of them that duplicate terminate relative to all rules.
    ConfluentClosers(Box<Proof>, Option<Termination>),
    /// The rules that convert the sides of the parallel peaks are confluent.
    ConfluentConverters(Box<Proof>),
    /// A label for each rule. The rules that duplicate terminate relative to the others.
    Labelled(Vec<usize>, Option<Termination>),
    ParallelLabelled(Vec<usize>),
    /// Each derivation shows a law that the other system has in its signature.
    Laws(Vec<Derivation>, Box<Proof>),
    /// Each rule of the other system is derived by ours, and the sides of each of ours are converted by its rules.
    Replaced {
        derived: Vec<Derivation>,
        converted: Vec<Join>,
        by: Box<Proof>,
    },
    /// For each symbol the sorts of its arguments and then its own, and proofs for the rules of each sort.
    Sorted(Vec<Vec<usize>>, Vec<Proof>),
    /// Some rules are confluent. The others terminate relative to them, and stay out of their way.
    Apart(Box<Proof>, Termination),
    Shaped(Shape),
}

/// Whether the steps that a criterion speaks of may be several, side by side.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Steps {
    Single,
    Parallel,
}

/// What makes rules confluent that cannot overlap, though they repeat variables on the left.
#[derive(Clone, Copy, Debug)]
pub(super) enum Shape {
    /// Ohta, Oyamaguchi and Toyama (1995).
    SimplyRightLinear,
    /// Gomi, Oyamaguchi and Ohta (1996), who call it strongly depth-preserving.
    DepthPreserving,
    /// Sakai, Oyamaguchi and Ogawa (2015).
    WeaklyShallow,
}

/// The rules, and then each of them backwards. A join in this system is a conversion.
pub(super) fn symmetric(system: &System) -> System {
    let back = |rule: &Rule| Rule::new(format!("{} backwards", rule.name), &rule.right, &rule.left);
    system.with_rules(system.rules.iter().cloned().chain(system.rules.iter().map(back)))
}

/// Two derivations from one term, whose ends were not seen to meet.
pub(super) type Suspect = [Derivation; 2];

/// Two derivations from one term, whose ends have no common reduct.
#[derive(Clone, Debug)]
pub(super) struct Refutation {
    pub(super) forks: [Derivation; 2],
    pub(super) obstacle: Obstacle,
}

#[derive(Clone, Debug)]
pub(super) enum Obstacle {
    NormalForms,
    /// All reducts of each end.
    Finite([Vec<Term>; 2]),
    /// The parts of each end that no step can change.
    Caps([Cap; 2]),
    /// Each accepts one end and is closed under rewriting, and they share no term.
    Automata([Automaton; 2]),
}

/// In a counterexample, a variable is one more constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Head {
    Fun(Fun),
    Var(Var),
}

impl Head {
    pub(super) fn of(term: &Term) -> Head {
        match term {
            Term::Var(variable) => Head::Var(*variable),
            Term::App(fun, _) => Head::Fun(*fun),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Cap {
    Hole,
    Fixed(Head, Vec<Cap>),
}

pub(super) type State = usize;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Transition {
    pub(super) head: Head,
    pub(super) from: Vec<State>,
    pub(super) to: State,
}

/// A nondeterministic bottom-up tree automaton.
#[derive(Clone, Debug)]
pub(super) struct Automaton {
    pub(super) transitions: Vec<Transition>,
    pub(super) accepting: State,
}
