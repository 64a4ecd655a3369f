//! Component analysis (Bayardo and Pehoushek, "Counting Models Using Connected Components", 2000): what is left of
//! a clause set under the solver's assignment, in connected parts.
//!
//! It runs for every decision, in three passes over the part that was restricted: drop and shorten clauses, join the
//! variables of each clause in a union-find forest, and sort the clauses by their tree. Learnt clauses play no part.

use std::ops::Range;

use super::key::Listing;
use super::stacks::{Extent, Stacks};
use super::table::{ClauseId, ClauseTable};
use crate::sat::{ByLit, FALSE, Lit, OPEN, TRUE};

/// What an occurrence counts for in a clause that has become binary, which is about to propagate. Others count 1.
const SHORTENED_PAIR_WEIGHT: u32 = 2;

#[derive(Default)]
pub(super) struct Analyser {
    /// The weighted occurrences of each literal of the last analysis.
    pub(super) counts: ByLit<u32>,
    /// A forest in which each variable points to a smaller one of its part. Afterwards, the number of that part.
    parents: Vec<u32>,
    /// The clauses that have a false literal, and what they become.
    touched: Vec<ClauseId>,
    shortened: Vec<ClauseId>,
    clause: Vec<Lit>,
    pure: Vec<Lit>,
    /// What is left, before it is shared out among the parts.
    rest: Stacks,
}

impl Analyser {
    pub(super) fn grow(&mut self, variables: usize) {
        self.counts.grow(variables, 0);
        self.parents.resize(variables, 0);
    }

    /// Pushes the parts that are left of `whole`, which the `values` have been propagated through. If some
    /// literals are not `kept`, those of them that are pure are taken to be true.
    pub(super) fn split(
        &mut self,
        stacks: &mut Stacks,
        whole: &Extent,
        table: &mut ClauseTable,
        values: &mut ByLit<u8>,
        kept: Option<&ByLit<bool>>,
        parts: &mut Vec<Extent>,
    ) {
        self.filter(stacks, whole, table, values);
        self.shorten(table, values, whole.listing);
        self.connect(table);
        while kept.is_some_and(|kept| self.set_pure(kept, values)) {
            self.drop_satisfied(table, values);
            self.connect(table);
        }
        for literal in self.pure.drain(..) {
            values[literal] = OPEN;
        }
        self.share_out(stacks, table, whole.listing, parts);
    }

    /// Only sets the counts, with no weights.
    pub(super) fn count(&mut self, stacks: &Stacks, extent: &Extent, table: &ClauseTable) {
        for &variable in stacks.variables_of(extent) {
            for literal in Lit::both(variable as usize) {
                self.counts[literal] = 0;
            }
        }
        for &literal in stacks.clauses(table, extent).flatten() {
            self.counts[literal] += 1;
        }
    }

    /// Fills `rest` with the open variables and the intact clauses, and `touched` with those to be shortened.
    fn filter(&mut self, stacks: &Stacks, whole: &Extent, table: &ClauseTable, values: &ByLit<u8>) {
        let Analyser { rest, touched, .. } = self;
        let is_open = |variable: u32| values[Lit::new(variable as usize, true)] == OPEN;
        keep(stacks.variables_of(whole), &mut rest.variables, is_open);
        // After propagation, a binary clause with any value is satisfied.
        keep(&stacks.pairs[whole.pairs.clone()], &mut rest.pairs, |[a, b]| values[a] | values[b] == OPEN);

        touched.clear();
        let longs = &stacks.longs[whole.longs.clone()];
        let listed = &stacks.listed[whole.listed.clone()];
        for (ids, intact) in [(longs, &mut rest.longs), (listed, &mut rest.listed)] {
            keep(ids, intact, |id| {
                let state = state(table.get(id), values);
                if state == FALSE {
                    touched.push(id);
                }
                state == OPEN
            });
        }
    }

    /// Adds the touched clauses to `rest`, less their false literals.
    fn shorten(&mut self, table: &mut ClauseTable, values: &ByLit<u8>, listing: Listing) {
        self.shortened.clear();
        for &id in &self.touched {
            self.clause.clear();
            self.clause.extend(table.get(id).iter().filter(|&&literal| values[literal] == OPEN));
            debug_assert!(self.clause.len() >= 2, "the values are propagated");
            let shorter = table.intern(&self.clause);
            // Otherwise it is one of the database's own, and so among the intact ones already.
            if table.is_derived(shorter) || listing == Listing::All {
                self.shortened.push(shorter);
            }
        }
        self.shortened.sort_unstable();
        merge(&mut self.rest.listed, &self.shortened);
    }

    fn drop_satisfied(&mut self, table: &ClauseTable, values: &ByLit<u8>) {
        self.rest.pairs.retain(|&[a, b]| values[a] | values[b] == OPEN);
        self.rest.longs.retain(|&id| state(table.get(id), values) == OPEN);
        self.rest.listed.retain(|&id| state(table.get(id), values) == OPEN);
    }

    /// Counts the literals of `rest`, and joins the variables of each clause.
    fn connect(&mut self, table: &ClauseTable) {
        let Analyser { counts, parents, rest, .. } = self;
        for &variable in &rest.variables {
            parents[variable as usize] = variable;
            for literal in Lit::both(variable as usize) {
                counts[literal] = 0;
            }
        }
        for &[a, b] in &rest.pairs {
            counts[a] += 1;
            counts[b] += 1;
            unite(parents, a.variable(), b.variable());
        }
        for &id in rest.longs.iter().chain(&rest.listed) {
            let [first, others @ ..] = table.get(id) else { continue };
            let weight = if others.len() == 1 { SHORTENED_PAIR_WEIGHT } else { 1 };
            counts[*first] += weight;
            for &literal in others {
                counts[literal] += weight;
                unite(parents, first.variable(), literal.variable());
            }
        }
    }

