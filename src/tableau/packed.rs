//! Packed clause sets as formulas: the input, the parts that the search finds in it, and their restrictions.

use super::search::{Branching, Opened, Search};
use crate::base::limits::{Limits, Stop};
use crate::formula::{Scopes, Vocabulary};
use crate::sat::{Approach, ByLit, Clauses, Lit, Order, Techniques, prepare};
use crate::term::{Marks, Store, TermId};

pub(super) struct Packed {
    words: Vocabulary,
    /// Over the variables of the scopes.
    input: Clauses,
    /// What `simplify` has made of the input, pinned, and the search that its parts belong to.
    simplified: Option<TermId>,
    search: Option<Search>,
    /// For each variable of the scopes the search's, if it has one; and back.
    inner: Vec<Option<u32>>,
    outer: Vec<u32>,
    literals: Vec<Lit>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Label {
    Input,
    Part,
    Restriction,
}

impl Label {
    pub(super) fn of(store: &Store, term: TermId) -> Option<Label> {
        match store.packed_words(term) {
            Some([]) => Some(Label::Input),
            Some(_) => Some(Label::Part),
            None => store.deferred(term).map(|_| Label::Restriction),
        }
    }
}

impl Packed {
    pub(super) fn new(words: Vocabulary) -> Packed {
        let (input, simplified, search, inner, outer, literals) = Default::default();
        Packed { words, input, simplified, search, inner, outer, literals }
    }

    pub(super) fn set_input(&mut self, store: &mut Store, clauses: Clauses) -> TermId {
        self.input = clauses;
        store.pack(self.words.and, &[])
    }

    pub(super) fn mark(&self, marks: &mut Marks<'_>) {
        self.search.iter().for_each(|search| search.mark(marks));
    }

    fn search(&self) -> &Search {
        self.search.as_ref().expect("only a search makes parts")
    }

    fn search_mut(&mut self) -> &mut Search {
        self.search.as_mut().expect("only a search makes parts")
    }

    pub(super) fn rank(&self, variable: usize) -> usize {
        self.inner.get(variable).copied().flatten().map_or(self.outer.len() + variable, |inner| inner as usize)
    }

    pub(super) fn last_opened(&self) -> Option<Opened> {
        self.search.as_ref()?.last_opened()
    }

    pub(super) fn branch(&mut self, store: &Store, part: TermId) -> Result<TermId, Stop> {
        self.search_mut().branch(store, part)
    }

    pub(super) fn simplify_input(
        &mut self,
        store: &mut Store,
        scopes: &mut Scopes,
        approach: Approach,
        threads: usize,
        limits: &Limits,
    ) -> Result<TermId, Stop> {
        if let Some(simplified) = self.simplified {
            return Ok(simplified);
        }
        let Some(mut prepared) = prepare(
            &self.input,
            &mut scopes.projection.members,
            scopes.negotiable.as_deref(),
            Techniques::of(approach),
            limits,
        )?
        else {
            return Ok(*self.simplified.insert(self.words.truth(false)));
        };
        let kept = &scopes.projection.members;
        let order = Order::new(&prepared.clauses, kept, approach, threads, limits)?;
        self.inner = vec![None; kept.variables()];
        order.variables.iter().zip(0..).for_each(|(&variable, inner)| self.inner[variable as usize] = Some(inner));
        self.outer.clone_from(&order.variables);
        let inward = |literal: Lit| self.inner[literal.variable()].map(|inner| literal.on(inner as usize));
        let outward = |literal: Lit| literal.on(self.outer[literal.variable()] as usize);
        prepared.clauses.rename(|literal| inward(literal).expect("the order has every variable that occurs"));

        let mut term = |literal: Lit| {
            let term = self.words.literal(store, scopes.atoms[literal.variable()], literal.is_positive());
            store.pin(term)
        };
        let mut conjuncts: Vec<_> = prepared.units.iter().copied().filter(|&unit| kept[unit]).map(&mut term).collect();
        let terms = ByLit::from_fn(self.outer.len(), |literal| term(outward(literal)));
        let mut kept = ByLit::from_fn(self.outer.len(), |literal| kept[outward(literal)]);
        let is_projected = kept.values_mut().contains(&false);
        let may_link = self.outer.iter().map(|&variable| scopes.may_link(scopes.atoms[variable as usize])).collect();
        let branching = Branching::new(&order, is_projected.then_some(kept), may_link);
        let mut search = Search::new(self.words.and, &prepared.clauses, terms, branching, limits);
        let opened = search.open_input(store, &prepared.model.into_iter().filter_map(inward).collect::<Vec<_>>())?;
        self.search = Some(search);
        conjuncts.push(self.whole(store, opened));
        let simplified = self.words.join(store, true, &conjuncts);
        Ok(*self.simplified.insert(store.pin(simplified)))
    }

