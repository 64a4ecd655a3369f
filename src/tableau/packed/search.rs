//! The solver that follows the tableau through the labels of one database.
//!
//! Opening a restriction assumes its literals, and gives a *frame*: the implied literals, and the parts that are left.
//!
//! Invariant: the solver's clauses and trail are satisfiable together, and their projection onto a part of an active
//! frame is that part. So whatever the solver infers about a part's variables, with any learnt clause, is true of
//! the part alone, and may be shared. That is why each branch is shown satisfiable before it is analysed.
//!
//! The frames follow `depth-first`. For a label in none of them, the solver starts afresh on that label's clauses.

use std::ops::Range;

use super::branching::{Branching, Candidates, Weights};
use super::key::{self, Key, Listing};
use super::residual::Analyser;
use super::stacks::{Extent, Heights, Stacks};
use super::table::{ClauseId, ClauseTable};
use crate::base::limits::{Limits, Stop};
use crate::formula::Vocabulary;
use crate::sat::{ByLit, Clauses, Lit, OPEN, Order, Solver, TRUE};
use crate::term::{Marks, Store, TermId};

/// Whether a clause set is better left as an ordinary formula. Each split on a long clause takes one literal away,
/// which costs a part its whole length, and a term only the logarithm of that.
pub(in crate::tableau) fn are_few_and_long(clauses: usize, variables: usize) -> bool {
    const MOST_CLAUSES: usize = 8;
    const VARIABLES_PER_CLAUSE: usize = 512;
    clauses <= MOST_CLAUSES && variables >= VARIABLES_PER_CLAUSE * clauses
}

struct Part {
    label: TermId,
    frame: usize,
    extent: Extent,
    /// The literal that the usual heuristic chose when the part was found.
    choice: Lit,
}

/// What a restriction comes to.
#[derive(Clone, Copy)]
pub(in crate::tableau) struct Opened {
    /// The restriction.
    pub(in crate::tableau) source: TermId,
    /// The conjunction of its kept implied literals, or `NONE` if there is none.
    pub(in crate::tableau) units: TermId,
    /// The conjunction of what is left, or `NONE` if it has no model.
    pub(in crate::tableau) rest: TermId,
    /// Whether all of that is parts, and none of it long clauses.
    pub(in crate::tableau) is_all_parts: bool,
}

/// What kind of literal to split on.
#[derive(Clone, Copy)]
pub(in crate::tableau) enum Choice {
    /// A kept one.
    Usual,
    /// A kept one, by other weights.
    Weighted(Weights),
    /// One with a link outside the link scope, if there is any.
    Link,
    /// The same, but a kept one if splitting on all the kept atoms would be less work than on all the linked ones.
    Pivot,
}

struct Frame {
    opened: Opened,
    /// The part that was restricted. A root has none.
    parent: Option<usize>,
    /// The solver's level while the frame is active.
    depth: usize,
    /// The literals of the parent that it has assigned.
    assigned: Range<usize>,
    /// Sorted by label.
    parts: Range<usize>,
    heights: Heights,
}

pub(super) struct Search {
    words: Vocabulary,
    /// The number of the database, which its keys hold.
    database: usize,
    /// The term of each literal, pinned.
    pub(super) terms: ByLit<TermId>,

    limits: Limits,
    pub(super) table: ClauseTable,
    pub(super) solver: Solver,
    analyser: Analyser,
    pub(super) branching: Branching,

    /// A frame is followed by its later siblings, which share its parent, and then by its children.
    frames: Vec<Frame>,
    /// The frame at each of the solver's levels.
    active: Vec<usize>,
    parts: Vec<Part>,
    stacks: Stacks,
    assigned: Vec<Lit>,

    // Kept between calls, so that a decision allocates nothing.
    extents: Vec<Extent>,
    members: Vec<TermId>,
    key: Vec<u32>,
}

