//! One rule as first-order rules.
//!
//! **A `...` that matches** becomes a variable, for the `union` of the arguments that it takes. A union is never
//! empty, so the rule has a second copy in which that `...` takes nothing.
//!
//! **A `...` that builds** becomes a new function, which goes through the arguments that bound its sequences:
//!
//! ```text
//! f(K, l(g(X)...)) => l(h(K, X)...)      f(K, l(A))           -> l(each(A, K))
//!                                        each(union(A, B), K) -> union(each(A, K), each(B, K))
//!                                        each(item(g(X)), K)  -> item(h(K, X))
//! ```
//!
//! Each such function matches the body `g(X)` afresh, with new variables and its own copies for the `...` inside. So
//! two nested `...` that go through one sequence share nothing, and an inner sequence may be empty in just some
//! elements.
//!
//! **A condition** becomes a step to the terms that it tests, beside the step to the right side. `P := T` is
//! unravelled: the left side steps to `u(T, variables)`, and the rule goes on from `u(P, variables)`.

use std::rc::Rc;

use super::encoder::{Arguments, Encoder};
use super::fidelity::Change;
use crate::base::hash::{HashMap, IndexSet};
use crate::check::input::problem::Reading;
use crate::language::{Condition, Link, Pattern, Rule, VariableId};
use crate::term::Symbol;
use crate::term::open::{Term, Var};

/// Each `...` of a pattern doubles the copies of its rule.
const MAX_DOTS: usize = 6;
/// Copies multiply under nested `...` and in conditions.
const MAX_RULES: usize = 2_000;

/// A `...` of a pattern, with what it has matched.
struct Repetition<'a> {
    body: &'a Pattern,
    /// The variable for the union of its arguments, or `None` in a copy where it takes none.
    arguments: Option<Term>,
}

/// Where the elements of a sequence are found: in each argument of a repetition, as the value of `element`.
#[derive(Clone)]
struct Column<'a> {
    repetition: Rc<Repetition<'a>>,
    element: VariableId,
}

impl Column<'_> {
    /// Whether the elements are the arguments themselves, as in `X...`.
    fn is_plain(&self) -> bool {
        *self.repetition.body == Pattern::Variable(self.element)
    }
}

/// What the variables of the rule stand for, in one copy.
#[derive(Clone, Default)]
struct Scope<'a> {
    terms: HashMap<VariableId, Term>,
    /// A sequence has a column for each `...` that has matched it.
    sequences: HashMap<VariableId, Vec<Column<'a>>>,
}

impl<'a> Scope<'a> {
    fn columns(&self, sequence: VariableId) -> &[Column<'a>] {
        self.sequences.get(&sequence).map_or(&[], Vec::as_slice)
    }

    fn column_in(&self, sequence: VariableId, repetition: &Rc<Repetition<'a>>) -> Option<&Column<'a>> {
        self.columns(sequence).iter().find(|column| Rc::ptr_eq(&column.repetition, repetition))
    }
}

/// A translated pattern in one copy, with the variables that are bound after it.
#[derive(Clone)]
struct Case<'a, T> {
    value: T,
    scope: Scope<'a>,
}

/// What a `...` builds.
enum Sequence {
    Empty,
    Items(Term),
    /// It may rewrite to `none`.
    MaybeEmpty(Term),
}

/// Adds the rules that stand in for `rule`.
pub(super) fn translate_rule(rule: &Rule, encoder: &mut Encoder<'_>) -> Reading<()> {
    if rule.variables.iter().any(|variable| !variable.kinds.is_empty()) {
        encoder.note(Change::Kinds);
    }
    let rules_before = encoder.rule_count();
    let mut translator = Translator { rule, encoder, rules_before, variables: Vec::new() };
    for left in translator.matched(&rule.left, Scope::default())? {
        translator.go_on_from(left, 0)?;
    }
    Ok(())
}

struct Translator<'a, 'e, 's> {
    rule: &'a Rule,
    encoder: &'e mut Encoder<'s>,
    rules_before: usize,
    /// The name of each, if it stands for one of the rule.
    variables: Vec<String>,
}

