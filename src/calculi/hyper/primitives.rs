//! The primitives of `rules/hyper.rules`. What they are asked about anything but their own labels goes to [`Logic`].

use std::sync::Arc;

use super::bank::{Bank, BankState};
use super::branch::{Atom, Branch, Demands, Program};
use super::clause::ClauseSet;
use super::eliminate::Kept;
use super::packed::{Packed, clause_term};
use super::restart::Restart;
use crate::base::hash::{HashMap, IndexSet};
use crate::base::limits::{Limits, Stop};
use crate::formula::{Junction, Scopes, Shape, Vocabulary};
use crate::rewrite::{Manner, Options, Primitives, unpack_deeply};
use crate::tableau::Logic;
use crate::term::{Marks, Store, TermId};

type Answer = Result<Option<TermId>, Stop>;
type Function = fn(&mut Hyper, &mut Store, &[TermId]) -> Answer;

const PRIMITIVES: &[(&str, usize, Function)] = &[
    ("simplify", 1, |hyper, store, of| hyper.simplify(store, of[0])),
    ("restrict", 2, |hyper, store, of| hyper.restrict(store, of[0], of[1])),
    ("kept", 1, |hyper, store, of| Ok(Some(hyper.words.truth(hyper.is_kept(store, of[0]))))),
    ("facts", 1, |hyper, store, of| Ok(hyper.facts(store, of[0]))),
    ("extension", 1, |hyper, store, of| Ok(hyper.extension(store, of[0])?.flatten())),
    ("finished", 1, |hyper, store, of| Ok(hyper.extension(store, of[0])?.map(|it| hyper.words.truth(it.is_none())))),
    ("heads", 1, |hyper, store, of| Ok(hyper.heads(store, of[0]))),
    ("needs", 2, |hyper, store, of| Ok(hyper.needs(store, of[0], of[1]).map(|it| hyper.words.truth(it)))),
    ("resolvent", 2, |hyper, store, of| hyper.resolvent(store, of[0], of[1])),
    ("learnt", 1, |hyper, store, of| Ok(Some(hyper.learn(store, of[0])))),
    ("recall", 1, |hyper, store, of| {
        Ok(hyper.ask(store, of[0], |branch, _| Ok(branch.refutation()))?.and_then(|it| it.1))
    }),
];

#[derive(Clone, Copy)]
pub(super) struct ProblemId(u32);

struct Problem {
    branch: Branch,
    edition: u32,
}

/// The state behind the primitives, for the clause sets of one task.
pub(in crate::calculi) struct Hyper {
    pub(super) words: Vocabulary,
    pub(super) kept: Kept,
    pub(super) logic: Logic,
    terms: BankState,
    problems: HashMap<u32, Problem>,
    added: u32,
    /// The problem of the last label that was asked about.
    current: u32,
    closures_left: u64,
}

impl Hyper {
    pub(in crate::calculi) fn new(words: Vocabulary, options: &Options) -> Hyper {
        let logic = Logic::new(words, Scopes::plain(IndexSet::default()), options);
        let mut terms = BankState::default();
        let problems = HashMap::default();
        terms.limits = options.limits.clone();
        Hyper { words, kept: Kept::All, logic, terms, problems, added: 0, current: 0, closures_left: u64::MAX }
    }

    pub(super) fn bank<'a>(&'a mut self, store: &'a mut Store) -> Bank<'a> {
        Bank { store, terms: &mut self.terms }
    }

    pub(super) fn add(&mut self, store: &mut Store, set: ClauseSet, demands: Demands) -> Result<ProblemId, Stop> {
        let program = Program::new(&mut self.bank(store), set)?;
        Ok(self.add_program(Arc::new(program), demands))
    }

    /// The same clauses under other demands, with no exclusion.
    pub(super) fn add_again(&mut self, problem: ProblemId, demands: Demands) -> ProblemId {
        self.add_program(Arc::clone(&self.problems[&problem.0].branch.program), demands)
    }

