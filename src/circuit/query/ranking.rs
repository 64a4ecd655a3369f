//! The best models of a smooth d-DNNF, in order.
//!
//! A model is a tree: a choice at each disjunction that a walk from the root meets. One pass finds the best tree below
//! each node. Any other is that of the root with some *detours*, at which it takes another child than the best. The
//! trees that add one later detour to a given tree are no better than it, and each tree comes from just one other in
//! this way. So a queue of them gives all in order (Lawler's method), at one walk for each.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use dashu_int::IBig;

use crate::base::limits::{Limits, Stop};
use crate::circuit::dag::{Dag, Gate, NodeId};
use crate::circuit::share::{Precision, Share};
use crate::sat::Lit;

/// What a set of literals is worth. The least is the best, and joining with a third never reverses the order of two.
pub(super) trait Score: Clone + Ord {
    /// Of no literals.
    const NEUTRAL: Self;
    fn join(self, other: &Self) -> Self;
}

/// Costs add up.
impl Score for IBig {
    const NEUTRAL: IBig = IBig::ZERO;

    fn join(self, other: &IBig) -> IBig {
        self + other
    }
}

/// Weights multiply, and the greater comes first.
#[derive(Clone)]
pub(super) struct Heaviness(pub(super) Share);

impl Score for Heaviness {
    const NEUTRAL: Heaviness = Heaviness(Share::ONE);

    fn join(self, other: &Heaviness) -> Heaviness {
        Heaviness(self.0.times(&other.0, Precision::WEIGHTED))
    }
}

impl Ord for Heaviness {
    fn cmp(&self, other: &Heaviness) -> Ordering {
        other.0.compare(&self.0)
    }
}

impl PartialOrd for Heaviness {
    fn partial_cmp(&self, other: &Heaviness) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Heaviness {
    fn eq(&self, other: &Heaviness) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Heaviness {}

/// At the disjunction that a walk meets after `passed` others, this child is taken.
#[derive(Clone, Copy)]
struct Detour {
    passed: usize,
    child: NodeId,
}

struct Ranking<'a, S> {
    dag: &'a Dag,
    /// The score of the best tree below each node, if it has a tree.
    best: Vec<Option<S>>,
    /// The trees that may come next, by their detours. Of equal scores, the one that was offered first wins.
    queue: BTreeMap<(S, u64), Vec<Detour>>,
    offers: u64,
    /// How many more trees are asked for. The queue holds no more than that.
    wanted: usize,
}

/// The `top` best models with their scores. A literal with no `score` cannot hold.
pub(super) fn rank<S: Score>(
    dag: &Dag,
    score: impl Fn(Lit) -> Option<S>,
    top: usize,
    limits: &Limits,
) -> Result<Vec<(S, Vec<Lit>)>, Stop> {
    let mut best: Vec<Option<S>> = Vec::with_capacity(dag.node_count());
    for (_, gate, children) in dag.iter() {
        limits.check()?;
        let mut parts = children.iter().map(|&child| best[child as usize].as_ref());
        best.push(match gate {
            Gate::Literal(literal) => score(literal),
            Gate::And => parts.try_fold(S::NEUTRAL, |whole, part| Some(whole.join(part?))),
            Gate::Or => parts.flatten().min().cloned(),
        });
    }

    let of_root = best[dag.root() as usize].clone();
    let mut ranking = Ranking { dag, best, queue: BTreeMap::new(), offers: 0, wanted: top };
    if let Some(score) = of_root {
        ranking.offer(score, Vec::new);
    }
    let mut ranked = Vec::new();
    while let Some(((score, _), detours)) = ranking.queue.pop_first() {
        limits.check()?;
        ranking.wanted -= 1;
        ranked.push((score, ranking.walk(&detours)));
    }
    Ok(ranked)
}

impl<S: Score> Ranking<'_, S> {
    fn best_of(&self, node: NodeId) -> &S {
        self.best[node as usize].as_ref().expect("a walk meets only nodes that have a tree")
    }

    fn offer(&mut self, score: S, detours: impl FnOnce() -> Vec<Detour>) {
        if self.queue.len() == self.wanted {
            if self.queue.last_key_value().is_none_or(|((worst, _), _)| *worst <= score) {
                return;
            }
            self.queue.pop_last();
        }
        self.offers += 1;
        self.queue.insert((score, self.offers), detours());
    }

    /// Gives the model of a tree, and offers each tree that has one later detour.
    fn walk(&mut self, detours: &[Detour]) -> Vec<Lit> {
        let dag = self.dag;
        let mut model = Vec::new();
        let mut so_far = S::NEUTRAL;
        let mut passed = 0;
        let mut ahead = detours.iter().peekable();
        // Each node waits with the best score of all that wait beneath it.
        let mut pending = vec![(dag.root(), S::NEUTRAL)];
        while let Some((node, mut beneath)) = pending.pop() {
            let children = dag.children(node);
            match dag.gate(node) {
                Gate::Literal(literal) => {
                    so_far = so_far.join(self.best_of(node));
                    model.push(literal);
                }
                Gate::And => {
                    for &child in children {
                        pending.push((child, beneath.clone()));
                        beneath = beneath.join(self.best_of(child));
                    }
                }
                Gate::Or => {
                    let is_best = |child: &&NodeId| self.best[**child as usize] == self.best[node as usize];
                    let mut taken = *children.iter().find(is_best).expect("one child is the best");
                    if let Some(detour) = ahead.next_if(|detour| detour.passed == passed) {
                        taken = detour.child;
                    } else if ahead.peek().is_none() {
                        let around = so_far.clone().join(&beneath);
                        for &child in children.iter().filter(|&&child| child != taken) {
                            let Some(own) = &self.best[child as usize] else { continue };
                            self.offer(around.clone().join(own), || [detours, &[Detour { passed, child }]].concat());
                        }
                    }
                    passed += 1;
                    pending.push((taken, beneath));
                }
            }
        }
        model.sort_unstable();
        model
    }
}
