//! Simplification relative to a scope of positive literals: what is not kept is resolved away where that is cheap.
//!
//! Each step keeps the projection of the Herbrand models onto the scope. In a ground clause set it works on atoms,
//! and in any other on predicates.
//!
//! It is bounded variable elimination (Eén and Biere, "Effective Preprocessing in SAT through Variable and Clause
//! Elimination", 2005): the clauses of a key give way to their resolvents, if those are no more.

use super::bank::Bank;
use super::clause::{Clause, ClauseSet};
use super::tuning::{LONGEST_RESOLVENT, MOST_RESOLVENTS};
use super::unify::Bindings;
use crate::base::hash::{HashSet, IndexMap, IndexSet};
use crate::base::limits::Stop;
use crate::term::{Store, Symbol, TermId};

/// The atoms whose positive literals are in the projection scope. No negative literal is.
pub(super) enum Kept {
    All,
    Predicates(HashSet<Symbol>),
    Atoms(HashSet<TermId>),
    /// None, but a whole model is wanted, so no clause may go.
    Model,
}

impl Kept {
    pub(super) fn holds(&self, store: &Store, atom: TermId) -> bool {
        match self {
            Kept::All => true,
            Kept::Predicates(predicates) => predicates.contains(&store.symbol(atom)),
            Kept::Atoms(atoms) => atoms.contains(&atom),
            Kept::Model => false,
        }
    }
}

/// A predicate, with the atom if the clause set is ground.
type Key = (Symbol, TermId);

struct Uses {
    is_kept: bool,
    /// The clauses that have it in the body, and in the head, once for each time. Some may be gone.
    clauses: [Vec<usize>; 2],
}

struct Eliminator<'a> {
    kept: &'a Kept,
    is_ground: bool,
    clauses: Vec<Option<Clause>>,
    uses: IndexMap<Key, Uses>,
    /// The keys whose clauses have changed since they were last tried.
    touched: IndexSet<Key>,
}

impl ClauseSet {
    pub(super) fn simplified(&self, bank: &mut Bank<'_>, kept: &Kept) -> Result<ClauseSet, Stop> {
        let mut eliminator = Eliminator {
            kept,
            is_ground: self.is_ground(),
            clauses: Vec::new(),
            uses: IndexMap::default(),
            touched: IndexSet::default(),
        };
        for clause in self.clauses.iter() {
            eliminator.add(bank, clause.clone());
        }
        while let Some(key) = eliminator.touched.pop() {
            bank.tick()?;
            eliminator.try_key(bank, key)?;
        }
        Ok(ClauseSet { clauses: eliminator.clauses.into_iter().flatten().collect(), ..self.clone() })
    }
}

impl Eliminator<'_> {
    fn key(&self, bank: &Bank<'_>, atom: TermId) -> Key {
        (bank.store.symbol(atom), if self.is_ground { atom } else { TermId::NONE })
    }

    fn add(&mut self, bank: &Bank<'_>, clause: Clause) {
        for (at, atom) in clause.atoms().enumerate() {
            let key = self.key(bank, atom);
            let is_kept = self.kept.holds(bank.store, atom);
            let uses = self.uses.entry(key).or_insert(Uses { is_kept, clauses: Default::default() });
            uses.clauses[usize::from(at >= clause.body.len())].push(self.clauses.len());
            self.touched.insert(key);
        }
        self.clauses.push(Some(clause));
    }

    fn try_key(&mut self, bank: &mut Bank<'_>, key: Key) -> Result<(), Stop> {
        let uses = &mut self.uses[&key];
        for list in uses.clauses.iter_mut() {
            list.retain(|&clause| self.clauses[clause].is_some());
        }
        let [negative, positive] = &uses.clauses;
        let pairs = negative.len() * positive.len();
        // A kept key that is in no head is never true, so its clauses may go all the same.
        if uses.is_kept && !positive.is_empty() || pairs > MOST_RESOLVENTS {
            return Ok(());
        }
        let [negative, positive] = uses.clauses.clone();
        let mut resolvents = IndexSet::default();
        let all: IndexSet<usize> = negative.iter().chain(&positive).copied().collect();
        // One round of resolution is not enough for a predicate that a clause has twice.
        if pairs > 0 && all.len() < negative.len() + positive.len() {
            return Ok(());
        }
        for &consumer in &negative {
            for &producer in &positive {
                resolvents.extend(self.resolve(bank, key, consumer, producer)?);
            }
        }
        if resolvents.len() > all.len() || resolvents.iter().any(|it| it.atoms().count() > LONGEST_RESOLVENT) {
            return Ok(());
        }
        for clause in all {
            let gone = self.clauses[clause].take().expect("the lists were just cleared of those that are gone");
            for atom in gone.atoms() {
                self.touched.insert(self.key(bank, atom));
            }
        }
        for resolvent in resolvents {
            self.add(bank, resolvent);
        }
        Ok(())
    }

    fn resolve(&self, bank: &mut Bank<'_>, key: Key, consumer: usize, producer: usize) -> Result<Option<Clause>, Stop> {
        let [consumer, producer] = [consumer, producer].map(|it| self.clauses[it].as_ref().expect("it is not gone"));
        let base = consumer.span;
        let split = |atoms: &[TermId], base: u32| -> (Vec<_>, Vec<_>) {
            atoms.iter().map(|&atom| (atom, base)).partition(|&(atom, _)| self.key(bank, atom) == key)
        };
        let (wanted, mut body) = split(&consumer.body, 0);
        let (given, mut heads) = split(&producer.heads, base);
        body.extend(producer.body.iter().map(|&atom| (atom, base)));
        heads.extend(consumer.heads.iter().map(|&atom| (atom, 0)));
        let mut bindings = Bindings::default();
        let mut atoms = Vec::new();
        bindings.reset(base + producer.span);
        if !bindings.unify(bank, wanted[0], given[0])? {
            return Ok(None);
        }
        bindings.instances(bank, body.iter().chain(&heads).copied(), &mut atoms)?;
        Clause::new(bank, &atoms[..body.len()], &atoms[body.len()..])
    }
}
