//! The primitives of `use tableau`.
//!
//! Each sees its formula as a conjunction of *factors* with no atom in common: packed labels, and one ordinary
//! formula. It asks the search about the first, and `plain` about the second. A formula in which packed labels
//! stand in any other way is unpacked, which is slower and gives as good an answer.

use super::Logic;
use super::literal::{Clauses, Lit};
use super::packed::Label;
use super::plain::{Assignment, Plain};
use crate::hash::HashSet;
use crate::limits::Stop;
use crate::rewrite::{Primitives, unpack_deeply};
use crate::term::{Marks, Store, TermId, subterms};

type Answer = Result<Option<TermId>, Stop>;
type Function = fn(&mut Logic, &mut Store, &[TermId]) -> Answer;

const PRIMITIVES: [(&str, usize, Function); 11] = [
    ("restrict", 2, |logic, store, of| logic.restrict(store, of[0], of[1])),
    ("simplify", 1, |logic, store, of| logic.simplify(store, of[0]).map(Some)),
    ("complement", 1, |logic, store, of| Ok(logic.complement(store, of[0]))),
    ("unit", 1, |logic, store, of| logic.unit(store, of[0])),
    ("units", 1, |logic, store, of| logic.units(store, of[0])),
    ("branch", 1, |logic, store, of| logic.branch(store, of[0])),
    ("clause", 1, |logic, store, of| logic.clause(store, of[0])),
    ("components", 1, |logic, store, of| logic.parts(store, of[0], false).map(Some)),
    ("unlinked", 1, |logic, store, of| logic.parts(store, of[0], true).map(Some)),
    ("linkless", 1, |logic, store, of| logic.link(store, of[0]).map(|link| Some(logic.words.truth(link.is_none())))),
    ("kept", 1, |logic, store, of| Ok(Some(logic.words.truth(logic.is_kept(store, of[0]))))),
];

impl Primitives for Logic {
    fn resolve(&self, name: &str, arity: usize) -> Option<u32> {
        PRIMITIVES.iter().position(|known| (known.0, known.1) == (name, arity)).map(|which| which as u32)
    }

    fn apply(&mut self, which: u32, arguments: &[TermId], store: &mut Store) -> Answer {
        PRIMITIVES[which as usize].2(self, store, arguments)
    }

    fn unpack(&mut self, packed: TermId, store: &mut Store) -> TermId {
        self.packed.unpack(store, &self.scopes, packed)
    }

    fn mark(&self, marks: &mut Marks<'_>) {
        self.packed.mark(marks);
    }
}

/// A formula as a conjunction with no atom in common.
struct Factors {
    /// Parts.
    packed: Vec<TermId>,
    /// Clean.
    plain: TermId,
}

impl Logic {
    pub(super) fn plain<'a>(&'a self, store: &'a mut Store) -> Plain<'a> {
        Plain { words: &self.words, scopes: &self.scopes, limits: &self.limits, store }
    }

    /// The formula in negation normal form, with nothing packed.
    pub(crate) fn clean(&mut self, store: &mut Store, formula: TermId) -> Result<TermId, Stop> {
        let unpacked = unpack_deeply(self, store, formula);
        self.plain(store).restrict(unpacked, &Assignment::default())
    }

    /// Only parts stay packed. What a restriction holds is not known without opening it, which also simplifies.
    fn factors(&mut self, store: &mut Store, formula: TermId) -> Result<Factors, Stop> {
        let is_part = |&conjunct: &TermId| Label::of(store, conjunct) == Some(Label::Part);
        let (packed, others): (Vec<_>, Vec<_>) = self.words.conjuncts(store, formula).into_iter().partition(is_part);
        if others.is_empty() && packed.len() <= 1 || self.words.is_truth(formula) {
            return Ok(Factors { packed, plain: self.words.truth(others.is_empty()) });
        }
        if !packed.is_empty() {
            let rest = store.make(self.words.and, &others);
            let plain = self.clean(store, rest)?;
            let mut seen: HashSet<TermId> = subterms(store, plain).collect();
            if packed
                .iter()
                .all(|&part| self.packed.atoms(store, &self.scopes, part).into_iter().all(|atom| seen.insert(atom)))
            {
                return Ok(Factors { packed, plain });
            }
        }
        Ok(Factors { packed: Vec::new(), plain: self.clean(store, formula)? })
    }

