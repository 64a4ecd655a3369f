//! Factoring a clause set: the same function with fewer literals, by the distributive law.
//!
//! If each literal of a set M occurs with each clause of a set P, those clauses are `and(M) | and(P)`. That has the
//! sum of their sizes where the clauses have the product. So "at most one of n", as pairs, shrinks from n² literals to
//! about n log n. M and P are found greedily, as in bounded variable addition (Manthey, Heule and Biere, 2012), but
//! the result is a formula, and needs no new variable.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::literal::Lit;
use crate::base::budget::Budget;
use crate::base::hash::{HashMap, IndexMap};

/// P is factored in turn, to this depth.
const MOST_DEPTH: usize = 12;

/// A conjunct: the disjunction of some literals and some conjunctions.
pub(crate) struct Factored {
    pub(crate) literals: Vec<Lit>,
    pub(crate) conjunctions: Vec<Vec<Factored>>,
}

impl Factored {
    fn clause(literals: Vec<Lit>) -> Factored {
        Factored { literals, conjunctions: Vec::new() }
    }
}

/// Conjuncts that are equivalent to the clauses, each of which is sorted. When the budget ends, the rest stay clauses.
pub(crate) fn factor(clauses: Vec<Vec<Lit>>, budget: &Budget<'_>) -> Vec<Factored> {
    factor_within(clauses, MOST_DEPTH, budget)
}

fn factor_within(mut clauses: Vec<Vec<Lit>>, depth: usize, budget: &Budget<'_>) -> Vec<Factored> {
    clauses.sort_unstable();
    clauses.dedup();
    if depth == 0 || clauses.len() < 2 || budget.spend(clauses.iter().map(Vec::len).sum()).is_err() {
        return clauses.into_iter().map(Factored::clause).collect();
    }

    let mut table = Table::new(&clauses);
    let mut queue: BinaryHeap<_> = table.entries.iter().map(|(&it, entries)| (entries.len(), Reverse(it))).collect();
    let mut conjuncts = Vec::new();
    while let Some((count, Reverse(literal))) = queue.pop()
        && count > 1
        && !budget.is_spent()
    {
        // Counts only fall, so an entry that is out of date is put back.
        let now = table.left_with(literal).count();
        if now < count {
            queue.push((now, Reverse(literal)));
            continue;
        }
        let (literals, rests) = table.take_product(literal, budget);
        conjuncts.push(either(literals, rests, depth - 1, budget));
        queue.push((table.left_with(literal).count(), Reverse(literal)));
    }

    let left = clauses.iter().zip(&table.is_taken).filter(|&(_, &is_taken)| !is_taken);
    conjuncts.extend(left.map(|(clause, _)| Factored::clause(clause.clone())));
    conjuncts
}

/// `and(literals) | and(rests)`, with the literals that all the rests have taken out of them.
fn either(literals: Vec<Lit>, mut rests: Vec<Vec<Lit>>, depth: usize, budget: &Budget<'_>) -> Factored {
    let mut common = rests[0].clone();
    common.retain(|literal| rests.iter().all(|rest| rest.binary_search(literal).is_ok()));
    for rest in &mut rests {
        rest.retain(|literal| common.binary_search(literal).is_err());
    }
    let units = literals.into_iter().map(|literal| Factored::clause(vec![literal])).collect();
    Factored { literals: common, conjunctions: vec![units, factor_within(rests, depth, budget)] }
}

/// A clause, seen as one of its literals and a *rest*.
#[derive(Clone, Copy)]
struct Entry {
    clause: usize,
    literal: Lit,
    /// A hash of the other literals.
    rest: u64,
}

struct Table<'a> {
    clauses: &'a [Vec<Lit>],
    is_taken: Vec<bool>,
    entries: IndexMap<Lit, Vec<Entry>>,
    by_rest: HashMap<u64, Vec<Entry>>,
}

impl<'a> Table<'a> {
    fn new(clauses: &'a [Vec<Lit>]) -> Table<'a> {
        let is_taken = vec![false; clauses.len()];
        let mut table = Table { clauses, is_taken, entries: IndexMap::default(), by_rest: HashMap::default() };
        for (clause, literals) in clauses.iter().enumerate() {
            let whole = literals.iter().fold(0, |hash, &literal| hash ^ scatter(literal));
            // A unit has no rest.
            for &literal in literals.iter().filter(|_| literals.len() > 1) {
                let entry = Entry { clause, literal, rest: whole ^ scatter(literal) };
                table.entries.entry(literal).or_default().push(entry);
                table.by_rest.entry(entry.rest).or_default().push(entry);
            }
        }
        table
    }

    fn left_with(&self, literal: Lit) -> impl Iterator<Item = Entry> {
        self.entries[&literal].iter().copied().filter(|entry| !self.is_taken[entry.clause])
    }

    fn rest(&self, entry: Entry) -> impl Iterator<Item = Lit> {
        self.clauses[entry.clause].iter().copied().filter(move |&literal| literal != entry.literal)
    }

    /// Takes out the clauses of a large product that has the literal in M. Gives M and P.
    fn take_product(&mut self, literal: Lit, budget: &Budget<'_>) -> (Vec<Lit>, Vec<Vec<Lit>>) {
        // A row for each literal: which of the rests it occurs with, and in what clause.
        let rests: Vec<Entry> = self.left_with(literal).collect();
        let mut rows: IndexMap<Lit, Vec<(usize, usize)>> = IndexMap::default();
        for (column, &own) in rests.iter().enumerate() {
            let _ = budget.spend(self.by_rest[&own.rest].len());
            for &other in &self.by_rest[&own.rest] {
                if !self.is_taken[other.clause] && self.rest(own).eq(self.rest(other)) {
                    rows.entry(other.literal).or_default().push((column, other.clause));
                }
            }
        }
        rows.sort_by(|a, first, b, second| (second.len(), *b == literal).cmp(&(first.len(), *a == literal)));

        // A row joins if the product gains by it, though it loses the columns that the row lacks.
        let gain = |rows: usize, columns: usize| (rows * columns) as isize - (rows + columns) as isize;
        let mut chosen = Vec::new();
        let mut hits = vec![0; rests.len()];
        let mut width = rests.len();
        for (&member, row) in &rows {
            let height = chosen.len();
            let shared = || row.iter().map(|&(column, _)| column).filter(|&column| hits[column] == height);
            let shared: Vec<usize> = shared().collect();
            if height == 0 || gain(height + 1, shared.len()) > gain(height, width) {
                width = shared.len();
                chosen.push(member);
                for column in shared {
                    hits[column] += 1;
                }
            }
        }

        let is_full = |column: usize| hits[column] == chosen.len();
        for &(column, clause) in chosen.iter().flat_map(|member| &rows[member]) {
            self.is_taken[clause] |= is_full(column);
        }
        let full = (0..rests.len()).filter(|&column| is_full(column));
        let rests = full.map(|column| self.rest(rests[column]).collect()).collect();
        (chosen, rests)
    }
}

/// SplitMix64's finaliser, so that the XOR of a set of literals is a good hash.
fn scatter(literal: Lit) -> u64 {
    let mut bits = (u64::from(literal.0) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ bits >> 31
}
