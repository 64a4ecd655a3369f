//! Clause sets that have no database yet, as values.
//!
//! A technique gives a new draft and leaves the old one as it was. Yet nothing is copied: a chain of techniques
//! edits one clause set, and each draft is a point in the record of those edits. Only a second technique on an
//! earlier draft starts another set.

use crate::base::hash::HashMap;
use crate::base::limits::{Limits, Stop};
use crate::sat::{Preprocessor, Problem, Technique, Version};

enum Draft {
    Given(Problem),
    /// With a position in [`Drafts::chains`].
    Derived(usize, Version),
}

struct Chain {
    preprocessor: Preprocessor,
    /// The draft that is its present state.
    latest: usize,
}

/// A draft is known by its number.
#[derive(Default)]
pub(in crate::tableau) struct Drafts {
    drafts: Vec<Draft>,
    chains: Vec<Chain>,
    results: HashMap<(usize, Technique), usize>,
}

impl Drafts {
    pub(super) fn add(&mut self, problem: Problem) -> usize {
        self.drafts.push(Draft::Given(problem));
        self.drafts.len() - 1
    }

    pub(in crate::tableau) fn problem(&self, draft: usize) -> Problem {
        match &self.drafts[draft] {
            Draft::Given(problem) => problem.clone(),
            Draft::Derived(chain, version) => self.chains[*chain].preprocessor.problem(version),
        }
    }

    /// The number of literals in its clauses of two or more.
    pub(in crate::tableau) fn size(&self, draft: usize) -> u64 {
        match &self.drafts[draft] {
            Draft::Given(problem) => problem.clauses.iter().map(|it| it.len() as u64).filter(|&it| it > 1).sum(),
            Draft::Derived(_, version) => version.size,
        }
    }

    /// Whether those clauses have a variable with no kept literal.
    pub(in crate::tableau) fn has_hidden(&self, draft: usize) -> bool {
        match &self.drafts[draft] {
            Draft::Given(Problem { clauses, kept, .. }) => {
                clauses.iter().filter(|clause| clause.len() > 1).flatten().any(|&it| !kept[it] && !kept[!it])
            }
            Draft::Derived(_, version) => version.has_hidden,
        }
    }

    /// Whether only its count matters.
    pub(in crate::tableau) fn counts_only(&self, draft: usize) -> bool {
        match &self.drafts[draft] {
            Draft::Given(problem) => problem.may_forget.is_some(),
            Draft::Derived(_, version) => version.may_forget.is_some(),
        }
    }

    /// Whether some technique has chosen another scope than that of the first draft.
    pub(in crate::tableau) fn has_other_scope(&self) -> bool {
        let Some(Draft::Given(first)) = self.drafts.first() else { return false };
        self.drafts.iter().any(|draft| matches!(draft, Draft::Derived(_, version) if version.kept != first.kept))
    }

    pub(super) fn apply(&mut self, draft: usize, technique: Technique, limits: &Limits) -> Result<usize, Stop> {
        if let Some(&result) = self.results.get(&(draft, technique)) {
            return Ok(result);
        }
        let (chain, is_new) = match self.drafts[draft] {
            Draft::Derived(chain, _) if self.chains[chain].latest == draft => (chain, false),
            _ => {
                self.chains.push(Chain { preprocessor: Preprocessor::new(&self.problem(draft)), latest: draft });
                (self.chains.len() - 1, true)
            }
        };

        let Chain { preprocessor, latest } = &mut self.chains[chain];
        if preprocessor.apply(technique, limits)? || is_new {
            *latest = self.drafts.len();
            self.drafts.push(Draft::Derived(chain, preprocessor.version()));
        }
        self.results.insert((draft, technique), *latest);
        Ok(*latest)
    }
}
