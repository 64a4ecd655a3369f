//! The checker of a fault. It goes by the definitions, one assignment at a time, and shares no table with the search.

use super::meaning::{Flaw, Form, Language, Scope};
use super::trial::Fault;
use crate::check::bounded::ground::Ground;
use crate::check::bounded::replay::Replay;
use crate::formula::Shape;
use crate::term::{Store, TermId};

type Assignment = [(TermId, bool)];

/// Whether the engine takes the steps, and the meaning changes as the fault says.
pub(super) fn is_genuine(ground: &Ground<'_>, language: &Language, fault: &Fault) -> bool {
    let Fault { derivation, culprit, scope, flaw } = fault;
    let store = &ground.store;
    let replay = Replay { store, scopes: &|| scope.for_primitives(), ..Replay::of(ground) };
    let before = derivation.term(*culprit);
    let after = derivation.end();
    let plain = Plain { language, store, scope };
    let differs = match flaw {
        Flaw::Value { assignment, before: value } => {
            plain.projection_holds(before, assignment) == Some(*value)
                && plain.projection_holds(after, assignment) == Some(!value)
        }
        &Flaw::Link(atom) => {
            let may_stay = scope.atoms.iter().position(|&it| it == atom).is_some_and(|at| scope.link >> at & 1 == 1);
            !may_stay && !plain.has_link(before, atom) && plain.has_link(after, atom)
        }
    };
    differs && replay.is_derivation(derivation)
}

struct Plain<'a> {
    language: &'a Language,
    store: &'a Store,
    scope: &'a Scope,
}

