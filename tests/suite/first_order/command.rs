//! `linkless prove` on problems of each kind, under limits, and with rules taken out.

use linkless::Options;

use super::{Clause, clauses, pigeons, prover, tptp};
use crate::support::{Outcome, formula, run, run_in};

/// A strict order with no last element.
const ENDLESS: &str = "n(z); ~n(X) n(s(X)); ~n(X) less(X,s(X)); ~less(X,Y) ~less(Y,Z) less(X,Z); ~less(X,X)";

fn prove(problem: &[Clause], flags: &[&str]) -> Outcome {
    run(&[&["prove", "-"], flags].concat(), tptp(problem))
}

fn steps(problem: &[Clause], disabled: &[&str]) -> u64 {
    let mut options = Options::default();
    options.disabled = disabled.iter().map(|&it| it.into()).collect();
    let mut prover = prover(options);
    prover.decide(&formula(&tptp(problem))).unwrap();
    prover.statistics().steps
}

#[test]
fn a_model_has_all_instances_of_its_atoms_and_a_constant_if_the_problem_has_none() {
    let model = |lines: &str| {
        format!(
            "% SZS status Satisfiable for input\n% SZS output start Model for input\n{lines}% SZS output end Model for input\n"
        )
    };
    assert_eq!(prove(&clauses("p(X,a); q(b)"), &[]).out, model("p(a,a).\np(b,a).\nq(b).\n"));
    assert_eq!(prove(&clauses("p(X); ~c0"), &[]).out, model("p(c1).\n"));
    assert_eq!(prove(&clauses("p(f(X)); ~p(X) q(X)"), &[]).out, model("p(f(X0)).\nq(f(X0)).\n"));
}

#[test]
fn a_finite_model_stands_in_for_an_infinite_branch() {
    let outcome = prove(&clauses("r0(z); ~r0(X) r1(s(X)); ~r1(X) r2(s(X)); ~r2(X) r0(s(X)); ~r0(X) ~r1(X)"), &[]);
    assert!(
        outcome.out.starts_with("% SZS status Satisfiable for input\n% A finite model with 3 elements.\n"),
        "{}",
        outcome.out
    );
}

#[test]
fn limits_hold_where_every_model_is_infinite() {
    let limits = [
        ("--timeout=0.3", "Timeout", "time"),
        ("--max-memory=40M", "GaveUp", "memory"),
        ("--max-steps=5000", "GaveUp", "step"),
    ];
    for (flag, status, limit) in limits {
        let outcome = prove(&clauses(ENDLESS), &[flag]);
        assert_eq!((outcome.status, outcome.out), (3, format!("% SZS status {status} for input\n")));
        assert!(outcome.err.ends_with(&format!("stopped: the {limit} limit was reached\n")), "{}", outcome.err);
    }
}

#[test]
fn an_endless_supply_of_atoms_does_not_starve_a_split() {
    let problem =
        clauses(&format!("{ENDLESS}; ~n(s(s(X))) p(f(X)) q(f(X)); ~p(f(s(X))); ~q(Y) ~less(z,s(s(s(s(z)))))"));
    assert_eq!(prove(&problem, &["--max-steps=20000"]).out, "% SZS status Unsatisfiable for input\n");
}

#[test]
fn backjumping_and_lemmas_are_rules_that_save_steps() {
    let idle: String = (0..10).map(|it| format!("a{it} b{it}; ")).collect();
    let problem = clauses(&format!("{idle} p(f(X)) q(f(Y)); ~p(X); ~q(X) r(g(X)) s(g(Y)); ~r(X) t; ~s(X) t; ~t"));
    assert!(steps(&problem, &["Lemma"]) * 20 < steps(&problem, &["Lemma", "Backjump"]));
    assert!(steps(&pigeons(6, 5), &[]) * 2 < steps(&pigeons(6, 5), &["Lemma"]));
}

#[test]
fn without_its_rules_the_calculus_proves_nothing() {
    for (rule, holes) in [("HyperTableauExtension", 2), ("Close", 2), ("Finish", 3), ("Init", 3)] {
        let outcome = prove(&pigeons(3, holes), &["--disable", rule]);
        assert_eq!((outcome.status, outcome.out.as_str()), (3, "% SZS status GaveUp for input\n"), "{rule}");
    }
}

#[test]
fn a_copy_of_the_rule_file_runs_the_same_and_a_wrong_one_is_not_believed() {
    let (folder, problem) = (tempfile::tempdir().unwrap(), tptp(&pigeons(4, 3)));
    let with = |rules: &str| {
        std::fs::write(folder.path().join("own.rules"), rules).unwrap();
        run_in(folder.path(), &["prove", "-", "--to=tableau", "--rules=own.rules"], &problem).out
    };
    let text = run(&["rules", "show", "hyper"], "").out;
    assert_eq!(with(&text), run(&["prove", "-", "--to=tableau"], &problem).out);
    let hasty = text.replace("rule Lemma:", "rule Hasty: L // F => L // model(F) if false := finished(F)\nrule Lemma:");
    for wrong in [hasty, text.replace("if not needs(N, A)", "")] {
        assert_eq!(with(&wrong), "% SZS status GaveUp for input\n");
    }
}