    fn add_program(&mut self, program: Arc<Program>, demands: Demands) -> ProblemId {
        self.added += 1;
        self.problems.insert(self.added, Problem { branch: Branch::new(program, demands), edition: 0 });
        ProblemId(self.added)
    }

    /// No term of the problem may be used afterwards, but for its atoms.
    pub(super) fn remove(&mut self, problem: ProblemId) {
        self.problems.remove(&problem.0);
    }

    /// Adds the clause that these atoms, of which there is at least one, do not all hold.
    pub(super) fn exclude(&mut self, store: &mut Store, problem: ProblemId, atoms: &[TermId]) -> Result<(), Stop> {
        let problem = self.problems.get_mut(&problem.0).expect("the problem has not been removed");
        problem.branch.exclude(&mut Bank { store, terms: &mut self.terms }, atoms)
    }

    /// A new label for the clauses of the problem.
    pub(super) fn label(&mut self, store: &mut Store, problem: ProblemId) -> TermId {
        let edition = &mut self.problems.get_mut(&problem.0).expect("the problem has not been removed").edition;
        *edition = edition.wrapping_add(1);
        Packed::Clauses { edition: *edition }.pack(store, &self.words, problem.0)
    }

    /// Sets the next restart, and gives what was left until the last. A run that reaches it ends with [`Stop::Steps`].
    pub(super) fn replace_restart(&mut self, restart: Restart) -> Restart {
        let work = self.terms.work.replace(restart.work).unwrap_or(u64::MAX);
        Restart { work, closures: std::mem::replace(&mut self.closures_left, restart.closures) }
    }

    pub(super) fn wants_model(&self) -> bool {
        matches!(self.kept, Kept::Model)
    }

    /// The atoms on the branch of a label, oldest first, if it is finished.
    pub(super) fn model(&mut self, store: &mut Store, label: TermId) -> Result<Option<Vec<TermId>>, Stop> {
        let answer =
            self.ask(store, label, |branch, bank| Ok(branch.extension(bank)?.is_none().then(|| branch.terms())));
        Ok(answer?.and_then(|(_, atoms)| atoms))
    }

    /// Whether the term is a lemma whose atoms are all unit clauses, so that its problem has no model.
    pub(super) fn contradicts_facts(&self, store: &Store, lemma: TermId) -> bool {
        let Some((problem, Packed::Lemma(atoms))) = Packed::of(store, lemma) else { return false };
        self.problems.get(&problem).is_some_and(|Problem { branch, .. }| {
            let facts: IndexSet<_> = branch.facts().into_iter().collect();
            atoms.iter().all(|&atom| facts.contains(&branch.term(atom)))
        })
    }

    /// An extension as the clause that it is.
    pub(super) fn clause_of(&self, store: &mut Store, extension: TermId) -> Option<TermId> {
        let (problem, Packed::Extension { body, heads }) = Packed::of(store, extension)? else { return None };
        let body = self.terms(problem, body)?;
        let heads = self.terms(problem, heads)?;
        Some(clause_term(store, &self.words, &body, &heads))
    }

    fn terms(&self, problem: u32, atoms: &[Atom]) -> Option<Vec<TermId>> {
        let branch = &self.problems.get(&problem)?.branch;
        Some(atoms.iter().map(|&atom| branch.term(atom)).collect())
    }

    /// The problem whose label this is.
    fn owner(&self, store: &Store, mut label: TermId) -> Option<u32> {
        let current = self.problems.get(&self.current);
        while let Some([parent, _]) = store.deferred(label) {
            if current.is_some_and(|problem| problem.branch.is_on_path(parent)) {
                return Some(self.current);
            }
            label = parent;
        }
        Packed::of(store, label).filter(|(_, packed)| matches!(packed, Packed::Clauses { .. })).map(|it| it.0)
    }

