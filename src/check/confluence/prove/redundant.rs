//! Equivalent systems: Nagele, Felgenhauer and Middeldorp, "Improving automatic confluence analysis of rewrite systems
//! by redundant rules" (2015).
//!
//! If our rules derive those of another system, and its rules convert the sides of ours, then its confluence implies
//! ours. Such systems come from adding and dropping rules, from completion, and from turning rules into laws.

use super::prover::{Prover, key};
use crate::base::budget::Budget;
use crate::base::hash::{HashSet, IndexMap};
use crate::check::completion::{Order, complete};
use crate::check::confluence::proof::{Join, Proof, Reason, symmetric};
use crate::check::confluence::reducts::{Reducts, Traversal, join, reach};
use crate::check::trs::{Derivation, Rewriter, Rule, Step, System, critical_peaks};
use crate::term::open::{Laws, Term};

/// How many rules of one kind are offered for adding.
const MAX_OFFERS: usize = 60;
/// How many terms are expanded on each side, to show that a rule can be dropped.
const CONVERSION_REACH: usize = 12;

/// A rule, with its derivation by the original ones.
#[derive(Clone)]
struct Derived {
    rule: Rule,
    derivation: Derivation,
}

/// Derived rules that may be worth adding.
struct Offers {
    /// Those that join a peak.
    joining: Vec<Derived>,
    /// Those that go on from a rule, or undo it.
    shortcuts: Vec<Derived>,
}

fn derived(system: &System, derivation: &Derivation) -> Derived {
    let signature = &system.signature;
    let mut names = Vec::new();
    let start = signature.binary(&derivation.start).renumber(&mut names);
    let mut rename = |term: &Term| signature.canonical(&term.renumber(&mut names));
    let steps = derivation.steps.iter().map(|step| Step { rule: step.rule, to: rename(&step.to) }).collect();
    let derivation = Derivation { start: signature.canonical(&start), steps };
    Derived { rule: Rule::new("", &start, &signature.binary(derivation.end())), derivation }
}

fn originals(system: &System) -> Vec<Derived> {
    let own = |(at, rule): (usize, &Rule)| {
        let [start, to] = [&rule.left, &rule.right].map(|side| system.signature.canonical(side));
        Derived { rule: rule.clone(), derivation: Derivation { start, steps: vec![Step { rule: at, to }] } }
    };
    system.rules.iter().enumerate().map(own).collect()
}

impl Prover {
    pub(super) fn by_equivalents(&self, system: &System, budget: &Budget<'_>) -> Option<Proof> {
        let part = |parts| budget.share(budget.left() / parts);
        let with_laws = self.by_laws(system, &part(2));
        let varied = with_laws.or_else(|| self.by_variants(system, 0..6, &part(3)));
        let completed = varied.or_else(|| self.by_completion(system, &part(2)));
        completed.or_else(|| self.by_variants(system, 6..self.effort.variants, budget))
    }

    /// Rules that derive commutativity or associativity become laws (Jouannaud and Kirchner, 1986).
    pub(super) fn by_laws(&self, system: &System, budget: &Budget<'_>) -> Option<Proof> {
        let rewriter = Rewriter::new(system);
        let mut modulo = system.clone();
        let mut laws = Vec::new();
        if system.signature.has_laws() {
            return None;
        }
        for fun in system.signature.funs().filter(|&fun| system.signature.arity(fun) == 2) {
            let f = |a: &Term, b: &Term| Term::app(fun, [a.clone(), b.clone()]);
            let [x, y, z] = [0, 1, 2].map(Term::Var);
            let derive = |from, to| reach(&rewriter, [&from, &to], 100, &budget.share(budget.left() / 8));
            let Some(commutes) = derive(f(&x, &y), f(&y, &x)) else { continue };
            let associates = derive(f(&f(&x, &y), &z), f(&x, &f(&y, &z)));
            modulo.signature.set_laws(fun, if associates.is_some() { Laws::AC } else { Laws::C });
            laws.extend([commutes].into_iter().chain(associates));
        }
        if laws.is_empty() {
            return None;
        }
        modulo.rules.retain(|rule| modulo.signature.canonical(&rule.left) != modulo.signature.canonical(&rule.right));
        let reason = Reason::Laws(laws, self.prove(&modulo, budget)?.into());
        Some(Proof { system: system.clone(), reason, closings: Vec::new() })
    }

