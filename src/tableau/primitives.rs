//! The primitives of `use tableau`.
//!
//! Each sees its formula as a conjunction of *factors* with no atom in common: packed labels, and one ordinary
//! formula. It asks the search about the first, and `plain` about the second. A formula in which packed labels
//! stand in any other way is unpacked, which is slower and gives as good an answer.

use super::logic::Logic;
use super::packed::Label;
use super::plain::{Assignment, Plain};
use crate::base::hash::HashSet;
use crate::base::limits::{Limits, Stop};
use crate::rewrite::{Manner, Primitives, unpack_deeply};
use crate::sat::Lit;
use crate::term::{Marks, Store, TermId, subterms};

type Answer = Result<Option<TermId>, Stop>;
type Function = fn(&mut Logic, &mut Store, &[TermId]) -> Answer;

const PRIMITIVES: &[(&str, usize, Function)] = &[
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
    ("link", 1, |logic, store, of| logic.link(store, of[0])),
    ("pivot", 1, |logic, store, of| logic.pivot(store, of[0])),
    ("kept", 1, |logic, store, of| Ok(Some(logic.words.truth(logic.is_kept(store, of[0]))))),
    ("mentions", 2, |logic, store, of| {
        let formula = unpack_deeply(logic, store, of[0]);
        Ok(logic.occurrences.mentions(store, formula, of[1]).map(|value| logic.words.truth(value)))
    }),
    ("assign", 3, |logic, store, of| {
        let formula = unpack_deeply(logic, store, of[0]);
        Ok(logic.occurrences.assign(store, formula, of[1], of[2]))
    }),
];

impl Primitives for Logic {
    fn resolve(&self, name: &str, arity: usize) -> Option<u32> {
        PRIMITIVES.iter().position(|known| (known.0, known.1) == (name, arity)).map(|which| which as u32)
    }

    fn manner(&self, which: u32) -> Manner {
        match PRIMITIVES[which as usize].0 {
            "mentions" => Manner::Occurrence,
            "assign" => Manner::Verbatim,
            _ => Manner::Normalising,
        }
    }

    fn apply(&mut self, which: u32, arguments: &[TermId], store: &mut Store) -> Answer {
        PRIMITIVES[which as usize].2(self, store, arguments)
    }

    fn unpack(&mut self, packed: TermId, store: &mut Store) -> TermId {
        self.packed.unpack(store, &self.scopes, packed)
    }

    fn set_limits(&mut self, limits: &Limits) {
        self.limits = limits.clone();
    }

    fn mark(&self, marks: &mut Marks<'_>) {
        self.packed.mark(marks);
        self.occurrences.forget_unheld(marks);
    }
}

/// A formula as a conjunction with no atom in common.
struct Factors {
    /// Parts, and restrictions if the question allows.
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

