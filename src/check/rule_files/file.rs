//! A rule file with the question about it.

use crate::base::budget::Budget;
use crate::base::error::Error;
use crate::base::source::Source;
use crate::check::bounded::ground::Ground;
use crate::check::finding::Finding;
use crate::check::question::{Question, Steps};
use crate::check::reach::conditions_may_use;
use crate::check::unhandled::unhandled_feature;
use crate::language::{Rule, RuleSet, read_term};
use crate::rewrite::Options;

#[derive(Clone)]
pub(in crate::check) struct RuleFile<'a> {
    pub set: &'a RuleSet,
    pub options: &'a Options,
    pub steps: Steps,
    /// The terms that the user suspects.
    pub from: Vec<String>,
    /// The rules that are not disabled: all, those that prepare an input, and the others.
    pub enabled: Vec<&'a Rule>,
    pub first: Vec<&'a Rule>,
    pub main: Vec<&'a Rule>,
}

impl<'a> RuleFile<'a> {
    pub fn new(set: &'a RuleSet, options: &'a Options, question: &Question) -> Result<RuleFile<'a>, Error> {
        let mut is_enabled = vec![true; set.rules.len()];
        for name in &options.disabled {
            set.group(name)?.iter().for_each(|&id| is_enabled[id] = false);
        }
        let enabled: Vec<_> = set.rules.iter().zip(is_enabled).filter(|(_, it)| *it).map(|(rule, _)| rule).collect();
        let (first, main) = enabled.iter().partition(|rule| rule.is_first);
        for term in &question.from {
            read_term(&Source::new("--from", term), &set.signature, &mut set.store.clone())?;
        }
        Ok(RuleFile { set, options, steps: question.steps(), from: question.from.clone(), enabled, first, main })
    }

    /// A part of the language that the rules reach and that no check models.
    pub fn unhandled_feature(&self) -> Option<String> {
        unhandled_feature(self.set, &self.enabled)
    }

    pub(super) fn budget(&self) -> Budget<'a> {
        Budget::new(&self.options.limits)
    }

    /// `None` if the rules have primitives that the searches cannot call.
    pub(super) fn ground(&self) -> Result<Option<Ground<'a>>, Error> {
        let Ok(mut ground) = Ground::new(self.set, self.options)? else { return Ok(None) };
        ground.allowed = self.steps;
        Ok(Some(ground))
    }

    /// Whether a condition of one phase may use a rule of the other.
    pub(super) fn phases_mix(&self) -> bool {
        let uses = |rules: &[&Rule], others| rules.iter().any(|rule| conditions_may_use(self.set, rule, others));
        uses(&self.main, &self.first) || uses(&self.first, &self.main)
    }

    /// Whether a counterexample from the first-order methods, which know no sorts, starts at a well-sorted term. Its
    /// variables are read as free symbols.
    pub(super) fn has_well_sorted_start(&self, found: &Finding) -> bool {
        let reads =
            |start| read_term(&Source::new("start", start), &self.set.signature, &mut self.set.store.clone()).is_ok();
        self.set.signature.sorts.is_empty() || found.start().is_some_and(reads)
    }
}
