//! One rule as terms and facts.
//!
//! Some rules say more than these can: a pattern under `...`, an associative one, a primitive other than arithmetic.
//! Such a rule is *rough*. Its left side then matches more than it should, and some of its conditions are left out. That
//! is enough to tell where it cannot apply, and it is never used to take a step.

use super::context::{Claim, Fact, Variable};
use super::terms::{Head, Role, Terms};
use crate::base::hash::HashSet;
use crate::language::{self, Condition, Kind, Pattern, VariableId};
use crate::term::open::{Term, Var};
use crate::term::{TermId, Theory};

/// A rule with more symbols is not taken, so that walks may recurse.
const MOST_SYMBOLS: usize = 5_000;

/// What is known once a condition has held.
#[derive(Clone, Default)]
pub(in crate::check::guarded) struct Guard {
    /// In a rule that is not rough, the condition holds if this does.
    pub test: Option<Fact>,
    /// What `:=` says of its variables.
    pub binding: Option<Fact>,
}

/// A term with rules at its top that the rule has the engine rewrite.
pub(in crate::check::guarded) struct Callee {
    pub term: Term,
    /// How many conditions have held by then.
    pub after_guards: usize,
}

pub(in crate::check::guarded) struct Rule<'a> {
    pub source: &'a language::Rule,
    /// Those of the source, and then some for what a rough pattern leaves open.
    pub variables: Vec<Variable>,
    pub left: Term,
    /// The parts of a rough left side that are no variables, below its top.
    pub parts: Vec<Term>,
    pub guards: Vec<Guard>,
    pub right: Term,
    pub callees: Vec<Callee>,
    /// What makes it rough.
    pub roughness: Option<&'static str>,
    /// It may match one term in several ways.
    pub may_choose: bool,
    /// One that is not arithmetic.
    pub calls_primitive: bool,
}

impl<'a> Rule<'a> {
    /// `None` if it is too large. `built` counts the `T...` of all rules.
    pub(super) fn new(source: &'a language::Rule, terms: &Terms<'_>, built: &mut usize) -> Option<Rule<'a>> {
        let mut on_the_left = HashSet::default();
        source.left.outer_variables(&mut |variable| _ = on_the_left.insert(variable));
        let variables = source.variables.iter().map(|variable| Variable {
            name: (*variable.name).into(),
            kinds: variable.kinds.clone(),
            is_sequence: false,
            is_normal: variable.kinds.contains(&Kind::Int),
        });
        let mut writer = Writer {
            terms,
            built,
            variables: variables.collect(),
            bound: on_the_left,
            matched_sequences: HashSet::default(),
            symbols: 0,
            callees: Vec::new(),
            guards_so_far: 0,
            roughness: None,
            may_choose: false,
        };

        let left = writer.matched(&source.left)?;
        let mut guards = Vec::new();
        for condition in &source.conditions {
            guards.push(writer.guard(condition)?);
            writer.guards_so_far += 1;
        }
        let right = writer.built(&source.right)?;
        let parts = if writer.roughness.is_some() { writer.parts(&source.left)? } else { Vec::new() };
        let calls_primitive = writer.calls_primitive_since(0);
        let Writer { variables, callees, roughness, may_choose, .. } = writer;
        Some(Rule { source, variables, left, parts, guards, right, callees, roughness, may_choose, calls_primitive })
    }

    /// What is known once so many conditions have held.
    pub fn facts(&self, guards: usize) -> impl Iterator<Item = &Fact> {
        self.guards[..guards].iter().flat_map(|guard| guard.test.iter().chain(&guard.binding))
    }

    /// The name, with its file and line.
    pub fn label(&self) -> String {
        format!("{} ({})", self.source.name, self.source.place)
    }
}

struct Writer<'t, 'a> {
    terms: &'t Terms<'a>,
    built: &'t mut usize,
    variables: Vec<Variable>,
    /// By the left side, and by the conditions so far.
    bound: HashSet<VariableId>,
    matched_sequences: HashSet<VariableId>,
    symbols: usize,
    callees: Vec<Callee>,
    guards_so_far: usize,
    roughness: Option<&'static str>,
    may_choose: bool,
}

