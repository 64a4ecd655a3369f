//! Decreasing diagrams with a number for each rule: van Oostrom (2008), and Zankl, Felgenhauer and Middeldorp,
//! "Labelings for decreasing diagrams" (2015), for duplicating rules and for parallel steps. SAT finds the numbers.

use super::goal::{Fork, Goal};
use super::prover::Prover;
use crate::base::budget::Budget;
use crate::check::confluence::proof::{Closing, Join, Proof, Reason};
use crate::check::confluence::reducts::Reducts;
use crate::check::termination::{Bit, Gates};
use crate::check::trs::{Derivation, Step, System};
use crate::term::open::{Term, Var, matching};

const MAX_LABEL: usize = 7;
/// For each peak, the nearest so many common reducts are offered.
const MAX_MEETINGS: usize = 40;

impl Prover {
    pub(super) fn labelled(&self, goal: &Goal<'_>, forks: &[Fork<'_>], budget: &Budget<'_>) -> Option<Proof> {
        let (labels, closings) = label(goal.system, forks, false, budget)?;
        let termination = self.relatively(goal.system, |at| goal.system.rules[at].is_duplicating(), budget)?;
        Some(goal.proof(Reason::Labelled(labels, termination), closings))
    }

    pub(super) fn parallel_labelled(&self, goal: &Goal<'_>, forks: &[Fork<'_>], budget: &Budget<'_>) -> Option<Proof> {
        let (labels, closings) = label(goal.system, forks, true, budget)?;
        Some(goal.proof(Reason::ParallelLabelled(labels), closings))
    }
}

fn label(
    system: &System,
    forks: &[Fork<'_>],
    is_parallel: bool,
    budget: &Budget<'_>,
) -> Option<(Vec<usize>, Vec<Closing>)> {
    let mut gates = Gates::new(budget);
    let levels = MAX_LABEL.min(system.rules.len());
    let above: Vec<Vec<_>> = system.rules.iter().map(|_| (0..levels).map(|_| gates.fresh()).collect()).collect();
    above.iter().flat_map(|bits| bits.windows(2)).for_each(|pair| gates.require(&[pair[0], !pair[1]]));
    let mut encoder = Encoder { system, gates, above, is_parallel, known: Default::default() };
    let ways: Vec<_> = forks.iter().map(|fork| encoder.fork(fork)).collect();
    let solved = encoder.gates.solve(u64::MAX);
    let _ = budget.spend(encoder.gates.work_done() as usize);
    solved.ok()?;

    let holds = |bit: &Bit| encoder.gates.value(*bit);
    let labels = encoder.above.iter().map(|bits| bits.iter().filter(|bit| holds(bit)).count()).collect();
    let chosen = |paths: &Paths| paths.iter().find(|(bit, _)| holds(bit)).map(|(_, path)| path.clone());
    let close = |(fork, ways): (&Fork<'_>, Vec<[Paths; 2]>)| {
        let join = ways.iter().find_map(|[left, right]| Some(Join { left: chosen(left)?, right: chosen(right)? }))?;
        Some(Closing { peak: fork.peak.clone(), join })
    };
    Some((labels, forks.iter().zip(ways).map(close).collect::<Option<_>>()?))
}

/// Derivations to one term, each with the bit that says that it is decreasing.
type Paths = Vec<(Bit, Derivation)>;

struct Encoder<'a> {
    system: &'a System,
    gates: Gates,
    /// For each rule, whether its label is above 0, above 1, and so on.
    above: Vec<Vec<Bit>>,
    is_parallel: bool,
    known: crate::base::hash::HashMap<(usize, usize), Bit>,
}

