//! The propagation reasoners against the paper's semantics, and against unit propagation done plainly.

use std::collections::BTreeSet;

use linkless::{Options, RandomCnf, RandomTheory, Rewriter, RuleSet, Source, Theory};

use crate::support::{Tree, options, rewrite, rewriter, run, text_of};

type Facts = Option<BTreeSet<String>>;

fn random_theory(seed: u64, formulas: u32, variables: u32) -> String {
    let mut shape = RandomTheory::default();
    (shape.formulas, shape.variables, shape.and_width, shape.or_width) = (formulas, variables, 3, 3);
    shape.probability = 0.8;
    text_of(|out| shape.write(seed, out)).unwrap()
}

/// Most are narrow. Every eighth is wide enough to be indexed.
fn theories(count: u64) -> impl Iterator<Item = String> {
    (0..count).map(|seed| if seed % 8 == 0 { random_theory(seed, 24, 90) } else { random_theory(seed, 3, 5) })
}

fn reasoner(name: &str, options: &Options) -> Rewriter {
    Rewriter::new(RuleSet::load(name).unwrap(), options).unwrap()
}

fn parse(text: &str) -> Theory {
    Theory::parse(&Source::new("theory", text)).unwrap()
}

fn facts(reasoner: &mut Rewriter, theory: &str) -> Facts {
    parse(&rewrite(reasoner, theory).unwrap()).facts().unwrap()
}

fn propagate_units(clauses: &BTreeSet<BTreeSet<String>>) -> Facts {
    let opposite = |literal: &str| literal.strip_prefix('~').map_or(format!("~{literal}"), String::from);
    let mut facts = BTreeSet::new();
    loop {
        let known = facts.len();
        for clause in clauses {
            match clause.iter().filter(|it| !facts.contains(&opposite(it))).collect::<Vec<_>>()[..] {
                [] => return None,
                [only] => _ = facts.insert(only.clone()),
                _ => {}
            }
        }
        if facts.len() == known {
            return Some(facts);
        }
    }
}

#[test]
fn no_step_of_rfp_changes_the_models() {
    // Each line of a trace is one step on a subterm, so both sides must agree on every valuation, up to the value 1.
    let input = (0..120).map(|seed| random_theory(seed, 3, 3)).collect::<Vec<_>>().join(";");
    let trace = run(&["rewrite", "rfp", "-", "--trace", "--strategy", "random"], input).err;
    let (mut rules, mut models) = (BTreeSet::new(), 0);
    for line in trace.lines() {
        let (rule, step) = line.split_once(' ').and_then(|(_, rest)| rest.split_once(": ")).unwrap();
        let sides: Vec<_> = step.split(" => ").map(parse).collect();
        rules.insert(rule.to_owned());
        for code in 0..64 {
            let valuation =
                |atom: &str| [0.0, 0.25, 0.5, 1.0][code >> (2 * (atom[1..].parse::<u32>().unwrap() - 1)) & 3];
            let [before, after] = [0, 1].map(|side| sides[side].value(valuation).unwrap().min(1.0));
            assert_eq!(before >= 1.0, after >= 1.0, "{line}");
            assert!(before == after || rule.ends_with("theory"), "{line}");
            models += usize::from(before >= 1.0);
        }
    }
    assert_eq!(rules.len(), 15, "every rule has fired: {rules:?}");
    assert!(models > 10_000, "{models}");
}