impl Writer<'_, '_> {
    fn count_symbol(&mut self) -> Option<()> {
        self.symbols += 1;
        (self.symbols <= MOST_SYMBOLS).then_some(())
    }

    fn ground(&mut self, term: TermId) -> Option<Term> {
        self.count_symbol()?;
        let store = &self.terms.set.store;
        if let Some(value) = store.to_integer(term) {
            return Some(self.terms.numeral(value));
        }
        let arguments = store.arguments(term).iter().map(|&argument| self.ground(argument)).collect::<Option<_>>()?;
        Some(self.terms.apply(store.symbol(term), arguments))
    }

    /// The variable of `X...`.
    fn plain_sequence(&mut self, pattern: &Pattern) -> Option<VariableId> {
        let Pattern::Each(body, links) = pattern else { return None };
        let [link] = links[..] else { return None };
        if **body != Pattern::Variable(link.element) {
            return None;
        }
        let element = self.variables[link.element].clone();
        let sequence = &mut self.variables[link.sequence];
        *sequence = Variable { is_sequence: true, is_normal: sequence.is_normal || element.is_normal, ..element };
        Some(link.sequence)
    }

    fn any_sequence(&mut self, roughness: &'static str) -> Term {
        self.roughness.get_or_insert(roughness);
        self.variables.push(Variable { name: "_".into(), is_sequence: true, ..Variable::default() });
        Term::Var(self.variables.len() as Var - 1)
    }

    fn matched(&mut self, pattern: &Pattern) -> Option<Term> {
        self.count_symbol()?;
        let (symbol, patterns) = match pattern {
            &Pattern::Variable(variable) => return Some(Term::Var(variable as Var)),
            &Pattern::Ground(term) => return self.ground(term),
            Pattern::Apply(symbol, patterns) => (*symbol, patterns),
            Pattern::Each(..) => {
                let sequence = self.plain_sequence(pattern).filter(|&it| self.matched_sequences.insert(it));
                return Some(
                    sequence.map_or_else(|| self.any_sequence("a pattern under `...`"), |it| Term::Var(it as Var)),
                );
            }
        };

        let theory = self.terms.set.store.symbols.theory(symbol);
        let dots = patterns.iter().filter(|it| matches!(it, Pattern::Each(..))).count();
        self.may_choose |= dots > 1 || theory.is_unordered() && patterns.len() > 1;
        if theory == Theory::AssocComm {
            let all = self.any_sequence("an associative pattern");
            return Some(self.terms.apply(symbol, vec![all]));
        }

        let shares_out = theory.is_unordered() && dots > 1;
        let mut items = Vec::new();
        for pattern in patterns {
            // What stands under `...` may choose too.
            if let Pattern::Each(body, _) = pattern {
                self.matched(body)?;
            }
            if !(shares_out && matches!(pattern, Pattern::Each(..))) {
                items.push(self.matched(pattern)?);
            }
        }
        if shares_out {
            items.push(self.any_sequence("two `...` in one bag"));
        }
        Some(self.terms.apply(symbol, items))
    }

    fn parts(&mut self, left: &Pattern) -> Option<Vec<Term>> {
        let mut patterns = Vec::new();
        left.walk(&mut |part| patterns.push(part));
        let mut parts = Vec::new();
        for pattern in patterns.into_iter().skip(1) {
            match pattern {
                Pattern::Apply(..) => parts.push(self.matched(pattern)?),
                Pattern::Ground(_) => parts.extend(self.matched(pattern)?.subterms().cloned()),
                Pattern::Variable(_) | Pattern::Each(..) => {}
            }
        }
        Some(parts)
    }