    /// Whether the search has just made the formula from parts alone.
    fn is_last_rest(&self, formula: TermId) -> bool {
        self.packed.last_opened().is_some_and(|opened| opened.rest == formula)
    }

    fn restrict(&mut self, store: &mut Store, formula: TermId, literals: TermId) -> Answer {
        let is_open_to_it = matches!(Label::of(store, formula), Some(Label::Part | Label::Restriction));
        let is_known = || self.packed.last_opened().is_some_and(|opened| opened.units == literals);
        if is_open_to_it && (self.words.as_literal(store, literals).is_some() || is_known()) {
            return Ok(Some(store.defer(self.words.and, [formula, literals])));
        }
        let mut values = Assignment::default();
        for member in self.words.conjuncts(store, literals) {
            match self.words.as_literal(store, member) {
                Some((atom, value)) if values.insert(atom, value) != Some(!value) => {}
                _ => return Ok(None),
            }
        }
        if is_open_to_it {
            return Ok(Some(store.defer(self.words.and, [formula, literals])));
        }
        let Factors { packed: mut conjuncts, plain } = self.factors(store, formula)?;
        for part in &mut conjuncts {
            if self.packed.atoms(store, &self.scopes, *part).iter().any(|atom| values.contains_key(atom)) {
                *part = store.defer(self.words.and, [*part, literals]);
            }
        }
        conjuncts.push(self.plain(store).restrict(plain, &values)?);
        Ok(Some(self.words.join(store, true, &conjuncts)))
    }

    fn simplify(&mut self, store: &mut Store, formula: TermId) -> Result<TermId, Stop> {
        match Label::of(store, formula) {
            Some(Label::Input) => return self.packed.simplify_input(store, &mut self.scopes, &self.limits),
            Some(Label::Part) => return Ok(formula),
            Some(Label::Restriction) => {
                return self.packed.open(store, &self.scopes, formula).map(|it| self.packed.whole(store, it));
            }
            None => {}
        }
        // A restriction is opened in place if the part behind it is a factor.
        let mut conjuncts = self.words.conjuncts(store, formula);
        let is_restriction = |&conjunct: &TermId| Label::of(store, conjunct) == Some(Label::Restriction);
        let restrictions: Vec<_> = conjuncts.extract_if(.., |conjunct| is_restriction(conjunct)).collect();
        let behind: Vec<_> = restrictions.iter().map(|&it| self.packed.part_behind(store, it)).collect();
        let unrestricted = store.make(self.words.and, &[conjuncts, behind.clone()].concat());
        let mut factors = self.factors(store, if restrictions.is_empty() { formula } else { unrestricted })?;
        if factors.packed.is_empty() && !restrictions.is_empty() {
            factors.plain = self.clean(store, formula)?;
        }
        for part in &mut factors.packed {
            if let Some(at) = behind.iter().position(|other| other == part) {
                *part = self.simplify(store, restrictions[at])?;
            }
        }
        factors.packed.push(self.plain(store).simplify(factors.plain)?);
        Ok(self.words.join(store, true, &factors.packed))
    }

    fn complement(&self, store: &mut Store, literal: TermId) -> Option<TermId> {
        self.words.as_literal(store, literal).map(|(atom, is_positive)| self.words.literal(store, atom, !is_positive))
    }

    fn is_kept(&self, store: &Store, literal: TermId) -> bool {
        self.words.as_literal(store, literal).is_some_and(|literal| self.scopes.is_kept(literal))
    }

