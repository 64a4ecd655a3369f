//! Polynomial interpretations with unknown coefficients, with maxima and negative constants.
//!
//! A term's value is the maximum of its branches. Negative constants make it inexact: the left side of an arrow then
//! takes a lower bound and the right side an upper one (Hirokawa and Middeldorp, 2007).

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use smallvec::SmallVec;

use super::encoding::{Decrease, Encoding, Setting};
use super::gates::Bit;
use super::numbers::{Arithmetic, Number, Relation};
use super::template::{Family, Shape};
use crate::base::hash::HashMap;
use crate::check::termination::proof::{Order, Polynomial, Polynomials};
use crate::term::open::{Fun, Term};

/// A term with more branches or monomials than these is compared with nothing.
const MAX_BRANCHES: usize = 40;
const MAX_MONOMIALS: usize = 120;
/// Symbols with more arguments get no products.
const MAX_PRODUCT_ARITY: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Bound {
    Lower,
    Upper,
}

/// The sorted arguments or variables of a product.
type Monomial = SmallVec<[usize; 3]>;

/// The sum of the monomials, less the debt. Numbers are natural, so a negative constant is held as a debt.
#[derive(Clone, Default)]
struct Branch {
    monomials: BTreeMap<Monomial, Number>,
    debt: Number,
}

impl Branch {
    fn coefficient(&self, monomial: &[usize]) -> Number {
        self.monomials.get(monomial).cloned().unwrap_or_default()
    }

    fn add(&mut self, sat: &mut Arithmetic, monomial: Monomial, coefficient: &Number) {
        let sum = self.monomials.entry(monomial).or_default();
        *sum = sat.add(sum, coefficient);
    }
}

pub(super) struct Interpretation {
    meanings: BTreeMap<Fun, Vec<Branch>>,
    has_debts: bool,
    bounds: HashMap<(Term, Bound), Option<Rc<[Branch]>>>,
}

impl Interpretation {
    pub fn new(sat: &mut Arithmetic, setting: &Setting<'_>, shape: Shape) -> Interpretation {
        let template = setting.template;
        let has_debts = matches!(shape, Shape::Negative | Shape::TwoBranches);
        let special: BTreeSet<Fun> = match shape {
            Shape::MaxWhereShared => {
                let subterms = setting.arrows.iter().flat_map(|arrow| arrow.right.subterms());
                subterms.filter(|term| arguments_share_a_variable(term)).filter_map(Term::root).collect()
            }
            Shape::AssociativeProducts => setting.arrows.iter().filter_map(|arrow| arrow.associates()).collect(),
            _ => setting.symbols.keys().copied().collect(),
        };
        let mut meanings = BTreeMap::new();
        for (&fun, &arity) in &setting.symbols {
            let mut monomials: Vec<Monomial> = (0..arity).map(|at| Monomial::from_slice(&[at])).collect();
            let branches = match shape {
                Shape::Max | Shape::MaxWhereShared if arity > 1 && special.contains(&fun) => {
                    monomials.into_iter().map(|monomial| vec![monomial]).collect()
                }
                Shape::TwoBranches if arity > 1 => vec![monomials; 2],
                Shape::AssociativeProducts | Shape::Products | Shape::Squares
                    if arity <= MAX_PRODUCT_ARITY && special.contains(&fun) =>
                {
                    monomials.extend((0..arity).flat_map(|j| (0..j).map(move |i| Monomial::from_slice(&[i, j]))));
                    if shape == Shape::Squares && arity == 1 {
                        monomials.push(Monomial::from_slice(&[0, 0]));
                    }
                    vec![monomials]
                }
                _ => vec![monomials],
            };

            let unknown = |monomials: Vec<Monomial>| {
                let mut branch = Branch::default();
                for monomial in monomials {
                    let coefficient = sat.unknown(template.max_coefficient);
                    if template.is_monotone && monomial.len() == 1 && !matches!(template.family, Family::Path(_)) {
                        let is_positive = sat.is_positive(&coefficient);
                        sat.gates.require(&[is_positive]);
                    }
                    branch.monomials.insert(monomial, coefficient);
                }
                let constant = sat.unknown(template.max_constant);
                if has_debts && arity > 0 {
                    branch.debt = sat.unknown(1);
                    let either = [!sat.is_positive(&constant), !sat.is_positive(&branch.debt)];
                    sat.gates.require(&either);
                }
                branch.monomials.insert(Monomial::new(), constant);
                branch
            };
            meanings.insert(fun, branches.into_iter().map(unknown).collect());
        }
        Interpretation { meanings, has_debts, bounds: HashMap::default() }
    }

