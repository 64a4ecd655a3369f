//! Answers and models of seeded random problems.

use std::collections::{BTreeMap, BTreeSet};

use linkless::{Error, Model, Options, Projection, Status, Stop};

use super::replay::assert_replays;
use super::{Clause, Signature, all_models, decide, ground, pigeons, prover, satisfies, substitute, tptp};
use crate::support::{Tree, compiler, dimacs, formula};

const WIDE: Signature = Signature {
    predicates: &[("p", 0), ("q", 1), ("r", 1), ("s", 2), ("t", 2), ("u", 3)],
    terms: &["a", "b", "c", "X", "X", "Y", "Z"],
};
pub const SMALL: Signature =
    Signature { predicates: &[("p", 0), ("q", 1), ("r", 1), ("s", 2)], terms: &["a", "b", "X", "Y"] };

/// By the propositional compiler.
fn has_model(clauses: &[Clause]) -> bool {
    let mut numbers = BTreeMap::new();
    let mut number = |atom: &Tree| {
        let next = numbers.len() as i32 + 1;
        *numbers.entry(atom.clone()).or_insert(next)
    };
    let numbered = |[body, heads]: &Clause| {
        body.iter()
            .map(|it| (it, -1))
            .chain(heads.iter().map(|it| (it, 1)))
            .map(|(it, sign)| sign * number(it))
            .collect()
    };
    let clauses: Vec<Vec<i32>> = clauses.iter().map(numbered).collect();
    let input = formula(&dimacs(numbers.len() as i32, &clauses));
    compiler("ddnnf", Options::default()).count(&input, &Projection::default()).unwrap().to_string() != "0"
}

fn atoms(model: &Model) -> BTreeSet<Tree> {
    model.lines().iter().map(|line| Tree::parse(line)).collect()
}

#[test]
fn function_free_problems_agree_with_grounding_and_the_compiler() {
    let (mut random, mut refuted) = (fastrand::Rng::with_seed(1), 0);
    for round in 0..300 {
        let (problem, mut options) = (WIDE.problem(&mut random, 8..30), Options::default());
        options.disabled.extend([None, None, Some("Lemma".into()), Some("Backjump".into())][round % 4].clone());
        let (instances, mut decision) = (ground(&problem, &WIDE.constants()), decide(&problem, options).unwrap());
        assert_eq!(decision.status() == Status::Satisfiable, has_model(&instances), "{}", tptp(&problem));
        match decision.model().map(atoms) {
            Some(model) => assert!(satisfies(&instances, |atom| model.contains(atom)), "{}", tptp(&problem)),
            None => {
                assert_replays(&problem, &mut decision);
                refuted += 1;
            }
        }
    }
    assert!((60..240).contains(&refuted), "{refuted} had no model");
}

#[test]
fn hard_ground_problems_agree_with_the_compiler() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..6 {
        let clause = |_| {
            let mut clause = Clause::default();
            (0..3).for_each(|_| clause[random.usize(..2)].push(Tree::new(&format!("v{}", random.u8(..90)), [])));
            clause
        };
        let problem: Vec<_> = (0..385).map(clause).collect();
        let model = prover(Options::default()).decide(&formula(&tptp(&problem))).unwrap().model().map(atoms);
        assert_eq!(model.is_some_and(|model| satisfies(&problem, |atom| model.contains(atom))), has_model(&problem));
    }
}

#[test]
fn equality_agrees_with_trying_every_way_to_identify_constants() {
    let signature =
        Signature { predicates: &[("=", 2), ("=", 2), ("q", 1), ("s", 2)], terms: &["a", "b", "c", "a", "X", "Y"] };
    let (mut random, mut refuted) = (fastrand::Rng::with_seed(3), 0);
    for _ in 0..100 {
        let problem = signature.problem(&mut random, 4..14);
        let has_model_as = |names: [&str; 3]| {
            let rename =
                |term: &Tree| ["a", "b", "c"].iter().position(|it| *it == term.0).map(|at| Tree::new(names[at], []));
            let side = |atoms: &Vec<Tree>| atoms.iter().map(|atom| substitute(atom, &rename)).collect();
            let renamed: Vec<Clause> = problem.iter().map(|clause| clause.each_ref().map(side)).collect();
            let mut instances = ground(&renamed, &names.map(|name| Tree::new(name, [])));
            for (left, right) in names.iter().flat_map(|left| names.map(|right| (*left, right))) {
                let equal = vec![Tree::parse(&format!("=({left},{right})"))];
                instances.push(if left == right { [Vec::new(), equal] } else { [equal, Vec::new()] });
            }
            has_model(&instances)
        };
        let ways = [["a", "b", "c"], ["a", "a", "c"], ["a", "b", "a"], ["a", "b", "b"], ["a", "a", "a"]];
        let status = decide(&problem, Options::default()).unwrap().status();
        assert_eq!(status == Status::Satisfiable, ways.into_iter().any(has_model_as), "{}", tptp(&problem));
        refuted += usize::from(status == Status::Unsatisfiable);
    }
    assert!((15..85).contains(&refuted), "{refuted} had no model");
}