    /// Completion under some order may end in rules that ours derive.
    pub(super) fn by_completion(&self, system: &System, budget: &Budget<'_>) -> Option<Proof> {
        let rewriter = Rewriter::new(system);
        let mut seen = HashSet::default();
        Order::portfolio(system, self.effort.orders).iter().take_while(|_| !budget.is_spent()).find_map(|order| {
            let completed = complete(system, order, &budget.share(self.effort.completion.min(budget.left() / 2)))?;
            let mut rules = key(&completed).0;
            rules.sort();
            if !seen.insert(rules) {
                return None;
            }
            let budget = budget.share(budget.left() / 2);
            let derive = |rule: &Rule| {
                let [left, right] = [&rule.left, &rule.right].map(|side| system.signature.canonical(side));
                let derivation = reach(&rewriter, [&left, &right], 10 * self.effort.reducts, &budget)?;
                Some(Derived { rule: rule.clone(), derivation })
            };
            self.replace(system, completed.rules.iter().map(derive).collect::<Option<_>>()?, &budget)
        })
    }

    /// The first variants are the usual ones, and the later ones are drawn from their number.
    pub(super) fn by_variants(
        &self,
        system: &System,
        numbers: std::ops::Range<u64>,
        budget: &Budget<'_>,
    ) -> Option<Proof> {
        let offers = self.offers(system, &budget.share(budget.left() / 4));
        let mut seen = HashSet::from_iter([key(system)]);
        for number in numbers.take_while(|_| !budget.is_spent()) {
            let (rules, doomed) = variant(system, &offers, number);
            let budget = budget.share(budget.left() / 3);
            let rules = prune(system, rules, &doomed, &budget);
            let is_new = seen.insert(key(&system.with_rules(rules.iter().map(|derived| derived.rule.clone()))));
            if is_new && let Some(proof) = self.replace(system, rules, &budget) {
                return Some(proof);
            }
        }
        None
    }

    fn offers(&self, system: &System, budget: &Budget<'_>) -> Offers {
        let rewriter = Rewriter::new(system);
        let mut shortcuts = Vec::new();
        for Derived { derivation: step, .. } in originals(system) {
            let reducts = Reducts::explore(&rewriter, step.end(), Traversal::Smallest, 10, budget);
            let smallest = (0..reducts.nodes.len()).min_by_key(|&at| reducts.nodes[at].term.size());
            let near = (1..reducts.nodes.len()).take(3).chain(smallest);
            shortcuts.extend(near.map(|at| step.clone().then(reducts.derivation(at))));
            shortcuts.extend(reducts.find(&step.start).iter().map(|&at| reducts.derivation(at)));
        }

        let mut joining = Vec::new();
        for peak in critical_peaks(system, budget).unwrap_or_default() {
            if let Some(join) = join(&rewriter, [&peak.left, &peak.right], self.effort.reducts, budget) {
                joining.extend([join.left, join.right]);
            }
        }
        Offers { joining: smallest_new_rules(system, &joining), shortcuts: smallest_new_rules(system, &shortcuts) }
    }

    /// Proves the other rules confluent, and converts the sides of ours by them.
    fn replace(&self, system: &System, rules: Vec<Derived>, budget: &Budget<'_>) -> Option<Proof> {
        let (mut rules, derived): (Vec<_>, Vec<_>) =
            rules.into_iter().map(|Derived { rule, derivation }| (rule, derivation)).unzip();
        let mut names =
            (1..).map(|number| format!("new-{number}")).filter(|name| system.rules.iter().all(|it| it.name != *name));
        for rule in &mut rules {
            let known = system.rules.iter().find(|it| (&it.left, &it.right) == (&rule.left, &rule.right));
            rule.name = known.map(|it| it.name.clone()).or_else(|| names.next())?;
        }
        let by = self.directly(&system.with_rules(rules), 1, budget)?;
        let both_ways = symmetric(&by.system);
        let converter = Converter::new(&both_ways, |_| true);
        let convert = |rule| converter.convert(rule, 4 * self.effort.reducts, budget);
        let converted = system.rules.iter().map(convert).collect::<Option<_>>()?;
        Some(Proof {
            system: system.clone(),
            reason: Reason::Replaced { derived, converted, by: by.into() },
            closings: Vec::new(),
        })
    }
}

