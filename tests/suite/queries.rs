//! Queries, `verify` and `convert`, against truth tables.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{BufRead, BufReader, Write};

use linkless::{Circuit, Error, Format, Limits, Options, Projection, Queries, Source};

use crate::support::{
    command, compile, compiler, dimacs, formula, keeping, random_clauses, root, run, run_in, text_of,
};

type Model = Vec<i32>;

fn parse(text: &str) -> Result<Circuit, Error> {
    Circuit::parse(&Source::new("in.nnf", text), &Limits::default())
}

fn assignments(variables: i32) -> impl Iterator<Item = Model> {
    (0..1 << variables)
        .map(move |bits| (1..=variables).map(|it| if bits >> (it - 1) & 1 == 1 { it } else { -it }).collect())
}

fn models_of(variables: i32, clauses: &[Vec<i32>]) -> BTreeSet<Model> {
    let satisfies = |model: &Model| clauses.iter().all(|clause| clause.iter().any(|it| model.contains(it)));
    assignments(variables).filter(satisfies).collect()
}

fn check_queries(queries: &Queries, all: &BTreeSet<Model>, kept: &[i32], random: &mut fastrand::Rng) {
    let mut literals = |most| -> Vec<i32> {
        let count = if kept.is_empty() { 0 } else { random.usize(0..=most) };
        (0..count).map(|_| kept[random.usize(..kept.len())] * if random.bool() { 1 } else { -1 }).collect()
    };
    for _ in 0..4 {
        let (assumed, clause) = (literals(3), literals(3));
        let project = |model: &Model| model.iter().copied().filter(|it| kept.contains(&it.abs())).collect();
        let models: BTreeSet<Model> =
            all.iter().filter(|model| assumed.iter().all(|it| model.contains(it))).map(project).collect();
        assert_eq!(queries.is_satisfiable(&assumed).unwrap(), !models.is_empty());
        let entails = models.iter().all(|model| clause.iter().any(|it| model.contains(it)));
        assert_eq!(queries.entails(&clause, &assumed).unwrap(), entails);
        assert_eq!(queries.count(&assumed).unwrap().to_string(), models.len().to_string());
        let marginal = |it: &i32| (*it, models.iter().filter(|model| model.contains(it)).count().to_string());
        let marginals = queries.marginals(&assumed).unwrap().map(|(variable, count)| (variable, count.to_string()));
        assert_eq!(marginals.collect::<Vec<_>>(), kept.iter().map(marginal).collect::<Vec<_>>());
        let mut listed: Vec<_> = queries.models(&assumed).unwrap().collect();
        listed.sort();
        assert!(listed.iter().eq(&models));
        let drawn = queries.samples(&assumed, 1).unwrap().take(5).filter(|sample| models.contains(sample));
        assert_eq!(drawn.count(), if models.is_empty() { 0 } else { 5 });
    }
}

#[test]
fn queries_agree_with_truth_tables_in_each_format_and_scope() {
    let (mut random, mut ddnnf) = (fastrand::Rng::with_seed(1), compiler("ddnnf", Options::default()));
    for round in 0..120 {
        let variables = random.i32(1..=9);
        let clauses = random_clauses(&mut random, variables, round % 14, 1 + round % 2..=4);
        let (text, models) = (dimacs(variables, &clauses), models_of(variables, &clauses));
        let all: Vec<_> = (1..=variables).collect();
        let kept: Vec<_> = (1..=variables).filter(|_| random.bool()).collect();
        let scope: String = kept.iter().map(|it| format!("{it},")).collect();

        let mut compiled = ddnnf.compile(&formula(&text), &Projection::default()).unwrap();
        check_queries(&compiled.queries(None).unwrap(), &models, &all, &mut random);
        if round % 3 == 0 {
            compiled.smooth().unwrap();
        }
        for format in [Format::Nnf, Format::D4] {
            let mut circuit = parse(&text_of(|out| compiled.write(format, out)).unwrap()).unwrap();
            assert_eq!(circuit.verify(Some(&formula(&text)), None).unwrap().fault, None);
            circuit.set_variables(variables as usize).unwrap();
            check_queries(&circuit.queries(None).unwrap(), &models, &all, &mut random);
            check_queries(&circuit.queries(Some(&scope.parse().unwrap())).unwrap(), &models, &kept, &mut random);

            let projection = parse(&compile(&mut ddnnf, &text, &keeping(&scope), format).unwrap()).unwrap();
            check_queries(&projection.queries(None).unwrap(), &models, &kept, &mut random);
            let found = projection.verify(Some(&formula(&text)), None).unwrap();
            assert!(found.fault.is_none() && found.findings.last().unwrap().starts_with("equivalent"), "{found:?}");
        }
    }
}