#[test]
fn with_functions_a_proof_replays_and_a_finite_model_is_one() {
    let signature = Signature {
        predicates: &[("q", 1), ("r", 1), ("s", 2)],
        terms: &["a", "X", "X", "Y", "f(X)", "f(Y)", "g(X,Y)"],
    };
    let (mut random, mut refuted, mut finite) = (fastrand::Rng::with_seed(4), 0, 0);
    for _ in 0..120 {
        let (problem, mut options) = (signature.problem(&mut random, 4..14), Options::default());
        options.max_steps = Some(50_000);
        let mut decision = match decide(&problem, options) {
            Err(Error::Stopped(Stop::Steps)) => continue,
            outcome => outcome.unwrap(),
        };
        let Some(model) = decision.model() else {
            assert_replays(&problem, &mut decision);
            refuted += 1;
            continue;
        };
        let Some(size) = model.domain_size() else {
            let universe = ["a", "f(a)", "g(a,f(a))", "f(f(a))"].map(Tree::parse);
            let general = atoms(model);
            let is_true = |atom: &Tree| general.iter().any(|it| is_instance(it, atom, &mut BTreeMap::new()));
            assert!(satisfies(&ground(&problem, &universe), is_true), "{}", tptp(&problem));
            continue;
        };
        let cells = model.lines().iter().filter_map(|line| line.split_once(" = "));
        let values: BTreeMap<_, _> = cells.map(|(cell, value)| (Tree::parse(cell), Tree::parse(value))).collect();
        let elements: Vec<_> = (1..=size).map(|it| Tree::new(&format!("\"{it}\""), [])).collect();
        let is_true = |atom: &Tree| model.lines().contains(&evaluate(atom, &values).to_string());
        assert!(satisfies(&ground(&problem, &elements), is_true), "{}", tptp(&problem));
        finite += 1;
    }
    assert!(refuted >= 10 && finite >= 5, "{refuted} proofs and {finite} finite models");
}

fn is_instance<'a>(general: &'a Tree, term: &'a Tree, values: &mut BTreeMap<&'a Tree, &'a Tree>) -> bool {
    if super::is_variable(general) {
        return *values.entry(general).or_insert(term) == term;
    }
    general.0 == term.0 && general.1.iter().zip(&term.1).all(|(a, b)| is_instance(a, b, values))
}

fn evaluate(term: &Tree, values: &BTreeMap<Tree, Tree>) -> Tree {
    let cell = Tree::new(&term.0, term.1.iter().map(|it| evaluate(it, values)));
    values.get(&cell).cloned().unwrap_or(cell)
}

fn listed(problem: &[Clause], only_minimal: bool) -> Vec<BTreeSet<Tree>> {
    let mut models = Vec::new();
    let visit = |model| {
        models.push(atoms(&model));
        Ok(true)
    };
    prover(Options::default()).list_models(&formula(&tptp(problem)), only_minimal, visit).unwrap();
    models.sort();
    models
}

#[test]
fn the_minimal_models_are_listed_once_each_and_are_among_all() {
    let (mut random, mut with_more) = (fastrand::Rng::with_seed(5), 0);
    for _ in 0..150 {
        let problem = SMALL.problem(&mut random, 3..10);
        let models = all_models(&ground(&problem, &SMALL.constants()));
        let is_minimal = |model: &&BTreeSet<_>| !models.iter().any(|other| other != *model && other.is_subset(model));
        let minimal: BTreeSet<_> = models.iter().filter(is_minimal).cloned().collect();
        assert_eq!(listed(&problem, true), Vec::from_iter(minimal.clone()), "{}", tptp(&problem));
        let all = listed(&problem, false);
        assert!(
            all.iter().all(|it| models.contains(it)) && minimal.iter().all(|it| all.contains(it)),
            "{}",
            tptp(&problem)
        );
        assert!(all.windows(2).all(|pair| pair[0] != pair[1]));
        with_more += usize::from(all.len() > minimal.len());
    }
    assert!(with_more > 0);
    assert_eq!(listed(&pigeons(5, 5), true).len(), 120);
}

#[test]
fn the_order_of_the_clauses_has_no_effect() {
    let (mut random, mut problem) = (fastrand::Rng::with_seed(6), pigeons(5, 4));
    problem.extend(super::clauses("n(z); ~n(X) n(s(X)); ~n(X) l(X) r(X); t(X) t(f(X,Y))"));
    let steps = (0..5).map(|_| {
        random.shuffle(&mut problem);
        let mut prover = prover(Options::default());
        assert_eq!(prover.decide(&formula(&tptp(&problem))).unwrap().status(), Status::Unsatisfiable);
        prover.statistics().steps
    });
    assert_eq!(steps.collect::<BTreeSet<_>>().len(), 1);
}
