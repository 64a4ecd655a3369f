//! Chooses the parameters of the transformations that give a stuck problem another form.

use std::collections::BTreeMap;

use super::pairs::Symbols;
use crate::check::termination::problem::{Arrow, Problem, symbols};
use crate::check::termination::proof::{Labelling, Transformation, tuples};
use crate::term::open::Fun;

/// A labelling has at most this many labelled symbols.
const MAX_LABELS: usize = 150;
/// A symbol that is applied to so many arguments stays curried.
const MAX_APPLICATIONS: usize = 20;

/// Each way to read a binary symbol as application, the commonest symbol first.
pub fn uncurryings(problem: &Problem, names: &mut Symbols) -> Vec<Transformation> {
    let arities = symbols(problem.arrows());
    let mut rule_counts: BTreeMap<Fun, usize> = BTreeMap::new();
    for root in problem.rules.iter().filter_map(|rule| rule.left.root()).filter(|root| arities[root] == 2) {
        *rule_counts.entry(root).or_default() += 1;
    }
    let mut candidates: Vec<_> = rule_counts.keys().copied().collect();
    candidates.sort_by_key(|fun| std::cmp::Reverse(rule_counts[fun]));

    let mut all = Vec::new();
    for apply in candidates.into_iter().take(2) {
        for head in [0, 1] {
            // `f` applied to one more argument becomes `f_1`, that applied to another `f_2`, and so on.
            let mut next = BTreeMap::new();
            for (fun, length) in longest_applications(problem, apply, head) {
                if length >= MAX_APPLICATIONS {
                    continue;
                }
                let mut shorter = fun;
                for extra in 1..=length {
                    let longer = names.derive(fun, &format!("_{extra}"), arities[&fun] + extra);
                    shorter = *next.entry(shorter).or_insert(longer);
                }
            }
            if !next.is_empty() {
                all.push(Transformation::Uncurry { apply, head, next });
            }
        }
    }
    all
}

/// For each symbol, the most arguments that it is applied to in a row.
fn longest_applications(problem: &Problem, apply: Fun, head: usize) -> BTreeMap<Fun, usize> {
    let mut longest = BTreeMap::new();
    for term in problem.arrows().flat_map(Arrow::subterms) {
        let mut function = term;
        let mut length = 0;
        while function.root() == Some(apply) {
            function = &function.args()[head];
            length += 1;
        }
        if let Some(fun) = function.root() {
            let most = longest.entry(fun).or_insert(0);
            *most = length.max(*most);
        }
    }
    longest
}

/// Labels each symbol with the roots of its arguments.
pub fn root_labelling(problem: &Problem, names: &mut Symbols) -> Option<Transformation> {
    let roots: Vec<_> = symbols(problem.rules.iter()).into_keys().collect();
    labelling(problem, roots.len(), names, |fun, _| roots.binary_search(&fun).unwrap_or(0))
}

fn labelling(
    problem: &Problem,
    size: usize,
    names: &mut Symbols,
    mut value: impl FnMut(Fun, &[usize]) -> usize,
) -> Option<Transformation> {
    let arities = symbols(problem.arrows());
    let count = arities.values().try_fold(0usize, |sum, &arity| sum.checked_add(size.checked_pow(arity as u32)?))?;
    if size < 2 || count > MAX_LABELS {
        return None;
    }
    let mut table = BTreeMap::new();
    for (fun, arity) in arities {
        for values in tuples(size, arity) {
            let suffix = format!("{{{}}}", values.iter().map(usize::to_string).collect::<Vec<_>>().join(","));
            let labelled = if arity == 0 { fun } else { names.derive(fun, &suffix, arity) };
            table.insert((fun, values.clone()), (value(fun, &values), labelled));
        }
    }
    Some(Transformation::Label(Labelling { size, table }))
}
