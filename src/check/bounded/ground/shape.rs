//! Left sides with a fixed number of elements for each `...`, so that they are first-order terms.

use super::state::Ground;
use crate::base::hash::{HashMap, IndexMap};
use crate::language::{Kind, Pattern, Rule, VariableId};
use crate::term::{Symbol, TermId, Theory};

/// The most elements of one `...`.
const LONGEST: usize = 3;
/// A rule with very many `...` gets no more shapes than this for each number of elements.
const MOST_SHAPES: usize = 300;

/// A term with variables.
#[derive(Clone, Debug)]
pub(in crate::check) enum Open {
    Variable(usize),
    /// A numeral, or a term that is too large to look into.
    Ground(TermId),
    Apply(Symbol, Vec<Open>),
}

/// One shape of a left side. An associative one has variables for the arguments that it leaves over.
#[derive(Clone)]
pub(in crate::check) struct Unrolled {
    pub(in crate::check) term: Open,
    /// For each variable.
    pub(in crate::check) kinds: Vec<Vec<Kind>>,
}

/// An element of a written variable: its position under each `...`.
type Element = (VariableId, Vec<usize>);

struct Unroller<'a, 'b> {
    ground: &'b Ground<'a>,
    rule: &'b Rule,
    length: &'b mut dyn FnMut() -> usize,
    elements: HashMap<VariableId, Element>,
    lengths: HashMap<Element, usize>,
    kinds: IndexMap<Element, Vec<Kind>>,
}

impl Open {
    pub(in crate::check) fn symbol(&self, ground: &Ground<'_>) -> Option<Symbol> {
        match *self {
            Open::Variable(_) => None,
            Open::Ground(term) => Some(ground.store.symbol(term)),
            Open::Apply(symbol, _) => Some(symbol),
        }
    }

    /// Calls `visit` with each part that is no variable.
    pub(in crate::check) fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Open)) {
        if !matches!(self, Open::Variable(_)) {
            visit(self);
        }
        if let Open::Apply(_, arguments) = self {
            arguments.iter().for_each(|argument| argument.walk(visit));
        }
    }
}

impl Ground<'_> {
    /// The shape in which each `...` in turn has the length that the function gives.
    pub(in crate::check) fn unroll(&self, rule: &Rule, length: &mut dyn FnMut() -> usize) -> Unrolled {
        let (elements, lengths, kinds) = Default::default();
        let mut unroller = Unroller { ground: self, rule, length, elements, lengths, kinds };
        let mut term = unroller.one(&rule.left);
        let mut kinds: Vec<_> = unroller.kinds.into_values().collect();
        if let (Open::Apply(_, arguments), Theory::AssocComm) = (&mut term, self.store.symbols.theory(rule.symbol())) {
            for _ in 0..length() {
                arguments.push(Open::Variable(kinds.len()));
                kinds.push(Vec::new());
            }
        }
        Unrolled { term, kinds }
    }

    /// The shapes with just so many elements in all.
    pub(in crate::check) fn shapes(&self, rule: &Rule, elements: usize) -> Vec<Unrolled> {
        let (mut shapes, mut lengths) = (Vec::new(), Vec::new());
        // An odometer. Which `...` comes next depends on the lengths before it, so it grows as it is read.
        for _ in 0..MOST_SHAPES * (1 + elements) {
            let mut read = 0;
            let shape = self.unroll(rule, &mut || {
                lengths.resize(lengths.len().max(read + 1), 0);
                read += 1;
                lengths[read - 1]
            });
            shapes.extend((lengths.iter().sum::<usize>() == elements).then_some(shape));
            while lengths.last().is_some_and(|&last| last == LONGEST || lengths.iter().sum::<usize>() == elements) {
                lengths.pop();
            }
            let Some(last) = lengths.last_mut() else { break };
            *last += 1;
        }
        shapes.truncate(MOST_SHAPES);
        shapes
    }

    /// The term with these values for its variables.
    pub(in crate::check) fn fill(&mut self, term: &Open, values: &[TermId]) -> TermId {
        match term {
            &Open::Variable(variable) => values[variable],
            &Open::Ground(term) => term,
            Open::Apply(symbol, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(|argument| self.fill(argument, values)).collect();
                self.store.make(*symbol, &arguments)
            }
        }
    }
}

impl Unroller<'_, '_> {
    fn element(&self, variable: VariableId) -> Element {
        self.elements.get(&variable).cloned().unwrap_or((variable, Vec::new()))
    }

    fn one(&mut self, pattern: &Pattern) -> Open {
        let store = &self.ground.store;
        match *pattern {
            Pattern::Variable(variable) => {
                let kinds = self.rule.variables[variable].kinds.clone();
                Open::Variable(self.kinds.insert_full(self.element(variable), kinds).0)
            }
            Pattern::Ground(term) if store.symbol(term) == Symbol::INTEGER || self.ground.size(term).is_err() => {
                Open::Ground(term)
            }
            Pattern::Ground(term) => Open::Apply(
                store.symbol(term),
                store.arguments(term).iter().map(|&it| self.one(&Pattern::Ground(it))).collect(),
            ),
            Pattern::Apply(symbol, ref arguments) => {
                Open::Apply(symbol, arguments.iter().flat_map(|it| self.many(it)).collect())
            }
            Pattern::Each(..) => unreachable!("`...` stands only among arguments"),
        }
    }

    fn many(&mut self, pattern: &Pattern) -> Vec<Open> {
        let Pattern::Each(body, links) = pattern else { return vec![self.one(pattern)] };
        let sequences: Vec<_> = links.iter().map(|link| self.element(link.sequence)).collect();
        let known = sequences.iter().find_map(|sequence| self.lengths.get(sequence)).copied();
        let length = known.unwrap_or_else(|| (self.length)());
        self.lengths.extend(sequences.iter().map(|sequence| (sequence.clone(), length)));
        let nth = |at| {
            for (link, (written, path)) in links.iter().zip(&sequences) {
                self.elements.insert(link.element, (*written, [path, &[at][..]].concat()));
            }
            self.one(body)
        };
        (0..length).map(nth).collect()
    }
}
