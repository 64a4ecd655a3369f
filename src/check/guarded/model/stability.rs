//! Whether a step inside the value of a variable can change which rules apply above it.
//!
//! Critical peaks cover all other ways in which two steps meet. For plain rules this one is harmless, but a kind, a
//! condition or an earlier rule may see the difference.

use super::rule::Rule;
use super::system::System;
use super::terms::Role;
use crate::base::hash::{HashMap, HashSet};
use crate::check::bounded::ground::is_connective;
use crate::language::{self, Kind, Pattern, VariableId};
use crate::rewrite::Arithmetic;
use crate::term::Theory;
use crate::term::open::Term;

/// How often each variable that may hold a redex stands on the left.
fn open_variables(rule: &language::Rule) -> HashMap<VariableId, usize> {
    let mut counts = HashMap::default();
    rule.left.outer_variables(&mut |variable| {
        if !rule.variables[variable].kinds.contains(&Kind::Int) {
            *counts.entry(variable).or_default() += 1;
        }
    });
    counts
}

fn has_any<'p>(patterns: impl IntoIterator<Item = &'p Pattern>, variables: &HashMap<VariableId, usize>) -> bool {
    let mut is_found = false;
    for pattern in patterns {
        pattern.outer_variables(&mut |variable| is_found |= variables.contains_key(&variable));
    }
    is_found
}

impl Rule<'_> {
    /// Whether its conditions see only numerals, which no step changes.
    fn has_fixed_conditions(&self) -> bool {
        !has_any(self.source.conditions.iter().flat_map(|it| it.sides()), &open_variables(self.source))
    }

    fn calls_in_conditions(&self) -> bool {
        self.callees.iter().any(|callee| callee.after_guards < self.guards.len())
    }

    /// Why it may fail after a step in a variable, even though it applies again after further steps.
    pub fn obstacle_to_orthogonality(&self) -> Option<&'static str> {
        if open_variables(self.source).values().any(|&count| count > 1) {
            return Some("repeats a variable on its left side");
        }
        (!self.has_fixed_conditions()).then_some("has a condition on a variable that is not `:int`")
    }

    /// Whether the order of a bag's members may show in its result. A step in one member can change that order.
    fn may_show_order(&self, system: &System<'_>) -> bool {
        let theory = |symbol| system.terms.set.store.symbols.theory(symbol);
        let mut binds_in_bag = false;
        let mut keeps_order = false;
        let mut sequences = HashSet::default();
        for pattern in self.source.patterns() {
            pattern.walk(&mut |part| match part {
                Pattern::Apply(symbol, arguments) if theory(*symbol).is_unordered() => {
                    binds_in_bag |= arguments.iter().any(|it| matches!(it, Pattern::Each(..)));
                }
                Pattern::Each(_, links) => keeps_order |= links.iter().any(|link| !sequences.insert(link.sequence)),
                _ => {}
            });
        }
        for built in self.source.conditions.iter().flat_map(|it| it.terms()).chain([&self.source.right]) {
            built.walk(&mut |part| match part {
                Pattern::Apply(symbol, arguments) if theory(*symbol) == Theory::List => {
                    keeps_order |= arguments.iter().any(|it| matches!(it, Pattern::Each(..)));
                }
                Pattern::Each(_, links) => keeps_order |= links.len() > 1,
                _ => {}
            });
        }
        binds_in_bag && keeps_order
    }
}

