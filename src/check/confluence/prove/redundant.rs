//! Equivalent systems: Nagele, Felgenhauer and Middeldorp, "Improving automatic confluence analysis of rewrite systems
//! by redundant rules" (2015).
//!
//! If our rules derive those of another system, and its rules convert the sides of ours, then its confluence implies
//! ours. Such systems come from adding and dropping rules, from completion, and from turning rules into laws.

use super::prover::{Prover, key};
use crate::base::budget::Budget;
use crate::base::hash::HashSet;
use crate::check::completion::{Order, complete};
use crate::check::confluence::proof::{Join, Proof, Reason, symmetric};
use crate::check::confluence::reducts::{Manner, Reducts, join, reach};
use crate::check::trs::{Derivation, Rewriter, Rule, Step, System, critical_peaks};
use crate::term::open::{Laws, Term};

/// How many rules of one kind are offered for adding.
const MAX_OFFERS: usize = 60;
/// How many terms are expanded on each side, to show that a rule can be dropped.
const CONVERSION_REACH: usize = 12;

/// A rule, with its derivation by the original ones.
type Derived = (Rule, Derivation);

fn derived(system: &System, derivation: &Derivation) -> Derived {
    let (signature, mut names) = (&system.signature, Vec::new());
    let start = signature.binary(&derivation.start).renumber(&mut names);
    let mut rename = |term: &Term| signature.canonical(&term.renumber(&mut names));
    let steps = derivation.steps.iter().map(|step| Step { rule: step.rule, to: rename(&step.to) }).collect();
    let derivation = Derivation { start: signature.canonical(&start), steps };
    (Rule::new("", &start, &signature.binary(derivation.end())), derivation)
}