/// Random gates, with their variables and truth tables over five variables as bit sets.
#[test]
fn any_circuit_is_counted_rightly_or_refused_for_what_it_is() {
    let (mut random, mut seen) = (fastrand::Rng::with_seed(2), BTreeMap::new());
    for _ in 0..3000 {
        // The line, the variables, the models, and whether all below is decomposable and deterministic.
        let mut nodes: Vec<(String, u32, u32, bool, bool)> = Vec::new();
        for literal in (1..=5).flat_map(|it| [it, -it]) {
            let table = assignments(5).zip(0..).map(|(model, at)| u32::from(model.contains(&literal)) << at).sum();
            nodes.push((format!("L {literal}"), 1 << literal.abs(), table, true, true));
        }
        for _ in 0..random.usize(1..7) {
            let (is_and, width) = (random.bool(), [0, 1, 2, 2, 2, 2, 3][random.usize(..7)]);
            let head = format!("{} {width}", if is_and { "A" } else { "O 0" });
            let mut node = (head, 0, if is_and { !0 } else { 0 }, true, true);
            for _ in 0..width {
                let at = random.usize(..nodes.len()).max(random.usize(..nodes.len()));
                let child = &nodes[at];
                node.0 += &format!(" {at}");
                node.3 &= child.3 && !(is_and && node.1 & child.1 != 0);
                node.4 &= child.4 && (is_and || node.2 & child.2 == 0);
                (node.1, node.2) = (node.1 | child.1, if is_and { node.2 & child.2 } else { node.2 | child.2 });
            }
            nodes.push(node);
        }
        let text = nodes.iter().fold(format!("nnf {} 0 5\n", nodes.len()), |text, node| text + &node.0 + "\n");
        let (circuit, (_, _, table, decomposable, deterministic)) = (parse(&text).unwrap(), nodes.pop().unwrap());
        let count = circuit.queries(None).and_then(|queries| queries.count(&[]));
        let found = count.map_or_else(|error| error.to_string(), |count| count.to_string());
        match (decomposable, deterministic) {
            (false, _) => assert!(found.contains("is not decomposable"), "{text}{found}"),
            (_, false) => assert!(found.contains("is not deterministic"), "{text}{found}"),
            _ => assert_eq!(found, table.count_ones().to_string(), "{text}"),
        }
        if decomposable {
            assert_eq!(circuit.queries(None).unwrap().is_satisfiable(&[]).unwrap(), table != 0);
        }
        *seen.entry((decomposable, deterministic)).or_insert(0) += 1;
    }
    assert!(seen.len() == 4 && seen.values().all(|&times| times > 50), "{seen:?}");
}

/// `p xor q` or `p iff q`: neither disjunct implies a literal.
#[test]
fn determinism_is_found_where_no_literal_shows_it() {
    let text =
        "nnf 11 14 2\nL 1\nL -1\nL 2\nL -2\nA 2 0 3\nA 2 1 2\nO 1 2 4 5\nA 2 0 2\nA 2 1 3\nO 1 2 7 8\nO 0 2 6 9\n";
    assert_eq!(parse(text).unwrap().count().unwrap().unwrap().to_string(), "4");
}

