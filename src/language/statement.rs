//! The statements of a rule file, as they are written.

use super::attribute::Attributes;
use super::declaration::{self, Declaration};
use super::ground::Input;
use super::rule::MAX_DEPTH;
use super::scanner::{Scanner, Word};
use super::strategy::StrategySyntax;
use super::syntax::{Context, Syntax, TermParser};
use crate::base::source::{Fault, nearest};

const KEYWORDS: [&str; 7] = ["use", "op", "rule", "ruleset", "strategy", "test", "eval"];
/// A keyword only where a name and `=` follow it.
pub(super) const PARAM: &str = "param";

pub(super) enum ConditionSyntax<'a> {
    Holds(Syntax<'a>),
    Equal(Syntax<'a>, Syntax<'a>),
    Unequal(Syntax<'a>, Syntax<'a>),
    Match(Syntax<'a>, Syntax<'a>),
    Not(Box<ConditionSyntax<'a>>),
}

pub(super) struct RuleSyntax<'a> {
    pub(super) name: Word<'a>,
    pub(super) left: Syntax<'a>,
    pub(super) right: Syntax<'a>,
    pub(super) conditions: Vec<ConditionSyntax<'a>>,
    /// With those of its rule set.
    pub(super) attributes: Attributes,
}

#[derive(Clone, Copy)]
pub(super) enum Use<'a> {
    Bundled(Word<'a>),
    Path(Word<'a>),
}

impl<'a> Use<'a> {
    pub(super) fn word(self) -> Word<'a> {
        let (Use::Bundled(word) | Use::Path(word)) = self;
        word
    }
}

pub(super) enum Statement<'a> {
    /// With the rules and rule sets to take, if not all.
    Use(Use<'a>, Option<Vec<Word<'a>>>),
    Operators(Vec<Declaration<'a>>),
    Parameter(Word<'a>, Input<'a>),
    Rule(RuleSyntax<'a>),
    RuleSet(Word<'a>, Vec<RuleSyntax<'a>>),
    Strategy(Word<'a>, StrategySyntax<'a>),
    Test(usize, Input<'a>, Input<'a>),
    Eval(Input<'a>),
}

impl<'a> Statement<'a> {
    /// The rules that it defines.
    pub(super) fn rules(&self) -> &[RuleSyntax<'a>] {
        match self {
            Statement::Rule(rule) => std::slice::from_ref(rule),
            Statement::RuleSet(_, rules) => rules,
            _ => &[],
        }
    }

    /// Whether it defines a rule or a rule set of this name.
    pub(super) fn defines_rule(&self, name: &str) -> bool {
        matches!(self, Statement::RuleSet(set, _) if set.text == name)
            || self.rules().iter().any(|rule| rule.name.text == name)
    }
}

/// The name of `param NAME =`, where the scanner stands after the keyword.
fn parameter_name(mut scanner: Scanner<'_>) -> Option<Word<'_>> {
    // These three may follow a term that ends in the name `param`, and be followed by a declared sign.
    let name = scanner.name().filter(|name| !matches!(name.text, "if" | "test" | "eval"))?;
    scanner.sees("=").then_some(name)
}

/// Just the `use` and `op` statements, and each `param` as the declaration of a constant.
///
/// They can be found without knowing the notation, since two names never
/// follow each other in a term. So an operator may be declared after its first use.
pub(super) fn declarations(text: &str) -> Result<Vec<Statement<'_>>, Fault> {
    let mut scanner = Scanner::new(text);
    let mut statements = Vec::new();
    while !scanner.at_end() {
        let word = scanner.skip_token();
        let mut ahead = scanner;
        let label = ahead.label("").ok().filter(|label| !label.text.starts_with('-'));
        let ends_a_statement = |label: Word<'_>| {
            label.text == "if"
                || KEYWORDS.contains(&label.text)
                || label.text == PARAM && parameter_name(ahead).is_some()
        };
        match word.text {
            "op" if label.is_some() && ahead.sees("/") => {
                statements.push(Statement::Operators(declaration::parse(&mut scanner)?));
            }
            "use" if scanner.sees("\"") || label.is_some_and(|label| !ends_a_statement(label)) => {
                statements.push(parse_use(&mut scanner)?);
            }
            PARAM => {
                if let Some(name) = parameter_name(scanner) {
                    statements.push(Statement::Operators(vec![Declaration::parameter(name)]));
                }
            }
            _ => {}
        }
    }
    Ok(statements)
}

fn parse_use<'a>(scanner: &mut Scanner<'a>) -> Result<Statement<'a>, Fault> {
    let target =
        if scanner.sees("\"") { Use::Path(scanner.string()?) } else { Use::Bundled(scanner.label("a bundled file")?) };
    if scanner.eat("{").is_none() {
        return Ok(Statement::Use(target, None));
    }
    let mut names = Vec::new();
    while scanner.eat("}").is_none() {
        if !names.is_empty() {
            scanner.eat(",").ok_or_else(|| scanner.unexpected("`,` or `}`"))?;
        }
        names.push(scanner.label("a rule or a rule set")?);
    }
    Ok(Statement::Use(target, Some(names)))
}

