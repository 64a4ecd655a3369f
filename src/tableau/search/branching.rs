//! Which atom to split on.
//!
//! The score is VSADS, occurrences plus conflict activity, with a bonus for lying high in a tree decomposition,
//! as in SharpSAT-TD. The narrower the decomposition, the more the bonus weighs.

use crate::sat::{ACTIVITY_FADING, ACTIVITY_WEIGHT, ByLit, Lit, Order, ROOT_BONUS, Solver};

pub(crate) struct Branching {
    /// The projection scope. `None` if it holds all literals.
    pub(super) kept: Option<ByLit<bool>>,
    may_link: Vec<bool>,
    bonuses: Vec<f32>,
}

impl Branching {
    pub(crate) fn new(order: &Order, kept: Option<ByLit<bool>>, may_link: Vec<bool>) -> Branching {
        let deepest = f64::from(order.depths.iter().copied().max().unwrap_or(0).max(1));
        let variables = order.depths.len() as f64;
        // The exponential by squaring, which is the same on every machine.
        let narrowness = (0..10).fold(1.0 + variables / order.width.max(1) as f64 / 1024.0, |power, _| power * power);
        let weight = (ROOT_BONUS.0 * narrowness / variables).min(ROOT_BONUS.1);
        let bonuses = order.depths.iter().map(|&depth| (weight * (1.0 - f64::from(depth) / deepest)) as f32).collect();
        Branching { kept, may_link, bonuses }
    }

    pub(super) fn note_decision(&self, solver: &mut Solver) {
        solver.score_step *= ACTIVITY_FADING;
        if solver.score_step > 1e20 {
            solver.scores.iter_mut().for_each(|score| *score = if *score > 1.0 { *score / 1e20 } else { 0.0 });
            solver.score_step /= 1e20;
        }
    }

    /// A literal of the best variable among those with a kept literal in the part. None if there is no such.
    pub(super) fn choose(&self, variables: &[u32], counts: &ByLit<u32>, solver: &Solver) -> Option<Lit> {
        self.best(variables.iter().map(|&it| it as usize).filter(|&it| self.has_kept(it, counts)), counts, solver)
    }

    pub(super) fn choose_link(&self, variables: &[u32], counts: &ByLit<u32>, solver: &Solver) -> Option<Lit> {
        self.best(variables.iter().map(|&it| it as usize).filter(|&it| self.is_linked(it, counts)), counts, solver)
    }

    /// Whether to split on kept atoms and not on linked ones. Where every linked atom has a kept literal, the kept
    /// ones include them and follow the decomposition, which the linked ones alone do not cut.
    pub(super) fn prefers_kept(&self, variables: &[u32], counts: &ByLit<u32>) -> bool {
        let variables = || variables.iter().map(|&it| it as usize);
        let linked = || variables().filter(|&it| self.is_linked(it, counts));
        let links = linked().count();
        variables().filter(|&it| self.has_kept(it, counts)).count() <= links
            || links > 1 && linked().all(|it| self.has_kept(it, counts))
    }

    #[inline]
    fn has_kept(&self, variable: usize, counts: &ByLit<u32>) -> bool {
        self.kept
            .as_ref()
            .is_none_or(|kept| Lit::both(variable).into_iter().any(|literal| kept[literal] && counts[literal] > 0))
    }

    /// No clause is a tautology, so a variable with both signs has a link.
    fn is_linked(&self, variable: usize, counts: &ByLit<u32>) -> bool {
        !self.may_link[variable] && Lit::both(variable).into_iter().all(|literal| counts[literal] > 0)
    }

    #[inline]
    fn best(&self, variables: impl Iterator<Item = usize>, counts: &ByLit<u32>, solver: &Solver) -> Option<Lit> {
        let weight = ACTIVITY_WEIGHT / solver.score_step;
        let mut best = (f32::NEG_INFINITY, None);
        for variable in variables {
            let [yes, no] = Lit::both(variable);
            // The rarer sign counts twice, since a split must shrink both branches.
            let occurrences = counts[yes] + counts[no] + counts[yes].min(counts[no]);
            let score = occurrences as f32 + weight * solver.scores[variable] + self.bonuses[variable];
            if score > best.0 {
                best = (score, Some(variable));
            }
        }
        best.1.map(|variable| Lit::new(variable, counts[Lit::new(variable, true)] > 0))
    }
}