    /// The implied literals and the parts together.
    pub(super) fn whole(&self, store: &mut Store, opened: Opened) -> TermId {
        match (opened.units, opened.rest) {
            (_, TermId::NONE) => self.words.truth(false),
            (TermId::NONE, rest) => rest,
            (units, rest) => self.words.join(store, true, &[units, rest]),
        }
    }

    /// The part behind a restriction. Leaves the literals in `self.literals`: sorted, with the first value given
    /// to each of the part's variables.
    fn unwind(&mut self, store: &Store, scopes: &Scopes, mut label: TermId) -> TermId {
        self.literals.clear();
        while let Some([inner, conjunction]) = store.deferred(label) {
            let is_conjunction = store.symbol(conjunction) == self.words.and;
            let members =
                if is_conjunction { store.arguments(conjunction) } else { std::slice::from_ref(&conjunction).into() };
            let numbered = members.iter().filter_map(|&it| scopes.numbered(self.words.as_literal(store, it)?));
            self.literals.extend(numbered.filter_map(|it| Some(it.on(self.inner[it.variable()]? as usize))));
            label = inner;
        }
        let key = store.packed_words(label).expect("a restriction ends in a part");
        self.literals.retain(|literal| Search::has_variable(key, literal.variable()));
        self.literals.reverse();
        self.literals.sort_by_key(|literal| literal.variable());
        self.literals.dedup_by_key(|literal| literal.variable());
        label
    }

    pub(super) fn open(&mut self, store: &mut Store, scopes: &Scopes, restriction: TermId) -> Result<Opened, Stop> {
        if let Some(last) = self.last_opened() {
            if last.source == restriction {
                return Ok(last);
            }
            if store.deferred(restriction) == Some([last.source, last.units]) {
                return Ok(Opened { source: restriction, units: TermId::NONE, rest: last.rest });
            }
        }
        let part = self.unwind(store, scopes, restriction);
        self.search.as_mut().expect("only a search makes parts").open(store, restriction, part, &self.literals)
    }

    pub(super) fn link(&mut self, store: &Store, part: TermId) -> Result<Option<TermId>, Stop> {
        self.search_mut().link(store, part, false)
    }

    pub(super) fn pivot(&mut self, store: &Store, part: TermId) -> Result<Option<TermId>, Stop> {
        self.search_mut().link(store, part, true)
    }

    /// The atoms of a part, or of the part behind a restriction.
    pub(super) fn atoms<'a>(
        &'a self,
        store: &Store,
        scopes: &'a Scopes,
        label: TermId,
    ) -> impl Iterator<Item = TermId> + use<'a> {
        let part = std::iter::successors(Some(label), |&it| Some(store.deferred(it)?[0])).last().unwrap_or(label);
        self.search().variables(store, part).into_iter().map(|it| scopes.atoms[self.outer[it as usize] as usize])
    }

    /// The conjunction of the label's clauses. It has at least one argument, as the store promises.
    pub(super) fn unpack(&mut self, store: &mut Store, scopes: &Scopes, label: TermId) -> TermId {
        let words = self.words;
        let clause_term = |store: &mut Store, literals: &[TermId]| {
            if let [unit] = *literals { unit } else { store.make(words.or, literals) }
        };
        let mut clauses = Vec::new();
        if Label::of(store, label) == Some(Label::Input) {
            for clause in self.input.iter() {
                let literals: Vec<_> = clause
                    .iter()
                    .map(|it| words.literal(store, scopes.atoms[it.variable()], it.is_positive()))
                    .collect();
                clauses.push(clause_term(store, &literals));
            }
        } else {
            let part = self.unwind(store, scopes, label);
            let is_true = |literal: &Lit| self.literals.binary_search(literal).is_ok();
            for clause in self.search().clauses(store, part).filter(|clause| !clause.iter().any(is_true)) {
                let literals: Vec<_> =
                    clause.iter().filter(|&&it| !is_true(&!it)).map(|&it| self.search().term(it)).collect();
                clauses.push(clause_term(store, &literals));
            }
            clauses.sort_unstable();
            clauses.dedup();
        }
        clauses.extend(clauses.is_empty().then_some(words.truth(true)));
        store.make(words.and, &clauses)
    }

    /// The clauses of a part, over the variables of the scopes.
    pub(super) fn clauses(&self, store: &Store, part: TermId) -> Clauses {
        let mut clauses = Clauses::default();
        for clause in self.search().clauses(store, part) {
            clauses.push(clause.iter().map(|literal| literal.on(self.outer[literal.variable()] as usize)));
        }
        clauses
    }
}
