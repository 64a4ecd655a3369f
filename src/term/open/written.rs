//! Rules as their author wrote them, so that a proof can use the author's names.

use super::substitution::Substitution;
use super::term::{Term, Var};
use crate::base::hash::HashMap;

/// Only the first parts of a large term are asked for names.
const MOST_PARTS: usize = 100;

#[derive(Clone, Debug)]
pub(crate) struct Written {
    pub(crate) left: Term,
    pub(crate) right: Term,
    /// The rule's name, with its file and line.
    pub(crate) label: String,
    /// By variable. A name may be empty.
    pub(crate) variables: Vec<String>,
}

/// By the name of the left side's top.
#[derive(Clone, Debug, Default)]
pub(super) struct WrittenRules(HashMap<String, Vec<Written>>);

/// Different names for some variables.
pub(crate) type Names = Vec<(Var, String)>;

impl WrittenRules {
    pub(super) fn add(&mut self, top: &str, rule: Written) {
        self.0.entry(top.into()).or_default().push(rule);
    }

    /// The most special rule of that top whose left side matches the arguments. Among equals, it is one whose right
    /// side holds those of `right`.
    pub(super) fn origin(&self, top: &str, left: &Term, right: Option<&Term>) -> Option<(&Written, Substitution)> {
        let matching = self.0.get(top)?.iter().rev().filter_map(|rule| {
            let mut matcher = Substitution::default();
            let mut pairs = rule.left.args().iter().zip(left.args());
            let is_match = pairs.len() == left.args().len() && pairs.all(|(a, b)| matcher.extend_to_match(a, b));
            is_match.then_some((rule, matcher))
        });
        matching.max_by_key(|(rule, _)| {
            let is_whole = right == Some(&rule.right);
            let is_part = right.is_some_and(|right| rule.right.subterms().any(|part| part.args() == right.args()));
            (rule.left.size(), is_whole, is_part)
        })
    }

    /// Names each variable of the term after one of a rule that matches there.
    pub(super) fn names(&self, term: &Term, right: Option<&Term>, top: &dyn Fn(&Term) -> Option<String>) -> Names {
        let mut names = Names::new();
        for part in term.subterms().take(MOST_PARTS) {
            let Some((rule, matcher)) = top(part).and_then(|top| self.origin(&top, part, right)) else { continue };
            for (own, value) in matcher.bindings() {
                if let (&Term::Var(variable), Some(name)) = (value, rule.variables.get(own as usize))
                    && !["", "_"].contains(&name.as_str())
                    && names.iter().all(|(named, taken)| *named != variable && taken != name)
                {
                    names.push((variable, name.clone()));
                }
            }
        }
        names
    }
}
