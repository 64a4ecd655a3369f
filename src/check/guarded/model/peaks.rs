//! Critical peaks: the most general terms in which two steps get in each other's way, with what their conditions say.
//!
//! Where rules are tried in order, two rules never take a step at one place. But a step further down may make an earlier
//! rule apply. So two rules at the top make a peak unless no such step can, and it is the same peak as without an order.

use super::context::{Claim, Context, Fact, Variable};
use super::equalities::Equalities;
use super::logic::Logic;
use super::terms::Role;
use super::unify::{Unifier, unifiers};
use crate::base::budget::Exhausted;
use crate::term::open::{Position, Substitution, Term, Var};

/// For the overlaps of one pair of patterns.
const UNIFICATION_WORK: u64 = 2_000_000;

pub(in crate::check::guarded) struct Peak {
    /// The rule at the top, and the one at or below it.
    pub rules: [usize; 2],
    pub source: Term,
    /// If the overlap is only roughly known, these are not the results of its steps, and here is why.
    pub roughness: Option<&'static str>,
    pub sides: Sides,
}

/// Two terms that must meet, for all values that the facts allow.
#[derive(Clone)]
pub(in crate::check::guarded) struct Sides {
    pub context: Context,
    /// The two, and after them the terms of the conditions. A step in one of those tells more about its value.
    pub terms: Vec<Term>,
}

impl Logic<'_, '_> {
    pub fn peaks(self) -> Result<Vec<Peak>, Exhausted> {
        let mut peaks = Vec::new();
        for (outer, rule) in self.system.rules.iter().enumerate() {
            for &inner in self.system.rules_for(&rule.left) {
                let is_rival =
                    inner < outer && (!self.system.steps.is_ordered || self.system.may_overtake(inner, outer));
                if is_rival || inner == outer && rule.may_choose {
                    self.add_peaks([outer, inner], &rule.left, Some(&Position::new()), &mut peaks)?;
                }
            }
            let exact_parts = rule.left.positions().into_iter().skip(1).filter(|_| rule.roughness.is_none());
            let parts =
                exact_parts.map(|(at, part)| (Some(at), part)).chain(rule.parts.iter().map(|part| (None, part)));
            for (position, part) in parts {
                for &inner in self.system.rules_for(part) {
                    self.add_peaks([outer, inner], part, position.as_ref(), &mut peaks)?;
                }
            }
        }
        Ok(peaks)
    }

    fn add_peaks(
        self,
        rules: [usize; 2],
        part: &Term,
        position: Option<&Position>,
        peaks: &mut Vec<Peak>,
    ) -> Result<(), Exhausted> {
        let terms = &self.system.terms;
        let [outer, inner] = rules.map(|rule| &self.system.rules[rule]);
        let mut context = self.system.context_of(rules[0], outer.guards.len());
        let offset = context.append(&self.system.context_of(rules[1], inner.guards.len()));
        let redex = inner.left.shift(offset);

        let found = unifiers(terms, &context, [part, &redex], &self.budget.share(UNIFICATION_WORK));
        self.budget.spend(1)?;
        let Ok(found) = found else {
            let sides = Sides { context, terms: Vec::new() };
            peaks.push(Peak { rules, source: outer.left.clone(), roughness: Some("too many ways to overlap"), sides });
            return Ok(());
        };

        let first_new = peaks.len();
        for unifier in found {
            let source = unifier.apply(terms, &outer.left);
            let mut sides = Sides { context: unifier.instantiated(terms), terms: Vec::new() };
            let roughness = outer.roughness.or(inner.roughness);
            if let (None, Some(position)) = (roughness, position) {
                let stepped = outer.left.replace(position, inner.right.shift(offset));
                sides.terms = [&outer.right, &stepped].map(|side| unifier.apply(terms, side)).into();
                let tested = sides.context.clauses.iter().flatten().flat_map(Fact::terms);
                sides.terms.extend(tested.filter(|term| !sides.context.needs_no_rule(terms, term)).cloned());
                self.assume_order(rules, position, &unifier, &redex, &mut sides.context)?;
            }
            let is_known = |peak: &Peak| peak.sides.terms == sides.terms && peak.sides.context == sides.context;
            if !peaks[first_new..].iter().any(is_known) {
                peaks.push(Peak { rules, source, roughness, sides });
            }
        }
        Ok(())
    }

    /// Adds that the rules before those of the peak do not apply.
    fn assume_order(
        self,
        [outer, inner]: [usize; 2],
        position: &Position,
        unifier: &Unifier,
        redex: &Term,
        context: &mut Context,
    ) -> Result<(), Exhausted> {
        let system = self.system;
        self.assume_failure(system.earlier_rules(inner), &unifier.apply(&system.terms, redex), context)?;
        // A peak at the top stands for a term in which an earlier rule has come to apply. Only the rules that cannot
        // come to apply are known to fail there.
        let mut earlier = system.earlier_rules(outer).to_vec();
        earlier.retain(|&rule| !system.may_overtake(rule, outer) || !position.is_empty());
        self.assume_failure(&earlier, &unifier.apply(&system.terms, &system.rules[outer].left), context)
    }