#[test]
fn samples_are_uniform_where_branches_are_lopsided() {
    let clauses = [vec![1, 2, 3, 4, 5], vec![-1, 2], vec![-1, 3], vec![-4, -5]];
    let circuit = compiler("ddnnf", Options::default()).compile(&formula(&dimacs(6, &clauses)), &Projection::default());
    let (queries, mut times) = (circuit.unwrap().queries(None).unwrap(), BTreeMap::new());
    let models = models_of(6, &clauses);
    queries.samples(&[], 3).unwrap().take(1000 * models.len()).for_each(|it| *times.entry(it).or_insert(0.0) += 1.0);
    assert!(times.keys().eq(&models));
    let chi_square: f64 = times.values().map(|seen: &f64| (seen - 1000.0).powi(2) / 1000.0).sum();
    assert!(chi_square < 2.0 * models.len() as f64, "{chi_square}");
}

#[test]
fn a_deep_circuit_with_large_numbers_needs_no_stack() {
    let depth = 100_000;
    let mut text = format!("nnf {} {} {}\nL 1\n", 2 * depth - 1, 2 * depth - 2, depth + 200);
    (1..depth).for_each(|at| text += &format!("L -{}\nA 2 {} {}\n", at + 1, 2 * at - 2, 2 * at - 1));
    let queries = parse(&text).unwrap().queries(None).unwrap();
    let two_to_the_199 = "803469022129495137770981046170581301261101496891396417650688";
    assert_eq!(queries.count(&[depth + 1]).unwrap().to_string(), two_to_the_199);
    assert_eq!(queries.marginals(&[]).unwrap().last().unwrap().1.to_string(), two_to_the_199);
    assert_eq!(queries.models(&[]).unwrap().take(3).chain(queries.samples(&[], 0).unwrap().take(1)).count(), 4);
}

#[test]
fn a_file_that_is_cut_anywhere_is_refused() {
    let text = dimacs(12, &random_clauses(&mut fastrand::Rng::with_seed(4), 12, 20, 3..=3));
    for format in [Format::Nnf, Format::D4] {
        let whole = compile(&mut compiler("ddnnf", Options::default()), &text, &Projection::default(), format).unwrap();
        assert!(whole.len() > 200 && parse(whole.trim_end()).is_ok(), "{whole}");
        (0..whole.trim_end().len()).for_each(|end| assert!(parse(&whole[..end]).is_err(), "{}", &whole[..end]));
    }
}

#[test]
fn faulty_circuits_give_their_expected_message() {
    let files = [
        "nnf 3 2 2\nL 1\nA 2 0 2\nA 1 1\n",
        "nnf 3 2 2\nL 1\nL 2\n",
        "nnf 3 2 2\nL 1\nL 2\nA 2 0",
        "nnf 1 0 2\nL 1\nL 2\n",
        "nnf 1 0 2\nL 3\n",
        "nnf 0 1 0\n",
        "nnf 1 0 1099511627776\nA 0\n",
        "nnf 1099511627776 0 1\nA 0\n",
        "nnf 3 2 2\nL 1\nL -1\nA 2 0 1\n",
        "nnf 3 2 2\nL 1\nL 2\nO 1 2 0 1\n",
        "nnf 1 0 2\nL 1\nc p show 1",
        "o 1 0\na 2 0\n1 2 1 0\n2 1 0\n",
        "o 1 0\n1 2 1 0\n",
        "o 1 0\nt 2 0\no 3 0\n3 2 2 0\n1 2 1 0\n",
        "o 1 0\nt 2 0\no 3 0\n3 2 -4 0\n1 3 4 0\n",
        "",
    ];
    let message = |file: &&str| {
        let outcome = run(&["query", "-", "count"], file);
        assert_eq!((outcome.status, outcome.out.as_str()), (2, ""), "{file}");
        outcome.err
    };
    expect_test::expect_file![root().join("tests/errors/circuits.err")]
        .assert_eq(&files.iter().map(message).collect::<Vec<_>>().join("\n"));
}

