//! Proofs by truth table. There is no search here: every case is evaluated.
//!
//! Under one assignment, all that matters of a variable is its truth value. `and` and `or` ignore order and repeats,
//! so all that matters of a sequence is the *set* of its elements' values. That leaves finitely many cases, for
//! bags of any size. Kinds and conditions only take cases away, so they are ignored.

use super::meaning::{Junction, Language};
use crate::base::hash::HashMap;
use crate::check::bounded::ground::Ground;
use crate::language::{Kind, Link, Pattern, Rule, VariableId};
use crate::term::{Symbol, TermId};

const MOST_CASES: usize = 1 << 16;

enum Expression {
    Variable(VariableId),
    /// A term with no connective on top, or whether a `...` with no sequence has any element.
    Unknown(usize),
    Not(Box<Expression>),
    Junction(Junction, Vec<Member>),
    Iff(Box<[Expression; 2]>),
    /// The second where the first is true. Elsewhere it may be anything.
    Where(Box<[Expression; 2]>),
}

enum Member {
    One(Expression),
    Each(Expression, Vec<Link>),
}

#[derive(Clone)]
enum Value {
    Truth(bool),
    Sequence(Vec<Value>),
}

/// A written variable, or its elements some levels down.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Level {
    written: VariableId,
    /// The number of `...` that have been entered.
    entered: usize,
}

/// A value for each of some variables.
type Case = Vec<(VariableId, Value)>;

struct Translator<'a> {
    ground: &'a Ground<'a>,
    language: &'a Language,
    rule: &'a Rule,
    /// `None` for a `...`.
    unknowns: Vec<Option<Pattern>>,
    /// For each element variable.
    levels: HashMap<VariableId, Level>,
    /// The written variables, each with its number of `...`.
    depths: Vec<Level>,
    /// Sequences that advance together point to one of them.
    partners: HashMap<Level, Level>,
    /// The links of the `...` around the place, outermost first.
    around: Vec<&'a [Link]>,
}

/// The number of cases, if the two sides have one value in all. For tableaux, that is the leafy formula's.
pub(super) fn equivalence(ground: &Ground<'_>, language: &Language, rule: &Rule) -> Option<usize> {
    let mut translator = Translator {
        ground,
        language,
        rule,
        unknowns: Vec::new(),
        levels: HashMap::default(),
        depths: Vec::new(),
        partners: HashMap::default(),
        around: Vec::new(),
    };
    let left = translator.expression(&rule.left)?;
    let right = translator.expression(&rule.right)?;

    let cases = translator.cases(&translator.depths, 0)?;
    let guesses = 1usize.checked_shl(translator.unknowns.len() as u32)?;
    let count = cases.len().checked_mul(guesses).filter(|&count| count <= MOST_CASES)?;

    for case in &cases {
        let mut values = vec![None; rule.variables.len()];
        for (variable, value) in case {
            values[*variable] = Some(value);
        }
        for guess in 0..guesses {
            if left.value(&mut values, guess)? != right.value(&mut values, guess)? {
                return None;
            }
        }
    }
    Some(count)
}

impl<'a> Translator<'a> {
    fn level(&self, variable: VariableId) -> Level {
        self.levels.get(&variable).copied().unwrap_or(Level { written: variable, entered: 0 })
    }

    fn leader(&self, level: Level) -> Level {
        self.partners.get(&level).map_or(level, |&next| self.leader(next))
    }

    /// Equal patterns share an unknown, and each `...` has its own.
    fn unknown(&mut self, pattern: Option<&Pattern>) -> Expression {
        if pattern.is_some()
            && let Some(known) = self.unknowns.iter().position(|other| other.as_ref() == pattern)
        {
            return Expression::Unknown(known);
        }
        self.unknowns.push(pattern.cloned());
        Expression::Unknown(self.unknowns.len() - 1)
    }

    fn expression(&mut self, pattern: &'a Pattern) -> Option<Expression> {
        match *pattern {
            Pattern::Variable(variable) => {
                let level = self.level(variable);
                if !self.depths.contains(&level) {
                    self.depths.push(level);
                }
                Some(Expression::Variable(variable))
            }
            Pattern::Ground(term) => self.ground.size(term).ok().and_then(|_| self.term(term)),
            Pattern::Apply(symbol, ref arguments) if self.has_meaning(symbol) => {
                let members = arguments.iter().map(|argument| self.member(symbol, argument)).collect::<Option<_>>()?;
                self.connective(symbol, members)
            }
            Pattern::Apply(symbol, ref arguments) if self.ground.set.signature.primitives.contains_key(&symbol) => {
                self.primitive(symbol, arguments)
            }
            _ => self.around.is_empty().then(|| self.unknown(Some(pattern))),
        }
    }