impl Plain<'_> {
    /// Whether the leafy formula is true. `None` if the assignment lacks an atom.
    fn holds(&self, term: TermId, assignment: &Assignment) -> Option<bool> {
        let of = |part| self.holds(part, assignment);
        let parts = || self.store.arguments(term).iter().copied().map(of).collect::<Option<Vec<_>>>();
        Some(match self.language.form(self.store, term) {
            Form::Node(first, _) | Form::Compile(first) => of(first)?,
            Form::Leaf(..) | Form::Formula(Shape::And) => !parts()?.contains(&false),
            Form::Formula(Shape::Or) => parts()?.contains(&true),
            Form::Formula(Shape::Not(inner)) => !of(inner)?,
            Form::Formula(Shape::Implies(a, b)) => !of(a)? | of(b)?,
            Form::Formula(Shape::Iff(a, b)) => of(a)? == of(b)?,
            Form::Formula(Shape::Atom) => assignment.iter().find(|it| it.0 == term)?.1,
        })
    }

    /// Whether the assignment has all the kept literals of some model.
    fn projection_holds(&self, term: TermId, assignment: &Assignment) -> Option<bool> {
        let is_kept = |atom, value| {
            self.scope.atoms.iter().position(|&it| it == atom).is_none_or(|at| self.scope.keeps(at, value))
        };
        for row in 0..1usize << assignment.len() {
            let model: Vec<_> =
                assignment.iter().enumerate().map(|(at, &(atom, _))| (atom, row >> at & 1 == 1)).collect();
            let is_covered = model.iter().all(|literal| assignment.contains(literal) || !is_kept(literal.0, literal.1));
            if is_covered && self.holds(term, &model)? {
                return Some(true);
            }
        }
        Some(false)
    }

    /// Whether the leafy formula has the literal.
    fn has_literal(&self, term: TermId, atom: TermId, sign: bool) -> bool {
        match self.language.form(self.store, term) {
            Form::Node(label, _) => self.has_literal(label, atom, sign),
            Form::Formula(Shape::Atom) => term == atom && sign,
            Form::Formula(Shape::Not(inner)) => self.has_literal(inner, atom, !sign),
            Form::Formula(Shape::Implies(a, b)) => self.has_literal(a, atom, !sign) || self.has_literal(b, atom, sign),
            Form::Formula(Shape::Iff(a, b)) => {
                [a, b].iter().any(|&it| self.has_literal(it, atom, true) || self.has_literal(it, atom, false))
            }
            _ => self.store.arguments(term).iter().any(|&part| self.has_literal(part, atom, sign)),
        }
    }

    fn is_tableau(&self, term: TermId) -> bool {
        crate::term::subterms(self.store, term).any(|part| self.language.is_tableau_operator(self.store.symbol(part)))
    }

    /// Whether two conjuncts of the tableau itself, and not of one label, have opposite literals of the atom.
    fn has_link(&self, term: TermId, atom: TermId) -> bool {
        let form = self.language.form(self.store, term);
        if matches!(form, Form::Node(..)) {
            return false;
        }
        let parts = self.store.arguments(term);
        if matches!(form, Form::Leaf(..) | Form::Formula(Shape::And)) && self.is_tableau(term) {
            for (at, &positive) in parts.iter().enumerate() {
                let mut others = parts[..at].iter().chain(&parts[at + 1..]);
                if self.has_literal(positive, atom, true) && others.any(|&other| self.has_literal(other, atom, false)) {
                    return true;
                }
            }
        }
        parts.iter().any(|&part| self.has_link(part, atom))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::source::Source;
    use crate::check::bounded::ground::{Derivation, Group};
    use crate::language::{RuleSet, read_term};
    use crate::rewrite::Options;

    #[test]
    fn the_checker_rejects_a_flaw_that_is_none() {
        let set = RuleSet::parse(&Source::new("rules", "use tableau  rule drop: L // F => L // true")).unwrap();
        let options = Options::default();
        let mut ground = Ground::new(&set, &options).unwrap().unwrap();
        let language = Language::new(ground.words.unwrap(), &set.signature, &ground.store);
        let term = |text| read_term(&Source::new("term", text), &set.signature, &mut ground.store).unwrap();
        let [p, before, after] = ["p", "true // p", "true // true"].map(term);
        let derivation = ground.derive(Group::Main, &[before, after]).unwrap();
        let is_accepted = |forgotten, flaw| {
            let scope = Scope { atoms: vec![p], forgotten, link: 0 };
            is_genuine(&ground, &language, &Fault { derivation: derivation.clone(), culprit: 0, scope, flaw })
        };
        let under = |value| Flaw::Value { assignment: vec![(p, value)], before: false };
        assert!(is_accepted([0, 0], under(false)) && is_accepted([1, 0], under(false)));
        assert!(!is_accepted([0, 0], under(true)) && !is_accepted([0, 1], under(false)));
        assert!(!is_accepted([0, 0], Flaw::Value { assignment: vec![(p, true)], before: true }));
        assert!(!is_accepted([0, 0], Flaw::Link(p)));
    }

    #[test]
    fn a_link_must_be_new_outside_the_link_scope_and_come_by_a_real_step() {
        let text = "use tableau  rule guess: L // F => L / F & and(true // F, true // ~F)";
        let set = RuleSet::parse(&Source::new("rules", text)).unwrap();
        let options = Options::default();
        let mut ground = Ground::new(&set, &options).unwrap().unwrap();
        let language = Language::new(ground.words.unwrap(), &set.signature, &ground.store);
        let term = |text| read_term(&Source::new("term", text), &set.signature, &mut ground.store).unwrap();
        let [p, unlinked, linked] = ["p", "true // p", "~p // p"].map(term);
        let mut first_step = |start| {
            let steps = ground.steps(Group::Main, start).unwrap();
            Derivation { start, steps: vec![steps[0].clone()] }
        };
        let [adds_link, keeps_link] = [unlinked, linked].map(&mut first_step);
        let invented = Derivation { start: unlinked, steps: keeps_link.steps.clone() };

        let is_accepted = |derivation: &Derivation, link| {
            let scope = Scope { atoms: vec![p], forgotten: [0, 0], link };
            is_genuine(
                &ground,
                &language,
                &Fault { derivation: derivation.clone(), culprit: 0, scope, flaw: Flaw::Link(p) },
            )
        };
        assert!(is_accepted(&adds_link, 0));
        assert!(!is_accepted(&adds_link, 1));
        assert!(!is_accepted(&keeps_link, 0));
        assert!(!is_accepted(&invented, 0));
    }
}
