//! `queues` and `random` index a wide bag. Whatever they leave must be normal, and reachable.

use linkless::Options;

use crate::support::{options, rewrite, rewriter};

const OPERATORS: &str = "use int  op bag/* comm, set/* comm, edge/2, twin/2 comm, n/1, later/1, done/1, stop/0";

/// Each converges on the bags of `random_member`, so `innermost` gives the expected result.
const SYSTEMS: [&str; 9] = [
    "rule once: bag(X, X, B...) => bag(X, B...)",
    "rule cancel: bag(n(X), done(X), B...) => bag(B...)",
    "rule sieve: bag(n(A:int), n(M:int), B...) => bag(n(A), B...) if A > 0, mod(M, A) == 0",
    "rule mark: bag(n(X), edge(X, Y), B...) => bag(n(X), n(Y), B...)",
    "rule pair: bag(done(X), twin(X, Y), B...) => bag(done(X), done(X), done(Y), done(Y), B...)
     rule once: bag(done(X), done(X), B...) => bag(done(X), B...)",
    "rule strike: bag(n(X), set(X, S...), B...) => bag(n(X), set(S...), B...)
     rule once: set(X, X, S...) => set(X, S...)
     rule empty: bag(set(), B...) => bag(B...)",
    "rule lift: bag(set(X, S...), B...) => bag(n(X), set(S...), B...)
     rule halt: bag(done(7), n(7), _...) => stop",
    "rule three: bag(n(X), done(X), edge(X, _), B...) => bag(n(X), done(X), B...)",
    "rule flat: bag(n(X)..., set(S...)) => bag(n(X)..., n(S)...)
     rule drop: bag(edge(_, _), B...) => bag(B...)",
];

fn random_member(random: &mut fastrand::Rng, depth: usize) -> String {
    let number = |random: &mut fastrand::Rng| match random.u8(..4) {
        0 => format!("later({})", random.u8(2..20)),
        _ => random.u8(2..20).to_string(),
    };
    let many = |random: &mut fastrand::Rng, make: &dyn Fn(&mut fastrand::Rng) -> String| {
        let most = if random.bool() { 4 } else { 90 };
        (0..random.usize(..most)).map(|_| make(random)).collect::<Vec<_>>().join(",")
    };
    match random.u8(..if depth == 0 { 20 } else { 21 }) {
        0..4 => format!("n({})", number(random)),
        4..8 => format!("done({})", number(random)),
        8..13 => format!("edge({},{})", number(random), number(random)),
        13..17 => format!("twin({},{})", number(random), number(random)),
        17 => format!("later({})", random_member(random, depth)),
        18 | 19 => format!("set({})", many(random, &number)),
        _ => format!("bag({})", many(random, &|random| random_member(random, 0))),
    }
}

#[test]
fn wide_bags_end_as_they_do_under_innermost() {
    let mut random = fastrand::Rng::with_seed(4);
    for system in SYSTEMS {
        let rules = format!("{OPERATORS}  ruleset own {{ {system} }}  rule now: later(X) => X");
        let mut oracle = rewriter(&rules, &Options::default());
        let mut idle = rewriter(&rules, &options("innermost(now)"));
        let mut engines = ["queues", "queues(own, now)", "queues(now, own)", "random"].map(|strategy| {
            let mut options = options(strategy);
            options.max_steps = Some(10_000_000);
            (strategy, rewriter(&rules, &options))
        });
        let mut changed = 0;
        for _ in 0..25 {
            let members: Vec<_> = (0..random.usize(14..70)).map(|_| random_member(&mut random, 1)).collect();
            let input = format!("bag({})", members.join(","));
            let expected = rewrite(&mut oracle, &input).unwrap();
            changed += usize::from(expected != rewrite(&mut idle, &input).unwrap());
            for (strategy, engine) in &mut engines {
                assert_eq!(rewrite(engine, &input).unwrap(), expected, "{system} under {strategy} on {input}");
            }
        }
        assert!(changed > 2, "{system}");
    }
}

#[test]
fn a_join_of_a_users_own_terms_is_indexed_and_outlives_collections() {
    const NODES: usize = 30_000;
    let mut edges: Vec<_> = (0..NODES).map(|node| format!("edge(later({node}),{})", node + 1)).collect();
    fastrand::Rng::with_seed(1).shuffle(&mut edges);
    let rules =
        format!("{OPERATORS}  rule walk: bag(n(X), edge(X, Y), B...) => bag(n(Y), B...)  rule now: later(X) => X");
    let mut options = options("queues(walk, now)");
    options.statistics = true;
    let mut engine = rewriter(&rules, &options);
    assert_eq!(rewrite(&mut engine, &format!("bag(n(0),{})", edges.join(","))).unwrap(), format!("bag(n({NODES}))"));
    let statistics = engine.statistics();
    assert!(statistics.rules[0].tried < 3 * NODES as u64 && statistics.collections > 2, "{statistics:?}");
}

#[test]
fn a_member_that_changes_again_and_again_keeps_its_partners() {
    let rules = format!(
        "{OPERATORS}  rule tick: bag(done(K), edge(K, N), B...) => bag(done(K), edge(K, N - 1), B...) if N > 0"
    );
    let bag = |count| (10..40).map(|key| format!("done({key}),edge({key},{count})")).collect::<Vec<_>>().join(",");
    let mut engine = rewriter(&rules, &options("queues"));
    let expected = rewrite(&mut engine, &format!("bag({})", bag(0))).unwrap();
    assert_eq!(rewrite(&mut engine, &format!("bag({})", bag(3000))).unwrap(), expected);
}
