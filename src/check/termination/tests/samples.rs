//! Small random systems, and an oracle that finds infinite derivations by rewriting small terms in every way.

use fastrand::Rng;

use crate::base::budget::Budget;
use crate::base::hash::IndexSet;
use crate::base::limits::Limits;
use crate::check::trs::{Rewriter, Rule, System};
use crate::term::open::{Fun, Laws, Signature, Term};

/// The kinds of system that are drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Plain,
    Words,
    Applicative,
    Modulo(Laws),
    Relative,
}

const KINDS: [Kind; 6] =
    [Kind::Plain, Kind::Words, Kind::Applicative, Kind::Modulo(Laws::C), Kind::Modulo(Laws::AC), Kind::Relative];

fn random_term(rng: &mut Rng, signature: &Signature, leaves: &[Term], depth: usize) -> Term {
    let funs: Vec<_> = signature.funs().filter(|&fun| signature.arity(fun) > 0).collect();
    if depth == 0 || rng.u8(..4) == 0 {
        return leaves[rng.usize(..leaves.len())].clone();
    }
    let fun = funs[rng.usize(..funs.len())];
    Term::app(fun, (0..signature.arity(fun)).map(|_| random_term(rng, signature, leaves, depth - 1)))
}

fn constants(signature: &Signature) -> impl Iterator<Item = Term> {
    signature.funs().filter(|&fun| signature.arity(fun) == 0).map(Term::constant)
}

fn random_system(rng: &mut Rng, kind: Kind) -> System {
    let mut signature = Signature::default();
    let symbols: &[(&str, usize)] = match kind {
        Kind::Words => &[("f", 1), ("g", 1), ("h", 1)],
        Kind::Applicative => &[("h", 2), ("a", 0), ("b", 0)],
        _ => &[("h", 2), ("a", 0), ("b", 0), ("f", 1), ("g", 1)],
    };
    for &(name, arity) in symbols.iter() {
        signature.add(name, arity, Laws::Free);
    }
    if let Kind::Modulo(laws) = kind {
        signature.set_laws(Fun(0), laws);
    }
    let count = rng.usize(1..4);
    let depth = if kind == Kind::Words { 4 } else { 2 };
    let mut rules = Vec::new();
    while rules.len() < count {
        let leaves: Vec<_> = constants(&signature).chain([0, 0, 1].map(Term::Var)).collect();
        let left = random_term(rng, &signature, &leaves, depth);
        let leaves: Vec<_> = constants(&signature).chain(left.variables().map(Term::Var)).collect();
        let right = random_term(rng, &signature, &leaves, depth);
        // Most rules that loop alone do so at once, which would test little.
        if !left.is_var() && right.subterms().all(|it| crate::term::open::matching(&left, it).is_none()) {
            let is_relative = kind == Kind::Relative && rules.len() == 1;
            rules.push(Rule { is_relative, ..Rule::new((rules.len() + 1).to_string(), &left, &right) });
        }
    }
    System { signature, rules }
}

/// Whether some small term rewrites, with a counted step, to a term that contains it.
fn visibly_loops(system: &System, rng: &mut Rng) -> bool {
    let signature = &system.signature;
    let limits = Limits::default();
    let rewriter = Rewriter::new(system);
    let budget = Budget::new(&limits);
    let leaves: Vec<_> = constants(signature).chain([Term::Var(0)]).collect();
    let lefts = system.rules.iter().map(|rule| &rule.left).cycle().take(30);
    let starts = lefts.map(|left| left.map_variables(&mut |_| random_term(&mut rng.fork(), signature, &leaves, 2)));
    starts.map(|start| signature.canonical(&start)).any(|start| {
        let mut reached = IndexSet::from_iter([(start.clone(), false)]);
        for at in 0..25 {
            let Some((term, is_counted)) = reached.get_index(at).cloned() else { break };
            let steps = rewriter.steps(&term, &budget.share(20_000)).unwrap_or_default();
            let steps = steps.into_iter().filter(|step| step.to.size() < 30);
            reached.extend(steps.map(|step| (step.to, is_counted || !system.rules[step.rule].is_relative)));
        }
        reached.iter().any(|(term, is_counted)| *is_counted && term.subterms().any(|it| *it == start))
    })
}

/// Systems of each kind in turn, each with whether the oracle sees it loop. Every other round of kinds does.
/// `LINKLESS_TEST_SCALE` multiplies the count, for a longer run.
pub(super) fn samples(seed: u64, count: usize) -> impl Iterator<Item = (System, bool)> {
    let scale = std::env::var("LINKLESS_TEST_SCALE").map_or(1, |scale| scale.parse().expect("a number"));
    let mut rng = Rng::with_seed(seed);
    (0..count * scale).map(move |at| {
        let kind = KINDS[at % KINDS.len()];
        let loops = (at / KINDS.len()).is_multiple_of(2);
        loop {
            let system = random_system(&mut rng, kind);
            if visibly_loops(&system, &mut rng) == loops {
                break (system, loops);
            }
        }
    })
}

pub(super) fn shown(system: &System) -> String {
    let rules: Vec<_> = system.rules.iter().map(|rule| system.signature.show_rule(rule)).collect();
    format!("{} ({:?})", rules.join("; "), system.signature.laws(Fun(0)))
}
