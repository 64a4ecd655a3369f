//! Checked rules: every name is resolved, every variable is bound, and every `...` knows its sequences.

use super::attribute::Attributes;
use crate::term::{Store, Symbol, TermId};

/// How deep a variable may lie in a rule. Subterms with no variable may have any depth.
pub(super) const MAX_DEPTH: usize = 250;

/// Positions in the list of all rules, ascending.
pub(super) type RuleIds = Vec<usize>;

/// A position in [`Rule::variables`].
pub(crate) type VariableId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Int,
    String,
    Literal,
    Atom,
    Constant,
}

impl Kind {
    /// Whether each term of this kind has the other too.
    pub(crate) fn implies(self, other: Kind) -> bool {
        match self {
            _ if self == other => true,
            Kind::Int | Kind::String => !matches!(other, Kind::Int | Kind::String),
            _ => (self, other) == (Kind::Atom, Kind::Literal),
        }
    }
}

/// A side of a rule or of a condition. The checker bounds its depth, so it may be walked by recursion.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Pattern {
    Variable(VariableId),
    /// Pinned in the store.
    Ground(TermId),
    /// Arguments of an associative symbol are flat, and none is its unit.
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
    /// The symbol over the arguments, which are made flat if it is associative. With a unit, fewer than two may be left.
    pub(super) fn application(symbol: Symbol, arguments: Vec<Pattern>, store: &Store) -> Pattern {
        if !store.symbols.theory(symbol).is_associative() {
            return Pattern::Apply(symbol, arguments);
        }
        let unit = store.unit(symbol).map(Pattern::Ground);
        let mut flat = Vec::new();
        for argument in arguments.into_iter().filter(|argument| Some(argument) != unit.as_ref()) {
            match argument.clone().opened(store) {
                Pattern::Apply(inner, parts) if inner == symbol => flat.extend(parts),
                _ => flat.push(argument),
            }
        }
        if flat.len() > 1 { Pattern::Apply(symbol, flat) } else { flat.pop().or(unit).expect("only a unit vanishes") }
    }

    /// The pattern with its top symbol showing, unless it is a numeral or a string.
    pub(super) fn opened(self, store: &Store) -> Pattern {
        match self {
            Pattern::Ground(term) if !store.symbol(term).is_literal() => {
                Pattern::Apply(store.symbol(term), store.arguments(term).iter().copied().map(Pattern::Ground).collect())
            }
            other => other,
        }
    }

    /// For [`Rule::top_of_literal`].
    pub(super) fn top_of_literal(&self, store: &Store) -> Symbol {
        if let Pattern::Ground(term) = *self { store.symbol(term) } else { Symbol::INTEGER }
    }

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
    /// Both sides are one term as they stand.
    Same(Pattern, Pattern),
    Not(Box<Condition>),
    /// Only these rules, and the primitives, rewrite the terms of the inner condition.
    By {
        inner: Box<Condition>,
        name: String,
        rules: RuleIds,
    },
}

impl Condition {
    /// The sides that are rewritten, which are all but the pattern of `:=` and those of `===`.
    pub(crate) fn terms(&self) -> Vec<&Pattern> {
        match self {
            Condition::Equal(a, b) | Condition::Unequal(a, b) => vec![a, b],
            Condition::Match { subject, .. } => vec![subject],
            Condition::Same(..) => Vec::new(),
            Condition::Not(inner) | Condition::By { inner, .. } => inner.terms(),
        }
    }

    pub(crate) fn sides(&self) -> [&Pattern; 2] {
        match self {
            Condition::Equal(a, b)
            | Condition::Unequal(a, b)
            | Condition::Same(a, b)
            | Condition::Match { pattern: a, subject: b } => [a, b],
            Condition::Not(inner) | Condition::By { inner, .. } => inner.sides(),
        }
    }

    /// Whether it is `===` or `!==`, perhaps under `not` and `by`.
    pub(crate) fn is_verbatim(&self) -> bool {
        self.layers().any(|layer| matches!(layer, Condition::Same(..)))
    }

    /// The condition itself, and each that it holds under `not` and `by`.
    pub(crate) fn layers(&self) -> impl Iterator<Item = &Condition> {
        std::iter::successors(Some(self), |condition| match condition {
            Condition::Not(inner) | Condition::By { inner, .. } => Some(&**inner),
            _ => None,
        })
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Variable {
    /// As it is written. The elements of a sequence have the sequence's name.
    pub(crate) name: Box<str>,
    /// Empty for a sequence: its elements have the kinds.
    pub(crate) kinds: Vec<Kind>,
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

    /// Whether it takes just one argument of an associative operator, and neither several nor none.
    pub(crate) fn takes_one(&self) -> bool {
        self.kinds.iter().any(|kind| matches!(kind, Kind::Int | Kind::String | Kind::Constant))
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
    /// A variable only in a [`Rule::reverse`]. Ground only if it is a numeral or a string.
    pub(crate) left: Pattern,
    /// The symbol of a left side that is one of those.
    pub(crate) top_of_literal: Symbol,
    pub(crate) conditions: Vec<Condition>,
    pub(crate) right: Pattern,
    pub(crate) variables: Vec<Variable>,
    /// It is in a `first` rule set, so it prepares each input and is no part of any strategy.
    pub(crate) is_first: bool,
    pub(crate) attributes: Attributes,
    /// The other direction of `<=>`, under the same name and with the same conditions. It numbers its variables anew.
    pub(crate) reverse: Option<Box<Rule>>,
    /// It is a case of the rule before it, in which variables stand for a unit.
    pub(crate) is_derived: bool,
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
                Condition::Not(inner) | Condition::By { inner, .. } => pattern_of(inner),
                _ => None,
            }
        }
        std::iter::once(&self.left).chain(self.conditions.iter().filter_map(pattern_of))
    }

    pub(crate) fn symbol(&self) -> Symbol {
        match self.left {
            Pattern::Apply(symbol, _) => symbol,
            _ => self.top_of_literal,
        }
    }
}
