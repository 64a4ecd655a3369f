//! Loops of rule files that are no first-order systems: with bags, `...`, kinds, conditions or primitives.
//!
//! Ground terms are rewritten in every way, until one comes back inside a reduct. It may come back with other terms
//! in place of its free constants, if no step of the loop can tell the difference. The engine replays each step.

use serde_json::json;

use crate::base::budget::{Budget, Exhausted};
use crate::base::error::Error;
use crate::base::hash::{HashSet, IndexMap, IndexSet};
use crate::check::bounded::ground::{Derivation, Enumerator, Ground, Group, Sampler, Step};
use crate::check::bounded::replay::Replay;
use crate::check::finding::{Finding, Verdict};
use crate::formula::Scopes;
use crate::language::{Kind, Pattern, RuleSet};
use crate::rewrite::{Arithmetic, Options};
use crate::term::{Symbol, TermId, subterms};

/// For a first try at a proof, which spares most rule files the search for a loop.
const QUICK_PROOF_WORK: u64 = 10_000_000;
/// For all small terms, and again for random ones.
const SEARCH_WORK: u64 = 10_000_000;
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
    let mut tried = HashSet::default();
    if let Some(found) = search(ground, &mut tried)
        && let Some(again) = verify(ground, &found)
    {
        return Ok(report(ground, &found, again));
    }
    let mut finding = prove(&budget);
    if finding.verdict == Verdict::Maybe {
        let count = tried.len();
        finding.text = format!("{}\nNo loop was found from {count} small and random terms.", finding.text.trim_end());
        finding.witness["searched_terms"] = count.into();
    }
    Ok(finding)
}

fn search(ground: &mut Ground<'_>, tried: &mut HashSet<TermId>) -> Option<Loop> {
    let (alphabet, mut found) = (ground.alphabet(Group::Main), None);
    let mut test = |ground: &mut Ground<'_>, term: TermId| -> Result<bool, Exhausted> {
        ground.spend(10)?;
        let new = tried.insert(term).then(|| ground.within(100_000, |ground| explore(ground, term)));
        let new = new.and_then(Result::ok).flatten();
        Ok(new.map(|new| found = Some(new)).is_some())
    };
    let small = ground.within(SEARCH_WORK, |ground| {
        let mut enumerator = Enumerator::new(ground, &alphabet, FREE_CONSTANTS, |_, _| Ok(true));
        (1..=LARGEST_SMALL).find_map(|size| enumerator.find(ground, size, &mut test).transpose())
    });
    if !matches!(small, Some(Ok(_))) {
        let mut sampler = Sampler::new(ground, &alphabet, Some(Group::Main));
        let random = ground.within(SEARCH_WORK, |ground| {
            loop {
                let depth = sampler.random.usize(1..=3);
                let term = sampler.term(ground, depth, FREE_CONSTANTS);
                if test(ground, term).ok()? {
                    break Some(term);
                }
            }
        })?;
        let constants = &alphabet.constants;
        ground.within(SEARCH_WORK, |it| it.shrink(random, constants, &mut |it, edit| test(it, edit) == Ok(true)));
    }
    found
}

