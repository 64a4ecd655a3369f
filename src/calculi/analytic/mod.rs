//! One run of `rules/analytic.rules`, and reading its result.

use std::time::Instant;

use super::prover::{Decision, Model, Prover, Status, operator, unfinished, vocabulary};
use crate::base::error::Error;
use crate::base::hash::{HashSet, IndexMap};
use crate::formula::{Formula, Scopes, Vocabulary};
use crate::language::Attribute;
use crate::rewrite::{Engine, Setup};
use crate::tableau::{Logic, Shown, Tableau};
use crate::term::{Store, TermId};

/// A leaf holds its whole branch, so few come twice.
const MEMO_BUDGET: usize = 16 << 20;

pub(crate) fn decide(prover: &mut Prover, formula: &Formula) -> Result<Decision, Error> {
    let (start, mut rules, mut options) = (Instant::now(), prover.rules.clone(), prover.options.clone());
    let (words, operators) = vocabulary(&mut rules)?;
    let (prove, countermodel) = (operator(&rules, "prove", 1)?, operator(&rules, "countermodel", 2)?);
    formula.refuse_auxiliaries()?;
    let loaded = formula.load(&mut rules, &words, &options.limits)?;
    let input = loaded.term(&words, &mut rules.store);
    let input = rules.store.pin(input);
    let goal = rules.store.make(prove, &[input]);
    if prover.keeps_tableau {
        options.disabled.extend(rules.names_with(Attribute::Prunes));
    }
    let primitives = Box::new(Logic::new(words, Scopes::plain(loaded.atoms.clone()), &options));
    let setup = Setup { primitives, packed: None, dispensable: None, memo_budget: MEMO_BUDGET };
    let mut engine = Engine::new(rules, &options, setup)?;
    engine.statistics().add_phase("load", start);

    let start = Instant::now();
    let outcome = engine.normalise(goal, None);
    engine.statistics().add_phase("rewrite", start);
    prover.statistics = engine.statistics().clone();
    let (result, store) = (outcome?, &*engine.parts().0);

    let (status, model, term) = if store.symbol(result) == countermodel {
        let [literals, tableau] = [0, 1].map(|at| store.flat_arguments(result)[at]);
        let mut values = IndexMap::default();
        for literal in words.conjuncts(store, literals) {
            let numbered = |(atom, sign)| Some((loaded.numbers[loaded.atoms.get_index_of(&atom)?], sign));
            match words.as_literal(store, literal).and_then(numbered) {
                Some((variable, sign)) if values.insert(variable, sign) != Some(!sign) => {}
                _ => return Err(Error::Incomplete("the open branch is no set of consistent literals".into())),
            }
        }
        values.sort_by_cached_key(|&variable, &sign| (!sign, variable));
        let text = |(&variable, &sign): (&usize, &bool)| {
            ["~", ""][usize::from(sign)].to_owned() + &loaded.variables.atom(variable)
        };
        (Status::NotValid, Some(Model { lines: values.iter().map(text).collect(), domain_size: None }), tableau)
    } else if is_closed(store, &words, operators, result) {
        (Status::Valid, None, result)
    } else {
        return Err(unfinished(&prover.rules.name));
    };
    Ok(Decision { status, model, shown: prover.keeps_tableau.then_some(Shown { engine, words, operators, term }) })
}

/// Whether every leaf is `L // false`.
fn is_closed(store: &Store, words: &Vocabulary, operators: Tableau, root: TermId) -> bool {
    let (mut pending, mut seen) = (vec![root], HashSet::default());
    while let Some(term) = pending.pop() {
        if let Some((_, _, children)) = operators.or_node(store, words, term) {
            pending.extend(store.arguments(children).iter().filter(|&&child| seen.insert(child)));
        } else if operators.as_leaf(store, term).is_none_or(|(_, forward)| forward != words.truth(false)) {
            return false;
        }
    }
    true
}