    /// The answer at a label, with its problem. `None` if it is no label.
    fn ask<T>(
        &mut self,
        store: &mut Store,
        label: TermId,
        question: impl FnOnce(&mut Branch, &mut Bank<'_>) -> Result<T, Stop>,
    ) -> Result<Option<(u32, T)>, Stop> {
        let Some(owner) = self.owner(store, label) else { return Ok(None) };
        let Some(Problem { branch, .. }) = self.problems.get_mut(&owner) else { return Ok(None) };
        self.current = owner;
        let bank = &mut Bank { store, terms: &mut self.terms };
        Ok(Some((owner, branch.ask(bank, &self.words, label, question)?)))
    }

    fn delegate(&mut self, store: &mut Store, which: u32, arguments: &[TermId]) -> Answer {
        let plain: Vec<_> = arguments.iter().map(|&argument| unpack_deeply(self, store, argument)).collect();
        self.logic.apply(which, &plain, store)
    }

    fn delegate_named(&mut self, store: &mut Store, name: &str, arguments: &[TermId]) -> Answer {
        let which = self.logic.resolve(name, arguments.len()).expect("it is a primitive of `use tableau`");
        self.delegate(store, which, arguments)
    }

    fn simplify(&mut self, store: &mut Store, formula: TermId) -> Answer {
        let words = self.words;
        let problem = self.owner(store, formula).and_then(|owner| self.problems.get(&owner));
        let set = match problem {
            Some(_) if self.wants_model() || store.deferred(formula).is_some() => return Ok(Some(formula)),
            Some(problem) => Some(problem.branch.program.set.clone()),
            None => {
                let plain = unpack_deeply(self, store, formula);
                let clean = self.logic.clean(store, plain)?;
                ClauseSet::of_clauses(&mut self.bank(store), &words, clean)?
            }
        };
        let Some(set) = set else { return self.delegate_named(store, "simplify", &[formula]) };
        let simplified = set.simplified(&mut Bank { store, terms: &mut self.terms }, &self.kept)?;
        let problem = self.add(store, simplified, Demands::default())?;
        Ok(Some(self.label(store, problem)))
    }

    fn restrict(&mut self, store: &mut Store, formula: TermId, atoms: TermId) -> Answer {
        let is_atom = |term| self.words.shape(store, term) == Shape::Atom;
        let are_atoms = is_atom(atoms) || self.words.conjuncts(store, atoms).into_iter().all(is_atom);
        let is_label = store.deferred(formula).is_some() || self.owner(store, formula).is_some();
        if is_label && are_atoms {
            Ok(Some(store.defer(self.words.and, [formula, atoms])))
        } else {
            self.delegate_named(store, "restrict", &[formula, atoms])
        }
    }

    fn is_kept(&self, store: &Store, literal: TermId) -> bool {
        self.words.shape(store, literal) == Shape::Atom && self.kept.holds(store, literal)
    }

    fn facts(&mut self, store: &mut Store, label: TermId) -> Option<TermId> {
        let facts = self.problems.get(&self.owner(store, label)?)?.branch.facts();
        Some(self.words.join(store, Junction::And, &facts))
    }

    /// The outer `None` is for what is no label, and the inner one for a finished branch.
    fn extension(&mut self, store: &mut Store, label: TermId) -> Result<Option<Option<TermId>>, Stop> {
        let Some((problem, instance)) = self.ask(store, label, Branch::extension)? else { return Ok(None) };
        let pack = |[body, heads]: [Vec<Atom>; 2]| {
            Packed::Extension { body: &body, heads: &heads }.pack(store, &self.words, problem)
        };
        Ok(Some(instance.map(pack)))
    }

    fn heads(&self, store: &mut Store, extension: TermId) -> Option<TermId> {
        let (problem, Packed::Extension { heads, .. }) = Packed::of(store, extension)? else { return None };
        let heads = self.terms(problem, heads)?;
        Some(store.make(self.words.or, &heads))
    }

    fn needs(&self, store: &Store, lemma: TermId, atom: TermId) -> Option<bool> {
        let (problem, Packed::Lemma(atoms)) = Packed::of(store, lemma)? else { return None };
        Some(self.problems.get(&problem)?.branch.find(atom).is_some_and(|atom| atoms.binary_search(&atom).is_ok()))
    }

    /// `cases` has a member `A -> N` for each head A of the extension.
    fn resolvent(&mut self, store: &mut Store, extension: TermId, cases: TermId) -> Answer {
        let Some((problem, Packed::Extension { body, heads })) = Packed::of(store, extension) else { return Ok(None) };
        let Some(Problem { branch, .. }) = self.problems.get_mut(&problem) else { return Ok(None) };
        let mut atoms = body.to_vec();
        let mut refuted = Vec::new();
        for case in self.words.conjuncts(store, cases) {
            let Shape::Implies(head, lemma) = self.words.shape(store, case) else { return Ok(None) };
            match (branch.find(head), Packed::of(store, lemma)) {
                (Some(head), Some((own, Packed::Lemma(needed)))) if own == problem => {
                    atoms.extend(needed.iter().filter(|&&atom| atom != head));
                    refuted.push(head);
                }
                _ => return Ok(None),
            }
        }
        refuted.sort_unstable();
        if refuted != heads {
            return Ok(None);
        }
        atoms.sort_unstable();
        atoms.dedup();
        if heads.len() > 1 {
            branch.reward(atoms.iter().chain(heads).copied());
            self.closures_left = self.closures_left.checked_sub(1).ok_or(Stop::Steps)?;
        }
        Ok(Some(Packed::Lemma(&atoms).pack(store, &self.words, problem)))
    }

    /// Files a term under the lemma that is its first argument.
    fn learn(&mut self, store: &Store, closed: TermId) -> TermId {
        let first = store.narrow_arguments(closed).and_then(<[TermId]>::first);
        if let Some((problem, Packed::Lemma(atoms))) = first.and_then(|&lemma| Packed::of(store, lemma))
            && let Some(problem) = self.problems.get_mut(&problem)
        {
            problem.branch.learn(atoms, closed);
        }
        closed
    }
}

impl Primitives for Hyper {
    fn resolve(&self, name: &str, arity: usize) -> Option<u32> {
        let own = PRIMITIVES.iter().position(|known| (known.0, known.1) == (name, arity)).map(|which| which as u32);
        own.or_else(|| self.logic.resolve(name, arity).map(|which| which + PRIMITIVES.len() as u32))
    }

