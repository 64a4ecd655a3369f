//! Derivations: the searches know only which terms follow each other, and find the steps between them here.

use serde_json::{Value, json};

use super::state::{Ground, Group};
use super::steps::Contraction;
use crate::base::budget::Exhausted;
use crate::check::finding::Trail;
use crate::term::{Store, TermId};

#[derive(Clone)]
pub(in crate::check) struct Step {
    /// The position of each argument on the way to the redex, in the store's order.
    pub(in crate::check) path: Vec<usize>,
    pub(in crate::check) contraction: Contraction,
    /// The whole term.
    pub(in crate::check) after: TermId,
}

#[derive(Clone)]
pub(in crate::check) struct Derivation {
    pub(in crate::check) start: TermId,
    pub(in crate::check) steps: Vec<Step>,
}

impl Derivation {
    /// The term after so many steps.
    pub(in crate::check) fn term(&self, steps: usize) -> TermId {
        steps.checked_sub(1).map_or(self.start, |last| self.steps[last].after)
    }

    /// The part that the step with this index rewrites.
    pub(in crate::check) fn redex(&self, store: &Store, step: usize) -> TermId {
        self.steps[step].path.iter().fold(self.term(step), |term, &at| store.arguments(term)[at])
    }

    pub(in crate::check) fn end(&self) -> TermId {
        self.term(self.steps.len())
    }
}

impl Ground<'_> {
    /// The derivation through these terms, each a reduct of the one before.
    pub(in crate::check) fn derive(&mut self, group: Group, terms: &[TermId]) -> Result<Derivation, Exhausted> {
        let mut derivation = Derivation { start: terms[0], steps: Vec::new() };
        for &next in &terms[1..] {
            let steps = self.steps(group, derivation.end())?;
            derivation.steps.push(steps.into_iter().find(|step| step.after == next).ok_or(Exhausted)?);
        }
        Ok(derivation)
    }

    /// Goes on as [`Ground::normalise`] does.
    pub(in crate::check) fn complete(&mut self, group: Group, derivation: &mut Derivation) -> Result<(), Exhausted> {
        while let Some(step) = self.innermost_step(group, derivation.end())? {
            self.size(step.after)?;
            derivation.steps.push(step);
        }
        Ok(())
    }

    /// All steps from a term, the outermost first.
    pub(in crate::check) fn steps(&mut self, group: Group, term: TermId) -> Result<Vec<Step>, Exhausted> {
        let mut steps: Vec<_> = self.contractions(group, term)?.into_iter().map(Step::at_top).collect();
        for (at, argument) in self.store.arguments(term).into_owned().into_iter().enumerate() {
            for step in self.steps(group, argument)? {
                steps.push(self.lifted(step, term, at)?);
            }
        }
        Ok(steps)
    }

    fn innermost_step(&mut self, group: Group, term: TermId) -> Result<Option<Step>, Exhausted> {
        for (at, argument) in self.store.arguments(term).into_owned().into_iter().enumerate() {
            if let Some(step) = self.innermost_step(group, argument)? {
                return self.lifted(step, term, at).map(Some);
            }
        }
        Ok(self.contractions(group, term)?.into_iter().next().map(Step::at_top))
    }

    /// A step of one argument, as a step of the whole term.
    fn lifted(&mut self, mut step: Step, term: TermId, at: usize) -> Result<Step, Exhausted> {
        let mut arguments = self.store.arguments(term).into_owned();
        self.spend(arguments.len())?;
        arguments[at] = step.after;
        step.path.insert(0, at);
        Ok(Step { after: self.store.make(self.store.symbol(term), &arguments), ..step })
    }

    /// The rule's name, and its file and line.
    pub(in crate::check) fn justification(&self, step: &Step) -> String {
        let rule = step.contraction.rule.map(|id| &self.set.rules[id]);
        rule.map_or("a primitive".into(), |rule| format!("{} ({})", rule.name, rule.place))
    }

    pub(in crate::check) fn trail(&self, derivation: &Derivation) -> Trail {
        let steps = derivation.steps.iter().map(|step| (self.justification(step), self.show(step.after)));
        Trail { start: self.show(derivation.start), steps: steps.collect() }
    }

    /// A line for each term.
    pub(in crate::check) fn narrate(&self, derivation: &Derivation) -> String {
        /// A longer term does not push the other lines' rules to the right.
        const WIDEST_COLUMN: usize = 60;
        let Trail { start, steps } = self.trail(derivation);
        let widths = steps.iter().map(|(_, term)| term.chars().count());
        let width = widths.filter(|&width| width <= WIDEST_COLUMN).max().unwrap_or(0);
        let lines = steps.iter().map(|(rule, term)| format!("  => {term:width$}   by {rule}\n"));
        format!("     {start}\n{}", lines.collect::<String>())
    }

    pub(in crate::check) fn json(&self, derivation: &Derivation) -> Value {
        let mut steps = Vec::new();
        for (at, step) in derivation.steps.iter().enumerate() {
            let rule = step.contraction.rule.map(|id| &self.set.rules[id]);
            steps.push(json!({
                "rule": rule.map(|rule| &rule.name),
                "place": rule.map(|rule| &rule.place),
                "redex": self.show(derivation.redex(&self.store, at)),
                "term": self.show(step.after),
            }));
        }
        json!({ "start": self.show(derivation.start), "steps": steps })
    }
}

impl Step {
    pub(in crate::check) fn at_top(contraction: Contraction) -> Step {
        Step { path: Vec::new(), after: contraction.result, contraction }
    }
}
