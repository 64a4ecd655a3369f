//! `equal` against egg called directly, on the rules of `algebra.rules`: `cargo bench --bench egg`.
//!
//! egg gets what its own tutorials would write: a language of its own, an analysis that folds constants, the default
//! scheduler, and a hook that stops when the terms meet. Each side starts from the text of the terms, with its rules
//! loaded. The times are the least CPU time of several runs, which take turns.

use std::time::Duration;

use egg::{Analysis, DidMerge, EGraph, Id, Rewrite, Runner, StopReason, Symbol, define_language, merge_max, rewrite};
use linkless::{Options, Rewriter, RuleSet, SaturationBounds, Source, Style};

const RUNS: usize = 5;

/// A name, and two terms. Those of the first goal are saturated apart, and all others meet.
const GOALS: [(&str, &str, &str); 12] = [
    ("a sum of 9, saturated", "a + b + c + e + f + g + h + i + j", "k"),
    ("a sum of 8, reversed", "a + b + c + e + f + g + h + i", "i + h + g + f + e + c + b + a"),
    ("a sum of 10, shuffled", "a + b + c + e + f + g + h + i + j + k", "f + k + b + h + a + j + e + i + c + g"),
    ("a square of three", "square(x + y + z)", "x * x + y * y + z * z + 2 * (x * y + x * z + y * z)"),
    ("a cube", "(x + 1) * (x + 1) * (x + 1)", "x * x * x + 3 * (x * x) + 3 * x + 1"),
    ("three factors", "(x + 1) * (x + 2) * (x + 3)", "x * x * x + 6 * (x * x) + 11 * x + 6"),
    ("a difference of squares", "square(x + y) - square(x - y)", "4 * (x * y)"),
    ("a difference of cubes", "(x - y) * (square(x) + x * y + square(y))", "x * square(x) - y * square(y)"),
    (
        "three binomials",
        "(a + b) * (c + e) * (f + g)",
        "a * c * f + a * c * g + a * e * f + a * e * g + b * (c * f + c * g + e * f + e * g)",
    ),
    ("a fourth power", "square(square(x + 1))", "square(square(x)) + 4 * (x * square(x)) + 6 * square(x) + 4 * x + 1"),
    ("a derivative", "d(square(x) * (x + y))", "3 * (x * x) + 2 * (x * y)"),
    ("a second derivative", "d(d(x * x * x + y * square(x)))", "6 * x + 2 * y"),
];

define_language! {
    enum Algebra {
        "int'add" = Add([Id; 2]),
        "int'sub" = Subtract([Id; 2]),
        "int'mul" = Multiply([Id; 2]),
        "square" = Square(Id),
        "d" = Derivative(Id),
        Number(i64),
        Name(Symbol),
    }
}

#[derive(Default)]
struct Folding;

type Graph = EGraph<Algebra, Folding>;

impl Analysis<Algebra> for Folding {
    type Data = Option<i64>;

    fn make(graph: &mut Graph, node: &Algebra, _: Id) -> Option<i64> {
        match *node {
            Algebra::Number(number) => Some(number),
            Algebra::Add([a, b]) => graph[a].data?.checked_add(graph[b].data?),
            Algebra::Subtract([a, b]) => graph[a].data?.checked_sub(graph[b].data?),
            Algebra::Multiply([a, b]) => graph[a].data?.checked_mul(graph[b].data?),
            _ => None,
        }
    }

    fn merge(&mut self, kept: &mut Option<i64>, other: Option<i64>) -> DidMerge {
        merge_max(kept, other)
    }

    fn modify(graph: &mut Graph, class: Id) {
        if let Some(number) = graph[class].data {
            let numeral = graph.add(Algebra::Number(number));
            graph.union(class, numeral);
        }
    }
}