#[test]
fn rfp_and_the_exponential_baselines_infer_the_literals_of_unit_propagation() {
    let load = |name| (name, reasoner(name, &Options::default()));
    let mut exact = ["rfp", "cnf-bcp", "dup-bcp", "clause-bcp"].map(load);
    let [mut fp, mut poly] = ["fp", "poly-bcp"].map(|name| load(name).1);
    let includes = |more: &Facts, less: &Facts| {
        more.as_ref().is_none_or(|more| less.as_ref().is_some_and(|it| it.is_subset(more)))
    };
    let (mut consistent, mut stronger, mut weaker) = (0, 0, 0);
    for theory in theories(400) {
        let expected = propagate_units(&parse(&theory).support_set().unwrap());
        for (name, reasoner) in &mut exact {
            assert_eq!(facts(reasoner, &theory), expected, "{name} on {theory}");
        }
        let (more, mut less) = (facts(&mut fp, &theory), facts(&mut poly, &theory));
        less.iter_mut().for_each(|facts| facts.retain(|fact| !fact.contains("name")));
        assert!(includes(&more, &expected) && includes(&expected, &less), "{theory}");
        consistent += usize::from(expected.is_some());
        stronger += usize::from(more != expected);
        weaker += usize::from(less != expected);
    }
    assert!(consistent > 200 && stronger > 0 && weaker > 5, "{consistent} {stronger} {weaker}");
}

#[test]
fn fp_keeps_the_classical_models() {
    let mut fp = reasoner("fp", &Options::default());
    for seed in 0..300 {
        let theory = random_theory(seed, 2, 4);
        let sides = [parse(&theory), parse(&rewrite(&mut fp, &theory).unwrap())];
        for row in 0..16 {
            let truth = |atom: &str| f64::from(row >> (atom[1..].parse::<u32>().unwrap() - 1) & 1);
            assert_eq!(sides[0].value(truth).unwrap() >= 1.0, sides[1].value(truth).unwrap() >= 1.0, "{theory}");
        }
    }
}

#[test]
fn the_normal_form_is_the_same_under_every_strategy() {
    let mut engines =
        ["main", "innermost", "outermost", "depth-first", "random"].map(|it| reasoner("rfp", &options(it)));
    let with_other_connectives = (0..100).map(|seed| {
        let [a, b, c] = [0, 1, 2].map(|part| random_theory(3 * seed + part, 2, 4).replace("theory", "or"));
        format!("theory(~{a} | y, {b} -> ({c} <-> x1))")
    });
    let one_wide_disjunction = (0..30).map(|seed| {
        format!("theory(x1, ~x2, x2 | x3, ~x3 | ~x4, {})", random_theory(seed, 40, 400).replace("theory", "or"))
    });
    for theory in theories(200).chain(with_other_connectives).chain(one_wide_disjunction) {
        let results: BTreeSet<_> = engines.iter_mut().map(|engine| rewrite(engine, &theory).unwrap()).collect();
        assert_eq!(results.len(), 1, "{theory}: {results:#?}");
    }
}

#[test]
fn without_l2_or_the_order_of_the_rules_matters() {
    let result = |strategy| {
        let mut options = options(strategy);
        options.disabled.push("L2-or".into());
        rewrite(&mut reasoner("rfp", &options), "p | ~p & q | ~p & r").unwrap()
    };
    assert_eq!(result("main"), "or(p,q,r)");
    assert_eq!(result("queues(factoring, simplification, propagation)"), "or(or(q,r),p)");
}

#[test]
fn the_work_on_clauses_is_linear_however_wide_they_are() {
    const ATOMS: usize = 20_000;
    let mut clauses: Vec<_> = (1..ATOMS).map(|atom| format!("-{atom} {} 0\n", atom + 1)).collect();
    clauses.extend(["1 0\n".into(), (1..=ATOMS).map(|atom| format!("-{atom} ")).collect::<String>() + "20001 0\n"]);
    fastrand::Rng::with_seed(1).shuffle(&mut clauses);
    let input = format!("p cnf {0} {0}\n{1}", ATOMS + 1, clauses.concat());
    for name in ["rfp", "cbcp"] {
        let mut options = Options::default();
        options.statistics = true;
        let mut engine = reasoner(name, &options);
        assert_eq!(facts(&mut engine, &input).unwrap().len(), ATOMS + 1);
        // Copying either wide bag at each step would collect thousands of times.
        let statistics = engine.statistics();
        let tried: u64 = statistics.rules.iter().map(|rule| rule.tried).sum();
        assert!(tried < 40 * ATOMS as u64 && statistics.collections < 300, "{tried} {}", statistics.collections);
    }
}

