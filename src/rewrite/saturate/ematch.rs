//! Matching any left side against the e-graph. `egg`'s patterns have fixed arity, so they cannot do it.
//!
//! The patterns are taken one after another, and each turns a list of partial matches into a longer or shorter one.

use egg::Id;

use super::cheapest::Cheapest;
use super::graph::{Classes, Graph, Node, is_flat};
use crate::base::limits::{Limits, Stop};
use crate::language::{Connectives, Pattern, Rule, VariableId};
use crate::term::{Store, Symbol, TermId, Theory};

#[derive(Clone, PartialEq)]
pub(super) enum Value {
    Class(Id),
    /// A member of the class that has the variable's kinds.
    Member(Id, TermId),
    /// Two or more arguments of an associative symbol, which together are in no class.
    Piece(Symbol, Classes),
    Sequence(Classes),
}

/// One way of matching so far.
#[derive(Clone)]
pub(super) struct Way<'a> {
    pub(super) values: Vec<Option<Value>>,
    /// The arguments that an extension leaves before the match, where they have an order.
    pub(super) before: Classes,
    /// The arguments of the node in hand that are not matched yet. At the end, those that an extension leaves.
    pub(super) rest: Classes,
    /// What each argument of an associative pattern has taken. An explanation must show that grouping.
    pub(super) groups: Vec<(&'a Pattern, Classes)>,
}

/// Why the search for matches has ended early.
pub(super) enum Halt {
    /// There are more ways than were asked for.
    Flood,
    Stopped(Stop),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Halt {
        Halt::Stopped(stop)
    }
}

/// What a run is to find.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Aim {
    Cheapest,
    /// Whether two terms meet, for which a result that is not the cheapest may count.
    Equality,
}

pub(super) struct Matcher<'a, 'g> {
    pub(super) graph: &'g Graph,
    pub(super) store: &'g Store,
    pub(super) connectives: &'g Connectives,
    pub(super) cheapest: &'g Cheapest,
    pub(super) rule: &'a Rule,
    pub(super) limits: &'g Limits,
    pub(super) aim: Aim,
    /// No list of ways may be longer.
    pub(super) most: usize,
}

/// What a pattern does with the arguments that it does not take.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Rest {
    /// They may be left over.
    Allowed,
    /// There are none.
    Refused,
}

type Ways<'a> = Result<Vec<Way<'a>>, Halt>;