fn egg_rules() -> Vec<Rewrite<Algebra, Folding>> {
    let is_number = |graph: &mut Graph, _, values: &egg::Subst| graph[values["?n".parse().unwrap()]].data.is_some();
    let mut rules = vec![
        rewrite!("add-swap"; "(int'add ?a ?b)" => "(int'add ?b ?a)"),
        rewrite!("mul-swap"; "(int'mul ?a ?b)" => "(int'mul ?b ?a)"),
    ];
    rules.extend(rewrite!("add-group"; "(int'add ?a (int'add ?b ?c))" <=> "(int'add (int'add ?a ?b) ?c)"));
    rules.extend(rewrite!("mul-group"; "(int'mul ?a (int'mul ?b ?c))" <=> "(int'mul (int'mul ?a ?b) ?c)"));
    rules.extend(rewrite!("spread"; "(int'mul ?a (int'add ?b ?c))" <=> "(int'add (int'mul ?a ?b) (int'mul ?a ?c))"));
    rules.extend([
        rewrite!("add-zero"; "(int'add ?a 0)" => "?a"),
        rewrite!("mul-one"; "(int'mul ?a 1)" => "?a"),
        rewrite!("mul-zero"; "(int'mul ?a 0)" => "0"),
        rewrite!("twice"; "(int'add ?a ?a)" => "(int'mul 2 ?a)"),
        rewrite!("one-more"; "(int'add ?a (int'mul ?a ?b))" => "(int'mul ?a (int'add 1 ?b))"),
        rewrite!("minus"; "(int'sub ?a ?b)" => "(int'add ?a (int'mul -1 ?b))"),
        rewrite!("square"; "(square ?a)" => "(int'mul ?a ?a)"),
        rewrite!("d-x"; "(d x)" => "1"),
        rewrite!("d-y"; "(d y)" => "0"),
        rewrite!("d-number"; "(d ?n)" => "0" if is_number),
        rewrite!("d-add"; "(d (int'add ?a ?b))" => "(int'add (d ?a) (d ?b))"),
        rewrite!("d-mul"; "(d (int'mul ?a ?b))" => "(int'add (int'mul (d ?a) ?b) (int'mul ?a (d ?b)))"),
    ]);
    rules
}

/// The term as egg reads it: `f(a,b)` becomes `(f a b)`.
fn for_egg(rewriter: &mut Rewriter, infix: &str) -> String {
    let term = rewriter.read(&Source::new("goal", infix)).unwrap().remove(0);
    let mut prefix = Vec::new();
    rewriter.write(&term, Style::Prefix, &mut prefix).unwrap();
    let turned = |piece: &str| piece.strip_suffix('(').map_or(piece.replace(',', " "), |name| format!("({name} "));
    String::from_utf8(prefix).unwrap().split_inclusive(['(', ',']).map(turned).collect()
}

/// Gives the verdict, and the nodes of the e-graph in the end.
fn by_egg(rules: &[Rewrite<Algebra, Folding>], [a, b]: &[String; 2]) -> (bool, usize) {
    let have_met =
        |runner: &Runner<Algebra, Folding>| runner.egraph.find(runner.roots[0]) == runner.egraph.find(runner.roots[1]);
    let runner = Runner::default()
        .with_iter_limit(usize::MAX)
        .with_node_limit(2_000_000)
        .with_time_limit(Duration::from_secs(600))
        .with_expr(&a.parse().unwrap())
        .with_expr(&b.parse().unwrap())
        .with_hook(move |runner| if have_met(runner) { Err("met".into()) } else { Ok(()) })
        .run(rules);
    assert!(have_met(&runner) || matches!(runner.stop_reason, Some(StopReason::Saturated)));
    (have_met(&runner), runner.egraph.total_number_of_nodes())
}

fn by_linkless(rewriter: &mut Rewriter, a: &str, b: &str) -> bool {
    let terms = rewriter.read(&Source::new("goal", format!("{a}; {b}"))).unwrap();
    rewriter.equal(&terms[0], &terms[1], SaturationBounds::default()).unwrap()
}

#[cfg(unix)]
fn clock() -> Duration {
    rustix::time::clock_gettime(rustix::time::ClockId::ProcessCPUTime).try_into().unwrap()
}

#[cfg(not(unix))]
fn clock() -> Duration {
    std::time::UNIX_EPOCH.elapsed().unwrap()
}

fn seconds(work: impl FnOnce()) -> f64 {
    let start = clock();
    work();
    (clock() - start).as_secs_f64()
}

fn main() {
    // `cargo bench -- FILTER` is meant for the other benchmarks.
    if std::env::args().skip(1).any(|word| !word.starts_with('-') && word != "egg") {
        return;
    }
    let ours = RuleSet::parse(&Source::new("algebra.rules", include_str!("algebra.rules"))).unwrap();
    let theirs = egg_rules();
    let mut logarithms = 0.0;
    println!("| goal | egg's nodes | egg, ms | `equal`, ms | time |\n|---|---|---|---|---|");
    for (name, a, b) in GOALS {
        let (mut verdict, mut nodes) = (false, 0);
        let mut least = [f64::INFINITY; 2];
        for _ in 0..RUNS {
            let mut rewriter = Rewriter::new(ours.clone(), &Options::default()).unwrap();
            let terms = [a, b].map(|term| for_egg(&mut rewriter, term));
            least[0] = least[0].min(seconds(|| (verdict, nodes) = by_egg(&theirs, &terms)));
            least[1] = least[1].min(seconds(|| assert_eq!(by_linkless(&mut rewriter, a, b), verdict)));
        }
        let ratio = least[1] / least[0];
        logarithms += ratio.ln();
        println!("| {name} | {nodes} | {:.1} | {:.1} | {ratio:.2} |", 1e3 * least[0], 1e3 * least[1]);
    }
    println!("| geometric mean | | | | {:.2} |", (logarithms / GOALS.len() as f64).exp());
}
