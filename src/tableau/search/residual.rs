//! Component analysis: what is left of a clause set under the solver's assignment, in connected parts.
//!
//! Each part lists its live clauses, so analysing it again below a decision costs its own size, however many
//! satisfied clauses its variables have in the input. The lists of all parts on the path lie in four stacks.

use std::ops::Range;

use super::table::{ClauseId, ClauseTable};
use crate::sat::{ByLit, FALSE, Lit, OPEN, SHORTENED_PAIR_WEIGHT, TRUE};

/// Where a clause set lies in the [`Stacks`]. Its variables and derived clauses are sorted.
#[derive(Clone, Default)]
pub(super) struct Extent {
    pub(super) variables: Range<usize>,
    pub(super) pairs: Range<usize>,
    pub(super) longs: Range<usize>,
    pub(super) derived: Range<usize>,
}

#[derive(Default)]
pub(super) struct Stacks {
    pub(super) variables: Vec<u32>,
    /// The input's binary clauses.
    pairs: Vec<[Lit; 2]>,
    /// The input's longer clauses.
    longs: Vec<ClauseId>,
    /// Clauses that have lost a literal.
    pub(super) derived: Vec<ClauseId>,
}

pub(super) type Heights = [usize; 4];

impl Stacks {
    pub(super) fn heights(&self) -> Heights {
        [self.variables.len(), self.pairs.len(), self.longs.len(), self.derived.len()]
    }

    pub(super) fn truncate(&mut self, [variables, pairs, longs, derived]: Heights) {
        self.variables.truncate(variables);
        self.pairs.truncate(pairs);
        self.longs.truncate(longs);
        self.derived.truncate(derived);
    }

    fn above(&self, from: Heights) -> Extent {
        let to = self.heights();
        Extent { variables: from[0]..to[0], pairs: from[1]..to[1], longs: from[2]..to[2], derived: from[3]..to[3] }
    }

    /// Pushes a label's clause set.
    pub(super) fn load(&mut self, table: &ClauseTable, variables: &[u32], derived: &[ClauseId]) -> Extent {
        let heights = self.heights();
        self.variables.extend_from_slice(variables);
        self.derived.extend_from_slice(derived);
        for id in table.within(variables) {
            match *table.get(id) {
                [a, b] => self.pairs.push([a, b]),
                _ => self.longs.push(id),
            }
        }
        self.above(heights)
    }

    pub(super) fn clauses<'a>(&'a self, table: &'a ClauseTable, extent: &Extent) -> impl Iterator<Item = &'a [Lit]> {
        let ids = self.longs[extent.longs.clone()].iter().chain(&self.derived[extent.derived.clone()]);
        self.pairs[extent.pairs.clone()].iter().map(|pair| pair.as_slice()).chain(ids.map(|&id| table.get(id)))
    }
}

pub(super) struct Analyser {
    /// The weighted occurrences of each literal of the last analysis.
    pub(super) counts: ByLit<u32>,
    /// A forest in which each variable points to a smaller one of its part. Afterwards, the number of that part.
    links: Vec<u32>,
    touched: Vec<ClauseId>,
    shortened: Vec<ClauseId>,
    clause: Vec<Lit>,
    pure: Vec<Lit>,
    /// What is left, before it is shared out among the parts.
    rest: Stacks,
}

impl Analyser {
    pub(super) fn new(variables: usize) -> Analyser {
        let (touched, shortened, clause, pure, rest) = Default::default();
        Analyser { counts: ByLit::new(variables, 0), links: vec![0; variables], touched, shortened, clause, pure, rest }
    }

    /// Pushes the parts that are left of `whole`, which the `values` have been propagated through. If some
    /// literals are not `kept`, those of them that are pure are taken to be true.
    pub(super) fn split(
        &mut self,
        (stacks, whole): (&mut Stacks, &Extent),
        table: &mut ClauseTable,
        values: &mut ByLit<u8>,
        kept: Option<&ByLit<bool>>,
        parts: &mut Vec<Extent>,
    ) {
        self.filter(stacks, whole, table, values);
        self.connect(table);
        while kept.is_some_and(|kept| self.set_pure(kept, values)) {
            self.drop_satisfied(table, values);
            self.connect(table);
        }
        self.pure.drain(..).for_each(|literal| values[literal] = OPEN);
        self.share_out(stacks, table, parts);
    }

    /// Only sets the counts.
    pub(super) fn count(&mut self, stacks: &Stacks, extent: &Extent, table: &ClauseTable) {
        stacks.variables[extent.variables.clone()]
            .iter()
            .flat_map(|&it| Lit::both(it as usize))
            .for_each(|it| self.counts[it] = 0);
        stacks.clauses(table, extent).flatten().for_each(|&literal| self.counts[literal] += 1);
    }

