//! The goal of a search: `PATTERN`, or `PATTERN if CONDITIONS`.

use typed_arena::Arena;

use super::attribute::Attributes;
use super::builder::Builder;
use super::check::{Surroundings, check};
use super::origin::Scope;
use super::rule::{Condition, Pattern, Rule};
use super::rule_syntax::{Arrow, ConditionSyntax, RuleParser, RuleSyntax};
use super::scanner::{Scanner, Word};
use super::set::RuleSet;
use super::syntax::TermParser;
use crate::base::error::Error;
use crate::base::source::{Fault, Source};
use crate::term::{Store, Symbol};

impl RuleSet {
    /// A rule that applies to the sequence of one term, if all of that term matches. Like an input, the text may have
    /// free symbols. `store` is the rule set's own, which an engine has taken over.
    pub(crate) fn read_goal(&self, source: &Source, store: &mut Store) -> Result<Rule, Error> {
        let syntax = Arena::new();
        let mut terms = TermParser::new(&syntax, &self.signature, store);
        let written = parse(source.text(), &mut terms).map_err(|fault| source.error(fault))?;

        let truth = self.signature.truth(store, true);
        let mut builder = Builder::for_inputs(&self.signature, store, Scope::Input).reading(source);
        let group = |name: Word<'_>| self.names.group_after_by(name.text, name);
        let context = Surroundings { truth, group: &group };
        let mut rule = check(&written, source.place(0), &mut builder, context).map_err(|fault| source.error(fault))?;
        let Condition::Match { pattern, .. } = rule.conditions.remove(0) else {
            unreachable!("`parse` has put it there")
        };
        rule.left = Pattern::Apply(Symbol::SEQUENCE, vec![pattern]);
        Ok(rule)
    }
}

/// Reads the goal as `any => any if PATTERN := any, CONDITIONS`, since only that pattern may be a bare variable.
fn parse<'a>(text: &'a str, terms: &mut TermParser<'a>) -> Result<RuleSyntax<'a>, Fault> {
    // A name that no file declares, so that it fits any sort.
    let any = RuleParser { scanner: &mut Scanner::new("any'term'"), terms }.term(&[])?;
    let mut scanner = Scanner::new(text);
    let mut parser = RuleParser { scanner: &mut scanner, terms };
    let mut conditions = vec![ConditionSyntax::Match(parser.term(&["if"])?, any)];
    while parser.scanner.eat(if conditions.len() == 1 { "if" } else { "," }).is_some() {
        conditions.push(parser.condition(0)?);
    }
    if !scanner.at_end() {
        return Err(scanner.unexpected("the end of the goal").help("a goal reads `PATTERN if CONDITION, CONDITION`"));
    }
    let name = Word { text: "goal", start: 0 };
    Ok(RuleSyntax { name, left: any, arrow: Arrow::OneWay, right: any, conditions, attributes: Attributes::default() })
}