impl<'a> Matcher<'a, '_> {
    /// All ways in which the left side matches a node.
    pub(super) fn at(&self, class: Id, node: &Node) -> Ways<'a> {
        let way = Way {
            values: vec![None; self.rule.variables.len()],
            before: Classes::new(),
            rest: Classes::new(),
            groups: Vec::new(),
        };
        match &self.rule.left {
            Pattern::Variable(_) => self.class(&self.rule.left, class, way),
            Pattern::Apply(_, patterns) => {
                let width = node.children.len();
                let theory = self.store.symbols.theory(node.symbol);
                let mut ways = Vec::new();
                for start in 0..if theory == Theory::Assoc { width } else { 1 } {
                    let (before, children) = node.children.split_at(start);
                    let way = Way { before: before.into(), ..way.clone() };
                    ways.extend(self.arguments(patterns, node.symbol, children, way, Rest::Allowed)?);
                    self.check(ways.len())?;
                }
                // Under a unit, the variables may all have taken nothing.
                ways.retain(|way| !is_flat(theory) || way.before.len() + way.rest.len() < width);
                Ok(ways)
            }
            left => Ok(if *left == Pattern::Ground(node.leaf) { vec![way] } else { Vec::new() }),
        }
    }

    fn check(&self, count: usize) -> Result<(), Halt> {
        if count > self.most { Err(Halt::Flood) } else { Ok(self.limits.check()?) }
    }

    fn class(&self, pattern: &'a Pattern, class: Id, way: Way<'a>) -> Ways<'a> {
        self.limits.check()?;
        let mut ways = Vec::new();
        match *pattern {
            Pattern::Variable(variable) => ways.extend(self.bind(variable, Value::Class(class), way)),
            Pattern::Ground(term) => ways.extend((self.graph.find(self.store, term) == Some(class)).then_some(way)),
            Pattern::Apply(symbol, ref patterns) => {
                for children in self.forms(class, symbol, std::slice::from_ref(&class)) {
                    let inner = self.arguments(patterns, symbol, children, way.clone(), Rest::Refused)?;
                    ways.extend(inner.into_iter().map(|inner| Way { rest: way.rest.clone(), ..inner }));
                    self.check(ways.len())?;
                }
            }
            Pattern::Each(..) => unreachable!("`...` stands only among arguments"),
        }
        Ok(ways)
    }

    /// The lists of arguments that the class has under an operator. With a unit, it also stands `alone`, and the unit
    /// is the empty list.
    fn forms<'s>(&'s self, class: Id, symbol: Symbol, alone: &'s [Id]) -> impl Iterator<Item = &'s [Id]> {
        let nodes = self.graph.egg[class].nodes.iter().filter(move |node| node.symbol == symbol);
        let unit = self.graph.unit(self.store, symbol);
        let none = (unit == Some(class)).then_some(&[][..]);
        nodes.map(|node| node.children.as_slice()).chain(unit.map(|_| alone)).chain(none)
    }

    fn bind(&self, variable: VariableId, mut value: Value, mut way: Way<'a>) -> Option<Way<'a>> {
        let kinds = &self.rule.variables[variable].kinds;
        match value {
            Value::Class(class) if !kinds.is_empty() => {
                let leaves =
                    self.graph.egg[class].nodes.iter().map(|node| node.leaf).filter(|&leaf| leaf != TermId::NONE);
                let fits = |&term: &TermId| kinds.iter().all(|&kind| self.connectives.has_kind(self.store, term, kind));
                value = Value::Member(class, leaves.chain([self.cheapest.of(class)]).find(fits)?);
            }
            Value::Piece(..) if self.rule.variables[variable].takes_one() => return None,
            _ => {}
        }
        (*way.values[variable].get_or_insert_with(|| value.clone()) == value).then_some(way)
    }

    /// Only an associative node can have a rest.
    fn arguments(
        &self,
        patterns: &'a [Pattern],
        symbol: Symbol,
        children: &[Id],
        way: Way<'a>,
        rest: Rest,
    ) -> Ways<'a> {
        let theory = self.store.symbols.theory(symbol);
        let mut patterns: Vec<_> = patterns.iter().collect();
        if theory.is_unordered() {
            // Those that leave the least choice go first.
            patterns.sort_by_key(|pattern| match **pattern {
                Pattern::Variable(variable) => 1 + u8::from(self.rule.variables[variable].takes_anything()),
                Pattern::Each(..) => 3,
                _ => 0,
            });
        }
        let is_extended = rest == Rest::Allowed && is_flat(theory);
        let mut ways = vec![Way { rest: children.into(), ..way }];
        for (position, pattern) in patterns.iter().enumerate() {
            let takes_all = position + 1 == patterns.len() && (!is_extended || self.loses_nothing_by_all(pattern));
            let rest = if takes_all { Rest::Refused } else { Rest::Allowed };
            let mut next = Vec::new();
            for way in ways {
                next.extend(self.argument(pattern, symbol, rest, way)?);
                self.check(next.len())?;
            }
            ways = next;
        }
        ways.retain(|way| is_extended || way.rest.is_empty());
        Ok(ways)
    }

    /// Whether a variable beside an extension may as well take all that is left: the right side is it, or drops it.
    fn loses_nothing_by_all(&self, pattern: &Pattern) -> bool {
        let Pattern::Variable(variable) = *pattern else { return false };
        let Rule { left, right, variables, .. } = self.rule;
        // As in `times(zero, X) => zero`, where the rule applies again to what a smaller part would leave.
        let absorbs = matches!(left, Pattern::Apply(_, parts) if parts.len() == 2 && parts.contains(right));
        let may_drop = variables[variable].is_unused && (self.aim == Aim::Cheapest || absorbs);
        variables[variable].takes_anything() && (may_drop || right == pattern)
    }

    /// Matches one pattern against some of the arguments that are left.
    fn argument(&self, pattern: &'a Pattern, symbol: Symbol, leftover: Rest, way: Way<'a>) -> Ways<'a> {
        let theory = self.store.symbols.theory(symbol);
        let rest = &way.rest;
        let choices = match pattern {
            Pattern::Each(..) | Pattern::Variable(_) if is_flat(theory) || matches!(pattern, Pattern::Each(..)) => {
                self.parts(pattern, symbol, leftover, &way)?
            }
            _ if theory.is_unordered() => rest.chunk_by(|a, b| a == b).map(|run| run[..1].into()).collect(),
            _ => rest.first().map(|&first| Classes::from_elem(first, 1)).into_iter().collect(),
        };
        let mut ways = Vec::new();
        for taken in choices {
            let is_next = theory.is_unordered() || rest.starts_with(&taken);
            let Some(rest) = without(rest, &taken).filter(|_| is_next) else { continue };
            let mut way =
                Way { values: way.values.clone(), before: way.before.clone(), rest, groups: way.groups.clone() };
            if is_flat(theory) {
                way.groups.push((pattern, taken.clone()));
            }
            match (pattern, taken.as_slice()) {
                (Pattern::Each(_, links), _) => ways.extend(self.bind(links[0].sequence, Value::Sequence(taken), way)),
                (&Pattern::Variable(variable), []) if !self.rule.variables[variable].takes_one() => {
                    let unit = self.graph.unit(self.store, symbol);
                    ways.extend(unit.and_then(|unit| self.bind(variable, Value::Class(unit), way)));
                }
                (_, []) => {}
                // What is equal to the unit is no argument, so it is not the one that such a variable needs.
                (&Pattern::Variable(variable), &[only])
                    if self.rule.variables[variable].takes_one()
                        && self.graph.unit(self.store, symbol) == Some(only) => {}
                (&Pattern::Variable(variable), [_, _, ..]) => {
                    let class = self.graph.egg.lookup(Node::new(self.store, symbol, taken.clone()));
                    ways.extend(self.bind(variable, class.map_or(Value::Piece(symbol, taken), Value::Class), way));
                }
                _ => ways.extend(self.class(pattern, taken[0], way)?),
            }
        }
        Ok(ways)
    }

    /// The groups of arguments that a sequence, or a variable under an associative symbol, could take.
    fn parts(
        &self,
        pattern: &Pattern,
        symbol: Symbol,
        leftover: Rest,
        Way { values, rest, .. }: &Way<'_>,
    ) -> Result<Vec<Classes>, Halt> {
        let variable = if let Pattern::Variable(variable) = *pattern { Some(variable) } else { None };
        let is_single = variable.is_some_and(|it| self.rule.variables[it].takes_one());
        let is_ordered = !self.store.symbols.theory(symbol).is_unordered();
        Ok(match variable.and_then(|variable| values[variable].as_ref()) {
            _ if leftover == Rest::Refused => vec![rest.clone()],
            Some(Value::Piece(_, members) | Value::Sequence(members)) => vec![members.clone()],
            Some(&(Value::Class(class) | Value::Member(class, _))) => {
                let pieces = self.graph.egg[class].nodes.iter().filter(|node| node.symbol == symbol);
                let none = (self.graph.unit(self.store, symbol) == Some(class)).then(Classes::new);
                pieces.map(|node| node.children.clone()).chain([Classes::from_elem(class, 1)]).chain(none).collect()
            }
            None if is_single && is_ordered => rest.get(..1).map(Classes::from).into_iter().collect(),
            None if is_single => rest.chunk_by(|a, b| a == b).map(|run| run[..1].into()).collect(),
            None if is_ordered => (0..=rest.len()).map(|end| rest[..end].into()).collect(),
            None => {
                // A variable that stands there twice can take only what is there twice.
                let times = variable.map_or(1, |variable| self.occurrences(variable, symbol));
                let mut parts = vec![Classes::new()];
                for run in rest.chunk_by(|a, b| a == b) {
                    self.check(parts.len() * (1 + run.len() / times))?;
                    let longer = |part: &Classes, count| part.iter().chain(&run[..count]).copied().collect();
                    parts = parts
                        .iter()
                        .flat_map(|part| (0..=run.len() / times).map(move |count| longer(part, count)))
                        .collect();
                }
                parts
            }
        })
    }

    /// How often the variable is an argument of each node with this symbol that has it, at the least.
    fn occurrences(&self, variable: VariableId, symbol: Symbol) -> usize {
        let mut counts = Vec::new();
        self.rule.left.walk(&mut |part| match part {
            Pattern::Apply(top, parts) if *top == symbol => {
                counts.push(parts.iter().filter(|it| **it == Pattern::Variable(variable)).count())
            }
            _ => {}
        });
        counts.into_iter().filter(|&count| count > 0).min().unwrap_or(1)
    }
}

/// `all` less the first copy of each of `taken`, if it has them.
fn without(all: &[Id], taken: &[Id]) -> Option<Classes> {
    let mut rest = Classes::from(all);
    for class in taken {
        rest.remove(rest.iter().position(|other| other == class)?);
    }
    Some(rest)
}