#[test]
fn a_list_of_models_stops_at_the_number_asked_for() {
    let count = |flags: &[&str]| prove(&pigeons(3, 3), flags).out.matches("% SZS output start Model").count();
    assert_eq!([count(&["--models"]), count(&["--models", "4"]), count(&["--minimal", "--models=1"])], [6, 4, 1]);
    assert_eq!(prove(&pigeons(3, 2), &["--models"]).out, "% SZS status Unsatisfiable for input\n");
}

#[test]
fn the_steps_of_a_transitive_closure_follow_its_atoms() {
    for nodes in [20, 60] {
        let edges: String = (1..nodes).map(|it| format!("edge(n{},n{it}); ", it - 1)).collect();
        let problem = clauses(&format!("{edges} ~edge(X,Y) path(X,Y); ~path(X,Y) ~edge(Y,Z) path(X,Z)"));
        assert!(steps(&problem, &[]) <= nodes * nodes + 2, "one extension and one True-Up for each path");
    }
}

#[test]
fn tableaux_are_drawn() {
    let outcome = prove(&clauses("p q; ~p; ~q"), &["--to", "dot"]);
    assert!(outcome.out.starts_with("digraph") && outcome.out.contains("q / ~q"), "{}", outcome.out);
    assert_eq!(outcome.err, "% SZS status Unsatisfiable for input\n");
    assert!(run(&["prove", "-e", "p -> q", "--to", "html"], "").out.contains("<html"));
}

#[test]
fn a_finite_model_keeps_distinct_objects_apart() {
    let problem = r#"cnf(a, axiom, on("1")). cnf(b, axiom, on(7)). cnf(c, axiom, on("x")). cnf(d, axiom, on(c)).
        cnf(e, axiom, ~on(X) | on(s(s(X)))). cnf(f, axiom, ~on(X) | ~on(s(X)))."#;
    let out = run(&["prove", "-"], problem).out;
    assert!(out.contains("% A finite model with 4 elements."), "{out}");
    for object in [r#""1""#, "7", r#""x""#] {
        assert!(out.contains(&format!("\non({object}).")) && !out.contains(&format!("\n{object} =")), "{out}");
    }
}

#[test]
fn a_problem_that_cannot_be_read_has_a_status_too() {
    for (arguments, input, name) in [
        (&["prove", "-"][..], "cnf(a, axiom, p | ).", "input"),
        (&["prove", "-"], "include('nowhere.ax').", "input"),
        (&["prove", "-", "--rules", "nothing"], "cnf(a, axiom, p).", "input"),
        (&["prove", "nowhere.p"], "", "nowhere"),
    ] {
        let outcome = run(arguments, input);
        assert_eq!((outcome.status, outcome.out), (2, format!("% SZS status InputError for {name}\n")), "{input}");
    }
    assert_eq!(run(&["prove", "-e", "p |"], "").out, "");
}

#[test]
fn a_constant_of_a_finite_model_may_differ_from_all_distinct_objects() {
    let problem = r#"cnf(a, axiom, on(1)). cnf(b, axiom, on(2)). cnf(c, axiom, ~on(c)).
        cnf(d, axiom, ~on(X) | on(s(X)))."#;
    let out = run(&["prove", "-", "--max-steps=100000"], problem).out;
    assert!(out.contains("% A finite model with 3 elements.") && out.contains("\nc = \"1\"."), "{out}");
}

#[test]
fn a_variable_does_not_unify_with_a_term_that_holds_it() {
    assert!(prove(&clauses("p(X,X); ~p(Y,f(Y))"), &["--timeout=20"]).out.starts_with("% SZS status Satisfiable"));
}

#[test]
fn one_atom_with_a_variable_completes_a_long_ground_body() {
    let body: String = (0..30).map(|at| format!(" ~p(c{at})")).collect();
    assert_eq!(prove(&clauses(&format!("p(X);{body}")), &[]).out, "% SZS status Unsatisfiable for input\n");
}

#[test]
fn no_rule_can_close_a_node_by_some_of_its_children() {
    let folder = tempfile::tempdir().unwrap();
    let hasty =
        "rule Hasty: L / E & or(A // closed(N, P), T...) => L // closed(M, P) if M := resolvent(E, and(A -> N))";
    std::fs::write(folder.path().join("own.rules"), format!("{hasty}  use hyper")).unwrap();
    for problem in ["p q; ~p", "p q; ~q"] {
        let outcome = run_in(folder.path(), &["prove", "-", "--rules=own.rules"], tptp(&clauses(problem)));
        assert!(outcome.out.starts_with("% SZS status Satisfiable"), "{problem}: {}", outcome.out);
    }
}
