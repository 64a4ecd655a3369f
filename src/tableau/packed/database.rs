//! One clause database, between the atoms of the task and its own numbering of them.
//!
//! A variable of the task is a *position* among the scopes' atoms. The database numbers those that it has in the
//! order of its decomposition, which keeps keys short.

use super::branching::Branching;
use super::key::{Key, Listing};
use super::search::{Opened, Search};
use super::table::ClauseId;
use crate::base::hash::HashMap;
use crate::base::limits::{Limits, Stop};
use crate::formula::{Scopes, Vocabulary};
use crate::sat::{Clauses, Lit, Order};
use crate::term::{Store, TermId};

pub(super) struct Database {
    words: Vocabulary,
    pub(super) search: Search,
    /// For each position its own variable, if it has one; and back.
    variables: Vec<Option<u32>>,
    positions: Vec<u32>,
    /// The literals of the last restriction that was unwound.
    literals: Vec<Lit>,
    /// The clauses that rules have looked at, pinned.
    clause_terms: HashMap<ClauseId, TermId>,
}

impl Database {
    /// The clauses are over positions, and have two or more literals each.
    pub(super) fn new(
        words: Vocabulary,
        number: usize,
        mut clauses: Clauses,
        order: &Order,
        scopes: &Scopes,
        store: &mut Store,
        limits: &Limits,
    ) -> Database {
        let mut variables = vec![None; scopes.atoms.len()];
        for (&position, variable) in order.variables.iter().zip(0..) {
            variables[position as usize] = Some(variable);
        }
        clauses
            .rename(|it| it.on(variables[it.variable()].expect("the order has every variable that occurs") as usize));

        let mut database = Database {
            words,
            search: Search::new(words, number, &clauses, order, limits),
            variables,
            positions: Vec::new(),
            literals: Vec::new(),
            clause_terms: HashMap::default(),
        };
        for &position in &order.variables {
            database.add_variable(position as usize, scopes, store);
        }
        database
    }

    fn add_variable(&mut self, position: usize, scopes: &Scopes, store: &mut Store) {
        self.variables[position] = Some(self.positions.len() as u32);
        self.positions.push(position as u32);

        let atom = scopes.atoms[position];
        let negation = self.words.literal(store, atom, false);
        let kept = Lit::both(position).map(|literal| scopes.projection.members[literal]);
        self.search.add_variable([atom, store.pin(negation)], kept, scopes.may_link(atom));
    }

    /// The literal of a position, if the database has that.
    #[inline]
    fn own(&self, literal: Lit) -> Option<Lit> {
        self.variables[literal.variable()].map(|variable| literal.on(variable as usize))
    }

    /// Its own variable for a position.
    pub(super) fn variable_at(&self, position: usize) -> Option<usize> {
        self.variables[position].map(|variable| variable as usize)
    }

    pub(super) fn variable_count(&self) -> usize {
        self.positions.len()
    }

    /// The literal over positions.
    pub(super) fn outward(&self, literal: Lit) -> Lit {
        literal.on(self.positions[literal.variable()] as usize)
    }

    pub(super) fn activity(&self, position: usize) -> Option<f32> {
        Some(Branching::activity(self.variable_at(position)?, &self.search.solver))
    }

    /// Opens the clauses that it was made from. `model` is a guess at one, over positions.
    pub(super) fn open_whole(&mut self, store: &mut Store, model: &[Lit]) -> Result<Opened, Stop> {
        let model: Vec<_> = model.iter().filter_map(|&literal| self.own(literal)).collect();
        self.search.open_whole(store, &model)
    }

    /// How many of these clauses over positions it has met before.
    pub(super) fn known_among(&self, clauses: &Clauses) -> usize {
        let is_known = |clause: &&[Lit]| {
            let own: Option<Vec<_>> = clause.iter().map(|&literal| self.own(literal)).collect();
            own.is_some_and(|mut own| {
                own.sort_unstable();
                self.search.table.contains(&own)
            })
        };
        clauses.iter().filter(is_known).count()
    }