impl Encoder<'_> {
    fn less(&mut self, a: usize, b: usize) -> Bit {
        let Encoder { gates, above, known, .. } = self;
        *known.entry((a, b)).or_insert_with(|| {
            let levels: Vec<_> = above[a].iter().zip(&above[b]).map(|(&a, &b)| gates.and(!a, b)).collect();
            gates.any(levels)
        })
    }

    /// Whether the label of `rule` is below the greatest of some rules, or with `or_equal`, not above it.
    fn below(&mut self, rule: usize, others: &[usize], or_equal: bool) -> Bit {
        let compare = |&other: &usize| if or_equal { !self.less(other, rule) } else { self.less(rule, other) };
        let bits: Vec<_> = others.iter().map(compare).collect();
        self.gates.any(bits)
    }

    fn fork(&mut self, fork: &Fork<'_>) -> Vec<[Paths; 2]> {
        let (inner, outer): (Vec<_>, _) = (fork.peak.inner.iter().map(|step| step.1).collect(), [fork.peak.outer]);
        let variables = fork.peak.inner_variables();
        let firsts = fork.left.nodes.iter().enumerate().filter(|&(at, node)| fork.left.find(&node.term)[0] == at);
        let mut meetings: Vec<_> =
            firsts.map(|it| it.1).filter(|node| !fork.right.find(&node.term).is_empty()).collect();
        meetings.sort_by_key(|node| node.depth + fork.right.nodes[fork.right.find(&node.term)[0]].depth);
        let (mut ways, mut options) = (Vec::new(), Vec::new());
        for node in meetings.into_iter().take(MAX_MEETINGS) {
            let mut side = |reducts: &Reducts, own: &[usize], other: &[usize], variables| -> Paths {
                let paths = reducts.find(&node.term).iter().map(|&at| reducts.derivation(at));
                paths.map(|path| (self.decreasing(&path, own, other, variables), path)).collect()
            };
            let both =
                [side(&fork.left, &inner, &outer, None), side(&fork.right, &outer, &inner, Some(&variables[..]))];
            let [left, right] = both.each_ref().map(|paths| self.gates.any(paths.iter().map(|path| path.0)));
            options.push(self.gates.and(left, right));
            ways.push(both);
        }
        self.gates.require(&options);
        ways
    }

    /// Steps below `own`, then one step or parallel step not above `other`, then steps below either.
    fn decreasing(&mut self, path: &Derivation, own: &[usize], other: &[usize], variables: Option<&[Var]>) -> Bit {
        let (steps, either) = (&path.steps, [own, other].concat());
        let mut options = Vec::new();
        for start in 0..=steps.len() {
            let from = start.checked_sub(1).map_or(&path.start, |before| &steps[before].to);
            for end in start..=steps.len().min(start + if self.is_parallel { 4 } else { 1 }) {
                self.gates.tick();
                let middle = &steps[start..end];
                let is_one =
                    |last: &Step| !self.is_parallel || self.is_parallel_step(from, &last.to, middle, variables);
                if !middle.last().is_none_or(is_one) {
                    continue;
                }
                let bit = |(at, step): (usize, &Step)| match at {
                    _ if at < start => self.below(step.rule, own, false),
                    _ if at < end => self.below(step.rule, other, true),
                    _ => self.below(step.rule, &either, false),
                };
                let bits: Vec<_> = steps.iter().enumerate().map(bit).collect();
                options.push(self.gates.all(bits));
            }
        }
        self.gates.any(options)
    }

    /// By the rules of `steps`, and with no other variables in what they write.
    fn is_parallel_step(&self, from: &Term, to: &Term, steps: &[Step], variables: Option<&[Var]>) -> bool {
        let gives = |step: &Step| {
            let rule = &self.system.rules[step.rule];
            matching(&rule.left, from).is_some_and(|matcher| matcher.apply(&rule.right) == *to)
        };
        let mut arguments = from.args().iter().zip(to.args());
        from == to
            || (steps.iter().any(gives)
                && variables.is_none_or(|allowed| to.variables().all(|it| allowed.contains(&it))))
            || (!from.is_var()
                && from.root() == to.root()
                && arguments.all(|(a, b)| self.is_parallel_step(a, b, steps, variables)))
    }
}
