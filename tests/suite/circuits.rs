//! Clause sets that are large enough to learn, preprocess and share: counts and circuits against brute force.

use std::collections::{BTreeMap, BTreeSet};

use linkless::{Format, Options, Projection, RuleSet, Source};

use crate::support::{compile, compiler, dimacs, formula, options, random_clauses, run, text_of};

/// Every model as a bit set, by plain backtracking.
pub fn models(variables: i32, clauses: &[Vec<i32>]) -> Vec<u64> {
    let mut found = vec![0u64];
    for last in 1..=variables {
        let complete: Vec<_> =
            clauses.iter().filter(|clause| clause.iter().map(|it| it.abs()).max() == Some(last)).collect();
        let satisfies =
            |&model: &u64| complete.iter().all(|clause| clause.iter().any(|&literal| holds(model, literal)));
        found = found.iter().flat_map(|model| [*model, model | 1 << (last - 1)]).filter(satisfies).collect();
    }
    found
}

fn holds(model: u64, literal: i32) -> bool {
    (model >> (literal.abs() - 1) & 1 == 1) == (literal > 0)
}

/// Random clauses with gates and equivalences among them, so that each preprocessing technique has work.
fn structured(random: &mut fastrand::Rng, variables: i32) -> Vec<Vec<i32>> {
    let count = random.usize(..2 * variables as usize);
    let mut clauses = random_clauses(random, variables, count, 2..=4);
    for output in (variables / 2..=variables).filter(|&output| output > 1) {
        let [a, b] = [0, 1].map(|_| random.i32(1..output) * if random.bool() { 1 } else { -1 });
        clauses.extend(match random.usize(..5) {
            0 => vec![vec![output, -a], vec![-output, a]],
            1 => vec![vec![-output, a, b], vec![-output, -a, -b], vec![output, -a, b], vec![output, a, -b]],
            2 => vec![],
            _ => vec![vec![-output, a], vec![-output, b], vec![output, -a, -b]],
        });
    }
    clauses
}

fn show_line(mask: u64) -> String {
    format!(
        "c p show {} 0\n",
        (1..=64).filter(|&it| holds(mask, it)).map(|it| it.to_string()).collect::<Vec<_>>().join(" ")
    )
}

fn numbers(line: &str) -> Vec<i32> {
    line.split(' ').filter_map(|word| word.parse().ok()).collect()
}

/// Evaluates a circuit in c2d's format, and checks as it goes that it is a d-DNNF, and smooth if it should be.
fn c2d_holds(text: &str, model: u64, is_smooth: bool) -> bool {
    let mut nodes: Vec<(bool, u64)> = Vec::new();
    let mut edges = 0;
    for line in text.lines().skip(1).filter(|line| !line.starts_with('c')) {
        let fields = numbers(line);
        let children: Vec<_> =
            fields.iter().skip(if line.starts_with('O') { 2 } else { 1 }).map(|&it| nodes[it as usize]).collect();
        let (true_ones, variables) =
            (children.iter().filter(|it| it.0).count(), children.iter().fold(0, |all, it| all | it.1));
        edges += children.len() as i32;
        nodes.push(match &line[..1] {
            "L" => (holds(model, fields[0]), 1 << (fields[0].abs() - 1)),
            "A" => {
                assert_eq!(
                    children.iter().map(|it| it.1.count_ones()).sum::<u32>(),
                    variables.count_ones(),
                    "not decomposable"
                );
                (true_ones == children.len(), variables)
            }
            _ => {
                assert!(
                    true_ones <= 1 && (!is_smooth || children.iter().all(|it| it.1 == variables)),
                    "not deterministic or smooth"
                );
                (true_ones == 1, variables)
            }
        });
    }
    assert_eq!(numbers(text.lines().next().unwrap())[..2], [nodes.len() as i32, edges]);
    nodes.last().unwrap().0
}

fn d4_holds(text: &str, node: i32, model: u64, known: &mut BTreeMap<i32, bool>) -> bool {
    if let Some(&value) = known.get(&node) {
        return value;
    }
    let lines = || text.lines().filter(|line| !line.starts_with('c') && numbers(line)[0] == node);
    let is_or = lines().any(|line| line.starts_with(['o', 'f']));
    let mut arcs = lines().filter(|line| line.starts_with(char::is_numeric)).map(numbers);
    let mut follows = |arc: Vec<i32>| {
        arc[2..arc.len() - 1].iter().all(|&it| holds(model, it)) && d4_holds(text, arc[1], model, known)
    };
    let value = if is_or { arcs.any(&mut follows) } else { arcs.all(&mut follows) };
    *known.entry(node).or_insert(value)
}

