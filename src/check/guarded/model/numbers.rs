//! Facts as linear constraints.
//!
//! Arithmetic gives a numeral or a truth constant only on numerals. So `X < Y` says that both have numerals as values,
//! and `not X < Y` says `X >= Y` only where that is known. Each such value that is no sum is an unknown of its own: a
//! variable, a call, a product, a quotient. What is known of `div`, `mod`, `min` and `max` is added as constraints.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::collections::BTreeMap;

use dashu_int::IBig;

use super::context::{Claim, Context, Fact};
use super::equalities::{Clash, Equalities};
use super::terms::{Head, Role, Terms};
use crate::base::hash::IndexSet;
use crate::check::linear::Linear;
use crate::rewrite::Arithmetic;
use crate::term::open::{Fun, Term, Var};

/// A product of sums with more monomials is not multiplied out.
const MOST_MONOMIALS: usize = 64;

/// All constraints of some alternative hold.
pub(super) type Alternatives = Vec<Vec<Linear>>;

/// The coefficient of each sorted product of terms.
type Polynomial = BTreeMap<Vec<Term>, IBig>;

/// What an unknown of the constraints stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Quantity {
    /// Of the values of these terms.
    Product(Vec<Term>),
    /// The numeral at a place in the term's value, or zero.
    Inside(Term, Vec<(Fun, usize)>),
    /// Of the term's value.
    Size(Term),
    /// Of the term as it stands.
    Height(Term),
    /// One of which nothing is known, by its number.
    Free(usize),
}

/// Facts that all hold, with no choice left among them.
pub(in crate::check::guarded) struct Situation<'t, 'a> {
    terms: &'t Terms<'a>,
    pub(super) equalities: Equalities<'t, 'a>,
    /// The terms whose values are numerals, in their simplest forms.
    numerals: IndexSet<Term>,
    quantities: RefCell<IndexSet<Quantity>>,
    pub(super) constraints: Vec<Alternatives>,
}

fn equal(a: &Linear, b: &Linear) -> Vec<Linear> {
    vec![a - b, b - a]
}

impl<'t, 'a> Situation<'t, 'a> {
    pub(super) fn new(terms: &'t Terms<'a>, context: &Context, facts: &[&Fact]) -> Result<Situation<'t, 'a>, Clash> {
        let equations = facts.iter().filter_map(|fact| match fact {
            Fact { claim: Claim::Same(a, b), holds: true } => Some([a, b]),
            _ => None,
        });
        let equalities = Equalities::new(terms, &equations.collect::<Vec<_>>())?;
        let mut situation = Situation {
            terms,
            equalities,
            numerals: IndexSet::default(),
            quantities: RefCell::default(),
            constraints: Vec::new(),
        };

        // Only facts that hold can make a value a numeral, so they go first.
        for (at, _) in context.variables.iter().enumerate().filter(|(_, variable)| variable.is_integer()) {
            situation.assume_numeral(&situation.equalities.simplest(&Term::Var(at as Var)))?;
        }
        for fact in facts {
            if let Fact { claim: Claim::Numeral(term), holds: true } = fact {
                situation.assume_numeral(&situation.equalities.simplest(term))?;
            }
        }
        let others: Vec<_> = (situation.equalities.others.iter())
            .map(|sides| sides.each_ref().map(|side| situation.equalities.simplest(side)))
            .collect();
        situation.assume_equations(&others)?;
        for fact in facts {
            situation.assume_rest(context, &others, &fact.map(&|term| situation.equalities.simplest(term)))?;
        }
        situation.add_meanings();
        Ok(situation)
    }

    fn assume_numeral(&mut self, term: &Term) -> Result<(), Clash> {
        match self.terms.role(term) {
            Role::Numeral(_) => return Ok(()),
            Role::Constructor | Role::Arithmetic(Arithmetic::Is(_) | Arithmetic::IsNot(_)) => return Err(Clash),
            Role::Arithmetic(_) => term.args().iter().try_for_each(|operand| self.assume_numeral(operand))?,
            Role::Variable | Role::Call => {}
        }
        self.numerals.insert(term.clone());
        Ok(())
    }

