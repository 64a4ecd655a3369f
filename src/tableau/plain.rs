//! The primitives on ordinary formulas, clausal or not. Each walks the formula's DAG a fixed number of times.
//!
//! A formula is *clean* if it is in negation normal form and was built by [`Vocabulary::join`].

use crate::base::hash::{HashMap, HashSet, IndexMap, IndexSet};
use crate::base::limits::{Limits, Stop};
use crate::formula::{Scopes, Shape, Vocabulary};
use crate::sat::{ByLit, Clauses, Lit, shrink_quickly};
use crate::term::{Fold, Store, TermId, fold};

/// The values of some atoms.
pub(super) type Assignment = HashMap<TermId, bool>;

pub(super) struct Plain<'a> {
    pub(super) words: &'a Vocabulary,
    pub(super) scopes: &'a Scopes,
    pub(super) limits: &'a Limits,
    pub(super) store: &'a mut Store,
}

/// A subformula, and whether it stands under an even number of negations.
type Signed = (TermId, bool);

/// Cleans a formula, and puts a truth value for each literal that the function has one for.
struct Cleaner<'a, 'b>(&'b mut Plain<'a>, &'b dyn Fn(&Scopes, Signed) -> Option<bool>);

impl Fold for Cleaner<'_, '_> {
    type Node = Signed;
    type Value = TermId;
    type Error = Stop;

    fn children(&mut self, (formula, sign): Signed, out: &mut Vec<Signed>) -> Result<(), Stop> {
        match self.0.words.shape(self.0.store, formula) {
            Shape::Atom => {}
            Shape::And | Shape::Or => out.extend(self.0.store.arguments(formula).iter().map(|&part| (part, sign))),
            Shape::Not(inner) => out.push((inner, !sign)),
            Shape::Implies(a, b) => out.extend([(a, !sign), (b, sign)]),
            Shape::Iff(a, b) => out.extend([(a, false), (b, sign), (a, true), (b, !sign)]),
        }
        self.0.limits.check()
    }

    fn combine(&mut self, (formula, sign): Signed, parts: &[TermId]) -> Result<TermId, Stop> {
        let Plain { words, store, scopes, .. } = self.0;
        Ok(match words.shape(store, formula) {
            Shape::Atom => self.1(scopes, (formula, sign))
                .map_or_else(|| words.literal(store, formula, sign), |it| words.truth(it)),
            Shape::And => words.join(store, sign, parts),
            Shape::Or | Shape::Implies(..) => words.join(store, !sign, parts),
            Shape::Not(_) => parts[0],
            Shape::Iff(..) => {
                let halves = [words.join(store, false, &parts[..2]), words.join(store, false, &parts[2..])];
                words.join(store, true, &halves)
            }
        })
    }
}

impl Plain<'_> {
    /// The clean form of a formula that holds nothing packed, with these atoms replaced by their values.
    pub(super) fn restrict(&mut self, formula: TermId, values: &Assignment) -> Result<TermId, Stop> {
        fold(&mut Cleaner(self, &|_, (atom, sign)| values.get(&atom).map(|&value| value == sign)), (formula, true))
    }

    /// How often each literal is an argument in the DAG of a clean formula.
    pub(super) fn occurrences(&self, formula: TermId) -> IndexMap<(TermId, bool), usize> {
        let (mut counts, mut seen, mut pending) = (IndexMap::default(), HashSet::default(), vec![formula]);
        while let Some(next) = pending.pop() {
            match self.words.as_literal(self.store, next) {
                Some(literal) => *counts.entry(literal).or_insert(0) += 1,
                None if seen.insert(next) => self.store.append_arguments(next, &mut pending),
                None => {}
            }
        }
        counts
    }

    /// The literals that are conjuncts of a clean formula.
    pub(super) fn units(&self, formula: TermId) -> Vec<(TermId, bool)> {
        self.words
            .conjuncts(self.store, formula)
            .into_iter()
            .filter_map(|part| self.words.as_literal(self.store, part))
            .collect()
    }

    /// The clean form, with true in place of each literal that is not kept.
    pub(super) fn drop_forgotten(&mut self, formula: TermId) -> Result<TermId, Stop> {
        fold(&mut Cleaner(self, &|scopes, literal| (!scopes.is_kept(literal)).then_some(true)), (formula, true))
    }

    /// Makes true each literal that is not kept and is pure or a conjunct, and shrinks the clauses among the
    /// conjuncts, until neither has any effect.
    pub(super) fn simplify(&mut self, mut formula: TermId) -> Result<TermId, Stop> {
        loop {
            let counts = self.occurrences(formula);
            let pure = counts.keys().copied().filter(|&(atom, sign)| !counts.contains_key(&(atom, !sign)));
            let values: Assignment = pure.chain(self.units(formula)).filter(|&it| !self.scopes.is_kept(it)).collect();
            let simpler =
                if values.is_empty() { self.shrink_clauses(formula)? } else { self.restrict(formula, &values)? };
            if simpler == formula {
                return Ok(formula);
            }
            formula = simpler;
        }
    }

    /// Subsumption and cheap forgetting. An atom that also occurs in a conjunct that is no clause counts as kept.
    fn shrink_clauses(&mut self, formula: TermId) -> Result<TermId, Stop> {
        let (mut atoms, mut clauses, mut conjuncts) = (IndexSet::default(), Clauses::default(), Vec::new());
        for conjunct in self.words.conjuncts(self.store, formula) {
            let Some(members) = self.as_clause(conjunct).filter(|members| members.len() > 1) else {
                conjuncts.push(conjunct);
                continue;
            };
            let literals = members.into_iter().filter_map(|member| self.words.as_literal(self.store, member));
            clauses.push(literals.map(|(atom, sign)| Lit::new(atoms.insert_full(atom).0, sign)));
        }
        if clauses.len() < 2 {
            return Ok(formula);
        }
        let others = self.store.make(self.words.and, &conjuncts);
        let elsewhere: HashSet<TermId> = self.occurrences(others).keys().map(|literal| literal.0).collect();
        let is_kept = |it: Lit| {
            elsewhere.contains(&atoms[it.variable()]) || self.scopes.is_kept((atoms[it.variable()], it.is_positive()))
        };
        for clause in shrink_quickly(&clauses, ByLit::from_fn(atoms.len(), is_kept), self.limits)?.iter() {
            let literals: Vec<_> = clause
                .iter()
                .map(|it| self.words.literal(self.store, atoms[it.variable()], it.is_positive()))
                .collect();
            conjuncts.push(self.words.join(self.store, false, &literals));
        }
        Ok(self.words.join(self.store, true, &conjuncts))
    }

    /// A literal of the best atom: a kept one, then a unit, then one with both signs, then the most frequent.
    pub(super) fn branch(&mut self, formula: TermId) -> Option<TermId> {
        let (counts, units) = (self.occurrences(formula), self.units(formula).into_iter().collect::<HashSet<_>>());
        let merit = |(&(atom, sign), &count): (&(TermId, bool), &usize)| {
            let opposite = counts.get(&(atom, !sign)).copied().unwrap_or(0);
            (
                self.scopes.is_kept((atom, sign)),
                units.contains(&(atom, sign)),
                opposite > 0,
                count + opposite,
                std::cmp::Reverse(atom),
                sign,
            )
        };
        let (.., std::cmp::Reverse(atom), sign) = counts.iter().map(merit).max()?;
        Some(self.words.literal(self.store, atom, sign))
    }

    /// The literals of a clause.
    pub(super) fn as_clause(&self, formula: TermId) -> Option<Vec<TermId>> {
        let is_or = self.words.shape(self.store, formula) == Shape::Or;
        let members = if is_or { self.store.arguments(formula).into_owned() } else { vec![formula] };
        members.iter().all(|&member| self.words.as_literal(self.store, member).is_some()).then_some(members)
    }

    /// The conjuncts of a clean formula in groups. Two are in one group if they share an atom; with `by_links`,
    /// only if they have opposite literals of an atom outside the link scope.
    pub(super) fn groups(&mut self, formula: TermId, by_links: bool) -> Result<Vec<TermId>, Stop> {
        let conjuncts = self.words.conjuncts(self.store, formula);
        let mut holders: IndexMap<TermId, [Vec<usize>; 2]> = IndexMap::default();
        for (index, &conjunct) in conjuncts.iter().enumerate() {
            self.limits.check()?;
            for &(atom, sign) in self.occurrences(conjunct).keys() {
                holders.entry(atom).or_default()[usize::from(sign)].push(index);
            }
        }
        let mut leaders: Vec<usize> = (0..conjuncts.len()).collect();
        for (&atom, [negative, positive]) in &holders {
            if !by_links || !(negative.is_empty() || positive.is_empty() || self.scopes.may_link(atom)) {
                let members = negative.iter().chain(positive);
                for (&a, &b) in members.clone().zip(members.skip(1)) {
                    let [a, b] = [a, b].map(|index| leader(&mut leaders, index));
                    leaders[a] = b;
                }
            }
        }
        let mut groups: IndexMap<usize, Vec<TermId>> = IndexMap::default();
        for (index, &conjunct) in conjuncts.iter().enumerate() {
            groups.entry(leader(&mut leaders, index)).or_default().push(conjunct);
        }
        Ok(groups.values().map(|group| self.words.join(self.store, true, group)).collect())
    }

    /// The most frequent atom of a clean formula that has a link outside the link scope.
    pub(super) fn linked_atom(&self, formula: TermId) -> Result<Option<TermId>, Stop> {
        let counts = self.occurrences(formula);
        let is_suspect =
            |&(atom, sign): &(TermId, bool)| sign && counts.contains_key(&(atom, false)) && !self.scopes.may_link(atom);
        let mut suspects: Vec<_> = counts.keys().copied().filter(is_suspect).map(|(atom, _)| atom).collect();
        suspects.sort_by_key(|&atom| (std::cmp::Reverse(counts[&(atom, true)] + counts[&(atom, false)]), atom));
        for atoms in suspects.chunks(u64::BITS as usize) {
            let linked = fold(&mut LinkFinder(self, atoms), formula)?.linked;
            if linked != 0 {
                return Ok(Some(atoms[linked.trailing_zeros() as usize]));
            }
        }
        Ok(None)
    }
}