    pub fn polynomials(&self, sat: &Arithmetic) -> Polynomials {
        let decode = |branch: &Branch| -> Polynomial {
            let value = |(monomial, number): (&Monomial, &Number)| {
                (monomial.to_vec(), sat.value(number) - if monomial.is_empty() { sat.value(&branch.debt) } else { 0 })
            };
            branch.monomials.iter().map(value).filter(|&(_, coefficient)| coefficient != 0).collect()
        };
        self.meanings.iter().map(|(&fun, branches)| (fun, branches.iter().map(decode).collect())).collect()
    }

    fn bound(&mut self, sat: &mut Arithmetic, term: &Term, side: Bound) -> Option<Rc<[Branch]>> {
        // Without debts the value is exact, and both bounds are the same.
        let key = (term.clone(), if self.has_debts { side } else { Bound::Upper });
        if let Some(known) = self.bounds.get(&key) {
            return known.clone();
        }
        let bound = self.evaluate(sat, term, side);
        self.bounds.insert(key, bound.clone());
        bound
    }

    fn evaluate(&mut self, sat: &mut Arithmetic, term: &Term, side: Bound) -> Option<Rc<[Branch]>> {
        let (fun, arguments) = match term {
            Term::App(fun, arguments) => (fun, arguments),
            &Term::Var(variable) => {
                let monomials = [(Monomial::from_slice(&[variable as usize]), sat.one())].into();
                return Some(Rc::new([Branch { monomials, debt: Number::default() }]));
            }
        };
        let arguments: Vec<_> = arguments.iter().map(|it| self.bound(sat, it, side)).collect::<Option<_>>()?;
        let mut branches = Vec::new();
        for meaning in &self.meanings[fun] {
            let mut sums = vec![Branch::default()];
            for (monomial, coefficient) in &meaning.monomials {
                let factors = match monomial[..] {
                    [] => Rc::new([Branch { monomials: [(Monomial::new(), sat.one())].into(), ..Branch::default() }]),
                    [at] => arguments[at].clone(),
                    // Shapes with products have single branches and no debts.
                    [i, j, ..] => Rc::new([product(sat, &arguments[i][0], &arguments[j][0])?]) as Rc<[Branch]>,
                };
                if branches.len() + sums.len() * factors.len() > MAX_BRANCHES || sat.gates.is_abandoned() {
                    return None;
                }
                let choices = sums.iter().flat_map(|sum| factors.iter().map(move |factor| (sum.clone(), factor)));
                sums = choices.map(|(sum, factor)| add_multiple(sat, sum, coefficient, factor)).collect();
            }
            branches.extend(sums.into_iter().map(|sum| settle(sat, sum, &meaning.debt, side)));
        }
        Some(branches.into())
    }
}

fn arguments_share_a_variable(term: &Term) -> bool {
    let mut owners = HashMap::default();
    let mut arguments = term.args().iter().enumerate();
    term.args().len() > 1
        && arguments.any(|(at, argument)| argument.variables().any(|it| *owners.entry(it).or_insert(at) != at))
}

fn product(sat: &mut Arithmetic, a: &Branch, b: &Branch) -> Option<Branch> {
    let mut result = Branch::default();
    for (these, x) in &a.monomials {
        for (those, y) in &b.monomials {
            let mut monomial: Monomial = these.iter().chain(those).copied().collect();
            monomial.sort_unstable();
            let coefficient = sat.multiply(x, y);
            result.add(sat, monomial, &coefficient);
        }
        if result.monomials.len() > MAX_MONOMIALS {
            return None;
        }
    }
    Some(result)
}

