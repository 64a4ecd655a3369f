//! Analyses and weighted queries in the library, against truth tables.

use std::collections::{BTreeMap, BTreeSet};

use linkless::{Circuit, Costs, Decimal, Error, Limits, Options, Projection, Queries, Ranked, Source, Stop, Weights};

use crate::support::{compiler, dimacs, formula, random_clauses};

type Model = Vec<i32>;

/// A formula, ready to be asked in both ways, and its models over the kept variables.
struct Case {
    text: String,
    both: [Queries; 2],
    kept: Vec<i32>,
    models: Vec<Model>,
}

fn assignments(variables: i32) -> impl Iterator<Item = Model> {
    (0..1 << variables)
        .map(move |bits| (1..=variables).map(|it| if bits >> (it - 1) & 1 == 1 { it } else { -it }).collect())
}

fn has_all(model: &[i32], literals: &[i32]) -> bool {
    literals.iter().all(|literal| model.contains(literal))
}

/// Every third has a scope. Short clauses make many implied and equal variables.
fn cases(seed: u64, count: usize) -> impl Iterator<Item = Case> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut ddnnf = compiler("ddnnf", Options::default());
    (0..count).map(move |round| {
        let variables = random.i32(1..=8);
        let mut clauses = random_clauses(&mut random, variables, round % 13, 2..=2 + round % 3);
        if let ([first, ..], true) = (&clauses[..], random.bool()) {
            clauses.push(first.iter().map(|literal| -literal).collect());
        }
        let kept: Vec<i32> = (1..=variables).filter(|_| round % 3 > 0 || random.u8(..4) > 0).collect();
        let shown: String = kept.iter().map(|variable| format!("{variable} ")).collect();
        let text = dimacs(variables, &clauses) + &format!("c p show {shown}0\n");

        let satisfies = |model: &Model| clauses.iter().all(|clause| clause.iter().any(|it| model.contains(it)));
        let project = |model: Model| model.into_iter().filter(|it| kept.contains(&it.abs())).collect();
        let models: BTreeSet<Model> = assignments(variables).filter(satisfies).map(project).collect();
        let circuit = ddnnf.compile(&formula(&text), &Projection::default()).unwrap();
        let both = [formula(&text).queries(None).unwrap(), circuit.queries(None).unwrap()];
        Case { text, both, kept, models: models.into_iter().collect() }
    })
}

impl Case {
    fn literals(&self) -> Vec<i32> {
        self.kept.iter().flat_map(|&variable| [variable, -variable]).collect()
    }

    fn some_literals(&self, most: usize, random: &mut fastrand::Rng) -> Vec<i32> {
        (0..random.usize(..=most)).filter_map(|_| random.choice(self.literals())).collect()
    }

    fn holding(&self, assumed: &[i32]) -> Vec<&Model> {
        self.models.iter().filter(|model| has_all(model, assumed)).collect()
    }
}

#[test]
fn implied_literals_equal_variables_and_conflicts_agree_with_truth_tables() {
    let (mut random, limits) = (fastrand::Rng::with_seed(1), Limits::default());
    let mut larger_conflicts = 0;
    for case in cases(1, 120) {
        for most in [0, 2, 3, 6] {
            let assumed = case.some_literals(most, &mut random);
            let models = case.holding(&assumed);
            let mut implied = case.literals();
            implied.retain(|literal| models.iter().all(|model| model.contains(literal)));
            let mut by_column: BTreeMap<Vec<bool>, Vec<i32>> = BTreeMap::new();
            for variable in &case.kept {
                by_column
                    .entry(models.iter().map(|model| model.contains(variable)).collect())
                    .or_default()
                    .push(*variable);
            }
            let mut classes: Vec<_> = by_column.into_values().filter(|class| class.len() > 1).collect();
            classes.sort();

            let has_model = !models.is_empty();
            let context = format!("{}{assumed:?}", case.text);
            for queries in &case.both {
                assert_eq!(queries.is_satisfiable(&assumed).unwrap(), has_model, "{context}");
                assert_eq!(queries.count(&assumed).unwrap().to_string(), models.len().to_string(), "{context}");
                assert_eq!(
                    queries.implied(&assumed, &limits).unwrap(),
                    has_model.then(|| implied.clone()),
                    "{context}"
                );
                assert_eq!(
                    queries.equivalent(&assumed, &limits).unwrap(),
                    has_model.then(|| classes.clone()),
                    "{context}"
                );
            }

            let [conflict, by_circuit] =
                case.both.each_ref().map(|queries| queries.explain(&assumed, &limits).unwrap());
            assert_eq!(conflict, by_circuit, "{context}");
            assert_eq!(conflict.is_none(), has_model, "{context}");
            let Some(conflict) = conflict else { continue };
            assert!(has_all(&assumed, &conflict) && case.holding(&conflict).is_empty(), "{context}");
            for at in 0..conflict.len() {
                assert!(!case.holding(&[&conflict[..at], &conflict[at + 1..]].concat()).is_empty(), "{context}");
            }
            larger_conflicts += usize::from(conflict.len() > 1);
        }
    }
    assert!(larger_conflicts > 30, "{larger_conflicts}");
}

