//! Each YES on random rule files is attacked by rewriting, and each endless set is run by the engine.
//!
//! `LINKLESS_TEST_SCALE=100` tries a hundred times as many files.

mod files;

use std::collections::BTreeMap;

use fastrand::Rng;

use super::file::RuleFile;
use crate::base::budget::Exhausted;
use crate::base::hash::{HashMap, IndexSet};
use crate::base::source::Source;
use crate::check::bounded::ground::{Ground, Group, Sampler};
use crate::check::finding::Verdict;
use crate::check::guarded::{self, Overlaps};
use crate::check::question::{Question, Steps};
use crate::check::reach::called_primitives;
use crate::check::weights;
use crate::language::RuleSet;
use crate::rewrite::{Options, Rewriter};
use crate::term::TermId;
use files::Family;

const TERMS_PER_FILE: usize = 30;
const WORK_PER_TERM: u64 = 20_000;
/// The files and terms are so small that no derivation which ends is longer.
const LONGEST: usize = 250;

/// What rewriting in every way has shown of one term.
enum Reducts {
    /// The term ends, in these.
    All(IndexSet<TermId>),
    /// There were too many to see them all.
    Some(IndexSet<TermId>),
    Endless,
}

/// Depth first, so that a long derivation shows before the many short ones use up the work.
fn reducts(ground: &mut Ground<'_>, start: TermId) -> Reducts {
    let mut normal_forms = IndexSet::default();
    let mut is_done: HashMap<TermId, bool> = HashMap::default();
    let mut path: Vec<(TermId, Vec<TermId>)> = Vec::new();
    let mut next = Some(start);
    loop {
        match next.map(|term| (term, is_done.get(&term))) {
            Some((_, Some(false))) => return Reducts::Endless,
            Some((_, Some(true))) => {}
            Some(_) if path.len() > LONGEST => return Reducts::Endless,
            Some((term, None)) => match ground.size(term).and_then(|_| ground.reducts(Group::Main, term)) {
                Ok(found) => {
                    normal_forms.extend(found.is_empty().then_some(term));
                    is_done.insert(term, false);
                    path.push((term, found));
                }
                // With work left, it is a condition that has nested too deep.
                Err(Exhausted) if !ground.is_spent() && ground.size(term).is_ok() => return Reducts::Endless,
                Err(Exhausted) => return Reducts::Some(normal_forms),
            },
            None => {
                let (term, _) = path.pop().expect("the start is on the path");
                is_done.insert(term, true);
            }
        }
        let Some((_, others)) = path.last_mut() else { return Reducts::All(normal_forms) };
        next = others.pop();
    }
}

fn samples(ground: &mut Ground<'_>) -> Vec<TermId> {
    let mut alphabet = ground.alphabet(Group::Main);
    alphabet.operators.extend(called_primitives(ground.set, &Vec::from_iter(&ground.set.rules)));
    let mut sampler = Sampler::new(ground, &alphabet, Some(Group::Main));
    let terms = (0..TERMS_PER_FILE).map(|at| sampler.term(ground, 1 + at % 3, 2));
    let mut terms: Vec<_> = terms.collect();
    terms.retain(|&term| ground.is_well_sorted(term));
    terms
}

/// The methods that have proved something, by their names.
#[derive(Default)]
struct Claims {
    termination: Vec<&'static str>,
    confluence: Vec<&'static str>,
}

fn claims(file: &RuleFile<'_>) -> Claims {
    let budget = file.budget();
    let mut claims = Claims::default();
    for (name, work) in [("ranking", 0), ("stand-ins", 200_000)] {
        let chains = guarded::chains(file.set, &file.main, file.steps, work, &budget).ok();
        if let Some(proof) = chains.map(|it| it.finding).filter(|it| it.verdict == Verdict::Yes) {
            claims.termination.push(if proof.text.contains("can recur") { name } else { "no cycle" });
            break;
        }
    }
    if weights::prove(file.set, &file.main, &budget.share(300_000)).is_some_and(|it| it.verdict == Verdict::Yes) {
        claims.termination.push("weights");
    }
    if !file.steps.is_innermost {
        match guarded::overlaps(file.set, &file.enabled, &file.main, file.steps, &budget) {
            Ok(Overlaps::Confluent(_)) => claims.confluence.push("orthogonal"),
            Ok(Overlaps::LocallyConfluent(proof, _)) if proof.text.contains("=>") => claims.confluence.push("joins"),
            Ok(Overlaps::LocallyConfluent(..)) => claims.confluence.push("locally confluent"),
            Ok(Overlaps::Open(..)) | Err(_) => {}
        }
    }
    claims
}

