//! Numbered literals, and flat lists of clauses over them.

use std::ops::{Index, IndexMut, Not};

/// Twice the variable, plus one if it is negative. Variables count from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub(crate) struct Lit(pub(crate) u32);

impl Lit {
    #[inline]
    pub(crate) fn new(variable: usize, is_positive: bool) -> Lit {
        Lit((variable as u32) << 1 | u32::from(!is_positive))
    }

    pub(crate) fn both(variable: usize) -> [Lit; 2] {
        [Lit::new(variable, true), Lit::new(variable, false)]
    }

    #[inline]
    pub(crate) fn variable(self) -> usize {
        (self.0 >> 1) as usize
    }

    #[inline]
    pub(crate) fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// The same sign on another variable.
    pub(crate) fn on(self, variable: usize) -> Lit {
        Lit::new(variable, self.is_positive())
    }

    pub(crate) fn from_dimacs(number: i64) -> Lit {
        Lit::new(number.unsigned_abs() as usize - 1, number > 0)
    }

    pub(crate) fn to_dimacs(self) -> i64 {
        let number = self.variable() as i64 + 1;
        if self.is_positive() { number } else { -number }
    }
}

impl Not for Lit {
    type Output = Lit;

    #[inline]
    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

/// A value for each literal.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct ByLit<T>(Vec<T>);

impl<T: Clone> ByLit<T> {
    pub(crate) fn new(variables: usize, value: T) -> ByLit<T> {
        ByLit(vec![value; 2 * variables])
    }

    /// Makes room for so many variables. The new ones get this value.
    pub(crate) fn grow(&mut self, variables: usize, value: T) {
        self.0.resize(2 * variables, value);
    }
}

impl<T> ByLit<T> {
    pub(crate) fn from_fn(variables: usize, value: impl FnMut(Lit) -> T) -> ByLit<T> {
        ByLit((0..2 * variables as u32).map(Lit).map(value).collect())
    }

    pub(crate) fn variables(&self) -> usize {
        self.0.len() / 2
    }
}

impl<T> Index<Lit> for ByLit<T> {
    type Output = T;

    #[inline]
    fn index(&self, literal: Lit) -> &T {
        &self.0[literal.0 as usize]
    }
}

impl<T> IndexMut<Lit> for ByLit<T> {
    #[inline]
    fn index_mut(&mut self, literal: Lit) -> &mut T {
        &mut self.0[literal.0 as usize]
    }
}

/// Clauses, one after another.
#[derive(Clone, Debug, Default)]
pub(crate) struct Clauses {
    literals: Vec<Lit>,
    ends: Vec<usize>,
}

impl Clauses {
    pub(crate) fn push(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.literals.extend(clause);
        self.ends.push(self.literals.len());
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn get(&self, index: usize) -> &[Lit] {
        let start = if index == 0 { 0 } else { self.ends[index - 1] };
        &self.literals[start..self.ends[index]]
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[Lit]> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }

    pub(crate) fn literals(&self) -> &[Lit] {
        &self.literals
    }

    pub(crate) fn rename(&mut self, mut new_name: impl FnMut(Lit) -> Lit) {
        for literal in &mut self.literals {
            *literal = new_name(*literal);
        }
    }
}

/// Sorts a clause and drops repeated literals. False for a tautology.
pub(crate) fn tidy(clause: &mut Vec<Lit>) -> bool {
    clause.sort_unstable();
    clause.dedup();
    clause.windows(2).all(|pair| pair[0] != !pair[1])
}

/// The truth tables of six variables: for each, a bit for the rows in which it is true.
pub(crate) const COLUMNS: [u64; 6] = [
    0xaaaa_aaaa_aaaa_aaaa,
    0xcccc_cccc_cccc_cccc,
    0xf0f0_f0f0_f0f0_f0f0,
    0xff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000,
    0xffff_ffff_0000_0000,
];