impl Search {
    /// The clauses are over the positions of the order, and have two or more literals each. Each variable is yet
    /// to be added.
    pub(super) fn new(words: Vocabulary, database: usize, clauses: &Clauses, order: &Order, limits: &Limits) -> Search {
        Search {
            words,
            database,
            terms: ByLit::default(),
            limits: limits.clone(),
            table: ClauseTable::new(order.variables.len(), clauses),
            solver: Solver::new(0, []),
            analyser: Analyser::default(),
            branching: Branching::new(order),
            frames: Vec::new(),
            active: Vec::new(),
            parts: Vec::new(),
            stacks: Stacks::default(),
            assigned: Vec::new(),
            extents: Vec::new(),
            members: Vec::new(),
            key: Vec::new(),
        }
    }

    /// Both arrays are for its positive literal and its negative one.
    pub(super) fn add_variable(&mut self, terms: [TermId; 2], kept: [bool; 2], may_link: bool) {
        let variable = self.terms.variables();
        self.terms.grow(variable + 1, TermId::NONE);
        for (literal, term) in Lit::both(variable).into_iter().zip(terms) {
            self.terms[literal] = term;
        }
        self.branching.add_variable(kept, may_link);
    }

    pub(super) fn set_limits(&mut self, limits: &Limits) {
        self.limits = limits.clone();
    }

    pub(super) fn mark(&self, marks: &mut Marks<'_>) {
        for Frame { opened, .. } in &self.frames {
            marks.mark_all(&[opened.source, opened.units, opened.rest]);
        }
    }

    /// The last restriction that was opened.
    #[inline]
    pub(super) fn last_opened(&self) -> Option<Opened> {
        self.frames.last().map(|frame| frame.opened)
    }

    /// Opens all the database's own clauses. `model` is a guess at one.
    pub(super) fn open_whole(&mut self, store: &mut Store, model: &[Lit]) -> Result<Opened, Stop> {
        let variables: Vec<_> = (0..self.terms.variables() as u32).collect();
        let whole = self.restart(&variables, &[], Listing::Derived, &[]);
        for &literal in model {
            self.solver.suggest(literal);
        }
        self.open_root(store, &whole)
    }

    /// Opens any clauses over the database's variables. Each is sorted.
    pub(super) fn open_clauses(&mut self, store: &mut Store, clauses: &Clauses) -> Result<Opened, Stop> {
        let mut variables: Vec<_> = clauses.literals().iter().map(|literal| literal.variable() as u32).collect();
        variables.sort_unstable();
        variables.dedup();

        let (short, long): (Vec<_>, Vec<_>) = clauses.iter().partition(|clause| clause.len() < 2);
        let mut ids: Vec<_> = long.into_iter().map(|clause| self.table.intern(clause)).collect();
        ids.sort_unstable();
        ids.dedup();

        // The database's own clauses have the lowest ids. If none over these variables is missing, keys stay short.
        self.table.grow(self.terms.variables());
        let own = ids.partition_point(|&id| !self.table.is_derived(id));
        let whole = if own == self.table.within(&variables).len() {
            self.restart(&variables, &ids[own..], Listing::Derived, &short)
        } else {
            self.restart(&variables, &ids, Listing::All, &short)
        };
        self.open_root(store, &whole)
    }

    fn open_root(&mut self, store: &mut Store, whole: &Extent) -> Result<Opened, Stop> {
        let is_satisfiable = self.solver.has_extension(&self.limits)?;
        self.push_frame(store, TermId::NONE, None, is_satisfiable.then_some(whole), &[])
    }

    /// Opens `source`, which is the part with these sorted literals of its own variables true.
    pub(super) fn open(
        &mut self,
        store: &mut Store,
        source: TermId,
        part: TermId,
        literals: &[Lit],
    ) -> Result<Opened, Stop> {
        let parent = self.locate(store, part)?;
        self.descend_to(parent);
        Branching::note_decision(&mut self.solver);
        let is_satisfiable = self.solver.assume(literals) && self.solver.has_extension(&self.limits)?;
        let whole = self.parts[parent].extent.clone();
        self.push_frame(store, source, Some(parent), is_satisfiable.then_some(&whole), literals)
    }

