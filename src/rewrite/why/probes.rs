//! Parts of a rule as programs of their own, which say how far the rule gets on a term.

use crate::base::hash::{HashMap, IndexSet};
use crate::language::{Condition, Pattern, Rule, VariableId};
use crate::rewrite::code::{ALL_RULES, ProgramId};
use crate::rewrite::compile::Primitive;
use crate::rewrite::planner::Planner;
use crate::term::Symbol;

/// The left side with the conditions before some point.
pub(super) struct Prefix {
    /// The named variables that have values by then.
    pub(super) variables: Vec<VariableId>,
    /// Gives the sequence of those values.
    pub(super) values: ProgramId,
    /// Those of the next condition whose normal forms are shown.
    pub(super) terms: Vec<Pattern>,
    /// Gives the values followed by those terms, if there is a next condition.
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

    let terms = rule.conditions.get(count).map_or(Vec::new(), |next| shown_terms(next, planner));
    let mut giving = |terms: &[Pattern]| {
        let values = variables.iter().map(|&variable| Pattern::Variable(variable));
        let right = Pattern::Apply(Symbol::SEQUENCE, values.chain(terms.iter().cloned()).collect());
        planner.question(Rule { conditions: conditions.to_vec(), right, ..rule.clone() })
    };
    let values = giving(&[]);
    let with_terms = rule.conditions.get(count).map(|_| giving(&terms));
    let mut evaluator = Some(ALL_RULES);
    for layer in rule.conditions.get(count).into_iter().flat_map(Condition::layers) {
        match layer {
            Condition::By { rules, .. } => evaluator = Some(planner.by_groups[rules]),
            Condition::Same(..) => evaluator = None,
            _ => {}
        }
    }
    Prefix { variables, values, terms, with_terms, evaluator }
}

/// The sides of the condition that are no patterns. Each comes after the calls among its arguments, since that
/// `N > limit(X)` is `false` says little.
fn shown_terms(condition: &Condition, planner: &Planner<'_>) -> Vec<Pattern> {
    if condition.is_verbatim() {
        return condition.sides().map(Pattern::clone).into();
    }
    let set = planner.rules;
    let is_call = |part: &&Pattern| match **part {
        Pattern::Apply(symbol, _) => {
            planner.primitives.contains_key(&symbol) || set.rules.iter().any(|it| it.symbol() == symbol)
        }
        _ => false,
    };
    let mut terms = Vec::new();
    for side in condition.terms() {
        // Other primitives may take their arguments as they stand.
        if let Pattern::Apply(symbol, arguments) = side
            && matches!(planner.primitives.get(symbol), None | Some(Primitive::Arithmetic(_)))
        {
            terms.extend(arguments.iter().filter(is_call).cloned());
        }
        terms.push(side.clone());
    }
    terms
}

fn binding_pattern(condition: &Condition) -> Option<&Pattern> {
    match condition {
        Condition::Match { pattern, .. } => Some(pattern),
        Condition::By { inner, .. } => binding_pattern(inner),
        _ => None,
    }
}