    fn has_meaning(&self, symbol: Symbol) -> bool {
        self.ground.is_connective(symbol) || self.language.is_tableau_operator(symbol)
    }

    fn term(&mut self, term: TermId) -> Option<Expression> {
        let store = &self.ground.store;
        if !self.has_meaning(store.symbol(term)) {
            return Some(self.unknown(Some(&Pattern::Ground(term))));
        }
        let members = store.arguments(term).iter().map(|&it| self.term(it).map(Member::One)).collect::<Option<_>>()?;
        self.connective(store.symbol(term), members)
    }

    fn connective(&self, symbol: Symbol, members: Vec<Member>) -> Option<Expression> {
        let words = &self.language.words;
        if [words.and, words.theory, words.or].contains(&symbol) || Some(symbol) == self.language.leaf {
            return Some(Expression::Junction(if symbol == words.or { Junction::Or } else { Junction::And }, members));
        }
        let mut parts =
            members.into_iter().map(|member| if let Member::One(part) = member { Some(part) } else { None });
        let first = parts.next()??;
        Some(match self.ground.store.symbols.name(symbol) {
            "not" => Expression::Not(first.into()),
            "implies" => Expression::Junction(
                Junction::Or,
                [Expression::Not(first.into()), parts.next()??].map(Member::One).into(),
            ),
            "iff" => Expression::Iff([first, parts.next()??].into()),
            // `L / F` and `compile(F)`.
            _ => first,
        })
    }

    /// What the primitives promise. They have an answer for any literal.
    fn primitive(&mut self, symbol: Symbol, arguments: &'a [Pattern]) -> Option<Expression> {
        let truth = |value| Pattern::Ground(self.language.words.truth(value));
        let (formula, literal, is_true) = match (self.ground.store.symbols.name(symbol), arguments) {
            ("complement", [literal]) => return Some(Expression::Not(self.literal(literal)?.into())),
            ("restrict", [formula, literal]) => (formula, literal, true),
            ("assign", [formula, literal, value]) if [true, false].map(truth).contains(value) => {
                (formula, literal, *value == truth(true))
            }
            _ => return None,
        };
        let literal = self.literal(literal)?;
        let guard = if is_true { literal } else { Expression::Not(literal.into()) };
        Some(Expression::Where([guard, self.expression(formula)?].into()))
    }

    fn literal(&mut self, pattern: &'a Pattern) -> Option<Expression> {
        let has = |part: &Pattern, kind| matches!(*part, Pattern::Variable(it) if self.rule.variables[it].kinds.contains(&kind));
        let is_literal = match pattern {
            Pattern::Apply(top, inner) => match (self.ground.store.symbols.name(*top), inner.as_slice()) {
                ("not", [atom]) => has(atom, Kind::Atom),
                (name, _) => name == "complement" && self.ground.set.signature.primitives.contains_key(top),
            },
            _ => has(pattern, Kind::Literal) || has(pattern, Kind::Atom),
        };
        is_literal.then(|| self.expression(pattern))?
    }

    /// An argument of the operator `parent`.
    fn member(&mut self, parent: Symbol, pattern: &'a Pattern) -> Option<Member> {
        let Pattern::Each(body, links) = pattern else { return self.expression(pattern).map(Member::One) };

        // Sequences that advance together must be rows of one table: bound by the `...` right around, or by none.
        let is_row = |link: &Link| {
            self.around.last().is_none_or(|outer| outer.iter().any(|other| other.element == link.sequence))
        };
        if (links.len() > 1 && !links.iter().all(is_row)) || (links.is_empty() && !self.around.is_empty()) {
            return None;
        }
        for link in links {
            let sequence = self.level(link.sequence);
            self.levels.insert(link.element, Level { entered: sequence.entered + 1, ..sequence });
            let own = self.leader(sequence);
            let first = self.leader(self.level(links[0].sequence));
            if own.entered != first.entered {
                return None;
            }
            if own != first {
                self.partners.insert(own, first);
            }
        }

        let (junction, dual) = if parent == self.language.words.or {
            (Junction::Or, Junction::And)
        } else {
            (Junction::And, Junction::Or)
        };
        self.around.push(links);
        let body = Expression::Junction(junction, vec![self.member(parent, body)?]);
        self.around.pop();
        if links.is_empty() {
            // With no element the member is neutral, and with some it is the body.
            return Some(Member::One(Expression::Junction(dual, [self.unknown(None), body].map(Member::One).into())));
        }
        Some(Member::Each(body, links.clone()))
    }

