//! Packed labels, and the propagator that follows the tableau through them.
//!
//! A *part* is a packed label that is satisfiable, connected and has no unit clause. A *restriction* is a deferred
//! term: a part, or another restriction, with literals made true. Nothing is computed for it until it is opened.
//! Opening gives a frame, which holds the implied literals and the parts that are left.
//!
//! Invariant: the solver's clauses and trail are satisfiable together, and their projection onto a part of an active
//! frame is that part. So whatever the solver infers about a part's variables, with any learnt clause, is true of
//! the part alone, and may be shared. That is why each branch is shown satisfiable before it is analysed.
//!
//! The frames follow `depth-first`. For a label in none of them, the solver starts afresh on that label's clauses.

mod branching;
mod key;
mod residual;
mod table;

use std::ops::Range;

use self::residual::{Analyser, Extent, Heights, Stacks};
use self::table::ClauseTable;
use crate::sat::{Answer, ByLit, Clauses, Lit, OPEN, Solver, TRUE};
pub(super) use branching::Branching;

use crate::base::limits::{Limits, Stop};
use crate::term::{Marks, Store, Symbol, TermId};

struct Part {
    label: TermId,
    frame: usize,
    extent: Extent,
    choice: Lit,
}

/// What a restriction comes to.
#[derive(Clone, Copy)]
pub(super) struct Opened {
    /// The restriction.
    pub(super) source: TermId,
    /// The conjunction of its kept implied literals, or `NONE` if there is none.
    pub(super) units: TermId,
    /// The conjunction of its parts, or `NONE` if it has no model.
    pub(super) rest: TermId,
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
    and: Symbol,
    /// The term of each literal, pinned.
    terms: ByLit<TermId>,

    limits: Limits,
    table: ClauseTable,
    solver: Solver,
    analyser: Analyser,
    branching: Branching,
    /// A frame is followed by its later siblings, which share its parent, and then by its children.
    frames: Vec<Frame>,
    /// The frame at each of the solver's levels.
    active: Vec<usize>,
    parts: Vec<Part>,
    stacks: Stacks,
    assigned: Vec<Lit>,
    extents: Vec<Extent>,
    members: Vec<TermId>,
    key: Vec<u32>,
}

impl Search {
    /// The clauses have two or more literals each.
    pub(super) fn new(
        and: Symbol,
        clauses: &Clauses,
        terms: ByLit<TermId>,
        branching: Branching,
        limits: &Limits,
    ) -> Search {
        let variables = terms.variables();
        let (frames, active, parts, stacks, assigned, extents, members, key) = Default::default();
        Search {
            and,
            terms,
            limits: limits.clone(),
            table: ClauseTable::new(variables, clauses),
            solver: Solver::new(0, []),
            analyser: Analyser::new(variables),
            branching,
            frames,
            active,
            parts,
            stacks,
            assigned,
            extents,
            members,
            key,
        }
    }

    pub(super) fn mark(&self, marks: &mut Marks<'_>) {
        self.frames.iter().for_each(|Frame { opened, .. }| marks.mark_all(&[opened.source, opened.units, opened.rest]));
    }

    pub(super) fn term(&self, literal: Lit) -> TermId {
        self.terms[literal]
    }

    /// The last restriction that was opened.
    pub(super) fn last_opened(&self) -> Option<Opened> {
        self.frames.last().map(|frame| frame.opened)
    }

    pub(super) fn has_variable(key: &[u32], variable: usize) -> bool {
        key::has_variable(key, variable as u32)
    }

    pub(super) fn variables(&self, store: &Store, part: TermId) -> Vec<u32> {
        key::variables(store.packed_words(part).expect("a part is packed"))
    }