fn tuples(model: &[i32], strength: usize) -> Vec<Vec<i32>> {
    let subsets = (0u32..1 << model.len()).filter(|bits| bits.count_ones() as usize == strength.min(model.len()));
    subsets.map(|bits| (0..model.len()).filter(|at| bits >> at & 1 == 1).map(|at| model[at]).collect()).collect()
}

#[test]
fn a_cover_has_each_tuple_that_some_model_has() {
    let (mut random, limits) = (fastrand::Rng::with_seed(2), Limits::default());
    for case in cases(2, 45) {
        let assumed = case.some_literals(2, &mut random);
        let models = case.holding(&assumed);
        for strength in 1..=3 {
            let [cover, by_circuit] = case.both.each_ref().map(|it| it.cover(strength, &assumed, &limits).unwrap());
            assert_eq!(cover, by_circuit, "{}", case.text);
            assert!(cover.iter().all(|model| models.contains(&model)), "{}", case.text);
            let covered: BTreeSet<_> = cover.iter().flat_map(|model| tuples(model, strength)).collect();
            assert_eq!(covered, models.iter().flat_map(|model| tuples(model, strength)).collect(), "{}", case.text);
        }
    }
}

/// More literals than one word or one pass holds, and most of them are rare.
#[test]
fn a_wide_choice_of_one_is_analysed() {
    let (options, limits) = (70, Limits::default());
    let mut clauses = vec![(1..=options).collect::<Vec<_>>()];
    for first in 1..=options {
        clauses.extend((1..first).map(|second| vec![-first, -second]));
        clauses.extend([vec![first, -(first + options)], vec![-first, first + options]]);
    }
    let formula = formula(&dimacs(2 * options + 1, &clauses));
    let circuit = compiler("ddnnf", Options::default()).compile(&formula, &Projection::default()).unwrap();
    for queries in [formula.queries(None).unwrap(), circuit.queries(None).unwrap()] {
        let pairs: Vec<_> = (1..=options).map(|option| vec![option, option + options]).collect();
        assert_eq!(queries.equivalent(&[], &limits).unwrap(), Some(pairs));
        assert_eq!(queries.implied(&[3], &limits).unwrap().unwrap().len(), 2 * options as usize);
        // Each option must meet both values of the free variable, so every model is needed.
        assert_eq!(queries.cover(2, &[], &limits).unwrap().len(), 2 * options as usize);
    }
}

fn decimal(number: f64) -> Decimal {
    number.try_into().unwrap()
}

fn check_ranking(
    ranked: &[Ranked],
    mut expected: Vec<f64>,
    top: usize,
    value: impl Fn(&Model) -> f64,
    models: &[&Model],
) {
    expected.truncate(top);
    assert_eq!(ranked.iter().map(|it| it.value.to_f64()).collect::<Vec<_>>(), expected);
    assert!(ranked.iter().all(|it| models.contains(&&it.model) && value(&it.model) == it.value.to_f64()));
    assert_eq!(ranked.iter().map(|it| &it.model).collect::<BTreeSet<_>>().len(), ranked.len());
}

