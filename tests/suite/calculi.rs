//! What each rule and simplification of the bundled calculi is for.

use linkless::{Compiler, Error, Format, Links, Options, Projection, RuleSet, Scope, Source};

use crate::support::{compile, compiler, dimacs, formula, keeping, random_clauses, text_of};

fn forgetting(scope: &str) -> Projection {
    let mut projection = Projection::default();
    projection.keep = Some(scope.parse::<Scope>().unwrap().complement());
    projection
}

fn tableau(rules: &str, input: &str, projection: &Projection) -> String {
    text_of(|out| compiler(rules, Options::default()).write_tableau(&formula(input), projection, out))
        .unwrap()
        .trim_end()
        .into()
}

fn count(text: &str) -> String {
    compiler("ddnnf", Options::default()).count(&formula(text), &Projection::default()).unwrap().to_string()
}

/// What a run has cost, and what it has left.
struct Effort {
    steps: u64,
    leaves: usize,
}

/// With the rules and without them. Each must fire, and the result must mean the same.
fn efforts(calculus: &str, rules: &[&str], input: &str, kept: &str) -> [Effort; 2] {
    let mut results = Vec::new();
    let efforts = [&[], rules].map(|disabled| {
        let mut options = Options::default();
        options.disabled = disabled.iter().map(|&name| name.into()).collect();
        options.statistics = true;
        let mut compiler = compiler(calculus, options);
        results.push(compile(&mut compiler, input, &keeping(kept), Format::Formula).unwrap());
        let tableau = text_of(|out| compiler.write_tableau(&formula(input), &keeping(kept), out)).unwrap();
        for row in compiler.statistics().rules.iter().filter(|row| rules.contains(&row.name.as_str())) {
            assert_eq!(row.fired > 0, disabled.is_empty(), "{}", row.name);
        }
        Effort { steps: compiler.statistics().steps, leaves: tableau.matches("//").count() }
    });
    assert_eq!(count(&format!("~(({}) <-> ({}))", results[0], results[1])), "0", "{rules:?}");
    efforts
}

#[test]
fn each_rule_that_passes_a_model_up_saves_steps() {
    let two_parts = "(h | ((p <-> q) <-> r)) & (h | ((s <-> t) <-> u)) & (h | (a <-> b))
        & (~h | ((p <-> q) <-> ~r)) & (~h | ((s <-> t) <-> ~u)) & (~h | (a <-> ~b))";
    for (calculus, rule, input, kept) in [
        ("ddnnf", "True-Up", two_parts, "none"),
        ("ddnnf", "And-True-Up", two_parts, "none"),
        ("dpll", "True-Below-Cut-Up", "((~p | ~t) <-> (t | q)) <-> (q <-> p)", "q"),
    ] {
        let [with, without] = efforts(calculus, &[rule], input, kept);
        assert!(with.steps < without.steps, "{rule}: {} steps, and {} without", with.steps, without.steps);
    }
}

/// Most of these take steps of their own, and what they save is space.
#[test]
fn each_rule_that_passes_a_conflict_up_saves_leaves_or_steps() {
    let contradiction = "((p <-> q) <-> r) & ((p <-> q) <-> ~r)";
    for (rules, input) in [
        (&["Truncate-for-Backjump", "Backjump"][..], "(p & q | p & r) & (~p | s) & (p | t)".into()),
        (&["And-False-Up"], format!("{contradiction} & ((s <-> t) <-> u)")),
    ] {
        let [with, without] = efforts("dpll", rules, &input, "all");
        assert!(with.leaves < without.leaves, "{rules:?}: {} leaves, and {} without", with.leaves, without.leaves);
    }
    let [with, without] = efforts("dpll", &["False-Up"], contradiction, "all");
    assert!(with.steps < without.steps, "False-Up: {} steps, and {} without", with.steps, without.steps);
}

#[test]
fn with_nothing_kept_the_tableau_collapses_at_the_first_model() {
    let parity = (1..=12).fold("p0".to_owned(), |inner, at| format!("({inner} <-> p{at})"));
    for rules in ["ddnnf", "dpll"] {
        assert_eq!(tableau(rules, &parity, &keeping("none")), "true // true");
        let mut compiler = compiler(rules, Options::default());
        compile(&mut compiler, &parity, &keeping("none"), Format::Prefix).unwrap();
        assert!(compiler.statistics().steps < 60, "{rules} went on after a model");
    }
}

#[test]
fn simplify_does_purity_isol_resolution_and_subsumption() {
    let only_init = "use ddnnf { Init }";
    // The last two conjuncts keep the formula from being packed, so both ways are tested.
    for rest in ["", " & (u & v | w) & (u & x | y) & (v & x | z)"] {
        let simplified = |input: &str, forgotten: &str| {
            let mut projection = forgetting(forgotten);
            projection.links = Links::Kept;
            let mut compiler =
                Compiler::new(RuleSet::parse(&Source::new("init", only_init)).unwrap(), Options::default());
            let found = compile(&mut compiler, &format!("{input}{rest}"), &projection, Format::Prefix).unwrap();
            found
                .replace(",or(and(u,v),w),or(and(u,x),y),or(and(v,x),z)", "")
                .replace("or(and(u,v),w),or(and(u,x),y),or(and(v,x),z),", "")
        };
        let expect = |clause: &str| if rest.is_empty() { format!("{clause}\n") } else { format!("and({clause})\n") };
        assert_eq!(simplified("(p | h) & (q | h) & (r | s)", "+h"), expect("or(r,s)"));
        assert_eq!(simplified("(p | h) & (q | ~h)", "h"), expect("or(p,q)"));
        assert_eq!(simplified("(p | h) & (q | r | ~h) & (q | ~h | ~p) & (p | q | r | s)", "h"), expect("or(p,q,r)"));
        assert_eq!(simplified("(p | q) & (p | q | r)", "none"), expect("or(p,q)"));
    }
}