    pub(super) fn clauses(&self, store: &Store, part: TermId) -> impl Iterator<Item = &[Lit]> + use<'_> {
        let mut ids = self.table.within(&self.variables(store, part));
        ids.extend(key::derived(store.packed_words(part).expect("a part is packed")));
        ids.into_iter().map(|id| self.table.get(id))
    }

    /// Opens the whole clause set. `model` is a guess at one.
    pub(super) fn open_input(&mut self, store: &mut Store, model: &[Lit]) -> Result<Opened, Stop> {
        let whole = self.restart(&(0..self.terms.variables() as u32).collect::<Vec<_>>(), &[]);
        model.iter().for_each(|&literal| self.solver.suggest(literal));
        let is_satisfiable = self.solver.solve(u64::MAX, &self.limits)? == Answer::Satisfiable;
        Ok(self.push_frame(store, TermId::NONE, None, is_satisfiable.then_some(&whole), &[]))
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
        self.branching.note_decision(&mut self.solver);
        let is_satisfiable =
            self.solver.assume(literals) && self.solver.solve(u64::MAX, &self.limits)? == Answer::Satisfiable;
        if self.table.is_full() {
            return Err(Stop::Memory);
        }
        let whole = self.parts[parent].extent.clone();
        Ok(self.push_frame(store, source, Some(parent), is_satisfiable.then_some(&whole), literals))
    }

    pub(super) fn branch(&mut self, store: &Store, part: TermId) -> Result<TermId, Stop> {
        let index = self.locate(store, part)?;
        Ok(self.terms[self.parts[index].choice])
    }

    /// The best literal with a link outside the link scope. With `or_kept`, the best kept one instead, if splitting on
    /// all the kept atoms would be less work than on all the linked ones.
    pub(super) fn link(&mut self, store: &Store, part: TermId, or_kept: bool) -> Result<Option<TermId>, Stop> {
        let index = self.locate(store, part)?;
        let Part { extent, choice, .. } = &self.parts[index];
        self.analyser.count(&self.stacks, extent, &self.table);
        let (variables, counts) = (&self.stacks.variables[extent.variables.clone()], &self.analyser.counts);
        let link = self.branching.choose_link(variables, counts, &self.solver);
        let is_better = or_kept && self.branching.prefers_kept(variables, counts);
        Ok(link.map(|link| self.terms[if is_better { *choice } else { link }]))
    }

    /// The part with this label, on a fresh solver if no frame has it.
    fn locate(&mut self, store: &Store, label: TermId) -> Result<usize, Stop> {
        for Frame { parts, .. } in self.frames.iter().rev() {
            if let Ok(at) = self.parts[parts.clone()].binary_search_by_key(&label, |part| part.label) {
                return Ok(parts.start + at);
            }
        }
        let extent =
            self.restart(&self.variables(store, label), key::derived(store.packed_words(label).expect("packed")));
        self.analyser.count(&self.stacks, &extent, &self.table);
        let choice = self.choose(&extent).expect("a part has a kept literal");
        self.solver.solve(u64::MAX, &self.limits)?;
        self.parts.push(Part { label, frame: 0, extent, choice });
        let opened = Opened { source: label, units: TermId::NONE, rest: label };
        self.frames.push(Frame { opened, parent: None, depth: 0, assigned: 0..0, parts: 0..1, heights: [0; 4] });
        self.active.push(0);
        Ok(0)
    }

    fn restart(&mut self, variables: &[u32], derived: &[u32]) -> Extent {
        (self.frames, self.active, self.parts, self.stacks, self.assigned) = Default::default();
        let extent = self.stacks.load(&self.table, variables, derived);
        self.solver = Solver::new(self.terms.variables(), self.stacks.clauses(&self.table, &extent));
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
    ) -> Opened {
        let (first_assigned, first_part, heights) = (self.assigned.len(), self.parts.len(), self.stacks.heights());
        let mut opened = Opened { source, units: TermId::NONE, rest: TermId::NONE };
        if let Some(whole) = whole {
            opened.units = self.collect_units(store, whole, assumed);
            opened.rest = self.collect_parts(store, whole);
        }
        let (assigned, parts) = (first_assigned..self.assigned.len(), first_part..self.parts.len());
        self.active.push(self.frames.len());
        self.frames.push(Frame { opened, parent, depth: self.solver.level(), assigned, parts, heights });
        opened
    }

    fn collect_units(&mut self, store: &mut Store, whole: &Extent, assumed: &[Lit]) -> TermId {
        self.members.clear();
        for &variable in &self.stacks.variables[whole.variables.clone()] {
            let value = self.solver.values[Lit::new(variable as usize, true)];
            if value != OPEN {
                let literal = Lit::new(variable as usize, value == TRUE);
                self.assigned.push(literal);
                if self.branching.kept.as_ref().is_none_or(|kept| kept[literal])
                    && assumed.binary_search(&literal).is_err()
                {
                    self.members.push(self.terms[literal]);
                }
            }
        }
        if self.members.is_empty() { TermId::NONE } else { self.conjoin(store) }
    }

    /// A part with no kept literal is left out: it has a model, so its projection is true.
    fn collect_parts(&mut self, store: &mut Store, whole: &Extent) -> TermId {
        let mut extents = std::mem::take(&mut self.extents);
        self.analyser.split(
            (&mut self.stacks, whole),
            &mut self.table,
            &mut self.solver.values,
            self.branching.kept.as_ref(),
            &mut extents,
        );
        let first = self.parts.len();
        for extent in extents.drain(..) {
            let Some(choice) = self.choose(&extent) else { continue };
            key::encode(
                &self.stacks.variables[extent.variables.clone()],
                &self.stacks.derived[extent.derived.clone()],
                &mut self.key,
            );
            self.parts.push(Part { label: store.pack(self.and, &self.key), frame: self.frames.len(), extent, choice });
        }
        self.extents = extents;
        self.parts[first..].sort_unstable_by_key(|part| part.label);
        self.members.clear();
        self.members.extend(self.parts[first..].iter().map(|part| part.label));
        self.conjoin(store)
    }

    fn choose(&self, extent: &Extent) -> Option<Lit> {
        self.branching.choose(&self.stacks.variables[extent.variables.clone()], &self.analyser.counts, &self.solver)
    }

    fn conjoin(&mut self, store: &mut Store) -> TermId {
        self.members.sort_unstable();
        store.piece(self.and, &self.members)
    }
}