#[test]
fn circuits_have_the_models_of_their_input_in_every_format() {
    let mut random = fastrand::Rng::with_seed(7);
    let mut compiler = compiler("ddnnf", Options::default());
    for round in 0..120 {
        let variables = random.i32(1..=8);
        let clauses = structured(&mut random, variables);
        let mask = if round % 2 == 0 { random.u64(..1 << variables) } else { (1 << variables) - 1 };
        let text = dimacs(variables, &clauses) + &show_line(mask);
        let expected: BTreeSet<_> = models(variables, &clauses).into_iter().map(|model| model & mask).collect();
        let mut circuit = compiler.compile(&formula(&text), &Projection::default()).unwrap();
        let [nnf, d4] = [Format::Nnf, Format::D4].map(|format| text_of(|out| circuit.write(format, out)).unwrap());
        circuit.smooth().unwrap();
        let smooth = text_of(|out| circuit.write(Format::Nnf, out)).unwrap();
        assert!(nnf.ends_with(&show_line(mask).replace("  ", " ")), "{nnf}");
        let in_smooth = smooth
            .lines()
            .filter(|line| line.starts_with('L'))
            .fold(0, |all, line| all | 1 << (numbers(line)[0].abs() - 1));
        assert!(expected.is_empty() || in_smooth == mask, "{text}");
        for model in 0..1 << variables {
            let found = [
                c2d_holds(&nnf, model, false),
                c2d_holds(&smooth, model, true),
                d4_holds(&d4, 1, model, &mut BTreeMap::new()),
            ];
            assert_eq!(found, [expected.contains(&(model & mask)); 3], "{text}");
        }
    }
}

#[test]
fn plain_projected_and_weighted_counts() {
    let mut random = fastrand::Rng::with_seed(8);
    let mut compiler = compiler("ddnnf", Options::default());
    for round in 0..900 {
        let variables = random.i32(4..=18);
        let clauses = structured(&mut random, variables);
        let mask = if round % 2 == 0 { random.u64(..1 << variables) } else { (1 << variables) - 1 };
        let mut text = dimacs(variables, &clauses) + &show_line(mask);
        // Small whole weights keep the oracle exact. Every third file has none, and every third has negative ones.
        let range = [1..=1, 0..=3, -2..=2][round % 3].clone();
        let weights: Vec<_> = (0..variables).map(|_| [random.i64(range.clone()), random.i64(range.clone())]).collect();
        for ([no, yes], variable) in weights.iter().zip(1..).filter(|_| round % 3 > 0) {
            text += &format!("c p weight {variable} {yes} 0\nc p weight -{variable} {no} 0\n");
        }
        let weight = |model: u64| {
            (1..=variables)
                .filter(|&it| holds(mask, it))
                .map(|it| weights[it as usize - 1][usize::from(holds(model, it))])
                .product::<i64>()
        };
        let expected: i64 = models(variables, &clauses)
            .into_iter()
            .map(|model| model & mask)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .map(weight)
            .sum();
        let found = compiler.count(&formula(&text), &Projection::default()).unwrap().to_string();
        assert_eq!(found.parse::<f64>().unwrap(), expected as f64, "{text}");
    }
}

/// A plain DPLL count, for formulas with too many variables to enumerate.
fn plain_count(clauses: &[Vec<i32>], variables: u32) -> u128 {
    let Some(shortest) = clauses.iter().min_by_key(|clause| clause.len()) else { return 1 << variables };
    let Some(&literal) = shortest.first() else { return 0 };
    let assume = |literal: i32| {
        let open = clauses.iter().filter(|clause| !clause.contains(&literal));
        open.map(|clause| clause.iter().copied().filter(|&other| other != -literal).collect()).collect::<Vec<_>>()
    };
    plain_count(&assume(literal), variables - 1) + plain_count(&assume(-literal), variables - 1)
}

const EAGER: &str = "use ddnnf { Init, And-Separate }
    rule Unit: L // F => L / F & or(K // simplify(restrict(F, K))) if K := unit(F)
    rule Split: L // F => L / F & (K // simplify(restrict(F, K)) | N // simplify(restrict(F, N))) if K := branch(F), N := complement(K)
    strategy main = depth-first";

