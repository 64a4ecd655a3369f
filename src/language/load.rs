//! Loading a rule file: gather the files, build the signature, parse, check, resolve the strategies.

use std::path::Path;

use typed_arena::Arena;

use super::attribute::{Attribute, Cue, DEFAULTS};
use super::builder::Builder;
use super::check::{Surroundings, check};
use super::collapse::add_collapsed_rules;
use super::files::{FileKey, Files, bundled_advice, bundled_source};
use super::ground::Input;
use super::origin::Origin;
use super::parameters::{Parameter, add_parameters, refuse_parameters};
use super::rule_syntax::RuleSyntax;
use super::scanner::Word;
use super::set::{RuleSet, Test};
use super::statement::Statement;
use super::strategy::{RuleIds, Strategy, StrategySyntax, is_built_in};
use super::syntax::TermParser;
use super::{declare, rec};
use crate::base::error::Error;
use crate::base::hash::{HashMap, HashSet, IndexMap};
use crate::base::source::{Fault, Source};
use crate::term::Store;

/// More than these only bury the first.
const MAX_REPORTS: usize = 20;

impl RuleSet {
    /// Loads a bundled file by its name, or else the file at that path.
    pub fn load(name_or_path: impl AsRef<Path>) -> Result<RuleSet, Error> {
        RuleSet::load_with(name_or_path, &[])
    }

    /// The same, with values for its `param` statements. Of two values for one name, the later counts.
    pub fn load_with(name_or_path: impl AsRef<Path>, parameters: &[Parameter]) -> Result<RuleSet, Error> {
        let path = name_or_path.as_ref();
        let name = path.to_string_lossy();
        if let Some(source) = bundled_source(&name) {
            return build(&source, FileKey::Bundled(name.into()), parameters);
        }
        if name != "-" && !name.contains(['.', '/']) && !path.exists() {
            let advice = bundled_advice(&name);
            return Err(Error::input(format!("`{name}` is neither a file nor a bundled name; {advice}")));
        }
        RuleSet::parse_with(&Source::read(path)?, parameters)
    }

    /// Loads a rule file from its text, in our own language or in that of the Rewrite Engines Competition.
    pub fn parse(source: &Source) -> Result<RuleSet, Error> {
        RuleSet::parse_with(source, &[])
    }

    /// The same, with values for its `param` statements. See [`Parameter`] for an example.
    pub fn parse_with(source: &Source, parameters: &[Parameter]) -> Result<RuleSet, Error> {
        if !rec::is_rec(source) {
            return build(source, source.path().map_or(FileKey::Unnamed, FileKey::of_path), parameters);
        }
        refuse_parameters(source, parameters)?;
        rec::load(source)
    }
}

fn build(root: &Source, key: FileKey, parameters: &[Parameter]) -> Result<RuleSet, Error> {
    let sources = Arena::new();
    let files = Files::gather(root, key, &sources)?;

    let mut reports = Reports::default();
    let mut store = Store::default();
    let report = |source: &Source, fault| reports.add(source, fault);
    let signature = declare::signature(&files, &mut store, report);
    reports.finish()?;

    let syntax = Arena::new();
    let mut parser = TermParser::new(&syntax, &signature, &store);
    let statements = files.statements(&mut parser)?;

    let mut set = RuleSet { store, signature: signature.clone(), ..RuleSet::empty(root.name()) };
    add_parameters(&mut set, &statements, parameters, &mut parser)?;

    let mut loader = Loader {
        set,
        root,
        statements: &statements,
        reports,
        qualified: HashMap::default(),
        aliased: HashMap::default(),
    };
    loader.add_rules();
    loader.add_default_attributes();
    if loader.reports.0.is_empty() {
        add_collapsed_rules(&mut loader.set);
    }
    loader.add_strategies();
    loader.add_inputs();
    loader.reports.finish()?;
    Ok(loader.set)
}

/// The stages from parsed statements to a rule set.
struct Loader<'s, 'a> {
    set: RuleSet,
    root: &'a Source,
    statements: &'s [(Origin<'a>, Statement<'a>)],
    reports: Reports,
    /// The late rules and rule sets whose names the user has taken, with what they are called instead.
    qualified: HashMap<&'a str, String>,
    /// By file, the rules and rule sets of one that is used with `as`, with what they are called outside it.
    aliased: HashMap<usize, HashMap<&'a str, String>>,
}

/// A rule set, or a rule as a set of one.
struct Group<'a> {
    origin: Origin<'a>,
    statement_at: usize,
    name: Word<'a>,
    ids: RuleIds,
}