fn add_multiple(sat: &mut Arithmetic, mut sum: Branch, coefficient: &Number, factor: &Branch) -> Branch {
    for (monomial, number) in &factor.monomials {
        let multiple = sat.multiply(coefficient, number);
        sum.add(sat, monomial.clone(), &multiple);
    }
    let debt = sat.multiply(coefficient, &factor.debt);
    sum.debt = sat.add(&sum.debt, &debt);
    sum
}

/// Takes a symbol's debt off a branch. An upper bound keeps no debt, and a lower one none if it is a negative constant.
fn settle(sat: &mut Arithmetic, mut branch: Branch, debt: &Number, side: Bound) -> Branch {
    let mut constant = branch.coefficient(&[]);
    if side == Bound::Lower {
        branch.debt = sat.add(&branch.debt, debt);
        if !branch.debt.is_zero() {
            let mut reasons = vec![!sat.compare_bits(&branch.debt, &constant, Relation::Above)];
            reasons.extend(branch.monomials.values().skip(1).map(|coefficient| sat.is_positive(coefficient)));
            let stays = sat.gates.any(reasons);
            (constant, branch.debt) = (sat.when(stays, &constant), sat.when(stays, &branch.debt));
        }
    } else {
        constant = sat.subtract(&constant, debt);
    }
    branch.monomials.insert(Monomial::new(), constant);
    branch
}

fn compare_branches(sat: &mut Arithmetic, left: &Branch, right: &Branch) -> Decrease {
    let others = right.monomials.iter().filter(|(monomial, _)| !monomial.is_empty());
    let others: Vec<_> =
        others.map(|(monomial, it)| sat.exceeds(&left.coefficient(monomial), it, Relation::AtLeast)).collect();
    let others = sat.gates.all(others);
    let owed = sat.add(&right.coefficient(&[]), &left.debt);
    let [weak, strict] = [Relation::AtLeast, Relation::Above].map(|relation| {
        let constants = sat.exceeds(&left.coefficient(&[]), &owed, relation);
        sat.gates.and(others, constants)
    });
    Decrease { weak, strict }
}

impl Encoding for Interpretation {
    fn compare(&mut self, sat: &mut Arithmetic, left: &Term, right: &Term) -> Decrease {
        let (Some(lefts), Some(rights)) = (self.bound(sat, left, Bound::Lower), self.bound(sat, right, Bound::Upper))
        else {
            return Decrease { weak: sat.gates.constant(false), strict: sat.gates.constant(false) };
        };
        let mut weak = Vec::new();
        let mut strict = Vec::new();
        for right in rights.iter() {
            let mut ways: Vec<_> = lefts.iter().map(|left| compare_branches(sat, left, right)).collect();
            // A value is never below zero, so zero is one more branch on the left.
            if self.has_debts {
                ways.push(compare_branches(sat, &Branch::default(), right));
            }
            weak.push(sat.gates.any(ways.iter().map(|way| way.weak)));
            strict.push(sat.gates.any(ways.iter().map(|way| way.strict)));
        }
        Decrease { weak: sat.gates.all(weak), strict: sat.gates.all(strict) }
    }

    fn regards(&self, sat: &mut Arithmetic, fun: Fun, argument: usize) -> Bit {
        let monomials = self.meanings[&fun].iter().flat_map(|branch| &branch.monomials);
        let with_it = monomials.filter(|(monomial, _)| monomial.contains(&argument));
        let bits: Vec<_> = with_it.map(|(_, coefficient)| sat.is_positive(coefficient)).collect();
        sat.gates.any(bits)
    }

    fn decode(&self, sat: &Arithmetic) -> Order {
        Order::Polynomials(self.polynomials(sat))
    }
}
