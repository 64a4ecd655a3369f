//! The operators of a rule file as function symbols.
//!
//! A list or a bag becomes one symbol for each number of arguments, if that is exact. Otherwise it is *spread*:
//! `f(a, b, R...)` becomes `f(union(item(a), item(b), R))`, where `union` is associative and commutative. With no
//! arguments it is a constant in both cases.

use super::fidelity::{Change, Translation};
use crate::base::hash::{HashMap, HashSet, IndexSet};
use crate::check::input::problem::Reading;
use crate::check::reach::arithmetic;
use crate::check::trs::{Rule, System};
use crate::language::{self, Pattern, RuleSet};
use crate::rewrite::Arithmetic;
use crate::term::open::{Fun, Laws, Term};
use crate::term::{Symbol, TermId, Theory, subterms};

/// Checks walk terms by recursion, so a rule with a deeper term is not translated.
const MAX_DEPTH: usize = 100_000;

/// The arguments of an operator.
#[derive(Clone, Default)]
pub(super) struct Arguments {
    pub(super) single: Vec<Term>,
    /// Each stands for a `union` of items.
    pub(super) sequences: Vec<Term>,
}

#[derive(PartialEq, Eq, Hash)]
struct FunKey {
    /// `None` for an auxiliary symbol, which the file does not have.
    operator: Option<Symbol>,
    name: String,
    arity: usize,
}

pub(super) struct Encoder<'a> {
    set: &'a RuleSet,
    translation: Translation,
    funs: HashMap<FunKey, Fun>,
    numerals: IndexSet<Term>,
    spread: HashSet<Symbol>,
    /// The operators that have their rule for `none`.
    flattened: HashSet<Symbol>,
    each_count: usize,
}

