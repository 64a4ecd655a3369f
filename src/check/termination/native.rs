//! Loops of rule files that are no first-order systems: with bags, `...`, kinds, conditions or primitives.
//!
//! Ground terms are rewritten in every way, until one comes back inside a reduct. It may come back with other terms
//! in place of its free constants, if no step of the loop can tell the difference. The engine replays each step.

use serde_json::json;

use super::chase::chase;
use super::report::loop_text;
use crate::base::budget::Exhausted;
use crate::base::hash::{HashSet, IndexMap};
use crate::check::bounded::ground::{Derivation, Enumerator, Ground, Group, Sampler, Step};
use crate::check::bounded::replay::Replay;
use crate::check::finding::{Finding, Verdict};
use crate::check::question::Steps;
use crate::language::{Kind, Pattern};
use crate::rewrite::Arithmetic;
use crate::term::open::{Term, unifiers_up_to_order};
use crate::term::{Symbol, TermId, subterms};

/// For all small terms, and again for random ones.
const SEARCH_WORK: u64 = 10_000_000;
const WORK_PER_TERM: u64 = 100_000;
/// For the ways to pair the unordered arguments of two terms.
const MATCHING_WORK: u64 = 2_000;
const LARGEST_SMALL: usize = 12;
const FREE_CONSTANTS: usize = 3;
/// How many reducts of a term are opened.
const MOST_OPENED: usize = 40;

/// Free constants, each with the term in its place.
type Replacement = Vec<(TermId, TermId)>;

/// The end of the derivation contains the start, under the replacement.
struct Loop {
    derivation: Derivation,
    replacement: Replacement,
}

/// How far a term is followed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::check) enum Patience {
    Little,
    Much,
}

/// The search, stage by stage. Each gives a NO with a checked loop, or nothing.
#[derive(Default)]
pub(in crate::check) struct GroundLoopSearch {
    tried: HashSet<TermId>,
    /// The last one, which is the smallest.
    found: Option<Loop>,
}

impl GroundLoopSearch {
    /// From terms that there is some reason to suspect.
    pub fn among(&mut self, ground: &mut Ground<'_>, texts: &[String], patience: Patience) -> Option<Finding> {
        let work = if patience == Patience::Much { 2 * SEARCH_WORK } else { WORK_PER_TERM };
        let share = work / texts.len().max(1) as u64;
        for text in texts {
            let Some(term) = ground.read(text) else { continue };
            let Ok(term) = ground.within(WORK_PER_TERM, |ground| ground.normalise(Group::First, term)) else {
                continue;
            };
            if self.loops(ground, term) != Ok(true) {
                let derivation = ground.within(share, |ground| chase(ground, term)).ok().flatten();
                self.found = derivation.map(|derivation| Loop { derivation, replacement: Vec::new() });
            }
            if let Some(finding) = self.checked(ground) {
                return Some(finding);
            }
        }
        None
    }

    /// From small and random terms.
    pub fn anywhere(&mut self, ground: &mut Ground<'_>) -> Option<Finding> {
        self.run(ground);
        self.checked(ground)
    }

    /// Tells a MAYBE how much was tried.
    pub fn inconclusive(&self, undecided: Finding) -> Finding {
        let count = self.tried.len();
        let mut finding =
            undecided.with_remark(Some(format!("\nNo loop was found from {count} small and random terms.")));
        finding.witness["searched_terms"] = count.into();
        finding
    }

    fn checked(&mut self, ground: &mut Ground<'_>) -> Option<Finding> {
        let found = self.found.take()?;
        let again = verify(ground, &found)?;
        Some(report(ground, &found, again))
    }

