//! Each main job, through the public surface. All inputs are generated here.

use std::hint::black_box;
use std::time::Duration;

use criterion::{Criterion, SamplingMode};
use linkless::{
    Circuit, Compiler, Format, Formula, Limits, Links, Options, Projection, Prover, Rewriter, RuleSet, Scope, Source,
};

fn rewriting(criterion: &mut Criterion, name: &str, rules: &str, input: &str) {
    let (rules, input) = (RuleSet::parse(&Source::new(name, rules)).unwrap(), Source::new("input", input));
    let mut options = Options::default();
    options.no_memo = true;
    criterion.bench_function(name, |bencher| {
        bencher.iter(|| {
            let mut rewriter = Rewriter::new(rules.clone(), &options).unwrap();
            let term = rewriter.read(&input).unwrap().remove(0);
            black_box(rewriter.normalise(term).unwrap())
        });
    });
}

fn interning(criterion: &mut Criterion) {
    let lists =
        "use int  op cons/2, upto/2  rule done: upto(0, L) => L  rule more: upto(N, L) => upto(N - 1, cons(N, L))";
    rewriting(criterion, "interning/100000 new nodes", lists, "upto(100000, nil)");
    rewriting(
        criterion,
        "interning/the same nodes again",
        lists,
        "pair(upto(100000, nil), upto(99999, cons(100000, nil)))",
    );
}

fn matching(criterion: &mut Criterion) {
    let peano = "op z/0, s/1, add/2, fib/1
        rule a0: add(z, Y) => Y  rule a1: add(s(X), Y) => s(add(X, Y))
        rule f0: fib(z) => z  rule f1: fib(s(z)) => s(z)  rule f2: fib(s(s(X))) => add(fib(s(X)), fib(X))";
    rewriting(criterion, "matching/free", peano, &format!("fib({}z{})", "s(".repeat(22), ")".repeat(22)));
    let members = |count: usize| (2..count).map(|it| format!("n({it})")).collect::<Vec<_>>().join(",");
    let sieve = "use int  op set/2 assoc comm, n/1  rule drop: set(n(A), n(B)) => n(A) if mod(B, A) == 0";
    rewriting(criterion, "matching/associative", sieve, &format!("set({})", members(400)));
    let sum = "use int  op bag/* comm, n/1, sum/2
        rule none: sum(S, bag()) => S  rule more: sum(S, bag(n(N), B...)) => sum(S + N, bag(B...))";
    rewriting(criterion, "matching/wide bag", sum, &format!("sum(0, bag({}))", members(20_000)));
}

/// Random clauses of three literals, each among `band` neighbouring variables.
fn banded(variables: i32, band: i32, per_variable: i32) -> Formula {
    let mut random = fastrand::Rng::with_seed(1);
    let mut text = format!("p cnf {variables} {}\n", variables * per_variable);
    for _ in 0..variables * per_variable {
        let first = random.i32(0..=variables - band);
        text.extend(
            (0..3).map(|_| format!("{} ", (first + random.i32(1..=band)) * if random.bool() { 1 } else { -1 })),
        );
        text += "0\n";
    }
    Formula::parse(Source::new("banded", text)).unwrap()
}

fn compiler(rules: &str) -> Compiler {
    Compiler::new(RuleSet::load(rules).unwrap(), Options::default())
}

fn compile(criterion: &mut Criterion, name: &str, rules: &str, formula: &Formula, projection: &Projection) {
    criterion.bench_function(name, |bencher| bencher.iter(|| compiler(rules).compile(formula, projection).unwrap()));
}

fn compiling(criterion: &mut Criterion) {
    for (name, formula) in [("narrow", banded(400, 12, 2)), ("random", banded(50, 50, 3))] {
        let all = Projection::default();
        compile(criterion, &format!("compiling/{name}"), "ddnnf", &formula, &all);
        criterion.bench_function(&format!("counting/{name}"), |it| {
            it.iter(|| compiler("ddnnf").count(&formula, &all).unwrap())
        });
    }
}

/// Projecting afterwards starts with compiling the whole formula, so that time is a lower bound for it.
fn projecting(criterion: &mut Criterion) {
    let formula = banded(120, 24, 2);
    compile(criterion, "projecting/afterwards", "ddnnf", &formula, &Projection::default());
    let scope = |sign: &str, step| -> Scope {
        (1..=120).step_by(step).map(|it| format!("{sign}{it},")).collect::<String>().parse().unwrap()
    };

    for (name, rules, keep, links) in [
        ("compile, a quarter of the atoms", "ddnnf", scope("", 4), Links::None),
        ("project, a quarter of the atoms", "project", scope("", 4), Links::Kept),
        ("compile, all but some negative literals", "ddnnf", scope("-", 2).complement(), Links::None),
        ("project, all but some negative literals", "project", scope("-", 2).complement(), Links::Kept),
    ] {
        let mut projection = Projection::default();
        (projection.keep, projection.links) = (Some(keep), links);
        compile(criterion, &format!("projecting/{name}"), rules, &formula, &projection);
    }
}

