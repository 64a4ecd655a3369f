//! Each condition of the checker, by a step that breaks just that one.

use std::collections::BTreeMap;

use crate::base::budget::Budget;
use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::check::input::read_problem;
use crate::check::termination::problem::{Arrow, Goal, Problem, Role};
use crate::check::termination::proof::{
    Affine, Labelling, Loop, LoopStep, Method, Order, Polynomial, Polynomials, Refinement, Semiring, Status, Step,
    Transformation,
};
use crate::check::termination::search::pairs::{Symbols, dependency_pairs};
use crate::check::termination::verify::{Refusal, check_loop, check_proof, transform};
use crate::term::open::{Fun, Signature, Term};

/// A system, and its dependency pairs.
struct Case {
    signature: Signature,
    rules: Problem,
    marks: BTreeMap<Fun, Fun>,
    chains: Problem,
}

impl Case {
    /// Symbols are numbered as they first occur, arguments first. `u` is commutative if it is there.
    fn new(rules: &str) -> Case {
        let theory = if rules.contains("u(") { "(THEORY (C u))" } else { "" };
        let source = Source::new("in.trs", format!("(VAR x y) {theory} (RULES {rules})"));
        let system = read_problem(&source, &[]).unwrap().unwrap().system;
        let rules = Problem::of(&system);
        let mut symbols = Symbols::new(&system.signature);
        let (marks, mut parts) = dependency_pairs(&rules, &mut symbols);
        Case { signature: symbols.signature, rules, marks, chains: parts.remove(0) }
    }

    /// Why the step from `problem` to `next` is refused. Nothing is claimed of `next`.
    fn refusal(&self, problem: &Problem, method: Method, next: &Problem) -> &'static str {
        let rest = vec![Step { problem: next.clone(), method: Method::Trivial, rest: Vec::new() }];
        let proof = Step { problem: problem.clone(), method, rest };
        reason(check_proof(problem, &proof, &self.signature, &Budget::new(&Limits::default())))
    }

    /// Why the order does not remove all rules.
    fn removal(&self, order: Order) -> &'static str {
        self.refusal(&self.rules, Method::Order(order), &Problem::of_rules([]))
    }
}

fn reason<T>(outcome: Result<T, Refusal>) -> &'static str {
    match outcome {
        Err(Refusal::Invalid(why)) => why,
        Err(Refusal::Unfinished) => "unfinished",
        Ok(_) => "accepted",
    }
}

fn transformation(problem: &Problem, how: Transformation) -> &'static str {
    reason(transform(problem, &how, &Budget::new(&Limits::default())))
}

/// For each symbol in turn: its constant, and then the coefficient of each argument.
fn linear(rows: &[&[i64]]) -> Polynomials {
    let polynomial = |row: &[i64]| -> Polynomial {
        let monomials = std::iter::once(Vec::new()).chain((0..).map(|at| vec![at]));
        monomials.zip(row.iter().copied()).filter(|&(_, coefficient)| coefficient != 0).collect()
    };
    (0..).map(Fun).zip(rows.iter().map(|row| vec![polynomial(row)])).collect()
}

