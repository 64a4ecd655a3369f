//! Matching a left side that has only free operators, as most do. It is the quick twin of `ematch`.
//!
//! The pattern becomes a list of tests on registers that hold classes, and a search backtracks over the nodes of each
//! (de Moura and Bjørner, "Efficient E-matching for SMT Solvers", 2007). Nothing is allocated on the way.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use egg::Id;

use super::graph::{Graph, Node};
use crate::language::{Connectives, Kind, Pattern, Rule, VariableId};
use crate::term::{Store, Symbol, TermId, Theory};

/// The search recurses once for each test, so a pattern with more parts is left to the general matcher.
const MOST_REGISTERS: usize = 128;

enum Test {
    /// Chooses a node of the class, and loads its arguments from the register `to` on.
    Node {
        from: usize,
        symbol: Symbol,
        to: usize,
    },
    Same(usize, usize),
    /// The class is that of the ground term with this number.
    Ground {
        from: usize,
        which: usize,
    },
    /// The class has a constant of this kind.
    Kind {
        from: usize,
        kind: Kind,
    },
}

/// The first registers are the arguments of the node on top, or for a bare variable its class.
pub(super) struct PlainPattern {
    tests: Vec<Test>,
    grounds: Vec<TermId>,
    /// The register of each variable that the left side binds.
    places: Vec<Option<usize>>,
    pub(super) registers: usize,
}

impl PlainPattern {
    pub(super) fn new(rule: &Rule, store: &Store) -> Option<PlainPattern> {
        let is_free = |symbol| matches!(store.symbols.theory(symbol), Theory::Free(_));
        let first = match &rule.left {
            Pattern::Apply(symbol, arguments) if is_free(*symbol) => arguments.as_slice(),
            Pattern::Variable(_) => std::slice::from_ref(&rule.left),
            _ => return None,
        };
        let places = vec![None; rule.variables.len()];
        let mut plain = PlainPattern { tests: Vec::new(), grounds: Vec::new(), places, registers: 0 };

        // Each choice waits until all that is loaded has been tested.
        let mut choices = VecDeque::new();
        plain.load(first, rule, &mut choices)?;
        while let Some((from, symbol, arguments)) = choices.pop_front() {
            if !is_free(symbol) {
                return None;
            }
            plain.tests.push(Test::Node { from, symbol, to: plain.registers });
            plain.load(arguments, rule, &mut choices)?;
        }
        Some(plain)
    }

    fn load<'a>(
        &mut self,
        patterns: &'a [Pattern],
        rule: &Rule,
        choices: &mut VecDeque<(usize, Symbol, &'a [Pattern])>,
    ) -> Option<()> {
        for pattern in patterns {
            let from = self.registers;
            self.registers += 1;
            match *pattern {
                Pattern::Apply(symbol, ref arguments) => choices.push_back((from, symbol, arguments)),
                Pattern::Ground(term) => {
                    self.tests.push(Test::Ground { from, which: self.grounds.len() });
                    self.grounds.push(term);
                }
                Pattern::Variable(variable) => match (self.places[variable], &*rule.variables[variable].kinds) {
                    (Some(first), _) => self.tests.push(Test::Same(first, from)),
                    (None, []) => self.places[variable] = Some(from),
                    // Terms with arguments can have these kinds.
                    (None, kinds) if kinds.iter().any(|kind| matches!(kind, Kind::Atom | Kind::Literal)) => {
                        return None;
                    }
                    (None, kinds) if kinds.iter().any(|kind| *kind != kinds[0]) => return None,
                    (None, kinds) => {
                        self.places[variable] = Some(from);
                        self.tests.push(Test::Kind { from, kind: kinds[0] });
                    }
                },
                Pattern::Each(..) => return None,
            }
        }
        (self.registers <= MOST_REGISTERS).then_some(())
    }

    /// The class of a variable in the registers of a match.
    #[inline]
    pub(super) fn class_of(&self, variable: VariableId, registers: &[Id]) -> Id {
        registers[self.places[variable].expect("the left side binds it")]
    }

    /// The classes of its ground terms. If one is not in the graph, nothing matches.
    pub(super) fn grounds_in(&self, graph: &Graph, store: &Store) -> Option<Vec<Id>> {
        self.grounds.iter().map(|&term| graph.find(store, term)).collect()
    }
}

/// The first constant of this kind among the nodes of a class.
pub(super) fn constant_of(nodes: &[Node], kind: Kind, connectives: &Connectives, store: &Store) -> Option<TermId> {
    // Numerals come first.
    let candidates = if kind == Kind::Int { &nodes[..1] } else { nodes };
    let mut leaves = candidates.iter().map(|node| node.leaf).filter(|&leaf| leaf != TermId::NONE);
    leaves.find(|&leaf| connectives.has_kind(store, leaf, kind))
}

pub(super) struct PlainMatcher<'a> {
    /// The nodes of each class, by its id.
    members: &'a [&'a [Node]],
    store: &'a Store,
    connectives: &'a Connectives,
    registers: [Id; MOST_REGISTERS],
}

impl<'a> PlainMatcher<'a> {
    pub(super) fn new(members: &'a [&'a [Node]], store: &'a Store, connectives: &'a Connectives) -> PlainMatcher<'a> {
        PlainMatcher { members, store, connectives, registers: [Id::default(); MOST_REGISTERS] }
    }

    /// Gives the registers of each match to `found`, until that breaks off.
    pub(super) fn search(
        &mut self,
        pattern: &PlainPattern,
        grounds: &[Id],
        first: &[Id],
        found: &mut impl FnMut(&[Id]) -> ControlFlow<()>,
    ) {
        self.registers[..first.len()].copy_from_slice(first);
        let _ = self.pass(&pattern.tests, grounds, &mut |registers| found(&registers[..pattern.registers]));
    }

    fn pass(
        &mut self,
        tests: &[Test],
        grounds: &[Id],
        found: &mut impl FnMut(&[Id]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        for (at, test) in tests.iter().enumerate() {
            let nodes_of = |register: usize| self.members[usize::from(self.registers[register])];
            let holds = match *test {
                Test::Same(a, b) => self.registers[a] == self.registers[b],
                Test::Ground { from, which } => self.registers[from] == grounds[which],
                Test::Kind { from, kind } => constant_of(nodes_of(from), kind, self.connectives, self.store).is_some(),
                Test::Node { from, symbol, to } => {
                    let nodes = nodes_of(from);
                    let start = nodes.partition_point(|node| node.symbol < symbol);
                    for node in nodes[start..].iter().take_while(|node| node.symbol == symbol) {
                        for (offset, &child) in node.children.iter().enumerate() {
                            self.registers[to + offset] = child;
                        }
                        self.pass(&tests[at + 1..], grounds, found)?;
                    }
                    return ControlFlow::Continue(());
                }
            };
            if !holds {
                return ControlFlow::Continue(());
            }
        }
        found(&self.registers)
    }
}
