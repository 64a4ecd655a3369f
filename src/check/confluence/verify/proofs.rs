//! The checker of proofs: each criterion is a conjunction of conditions on the rules and on the joins of their peaks.

use std::collections::{BTreeMap, BTreeSet};

use super::plain::{Direction, Plain, fit, unifier};
use super::shapes::has_shape;

use crate::base::budget::Budget;
use crate::base::hash::HashMap;
use crate::check::confluence::proof::{Closing, Join, Proof, Reason, Steps, Termination};
use crate::check::trs::{Derivation, Peak, Rule, System};
use crate::term::open::{Laws, Term, Var};

pub(in crate::check::confluence) fn proves(proof: &Proof, system: &System, budget: &Budget<'_>) -> bool {
    same_laws(&proof.system, system)
        && sides(&proof.system.rules).eq(sides(&system.rules))
        && holds(proof, budget)
        && !budget.is_spent()
}

fn sides(rules: &[Rule]) -> impl Iterator<Item = (&Term, &Term)> {
    rules.iter().map(|rule| (&rule.left, &rule.right))
}

fn has_rule(system: &System, rule: &Rule) -> bool {
    sides(&system.rules).any(|it| it == (&rule.left, &rule.right))
}

fn same_laws(a: &System, b: &System) -> bool {
    a.signature.funs().map(|fun| a.signature.laws(fun)).eq(b.signature.funs().map(|fun| b.signature.laws(fun)))
}

fn is_part(part: &System, whole: &System) -> bool {
    same_laws(part, whole) && part.rules.iter().all(|rule| has_rule(whole, rule))
}

/// The proof shows that the rules that `is_strict` picks terminate relative to the others.
fn covers(termination: Option<&Termination>, system: &System, is_strict: impl Fn(&Rule) -> bool) -> bool {
    let Some(proved) = termination.map(Termination::system) else { return !system.rules.iter().any(is_strict) };
    let strict = proved.with_rules(proved.rules.iter().filter(|rule| !rule.is_relative).cloned());
    is_part(system, proved) && system.rules.iter().all(|rule| !is_strict(rule) || has_rule(&strict, rule))
}

/// Whether the conditions of the proof's criterion hold. `explain` has each of them in words.
fn holds(proof: &Proof, budget: &Budget<'_>) -> bool {
    let system = &proof.system;
    if !system.rules.iter().all(Rule::is_proper) {
        return false;
    }
    let plain = Plain { system, budget };
    let has_laws = system.signature.has_laws();
    let is_left_linear = !has_laws && system.is_left_linear();

    // What several criteria ask.
    let closed = |steps, accepts: Accepts<'_>| plain.are_closed(&proof.closings, steps, &|_| false, accepts);
    let starts = |peak: &Peak, join: &Join| join.left.start == peak.left;
    let uses_only = |part: &System, join: &Join| join.rules().all(|rule| has_rule(part, &system.rules[rule]));
    let is_confluent_part = |inner: &Proof| is_part(&inner.system, system) && holds(inner, budget);
    let is_decreasing = |labels: &[usize], steps| {
        closed(steps, &|peak, join| starts(peak, join) && plain.is_decreasing(peak, join, labels, steps))
    };

    match &proof.reason {
        Reason::KnuthBendix(termination) => {
            covers(Some(termination), system, |_| true) && closed(Steps::Single, &starts)
        }
        Reason::DevelopmentClosed => {
            let develops = |peak: &Peak, join: &Join| {
                plain.is_multistep(&peak.left, join.left.end()) && (peak.is_overlay() || join.right.steps.is_empty())
            };
            is_left_linear && closed(Steps::Single, &develops)
        }
        Reason::StronglyClosed => {
            !has_laws
                && system.is_linear()
                && closed(Steps::Single, &|peak, join| starts(peak, join) && join.left.steps.len() <= 1)
                && closed(Steps::Single, &|peak, join| starts(peak, join) && join.right.steps.len() <= 1)
        }
        Reason::TerminatingClosers(termination) => {
            let closers = termination.system();
            let rules: Vec<_> = closers.rules.iter().collect();
            let closes = |peak: &Peak, join: &Join| {
                uses_only(closers, join)
                    && (plain.is_parallel_step(&peak.left, join.left.end(), &rules, None)
                        || (peak.is_overlay() && starts(peak, join)))
            };
            is_left_linear
                && is_part(closers, system)
                && covers(Some(termination), closers, |_| true)
                && closed(Steps::Single, &closes)
        }
        Reason::ConfluentClosers(inner, termination) => {
            let duplicates = |rule: &Rule| rule.is_duplicating() && has_rule(&inner.system, rule);
            is_left_linear
                && is_confluent_part(inner)
                && covers(termination.as_ref(), system, duplicates)
                && closed(Steps::Single, &|peak, join| starts(peak, join) && uses_only(&inner.system, join))
        }
        Reason::ConfluentConverters(inner) => {
            is_left_linear
                && is_confluent_part(inner)
                && closed(Steps::Parallel, &|peak, join| starts(peak, join) && uses_only(&inner.system, join))
        }
        Reason::Labelled(labels, termination) => {
            is_left_linear
                && covers(termination.as_ref(), system, Rule::is_duplicating)
                && is_decreasing(labels, Steps::Single)
        }
        Reason::ParallelLabelled(labels) => is_left_linear && is_decreasing(labels, Steps::Parallel),
        Reason::Laws(derivations, inner) => {
            !has_laws && plain.derives_laws(derivations, &inner.system) && holds(inner, budget)
        }
        Reason::Replaced { derived, converted, by } => {
            same_laws(&by.system, system) && plain.is_equivalent(derived, converted, &by.system) && holds(by, budget)
        }
        Reason::Sorted(sorts, parts) => {
            !has_laws && is_split(system, sorts, parts) && parts.iter().all(is_confluent_part)
        }
        Reason::Shaped(shape) => has_shape(system, *shape),
        Reason::Apart(inner, termination) => {
            let strict = system.with_rules(system.rules.iter().filter(|rule| !has_rule(&inner.system, rule)).cloned());
            let is_theirs = |peak: &Peak| has_rule(&inner.system, &system.rules[peak.outer]);
            !has_laws
                && is_confluent_part(inner)
                && covers(Some(termination), system, |rule| has_rule(&strict, rule))
                && are_apart(&strict, &inner.system)
                && plain.are_closed(&proof.closings, Steps::Single, &is_theirs, &starts)
        }
    }
}

