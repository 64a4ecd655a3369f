//! Sorts as the checks need them: whether steps keep them, and which ones a file without any could have.

use super::reach::arithmetic;
use crate::base::hash::{HashMap, IndexMap, IndexSet};
use crate::language::{Condition, Kind, Pattern, Profile, Rule, RuleSet, Sort, Sorts, VariableId};
use crate::rewrite::Arithmetic;
use crate::term::{Store, Symbol, TermId, Theory, subterms};

/// Whether the rule takes each well-sorted term to a well-sorted one. It need not, where only some operators have sorts:
/// a variable may take anything on the left, and stand in a place of one sort on the right.
pub(super) fn keeps_sorts(set: &RuleSet, rule: &Rule) -> bool {
    let sorts = &set.signature.sorts;
    let Some(own) = sorts.result(rule.symbol()) else { return false };
    let written = rule.written_variables();
    let mut known: Vec<_> = (0..written.len())
        .filter(|&variable| rule.variables[variable].kinds.contains(&Kind::Int))
        .map(|variable| (written[variable], Sort::INT))
        .collect();
    let places = |pattern, sort| {
        let mut found = Vec::new();
        add_places(sorts, pattern, sort, &mut found);
        found.into_iter().map(|(variable, sort)| (written[variable], sort)).collect::<Vec<_>>()
    };

    known.extend(places(&rule.left, None));
    for condition in &rule.conditions {
        if !condition.terms().into_iter().flat_map(|term| places(term, None)).all(|place| known.contains(&place)) {
            return false;
        }
        if let Condition::Match { pattern, subject } = condition {
            let sort = match *subject {
                Pattern::Variable(variable) => known.iter().find(|it| it.0 == written[variable]).map(|it| it.1),
                Pattern::Ground(term) => sorts.result(set.store.symbol(term)),
                Pattern::Apply(top, _) => sorts.result(top),
                Pattern::Each(..) => None,
            };
            known.extend(places(pattern, sort));
        }
    }
    places(&rule.right, Some(own)).iter().all(|place| known.contains(place))
}

/// Each variable that stands in a place with a sort.
fn add_places(sorts: &Sorts, pattern: &Pattern, sort: Option<Sort>, found: &mut Vec<(VariableId, Sort)>) {
    match pattern {
        Pattern::Variable(variable) => found.extend(sort.map(|sort| (*variable, sort))),
        Pattern::Ground(_) => {}
        Pattern::Apply(top, arguments) => {
            for (at, argument) in arguments.iter().enumerate() {
                add_places(sorts, argument, sorts.argument(*top, at), found);
            }
        }
        Pattern::Each(body, _) => add_places(sorts, body, sort, found),
    }
}

/// What has a sort.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Slot {
    BuiltIn(Sort),
    Result(Symbol),
    Argument(Symbol, usize),
    /// Of the rule at this position.
    Variable(usize, VariableId),
}

/// The most sorts that the rules and tests of a file allow: two places have one sort only if something stands in both.
#[derive(Clone)]
pub(super) struct Inference<'a> {
    set: &'a RuleSet,
    /// Each slot with the position of another of its sort, or its own.
    links: IndexMap<Slot, usize>,
}