/// Breadth first. Some term of any loop has a step at the top, so other terms are passed over.
fn explore(ground: &mut Ground<'_>, start: TermId) -> Result<Option<Loop>, Exhausted> {
    ground.size(start)?;
    if ground.contract(Group::Main, start)?.is_none() || ground.normalise(Group::First, start)? != start {
        return Ok(None);
    }
    let mut parents = IndexMap::from_iter([(start, None)]);
    for at in 0..MOST_OPENED {
        let Some((&term, _)) = parents.get_index(at) else { break };
        let mut path: Vec<_> = std::iter::successors(Some(term), |it| parents[it]).collect();
        path.reverse();
        for reduct in ground.reducts(Group::Main, term)? {
            let Ok(size) = ground.size(reduct) else { continue };
            ground.spend(size * path.len())?;
            let parts: Vec<_> = subterms(&ground.store, reduct).collect();
            // A later term that comes back as it is closes a loop too, and may be too large to be tried itself.
            let exact = path.iter().position(|it| parts.contains(it)).map(|from| (from, Vec::new()));
            let instance =
                || parts.iter().find_map(|&part| replacement(ground, vec![(start, part)], Vec::new(), &mut 200));
            if let Some((from, replacement)) = exact.or_else(|| Some((0, instance()?))) {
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

/// Makes each first term the second, trying at most so many ways to pair unordered arguments.
fn replacement(
    ground: &Ground<'_>,
    mut goals: Vec<(TermId, TermId)>,
    mut known: Replacement,
    tries: &mut usize,
) -> Option<Replacement> {
    let store = &ground.store;
    while let Some((from, to)) = goals.pop() {
        if ground.atoms.contains(&from) {
            match known.iter().find(|it| it.0 == from) {
                Some(it) if it.1 != to => return None,
                Some(_) => {}
                None => known.push((from, to)),
            }
            continue;
        }
        let (these, those) = (store.arguments(from), store.arguments(to));
        if store.symbol(from) != store.symbol(to) || these.len() != those.len() || (these.is_empty() && from != to) {
            return None;
        }
        if store.symbols.theory(store.symbol(from)).is_unordered() && these.len() > 1 {
            let mut order = those.to_vec();
            return permutations(&mut order, 0, tries, &mut |order, tries| {
                let paired = these.iter().copied().zip(order.iter().copied());
                replacement(ground, goals.iter().copied().chain(paired).collect(), known.clone(), tries)
            });
        }
        goals.extend(these.iter().copied().zip(those.iter().copied()));
    }
    known.retain(|(from, to)| from != to);
    Some(known)
}

type Attempt<'a> = &'a mut dyn FnMut(&[TermId], &mut usize) -> Option<Replacement>;

fn permutations(order: &mut [TermId], fixed: usize, tries: &mut usize, attempt: Attempt<'_>) -> Option<Replacement> {
    *tries = tries.checked_sub(1)?;
    if fixed + 1 == order.len() {
        return attempt(order, tries);
    }
    (fixed..order.len()).find_map(|at| {
        order.swap(fixed, at);
        let found = permutations(order, fixed + 1, tries, attempt);
        order.swap(fixed, at);
        found
    })
}

/// Whether each step stays a step under the replacement, however often it is made.
fn repeats(ground: &Ground<'_>, Loop { derivation, replacement }: &Loop) -> bool {
    let (store, set) = (&ground.store, ground.set);
    // Arithmetic that is stuck on a free constant stays stuck on anything but an integer.
    let is_opaque = |symbol: &Symbol| {
        set.signature.primitives.contains_key(symbol) && Arithmetic::named(store.symbols.name(*symbol)).is_none()
    };
    let is_blind = |step: &Step| {
        let Some(rule) = step.contraction.rule.map(|id| &set.rules[id]) else { return false };
        let mut asks = !rule.conditions.is_empty();
        rule.right.walk(&mut |part| asks |= matches!(part, Pattern::Apply(symbol, _) if is_opaque(symbol)));
        !asks && rule.variables.iter().flat_map(|variable| &variable.kinds).all(|&kind| kind == Kind::Int)
    };
    let is_untouched = |at: usize, step: &Step| {
        let redex = step.path.iter().fold(derivation.term(at), |term, &at| store.arguments(term)[at]);
        subterms(store, redex).all(|part| replacement.iter().all(|&(constant, _)| constant != part))
    };
    replacement
        .iter()
        .all(|&(constant, term)| ground.atoms.contains(&constant) && store.symbol(term) != Symbol::INTEGER)
        && derivation.steps.iter().enumerate().all(|(at, step)| is_blind(step) || is_untouched(at, step))
}

/// The start as it comes back, if the loop is one.
fn verify(ground: &mut Ground<'_>, found: &Loop) -> Option<TermId> {
    fn replaced(ground: &mut Ground<'_>, term: TermId, replacement: &Replacement) -> TermId {
        let arguments = ground.store.arguments(term).into_owned();
        let arguments: Vec<_> = arguments.into_iter().map(|it| replaced(ground, it, replacement)).collect();
        match replacement.iter().find(|it| it.0 == term) {
            Some(&(_, new)) => new,
            None if arguments.is_empty() => term,
            None => ground.store.make(ground.store.symbol(term), &arguments),
        }
    }
    let derivation = &found.derivation;
    let again = replaced(ground, derivation.start, &found.replacement);
    let (set, disabled) = (ground.set, &ground.options.disabled);
    let replay = Replay { set, store: &ground.store, disabled, scopes: &|| Scopes::plain(IndexSet::default()) };
    let closes = !derivation.steps.is_empty() && subterms(&ground.store, derivation.end()).any(|part| part == again);
    (closes && repeats(ground, found) && replay.is_derivation(derivation)).then_some(again)
}

fn report(ground: &Ground<'_>, Loop { derivation, replacement }: &Loop, again: TermId) -> Finding {
    let changes: Vec<_> = replacement.iter().map(|&(from, to)| (ground.show(from), ground.show(to))).collect();
    let part = (again != derivation.end()).then(|| ground.show(again));
    let text = super::report::loop_text(&ground.narrate(derivation), part, &changes);
    let mut witness = ground.json(derivation);
    (witness["method"], witness["substitution"]) = (json!("loop"), changes.into_iter().collect());
    Finding { trails: vec![ground.trail(derivation)], ..Finding::new(Verdict::No, text, witness) }
}
