//! Which atom of a part to split on.
//!
//! The score is VSADS (Sang, Beame and Kautz, 2005), occurrences plus conflict activity, with a bonus for lying high
//! in a tree decomposition, as in SharpSAT-TD. The narrower the decomposition, the more the bonus weighs.

use crate::sat::{ByLit, Lit, Order, Solver};

/// What a recent learnt clause counts for, and the factor by which that fades in a decision: half in 128.
const ACTIVITY_WEIGHT: f32 = 10.0;
const ACTIVITY_FADING: f32 = 1.005_43;
/// The bonus for the root of a decomposition is this, over the number of variables, times e to the power of that
/// number over the width (SharpSAT-TD's formula).
const ROOT_BONUS: f64 = 100.0;
const LARGEST_BONUS: f64 = 1e6;
/// With fewer, models are cheap, and the positive literal goes first.
const MANY_CONFLICTS: u64 = 1_000;

/// The factors of the three terms of a score.
#[derive(Clone, Copy)]
pub(in crate::tableau) struct Weights {
    pub(in crate::tableau) occurrences: f32,
    pub(in crate::tableau) activity: f32,
    pub(in crate::tableau) depth: f32,
}

impl Weights {
    pub(super) const USUAL: Weights = Weights { occurrences: 1.0, activity: 1.0, depth: 1.0 };
}

/// A part as the heuristic sees it.
#[derive(Clone, Copy)]
pub(super) struct Candidates<'a> {
    pub(super) variables: &'a [u32],
    pub(super) counts: &'a ByLit<u32>,
    pub(super) solver: &'a Solver,
}

pub(super) struct Branching {
    /// The projection scope, and whether it lacks any literal.
    kept: ByLit<bool>,
    is_projected: bool,
    may_link: Vec<bool>,
    /// Those of the order. A variable that came later lies below all, and gets no bonus.
    depths: Vec<u32>,
    deepest: u32,
    bonuses: Vec<f32>,
    pub(super) width: usize,
}

impl Branching {
    /// Each variable is yet to be added.
    pub(super) fn new(order: &Order) -> Branching {
        let deepest = order.depths.iter().copied().max().unwrap_or(0).max(1);
        let variables = order.depths.len() as f64;

        // The exponential by squaring, which is the same on every machine.
        let mut narrowness = 1.0 + variables / order.width.max(1) as f64 / 1024.0;
        for _ in 0..10 {
            narrowness *= narrowness;
        }
        let root_bonus = (ROOT_BONUS * narrowness / variables).min(LARGEST_BONUS);
        let bonus = |&depth: &u32| (root_bonus * (1.0 - f64::from(depth) / f64::from(deepest))) as f32;

        Branching {
            kept: ByLit::default(),
            is_projected: false,
            may_link: Vec::new(),
            depths: order.depths.clone(),
            deepest,
            bonuses: order.depths.iter().map(bonus).collect(),
            width: order.width,
        }
    }

    /// `kept` is for its positive literal and its negative one.
    pub(super) fn add_variable(&mut self, kept: [bool; 2], may_link: bool) {
        let variable = self.may_link.len();
        self.may_link.push(may_link);
        self.kept.grow(variable + 1, true);
        for (literal, is_kept) in Lit::both(variable).into_iter().zip(kept) {
            self.kept[literal] = is_kept;
            self.is_projected |= !is_kept;
        }
        if variable == self.depths.len() {
            self.depths.push(self.deepest);
            self.bonuses.push(0.0);
        }
    }

    /// `None` if it holds all literals.
    #[inline]
    pub(super) fn scope(&self) -> Option<&ByLit<bool>> {
        self.is_projected.then_some(&self.kept)
    }

    #[inline]
    pub(super) fn is_kept(&self, literal: Lit) -> bool {
        !self.is_projected || self.kept[literal]
    }

    pub(super) fn depth(&self, variable: usize) -> u32 {
        self.depths[variable]
    }

