//! Each criterion alone, and all together, against the oracle. Each must also be seen to succeed.

use std::collections::BTreeMap;

use super::samples::{samples, shown};
use crate::base::budget::Budget;
use crate::base::limits::Limits;
use crate::check::finding::Verdict;
use crate::check::termination::estimate::Estimate;
use crate::check::termination::problem::{Goal, Problem};
use crate::check::termination::proof::{Method, Refinement, Step, Transformation};
use crate::check::termination::search::pairs::{Symbols, dependency_pairs};
use crate::check::termination::search::{plan, variants};
use crate::check::termination::verify::{check_proof, transform};
use crate::check::termination::{check, encode};

type Criterion<'a> = &'a dyn Fn(&Problem) -> Option<(Method, Problem)>;

/// Applies one criterion for as long as it can, with the graph between the steps if there are pairs.
fn prove_by(problem: &Problem, criterion: Criterion<'_>, budget: &Budget<'_>) -> Option<Step> {
    let step = |problem: &Problem, method, rest| Some(Step { problem: problem.clone(), method, rest });
    let once = |problem: &Problem| {
        let (method, rest) = criterion(problem)?;
        step(problem, method, vec![prove_by(&rest, criterion, budget)?])
    };
    match problem.goal {
        _ if problem.is_trivial() => step(problem, Method::Trivial, Vec::new()),
        Goal::Derivations => once(problem),
        _ => {
            let components = Estimate::new(problem, budget).components();
            step(problem, Method::Graph, components.iter().map(once).collect::<Option<_>>()?)
        }
    }
}

fn by_pairs(problem: &Problem, symbols: &mut Symbols, prove: impl FnMut(&Problem) -> Option<Step>) -> Option<Step> {
    let (marks, parts) = dependency_pairs(problem, symbols);
    let rest = parts.iter().map(prove).collect::<Option<_>>()?;
    Some(Step { problem: problem.clone(), method: Method::Pairs(marks), rest })
}

fn by_template(problem: &Problem, template: encode::Template, budget: &Budget<'_>) -> Option<(Method, Problem)> {
    encode::find(problem, template, &budget.share(300_000)).ok().map(|(order, rest)| (Method::Order(order), rest))
}

#[test]
fn no_order_proves_a_looping_system_and_the_checker_accepts_each_proof() {
    let limits = Limits::default();
    let budget = &Budget::new(&limits);
    let mut uses = BTreeMap::new();
    for (system, loops) in samples(1, 72) {
        let problem = Problem::of(&system);
        let symbols = &mut Symbols::new(&system.signature);
        let subterm = |it: &Problem| encode::project(it, budget).map(|(by, rest)| (Method::Subterm(by), rest));
        let mut proofs = vec![
            ("graph".to_owned(), by_pairs(&problem, symbols, |it| prove_by(it, &|_| None, budget))),
            ("subterm".to_owned(), by_pairs(&problem, symbols, |it| prove_by(it, &subterm, budget))),
        ];
        // An order shows nothing where the graph has no cycle.
        let needs_order = proofs[0].1.is_none();
        for template in plan::all().filter(|template| template.is_monotone || needs_order) {
            let prove = |it: &Problem| prove_by(it, &|it| by_template(it, template, budget), budget);
            let proof = if template.is_monotone { prove(&problem) } else { by_pairs(&problem, symbols, prove) };
            proofs.push((format!("{template:?}"), proof));
        }
        for (name, proof) in proofs {
            if let Some(proof) = &proof {
                assert!(!loops, "{name} proves {}", shown(&system));
                assert_eq!(
                    check_proof(&problem, proof, &symbols.signature, budget),
                    Ok(()),
                    "{name}: {}",
                    shown(&system)
                );
            }
            *uses.entry(name).or_insert(0) += usize::from(proof.is_some());
        }
    }
    assert!(uses.values().all(|&count| count >= 2), "{uses:#?}");
}

#[test]
fn no_transformation_makes_a_looping_system_provable() {
    let limits = Limits::default();
    let budget = &Budget::new(&limits);
    let mut uses = BTreeMap::new();
    let cheap: Vec<_> = plan::all().filter(|template| !template.is_monotone).take(2).collect();
    let criterion = |it: &Problem| cheap.iter().find_map(|&template| by_template(it, template, budget));
    for (system, loops) in samples(2, 480) {
        let problem = Problem::of(&system);
        let symbols = &mut Symbols::new(&system.signature);
        let apply = |problem: &Problem, how: Transformation| transform(problem, &how, &budget.share(100_000)).ok();
        let mut judge = |name: &str, chains: Option<Problem>| {
            let is_proved = chains.is_some_and(|chains| prove_by(&chains, &criterion, budget).is_some());
            assert!(!(is_proved && loops), "{name} proves {}", shown(&system));
            *uses.entry(name.to_owned()).or_insert(0) += usize::from(is_proved);
        };
        let in_contexts = apply(&problem, Transformation::Contexts).filter(|it| it.rules.len() < 6);
        let labelled = in_contexts.as_ref().and_then(|it| apply(it, variants::root_labelling(it, symbols)?));
        let mut forms = vec![("contexts", in_contexts), ("root labels", labelled.filter(|it| it.rules.len() < 16))];
        forms.push(("reversal", apply(&problem, Transformation::Reverse)));
        forms.extend(
            variants::uncurryings(&problem, symbols).into_iter().map(|how| ("uncurrying", apply(&problem, how))),
        );
        for (name, form) in forms {
            judge(name, form.map(|form| dependency_pairs(&form, symbols).1.remove(0)));
        }
        let chains = dependency_pairs(&problem, symbols).1.remove(0);
        for chains in [apply(&chains, Transformation::Innermost), Some(chains)].into_iter().flatten() {
            judge(&format!("{:?}", chains.goal), Some(chains.clone()).filter(Problem::is_plain));
            for how in
                [Refinement::Narrow, Refinement::Instantiate, Refinement::InstantiateForward, Refinement::Rewrite]
            {
                let refine = |it: Option<Problem>, pair| {
                    apply(it.as_ref().unwrap_or(&chains), Transformation::Refine(how, pair)).or(it)
                };
                judge(
                    &format!("{how:?}"),
                    (0..chains.pairs.len()).rev().fold(None, refine).filter(|it| it.pairs.len() < 12),
                );
            }
        }
    }
    assert!(uses.values().all(|&count| count >= 2), "{uses:#?}");
}

#[test]
fn the_whole_check_agrees_with_the_oracle_and_decides_nearly_all() {
    let limits = Limits::default();
    let mut undecided = 0;
    let mut count = 0;
    for (system, loops) in samples(3, 480) {
        let finding = check(&system, &Budget::new(&limits).share(3_000_000));
        assert!(!(loops && finding.verdict == Verdict::Yes), "{}\n{}", shown(&system), finding.text);
        (undecided, count) = (undecided + usize::from(finding.verdict == Verdict::Maybe), count + 1);
    }
    assert!(undecided * 20 < count, "{undecided} of {count} are undecided");
}
