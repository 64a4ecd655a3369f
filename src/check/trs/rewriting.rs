//! Steps and normal forms, modulo the laws of the signature.

use super::system::{Rule, System};
use crate::base::budget::{Budget, Exhausted};
use crate::check::finding::Trail;
use crate::term::open::{Laws, MAX_SIZE, Signature, Substitution, Term, matchers, matching};

#[derive(Clone, Debug)]
pub(crate) struct Step {
    /// A position in [`System::rules`].
    pub(crate) rule: usize,
    pub(crate) to: Term,
}

#[derive(Clone, Debug)]
pub(crate) struct Derivation {
    pub(crate) start: Term,
    pub(crate) steps: Vec<Step>,
}

impl Derivation {
    pub(crate) fn at(start: &Term) -> Derivation {
        Derivation { start: start.clone(), steps: Vec::new() }
    }

    pub(crate) fn end(&self) -> &Term {
        self.steps.last().map_or(&self.start, |step| &step.to)
    }

    pub(crate) fn then(mut self, rest: Derivation) -> Derivation {
        debug_assert_eq!(*self.end(), rest.start);
        self.steps.extend(rest.steps);
        self
    }

    pub(crate) fn trail(&self, system: &System) -> Trail {
        let names = system.signature.names(&self.start, None);
        let show = |term| system.signature.show_named(term, &names);
        let steps = self.steps.iter().map(|step| (system.rules[step.rule].label(), show(&step.to)));
        Trail { start: show(&self.start), steps: steps.collect() }
    }
}

/// Which redex goes first. Of several, it is the leftmost.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Strategy {
    Innermost,
    Outermost,
}

/// A rule or its extension, with canonical sides.
#[derive(Clone)]
struct Form {
    rule: usize,
    left: Term,
    right: Term,
}

/// Rewrites canonical terms to canonical terms. A variable that only a right side has is left as it is, and a rule
/// whose left side is a variable never applies.
pub(crate) struct Rewriter<'a> {
    signature: &'a Signature,
    has_laws: bool,
    /// For each root: each rule, and its extension under an AC symbol.
    by_root: Vec<Vec<Form>>,
}

impl<'a> Rewriter<'a> {
    pub(crate) fn new(system: &'a System) -> Rewriter<'a> {
        Rewriter::of_some(system, |_| true)
    }

    pub(crate) fn of_some(system: &'a System, is_used: impl Fn(usize) -> bool) -> Rewriter<'a> {
        let signature = &system.signature;
        let mut by_root = vec![Vec::new(); signature.len()];
        for (number, rule) in system.rules.iter().enumerate().filter(|&(number, _)| is_used(number)) {
            let Some(root) = rule.left.root() else { continue };
            for rule in std::iter::once(rule).chain(&signature.extension(rule)) {
                by_root[root.index()].push(Form {
                    rule: number,
                    left: signature.canonical(&rule.left),
                    right: signature.canonical(&rule.right),
                });
            }
        }
        Rewriter { signature, has_laws: signature.has_laws(), by_root }
    }

    pub(crate) fn signature(&self) -> &'a Signature {
        self.signature
    }

    /// Up to `most` steps at the root.
    pub(crate) fn root_steps(&self, term: &Term, most: usize, budget: &Budget<'_>) -> Result<Vec<Step>, Exhausted> {
        let mut steps = Vec::new();
        for Form { rule, left, right } in
            term.root().and_then(|root| self.by_root.get(root.index())).into_iter().flatten()
        {
            budget.spend(2)?;
            let step = |matcher: &Substitution| Step { rule: *rule, to: self.signature.instance(right, matcher) };
            if self.has_laws {
                steps.extend(matchers(self.signature, left, term, most - steps.len(), budget)?.iter().map(step))
            } else {
                steps.extend(matching(left, term).as_ref().map(step))
            }
            if steps.len() >= most {
                break;
            }
        }
        Ok(steps)
    }

    /// Every step, outer ones first.
    pub(crate) fn steps(&self, term: &Term, budget: &Budget<'_>) -> Result<Vec<Step>, Exhausted> {
        let mut steps = self.root_steps(term, usize::MAX, budget)?;
        for (at, argument) in term.args().iter().enumerate() {
            let below = self.steps(argument, budget)?;
            steps.extend(below.into_iter().map(|step| self.lift(term, at, step)));
        }
        budget.spend(1 + 4 * steps.len())?;
        Ok(steps)
    }

    pub(crate) fn first_step(
        &self,
        term: &Term,
        strategy: Strategy,
        budget: &Budget<'_>,
    ) -> Result<Option<Step>, Exhausted> {
        budget.spend(2)?;
        if strategy == Strategy::Outermost
            && let Some(step) = self.root_steps(term, 1, budget)?.pop()
        {
            return Ok(Some(step));
        }
        for (at, argument) in term.args().iter().enumerate() {
            if let Some(step) = self.first_step(argument, strategy, budget)? {
                return Ok(Some(self.lift(term, at, step)));
            }
        }
        Ok(if strategy == Strategy::Outermost { None } else { self.root_steps(term, 1, budget)?.pop() })
    }

    /// Leftmost innermost steps to a normal form.
    pub(crate) fn normalise(&self, term: &Term, budget: &Budget<'_>) -> Result<Derivation, Exhausted> {
        self.normalise_by(term, Strategy::Innermost, budget)
    }

    pub(crate) fn normalise_by(
        &self,
        term: &Term,
        strategy: Strategy,
        budget: &Budget<'_>,
    ) -> Result<Derivation, Exhausted> {
        let mut derivation = Derivation::at(term);
        while derivation.end().size() <= MAX_SIZE {
            let Some(step) = self.first_step(derivation.end(), strategy, budget)? else { return Ok(derivation) };
            derivation.steps.push(step);
        }
        Err(Exhausted)
    }

    fn lift(&self, term: &Term, at: usize, step: Step) -> Step {
        let mut arguments = term.args().to_vec();
        arguments[at] = step.to;
        Step { rule: step.rule, to: self.signature.build(term.root().expect("it has arguments"), arguments) }
    }
}

impl Signature {
    /// `f(l, z) -> f(r, z)` for a rule with the AC symbol `f` at the root of `l`, which lets it leave some arguments.
    pub(crate) fn extension(&self, rule: &Rule) -> Option<Rule> {
        let root = rule.left.root().filter(|&root| self.laws(root) == Laws::AC)?;
        let extend = |side: &Term| Term::app(root, [side.clone(), Term::Var(rule.variable_bound())]);
        Some(Rule { left: extend(&rule.left), right: extend(&rule.right), ..rule.clone() })
    }
}
