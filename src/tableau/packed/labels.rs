//! All the drafts and databases of a task, and which database a new clause set belongs to.

use std::sync::Arc;

use super::database::Database;
use super::drafts::Drafts;
use super::exchange::{Exchange, Seed};
use super::key::{Key, Label, MOST_DATABASES, draft_words};
use super::search::{Choice, Opened};
use crate::base::hash::HashMap;
use crate::base::limits::{Limits, Stop};
use crate::formula::{Junction, Scopes, Vocabulary};
use crate::sat::{Clauses, Lit, Order, Problem, Technique};
use crate::term::{Marks, Store, TermId};

/// A clause set with fewer literals gets no database beside those that there are.
const SMALLEST_FURTHER_DATABASE: usize = 1_000;
/// All further databases together may be this many times as large as the largest clause set.
const DATABASE_ALLOWANCE: usize = 8;

/// How a database is made.
#[derive(Clone)]
pub(in crate::tableau) struct Setting {
    pub(in crate::tableau) threads: usize,
    /// Varies the plans for bottom-up compilation.
    pub(in crate::tableau) seed: u64,
}

pub(in crate::tableau) struct Labels {
    words: Vocabulary,
    pub(in crate::tableau) drafts: Drafts,
    databases: Vec<Database>,
    /// That of the first, if other threads may want a copy.
    pub(in crate::tableau) seed: Option<Arc<Seed>>,
    /// The one that opened a label last.
    current: usize,
    /// The literals of the clause sets that have got a database: all together, and the most of one.
    total_size: usize,
    largest_size: usize,
    /// The labels that were unpacked, with their ordinary terms; and back. Neither keeps a term alive.
    unpacked: HashMap<TermId, TermId>,
    repacked: HashMap<TermId, TermId>,
}

impl Labels {
    pub(in crate::tableau) fn new(words: Vocabulary) -> Labels {
        Labels {
            words,
            drafts: Drafts::default(),
            databases: Vec::new(),
            seed: None,
            current: 0,
            total_size: 0,
            largest_size: 0,
            unpacked: HashMap::default(),
            repacked: HashMap::default(),
        }
    }

    pub(in crate::tableau) fn set_limits(&mut self, limits: &Limits) {
        for database in &mut self.databases {
            database.search.set_limits(limits);
        }
    }

    pub(in crate::tableau) fn mark(&self, marks: &mut Marks<'_>) {
        for database in &self.databases {
            database.search.mark(marks);
        }
    }

    pub(in crate::tableau) fn forget(&mut self, marks: &Marks<'_>) {
        self.unpacked.retain(|&label, &mut term| marks.holds(label) && marks.holds(term));
        self.repacked.retain(|&term, &mut label| marks.holds(label) && marks.holds(term));
    }

    /// The clauses are over the positions of the scopes.
    pub(in crate::tableau) fn add_draft(&mut self, store: &mut Store, problem: Problem) -> TermId {
        store.pack(self.words.and, &draft_words(self.drafts.add(problem)))
    }

    pub(in crate::tableau) fn apply(
        &mut self,
        store: &mut Store,
        draft: usize,
        technique: Technique,
        limits: &Limits,
    ) -> Result<TermId, Stop> {
        let result = self.drafts.apply(draft, technique, limits)?;
        Ok(store.pack(self.words.and, &draft_words(result)))
    }

    /// The database that these clauses are to join, or `None` if they are to get one of their own.
    ///
    /// Labels of different databases never meet in the cache. So clauses that are mostly a label of some database go
    /// there, and only a large set of new ones is worth its own preprocessing and order.
    pub(in crate::tableau) fn home_of(&self, clauses: &Clauses) -> Option<usize> {
        let size = clauses.literals().len();
        let has_room = self.databases.len() < MOST_DATABASES
            && self.total_size + size <= DATABASE_ALLOWANCE * self.largest_size.max(size);
        let may_have_own = has_room && size >= SMALLEST_FURTHER_DATABASE;
        if self.databases.len() == 1 && !may_have_own {
            return Some(0);
        }
        let known = self.databases.iter().map(|database| database.known_among(clauses));
        let (most_known, home) = known.zip(0..).max()?;
        (!may_have_own || 2 * most_known >= clauses.len()).then_some(home)
    }

