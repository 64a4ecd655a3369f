//! What all searches on ground terms share: the rules, a store, the primitives, and the work that is left.

use std::rc::Rc;

use crate::base::budget::Exhausted;
use crate::base::error::Error;
use crate::base::hash::{HashMap, IndexSet};
use crate::base::limits::Limits;
use crate::formula::{Scopes, Vocabulary};
use crate::language::{Connectives, Kind, Printer, Rule, RuleSet, Style};
use crate::rewrite::{Arithmetic, Manner, Options, Primitives};
use crate::tableau::Logic;
use crate::term::{Store, Symbol, TermId, Theory};

/// No term with more symbols is looked into, so walks may recurse.
pub(in crate::check) const LARGEST: usize = 400;
/// How many free constants there are to stand for variables.
pub(super) const ATOMS: usize = 8;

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

/// A rule set, a store that never collects, and a count of the work done.
pub(in crate::check) struct Ground<'a> {
    pub(in crate::check) set: &'a RuleSet,
    pub(in crate::check) options: &'a Options,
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
    pub(super) logic: Option<Logic>,
    pub(super) connectives: Connectives,
    pub(super) truths: [TermId; 2],
    pub(super) normal_forms: HashMap<(Group, TermId), TermId>,
    pub(super) reducts: HashMap<(Group, TermId), Rc<[TermId]>>,
    /// How deep `normalise` is nested.
    pub(super) depth: usize,
    pub(super) work: u64,
    pub(super) ceiling: u64,
}

pub(in crate::check) fn is_connective(store: &Store, symbol: Symbol) -> bool {
    ["and", "or", "theory", "not", "implies", "iff", "true", "false"].contains(&store.symbols.name(symbol))
}

impl<'a> Ground<'a> {
    /// The inner error is the name of a primitive that only one command offers.
    pub(in crate::check) fn new(set: &'a RuleSet, options: &'a Options) -> Result<Result<Ground<'a>, String>, Error> {
        let mut store = set.store.clone();
        let words = Vocabulary::find(&set.signature, &mut store);
        let logic = words.map(|words| Logic::new(words, Scopes::plain(IndexSet::default()), options));
        let mut primitives = HashMap::default();
        for &symbol in set.signature.primitives.keys() {
            let (name, Theory::Free(arity)) = (store.symbols.bare_name(symbol), store.symbols.theory(symbol)) else {
                return Ok(Err(store.symbols.name(symbol).into()));
            };
            let offered =
                |logic: &Logic| logic.resolve(name, arity as usize).map(|it| Primitive::Offered(it, logic.manner(it)));
            let arithmetic = Arithmetic::named(name).filter(|_| arity == 2).map(Primitive::Arithmetic);
            let Some(primitive) = arithmetic.or_else(|| logic.as_ref().and_then(offered)) else {
                return Ok(Err(name.into()));
            };
            primitives.insert(symbol, primitive);
        }

        let disabled = options.disabled.iter().map(|name| set.group(name)).collect::<Result<Vec<_>, _>>()?;
        let enabled: Vec<_> = (0..set.rules.len()).filter(|id| !disabled.iter().any(|it| it.contains(id))).collect();
        let mut by_symbol: HashMap<Symbol, Vec<usize>> = HashMap::default();
        enabled.iter().for_each(|&id| by_symbol.entry(set.rules[id].symbol()).or_default().push(id));

        let letters = if words.is_some() { "pqrsuvwz" } else { "abcdeuvw" };
        let names = (0..).flat_map(|primes| letters.chars().map(move |it| format!("{it}{}", "'".repeat(primes))));
        let free = names.filter(|name| set.signature.symbol(name).is_none()).take(ATOMS);
        let atoms = free.filter_map(|name| set.signature.constant(&mut store, &name)).collect();
        Ok(Ok(Ground {
            truths: [false, true].map(|value| set.signature.truth(&mut store, value)),
            connectives: set.signature.connectives(),
            by_symbol: by_symbol.into_iter().map(|(symbol, ids)| (symbol, ids.into())).collect(),
            meaningful: Vec::new(),
            normal_forms: HashMap::default(),
            reducts: HashMap::default(),
            depth: 0,
            work: 0,
            ceiling: u64::MAX,
            set,
            options,
            store,
            words,
            atoms,
            enabled,
            primitives,
            logic,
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
        self.logic.as_mut().expect("only formulas have scopes").scopes = scopes;
        self.normal_forms.clear();
        self.reducts.clear();
    }

    /// In negation normal form, flat, and with no truth constant inside.
    pub(in crate::check) fn clean(&mut self, formula: TermId) -> Result<TermId, Exhausted> {
        self.logic.as_mut().expect("only formulas are cleaned").clean(&mut self.store, formula).map_err(|_| Exhausted)
    }

    #[inline]
    pub(in crate::check) fn spend(&mut self, work: usize) -> Result<(), Exhausted> {
        self.work += work as u64;
        if self.is_spent() { Err(Exhausted) } else { Ok(()) }
    }

    #[inline]
    pub(in crate::check) fn is_spent(&self) -> bool {
        self.work >= self.ceiling || self.options.limits.check().is_err()
    }

    /// Lets a search do at most so much of the work that is left.
    pub(in crate::check) fn within<T>(&mut self, work: u64, search: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.ceiling;
        self.ceiling = outer.min(self.work.saturating_add(work));
        let found = search(self);
        self.ceiling = outer;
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

    /// The term as `rewrite` reads it.
    pub(in crate::check) fn show(&self, term: TermId) -> String {
        let printer = Printer { store: &self.store, signature: &self.set.signature, limits: &Limits::default() };
        let mut text = Vec::new();
        printer.write(term, Style::Infix, &mut text).expect("no limit holds, and memory takes any text");
        String::from_utf8_lossy(&text).into_owned()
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
