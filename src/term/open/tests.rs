//! Matching and unification modulo C and AC, against trying all small substitutions.

use super::equational::unifiers;
use super::modulo::{advance, matchers};
use super::signature::{Laws, Signature};
use super::substitution::{Substitution, unify};
use super::term::{Fun, MAX_SIZE, Term, Var};
use super::unordered::unifiers_up_to_order;
use crate::base::budget::Budget;
use crate::base::limits::Limits;

const SYMBOLS: [(&str, usize, Laws); 5] =
    [("a", 0, Laws::Free), ("b", 0, Laws::Free), ("g", 1, Laws::Free), ("c", 2, Laws::C), ("plus", 2, Laws::AC)];
const VARIABLES: Var = 3;

fn signature() -> Signature {
    let mut signature = Signature::default();
    for &(name, arity, laws) in SYMBOLS.iter() {
        signature.add(name, arity, laws);
    }
    signature
}

fn random_term(random: &mut fastrand::Rng, depth: usize) -> Term {
    let fun = match random.usize(..8) {
        choice if depth == 0 && choice < 6 => return Term::Var(random.u32(..VARIABLES)),
        choice if depth == 0 => choice - 6,
        choice if choice < 2 => choice + 2,
        _ => 4,
    };
    let argument = |_| {
        let depth = random.usize(..depth);
        random_term(random, depth)
    };
    Term::app(Fun(fun as u32), (0..SYMBOLS[fun].1).map(argument).collect::<Vec<_>>())
}

/// Each way to give the variables small ground values, which are canonical.
fn small_substitutions() -> Vec<Substitution> {
    let [a, b] = [0, 1].map(|fun| Term::constant(Fun(fun)));
    let over = |fun, arguments: &[&Term]| Term::app(Fun(fun), arguments.iter().copied().cloned());
    let values = [
        over(2, &[&a]),
        over(3, &[&a, &b]),
        over(4, &[&a, &a]),
        over(4, &[&a, &b]),
        over(4, &[&a, &a, &b]),
        a.clone(),
        b.clone(),
    ];
    let mut choice = [0; VARIABLES as usize];
    let mut all = Vec::new();
    loop {
        let mut substitution = Substitution::default();
        for (variable, at) in (0..).zip(choice) {
            substitution.bind(variable, values[at].clone());
        }
        all.push(substitution);
        if !advance(&mut choice, |_| values.len() - 1) {
            return all;
        }
    }
}

#[test]
fn matchers_are_all_and_only_the_substitutions_that_fit() {
    let signature = signature();
    let limits = Limits::default();
    let small = small_substitutions();
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let pattern = signature.canonical(&random_term(&mut random, 2));
        let subject = signature.instance(&pattern, &small[random.usize(..small.len())]);
        let found = matchers(&signature, &pattern, &subject, usize::MAX, &Budget::new(&limits)).unwrap();
        assert!(found.iter().all(|it| signature.instance(&pattern, it) == subject));
        for wanted in small.iter().filter(|it| signature.instance(&pattern, it) == subject) {
            assert!(
                found.iter().any(|it| pattern.variables().all(|variable| it.get(variable) == wanted.get(variable)))
            );
        }
    }
}

#[test]
fn each_unifier_unifies_and_each_solution_is_an_instance_of_one() {
    let signature = signature();
    let limits = Limits::default();
    let small = small_substitutions();
    let mut random = fastrand::Rng::with_seed(2);
    let mut solutions = 0;
    let budget = Budget::new(&limits);
    // The values of all variables as one term, under a free symbol.
    let values = |it: &Substitution| signature.canonical(&it.apply(&Term::app(Fun(2), (0..VARIABLES).map(Term::Var))));
    for _ in 0..600 {
        let a = random_term(&mut random, 2);
        let b = random_term(&mut random, 2);
        let unifies = |it: &Substitution| signature.canonical(&it.apply(&a)) == signature.canonical(&it.apply(&b));
        let found = unifiers(&signature, &a, &b, VARIABLES, &budget).unwrap();
        assert!(found.iter().all(unifies));
        for solution in small.iter().filter(|it| unifies(it)) {
            let covers = |it| !matchers(&signature, &values(it), &values(solution), 1, &budget).unwrap().is_empty();
            assert!(found.iter().any(covers), "{} = {}", signature.show(&a), signature.show(&b));
            solutions += 1;
        }
    }
    assert!(solutions > 1000);
}

#[test]
fn a_unifier_that_is_huge_as_a_tree_is_found_at_once() {
    let pair = |variable| Term::app(Fun(0), [Term::Var(variable), Term::Var(variable)]);
    let left = Term::app(Fun(1), (1..=60).map(Term::Var));
    let right = Term::app(Fun(1), (0..60).map(pair));
    assert!(unify(&left, &right).unwrap().apply(&left).size() > MAX_SIZE);
}

#[test]
fn unifiers_up_to_order_cover_each_solution_modulo_commutativity() {
    let mut signature = signature();
    signature.set_laws(Fun(4), Laws::C);
    let limits = Limits::default();
    let budget = Budget::new(&limits);
    let mut small = small_substitutions();
    small.retain(|candidate| candidate.bindings().all(|(_, value)| value.args().len() < 3));
    let values =
        |unifier: &Substitution| signature.canonical(&unifier.apply(&Term::app(Fun(2), (0..VARIABLES).map(Term::Var))));

    let mut random = fastrand::Rng::with_seed(3);
    let mut solutions = 0;
    for _ in 0..400 {
        let [a, b] = [(); 2].map(|()| random_term(&mut random, 2));
        let unifies =
            |unifier: &Substitution| signature.canonical(&unifier.apply(&a)) == signature.canonical(&unifier.apply(&b));
        let found = unifiers_up_to_order(&a, &b, &|fun| signature.laws(fun) == Laws::C, usize::MAX, &budget).unwrap();
        assert!(found.iter().all(unifies));
        for solution in small.iter().filter(|candidate| unifies(candidate)) {
            let covers =
                |unifier| !matchers(&signature, &values(unifier), &values(solution), 1, &budget).unwrap().is_empty();
            assert!(found.iter().any(covers), "{} = {}", signature.show(&a), signature.show(&b));
            solutions += 1;
        }
    }
    assert!(solutions > 500, "{solutions}");
}