    fn manner(&self, which: u32) -> Manner {
        which.checked_sub(PRIMITIVES.len() as u32).map_or(Manner::Normalising, |which| self.logic.manner(which))
    }

    fn apply(&mut self, which: u32, arguments: &[TermId], store: &mut Store) -> Answer {
        match PRIMITIVES.get(which as usize) {
            Some(own) => own.2(self, store, arguments),
            None => self.delegate(store, which - PRIMITIVES.len() as u32, arguments),
        }
    }

    fn unpack(&mut self, mut packed: TermId, store: &mut Store) -> TermId {
        let words = self.words;
        let mut members = Vec::new();
        while let Some([parent, atoms]) = store.deferred(packed) {
            members.extend(words.conjuncts(store, atoms));
            packed = parent;
        }
        match Packed::of(store, packed) {
            Some((problem, Packed::Clauses { .. })) => {
                let sets = self.problems.get(&problem).map(|problem| &problem.branch.program.set);
                let bank = &mut Bank { store, terms: &mut self.terms };
                members.extend(sets.into_iter().flat_map(|set| set.terms(bank, &words)));
            }
            Some((problem, Packed::Lemma(atoms))) => members.extend(self.terms(problem, atoms).unwrap_or_default()),
            _ => members.extend(self.clause_of(store, packed)),
        }
        members.sort_unstable();
        members.dedup();
        // A packed term has at least one argument.
        if members.is_empty() {
            members.push(words.truth(true));
        }
        store.make(words.and, &members)
    }

    fn set_limits(&mut self, limits: &Limits) {
        self.terms.limits = limits.clone();
        self.logic.set_limits(limits);
    }

    fn forget(&mut self, marks: &Marks<'_>) {
        self.logic.forget(marks);
    }

    fn mark(&self, marks: &mut Marks<'_>) {
        for problem in self.problems.values() {
            problem.branch.mark(marks);
        }
    }
}