/// The weights are small multiples of a quarter, so doubles are exact. Some are 0, and in every third case negative.
#[test]
fn weighted_queries_and_rankings_agree_with_truth_tables() {
    let (mut random, limits) = (fastrand::Rng::with_seed(3), Limits::default());
    for (round, case) in cases(3, 100).enumerate() {
        let least = if round % 3 == 1 { -3 } else { 0 };
        let figures: BTreeMap<i32, f64> =
            case.literals().into_iter().map(|literal| (literal, f64::from(random.i32(least..8)) / 4.0)).collect();
        let pairs = || figures.iter().map(|(&literal, &figure)| (literal, decimal(figure)));
        let weight = |model: &Model| model.iter().map(|literal| figures[literal]).product::<f64>();
        let cost = |model: &Model| model.iter().map(|literal| figures[literal]).sum::<f64>();
        let assumed = case.some_literals(2, &mut random);
        let models = case.holding(&assumed);
        let sum = |also: &[i32]| models.iter().filter(|model| has_all(model, also)).map(|it| weight(it)).sum::<f64>();

        let queries = case.both[round % 2].with_weights(&Weights::default().with(pairs()).unwrap()).unwrap();
        assert_eq!(queries.count(&assumed).unwrap().to_decimal().to_f64(), sum(&[]), "{}", case.text);
        let marginals: Vec<_> =
            queries.marginals(&assumed).unwrap().map(|(it, sum)| (it, sum.to_decimal().to_f64())).collect();
        assert_eq!(marginals, case.kept.iter().map(|&it| (it, sum(&[it]))).collect::<Vec<_>>(), "{}", case.text);
        match queries.ratios(&assumed, &limits) {
            Ok(None) => assert!(models.is_empty()),
            Ok(Some(ratios)) => {
                assert_eq!(ratios.len(), case.kept.len());
                assert!(ratios.iter().all(|(it, ratio)| ratio.to_f64() == sum(&[*it]) / sum(&[])), "{}", case.text);
            }
            Err(_) => assert!(!models.is_empty() && sum(&[]) == 0.0),
        }

        let top = [1, 2, 7, 300][round % 4];
        let mut costs: Vec<f64> = models.iter().map(|model| cost(model)).collect();
        costs.sort_by(f64::total_cmp);
        let cheapest = queries.cheapest(&pairs().collect(), top, &assumed, &limits).unwrap();
        check_ranking(&cheapest, costs, top, cost, &models);

        if figures.values().any(|&figure| figure < 0.0) {
            assert!(queries.best(top, &assumed, &limits).is_err() && queries.samples(&assumed, 0).is_err());
            continue;
        }
        let mut weights: Vec<f64> = models.iter().map(|model| weight(model)).collect();
        weights.sort_by(|a, b| b.total_cmp(a));
        check_ranking(&queries.best(top, &assumed, &limits).unwrap(), weights, top, weight, &models);
        let drawn = queries.samples(&assumed, 0).unwrap().take(9).filter(|it| models.contains(&it) && weight(it) > 0.0);
        assert_eq!(drawn.count(), if sum(&[]) == 0.0 { 0 } else { 9 });
    }
}

#[test]
fn samples_follow_the_weights() {
    let text = "p cnf 3 1\n1 2 0\nw 1 0.1\nc p weight 2 3 0\nc p weight -2 1 0\nw 3 0.8\n";
    let mut times = BTreeMap::new();
    for model in formula(text).queries(None).unwrap().samples(&[], 4).unwrap().take(6200) {
        *times.entry(model).or_insert(0.0) += 1.0;
    }
    let expected = [([1, 2], 600.0), ([1, -2], 200.0), ([-1, 2], 5400.0)];
    let expected =
        expected.into_iter().flat_map(|([a, b], both)| [(vec![a, b, 3], 0.8 * both), (vec![a, b, -3], 0.2 * both)]);
    let chi_square: f64 = expected.map(|(model, mean): (_, f64)| (times[&model] - mean).powi(2) / mean).sum();
    assert!(times.len() == 6 && chi_square < 20.0, "{times:?}");
}

#[test]
fn a_tiny_marginal_keeps_its_digits() {
    let queries = formula("p cnf 3 1\n-1 2 0\nw 1 1e-400\nw 2 1/3\n").queries(None).unwrap();
    let ratios = queries.ratios(&[], &Limits::default()).unwrap().unwrap();
    let shown: Vec<_> = ratios.iter().map(|(_, ratio)| ratio.to_string()).collect();
    assert_eq!(shown, ["3.333333333333333e-401", "0.3333333333333333", "0.5"]);
}

#[test]
fn decimals_are_plain_unless_very_large_or_small() {
    let cases = [
        ("0", "0"),
        ("1200", "1200"),
        ("-12.50", "-12.5"),
        ("2/3", "0.6666666666666667"),
        ("0.99999999999999999999", "1"),
        ("9999999999999999", "9999999999999999"),
        ("1e16", "1e+16"),
        ("0.0000012", "0.0000012"),
        ("0.00000012", "1.2e-7"),
    ];
    for (text, shown) in cases {
        assert_eq!(text.parse::<Decimal>().unwrap().to_string(), shown);
    }
    assert!(Decimal::try_from(f64::NAN).is_err() && Decimal::try_from(f64::INFINITY).is_err());
}

