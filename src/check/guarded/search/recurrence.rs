//! Looks for a set of terms that is never left, as `fact(N)` with `N < 0`.
//!
//! From each left side, a few calls are followed with the variables left open, and what their rules require is gathered.
//! If the left side comes back, those requirements are a first guess at the set. A constraint that the calls do not keep
//! is then backed by a second one: that its two sides do not come closer.

use dashu_base::{Abs, Sign};
use dashu_int::IBig;

use super::examples::{instances, with_integers};
use crate::check::guarded::model::{Attempt, Claim, Context, Fact, Logic, Role, Situation};
use crate::check::guarded::proof::{Move, Recurrence};
use crate::check::linear::Linear;
use crate::rewrite::Arithmetic;
use crate::term::open::{Substitution, Term, Var};

const MOST_MOVES: usize = 4;
/// How often constraints are backed by further ones.
const ROUNDS: usize = 3;
const MOST_CASES: usize = 8;
const AT_LEAST: Arithmetic = Arithmetic::IsNot(std::cmp::Ordering::Less);

/// The first that is accepted, of those with the fewest moves.
pub(in crate::check::guarded) fn find_recurrence(
    logic: Logic<'_, '_>,
    is_accepted: &dyn Fn(&Recurrence) -> bool,
) -> Option<Recurrence> {
    let system = logic.system;
    for moves in 1..=MOST_MOVES {
        for rule in system.rules.iter().filter(|rule| rule.roughness.is_none() && !rule.callees.is_empty()) {
            let mut plain = Context::of(rule.variables.clone());
            plain.assume_normal_variables();

            // First only the variables that the rule computes with are integers, and then all.
            let built =
                rule.facts(rule.guards.len()).flat_map(Fact::terms).chain([&rule.right]).flat_map(Term::subterms);
            let sums = built.filter(|part| matches!(system.terms.role(part), Role::Arithmetic(_)));
            let operands = sums.flat_map(Term::args).filter(|it| it.is_var()).flat_map(Term::variables);
            let mut contexts = vec![with_integers(&plain, operands), with_integers(&plain, rule.left.variables())];
            contexts.dedup();

            for context in contexts.iter().filter(|context| has_settled_arguments(logic, &rule.left, context)) {
                let mut search =
                    PathSearch { logic, start: &rule.left, first: context, moves: Vec::new(), is_accepted };
                if let Some(found) = search.follow(&rule.left, context, moves) {
                    return Some(found);
                }
            }
        }
    }
    None
}

fn has_settled_arguments(logic: Logic<'_, '_>, redex: &Term, context: &Context) -> bool {
    redex.args().iter().all(|argument| context.needs_no_rule(&logic.system.terms, argument))
}

struct PathSearch<'s, 'a> {
    logic: Logic<'s, 'a>,
    start: &'s Term,
    /// Has the variables of the start, and no facts.
    first: &'s Context,
    moves: Vec<Move>,
    is_accepted: &'s dyn Fn(&Recurrence) -> bool,
}

impl PathSearch<'_, '_> {
    /// Makes just so many more moves.
    fn follow(&mut self, redex: &Term, context: &Context, moves: usize) -> Option<Recurrence> {
        let logic = self.logic;
        if logic.budget.is_spent() || redex.size() > 10 * self.start.size() + 100 || logic.is_impossible(context) {
            return None;
        }
        if moves == 0 {
            return logic.returns(self.start, redex, context).into_iter().find_map(|(substitution, provisos)| {
                let context = provisos.into_iter().fold(context.clone(), |context, fact| context.with(fact));
                self.close(&context, &substitution)
            });
        }
        for &rule in logic.system.rules_for(redex) {
            for (way, attempt) in logic.attempts(rule, redex, context).ok()?.iter().enumerate() {
                for (condition, term) in logic.rewritten_terms(rule, attempt) {
                    let step = Move { rule, way, condition, position: Vec::new() };
                    if let Some(found) = self.follow_into(redex, attempt, step, &term, moves - 1) {
                        return Some(found);
                    }
                }
            }
        }
        None
    }

    fn follow_into(
        &mut self,
        redex: &Term,
        attempt: &Attempt,
        step: Move,
        term: &Term,
        moves: usize,
    ) -> Option<Recurrence> {
        let logic = self.logic;
        let required = step.condition.map_or(attempt.requirements.len(), |(number, _)| attempt.required_before[number]);
        let mut context = attempt.context.clone();
        attempt.requirements[..required].iter().for_each(|fact| context.assume(fact.clone()));
        logic.assume_failure(logic.system.earlier_rules(step.rule), redex, &mut context).ok()?;

        for (position, part) in term.positions() {
            if logic.system.rules_for(part).is_empty() {
                continue;
            }
            self.moves.push(Move { position, ..step.clone() });
            let mut context = context.clone();
            let redex = logic.with_evaluated_arguments(part, &mut context);
            let found = self.follow(&redex, &context, moves);
            self.moves.pop();
            if found.is_some() {
                return found;
            }
        }
        None
    }