/// Whether a join of a peak is of the kind that a criterion needs.
type Accepts<'a> = &'a dyn Fn(&Peak, &Join) -> bool;

impl Plain<'_> {
    fn joins(&self, join: &Join, direction: Direction) -> bool {
        join.left.end() == join.right.end()
            && self.replays(&join.left, direction)
            && self.replays(&join.right, direction)
    }

    /// Each peak that is not exempt has a join from its right term that `accepts` takes.
    fn are_closed(
        &self,
        closings: &[Closing],
        steps: Steps,
        is_exempt: &dyn Fn(&Peak) -> bool,
        accepts: Accepts<'_>,
    ) -> bool {
        let mut offered: HashMap<_, Vec<&Join>> = HashMap::default();
        for Closing { peak, join } in closings {
            if !self.joins(join, Direction::Forwards) {
                return false;
            }
            offered.entry((&peak.left, &join.right.start)).or_default().push(join);
        }
        let Some(peaks) = self.peaks(steps) else { return false };
        peaks.iter().all(|peak| {
            let mut joins = offered.get(&(&peak.left, &peak.right)).into_iter().flatten();
            is_exempt(peak) || joins.any(|join| accepts(peak, join))
        })
    }

    /// From each side come steps below its own label, then one not above the other's, then steps below either.
    fn is_decreasing(&self, peak: &Peak, join: &Join, labels: &[usize], steps: Steps) -> bool {
        if labels.len() != self.system.rules.len() {
            return false;
        }
        let side = |path: &Derivation, own: usize, other: usize, variables: Option<&[Var]>| {
            let terms: Vec<_> = std::iter::once(&path.start).chain(path.steps.iter().map(|step| &step.to)).collect();
            let used: Vec<_> = path.steps.iter().map(|step| labels[step.rule]).collect();
            let labelled = self.system.rules.iter().zip(labels);
            let allowed: Vec<_> = labelled.filter(|&(_, &label)| label <= other).map(|(rule, _)| rule).collect();
            let is_middle = |start: usize, end: usize| match steps {
                Steps::Parallel => self.is_parallel_step(terms[start], terms[end], &allowed, variables),
                Steps::Single => end == start || (end == start + 1 && used[start] <= other),
            };
            let mut splits = (0..terms.len()).flat_map(|end| (0..=end).map(move |start| (start, end)));
            splits.any(|(start, end)| {
                used[..start].iter().all(|&label| label < own)
                    && used[end..].iter().all(|&label| label < own.max(other))
                    && is_middle(start, end)
            })
        };

        let inner = peak.inner.iter().map(|step| labels[step.rule]).max().unwrap_or(0);
        let outer = labels[peak.outer];
        side(&join.left, inner, outer, None) && side(&join.right, outer, inner, Some(&peak.inner_variables()))
    }

    /// The rules derive each law of `modulo`, which has all of them that say more than its laws.
    fn derives_laws(&self, derivations: &[Derivation], modulo: &System) -> bool {
        let derives = |from: Term, to: Term| {
            derivations.iter().any(|it| it.start == from && *it.end() == to && self.replays(it, Direction::Forwards))
        };
        let signature = &modulo.signature;
        let is_lawful = |fun| {
            let f = |a: &Term, b: &Term| Term::app(fun, [a.clone(), b.clone()]);
            let [x, y, z] = [0, 1, 2].map(Term::Var);
            (signature.laws(fun) == Laws::Free || derives(f(&x, &y), f(&y, &x)))
                && (signature.laws(fun) != Laws::AC || derives(f(&f(&x, &y), &z), f(&x, &f(&y, &z))))
        };
        let is_kept =
            |rule: &Rule| has_rule(modulo, rule) || signature.canonical(&rule.left) == signature.canonical(&rule.right);
        signature.funs().all(is_lawful)
            && modulo.rules.iter().all(|it| has_rule(self.system, it))
            && self.system.rules.iter().all(is_kept)
    }

    /// Our rules derive each of the other system, and its rules convert the sides of each of ours.
    fn is_equivalent(&self, derived: &[Derivation], converted: &[Join], other: &System) -> bool {
        let has_sides = |rule: &Rule, ends: [&Term; 2]| {
            [&rule.left, &rule.right].map(|it| other.signature.canonical(it)).each_ref() == ends
        };
        let theirs = Plain { system: other, budget: self.budget };
        let is_derived = |(rule, it): (&Rule, &Derivation)| {
            has_sides(rule, [&it.start, it.end()]) && self.replays(it, Direction::Forwards)
        };
        let is_converted = |(rule, it): (&Rule, &Join)| {
            has_sides(rule, [&it.left.start, &it.right.start]) && theirs.joins(it, Direction::BothWays)
        };
        (derived.len(), converted.len()) == (other.rules.len(), self.system.rules.len())
            && other.rules.iter().zip(derived).all(is_derived)
            && self.system.rules.iter().zip(converted).all(is_converted)
    }
}