    /// A part has no unit clause, and the search has taken out what else it knew to be implied.
    fn unit(&mut self, store: &mut Store, formula: TermId) -> Answer {
        let plain = self.factors(store, formula)?.plain;
        let first = self.plain(store).units(plain).into_iter().next();
        Ok(first.map(|(atom, is_positive)| self.words.literal(store, atom, is_positive)))
    }

    fn units(&mut self, store: &mut Store, formula: TermId) -> Answer {
        match Label::of(store, formula) {
            Some(Label::Part) => Ok(None),
            Some(Label::Restriction) => {
                Ok(Some(self.packed.open(store, &self.scopes, formula)?.units).filter(|&units| units != TermId::NONE))
            }
            None if self.is_last_rest(formula) || self.words.is_truth(formula) => Ok(None),
            _ => {
                let plain = self.factors(store, formula)?.plain;
                let mut units = self.words.conjuncts(store, plain);
                units.retain(|&conjunct| self.is_kept(store, conjunct));
                Ok((!units.is_empty()).then(|| self.words.join(store, true, &units)))
            }
        }
    }

    fn branch(&mut self, store: &mut Store, formula: TermId) -> Answer {
        if Label::of(store, formula) == Some(Label::Part) {
            return self.packed.branch(store, formula).map(Some);
        }
        if self.words.is_truth(formula) {
            return Ok(None);
        }
        let Factors { packed, plain } = self.factors(store, formula)?;
        match (self.plain(store).branch(plain), packed.first()) {
            (Some(literal), _) if self.is_kept(store, literal) => Ok(Some(literal)),
            (_, Some(&part)) => self.packed.branch(store, part).map(Some),
            (any, None) => Ok(any),
        }
    }

    fn clause(&mut self, store: &mut Store, formula: TermId) -> Answer {
        let Factors { packed, plain } = self.factors(store, formula)?;
        let conjuncts = self.words.conjuncts(store, plain);
        let mut shortest: Vec<_> = conjuncts.into_iter().filter_map(|it| self.plain(store).as_clause(it)).collect();
        for part in packed {
            let clauses = self.packed.clauses(store, part);
            let term =
                |literal: &Lit| self.words.literal(store, self.scopes.atoms[literal.variable()], literal.is_positive());
            shortest.push(clauses.iter().min_by_key(|clause| clause.len()).unwrap_or(&[]).iter().map(term).collect());
        }
        Ok(shortest.iter().min_by_key(|clause| clause.len()).map(|clause| store.make(self.words.or, clause)))
    }

    fn parts(&mut self, store: &mut Store, formula: TermId, by_links: bool) -> Result<TermId, Stop> {
        if Label::of(store, formula) == Some(Label::Part) {
            return Ok(store.make_ordered(self.words.and, &[formula]));
        }
        if self.is_last_rest(formula) || formula == self.words.truth(true) {
            return Ok(formula);
        }
        let Factors { mut packed, plain } = self.factors(store, formula)?;
        packed.extend(self.plain(store).groups(plain, by_links)?);
        Ok(store.make(self.words.and, &packed))
    }

    /// A literal with a link outside the link scope.
    fn link(&mut self, store: &mut Store, formula: TermId) -> Result<Option<(TermId, bool)>, Stop> {
        let Factors { packed, plain } = self.factors(store, formula)?;
        let in_parts = packed.into_iter().find_map(|part| self.clausal_link(&self.packed.clauses(store, part)));
        if in_parts.is_some() { Ok(in_parts) } else { self.plain(store).link(plain) }
    }

    /// No clause is a tautology, so an atom with both signs has a link.
    fn clausal_link(&self, clauses: &Clauses) -> Option<(TermId, bool)> {
        let occurring: HashSet<Lit> = clauses.literals().iter().copied().collect();
        let linked = clauses.literals().iter().filter(|&&literal| occurring.contains(&!literal));
        linked
            .map(|literal| (self.scopes.atoms[literal.variable()], true))
            .find(|&(atom, _)| !self.scopes.may_link(atom))
    }
}
