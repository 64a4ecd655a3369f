//! A checked rule file.

use super::attribute::Attribute;
use super::rule::{Rule, TestKind};
use super::scanner::Scanner;
use super::signature::Signature;
use super::strategy::{Rival, RuleIds, Strategy, StrategyNames, StrategySyntax};
use crate::base::error::Error;
use crate::base::source::Source;
use crate::term::{Store, TermId};

/// A checked rule file, with all that it uses.
///
/// ```
/// use linkless::{RuleSet, Source};
///
/// assert!(RuleSet::parse(&Source::new("mine", "op f/1  rule drop: f(X) => X")).is_ok());
/// let error = RuleSet::parse(&Source::new("mine", "op f/1  rule drop: f(X) => Y")).err().unwrap();
/// assert!(error.to_string().contains("mine:1:28"));
/// ```
#[derive(Clone)]
pub struct RuleSet {
    pub(crate) name: String,
    /// Holds the rules' ground terms, pinned.
    pub(crate) store: Store,
    pub(crate) signature: Signature,
    pub(crate) rules: Vec<Rule>,
    /// Those of used files are left out, as are their `eval` statements.
    pub(crate) tests: Vec<Test>,
    pub(crate) evals: Vec<TermId>,
    pub(super) names: StrategyNames,
}

/// A `test` statement.
#[derive(Clone)]
pub(crate) struct Test {
    /// `file:line`.
    pub(crate) place: String,
    pub(crate) kind: TestKind,
    pub(crate) input: TermId,
    pub(crate) expected: TermId,
}

impl RuleSet {
    pub(super) fn empty(name: &str) -> RuleSet {
        RuleSet {
            name: name.into(),
            store: Store::default(),
            signature: Signature::default(),
            rules: Vec::new(),
            tests: Vec::new(),
            evals: Vec::new(),
            names: StrategyNames::default(),
        }
    }

    /// Whether some rule rewrites `compile(F)` of `use tableau`, so that a [`Compiler`](crate::Compiler) can use it.
    pub fn is_calculus(&self) -> bool {
        let starts = |rule: &Rule| Some(rule.symbol()) == self.signature.symbol("compile");
        self.signature.symbol("tableau'leaf").is_some() && self.rules.iter().any(starts)
    }

    /// The names of its `param` statements, and of those of the files that it uses.
    pub fn parameters(&self) -> impl Iterator<Item = &str> {
        self.signature.parameters.keys().map(|&symbol| self.store.symbols.name(symbol))
    }

    /// The terms of its `test`, `eval` and `param` statements.
    pub(crate) fn inputs(&self) -> Vec<TermId> {
        let tests = self.tests.iter().flat_map(|test| [test.input, test.expected]);
        tests.chain(self.evals.iter().copied()).chain(self.signature.parameters.values().flatten().copied()).collect()
    }

    /// Adds a rule under its own name, and to a rule set.
    pub(super) fn add_named_rule(&mut self, rule: Rule, set: &str) {
        for name in [&rule.name, set] {
            self.names.groups.entry(name.into()).or_default().push(self.rules.len());
        }
        self.rules.push(rule);
        self.names.rule_count += 1;
    }

    /// The strategy that a name or an expression stands for.
    pub(crate) fn strategy(&self, text: &str) -> Result<Strategy, Error> {
        let source = Source::new("--strategy", text);
        let mut scanner = Scanner::new(source.text());
        let syntax = StrategySyntax::parse(&mut scanner, 0).map_err(|fault| source.error(fault))?;
        if !scanner.at_end() {
            return Err(source.error(scanner.unexpected("the end of the strategy")));
        }
        self.names.resolve(&syntax).map_err(|fault| source.error(fault))
    }

    /// Whether the strategy has the bundled calculus of this name as a rival.
    pub(crate) fn takes_turns_with(&self, name: &str, strategy: Option<&str>) -> bool {
        let Ok(Strategy::Turns(_, rivals)) = self.strategy(strategy.unwrap_or("main")) else { return false };
        rivals.iter().any(|rival| matches!(rival, Rival::Calculus(own) if own == name))
    }

    /// Those that have a name.
    pub(crate) fn strategies(&self) -> impl Iterator<Item = &Strategy> {
        self.names.strategies.values()
    }

    pub(crate) fn set_main(&mut self, strategy: Strategy) {
        self.names.strategies.insert("main".into(), strategy);
    }

    /// The rules that the name of a rule or a rule set stands for.
    pub(crate) fn group(&self, name: &str) -> Result<&RuleIds, Error> {
        let unknown = |help| Error::input(format!("{} has no rule or rule set `{name}`; {help}", self.name));
        self.names.group(name).map_err(unknown)
    }

    /// The names of the rules that have the attribute.
    pub(crate) fn names_with(&self, attribute: Attribute) -> impl Iterator<Item = String> {
        self.rules.iter().filter(move |rule| rule.attributes.has(attribute)).map(|rule| rule.name.clone())
    }
}
