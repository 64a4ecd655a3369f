//! `simplify` on a formula that is not packed. Each step keeps the projection.

use super::formulas::{Assignment, Plain};
use crate::base::hash::{HashSet, IndexSet};
use crate::base::limits::Stop;
use crate::formula::Junction;
use crate::sat::{ByLit, Clauses, Lit, Problem, shrink_quickly};
use crate::term::TermId;

/// A formula with fewer literals is split apart sooner than it could be analysed.
const LARGE: usize = 64;

/// Whether the literals among a formula's conjuncts count as clauses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::tableau) enum Units {
    Included,
    LeftAlone,
}

impl Plain<'_> {
    /// Takes steps until none has any effect. The formula is clean.
    pub(in crate::tableau) fn simplify(&mut self, mut formula: TermId) -> Result<TermId, Stop> {
        // A swept formula has no literal to forget, and the other steps would cost its whole size at each split.
        while !self.notes.is_swept(formula) {
            let simpler = self.simplify_once(formula)?;
            if simpler == formula {
                break;
            }
            formula = simpler;
        }
        Ok(formula)
    }

    fn simplify_once(&mut self, formula: TermId) -> Result<TermId, Stop> {
        // A literal that is not kept is made true if it is pure or a conjunct.
        let counts = self.counts(formula);
        let pure = counts.keys().copied().filter(|&(atom, sign)| !counts.contains_key(&(atom, !sign)));
        let values: Assignment = pure.chain(self.units(formula)).filter(|&it| !self.scopes.is_kept(it)).collect();
        if !values.is_empty() {
            return self.restrict(formula, &values);
        }

        let limits = self.limits;
        let shrunk = self.edit_clauses(formula, Units::LeftAlone, |problem| shrink_quickly(problem, limits))?;
        if shrunk != formula || counts.values().sum::<usize>() < LARGE {
            return Ok(shrunk);
        }

        // Where an atom has no link, its literals are forgotten by putting true for them.
        if counts.keys().any(|&literal| !self.scopes.is_kept(literal)) {
            let suspects = self.suspects_of_links(formula, &counts);
            let smaller = self.drop_forgotten(formula, &suspects)?;
            if smaller != formula {
                return Ok(smaller);
            }
        }
        self.fold_constants(formula)
    }

    /// Puts what `edit` makes of them for the clauses among the conjuncts of a clean formula. An atom that also
    /// occurs in another conjunct counts as kept.
    pub(in crate::tableau) fn edit_clauses(
        &mut self,
        formula: TermId,
        units: Units,
        edit: impl FnOnce(Problem) -> Result<Clauses, Stop>,
    ) -> Result<TermId, Stop> {
        let mut atoms = IndexSet::default();
        let mut clauses = Clauses::default();
        let mut conjuncts = Vec::new();
        for conjunct in self.words.conjuncts(self.store, formula) {
            match self.as_clause(conjunct) {
                Some(members) if members.len() > 1 || units == Units::Included => {
                    let literals = members.into_iter().filter_map(|member| self.words.as_literal(self.store, member));
                    clauses.push(literals.map(|(atom, sign)| Lit::new(atoms.insert_full(atom).0, sign)));
                }
                _ => conjuncts.push(conjunct),
            }
        }
        if clauses.len() < 2 && units == Units::LeftAlone {
            return Ok(formula);
        }

        let others = self.store.make(self.words.and, &conjuncts);
        let elsewhere: HashSet<TermId> = self.counts(others).keys().map(|&(atom, _)| atom).collect();
        let kept = ByLit::from_fn(atoms.len(), |literal| {
            let atom = atoms[literal.variable()];
            elsewhere.contains(&atom) || self.scopes.is_kept((atom, literal.is_positive()))
        });

        for clause in edit(Problem::new(clauses, kept))?.iter() {
            let term = |literal: &Lit| self.words.literal(self.store, atoms[literal.variable()], literal.is_positive());
            let literals: Vec<_> = clause.iter().map(term).collect();
            conjuncts.push(self.words.join(self.store, Junction::Or, &literals));
        }
        Ok(self.words.join(self.store, Junction::And, &conjuncts))
    }
}
