//! The primitives of `rules/project.rules` that are no technique of preprocessing.

use super::logic::{Answer, Logic};
use super::plan::natural;
use crate::base::budget::Budget;
use crate::base::hash::{HashSet, IndexSet};
use crate::base::limits::Stop;
use crate::formula::Junction;
use crate::sat::{ByLit, Clauses, Factored, Leaving, Lit, factor, tidy};
use crate::tableau::packed::Label;
use crate::tableau::plain::Tie;
use crate::term::{Store, TermId, Theory};

/// Factoring gets this much work, and this much more for each literal.
const FACTORING_WORK: u64 = 2_000_000;
const FACTORING_WORK_PER_LITERAL: u64 = 40;
/// What a run that takes turns reports for each conjunct that is separated. It stands for all the work on terms that
/// goes with a split.
const WORK_PER_CONJUNCT: usize = 300;
/// An allowance counts a formula as so much larger, so that a small one has room to grow.
const SPARE_EDGES: usize = 30;
/// Beyond this width, a decomposition says little about where to cut.
const WIDEST_CUT: usize = 64;

/// A tree decomposition of a clause set that is cut down to its linked atoms.
struct LinkOrder {
    leaving: Leaving,
    /// The position of each of its variables.
    positions: IndexSet<usize>,
}

impl Logic {
    /// Conjuncts that are no clauses stay as they are, since multiplying them out could make a link.
    pub(super) fn factor(&mut self, store: &mut Store, formula: TermId) -> Answer {
        let clean = self.clean(store, formula)?;
        let mut atoms = IndexSet::default();
        let mut clauses = Vec::new();
        let mut conjuncts = Vec::new();
        for conjunct in self.words.conjuncts(store, clean) {
            let Some(members) = self.plain(store).as_clause(conjunct) else {
                conjuncts.push(conjunct);
                continue;
            };
            let literals = members.into_iter().filter_map(|member| self.words.as_literal(store, member));
            let mut clause = literals.map(|(atom, sign)| Lit::new(atoms.insert_full(atom).0, sign)).collect();
            if tidy(&mut clause) {
                clauses.push(clause);
            }
        }

        let size = clauses.iter().map(Vec::len).sum::<usize>() as u64;
        let unbounded = Budget::new(&self.limits);
        let factored = factor(clauses, &unbounded.share(FACTORING_WORK + FACTORING_WORK_PER_LITERAL * size));
        self.limits.check()?;
        conjuncts.push(self.conjunction(store, &atoms, &factored));
        Ok(Some(self.words.join(store, Junction::And, &conjuncts)))
    }

    /// Factoring nests only a few levels deep.
    fn conjunction(&self, store: &mut Store, atoms: &IndexSet<TermId>, conjuncts: &[Factored]) -> TermId {
        let mut members = Vec::new();
        for Factored { literals, conjunctions } in conjuncts {
            let term = |literal: &Lit| self.words.literal(store, atoms[literal.variable()], literal.is_positive());
            let mut disjuncts: Vec<_> = literals.iter().map(term).collect();
            disjuncts.extend(conjunctions.iter().map(|inner| self.conjunction(store, atoms, inner)));
            members.push(self.words.join(store, Junction::Or, &disjuncts));
        }
        self.words.join(store, Junction::And, &members)
    }

    /// A formula with no link outside the link scope, and a list of groups that each have one. None runs between them.
    pub(super) fn separate(&mut self, store: &mut Store, formula: TermId) -> Answer {
        let clean = self.clean(store, formula)?;
        self.limits.spend(WORK_PER_CONJUNCT * store.width(clean));
        let mut loose = Vec::new();
        let mut tied = Vec::new();
        for group in self.plain(store).groups(clean, Tie::Link)? {
            if self.plain(store).is_linked_group(group)? { tied.push(group) } else { loose.push(group) }
        }
        let loose = self.words.join(store, Junction::And, &loose);

        let [apart, more] =
            ["apart", "more"].map(|it| store.symbols.declared(&format!("separate'{it}"), Theory::Free(2)));
        let list = tied.into_iter().fold(self.words.truth(true), |rest, group| store.make(more, &[group, rest]));
        Ok(Some(store.make(apart, &[loose, list])))
    }

    /// The arguments are a formula and a bound. No answer unless the formula is clausal.
    pub(super) fn narrow(&mut self, store: &mut Store, arguments: &[TermId]) -> Answer {
        let (Some(clauses), Some(widest)) = (self.clauses_of(store, arguments[0])?, natural(arguments[1])) else {
            return Ok(None);
        };
        Ok(Some(self.words.truth(self.order_links(&clauses, widest)?.is_some())))
    }

    /// No answer if the formula has no link outside the link scope.
    pub(super) fn cut(&mut self, store: &mut Store, formula: TermId) -> Answer {
        if let Some(clauses) = self.clauses_of(store, formula)?
            && let Some(LinkOrder { leaving, positions }) = self.order_links(&clauses, WIDEST_CUT)?
            && let Some(variable) = leaving.costliest()
        {
            return Ok(Some(self.scopes.atoms[positions[variable]]));
        }
        self.link(store, formula)
    }

    /// `None` unless bags of `widest` atoms are enough.
    fn order_links(&self, clauses: &Clauses, widest: usize) -> Result<Option<LinkOrder>, Stop> {
        let occurring: HashSet<Lit> = clauses.literals().iter().copied().collect();
        let is_linked =
            |it: &&Lit| occurring.contains(&!**it) && !self.scopes.may_link(self.scopes.atoms[it.variable()]);

        let mut positions = IndexSet::default();
        let mut links = Clauses::default();
        for clause in clauses.iter() {
            links.push(clause.iter().filter(is_linked).map(|it| it.on(positions.insert_full(it.variable()).0)));
        }
        let leaving = Leaving::find(&links, &ByLit::new(positions.len(), true), widest, 0..1, &self.limits)?;
        Ok(leaving.map(|leaving| LinkOrder { leaving, positions }))
    }

    /// The arguments are a formula and a percentage.
    pub(super) fn allowance(&mut self, store: &mut Store, arguments: &[TermId]) -> Answer {
        let Some(per_cent) = natural(arguments[1]) else { return Ok(None) };
        let edges = self.edges(store, arguments[0])? + SPARE_EDGES;
        Ok(Some(store.word_integer((edges.saturating_mul(per_cent) / 100) as i64)))
    }

    /// The arguments are a number and a formula.
    pub(super) fn charge(&mut self, store: &mut Store, arguments: &[TermId]) -> Answer {
        let Some(allowed) = natural(arguments[0]) else { return Ok(None) };
        let left = allowed.checked_sub(self.edges(store, arguments[1])?);
        Ok(left.map(|left| store.word_integer(left as i64)))
    }

    /// Those of the formula's negation normal form as a circuit.
    fn edges(&mut self, store: &mut Store, formula: TermId) -> Result<usize, Stop> {
        if let Some(Label::Draft(draft)) = Label::of(store, formula) {
            let clauses = self.labels.drafts.problem(draft).clauses;
            return Ok(clauses.iter().map(|clause| if clause.len() > 1 { clause.len() + 1 } else { 1 }).sum());
        }
        let mut edges = 0;
        let mut seen = HashSet::default();
        let mut pending = vec![self.clean(store, formula)?];
        while let Some(next) = pending.pop() {
            if self.words.as_literal(store, next).is_none() && seen.insert(next) {
                edges += store.width(next);
                store.append_arguments(next, &mut pending);
            }
        }
        Ok(edges)
    }
}
