//! The checker of derivations. It searches nothing, and shares no matcher with the search.
//!
//! A step names its rule and the values of the variables. That gives a rule with no choice left, which the engine
//! must apply to the redex, with the result that the step claims. The engine also says whether a term is normal.

use super::ground::{Bindings, Derivation, Ground, Step};
use crate::base::hash::IndexSet;
use crate::calculi::primitives_for;
use crate::check::question::Steps;
use crate::formula::Scopes;
use crate::language::{Condition, Order, Pattern, Rule, RuleSet, Strategy};
use crate::rewrite::{Engine, Options, Setup};
use crate::term::{Store, Symbol, TermId, Theory, subterms};

/// The search has evaluated each condition in far fewer.
const MAX_STEPS: u64 = 10_000_000;

/// Derivations in a store, to be checked against the rules.
pub(in crate::check) struct Replay<'a> {
    pub(in crate::check) set: &'a RuleSet,
    pub(in crate::check) store: &'a Store,
    pub(in crate::check) disabled: &'a [String],
    pub(in crate::check) scopes: &'a dyn Fn() -> Scopes,
    pub(in crate::check) allowed: Steps,
}

impl<'a> Replay<'a> {
    /// For what a search has found, where all literals are kept.
    pub(in crate::check) fn of(ground: &'a Ground<'_>) -> Replay<'a> {
        let scopes = &|| Scopes::plain(IndexSet::default());
        Replay {
            set: ground.set,
            store: &ground.store,
            disabled: &ground.options.disabled,
            scopes,
            allowed: ground.allowed,
        }
    }

    /// Whether each step is one of its rule.
    pub(in crate::check) fn is_derivation(&self, derivation: &Derivation) -> bool {
        derivation.steps.iter().enumerate().all(|(at, step)| self.is_step(derivation.term(at), step) == Some(true))
    }

    /// Whether no rule applies anywhere in the term, but for those of `first` rule sets.
    pub(in crate::check) fn is_normal(&self, term: TermId) -> bool {
        let main = (0..self.set.rules.len()).filter(|&id| !self.set.rules[id].is_first).collect();
        self.engine(self.copy(&[term]), main)
            .is_some_and(|mut engine| subterms(self.store, term).all(|part| engine.step(part) == Ok(None)))
    }

    fn is_step(&self, before: TermId, step: &Step) -> Option<bool> {
        // Go down to the redex.
        let mut above = Vec::new();
        let mut redex = before;
        for &at in &step.path {
            above.push(redex);
            redex = self.store.argument(redex, at)?;
        }

        if !self.is_allowed(redex, step.contraction.rule) {
            return None;
        }

        // The instance of the rule applies only under a marker, so that it takes no part in its own conditions.
        let contraction = &step.contraction;
        let mut set = self.copy(&[before, step.after]);
        let mut rules = Vec::new();
        if let Some(id) = contraction.rule {
            if self.disabled.iter().any(|name| self.set.group(name).is_ok_and(|group| group.contains(&id))) {
                return None;
            }
            let rule = self.set.rules.get(id)?;
            let marker = set.store.symbols.intern("<replay>", Theory::Free(1));
            let instance = Instance { set: &mut set, rule }.rule(marker, &contraction.bindings, &contraction.rest)?;
            redex = set.store.make(marker, &[redex]);
            rules.push(set.rules.len());
            set.rules.push(instance);
        }

        // Take the step, and go up again.
        let mut engine = self.engine(set, rules)?;
        let mut term = engine.step(redex).ok()??;
        let (store, ..) = engine.parts();
        for (&around, &at) in above.iter().zip(&step.path).rev() {
            let mut arguments = store.arguments(around).into_owned();
            arguments[at] = term;
            term = store.make(store.symbol(around), &arguments);
        }
        Some(term == step.after)
    }

    fn is_allowed(&self, redex: TermId, rule: Option<usize>) -> bool {
        let is_first_to_apply = |id: usize| {
            let rules = &self.set.rules;
            let rivals = (0..id.min(rules.len()))
                .filter(|&it| !rules[it].is_first && rules[it].symbol() == self.store.symbol(redex));
            self.engine(self.copy(&[redex]), rivals.collect()).is_some_and(|mut engine| engine.step(redex) == Ok(None))
        };
        (!self.allowed.is_innermost || self.store.arguments(redex).iter().all(|&argument| self.is_normal(argument)))
            && (!self.allowed.is_ordered || rule.is_none_or(is_first_to_apply))
    }

    /// The rules, with a store in which these terms stay.
    fn copy(&self, terms: &[TermId]) -> RuleSet {
        let mut set = self.set.clone();
        set.store = self.store.clone();
        for &term in terms.iter().chain(&(self.scopes)().atoms) {
            set.store.pin(term);
        }
        set
    }

    /// One that steps by these rules, and evaluates conditions by all.
    fn engine(&self, mut set: RuleSet, rules: Vec<usize>) -> Option<Engine> {
        for rule in set.rules.iter_mut() {
            rule.is_first = false;
        }
        set.set_main(Strategy::Normalise(Order::DepthFirst, rules));
        let options = Options { disabled: self.disabled.into(), max_steps: Some(MAX_STEPS), ..Options::default() };
        let primitives = primitives_for(&set.signature, &mut set.store, (self.scopes)(), &options);
        Engine::new(set, &options, Setup { primitives, packed: None, dispensable: None, memo_budget: 0 }).ok()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Matched,
    Built,
}

