//! What all searches on ground terms share: the rules, a store, the primitives, and the work that is left.

use std::any::Any;
use std::cell::RefCell;
use std::rc::Rc;

use crate::base::budget::{Budget, Exhausted};
use crate::base::error::Error;
use crate::base::hash::{HashMap, IndexSet};
use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::calculi::primitives_for;
use crate::check::question::Steps;
use crate::check::reach::called_primitives;
use crate::formula::{Scopes, Vocabulary};
use crate::language::{Connectives, Kind, Printer, Rule, RuleSet, Signature, Style, read_term};
use crate::rewrite::{Arithmetic, Manner, Options, Primitives};
use crate::tableau::Logic;
use crate::term::{Store, Symbol, TermId, Theory};

/// No term with more symbols is looked into, so walks may recurse.
pub(in crate::check) const LARGEST: usize = 400;
/// How many free constants there are to stand for variables.
const ATOMS: usize = 8;

/// Some of the rules that are not disabled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::check) enum Group {
    /// As in conditions.
    All,
    /// Those of `first` rule sets, which prepare each input. Primitives take no part.
    First,
    /// The others, which strategies choose from.
    Main,
    /// Those on operators that have no meaning of their own, but compute a part of some right side.
    Helpers,
}

#[derive(Clone, Copy)]
pub(super) enum Primitive {
    Arithmetic(Arithmetic),
    Offered(u32, Manner),
}

/// What a function symbol of an open term stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Head {
    Operator(Symbol),
    /// A term that counts as a constant.
    Whole(TermId),
}

/// A rule set, a store that never collects, and a budget.
pub(in crate::check) struct Ground<'a> {
    pub(in crate::check) set: &'a RuleSet,
    pub(in crate::check) options: &'a Options,
    /// Those of [`Group::Main`] that count.
    pub(in crate::check) allowed: Steps,
    pub(in crate::check) store: Store,
    pub(in crate::check) words: Option<Vocabulary>,
    /// Constants that the rules do not mention.
    pub(in crate::check) atoms: Vec<TermId>,
    /// The rules that are not disabled, by their top symbol.
    pub(super) by_symbol: HashMap<Symbol, Rc<[usize]>>,
    pub(super) enabled: Vec<usize>,
    /// The tops of the rules that are not in [`Group::Helpers`].
    pub(super) meaningful: Vec<Symbol>,
    pub(super) primitives: HashMap<Symbol, Primitive>,
    pub(super) offered: Box<dyn Primitives>,
    pub(super) connectives: Connectives,
    pub(super) truths: [TermId; 2],
    pub(super) normal_forms: HashMap<(Group, TermId), TermId>,
    pub(super) reducts: HashMap<(Group, TermId), Rc<[TermId]>>,
    /// How deep `normalise` is nested.
    pub(super) depth: usize,
    /// What each function symbol of an open term stands for.
    pub(super) heads: RefCell<IndexSet<Head>>,
    pub(in crate::check) budget: Budget<'a>,
}

pub(in crate::check) fn is_connective(store: &Store, symbol: Symbol) -> bool {
    ["and", "or", "theory", "not", "implies", "iff", "true", "false"].contains(&store.symbols.name(symbol))
}

/// The primitives on propositional formulas, if it is those.
fn as_logic(offered: &mut dyn Primitives) -> Option<&mut Logic> {
    (offered as &mut dyn Any).downcast_mut()
}

fn resolve_primitive(store: &Store, symbol: Symbol, offered: &dyn Primitives) -> Option<Primitive> {
    let name = store.symbols.bare_name(symbol);
    let Theory::Free(arity) = store.symbols.theory(symbol) else { return None };
    if let Some(operation) = Arithmetic::named(name).filter(|_| arity == 2) {
        return Some(Primitive::Arithmetic(operation));
    }
    let which = offered.resolve(name, arity as usize)?;
    Some(Primitive::Offered(which, offered.manner(which)))
}

/// The letters that the rules do not use as names, and then the same with primes.
pub(in crate::check) fn free_names(set: &RuleSet, letters: &'static str) -> impl Iterator<Item = String> {
    let names =
        (0..).flat_map(move |primes| letters.chars().map(move |letter| format!("{letter}{}", "'".repeat(primes))));
    names.filter(|name| set.signature.symbol(name).is_none())
}

/// The term as `rewrite` reads it.
pub(in crate::check) fn show(store: &Store, signature: &Signature, term: TermId) -> String {
    let printer = Printer { store, signature, limits: &Limits::default() };
    let mut text = Vec::new();
    printer.write(term, Style::Infix, &mut text).expect("no limit holds, and memory takes any text");
    String::from_utf8_lossy(&text).into_owned()
}

impl<'a> Ground<'a> {
    /// The inner error names the primitives that the searches cannot call.
    pub(in crate::check) fn new(set: &'a RuleSet, options: &'a Options) -> Result<Result<Ground<'a>, String>, Error> {
        let mut store = set.store.clone();
        let words = Vocabulary::find(&set.signature, &mut store);
        let mut offered = primitives_for(&set.signature, &mut store, Scopes::plain(IndexSet::default()), options);
        // Those of a first-order calculus follow one branch, and a search visits terms in any order.
        if words.is_some() && as_logic(&mut *offered).is_none() {
            return Ok(Err("the primitives of a first-order calculus".into()));
        }
        let called = called_primitives(set, &Vec::from_iter(&set.rules));
        let mut primitives = HashMap::default();
        for &symbol in set.signature.primitives.keys() {
            match resolve_primitive(&store, symbol, &*offered) {
                Some(primitive) => _ = primitives.insert(symbol, primitive),
                None if called.contains(&symbol) => {
                    return Ok(Err(format!("the primitive `{}`", store.symbols.name(symbol))));
                }
                None => {}
            }
        }

