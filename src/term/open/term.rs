//! Terms as shared trees. Cloning, hashing and asking for the size take constant time.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::rc::Rc;

/// No search goes on from a larger term. This also bounds the depth of recursion.
pub(crate) const MAX_SIZE: usize = 20_000;

/// A function symbol: a position in a `Signature`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Fun(pub(crate) u32);

impl Fun {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

pub(crate) type Var = u32;

/// The arguments to pass through from the root, counted from 0.
pub(crate) type Position = Vec<usize>;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Term {
    Var(Var),
    App(Fun, Args),
}

/// Reads as a slice of terms.
#[derive(Clone, Debug)]
pub(crate) struct Args(Rc<Shared>);

#[derive(Debug)]
struct Shared {
    hash: u64,
    size: u32,
    variable_bound: Var,
    terms: Box<[Term]>,
}

impl Deref for Args {
    type Target = [Term];

    fn deref(&self) -> &[Term] {
        &self.0.terms
    }
}

impl PartialEq for Args {
    fn eq(&self, other: &Args) -> bool {
        Rc::ptr_eq(&self.0, &other.0) || (self.0.hash == other.0.hash && **self == **other)
    }
}

impl Eq for Args {}

impl Hash for Args {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl Ord for Args {
    fn cmp(&self, other: &Args) -> Ordering {
        if Rc::ptr_eq(&self.0, &other.0) { Ordering::Equal } else { (**self).cmp(&**other) }
    }
}

impl PartialOrd for Args {
    fn partial_cmp(&self, other: &Args) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Term {
    pub(crate) fn app(fun: Fun, arguments: impl IntoIterator<Item = Term>) -> Term {
        let terms: Box<[Term]> = arguments.into_iter().collect();
        let mut hash = u64::from(fun.0) << 32 | 1;
        let mut size = 1u32;
        let mut variable_bound = 0;
        for term in &terms {
            let part = match term {
                Term::Var(variable) => u64::from(*variable) << 1,
                Term::App(_, arguments) => arguments.0.hash,
            };
            hash =
                (hash.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29) ^ part).wrapping_mul(0xbf58_476d_1ce4_e5b9);
            hash ^= hash >> 31;
            size = size.saturating_add(term.size() as u32);
            variable_bound = variable_bound.max(term.variable_bound());
        }
        Term::App(fun, Args(Rc::new(Shared { hash, size, variable_bound, terms })))
    }

    #[cfg(test)]
    pub(crate) fn constant(fun: Fun) -> Term {
        Term::app(fun, [])
    }

    pub(crate) fn root(&self) -> Option<Fun> {
        match self {
            Term::Var(_) => None,
            Term::App(fun, _) => Some(*fun),
        }
    }

    pub(crate) fn is_var(&self) -> bool {
        matches!(self, Term::Var(_))
    }

    pub(crate) fn args(&self) -> &[Term] {
        match self {
            Term::Var(_) => &[],
            Term::App(_, arguments) => arguments,
        }
    }

    /// The number of nodes of the tree.
    pub(crate) fn size(&self) -> usize {
        match self {
            Term::Var(_) => 1,
            Term::App(_, arguments) => arguments.0.size as usize,
        }
    }

    /// One more than the greatest variable, and 0 for a ground term.
    pub(crate) fn variable_bound(&self) -> Var {
        match self {
            Term::Var(variable) => variable + 1,
            Term::App(_, arguments) => arguments.0.variable_bound,
        }
    }

    pub(crate) fn is_ground(&self) -> bool {
        self.variable_bound() == 0
    }

    /// Each occurrence of a subterm, parents first and from the left.
    pub(crate) fn subterms(&self) -> impl Iterator<Item = &Term> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|term| pending.extend(term.args().iter().rev())))
    }

    /// Each occurrence of a variable, from the left.
    pub(crate) fn variables(&self) -> impl Iterator<Item = Var> {
        self.subterms().filter_map(|term| if let Term::Var(variable) = term { Some(*variable) } else { None })
    }

    pub(crate) fn funs(&self) -> impl Iterator<Item = Fun> {
        self.subterms().filter_map(Term::root)
    }

    pub(crate) fn is_linear(&self) -> bool {
        let mut seen = vec![false; self.variable_bound() as usize];
        self.variables().all(|variable| !std::mem::replace(&mut seen[variable as usize], true))
    }

    /// The subterms that are no variables, with their positions, parents first.
    pub(crate) fn positions(&self) -> Vec<(Position, &Term)> {
        let mut all = Vec::new();
        let mut pending = vec![(Position::new(), self)];
        while let Some((position, term)) = pending.pop() {
            for (at, argument) in term.args().iter().enumerate().rev() {
                pending.push(([&position[..], &[at]].concat(), argument));
            }
            if !term.is_var() {
                all.push((position, term));
            }
        }
        all
    }

    pub(crate) fn at(&self, position: &[usize]) -> &Term {
        position.iter().fold(self, |term, &at| &term.args()[at])
    }

    pub(crate) fn replace(&self, position: &[usize], new: Term) -> Term {
        match position.split_first() {
            None => new,
            Some((&at, rest)) => self.with_argument(at, self.args()[at].replace(rest, new)),
        }
    }

    pub(crate) fn with_argument(&self, at: usize, new: Term) -> Term {
        let mut arguments = self.args().to_vec();
        arguments[at] = new;
        Term::app(self.root().expect("it has an argument"), arguments)
    }

    /// The same root over other arguments.
    pub(crate) fn map_args(&self, change: impl FnMut(&Term) -> Term) -> Term {
        match self {
            Term::App(fun, arguments) if !arguments.is_empty() => Term::app(*fun, arguments.iter().map(change)),
            _ => self.clone(),
        }
    }

    /// Replaces each occurrence of a variable, from the left.
    pub(crate) fn map_variables(&self, change: &mut impl FnMut(Var) -> Term) -> Term {
        match self {
            Term::Var(variable) => change(*variable),
            _ if self.is_ground() => self.clone(),
            _ => self.map_args(|argument| argument.map_variables(change)),
        }
    }

    /// Adds `offset` to each variable, to rename it apart from a term with that variable bound.
    pub(crate) fn shift(&self, offset: Var) -> Term {
        self.map_variables(&mut |variable| Term::Var(variable + offset))
    }

    /// Renames the variables to their positions in `seen`, which gains those that it lacks.
    pub(crate) fn renumber(&self, seen: &mut Vec<Var>) -> Term {
        self.map_variables(&mut |variable| {
            let at = seen.iter().position(|&known| known == variable).unwrap_or_else(|| {
                seen.push(variable);
                seen.len() - 1
            });
            Term::Var(at as Var)
        })
    }
}
