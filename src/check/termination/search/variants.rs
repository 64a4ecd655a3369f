//! Chooses the parameters of the transformations that give a stuck problem another form.

use std::collections::BTreeMap;

use super::pairs::Symbols;
use crate::check::termination::problem::{Arrow, Problem, symbols};
use crate::check::termination::proof::{Labelling, Transformation, tuples};
use crate::term::open::{Fun, Term};

/// A labelling has at most this many labelled symbols.
const MAX_LABELS: usize = 150;

/// Each way to read a binary symbol as application, the commonest symbol first.
pub fn uncurryings(problem: &Problem, names: &mut Symbols) -> Vec<Transformation> {
    let (arities, mut all) = (symbols(problem.arrows()), Vec::new());
    let subterms: Vec<_> = problem.arrows().flat_map(Arrow::subterms).collect();
    let mut defined: Vec<_> =
        problem.rules.iter().filter_map(|it| it.left.root()).filter(|it| arities[it] == 2).collect();
    defined.sort_unstable();
    let mut groups: Vec<_> = defined.chunk_by(|a, b| a == b).collect();
    groups.sort_by_key(|group| std::cmp::Reverse(group.len()));
    for (apply, head) in groups.iter().take(2).flat_map(|group| [(group[0], 0), (group[0], 1)]) {
        let mut lengths = BTreeMap::new();
        for &term in &subterms {
            let spine = std::iter::successors(Some(term), |it| (it.root() == Some(apply)).then(|| &it.args()[head]));
            if let Some((length, Term::App(fun, _))) = spine.enumerate().last() {
                lengths.entry(*fun).and_modify(|most| *most = length.max(*most)).or_insert(length);
            }
        }
        let mut next = BTreeMap::new();
        for (fun, length) in lengths.into_iter().filter(|&(_, length)| length < 20) {
            (1..=length).fold(fun, |shorter, extra| {
                *next.entry(shorter).or_insert(names.derive(fun, &format!("_{extra}"), arities[&fun] + extra))
            });
        }
        all.extend((!next.is_empty()).then_some(Transformation::Uncurry { apply, head, next }));
    }
    all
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