fn attack(file: &RuleFile<'_>, claims: &Claims, about: &str) {
    let mut ground = file.ground().unwrap().unwrap();
    for term in samples(&mut ground) {
        let found = ground.within(WORK_PER_TERM, |ground| reducts(ground, term));
        let forks = || format!("{:?}, but {} has two normal forms\n{about}", claims.confluence, ground.show(term));
        match found {
            Reducts::Endless => {
                assert!(
                    claims.termination.is_empty(),
                    "{:?}, but {} goes on\n{about}",
                    claims.termination,
                    ground.show(term)
                );
            }
            Reducts::All(ends) => assert!(ends.len() < 2 || claims.confluence.is_empty(), "{}", forks()),
            // Local confluence promises one normal form only where the term ends.
            Reducts::Some(ends) => assert!(ends.len() < 2 || !claims.confluence.contains(&"orthogonal"), "{}", forks()),
        }
    }
}

/// An endless set under the engine's own steps must keep the engine busy.
fn runs_for_ever(set: &RuleSet, start: &str) -> bool {
    let options = Options { max_steps: Some(60), ..Options::default() };
    let mut rewriter = Rewriter::new(set.clone(), &options).unwrap();
    let term = rewriter.read(&Source::new("start", start)).unwrap().remove(0);
    rewriter.normalise(term).is_err()
}

fn attack_family(family: Family, files: u64, least: &[(&str, usize)]) {
    let scale = std::env::var("LINKLESS_TEST_SCALE").map_or(1, |scale| scale.parse().expect("a number"));
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    for seed in 0..files * scale {
        let random = &mut Rng::with_seed(seed);
        let text = family.file(random);
        let Ok(set) = RuleSet::parse(&Source::new("rules", &text)) else { continue };
        let options = Options { seed, ..Options::default() };
        let question = Question { ordered: random.bool(), innermost: random.usize(..4) == 0, from: Vec::new() };
        let file = RuleFile::new(&set, &options, &question).unwrap();
        let about = format!("seed {seed}, {question:?}\n{text}");

        let claims = claims(&file);
        if !claims.termination.is_empty() || !claims.confluence.is_empty() {
            attack(&file, &claims, &about);
            claims
                .termination
                .iter()
                .chain(&claims.confluence)
                .for_each(|method| *counts.entry(method).or_default() += 1);
        }
        let as_the_engine = Steps { is_ordered: true, is_innermost: true };
        if seed % 2 == 0
            && let Some(endless) = guarded::recurrence(&set, &file.main, as_the_engine, &file.budget())
        {
            assert!(claims.termination.is_empty(), "{:?}, but\n{}\n{about}", claims.termination, endless.text);
            // Of several matches, the engine takes one.
            let may_choose = text.contains("bag(") || text.contains("list(");
            assert!(may_choose || runs_for_ever(&set, endless.start().unwrap()), "{}\n{about}", endless.text);
            *counts.entry("endless").or_default() += 1;
        }
    }
    assert!(least.iter().all(|(method, least)| counts.get(method) >= Some(least)), "{counts:#?}");
}

#[test]
fn no_proof_about_guards_and_integers_is_refuted() {
    attack_family(
        Family::Integers,
        150,
        &[("ranking", 20), ("orthogonal", 20), ("locally confluent", 20), ("endless", 8)],
    );
}

#[test]
fn no_proof_about_conditions_on_terms_is_refuted() {
    attack_family(Family::Terms, 150, &[("ranking", 3), ("locally confluent", 20), ("stand-ins", 1)]);
}

#[test]
fn no_proof_about_bags_and_lists_is_refuted() {
    attack_family(Family::Sequences, 150, &[("weights", 50), ("joins", 3), ("stand-ins", 20)]);
}

#[test]
fn no_proof_about_formulas_is_refuted() {
    attack_family(Family::Formulas, 150, &[("weights", 50), ("orthogonal", 5)]);
}

#[test]
fn no_proof_about_sorts_is_refuted() {
    attack_family(Family::Sorts, 150, &[("ranking", 5), ("orthogonal", 50)]);
}