    /// All values of these variables, below so many `...`.
    fn cases(&self, variables: &[Level], entered: usize) -> Option<Vec<Case>> {
        let Some((first, others)) = variables.split_first() else { return Some(vec![Vec::new()]) };
        let (own, others) = if first.entered == entered {
            ([false, true].map(|value| vec![(first.written, Value::Truth(value))]).into(), others.to_vec())
        } else {
            let leader = |variable: &Level| self.leader(Level { entered, ..*variable });
            let (together, others): (Vec<_>, _) = variables.iter().partition(|&other| leader(other) == leader(first));
            (self.table_cases(&together, entered)?, others)
        };

        let rest = self.cases(&others, entered).filter(|rest| rest.len() * own.len() <= MOST_CASES)?;
        Some(own.iter().flat_map(|own| rest.iter().map(move |rest| [own.as_slice(), rest].concat())).collect())
    }

    /// The cases of sequences that advance together: one for each set of rows that their elements may form.
    fn table_cases(&self, sequences: &[Level], entered: usize) -> Option<Vec<Case>> {
        let rows = self.cases(sequences, entered + 1).filter(|rows| rows.len() <= MOST_CASES.ilog2() as usize)?;
        let mut cases = Vec::new();
        for set in 0..1usize << rows.len() {
            let mut case = Case::new();
            for sequence in sequences {
                let chosen = rows.iter().enumerate().filter(|(at, _)| set >> at & 1 == 1).flat_map(|(_, row)| row);
                let column =
                    chosen.filter(|(variable, _)| *variable == sequence.written).map(|(_, value)| value.clone());
                case.push((sequence.written, Value::Sequence(column.collect())));
            }
            cases.push(case);
        }
        Some(cases)
    }
}

impl Expression {
    /// In Kleene's logic: `None` may be either value. Bit `i` of `guess` is the value of the unknown `i`.
    fn value(&self, values: &mut [Option<&Value>], guess: usize) -> Option<bool> {
        match self {
            Expression::Variable(variable) => {
                if let Value::Truth(truth) = values[*variable]? {
                    Some(*truth)
                } else {
                    None
                }
            }
            Expression::Unknown(at) => Some(guess >> at & 1 == 1),
            Expression::Not(inner) => inner.value(values, guess).map(|value| !value),
            Expression::Iff(sides) => Some(sides[0].value(values, guess)? == sides[1].value(values, guess)?),
            Expression::Where(sides) => sides[0].value(values, guess)?.then(|| sides[1].value(values, guess))?,
            Expression::Junction(junction, members) => {
                let mut parts = Vec::new();
                for member in members {
                    member.push_values(values, guess, &mut parts)?;
                }
                // One false part decides a conjunction, even beside parts that are not known.
                let deciding = *junction == Junction::Or;
                if parts.contains(&Some(deciding)) {
                    Some(deciding)
                } else {
                    (!parts.contains(&None)).then_some(!deciding)
                }
            }
        }
    }
}

impl Member {
    /// Adds the value of each argument that it stands for. `None` if its sequences have no values.
    fn push_values(&self, values: &mut [Option<&Value>], guess: usize, parts: &mut Vec<Option<bool>>) -> Option<()> {
        match self {
            Member::One(part) => parts.push(part.value(values, guess)),
            Member::Each(body, links) => {
                let mut columns = Vec::new();
                for link in links {
                    let Value::Sequence(column) = values[link.sequence]? else { return None };
                    columns.push(column);
                }
                for at in 0..columns[0].len() {
                    for (link, column) in links.iter().zip(&columns) {
                        values[link.element] = column.get(at);
                    }
                    parts.push(body.value(values, guess));
                }
            }
        }
        Some(())
    }
}

/// Whether a rule on tableaux can add no link and no literal: it leaves a leaf with a truth constant for its forward
/// label, under `true` or a label of its left side.
pub(super) fn adds_no_link(ground: &Ground<'_>, language: &Language, rule: &Rule) -> bool {
    let truths = [true, false].map(|value| language.words.truth(value));
    let parts = match &rule.right {
        Pattern::Apply(top, parts) if Some(*top) == language.leaf => parts.clone(),
        &Pattern::Ground(term) if Some(ground.store.symbol(term)) == language.leaf => {
            ground.store.flat_arguments(term).iter().copied().map(Pattern::Ground).collect()
        }
        _ => return false,
    };
    let mut labels = vec![Pattern::Ground(truths[0])];
    rule.left.walk(&mut |part| match part {
        Pattern::Apply(top, parts) if [language.leaf, language.node].contains(&Some(*top)) => {
            labels.push(parts[0].clone())
        }
        _ => {}
    });
    labels.contains(&parts[0]) && truths.map(Pattern::Ground).contains(&parts[1])
}
