//! Running the rules that preprocess a clause set.
//!
//! The rule with the attribute `preprocesses` says where they start. They run innermost on an engine of their own, in
//! the middle of a call of `simplify`, so they are no part of the calculus's strategy and add nothing to its steps.
//! A calculus that has no such rule gets those of the bundled file.

use std::any::Any;

use super::logic::{Logic, Preprocess};
use super::order::AtomOrder;
use crate::base::error::Error;
use crate::base::limits::Stop;
use crate::formula::{Scopes, Vocabulary};
use crate::language::{Attribute, RuleSet};
use crate::rewrite::{Engine, Options, RuleStatistics, Setup};
use crate::sat::Problem;
use crate::tableau::packed::Label;
use crate::term::{Symbol, TermId, Theory};

/// A step limit ends a loop in these rules too, but a low one is meant for the calculus.
const LEAST_STEP_LIMIT: u64 = 1_000_000;

/// The rules that preprocess for one calculus.
pub(in crate::tableau) struct RuleFile {
    /// The calculus, before any input was read into its store. `None` if it has no rule that preprocesses.
    calculus: Option<RuleSet>,
    options: Options,
    statistics: Vec<RuleStatistics>,
    /// Whether the result is to get a certificate.
    pub(in crate::tableau) is_certified: bool,
}

impl RuleFile {
    pub(in crate::tableau) fn of(calculus: &RuleSet, options: &Options) -> Result<RuleFile, Error> {
        for rule in calculus.rules.iter().filter(|rule| rule.attributes.has(Attribute::Preprocesses)) {
            if calculus.store.symbols.theory(rule.symbol()) != Theory::Free(1) {
                let help = "its left side must be an operator with the formula as its one argument";
                return Err(Error::input(format!("{}: the rule `{}` preprocesses, so {help}", rule.place, rule.name)));
            }
        }

        let mut options = options.clone();
        options.strategy = Some("innermost".into());
        // The calculus's own engine reports the names that are wrong.
        options.disabled.retain(|name| calculus.group(name).is_ok());
        options.max_steps = options.max_steps.map(|steps| steps.max(LEAST_STEP_LIMIT));
        // Each step would show the whole input twice, so they are traced only by name.
        options.trace.take_if(|names| names.is_empty());
        let is_own = entry_of(calculus).is_some();
        if !is_own {
            options = Options { limits: options.limits, threads: options.threads, ..Options::default() };
        }
        Ok(RuleFile {
            calculus: is_own.then(|| calculus.clone()),
            options,
            statistics: Vec::new(),
            is_certified: false,
        })
    }

    /// `None` if the rules leave anything but a clause set whose scope is known.
    fn rewrite(&mut self, problem: &Problem, scopes: &Scopes, order: &AtomOrder) -> Result<Option<Problem>, Error> {
        let mut rules = match &self.calculus {
            Some(calculus) => calculus.clone(),
            None => RuleSet::load("preprocess")?,
        };
        let entry = entry_of(&rules).expect("the bundled file has a rule that preprocesses");
        let scopes = self.scopes_within(&mut rules, scopes);
        let words = Vocabulary::find(&rules.signature, &mut rules.store).expect("a calculus has the connectives");

        let mut logic = Logic::new(words, scopes, &self.options);
        logic.packs = true;
        logic.is_certified = self.is_certified;
        logic.order = order.clone();
        let draft = logic.labels.add_draft(&mut rules.store, problem.clone());
        let start = rules.store.make(entry, &[draft]);

        let setup = Setup { primitives: Box::new(logic), packed: Some(words.and), dispensable: None, memo_budget: 0 };
        let mut engine = Engine::new(rules, &self.options, setup)?;
        let outcome = engine.normalise(start);
        self.add_statistics(&engine.statistics().rules);
        let result = outcome?;

        let (store, _, primitives) = engine.parts();
        let logic: &mut Logic = (primitives as &mut dyn Any).downcast_mut().expect("the engine has what it was given");
        if let Some(Label::Draft(draft)) = Label::of(store, result) {
            return Ok(Some(logic.labels.drafts.problem(draft)));
        }
        // Only a draft carries its scope with it.
        if logic.labels.drafts.has_other_scope() {
            return Ok(None);
        }
        let clauses = logic.clauses_of(store, result)?;
        Ok(clauses.map(|clauses| Problem::new(clauses, problem.kept.clone())))
    }

    /// The same scopes in the store of these rules. An atom that they name is itself, and any other is a number.
    fn scopes_within(&self, rules: &mut RuleSet, scopes: &Scopes) -> Scopes {
        // The task's store began as a copy of the calculus's, so the terms that both have are its oldest.
        let shared_terms = if self.calculus.is_some() { rules.store.capacity() } else { 0 };
        let within = |(position, &atom): (usize, &TermId)| {
            if atom.index() < shared_terms { rules.store.pin(atom) } else { TermId::counter(position + 1) }
        };
        let atoms = scopes.atoms.iter().enumerate().map(within).collect();
        Scopes { atoms, projection: scopes.projection.clone(), link: scopes.link.clone() }
    }

    fn add_statistics(&mut self, rows: &[RuleStatistics]) {
        if self.calculus.is_some() {
            self.statistics.resize(rows.len(), RuleStatistics::default());
            for (total, row) in self.statistics.iter_mut().zip(rows) {
                total.add(row);
            }
        }
    }
}

impl Preprocess for RuleFile {
    fn run(&mut self, mut problem: Problem, scopes: &Scopes, order: &AtomOrder) -> Result<Problem, Stop> {
        loop {
            match self.rewrite(&problem, scopes, order) {
                Ok(Some(result)) => return Ok(result),
                Err(Error::Stopped(stop)) => return Err(stop),
                // The rules may have looked inside a draft of another scope. They get a second try with none.
                Ok(None) if problem.may_forget.take().is_some() => {}
                // Preprocessing only saves time, so rules that get stuck leave the clauses as they were.
                Ok(None) | Err(_) => return Ok(problem),
            }
        }
    }

    fn statistics(&self) -> &[RuleStatistics] {
        &self.statistics
    }
}

/// The operator with which preprocessing starts. A user's own goes first, and then that of a bundled file which builds
/// on `preprocess`, and so comes after it.
fn entry_of(rules: &RuleSet) -> Option<Symbol> {
    let mut entries = rules.rules.iter().filter(|it| it.attributes.has(Attribute::Preprocesses)).map(|it| it.symbol());
    entries.clone().find(|&symbol| !rules.signature.is_late(symbol)).or_else(|| entries.next_back())
}
