//! The checker. It finds the critical peaks for itself, replays each step, and holds a witness to the conditions of its
//! criterion. It calls none of the searches.

mod plain;
mod refutation;
mod shapes;

use std::collections::{BTreeMap, BTreeSet};

use plain::{Overlap, Plain, fit, unifier};
pub(super) use refutation::refutes;
pub(super) use shapes::has_shape;

use super::proof::{Closing, Join, Proof, Reason, Termination};
use crate::base::budget::Budget;
use crate::base::hash::HashMap;
use crate::check::trs::{Derivation, Rule, System};
use crate::term::open::{Laws, Term, Var};

pub(super) fn proves(proof: &Proof, system: &System, budget: &Budget<'_>) -> bool {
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

fn holds(proof: &Proof, budget: &Budget<'_>) -> bool {
    let system = &proof.system;
    let (plain, has_laws) = (Plain { system, budget }, system.signature.has_laws());
    let is_left_linear = !has_laws && system.is_left_linear();
    let closed = |is_parallel, accepts: &dyn Fn(&Overlap, &Join) -> bool| {
        plain.are_closed(&proof.closings, is_parallel, accepts)
    };
    let starts = |overlap: &Overlap, join: &Join| join.left.start == overlap.terms[1];
    let only = |part: &System, join: &Join| join.rules().all(|rule| has_rule(part, &system.rules[rule]));
    let is_confluent_part = |inner: &Proof| is_part(&inner.system, system) && holds(inner, budget);
    system.rules.iter().all(Rule::is_proper)
        && match &proof.reason {
            Reason::KnuthBendix(termination) => covers(Some(termination), system, |_| true) && closed(false, &starts),
            Reason::DevelopmentClosed => {
                is_left_linear
                    && closed(false, &|overlap, join| {
                        plain.is_multistep(&overlap.terms[1], join.left.end())
                            && (is_overlay(overlap) || join.right.steps.is_empty())
                    })
            }
            Reason::StronglyClosed => {
                !has_laws
                    && system.is_linear()
                    && closed(false, &|overlap, join| starts(overlap, join) && join.left.steps.len() <= 1)
                    && closed(false, &|overlap, join| starts(overlap, join) && join.right.steps.len() <= 1)
            }
            Reason::TerminatingClosers(termination) => {
                let closers = termination.system();
                let rules: Vec<_> = closers.rules.iter().collect();
                let leaps = |overlap: &Overlap, join: &Join| {
                    plain.is_parallel_step(&overlap.terms[1], join.left.end(), &rules, None)
                };
                is_left_linear
                    && is_part(closers, system)
                    && covers(Some(termination), closers, |_| true)
                    && closed(false, &|it, join| {
                        only(closers, join) && (leaps(it, join) || (is_overlay(it) && starts(it, join)))
                    })
            }
            Reason::ConfluentClosers(inner, termination) => {
                is_left_linear
                    && is_confluent_part(inner)
                    && covers(termination.as_ref(), system, |rule| {
                        rule.is_duplicating() && has_rule(&inner.system, rule)
                    })
                    && closed(false, &|overlap, join| starts(overlap, join) && only(&inner.system, join))
            }
            Reason::ConfluentConverters(inner) => {
                is_left_linear
                    && is_confluent_part(inner)
                    && closed(true, &|it, join| starts(it, join) && only(&inner.system, join))
            }
            Reason::Labelled(labels, termination) => {
                is_left_linear
                    && covers(termination.as_ref(), system, Rule::is_duplicating)
                    && closed(false, &|it, join| starts(it, join) && plain.is_decreasing(it, join, labels, false))
            }
            Reason::ParallelLabelled(labels) => {
                is_left_linear
                    && closed(true, &|it, join| starts(it, join) && plain.is_decreasing(it, join, labels, true))
            }
            Reason::Laws(derivations, inner) => {
                !has_laws && plain.derives_laws(derivations, &inner.system) && holds(inner, budget)
            }
            Reason::Replaced { derived, converted, by } => {
                same_laws(&by.system, system)
                    && plain.is_equivalent(derived, converted, &by.system)
                    && holds(by, budget)
            }
            Reason::Sorted(sorts, parts) => {
                !has_laws && is_split(system, sorts, parts) && parts.iter().all(is_confluent_part)
            }
            Reason::Shaped(shape) => has_shape(system, *shape),
            Reason::Apart(inner, termination) => {
                let strict =
                    system.with_rules(system.rules.iter().filter(|rule| !has_rule(&inner.system, rule)).cloned());
                let is_theirs = |overlap: &Overlap| has_rule(&inner.system, &system.rules[overlap.outer]);
                !has_laws
                    && is_confluent_part(inner)
                    && covers(Some(termination), system, |rule| has_rule(&strict, rule))
                    && are_apart(&strict, &inner.system)
                    && plain.are_closed_but(&proof.closings, false, &is_theirs, &starts)
            }
        }
}

fn is_overlay(overlap: &Overlap) -> bool {
    overlap.inner[0].0.is_empty()
}

impl Plain<'_> {
    fn joins(&self, join: &Join, both_ways: bool) -> bool {
        join.left.end() == join.right.end()
            && self.replays(&join.left, both_ways)
            && self.replays(&join.right, both_ways)
    }

    fn are_closed(&self, closings: &[Closing], is_parallel: bool, accepts: &dyn Fn(&Overlap, &Join) -> bool) -> bool {
        self.are_closed_but(closings, is_parallel, &|_| false, accepts)
    }

    /// Each peak that is not exempt has a join from its right term that `accepts` takes.
    fn are_closed_but(
        &self,
        closings: &[Closing],
        is_parallel: bool,
        is_exempt: &dyn Fn(&Overlap) -> bool,
        accepts: &dyn Fn(&Overlap, &Join) -> bool,
    ) -> bool {
        let mut offered: HashMap<_, Vec<&Join>> = HashMap::default();
        closings.iter().for_each(|it| offered.entry((&it.peak.left, &it.join.right.start)).or_default().push(&it.join));
        let is_closed = |overlap: &Overlap| {
            let joins = offered.get(&(&overlap.terms[1], &overlap.terms[2]));
            is_exempt(overlap) || joins.is_some_and(|joins| joins.iter().any(|join| accepts(overlap, join)))
        };
        closings.iter().all(|closing| self.joins(&closing.join, false))
            && self.overlaps(is_parallel).is_some_and(|overlaps| overlaps.iter().all(is_closed))
    }

    fn is_decreasing(&self, overlap: &Overlap, join: &Join, labels: &[usize], is_parallel: bool) -> bool {
        if labels.len() != self.system.rules.len() {
            return false;
        }
        let (inner, outer) =
            (overlap.inner.iter().map(|step| labels[step.1]).max().unwrap_or(0), labels[overlap.outer]);
        let variables: Vec<_> =
            overlap.inner.iter().flat_map(|step| overlap.terms[0].at(&step.0).variables()).collect();
        let side = |path: &Derivation, own: usize, other: usize, variables: Option<&[Var]>| {
            let terms: Vec<_> = std::iter::once(&path.start).chain(path.steps.iter().map(|step| &step.to)).collect();
            let used: Vec<_> = path.steps.iter().map(|step| labels[step.rule]).collect();
            let allowed: Vec<_> =
                self.system.rules.iter().zip(labels).filter(|it| *it.1 <= other).map(|it| it.0).collect();
            let is_middle = |start: usize, end: usize| match is_parallel {
                true => self.is_parallel_step(terms[start], terms[end], &allowed, variables),
                false => end == start || (end == start + 1 && used[start] <= other),
            };
            (0..terms.len()).flat_map(|end| (0..=end).map(move |start| (start, end))).any(|(start, end)| {
                used[..start].iter().all(|&it| it < own)
                    && used[end..].iter().all(|&it| it < own.max(other))
                    && is_middle(start, end)
            })
        };
        side(&join.left, inner, outer, None) && side(&join.right, outer, inner, Some(&variables))
    }

    /// The rules derive each law of `modulo`, which has all of them that say more than its laws.
    fn derives_laws(&self, derivations: &[Derivation], modulo: &System) -> bool {
        let derives = |from: Term, to: Term| {
            derivations.iter().any(|it| it.start == from && *it.end() == to && self.replays(it, false))
        };
        let signature = &modulo.signature;
        let is_lawful = |fun| {
            let (f, [x, y, z]) =
                (|a: &Term, b: &Term| Term::app(fun, [a.clone(), b.clone()]), [0, 1, 2].map(Term::Var));
            (signature.laws(fun) == Laws::Free || derives(f(&x, &y), f(&y, &x)))
                && (signature.laws(fun) != Laws::AC || derives(f(&f(&x, &y), &z), f(&x, &f(&y, &z))))
        };
        let is_kept =
            |rule: &Rule| has_rule(modulo, rule) || signature.canonical(&rule.left) == signature.canonical(&rule.right);
        signature.funs().all(is_lawful)
            && modulo.rules.iter().all(|it| has_rule(self.system, it))
            && self.system.rules.iter().all(is_kept)
    }

    fn is_equivalent(&self, derived: &[Derivation], converted: &[Join], other: &System) -> bool {
        let has_sides = |rule: &Rule, ends: [&Term; 2]| {
            [&rule.left, &rule.right].map(|it| other.signature.canonical(it)).each_ref() == ends
        };
        let theirs = Plain { system: other, budget: self.budget };
        let is_derived =
            |(rule, it): (&Rule, &Derivation)| has_sides(rule, [&it.start, it.end()]) && self.replays(it, false);
        let is_converted =
            |(rule, it): (&Rule, &Join)| has_sides(rule, [&it.left.start, &it.right.start]) && theirs.joins(it, true);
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
