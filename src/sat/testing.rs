//! Random clause sets with the structure that preprocessing looks for, and truth tables to hold results against.

use super::literal::{ByLit, Clauses, Lit, tidy};

/// A value for each assignment. Bit `v` of a row's number is the value of variable `v`.
pub(crate) type Table = Vec<bool>;

pub(crate) fn holds(row: usize, literal: Lit) -> bool {
    (row >> literal.variable() & 1 == 1) == literal.is_positive()
}

pub(crate) fn models(variables: usize, clauses: &Clauses) -> Table {
    let is_model = |row| clauses.iter().all(|clause| clause.iter().any(|&literal| holds(row, literal)));
    (0..1 << variables).map(is_model).collect()
}

/// Which assignments hold all the kept literals of some model.
pub(crate) fn projection(clauses: &Clauses, kept: &ByLit<bool>) -> Table {
    let mut rows = models(kept.variables(), clauses);
    for literal in (0..kept.variables()).flat_map(Lit::both).filter(|&literal| !kept[literal]) {
        for row in (0..rows.len()).filter(|&row| holds(row, literal)) {
            rows[row ^ 1 << literal.variable()] |= rows[row];
        }
    }
    rows
}

/// The scope has whole atoms.
pub(crate) fn projected_count(clauses: &Clauses, kept: &ByLit<bool>) -> usize {
    let hidden = (0..kept.variables()).filter(|&variable| !kept[Lit::new(variable, true)]).count();
    projection(clauses, kept).iter().filter(|&&row| row).count() >> hidden
}

/// Gates, equivalences, copies, chains, and units that take a step to see. Most sets are built around a model.
pub(crate) fn structured_clauses(random: &mut fastrand::Rng, variables: usize) -> Clauses {
    let model = random.usize(..1 << variables);
    let is_planted = random.u8(..10) > 0;
    // Some sets are mostly copies, and some mostly long clauses, which preprocessing leaves for the search.
    let mut kinds = vec![0, 1, 2, 3, 4, 5, 5, 6, 6, 7];
    kinds.extend(vec![*random.choice(&[1, 6, 7, 8, 8]).unwrap(); random.usize(..40)]);

    let mut clauses = Clauses::default();
    for _ in 0..random.usize(4..3 * variables) {
        let [a, b, c, d] = [0; 4].map(|_| Lit::new(random.usize(..variables), random.bool()));
        let mut group = match random.choice(&kinds).unwrap() {
            0 => vec![vec![!a, b], vec![!a, c], vec![a, !b, !c]],
            1 => vec![vec![a, b, c], vec![a, !b, !c], vec![!a, b, !c], vec![!a, !b, c]],
            2 => vec![vec![!a, b], vec![!b, c], vec![!c, d]],
            3 => vec![vec![a, b], vec![a, !b]],
            4 => vec![vec![!a, b], vec![!b, a], vec![a, b]],
            5 => vec![vec![a, b]],
            6 => vec![vec![a, b, c]],
            7 => vec![vec![a, b, c, d], vec![!a, !b, c, !d]],
            _ => vec![vec![!a, b], vec![!b, a]],
        };
        group.retain_mut(tidy);
        if !is_planted || group.iter().all(|clause| clause.iter().any(|&literal| holds(model, literal))) {
            for clause in group {
                clauses.push(clause);
            }
        }
    }
    clauses
}

/// A scope of whole atoms, which may be all.
pub(crate) fn scope_of_atoms(random: &mut fastrand::Rng, variables: usize) -> ByLit<bool> {
    let hidden = sparse_bits(random);
    ByLit::from_fn(variables, |literal| hidden >> literal.variable() & 1 == 0)
}

pub(crate) fn scope_of_literals(random: &mut fastrand::Rng, variables: usize) -> ByLit<bool> {
    let hidden = sparse_bits(random);
    ByLit::from_fn(variables, |literal| hidden >> literal.0 & 1 == 0)
}

fn sparse_bits(random: &mut fastrand::Rng) -> u32 {
    match random.u8(..4) {
        0 => 0,
        1 => random.u32(..) & random.u32(..),
        _ => random.u32(..),
    }
}