    /// The clauses as kept implied literals and parts of that database.
    pub(in crate::tableau) fn join_database(
        &mut self,
        home: usize,
        store: &mut Store,
        scopes: &Scopes,
        clauses: &Clauses,
    ) -> Result<TermId, Stop> {
        self.current = home;
        let opened = self.databases[home].open_clauses(store, scopes, clauses)?;
        Ok(self.whole(store, opened))
    }

    /// The same, in a new database. `size` is what the clause set counts for: its literals before preprocessing.
    pub(in crate::tableau) fn add_database(
        &mut self,
        store: &mut Store,
        scopes: &Scopes,
        problem: &Problem,
        size: usize,
        setting: &Setting,
        limits: &Limits,
    ) -> Result<TermId, Stop> {
        if self.databases.len() == MOST_DATABASES {
            return self.join_database(self.current, store, scopes, &problem.clauses);
        }
        self.total_size += size;
        self.largest_size = self.largest_size.max(size);

        let mut conjuncts = Vec::new();
        let mut clauses = Clauses::default();
        for clause in problem.propagated().iter() {
            match *clause {
                [] => return Ok(self.words.truth(false)),
                [unit] if problem.kept[unit] => conjuncts.push(scopes.term(&self.words, store, unit)),
                [_] => {}
                _ => clauses.push(clause.iter().copied()),
            }
        }

        let order = Order::new(&clauses, &problem.kept, problem.approach, setting.threads, limits)?;
        self.current = self.databases.len();
        let for_seed = (self.current == 0 && setting.threads > 1).then(|| clauses.clone());
        self.databases.push(Database::new(self.words, self.current, clauses, &order, scopes, store, limits));
        if let Some(clauses) = for_seed {
            self.seed = Some(Arc::new(Seed { clauses, order, model: problem.model.clone(), size }));
        }
        let opened = self.databases[self.current].open_whole(store, &problem.model)?;
        conjuncts.push(self.whole(store, opened));
        Ok(self.words.join(store, Junction::And, &conjuncts))
    }

    /// Makes its first database a copy of another thread's.
    pub(in crate::tableau) fn copy_database(
        &mut self,
        store: &mut Store,
        scopes: &Scopes,
        seed: &Seed,
        limits: &Limits,
    ) -> Result<(), Stop> {
        (self.total_size, self.largest_size) = (seed.size, seed.size);
        self.databases = vec![Database::new(self.words, 0, seed.clauses.clone(), &seed.order, scopes, store, limits)];
        self.databases[0].open_whole(store, &seed.model).map(drop)
    }

    /// Appends the words that stand for a part on every thread. `None` if it has none.
    pub(in crate::tableau) fn export(
        &self,
        exchange: &mut Exchange,
        store: &Store,
        part: TermId,
        out: &mut Vec<u32>,
    ) -> Option<()> {
        exchange.export(&self.databases[0], store, part, out)
    }

    pub(in crate::tableau) fn import(&mut self, exchange: &Exchange, store: &mut Store, exported: &[u32]) -> TermId {
        store.pack(self.words.and, &exchange.import(&mut self.databases[0], exported))
    }

    #[inline]
    fn database_of(&mut self, store: &Store, label: TermId) -> &mut Database {
        &mut self.databases[Key::of(store, label).database()]
    }

    #[inline]
    pub(in crate::tableau) fn last_opened(&self) -> Option<Opened> {
        self.databases.get(self.current)?.search.last_opened()
    }

    pub(in crate::tableau) fn open(
        &mut self,
        store: &mut Store,
        scopes: &Scopes,
        restriction: TermId,
    ) -> Result<Opened, Stop> {
        self.current = Key::of(store, restriction).database();
        self.databases[self.current].open(store, scopes, restriction)
    }

