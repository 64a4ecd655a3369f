//! Long inputs that are easy, and must stay so.

use dashu_int::UBig;
use linkless::{Compiler, Format, Options, Projection};

use crate::support::{compile, compiler, dimacs, formula, keeping};

fn ddnnf() -> Compiler {
    compiler("ddnnf", Options::default())
}

fn count_by(compiler: &mut Compiler, text: &str) -> UBig {
    compiler.count(&formula(text), &Projection::default()).unwrap().to_string().parse().unwrap()
}

fn power(base: u32, exponent: usize) -> UBig {
    UBig::from(base).pow(exponent)
}

fn joined(count: usize, sign: &str, part: impl FnMut(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(sign)
}

#[test]
fn the_circuit_of_a_chain_grows_little_faster_than_its_length() {
    let edges = |length: i32| {
        let text = dimacs(length, &(1..length).map(|at| vec![-at, at + 1]).collect::<Vec<_>>());
        let mut compiler = ddnnf();
        let circuit = compiler.compile(&formula(&text), &Projection::default()).unwrap();
        assert_eq!(circuit.count().unwrap().unwrap().to_string(), (length + 1).to_string());
        compiler.statistics().result_edges
    };
    let [short, long] = [500, 4000].map(edges);
    assert!(long < 12 * short, "{short} edges, and then {long}");
}

/// Each collection stands for a fixed amount of new terms, so their number shows a step that copies its formula.
#[test]
fn a_split_on_a_long_clause_or_a_wide_formula_makes_few_terms() {
    let collections = |size: usize| {
        let all: Vec<i32> = (1..=size as i32).collect();
        let negated = all.iter().map(|literal| -literal).collect();
        let cnf = |clauses: &[Vec<i32>]| dimacs(size as i32, clauses);
        let (half, third) = (size / 2, size / 3);
        let cases = [
            (cnf(std::slice::from_ref(&all)), power(2, size) - 1u8),
            (cnf(&[all.clone(), negated]), power(2, size) - 2u8),
            (cnf(&[all[..2 * third].to_vec(), all[third..].to_vec()]), power(2, size) - power(2, third + 1) + 1u8),
            (joined(half, " | ", |at| format!("a{at} & ~b{at}")), power(4, half) - power(3, half)),
            (joined(half, " <-> ", |at| format!("p{at}")), power(2, half - 1)),
        ];
        cases.map(|(text, expected)| {
            let mut compiler = ddnnf();
            let circuit = compiler.compile(&formula(&text), &Projection::default()).unwrap();
            assert_eq!(circuit.count().unwrap().unwrap().to_string(), expected.to_string(), "{}", &text[..40]);
            compiler.statistics().collections
        })
    };
    let [short, long] = [1500, 6000].map(collections);
    assert!(short.iter().zip(long).all(|(short, long)| long <= 6 * (short + 1)), "{short:?}, and then {long:?}");
}

#[test]
fn a_count_whose_digests_outgrow_a_circuit_goes_on_with_one() {
    let mut compiler = ddnnf();
    assert_eq!(count_by(&mut compiler, &dimacs(14_000, &[(1..=14_000).collect()])), power(2, 14_000) - 1u8);
    assert!(compiler.statistics().result_nodes > 0, "there was no circuit");
}

/// A formula over the atoms from `first` on, whose parts share only atoms that lie close together.
fn narrow_formula(random: &mut fastrand::Rng, first: usize, size: usize) -> String {
    if size == 1 {
        return format!("{}v{:04}", if random.bool() { "~" } else { "" }, first + random.usize(..2));
    }
    let left = if random.bool() { random.usize(1..size.min(4)) } else { random.usize(1..size) };
    let sign = random.choice(["&", "|", "|", "->"]).unwrap();
    format!("({} {sign} {})", narrow_formula(random, first, left), narrow_formula(random, first + left, size - left))
}

#[test]
fn a_large_narrow_formula_and_its_negation_share_all_assignments_between_them() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut compiler = ddnnf();
    for round in 0..12 {
        let text = if round % 2 == 0 {
            narrow_formula(&mut random, 0, 500)
        } else {
            joined(150, " | ", |at| format!("v{:04} & {}", 3 * at, narrow_formula(&mut random, 3 * at + 1, 3)))
        };
        let atoms: std::collections::BTreeSet<_> = text.match_indices('v').map(|(at, _)| &text[at..at + 5]).collect();
        let both = count_by(&mut compiler, &text) + count_by(&mut compiler, &format!("~({text})"));
        assert_eq!(both, power(2, atoms.len()), "{text}");
    }
}

#[test]
fn a_dnf_is_projected_without_a_split() {
    let text = joined(200, " | ", |at| format!("a{at} & h{at} & ~h{}", at + 1));
    let mut compiler = ddnnf();
    let mut projection = keeping(&joined(200, ",", |at| format!("a{at}")));
    assert_eq!(compiler.count(&formula(&text), &projection).unwrap().to_string(), (power(2, 200) - 1u8).to_string());
    projection.keep = Some("a7".parse().unwrap());
    assert_eq!(compile(&mut compiler, &text, &projection, Format::Prefix).unwrap(), "true\n");
    assert_eq!(compiler.statistics().steps, 1);
}

#[test]
fn a_formula_beside_its_negation_is_seen_through_at_once() {
    fn tangled(random: &mut fastrand::Rng, depth: usize) -> String {
        if depth == 0 {
            return format!("{}v{}", if random.bool() { "~" } else { "" }, random.usize(..80));
        }
        format!("({} {} {})", tangled(random, depth - 1), ["&", "|"][depth % 2], tangled(random, depth - 1))
    }
    let tangle = tangled(&mut fastrand::Rng::with_seed(2), 8);
    let mut options = Options::default();
    options.max_steps = Some(5);
    let mut compiler = compiler("ddnnf", options);
    for (shape, expected) in [("F & ~F", "false"), ("F | ~F", "true"), ("F <-> F", "true"), ("F & ~F | p", "p")] {
        let result = compile(&mut compiler, &shape.replace('F', &tangle), &Projection::default(), Format::Prefix);
        assert_eq!(result.unwrap().trim(), expected, "{shape}");
    }
}

#[test]
fn a_long_xor_is_counted_without_a_split() {
    let variables: String = (1..=6000).map(|variable| format!("{variable} ")).collect();
    let mut compiler = ddnnf();
    assert_eq!(count_by(&mut compiler, &format!("p cnf 6000 1\nx {variables}0\n")), power(2, 5999));
    assert!(compiler.statistics().steps < 10, "{} steps", compiler.statistics().steps);
}
