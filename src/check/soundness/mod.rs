//! Whether rules on formulas and tableaux keep the meaning. docs/soundness.md says what that is.
//!
//! A rule is proved by truth table where that is a proof, and is tried on instances in any case. A step that is right
//! by itself can still make a link with a part beside it, so a calculus is also run, and each whole tableau judged.

mod instances;
mod invariant;
mod meaning;
mod proof;
mod report;
mod trial;
mod verify;

use self::instances::{Instances, Sort, Template};
use self::invariant::ForwardLabels;
use self::meaning::Language;
use self::report::Entry;
use self::trial::{Tally, Target, Trial};
use super::bounded::ground::{Ground, Group};
use super::finding::Finding;
use crate::base::error::Error;
use crate::language::{Pattern, Rule, RuleSet};
use crate::rewrite::Options;
use crate::term::subterms;

/// In visits to a node. A rule that is proved is only tried as a second opinion.
const PROVED_RULE_WORK: u64 = 100_000;
const RULE_WORK: u64 = 3_000_000;
const RUN_WORK: u64 = 30_000_000;

pub(super) fn check(set: &RuleSet, options: &Options) -> Result<Finding, Error> {
    let ground = &mut match Ground::new(set, options)? {
        Ok(ground) => ground,
        Err(primitives) => return Ok(Finding::unhandled(&primitives)),
    };
    let Some(words) = ground.words else { return Ok(report::finding(ground, &[], &[])) };
    let language = Language::new(words, &set.signature, &ground.store);

    let has_meaning =
        |(_, rule): &(usize, &Rule)| ground.is_connective(rule.symbol()) || language.is_tableau_operator(rule.symbol());
    let (rules, helpers): (Vec<_>, Vec<_>) = ground.rules(Group::All).into_iter().partition(has_meaning);
    ground.set_meaningful(rules.iter().map(|(_, rule)| rule.symbol()).collect());

    // Each rule by itself.
    let instances = &mut Instances::new(ground, language);
    let mut entries = Vec::new();
    for &(id, rule) in &rules {
        let target = target(ground, &language, id, rule);
        let sort = if matches!(target, Target::TableauRule(..)) { Sort::Tableau } else { Sort::Formula };
        let mut proof = None;
        if !ground.is_spent() && (sort == Sort::Formula || proof::adds_no_link(ground, &language, rule)) {
            proof = proof::equivalence(ground, &language, rule);
        }
        let templates = instances.templates(ground, rule, sort);
        let work = if proof.is_some() { PROVED_RULE_WORK } else { RULE_WORK };
        entries.push(try_out(ground, instances, language, target, &templates, work, proof));
    }

    // Whole runs, if it is a calculus and the verdict is still open.
    let is_open =
        entries.iter().all(|entry| entry.fault.is_none()) && entries.iter().any(|entry| entry.proof.is_none());
    if is_open
        && let Some(compile) = language.compile
        && rules.iter().any(|(_, rule)| rule.symbol() == compile)
    {
        let start = [instances.start(ground, compile)];
        entries.push(try_out(ground, instances, language, Target::Runs, &start, RUN_WORK, None));
    }

    let helpers: Vec<_> = helpers.into_iter().map(|(_, rule)| rule).collect();
    Ok(report::finding(ground, &entries, &helpers))
}

fn try_out<'a>(
    ground: &mut Ground<'a>,
    instances: &mut Instances<'a>,
    language: Language,
    target: Target,
    templates: &[Template],
    work: u64,
    proof: Option<usize>,
) -> Entry {
    let mut trial = Trial { language, target, tally: Tally::default(), faults: Vec::new() };
    trial.run(ground, instances, templates, work);
    let Trial { tally, faults, .. } = trial;
    let proof = proof.filter(|_| faults.is_empty() && tally.meaningless.is_none());
    Entry {
        target,
        proof,
        tally,
        fault: faults.into_iter().rfind(|fault| verify::is_genuine(ground, &language, fault)),
    }
}

fn target(ground: &Ground<'_>, language: &Language, id: usize, rule: &Rule) -> Target {
    let store = &ground.store;
    let mut is_tableau = false;
    let mut reads_forward_label = false;
    rule.left.walk(&mut |part| match *part {
        Pattern::Apply(top, ref arguments) if language.is_tableau_operator(top) => {
            is_tableau = true;
            let is_ignored =
                |label: &Pattern| matches!(*label, Pattern::Variable(it) if rule.variables[it].is_ignored());
            reads_forward_label |= Some(top) == language.node && !is_ignored(&arguments[1]);
        }
        Pattern::Ground(term) => {
            is_tableau |= subterms(store, term).any(|it| language.is_tableau_operator(store.symbol(it)))
        }
        _ => {}
    });
    if is_tableau {
        Target::TableauRule(id, if reads_forward_label { ForwardLabels::Read } else { ForwardLabels::Ignored })
    } else {
        Target::FormulaRule(id)
    }
}
