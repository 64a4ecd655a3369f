//! What holds in all models, and why some literals hold in none.
//!
//! Each answer depends only on the models of the formula, and not on which of them the oracle happens to find.

use super::oracle::Oracle;
use crate::base::hash::{HashSet, IndexMap};
use crate::base::limits::{Limits, Stop};
use crate::sat::Lit;

/// The literals of these variables that hold in every model, sorted. This is also called the backbone.
pub(super) fn implied(oracle: &mut dyn Oracle, variables: &[usize], limits: &Limits) -> Result<Vec<Lit>, Stop> {
    // Only a literal of this model can hold in all.
    let model = oracle.some_model(variables, &mut fastrand::Rng::with_seed(0), limits)?;
    let opposites: Vec<Lit> =
        variables.iter().zip(model).map(|(&variable, value)| !Lit::new(variable, value)).collect();
    let mut implied: Vec<Lit> = oracle.impossible(&opposites, limits)?.into_iter().map(|literal| !literal).collect();
    implied.sort_unstable();
    Ok(implied)
}

/// The variables that have no literal among the `implied` ones.
pub(super) fn open_variables(variables: &[usize], implied: &[Lit]) -> Vec<usize> {
    let fixed: HashSet<usize> = implied.iter().map(|literal| literal.variable()).collect();
    variables.iter().copied().filter(|variable| !fixed.contains(variable)).collect()
}

/// For each variable, its values in 64 models, as bits.
pub(super) fn columns(
    oracle: &mut dyn Oracle,
    variables: &[usize],
    random: &mut fastrand::Rng,
    limits: &Limits,
) -> Result<Vec<u64>, Stop> {
    let mut columns = vec![0; variables.len()];
    for _ in 0..u64::BITS {
        for (column, value) in columns.iter_mut().zip(oracle.some_model(variables, random, limits)?) {
            *column = *column << 1 | u64::from(value);
        }
    }
    Ok(columns)
}

/// The classes of two or more of these sorted variables that are equal in every model. Each is sorted, as are all.
pub(super) fn equivalent(
    oracle: &mut dyn Oracle,
    variables: &[usize],
    limits: &Limits,
) -> Result<Vec<Vec<usize>>, Stop> {
    let implied = implied(oracle, variables, limits)?;
    let fixed_to = |value| implied.iter().filter(move |it| it.is_positive() == value).map(|it| it.variable()).collect();
    let mut classes: Vec<Vec<usize>> = vec![fixed_to(true), fixed_to(false)];

    // A few models tell most variables apart.
    let open = open_variables(variables, &implied);
    let mut groups: IndexMap<u64, Vec<usize>> = IndexMap::default();
    for (&variable, column) in open.iter().zip(columns(oracle, &open, &mut fastrand::Rng::with_seed(0), limits)?) {
        groups.entry(column).or_default().push(variable);
    }

    for mut group in groups.into_values() {
        while let [first, ref others @ ..] = group[..]
            && !others.is_empty()
        {
            let mut class = following(oracle, Lit::new(first, true), others, limits)?;
            class = following(oracle, Lit::new(first, false), &class, limits)?;
            class.push(first);
            class.sort_unstable();
            group.retain(|variable| class.binary_search(variable).is_err());
            classes.push(class);
        }
    }
    classes.retain(|class| class.len() > 1);
    classes.sort_unstable();
    Ok(classes)
}

/// Those of the variables that have the leader's sign wherever the leader holds.
fn following(oracle: &mut dyn Oracle, leader: Lit, variables: &[usize], limits: &Limits) -> Result<Vec<usize>, Stop> {
    if variables.is_empty() || !oracle.push(&[leader], limits)? {
        return Ok(variables.to_vec());
    }
    let opposites: Vec<Lit> = variables.iter().map(|&variable| !leader.on(variable)).collect();
    let impossible = oracle.impossible(&opposites, limits)?;
    oracle.pop();
    Ok(impossible.into_iter().map(Lit::variable).collect())
}

/// Of literals that cannot hold together, some that still cannot, and of which none can be left out.
///
/// This is Junker's QuickXplain. It halves the literals, so a small conflict among many takes few calls.
pub(super) fn conflict(oracle: &mut dyn Oracle, literals: &[Lit], limits: &Limits) -> Result<Vec<Lit>, Stop> {
    if literals.len() == 1 {
        return Ok(literals.to_vec());
    }
    let (early, late) = literals.split_at(literals.len() / 2);
    if !oracle.push(early, limits)? {
        return conflict(oracle, early, limits);
    }
    let needed_late = conflict(oracle, late, limits)?;
    oracle.pop();

    if !oracle.push(&needed_late, limits)? {
        return Ok(needed_late);
    }
    let needed_early = conflict(oracle, early, limits)?;
    oracle.pop();
    Ok([needed_early, needed_late].concat())
}
