//! Loops of rule files that are no first-order systems: with bags, `...`, kinds, conditions or primitives.
//!
//! Ground terms are rewritten in every way, until one comes back inside a reduct. It may come back with other terms
//! in place of its free constants, if no step of the loop can tell the difference. The engine replays each step.

use serde_json::json;

use super::report::loop_text;
use crate::base::budget::{Budget, Exhausted};
use crate::base::error::Error;
use crate::base::hash::{HashSet, IndexMap};
use crate::check::bounded::ground::{Derivation, Enumerator, Ground, Group, Sampler, Step};
use crate::check::bounded::replay::Replay;
use crate::check::finding::{Finding, Verdict};
use crate::language::{Kind, Pattern, RuleSet};
use crate::rewrite::{Arithmetic, Options};
use crate::term::open::{Term, unifiers_up_to_order};
use crate::term::{Symbol, TermId, subterms};

/// For a first try at a proof, which spares most rule files the search for a loop.
const QUICK_PROOF_WORK: u64 = 10_000_000;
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

/// `prove` works on first-order stand-ins for the rules, so it says YES or MAYBE.
pub(crate) fn prove_or_refute(
    set: &RuleSet,
    options: &Options,
    prove: &dyn Fn(&Budget<'_>) -> Finding,
) -> Result<Finding, Error> {
    let budget = Budget::new(&options.limits);
    let quick = prove(&budget.share(QUICK_PROOF_WORK));
    if quick.verdict == Verdict::Yes {
        return Ok(quick);
    }

    let Ok(ground) = &mut Ground::new(set, options)? else { return Ok(prove(&budget)) };
    let mut search = GroundLoopSearch::default();
    search.run(ground);
    if let Some(found) = &search.found
        && let Some(again) = verify(ground, found)
    {
        return Ok(report(ground, found, again));
    }

    let mut finding = prove(&budget);
    if finding.verdict == Verdict::Maybe {
        let count = search.tried.len();
        finding = finding.with_remark(Some(format!("No loop was found from {count} small and random terms.")));
        finding.witness["searched_terms"] = count.into();
    }
    Ok(finding)
}

#[derive(Default)]
struct GroundLoopSearch {
    tried: HashSet<TermId>,
    /// The last one, which is the smallest.
    found: Option<Loop>,
}

impl GroundLoopSearch {
    /// Tries all small terms, and then random ones. A random one that loops is shrunk.
    fn run(&mut self, ground: &mut Ground<'_>) {
        let alphabet = ground.alphabet(Group::Main);
        ground.within(SEARCH_WORK, |ground| {
            let mut enumerator = Enumerator::new(ground, &alphabet, FREE_CONSTANTS, |_, _| Ok(true));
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
        if self.tried.insert(term)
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
    use crate::language::read_term;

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