#[test]
fn a_first_rule_set_prepares_the_input_and_is_no_part_of_the_strategy() {
    let rules = "op a/0, b/0, c/0, f/1  ruleset start first { rule in: a => b }  rule out: f(X) => a";
    for strategy in ["main", "outermost", "queues", "innermost(in, out)"] {
        assert_eq!(rewrite(&mut rewriter(rules, &options(strategy)), "g(a, f(c))").unwrap(), "g(b,a)");
    }
    let mut options = Options::default();
    options.disabled.push("start".into());
    assert_eq!(rewrite(&mut rewriter(rules, &options), "a").unwrap(), "a");
}

#[test]
fn assign_and_mentions_take_their_arguments_as_they_stand() {
    let rules = "use formula  op mentions/2 primitive, assign/3 primitive, try/2, pair/2
        rule try: try(F, K) => pair(mentions(F, K), assign(F, K, false))
        rule drop: or(F) => F";
    let mut engine = rewriter(rules, &options("outermost(try)"));
    for (input, expected) in [
        ("try(or(p) & (~p | f(p)), ~p)", "pair(true,and(or(f(p),false),or(true)))"),
        ("try(f(p), p)", "pair(false,f(p))"),
        ("try(p, p & q)", "pair(mentions(p,and(p,q)),assign(p,and(p,q),false))"),
    ] {
        assert_eq!(rewrite(&mut engine, input).unwrap(), expected);
    }
    let deep = |inner| format!("{}{inner}{}", "and(or(".repeat(100_000), "))".repeat(100_000));
    assert!(
        rewrite(&mut engine, &format!("try({}, p)", deep("p"))).unwrap() == format!("pair(true,{})", deep("false"))
    );
}

#[test]
fn support_sets_and_values_are_those_of_the_paper() {
    let sets = |text| format!("{:?}", parse(text).support_set().unwrap()).replace('"', "");
    assert_eq!(sets("theory(P, ~P & Q | false)"), "{{P}, {Q, false}, {false, ~P}}");
    assert_eq!(sets("~(a -> b)"), "{{a}, {~b}}");
    assert_eq!(["P | Q", "P | P", "~P"].map(|text| parse(text).value(|_| 1.0).unwrap()), [2.0, 1.0, 0.0]);
    let huge = (0..40).map(|it| format!("a{it} & b{it}")).collect::<Vec<_>>().join(" | ");
    assert!(matches!(parse(&huge).support_set(), Err(linkless::Error::Incomplete(_))));
}

#[test]
fn generated_inputs_have_the_shape_that_was_asked_for() {
    let arguments = ["generate", "theory", "--formulas", "30", "--and-width", "2", "--or-width", "5", "--count", "20"];
    let text = run(&arguments, "").out;
    let theories: Vec<_> = text.replace([' ', '\n'], "").split(';').map(Tree::parse).collect();
    let widest = |name| theories.iter().flat_map(Tree::subterms).filter(|it| it.0 == name).map(|it| it.1.len()).max();
    assert_eq!((theories.len(), ["theory", "and", "or"].map(widest)), (20, [30, 2, 5].map(Some)));
    assert_eq!(run(&arguments, "").out, text);
    assert_ne!(run(&[&arguments[..], &["--seed", "50"]].concat(), "").out, text);

    let mut shape = RandomCnf::default();
    (shape.variables, shape.clauses, shape.width) = (4, 400, 3);
    let cnf = text_of(|out| shape.write(1, out)).unwrap();
    let clauses = parse(&cnf).support_set().unwrap();
    assert!(cnf.starts_with("p cnf 4 400\n") && clauses.len() == 32 && clauses.iter().all(|it| it.len() == 3));

    for bad in [&["theory", "--probability", "1"], &["theory", "--variables", "0"], &["cnf", "-k", "51"]] {
        let outcome = run(&[&["generate"], &bad[..]].concat(), "");
        assert_eq!((outcome.status, outcome.out.as_str()), (2, ""), "{}", outcome.err);
    }
}