#[test]
fn learnt_clauses_never_spoil_a_shared_result() {
    let mut random = fastrand::Rng::with_seed(9);
    let mut no_memo = Options::default();
    no_memo.no_memo = true;
    let mut compilers = [Options::default(), no_memo, options("queues"), options("innermost")]
        .map(|it| compiler("ddnnf", it))
        .into_iter()
        .collect::<Vec<_>>();
    compilers.push(linkless::Compiler::new(RuleSet::parse(&Source::new("eager", EAGER)).unwrap(), Options::default()));
    for _ in 0..12 {
        // Two halves near the threshold, joined by a few clauses: many conflicts, and parts that recur.
        let mut clauses = random_clauses(&mut random, 22, 70, 3..=3);
        clauses.extend(
            random_clauses(&mut random, 22, 70, 3..=3)
                .into_iter()
                .map(|it| it.iter().map(|n| n + 20 * n.signum()).collect()),
        );
        let (text, expected) = (dimacs(42, &clauses), plain_count(&clauses, 42).to_string());
        for compiler in &mut compilers {
            assert_eq!(
                compiler.count(&formula(&text), &Projection::default()).unwrap().to_string(),
                expected,
                "{text}"
            );
        }
    }
}

#[test]
fn a_hard_refutation_forgets_learnt_clauses_and_ends() {
    let hole = |pigeon: i32, hole: i32| 7 * pigeon + hole + 1;
    let mut clauses: Vec<Vec<i32>> = (0..8).map(|pigeon| (0..7).map(|it| hole(pigeon, it)).collect()).collect();
    clauses
        .extend((0..7).flat_map(|it| (0..8).flat_map(move |a| (0..a).map(move |b| vec![-hole(a, it), -hole(b, it)]))));
    let compiled =
        compile(&mut compiler("ddnnf", Options::default()), &dimacs(56, &clauses), &Projection::default(), Format::Nnf);
    assert_eq!(compiled.unwrap(), "nnf 1 0 56\nO 0 0\n");
    // Without the first pigeon's clause, the other seven fill the holes in any order.
    let count =
        compiler("ddnnf", Options::default()).count(&formula(&dimacs(56, &clauses[1..])), &Projection::default());
    assert_eq!(count.unwrap().to_string(), "5040");
}

/// This takes so many conflicts that each split follows the solver's last model.
#[test]
fn ten_queens_can_be_placed_in_724_ways() {
    let mut clauses: Vec<Vec<i32>> = (0..10).map(|row| (1..=10).map(|column| 10 * row + column).collect()).collect();
    for a in 0..100_i32 {
        let attacks = |b: &i32| {
            let (rows, columns) = (a / 10 - b / 10, (a % 10 - b % 10).abs());
            rows == 0 || columns == 0 || rows == columns
        };
        clauses.extend((0..a).filter(attacks).map(|b| vec![-a - 1, -b - 1]));
    }
    let text = dimacs(100, &clauses);
    assert!(run(&["count", "-"], &text).out.ends_with(" int 724\n"));
    let four_rows: String = (1..=40).map(|square| format!("{square},")).collect();
    let circuit = run(&["compile", "-", "--keep", &four_rows], &text).out;
    assert_eq!(run(&["query", "-", "count"], circuit).out, "536\n");
}

#[test]
fn a_memo_that_must_evict_gives_the_same_count() {
    let text = dimacs(66, &random_clauses(&mut fastrand::Rng::with_seed(10), 66, 150, 3..=3));
    let [free, tight] = ["4G", "36M"].map(|limit| run(&["count", "-", "--stats=json", "--max-memory", limit], &text));
    assert_eq!((tight.status, &tight.out), (0, &free.out), "{}", tight.err);
    let steps = |err: &str| serde_json::from_str::<serde_json::Value>(err).unwrap()["steps"].as_u64().unwrap();
    assert!(steps(&tight.err) > steps(&free.err), "nothing was evicted");
}

#[test]
fn the_number_of_threads_changes_no_output() {
    let text = dimacs(64, &random_clauses(&mut fastrand::Rng::with_seed(15), 64, 170, 3..=3));
    for command in ["compile", "count"] {
        let [one, two, five] = ["1", "2", "5"].map(|threads| run(&[command, "-", "--threads", threads], &text));
        assert!(one.status == 0 && one.out == two.out && one.out == five.out, "{command}");
    }
}

#[test]
fn project_follows_the_decomposition_on_a_literal_scope() {
    let (mut random, mut text) = (fastrand::Rng::with_seed(1), String::from("p cnf 120 240\n"));
    for _ in 0..240 {
        let first = random.i32(0..=96);
        text.extend((0..3).map(|_| format!("{} ", (first + random.i32(1..=24)) * if random.bool() { 1 } else { -1 })));
        text += "0\n";
    }
    let scope: String = (1..=120).step_by(2).map(|it| format!("-{it},")).collect();
    let outcome = run(&["project", "-", &format!("--forget={scope}"), "--max-steps", "200000"], &text);
    assert_eq!(outcome.status, 0, "{}", outcome.err);
}
