//! `search`, and the strategies `once` and `else`.

use std::collections::BTreeSet;

use linkless::{Error, Options, Source};

use crate::plain_steps::{System, is_small, random_term, read, tree};
use crate::support::{options, rewrite, rewriter, run};

const DEPTH: usize = 4;

#[test]
fn states_normal_forms_and_shortest_paths_are_those_of_a_plain_enumeration() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut branching = 0;
    for _ in 0..400 {
        let system = System::random(&mut random);
        let start = random_term(&mut random, 3, &["a", "b"]);
        let Some(distances) = is_small(&start).then(|| system.distances(&start, DEPTH)).flatten() else { continue };
        branching += usize::from(distances.len() > 4);
        let context = format!("{}\nfrom {start}", system.text());
        let mut rewriter = rewriter(&system.text(), &Options::default());
        let given = read(&mut rewriter, &start);

        let mut search = rewriter.search(&given, Some(DEPTH as u64)).unwrap();
        let mut found = Vec::new();
        let is_cut = loop {
            match search.next_normal_form() {
                Ok(Some(term)) => found.push(term),
                end => break matches!(end, Err(Error::Incomplete(_))),
            }
        };
        assert_eq!(search.states(), distances.len(), "{context}");
        drop(search);
        let found: Vec<_> = found.iter().map(|term| tree(&mut rewriter, term)).collect();
        let wanted: BTreeSet<_> = distances.keys().filter(|term| system.steps(term).is_empty()).collect();
        assert_eq!((found.len(), found.iter().collect()), (wanted.len(), wanted), "{context}");
        assert!(found.is_sorted_by_key(|term| distances[term]), "{context}");
        let leads_on = distances.keys().flat_map(|term| system.steps(term)).any(|term| !distances.contains_key(&term));
        assert_eq!(is_cut, leads_on, "{context}");

        let (goal, &distance) = distances.iter().nth(random.usize(..distances.len())).unwrap();
        let path =
            rewriter.search(&given, None).unwrap().find(&Source::new("goal", goal.to_string())).unwrap().unwrap();
        let mut term = start;
        for step in &path {
            let next = tree(&mut rewriter, &step.term);
            assert!(system.rule(&step.rule).steps(&term).contains(&next), "{context}");
            term = next;
        }
        assert_eq!((&term, path.len()), (goal, distance), "{context}");
    }
    assert!(branching > 40, "{branching}");
}

fn search(rules: &str, arguments: &[&str]) -> (i32, String, String) {
    let outcome = run(&[&["search", "-"], arguments].concat(), rules);
    (outcome.status, outcome.out, outcome.err)
}

#[test]
fn each_way_of_matching_dots_and_conditions_is_a_step() {
    let rules = "use int  op row/*, bag/* comm, cut/1, pick/1, two/2, any/1
        rule cut: cut(row(A..., B...)) => two(row(A...), row(B...))
        rule pick: pick(B) => N if bag(N, _...) := B, N > 1
        rule part: any(bag(A..., B...)) => bag(A...)";
    let count = |term| search(rules, &["-e", term]).1.lines().count();
    assert_eq!(["cut(row(a, b, c))", "pick(bag(1, 2, 3, 3))", "any(bag(a, b, c))"].map(count), [4, 2, 8]);
}

#[test]
fn primitives_are_computed_in_each_state_and_take_no_step() {
    let rules = "use int  op die/0, big/0  rule low: die => 1  rule high: die => 2 * 3  eval (die + die) * (1 + 1)";
    assert_eq!(search(rules, &[]), (0, "4\n14\n24\n".into(), "8 states\n".into()));
    let path = "found in 2 steps\n(die + die) * 2\n(6 + die) * 2 by high\n24 by high\n";
    assert_eq!(search(rules, &["--until", "N:int if N > 20"]).1, path);
}

#[test]
fn a_variable_that_only_carries_the_rest_of_a_wide_sum_tries_no_subsets() {
    let rules = "op s/2 assoc comm, on/0, off/0  rule off: s(on, Rest) => s(off, Rest)";
    let atoms: Vec<_> = (0..60).map(|it| format!("x{it}")).collect();
    let start = format!("s(on, on, {})", atoms.join(", "));
    assert_eq!(search(rules, &["-e", &start, "--max-steps", "2"]).2, "3 states\n");
}