#[test]
fn a_transformation_is_refused_without_its_condition() {
    // It loops, and ends under `innermost` (Toyama).
    let toyama = Case::new("f(a, b, x) -> f(x, x, x)  g(x, y) -> x  g(x, y) -> y");
    assert_eq!(transformation(&toyama.chains, Transformation::Innermost), "a critical pair is not joined");
    assert_eq!(
        transformation(&toyama.chains, Transformation::Refine(Refinement::Narrow, 0)),
        "the right side is not linear"
    );
    assert_eq!(transformation(&toyama.rules, Transformation::Reverse), "a symbol is not unary");

    let overlapping = Case::new("f(a) -> f(a)  a -> b");
    assert_eq!(transformation(&overlapping.chains, Transformation::Innermost), "a rule overlaps a pair");
    let innermost = Problem { goal: Goal::InnermostChains, ..overlapping.chains.clone() };
    for chains in [&overlapping.chains, &innermost] {
        assert_eq!(transformation(chains, Transformation::Refine(Refinement::Rewrite, 0)), "the rules overlap");
    }
    assert_eq!(
        transformation(&Case::new("f(x) -> x  f(x) ->= f(x)").rules, Transformation::Reverse),
        "there are laws or relative rules"
    );
    assert_eq!(transformation(&Case::new("a -> b").rules, Transformation::Contexts), "there is no context");

    let applicative = Case::new("p(x, a) -> a");
    let uncurry = |apply, longer| {
        let how = Transformation::Uncurry { apply: Fun(apply), head: 0, next: [(Fun(0), Fun(longer))].into() };
        transformation(&applicative.rules, how)
    };
    assert_eq!(
        [uncurry(1, 2), uncurry(1, 1), uncurry(0, 2)],
        ["a left side applies a variable", "a symbol is not new", "no application symbol"]
    );

    let label = |size, entries: &[(usize, u32)]| {
        let table =
            (0..).zip(entries).map(|(fun, &(value, labelled))| ((Fun(fun), Vec::new()), (value, Fun(labelled))));
        transformation(&Case::new("a -> b").rules, Transformation::Label(Labelling { size, table: table.collect() }))
    };
    assert_eq!(label(2, &[(1, 0), (1, 1)]), "accepted");
    assert_eq!(label(2, &[(0, 0), (1, 1)]), "a rule does not hold in the model");
    assert_eq!(label(2, &[(1, 0), (1, 0)]), "a label is malformed");
    assert_eq!(label(0, &[]), "the model is empty");
}

#[test]
fn a_step_is_refused_if_it_changes_the_problem_unduly() {
    let case = Case::new("f(f(x)) -> f(g(f(x)))  g(x) -> f(x)");
    let nothing = Problem::of_rules([]);
    let no_rules = Problem { rules: [].into(), ..case.chains.clone() };
    let pairs = |marks: &BTreeMap<Fun, Fun>, next| case.refusal(&case.rules, Method::Pairs(marks.clone()), next);
    assert_eq!(pairs(&case.marks, &no_rules), "the rules have changed");
    assert_eq!(pairs(&case.marks.keys().map(|&fun| (fun, fun)).collect(), &case.chains), "a marked symbol is not new");
    assert_eq!(
        case.refusal(&case.rules, Method::Transform(Transformation::Reverse), &nothing),
        "another problem results"
    );
    assert_eq!(case.refusal(&case.chains, Method::Graph, &no_rules), "the method does not fit the problem");

    let of_nothing = Step { problem: nothing.clone(), method: Method::Trivial, rest: Vec::new() };
    let outcome = check_proof(&case.rules, &of_nothing, &case.signature, &Budget::new(&Limits::default()));
    assert_eq!(reason(outcome), "the proof is of another problem");
    let improper = Problem::of_rules([Arrow::new(&Term::Var(0), &Term::Var(0), Role::Relative)]);
    assert_eq!(case.refusal(&improper, Method::Trivial, &nothing), "a rule is malformed");

    let order = || Method::Order(Order::Polynomials(linear(&[&[1, 1, 1]])));
    let commutative = Case::new("u(x, y) -> x");
    assert_eq!(commutative.refusal(&commutative.rules, order(), &nothing), "a law is removed");
    assert_eq!(commutative.refusal(&commutative.rules, order(), &Case::new("u(x, y) -> y").rules), "a rule is added");
    let innermost = Problem { goal: Goal::InnermostChains, ..commutative.chains.clone() };
    let fewer = Problem { rules: innermost.rules[1..].into(), ..innermost.clone() };
    assert_eq!(commutative.refusal(&innermost, order(), &fewer), "a rule is removed under the innermost strategy");
}