/// Puts values for the variables of a rule. `None` is a value of the wrong kind or length.
struct Instance<'a> {
    set: &'a mut RuleSet,
    rule: &'a Rule,
}

impl Instance<'_> {
    fn rule(&mut self, marker: Symbol, values: &Bindings, rest: &[TermId]) -> Option<Rule> {
        let rule = self.rule;
        let [left, right] = [&rule.left, &rule.right].map(|side| match rest {
            [] => side.clone(),
            _ => {
                Pattern::Apply(rule.symbol(), rest.iter().copied().map(Pattern::Ground).chain([side.clone()]).collect())
            }
        });
        if !rest.is_empty() && self.set.store.symbols.theory(rule.symbol()) != Theory::AssocComm {
            return None;
        }
        Some(Rule {
            left: Pattern::Apply(marker, self.patterns(&left, values, Role::Matched)?),
            conditions: rule.conditions.iter().map(|it| self.condition(it, values)).collect::<Option<_>>()?,
            right: self.patterns(&right, values, Role::Built)?.pop()?,
            ..rule.clone()
        })
    }

    fn condition(&mut self, condition: &Condition, values: &Bindings) -> Option<Condition> {
        let mut side = |pattern, role| self.patterns(pattern, values, role)?.pop();
        Some(match condition {
            Condition::Equal(a, b) => Condition::Equal(side(a, Role::Built)?, side(b, Role::Built)?),
            Condition::Unequal(a, b) => Condition::Unequal(side(a, Role::Built)?, side(b, Role::Built)?),
            Condition::Match { pattern, subject } => {
                Condition::Match { pattern: side(pattern, Role::Matched)?, subject: side(subject, Role::Built)? }
            }
            Condition::Same(..) | Condition::By { .. } => return None,
            Condition::Not(inner) => Condition::Not(Box::new(self.condition(inner, values)?)),
        })
    }

    /// The arguments that the pattern stands for. The variables under `not` have no value, and stay.
    fn patterns(&mut self, pattern: &Pattern, values: &Bindings, role: Role) -> Option<Vec<Pattern>> {
        Some(match pattern {
            &Pattern::Variable(variable) if values[variable] != TermId::NONE => {
                let value = self.set.store.pin(values[variable]);
                let connectives = self.set.signature.connectives();
                let mut kinds = self.rule.variables[variable].kinds.iter();
                if !kinds.all(|&kind| connectives.has_kind(&self.set.store, value, kind)) {
                    return None;
                }
                vec![Pattern::Ground(value)]
            }
            &Pattern::Ground(term) => vec![Pattern::Ground(self.set.store.pin(term))],
            Pattern::Variable(_) => vec![pattern.clone()],
            Pattern::Apply(symbol, arguments) => {
                let parts = arguments.iter().map(|it| self.patterns(it, values, role)).collect::<Option<Vec<_>>>()?;
                vec![self.application(*symbol, parts.concat(), role)]
            }
            Pattern::Each(body, links) if links.iter().all(|link| values[link.sequence] == TermId::NONE) => {
                vec![Pattern::Each(Box::new(self.patterns(body, values, role)?.pop()?), links.clone())]
            }
            Pattern::Each(body, links) => {
                let sequence = |value| (value != TermId::NONE).then(|| self.set.store.arguments(value).into_owned());
                let columns = links.iter().map(|link| sequence(values[link.sequence])).collect::<Option<Vec<_>>>()?;
                let mut values = values.clone();
                let mut parts = Vec::new();
                for row in 0..columns.iter().map(Vec::len).max()? {
                    for (link, column) in links.iter().zip(&columns) {
                        values[link.element] = *column.get(row)?;
                    }
                    parts.extend(self.patterns(body, &values, role)?);
                }
                parts
            }
        })
    }

    /// A pattern in the form that the engine expects: associative arguments are flat, and a matched one that has no
    /// variable is a term. One that is built stays open, so that its primitives are computed.
    fn application(&mut self, symbol: Symbol, parts: Vec<Pattern>, role: Role) -> Pattern {
        let store = &mut self.set.store;
        let is_associative = store.symbols.theory(symbol) == Theory::AssocComm;
        let flat = |part| match part {
            Pattern::Apply(top, inner) if is_associative && top == symbol => inner,
            Pattern::Ground(term) if is_associative && store.symbol(term) == symbol => {
                store.arguments(term).iter().copied().map(Pattern::Ground).collect()
            }
            other => vec![other],
        };
        let parts: Vec<_> = parts.into_iter().flat_map(flat).collect();
        let ground = |part: &Pattern| if let Pattern::Ground(term) = *part { Some(term) } else { None };
        match parts
            .iter()
            .map(ground)
            .collect::<Option<Vec<_>>>()
            .filter(|terms| role == Role::Matched || terms.is_empty())
        {
            Some(terms) => {
                let term = store.make(symbol, &terms);
                Pattern::Ground(store.pin(term))
            }
            None => Pattern::Apply(symbol, parts),
        }
    }
}
