//! Substitutions, and matching and unification without equations.
//!
//! Unification is Robinson's, by eliminating one variable after another. A unifier may be exponentially larger as a
//! tree than it is in memory, so the walks over large terms remember the parts that they have seen.

use smallvec::SmallVec;

use super::term::{Term, Var};
use crate::base::hash::{HashMap, HashSet};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Substitution(SmallVec<[Option<Term>; 6]>);

impl Substitution {
    pub(crate) fn get(&self, variable: Var) -> Option<&Term> {
        self.0.get(variable as usize)?.as_ref()
    }

    pub(crate) fn bind(&mut self, variable: Var, term: Term) {
        if self.0.len() <= variable as usize {
            self.0.resize(variable as usize + 1, None);
        }
        self.0[variable as usize] = Some(term);
    }

    pub(crate) fn unbind(&mut self, variable: Var) {
        self.0[variable as usize] = None;
    }

    pub(crate) fn bindings(&self) -> impl Iterator<Item = (Var, &Term)> {
        (0..).zip(&self.0).filter_map(|(variable, term)| Some((variable, term.as_ref()?)))
    }

    /// Replaces all variables at once. An unbound one stays.
    pub(crate) fn apply(&self, term: &Term) -> Term {
        term.map_variables(&mut |variable| self.get(variable).cloned().unwrap_or(Term::Var(variable)))
    }

    /// Binds more variables so that `pattern` becomes `subject`. After a failure, the bindings mean nothing.
    pub(crate) fn extend_to_match(&mut self, pattern: &Term, subject: &Term) -> bool {
        match pattern {
            Term::Var(variable) => {
                if let Some(bound) = self.get(*variable) {
                    return bound == subject;
                }
                self.bind(*variable, subject.clone());
                true
            }
            Term::App(fun, patterns) => {
                let subjects = subject.args();
                if subject.root() != Some(*fun) || pattern.size() > subject.size() || patterns.len() != subjects.len() {
                    return false;
                }
                patterns.iter().zip(subjects).all(|(pattern, subject)| self.extend_to_match(pattern, subject))
            }
        }
    }

    /// Adds a binding to an idempotent substitution, which has been applied to `term`. Fails on the occurs check, and
    /// never walks `term` as a tree, which may be exponentially larger than it is in memory.
    pub(super) fn eliminate(&mut self, variable: Var, term: &Term) -> bool {
        if occurs(variable, term, &mut Default::default()) {
            return false;
        }
        let mut done = Default::default();
        for bound in self.0.iter_mut().flatten() {
            *bound = put(bound, variable, term, &mut done);
        }
        self.bind(variable, term.clone());
        true
    }

    /// Binds more variables so that the terms become equal, and stays idempotent. After a failure, the bindings mean
    /// nothing.
    pub(super) fn extend_to_unify(&mut self, a: &Term, b: &Term) -> bool {
        match (a, b) {
            _ if a == b => true,
            (Term::Var(variable), other) | (other, Term::Var(variable)) => match (self.get(*variable), other) {
                (Some(bound), _) => self.extend_to_unify(&bound.clone(), other),
                (None, _) => {
                    let other = self.apply_shared(other, &mut Default::default());
                    other == Term::Var(*variable) || self.eliminate(*variable, &other)
                }
            },
            (Term::App(f, these), Term::App(g, those)) => {
                f == g
                    && these.len() == those.len()
                    && these.iter().zip(&**those).all(|(a, b)| self.extend_to_unify(a, b))
            }
        }
    }

    fn apply_shared(&self, term: &Term, done: &mut Rebuilt) -> Term {
        if term.size() < SHARING_SIZE {
            self.apply(term)
        } else {
            remembering(term, done, |done| term.map_args(|argument| self.apply_shared(argument, done)))
        }
    }
}

/// From this size on, a walk remembers the subterms that it has seen.
const SHARING_SIZE: usize = 64;

/// By the address of a term's arguments, with the term to keep that address in use.
type Rebuilt = HashMap<*const Term, (Term, Term)>;

fn remembering(term: &Term, done: &mut Rebuilt, build: impl FnOnce(&mut Rebuilt) -> Term) -> Term {
    if let Some((_, known)) = done.get(&term.args().as_ptr()) {
        return known.clone();
    }
    let built = build(done);
    done.insert(term.args().as_ptr(), (term.clone(), built.clone()));
    built
}

/// The term with `value` for `variable`.
fn put(term: &Term, variable: Var, value: &Term, done: &mut Rebuilt) -> Term {
    match term {
        Term::Var(it) if *it == variable => value.clone(),
        _ if term.variable_bound() <= variable => term.clone(),
        _ if term.size() < SHARING_SIZE => term.map_args(|argument| put(argument, variable, value, done)),
        _ => remembering(term, done, |done| term.map_args(|argument| put(argument, variable, value, done))),
    }
}

fn occurs(variable: Var, term: &Term, seen: &mut HashSet<*const Term>) -> bool {
    match term {
        Term::Var(it) => *it == variable,
        Term::App(_, arguments) => {
            term.variable_bound() > variable
                && (term.size() < SHARING_SIZE || seen.insert(arguments.as_ptr()))
                && arguments.iter().any(|argument| occurs(variable, argument, seen))
        }
    }
}

/// The variables of `subject` count as constants, so the two terms need no renaming.
pub(crate) fn matching(pattern: &Term, subject: &Term) -> Option<Substitution> {
    let mut substitution = Substitution::default();
    substitution.extend_to_match(pattern, subject).then_some(substitution)
}

/// An idempotent most general unifier. Its terms may be huge as trees: ask for their size before walking them.
pub(crate) fn unify(a: &Term, b: &Term) -> Option<Substitution> {
    let mut substitution = Substitution::default();
    (!clashes(a, b) && substitution.extend_to_unify(a, b)).then_some(substitution)
}

/// A quick test, which rules out most pairs before anything is built.
fn clashes(a: &Term, b: &Term) -> bool {
    match (a, b) {
        (Term::App(f, these), Term::App(g, those)) => f != g || these.iter().zip(&**those).any(|(a, b)| clashes(a, b)),
        _ => false,
    }
}