    /// Whether the two sides are one term once their arithmetic is done, so that the steps have one result.
    pub fn is_trivial(self, sides: &Sides) -> bool {
        matches!(&sides.terms[..], [a, b, ..] if self.are_alike(a, b, &sides.context))
    }

    fn are_alike(self, a: &Term, b: &Term, context: &Context) -> bool {
        let terms = &self.system.terms;
        if a == b {
            return true;
        }
        if context.needs_no_rule(terms, a) && context.needs_no_rule(terms, b) {
            return ![a, b].iter().any(|item| context.is_sequence(terms, item))
                && self.entails(context, &Fact::same(a.clone(), b.clone()));
        }
        !a.is_var()
            && a.root() == b.root()
            && a.args().len() == b.args().len()
            && a.args().iter().zip(b.args()).all(|(a, b)| self.are_alike(a, b, context))
    }
}

/// What may be done to the sides where all terms below the peak have one normal form each. Nothing changes a value.
impl Sides {
    /// Takes each variable to its normal form. The facts speak of values, so they stay true.
    pub fn with_normal_variables(&self) -> Sides {
        let mut sides = self.clone();
        sides.context.assume_normal_variables();
        sides
    }

    /// Takes each part to its normal form where the facts say what that is.
    pub fn evaluated(&self, logic: Logic<'_, '_>) -> Sides {
        let terms = &logic.system.terms;
        let equations = self.context.clauses.iter().filter_map(|clause| match &clause[..] {
            [Fact { claim: Claim::Same(a, b), holds: true }] => Some([a, b]),
            _ => None,
        });
        let Ok(equalities) = Equalities::new(terms, &equations.collect::<Vec<_>>()) else { return self.clone() };
        let evaluated = self.terms.iter().map(|term| self.evaluate(logic, &equalities, term));
        Sides { context: self.context.clone(), terms: evaluated.collect() }
    }

    fn evaluate(&self, logic: Logic<'_, '_>, equalities: &Equalities<'_, '_>, term: &Term) -> Term {
        let terms = &logic.system.terms;
        if let Role::Variable | Role::Call = terms.role(term) {
            let simplest = equalities.simplest(term);
            if self.context.needs_no_rule(terms, &simplest) {
                return simplest;
            }
        }
        terms.map_arguments(term, |argument| self.evaluate(logic, equalities, argument))
    }

    /// The sides after a step, if each instance can take it.
    pub fn after(
        &self,
        logic: Logic<'_, '_>,
        side: usize,
        position: &[usize],
        rule: usize,
        way: usize,
    ) -> Option<Sides> {
        let whole = self.terms.get(side)?;
        let redex = position.iter().try_fold(whole, |term, &at| term.args().get(at))?;
        let attempt = logic.attempts(rule, redex, &self.context).ok()?.into_iter().nth(way)?;
        let result = logic.result(rule, redex, &attempt)?;

        let mut sides = Sides { context: attempt.context, terms: self.terms.clone() };
        if side >= 2 {
            sides.context.assume(Fact::same(redex.clone(), result.clone()));
        }
        sides.terms[side] = logic.system.terms.replace(whole, position, result);
        Some(sides)
    }

    pub fn assuming(&self, fact: Fact) -> Sides {
        Sides { context: self.context.with(fact), terms: self.terms.clone() }
    }

    /// The cases in which the sequence is empty, and in which it has a first element.
    pub fn by_length(&self, logic: Logic<'_, '_>, sequence: Var) -> Option<[Sides; 2]> {
        let terms = &logic.system.terms;
        let variable = self.context.variables.get(sequence as usize).filter(|variable| variable.is_sequence)?;
        let mut context = self.context.clone();
        let first = context.add_variable(Variable { is_sequence: false, ..variable.clone() });
        let rest = context.add_variable(variable.clone());
        Some([vec![], vec![first, rest]].map(|items| {
            let mut substitution = Substitution::default();
            substitution.bind(sequence, terms.run(items));
            let instance = |term: &Term| terms.instance(term, &substitution);
            Sides { context: context.map(&instance), terms: self.terms.iter().map(instance).collect() }
        }))
    }

    /// Whether the facts say that the two have one value, or cannot hold at all.
    pub fn have_met(&self, logic: Logic<'_, '_>) -> bool {
        matches!(&self.terms[..], [a, b, ..] if logic.entails(&self.context, &Fact::same(a.clone(), b.clone())))
    }
}