    /// Fills `rest` with the open variables and the clauses that are not satisfied, less their false literals.
    fn filter(&mut self, stacks: &Stacks, whole: &Extent, table: &mut ClauseTable, values: &ByLit<u8>) {
        let Analyser { rest, touched, shortened, clause, .. } = self;
        keep(&stacks.variables[whole.variables.clone()], &mut rest.variables, |it| {
            values[Lit::new(it as usize, true)] == OPEN
        });
        keep(&stacks.pairs[whole.pairs.clone()], &mut rest.pairs, |[a, b]| values[a] | values[b] == OPEN);
        touched.clear();
        for (ids, intact) in [
            (&stacks.longs[whole.longs.clone()], &mut rest.longs),
            (&stacks.derived[whole.derived.clone()], &mut rest.derived),
        ] {
            keep(ids, intact, |id| {
                let state = state(table.get(id), values);
                if state == FALSE {
                    touched.push(id);
                }
                state == OPEN
            });
        }
        shortened.clear();
        for &id in touched.iter() {
            clause.clear();
            clause.extend(table.get(id).iter().filter(|&&literal| values[literal] == OPEN));
            debug_assert!(clause.len() >= 2, "the values are propagated");
            // An input clause with these literals is among the intact ones.
            shortened.extend(Some(table.intern(clause)).filter(|&id| table.is_derived(id)));
        }
        shortened.sort_unstable();
        merge(&mut rest.derived, shortened);
    }

    fn drop_satisfied(&mut self, table: &ClauseTable, values: &ByLit<u8>) {
        self.rest.pairs.retain(|&[a, b]| values[a] | values[b] == OPEN);
        self.rest.longs.retain(|&id| state(table.get(id), values) == OPEN);
        self.rest.derived.retain(|&id| state(table.get(id), values) == OPEN);
    }

    /// Counts the literals of `rest`, and links the variables of each clause.
    fn connect(&mut self, table: &ClauseTable) {
        let Analyser { counts, links, rest, .. } = self;
        for &variable in &rest.variables {
            links[variable as usize] = variable;
            Lit::both(variable as usize).into_iter().for_each(|literal| counts[literal] = 0);
        }
        for &[a, b] in &rest.pairs {
            counts[a] += 1;
            counts[b] += 1;
            unite(links, a.variable(), b.variable());
        }
        for &id in rest.longs.iter().chain(&rest.derived) {
            let [first, others @ ..] = table.get(id) else { continue };
            let weight = if others.len() == 1 { SHORTENED_PAIR_WEIGHT } else { 1 };
            counts[*first] += weight;
            for &literal in others {
                counts[literal] += weight;
                unite(links, first.variable(), literal.variable());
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

    fn share_out(&mut self, stacks: &mut Stacks, table: &ClauseTable, parts: &mut Vec<Extent>) {
        let Analyser { counts, links, rest, .. } = self;
        rest.variables.retain(|&variable| Lit::both(variable as usize).iter().any(|&literal| counts[literal] > 0));
        let mut count = 0;
        for &variable in &rest.variables {
            let link = links[variable as usize];
            if link == variable {
                links[variable as usize] = count as u32;
                count += 1;
            } else {
                links[variable as usize] = links[link as usize];
            }
        }
        let heights = stacks.heights();
        stacks.variables.extend_from_slice(&rest.variables);
        stacks.pairs.extend_from_slice(&rest.pairs);
        stacks.longs.extend_from_slice(&rest.longs);
        stacks.derived.extend_from_slice(&rest.derived);
        if count <= 1 {
            return parts.extend((count == 1).then(|| stacks.above(heights)));
        }
        let first = parts.len();
        parts.resize(first + count, Extent::default());
        let parts = &mut parts[first..];
        let of_clause = |id: ClauseId| links[table.get(id)[0].variable()];
        sort_by_part(
            &rest.variables,
            &mut stacks.variables,
            parts,
            |part| &mut part.variables,
            |it| links[it as usize],
        );
        sort_by_part(&rest.pairs, &mut stacks.pairs, parts, |part| &mut part.pairs, |[a, _]| links[a.variable()]);
        sort_by_part(&rest.longs, &mut stacks.longs, parts, |part| &mut part.longs, of_clause);
        sort_by_part(&rest.derived, &mut stacks.derived, parts, |part| &mut part.derived, of_clause);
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

/// A filter with no branch to mispredict.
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

/// Merges the sorted `added` into the sorted `ids`, without repeats.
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
fn unite(links: &mut [u32], a: usize, b: usize) {
    if links[a] != links[b] {
        let (root_a, root_b) = (root(links, a), root(links, b));
        let least = root_a.min(root_b);
        (links[root_a.max(root_b) as usize], links[a], links[b]) = (least, least, least);
    }
}

#[inline]
fn root(links: &mut [u32], variable: usize) -> u32 {
    let mut at = links[variable];
    while links[at as usize] != at {
        let above = links[links[at as usize] as usize];
        links[at as usize] = above;
        at = above;
    }
    at
}

/// A stable counting sort of `items` into the top of `stack`, which also sets each part's range.
fn sort_by_part<T: Copy>(
    items: &[T],
    stack: &mut [T],
    parts: &mut [Extent],
    range: impl Fn(&mut Extent) -> &mut Range<usize>,
    part_of: impl Fn(T) -> u32,
) {
    items.iter().for_each(|&item| range(&mut parts[part_of(item) as usize]).end += 1);
    let mut start = stack.len() - items.len();
    for part in parts.iter_mut() {
        start += std::mem::replace(range(part), start..start).end;
    }
    for &item in items {
        let range = range(&mut parts[part_of(item) as usize]);
        stack[range.end] = item;
        range.end += 1;
    }
}