#[test]
fn a_lone_weight_keeps_a_probability_one_and_leaves_other_complements_alone() {
    let queries = formula("p cnf 3 0\nw 1 0.75\nc p weight 2 2 0\nc p weight -2 5 0\n").queries(None).unwrap();
    let weights = queries.weights().with([1, 2, -3].map(|literal| (literal, decimal(0.1)))).unwrap();
    let count = queries.with_weights(&weights).unwrap().count(&[-1, -2, 3]).unwrap();
    assert_eq!(count.to_decimal().to_string(), "4.05");
    assert!(weights.with([(0, decimal(0.5))]).is_err() && weights.with([(i32::MIN, decimal(0.5))]).is_err());
    assert!(queries.with_weights(&weights.with([(4, decimal(0.5))]).unwrap()).is_err());
    assert!(queries.cheapest(&Costs::from_iter([(0, decimal(1.0))]), 1, &[], &Limits::default()).is_err());
}

fn random_formula(depth: usize, random: &mut fastrand::Rng) -> String {
    if depth == 0 || random.u8(..6) == 0 {
        return random.choice(["a", "b", "cc", "d(e)", "o", "a", "true", "false"]).unwrap().into();
    }
    let sign = random.choice(["&", "|", "->", "<->"]).unwrap();
    let negation = if random.bool() { "~" } else { "" };
    format!("{negation}({} {sign} {})", random_formula(depth - 1, random), random_formula(depth - 1, random))
}

#[test]
fn the_solver_and_the_compiler_agree_on_formulas() {
    let (mut random, limits) = (fastrand::Rng::with_seed(5), Limits::default());
    for _ in 0..40 {
        let text = random_formula(4, &mut random);
        let queries = formula(&text).queries(None).unwrap();
        let models: Vec<Model> = queries.models(&[]).unwrap().collect();
        for assignment in assignments(queries.variables().count() as i32) {
            assert_eq!(queries.is_satisfiable(&assignment).unwrap(), models.contains(&assignment), "{text}");
        }
        assert_eq!(queries.implied(&[], &limits).unwrap().is_some(), !models.is_empty(), "{text}");
        if queries.variables().next().is_some() {
            let narrowed = formula(&text).assuming(&queries.label(-1)).unwrap().queries(None).unwrap();
            assert_eq!(narrowed.count(&[]).unwrap().to_string(), queries.count(&[-1]).unwrap().to_string(), "{text}");
        }
    }
}

#[test]
fn a_circuit_that_is_not_deterministic_answers_what_needs_no_count() {
    let text = "nnf 5 4 3\nL 1\nL 2\nO 0 2 0 1\nL -3\nA 2 2 3\n";
    let limits = Limits::default();
    let queries = Circuit::parse(&Source::new("in.nnf", text), &limits).unwrap().queries(None).unwrap();
    assert_eq!(queries.implied(&[-1], &limits).unwrap(), Some(vec![-1, 2, -3]));
    assert_eq!(queries.cover(2, &[], &limits).unwrap().len(), 3);
    assert!(queries.best(1, &[], &limits).unwrap_err().to_string().contains("is not deterministic"));
}

#[test]
fn a_header_of_many_variables_costs_the_solver_nothing() {
    let queries = formula("p cnf 3000000 2\n-7 2999999 0\n7 0\n").queries(None).unwrap();
    assert_eq!(queries.implied(&[-8], &Limits::default()).unwrap(), Some(vec![7, -8, 2999999]));
}

#[test]
fn each_query_stops_at_a_limit_and_can_be_asked_again() {
    fn shared_by_threads<T: Send + Sync + std::panic::UnwindSafe + std::panic::RefUnwindSafe>(_: &T) {}
    let stopped = Limits::default();
    stopped.interrupt();
    for queries in cases(6, 3).last().unwrap().both {
        shared_by_threads(&queries);
        for limits in [&stopped, &Limits::default(), &stopped] {
            let errors = [
                queries.implied(&[], limits).err(),
                queries.explain(&[], limits).err(),
                queries.equivalent(&[], limits).err(),
                queries.cover(2, &[], limits).err(),
                queries.count_within(&[], limits).err(),
                queries.ratios(&[], limits).err(),
                queries.best(2, &[], limits).err(),
                queries.cheapest(&Costs::default(), 2, &[], limits).err(),
            ];
            for error in errors {
                assert_eq!(
                    matches!(error, Some(Error::Stopped(Stop::Interrupt))),
                    limits.check().is_err(),
                    "{error:?}"
                );
            }
        }
    }
}
