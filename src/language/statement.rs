//! The statements of a rule file, as they are written.

use super::check::MAX_DEPTH;
use super::declaration::{self, Declaration};
use super::ground::Input;
use super::scanner::{Scanner, Word};
use super::strategy::StrategySyntax;
use super::syntax::{Context, Syntax, TermParser};
use crate::base::source::{Fault, nearest};

const KEYWORDS: [&str; 7] = ["use", "op", "rule", "ruleset", "strategy", "test", "eval"];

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
    pub(super) is_first: bool,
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
    Rule(RuleSyntax<'a>),
    RuleSet(Word<'a>, Vec<RuleSyntax<'a>>),
    Strategy(Word<'a>, StrategySyntax<'a>),
    Test(usize, Input<'a>, Input<'a>),
    Eval(Input<'a>),
}

/// Just the `use` and `op` statements. They can be found without knowing the notation, since two names never
/// follow each other in a term. So an operator may be declared after its first use.
pub(super) fn declarations(text: &str) -> Result<Vec<Statement<'_>>, Fault> {
    let mut scanner = Scanner::new(text);
    let mut statements = Vec::new();
    while !scanner.at_end() {
        let word = scanner.skip_token();
        let mut ahead = scanner;
        let label = ahead.label("").ok().filter(|label| !label.text.starts_with('-'));
        let ends_a_statement = |label: Word<'_>| label.text == "if" || KEYWORDS.contains(&label.text);
        match word.text {
            "op" if label.is_some() && ahead.sees("/") => {
                statements.push(Statement::Operators(declaration::parse(&mut scanner)?));
            }
            "use" if scanner.sees("\"") || label.is_some_and(|label| !ends_a_statement(label)) => {
                statements.push(parse_use(&mut scanner)?);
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
            "rule" => Statement::Rule(self.rule()?),
            "ruleset" => {
                let name = scanner.label("a rule set")?;
                let is_first = scanner.eat("first").is_some();
                scanner.expect("{")?;
                let mut rules = Vec::new();
                while self.scanner.eat("}").is_none() {
                    self.scanner.eat("rule").ok_or_else(|| self.scanner.unexpected("`rule` or `}`"))?;
                    rules.push(RuleSyntax { is_first, ..self.rule()? });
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
                let help = match nearest(other, KEYWORDS).filter(|_| other.len() > 2) {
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

    fn rule(&mut self) -> Result<RuleSyntax<'a>, Fault> {
        let form = "a rule reads `rule NAME: LEFT => RIGHT`";
        let name = self.scanner.label("a rule")?;
        self.scanner.expect(":").map_err(|fault| fault.help(form))?;
        let left = self.term(&["=>"])?;
        self.scanner.expect("=>").map_err(|fault| fault.help(format!("{form}; a sign needs a declaration")))?;
        let right = self.term(&["if"])?;
        let mut conditions = Vec::new();
        while self.scanner.eat(if conditions.is_empty() { "if" } else { "," }).is_some() {
            conditions.push(self.condition(0)?);
        }
        Ok(RuleSyntax { name, left, right, conditions, is_first: false })
    }

    fn condition(&mut self, depth: usize) -> Result<ConditionSyntax<'a>, Fault> {
        let start = self.scanner;
        if depth > MAX_DEPTH {
            return Err(start.unexpected("a term").help("this condition is nested too deeply"));
        }
        if !start.sees("not") {
            return self.comparison().or_else(|fault| {
                self.scanner = start;
                self.scanner.eat("(").ok_or(()).and_then(|_| self.bracketed(depth).map_err(drop)).map_err(|()| fault)
            });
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
