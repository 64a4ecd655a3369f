//! Clauses, read as rules: if all atoms of the body hold, one of the heads does.

use super::bank::Bank;
use super::unify::Bindings;
use crate::base::hash::{HashSet, IndexSet};
use crate::base::limits::Stop;
use crate::term::{Symbol, TermId, Theory};

/// Invariants: no atom is there twice, and the variables are numbered as they occur, from the body on.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Clause {
    pub(super) body: Vec<TermId>,
    pub(super) heads: Vec<TermId>,
    /// The number of variables.
    pub(super) span: u32,
}

impl Clause {
    /// `None` for a tautology.
    pub(super) fn new(bank: &mut Bank<'_>, body: &[TermId], heads: &[TermId]) -> Result<Option<Clause>, Stop> {
        let mut bindings = Bindings::default();
        let mut atoms = Vec::new();
        bindings.reset(body.iter().chain(heads).map(|&atom| bank.span(atom)).max().unwrap_or(0));
        bindings.instances(bank, body.iter().chain(heads).map(|&atom| (atom, 0)), &mut atoms)?;
        let span = atoms.iter().map(|&atom| bank.span(atom)).max().unwrap_or(0);
        let heads: IndexSet<_> = atoms.drain(body.len()..).collect();
        let body: IndexSet<_> = atoms.into_iter().collect();
        let is_needed = body.is_disjoint(&heads);
        Ok(is_needed.then(|| Clause { body: body.into_iter().collect(), heads: heads.into_iter().collect(), span }))
    }

    pub(super) fn atoms(&self) -> impl Iterator<Item = TermId> {
        self.body.iter().chain(&self.heads).copied()
    }
}

#[derive(Clone, Default)]
pub(super) struct ClauseSet {
    pub(super) clauses: IndexSet<Clause>,
    /// The constants and functions that make the Herbrand universe. Simplification leaves them as they are.
    pub(super) functions: IndexSet<Symbol>,
    pub(super) predicates: IndexSet<Symbol>,
    /// The predicate `=`, if it occurs.
    pub(super) equality: Option<Symbol>,
}

impl ClauseSet {
    pub(super) fn add(&mut self, bank: &mut Bank<'_>, body: &[TermId], heads: &[TermId]) -> Result<(), Stop> {
        self.clauses.extend(Clause::new(bank, body, heads)?);
        Ok(())
    }

    /// Adds a clause of the input, and its symbols.
    pub(super) fn add_input(&mut self, bank: &mut Bank<'_>, body: &[TermId], heads: &[TermId]) -> Result<(), Stop> {
        let mut pending = Vec::<TermId>::new();
        let mut seen = HashSet::default();
        for &atom in body.iter().chain(heads) {
            self.predicates.insert(bank.store.symbol(atom));
            pending.extend(bank.arguments(atom).iter().rev());
            while let Some(term) = pending.pop() {
                if bank.as_variable(term).is_none() && seen.insert(term) {
                    self.functions.insert(bank.store.symbol(term));
                    pending.extend(bank.arguments(term).iter().rev());
                }
            }
        }
        self.add(bank, body, heads)
    }

    /// A universe is not empty, so a problem with no constant is given one.
    pub(super) fn inhabit(&mut self, bank: &mut Bank<'_>) {
        if self.functions.iter().all(|&function| bank.arity(function) > 0) {
            let symbols = || self.functions.iter().chain(&self.predicates);
            let taken: HashSet<_> = symbols().map(|&symbol| bank.store.symbols.name(symbol)).collect();
            let name = (0..).map(|number| format!("c{number}")).find(|name| !taken.contains(name.as_str()));
            self.functions.insert(bank.store.symbols.intern(&name.expect("there is no last number"), Theory::Free(0)));
        }
    }

    pub(super) fn is_function_free(&self, bank: &Bank<'_>) -> bool {
        self.functions.iter().all(|&function| bank.arity(function) == 0)
    }

    pub(super) fn is_horn(&self) -> bool {
        self.clauses.iter().all(|clause| clause.heads.len() <= 1)
    }

    pub(super) fn has_other_atoms_than(&self, atoms: &IndexSet<TermId>) -> bool {
        self.clauses.iter().flat_map(Clause::atoms).any(|atom| !atoms.contains(&atom))
    }

    pub(super) fn is_ground(&self) -> bool {
        self.clauses.iter().all(|clause| clause.span == 0)
    }

    pub(super) fn predicates(&self) -> impl Iterator<Item = Symbol> {
        self.predicates.iter().copied()
    }

    pub(super) fn constants(&self, bank: &mut Bank<'_>) -> Vec<TermId> {
        let constants: Vec<_> = self.functions.iter().copied().filter(|&it| bank.arity(it) == 0).collect();
        constants.into_iter().map(|constant| bank.make(constant, &[])).collect()
    }
}
