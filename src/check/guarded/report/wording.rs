//! Terms and facts in the notation of the rule file, with its names for the variables.

use std::cell::RefCell;

use crate::base::hash::{HashMap, IndexSet};
use crate::check::bounded::ground::show;
use crate::check::guarded::model::{Claim, Context, Fact, Head, Role, Terms};
use crate::rewrite::Arithmetic;
use crate::term::open::{Term, Var};

/// The printer sorts a bag by its text. This goes before a sequence, so that it stands last, as people write it.
const SORTS_LAST: char = char::MAX;

/// A term with no variable, as an input would have it.
pub(in crate::check::guarded) fn ground(terms: &Terms<'_>, term: &Term) -> String {
    Wording::new(terms).term(term, &Context::default())
}

/// For terms that belong together. Two variables of one name are told apart by primes, in the order in which they show.
pub(super) struct Wording<'w, 'a> {
    terms: &'w Terms<'a>,
    names: RefCell<HashMap<Var, String>>,
}

impl<'w, 'a> Wording<'w, 'a> {
    pub fn new(terms: &'w Terms<'a>) -> Wording<'w, 'a> {
        Wording { terms, names: RefCell::default() }
    }

    pub fn term(&self, term: &Term, context: &Context) -> String {
        let stored = self.terms.stored(term, &|part| self.leaf(part, context));
        show(&self.terms.store.borrow(), &self.terms.set.signature, stored).replace(SORTS_LAST, "")
    }

    fn leaf(&self, leaf: &Term, context: &Context) -> String {
        let Term::Var(variable) = *leaf else {
            return if self.terms.head(leaf) == Some(Head::Wildcard) {
                "_".into()
            } else {
                format!("{SORTS_LAST}_...")
            };
        };
        let own = &context.variables[variable as usize];
        let mut names = self.names.borrow_mut();
        if !names.contains_key(&variable) {
            let mut name = own.name.to_string();
            while names.values().any(|taken| *taken == name) {
                name.push('\'');
            }
            names.insert(variable, name);
        }
        let name = &names[&variable];
        if own.is_sequence { format!("{SORTS_LAST}{name}...") } else { name.clone() }
    }

    pub fn fact(&self, fact: &Fact, context: &Context) -> String {
        let not = if fact.holds { "" } else { "not " };
        let term = |term| self.term(term, context);
        match &fact.claim {
            Claim::Same(a, b) if self.terms.as_truth(b) == Some(true) && !self.terms.is_rigid(a) => {
                format!("{not}{}", self.with_the_variable_first(a, context))
            }
            Claim::Same(a, b) => format!("{} {} {}", term(a), if fact.holds { "==" } else { "!=" }, term(b)),
            Claim::Numeral(it) => format!("{not}_:int := {}", term(it)),
            Claim::Fits { pattern, subject } => format!("{not}{} := {}", term(pattern), term(subject)),
        }
    }

    /// `N <= -1` for `-1 >= N`.
    fn with_the_variable_first(&self, test: &Term, context: &Context) -> String {
        let turned = match (self.terms.role(test), test.args()) {
            (Role::Arithmetic(Arithmetic::IsNot(order)), [a, b]) if a.is_ground() => {
                self.terms.compute(Arithmetic::IsNot(order.reverse()), vec![b.clone(), a.clone()])
            }
            _ => None,
        };
        self.term(turned.as_ref().unwrap_or(test), context)
    }

    /// Each clause once, but for those that plainly hold.
    pub fn facts(&self, context: &Context) -> Vec<String> {
        let clauses = context.clauses.iter().filter(|clause| !clause.iter().any(|fact| self.plainly_holds(fact)));
        // That a value fits a pattern goes without saying, where the next fact names its parts.
        let is_said_next = |clause: &&Vec<Fact>| {
            match &clause[..] {
            [Fact { claim: Claim::Fits { pattern, subject }, holds: true }] => context.clauses.iter().flatten().any(|fact| {
                matches!(&fact.claim, Claim::Same(form, it) if fact.holds && it == subject && form.root() == pattern.root())
            }),
            _ => false,
        }
        };
        let clauses = clauses.filter(|clause| !is_said_next(clause)).map(|clause| match &clause[..] {
            [] => "no earlier rule applies".into(),
            [fact] => self.fact(fact, context),
            facts => format!("({})", Vec::from_iter(facts.iter().map(|fact| self.fact(fact, context))).join(" or ")),
        });
        clauses.collect::<IndexSet<_>>().into_iter().collect()
    }

    /// Why facts that cannot hold together do not.
    pub fn contradiction(&self, context: &Context) -> String {
        let is_false = |fact: &Fact| self.plainly_holds(&fact.negated());
        if context.clauses.iter().any(|clause| !clause.is_empty() && clause.iter().all(is_false)) {
            return "a condition is false there".into();
        }
        format!("that takes {}", self.facts(context).join(", "))
    }

    fn plainly_holds(&self, fact: &Fact) -> bool {
        match &fact.claim {
            Claim::Same(a, b) if fact.holds => a == b,
            Claim::Same(a, b) => self.terms.is_rigid(a) && self.terms.is_rigid(b) && a.root() != b.root(),
            _ => false,
        }
    }

    /// ` if A, B`, or nothing.
    pub fn conditions(&self, context: &Context) -> String {
        let facts = self.facts(context);
        if facts.is_empty() { String::new() } else { format!(" if {}", facts.join(", ")) }
    }
}
