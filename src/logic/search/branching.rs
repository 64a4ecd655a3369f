//! Which atom to split on.
//!
//! The score is VSADS, occurrences plus conflict activity, with a bonus for lying high in a tree decomposition,
//! as in SharpSAT-TD. The narrower the decomposition, the more the bonus weighs.

use crate::logic::literal::{ByLit, Lit};
use crate::logic::order::Order;
use crate::logic::sat::Solver;
use crate::logic::tune;

/// Activity halves in so many decisions.
const HALF_LIFE: f32 = 128.0;

pub(super) struct Branching {
    bonuses: Vec<f32>,
    activity_weight: f32,
    growth: f32,
}

impl Branching {
    pub(super) fn new(order: &Order) -> Branching {
        let deepest = order.depths.iter().copied().max().unwrap_or(0).max(1) as f32;
        let variables = order.depths.len() as f32;
        let weight = (tune("TDW", 100.0) * (variables / order.width.max(1) as f32 * tune("TDE", 1.0)).exp()
            / variables)
            .min(tune("TDMAX", 1e6));
        let bonuses = order.depths.iter().map(|&depth| weight * (1.0 - depth as f32 / deepest)).collect();
        Branching { bonuses, activity_weight: tune("ACT", 10.0), growth: 2f32.powf(1.0 / tune("HL", HALF_LIFE)) }
    }

    pub(super) fn note_decision(&self, solver: &mut Solver) {
        solver.score_step *= self.growth;
        if solver.score_step > 1e20 {
            solver.scores.iter_mut().for_each(|score| *score = if *score > 1.0 { *score / 1e20 } else { 0.0 });
            solver.score_step /= 1e20;
        }
    }

    /// A literal of the best variable among those with a kept literal in the part. None if there is no such.
    pub(super) fn choose(
        &self,
        variables: &[u32],
        counts: &ByLit<u32>,
        kept: Option<&ByLit<bool>>,
        solver: &Solver,
    ) -> Option<Lit> {
        let weight = self.activity_weight / solver.score_step;
        let mut best = (f32::NEG_INFINITY, None);
        for &variable in variables {
            let (variable, [yes, no]) = (variable as usize, Lit::both(variable as usize));
            if kept.is_some_and(|kept| !(kept[yes] && counts[yes] > 0 || kept[no] && counts[no] > 0)) {
                continue;
            }
            let score = (counts[yes] + counts[no]) as f32 + weight * solver.scores[variable] + self.bonuses[variable];
            if score > best.0 {
                best = (score, Some(variable));
            }
        }
        best.1.map(|variable| Lit::new(variable, counts[Lit::new(variable, true)] > 0))
    }
}