fn leader(leaders: &mut [usize], mut index: usize) -> usize {
    while leaders[index] != index {
        leaders[index] = leaders[leaders[index]];
        index = leaders[index];
    }
    index
}

/// Looks for links on up to 64 atoms at once, with a bit for each.
struct LinkFinder<'a, 'b>(&'b Plain<'a>, &'b [TermId]);

#[derive(Clone, Copy, Default)]
struct Signs {
    positive: u64,
    negative: u64,
    linked: u64,
}

impl Fold for LinkFinder<'_, '_> {
    type Node = TermId;
    type Value = Signs;
    type Error = Stop;

    fn children(&mut self, formula: TermId, out: &mut Vec<TermId>) -> Result<(), Stop> {
        if self.0.words.as_literal(self.0.store, formula).is_none() {
            self.0.store.append_arguments(formula, out);
        }
        self.0.limits.check()
    }

    fn combine(&mut self, formula: TermId, parts: &[Signs]) -> Result<Signs, Stop> {
        let mut all = Signs::default();
        if let Some((atom, sign)) = self.0.words.as_literal(self.0.store, formula) {
            *if sign { &mut all.positive } else { &mut all.negative } =
                self.1.iter().position(|&it| it == atom).map_or(0, |bit| 1 << bit);
        }
        let is_and = self.0.words.shape(self.0.store, formula) == Shape::And;
        for part in parts {
            let across = if is_and { all.positive & part.negative | all.negative & part.positive } else { 0 };
            all = Signs {
                positive: all.positive | part.positive,
                negative: all.negative | part.negative,
                linked: all.linked | part.linked | across,
            };
        }
        Ok(all)
    }
}