    /// A literal of the part to split on.
    #[inline]
    pub(super) fn choose(&mut self, store: &Store, part: TermId, choice: Choice) -> Result<Option<TermId>, Stop> {
        let index = self.locate(store, part)?;
        let Part { extent, choice: usual, .. } = &self.parts[index];
        if !matches!(choice, Choice::Usual) {
            self.analyser.count(&self.stacks, extent, &self.table);
        }
        let candidates = self.candidates(extent);
        let literal = match choice {
            Choice::Usual => Some(*usual),
            Choice::Weighted(weights) => self.branching.choose(candidates, weights).or(Some(*usual)),
            Choice::Link => self.branching.choose_link(candidates),
            Choice::Pivot => match self.branching.choose_link(candidates) {
                Some(_) if self.branching.prefers_kept(candidates) => Some(*usual),
                link => link,
            },
        };
        Ok(literal.map(|literal| self.terms[literal]))
    }

    /// The analyser has counted the literals of this extent.
    #[inline]
    fn candidates(&self, extent: &Extent) -> Candidates<'_> {
        Candidates { variables: self.stacks.variables_of(extent), counts: &self.analyser.counts, solver: &self.solver }
    }

    /// The part with this label, on a fresh solver if no frame has it.
    fn locate(&mut self, store: &Store, label: TermId) -> Result<usize, Stop> {
        for Frame { parts, .. } in self.frames.iter().rev() {
            if let Ok(at) = self.parts[parts.clone()].binary_search_by_key(&label, |part| part.label) {
                return Ok(parts.start + at);
            }
        }
        self.realign(store, label)?;
        Ok(0)
    }

    /// Makes the part the only one, in a frame of its own.
    #[cold]
    fn realign(&mut self, store: &Store, label: TermId) -> Result<(), Stop> {
        let key = Key::of(store, label);
        let extent = self.restart(&key.variables(), key.listed(), key.listing(), &[]);
        self.solver.has_extension(&self.limits)?;
        self.analyser.count(&self.stacks, &extent, &self.table);
        let choice =
            self.branching.choose(self.candidates(&extent), Weights::USUAL).expect("a part has a kept literal");

        self.parts.push(Part { label, frame: 0, extent, choice });
        let opened = Opened { source: label, units: TermId::NONE, rest: label, is_all_parts: true };
        let heights = Heights::default();
        self.frames.push(Frame { opened, parent: None, depth: 0, assigned: 0..0, parts: 0..1, heights });
        self.active.push(0);
        Ok(())
    }

    /// Drops all frames, and gives the solver the clauses of such a key, and the `short` ones of under two literals.
    fn restart(&mut self, variables: &[u32], listed: &[ClauseId], listing: Listing, short: &[&[Lit]]) -> Extent {
        self.frames.clear();
        self.active.clear();
        self.parts.clear();
        self.assigned.clear();
        self.stacks.truncate(Heights::default());
        self.solver.grow(self.terms.variables());
        self.analyser.grow(self.terms.variables());

        let extent = self.stacks.load(&mut self.table, variables, listed, listing);
        let clauses = self.stacks.clauses(&self.table, &extent).chain(short.iter().copied());
        self.solver.replace_clauses(variables, clauses);
        extent
    }

    /// Makes the part's frame the last active one, and drops the frames that cannot be wanted again in order.
    fn descend_to(&mut self, part: usize) {
        let own = self.parts[part].frame;
        let Frame { parent, depth, .. } = self.frames[own];
        while let Some(frame) = self.frames.pop_if(|frame| frame.parent != parent && frame.parent != Some(part)) {
            self.parts.truncate(frame.parts.start);
            self.assigned.truncate(frame.assigned.start);
            self.stacks.truncate(frame.heights);
        }
        if self.active.get(depth) == Some(&own) {
            self.active.truncate(depth + 1);
            self.solver.backtrack(depth);
            return;
        }

        // A sibling was opened later, as when a rule simplifies both branches before it enters the first.
        self.solver.backtrack(depth - 1);
        self.active.truncate(depth);
        self.active.push(own);
        let is_consistent = self.solver.assume(&self.assigned[self.frames[own].assigned.clone()]);
        debug_assert!(is_consistent, "a frame with a part has a model");
    }

    /// Analyses what is left of `whole` under the solver's trail. Without it, the frame has no model.
    fn push_frame(
        &mut self,
        store: &mut Store,
        source: TermId,
        parent: Option<usize>,
        whole: Option<&Extent>,
        assumed: &[Lit],
    ) -> Result<Opened, Stop> {
        if self.table.is_full() {
            return Err(Stop::Memory);
        }
        let first_assigned = self.assigned.len();
        let first_part = self.parts.len();
        let heights = self.stacks.heights();

        let mut opened = Opened { source, units: TermId::NONE, rest: TermId::NONE, is_all_parts: true };
        if let Some(whole) = whole {
            self.limits.spend(whole.variables.len() + whole.clause_count() / 2);
            opened.units = self.collect_units(store, whole, assumed);
            self.collect_rest(store, whole, &mut opened);
        }

        self.active.push(self.frames.len());
        self.frames.push(Frame {
            opened,
            parent,
            depth: self.solver.level(),
            assigned: first_assigned..self.assigned.len(),
            parts: first_part..self.parts.len(),
            heights,
        });
        Ok(opened)
    }

    fn collect_units(&mut self, store: &mut Store, whole: &Extent, assumed: &[Lit]) -> TermId {
        self.members.clear();
        for &variable in self.stacks.variables_of(whole) {
            let value = self.solver.values[Lit::new(variable as usize, true)];
            if value == OPEN {
                continue;
            }
            let literal = Lit::new(variable as usize, value == TRUE);
            self.assigned.push(literal);
            if self.branching.is_kept(literal) && assumed.binary_search(&literal).is_err() {
                self.members.push(self.terms[literal]);
            }
        }
        if self.members.is_empty() {
            return TermId::NONE;
        }
        self.members.sort_unstable();
        store.piece(self.words.and, &self.members)
    }

    fn collect_rest(&mut self, store: &mut Store, whole: &Extent, opened: &mut Opened) {
        let mut extents = std::mem::take(&mut self.extents);
        let scope = self.branching.scope();
        self.analyser.split(&mut self.stacks, whole, &mut self.table, &mut self.solver.values, scope, &mut extents);

        let first = self.parts.len();
        let mut long_clauses = Vec::new();
        for extent in extents.drain(..) {
            // A part with no kept literal is left out: it has a model, so its projection is true.
            let Some(choice) = self.branching.choose(self.candidates(&extent), Weights::USUAL) else { continue };
            if are_few_and_long(extent.clause_count(), extent.variables.len())
                && self.unpack_if_all_kept(store, &extent, &mut long_clauses)
            {
                continue;
            }
            let variables = self.stacks.variables_of(&extent);
            let listed = &self.stacks.listed[extent.listed.clone()];
            key::encode(self.database, extent.listing, variables, listed, &mut self.key);
            let label = store.pack(self.words.and, &self.key);
            self.parts.push(Part { label, frame: self.frames.len(), extent, choice });
        }
        self.extents = extents;
        self.parts[first..].sort_unstable_by_key(|part| part.label);

        self.members.clear();
        self.members.extend(self.parts[first..].iter().map(|part| part.label));
        if !long_clauses.is_empty() {
            opened.is_all_parts = false;
            self.members.extend(long_clauses);
            self.members.sort_unstable();
        }
        opened.rest = store.piece(self.words.and, &self.members);
    }

    /// Appends the clauses as terms. False if it does not, since they have a literal that is not kept.
    #[cold]
    fn unpack_if_all_kept(&self, store: &mut Store, extent: &Extent, out: &mut Vec<TermId>) -> bool {
        let clauses = || self.stacks.clauses(&self.table, extent);
        if !clauses().flatten().all(|&literal| self.branching.is_kept(literal)) {
            return false;
        }
        for clause in clauses() {
            let literals: Vec<_> = clause.iter().map(|&literal| self.terms[literal]).collect();
            out.push(self.words.clause(store, &literals));
        }
        true
    }
}