#[test]
fn an_order_is_refused_unless_it_is_well_founded_and_monotone() {
    let case = Case::new("f(x) -> x");
    let polynomial = |row: &[i64]| case.removal(Order::Polynomials(linear(&[row])));
    assert_eq!(polynomial(&[1, 1]), "accepted");
    assert_eq!(polynomial(&[0, 1]), "a rule or a pair does not decrease");
    assert_eq!(polynomial(&[1, 0]), "the order is not monotone");
    assert_eq!(polynomial(&[1, -1]), "a coefficient is negative");
    assert_eq!(polynomial(&[1, 1, 1]), "no such argument");

    let matrix = |semiring, coefficient, constant| {
        let affine = Affine { arguments: vec![vec![vec![coefficient]]], constant: vec![vec![constant]] };
        case.removal(Order::Matrices { semiring, meanings: [(Fun(0), affine)].into() })
    };
    assert_eq!(matrix(Semiring::Natural, Some(1), Some(1)), "accepted");
    assert_eq!(matrix(Semiring::Natural, Some(1), Some(-1)), "a matrix is malformed");
    assert_eq!(matrix(Semiring::Arctic, None, None), "a meaning is nowhere finite");

    let path = |weights, precedence| {
        let status = Status::Compare { precedence, arguments: vec![0], is_multiset: false };
        case.removal(Order::Path { weights, statuses: [(Fun(0), status)].into() })
    };
    assert_eq!(path(None, 0), "accepted");
    assert_eq!(path(None, -1), "a status is malformed");
    assert_eq!(path(Some(linear(&[&[1, 0]])), 0), "a symbol weighs less than its argument");
}

#[test]
fn a_loop_must_close_and_change_only_its_redexes() {
    let case = Case::new("a -> b  f(b, b) -> f(a, a)");
    let Arrow { left: both, right: start, .. } = case.rules.rules[1].clone();
    let step = |rule, position: &[usize], to: &Term| LoopStep { rule, position: position.into(), to: to.clone() };
    let check = |steps| reason(check_loop(&case.rules, &Loop { start: start.clone(), steps, position: Vec::new() }));
    let half = start.with_argument(0, both.args()[0].clone());
    assert_eq!(check(vec![step(0, &[0], &half), step(0, &[1], &both), step(1, &[], &start)]), "accepted");
    assert_eq!(check(vec![step(0, &[0], &both), step(1, &[], &start)]), "a step changes more than its redex");
    assert_eq!(check(Vec::new()), "the loop has no counted step");
    assert_eq!(check(vec![step(0, &[0], &half)]), "the loop does not close");
    assert_eq!(check(vec![step(1, &[], &start)]), "a step does not follow its rule");
}

#[test]
fn no_pair_and_no_cycle_may_go_missing() {
    let case = Case::new("f(x, y) -> f(x, g(y))");
    let no_pairs = case.chains.with_pairs([]);
    let refusal = |problem, method| case.refusal(problem, method, &no_pairs);
    let project = |argument| Method::Subterm(case.marks.values().map(|&mark| (mark, argument)).collect());
    assert_eq!(refusal(&case.rules, Method::Pairs(BTreeMap::new())), "a defined symbol is not marked");
    assert_eq!(refusal(&case.rules, Method::Pairs(case.marks.clone())), "a dependency pair is missing");
    assert_eq!(refusal(&case.chains, Method::Graph), "a cycle is missing");
    assert_eq!(refusal(&case.chains, project(0)), "a removed pair does not shrink");
    assert_eq!(refusal(&case.chains, project(1)), "an argument is no subterm");
    assert_eq!(refusal(&case.chains, Method::Trivial), "something counted is left");

    let large = Case::new(&format!("f(x) -> f({}x{})", "g(".repeat(200), ")".repeat(200)));
    assert_eq!(transformation(&large.chains, Transformation::Refine(Refinement::Narrow, 0)), "a term is too large");
}