        let disabled = options.disabled.iter().map(|name| set.group(name)).collect::<Result<Vec<_>, _>>()?;
        let mut enabled = Vec::new();
        let mut by_symbol: HashMap<Symbol, Vec<usize>> = HashMap::default();
        for (id, rule) in set.rules.iter().enumerate() {
            if !disabled.iter().any(|group| group.contains(&id)) {
                enabled.push(id);
                by_symbol.entry(rule.symbol()).or_default().push(id);
            }
        }

        let names = free_names(set, if words.is_some() { "pqrsuvwz" } else { "abcdeuvw" }).take(ATOMS);
        let atoms = names.filter_map(|name| set.signature.constant(&mut store, &name)).collect();
        Ok(Ok(Ground {
            truths: [false, true].map(|value| set.signature.truth(&mut store, value)),
            connectives: set.signature.connectives(),
            by_symbol: by_symbol.into_iter().map(|(symbol, ids)| (symbol, ids.into())).collect(),
            meaningful: Vec::new(),
            normal_forms: HashMap::default(),
            reducts: HashMap::default(),
            depth: 0,
            allowed: Steps::ALL,
            heads: RefCell::default(),
            budget: Budget::new(&options.limits),
            set,
            options,
            store,
            words,
            atoms,
            enabled,
            primitives,
            offered,
        }))
    }

    /// The rules of a group, with their positions in the set.
    pub(in crate::check) fn rules(&self, group: Group) -> Vec<(usize, &'a Rule)> {
        self.enabled.iter().filter(|&&id| self.is_in(group, id)).map(|&id| (id, &self.set.rules[id])).collect()
    }

    /// Rules with any other symbol on top are helpers from now on.
    pub(in crate::check) fn set_meaningful(&mut self, symbols: Vec<Symbol>) {
        self.meaningful = symbols;
    }

    /// What the primitives answer depends on the scopes, so all that was remembered goes.
    pub(in crate::check) fn set_scopes(&mut self, scopes: Scopes) {
        as_logic(&mut *self.offered).expect("only formulas have scopes").scopes = scopes;
        self.normal_forms.clear();
        self.reducts.clear();
    }

    /// In negation normal form, flat, and with no truth constant inside.
    pub(in crate::check) fn clean(&mut self, formula: TermId) -> Result<TermId, Exhausted> {
        as_logic(&mut *self.offered)
            .expect("only formulas are cleaned")
            .clean(&mut self.store, formula)
            .map_err(|_| Exhausted)
    }

    #[inline]
    pub(in crate::check) fn spend(&self, work: usize) -> Result<(), Exhausted> {
        self.budget.spend(work)
    }

    #[inline]
    pub(in crate::check) fn is_spent(&self) -> bool {
        self.budget.is_spent()
    }

    /// Lets a search do at most so much of the work that is left.
    pub(in crate::check) fn within<T>(&mut self, work: u64, search: impl FnOnce(&mut Self) -> T) -> T {
        let rest = self.budget.set_aside_all_but(work);
        let found = search(self);
        self.budget.put_back(rest);
        found
    }

    /// The number of symbols in the term as a tree, unless it is above [`LARGEST`].
    pub(in crate::check) fn size(&self, term: TermId) -> Result<usize, Exhausted> {
        fn count(store: &Store, term: TermId, size: &mut usize) -> bool {
            *size += 1;
            *size + store.width(term) <= LARGEST && store.arguments(term).iter().all(|&it| count(store, it, size))
        }
        let mut size = 0;
        count(&self.store, term, &mut size).then_some(size).ok_or(Exhausted)
    }

    pub(in crate::check) fn has_kinds(&self, term: TermId, kinds: &[Kind]) -> bool {
        kinds.iter().all(|&kind| self.connectives.has_kind(&self.store, term, kind))
    }

    pub(in crate::check) fn is_connective(&self, symbol: Symbol) -> bool {
        is_connective(&self.store, symbol)
    }

    pub(in crate::check) fn show(&self, term: TermId) -> String {
        show(&self.store, &self.set.signature, term)
    }

    /// The term that an input stands for, unless it is faulty or ill-sorted.
    pub(in crate::check) fn read(&mut self, text: &str) -> Option<TermId> {
        read_term(&Source::new("term", text), &self.set.signature, &mut self.store).ok()
    }

    pub(in crate::check) fn is_well_sorted(&self, term: TermId) -> bool {
        self.set.signature.sorts.is_well_sorted(&self.store, term)
    }

    /// The negation of an atom, where the rules have such a thing.
    pub(in crate::check) fn negated(&mut self, atom: TermId) -> Option<TermId> {
        let not = self.set.signature.symbol("not").filter(|&it| self.store.symbols.theory(it) == Theory::Free(1))?;
        Some(self.store.make(not, &[atom]))
    }

    pub(super) fn is_in(&self, group: Group, id: usize) -> bool {
        let rule = &self.set.rules[id];
        match group {
            Group::All => true,
            Group::First => rule.is_first,
            Group::Main => !rule.is_first,
            Group::Helpers => !self.meaningful.contains(&rule.symbol()),
        }
    }
}
