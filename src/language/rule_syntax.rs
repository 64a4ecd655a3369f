//! Rules and their conditions, as they are written.

use super::attribute::Attributes;
use super::rule::MAX_DEPTH;
use super::scanner::{Scanner, Word};
use super::syntax::{Context, Syntax, TermParser};
use crate::base::source::Fault;

#[derive(Clone)]
pub(super) enum ConditionSyntax<'a> {
    Holds(Syntax<'a>),
    Equal(Syntax<'a>, Syntax<'a>),
    Unequal(Syntax<'a>, Syntax<'a>),
    Match(Syntax<'a>, Syntax<'a>),
    Same(Syntax<'a>, Syntax<'a>),
    Not(Box<ConditionSyntax<'a>>),
    /// With the name of a rule or a rule set.
    By(Box<ConditionSyntax<'a>>, Word<'a>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Arrow {
    /// `=>`
    OneWay,
    /// `<=>`
    BothWays,
}

#[derive(Clone)]
pub(super) struct RuleSyntax<'a> {
    pub(super) name: Word<'a>,
    pub(super) left: Syntax<'a>,
    pub(super) arrow: Arrow,
    pub(super) right: Syntax<'a>,
    pub(super) conditions: Vec<ConditionSyntax<'a>>,
    /// With those of its rule set.
    pub(super) attributes: Attributes,
}

pub(super) struct RuleParser<'a, 'p> {
    pub(super) scanner: &'p mut Scanner<'a>,
    pub(super) terms: &'p mut TermParser<'a>,
}

impl<'a> RuleParser<'a, '_> {
    pub(super) fn term(&mut self, enders: &'static [&'static str]) -> Result<Syntax<'a>, Fault> {
        self.terms.term(self.scanner, Context { in_rule: true, enders })
    }

    /// Reads what follows the keyword `rule`. The attributes are those of its rule set.
    pub(super) fn rule(&mut self, mut attributes: Attributes) -> Result<RuleSyntax<'a>, Fault> {
        let form = "a rule reads `rule NAME: LEFT => RIGHT`";
        let name = self.scanner.label("a rule")?;
        attributes.read(self.scanner, ":")?;
        self.scanner.expect(":").map_err(|fault| fault.help(form))?;
        // A file that declares the sign `<=>` keeps it for its terms.
        let is_taken = self.terms.has_infix("<=>");
        let left = self.term(if is_taken { &["=>"] } else { &["=>", "<=>"] })?;
        let arrow = if self.scanner.eat("<=>").is_some() { Arrow::BothWays } else { Arrow::OneWay };
        if arrow == Arrow::OneWay {
            self.scanner.expect("=>").map_err(|fault| fault.help(format!("{form}; a sign needs a declaration")))?;
        }
        let right = self.term(&["if"])?;
        let mut conditions = Vec::new();
        while self.scanner.eat(if conditions.is_empty() { "if" } else { "," }).is_some() {
            conditions.push(self.condition(0)?);
        }
        Ok(RuleSyntax { name, left, arrow, right, conditions, attributes })
    }

    pub(super) fn condition(&mut self, depth: usize) -> Result<ConditionSyntax<'a>, Fault> {
        let condition = self.plain_condition(depth)?;
        if self.scanner.eat("by").is_none() {
            return Ok(condition);
        }
        Ok(ConditionSyntax::By(Box::new(condition), self.scanner.label("a rule or a rule set")?))
    }

    /// One with no `by` after it.
    fn plain_condition(&mut self, depth: usize) -> Result<ConditionSyntax<'a>, Fault> {
        let start = *self.scanner;
        if depth > MAX_DEPTH {
            return Err(start.unexpected("a term").help("this condition is nested too deeply"));
        }
        if !start.sees("not") {
            let fault = match self.comparison() {
                Ok(condition) => return Ok(condition),
                Err(fault) => fault,
            };
            // A bracket may hold a whole condition. If it does not, the first fault says more.
            *self.scanner = start;
            if self.scanner.eat("(").is_none() {
                return Err(fault);
            }
            return self.bracketed(depth).map_err(|_| fault);
        }

        // `not(` may start a term, where `not` is an operator. But the `not` of `use formula` never gives `true`,
        // so as a whole condition it is the keyword.
        let signature = self.terms.signature();
        if let Some(symbol) = signature.symbol("not").filter(|_| start.rest().starts_with("not(")) {
            let is_connective = signature.notations.iter().any(|it| it.symbol == symbol && it.token == "¬");
            match self.comparison() {
                Ok(ConditionSyntax::Holds(_)) if is_connective => {}
                Ok(condition) => return Ok(condition),
                Err(_) => {}
            }
            *self.scanner = start;
        }
        self.scanner.take("not".len());
        Ok(ConditionSyntax::Not(Box::new(self.plain_condition(depth + 1)?)))
    }

    fn bracketed(&mut self, depth: usize) -> Result<ConditionSyntax<'a>, Fault> {
        let condition = self.condition(depth + 1)?;
        self.scanner.expect(")").map(|_| condition)
    }

    fn comparison(&mut self) -> Result<ConditionSyntax<'a>, Fault> {
        // The longer signs come first. A file that declares one of them keeps it for its terms.
        let signs: &'static [&'static str] = match ["===", "!=="].map(|sign| self.terms.has_infix(sign)) {
            [false, false] => &["===", "!==", "==", "!=", ":="],
            [false, true] => &["===", "==", "!=", ":="],
            [true, false] => &["!==", "==", "!=", ":="],
            [true, true] => &["==", "!=", ":="],
        };
        let first = self.term(signs)?;
        let Some(sign) = signs.iter().find_map(|sign| self.scanner.eat(sign)) else {
            return Ok(ConditionSyntax::Holds(first));
        };
        let second = self.term(signs)?;
        Ok(match sign.text {
            "==" => ConditionSyntax::Equal(first, second),
            "!=" => ConditionSyntax::Unequal(first, second),
            "===" => ConditionSyntax::Same(first, second),
            "!==" => ConditionSyntax::Not(Box::new(ConditionSyntax::Same(first, second))),
            _ => ConditionSyntax::Match(first, second),
        })
    }
}
