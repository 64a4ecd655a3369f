//! Decreasing diagrams with a number for each rule: van Oostrom (2008), and Zankl, Felgenhauer and Middeldorp,
//! "Labelings for decreasing diagrams" (2015), for duplicating rules and for parallel steps. SAT finds the numbers.

use super::goal::{Fork, Goal};
use super::prover::Prover;
use crate::base::budget::Budget;
use crate::base::hash::HashMap;
use crate::check::confluence::proof::{Closing, Join, Proof, Reason, Steps};
use crate::check::confluence::reducts::Reducts;
use crate::check::termination::{Bit, Gates};
use crate::check::trs::{Derivation, Step, System};
use crate::term::open::{Term, Var, matching};

const MAX_LABEL: usize = 7;
/// For each peak, the nearest so many common reducts are offered.
const MAX_MEETINGS: usize = 40;

impl Prover {
    pub(super) fn labelled(&self, goal: &Goal<'_>, forks: &[Fork<'_>], budget: &Budget<'_>) -> Option<Proof> {
        let (labels, closings) = label(goal.system, forks, Steps::Single, budget)?;
        let termination = self.relatively(goal.system, |at| goal.system.rules[at].is_duplicating(), budget)?;
        Some(goal.proof(Reason::Labelled(labels, termination), closings))
    }

    pub(super) fn parallel_labelled(&self, goal: &Goal<'_>, forks: &[Fork<'_>], budget: &Budget<'_>) -> Option<Proof> {
        let (labels, closings) = label(goal.system, forks, Steps::Parallel, budget)?;
        Some(goal.proof(Reason::ParallelLabelled(labels), closings))
    }
}

fn label(system: &System, forks: &[Fork<'_>], steps: Steps, budget: &Budget<'_>) -> Option<(Vec<usize>, Vec<Closing>)> {
    let mut gates = Gates::new(budget);
    // The labels are numbers in unary.
    let levels = MAX_LABEL.min(system.rules.len());
    let above: Vec<Vec<_>> = system.rules.iter().map(|_| (0..levels).map(|_| gates.fresh()).collect()).collect();
    for pair in above.iter().flat_map(|bits| bits.windows(2)) {
        gates.require(&[pair[0], !pair[1]]);
    }
    let mut encoder = Encoder { system, gates, above, steps, known: HashMap::default() };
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
    steps: Steps,
    known: HashMap<(usize, usize), Bit>,
}

impl Encoder<'_> {
    fn less(&mut self, a: usize, b: usize) -> Bit {
        let Encoder { gates, above, known, .. } = self;
        *known.entry((a, b)).or_insert_with(|| {
            let levels: Vec<_> = above[a].iter().zip(&above[b]).map(|(&a, &b)| gates.and(!a, b)).collect();
            gates.any(levels)
        })
    }

    /// Whether the label of `rule` is below the greatest of some rules.
    fn below(&mut self, rule: usize, others: &[usize]) -> Bit {
        let bits: Vec<_> = others.iter().map(|&other| self.less(rule, other)).collect();
        self.gates.any(bits)
    }

    fn at_most(&mut self, rule: usize, others: &[usize]) -> Bit {
        let bits: Vec<_> = others.iter().map(|&other| !self.less(other, rule)).collect();
        self.gates.any(bits)
    }

    /// Requires a decreasing join of the peak. Gives the paths from both sides to each common reduct.
    fn fork(&mut self, fork: &Fork<'_>) -> Vec<[Paths; 2]> {
        let inner: Vec<_> = fork.peak.inner.iter().map(|step| step.rule).collect();
        let outer = [fork.peak.outer];
        let variables = fork.peak.inner_variables();
        let firsts = fork.left.nodes.iter().enumerate().filter(|&(at, node)| fork.left.find(&node.term)[0] == at);
        let mut meetings: Vec<_> =
            firsts.map(|(_, node)| node).filter(|node| !fork.right.find(&node.term).is_empty()).collect();
        meetings.sort_by_key(|node| node.depth + fork.right.nodes[fork.right.find(&node.term)[0]].depth);

        let mut ways = Vec::new();
        let mut options = Vec::new();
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
        let steps = &path.steps;
        let either = [own, other].concat();
        let mut options = Vec::new();
        for start in 0..=steps.len() {
            let from = start.checked_sub(1).map_or(&path.start, |before| &steps[before].to);
            for end in start..=steps.len().min(start + if self.steps == Steps::Parallel { 4 } else { 1 }) {
                self.gates.tick();
                let middle = &steps[start..end];
                let is_one = |last: &Step| {
                    self.steps == Steps::Single || self.is_parallel_step(from, &last.to, middle, variables)
                };
                if !middle.last().is_none_or(is_one) {
                    continue;
                }
                let bit = |(at, step): (usize, &Step)| match at {
                    _ if at < start => self.below(step.rule, own),
                    _ if at < end => self.at_most(step.rule, other),
                    _ => self.below(step.rule, &either),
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
