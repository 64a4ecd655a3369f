//! Parts of a rule as programs of their own, which say how far the rule gets on a term.

use crate::base::hash::{HashMap, IndexSet};
use crate::language::{Condition, Pattern, Rule, VariableId};
use crate::rewrite::code::{ALL_RULES, ProgramId};
use crate::rewrite::planner::Planner;
use crate::term::Symbol;

/// The left side with the conditions before some point.
pub(super) struct Prefix {
    /// The named variables that have values by then.
    pub(super) variables: Vec<VariableId>,
    /// Gives the sequence of those values.
    pub(super) values: ProgramId,
    /// Gives the same, followed by the terms of the next condition, if there is one.
    pub(super) with_terms: Option<ProgramId>,
    /// What rewrites those terms, unless they are compared as they stand.
    pub(super) evaluator: Option<ProgramId>,
}

pub(super) struct Probes {
    pub(super) rule: Rule,
    /// By the number of conditions that they have, from none to all.
    pub(super) prefixes: Vec<Prefix>,
    pub(super) whole: ProgramId,
    /// For parts of the left side, each by itself. They are applied to the sequence of one term.
    pub(super) parts: HashMap<Pattern, ProgramId>,
}

impl Probes {
    pub(super) fn new(planner: &mut Planner<'_>, id: usize) -> Probes {
        let mut rule = planner.rules.rules[id].clone();
        // The probes report values that the rule itself has no use for.
        for variable in &mut rule.variables {
            variable.is_unused = false;
        }
        let prefixes = (0..=rule.conditions.len()).map(|count| prefix(planner, &rule, count)).collect();

        let mut parts = HashMap::default();
        let mut pending = vec![&rule.left];
        while let Some(part) = pending.pop() {
            let Pattern::Apply(_, arguments) = part else { continue };
            pending.extend(arguments);
            if stands_alone(part) {
                let left = Pattern::Apply(Symbol::SEQUENCE, vec![part.clone()]);
                let right = Pattern::Apply(Symbol::SEQUENCE, Vec::new());
                parts.insert(
                    part.clone(),
                    planner.question(Rule { left, conditions: Vec::new(), right, ..rule.clone() }),
                );
            }
        }
        Probes { whole: planner.question(rule.clone()), rule, prefixes, parts }
    }
}

/// A `...` over more than a variable may need values from other parts of the left side.
fn stands_alone(pattern: &Pattern) -> bool {
    let mut alone = true;
    pattern.walk(&mut |part| {
        if let Pattern::Each(body, links) = part {
            alone &= matches!(**body, Pattern::Variable(_)) && links.len() == 1;
        }
    });
    alone
}

fn prefix(planner: &mut Planner<'_>, rule: &Rule, count: usize) -> Prefix {
    let conditions = &rule.conditions[..count];
    let mut bound = IndexSet::default();
    for pattern in std::iter::once(&rule.left).chain(conditions.iter().filter_map(binding_pattern)) {
        pattern.outer_variables(&mut |variable| {
            if pattern.binds(variable) && &*rule.variables[variable].name != "_" {
                bound.insert(variable);
            }
        });
    }
    let variables = Vec::from_iter(bound);

    let mut giving = |terms: Vec<&Pattern>| {
        let values = variables.iter().map(|&variable| Pattern::Variable(variable));
        let right = Pattern::Apply(Symbol::SEQUENCE, values.chain(terms.into_iter().cloned()).collect());
        planner.question(Rule { conditions: conditions.to_vec(), right, ..rule.clone() })
    };
    let values = giving(Vec::new());
    let with_terms = rule.conditions.get(count).map(|next| giving(compared_terms(next)));
    let mut evaluator = Some(ALL_RULES);
    for layer in rule.conditions.get(count).into_iter().flat_map(Condition::layers) {
        match layer {
            Condition::By { rules, .. } => evaluator = Some(planner.by_groups[rules]),
            Condition::Same(..) => evaluator = None,
            _ => {}
        }
    }
    Prefix { variables, values, with_terms, evaluator }
}

/// The sides of the condition that are no patterns.
pub(super) fn compared_terms(condition: &Condition) -> Vec<&Pattern> {
    if condition.is_verbatim() { condition.sides().into() } else { condition.terms() }
}

fn binding_pattern(condition: &Condition) -> Option<&Pattern> {
    match condition {
        Condition::Match { pattern, .. } => Some(pattern),
        Condition::By { inner, .. } => binding_pattern(inner),
        _ => None,
    }
}
