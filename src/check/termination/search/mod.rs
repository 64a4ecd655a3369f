//! The search for a proof or a loop.
//!
//! It removes rules by monotone orders, goes over to dependency pairs, splits those along their graph, and removes
//! pairs from each component. If that fails it looks for a loop, and then tries the problem in other forms. All this
//! starts again at each level of effort, and what each formula gave is remembered.

mod loops;
pub(super) mod pairs;
pub(super) mod plan;
pub(super) mod variants;

use loops::Call;
use pairs::Symbols;
use plan::Stage;

use super::encode::{self, Failure, Template};
use super::estimate::Estimate;
use super::problem::{Arrow, Goal, Problem};
use super::proof::{Loop, Method, Order, Refinement, Step, Transformation};
use super::verify::{check_innermost_loop, transform};
use crate::base::budget::Budget;
use crate::base::hash::{HashMap, HashSet};
use crate::term::open::Signature;

/// Refinement stops at this many pairs.
const MAX_REFINED_PAIRS: usize = 40;
/// Labelling stops at this many rules.
const MAX_LABELLED_RULES: usize = 200;
/// A larger rule starts no loop.
const MAX_LOOP_RULE: usize = 2_000;
/// The graph of more pairs might not fit in memory.
const MAX_PAIRS: usize = 8_000;
/// The work for one transformation.
const TRANSFORM_WORK: u64 = 2_000_000;
/// For the loops that are sought before any proof.
const EASY_LOOP_WORK: u64 = 100_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Loops {
    Sought,
    OnlyEasyOnes,
}

pub(super) enum Outcome {
    /// With the signature, which has gained symbols.
    Proof(Step, Signature),
    Loop(Loop),
    /// With the problems that were left.
    Open(Vec<Problem>, Signature),
}

/// A proof, or the problems that were left.
type Attempt = Result<Step, Vec<Problem>>;

enum Tried {
    Found(Order, Problem),
    /// With the effort that did not suffice.
    Failed(u64),
}

struct ProofSearch<'a> {
    budget: &'a Budget<'a>,
    symbols: Symbols,
    tried: HashMap<Problem, HashMap<Template, Tried>>,
}

/// How hard one problem is tried.
#[derive(Clone, Copy)]
struct Effort {
    level: usize,
    /// How many more times all pairs may be refined.
    refinements: usize,
}

pub(super) fn decide(problem: &Problem, signature: &Signature, loops: Loops, budget: &Budget<'_>) -> Outcome {
    if !problem.rules.iter().all(Arrow::is_proper) {
        let open = || Outcome::Open(vec![problem.clone()], signature.clone());
        return loops::of_improper_rule(problem).map_or_else(open, Outcome::Loop);
    }

    let mut search = ProofSearch { budget, symbols: Symbols::new(signature), tried: HashMap::default() };
    let mut open = vec![problem.clone()];
    if let Some(found) = search.find_loop(problem, &open, EASY_LOOP_WORK) {
        return Outcome::Loop(found);
    }

    for (level, work) in plan::EFFORTS.into_iter().enumerate() {
        match search.prove_rules(problem, Effort { level, refinements: 0 }) {
            Ok(proof) => return Outcome::Proof(proof, search.symbols.signature),
            Err(_) if budget.is_spent() && level > 0 => break,
            Err(left) => open = left,
        }
        if loops == Loops::Sought
            && let Some(found) = search.find_loop(problem, &open, work)
        {
            return Outcome::Loop(found);
        }
        if let Some(proof) = search.prove_variant(problem, level) {
            return Outcome::Proof(proof, search.symbols.signature);
        }
    }
    Outcome::Open(open, search.symbols.signature)
}

/// Puts steps, each of which leaves one problem, before a proof of the last of these.
fn chain(steps: Vec<(Problem, Method)>, last: Step) -> Step {
    steps.into_iter().rfold(last, |rest, (problem, method)| Step { problem, method, rest: vec![rest] })
}