#[test]
fn depth_and_sharing_are_no_trouble_and_states_outlive_collections() {
    let rules = "use int  op a/0, b/0, c/1  rule ab: a => b  rule up: c(N) => c(N + 1) if N < 150";
    let mut rewriter = rewriter(rules, &Options::default());
    let deep = format!("{}a{}", "f(".repeat(100_000), ")".repeat(100_000));
    let doubled: Vec<_> = (1..60).map(|it| format!("${} = g(${it}, ${it})", it + 1)).collect();
    let shared = format!("let $1 = x, {} in g($60, a)", doubled.join(", "));
    for (text, states) in [(deep, 2), (shared, 2), ("g(h(c(0), c(0)))".into(), 151 * 151)] {
        let start = rewriter.read(&Source::new("input", text)).unwrap().remove(0);
        let mut search = rewriter.search(&start, None).unwrap();
        assert!(search.next_normal_form().unwrap().is_some() && search.next_normal_form().unwrap().is_none());
        assert_eq!(search.states(), states);
    }
    assert!(rewriter.statistics().collections > 1);
}

const LIGHT: &str = "op red/0, green/0, off/0  rule go: red => green  rule stop: green => red  rule fail: green => off";

#[test]
fn the_status_and_the_last_line_say_how_a_search_has_ended() {
    let missed = |goal| search(LIGHT, &["-e", "f(red, x)", "--until", goal]);
    assert_eq!(missed("f(x, _)"), (1, "not found\n".into(), "3 states\n".into()));
    assert_eq!(
        missed("f(gren, _)").2,
        "warning: the goal has `gren`, which neither the rules nor the start have\n3 states\n"
    );
    let cut = "no result: there are terms beyond the depth of 1\n2 states\n";
    assert_eq!(search(LIGHT, &["-e", "red", "--depth", "1"]), (3, String::new(), cut.into()));
    let (status, _, err) = search(LIGHT, &["-e", "red", "--max-steps", "1"]);
    assert!(status == 3 && err.ends_with("the step limit was reached\n2 states\n"), "{err}");

    let bad =
        [(&["-e", "red", "--until", "X if Y"][..], "--until:1:6"), (&["-e", "red; off"], "2 terms"), (&[], "-e TERM")];
    for (arguments, cause) in bad {
        let (status, out, err) = search(LIGHT, arguments);
        assert!(status == 2 && out.is_empty() && err.contains(cause) && !err.contains("states"), "{err}");
    }
}

#[test]
fn the_pictures_show_the_graph_or_the_path() {
    let graph = search(LIGHT, &["-e", "red", "--to", "dot"]).1;
    for part in ["n0 -> n1 [label=\"go\"]", "n1 -> n0 [label=\"stop\"]", "n2 [label=\"off\", fillcolor=palegreen]"] {
        assert!(graph.contains(part), "{graph}");
    }
    let (status, cut, _) = search(LIGHT, &["-e", "red", "--to", "dot", "--depth", "1"]);
    assert!(status == 3 && cut.contains("n1 [label=\"green\", fillcolor=mistyrose]"), "{cut}");
    assert!(search(LIGHT, &["-e", "red", "--to", "html"]).1.contains("↑ red"));
    let page = search(LIGHT, &["-e", "f(red)", "--until", "f(off)", "--to", "html"]).1;
    assert!(page.contains("Step 2 of 2: fail") && page.contains("The goal"));
}

#[test]
fn the_example_protocol_is_safe_unless_a_participant_is_impatient() {
    let split = ["search", "examples/commit.rules", "--until", "net(node(_, committed), node(_, aborted), _...)"];
    assert_eq!(run(&split, "").out, "not found\n");
    let path = run(&[&split[..], &["--set", "impatient=true"]].concat(), "").out;
    assert!(path.starts_with("found in 7 steps\n") && path.contains("by give-up"), "{path}");
}

#[test]
fn once_again_and_again_is_outermost() {
    let mut random = fastrand::Rng::with_seed(2);
    let rules = "use int  op f/1, g/2, a/0, b/0
        rule ff: f(f(X)) => g(X, b)  rule ga: g(a, X) => X  rule gb: g(X, b) => f(X) if X != a  rule ab: f(a) => 1 + 1";
    let [mut stepwise, mut whole] = ["repeat(once)", "outermost"].map(|it| rewriter(rules, &options(it)));
    for _ in 0..100 {
        let mut term = "a".to_owned();
        for _ in 0..6 {
            term = random.choice([format!("f({term})"), format!("g(a, {term})"), format!("g({term}, f(a))")]).unwrap();
        }
        assert_eq!(rewrite(&mut stepwise, &term).unwrap(), rewrite(&mut whole, &term).unwrap(), "{term}");
    }
}
