//! One run of `rules/analytic.rules`, and reading its result.
//!
//! The calculus is that of Smullyan, "First-Order Logic", 1968, for propositional formulas. The rules may be the
//! user's, so a verdict needs a tableau whose leaves are all closed, or a branch whose literals are consistent.

use std::time::Instant;

use super::decision::{Decision, Model, Status};
use super::operators::{operator, unfinished, vocabulary};
use crate::base::error::Error;
use crate::base::hash::{HashSet, IndexMap};
use crate::formula::{Formula, Loaded, Scopes, Vocabulary};
use crate::language::{Attribute, RuleSet};
use crate::rewrite::{Engine, Options, Setup, Statistics};
use crate::tableau::{Logic, Proofs, Shown, Tableau};
use crate::term::{Store, TermId};

/// A leaf holds its whole branch, so few come twice.
const MEMO_BUDGET: usize = 16 << 20;

pub(super) fn decide(
    calculus: &RuleSet,
    options: &Options,
    formula: &Formula,
    proofs: Proofs,
    statistics: &mut Statistics,
) -> Result<Decision, Error> {
    let start = Instant::now();
    let mut rules = calculus.clone();
    let (words, operators) = vocabulary(&mut rules)?;
    let prove = operator(&rules, "prove", 1)?;
    let countermodel = operator(&rules, "countermodel", 2)?;
    formula.refuse_auxiliaries()?;
    let loaded = formula.load(&mut rules, &words, &options.limits)?;
    let input = loaded.term(&words, &mut rules.store);
    let input = rules.store.pin(input);
    let goal = rules.store.make(prove, &[input]);

    let mut options = options.clone();
    if proofs == Proofs::Kept {
        options.disabled.extend(rules.names_with(Attribute::Prunes));
    }
    let primitives = Box::new(Logic::new(words, Scopes::plain(loaded.atoms.clone()), &options));
    let setup = Setup { primitives, packed: None, dispensable: None, memo_budget: MEMO_BUDGET };
    let mut engine = Engine::new(rules, &options, setup)?;
    engine.statistics().add_phase("load", start);

    let start = Instant::now();
    let outcome = engine.normalise(goal);
    engine.statistics().add_phase("rewrite", start);
    *statistics = engine.statistics().clone();
    let result = outcome?;

    let store = engine.store();
    let (status, model, term) = if store.symbol(result) == countermodel {
        let &[literals, tableau] = store.flat_arguments(result) else { unreachable!("its arity was checked") };
        (Status::NotValid, Some(read_countermodel(store, &words, &loaded, literals)?), tableau)
    } else if is_closed(store, &words, operators, result) {
        (Status::Valid, None, result)
    } else {
        return Err(unfinished(&calculus.name));
    };
    let shown = (proofs == Proofs::Kept).then_some(Shown { engine, words, operators, term });
    Ok(Decision { status, model, shown })
}

/// The literals of the open branch as text, the positive ones first.
fn read_countermodel(store: &Store, words: &Vocabulary, loaded: &Loaded, literals: TermId) -> Result<Model, Error> {
    let inconsistent = || Error::Incomplete("the open branch is no set of consistent literals".into());
    let mut values = IndexMap::default();
    for literal in words.conjuncts(store, literals) {
        let (atom, is_positive) = words.as_literal(store, literal).ok_or_else(inconsistent)?;
        let variable = loaded.numbers[loaded.atoms.get_index_of(&atom).ok_or_else(inconsistent)?];
        if values.insert(variable, is_positive) == Some(!is_positive) {
            return Err(inconsistent());
        }
    }
    values.sort_by_cached_key(|&variable, &is_positive| (!is_positive, variable));

    let mut lines = Vec::new();
    for (variable, is_positive) in values {
        let sign = if is_positive { "" } else { "~" };
        lines.push(format!("{sign}{}", loaded.variables.atom(variable)));
    }
    Ok(Model { lines, domain_size: None })
}

/// Whether every leaf is `L // false`.
fn is_closed(store: &Store, words: &Vocabulary, operators: Tableau, root: TermId) -> bool {
    let mut pending = vec![root];
    let mut seen = HashSet::default();
    while let Some(term) = pending.pop() {
        if let Some((_, _, children)) = operators.or_node(store, words, term) {
            pending.extend(store.arguments(children).iter().filter(|&&child| seen.insert(child)));
        } else if operators.as_leaf(store, term).is_none_or(|(_, forward)| forward != words.truth(false)) {
            return false;
        }
    }
    true
}