    /// One equation may show that a side of another is a numeral, so they are taken until none is new.
    fn assume_equations(&mut self, equations: &[[Term; 2]]) -> Result<(), Clash> {
        let mut pending: Vec<_> = equations.iter().collect();
        loop {
            let mut waiting = Vec::new();
            for &sides @ [a, b] in &pending {
                if !self.assume_equation(a, b)? && !self.assume_equation(b, a)? {
                    waiting.push(sides);
                }
            }
            if waiting.len() == pending.len() {
                return Ok(());
            }
            pending = waiting;
        }
    }

    /// Says whether enough is known of the second side to make use of the equation.
    fn assume_equation(&mut self, term: &Term, known: &Term) -> Result<bool, Clash> {
        if self.is_numeral(known) {
            self.assume_numeral(term)?;
            self.assume_numeral(known)?;
            self.constraints.push(vec![equal(&self.value(term), &self.value(known))]);
            return Ok(true);
        }
        let (Role::Arithmetic(operation), Role::Constructor) = (self.terms.role(term), self.terms.role(known)) else {
            return Ok(false);
        };
        let (Arithmetic::Is(_) | Arithmetic::IsNot(_), Some(truth)) = (operation, self.terms.as_truth(known)) else {
            return Err(Clash);
        };
        term.args().iter().try_for_each(|operand| self.assume_numeral(operand))?;
        let constraint = self.truth(term).expect("its operands are numerals");
        self.constraints.push(vec![vec![if truth { constraint } else { constraint.opposite() }]]);
        Ok(true)
    }

    fn assume_rest(&mut self, context: &Context, equations: &[[Term; 2]], fact: &Fact) -> Result<(), Clash> {
        match (&fact.claim, fact.holds) {
            (Claim::Same(a, b), false) => {
                if equations.iter().any(|[x, y]| (x, y) == (a, b) || (x, y) == (b, a)) {
                    return Err(Clash);
                }
                self.constraints.extend(self.ways_to_differ(context, a, b));
            }
            (Claim::Numeral(term), false) if self.has_numeral_leaves(term) => {
                self.constraints.push(self.ways_to_be_stuck(term));
            }
            (Claim::Fits { pattern, subject }, holds) if self.fits(pattern, subject) == Some(!holds) => {
                return Err(Clash);
            }
            _ => {}
        }
        Ok(())
    }

    fn fits(&self, pattern: &Term, subject: &Term) -> Option<bool> {
        if self.terms.head(pattern) == Some(Head::Wildcard) {
            return Some(true);
        }
        if self.numerals.contains(subject) && !matches!(self.terms.role(pattern), Role::Numeral(_)) {
            return Some(false);
        }
        if !self.terms.is_rigid(subject)
            || pattern.root() == subject.root() && pattern.args().len() != subject.args().len()
        {
            return None;
        }
        if pattern.root() != subject.root() {
            return Some(false);
        }
        let below: Vec<_> = pattern.args().iter().zip(subject.args()).map(|(a, b)| self.fits(a, b)).collect();
        if below.contains(&Some(false)) { Some(false) } else { (!below.contains(&None)).then_some(true) }
    }

    /// `None` if the values may differ for a reason that is not arithmetic.
    fn ways_to_differ(&self, context: &Context, a: &Term, b: &Term) -> Option<Alternatives> {
        if a == b {
            return Some(Vec::new());
        }
        let stuck = || [self.ways_to_be_stuck(a), self.ways_to_be_stuck(b)].concat();
        if self.has_numeral_leaves(a) && self.has_numeral_leaves(b) {
            let apart = equal(&self.value(a), &self.value(b)).into_iter().map(|half| vec![half.opposite()]);
            return Some(apart.chain(stuck()).collect());
        }
        if let (Some(x), Some(y)) = (self.truth(a), self.truth(b)) {
            return Some([vec![x.opposite(), y.clone()], vec![x, y.opposite()]].into_iter().chain(stuck()).collect());
        }

        // Equal arguments give equal values.
        if a.is_var() || a.root() != b.root() || a.args().len() != b.args().len() {
            return None;
        }
        let mut ways = Vec::new();
        let mut others = b.args().to_vec();
        for (at, x) in a.args().iter().enumerate() {
            // In a bag any pairing will do, so an item goes with one that is known to be equal, if there is one.
            let is_equal =
                |y: &Term| x == y || self.is_numeral(x) && self.is_numeral(y) && self.value(x) == self.value(y);
            if let Some(partner) =
                others[at..].iter().position(is_equal).filter(|_| self.terms.theory(a).is_unordered())
            {
                others.swap(at, at + partner);
            }
            let y = &others[at];
            if x != y && (context.is_sequence(self.terms, x) || context.is_sequence(self.terms, y)) {
                return None;
            }
            ways.extend(self.ways_to_differ(context, x, y)?);
        }
        Some(ways)
    }

