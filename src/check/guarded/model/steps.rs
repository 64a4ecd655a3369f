//! Steps that all instances of a term can take, and what the order of the rules adds to what is known.

use super::context::{Context, Fact, Variable};
use super::logic::Logic;
use super::matching::{Match, Matcher};
use super::terms::Role;
use super::unify::unifiers;
use crate::base::budget::Exhausted;
use crate::term::open::{Substitution, Term};

/// One way in which a rule may apply.
pub(in crate::check::guarded) struct Attempt {
    /// With variables for what `:=` binds.
    pub context: Context,
    /// What the match takes, and then what the conditions do.
    pub requirements: Vec<Fact>,
    /// How many requirements there are before each condition, and before the right side.
    pub required_before: Vec<usize>,
    pub substitution: Substitution,
}

impl Logic<'_, '_> {
    /// The ways in which the rule's left side matches. A rough rule has none.
    pub fn attempts(self, rule: usize, subject: &Term, context: &Context) -> Result<Vec<Attempt>, Exhausted> {
        let terms = &self.system.terms;
        let rule = &self.system.rules[rule];
        if rule.roughness.is_some() {
            return Ok(Vec::new());
        }
        let matcher = Matcher { terms, variables: &rule.variables, context, budget: self.budget };
        let mut attempts = Vec::new();
        for Match { mut substitution, provisos } in matcher.matches(&rule.left, subject, Match::default())? {
            self.budget.spend(20 + 10 * context.clauses.len())?;
            let mut context = context.clone();
            for variable in rule.facts(rule.guards.len()).flat_map(Fact::terms).flat_map(Term::variables) {
                if substitution.get(variable).is_none() {
                    substitution.bind(variable, context.add_variable(rule.variables[variable as usize].clone()));
                }
            }

            let mut requirements = provisos;
            let mut required_before = vec![requirements.len()];
            for guard in &rule.guards {
                let instance = |fact: &Fact| fact.map(&|term| terms.instance(term, &substitution));
                let test = guard.test.as_ref().map(instance);
                // Wherever the test holds, the new variables can be given values that make this true.
                if let Some(binding) = &guard.binding {
                    context.clauses.push(test.iter().map(Fact::negated).chain([instance(binding)]).collect());
                }
                requirements.extend(test);
                required_before.push(requirements.len());
            }
            attempts.push(Attempt { context, requirements, required_before, substitution });
        }
        Ok(attempts)
    }

    /// Whether the engine gets past so many conditions of the rule, on each instance of the subject.
    pub fn passes(self, rule: usize, subject: &Term, attempt: &Attempt, guards: usize) -> bool {
        let required = &attempt.requirements[..attempt.required_before[guards]];
        required.iter().all(|fact| self.entails(&attempt.context, fact))
            && self.system.earlier_rules(rule).iter().all(|&earlier| self.excludes(earlier, subject, &attempt.context))
    }

    /// The terms that the rule has the engine rewrite. One of a condition comes with that condition's number and its
    /// own, and the last is the right side.
    pub fn rewritten_terms(self, rule: usize, attempt: &Attempt) -> Vec<(Option<(usize, usize)>, Term)> {
        let rule = &self.system.rules[rule];
        let mut found = Vec::new();
        for (number, guard) in rule.guards.iter().enumerate() {
            // Of a binding, only the second term is rewritten.
            let tested =
                guard.binding.as_ref().map(|it| it.terms().split_off(1)).or(guard.test.as_ref().map(Fact::terms));
            found.extend(tested.into_iter().flatten().enumerate().map(|(at, term)| (Some((number, at)), term)));
        }
        found.push((None, &rule.right));
        found
            .into_iter()
            .map(|(place, term)| (place, self.system.terms.instance(term, &attempt.substitution)))
            .collect()
    }

    /// What the rule makes of the subject, if it applies to each instance.
    pub fn result(self, rule: usize, subject: &Term, attempt: &Attempt) -> Option<Term> {
        let own = &self.system.rules[rule];
        let applies = self.passes(rule, subject, attempt, own.guards.len());
        applies.then(|| self.system.terms.instance(&own.right, &attempt.substitution))
    }

    /// The redex once its arguments are rewritten, with a new variable for the normal form of each call in them.
    pub fn with_evaluated_arguments(self, redex: &Term, context: &mut Context) -> Term {
        let terms = &self.system.terms;
        terms.map_arguments(redex, |argument| {
            if terms.role(argument) != Role::Call {
                return self.with_evaluated_arguments(argument, context);
            }
            let is_sequence = context.is_sequence(terms, argument);
            context.add_variable(Variable { name: "V".into(), is_sequence, is_normal: true, kinds: Vec::new() })
        })
    }

    /// The ways in which a term is an instance of an earlier one, each with what that takes. The earlier one has the
    /// first variables of the context.
    pub fn returns(self, start: &Term, term: &Term, context: &Context) -> Vec<(Substitution, Vec<Fact>)> {
        let matcher =
            Matcher { terms: &self.system.terms, variables: &context.variables, context, budget: self.budget };
        let matches = matcher.matches(start, term, Match::default()).unwrap_or_default();
        matches.into_iter().map(|found| (found.substitution, found.provisos)).collect()
    }

    /// Whether the rule applies to no instance of the subject, however much of its arithmetic is done.
    pub fn excludes(self, rule: usize, subject: &Term, context: &Context) -> bool {
        let terms = &self.system.terms;
        let mut context = context.clone();
        let subject = terms.map_arguments(subject, |argument| self.with_open_parts(argument, &mut context));
        let offset = context.append(&self.system.context_of(rule, self.system.rules[rule].guards.len()));
        let left = self.system.rules[rule].left.shift(offset);
        unifiers(terms, &context, [&subject, &left], self.budget)
            .is_ok_and(|all| all.iter().all(|unifier| self.is_impossible(&unifier.instantiated(terms))))
    }

    /// The term with a new variable for each part that unification cannot look into.
    fn with_open_parts(self, term: &Term, context: &mut Context) -> Term {
        let terms = &self.system.terms;
        let is_sequence = context.is_sequence(terms, term);
        if !matches!(terms.role(term), Role::Arithmetic(_)) && (term.is_var() || !is_sequence) {
            return terms.map_arguments(term, |argument| self.with_open_parts(argument, context));
        }
        let variable = context.add_variable(Variable { is_sequence, ..Variable::default() });
        if !is_sequence {
            context.assume(Fact::same(variable.clone(), term.clone()));
        }
        variable
    }

    /// Adds that none of the rules applies to the subject, as far as facts can say so.
    pub fn assume_failure(self, rules: &[usize], subject: &Term, context: &mut Context) -> Result<(), Exhausted> {
        for &rule in rules {
            // An attempt brings its own variables, so the next is made in the context that has them.
            for way in 0..self.attempts(rule, subject, context)?.len() {
                let attempt = self.attempts(rule, subject, context)?.swap_remove(way);
                *context = attempt.context;
                context.clauses.push(attempt.requirements.iter().map(Fact::negated).collect());
            }
        }
        Ok(())
    }
}
