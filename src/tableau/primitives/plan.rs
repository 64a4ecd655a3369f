//! The primitives that plan a bottom-up compilation. They build no diagram: rules carry the plan out.

use super::logic::{Answer, Logic};
use crate::base::limits::Stop;
use crate::sat::{ByLit, Leaving, Plan, Problem};
use crate::tableau::packed::Label;
use crate::term::{Store, TermId, Theory};

/// How many orders a plan is the best of.
const TRIES: u64 = 3;

/// Which atoms a plan lets leave first.
#[derive(Clone, Copy)]
pub(super) enum Grading {
    HiddenFirst,
    Free,
}

impl Logic {
    /// The formula's clauses, with its units propagated. Only a draft carries its scope with it.
    fn problem_to_plan(&mut self, store: &mut Store, formula: TermId) -> Result<Option<Problem>, Stop> {
        let problem = match Label::of(store, formula) {
            Some(Label::Draft(draft)) => Some(self.labels.drafts.problem(draft)),
            _ => self.clauses_of(store, formula)?.map(|it| Problem::new(it, self.scopes.projection.members.clone())),
        };
        Ok(problem.map(|problem| Problem { clauses: problem.propagated().into_owned(), ..problem }))
    }

    fn seeds(&self, tries: u64) -> impl Iterator<Item = u64> + use<> {
        let first = self.setting.seed.wrapping_mul(TRIES);
        (0..tries).map(move |attempt| first.wrapping_add(attempt))
    }

    /// The arguments are a formula and a bound. This is advice, so one order is enough.
    pub(super) fn plan_width(&mut self, store: &mut Store, arguments: &[TermId], grading: Grading) -> Answer {
        let (Some(problem), Some(widest)) = (self.problem_to_plan(store, arguments[0])?, natural(arguments[1])) else {
            return Ok(None);
        };
        let kept = match grading {
            Grading::HiddenFirst => problem.kept,
            Grading::Free => ByLit::new(problem.kept.variables(), true),
        };
        let leaving = Leaving::find(&problem.clauses, &kept, widest, self.seeds(1), &self.limits)?;
        Ok(Some(store.word_integer(leaving.map_or(widest + 1, |leaving| leaving.width()) as i64)))
    }

    pub(super) fn plan(&mut self, store: &mut Store, arguments: &[TermId]) -> Answer {
        let (Some(problem), Some(widest)) = (self.problem_to_plan(store, arguments[0])?, natural(arguments[1])) else {
            return Ok(None);
        };
        let Problem { clauses, kept, .. } = problem;
        let Some(leaving) = Leaving::find(&clauses, &kept, widest, self.seeds(TRIES), &self.limits)? else {
            return Ok(None);
        };
        let Plan { buckets, levels } = leaving.plan(&clauses, &self.limits)?;
        let [literal, join, bucket, atom] = [("literal", 3), ("join", 2), ("bucket", 3), ("atom", 3)]
            .map(|(name, arity)| store.symbols.declared(&format!("plan'{name}"), Theory::Free(arity)));
        let level = |variable: usize| TermId::counter(levels[variable] as usize);
        let truth = self.words.truth(true);

        let mut results = Vec::new();
        for step in buckets {
            // The widest factor is kept apart, so that it is multiplied only as the atoms leave.
            let mut factors = Vec::new();
            for id in step.clauses {
                let mut literals = clauses.get(id).to_vec();
                literals.sort_by_key(|it| levels[it.variable()]);
                let mut clause = self.words.truth(false);
                for it in literals.into_iter().rev() {
                    clause = store.make(literal, &[level(it.variable()), self.words.truth(it.is_positive()), clause]);
                }
                factors.push(clause);
            }
            let mut children: Vec<_> = step.children.iter().map(|&child| results[child]).collect();
            let widest = children.pop().or_else(|| factors.pop()).unwrap_or(truth);

            // Results are joined in pairs, so that equal ones, as from copies of one circuit, give equal products.
            let mut join_all = |parts: &[TermId]| parts.iter().copied().reduce(|a, b| store.make(join, &[a, b]));
            while children.len() > 2 {
                children = children.chunks(2).filter_map(&mut join_all).collect();
            }
            factors.extend(children);
            let others = join_all(&factors).unwrap_or(truth);

            let mut leaving = step.leaving;
            leaving.sort_by_key(|&variable| levels[variable as usize]);
            let mut atoms = truth;
            for position in leaving.into_iter().rev().map(|variable| variable as usize) {
                atoms = store.make(atom, &[level(position), self.scopes.atoms[position], atoms]);
            }
            results.push(store.make(bucket, &[atoms, others, widest]));
        }
        Ok(results.pop())
    }
}

pub(super) fn natural(term: TermId) -> Option<usize> {
    term.to_small()?.try_into().ok()
}