    /// The implied literals and the rest together.
    pub(in crate::tableau) fn whole(&self, store: &mut Store, opened: Opened) -> TermId {
        match (opened.units, opened.rest) {
            (_, TermId::NONE) => self.words.truth(false),
            (TermId::NONE, rest) => rest,
            (units, rest) => self.words.join(store, Junction::And, &[units, rest]),
        }
    }

    #[inline]
    pub(in crate::tableau) fn choose(
        &mut self,
        store: &Store,
        part: TermId,
        choice: Choice,
    ) -> Result<Option<TermId>, Stop> {
        self.database_of(store, part).search.choose(store, part, choice)
    }

    /// A number for the position, close to those of the positions that share parts with it in the first database.
    pub(in crate::tableau) fn rank(&self, position: usize) -> usize {
        let Some(first) = self.databases.first() else { return position };
        first.variable_at(position).unwrap_or(first.variable_count() + position)
    }

    /// The conflict activity of a position in the database of a part or a restriction.
    pub(in crate::tableau) fn activity(&mut self, store: &Store, label: TermId, position: usize) -> Option<f32> {
        self.database_of(store, label).activity(position)
    }

    /// Its depth in that database's decomposition.
    pub(in crate::tableau) fn depth(&mut self, store: &Store, label: TermId, position: usize) -> Option<u32> {
        let database = self.database_of(store, label);
        Some(database.search.branching.depth(database.variable_at(position)?))
    }

    /// The width of that decomposition.
    pub(in crate::tableau) fn width(&mut self, store: &Store, label: TermId) -> usize {
        self.database_of(store, label).search.branching.width
    }

    /// The positions of a part's atoms. For a restriction, those of the part behind it.
    pub(in crate::tableau) fn positions(&self, store: &Store, label: TermId) -> impl Iterator<Item = usize> + use<'_> {
        let key = Key::of(store, label);
        let database = &self.databases[key.database()];
        key.variables().into_iter().map(|variable| database.outward(Lit::new(variable as usize, true)).variable())
    }

    /// Whether the position is among those.
    pub(in crate::tableau) fn has_position(&self, store: &Store, label: TermId, position: usize) -> bool {
        let key = Key::of(store, label);
        self.databases[key.database()].variable_at(position).is_some_and(|variable| key.has_variable(variable as u32))
    }

    /// The clauses that a label stands for, over positions.
    pub(in crate::tableau) fn clauses(&mut self, store: &Store, scopes: &Scopes, label: TermId) -> Clauses {
        if let Some(Label::Draft(draft)) = Label::of(store, label) {
            return self.drafts.problem(draft).clauses;
        }
        let database = self.database_of(store, label);
        let mut clauses = Clauses::default();
        for id in database.clause_ids(store, scopes, label) {
            clauses.push(database.search.table.get(id).iter().map(|&literal| database.outward(literal)));
        }
        clauses
    }

    /// The conjunction of those clauses. It has at least one argument, as the store promises.
    pub(in crate::tableau) fn unpack(&mut self, store: &mut Store, scopes: &Scopes, label: TermId) -> TermId {
        if let Some(&term) = self.unpacked.get(&label) {
            return term;
        }
        let mut members = Vec::new();
        if let Some(Label::Draft(draft)) = Label::of(store, label) {
            for clause in self.drafts.problem(draft).clauses.iter() {
                let literals: Vec<_> = clause.iter().map(|&literal| scopes.term(&self.words, store, literal)).collect();
                members.push(self.words.clause(store, &literals));
            }
        } else {
            let database = self.database_of(store, label);
            for id in database.clause_ids(store, scopes, label) {
                members.push(database.clause_term(store, id));
            }
        }
        if members.is_empty() {
            members.push(self.words.truth(true));
        }

        let term = store.make(self.words.and, &members);
        self.unpacked.insert(label, term);
        self.repacked.insert(term, label);
        term
    }

    /// The label that a formula was unpacked from, if a rule has handed its clauses on unchanged. Else the formula.
    #[inline]
    pub(in crate::tableau) fn repack(&self, formula: TermId) -> TermId {
        if self.repacked.is_empty() {
            return formula;
        }
        self.repacked.get(&formula).copied().unwrap_or(formula)
    }
}