impl<'a> Translator<'a, '_, '_> {
    fn new_variable(&mut self) -> Term {
        self.variable_for(None)
    }

    fn variable_for(&mut self, own: Option<VariableId>) -> Term {
        self.variables.push(own.map_or(String::new(), |own| self.rule.variables[own].name.to_string()));
        Term::Var(self.variables.len() as Var - 1)
    }

    fn add(&mut self, left: &Term, right: &Term) -> Reading<()> {
        self.encoder.add_named_rule(&self.rule.name, &self.rule.place, [left, right], &self.variables);
        if self.encoder.rule_count() - self.rules_before > MAX_RULES {
            return Err(format!("a rule that needs more than {MAX_RULES} first-order rules"));
        }
        Ok(())
    }

    /// Adds the steps from `left` to the conditions that are still to come, and to the right side.
    fn go_on_from(&mut self, left: Case<'a, Term>, conditions_done: usize) -> Reading<()> {
        let rule = self.rule;
        for (at, condition) in rule.conditions.iter().enumerate().skip(conditions_done) {
            self.encoder.note(Change::Conditions);
            if let Condition::Match { pattern, subject } = condition {
                return self.unravel(left, pattern, subject, at + 1);
            }
            let mut tested = Vec::new();
            for side in condition.terms() {
                tested.push(self.built(side, &left.scope)?);
            }
            let test = self.encoder.auxiliary("test", tested);
            self.add(&left.value, &test)?;
        }
        let right = self.built(&rule.right, &left.scope)?;
        self.add(&left.value, &right)
    }

    /// `pattern := subject`, which is the condition with this number, from 1.
    fn unravel(&mut self, left: Case<'a, Term>, pattern: &'a Pattern, subject: &Pattern, number: usize) -> Reading<()> {
        let name = format!("{}'{number}", self.rule.name);
        let bound: IndexSet<_> = left.value.variables().map(Term::Var).collect();
        let with_bound = |first: Term| std::iter::once(first).chain(bound.iter().cloned()).collect();

        let subject = self.built(subject, &left.scope)?;
        let waiting = self.encoder.auxiliary(&name, with_bound(subject));
        self.add(&left.value, &waiting)?;

        for Case { value, scope } in self.matched(pattern, left.scope)? {
            let value = self.encoder.auxiliary(&name, with_bound(value));
            self.go_on_from(Case { value, scope }, number)?;
        }
        Ok(())
    }