    /// In the same unit as occurrences.
    pub(super) fn activity(variable: usize, solver: &Solver) -> f32 {
        ACTIVITY_WEIGHT / solver.score_step * solver.scores[variable]
    }

    /// Lets all activities fade, by making the next conflict count for more.
    pub(super) fn note_decision(solver: &mut Solver) {
        solver.score_step *= ACTIVITY_FADING;
        if solver.score_step > 1e20 {
            for score in &mut solver.scores {
                *score = if *score > 1.0 { *score / 1e20 } else { 0.0 };
            }
            solver.score_step /= 1e20;
        }
    }

    /// A literal of the best variable among those with a kept literal in the part. None if there is no such.
    #[inline]
    pub(super) fn choose(&self, part: Candidates<'_>, weights: Weights) -> Option<Lit> {
        self.best(part, weights, |variable| self.has_kept(variable, part.counts))
    }

    /// The same among those with a link outside the link scope.
    pub(super) fn choose_link(&self, part: Candidates<'_>) -> Option<Lit> {
        self.best(part, Weights::USUAL, |variable| self.is_linked(variable, part.counts))
    }

    /// Whether to split on kept atoms and not on linked ones. Where every linked atom has a kept literal, the kept
    /// ones include them and follow the decomposition, which the linked ones alone do not cut.
    pub(super) fn prefers_kept(&self, part: Candidates<'_>) -> bool {
        let mut kept = 0;
        let mut linked = 0;
        let mut both = 0;
        for &variable in part.variables {
            let has_kept = self.has_kept(variable as usize, part.counts);
            let is_linked = self.is_linked(variable as usize, part.counts);
            kept += usize::from(has_kept);
            linked += usize::from(is_linked);
            both += usize::from(has_kept && is_linked);
        }
        kept <= linked || linked > 1 && both == linked
    }

    #[inline]
    fn has_kept(&self, variable: usize, counts: &ByLit<u32>) -> bool {
        !self.is_projected || Lit::both(variable).into_iter().any(|literal| self.kept[literal] && counts[literal] > 0)
    }

    /// No clause is a tautology, so a variable with both signs has a link.
    fn is_linked(&self, variable: usize, counts: &ByLit<u32>) -> bool {
        !self.may_link[variable] && Lit::both(variable).into_iter().all(|literal| counts[literal] > 0)
    }

    #[inline(always)]
    fn best(&self, part: Candidates<'_>, weights: Weights, is_eligible: impl Fn(usize) -> bool) -> Option<Lit> {
        let Candidates { variables, counts, solver } = part;
        let activity_weight = weights.activity * ACTIVITY_WEIGHT / solver.score_step;
        let mut best = None;
        let mut best_score = f32::NEG_INFINITY;
        for variable in variables.iter().map(|&variable| variable as usize).filter(|&it| is_eligible(it)) {
            let [yes, no] = Lit::both(variable);
            // The rarer sign counts twice, since a split must shrink both branches.
            let occurrences = counts[yes] + counts[no] + counts[yes].min(counts[no]);
            let score = weights.occurrences * occurrences as f32
                + activity_weight * solver.scores[variable]
                + weights.depth * self.bonuses[variable];
            if score > best_score {
                best_score = score;
                best = Some(variable);
            }
        }
        Some(self.first_literal(best?, part))
    }

    /// The literal whose branch goes first. It occurs in the part. The solver remembers only its last model, so the
    /// branch that holds that model needs no search if it is taken at once.
    #[inline]
    fn first_literal(&self, variable: usize, Candidates { counts, solver, .. }: Candidates<'_>) -> Lit {
        let [yes, no] = Lit::both(variable);
        let follows_model = solver.conflicts >= MANY_CONFLICTS && self.is_kept(yes) == self.is_kept(no);
        if counts[yes] == 0 || follows_model && counts[no] > 0 && solver.in_model(no) { no } else { yes }
    }
}
