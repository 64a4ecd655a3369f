//! The rules that a question is about.

use super::context::Context;
use super::rule::Rule;
use super::terms::Terms;
use crate::base::hash::HashMap;
use crate::check::input::Reading;
use crate::check::question::Steps;
use crate::check::reach::symbols_in;
use crate::check::sorting::keeps_sorts;
use crate::language::{self, RuleSet, Sort};
use crate::term::Symbol;
use crate::term::open::{Fun, Term};

pub(in crate::check::guarded) struct System<'a> {
    pub terms: Terms<'a>,
    /// In the order of the file.
    pub rules: Vec<Rule<'a>>,
    pub steps: Steps,
    /// Conditions also use rules that take no steps here.
    pub has_other_rules: bool,
    by_top: HashMap<Fun, Vec<usize>>,
    /// The sorts of the terms that some step rewrites. `None` if such a term may stand anywhere.
    rewritten_sorts: Option<Vec<Sort>>,
}

impl<'a> System<'a> {
    /// `enabled` are all rules that conditions may use, and `rules` those of them that take steps.
    pub fn new(
        set: &'a RuleSet,
        enabled: &[&'a language::Rule],
        rules: &[&'a language::Rule],
        steps: Steps,
    ) -> Reading<System<'a>> {
        let terms = Terms::new(set, enabled.iter().map(|rule| rule.symbol()).collect());
        if let Some((rule, feature)) = enabled.iter().find_map(|rule| Some((rule, beyond_values(set, rule)?))) {
            return Err(format!("{feature}, in rule {} ({})", rule.name, rule.place));
        }

        let mut system = System {
            rewritten_sorts: rewritten_sorts(set, enabled),
            has_other_rules: enabled.len() > rules.len(),
            rules: Vec::new(),
            by_top: HashMap::default(),
            terms,
            steps,
        };
        let mut built = 0;
        for source in rules {
            let too_large = || format!("a rule as large as {} ({})", source.name, source.place);
            let rule = Rule::new(source, &system.terms, &mut built).ok_or_else(too_large)?;
            let top = rule.left.root().expect("a left side is no variable");
            system.by_top.entry(top).or_default().push(system.rules.len());
            system.rules.push(rule);
        }
        Ok(system)
    }

    /// The rules with the term's top, in order.
    pub fn rules_for(&self, term: &Term) -> &[usize] {
        term.root().and_then(|top| self.by_top.get(&top)).map_or(&[], Vec::as_slice)
    }

    /// The rules that must not apply where this one takes a step.
    pub fn earlier_rules(&self, rule: usize) -> &[usize] {
        let rivals = self.rules_for(&self.rules[rule].left);
        &rivals[..if self.steps.is_ordered { rivals.partition_point(|&other| other < rule) } else { 0 }]
    }

    /// Whether each term has the one derivation that the engine makes, but for the order of steps side by side.
    pub fn is_deterministic(&self) -> bool {
        self.steps.is_ordered && self.steps.is_innermost && self.rules.iter().all(|rule| !rule.may_choose)
    }

    /// The variables of a rule, and what is known once so many of its conditions have held.
    pub fn context_of(&self, rule: usize, guards: usize) -> Context {
        let rule = &self.rules[rule];
        let mut context = Context::of(rule.variables.clone());
        rule.facts(guards).for_each(|fact| context.assume(fact.clone()));
        context
    }

    /// Whether, in a well-sorted term and all its reducts, no step is taken at this argument of the parent.
    pub fn is_inert(&self, parent: &Term, at: usize) -> bool {
        let sort = self.terms.symbol(parent).and_then(|symbol| self.terms.set.signature.sorts.argument(symbol, at));
        self.rewritten_sorts.as_ref().zip(sort).is_some_and(|(rewritten, sort)| !rewritten.contains(&sort))
    }
}

/// Facts take it for granted that numerals and truth constants are normal forms, and that only arithmetic looks at its
/// own operators.
fn beyond_values(set: &RuleSet, rule: &language::Rule) -> Option<&'static str> {
    if rule.symbol() == Symbol::INTEGER {
        return Some("a numeral as a left side");
    }
    let is_truth = ["true", "false"].iter().any(|truth| set.signature.symbol(truth) == Some(rule.symbol()));
    if is_truth && rule.may_rewrite_constant() {
        return Some("a truth constant as a left side");
    }
    let matches_primitive = symbols_in(set, rule.patterns()).iter().any(|it| set.signature.primitives.contains_key(it));
    matches_primitive.then_some("a primitive in a pattern")
}

fn rewritten_sorts(set: &RuleSet, rules: &[&language::Rule]) -> Option<Vec<Sort>> {
    if !rules.iter().all(|rule| keeps_sorts(set, rule)) {
        return None;
    }
    let tops = rules.iter().map(|rule| rule.symbol()).chain(set.signature.primitives.keys().copied());
    tops.map(|top| set.signature.sorts.result(top)).collect()
}
