//! Unification with sequence variables.
//!
//! Two lists are compared from the left, as words are: a sequence is empty, or starts with the other side's first item.
//! In two bags, each single item is paired with one of the other side, or goes into a sequence there. Both end because a
//! pattern has each sequence once. A budget covers the rest.

use super::context::{Context, Variable};
use super::terms::{Head, Role, Terms};
use crate::base::budget::{Budget, Exhausted};
use crate::check::bounded::ground::is_connective;
use crate::language::Kind;
use crate::term::Theory;
use crate::term::open::{Substitution, Term, Var};

/// No equation or binding grows larger.
const MOST_SYMBOLS: usize = 2_000;

#[derive(Clone)]
pub(super) struct Unifier {
    /// With the new variables, and the kinds that variables have gained. Its facts are not instantiated.
    pub context: Context,
    pub substitution: Substitution,
    /// The last is solved first.
    equations: Vec<[Term; 2]>,
}

/// Each common instance of the two terms is an instance of one of these. They hold no [`Head::Built`].
pub(super) fn unifiers(
    terms: &Terms<'_>,
    context: &Context,
    sides: [&Term; 2],
    budget: &Budget<'_>,
) -> Result<Vec<Unifier>, Exhausted> {
    let equations = vec![sides.map(Term::clone)];
    let mut open = vec![Unifier { context: context.clone(), substitution: Substitution::default(), equations }];
    let mut solved = Vec::new();
    while let Some(mut unifier) = open.pop() {
        // Each binding may double the ones before it.
        if unifier.substitution.bindings().any(|(_, value)| value.size() > MOST_SYMBOLS) {
            return Err(Exhausted);
        }
        let Some(sides) = unifier.equations.pop() else {
            solved.push(unifier);
            continue;
        };
        let [a, b] = sides.map(|side| terms.instance(&side, &unifier.substitution));
        budget.spend(10 * (a.size() + b.size()) + 4 * unifier.context.variables.len())?;
        if a.size() + b.size() > MOST_SYMBOLS {
            return Err(Exhausted);
        }
        open.extend(unifier.solve(terms, a, b)?.into_iter().rev());
    }
    Ok(solved)
}

impl Unifier {
    pub fn apply(&self, terms: &Terms<'_>, term: &Term) -> Term {
        terms.instance(term, &self.substitution)
    }

    /// The context with its facts instantiated.
    pub fn instantiated(&self, terms: &Terms<'_>) -> Context {
        self.context.map(&|term| self.apply(terms, term))
    }

    fn solve(mut self, terms: &Terms<'_>, a: Term, b: Term) -> Result<Vec<Unifier>, Exhausted> {
        // The earlier variable stays, and with it the name from the outer rule.
        let is_named = |term: &Term| self.context.variable(term).is_some_and(|variable| &*variable.name != "_");
        let [a, b] =
            if (!a.is_var() || is_named(&a) && (a < b || !is_named(&b))) && b.is_var() { [b, a] } else { [a, b] };
        Ok(match a {
            _ if a == b => vec![self],
            Term::Var(variable) => Vec::from_iter(self.bind(terms, variable, b)),
            _ if a.root() != b.root() => Vec::new(),
            _ => match terms.theory(&a) {
                Theory::Free(_) => {
                    let pairs = a.args().iter().zip(b.args()).rev();
                    self.equations.extend(pairs.map(|(a, b)| [a.clone(), b.clone()]));
                    vec![self]
                }
                // Taking two sums as equal with nothing bound allows more instances than there are.
                Theory::Assoc | Theory::AssocComm => Vec::from_iter((!a.is_ground() || !b.is_ground()).then_some(self)),
                Theory::List => self.solve_lists(terms, a.args(), b.args())?,
                Theory::Commutative | Theory::Bag => self.solve_bags(terms, &a, &b)?,
            },
        })
    }

    fn sequence(&self, item: Option<&Term>) -> Option<Var> {
        match *item? {
            Term::Var(variable) if self.context.variables[variable as usize].is_sequence => Some(variable),
            _ => None,
        }
    }

    fn solve_lists(mut self, terms: &Terms<'_>, a: &[Term], b: &[Term]) -> Result<Vec<Unifier>, Exhausted> {
        let run = |items: &[Term]| terms.run(items.iter().cloned());
        let firsts = [a, b].map(|items| self.sequence(items.first()));
        if let (Some(x), Some(y)) = (a.first(), b.first())
            && (x == y || firsts == [None, None])
        {
            self.equations.extend([[run(&a[1..]), run(&b[1..])], [x.clone(), y.clone()]]);
            return Ok(vec![self]);
        }
        for (first, own, other) in [(firsts[1], b, a), (firsts[0], a, b)] {
            if let Some(sequence) = first.filter(|_| own.len() == 1) {
                return self.bind_whole(terms, sequence, other);
            }
        }

        self.equations.push([run(a), run(b)]);
        let mut ways = Vec::new();
        for (first, other) in [(firsts[0], b), (firsts[1], a)] {
            let Some(sequence) = first else { continue };
            if self.sequence(other.first()).is_none() {
                ways.extend(self.clone().bind(terms, sequence, run(&[])));
            }
            if let Some(item) = other.first() {
                ways.extend(self.clone().take_into(terms, sequence, item));
            }
        }
        Ok(ways)
    }