#[test]
fn verify_names_what_is_at_fault() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("in.cnf"), "p cnf 3 2\n1 3 0\n2 -3 0\n").unwrap();
    let cases = [
        ("nnf 3 2 3\nL 1\nL 1\nA 2 0 1\n", "<stdin>:4: node 2 is not decomposable"),
        ("nnf 3 2 3\nL 1\nL 2\nO 0 2 0 1\n", "<stdin>:4: node 2 is not deterministic"),
        ("nnf 1 0 3\nL 1\n", "<stdin> does not entail the clause `2 -3 0` of in.cnf"),
        ("nnf 3 2 3\nL 1\nL 2\nA 2 0 1\n", "<stdin> has 2 models, but in.cnf has 4"),
        ("nnf 1 0 2\nL 1\n", "<stdin> has 2 variables, but in.cnf has 3"),
        // It has the count of the projection `1 | 2`, and no clause is over the kept variables.
        ("nnf 5 4 3\nL 1\nL -1\nL -2\nA 2 1 2\nO 1 2 0 3\nc p show 1 2 0\n", "in.cnf has a model that <stdin> lacks"),
    ];
    for (circuit, fault) in cases {
        let outcome = run_in(folder.path(), &["verify", "-", "in.cnf"], circuit);
        assert!(outcome.status == 1 && outcome.out.contains(&format!("failed: {fault}")), "{}", outcome.out);
    }
}

#[test]
fn convert_keeps_names_and_scope_and_passes_on_no_faulty_circuit() {
    let compiled =
        run(&["compile", "-e", "(rain -> wet(road)) & (sun | rain)", "--forget", "sun", "--to", "nnf"], "").out;
    let through_d4 = run(&["convert", "-", "--to", "d4"], &compiled).out;
    assert_eq!(run(&["query", "-", "models", "--assume", "rain"], &through_d4).out, "1 3 0\n");
    let text = run(&["convert", "-", "--to", "formula", "--smooth"], &through_d4).out;
    assert!(run(&["count", "-e", &format!("~(({text}) <-> (rain -> wet(road)))")], "").out.ends_with(" 0\n"), "{text}");
    assert_eq!(run(&["convert", "-", "--to", "formula"], "nnf 1 0 1\nL 1\nc 1 true\n").out, "x1\n");

    let linked = "nnf 3 2 1\nL 1\nL -1\nA 2 0 1\n";
    assert_eq!(["d4", "dot"].map(|to| run(&["convert", "-", "--to", to], linked).status), [2, 0]);
    let guessed = run(&["query", "-", "count"], "o 1 0\nt 2 0\n1 2 2 0 0\n");
    assert!(guessed.out == "2\n" && guessed.err.contains("taking 2"), "{}", guessed.err);
    assert_eq!(run(&["query", "-", "count", "--vars", "1"], "o 1 0\nt 2 0\n1 2 2 0\n").status, 2);
}

#[test]
fn a_batch_answers_each_line_before_the_next_is_sent() {
    let (folder, cnf) = (tempfile::tempdir().unwrap(), root().join("examples/bicycle.cnf"));
    let cnf = cnf.to_str().unwrap();
    assert_eq!(run_in(folder.path(), &["compile", cnf, "-o", "b.nnf"], "").status, 0);
    let mut child =
        command(folder.path(), &["query", "b.nnf", "--batch", "--names", cnf, "--assume=-road"]).spawn().unwrap();
    let (mut input, mut answers) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (line, expected) in [
        ("\u{feff}sat\r", "yes"),
        ("\n# a comment\nentails -- city,cargo", "yes"),
        ("entails -2 --assume 3", "yes"),
        ("cuont", "error: unrecognized subcommand 'cuont'"),
        ("sample", "error: the following required arguments were not provided: <N>"),
        ("count --assume=99", "error: b.nnf has no variable 99; its variables are 1 to 11"),
        ("count --assume motr", "error: b.nnf has no atom `motr`; did you mean `motor`?"),
        ("count --keep road,city,cargo,motor", "3"),
        ("count --assume carbon", "0"),
    ] {
        writeln!(input, "{line}").unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), expected);
    }
    drop(input);
    assert!(answers.next().is_none() && child.wait().unwrap().success());
}
