//! The format of the Rewrite Engines Competition, read into the same rule sets as our own language.
//!
//! Sorts are ignored, since no name is overloaded. The rules of an operator `f` are named `f-1`, `f-2` and so on.

use std::path::Path;

use typed_arena::Arena;

use super::attribute::Attributes;
use super::builder::Builder;
use super::check::{Surroundings, check};
use super::rule_syntax::{Arrow, ConditionSyntax, RuleSyntax};
use super::scanner::{Scanner, Word, is_name_char};
use super::set::RuleSet;
use super::signature::Declared;
use super::syntax::{Form, Syntax};
use crate::base::error::Error;
use crate::base::hash::{HashMap, HashSet, IndexMap};
use crate::base::source::{Fault, Source};
use crate::term::Theory;

const SECTIONS: [&str; 8] = ["SORTS", "CONS", "OPNS", "VARS", "RULES", "EVAL", "META", "END-SPEC"];
const MAX_NESTING: usize = 100;

pub(super) fn is_rec(source: &Source) -> bool {
    Scanner::new(source.text()).sees("REC-SPEC") || source.name().ends_with(".rec")
}

#[derive(Default)]
struct Spec<'a> {
    operators: Vec<(Word<'a>, u32)>,
    rules: Vec<RuleSyntax<'a>>,
    evals: Vec<Syntax<'a>>,
}

pub(super) fn load(root: &Source) -> Result<RuleSet, Error> {
    let sources = Arena::new();
    let syntax = Arena::new();
    let mut importer = Importer { sources: &sources, syntax: &syntax, specs: Vec::new(), is_done: IndexMap::default() };
    importer.read(root)?;

    // The files use each other's names freely, so all are declared first.
    let mut set = RuleSet::empty(root.name());
    for (source, &(name, arity)) in
        importer.specs.iter().flat_map(|(source, spec)| spec.operators.iter().map(move |it| (source, it)))
    {
        let theory = Theory::Free(arity);
        let declared = Declared { symbol: set.store.symbols.intern(name.text, theory), theory };
        if set.signature.declared.entry(name.text.into()).or_insert(declared).theory != theory {
            return Err(source.error(
                name.fault(format!("`{}` is declared with two numbers of arguments", name.text)).help("rename one"),
            ));
        }
    }
    if let Some(name) = ["true", "false"]
        .into_iter()
        .find(|&it| set.signature.declared.get(it).is_some_and(|it| it.theory != Theory::Free(0)))
    {
        return Err(Error::input(format!("{}: `{name}` must be a constant", root.name())));
    }
    set.signature.declare_truths(&mut set.store);
    let truth = set.signature.truth(&mut set.store, true);
    let context = Surroundings { truth, group: &|_| unreachable!("the format has no `by`") };
    let mut counts: HashMap<&str, usize> = HashMap::default();
    for (source, spec) in &importer.specs {
        for syntax in &spec.rules {
            let mut builder = Builder::for_rec(&set.signature, &mut set.store);
            let mut rule = check(syntax, source.place(syntax.name.start), &mut builder, context)
                .map_err(|fault| source.error(fault))?;
            rule.name = format!(
                "{}-{}",
                rule.name,
                counts.entry(syntax.name.text).and_modify(|count| *count += 1).or_insert(1)
            );
            set.add_named_rule(rule, syntax.name.text);
        }
        for eval in &spec.evals {
            let term =
                Builder::for_rec(&set.signature, &mut set.store).term(eval).map_err(|fault| source.error(fault))?;
            set.evals.push(set.store.pin(term));
        }
    }
    Ok(set)
}

struct Importer<'a> {
    sources: &'a Arena<Source>,
    syntax: &'a Arena<Syntax<'a>>,
    /// Each file after those that it imports.
    specs: Vec<(&'a Source, Spec<'a>)>,
    is_done: IndexMap<&'a str, bool>,
}

impl<'a> Importer<'a> {
    fn read(&mut self, source: &'a Source) -> Result<(), Error> {
        let mut parser =
            Parser { scanner: Scanner::new(source.text()), arena: self.syntax, variables: HashSet::default() };
        let imports = parser.header().map_err(|fault| source.error(fault))?;
        self.is_done.insert(source.name(), false);
        for import in imports {
            let path = source.path().unwrap_or(Path::new("-")).with_file_name(import.text.to_lowercase() + ".rec");
            let failure = |message| source.error(import.fault(message));
            match self.is_done.get(&*path.to_string_lossy()) {
                Some(true) => {}
                Some(false) => return Err(failure(format!("{} imports itself, through this name", path.display()))),
                None if self.is_done.values().filter(|&&done| !done).count() > MAX_NESTING => {
                    return Err(failure("imports are nested too deeply".into()));
                }
                None => {
                    let imported = Source::read_file(&path)
                        .map_err(|why| failure(format!("cannot read {}: {why}", path.display())))?;
                    self.read(self.sources.alloc(imported))?;
                }
            }
        }
        self.is_done.insert(source.name(), true);
        self.specs.push((source, parser.sections().map_err(|fault| source.error(fault))?));
        Ok(())
    }
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    arena: &'a Arena<Syntax<'a>>,
    variables: HashSet<&'a str>,
}

