//! Analytic tableaux, against truth tables and on the textbook's example.

use linkless::{Options, Prover, RuleSet, Status};

use crate::support::{Tree, formula, rewrite, rewriter, run, text_of};

const ATOMS: [&str; 4] = ["p", "q", "r", "s"];

fn random_formula(random: &mut fastrand::Rng, depth: usize) -> Tree {
    if depth == 0 || random.u8(..8) == 0 {
        return Tree::new(
            if random.u8(..12) == 0 { ["true", "false"][random.usize(..2)] } else { ATOMS[random.usize(..4)] },
            [],
        );
    }
    let (name, width) = match random.u8(..9) {
        0 => ("not", 1),
        1 => ("and", random.usize(1..4)),
        2 => ("theory", 2),
        3 | 4 => ("or", random.usize(1..4)),
        5..8 => ("implies", 2),
        _ => ("iff", 2),
    };
    Tree::new(name, (0..width).map(|_| random_formula(random, depth - 1)))
}

fn is_true(formula: &Tree, row: usize) -> bool {
    formula.holds(&|atom| row >> ATOMS.iter().position(|name| *name == atom.0).unwrap() & 1 == 1)
}

#[test]
fn verdicts_and_countermodels_agree_with_truth_tables() {
    let (mut random, mut valid) = (fastrand::Rng::with_seed(1), 0);
    for round in 0..300 {
        let input = random_formula(&mut random, 4);
        let mut prover = Prover::new(RuleSet::load("analytic").unwrap(), Options::default());
        if round % 2 == 0 {
            prover.keep_tableau();
        }
        let decision = prover.decide(&formula(&input.to_string())).unwrap();
        assert_eq!(decision.status() == Status::Valid, (0..16).all(|row| is_true(&input, row)), "{input}");
        let Some(model) = decision.model() else {
            valid += 1;
            continue;
        };
        let fits = |row: usize, literal: &str| {
            is_true(&Tree::new(literal.trim_start_matches('~'), []), row) != literal.starts_with('~')
        };
        let rows: Vec<_> = (0..16).filter(|&row| model.lines().iter().all(|literal| fits(row, literal))).collect();
        assert!(!rows.is_empty() && rows.iter().all(|&row| !is_true(&input, row)), "{input}: {model:?}");
    }
    assert!((30..270).contains(&valid), "{valid} were valid");
}

#[test]
fn the_textbook_example_has_its_countermodel() {
    let outcome = run(&["prove", "-e", "(P & ~(Q | ~R)) -> (Q & R)"], "");
    assert_eq!((outcome.status, outcome.out.as_str()), (0, "not valid\nP, R, ~Q\n"));
    assert_eq!(run(&["prove", "-"], "# from a file\n(p -> q) & p -> q\n").out, "valid\n");
}

fn tableau_of(input: &str) -> Tree {
    let mut prover = Prover::new(RuleSet::load("analytic").unwrap(), Options::default());
    prover.keep_tableau();
    let text = text_of(|out| prover.decide(&formula(input))?.write_tableau(out)).unwrap();
    Tree::parse(&rewrite(&mut rewriter("use tableau", &Options::default()), &text).unwrap())
}

fn leaves(tableau: &Tree) -> Vec<String> {
    let leaves = tableau.subterms().into_iter().filter(|it| it.0 == "tableau'leaf");
    leaves.map(|leaf| leaf.1[1].to_string()).collect()
}

#[test]
fn alpha_goes_before_beta() {
    assert_eq!(leaves(&tableau_of("~((a | b) & (c | d) & ~~(p & ~(q -> p)))")), ["false"]);
}

#[test]
fn the_search_stops_at_the_first_open_branch() {
    let clauses: Vec<_> = (0..40).map(|it| format!("(a{it} | b{it})")).collect();
    let leaves = leaves(&tableau_of(&format!("~({})", clauses.join(" & "))));
    assert_eq!(leaves.len(), 41, "one finished leaf, and an unopened sibling for each split");
}

#[test]
fn a_chain_of_implications_takes_few_steps() {
    let links: Vec<_> = (0..100).map(|it| format!("(p{} -> p{})", it * 37 % 100, it * 37 % 100 + 1)).collect();
    let input = format!("{} -> (p0 -> p100)", links.join(" & "));
    assert_eq!(run(&["prove", "-e", &input, "--max-steps", "1000000"], "").out, "valid\n");
}

#[test]
fn a_calculus_that_lacks_a_rule_gives_no_verdict() {
    for rule in ["Closure", "Alpha", "Beta"] {
        let outcome = run(&["prove", "-e", "(p -> q) & p -> q", "--disable", rule], "");
        assert_eq!((outcome.status, outcome.out.as_str()), (3, ""), "{rule}");
    }
}