fn smallest_new_rules(system: &System, derivations: &[Derivation]) -> Vec<Derived> {
    let mut seen = HashSet::default();
    let mut offers = Vec::new();
    for derivation in derivations.iter().filter(|derivation| derivation.steps.len() > 1) {
        let offer = derived(system, derivation);
        let Rule { left, right, .. } = &offer.rule;
        if left != right && seen.insert((left.clone(), right.clone())) {
            offers.push(offer);
        }
    }
    offers.sort_by_key(|offer| offer.rule.left.size() + offer.rule.right.size());
    offers.truncate(MAX_OFFERS);
    offers
}

/// The rules with some added, and the original ones to try to drop, in order. The first six numbers add nothing, all
/// joining rules or all shortcuts, each in two ways. Later ones are seeds for a random choice.
fn variant(system: &System, offers: &Offers, number: u64) -> (Vec<Derived>, Vec<usize>) {
    let mut random = fastrand::Rng::with_seed(number);
    let mut added = Vec::new();
    match number {
        0 | 1 => {}
        2 | 3 => added.extend(&offers.joining),
        4 | 5 => added.extend(&offers.shortcuts),
        _ => {
            for _ in 0..random.usize(..6) {
                let kind = if random.bool() { &offers.joining } else { &offers.shortcuts };
                added.extend(random.choice(kind));
            }
        }
    }
    let mut rules = originals(system);
    for offer in added {
        if rules.iter().all(|Derived { rule, .. }| rule.left != offer.rule.left || rule.right != offer.rule.right) {
            rules.push(offer.clone());
        }
    }

    let original = &system.rules;
    let mut doomed: Vec<_> = (0..original.len()).collect();
    match number {
        // Those that grow a term most go first.
        0 | 3 | 5 => doomed.sort_by_key(|&at| original[at].left.size() as isize - original[at].right.size() as isize),
        1 => doomed.sort_by_key(|&at| std::cmp::Reverse((original[at].left.size(), at))),
        2 | 4 => doomed.retain(|&at| original[at].left == original[at].right),
        _ => {
            random.shuffle(&mut doomed);
            doomed.truncate(random.usize(..=2 * doomed.len()));
        }
    }
    (rules, doomed)
}

/// Drops each of the `doomed` rules in turn, if the remaining rules convert its sides and those of all dropped before.
fn prune(system: &System, rules: Vec<Derived>, doomed: &[usize], budget: &Budget<'_>) -> Vec<Derived> {
    let both_ways = symmetric(&system.with_rules(rules.iter().map(|derived| derived.rule.clone())));
    // Each dropped rule, with the conversion of its sides.
    let mut dropped: IndexMap<usize, Join> = IndexMap::default();
    for &next in doomed {
        let converter = Converter::new(&both_ways, |at| at != next && !dropped.contains_key(&at));
        let convert = |at: usize| Some((at, converter.convert(&rules[at].rule, CONVERSION_REACH, budget)?));
        // A conversion that has used the next rule must be found anew.
        let renew = |(&at, join): (&usize, &Join)| {
            if join.rules().any(|rule| rule % rules.len() == next) { convert(at) } else { Some((at, join.clone())) }
        };
        if let Some(all) = std::iter::once(convert(next)).chain(dropped.iter().map(renew)).collect() {
            dropped = all;
        }
    }
    rules.into_iter().enumerate().filter(|(at, _)| !dropped.contains_key(at)).map(|(_, rule)| rule).collect()
}

/// Rewrites forwards, and both ways, with some rules of a [`symmetric`] system.
struct Converter<'a> {
    forwards: Rewriter<'a>,
    both_ways: Rewriter<'a>,
}

impl<'a> Converter<'a> {
    fn new(both_ways: &'a System, is_used: impl Fn(usize) -> bool) -> Converter<'a> {
        let count = both_ways.rules.len() / 2;
        let forwards = Rewriter::of_some(both_ways, |at| at < count && is_used(at));
        Converter {
            forwards,
            both_ways: Rewriter::of_some(both_ways, |at| is_used(at % count) && both_ways.rules[at].is_proper()),
        }
    }

    fn convert(&self, rule: &Rule, most: usize, budget: &Budget<'_>) -> Option<Join> {
        budget.spend(100).ok()?;
        let [left, right] = [&rule.left, &rule.right].map(|side| self.forwards.signature().canonical(side));
        [&self.forwards, &self.both_ways].into_iter().find_map(|rewriter| join(rewriter, [&left, &right], most, budget))
    }
}
