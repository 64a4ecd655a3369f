//! A plain checker of closed tableaux. It reads their text, and shares no code with the prover.

use std::collections::{BTreeMap, BTreeSet};

use linkless::{Decision, Options};

use super::{Clause, clauses, decide, is_variable, pigeons, substitute};
use crate::support::{Tree, rewrite, rewriter, text_of};

type Bindings = BTreeMap<String, Tree>;

fn resolved(term: &Tree, bindings: &Bindings) -> Tree {
    substitute(term, &|part| bindings.get(&part.0).map(|value| resolved(value, bindings)))
}

fn unify(left: &Tree, right: &Tree, bindings: &mut Bindings) -> bool {
    match (resolved(left, bindings), resolved(right, bindings)) {
        (left, right) if left == right => true,
        (variable, other) | (other, variable) if is_variable(&variable) => {
            !other.subterms().contains(&&variable) && bindings.insert(variable.0, other).is_none()
        }
        (left, right) => {
            (&left.0, left.1.len()) == (&right.0, right.1.len())
                && left.1.iter().zip(&right.1).all(|(a, b)| unify(a, b, bindings))
        }
    }
}

fn renamed(atom: &Tree, prefix: &str) -> Tree {
    substitute(atom, &|term| is_variable(term).then(|| Tree::new(&format!("{prefix}_{}", term.0), [])))
}

/// Whether each atom unifies with one of its partners, all at once.
fn can_pair(wanted: &[(&Tree, Vec<Tree>)], bindings: &Bindings) -> bool {
    let Some(((atom, partners), rest)) = wanted.split_first() else { return true };
    partners.iter().any(|partner| {
        let mut bindings = bindings.clone();
        unify(atom, partner, &mut bindings) && can_pair(rest, &bindings)
    })
}

/// Whether a clause gives one of the heads for all values of its variables, if the body holds for all of its own.
/// Else each head would be false for some values, and those are named by new constants.
fn follows(problem: &[Clause], [body, heads]: &Clause) -> bool {
    let false_heads: Vec<_> = heads.iter().enumerate().map(|(at, head)| renamed(head, &format!("value{at}"))).collect();
    problem.iter().any(|[negative, positive]| {
        let copies = |at: usize| body.iter().map(|atom| renamed(atom, &format!("Copy{at}"))).collect();
        let premises = negative.iter().enumerate().map(|(at, atom)| (atom, copies(at)));
        let wanted: Vec<_> = positive.iter().map(|atom| (atom, false_heads.clone())).chain(premises).collect();
        can_pair(&wanted, &Bindings::new())
    })
}

fn members<'a>(term: &'a Tree, operator: &str, empty: &str) -> &'a [Tree] {
    if term.0 == operator || term.0 == empty { &term.1 } else { std::slice::from_ref(term) }
}

/// The label, the clause instance and the children of `L / C & or(T...)`.
fn parts(node: &Tree) -> Option<(&Tree, Clause, &[Tree])> {
    let [children, labels] = &node.1[..] else { return None };
    let [label, clause] = &labels.1[..] else { return None };
    let (negative, heads): (Vec<_>, _) = members(clause, "or", "false").iter().cloned().partition(|it| it.0 == "not");
    let body = negative.into_iter().map(|mut literal| literal.1.remove(0)).collect();
    (node.0 == "and" && labels.0 == "tableau'node").then_some((label, [body, heads], members(children, "or", "false")))
}

fn closes(problem: &[Clause], node: &Tree, above: &[&Tree]) -> bool {
    let Some((label, instance, children)) = parts(node) else { return false };
    let branch: Vec<_> = above.iter().copied().chain(members(label, "and", "true")).collect();
    let labels: Option<BTreeSet<_>> = children.iter().map(|child| Some(parts(child)?.0)).collect();
    instance[0].iter().all(|atom| branch.contains(&atom))
        && labels == Some(instance[1].iter().collect())
        && follows(problem, &instance)
        && children.iter().all(|child| closes(problem, child, &branch))
}

fn refutes(problem: &[Clause], tableau: &str) -> bool {
    let root = Tree::parse(&rewrite(&mut rewriter("use tableau", &Options::default()), tableau).unwrap());
    let is_fact = |atom: &Tree| follows(problem, &[Vec::new(), vec![atom.clone()]]);
    parts(&root).is_some_and(|(facts, ..)| members(facts, "and", "true").iter().all(is_fact))
        && closes(problem, &root, &[])
}

pub fn assert_replays(problem: &[Clause], decision: &mut Decision) {
    let tableau = text_of(|out| decision.write_tableau(out)).unwrap();
    assert!(refutes(problem, &tableau), "{}{tableau}", super::tptp(problem));
}

#[test]
fn proofs_with_lemmas_purification_and_functions_replay() {
    let problems = [
        pigeons(5, 4),
        clauses("p(X) q(X); ~p(f(f(a))); ~q(f(X))"),
        clauses(
            "n(z); ~n(X) n(s(X)); ~n(X) even(X) odd(X); ~odd(z); ~even(X) ~even(s(X)); ~odd(X) ~odd(s(X)); ~even(s(s(z)))",
        ),
    ];
    for problem in problems {
        assert_replays(&problem, &mut decide(&problem, Options::default()).unwrap());
    }
}

#[test]
fn the_checker_refuses_what_is_no_proof() {
    let problem = clauses("p(X) q(X); ~p(a); ~q(b); ~q(a) ~r");
    let impure = "true / (p(X0) | q(X0)) & (p(X0) / ~p(X0) & false | q(X0) / ~q(X0) & false)";
    let one_child = "true / (p(a) | q(a)) & or(p(a) / ~p(a) & false)";
    let off_branch = "true / (p(a) | q(a)) & (p(a) / ~p(a) & false | q(a) / (~q(a) | ~r) & false)";
    for tableau in [impure, one_child, off_branch, "p(a) / ~p(a) & false", "true // false"] {
        assert!(!refutes(&problem, tableau), "{tableau}");
    }
    assert!(refutes(&clauses("p(X) q(X); ~p(a); ~q(a) ~r; r"), &off_branch.replacen("true", "r", 1)));
}
