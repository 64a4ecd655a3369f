//! Checked rules: every name is resolved, every variable is bound, and every `...` knows its sequences.

use super::attribute::Attributes;
use super::sorts::Sort;
use crate::term::{Symbol, TermId};

/// How deep a variable may lie in a rule. Subterms with no variable may have any depth.
pub(super) const MAX_DEPTH: usize = 250;

/// A position in [`Rule::variables`].
pub(crate) type VariableId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Int,
    Literal,
    Atom,
    Constant,
}

/// A side of a rule or of a condition. The checker bounds its depth, so it may be walked by recursion.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Pattern {
    Variable(VariableId),
    /// Pinned in the store.
    Ground(TermId),
    /// Arguments of an associative symbol are flat.
    Apply(Symbol, Vec<Pattern>),
    /// `P...`, only as an argument of a `/*` operator.
    Each(Box<Pattern>, Vec<Link>),
}

/// Under a `...`, `element` runs through `sequence`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Link {
    pub(crate) sequence: VariableId,
    pub(crate) element: VariableId,
}

impl Pattern {
    /// Calls `visit` with each variable whose value the pattern shares with its surroundings.
    pub(crate) fn outer_variables(&self, visit: &mut dyn FnMut(VariableId)) {
        match self {
            Pattern::Variable(variable) => visit(*variable),
            Pattern::Ground(_) => {}
            Pattern::Apply(_, arguments) => arguments.iter().for_each(|argument| argument.outer_variables(visit)),
            Pattern::Each(body, links) => body.outer_variables(&mut |variable| {
                visit(links.iter().find(|link| link.element == variable).map_or(variable, |link| link.sequence));
            }),
        }
    }

    /// Whether each match of the pattern gives the variable a value. One that stands only under a `...` that does not
    /// run through it gets none, since that `...` may take nothing.
    pub(crate) fn binds(&self, variable: VariableId) -> bool {
        match self {
            Pattern::Variable(own) => *own == variable,
            Pattern::Ground(_) => false,
            Pattern::Apply(_, arguments) => arguments.iter().any(|argument| argument.binds(variable)),
            Pattern::Each(body, links) => {
                links.iter().any(|link| link.sequence == variable && body.binds(link.element))
            }
        }
    }

    /// `P` for `P...`, and else the pattern itself.
    pub(crate) fn without_dots(&self) -> &Pattern {
        if let Pattern::Each(body, _) = self { body } else { self }
    }

    /// Calls `visit` with the pattern and each of its parts.
    pub(crate) fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Pattern)) {
        visit(self);
        match self {
            Pattern::Variable(_) | Pattern::Ground(_) => {}
            Pattern::Apply(_, arguments) => arguments.iter().for_each(|argument| argument.walk(visit)),
            Pattern::Each(body, _) => body.walk(visit),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Condition {
    /// Both sides have the same normal form. A bare term is compared with `true`.
    Equal(Pattern, Pattern),
    Unequal(Pattern, Pattern),
    Match {
        pattern: Pattern,
        subject: Pattern,
    },
    Not(Box<Condition>),
}

impl Condition {
    /// The sides that are rewritten, which are all but the pattern of `:=`.
    pub(crate) fn terms(&self) -> Vec<&Pattern> {
        match self {
            Condition::Equal(a, b) | Condition::Unequal(a, b) => vec![a, b],
            Condition::Match { subject, .. } => vec![subject],
            Condition::Not(inner) => inner.terms(),
        }
    }

    pub(crate) fn sides(&self) -> [&Pattern; 2] {
        match self {
            Condition::Equal(a, b) | Condition::Unequal(a, b) | Condition::Match { pattern: a, subject: b } => [a, b],
            Condition::Not(inner) => inner.sides(),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Variable {
    /// As it is written. The elements of a sequence have the sequence's name.
    pub(crate) name: Box<str>,
    /// Empty for a sequence: its elements have the kinds.
    pub(crate) kinds: Vec<Kind>,
    /// That of its places, if any of them has one. A sequence has that of its elements.
    #[allow(dead_code, reason = "for the checks")]
    pub(crate) sort: Option<Sort>,
    /// It is written once, so its value is never needed.
    pub(crate) is_unused: bool,
    /// It is written twice on the left or in a condition, so whether the rule applies may depend on all of its value.
    pub(crate) is_inspected: bool,
}

impl Variable {
    /// Whether the rule applies whatever its value is.
    pub(crate) fn takes_anything(&self) -> bool {
        !self.is_inspected && self.kinds.is_empty()
    }

    /// Whether its value plays no part at all.
    pub(crate) fn is_ignored(&self) -> bool {
        self.is_unused && self.kinds.is_empty()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub(crate) name: String,
    /// `file:line`.
    pub(crate) place: String,
    /// A variable only in a [`Rule::reverse`]. Ground only if it is a numeral.
    pub(crate) left: Pattern,
    pub(crate) conditions: Vec<Condition>,
    pub(crate) right: Pattern,
    pub(crate) variables: Vec<Variable>,
    /// It is in a `first` rule set, so it prepares each input and is no part of any strategy.
    pub(crate) is_first: bool,
    pub(crate) attributes: Attributes,
    /// The other direction of `<=>`, under the same name and with the same conditions. It numbers its variables anew.
    pub(crate) reverse: Option<Box<Rule>>,
}

/// What a `test` statement claims.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TestKind {
    /// `S => T`: the strategy turns S into T.
    NormalForm,
    /// `S == T`: the rules, read as equations, make both equal.
    Equal,
}

impl Rule {
    /// The left side and the patterns of `:=`.
    pub(crate) fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        fn pattern_of(condition: &Condition) -> Option<&Pattern> {
            match condition {
                Condition::Match { pattern, .. } => Some(pattern),
                Condition::Not(inner) => pattern_of(inner),
                _ => None,
            }
        }
        std::iter::once(&self.left).chain(self.conditions.iter().filter_map(pattern_of))
    }

    pub(crate) fn symbol(&self) -> Symbol {
        match self.left {
            Pattern::Apply(symbol, _) => symbol,
            _ => Symbol::INTEGER,
        }
    }
}
