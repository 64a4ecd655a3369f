//! The critical peaks of a rule file, and what follows from them.

use super::model::{Fact, Logic, Peak, System};
use super::proof::Join;
use super::search::{find_join, instances};
use super::{report, verify};
use crate::base::budget::Budget;
use crate::check::finding::Finding;
use crate::check::input::Reading;
use crate::check::linear::{Auditor, Finder};
use crate::check::question::Steps;
use crate::language::{Rule, RuleSet};

/// For all peaks, and again for all joins.
pub(super) const WORK: u64 = 60_000_000;
/// Of each open peak.
const MOST_EXAMPLES: usize = 4;

pub(in crate::check) enum Overlaps {
    Confluent(Finding),
    /// This YES holds once the rules are shown to terminate. With what keeps it from holding anyway, if that is little.
    LocallyConfluent(Finding, Option<String>),
    /// With terms that may have two normal forms.
    Open(Finding, Vec<String>),
}

/// `enabled` are all rules that conditions may use, and `rules` those of them that take steps.
pub(in crate::check) fn overlaps(
    set: &RuleSet,
    enabled: &[&Rule],
    rules: &[&Rule],
    steps: Steps,
    budget: &Budget<'_>,
) -> Reading<Overlaps> {
    let system = &System::new(set, enabled, rules, steps)?;
    let solving = budget.share(WORK);
    let finder = Finder::new(&solving);
    let logic = Logic { system, oracle: &finder, budget };
    let (peaks, joins) = peaks_with_joins(logic).ok_or("so many critical pairs")?;

    let is_stable = system.rules.iter().all(|rule| system.instability(rule).is_none());
    if let Some(all) = joins.iter().cloned().collect::<Option<Vec<_>>>().filter(|_| is_stable) {
        let lemmas = finder.lemmas();
        let checker = Logic { oracle: &Auditor(&lemmas), ..logic };
        if verify::is_weakly_orthogonal(checker, &all) {
            return Ok(Overlaps::Confluent(report::orthogonal(checker, &peaks, &joins)));
        }
        if verify::is_locally_confluent(checker, &all) {
            let proof = report::locally_confluent(checker, &peaks, &joins);
            return Ok(Overlaps::LocallyConfluent(proof, report::obstacles_to_orthogonality(system, &all)));
        }
        debug_assert!(budget.is_spent(), "the checker refuses the joins that the search found");
    }

    let guessing = budget.share(WORK / 10);
    let open = peaks.iter().zip(&joins).filter(|(_, join)| join.is_none());
    let examples = open.flat_map(|(peak, _)| examples(Logic { budget: &guessing, ..logic }, peak)).collect();
    Ok(Overlaps::Open(report::open_peaks(logic, &peaks, &joins), examples))
}

pub(super) fn peaks_with_joins(logic: Logic<'_, '_>) -> Option<(Vec<Peak>, Vec<Option<Join>>)> {
    let peaks = Logic { budget: &logic.budget.share(WORK), ..logic }.peaks().ok()?;
    let joining = logic.budget.share(WORK);
    let joins = peaks.iter().map(|peak| find_join(Logic { budget: &joining, ..logic }, peak)).collect();
    Some((peaks, joins))
}

/// Instances in which the conditions hold, and if it can be, the two sides differ.
fn examples(logic: Logic<'_, '_>, peak: &Peak) -> Vec<String> {
    let mut context = peak.sides.context.clone();
    if let [a, b, ..] = &peak.sides.terms[..] {
        context.assume(Fact::same(a.clone(), b.clone()).negated());
    }
    let terms = &logic.system.terms;
    let values = instances(logic, &context, MOST_EXAMPLES);
    values.iter().map(|values| report::ground(terms, &terms.instance(&peak.source, values))).collect()
}