impl<'a> Loader<'_, 'a> {
    fn add_rules(&mut self) {
        let truth = self.set.signature.truth(&mut self.set.store, true);
        self.set.store.pin(truth);
        let mut clashes = self.name_rules().into_iter().peekable();
        for (position, &(origin, ref statement)) in self.statements.iter().enumerate() {
            while let Some((_, fault)) = clashes.next_if(|clash| clash.0 == position) {
                self.reports.add(origin.source, fault);
            }
            let local = if origin.bundled.is_some() { Some(&self.qualified) } else { self.aliased.get(&origin.file) };
            let group = |word: Word<'_>| {
                let name = local.and_then(|local| local.get(word.text)).map_or(word.text, String::as_str);
                self.set.names.group_after_by(name, word)
            };
            for syntax in statement.rules() {
                let place = origin.source.place(syntax.name.start);
                let mut builder = Builder::for_rules(&self.set.signature, &mut self.set.store, origin.scope_of_rules())
                    .reading(origin.source);
                match check(syntax, place, &mut builder, Surroundings { truth, group: &group }) {
                    Ok(mut rule) => {
                        rule.name = self.name_of(origin, syntax.name);
                        if let Some(reverse) = &mut rule.reverse {
                            reverse.name.clone_from(&rule.name);
                        }
                        self.set.rules.push(rule);
                    }
                    Err(fault) => self.reports.add(origin.source, fault),
                }
            }
        }
    }

    /// Gives each rule and rule set its name and its positions. Returns a fault for each name that is defined twice,
    /// with the position of its statement.
    fn name_rules(&mut self) -> Vec<(usize, Fault)> {
        let mut groups = Vec::new();
        let names = &mut self.set.names;
        for (statement_at, &(origin, ref statement)) in self.statements.iter().enumerate() {
            let ids = names.rule_count..names.rule_count + statement.rules().len();
            names.rule_count = ids.end;
            if let Statement::RuleSet(name, _) = statement {
                groups.push(Group { origin, statement_at, name: *name, ids: ids.clone().collect() });
            }
            for (rule, id) in statement.rules().iter().zip(ids) {
                groups.push(Group { origin, statement_at, name: rule.name, ids: vec![id] });
                if rule.attributes.has(Attribute::Always) {
                    names.always.push(id);
                }
            }
        }

        let early =
            groups.iter().filter(|group| !group.origin.is_late(group.name.text) && group.origin.alias.is_none());
        let taken: HashSet<&str> = early.map(|group| group.name.text).collect();
        let mut clashes = Vec::new();
        let mut firsts: HashMap<String, (&Source, Word<'_>)> = HashMap::default();
        for Group { origin, statement_at, name: word, ids } in groups {
            if origin.is_late(word.text) && taken.contains(word.text) {
                self.qualified.entry(word.text).or_insert_with(|| origin.qualified(word.text));
            }
            let name = self.name_of(origin, word);
            if let Some(&(first_source, first)) = firsts.get(&name) {
                clashes.push((statement_at, defined_twice(word, first_source, first)));
                continue;
            }
            firsts.insert(name.clone(), (origin.source, word));
            if origin.alias.is_some() {
                self.aliased.entry(origin.file).or_default().insert(word.text, name.clone());
            }
            self.set.names.groups.insert(name, ids);
        }
        clashes
    }

    /// What the rule or rule set that a file defines is called.
    fn name_of(&self, origin: Origin<'_>, name: Word<'a>) -> String {
        match self.qualified.get(name.text) {
            Some(qualified) if origin.is_late(name.text) => qualified.clone(),
            _ => origin.outer_name(name.text),
        }
    }

    fn add_default_attributes(&mut self) {
        let RuleSet { rules, signature, names, .. } = &mut self.set;
        signature.is_first_order = rules.iter().any(|rule| rule.attributes.has(Attribute::FirstOrder));
        for (cue, attribute) in DEFAULTS {
            match cue {
                Cue::Primitive(name) => {
                    let is_declared = signature.symbol(name).is_some_and(|it| signature.primitives.contains_key(&it));
                    signature.is_first_order |= is_declared && attribute == Attribute::FirstOrder;
                }
                Cue::Rule(name) => {
                    let Some(&(file, _)) = self.statements.iter().find(|(_, it)| it.defines_rule(name)) else {
                        continue;
                    };
                    let own_statements = self.statements.iter().filter(|(origin, _)| origin.is(file));
                    let mut own_rules = own_statements.flat_map(|(_, statement)| statement.rules());
                    if own_rules.any(|rule: &RuleSyntax<'_>| rule.attributes.has(attribute)) {
                        continue;
                    }
                    for &id in names.groups.get(&file.outer_name(name)).into_iter().flatten() {
                        // A rule with a fault is missing, and then the set is never used.
                        if let Some(rule) = rules.get_mut(id) {
                            rule.attributes.add(attribute);
                        }
                    }
                }
            }
        }
    }

    /// A strategy may name one that is defined later.
    fn add_strategies(&mut self) {
        let mut pending = self.name_strategies();
        while !pending.is_empty() {
            let waits_for = |at: usize| pending[at].1.first_use(&|name| pending.contains_key(name));
            let Some(ready) = (0..pending.len()).find(|&at| waits_for(at).is_none()) else {
                let word = waits_for(0).expect("none is ready");
                let fault = word.fault(format!("the strategy `{}` is defined in a circle", word.text));
                return self.reports.add(pending[0].0, fault.help("use `repeat` for a loop"));
            };
            let (name, (source, syntax)) = pending.shift_remove_index(ready).expect("in range");
            let strategy = self.set.names.resolve(&syntax).unwrap_or_else(|fault| {
                self.reports.add(source, fault);
                Strategy::Queues(Vec::new())
            });
            // A file that builds on another may have changed its meaning, which the rivals of that would not share.
            let is_inherited = name == "main" && !std::ptr::eq(source, self.root);
            self.set.names.strategies.insert(name, if is_inherited { strategy.alone() } else { strategy });
        }
    }

    /// The definitions by name. A file's own `main` replaces that of a file it uses.
    fn name_strategies(&mut self) -> IndexMap<String, (&'a Source, StrategySyntax<'a>)> {
        let mut definitions = Vec::new();
        for &(origin, ref statement) in self.statements {
            if let Statement::Strategy(name, syntax) = statement {
                definitions.push((origin, *name, syntax));
            }
        }

        // A file that nobody has asked for must not replace the default `main`.
        let is_late = |origin: Origin<'_>, name: &str| origin.is_late(name) && name != "main";
        definitions.retain(|(origin, name, _)| name.text != "main" || !origin.is_late("main") || origin.is_asked_for);
        let mut qualified = HashMap::default();
        for &(origin, name, _) in definitions.iter().filter(|(origin, name, _)| is_late(*origin, name.text)) {
            if definitions
                .iter()
                .any(|(other, own, _)| own.text == name.text && !is_late(*other, own.text) && other.alias.is_none())
            {
                qualified.insert(name.text, origin.qualified(name.text));
            }
        }

        let mut named = IndexMap::default();
        let mut firsts: HashMap<String, (&Source, Word<'_>)> = HashMap::default();
        for &(origin, word, syntax) in &definitions {
            let source = origin.source;
            let name = match qualified.get(word.text) {
                Some(name) if is_late(origin, word.text) => name.clone(),
                _ => origin.outer_name(word.text),
            };
            match firsts.get(&name) {
                _ if is_built_in(word.text) => {
                    let fault = word.fault(format!("`{}` is built in", word.text));
                    self.reports.add(source, fault.help("choose another name"));
                }
                Some(&(first_source, first)) if name != "main" || std::ptr::eq(first_source, source) => {
                    self.reports.add(source, defined_twice(word, first_source, first));
                }
                Some(&(first_source, _)) if std::ptr::eq(first_source, self.root) => {}
                _ => {
                    let mut syntax = syntax.clone();
                    if origin.bundled.is_some() {
                        syntax.rename(&qualified, &self.qualified);
                    } else if origin.alias.is_some() {
                        let own = definitions.iter().filter(|(other, ..)| other.is(origin));
                        let own = own.map(|(_, name, _)| (name.text, origin.outer_name(name.text))).collect();
                        syntax.rename(&own, self.aliased.get(&origin.file).unwrap_or(&HashMap::default()));
                    }
                    firsts.insert(name.clone(), (source, word));
                    named.insert(name, (source, syntax));
                }
            }
        }
        named
    }

    /// A used file's inputs are never run, and its free symbols may be operators here, so its faults do not count.
    fn add_inputs(&mut self) {
        for &(origin, ref statement) in self.statements {
            let is_own = std::ptr::eq(origin.source, self.root);
            if let (Err(fault), true) = (self.add_input(origin, statement), is_own) {
                self.reports.add(origin.source, fault);
            }
        }
    }

    fn add_input(&mut self, origin: Origin<'_>, statement: &Statement<'_>) -> Result<(), Fault> {
        let is_own = std::ptr::eq(origin.source, self.root);
        let RuleSet { signature, store, tests, evals, .. } = &mut self.set;
        let mut build = |input: &Input<'_>| {
            let term = input.build(origin.source, signature, store, origin.scope_of_inputs())?;
            Ok(if is_own { store.pin(term) } else { term })
        };
        match statement {
            Statement::Test(offset, kind, left, right) => {
                let place = origin.source.place(*offset);
                let test = Test { place, kind: *kind, input: build(left)?, expected: build(right)? };
                let sorts = [test.input, test.expected].map(|term| signature.sorts.of_term(store, term));
                if let [Some(a), Some(b)] = sorts {
                    signature.sorts.demand_one([a, b], "the test", right.body.word)?;
                }
                if is_own {
                    tests.push(test);
                }
            }
            Statement::Eval(input) => {
                let term = build(input)?;
                if is_own {
                    evals.push(term);
                }
            }
            _ => {}
        }
        Ok(())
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