impl<'a> Encoder<'a> {
    pub(super) fn new(set: &'a RuleSet, rules: &[&language::Rule]) -> Encoder<'a> {
        Encoder {
            set,
            translation: Translation { system: System::default(), changes: IndexSet::default() },
            funs: HashMap::default(),
            numerals: IndexSet::default(),
            spread: spread_operators(set, rules),
            flattened: HashSet::default(),
            each_count: 0,
        }
    }

    pub(super) fn finish(self) -> Translation {
        self.translation
    }

    pub(super) fn note(&mut self, change: Change) {
        self.translation.changes.insert(change);
    }

    pub(super) fn rule_count(&self) -> usize {
        self.translation.system.rules.len()
    }

    pub(super) fn add_rule(&mut self, name: &str, place: &str, left: &Term, right: &Term) {
        self.add_named_rule(name, place, [left, right], &[]);
    }

    /// With a name for each variable, as far as there are any.
    pub(super) fn add_named_rule(&mut self, name: &str, place: &str, [left, right]: [&Term; 2], variables: &[String]) {
        let rule = Rule { place: place.into(), ..Rule::new(name, left, right) };
        let in_order: IndexSet<_> = left.variables().collect();
        let names = in_order.into_iter().map(|variable| variables.get(variable as usize).cloned().unwrap_or_default());
        self.translation.system.add_written(rule, names.collect());
    }

    pub(super) fn add_choice(&mut self) {
        self.note(Change::Choice);
        let choice = self.auxiliary("either", vec![Term::Var(0), Term::Var(1)]);
        for argument in choice.args() {
            self.add_rule("either", "", &choice, argument);
        }
    }

    fn apply(&mut self, operator: Option<Symbol>, name: &str, laws: Laws, arguments: Vec<Term>) -> Term {
        let arity = if laws == Laws::AC { 2 } else { arguments.len() };
        let key = FunKey { operator, name: name.into(), arity };
        let fun = *self.funs.entry(key).or_insert_with(|| {
            let is_taken = operator.is_none() && self.set.signature.symbol(name).is_some();
            let shown = if is_taken { format!("<{name}>") } else { name.into() };
            self.translation.system.signature.add(shown, arity, laws)
        });
        if laws != Laws::AC {
            return Term::app(fun, arguments);
        }
        let nested = arguments.into_iter().rev().reduce(|right, left| Term::app(fun, [left, right]));
        nested.expect("an AC symbol has arguments")
    }

    /// A term under a symbol that the file does not have.
    pub(super) fn auxiliary(&mut self, name: &str, arguments: Vec<Term>) -> Term {
        self.apply(None, name, Laws::Free, arguments)
    }

    pub(super) fn item(&mut self, element: Term) -> Term {
        self.auxiliary("item", vec![element])
    }

    pub(super) fn union(&mut self, parts: Vec<Term>) -> Term {
        self.apply(None, "union", Laws::AC, parts)
    }

    /// An empty sequence, where only a step shows that it is one.
    pub(super) fn none(&mut self) -> Term {
        self.auxiliary("none", Vec::new())
    }

    /// Adds the rules that take `none` out of the arguments of an operator.
    pub(super) fn allow_none_under(&mut self, operator: Symbol, rule: &language::Rule) {
        self.note(Change::Flattening);
        let none = self.none();
        if self.flattened.is_empty() {
            let beside_others = self.union(vec![none.clone(), Term::Var(0)]);
            self.add_rule(&rule.name, &rule.place, &beside_others, &Term::Var(0));
        }
        if self.flattened.insert(operator) {
            let alone = self.operator(operator, Arguments { single: Vec::new(), sequences: vec![none] });
            let empty = self.operator(operator, Arguments::default());
            self.add_rule(&rule.name, &rule.place, &alone, &empty);
        }
    }

    /// A name for the function of one `...`.
    pub(super) fn new_each(&mut self) -> String {
        self.each_count += 1;
        format!("each'{}", self.each_count)
    }

    pub(super) fn ground(&mut self, term: TermId) -> Reading<Term> {
        self.ground_at(term, 0)
    }

    fn ground_at(&mut self, term: TermId, depth: usize) -> Reading<Term> {
        if depth > MAX_DEPTH {
            return Err(format!("a term that is nested more than {MAX_DEPTH} deep"));
        }
        let store = &self.set.store;
        if let Some(integer) = store.to_integer(term) {
            let numeral = self.apply(Some(Symbol::INTEGER), &integer.to_string(), Laws::Free, Vec::new());
            self.numerals.insert(numeral.clone());
            return Ok(numeral);
        }
        let mut arguments = Arguments::default();
        for &argument in store.arguments(term).iter() {
            arguments.single.push(self.ground_at(argument, depth + 1)?);
        }
        Ok(self.operator(store.symbol(term), arguments))
    }

    pub(super) fn operator(&mut self, symbol: Symbol, arguments: Arguments) -> Term {
        let set = self.set;
        let name = set.store.symbols.name(symbol);
        let theory = set.store.symbols.theory(symbol);
        let Arguments { single, sequences } = arguments;

        if theory.is_variadic() && single.is_empty() && sequences.is_empty() {
            let truth = ["true", "false"].into_iter().find(|truth| set.signature.symbol(truth) == Some(symbol));
            let name = truth.map_or(format!("{name}()"), String::from);
            return self.apply(Some(symbol), &name, Laws::Free, Vec::new());
        }
        if !self.spread.contains(&symbol) {
            let laws = match theory {
                Theory::AssocComm => Laws::AC,
                _ if theory.is_unordered() && single.len() == 2 => Laws::C,
                _ => Laws::Free,
            };
            return self.apply(Some(symbol), name, laws, single);
        }

        if theory == Theory::List {
            self.note(Change::ListOrder);
            self.note(Change::Lists);
        } else {
            self.note(Change::Bags);
        }
        let mut parts: Vec<_> = single.into_iter().map(|element| self.item(element)).collect();
        parts.extend(sequences);
        let union = self.union(parts);
        self.apply(Some(symbol), name, Laws::Free, vec![union])
    }

    /// Adds a rule for each result that arithmetic may give. The numerals that no rule mentions become one constant.
    pub(super) fn add_primitives(&mut self, primitives: &[Symbol]) -> Reading<()> {
        let set = self.set;
        for &symbol in primitives {
            let place = &set.signature.primitives[&symbol];
            let name = set.store.symbols.name(symbol);
            let results: Vec<_> = match arithmetic(set, symbol) {
                None => return Err(format!("the primitive `{name}` ({place})")),
                Some(Arithmetic::Is(_) | Arithmetic::IsNot(_)) => {
                    let truths = ["true", "false"].into_iter().filter_map(|truth| set.signature.symbol(truth));
                    truths.map(|truth| self.operator(truth, Arguments::default())).collect()
                }
                Some(_) => {
                    let any_other = self.auxiliary("integer", Vec::new());
                    self.numerals.iter().cloned().chain([any_other]).collect()
                }
            };

            self.note(Change::Arithmetic);
            let operands = Arguments { single: vec![Term::Var(0), Term::Var(1)], sequences: Vec::new() };
            let call = self.operator(symbol, operands);
            for result in &results {
                self.add_rule(name, place, &call, result);
            }
        }
        Ok(())
    }
}

/// The operators with a `...` among their arguments somewhere, and the bags that are wider than commutativity covers.
fn spread_operators(set: &RuleSet, rules: &[&language::Rule]) -> HashSet<Symbol> {
    let store = &set.store;
    let is_wide_bag = |symbol: Symbol, width: usize| store.symbols.theory(symbol) == Theory::Bag && width > 2;
    let mut spread = HashSet::default();
    let mut visit = |part: &Pattern| match part {
        Pattern::Apply(symbol, arguments) => {
            let has_dots = arguments.iter().any(|argument| matches!(argument, Pattern::Each(..)));
            if has_dots || is_wide_bag(*symbol, arguments.len()) {
                spread.insert(*symbol);
            }
        }
        Pattern::Ground(term) => {
            for inner in subterms(store, *term) {
                if is_wide_bag(store.symbol(inner), store.width(inner)) {
                    spread.insert(store.symbol(inner));
                }
            }
        }
        Pattern::Variable(_) | Pattern::Each(..) => {}
    };
    for rule in rules {
        let in_conditions = rule.conditions.iter().flat_map(|condition| condition.sides());
        for side in in_conditions.chain([&rule.left, &rule.right]) {
            side.walk(&mut visit);
        }
    }
    spread
}
