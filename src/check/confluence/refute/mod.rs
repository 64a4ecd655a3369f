//! The search for a term with two reducts that never meet again.
//!
//! The cheapest obstacles go first: two normal forms of a peak, and then finite sets of reducts and clashing caps, from
//! many start terms. Two reducts that were not seen to meet are a *suspect*, which tree automata may still separate.

mod automata;
mod caps;
mod guess;
mod starts;

use super::effort::Effort;
use super::proof::{Obstacle, Refutation, Suspect};
use super::reducts::{Reducts, Traversal, join};
use crate::base::budget::Budget;
use crate::base::hash::{HashSet, IndexSet};
use crate::check::trs::{Derivation, Peak, Rewriter, Step, Strategy, System};
use crate::term::open::Term;

/// Among so many reducts of one term, pairs are tried.
const CANDIDATES: usize = 24;
const SUSPECTS_OF_A_TERM: usize = 4;
const MAX_SUSPECTS: usize = 400;

pub(super) fn refute(system: &System, peaks: &[Peak], effort: Effort, budget: &Budget<'_>) -> Option<Refutation> {
    let rewriter = Rewriter::new(system);
    let mut search =
        RefutationSearch { system, rewriter: &rewriter, effort, suspects: Vec::new(), tried: HashSet::default() };
    let mut peaks: Vec<_> = peaks.iter().collect();
    peaks.sort_by_key(|peak| peak.source.size());
    let part = |parts| budget.share(budget.left() / parts);

    let share = part(4);
    if let Some(found) = peaks.iter().find_map(|peak| search.normal_forms(peak, &share)) {
        return Some(found);
    }
    drop(share);

    let share = part(2);
    let starts = starts::starts(system, &peaks, effort.starts, &share.share(share.left() / 4));
    for start in starts.iter().take_while(|_| !share.is_spent()) {
        if let Some(found) = search.explore(start, &share.share(share.left() / 8)) {
            return Some(found);
        }
    }
    drop(share);

    let found = automata::separate(system, &search.suspects, &part(2));
    found.or_else(|| guess::separate(system, &search.suspects, effort.states, budget))
}

struct RefutationSearch<'a> {
    system: &'a System,
    rewriter: &'a Rewriter<'a>,
    effort: Effort,
    suspects: Vec<Suspect>,
    tried: HashSet<(Term, Term)>,
}

