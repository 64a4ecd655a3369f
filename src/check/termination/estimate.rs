//! What the rules can do to a term, estimated from above: the dependency graph and the usable rules.
//!
//! Both rest on the *cap* of a term: a new variable replaces each part that some step may change. Whatever an instance
//! of the term rewrites to below its root is then an instance of the cap. `verify` has a slow twin of this file, so
//! that the two check each other.

use std::rc::Rc;

use crate::base::budget::Budget;
use crate::base::hash::{HashMap, IndexSet};
use crate::check::graph::cyclic_components;
use crate::check::termination::problem::{Arrow, Goal, Problem};
use crate::term::open::{Fun, Term, Var, matching, unify};

/// Once the budget is spent the answers are too small, and the caller must not go on.
pub(super) struct Estimate<'a> {
    problem: &'a Problem,
    budget: &'a Budget<'a>,
    by_root: HashMap<Fun, Vec<usize>>,
    /// Above all variables of the problem.
    offset: Var,
    applicable: HashMap<Term, Rc<[usize]>>,
    /// The roots after one step at the root or more. `None` stands for any root.
    later_roots: HashMap<Fun, IndexSet<Option<Fun>>>,
}

impl<'a> Estimate<'a> {
    pub fn new(problem: &'a Problem, budget: &'a Budget<'a>) -> Estimate<'a> {
        let mut by_root = HashMap::<_, Vec<_>>::default();
        for (at, rule) in problem.rules.iter().enumerate() {
            by_root.entry(rule.left.root().expect("rules are proper")).or_default().push(at);
        }
        let _ = budget.spend(2 * problem.rules.len());
        let offset = problem.arrows().map(Arrow::variable_bound).max().unwrap_or(0);
        Estimate { problem, budget, by_root, offset, applicable: HashMap::default(), later_roots: HashMap::default() }
    }

    fn rules_for(&self, term: &Term) -> impl Iterator<Item = (usize, &'a Arrow)> {
        let rules = term.root().and_then(|root| self.by_root.get(&root)).map_or(&[][..], |rules| rules);
        let _ = self.budget.spend(2 + 3 * rules.len());
        let problem = self.problem;
        rules.iter().map(move |&rule| (rule, &problem.rules[rule]))
    }

    /// The part that no step below the root changes, with its variables shifted by the offset.
    fn cap(&mut self, term: &Term) -> Term {
        self.cap_arguments(term, &mut (self.offset + term.variable_bound()))
    }

    fn cap_arguments(&mut self, term: &Term, fresh: &mut Var) -> Term {
        term.map_args(|argument| match argument {
            Term::Var(variable) if self.problem.goal == Goal::InnermostChains => Term::Var(variable + self.offset),
            Term::App(..) if self.applicable(argument).is_empty() => self.cap_arguments(argument, fresh),
            _ => Term::Var(std::mem::replace(fresh, *fresh + 1)),
        })
    }

    /// The rules that may apply at the root of an instance of `term`, after steps below it.
    pub fn applicable(&mut self, term: &Term) -> Rc<[usize]> {
        if self.budget.is_spent() || term.root().is_none_or(|root| !self.by_root.contains_key(&root)) {
            return Rc::new([]);
        }
        if let Some(known) = self.applicable.get(term) {
            return known.clone();
        }
        let cap = self.cap(term);
        let rules =
            self.rules_for(term).filter(|(_, rule)| unify(&cap, &rule.left).is_some()).map(|(at, _)| at).collect();
        self.applicable.entry(term.clone()).or_insert(rules).clone()
    }

    /// The rules that may rewrite the right side of a pair, or that of another usable rule.
    pub fn usable(&mut self, pairs: &[Arrow]) -> Vec<usize> {
        let mut usable = IndexSet::default();
        let problem = self.problem;
        let mut pending: Vec<_> = pairs.iter().map(|pair| &pair.right).collect();
        while let Some(right) = pending.pop() {
            for term in right.subterms() {
                let rules = self.applicable(term);
                pending.extend(rules.iter().filter(|&&it| usable.insert(it)).map(|&it| &problem.rules[it].right));
            }
        }
        usable.sort_unstable();
        usable.into_iter().collect()
    }

    fn is_normal(&self, term: &Term) -> bool {
        term.size() > 1_000
            || term.subterms().all(|it| self.rules_for(it).all(|(_, rule)| matching(&rule.left, it).is_none()))
    }

    /// Whether the roots allow an instance of `from` to rewrite to one of `to`.
    fn may_reach(&mut self, from: &Term, to: &Term) -> bool {
        let (Term::App(f, these), Term::App(g, those)) = (from, to) else { return true };
        if f == g && these.iter().zip(those.iter()).all(|(from, to)| self.may_reach(from, to)) {
            return true;
        }
        if !self.later_roots.contains_key(f) {
            let mut roots = IndexSet::default();
            let mut pending = vec![from];
            while let Some(term) = pending.pop() {
                for (_, rule) in self.rules_for(term) {
                    if roots.insert(rule.right.root()) {
                        pending.push(&rule.right);
                    }
                }
            }
            self.later_roots.insert(*f, roots);
        }
        self.later_roots[f].contains(&None) || self.later_roots[f].contains(&Some(*g))
    }

    /// For each pair, those that may follow it in a chain.
    pub fn graph(&mut self) -> Vec<Vec<usize>> {
        let pairs = &self.problem.pairs;
        let is_innermost = self.problem.goal == Goal::InnermostChains;
        let mut graph = Vec::new();
        for pair in pairs {
            let cap = self.cap(&pair.right);
            let left = pair.left.shift(self.offset);
            let mut followers = Vec::new();
            for (at, next) in pairs.iter().enumerate() {
                let Some(unifier) = unify(&cap, &next.left) else { continue };
                // In an innermost chain, each pair is applied to a normal form.
                let is_blocked =
                    is_innermost && [&left, &next.left].iter().any(|left| !self.is_normal(&unifier.apply(left)));
                if !is_blocked && self.may_reach(&pair.right, &next.left) {
                    followers.push(at);
                }
            }
            if self.budget.spend(pairs.len() + 30 * followers.len()).is_err() {
                return vec![Vec::new(); pairs.len()];
            }
            graph.push(followers);
        }
        graph
    }

    /// The strongly connected components with a cycle through a counted pair.
    pub fn components(&mut self) -> Vec<Problem> {
        let problem = self.problem;
        let part = |members: Vec<usize>| problem.with_pairs(members.into_iter().map(|at| problem.pairs[at].clone()));
        cyclic_components(&self.graph()).into_iter().map(part).filter(|part| !part.is_trivial()).collect()
    }
}
