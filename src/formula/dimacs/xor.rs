//! XOR lines as clauses. `x1 -2 3 0` says that an odd number of the literals 1, -2 and 3 hold.
//!
//! An XOR of n variables takes 2^(n-1) clauses. So a long one is cut into a chain of short ones, each of which
//! defines an auxiliary variable as the parity so far. Every model then has exactly one extension to those.

use crate::formula::cnf::{Cnf, LONGEST_PLAIN_XOR};
use crate::sat::Lit;

/// The variables of one link of a chain, with the one that it defines.
const LINK: usize = 4;

/// Adds clauses which say that an odd number of the literals hold.
pub(super) fn add_xor(cnf: &mut Cnf, literals: &[Lit]) {
    // Each negation turns the parity round, and a variable that is there twice cancels.
    let negations = literals.iter().filter(|literal| !literal.is_positive()).count();
    let parity = (1 + negations) % 2;
    let mut sorted: Vec<usize> = literals.iter().map(|literal| literal.variable()).collect();
    sorted.sort_unstable();
    let mut variables = Vec::new();
    for copies in sorted.chunk_by(|a, b| a == b) {
        if copies.len() % 2 == 1 {
            variables.push(copies[0]);
        }
    }
    if variables.len() <= LONGEST_PLAIN_XOR {
        return add_parity(cnf, &mut variables, parity);
    }

    let mut link = Vec::new();
    for variable in variables {
        if link.len() == LINK - 1 {
            let auxiliary = cnf.auxiliaries().end;
            cnf.xors.auxiliaries += 1;
            link.push(auxiliary);
            add_parity(cnf, &mut link, 0);
            link = vec![auxiliary];
        }
        link.push(variable);
    }
    add_parity(cnf, &mut link, parity);
}

/// Adds a clause against each assignment in which the number of true variables is not `parity`, modulo 2.
fn add_parity(cnf: &mut Cnf, variables: &mut [usize], parity: usize) {
    variables.sort_unstable();
    for assignment in 0..1u32 << variables.len() {
        if assignment.count_ones() as usize % 2 != parity {
            let differs = |(bit, &variable): (usize, &usize)| Lit::new(variable, assignment >> bit & 1 == 0);
            cnf.clauses.push(variables.iter().enumerate().map(differs));
        }
    }
}