    /// Tries each case of what the moves require.
    fn close(&self, required: &Context, again: &Substitution) -> Option<Recurrence> {
        let terms = &self.logic.system.terms;
        let mut guesses = self.cases(required);
        for _ in 0..ROUNDS {
            let mut stronger = Vec::new();
            for context in guesses {
                let mut backed = context.clone();
                for fact in context.clauses.iter().flatten() {
                    if !self.logic.entails(&context, &fact.map(&|term| terms.instance(term, again))) {
                        backed.clauses.extend(self.never_closer(fact, again).map(|fact| vec![fact]));
                    }
                }
                if backed != context {
                    stronger.extend(self.cases(&backed));
                    continue;
                }
                for example in instances(self.logic, &context, 1) {
                    let found = Recurrence {
                        start: self.start.clone(),
                        context: context.clone(),
                        moves: self.moves.clone(),
                        example,
                    };
                    if (self.is_accepted)(&found) {
                        return Some(found);
                    }
                }
            }
            stronger.truncate(MOST_CASES);
            guesses = stronger;
        }
        None
    }

    /// For `a >= b`: that `a - b` is no smaller when the start comes back.
    fn never_closer(&self, fact: &Fact, again: &Substitution) -> Option<Fact> {
        let terms = &self.logic.system.terms;
        let Claim::Same(comparison, _) = &fact.claim else { return None };
        let gap = terms.compute(Arithmetic::Subtract, comparison.args().to_vec())?;
        let later = terms.instance(&gap, again);
        let is_about_start = later.variable_bound() as usize <= self.first.variables.len();
        Some(Fact::same(terms.compute(AT_LEAST, vec![later, gap]).filter(|_| is_about_start)?, terms.truth(true)))
    }

    /// Each case as comparisons of the start's variables, none of which follows from the others.
    fn cases(&self, context: &Context) -> Vec<Context> {
        let mut cases = Vec::new();
        let _ = self.logic.each_case(context, &mut |situation, constraints| {
            let mut constraints = constraints.to_vec();
            // A variable that has been replaced by its value is in no constraint.
            for variable in (0..self.first.variables.len() as Var).map(Term::Var) {
                let simplest = situation.simplest(&variable);
                if simplest != variable && situation.is_numeral(&simplest) {
                    let difference = &situation.value(&variable) - &situation.value(&simplest);
                    constraints.extend([-&difference, difference]);
                }
            }
            let facts = constraints.iter().filter_map(|constraint| self.comparison(situation, constraint));
            cases.push(Context { clauses: facts.map(|fact| vec![fact]).collect(), ..self.first.clone() });
            cases.len() < MOST_CASES
        });
        for case in &mut cases {
            for at in (0..case.clauses.len()).rev() {
                let clause = case.clauses.remove(at);
                if !self.logic.entails(case, &clause[0]) {
                    case.clauses.insert(at, clause);
                }
            }
        }
        cases
    }

    /// The constraint as `a >= b`, with no negative factor, if it is about the start alone.
    fn comparison(&self, situation: &Situation<'_, '_>, constraint: &Linear) -> Option<Fact> {
        let terms = &self.logic.system.terms;
        let mut sides = [Vec::new(), Vec::new()];
        for (&unknown, factor) in &constraint.coefficients {
            let mut term = situation.term_of(unknown)?;
            if term.variable_bound() as usize > self.first.variables.len() || !self.first.needs_no_rule(terms, &term) {
                return None;
            }
            if factor.abs() != IBig::ONE {
                term = terms.compute(Arithmetic::Multiply, vec![terms.numeral(factor.abs()), term])?;
            }
            sides[usize::from(factor.sign() == Sign::Negative)].push(term);
        }
        let constant = &constraint.constant;
        match (sides[0].is_empty(), sides[1].is_empty()) {
            (true, true) => return None,
            (true, false) => sides[0].push(terms.numeral(constant.clone())),
            (false, false) if constant.is_zero() => {}
            (false, false) if constant.sign() == Sign::Positive => sides[0].push(terms.numeral(constant.clone())),
            (false, _) => sides[1].push(terms.numeral(-constant)),
        }
        let sum = |summands: Vec<Term>| {
            let mut summands = summands.into_iter();
            let first = summands.next()?;
            summands.try_fold(first, |sum, next| terms.compute(Arithmetic::Add, vec![sum, next]))
        };
        let [a, b] = sides.map(sum);
        Some(Fact::same(terms.compute(AT_LEAST, vec![a?, b?])?, terms.truth(true)))
    }
}