    /// The divisors that are not known to be other than zero.
    fn doubtful_divisors<'u>(&self, term: &'u Term, found: &mut Vec<&'u Term>) {
        let Role::Arithmetic(operation) = self.terms.role(term) else { return };
        if self.numerals.contains(term) {
            return;
        }
        let divisor = &term.args()[1];
        let is_safe = matches!(self.terms.role(divisor), Role::Numeral(value) if !value.is_zero());
        if matches!(operation, Arithmetic::Divide | Arithmetic::Modulo) && !is_safe {
            found.push(divisor);
        }
        term.args().iter().for_each(|operand| self.doubtful_divisors(operand, found));
    }

    /// For arithmetic on numerals, which is stuck only on a zero divisor.
    fn ways_to_be_stuck(&self, term: &Term) -> Alternatives {
        let mut divisors = Vec::new();
        self.doubtful_divisors(term, &mut divisors);
        divisors.into_iter().map(|divisor| equal(&self.value(divisor), &Linear::default())).collect()
    }

    /// Whether the value is a numeral, unless a divisor is zero.
    fn has_numeral_leaves(&self, term: &Term) -> bool {
        match self.terms.role(term) {
            Role::Numeral(_) => true,
            Role::Arithmetic(Arithmetic::Is(_) | Arithmetic::IsNot(_)) => false,
            Role::Arithmetic(_) => term.args().iter().all(|operand| self.has_numeral_leaves(operand)),
            _ => self.numerals.contains(term),
        }
    }

    pub fn is_numeral(&self, term: &Term) -> bool {
        self.has_numeral_leaves(term) && self.ways_to_be_stuck(term).is_empty()
    }

    /// The constraint that holds where the value is `true`, and not where it is `false`.
    fn truth(&self, term: &Term) -> Option<Linear> {
        if let Some(truth) = self.terms.as_truth(term) {
            return Some(Linear::number(if truth { 0 } else { -1 }));
        }
        let Role::Arithmetic(operation @ (Arithmetic::Is(order) | Arithmetic::IsNot(order))) = self.terms.role(term)
        else {
            return None;
        };
        let [a, b] = [0, 1].map(|at| Some(&term.args()[at]).filter(|it| self.has_numeral_leaves(it)));
        let [a, b] = [self.value(a?), self.value(b?)];
        let is = match order {
            Ordering::Less => (&b - &a).plus(-1),
            Ordering::Greater => (&a - &b).plus(-1),
            Ordering::Equal => return None,
        };
        Some(if let Arithmetic::Is(_) = operation { is } else { is.opposite() })
    }

    pub(super) fn quantity(&self, quantity: Quantity) -> Linear {
        Linear::unknown(self.quantities.borrow_mut().insert_full(quantity).0)
    }

    pub(super) fn free_quantity(&self) -> Linear {
        let number = self.quantities.borrow().len();
        self.quantity(Quantity::Free(number))
    }

    /// The term whose value the unknown is, if it is that of one.
    pub fn term_of(&self, unknown: usize) -> Option<Term> {
        match &self.quantities.borrow()[unknown] {
            Quantity::Product(factors) if factors.len() == 1 => Some(factors[0].clone()),
            _ => None,
        }
    }

    pub fn simplest(&self, term: &Term) -> Term {
        self.equalities.simplest(term)
    }

    /// The value of a term in its simplest form, where that is a numeral.
    pub fn value(&self, term: &Term) -> Linear {
        let mut sum = Linear::default();
        for (factors, coefficient) in self.polynomial(term) {
            let product =
                if factors.is_empty() { Linear::number(1) } else { self.quantity(Quantity::Product(factors)) };
            sum.add_multiple(&coefficient, &product);
        }
        sum
    }

    fn polynomial(&self, term: &Term) -> Polynomial {
        let whole = || Polynomial::from([(vec![term.clone()], IBig::ONE)]);
        let operation = match self.terms.role(term) {
            Role::Numeral(value) => return Polynomial::from([(Vec::new(), value)]),
            Role::Arithmetic(it @ (Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Multiply)) => it,
            _ => return whole(),
        };
        let [a, b] = [0, 1].map(|at| self.polynomial(&term.args()[at]));
        let mut result = Polynomial::new();
        let mut add = |factors: Vec<Term>, coefficient: IBig| *result.entry(factors).or_default() += coefficient;
        if operation == Arithmetic::Multiply {
            if a.len() * b.len() > MOST_MONOMIALS {
                return whole();
            }
            for (these, x) in &a {
                for (those, y) in &b {
                    let mut factors = [&these[..], those].concat();
                    factors.sort_unstable();
                    add(factors, x * y);
                }
            }
        } else {
            a.into_iter().for_each(|(factors, it)| add(factors, it));
            b.into_iter().for_each(|(factors, it)| add(factors, if operation == Arithmetic::Add { it } else { -it }));
        }
        result.retain(|_, coefficient| !coefficient.is_zero());
        result
    }

    /// Adds what is known of each unknown that stands for `div`, `mod`, `min` or `max`. That may bring in more.
    fn add_meanings(&mut self) {
        for term in self.numerals.clone().iter().filter(|term| !term.is_var()) {
            self.value(term);
        }
        let mut done = IndexSet::default();
        let mut unknown = 0;
        while let Some(Quantity::Product(factors)) = self.quantities.get_mut().get_index(unknown).cloned() {
            // No square of an integer is less than it, or than its negative.
            if let [root, same] = &factors[..]
                && root == same
            {
                let [square, root] = [Linear::unknown(unknown), self.value(root)];
                self.constraints.push(vec![vec![&square - &root, &square + &root]]);
            }
            unknown += 1;
            for factor in factors {
                if done.insert(factor.clone()) {
                    self.constraints.extend(self.meaning(&factor));
                }
            }
        }
    }

    fn meaning(&self, term: &Term) -> Option<Alternatives> {
        let Role::Arithmetic(operation) = self.terms.role(term) else { return None };
        let own = self.value(term);
        let [a, b] = [0, 1].map(|at| self.value(&term.args()[at]));
        let with = |constraint: Linear, mut others: Vec<Linear>| {
            others.push(constraint);
            others
        };
        let remainder = match operation {
            Arithmetic::Least => return Some(vec![with(&b - &a, equal(&own, &a)), with(&a - &b, equal(&own, &b))]),
            Arithmetic::Greatest => return Some(vec![with(&a - &b, equal(&own, &a)), with(&b - &a, equal(&own, &b))]),
            Arithmetic::Modulo => own.clone(),
            Arithmetic::Divide if b.coefficients.is_empty() => &a - &own.times(&b.constant),
            Arithmetic::Divide => return Some(self.bounds_of_quotient(term, &a, &b, &own)),
            _ => return None,
        };

        // A remainder lies between zero and the divisor.
        let mut ways =
            vec![vec![remainder.clone(), (&b - &remainder).plus(-1)], vec![-&remainder, (&remainder - &b).plus(-1)]];
        if operation == Arithmetic::Modulo && b.coefficients.is_empty() {
            let quotient = self.value(&self.terms.compute(Arithmetic::Divide, term.args().to_vec())?);
            ways.iter_mut().for_each(|way| way.extend(equal(&own, &(&a - &quotient.times(&b.constant)))));
        }
        if !self.numerals.contains(term) {
            ways.push(equal(&b, &Linear::default()));
        }
        Some(ways)
    }

    /// Of a positive number, a divisor of 2 or more leaves at most half.
    fn bounds_of_quotient(&self, term: &Term, a: &Linear, b: &Linear, quotient: &Linear) -> Alternatives {
        let halved = a - &quotient.times(&IBig::from(2));
        let at_most_zero = (-b).plus(if self.numerals.contains(term) { -1 } else { 0 });
        vec![
            vec![b.clone().plus(-2), a.clone(), quotient.clone(), halved],
            vec![b.clone().plus(-2), a.opposite()],
            [equal(b, &Linear::number(1)), equal(quotient, a)].concat(),
            vec![at_most_zero],
        ]
    }
}