pub(super) struct StatementParser<'a, 'p> {
    pub(super) scanner: Scanner<'a>,
    pub(super) terms: &'p mut TermParser<'a>,
}

impl<'a> StatementParser<'a, '_> {
    pub(super) fn statements(mut self) -> Result<Vec<Statement<'a>>, Fault> {
        let mut statements = Vec::new();
        while !self.scanner.at_end() {
            statements.push(self.statement()?);
        }
        Ok(statements)
    }

    fn statement(&mut self) -> Result<Statement<'a>, Fault> {
        let before = self.scanner;
        let scanner = &mut self.scanner;
        Ok(match scanner.name().map_or("", |keyword| keyword.text) {
            "use" => parse_use(scanner)?,
            "op" => Statement::Operators(declaration::parse(scanner)?),
            PARAM => {
                let form = "a parameter reads `param NAME = TERM`";
                let name = scanner.name().ok_or_else(|| scanner.unexpected("the name of a parameter").help(form))?;
                scanner.expect("=").map_err(|fault| fault.help(form))?;
                Statement::Parameter(name, Input::parse(self.terms, scanner, &[])?)
            }
            "rule" => Statement::Rule(self.rule(Attributes::default())?),
            "ruleset" => {
                let name = scanner.label("a rule set")?;
                let mut attributes = Attributes::default();
                attributes.read(scanner, "{")?;
                scanner.expect("{")?;
                let mut rules = Vec::new();
                while self.scanner.eat("}").is_none() {
                    self.scanner.eat("rule").ok_or_else(|| self.scanner.unexpected("`rule` or `}`"))?;
                    rules.push(self.rule(attributes)?);
                }
                Statement::RuleSet(name, rules)
            }
            "strategy" => {
                let name = scanner.label("a strategy")?;
                scanner.expect("=")?;
                Statement::Strategy(name, StrategySyntax::parse(scanner, 0)?)
            }
            "test" => {
                let input = Input::parse(self.terms, scanner, &["=>"])?;
                scanner.expect("=>")?;
                Statement::Test(before.offset(), input, Input::parse(self.terms, scanner, &[])?)
            }
            "eval" => Statement::Eval(Input::parse(self.terms, scanner, &[])?),
            other => {
                let help = match nearest(other, KEYWORDS.into_iter().chain([PARAM])).filter(|_| other.len() > 2) {
                    Some(keyword) => format!("did you mean `{keyword}`?"),
                    None => {
                        format!("a statement starts with one of {}; a sign needs a declaration", KEYWORDS.join(", "))
                    }
                };
                return Err(before.unexpected("a statement").help(help));
            }
        })
    }

    fn term(&mut self, enders: &'static [&'static str]) -> Result<Syntax<'a>, Fault> {
        self.terms.term(&mut self.scanner, Context { in_rule: true, enders })
    }

    /// Reads what follows the keyword `rule`. The attributes are those of its rule set.
    fn rule(&mut self, mut attributes: Attributes) -> Result<RuleSyntax<'a>, Fault> {
        let form = "a rule reads `rule NAME: LEFT => RIGHT`";
        let name = self.scanner.label("a rule")?;
        attributes.read(&mut self.scanner, ":")?;
        self.scanner.expect(":").map_err(|fault| fault.help(form))?;
        let left = self.term(&["=>"])?;
        self.scanner.expect("=>").map_err(|fault| fault.help(format!("{form}; a sign needs a declaration")))?;
        let right = self.term(&["if"])?;
        let mut conditions = Vec::new();
        while self.scanner.eat(if conditions.is_empty() { "if" } else { "," }).is_some() {
            conditions.push(self.condition(0)?);
        }
        Ok(RuleSyntax { name, left, right, conditions, attributes })
    }

    fn condition(&mut self, depth: usize) -> Result<ConditionSyntax<'a>, Fault> {
        let start = self.scanner;
        if depth > MAX_DEPTH {
            return Err(start.unexpected("a term").help("this condition is nested too deeply"));
        }
        if !start.sees("not") {
            let fault = match self.comparison() {
                Ok(condition) => return Ok(condition),
                Err(fault) => fault,
            };
            // A bracket may hold a whole condition. If it does not, the first fault says more.
            self.scanner = start;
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
            self.scanner = start;
        }
        self.scanner.take("not".len());
        Ok(ConditionSyntax::Not(Box::new(self.condition(depth + 1)?)))
    }

    fn bracketed(&mut self, depth: usize) -> Result<ConditionSyntax<'a>, Fault> {
        let condition = self.condition(depth + 1)?;
        self.scanner.expect(")").map(|_| condition)
    }

    fn comparison(&mut self) -> Result<ConditionSyntax<'a>, Fault> {
        const SIGNS: &[&str] = &["==", "!=", ":="];
        let first = self.term(SIGNS)?;
        Ok(match SIGNS.iter().find_map(|sign| self.scanner.eat(sign)).map(|sign| sign.text) {
            None => ConditionSyntax::Holds(first),
            Some("==") => ConditionSyntax::Equal(first, self.term(SIGNS)?),
            Some("!=") => ConditionSyntax::Unequal(first, self.term(SIGNS)?),
            Some(_) => ConditionSyntax::Match(first, self.term(SIGNS)?),
        })
    }
}