fn calculi(criterion: &mut Criterion) {
    for (name, formula) in [("narrow", banded(60, 8, 2)), ("random", banded(30, 30, 3))] {
        // `clausal` is too slow on the larger formula to be timed often.
        for rules in ["ddnnf", "dpll", "factoring"].into_iter().chain((name == "random").then_some("clausal")) {
            compile(criterion, &format!("calculi/{name}, {rules}"), rules, &formula, &Projection::default());
        }
    }
}

/// Easy inputs at two sizes, of which the second is 16 times the first.
fn growing(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("growing");
    for size in [2_000, 32_000] {
        let chain: String = (1..size).map(|it| format!("-{it} {} 0\n", it + 1)).collect();
        let clause: String = (1..=size).map(|it| format!("{it} ")).collect();
        let terms: Vec<_> = (0..size / 2).map(|it| format!("a{it} & b{it}")).collect();
        for (name, text) in [
            ("chain", format!("p cnf {size} {}\n{chain}", size - 1)),
            ("clause", format!("p cnf {size} 1\n{clause}0\n")),
            ("dnf", terms.join(" | ")),
        ] {
            let formula = Formula::parse(Source::new(name, text)).unwrap();
            group.sampling_mode(SamplingMode::Flat).bench_function(format!("{name} of {size} atoms"), |bencher| {
                bencher.iter(|| compiler("ddnnf").count(&formula, &Projection::default()).unwrap());
            });
        }
    }
}

/// A fact and a shuffled chain of implications, from DIMACS text to the normal form.
fn propagating(criterion: &mut Criterion) {
    let (rules, mut group) = (RuleSet::load("rfp").unwrap(), criterion.benchmark_group("propagating"));
    for length in [5_000, 50_000, 500_000] {
        let mut clauses: Vec<_> = (1..length).map(|it| format!("-{it} {} 0\n", it + 1)).collect();
        fastrand::Rng::with_seed(1).shuffle(&mut clauses);
        let input = Source::new("chain", format!("p cnf {length} {length}\n{}1 0\n", clauses.concat()));
        group.sampling_mode(SamplingMode::Flat).bench_function(format!("{length} clauses"), |bencher| {
            bencher.iter(|| {
                let mut rewriter = Rewriter::new(rules.clone(), &Options::default()).unwrap();
                let theory = rewriter.read(&input).unwrap().remove(0);
                black_box(rewriter.normalise(theory).unwrap())
            });
        });
    }
}

/// The transitive closure of a chain, from the problem's text to the model's.
fn proving(criterion: &mut Criterion) {
    let (rules, mut group) = (RuleSet::load("hyper").unwrap(), criterion.benchmark_group("proving"));
    for edges in [141, 447, 1414] {
        let chain: String = (0..edges).map(|it| format!("cnf(e{it}, axiom, edge(n{it}, n{})).\n", it + 1)).collect();
        let closure = "cnf(first, axiom, ~edge(X, Y) | path(X, Y)).
            cnf(next, axiom, ~path(X, Y) | ~edge(Y, Z) | path(X, Z)).";
        let (input, derived) = (Source::new("chain", chain + closure), edges * (edges + 1) / 2);
        group.sampling_mode(SamplingMode::Flat).bench_function(format!("{derived} atoms"), |bencher| {
            bencher.iter(|| {
                let problem = Formula::parse(input.clone()).unwrap();
                let decision = Prover::new(rules.clone(), Options::default()).decide(&problem).unwrap();
                assert_eq!(decision.model().unwrap().lines().len(), derived + edges);
            });
        });
    }
}

/// What `query --batch` does once, and then for each line, on a circuit of about a million edges.
fn querying(criterion: &mut Criterion) {
    let mut text = Vec::new();
    let compiled = compiler("ddnnf").compile(&banded(400, 27, 2), &Projection::default()).unwrap();
    compiled.write(Format::Nnf, &mut text).unwrap();
    let text = String::from_utf8(text).unwrap();
    let edges = text.split(' ').nth(2).unwrap().to_owned();
    let (file, mut group) =
        (Source::new("circuit", text), criterion.benchmark_group(format!("querying {edges} edges")));
    let load = || Circuit::parse(&file, &Limits::default()).unwrap().queries(None).unwrap();
    let queries = load();
    group.bench_function("load", |it| it.iter(load));
    group.bench_function("sat", |it| it.iter(|| queries.is_satisfiable(&[7, -200]).unwrap()));
    group.bench_function("count", |it| it.iter(|| queries.count(&[7, -200]).unwrap()));
    group.bench_function("marginals", |it| it.iter(|| queries.marginals(&[7, -200]).unwrap().collect::<Vec<_>>()));
}

fn main() {
    let quick = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1));
    let mut criterion = quick.configure_from_args();
    for group in [interning, matching, compiling, projecting, calculi, growing, propagating, proving, querying] {
        group(&mut criterion);
    }
    criterion.final_summary();
}