impl RefutationSearch<'_> {
    /// Follows both sides of a peak to their ends, innermost and outermost.
    fn normal_forms(&self, peak: &Peak, budget: &Budget<'_>) -> Option<Refutation> {
        let mut first: Option<Derivation> = None;
        for strategy in [Strategy::Innermost, Strategy::Outermost] {
            for (rule, to) in [(peak.inner[0].rule, &peak.left), (peak.outer, &peak.right)] {
                let Ok(rest) = self.rewriter.normalise_by(to, strategy, &budget.share(self.effort.normalising)) else {
                    continue;
                };
                let derivation =
                    Derivation { start: peak.source.clone(), steps: vec![Step { rule, to: to.clone() }] }.then(rest);
                let first = first.get_or_insert_with(|| derivation.clone());
                if first.end() != derivation.end() {
                    return Some(Refutation { forks: [first.clone(), derivation], obstacle: Obstacle::NormalForms });
                }
            }
        }
        None
    }

    /// Looks for an obstacle among the reducts of a term. If there is none, it notes some suspects.
    fn explore(&mut self, start: &Term, budget: &Budget<'_>) -> Option<Refutation> {
        let reducts = Reducts::explore(
            self.rewriter,
            start,
            Traversal::Smallest,
            self.effort.reducts,
            &budget.share(budget.left() / 2),
        );
        let graph = Graph::new(&reducts);
        let forks = |a, b| [reducts.derivation(a), reducts.derivation(b)];
        if let Some([a, b]) = graph.two_sinks() {
            let terms = |at| graph.descendants(at).into_iter().map(|it| reducts.nodes[it].term.clone()).collect();
            let are_normal = graph.successors[a].is_empty() && graph.successors[b].is_empty();
            let obstacle = if are_normal { Obstacle::NormalForms } else { Obstacle::Finite([terms(a), terms(b)]) };
            return Some(Refutation { forks: forks(a, b), obstacle });
        }
        if self.system.signature.has_laws() || reducts.nodes.iter().all(|node| node.successors.is_some()) {
            return None;
        }

        let mut candidates: Vec<_> = (1..reducts.nodes.len()).collect();
        candidates.sort_by_key(|&at| 2 * reducts.nodes[at].depth + reducts.nodes[at].term.size());
        let caps = candidates.iter().take(8 * CANDIDATES).map(|&at| (at, &reducts.nodes[at].term));
        if let Some(([a, b], caps)) = caps::clashing(self.system, caps, budget) {
            return Some(Refutation { forks: forks(a, b), obstacle: Obstacle::Caps(caps) });
        }

        // Two reducts are suspect if neither the graph nor a short search joins them.
        candidates.truncate(CANDIDATES);
        let below: Vec<HashSet<_>> = candidates.iter().map(|&at| graph.descendants(at).into_iter().collect()).collect();
        budget.spend(4 * below.iter().map(HashSet::len).sum::<usize>()).ok()?;
        let pairs = (0..candidates.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
        let pairs =
            pairs.filter(|&(a, b)| below[a].is_disjoint(&below[b])).map(|(a, b)| (candidates[a], candidates[b]));
        let room = SUSPECTS_OF_A_TERM.min(MAX_SUSPECTS - self.suspects.len());
        let is_suspect = |&(a, b): &(usize, usize)| {
            let ends = [&reducts.nodes[a].term, &reducts.nodes[b].term];
            self.tried.insert((ends[0].clone(), ends[1].clone()))
                && join(self.rewriter, ends, self.effort.reducts / 2, budget).is_none()
                && !budget.is_spent()
        };
        let suspects: Vec<_> = pairs.take(2 * SUSPECTS_OF_A_TERM).filter(is_suspect).take(room).collect();
        self.suspects.extend(suspects.into_iter().map(|(a, b)| forks(a, b)));
        None
    }
}

/// The steps among the reducts that were explored.
struct Graph {
    successors: Vec<Vec<usize>>,
    predecessors: Vec<Vec<usize>>,
    unexpanded: Vec<usize>,
}

impl Graph {
    fn new(reducts: &Reducts) -> Graph {
        let successors: Vec<_> = reducts.nodes.iter().map(|node| node.successors.clone().unwrap_or_default()).collect();
        let mut predecessors = vec![Vec::new(); successors.len()];
        for (from, targets) in successors.iter().enumerate() {
            for &to in targets {
                predecessors[to].push(from);
            }
        }
        let unexpanded = (0..successors.len()).filter(|&at| reducts.nodes[at].successors.is_none()).collect();
        Graph { successors, predecessors, unexpanded }
    }

    fn descendants(&self, at: usize) -> Vec<usize> {
        closure(&self.successors, &[at]).into_iter().collect()
    }

    /// Two nodes whose reducts are all known, and who have none in common.
    fn two_sinks(&self) -> Option<[usize; 2]> {
        let mut excluded = closure(&self.predecessors, &self.unexpanded);
        Some([self.sink(&mut excluded)?, self.sink(&mut excluded)?])
    }

    /// The first node of a strongly connected component that no step leaves. All that reach it are excluded then.
    fn sink(&self, excluded: &mut IndexSet<usize>) -> Option<usize> {
        let mut at = (0..self.successors.len()).find(|at| !excluded.contains(at))?;
        loop {
            let above = closure(&self.predecessors, &[at]);
            let below = self.descendants(at);
            let Some(&lower) = below.iter().rfind(|node| !above.contains(*node)) else {
                excluded.extend(above);
                return below.into_iter().min();
            };
            at = lower;
        }
    }
}

fn closure(edges: &[Vec<usize>], from: &[usize]) -> IndexSet<usize> {
    let mut reached: IndexSet<_> = from.iter().copied().collect();
    let mut next = 0;
    while let Some(&at) = reached.get_index(next) {
        reached.extend(&edges[at]);
        next += 1;
    }
    reached
}
