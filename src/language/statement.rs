//! The statements of a rule file, as they are written.

use super::attribute::Attributes;
use super::declaration::{self, Declaration};
use super::ground::Input;
use super::literal::is_numeral;
use super::profile::ProfileSyntax;
use super::rule::TestKind;
use super::rule_syntax::{RuleParser, RuleSyntax};
use super::scanner::{Scanner, Word};
use super::strategy::StrategySyntax;
use super::syntax::TermParser;
use crate::base::source::{Fault, nearest};

const KEYWORDS: [&str; 7] = ["use", "op", "rule", "ruleset", "strategy", "test", "eval"];
/// A keyword only where a name and `=` follow it.
pub(super) const PARAM: &str = "param";
/// A keyword only where the name of a sort follows it.
const SORTS: &str = "sorts";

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

pub(super) struct Import<'a> {
    pub(super) target: Use<'a>,
    /// The name after `as`.
    pub(super) alias: Option<Word<'a>>,
    /// The rules and rule sets to take, if not all.
    pub(super) names: Option<Vec<Word<'a>>>,
}

pub(super) enum Statement<'a> {
    Use(Import<'a>),
    Operators(Vec<Declaration<'a>>),
    Sorts(Vec<Word<'a>>),
    Parameter(Word<'a>, Input<'a>),
    Rule(RuleSyntax<'a>),
    RuleSet(Word<'a>, Vec<RuleSyntax<'a>>),
    Strategy(Word<'a>, StrategySyntax<'a>),
    Test(usize, TestKind, Input<'a>, Input<'a>),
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

/// Just the `use`, `op` and `sorts` statements, and each `param` as the declaration of a constant.
///
/// They can be found without knowing the notation, since two names never
/// follow each other in a term. So an operator may be declared after its first use.
pub(super) fn declarations(text: &str) -> Result<Vec<Statement<'_>>, Fault> {
    let mut scanner = Scanner::new(text);
    let mut statements = Vec::new();
    while !scanner.at_end() {
        let is_string = scanner.sees("\"");
        let word = scanner.skip_token();
        if is_string {
            continue;
        }
        let mut ahead = scanner;
        let label = ahead.label("").ok().filter(|label| !label.text.starts_with('-'));
        let ends_a_statement = move |label: Word<'_>| {
            matches!(label.text, "if" | "by" | SORTS)
                || KEYWORDS.contains(&label.text)
                || label.text == PARAM && parameter_name(ahead).is_some()
        };
        match word.text {
            "rule" => skip_heading(&mut scanner),
            SORTS if label.is_some_and(|label| !ends_a_statement(label)) => {
                // This may yet be a term, so nothing is consumed. A sort too many does no harm.
                statements.extend(parse_sorts(&mut { scanner }).ok());
            }
            "op" if label.is_some() && (ahead.sees("/") || ProfileSyntax::parse(&mut ahead).is_ok()) => {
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

/// Passes over `NAME ATTRIBUTES:`, if that comes next, since `rule op first: ...` declares nothing.
fn skip_heading(scanner: &mut Scanner<'_>) {
    let mut ahead = *scanner;
    if ahead.label("").is_ok() && Attributes::default().read(&mut ahead, ":").is_ok() && ahead.sees(":") {
        *scanner = ahead;
    }
}

fn parse_sorts<'a>(scanner: &mut Scanner<'a>) -> Result<Statement<'a>, Fault> {
    let mut names = Vec::new();
    while names.is_empty() || scanner.eat(",").is_some() {
        names.push(scanner.name().ok_or_else(|| scanner.unexpected("the name of a sort"))?);
    }
    Ok(Statement::Sorts(names))
}

fn parse_use<'a>(scanner: &mut Scanner<'a>) -> Result<Statement<'a>, Fault> {
    let target =
        if scanner.sees("\"") { Use::Path(scanner.string()?) } else { Use::Bundled(scanner.label("a bundled file")?) };
    // The list may stand on either side of `as`.
    let mut names = parse_selection(scanner)?;
    let alias = parse_alias(scanner, target)?;
    if names.is_none() {
        names = parse_selection(scanner)?;
    }
    Ok(Statement::Use(Import { target, alias, names }))
}

fn parse_alias<'a>(scanner: &mut Scanner<'a>, target: Use<'_>) -> Result<Option<Word<'a>>, Fault> {
    let Some(keyword) = scanner.eat("as") else { return Ok(None) };
    if let Use::Bundled(_) = target {
        let help = "all files share its names; `as` is for a file of your own, whose path goes in double quotes";
        return Err(keyword.fault("a bundled file cannot be used with `as`").help(help));
    }
    let before = *scanner;
    match scanner.name().filter(|name| !is_numeral(name.text)) {
        Some(name) => Ok(Some(name)),
        None => Err(before.unexpected("a name for the file")),
    }
}

fn parse_selection<'a>(scanner: &mut Scanner<'a>) -> Result<Option<Vec<Word<'a>>>, Fault> {
    if scanner.eat("{").is_none() {
        return Ok(None);
    }
    let mut names = Vec::new();
    while scanner.eat("}").is_none() {
        if !names.is_empty() {
            scanner.eat(",").ok_or_else(|| scanner.unexpected("`,` or `}`"))?;
        }
        names.push(scanner.label("a rule or a rule set")?);
    }
    Ok(Some(names))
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
            SORTS => parse_sorts(scanner)?,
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
                // A file that declares the sign `==` keeps it for its terms.
                let is_taken = self.terms.has_infix("==");
                let input = Input::parse(self.terms, scanner, if is_taken { &["=>"] } else { &["=>", "=="] })?;
                let kind = if scanner.eat("==").is_some() { TestKind::Equal } else { TestKind::NormalForm };
                if kind == TestKind::NormalForm {
                    scanner.expect("=>")?;
                }
                Statement::Test(before.offset(), kind, input, Input::parse(self.terms, scanner, &[])?)
            }
            "eval" => Statement::Eval(Input::parse(self.terms, scanner, &[])?),
            other => {
                let help = match nearest(other, KEYWORDS.into_iter().chain([PARAM, SORTS])).filter(|_| other.len() > 2)
                {
                    Some(keyword) => format!("did you mean `{keyword}`?"),
                    None => {
                        format!("a statement starts with one of {}; a sign needs a declaration", KEYWORDS.join(", "))
                    }
                };
                return Err(before.unexpected("a statement").help(help));
            }
        })
    }

    fn rule(&mut self, attributes: Attributes) -> Result<RuleSyntax<'a>, Fault> {
        RuleParser { scanner: &mut self.scanner, terms: self.terms }.rule(attributes)
    }
}
