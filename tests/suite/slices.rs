//! `project` and `--to cnf` against truth tables, on clause sets that are large enough for each of their ways.

use std::collections::BTreeSet;

use linkless::{Circuit, Compiler, Format, Limits, Links, Options, Projection, RuleSet, Source};

use crate::support::{compiler, dimacs, formula, keeping, options, random_clauses, run, text_of};

pub const VARIABLES: i32 = 10;
const ROWS: usize = 1 << VARIABLES;

/// Whether each assignment is a model. Bit 0 of its position is the variable 1.
pub type Table = Vec<bool>;

fn holds(literal: i32, row: usize) -> bool {
    (row >> (literal.abs() - 1) & 1 == 1) == (literal > 0)
}

pub fn table_of(clauses: &[Vec<i32>]) -> Table {
    (0..ROWS).map(|row| clauses.iter().all(|clause| clause.iter().any(|&literal| holds(literal, row)))).collect()
}

/// To forget a literal is to let each model in which it holds do without it.
pub fn projected(mut table: Table, kept: &BTreeSet<i32>) -> Table {
    for literal in (1..=VARIABLES).flat_map(|it| [it, -it]).filter(|literal| !kept.contains(literal)) {
        for row in (0..ROWS).filter(|&row| holds(literal, row)) {
            table[row ^ 1 << (literal.abs() - 1)] |= table[row];
        }
    }
    table
}

/// The table of a circuit, and its literals.
pub fn evaluate(circuit: &Circuit) -> (Table, BTreeSet<i32>) {
    let text = text_of(|out| circuit.write(Format::Nnf, out)).unwrap();
    let mut tables: Vec<Table> = Vec::new();
    let mut literals = BTreeSet::new();
    for line in text.lines().skip(1).filter(|line| !line.starts_with('c')) {
        let numbers: Vec<i32> = line.split(' ').skip(1).map(|word| word.parse().unwrap()).collect();
        let value = |row: usize| match &line[..1] {
            "L" => holds(numbers[0], row),
            "A" => numbers[1..].iter().all(|&child| tables[child as usize][row]),
            _ => numbers[2..].iter().any(|&child| tables[child as usize][row]),
        };
        tables.push((0..ROWS).map(value).collect());
        if line.starts_with('L') {
            literals.insert(numbers[0]);
        }
    }
    (tables.pop().unwrap(), literals)
}

/// Some clauses, and at times a group of which at most one holds.
pub fn random_model(random: &mut fastrand::Rng) -> Vec<Vec<i32>> {
    let count = random.usize(4..40);
    let mut clauses = random_clauses(random, VARIABLES, count, if count < 14 { 2..=3 } else { 3..=5 });
    let group = random.i32(0..7);
    clauses.extend((1..=group).flat_map(|a| (1..a).map(move |b| vec![-a, -b])));
    clauses
}

pub fn random_scope(random: &mut fastrand::Rng, has_single_literals: bool) -> (BTreeSet<i32>, Projection) {
    let mut kept = BTreeSet::new();
    for variable in 1..=VARIABLES {
        match random.usize(..if has_single_literals { 5 } else { 3 }) {
            0 => {}
            3 => kept.extend([variable]),
            4 => kept.extend([-variable]),
            _ => kept.extend([variable, -variable]),
        }
    }
    let words: Vec<_> = kept.iter().map(|literal| format!("{literal:+}")).collect();
    let projection = keeping(&if words.is_empty() { "none".into() } else { words.join(",") });
    (kept, projection)
}

fn clauses_in(text: &str) -> Vec<Vec<i32>> {
    let clause = |line: &str| line.split(' ').map(|word| word.parse().unwrap()).filter(|&it| it != 0).collect();
    text.lines().filter(|line| !line.starts_with(['c', 'p'])).map(clause).collect()
}

fn check(compiler: &mut Compiler, seed: u64, rounds: usize) {
    let mut random = fastrand::Rng::with_seed(seed);
    for round in 0..rounds {
        let clauses = random_model(&mut random);
        let (kept, mut projection) = random_scope(&mut random, round % 2 == 0);
        projection.links = Links::Kept;
        let case = format!("{clauses:?} keeping {kept:?}");
        let expected = projected(table_of(&clauses), &kept);

        let circuit = compiler.compile(&formula(&dimacs(VARIABLES, &clauses)), &projection).expect(&case);
        let (table, literals) = evaluate(&circuit);
        assert!(table == expected && literals.is_subset(&kept), "{case}");

        let written = clauses_in(&text_of(|out| circuit.write_cnf(out, &Limits::default()).map(drop)).unwrap());
        assert!(written.iter().flatten().all(|literal| kept.contains(literal)), "{case}");
        assert!(table_of(&written) == expected, "{case}");
    }
}

#[test]
fn projections_and_their_clauses_agree_with_truth_tables() {
    check(&mut compiler("project", Options::default()), 1, 150);
    check(&mut compiler("slice", Options::default()), 2, 150);
    check(&mut compiler("ddnnf", Options::default()), 3, 100);
}

