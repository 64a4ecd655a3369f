//! Matrix interpretations with unknown entries: natural (Endrullis, Waldmann and Zantema, 2008) and arctic (Koprowski
//! and Waldmann, 2009). An arctic entry is held as one more than its value, and minus infinity as zero.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::encoding::{Decrease, Encoding, Setting};
use super::gates::Bit;
use super::numbers::{Arithmetic, Number, Relation};
use crate::base::hash::HashMap;
use crate::check::termination::proof::{self, Affine, Order, Semiring};
use crate::term::open::{Fun, Term};

type Matrix = Vec<Vec<Number>>;

/// A square matrix for each variable or argument, and under `None` the constant column.
type Form = BTreeMap<Option<usize>, Matrix>;

pub(super) struct Interpretation {
    dimension: usize,
    semiring: Semiring,
    meanings: BTreeMap<Fun, Form>,
    values: HashMap<Term, Rc<Form>>,
}

impl Interpretation {
    pub fn new(sat: &mut Arithmetic, setting: &Setting<'_>, dimension: usize, semiring: Semiring) -> Interpretation {
        let template = setting.template;
        let mut meanings = BTreeMap::new();
        for (&fun, &arity) in &setting.symbols {
            // Nothing is built on a marked symbol, so only its first row matters.
            let is_marked = setting.pairs.iter().any(|pair| pair.left.root() == Some(fun));
            let mut unknown = |columns: usize, most: usize| -> Matrix {
                let most = |row| if is_marked && row > 0 { 0 } else { most };
                (0..dimension).map(|row| (0..columns).map(|_| sat.unknown(most(row))).collect()).collect()
            };
            let mut form: Form =
                (0..arity).map(|at| (Some(at), unknown(dimension, template.max_coefficient))).collect();
            form.insert(None, unknown(1, template.max_constant));

            // The top left entries: one must be finite in an arctic meaning, and all positive in a monotone one.
            let corners: Vec<_> = form.values().map(|matrix| sat.is_positive(&matrix[0][0])).collect();
            if semiring == Semiring::Arctic {
                sat.gates.require(&corners);
            } else if template.is_monotone {
                for &corner in corners[1..].iter() {
                    sat.gates.require(&[corner]);
                }
            }
            meanings.insert(fun, form);
        }
        Interpretation { dimension, semiring, meanings, values: HashMap::default() }
    }

    fn value(&mut self, sat: &mut Arithmetic, term: &Term) -> Rc<Form> {
        if let Some(known) = self.values.get(term) {
            return known.clone();
        }
        let size = self.dimension;
        let form = match term {
            &Term::Var(variable) => {
                let entry = |i, j| if i == j { sat.one() } else { Number::default() };
                let identity = (0..size).map(|i| (0..size).map(|j| entry(i, j)).collect()).collect();
                Form::from([(None, vec![vec![Number::default()]; size]), (Some(variable as usize), identity)])
            }
            Term::App(fun, arguments) => {
                let mut form = Form::from([(None, self.meanings[fun][&None].clone())]);
                for (at, argument) in arguments.iter().enumerate() {
                    let value = self.value(sat, argument);
                    if sat.gates.is_abandoned() {
                        continue;
                    }
                    for (&key, matrix) in value.iter() {
                        let sum = form.entry(key).or_insert_with(|| vec![vec![Number::default(); size]; size]);
                        self.add_product(sat, sum, &self.meanings[fun][&Some(at)], matrix);
                    }
                }
                form
            }
        };
        self.values.entry(term.clone()).or_insert(Rc::new(form)).clone()
    }

    fn add_product(&self, sat: &mut Arithmetic, sum: &mut Matrix, coefficients: &Matrix, matrix: &Matrix) {
        for (sums, coefficients) in sum.iter_mut().zip(coefficients) {
            for (coefficient, row) in coefficients.iter().zip(matrix) {
                for (sum, entry) in sums.iter_mut().zip(row) {
                    *sum = if self.semiring == Semiring::Arctic {
                        let product = arctic_product(sat, coefficient, entry);
                        sat.max(sum, &product)
                    } else {
                        let product = sat.multiply(coefficient, entry);
                        sat.add(sum, &product)
                    };
                }
            }
        }
    }
}

fn arctic_product(sat: &mut Arithmetic, coefficient: &Number, entry: &Number) -> Number {
    if coefficient.is_zero() || entry.is_zero() || *entry == sat.one() {
        return if entry.is_zero() { Number::default() } else { coefficient.clone() };
    }
    let finite = [sat.is_positive(coefficient), sat.is_positive(entry)];
    let is_finite = sat.gates.all(finite);
    let value = sat.subtract(coefficient, &sat.one());
    let sum = sat.add(&value, entry);
    sat.when(is_finite, &sum)
}

impl Encoding for Interpretation {
    fn compare(&mut self, sat: &mut Arithmetic, left: &Term, right: &Term) -> Decrease {
        let left = self.value(sat, left);
        let right = self.value(sat, right);
        let zero = Number::default();
        let mut weak = Vec::new();
        let mut strict = Vec::new();
        for (key, matrix) in right.iter() {
            for (i, row) in matrix.iter().enumerate() {
                for (j, below) in row.iter().enumerate() {
                    let above = left.get(key).map_or(&zero, |matrix| &matrix[i][j]);
                    weak.push(sat.exceeds(above, below, Relation::AtLeast));
                    if self.semiring == Semiring::Arctic {
                        let ways = [sat.exceeds(above, below, Relation::Above), !sat.is_positive(below)];
                        strict.push(sat.gates.any(ways));
                    }
                }
            }
        }
        let weak = sat.gates.all(weak);
        if self.semiring == Semiring::Natural {
            strict = vec![weak, sat.exceeds(&left[&None][0][0], &right[&None][0][0], Relation::Above)];
        }
        Decrease { weak, strict: sat.gates.all(strict) }
    }

    fn regards(&self, sat: &mut Arithmetic, fun: Fun, argument: usize) -> Bit {
        let entries = self.meanings[&fun][&Some(argument)].iter().flatten();
        let bits: Vec<_> = entries.map(|entry| sat.is_positive(entry)).collect();
        sat.gates.any(bits)
    }

    fn decode(&self, sat: &Arithmetic) -> Order {
        let entry =
            |number| Some(sat.value(number) - i64::from(self.semiring == Semiring::Arctic)).filter(|&value| value >= 0);
        let mut meanings = BTreeMap::new();
        for (&fun, form) in &self.meanings {
            let mut matrices: Vec<proof::Matrix> = form
                .values()
                .map(|matrix| matrix.iter().map(|row| row.iter().map(entry).collect()).collect())
                .collect();
            meanings.insert(fun, Affine { constant: matrices.remove(0), arguments: matrices });
        }
        Order::Matrices { semiring: self.semiring, meanings }
    }
}