    /// Opens other clauses over positions as labels of this database, so that they share its cache.
    pub(super) fn open_clauses(
        &mut self,
        store: &mut Store,
        scopes: &Scopes,
        clauses: &Clauses,
    ) -> Result<Opened, Stop> {
        for literal in clauses.literals() {
            if self.variables[literal.variable()].is_none() {
                self.add_variable(literal.variable(), scopes, store);
            }
        }
        let mut own = Clauses::default();
        for clause in clauses.iter() {
            let mut literals: Vec<_> = clause.iter().filter_map(|&literal| self.own(literal)).collect();
            literals.sort_unstable();
            own.push(literals);
        }
        self.search.open_clauses(store, &own)
    }

    pub(super) fn open(&mut self, store: &mut Store, scopes: &Scopes, restriction: TermId) -> Result<Opened, Stop> {
        if let Some(last) = self.search.last_opened() {
            if last.source == restriction {
                return Ok(last);
            }
            // A rule has taken out the units that it was just told of.
            if store.deferred(restriction) == Some([last.source, last.units]) {
                return Ok(Opened { source: restriction, units: TermId::NONE, ..last });
            }
        }
        let part = self.unwind(store, scopes, restriction);
        self.search.open(store, restriction, part, &self.literals)
    }

    /// The part behind a restriction. Leaves the literals in `self.literals`: sorted, with the first value given
    /// to each of the part's variables.
    fn unwind(&mut self, store: &Store, scopes: &Scopes, mut label: TermId) -> TermId {
        self.literals.clear();
        while let Some([inner, conjunction]) = store.deferred(label) {
            let is_conjunction = store.symbol(conjunction) == self.words.and;
            let members =
                if is_conjunction { store.arguments(conjunction) } else { std::slice::from_ref(&conjunction).into() };
            for &member in members.iter() {
                let numbered = self.words.as_literal(store, member).and_then(|literal| scopes.numbered(literal));
                self.literals.extend(numbered.and_then(|literal| self.own(literal)));
            }
            label = inner;
        }

        let key = Key::of(store, label);
        self.literals.retain(|literal| key.has_variable(literal.variable() as u32));
        // The outermost restriction was read first, and was made last.
        self.literals.reverse();
        self.literals.sort_by_key(|literal| literal.variable());
        self.literals.dedup_by_key(|literal| literal.variable());
        label
    }

    /// The clauses of a part or a restriction, each once. Nothing is propagated.
    pub(super) fn clause_ids(&mut self, store: &Store, scopes: &Scopes, label: TermId) -> Vec<ClauseId> {
        self.unwind(store, scopes, label);
        let key = Key::of(store, label);
        let table = &mut self.search.table;
        let mut ids = if key.listing() == Listing::All { Vec::new() } else { table.within(&key.variables()) };
        ids.extend(key.listed());
        if self.literals.is_empty() {
            return ids;
        }

        let is_true = |literal: Lit| self.literals.binary_search(&literal).is_ok();
        ids.retain(|&id| !table.get(id).iter().any(|&literal| is_true(literal)));
        let mut shorter = Vec::new();
        for id in &mut ids {
            shorter.clear();
            shorter.extend(table.get(*id).iter().filter(|&&literal| !is_true(!literal)));
            if shorter.len() < table.get(*id).len() {
                *id = table.intern(&shorter);
            }
        }
        ids.sort_unstable();
        ids.dedup();
        ids
    }

    pub(super) fn clause_term(&mut self, store: &mut Store, id: ClauseId) -> TermId {
        let search = &self.search;
        *self.clause_terms.entry(id).or_insert_with(|| {
            let literals: Vec<_> = search.table.get(id).iter().map(|&literal| search.terms[literal]).collect();
            let term = self.words.clause(store, &literals);
            store.pin(term)
        })
    }
}