    /// Tries all small terms, and then random ones. A random one that loops is shrunk.
    fn run(&mut self, ground: &mut Ground<'_>) {
        let alphabet = ground.alphabet(Group::Main);
        ground.within(SEARCH_WORK, |ground| {
            let mut enumerator =
                Enumerator::new(ground, &alphabet, FREE_CONSTANTS, |ground, term| Ok(ground.is_well_sorted(term)));
            for size in 1..=LARGEST_SMALL {
                if enumerator.find(ground, size, &mut |ground, term| self.loops(ground, term)) != Ok(None) {
                    break;
                }
            }
        });
        if self.found.is_some() {
            return;
        }

        let mut sampler = Sampler::new(ground, &alphabet, Some(Group::Main));
        let random: Result<TermId, Exhausted> = ground.within(SEARCH_WORK, |ground| {
            loop {
                let depth = sampler.random.usize(1..=3);
                let term = sampler.term(ground, depth, FREE_CONSTANTS);
                if self.loops(ground, term)? {
                    return Ok(term);
                }
            }
        });
        if let Ok(term) = random {
            ground.within(SEARCH_WORK, |ground| {
                ground.shrink(term, &alphabet.constants, &mut |ground, edit| self.loops(ground, edit) == Ok(true))
            });
        }
    }

    /// Whether a loop is found from a term that was not tried before.
    fn loops(&mut self, ground: &mut Ground<'_>, term: TermId) -> Result<bool, Exhausted> {
        ground.spend(10)?;
        if ground.is_well_sorted(term)
            && self.tried.insert(term)
            && let Ok(Some(found)) = ground.within(WORK_PER_TERM, |ground| explore(ground, term))
        {
            self.found = Some(found);
            return Ok(true);
        }
        Ok(false)
    }
}

/// Breadth first. Some term of any loop has a step at the top, so other terms are passed over.
fn explore(ground: &mut Ground<'_>, start: TermId) -> Result<Option<Loop>, Exhausted> {
    ground.size(start)?;
    if ground.contract(Group::Main, start)?.is_none() || ground.normalise(Group::First, start)? != start {
        return Ok(None);
    }
    let pattern = ground.open(start, &ground.atoms);

    let mut parents = IndexMap::from_iter([(start, None)]);
    for at in 0..MOST_OPENED {
        let Some((&term, _)) = parents.get_index(at) else { break };
        let mut path: Vec<_> = std::iter::successors(Some(term), |term| parents[term]).collect();
        path.reverse();

        for reduct in ground.reducts(Group::Main, term)? {
            let Ok(size) = ground.size(reduct) else { continue };
            ground.spend(size * path.len())?;
            let parts: Vec<_> = subterms(&ground.store, reduct).collect();

            // A later term that comes back as it is closes a loop too, and may be too large to be tried itself.
            let closing = match path.iter().position(|earlier| parts.contains(earlier)) {
                Some(from) => Some((from, Vec::new())),
                None => parts.iter().find_map(|&part| replacement(ground, &pattern, part)).map(|found| (0, found)),
            };
            if let Some((from, replacement)) = closing {
                let derivation = ground.derive(Group::Main, &[&path[from..], &[reduct]].concat())?;
                let found = Loop { derivation, replacement };
                if repeats(ground, &found) {
                    return Ok(Some(found));
                }
            }
            parents.entry(reduct).or_insert(Some(term));
        }
    }
    Ok(None)
}

/// What makes the pattern, whose variables are the free constants, the term.
fn replacement(ground: &mut Ground<'_>, pattern: &Term, term: TermId) -> Option<Replacement> {
    let top = ground.symbol_of(pattern.root()?);
    if top != ground.store.symbol(term) || pattern.args().len() != ground.store.width(term) {
        return None;
    }
    let subject = ground.open(term, &[]);
    let is_unordered = |fun| ground.is_unordered(fun);
    let matcher =
        unifiers_up_to_order(pattern, &subject, &is_unordered, 1, &ground.budget.share(MATCHING_WORK)).ok()?.pop()?;

    let mut replacement = Replacement::new();
    for (variable, value) in matcher.bindings() {
        let constant = ground.atoms[variable as usize];
        let value = ground.fill(value, &[]);
        if value != constant {
            replacement.push((constant, value));
        }
    }
    Some(replacement)
}

