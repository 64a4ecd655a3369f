//! The strategy `turns`, and the calculus `bottom-up`, as a user meets them.

use std::fmt::Write;

use crate::support::{dimacs, random_clauses, run, run_in};

/// Its first strategy never ends.
const ENDLESS: &str = "use ddnnf { Unit, Share, And-Separate, Split, True-Up, And-True-Up }  use int  op spin/1
    rule Spin: compile(_) => spin(0)
    rule Again: spin(N) => spin(N + 4294967296)
    rule Start: compile(F) => true // simplify(F)
    strategy own = depth-first(Start, Unit, Share, And-Separate, Split)";

fn count_line(out: &str) -> &str {
    out.lines().find(|line| line.starts_with("c s exact")).unwrap_or_else(|| panic!("no count in {out}"))
}

#[test]
fn a_rival_answers_where_the_first_strategy_never_ends() {
    let folder = tempfile::tempdir().unwrap();
    let text = dimacs(20, &random_clauses(&mut fastrand::Rng::with_seed(3), 20, 50, 3..=3));
    let expected = run(&["count", "-"], &text).out;
    for rival in ["own", "bottom-up"] {
        let rules = format!("{ENDLESS}  strategy main = turns(innermost(), {rival})");
        std::fs::write(folder.path().join("endless.rules"), rules).unwrap();
        let with = |command| run_in(folder.path(), &[command, "-", "--rules", "endless.rules"], &text);
        assert_eq!(with("count").out, expected, "{rival}");
        let models = run(&["query", "-", "count"], with("compile").out).out;
        assert!(count_line(&expected).ends_with(&format!(" {}", models.trim())), "{rival}: {models}");
    }
}

#[test]
fn bottom_up_weighs_as_the_default_does() {
    let mut random = fastrand::Rng::with_seed(4);
    for round in 0..30 {
        let mut text = dimacs(16, &random_clauses(&mut random, 16, 34, 2..=4));
        if round % 2 == 0 {
            text += "c p show 1 2 3 5 8 9 13 16 0\n";
        }
        // A weight of 0 leaves a model a model, and a negative one needs a circuit.
        let weights = ["0.25", "0.5", "1", "3", "0.1", "0", "-2"];
        for variable in 1..=16 {
            let [yes, no] = [4, 5 + round % 3].map(|choices| weights[random.usize(..choices)]);
            write!(text, "c p weight {variable} {yes} 0\nc p weight -{variable} {no} 0\n").unwrap();
        }
        let bottom_up = run(&["count", "-", "--rules", "bottom-up", "--disable", "techniques"], &text);
        assert_eq!((bottom_up.status, bottom_up.out), (0, run(&["count", "-"], &text).out), "{text}");
    }
}

/// The pairs of numbers of 40 bits with some third number strictly between them, the first being the least.
#[test]
fn bottom_up_forgets_a_number_between_two_others() {
    const BITS: i32 = 40;
    let mut clauses = Vec::new();
    // `less + i` says that the lowest i + 1 bits of one number are less than those of the other.
    for (low, high, less) in [(1, 1 + 2 * BITS, 1 + 3 * BITS), (1 + 2 * BITS, 1 + BITS, 1 + 4 * BITS)] {
        clauses.extend([vec![less + BITS - 1], vec![-less, -low], vec![-less, high]]);
        for i in 1..BITS {
            let [a, b, own, below] = [low + i, high + i, less + i, less + i - 1];
            clauses.extend([vec![-own, -a, b], vec![-own, -a, below], vec![-own, b, below]]);
        }
    }
    let shown: String = (1..=2 * BITS).map(|variable| format!("{variable} ")).collect();
    let text = dimacs(5 * BITS, &clauses) + &format!("c p show {shown}0\n");
    let arguments = ["count", "-", "--rules", "bottom-up", "--set", "widest=200", "--max-steps", "20000000"];
    let numbers = 1u128 << BITS;
    let outcome = run(&arguments, &text);
    assert_eq!(count_line(&outcome.out), format!("c s exact arb int {}", (numbers - 1) * (numbers - 2) / 2));
}

#[test]
fn bottom_up_says_when_it_has_no_plan_and_shows_its_shares() {
    let text = dimacs(20, &random_clauses(&mut fastrand::Rng::with_seed(3), 20, 50, 3..=3));
    let narrow = run(&["count", "-", "--rules", "bottom-up", "--set", "widest=2"], &text);
    assert!(narrow.status == 3 && narrow.err.contains("no_plan"), "{}", narrow.err);
    let traced = run(&["count", "-", "--rules", "bottom-up", "--trace=Decide-Shares"], &text);
    assert!(traced.out == run(&["count", "-"], &text).out && traced.err.contains("Decide-Shares"), "{}", traced.err);
}