    fn solve_bags(self, terms: &Terms<'_>, a: &Term, b: &Term) -> Result<Vec<Unifier>, Exhausted> {
        let top = a.root().expect("it is a bag");
        let mut these = Vec::new();
        let mut those = b.args().to_vec();
        for item in a.args() {
            match those.iter().position(|other| other == item) {
                Some(at) => _ = those.remove(at),
                None => these.push(item.clone()),
            }
        }
        let single = |items: &[Term]| items.iter().position(|item| self.sequence(Some(item)).is_none());
        if single(&these).is_none() {
            std::mem::swap(&mut these, &mut those);
        }

        let Some(at) = single(&these) else {
            return match (&these[..], &those[..]) {
                (&[Term::Var(sequence)], other) | (other, &[Term::Var(sequence)]) => {
                    self.bind_whole(terms, sequence, other)
                }
                ([], other) | (other, []) => {
                    let mut sequences = other.iter().flat_map(Term::variables);
                    Ok(Vec::from_iter(sequences.try_fold(self, |unifier, it| unifier.bind(terms, it, terms.run([])))))
                }
                _ => Err(Exhausted),
            };
        };

        let mut ways = Vec::new();
        for (other_at, other) in those.iter().enumerate() {
            if those[..other_at].contains(other) {
                continue;
            }
            let mut way = self.clone();
            let bag = |items: &[Term]| Term::app(top, items.iter().cloned());
            if let Some(sequence) = self.sequence(Some(other)) {
                way.equations.push([bag(&these), bag(&those)]);
                ways.extend(way.take_into(terms, sequence, &these[at]));
            } else {
                let without = |items: &[Term], at: usize| bag(&[&items[..at], &items[at + 1..]].concat());
                way.equations.push([without(&these, at), without(&those, other_at)]);
                way.equations.push([these[at].clone(), other.clone()]);
                ways.push(way);
            }
        }
        Ok(ways)
    }

    fn bind_whole(self, terms: &Terms<'_>, sequence: Var, items: &[Term]) -> Result<Vec<Unifier>, Exhausted> {
        // `A... = A..., B...` has solutions, which a binding cannot state.
        if items.contains(&Term::Var(sequence)) {
            return Err(Exhausted);
        }
        Ok(Vec::from_iter(self.bind(terms, sequence, terms.run(items.iter().cloned()))))
    }

    /// Makes the item the first of the sequence.
    fn take_into(mut self, terms: &Terms<'_>, sequence: Var, item: &Term) -> Option<Unifier> {
        let rest = self.context.add_variable(self.context.variables[sequence as usize].clone());
        self.bind(terms, sequence, terms.run([item.clone(), rest]))
    }

    fn bind(mut self, terms: &Terms<'_>, variable: Var, value: Term) -> Option<Unifier> {
        if value.variables().any(|other| other == variable) {
            return None;
        }
        let Variable { kinds, .. } = self.context.variables[variable as usize].clone();
        if !kinds.iter().all(|&kind| self.demand(terms, &value, kind)) {
            return None;
        }

        let mut single = Substitution::default();
        single.bind(variable, value);
        let earlier: Vec<_> =
            self.substitution.bindings().map(|(it, term)| (it, terms.instance(term, &single))).collect();
        self.substitution = single;
        for (variable, term) in earlier {
            self.substitution.bind(variable, term);
        }
        Some(self)
    }

    /// Whether some instance may have the kind. Variables gain the kinds that this takes.
    fn demand(&mut self, terms: &Terms<'_>, term: &Term, kind: Kind) -> bool {
        if let Term::Var(variable) = *term {
            let variable = &mut self.context.variables[variable as usize];
            if !variable.has_kind(kind) {
                variable.kinds.push(kind);
            }
            variable.is_normal |= kind == Kind::Int;
            return true;
        }
        if terms.head(term) == Some(Head::Run) {
            return term.args().iter().all(|item| self.demand(terms, item, kind));
        }
        let symbol = terms.symbol(term).expect("it is an operator or a numeral");
        match (kind, term.args()) {
            (Kind::Int, _) => matches!(terms.role(term), Role::Numeral(_)),
            (Kind::String, _) => false,
            (Kind::Constant, items) => items.iter().all(|item| self.sequence(Some(item)).is_some()),
            (Kind::Literal, [atom]) if terms.set.signature.symbol("not") == Some(symbol) => {
                self.demand(terms, atom, Kind::Atom)
            }
            (Kind::Literal | Kind::Atom, _) => !is_connective(&terms.store.borrow(), symbol),
        }
    }
}
