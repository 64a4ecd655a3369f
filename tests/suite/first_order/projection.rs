//! Projection onto positive literals, against truth tables.

use std::collections::BTreeSet;

use linkless::{Format, Options};

use super::models::SMALL;
use super::{all_models, ground, substitute, tptp};
use crate::support::{Tree, compile, compiler, dimacs, keeping, random_clauses, run};

const PAPER: &str = "cnf(a,axiom,p). cnf(b,axiom,~p | q | r). cnf(c,axiom,~q | s). cnf(d,axiom,~r | s).";

fn projected(input: &str, kept: &[&str]) -> Tree {
    let scope = if kept.is_empty() { "none".into() } else { format!("+{}", kept.join(",+")) };
    let text = compile(&mut compiler("hyper", Options::default()), input, &keeping(&scope), Format::Prefix);
    Tree::parse(&text.unwrap_or_else(|error| panic!("{error}\n{input}")))
}

/// A set of atoms is a model of the projection if it has the kept atoms of some model.
fn assert_projects(result: &Tree, atoms: &[Tree], models: &[BTreeSet<Tree>], kept: &[&str], input: &str) {
    let is_kept = |atom: &&Tree| kept.contains(&atom.0.as_str());
    for bits in 0..1 << atoms.len() {
        let is_true = |atom: &Tree| atoms.iter().position(|it| it == atom).is_some_and(|at| bits >> at & 1 == 1);
        let expected = models.iter().any(|model| model.iter().filter(is_kept).all(is_true));
        let for_all = |atom: &Tree| {
            (0..4).all(|digits: usize| {
                let place = |term: &Tree| ["X0", "X1"].iter().position(|name| *name == term.0);
                is_true(&substitute(atom, &|term| Some(Tree::new(["a", "b"][digits >> place(term)? & 1], []))))
            })
        };
        assert_eq!(result.holds(&for_all), expected, "{input} onto {kept:?} gave {result}");
    }
}

#[test]
fn the_papers_example_takes_one_extension_and_does_not_branch() {
    assert_eq!(run(&["project", "-", "--keep", "+p,+s"], PAPER).out, "p & s\n");
    let outcome = run(&["project", "-", "--keep", "+p,+s", "--to", "tableau", "--trace=HyperTableauExtension"], PAPER);
    assert_eq!(outcome.out, "or(s // true) & p / (~p | s)\n");
    assert_eq!(outcome.err.matches("HyperTableauExtension:").count(), 1);
    let propositional =
        ["project", "-e", "p & (p -> q | r) & (q -> s) & (r -> s)", "--keep", "+p,+s", "--rules", "hyper"];
    assert_eq!(run(&propositional, "").out, "p & s\n");
}

#[test]
fn first_order_projections_agree_with_grounding() {
    let mut random = fastrand::Rng::with_seed(1);
    let atoms = ["p", "q(a)", "q(b)", "r(a)", "r(b)", "s(a,a)", "s(a,b)", "s(b,a)", "s(b,b)"].map(Tree::parse);
    for _ in 0..120 {
        let problem = SMALL.problem(&mut random, 3..9);
        let occurs = |name: &&str| problem.iter().flatten().flatten().any(|atom| atom.0 == *name);
        let kept: Vec<_> = ["p", "q", "r", "s"].into_iter().filter(occurs).filter(|_| random.u8(..3) > 0).collect();
        let (input, models) = (tptp(&problem), all_models(&ground(&problem, &SMALL.constants())));
        assert_projects(&projected(&input, &kept), &atoms, &models, &kept, &input);
    }
}

#[test]
fn propositional_projections_agree_with_truth_tables() {
    let (mut random, names) = (fastrand::Rng::with_seed(2), ["x1", "x2", "x3", "x4", "x5", "x6"]);
    let atoms = names.map(Tree::parse);
    for round in 0..200 {
        let count = random.usize(4..14);
        let clauses = random_clauses(&mut random, 6, count, 2..=3);
        let literal = |&it: &i32| Tree::parse(&if it > 0 { format!("x{it}") } else { format!("not(x{})", -it) });
        // Every other input is a formula that is not clausal.
        let mut operator = || if round % 2 == 0 { "or" } else { ["or", "or", "iff", "implies"][random.usize(..4)] };
        let part = |clause: &Vec<i32>| clause.iter().map(literal).reduce(|a, b| Tree::new(operator(), [a, b])).unwrap();
        let formula = Tree::new("and", clauses.iter().map(part));
        let input = if round % 2 == 0 { dimacs(6, &clauses) } else { formula.to_string() };
        let kept: Vec<_> =
            names.into_iter().filter(|name| formula.to_string().contains(name) && random.bool()).collect();
        let sets = (0..64).map(|bits| (0..6).filter(|at| bits >> at & 1 == 1).map(|at| atoms[at].clone()).collect());
        let models: Vec<_> = sets.filter(|set: &BTreeSet<_>| formula.holds(&|atom| set.contains(atom))).collect();
        assert_projects(&projected(&input, &kept), &atoms, &models, &kept, &input);
    }
}

#[test]
fn a_scope_with_a_negative_literal_is_refused_with_the_reason() {
    for scope in ["--keep=+p,-s", "--keep=p", "--keep=all", "--forget=q,r"] {
        let outcome = run(&["project", "-", scope], PAPER);
        assert_eq!((outcome.status, outcome.out.as_str()), (2, ""), "{scope}");
        assert!(outcome.err.contains("projects only onto positive literals"), "{}", outcome.err);
    }
    assert!(run(&["project", "-", "--keep=+ss"], PAPER).err.contains("did you mean `s`?"));
    assert_eq!(run(&["count", "-"], PAPER).status, 2);
}

#[test]
fn atoms_that_are_no_terms_of_the_rule_language_are_written_as_they_stand() {
    let input = "cnf(a,axiom,not(or(a,b))). cnf(b,axiom,'p-q'(\"x y\") | true).";
    assert_eq!(
        run(&["project", "-", "--keep=+not,+'p-q',+true"], input).out,
        "'not'('or'(a, b)) & ('p-q'(\"x y\") | 'true')\n"
    );
}
