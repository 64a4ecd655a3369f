//! What a NO owes to the order of the rules, to the strategy, or to a term that the user would never write.

use super::file::RuleFile;
use super::proofs::Effort;
use crate::base::error::Error;
use crate::base::hash::HashSet;
use crate::base::source::Source;
use crate::check::bounded::Forks;
use crate::check::finding::{Finding, Verdict};
use crate::check::question::Steps;
use crate::check::sorting::Inference;
use crate::check::termination::{self, GroundLoopSearch, Patience};
use crate::language::read_term;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Property {
    Confluence,
    Termination,
}

impl RuleFile<'_> {
    /// Whether two rules have one top, so that their order may matter.
    fn has_rivals(&self) -> bool {
        let mut tops = HashSet::default();
        !self.main.iter().all(|rule| tops.insert(rule.symbol()))
    }

    pub(super) fn with_advice(&self, mut finding: Finding, property: Property) -> Result<Finding, Error> {
        let Some(start) = finding.start().filter(|_| finding.verdict == Verdict::No).map(String::from) else {
            return Ok(finding);
        };
        let advice = [self.advice_on_steps(&finding, property)?, self.advice_on_sorts(&start, property)];
        let advice: Vec<_> = advice.into_iter().flatten().collect();
        if !advice.is_empty() {
            finding = finding.with_remark(Some(format!("\n{}", advice.join("\n\n"))));
            finding.witness["advice"] = advice.into();
        }
        Ok(finding)
    }

    fn with_steps(&self, steps: Steps) -> Self {
        RuleFile { steps, ..self.clone() }
    }

    fn is_proved(&self, property: Property) -> bool {
        if property == Property::Confluence {
            return self.prove_confluence(Effort::Short).is_proof();
        }
        let by_first_order_rules =
            |system| termination::check_innermost(system, &self.budget().share(Effort::Short.work()));
        let translation = self.exact_translation().filter(|_| self.steps.is_innermost && self.first.is_empty());
        self.prove_termination(Effort::Short).is_proof()
            || translation.as_ref().is_some_and(|it| by_first_order_rules(&it.system).verdict == Verdict::Yes)
    }

    fn advice_on_steps(&self, finding: &Finding, property: Property) -> Result<Option<String>, Error> {
        let in_order = self.with_steps(Steps { is_ordered: true, ..self.steps });
        let order_may_matter = !self.steps.is_ordered && self.has_rivals();
        if order_may_matter && in_order.is_proved(property) {
            let advice =
                "This NO comes only from the order of the rules. The engine lets the first rule that applies fire.";
            return Ok(Some(format!("{advice}\n`{}` asks about that, and gets YES.", in_order.steps.flags())));
        }

        let as_the_engine = self.with_steps(Steps { is_ordered: true, is_innermost: true });
        if property == Property::Termination && !self.steps.is_innermost && as_the_engine.is_proved(property) {
            let advice = "`rewrite` does not take these steps by default, since it rewrites arguments first.";
            return Ok(Some(format!("{advice}\n`{}` asks about that, and gets YES.", as_the_engine.steps.flags())));
        }

        // A set of terms that is never left has been sought in order first.
        if !order_may_matter || finding.witness["method"] == "recurrent set" {
            return Ok(None);
        }
        let start = Vec::from_iter(finding.start().map(String::from));
        let Some(ground) = &mut in_order.ground()? else { return Ok(None) };
        let (again, is_settled) = match property {
            Property::Confluence => (Forks::new(ground).among(&start), finding.witness["method"] != "tcap"),
            Property::Termination => (
                GroundLoopSearch::default().among(ground, &start, Patience::Little),
                finding.witness["substitution"] == serde_json::json!({}),
            ),
        };
        let advice = "From this term, no counterexample was found where only the first rule that applies may fire, as in the\n\
                      engine. `--ordered` asks about that.";
        Ok((again.is_none() && is_settled && !self.budget().is_spent()).then(|| advice.into()))
    }

    fn advice_on_sorts(&self, start: &str, property: Property) -> Option<String> {
        if !self.set.signature.sorts.is_empty() {
            return None;
        }
        let mut store = self.set.store.clone();
        let term = read_term(&Source::new("start", start), &self.set.signature, &mut store).ok()?;
        let inference = Inference::new(self.set);
        if !inference.is_ill_sorted(&store, term) {
            return None;
        }

        let (sorts, statements) = inference.sorts()?;
        let mut set = self.set.clone();
        set.signature.sorts = sorts;
        let sorted = RuleFile { set: &set, ..self.clone() };
        let outcome = if sorted.is_proved(property) {
            "This NO comes only from ill-sorted terms. With these sorts, which the rules and tests keep to, it is YES:"
        } else {
            "This term mixes what the rules and tests keep apart. With these sorts, such terms would not count:"
        };
        Some(format!("{outcome}\n  {}", statements.join("\n  ")))
    }
}