impl<'a> Parser<'a> {
    fn name(&mut self, what: &str) -> Result<Word<'a>, Fault> {
        self.scanner
            .take_while(|letter| is_name_char(letter) || letter == '"')
            .ok_or_else(|| self.scanner.unexpected(what))
    }

    fn in_section(&self) -> bool {
        !self.scanner.at_end() && !SECTIONS.iter().any(|section| self.scanner.sees(section))
    }

    /// The names up to `end`, or with none, up to the next section.
    fn names(&mut self, what: &str, end: Option<&str>) -> Result<Vec<Word<'a>>, Fault> {
        let mut names = Vec::new();
        while end.map_or(self.in_section(), |end| self.scanner.eat(end).is_none()) {
            names.push(self.name(what)?);
        }
        Ok(names)
    }

    /// Gives the imports.
    fn header(&mut self) -> Result<Vec<Word<'a>>, Fault> {
        self.scanner.expect("REC-SPEC")?;
        self.name("the name of the specification")?;
        if self.scanner.eat(":").is_some() { self.names("the name of an import", None) } else { Ok(Vec::new()) }
    }

    fn sections(&mut self) -> Result<Spec<'a>, Fault> {
        let mut spec = Spec::default();
        loop {
            let section = SECTIONS.iter().find_map(|section| self.scanner.eat(section));
            let section = section.ok_or_else(|| self.scanner.unexpected("a section or `END-SPEC`"))?;
            match section.text {
                "END-SPEC" => return Ok(spec),
                "META" => {
                    return Err(section
                        .fault("a META section is a program, and is not run")
                        .help("put the terms that it prints under EVAL"));
                }
                _ => {}
            }
            while self.in_section() {
                match section.text {
                    "SORTS" => _ = self.name("a sort")?,
                    "CONS" | "OPNS" => {
                        let name = self.name("an operator")?;
                        self.scanner.expect(":")?;
                        spec.operators.push((name, self.names("a sort or `->`", Some("->"))?.len() as u32));
                        self.name("a sort")?;
                    }
                    "VARS" => {
                        let names = self.names("a variable or `:`", Some(":"))?;
                        self.variables.extend(names.iter().map(|name| name.text));
                        self.name("a sort")?;
                    }
                    "RULES" => spec.rules.push(self.rule()?),
                    _ => {
                        self.variables.clear();
                        spec.evals.push(self.term()?);
                    }
                }
            }
        }
    }

    fn rule(&mut self) -> Result<RuleSyntax<'a>, Fault> {
        let left = self.term()?;
        self.scanner.expect("->")?;
        let right = self.term()?;
        let mut conditions = Vec::new();
        // An operator may be called `if`. Then it starts the next rule, with a bracket.
        let is_call = |scanner: &Scanner<'_>| {
            scanner.rest().strip_prefix("if").is_some_and(|after| after.trim_start().starts_with('('))
        };
        while !is_call(&self.scanner) && self.scanner.eat(if conditions.is_empty() { "if" } else { "and-if" }).is_some()
        {
            let first = self.term()?;
            let sign = self
                .scanner
                .eat("<>")
                .or_else(|| self.scanner.eat("="))
                .ok_or_else(|| self.scanner.unexpected("`=` or `<>`"))?;
            let compare = if sign.text == "=" { ConditionSyntax::Equal } else { ConditionSyntax::Unequal };
            conditions.push(compare(first, self.term()?));
        }
        Ok(RuleSyntax {
            name: left.word,
            left,
            arrow: Arrow::OneWay,
            right,
            conditions,
            attributes: Attributes::default(),
        })
    }

    fn term(&mut self) -> Result<Syntax<'a>, Fault> {
        let mut open = Vec::new();
        let mut operands = Vec::new();
        loop {
            let word = self.name("a term")?;
            if self.scanner.eat("(").is_some() {
                open.push((word, operands.len()));
                continue;
            }
            let form = if self.variables.contains(word.text) { Form::Variable(None) } else { Form::Name };
            operands.push(Syntax::new(form, word, &[]));
            while !open.is_empty() && self.scanner.eat(",").or_else(|| self.scanner.eat(";")).is_none() {
                self.scanner.eat(")").ok_or_else(|| self.scanner.unexpected("`,` or `)`"))?;
                let (word, first) = open.pop().expect("not empty");
                let arguments = self.arena.alloc_extend(operands.drain(first..));
                operands.push(Syntax::new(Form::Name, word, arguments));
            }
            if open.is_empty() {
                return Ok(operands[0]);
            }
        }
    }
}