/// Whether each step stays a step under the replacement, however often it is made.
fn repeats(ground: &Ground<'_>, Loop { derivation, replacement }: &Loop) -> bool {
    // A new term may hold a redex, or let an earlier rule apply.
    if ground.allowed != Steps::ALL && !replacement.is_empty() {
        return false;
    }
    let store = &ground.store;
    // Arithmetic that is stuck on a free constant stays stuck on anything but an integer.
    for &(constant, term) in replacement {
        if !ground.atoms.contains(&constant) || store.symbol(term) == Symbol::INTEGER {
            return false;
        }
    }
    let is_replaced = |part: TermId| replacement.iter().any(|&(constant, _)| constant == part);
    derivation.steps.iter().enumerate().all(|(at, step)| {
        ignores_free_constants(ground, step) || !subterms(store, derivation.redex(store, at)).any(is_replaced)
    })
}

/// Whether the step's rule does the same with any term, other than an integer, in the place of a free constant.
fn ignores_free_constants(ground: &Ground<'_>, step: &Step) -> bool {
    let Some(id) = step.contraction.rule else { return false };
    let rule = &ground.set.rules[id];
    let mut calls_primitive = false;
    rule.right.walk(&mut |part| {
        if let Pattern::Apply(symbol, _) = part
            && ground.set.signature.primitives.contains_key(symbol)
        {
            calls_primitive |= Arithmetic::named(ground.store.symbols.bare_name(*symbol)).is_none();
        }
    });
    let mut kinds = rule.variables.iter().flat_map(|variable| &variable.kinds);
    rule.conditions.is_empty() && !calls_primitive && kinds.all(|&kind| kind == Kind::Int)
}

/// The start as it comes back, if the loop is one.
fn verify(ground: &mut Ground<'_>, found: &Loop) -> Option<TermId> {
    let derivation = &found.derivation;
    let new_for = |term| found.replacement.iter().find(|&&(constant, _)| constant == term).map(|&(_, new)| new);
    let again = ground.replaced(derivation.start, &new_for);
    let closes = !derivation.steps.is_empty() && subterms(&ground.store, derivation.end()).any(|part| part == again);
    (closes && repeats(ground, found) && Replay::of(ground).is_derivation(derivation)).then_some(again)
}

fn report(ground: &Ground<'_>, Loop { derivation, replacement }: &Loop, again: TermId) -> Finding {
    let changes: Vec<_> = replacement.iter().map(|&(from, to)| (ground.show(from), ground.show(to))).collect();
    let part = (again != derivation.end()).then(|| ground.show(again));
    let text = loop_text(&ground.narrate(derivation), part, &changes);

    let mut witness = ground.json(derivation);
    witness["method"] = json!("loop");
    witness["substitution"] = changes.into_iter().collect();
    Finding { trails: vec![ground.trail(derivation)], ..Finding::new(Verdict::No, text, witness) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::source::Source;
    use crate::language::{RuleSet, read_term};
    use crate::rewrite::Options;

    /// Whether the one step from `from` to `to` is accepted as a loop, with `new` in the place of `a`.
    fn is_loop(rule: &str, from: &str, to: &str, new: &str) -> bool {
        let set = RuleSet::parse(&Source::new("rules", format!("use int  op f/1, g/1  rule r: {rule}"))).unwrap();
        let options = Options::default();
        let mut ground = Ground::new(&set, &options).unwrap().unwrap();
        let term = |text| read_term(&Source::new("term", text), &set.signature, &mut ground.store).unwrap();
        let [constant, from, to, new] = ["a", from, to, new].map(term);
        let derivation = ground.derive(Group::Main, &[from, to]).unwrap();
        verify(&mut ground, &Loop { derivation, replacement: vec![(constant, new)] }).is_some()
    }

    #[test]
    fn a_loop_must_close_and_no_step_may_see_what_is_replaced() {
        assert!(is_loop("f(X) => f(g(X))", "f(a)", "f(g(a))", "g(a)"));
        assert!(!is_loop("f(X) => f(g(X))", "f(a)", "f(g(a))", "f(a)"));
        assert!(!is_loop("f(X:constant) => f(g(X))", "f(a)", "f(g(a))", "g(a)"));
        assert!(!is_loop("f(X) => f(g(X)) if not g(_) := X", "f(a)", "f(g(a))", "g(a)"));
        assert!(!is_loop("f(X) => f(1)", "f(a)", "f(1)", "1"));
    }
}