impl<'a> Inference<'a> {
    pub fn new(set: &'a RuleSet) -> Inference<'a> {
        let mut inference = Inference { set, links: IndexMap::default() };
        inference.join(Slot::BuiltIn(Sort::INT), Slot::Result(Symbol::INTEGER));
        for truth in ["true", "false"].into_iter().filter_map(|name| set.signature.symbol(name)) {
            inference.join(Slot::BuiltIn(Sort::BOOL), Slot::Result(truth));
        }
        for &symbol in set.signature.primitives.keys() {
            let Some(operation) = arithmetic(set, symbol) else { continue };
            let is_comparison = matches!(operation, Arithmetic::Is(_) | Arithmetic::IsNot(_));
            inference.join(Slot::BuiltIn(if is_comparison { Sort::BOOL } else { Sort::INT }), Slot::Result(symbol));
            inference.join(Slot::BuiltIn(Sort::INT), Slot::Argument(symbol, 0));
            inference.join(Slot::BuiltIn(Sort::INT), Slot::Argument(symbol, 1));
        }

        for (id, rule) in set.rules.iter().enumerate() {
            let written = rule.written_variables();
            for variable in (0..written.len()).filter(|&it| rule.variables[it].kinds.contains(&Kind::Int)) {
                inference.join(Slot::BuiltIn(Sort::INT), Slot::Variable(id, written[variable]));
            }
            for sides in rule.conditions.iter().map(Condition::sides).chain([[&rule.left, &rule.right]]) {
                let [a, b] = sides.map(|side| inference.add_pattern(side, &|it| Slot::Variable(id, written[it])));
                inference.join(a, b);
            }
        }
        for term in set.tests.iter().flat_map(|test| [test.input, test.expected]).chain(set.evals.iter().copied()) {
            inference.add_term(&set.store, term);
        }
        inference
    }

    fn class(&mut self, slot: Slot) -> usize {
        let fresh = self.links.len();
        let start = self.links.get_index_of(&slot).unwrap_or_else(|| self.links.insert_full(slot, fresh).0);
        let mut at = start;
        while self.links[at] != at {
            at = self.links[at];
        }
        self.links[start] = at;
        at
    }

    fn join(&mut self, a: Slot, b: Slot) {
        let [a, b] = [a, b].map(|slot| self.class(slot));
        self.links[a.max(b)] = a.min(b);
    }

    fn argument(store: &Store, symbol: Symbol, at: usize) -> Slot {
        match store.symbols.theory(symbol) {
            Theory::Free(_) => Slot::Argument(symbol, at),
            Theory::AssocComm => Slot::Result(symbol),
            _ => Slot::Argument(symbol, 0),
        }
    }

    fn add_pattern(&mut self, pattern: &Pattern, variable: &dyn Fn(VariableId) -> Slot) -> Slot {
        let store = &self.set.store;
        match pattern {
            Pattern::Variable(id) => variable(*id),
            Pattern::Ground(term) => {
                self.add_term(store, *term);
                Slot::Result(store.symbol(*term))
            }
            Pattern::Apply(top, arguments) => {
                for (at, argument) in arguments.iter().enumerate() {
                    let slot = self.add_pattern(argument, variable);
                    self.join(Inference::argument(store, *top, at), slot);
                }
                Slot::Result(*top)
            }
            Pattern::Each(body, _) => self.add_pattern(body, variable),
        }
    }

    /// A free symbol fits anywhere.
    fn add_term(&mut self, store: &Store, term: TermId) {
        let signature = &self.set.signature;
        let is_declared =
            |symbol| symbol == Symbol::INTEGER || signature.symbol(store.symbols.name(symbol)) == Some(symbol);
        for part in subterms(store, term).filter(|&part| is_declared(store.symbol(part))) {
            for (at, &argument) in store.arguments(part).iter().enumerate() {
                if is_declared(store.symbol(argument)) {
                    self.join(Inference::argument(store, store.symbol(part), at), Slot::Result(store.symbol(argument)));
                }
            }
        }
    }

    fn operators(&self) -> Vec<Symbol> {
        let operators =
            self.links.keys().filter_map(|slot| if let Slot::Result(symbol) = slot { Some(*symbol) } else { None });
        let mut operators: Vec<_> = operators.collect();
        operators.sort_unstable();
        operators
    }

    /// Whether the term puts an operator where the file only ever has those of another sort.
    pub fn is_ill_sorted(&self, store: &Store, term: TermId) -> bool {
        let count = |inference: &mut Inference<'_>| {
            let sorts = self.operators().into_iter().map(|symbol| inference.class(Slot::Result(symbol)));
            sorts.collect::<IndexSet<_>>().len()
        };
        let mut with_term = self.clone();
        let before = count(&mut with_term);
        with_term.add_term(store, term);
        count(&mut with_term) < before
    }

    /// The sorts, and the statements that declare them. `None` if the file mixes integers and truth constants.
    pub fn sorts(mut self) -> Option<(Sorts, Vec<String>)> {
        let store = &self.set.store;
        let mut sorts = Sorts::default();
        let mut by_class: HashMap<_, _> =
            [Sort::INT, Sort::BOOL].map(|it| (self.class(Slot::BuiltIn(it)), it)).into_iter().collect();
        if by_class.len() < 2 {
            return None;
        }

        let mut names = Vec::new();
        let mut statements = Vec::new();
        for symbol in self.operators() {
            let theory = store.symbols.theory(symbol);
            let (arity, dots, laws) = match theory {
                _ if symbol == Symbol::INTEGER => (0, "", ""),
                Theory::Free(arity) => (arity as usize, "", ""),
                Theory::Commutative => (2, "", " comm"),
                Theory::AssocComm => (2, "", " assoc comm"),
                Theory::Bag => (1, "...", " comm"),
                _ => (1, "...", ""),
            };
            let mut sort_of = |slot| {
                *by_class.entry(self.class(slot)).or_insert_with(|| {
                    names.push(format!("S{}", names.len() + 1));
                    sorts.declare(&names[names.len() - 1])
                })
            };
            let arguments: Vec<_> = (0..arity).map(|at| sort_of(Inference::argument(store, symbol, at))).collect();
            let result = sort_of(Slot::Result(symbol));

            let name = store.symbols.name(symbol);
            let is_built_in = symbol == Symbol::INTEGER || ["true", "false"].contains(&name);
            if !is_built_in && !self.set.signature.primitives.contains_key(&symbol) {
                let listed = Vec::from_iter(arguments.iter().map(|&sort| sorts.name(sort))).join(", ");
                let listed = if arity == 0 { listed } else { format!("({listed}{dots})") };
                statements.push(format!("op {name}{listed}: {}{laws}", sorts.name(result)));
            }
            sorts.add_profile(symbol, Profile { arguments, result });
        }
        if !names.is_empty() {
            statements.insert(0, format!("sorts {}", names.join(", ")));
        }
        Some((sorts, statements))
    }
}