impl ProofSearch<'_> {
    /// A loop can only go through the calls whose pairs are still open.
    fn find_loop(&mut self, problem: &Problem, open: &[Problem], work: u64) -> Option<Loop> {
        let (marks, _) = pairs::dependency_pairs(problem, &mut self.symbols);
        let pairs: HashSet<_> = open.iter().flat_map(|it| &it.pairs).map(|pair| (&pair.left, &pair.right)).collect();
        let mut calls = Vec::new();
        for (index, rule) in problem.rules.iter().enumerate().filter(|(_, rule)| rule.size() < MAX_LOOP_RULE) {
            for (position, call) in rule.right.positions() {
                if let Some(pair) = pairs::pair_of(rule, call, &marks)
                    && (pairs.is_empty() || pairs.contains(&(&pair.left, &pair.right)))
                {
                    calls.push(Call { rule: index, position });
                }
            }
        }
        let budget = &self.budget.share(work);
        let is_accepted =
            |found: &Loop| problem.goal == Goal::Derivations || check_innermost_loop(problem, found, budget).is_ok();
        loops::find(problem, &calls, &is_accepted, budget)
    }

    /// The first template that removes something.
    fn find_order(&mut self, problem: &Problem, level: usize, stage: Stage) -> Option<(Method, Problem)> {
        let tried = self.tried.entry(problem.clone()).or_default();
        let effort = plan::EFFORTS[level];
        let templates: Vec<_> = plan::templates(problem, level, stage).collect();
        // One that has worked before goes first.
        let known = templates.iter().find(|it| matches!(tried.get(it), Some(Tried::Found(..))));
        for &template in known.into_iter().chain(&templates) {
            let entry = tried.entry(template).or_insert(Tried::Failed(0));
            if matches!(*entry, Tried::Failed(spent) if spent < effort) && !self.budget.is_spent() {
                *entry = match encode::find(problem, template, &self.budget.share(effort)) {
                    Ok((order, rest)) => Tried::Found(order, rest),
                    Err(Failure::Impossible) => Tried::Failed(u64::MAX),
                    Err(Failure::Unfinished) => Tried::Failed(effort),
                };
            }
            if let Tried::Found(order, rest) = entry {
                return Some((Method::Order(order.clone()), rest.clone()));
            }
        }
        None
    }

    /// Removes rules while that is cheap.
    fn remove_rules(&mut self, problem: &Problem) -> (Vec<(Problem, Method)>, Problem) {
        let mut steps = Vec::new();
        let mut problem = problem.clone();
        while !problem.is_trivial()
            && let Some((method, rest)) = self.find_order(&problem, 0, Stage::Early)
        {
            steps.push((std::mem::replace(&mut problem, rest), method));
        }
        (steps, problem)
    }

    /// Rule removal, then dependency pairs, and if those fail, rule removal by stronger orders.
    fn prove_rules(&mut self, problem: &Problem, effort: Effort) -> Attempt {
        let (mut steps, problem) = self.remove_rules(problem);
        if problem.is_trivial() {
            return Ok(chain(steps, Step { problem, method: Method::Trivial, rest: Vec::new() }));
        }
        let (marks, parts) = pairs::dependency_pairs(&problem, &mut self.symbols);
        let last = match self.prove_all(&problem, Method::Pairs(marks), &parts, effort, Self::prove_chains) {
            Ok(proof) => proof,
            Err(open) => {
                let (method, rest) = self.find_order(&problem, effort.level, Stage::Stuck).ok_or(open)?;
                steps.push((problem, method));
                self.prove_rules(&rest, effort)?
            }
        };
        Ok(chain(steps, last))
    }

    /// Goes on after a part has failed only where the open parts are of use: a loop may be in any of them.
    fn prove_all(
        &mut self,
        problem: &Problem,
        method: Method,
        parts: &[Problem],
        effort: Effort,
        prove: fn(&mut Self, &Problem, Effort) -> Attempt,
    ) -> Attempt {
        let mut rest = Vec::new();
        let mut open = Vec::new();
        for part in parts {
            let effort = if open.is_empty() { effort } else { Effort { level: 0, refinements: 0 } };
            match prove(self, part, effort) {
                Ok(proof) => rest.push(proof),
                Err(left) => open.extend(left),
            }
        }
        if open.is_empty() { Ok(Step { problem: problem.clone(), method, rest }) } else { Err(open) }
    }

    /// Splits the pairs into the components of their graph.
    fn prove_chains(&mut self, problem: &Problem, effort: Effort) -> Attempt {
        if problem.is_trivial() {
            return Ok(Step { problem: problem.clone(), method: Method::Trivial, rest: Vec::new() });
        }
        if problem.pairs.len() > MAX_PAIRS {
            return Err(vec![problem.clone()]);
        }
        let components = Estimate::new(problem, self.budget).components();
        match &components[..] {
            _ if self.budget.is_spent() => Err(vec![problem.clone()]),
            [only] if only == problem => self.prove_component(problem, effort),
            _ => self.prove_all(problem, Method::Graph, &components, effort, Self::prove_component),
        }
    }

    /// Removes some pairs, by the subterm criterion or by an order, and goes on with the others.
    fn prove_component(&mut self, problem: &Problem, effort: Effort) -> Attempt {
        let projected = encode::project(problem, &self.budget.share(plan::EFFORTS[0]));
        let projected = projected.map(|(projection, rest)| (Method::Subterm(projection), rest));
        if let Some((method, rest)) = projected.or_else(|| self.find_order(problem, effort.level, Stage::Early)) {
            return self.prove_all(problem, method, &[rest], effort, Self::prove_chains);
        }
        let refined = if effort.refinements > 0 { self.prove_refined(problem, effort) } else { None };
        refined.ok_or_else(|| vec![problem.clone()])
    }

    /// Applies a transformation if it is valid, and notes the step.
    fn apply(&self, steps: &mut Vec<(Problem, Method)>, problem: &mut Problem, how: Transformation) -> bool {
        let Ok(next) = transform(problem, &how, &self.budget.share(TRANSFORM_WORK)) else { return false };
        steps.push((std::mem::replace(problem, next), Method::Transform(how)));
        true
    }

    /// Switches to innermost chains, or else replaces each pair by its special cases.
    fn prove_refined(&mut self, problem: &Problem, mut effort: Effort) -> Option<Step> {
        let mut steps = Vec::new();
        let mut refined = problem.clone();
        if problem.goal == Goal::InnermostChains || !self.apply(&mut steps, &mut refined, Transformation::Innermost) {
            effort.refinements -= 1;
            for pair in &problem.pairs {
                let index = refined.pairs.iter().position(|other| other == pair)?;
                for how in
                    [Refinement::Rewrite, Refinement::Narrow, Refinement::Instantiate, Refinement::InstantiateForward]
                {
                    if !self.apply(&mut steps, &mut refined, Transformation::Refine(how, index)) {
                        continue;
                    }
                    if !refined.pairs.contains(pair) && refined.pairs.len() <= MAX_REFINED_PAIRS {
                        break;
                    }
                    // It has gained nothing, so take it back.
                    (refined, _) = steps.pop()?;
                }
            }
        }
        if steps.is_empty() {
            return None;
        }
        Some(chain(steps, self.prove_chains(&refined, effort).ok()?))
    }

    /// Tries the problem in other forms, each a level behind the plain one, but for the cheapest.
    fn prove_variant(&mut self, problem: &Problem, level: usize) -> Option<Step> {
        let (removals, problem) = self.remove_rules(problem);
        if !problem.is_plain() {
            return None;
        }
        let behind = level.saturating_sub(1);
        let mut variants = Vec::new();
        if problem.goal == Goal::Derivations {
            variants = variants::uncurryings(&problem, &mut self.symbols);
            variants.extend([Transformation::Reverse, Transformation::Contexts]);
        }
        for how in variants {
            let mut steps = removals.clone();
            let mut variant = problem.clone();
            let is_labelled = matches!(how, Transformation::Contexts);
            if is_labelled && level == 0 {
                continue;
            }
            if !self.apply(&mut steps, &mut variant, how) {
                continue;
            }
            if is_labelled {
                let labelling = variants::root_labelling(&variant, &mut self.symbols);
                if !labelling.is_some_and(|it| self.apply(&mut steps, &mut variant, it))
                    || variant.rules.len() > MAX_LABELLED_RULES
                {
                    continue;
                }
            }
            let refinements = if is_labelled { 0 } else { level.min(2) };
            if let Ok(proof) = self.prove_rules(&variant, Effort { level: behind, refinements }) {
                return Some(chain(steps, proof));
            }
        }

        // Last, the problem as it is, with its pairs refined more often.
        let proof = self.prove_rules(&problem, Effort { level: behind, refinements: 2 + 2 * level }).ok()?;
        Some(chain(removals, proof))
    }
}
