//! `saturate`. Its results on small cases are in `tests/rewrite/saturation.rules`.

use linkless::{Error, Stop};

use crate::support::{Tree, options, rewrite, rewriter};

const RING: &str = "op add/2 assoc comm, mul/2 assoc comm, neg/1, zero/0, one/0
    rule zero: add(X, zero) => X
    rule one: mul(X, one) => X
    rule absorb: mul(X, zero) => zero
    rule inverse: add(X, neg(X)) => zero
    rule twice: neg(neg(X)) => X
    rule factor: add(mul(X, Y), mul(X, Z)) => mul(X, add(Y, Z))";

fn value(term: &Tree, atoms: [i64; 3]) -> i64 {
    let parts = term.1.iter().map(|part| value(part, atoms));
    match term.0.as_str() {
        "add" | "zero" => parts.fold(0, i64::wrapping_add),
        "mul" | "one" => parts.fold(1, i64::wrapping_mul),
        "neg" => parts.sum::<i64>().wrapping_neg(),
        atom => atoms[usize::from(atom.as_bytes()[0] - b'a')],
    }
}

fn random_term(random: &mut fastrand::Rng, depth: usize) -> Tree {
    let (name, arity) = match random.usize(..if depth == 0 { 1 } else { 6 }) {
        0 => (random.choice(["a", "a", "b", "b", "c", "zero", "one"]).unwrap(), 0),
        1 => ("neg", 1),
        choice => (["add", "mul"][choice % 2], 2),
    };
    Tree::new(name, (0..arity).map(|_| random_term(random, depth - 1)))
}

#[test]
fn the_result_has_the_same_value_and_is_no_larger_than_any_normal_form() {
    let mut random = fastrand::Rng::with_seed(16);
    // All rules together do not saturate: zero equals `mul(zero, add(c, c))`, and so on without end.
    for disabled in [&["factor"][..], &["zero", "absorb", "inverse"]] {
        let [mut saturating, mut plain, mut flat] = ["saturate", "innermost", "seq()"].map(|strategy| {
            let mut options = options(strategy);
            options.disabled = disabled.iter().map(|&rule| rule.into()).collect();
            rewriter(RING, &options)
        });
        let mut smaller = 0;
        for _ in 0..400 {
            let input = random_term(&mut random, 3).to_string();
            let [found, normal, given] =
                [&mut saturating, &mut plain, &mut flat].map(|it| Tree::parse(&rewrite(it, &input).unwrap()));
            assert_eq!(value(&found, [1009, 2003, 3001]), value(&given, [1009, 2003, 3001]), "{input} gave {found}");
            assert!(found.subterms().len() <= normal.subterms().len(), "{input} gave {found}, not {normal}");
            smaller += usize::from(found.subterms().len() < given.subterms().len());
        }
        assert!(smaller > 50, "{smaller}");
    }
}

#[test]
fn a_wide_sum_stays_flat() {
    let atoms = (10..50).map(|it| format!("x{it}")).collect::<Vec<_>>().join(",");
    let mut engine = rewriter(RING, &options("saturate"));
    assert_eq!(rewrite(&mut engine, &format!("add(zero, y, {atoms}, neg(y))")).unwrap(), format!("add({atoms})"));
    assert!(engine.statistics().steps < 20);
}

#[test]
fn a_run_that_is_cut_short_gives_no_term() {
    let mut options = options("saturate");
    options.max_steps = Some(100);
    let mut engine = rewriter("op f/1, s/1  rule grow: f(X) => f(s(X))", &options);
    assert!(matches!(rewrite(&mut engine, "f(a)"), Err(Error::Stopped(Stop::Steps))));
}

#[test]
fn a_deep_term_goes_in_and_out() {
    let deep = |inner: &str| format!("{}{inner}{}", "s(".repeat(200_000), ")".repeat(200_000));
    assert!(rewrite(&mut rewriter(RING, &options("saturate")), &deep("neg(neg(a))")).unwrap() == deep("a"));
}