    /// The copies of a pattern that matches: one for each choice of the `...` that take nothing.
    fn matched(&mut self, pattern: &'a Pattern, mut scope: Scope<'a>) -> Reading<Vec<Case<'a, Term>>> {
        let value = match pattern {
            Pattern::Variable(variable) => {
                scope.terms.entry(*variable).or_insert_with(|| self.variable_for(Some(*variable))).clone()
            }
            Pattern::Ground(term) => self.encoder.ground(*term)?,
            Pattern::Apply(symbol, arguments) => return self.matched_application(*symbol, arguments, scope),
            Pattern::Each(..) => unreachable!("in a pattern, `...` is only ever an argument"),
        };
        Ok(vec![Case { value, scope }])
    }

    fn matched_application(
        &mut self,
        symbol: Symbol,
        patterns: &'a [Pattern],
        scope: Scope<'a>,
    ) -> Reading<Vec<Case<'a, Term>>> {
        let mut cases = vec![Case { value: Arguments::default(), scope }];
        for pattern in patterns {
            for Case { value: before, scope } in std::mem::take(&mut cases) {
                if let Pattern::Each(body, links) = pattern {
                    for Case { value, scope } in self.matched_repetition(body, links, scope) {
                        let mut arguments = before.clone();
                        arguments.sequences.extend(value);
                        cases.push(Case { value: arguments, scope });
                    }
                } else {
                    for Case { value, scope } in self.matched(pattern, scope)? {
                        let mut arguments = before.clone();
                        arguments.single.push(value);
                        cases.push(Case { value: arguments, scope });
                    }
                }
            }
            check_copies(cases.len())?;
        }
        let apply = |Case { value, scope }| Case { value: self.encoder.operator(symbol, value), scope };
        Ok(cases.into_iter().map(apply).collect())
    }

    /// The copies of `body...`, each with the variable for its arguments if it takes any.
    fn matched_repetition(
        &mut self,
        body: &'a Pattern,
        links: &[Link],
        scope: Scope<'a>,
    ) -> Vec<Case<'a, Option<Term>>> {
        let is_plain = links.iter().any(|link| *body == Pattern::Variable(link.element));
        if !is_plain {
            self.encoder.note(Change::MatchingUnderDots);
        }

        // A sequence that is bound already fixes the length, and `X...` after `X...` has the same arguments.
        let known: Vec<_> = links.iter().flat_map(|link| scope.columns(link.sequence)).collect();
        let choices = match known.first() {
            None => vec![Some(self.variable_for(links.first().filter(|_| is_plain).map(|link| link.element))), None],
            Some(first) => {
                self.encoder.note(Change::RepeatedSequence);
                match known.iter().find(|column| is_plain && column.is_plain()) {
                    Some(same) => vec![same.repetition.arguments.clone()],
                    None if first.repetition.arguments.is_none() => vec![None],
                    None => vec![Some(self.new_variable())],
                }
            }
        };

        let mut cases = Vec::new();
        for arguments in choices {
            let repetition = Rc::new(Repetition { body, arguments: arguments.clone() });
            let mut scope = scope.clone();
            for link in links.iter().filter(|link| body.binds(link.element)) {
                let column = Column { repetition: repetition.clone(), element: link.element };
                scope.sequences.entry(link.sequence).or_default().push(column);
            }
            cases.push(Case { value: arguments, scope });
        }
        cases
    }

    /// A right side, or a term in a condition.
    fn built(&mut self, pattern: &Pattern, scope: &Scope<'a>) -> Reading<Term> {
        let (symbol, patterns) = match pattern {
            Pattern::Variable(variable) => return scope.terms.get(variable).cloned().ok_or_else(not_followed),
            Pattern::Ground(term) => return self.encoder.ground(*term),
            Pattern::Apply(symbol, patterns) => (*symbol, patterns),
            Pattern::Each(..) => unreachable!("`built_sequence` takes each `...`"),
        };
        let mut arguments = Arguments::default();
        for pattern in patterns {
            let Pattern::Each(body, links) = pattern else {
                arguments.single.push(self.built(pattern, scope)?);
                continue;
            };
            match self.built_sequence(body, links, scope)? {
                Sequence::Empty => {}
                Sequence::Items(items) => arguments.sequences.push(items),
                Sequence::MaybeEmpty(items) => {
                    self.encoder.allow_none_under(symbol, self.rule);
                    arguments.sequences.push(items);
                }
            }
        }
        Ok(self.encoder.operator(symbol, arguments))
    }

    /// `body...`, where it builds.
    fn built_sequence(&mut self, body: &Pattern, links: &[Link], scope: &Scope<'a>) -> Reading<Sequence> {
        if let [link] = links
            && *body == Pattern::Variable(link.element)
            && let Some(column) = scope.columns(link.sequence).iter().find(|column| column.is_plain())
        {
            return Ok(column.repetition.arguments.clone().map_or(Sequence::Empty, Sequence::Items));
        }

        // If just some sources are empty, the engine does not apply the rule. A step too many does no harm.
        self.encoder.note(Change::BuildingUnderDots);
        let sources = sources(links, scope)?;
        let Some(unions) = sources.iter().map(|source| source.arguments.clone()).collect::<Option<Vec<_>>>() else {
            return Ok(Sequence::Empty);
        };

        // What one item of each source becomes. The variables that the items lack are handed in as further arguments.
        let mut equations = Vec::new();
        let mut context = IndexSet::default();
        for Case { value: items, scope } in self.opened(&sources, links, scope)? {
            let result = self.built_element(body, &scope)?;
            let own: IndexSet<_> = items.iter().flat_map(Term::variables).collect();
            context.extend(result.variables().filter(|variable| !own.contains(variable)).map(Term::Var));
            equations.push((items, result));
        }
        let name = self.encoder.new_each();
        let call = |encoder: &mut Encoder<'_>, mut arguments: Vec<Term>| {
            arguments.extend(context.iter().cloned());
            encoder.auxiliary(&name, arguments)
        };

        // The function splits its unions until each is one item.
        let firsts: Vec<_> = sources.iter().map(|_| self.new_variable()).collect();
        let seconds: Vec<_> = sources.iter().map(|_| self.new_variable()).collect();
        let halves = firsts.iter().zip(&seconds);
        let wholes = halves.map(|(first, second)| self.encoder.union(vec![first.clone(), second.clone()])).collect();
        let calls = vec![call(self.encoder, firsts), call(self.encoder, seconds)];
        equations.insert(0, (wholes, self.encoder.union(calls)));
        for (arguments, result) in equations {
            let left = call(self.encoder, arguments);
            self.add(&left, &result)?;
        }

        let whole = call(self.encoder, unions);
        Ok(if matches!(body, Pattern::Each(..)) { Sequence::MaybeEmpty(whole) } else { Sequence::Items(whole) })
    }

    /// What one round of `body...` adds to the union.
    fn built_element(&mut self, body: &Pattern, scope: &Scope<'a>) -> Reading<Term> {
        let Pattern::Each(inner, links) = body else {
            let element = self.built(body, scope)?;
            return Ok(self.encoder.item(element));
        };
        Ok(match self.built_sequence(inner, links, scope)? {
            Sequence::Empty => self.encoder.none(),
            Sequence::Items(items) | Sequence::MaybeEmpty(items) => items,
        })
    }

    /// The copies of one item from each source, each with a scope in which the elements of `links` are bound.
    fn opened(
        &mut self,
        sources: &[Rc<Repetition<'a>>],
        links: &[Link],
        outer: &Scope<'a>,
    ) -> Reading<Vec<Case<'a, Vec<Term>>>> {
        let mut cases = vec![Case { value: Vec::new(), scope: outer.clone() }];
        for source in sources {
            let arguments = self.matched(source.body, Scope::default())?;
            check_copies(cases.len() * arguments.len())?;
            for before in std::mem::take(&mut cases) {
                for argument in &arguments {
                    let mut case = before.clone();
                    case.value.push(self.encoder.item(argument.value.clone()));
                    for link in links {
                        let Some(Column { element, .. }) = outer.column_in(link.sequence, source) else { continue };
                        if let Some(term) = argument.scope.terms.get(element) {
                            case.scope.terms.insert(link.element, term.clone());
                        } else {
                            case.scope.sequences.insert(link.element, argument.scope.columns(*element).to_vec());
                        }
                    }
                    // A variable that is the same in every argument is taken from there, and need not be handed in.
                    for (variable, term) in &argument.scope.terms {
                        if outer.terms.contains_key(variable) {
                            case.scope.terms.insert(*variable, term.clone());
                        }
                    }
                    cases.push(case);
                }
            }
        }
        Ok(cases)
    }
}

/// Few repetitions that together have a column for each link. Mostly it is one.
fn sources<'a>(links: &[Link], scope: &Scope<'a>) -> Reading<Vec<Rc<Repetition<'a>>>> {
    let mut sources = Vec::new();
    let mut missing = links.to_vec();
    while let Some(first) = missing.first() {
        let covered = |column: &&Column<'a>| {
            missing.iter().filter(|link| scope.column_in(link.sequence, &column.repetition).is_some()).count()
        };
        let best = scope.columns(first.sequence).iter().max_by_key(covered).ok_or_else(not_followed)?;
        missing.retain(|link| scope.column_in(link.sequence, &best.repetition).is_none());
        sources.push(best.repetition.clone());
    }
    Ok(sources)
}

fn check_copies(count: usize) -> Reading<()> {
    if count > 1 << MAX_DOTS {
        return Err(format!("more than {MAX_DOTS} patterns with `...`"));
    }
    Ok(())
}

/// For a variable whose value the translation has not found. The checks on rules leave no such variable.
fn not_followed() -> String {
    "a pattern under `...`".into()
}