#[test]
fn each_way_of_project_is_right_by_itself() {
    let splitting = "rule Only-Split: compile(F) => unlink(separate(F)) // true
        use project
        strategy main = depth-first()";
    let rules = RuleSet::parse(&Source::new("splitting", splitting)).unwrap();
    check(&mut Compiler::new(rules, Options::default()), 4, 150);
    check(&mut compiler("project", options("anyway")), 5, 50);

    let mut compiling = Options::default();
    compiling.disabled.push("Direct".into());
    check(&mut compiler("project", compiling), 6, 100);
}

fn edges(rules: &str, text: &str, projection: &Projection) -> usize {
    let mut compiler = compiler(rules, Options::default());
    compiler.compile(&formula(text), projection).unwrap();
    compiler.statistics().result_edges
}

/// A tree of features, with alternatives among siblings and some constraints across it.
fn feature_model(random: &mut fastrand::Rng, features: i32) -> String {
    let mut clauses = vec![vec![1]];
    let mut next = 2;
    while next <= features {
        let parent = random.i32(1..next);
        let children = next..(next + random.i32(1..12)).min(features + 1);
        clauses.extend(children.clone().map(|child| vec![-child, parent]));
        if random.bool() {
            clauses.push(children.clone().chain([-parent]).collect());
            clauses.extend(children.clone().flat_map(|a| (next..a).map(move |b| vec![-a, -b])));
        }
        next = children.end;
    }
    clauses.extend((0..features / 10).map(|_| vec![-random.i32(features / 2..=features), random.i32(2..=features)]));
    dimacs(features, &clauses)
}

#[test]
fn project_is_smaller_than_compile_on_feature_models() {
    let mut random = fastrand::Rng::with_seed(7);
    for signs in [&[""][..], &["", "", "+", "-"]] {
        let text = feature_model(&mut random, 400);
        let words: Vec<_> = (1..=400).step_by(2).map(|it| format!("{}{it}", random.choice(signs).unwrap())).collect();
        let mut projection = keeping(&words.join(","));
        let compiled = edges("ddnnf", &text, &projection);
        projection.links = Links::Kept;
        let projected = edges("project", &text, &projection);
        assert!(projected < compiled, "{projected} against {compiled}");
    }
}

#[test]
fn a_compiled_feature_model_is_sliced_with_no_new_variable() {
    let text = feature_model(&mut fastrand::Rng::with_seed(8), 400);
    let scope: String = (1..=400).step_by(2).map(|it| format!("{it},")).collect();
    let slice = run(&["project", "-", "--keep", &scope, "--to", "cnf"], run(&["compile", "-"], &text).out);
    assert_eq!(slice.err, "");
    assert_eq!(run(&["count", "-"], &slice.out).out, run(&["count", "-", "--keep", &scope], &text).out);
}

#[test]
fn at_most_one_is_factored() {
    let pairs: Vec<_> = (1..=64).flat_map(|a| (1..a).map(move |b| vec![-a, -b])).collect();
    let mut projection = keeping("all");
    projection.links = Links::Kept;
    // The clauses have 6,048 edges.
    assert!(edges("project", &dimacs(64, &pairs), &projection) < 700);
}

/// Resolution on the variable 1 would give 130 × 130 clauses.
fn hub() -> String {
    let clause = |at: i32| vec![if at % 2 == 0 { 1 } else { -1 }, 2 * at + 2, 2 * at + 3];
    dimacs(521, &(0..260).map(clause).collect::<Vec<_>>())
}

#[test]
fn a_hub_is_split_on_once() {
    let mut projection = Projection::default();
    projection.keep = Some("1".parse::<linkless::Scope>().unwrap().complement());
    projection.links = Links::Kept;
    assert_eq!(edges("project", &hub(), &projection), 2 + 260 * 3);
}

#[test]
fn new_variables_get_a_notice_and_keep_the_count() {
    let slice = run(&["project", "-", "--forget", "1", "--to", "cnf"], hub());
    assert_eq!(
        slice.err,
        "notice: plain clauses would be too many, so there are 263 new variables, which the kept ones define\n"
    );
    let expected = run(&["count", "-", "--forget", "1"], hub()).out;
    assert_eq!(run(&["count", "-"], &slice.out).out, expected);

    // Each model has one extension, so to keep the new variables too changes nothing.
    assert_eq!(run(&["count", "-", "--forget", "1"], &slice.out).out, expected);
}

#[test]
fn a_slice_has_the_numbers_and_names_of_the_input() {
    let model = "c 1 Disk Cache\nc 2$ bus\nc 4 größe\np cnf 5 3\n-1 2 0\n-2 4 0\n3 0\n";
    let sliced = |scope: &str, text: &str| {
        let outcome = run(&["project", "-", "--keep", scope, "--to", "cnf"], text);
        outcome.err + &outcome.out
    };
    assert_eq!(sliced("Disk Cache,4,5", model), "c 1 Disk Cache\nc 4 größe\np cnf 5 1\nc p show 1 4 5 0\n-1 4 0\n");
    assert_eq!(sliced("none", model), "p cnf 5 0\nc p show 0\n");
    assert_eq!(sliced("1", "p cnf 2 2\n2 0\n-2 0\n"), "p cnf 2 1\nc p show 1 0\n0\n");
    assert_eq!(sliced("p,r", "(p -> q) & (q -> r)"), "c 1 p\nc 3 r\np cnf 3 1\nc p show 1 3 0\n-1 3 0\n");
}
