//! Loading a rule file: gather the files, build the signature, parse, check, resolve the strategies.

use std::path::Path;

use typed_arena::Arena;

use super::check::check;
use super::files::{FileKey, Files, bundled_advice, bundled_source};
use super::ground::{Builder, Input};
use super::rule::Rule;
use super::scanner::{Scanner, Word};
use super::signature::Signature;
use super::statement::{RuleSyntax, Statement};
use super::strategy::{RuleIds, Strategy, StrategyNames, StrategySyntax, is_built_in};
use super::syntax::TermParser;
use super::{declaration, rec};
use crate::base::error::Error;
use crate::base::hash::{HashMap, IndexMap};
use crate::base::source::{Fault, Source};
use crate::term::{Store, TermId};

/// More than these only bury the first.
const MAX_REPORTS: usize = 20;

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
    /// Each with its `file:line`. Those of used files are left out, as are their `eval` statements.
    pub(crate) tests: Vec<(String, TermId, TermId)>,
    pub(crate) evals: Vec<TermId>,
    names: StrategyNames,
}

impl RuleSet {
    /// Loads a bundled file by its name, or else the file at that path.
    pub fn load(name_or_path: impl AsRef<Path>) -> Result<RuleSet, Error> {
        let path = name_or_path.as_ref();
        let name = path.to_string_lossy();
        if let Some(source) = bundled_source(&name) {
            return RuleSet::build(&source, FileKey::Bundled(name.into()));
        }
        if name != "-" && !name.contains(['.', '/']) && !path.exists() {
            return Err(Error::input(format!(
                "`{name}` is neither a file nor a bundled name; {}",
                bundled_advice(&name)
            )));
        }
        RuleSet::parse(&Source::read(path)?)
    }

    /// Loads a rule file from its text, in our own language or in that of the Rewrite Engines Competition.
    pub fn parse(source: &Source) -> Result<RuleSet, Error> {
        if rec::is_rec(source) {
            return rec::load(source);
        }
        RuleSet::build(source, source.path().map_or(FileKey::Unnamed, FileKey::of_path))
    }

    /// Whether some rule rewrites `compile(F)` of `use tableau`, so that a [`Compiler`](crate::Compiler) can use it.
    pub fn is_calculus(&self) -> bool {
        let starts = |rule: &Rule| Some(rule.symbol()) == self.signature.symbol("compile");
        self.signature.symbol("tableau'leaf").is_some() && self.rules.iter().any(starts)
    }

    pub(super) fn empty(name: &str) -> RuleSet {
        let (store, signature, rules, tests, evals, names) = Default::default();
        RuleSet { name: name.into(), store, signature, rules, tests, evals, names }
    }

    /// Adds a rule under its own name, and to a rule set.
    pub(super) fn add_named_rule(&mut self, rule: Rule, set: &str) {
        for name in [&rule.name, set] {
            self.names.groups.entry(name.into()).or_default().push(self.rules.len());
        }
        self.rules.push(rule);
        self.names.rule_count += 1;
    }

    fn build(root: &Source, key: FileKey) -> Result<RuleSet, Error> {
        let (sources, syntax) = (Arena::new(), Arena::new());
        let files = Files::gather(root, key, &sources)?;

        let mut reports = Reports::default();
        let mut store = Store::default();
        let signature =
            declaration::signature(&files.declarations, &mut store, |source, fault| reports.add(source, fault));
        reports.finish()?;

        let statements = files.statements(&mut TermParser::new(&syntax, &signature, &store))?;

        let mut set = RuleSet { store, signature: signature.clone(), ..RuleSet::empty(root.name()) };
        set.add_rules(&statements, &mut reports);
        set.add_strategies(&statements, &mut reports);
        for (source, statement) in &statements {
            // A used file's inputs are never run, and its free symbols may be operators here.
            let is_own = std::ptr::eq(*source, root);
            if let (Err(fault), true) = (set.add_input(source, statement, is_own), is_own) {
                reports.add(source, fault);
            }
        }
        reports.finish().map(|()| set)
    }

