//! `verify` against truth tables: it accepts just the right circuits, projected or not.

use std::collections::BTreeSet;

use linkless::{Circuit, Limits, Source, Verification};

use crate::support::{dimacs, formula, random_clauses};

const VARIABLES: i32 = 7;

/// The models as bit sets, with the variables outside `mask` false.
fn projection(clauses: &[Vec<i32>], mask: u32) -> BTreeSet<u32> {
    let holds = |bits: u32, literal: i32| (bits >> (literal.abs() - 1) & 1 == 1) == (literal > 0);
    let is_model = |&bits: &u32| clauses.iter().all(|clause| clause.iter().any(|&literal| holds(bits, literal)));
    (0..1 << VARIABLES).filter(is_model).map(|bits| bits & mask).collect()
}

fn numbers(mask: u32) -> Vec<String> {
    (1..=VARIABLES).filter(|number| mask >> (number - 1) & 1 == 1).map(|number| number.to_string()).collect()
}

/// A circuit in d4's format with an arc for each model, which no compiler has touched.
fn circuit_of(models: &BTreeSet<u32>, mask: u32) -> String {
    let mut text = String::from(if models.is_empty() { "f 1 0\n" } else { "o 1 0\nt 2 0\n" });
    for &bits in models {
        let negative = numbers(mask & !bits).into_iter().map(|number| format!("-{number}"));
        text += &format!("1 2 {} 0\n", numbers(bits).into_iter().chain(negative).collect::<Vec<_>>().join(" "));
    }
    text + &format!("c p show {} 0\n", numbers(mask).join(" "))
}

fn verify(circuit: &str, cnf: &str, keep: Option<&str>) -> Verification {
    let circuit = Circuit::parse(&Source::new("circuit", circuit), &Limits::default()).unwrap();
    let found = circuit.verify(Some(&formula(cnf)), keep.map(|it| it.parse().unwrap()).as_ref()).unwrap();
    assert_eq!(found.is_equivalent, found.findings.iter().any(|line| line.starts_with("equivalent")));
    found
}

#[test]
fn a_circuit_is_accepted_just_if_it_has_the_models_of_the_projection() {
    let mut random = fastrand::Rng::with_seed(8);
    let mut verdicts = [0; 2];
    for _ in 0..1500 {
        let count = random.usize(0..12);
        let shortest = random.usize(1..=3);
        let clauses = random_clauses(&mut random, VARIABLES, count, shortest..=3);
        let cnf = dimacs(VARIABLES, &clauses);
        let own = if random.bool() { (1 << VARIABLES) - 1 } else { random.u32(..1 << VARIABLES) };
        let kept = if random.bool() { own } else { own & random.u32(..) };

        // Add or drop up to two models. One of each leaves the count as it was.
        let mut models = projection(&clauses, own);
        for _ in 0..random.usize(..=2) {
            let bits = random.u32(..) & own;
            if !models.remove(&bits) {
                models.insert(bits);
            }
        }

        let is_right = models.iter().map(|bits| bits & kept).collect::<BTreeSet<_>>() == projection(&clauses, kept);
        let circuit = circuit_of(&models, own);
        let found = verify(&circuit, &cnf, Some(&numbers(kept).join(",")));
        assert_eq!((found.is_equivalent, found.fault.is_none()), (is_right, is_right), "{cnf}{circuit}{found:?}");
        verdicts[usize::from(is_right)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 400), "{verdicts:?}");
}

/// Merging equivalent literals once lost the unit that these clauses give.
#[test]
fn a_projection_that_has_lost_a_unit_is_refused() {
    let cnf = "p cnf 4 6\n-3 2 0 -4 1 0 3 -1 0 -2 3 0 -1 -4 0 4 1 0\n";
    assert!(verify("nnf 3 2 4\nL 2\nL -4\nA 2 0 1\nc p show 2 4 0\n", cnf, None).is_equivalent);
    let fault = verify("nnf 1 0 4\nL -4\nc p show 2 4 0\n", cnf, None).fault;
    assert_eq!(fault.as_deref(), Some("circuit has 2 models, but input has 1"));
}

#[test]
fn a_clause_is_found_in_any_batch() {
    for broken in [1, 64, 65, 512, 513, 600] {
        let units: Vec<_> = (1..=600).map(|number| vec![number]).collect();
        let literals: String = (1..=600).map(|it| format!("{} ", if it == broken { -it } else { it })).collect();
        let fault = verify(&format!("o 1 0\nt 2 0\n1 2 {literals}0\n"), &dimacs(600, &units), None).fault;
        assert_eq!(fault, Some(format!("circuit does not entail the clause `{broken} 0` of input")));
    }
}

#[test]
fn a_circuit_with_no_nodes_is_true() {
    assert!(verify("nnf 0 0 2\n", "p cnf 2 0\n", None).is_equivalent);
    assert!(Circuit::parse(&Source::new("cut", "nnf 0 2 2\n"), &Limits::default()).is_err());
}

#[test]
fn a_cnf_with_no_model_has_only_the_false_circuit() {
    for cnf in ["p cnf 3 2\n1 2 0\n0\n", "p cnf 3 4\n2 3 0\n2 -3 0\n-2 3 0\n-2 -3 0\n"] {
        assert!(verify("nnf 1 0 3\nO 0 0\n", cnf, Some("1")).is_equivalent, "{cnf}");
        assert!(verify("nnf 1 0 3\nA 0\n", cnf, Some("1")).fault.is_some(), "{cnf}");
    }
}

#[test]
fn a_circuit_with_variables_beyond_the_cnf_is_refused() {
    let fault = verify("nnf 1 0 3\nL 1\n", "p cnf 2 1\n1 0\n", None).fault;
    assert_eq!(fault.as_deref(), Some("circuit has 3 variables, but input has 2"));
}