    /// Makes true the pure literals that are not kept, without touching the trail. False if there are none.
    fn set_pure(&mut self, kept: &ByLit<bool>, values: &mut ByLit<u8>) -> bool {
        let before = self.pure.len();
        for literal in self.rest.variables.iter().flat_map(|&variable| Lit::both(variable as usize)) {
            if !kept[literal] && self.counts[!literal] == 0 && self.counts[literal] > 0 {
                values[literal] = TRUE;
                self.pure.push(literal);
            }
        }
        self.pure.len() > before
    }

    /// Drops the variables that are in no clause, and puts the number of its part for each other. Gives the count.
    fn number_parts(&mut self) -> usize {
        let Analyser { counts, parents, rest, .. } = self;
        rest.variables.retain(|&variable| Lit::both(variable as usize).iter().any(|&literal| counts[literal] > 0));
        let mut count = 0;
        // A variable's parent is smaller, so it has its number already.
        for &variable in &rest.variables {
            let parent = parents[variable as usize];
            if parent == variable {
                parents[variable as usize] = count as u32;
                count += 1;
            } else {
                parents[variable as usize] = parents[parent as usize];
            }
        }
        count
    }

    /// Pushes `rest`, part by part.
    fn share_out(&mut self, stacks: &mut Stacks, table: &ClauseTable, listing: Listing, parts: &mut Vec<Extent>) {
        let count = self.number_parts();
        let Analyser { parents: part_of, rest, .. } = self;
        let heights = stacks.heights();
        stacks.variables.extend_from_slice(&rest.variables);
        stacks.pairs.extend_from_slice(&rest.pairs);
        stacks.longs.extend_from_slice(&rest.longs);
        stacks.listed.extend_from_slice(&rest.listed);
        if count == 1 {
            parts.push(stacks.above(heights, listing));
        }
        if count <= 1 {
            return;
        }

        let first = parts.len();
        parts.resize(first + count, Extent { listing, ..Extent::default() });
        let parts = &mut parts[first..];
        let of_variable = |variable: u32| part_of[variable as usize];
        let of_pair = |[a, _]: [Lit; 2]| part_of[a.variable()];
        let of_clause = |id: ClauseId| part_of[table.get(id)[0].variable()];
        sort_by_part(&rest.variables, &mut stacks.variables, parts, |part| &mut part.variables, of_variable);
        sort_by_part(&rest.pairs, &mut stacks.pairs, parts, |part| &mut part.pairs, of_pair);
        sort_by_part(&rest.longs, &mut stacks.longs, parts, |part| &mut part.longs, of_clause);
        sort_by_part(&rest.listed, &mut stacks.listed, parts, |part| &mut part.listed, of_clause);
    }
}

/// `TRUE` is set if the clause is satisfied, and `FALSE` if it has a false literal.
#[inline]
fn state(clause: &[Lit], values: &ByLit<u8>) -> u8 {
    match *clause {
        [a, b] => values[a] | values[b],
        [a, b, c] => values[a] | values[b] | values[c],
        _ => clause.iter().fold(OPEN, |state, &literal| state | values[literal]),
    }
}

/// A filter with no branch to mispredict: each item is written, and the next overwrites it unless it is wanted.
#[inline]
fn keep<T: Copy>(items: &[T], out: &mut Vec<T>, mut wanted: impl FnMut(T) -> bool) {
    out.clear();
    out.extend_from_slice(items);
    let mut count = 0;
    for &item in items {
        out[count] = item;
        count += usize::from(wanted(item));
    }
    out.truncate(count);
}

/// Merges the sorted `added` into the sorted `ids`, from the back and in place, without repeats.
fn merge(ids: &mut Vec<ClauseId>, added: &[ClauseId]) {
    let mut old = ids.len();
    ids.extend_from_slice(added);
    for (before, &id) in added.iter().enumerate().rev() {
        while old > 0 && ids[old - 1] > id {
            old -= 1;
            ids[old + before + 1] = ids[old];
        }
        ids[old + before] = id;
    }
    if !added.is_empty() {
        ids.dedup();
    }
}

#[inline]
fn unite(parents: &mut [u32], a: usize, b: usize) {
    if parents[a] == parents[b] {
        return;
    }
    let root_a = root(parents, a);
    let root_b = root(parents, b);
    let least = root_a.min(root_b);
    parents[root_a.max(root_b) as usize] = least;
    parents[a] = least;
    parents[b] = least;
}

/// Halves the path on its way.
#[inline]
fn root(parents: &mut [u32], variable: usize) -> u32 {
    let mut at = parents[variable];
    while parents[at as usize] != at {
        let above = parents[parents[at as usize] as usize];
        parents[at as usize] = above;
        at = above;
    }
    at
}

/// A stable counting sort of `items` into the top of `stack`, which also sets each part's range.
fn sort_by_part<T: Copy>(
    items: &[T],
    stack: &mut [T],
    parts: &mut [Extent],
    range_of: impl Fn(&mut Extent) -> &mut Range<usize>,
    part_of: impl Fn(T) -> u32,
) {
    // The end of each range first counts the part's items.
    for &item in items {
        range_of(&mut parts[part_of(item) as usize]).end += 1;
    }
    let mut start = stack.len() - items.len();
    for part in parts.iter_mut() {
        let count = range_of(part).end;
        *range_of(part) = start..start;
        start += count;
    }
    for &item in items {
        let range = range_of(&mut parts[part_of(item) as usize]);
        stack[range.end] = item;
        range.end += 1;
    }
}