    fn add_rules(&mut self, statements: &[(&Source, Statement<'_>)], reports: &mut Reports) {
        let truth = self.signature.truth(&mut self.store, true);
        self.store.pin(truth);
        let mut firsts = HashMap::default();
        for &(source, ref statement) in statements {
            let (name, rules): (_, &[RuleSyntax<'_>]) = match statement {
                Statement::Rule(rule) => (None, std::slice::from_ref(rule)),
                Statement::RuleSet(name, rules) => (Some(*name), rules),
                _ => continue,
            };
            let first = self.names.rule_count;
            self.names.rule_count += rules.len();
            let members = rules.iter().zip(first..).map(|(rule, id)| (rule.name, vec![id]));
            for (name, ids) in
                name.map(|name| (name, (first..first + rules.len()).collect())).into_iter().chain(members)
            {
                match firsts.get(name.text) {
                    Some(&(first_source, first)) => reports.add(source, defined_twice(name, first_source, first)),
                    None => {
                        firsts.insert(name.text, (source, name));
                        self.names.groups.insert(name.text.into(), ids);
                    }
                }
            }
            for rule in rules {
                let place = source.place(rule.name.start);
                match check(rule, place, &mut Builder::for_rules(&self.signature, &mut self.store), truth) {
                    Ok(rule) => self.rules.push(rule),
                    Err(fault) => reports.add(source, fault),
                }
            }
        }
    }

    /// A strategy may name one that is defined later. A file's own `main` replaces that of a file it uses.
    fn add_strategies(&mut self, statements: &[(&Source, Statement<'_>)], reports: &mut Reports) {
        let root = self.name.clone();
        let mut pending: IndexMap<&str, (&Source, Word<'_>, &StrategySyntax<'_>)> = IndexMap::default();
        for &(source, ref statement) in statements {
            let Statement::Strategy(name, syntax) = statement else { continue };
            match pending.get(name.text) {
                _ if is_built_in(name.text) => {
                    reports.add(source, name.fault(format!("`{}` is built in", name.text)).help("choose another name"));
                }
                Some(&(first_source, first, _)) if name.text != "main" || std::ptr::eq(first_source, source) => {
                    reports.add(source, defined_twice(*name, first_source, first));
                }
                Some((first_source, ..)) if first_source.name() == root => {}
                _ => drop(pending.insert(name.text, (source, *name, syntax))),
            }
        }

        while !pending.is_empty() {
            let waits_for = |at: usize| pending[at].2.first_use(&|name| pending.contains_key(name));
            let Some(ready) = (0..pending.len()).find(|&at| waits_for(at).is_none()) else {
                let word = waits_for(0).expect("none is ready");
                let fault = word.fault(format!("the strategy `{}` is defined in a circle", word.text));
                return reports.add(pending[0].0, fault.help("use `repeat` for a loop"));
            };
            let (name, (source, _, syntax)) = pending.shift_remove_index(ready).expect("in range");
            let strategy = self.names.resolve(syntax).map_err(|fault| reports.add(source, fault));
            self.names.strategies.insert(name.into(), strategy.unwrap_or_else(|()| Strategy::Queues(Vec::new())));
        }
    }

    fn add_input(&mut self, source: &Source, statement: &Statement<'_>, is_own: bool) -> Result<(), Fault> {
        let mut build = |input: &Input<'_>| {
            input.build(&self.signature, &mut self.store).map(|term| if is_own { self.store.pin(term) } else { term })
        };
        match statement {
            Statement::Test(offset, input, expected) => {
                let test = (source.place(*offset), build(input)?, build(expected)?);
                self.tests.extend(is_own.then_some(test));
            }
            Statement::Eval(input) => self.evals.extend(is_own.then_some(build(input)?)),
            _ => {}
        }
        Ok(())
    }

    /// The strategy that a name or an expression stands for.
    pub(crate) fn strategy(&self, text: &str) -> Result<Strategy, Error> {
        let source = Source::new("--strategy", text);
        let mut scanner = Scanner::new(source.text());
        let strategy = StrategySyntax::parse(&mut scanner, 0).and_then(|syntax| match scanner.at_end() {
            true => self.names.resolve(&syntax),
            false => Err(scanner.unexpected("the end of the strategy")),
        });
        strategy.map_err(|fault| source.error(fault))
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
}

fn defined_twice(name: Word<'_>, first_source: &Source, first: Word<'_>) -> Fault {
    let help = format!("the first is at {}; rename one", first_source.place(first.start));
    name.fault(format!("the name `{}` is defined twice", name.text)).help(help)
}

/// The faults of one stage, which are reported together.
#[derive(Default)]
struct Reports(Vec<String>);

impl Reports {
    fn add(&mut self, source: &Source, fault: Fault) {
        if self.0.len() < MAX_REPORTS {
            self.0.push(source.render(&fault));
        }
    }

    fn finish(&self) -> Result<(), Error> {
        if self.0.is_empty() { Ok(()) } else { Err(Error::Input(self.0.join("\n\n"))) }
    }
}