    /// What a restriction holds is not known without opening it, which also simplifies it. So it stays packed only
    /// for a question that `may_open` it.
    fn factors(&mut self, store: &mut Store, formula: TermId, may_open: bool) -> Result<Factors, Stop> {
        let stays = |&conjunct: &TermId| {
            Label::of(store, conjunct).is_some_and(|it| it == Label::Part || may_open && it == Label::Restriction)
        };
        let (packed, others): (Vec<_>, Vec<_>) = self.words.conjuncts(store, formula).into_iter().partition(stays);
        if others.is_empty() && packed.len() <= 1 || self.words.is_truth(formula) {
            return Ok(Factors { packed, plain: self.words.truth(others.is_empty()) });
        }
        if !packed.is_empty() {
            let rest = store.make(self.words.and, &others);
            let plain = self.clean(store, rest)?;
            let mut seen: HashSet<TermId> = subterms(store, plain).collect();
            if packed.iter().all(|&label| self.packed.atoms(store, &self.scopes, label).all(|atom| seen.insert(atom))) {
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
        let is_label = matches!(Label::of(store, formula), Some(Label::Part | Label::Restriction));
        let is_known = || self.packed.last_opened().is_some_and(|opened| opened.units == literals);
        if is_label && (self.words.as_literal(store, literals).is_some() || is_known()) {
            return Ok(Some(store.defer(self.words.and, [formula, literals])));
        }
        let mut values = Assignment::default();
        for member in self.words.conjuncts(store, literals) {
            match self.words.as_literal(store, member) {
                Some((atom, value)) if values.insert(atom, value) != Some(!value) => {}
                _ => return Ok(None),
            }
        }
        let Factors { packed: mut conjuncts, plain } = self.factors(store, formula, true)?;
        for label in &mut conjuncts {
            if self.packed.atoms(store, &self.scopes, *label).any(|atom| values.contains_key(&atom)) {
                *label = store.defer(self.words.and, [*label, literals]);
            }
        }
        conjuncts.push(self.plain(store).restrict(plain, &values)?);
        Ok(Some(self.words.join(store, true, &conjuncts)))
    }

    fn simplify(&mut self, store: &mut Store, formula: TermId) -> Result<TermId, Stop> {
        match Label::of(store, formula) {
            Some(Label::Input) => {
                self.packed.simplify_input(store, &mut self.scopes, self.approach, self.threads, &self.limits)
            }
            Some(Label::Part) => Ok(formula),
            Some(Label::Restriction) => {
                self.packed.open(store, &self.scopes, formula).map(|it| self.packed.whole(store, it))
            }
            None => {
                let Factors { packed, plain } = self.factors(store, formula, true)?;
                let mut conjuncts = vec![self.plain(store).simplify(plain)?];
                for label in packed {
                    conjuncts.push(self.simplify(store, label)?);
                }
                Ok(self.words.join(store, true, &conjuncts))
            }
        }
    }

    fn complement(&self, store: &mut Store, literal: TermId) -> Option<TermId> {
        self.words.as_literal(store, literal).map(|(atom, is_positive)| self.words.literal(store, atom, !is_positive))
    }

    fn is_kept(&self, store: &Store, literal: TermId) -> bool {
        self.words.as_literal(store, literal).is_some_and(|literal| self.scopes.is_kept(literal))
    }

    fn unit(&mut self, store: &mut Store, formula: TermId) -> Answer {
        Ok(self.implied(store, formula)?.first().copied())
    }

    fn implied(&mut self, store: &mut Store, formula: TermId) -> Result<Vec<TermId>, Stop> {
        let Factors { packed, plain } = self.factors(store, formula, true)?;
        let mut literals = self.words.conjuncts(store, plain);
        literals.retain(|&conjunct| self.words.as_literal(store, conjunct).is_some());
        for label in packed {
            literals.extend(self.units(store, label)?.into_iter().flat_map(|units| self.words.conjuncts(store, units)));
        }
        Ok(literals)
    }

    /// A part has no unit clause, and the search has taken out what else it knew to be implied.
    fn units(&mut self, store: &mut Store, formula: TermId) -> Answer {
        match Label::of(store, formula) {
            Some(Label::Part) => Ok(None),
            Some(Label::Restriction) => {
                Ok(Some(self.packed.open(store, &self.scopes, formula)?.units).filter(|&units| units != TermId::NONE))
            }
            None if self.is_last_rest(formula) || self.words.is_truth(formula) => Ok(None),
            _ => {
                let mut literals = self.implied(store, formula)?;
                literals.retain(|&literal| self.is_kept(store, literal));
                Ok((!literals.is_empty()).then(|| self.words.join(store, true, &literals)))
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
        let Factors { packed, plain } = self.factors(store, formula, false)?;
        match (self.plain(store).branch(plain), packed.first()) {
            (Some(literal), _) if self.is_kept(store, literal) => Ok(Some(literal)),
            (_, Some(&part)) => self.packed.branch(store, part).map(Some),
            (any, None) => Ok(any),
        }
    }

    fn clause(&mut self, store: &mut Store, formula: TermId) -> Answer {
        let Factors { packed, plain } = self.factors(store, formula, false)?;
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
        let Factors { mut packed, plain } = self.factors(store, formula, false)?;
        packed.extend(self.plain(store).groups(plain, by_links)?);
        Ok(store.make(self.words.and, &packed))
    }

    /// A literal with a link outside the link scope.
    pub(super) fn link(&mut self, store: &mut Store, formula: TermId) -> Answer {
        let Factors { packed, plain } = self.factors(store, formula, false)?;
        if let Some(atom) = self.plain(store).linked_atom(plain)? {
            return Ok(Some(atom));
        }
        packed.into_iter().find_map(|part| self.packed.link(store, part).transpose()).transpose()
    }

    fn pivot(&mut self, store: &mut Store, formula: TermId) -> Answer {
        if Label::of(store, formula) == Some(Label::Part) {
            self.packed.pivot(store, formula)
        } else {
            self.link(store, formula)
        }
    }
}
