//! An engine that runs `rules/hyper.rules`, on as many clause sets as a task needs.

use std::any::Any;
use std::time::Instant;

use super::clause::ClauseSet;
use super::primitives::{Hyper, ProblemId};
use super::restart::Restart;
use crate::base::error::Error;
use crate::base::hash::HashSet;
use crate::base::limits::{Limits, Stop};
use crate::calculi::operators::{operator, unfinished, vocabulary};
use crate::calculi::opposites::without_opposites;
use crate::formula::{Body, Formula, Loaded, Vocabulary};
use crate::language::RuleSet;
use crate::rewrite::{Engine, Options, Setup};
use crate::tableau::{Proofs, Tableau};
use crate::term::{Store, Symbol, TermId};

/// What a subtableau of the result is.
pub(super) enum Part {
    /// `L // model(F)`, with F.
    Open(TermId),
    /// `L // closed(N, P)`, with N and P.
    Closed(TermId, TermId),
    /// `L / E & or(T...)`, with E and the `or`.
    Inner(TermId, TermId),
}

/// How a run that stops at the first model has ended.
pub(super) enum End {
    Closed,
    /// With the atoms of the branch.
    Open(Vec<TermId>),
}

pub(in crate::calculi) struct TableauSearch {
    pub(in crate::calculi) engine: Engine,
    pub(super) words: Vocabulary,
    pub(super) operators: Tableau,
    model: Symbol,
    closed: Symbol,
    pub(super) proof: Symbol,
    pub(super) limits: Limits,
    calculus: String,
    /// The result of the last run that ended. It lasts until the next run.
    pub(super) result: TermId,
}

impl TableauSearch {
    pub(in crate::calculi) fn new(rules: &RuleSet, options: &Options, proofs: Proofs) -> Result<TableauSearch, Error> {
        let start = Instant::now();
        let mut rules = rules.clone();
        let mut options = options.clone();
        let (words, operators) = vocabulary(&mut rules)?;
        let model = operator(&rules, "model", 1)?;
        let closed = operator(&rules, "closed", 2)?;
        let proof = operator(&rules, "proof", 2)?;
        let calculus = rules.name.clone();
        // No two branches have the same label. What they share is found through lemmas.
        options.no_memo = true;
        let primitives = Box::new(Hyper::new(words, &options));
        let dispensable = (proofs == Proofs::Dropped).then_some((proof, 1));
        let setup = Setup { primitives, packed: Some(words.and), dispensable, memo_budget: 0 };
        let mut engine = Engine::new(rules, &options, setup)?;
        engine.statistics().add_phase("load", start);
        let limits = options.limits;
        let result = TermId::NONE;
        Ok(TableauSearch { engine, words, operators, model, closed, proof, limits, calculus, result })
    }

    pub(super) fn parts(&mut self) -> (&mut Hyper, &mut Store) {
        let (store, _, primitives) = self.engine.parts();
        ((primitives as &mut dyn Any).downcast_mut().expect("the engine has what it was given"), store)
    }

    /// The clauses of the input, with no axioms for equality, and its variables if it is propositional.
    pub(super) fn load(&mut self, formula: &Formula) -> Result<(ClauseSet, Option<Loaded>), Error> {
        let words = self.words;
        let limits = self.limits.clone();
        let signature = self.engine.parts().1.clone();
        let (hyper, store) = self.parts();
        if let Body::Tptp(syntax) = &formula.body {
            return Ok((syntax.load(&mut hyper.bank(store), &signature)?, None));
        }
        formula.refuse_auxiliaries()?;
        let loaded = formula.load_into(store, &signature, &words, &limits)?;
        let term = loaded.term(&words, store);
        let term = without_opposites(&words, store, term);
        let clean = hyper.logic.clean(store, term)?;
        Ok((ClauseSet::of_propositions(&mut hyper.bank(store), &words, clean)?, Some(loaded)))
    }

    /// Normalises `compile(F)`. Says whether that ended before the restart, and leaves in it what was not spent.
    pub(super) fn run(&mut self, problem: ProblemId, restart: &mut Restart) -> Result<bool, Error> {
        let start = Instant::now();
        let compile = self.operators.compile;
        let (hyper, store) = self.parts();
        let label = hyper.label(store, problem);
        let term = store.make(compile, &[label]);
        hyper.replace_restart(*restart);
        let outcome = self.engine.normalise(term);
        self.engine.statistics().add_phase("rewrite", start);
        *restart = self.parts().0.replace_restart(Restart::NEVER);
        match outcome {
            Err(Error::Stopped(Stop::Steps)) if restart.work == 0 || restart.closures == 0 => Ok(false),
            outcome => {
                self.result = outcome?;
                Ok(true)
            }
        }
    }

    /// The literal label of a subtableau, and what it is.
    pub(super) fn part(&mut self, term: TermId) -> Result<(TermId, Part), Error> {
        let store = &*self.engine.parts().0;
        if let Some((label, extension, children)) = self.operators.or_node(store, &self.words, term) {
            return Ok((label, Part::Inner(extension, children)));
        }
        let leaf = self.operators.as_leaf(store, term);
        match leaf.map(|(label, end)| (label, store.symbol(end), store.narrow_arguments(end))) {
            Some((label, top, Some(&[forward]))) if top == self.model => Ok((label, Part::Open(forward))),
            Some((label, top, Some(&[lemma, proof]))) if top == self.closed => Ok((label, Part::Closed(lemma, proof))),
            _ => Err(self.unfinished()),
        }
    }

    pub(super) fn unfinished(&self) -> Error {
        unfinished(&self.calculus)
    }

    /// Reads the result. The rules may be the user's, so the primitives must agree with it.
    pub(super) fn end(&mut self) -> Result<End, Error> {
        let mut pending = vec![self.result];
        let mut seen = HashSet::default();
        while let Some(term) = pending.pop() {
            let is_root = term == self.result;
            let (_, part) = self.part(term)?;
            let (hyper, store) = self.parts();
            match part {
                Part::Closed(lemma, _) if is_root && hyper.contradicts_facts(store, lemma) => return Ok(End::Closed),
                Part::Closed(..) => {}
                Part::Open(label) => return hyper.model(store, label)?.map(End::Open).ok_or_else(|| self.unfinished()),
                Part::Inner(_, children) => {
                    pending.extend(store.arguments(children).iter().filter(|&&it| seen.insert(it)))
                }
            }
        }
        Err(Error::Incomplete(format!(
            "the calculus {} has found no model, and has not closed the root",
            self.calculus
        )))
    }
}