/// Theorem 4 of the 2007 report.
#[test]
fn a_disjoin_formula_projects_to_true_at_once() {
    let mut clauses = random_clauses(&mut fastrand::Rng::with_seed(11), 300, 900, 3..=3);
    clauses.iter_mut().for_each(|clause| clause.push(301));
    for rules in ["ddnnf", "dpll", "clausal", "factoring", "project"] {
        let mut compiler = compiler(rules, Options::default());
        assert_eq!(
            compile(&mut compiler, &dimacs(301, &clauses), &forgetting("+301"), Format::Prefix).unwrap(),
            "true\n"
        );
        // Those of `project` prepare the clauses, and are as many for a single clause.
        assert_eq!(compiler.statistics().steps, if rules == "project" { 18 } else { 1 });
    }
}

/// Examples 2 to 9 of the 2007 report. Its figures are not at hand, so the tableau is rebuilt from its leafy formula.
#[test]
fn the_reports_example_tableau() {
    let leafy = "(~r | w) & (p & (q & u & v | ~q & t & u) | ~p & r & (~q | s) & (~q | v))";
    let root = "(~r | w) & (p | r) & (p | ~q | s) & (~q | v) & (~p | q | t) & (~p | u)";
    let figure = |below_p: &str| {
        let rules = format!(
            "use tableau  op p/0, q/0, r/0, s/0, t/0, u/0, v/0, w/0
            rule Figure: compile(F) => true / F & (true // (~r | w) & (true / F & ({below_p} | ~p // (r & (~q | s) & (~q | v)))))"
        );
        Compiler::new(RuleSet::parse(&Source::new("figure", rules)).unwrap(), Options::default())
    };
    let same = |a: &str, b: &str| count(&format!("~(({a}) <-> ({b}))")) == "0";
    let linking = |mut projection: Projection| {
        projection.links = Links::Kept;
        projection
    };
    // Examples 2, 5, 8 and 9: the leafy formula, which is equivalent to the root's label.
    let mut first = figure("p / true & (q // (u & v) | ~q // (t & u))");
    assert!(
        same(&compile(&mut first, root, &linking(keeping("all")), Format::Formula).unwrap(), leafy)
            && same(leafy, root)
    );
    // Examples 3 and 4: the link on r is allowed where only p and q are forgotten, and not otherwise.
    let mut third = figure("p // ((t | v) & u)");
    assert!(matches!(compile(&mut third, root, &forgetting("p,q"), Format::Formula), Err(Error::Incomplete(_))));
    assert!(matches!(
        compile(&mut figure(&format!("p // ({root})")), root, &linking(forgetting("p,q")), Format::Formula),
        Err(Error::Incomplete(_))
    ));
    // Examples 6 and 7: ISOL on q keeps the projection, and so does resolving on ~q alone.
    for (mut figure, forgotten) in [(third, "p,q"), (figure("p // ((q | t) & (t | v) & u)"), "-p,-q")] {
        let theirs = compile(&mut figure, root, &linking(forgetting(forgotten)), Format::Formula).unwrap();
        let ours =
            compile(&mut compiler("dpll", Options::default()), root, &linking(forgetting(forgotten)), Format::Formula)
                .unwrap();
        assert!(same(&theirs, &ours), "{theirs} against {ours}");
    }
}

#[test]
fn dpll_stops_at_a_leaf_whose_links_are_in_the_link_scope() {
    let mut projection = Projection::default();
    assert_eq!(tableau("dpll", "(p | q) & (~p | r)", &projection), "(~p // q | p // r) & true / ((~p | r) & (p | q))");
    projection.links = Links::On("p".parse().unwrap());
    assert_eq!(tableau("dpll", "(p | q) & (~p | r)", &projection), "true // ((~p | r) & (p | q))");
}

#[test]
fn count_refuses_a_calculus_whose_result_is_no_ddnnf() {
    for (rules, input, lack) in
        [("clausal", "p | q", "deterministic"), ("dpll", "(p & q | ~p & r) & (q & s | r & ~s)", "decomposable")]
    {
        let refusal = compiler(rules, Options::default()).count(&formula(input), &Projection::default());
        assert!(matches!(refusal, Err(Error::Incomplete(reason)) if reason.contains(lack)), "{rules}");
    }
}

#[test]
fn count_forgets_the_gates_of_a_circuit() {
    // A multiplier-like mesh of gates over 40 inputs. Compiling it whole is out of reach.
    let mut random = fastrand::Rng::with_seed(12);
    let gate = |output: i32| {
        let [a, b] = [random.i32(1..output / 2), random.i32(output / 2..output)];
        [vec![-output, a, b], vec![-output, -a, -b], vec![output, -a, b], vec![output, a, -b]]
    };
    let clauses: Vec<_> = (41..=600).flat_map(gate).collect();
    let mut compiler = compiler("ddnnf", Options::default());
    let weighted = dimacs(600, &clauses) + "c p weight 600 0.5 0\nc p weight 1 3 0\nc p weight -1 1 0\n";
    assert_eq!(
        compiler.count(&formula(&dimacs(600, &clauses)), &Projection::default()).unwrap().to_string(),
        (1u64 << 40).to_string()
    );
    assert_eq!(compiler.count(&formula(&weighted), &Projection::default()).unwrap().to_string(), "1.099511627776e+12");
    assert_eq!(compiler.statistics().steps, 1);
}
