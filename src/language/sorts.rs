//! Sorts: what each operator takes and gives.
//!
//! They are optional. An operator without them takes and gives anything, and so does a free symbol. They are checked
//! when a rule or an input is read, and the engine never sees them.

use std::convert::Infallible;

use super::scanner::Word;
use crate::base::hash::{IndexMap, IndexSet};
use crate::base::source::Fault;
use crate::term::{Fold, Store, Symbol, TermId, fold, subterms};

/// A position among the names of [`Sorts`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Sort(usize);

impl Sort {
    pub(crate) const INT: Sort = Sort(0);
    pub(crate) const BOOL: Sort = Sort(1);
    pub(crate) const STRING: Sort = Sort(2);
}

/// The sorts of an operator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Profile {
    /// The last stands for all further arguments too.
    pub(crate) arguments: Vec<Sort>,
    pub(crate) result: Sort,
}

impl Profile {
    pub(super) fn constant(result: Sort) -> Profile {
        Profile { arguments: Vec::new(), result }
    }

    pub(super) fn argument(&self, position: usize) -> Option<Sort> {
        self.arguments.get(position).or(self.arguments.last()).copied()
    }
}

/// An argument that has another sort than its place.
pub(super) struct Mismatch {
    pub(super) position: usize,
    pub(super) found: Sort,
    /// Any one of these would do.
    pub(super) wanted: Vec<Sort>,
}

#[derive(Clone)]
pub(crate) struct Sorts {
    names: IndexSet<String>,
    /// An operator has several only if it shares a sign, as `<` on integers and on strings does.
    profiles: IndexMap<Symbol, Vec<Profile>>,
}

impl Default for Sorts {
    fn default() -> Sorts {
        Sorts {
            names: ["Int", "Bool", "String"].map(String::from).into_iter().collect(),
            profiles: IndexMap::default(),
        }
    }
}

impl Sorts {
    /// Whether no operator has sorts. Those of the bundled operators count only once a user's file gives any.
    pub(crate) fn is_empty(&self) -> bool {
        self.profiles.is_empty()
    }

    pub(crate) fn name(&self, sort: Sort) -> &str {
        &self.names[sort.0]
    }

    /// What the operator gives. `None` if that may be anything.
    pub(crate) fn result(&self, symbol: Symbol) -> Option<Sort> {
        agreed(self.profiles(symbol).iter().map(|profile| Some(profile.result)))
    }

    /// What the operator takes at a position, counted from 0. `None` if that may be anything.
    pub(crate) fn argument(&self, symbol: Symbol, position: usize) -> Option<Sort> {
        agreed(self.profiles(symbol).iter().map(|profile| profile.argument(position)))
    }

    /// The sort of a term, which for an operator that shares a sign depends on its arguments.
    pub(super) fn of_term(&self, store: &Store, term: TermId) -> Option<Sort> {
        let symbol = store.symbol(term);
        if self.profiles(symbol).len() < 2 {
            return self.result(symbol);
        }
        let Ok(sort) = fold(&mut SortOf { sorts: self, store }, term);
        sort
    }

    /// Whether each argument in the term has the sort of its place.
    pub(crate) fn is_well_sorted(&self, store: &Store, term: TermId) -> bool {
        let fits = |part| self.check_application(store, store.symbol(part), &store.arguments(part)).is_ok();
        self.is_empty() || subterms(store, term).all(fits)
    }

    /// Says in a sentence what is wrong if the operator cannot take these arguments.
    pub(crate) fn check_application(&self, store: &Store, symbol: Symbol, arguments: &[TermId]) -> Result<(), String> {
        let given: Vec<_> = arguments.iter().map(|&argument| self.of_term(store, argument)).collect();
        let Err(Mismatch { position, found, wanted }) = self.fitting(symbol, &given) else { return Ok(()) };
        let operator = store.symbols.name(symbol);
        let (found, wanted) = (self.name(found), self.alternatives(&wanted));
        Err(format!("argument {} of `{operator}` must have the sort {wanted}, but has {found}", position + 1))
    }

    /// The operator's profiles that take arguments of these sorts. There are none if it has no sorts.
    pub(super) fn fitting(&self, symbol: Symbol, given: &[Option<Sort>]) -> Result<Vec<&Profile>, Mismatch> {
        let mut fitting: Vec<_> = self.profiles(symbol).iter().collect();
        for (position, &found) in given.iter().enumerate() {
            let Some(found) = found else { continue };
            let wanted: Vec<_> = fitting.iter().filter_map(|profile| profile.argument(position)).collect();
            if !wanted.is_empty() && !wanted.contains(&found) {
                return Err(Mismatch { position, found, wanted });
            }
            fitting.retain(|profile| profile.argument(position) == Some(found));
        }
        Ok(fitting)
    }

    /// Fails at the top of the right side if the two sides of a rule, a condition or a test differ in sort.
    pub(super) fn demand_one(&self, sides: [Sort; 2], whole: &str, right: Word<'_>) -> Result<(), Fault> {
        if sides[0] == sides[1] {
            return Ok(());
        }
        let [a, b] = sides.map(|sort| self.name(sort));
        let message = format!("the left side of {whole} has the sort {a}, but the right side has {b}");
        Err(right.fault(message).help("both sides must have one sort"))
    }

    /// As in `Int or String`.
    pub(super) fn alternatives(&self, sorts: &[Sort]) -> String {
        let names: IndexSet<_> = sorts.iter().map(|&sort| self.name(sort)).collect();
        Vec::from_iter(names).join(" or ")
    }

    pub(super) fn profiles(&self, symbol: Symbol) -> &[Profile] {
        self.profiles.get(&symbol).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn add_profile(&mut self, symbol: Symbol, profile: Profile) {
        let profiles = self.profiles.entry(symbol).or_default();
        if !profiles.contains(&profile) {
            profiles.push(profile);
        }
    }

    /// All files share one set of sorts, so a name may be declared again.
    pub(crate) fn declare(&mut self, name: &str) -> Sort {
        Sort(self.names.insert_full(name.into()).0)
    }

    pub(super) fn named(&self, name: &str) -> Option<Sort> {
        self.names.get_index_of(name).map(Sort)
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.names.iter().map(String::as_str)
    }

    /// The names that are not built in.
    pub(super) fn declared(&self) -> impl Iterator<Item = &str> {
        self.names().skip(Sort::STRING.0 + 1)
    }
}

struct SortOf<'a> {
    sorts: &'a Sorts,
    store: &'a Store,
}

impl Fold for SortOf<'_> {
    type Node = TermId;
    type Value = Option<Sort>;
    type Error = Infallible;

    fn children(&mut self, term: TermId, out: &mut Vec<TermId>) -> Result<(), Infallible> {
        if self.sorts.profiles(self.store.symbol(term)).len() > 1 {
            self.store.append_arguments(term, out);
        }
        Ok(())
    }

    fn combine(&mut self, term: TermId, given: &[Option<Sort>]) -> Result<Option<Sort>, Infallible> {
        let fitting = self.sorts.fitting(self.store.symbol(term), given).unwrap_or_default();
        Ok(agreed(fitting.iter().map(|profile| Some(profile.result))))
    }
}

/// The sort, if there are any and all are the same.
pub(super) fn agreed(mut sorts: impl Iterator<Item = Option<Sort>>) -> Option<Sort> {
    let first = sorts.next()?;
    first.filter(|_| sorts.all(|other| other == first))
}