    /// A right side, or a term in a condition. Its calls are noted.
    fn built(&mut self, pattern: &Pattern) -> Option<Term> {
        self.count_symbol()?;
        Some(match pattern {
            &Pattern::Variable(variable) => Term::Var(variable as Var),
            &Pattern::Ground(term) => {
                let term = self.ground(term)?;
                term.subterms().for_each(|part| self.note_call(part));
                term
            }
            Pattern::Apply(symbol, patterns) => {
                let arguments = patterns.iter().map(|pattern| self.built(pattern)).collect::<Option<_>>()?;
                let term = self.terms.apply(*symbol, arguments);
                self.note_call(&term);
                term
            }
            Pattern::Each(body, links) => {
                if let Some(sequence) = self.plain_sequence(pattern) {
                    return Some(Term::Var(sequence as Var));
                }
                self.built(body)?;
                if links.len() > 1 {
                    self.roughness.get_or_insert("a `...` that goes through two sequences");
                }
                let mut variables = Vec::new();
                pattern.outer_variables(&mut |variable| variables.push(Term::Var(variable as Var)));
                // Each variable is wrapped, so that the runs of two sequences stay apart.
                *self.built += 1;
                let fun = self.terms.fun(Head::Built(*self.built));
                Term::app(fun, variables.into_iter().map(|variable| Term::app(fun, [variable])))
            }
        })
    }

    fn note_call(&mut self, term: &Term) {
        if self.terms.role(term) == Role::Call {
            self.callees.push(Callee { term: term.clone(), after_guards: self.guards_so_far });
            if self.calls_primitive_since(self.callees.len() - 1) {
                self.roughness.get_or_insert("a primitive");
            }
        }
    }

    fn calls_primitive_since(&self, callee: usize) -> bool {
        let mut tops = self.callees[callee..].iter().filter_map(|callee| self.terms.symbol(&callee.term));
        tops.any(|top| self.terms.set.signature.primitives.contains_key(&top))
    }

    fn guard(&mut self, condition: &Condition) -> Option<Guard> {
        let callees_before = self.callees.len();
        let guard = match condition {
            Condition::Equal(a, b) => Guard { test: Some(Fact::same(self.built(a)?, self.built(b)?)), binding: None },
            Condition::Unequal(a, b) => {
                Guard { test: Some(Fact::same(self.built(a)?, self.built(b)?).negated()), binding: None }
            }
            Condition::Match { pattern, subject } => self.matching_guard(pattern, subject)?,
            Condition::Same(..) | Condition::By { .. } => unreachable!("no check is run on such rules"),
            Condition::Not(inner) => {
                // Only a test that says all there is to the inner condition can be turned round.
                let roughness = self.roughness.take();
                let test = self.guard(inner)?.test.filter(|_| self.roughness.is_none());
                self.roughness =
                    roughness.or(self.roughness).or(test.is_none().then_some("a condition that never holds"));
                Guard { test: test.as_ref().map(Fact::negated), binding: None }
            }
        };
        // A primitive may have no answer, or take its arguments as they stand, so it has no value.
        Some(if self.calls_primitive_since(callees_before) { Guard::default() } else { guard })
    }

    fn matching_guard(&mut self, pattern: &Pattern, subject: &Pattern) -> Option<Guard> {
        let subject = self.built(subject)?;
        let form = self.matched(pattern)?;
        let mut are_all_new = true;
        pattern.outer_variables(&mut |variable| {
            let is_new = self.bound.insert(variable);
            self.variables[variable].is_normal |= is_new;
            are_all_new &= is_new;
        });

        let kinds = |variable: Var| &self.variables[variable as usize].kinds[..];
        let is_plain = |part: &Term| match *part {
            Term::Var(variable) => kinds(variable).is_empty(),
            _ => part.args().is_empty() || self.terms.has_fixed_arguments(part),
        };
        let claim = match form {
            Term::Var(variable) if are_all_new && kinds(variable).is_empty() => None,
            Term::Var(variable) if are_all_new && kinds(variable).contains(&Kind::Int) => {
                Some(Claim::Numeral(subject.clone()))
            }
            _ if are_all_new && form.subterms().all(is_plain) => {
                let wildcard = Term::app(self.terms.fun(Head::Wildcard), []);
                Some(Claim::Fits { pattern: form.map_variables(&mut |_| wildcard.clone()), subject: subject.clone() })
            }
            _ => {
                self.roughness.get_or_insert("a `:=` whose pattern has a bag, a kind or a repeated variable");
                None
            }
        };
        Some(Guard { test: claim.map(|claim| Fact { claim, holds: true }), binding: Some(Fact::same(form, subject)) })
    }
}