impl System<'_> {
    /// Why the rule may do something else after a step in a variable, even where each term below has one normal form.
    pub fn instability(&self, rule: &Rule<'_>) -> Option<&'static str> {
        let open = open_variables(rule.source);
        if rule.calls_primitive {
            Some("calls a primitive other than arithmetic")
        } else if self.has_other_rules && (rule.calls_in_conditions() || !rule.has_fixed_conditions()) {
            Some("has a condition in which the `first` rules take part")
        } else if has_any(rule.source.patterns().skip(1), &open) {
            Some("has a variable of its left side in the pattern of a `:=`")
        } else if !rule.variables.iter().flat_map(|it| &it.kinds).all(|&kind| self.is_kept(kind)) {
            Some("asks for a kind that a step can take away")
        } else {
            rule.may_show_order(self).then_some("may show the order of a bag's members")
        }
    }

    fn is_kept(&self, kind: Kind) -> bool {
        let set = self.terms.set;
        let mut primitives = set.signature.primitives.keys().map(|&symbol| self.terms.arithmetic(symbol));
        match kind {
            Kind::Int | Kind::String => true,
            Kind::Constant => !self.rules.iter().any(|rule| rule.source.may_rewrite_constant()),
            // A comparison is an atom, and `true` is none.
            Kind::Atom | Kind::Literal => {
                let keeps_top = |top| is_connective(&set.store, top) && set.signature.symbol("not") != Some(top);
                self.rules.iter().all(|rule| keeps_top(rule.source.symbol()))
                    && !primitives.any(|it| matches!(it, Some(Arithmetic::Is(_) | Arithmetic::IsNot(_))))
            }
        }
    }

    /// Whether steps in the variables of the later rule's redex can make the earlier rule match. What they do to its
    /// conditions is the matter of [`System::instability`].
    pub fn may_overtake(&self, earlier: usize, later: usize) -> bool {
        let [earlier, later] = [&self.rules[earlier], &self.rules[later]];
        let is_fixed = |term: &Term| term.variables().all(|variable| later.variables[variable as usize].is_normal);
        if is_fixed(&later.left) {
            return false;
        }
        earlier.roughness.is_some()
            || later.roughness.is_some()
            || self.may_come_to_match(earlier, &earlier.left, &later.left, &is_fixed)
    }

    /// For a pattern and a term that are no variables.
    fn may_come_to_match(
        &self,
        rule: &Rule<'_>,
        pattern: &Term,
        term: &Term,
        is_fixed: &dyn Fn(&Term) -> bool,
    ) -> bool {
        if pattern.root() != term.root() {
            return false;
        }
        if !self.terms.has_fixed_arguments(pattern) {
            // Which item meets which is not known, so the pattern must not look into any.
            return !pattern.args().iter().all(|item| self.takes_anything(rule, item));
        }
        pattern.args().iter().zip(term.args()).enumerate().any(|(at, (inner, part))| match (inner, part) {
            _ if is_fixed(part) || self.takes_anything(rule, inner) => false,
            (_, Term::Var(_)) => !self.sees_only_inert_places(rule, pattern, at),
            // A step below leaves the top as it is, and that is all that makes a numeral or a constant.
            (Term::Var(variable), _) => {
                let kinds = &rule.variables[*variable as usize].kinds;
                is_repeated(rule, inner) || kinds.contains(&Kind::Literal)
            }
            _ => self.may_come_to_match(rule, inner, part, is_fixed),
        })
    }

    fn takes_anything(&self, rule: &Rule<'_>, pattern: &Term) -> bool {
        matches!(*pattern, Term::Var(it) if rule.variables[it as usize].kinds.is_empty()) && !is_repeated(rule, pattern)
    }

    /// Whether no step changes what this argument of the pattern looks at.
    fn sees_only_inert_places(&self, rule: &Rule<'_>, parent: &Term, at: usize) -> bool {
        let pattern = &parent.args()[at];
        if self.takes_anything(rule, pattern) {
            return true;
        }
        self.is_inert(parent, at)
            && match self.terms.role(pattern) {
                Role::Variable => {
                    !is_repeated(rule, pattern)
                        && pattern.variables().all(|it| rule.variables[it as usize].kinds == [Kind::Int])
                }
                _ => {
                    (pattern.args().is_empty() || self.terms.has_fixed_arguments(pattern))
                        && (0..pattern.args().len()).all(|at| self.sees_only_inert_places(rule, pattern, at))
                }
            }
    }
}

fn is_repeated(rule: &Rule<'_>, variable: &Term) -> bool {
    rule.left.subterms().filter(|&part| part == variable).count() > 1
}