fn originals(system: &System) -> Vec<Derived> {
    let own = |(at, rule): (usize, &Rule)| {
        let [start, to] = [&rule.left, &rule.right].map(|side| system.signature.canonical(side));
        (rule.clone(), Derivation { start, steps: vec![Step { rule: at, to }] })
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
        let (rewriter, mut modulo, mut laws) = (Rewriter::new(system), system.clone(), Vec::new());
        (!system.signature.has_laws()).then_some(())?;
        for fun in system.signature.funs().filter(|&fun| system.signature.arity(fun) == 2) {
            let (f, [x, y, z]) =
                (|a: &Term, b: &Term| Term::app(fun, [a.clone(), b.clone()]), [0, 1, 2].map(Term::Var));
            let derive = |from, to| reach(&rewriter, [&from, &to], 100, &budget.share(budget.left() / 8));
            let Some(commutes) = derive(f(&x, &y), f(&y, &x)) else { continue };
            let associates = derive(f(&f(&x, &y), &z), f(&x, &f(&y, &z)));
            modulo.signature.set_laws(fun, if associates.is_some() { Laws::AC } else { Laws::C });
            laws.extend([commutes].into_iter().chain(associates));
        }
        (!laws.is_empty()).then_some(())?;
        modulo.rules.retain(|rule| modulo.signature.canonical(&rule.left) != modulo.signature.canonical(&rule.right));
        let reason = Reason::Laws(laws, self.prove(&modulo, budget)?.into());
        Some(Proof { system: system.clone(), reason, closings: Vec::new() })
    }

    /// Completion under some order may end in rules that ours derive.
    pub(super) fn by_completion(&self, system: &System, budget: &Budget<'_>) -> Option<Proof> {
        let (rewriter, mut seen) = (Rewriter::new(system), HashSet::default());
        Order::portfolio(system, self.effort.orders).iter().take_while(|_| !budget.is_spent()).find_map(|order| {
            let completed = complete(system, order, &budget.share(self.effort.completion.min(budget.left() / 2)))?;
            let mut rules = key(&completed).0;
            rules.sort();
            seen.insert(rules).then_some(())?;
            let budget = budget.share(budget.left() / 2);
            let derive = |rule: &Rule| {
                let [left, right] = [&rule.left, &rule.right].map(|side| system.signature.canonical(side));
                Some((rule.clone(), reach(&rewriter, [&left, &right], 10 * self.effort.reducts, &budget)?))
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
        let [joining, shortcuts] = self.offers(system, &budget.share(budget.left() / 4));
        let mut seen = HashSet::from_iter([key(system)]);
        numbers.take_while(|_| !budget.is_spent()).find_map(|number| {
            let (mut rules, mut random) = (originals(system), fastrand::Rng::with_seed(number));
            let added: Vec<_> = match number {
                0 | 1 => Vec::new(),
                2 | 3 => joining.iter().collect(),
                4 | 5 => shortcuts.iter().collect(),
                _ => (0..random.usize(..6))
                    .filter_map(|_| {
                        let offers = if random.bool() { &joining } else { &shortcuts };
                        random.choice(offers)
                    })
                    .collect(),
            };
            let mut doomed: Vec<_> = (0..rules.len()).collect();
            for offer in added {
                let is_new = rules.iter().all(|(rule, _)| (&rule.left, &rule.right) != (&offer.0.left, &offer.0.right));
                rules.extend(is_new.then(|| offer.clone()));
            }
            let growth = |&at: &usize| rules[at].0.right.size() as isize - rules[at].0.left.size() as isize;
            match number {
                0 | 3 | 5 => doomed.sort_by_key(|at| -growth(at)),
                1 => doomed.sort_by_key(|&at| std::cmp::Reverse((rules[at].0.left.size(), at))),
                2 | 4 => doomed.retain(|&at| rules[at].0.left == rules[at].0.right),
                _ => {
                    random.shuffle(&mut doomed);
                    doomed.truncate(random.usize(..=2 * doomed.len()));
                }
            }
            let budget = budget.share(budget.left() / 3);
            let rules = prune(system, rules, &doomed, &budget);
            seen.insert(key(&system.with_rules(rules.iter().map(|it| it.0.clone())))).then_some(())?;
            self.replace(system, rules, &budget)
        })
    }

    /// Derivations worth a rule of their own: those that join a peak, and those that go on from a rule or undo it.
    fn offers(&self, system: &System, budget: &Budget<'_>) -> [Vec<Derived>; 2] {
        let rewriter = Rewriter::new(system);
        let (mut joining, mut shortcuts) = (Vec::new(), Vec::new());
        for (_, step) in originals(system) {
            let reducts = Reducts::explore(&rewriter, step.end(), Manner::Smallest, 10, budget);
            let smallest = (0..reducts.nodes.len()).min_by_key(|&at| reducts.nodes[at].term.size());
            let near = (1..reducts.nodes.len()).take(3).chain(smallest);
            shortcuts.extend(near.map(|at| step.clone().then(reducts.derivation(at))));
            shortcuts.extend(reducts.find(&step.start).iter().map(|&at| reducts.derivation(at)));
        }
        for peak in critical_peaks(system, budget).unwrap_or_default() {
            let found = join(&rewriter, [&peak.left, &peak.right], self.effort.reducts, budget);
            joining.extend(found.into_iter().flat_map(|join| [join.left, join.right]));
        }
        [joining, shortcuts].map(|derivations| {
            let mut seen = HashSet::default();
            let offers = derivations.iter().filter(|it| it.steps.len() > 1).map(|it| derived(system, it));
            let mut offers: Vec<_> = offers
                .filter(|(rule, _)| rule.left != rule.right && seen.insert((rule.left.clone(), rule.right.clone())))
                .collect();
            offers.sort_by_key(|(rule, _)| rule.left.size() + rule.right.size());
            offers.truncate(MAX_OFFERS);
            offers
        })
    }

    fn replace(&self, system: &System, rules: Vec<Derived>, budget: &Budget<'_>) -> Option<Proof> {
        let (mut rules, derived): (Vec<_>, Vec<_>) = rules.into_iter().unzip();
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

/// Drops each of the `doomed` rules in turn, if the remaining rules convert its sides and those of all dropped before.
fn prune(system: &System, rules: Vec<Derived>, doomed: &[usize], budget: &Budget<'_>) -> Vec<Derived> {
    let both_ways = symmetric(&system.with_rules(rules.iter().map(|it| it.0.clone())));
    let mut dropped: Vec<(usize, Join)> = Vec::new();
    for &next in doomed {
        let converter = Converter::new(&both_ways, |at| at != next && dropped.iter().all(|it| it.0 != at));
        let convert = |at: usize| Some((at, converter.convert(&rules[at].0, CONVERSION_REACH, budget)?));
        let renew = |(at, join): &(usize, Join)| match join.rules().any(|rule| rule % rules.len() == next) {
            true => convert(*at),
            false => Some((*at, join.clone())),
        };
        if let Some(all) = std::iter::once(convert(next)).chain(dropped.iter().map(renew)).collect() {
            dropped = all;
        }
    }
    rules.into_iter().enumerate().filter(|(at, _)| dropped.iter().all(|it| it.0 != *at)).map(|it| it.1).collect()
}

/// Rewrites forwards, and both ways, with some rules of a [`symmetric`] system.
struct Converter<'a>([Rewriter<'a>; 2]);

impl<'a> Converter<'a> {
    fn new(both_ways: &'a System, is_used: impl Fn(usize) -> bool) -> Converter<'a> {
        let count = both_ways.rules.len() / 2;
        let forwards = Rewriter::of_some(both_ways, |at| at < count && is_used(at));
        Converter([forwards, Rewriter::of_some(both_ways, |at| is_used(at % count) && both_ways.rules[at].is_proper())])
    }

    fn convert(&self, rule: &Rule, most: usize, budget: &Budget<'_>) -> Option<Join> {
        budget.spend(100).ok()?;
        let [left, right] = [&rule.left, &rule.right].map(|side| self.0[0].signature().canonical(side));
        self.0.iter().find_map(|rewriter| join(rewriter, [&left, &right], most, budget))
    }
}