/// The rules are well sorted, and some part has all rules that can apply inside a term of each sort.
fn is_split(system: &System, sorts: &[Vec<usize>], parts: &[Proof]) -> bool {
    fn has_sort(term: &Term, sort: usize, sorts: &[Vec<usize>], variables: &mut BTreeMap<Var, usize>) -> bool {
        match term {
            Term::Var(variable) => *variables.entry(*variable).or_insert(sort) == sort,
            Term::App(fun, arguments) => {
                let declared = &sorts[fun.index()];
                declared[arguments.len()..] == [sort]
                    && arguments.iter().zip(declared).all(|(it, &sort)| has_sort(it, sort, sorts, variables))
            }
        }
    }
    let own = |declared: &[usize]| declared[declared.len() - 1];
    let sort_of = |rule: &Rule| rule.left.root().map_or(0, |fun| own(&sorts[fun.index()]));
    let is_well_sorted = |rule: &Rule| {
        let mut variables = BTreeMap::new();
        [&rule.left, &rule.right].into_iter().all(|side| has_sort(side, sort_of(rule), sorts, &mut variables))
    };
    let is_covered = |declared: &Vec<usize>| {
        let mut inside = BTreeSet::from([own(declared)]);
        while let Some(more) =
            sorts.iter().find(|it| inside.contains(&own(it)) && !it.iter().all(|sort| inside.contains(sort)))
        {
            inside.extend(more);
        }
        parts.iter().any(|part| {
            system.rules.iter().all(|rule| !inside.contains(&sort_of(rule)) || has_rule(&part.system, rule))
        })
    };
    system.rules.iter().all(is_well_sorted) && sorts.iter().all(is_covered)
}

/// With each occurrence of a variable taken as its own, no strict rule overlaps another rule, and two strict rules
/// overlap only where they do as they are.
fn are_apart(strict: &System, others: &System) -> bool {
    let all_overlaps = |outer: &System, inner: &System, are_fine: &dyn Fn(&Term, &Term) -> bool| {
        outer.rules.iter().flat_map(|rule| rule.left.subterms()).filter(|part| !part.is_var()).all(|part| {
            inner
                .rules
                .iter()
                .all(|rule| !fit(part, &rule.left) || are_fine(part, &rule.left.shift(part.variable_bound())))
        })
    };
    all_overlaps(strict, others, &|_, _| false)
        && all_overlaps(others, strict, &|_, _| false)
        && all_overlaps(strict, strict, &|a, b| unifier(a, b).is_some())
}
