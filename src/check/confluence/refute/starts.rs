//! Terms that may show a failure of confluence.
//!
//! Without termination, it need not show at a critical peak. So peaks are also grown by narrowing, and left sides are
//! filled with small terms.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::base::budget::Budget;
use crate::base::hash::IndexSet;
use crate::check::confluence::reducts::{Reducts, Traversal};
use crate::check::trs::{Peak, Rewriter, System};
use crate::term::open::{Term, advance, unify};

/// The sources of the peaks, and then up to `count` terms of each other kind, the smallest first.
pub(super) fn starts(system: &System, peaks: &[&Peak], count: usize, budget: &Budget<'_>) -> IndexSet<Term> {
    let sources: IndexSet<_> = peaks.iter().map(|peak| peak.source.clone()).collect();
    let small = small_terms(system, count, budget);
    let mut others = filled(system, &small, count);
    if !system.signature.has_laws() {
        others.extend(grown(system, &sources, count, budget));
    }
    others.extend(small);
    others.sort_by_key(Term::size);
    sources.into_iter().chain(others.iter().map(|term| system.signature.canonical(term))).collect()
}

/// In order of size, over the symbols of the left sides and one variable.
fn small_terms(system: &System, count: usize, budget: &Budget<'_>) -> Vec<Term> {
    let funs: IndexSet<_> = system.rules.iter().flat_map(|rule| rule.left.funs()).collect();
    let mut by_size = vec![Vec::new(), vec![Term::Var(0)]];
    let mut total = 0;
    'sizes: for size in 1..12 {
        by_size.resize(size + 1, Vec::new());
        for &fun in &funs {
            // The arguments so far, and the size that is left.
            let mut partial = vec![(Vec::new(), size - 1)];
            for _ in 0..system.signature.arity(fun) {
                let longer = partial.iter().flat_map(|(so_far, left)| {
                    let fitting = by_size[..=*left].iter().flatten();
                    fitting.map(move |it| ([so_far, std::slice::from_ref(it)].concat(), left - it.size()))
                });
                partial = longer.take(20 * count).take_while(|_| budget.spend(5).is_ok()).collect();
            }
            for (arguments, _) in partial.into_iter().filter(|&(_, left)| left == 0) {
                by_size[size].push(Term::app(fun, arguments));
                total += 1;
                if total == count {
                    break 'sizes;
                }
            }
        }
    }
    by_size.concat()
}

/// Left sides with small terms for their variables, since a step inside one copy of a repeated variable is no overlap.
fn filled(system: &System, small: &[Term], count: usize) -> Vec<Term> {
    let redexes = system.rules.iter().map(|rule| &rule.left);
    let mut values: Vec<_> = small.iter().take(8).chain(redexes).collect::<IndexSet<_>>().into_iter().collect();
    values.sort_by_key(|value| value.size());
    let mut all = Vec::new();
    for rule in system.rules.iter().filter(|rule| !rule.left.is_linear()) {
        let mut choice = vec![0; rule.left.variable_bound() as usize];
        for _ in 0..count / 2 {
            if !advance(&mut choice, |_| values.len() - 1) {
                break;
            }
            all.push(rule.left.map_variables(&mut |variable| values[choice[variable as usize]].clone()));
        }
    }
    all.sort_by_key(Term::size);
    all.truncate(count);
    all
}

/// Instances and contexts of the sources, in which one of their reducts has a new redex.
fn grown(system: &System, sources: &IndexSet<Term>, count: usize, budget: &Budget<'_>) -> Vec<Term> {
    let rewriter = Rewriter::new(system);
    let mut seen = sources.clone();
    let mut all = Vec::new();
    // The size of each term that is still to be grown, and its position in `seen`.
    let mut pending: BinaryHeap<_> = sources.iter().enumerate().map(|(at, term)| Reverse((term.size(), at))).collect();
    while all.len() < count
        && !budget.is_spent()
        && let Some(Reverse((_, at))) = pending.pop()
    {
        let source = seen[at].clone();
        if at >= sources.len() {
            all.push(source.clone());
        }
        for node in Reducts::explore(&rewriter, &source, Traversal::Nearest, 3, budget).nodes.iter().take(8) {
            for rule in &system.rules {
                if budget.spend(10 * (rule.left.size() + node.term.size())).is_err() {
                    break;
                }
                for term in with_new_redex(&source, &node.term, &rule.left.shift(source.variable_bound())) {
                    if term.size() <= 4 * source.size() + 20 && seen.insert(term.renumber(&mut Vec::new())) {
                        pending.push(Reverse((term.size(), seen.len() - 1)));
                    }
                }
            }
        }
    }
    all
}

/// Instances of `source` in whose `reduct` some part matches `left`, and then contexts that `left` puts around it.
fn with_new_redex(source: &Term, reduct: &Term, left: &Term) -> Vec<Term> {
    let mut terms = Vec::new();
    for part in reduct.subterms().filter(|part| !part.is_var()) {
        if let Some(unifier) = unify(part, left) {
            terms.push(unifier.apply(source));
        }
    }
    for (position, part) in left.positions().into_iter().skip(1) {
        if let Some(unifier) = unify(part, reduct) {
            terms.push(unifier.apply(&left.replace(&position, source.clone())));
        }
    }
    terms
}
