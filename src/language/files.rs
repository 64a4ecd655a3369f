//! `use`: finding all the files of a rule set, each once, and putting their statements in order.

use std::path::{Path, PathBuf};

use typed_arena::Arena;

use super::attribute::Attribute;
use super::bundled::bundled;
use super::declaration::Declaration;
use super::origin::{Origin, Uses};
use super::rule_syntax::RuleSyntax;
use super::scanner::{Scanner, Word};
use super::statement::{self, Import, PARAM, Statement, StatementParser, Use};
use super::syntax::TermParser;
use crate::base::error::Error;
use crate::base::hash::{HashSet, IndexMap};
use crate::base::source::{Fault, Source, nearest};

const MAX_NESTING: usize = 100;

/// What makes two `use` statements name one file.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum FileKey {
    Bundled(String),
    Path(PathBuf),
    Unnamed,
}

impl FileKey {
    pub(super) fn of_path(path: &Path) -> FileKey {
        FileKey::Path(path.canonicalize().unwrap_or_else(|_| path.into()))
    }
}

pub(super) fn bundled_source(name: &str) -> Option<Source> {
    bundled().find(|file| file.0 == name).map(|(_, text)| Source::new(format!("<bundled>/{name}.rules"), text))
}

pub(super) fn bundled_advice(name: &str) -> String {
    let names = || bundled().map(|(name, _)| name);
    match nearest(name, names()) {
        Some(near) => format!("did you mean `{near}`?"),
        None => format!("the bundled files are {}", names().collect::<Vec<_>>().join(", ")),
    }
}

/// A file under one name after `as`, or none. It is loaded once for each.
type Loaded<'a> = (FileKey, Option<&'a str>);

struct File<'a> {
    origin: Origin<'a>,
    /// Its `use` statements are still being followed.
    is_open: bool,
    /// For the offset of each of its `use` statements, the file that it is the first to name.
    uses: IndexMap<usize, Option<usize>>,
    /// The rules and rule sets that are asked of it, each with the file that asks. `None` once anyone asks for all.
    wanted: Option<Vec<(&'a Source, Word<'a>)>>,
}

pub(super) struct Files<'a> {
    sources: &'a Arena<Source>,
    /// The root comes first.
    found: IndexMap<Loaded<'a>, File<'a>>,
    /// Each with the position of its file.
    declarations: Vec<(usize, Declaration<'a>)>,
    /// The names in all `sorts` statements.
    pub(super) sorts: Vec<&'a str>,
    pub(super) uses: Uses,
}

impl<'a> Files<'a> {
    pub(super) fn gather(root: &'a Source, key: FileKey, sources: &'a Arena<Source>) -> Result<Files<'a>, Error> {
        let mut files = Files {
            sources,
            found: IndexMap::default(),
            declarations: Vec::new(),
            sorts: Vec::new(),
            uses: Uses::default(),
        };
        files.add(root, (key, None), 0)?;
        files.found[0].wanted = None;
        files.found[0].origin.is_asked_for = true;
        Ok(files)
    }

    /// Those of all files. Where a file has made `param` a sign, only the bundled files have parameters.
    pub(super) fn declarations(&self) -> Vec<(Origin<'a>, &Declaration<'a>)> {
        let is_a_sign = self.declarations.iter().any(|(_, declaration)| declaration.has_token(PARAM));
        let mut all = Vec::new();
        for (file, declaration) in &self.declarations {
            let origin = self.found[*file].origin;
            if !(declaration.is_parameter() && is_a_sign && origin.bundled.is_none()) {
                all.push((origin, declaration));
            }
        }
        all
    }

    pub(super) fn origins(&self) -> impl Iterator<Item = Origin<'a>> {
        self.found.values().map(|file| file.origin)
    }

    fn add(&mut self, source: &'a Source, key: Loaded<'a>, nesting: usize) -> Result<usize, Error> {
        let bundled =
            bundled().map(|(name, _)| name).find(|&name| matches!(&key.0, FileKey::Bundled(it) if it == name));
        let origin = Origin { source, file: self.found.len(), alias: key.1, bundled, is_asked_for: false };
        let file = File { origin, is_open: true, uses: IndexMap::default(), wanted: Some(Vec::new()) };
        let (index, _) = self.found.insert_full(key, file);
        self.uses.0.push(HashSet::from_iter([index]));
        for statement in statement::declarations(source.text()).map_err(|fault| source.error(fault))? {
            match statement {
                Statement::Operators(list) => self.declarations.extend(list.into_iter().map(|one| (index, one))),
                Statement::Sorts(names) => self.sorts.extend(names.iter().map(|name| name.text)),
                Statement::Use(Import { target, alias, names }) => {
                    let alias = alias.map(|alias| alias.text);
                    let (key, new) =
                        self.locate(source, target, alias, nesting).map_err(|fault| source.error(fault))?;
                    let mut first = None;
                    if let Some(used) = new {
                        first = Some(self.add(self.sources.alloc(used), key.clone(), nesting + 1)?);
                    }
                    let reached = self.uses.0[self.found[&key].origin.file].clone();
                    self.uses.0[index].extend(reached);
                    self.found[index].uses.insert(target.word().start, first);
                    self.found[&key].origin.is_asked_for |= bundled.is_none();
                    match (&mut self.found[&key].wanted, names) {
                        (Some(wanted), Some(names)) => wanted.extend(names.into_iter().map(|name| (source, name))),
                        (wanted, _) => *wanted = None,
                    }
                }
                _ => {}
            }
        }
        self.found[index].is_open = false;
        Ok(index)
    }

    /// The file that a `use` names, with its text unless it is loaded already.
    fn locate(
        &self,
        user: &Source,
        target: Use<'_>,
        alias: Option<&'a str>,
        nesting: usize,
    ) -> Result<(Loaded<'a>, Option<Source>), Fault> {
        let word = target.word();
        let path = user.path().and_then(Path::parent).unwrap_or(Path::new("")).join(word.text);
        let key = match target {
            Use::Bundled(_) => FileKey::Bundled(word.text.into()),
            Use::Path(_) => FileKey::of_path(&path),
        };
        let open = self.found.iter().find(|((other, _), file)| file.is_open && *other == key);
        let key = (key, alias);
        let source = match (open.map(|(_, file)| file), target) {
            (None, _) if self.found.contains_key(&key) => return Ok((key, None)),
            (Some(file), _) => {
                let message = format!("{} uses itself, through this statement", file.origin.source.name());
                return Err(word.fault(message).help("move what both files need into a third"));
            }
            _ if nesting == MAX_NESTING => {
                return Err(word.fault(format!("`use` is nested more than {MAX_NESTING} deep")));
            }
            (None, Use::Bundled(_)) => bundled_source(word.text).ok_or_else(|| {
                let help = format!("{} (a path goes in double quotes)", bundled_advice(word.text));
                word.fault(format!("no bundled file is named `{}`", word.text)).help(help)
            })?,
            (None, Use::Path(_)) => Source::read_file(&path).map_err(|why| {
                word.fault(format!("cannot read {}: {why}", path.display())).help("the path is relative to this file")
            })?,
        };
        Ok((key, Some(source)))
    }

    /// All statements, with those of a used file in the place of the first `use` of it.
    pub(super) fn statements(&self, terms: &mut TermParser<'a>) -> Result<Vec<(Origin<'a>, Statement<'a>)>, Error> {
        let mut all = Vec::new();
        self.append_statements(0, terms, &mut all)?;
        terms.enter(None);
        Ok(all)
    }

    fn append_statements(
        &self,
        index: usize,
        terms: &mut TermParser<'a>,
        all: &mut Vec<(Origin<'a>, Statement<'a>)>,
    ) -> Result<(), Error> {
        let File { origin, ref uses, ref wanted, .. } = self.found[index];
        let source = origin.source;
        terms.enter(Some(index));
        let parser = StatementParser { scanner: Scanner::new(source.text()), terms };
        let mut statements = parser.statements().map_err(|fault| source.error(fault))?;
        if let Some(wanted) = wanted {
            select(source, &mut statements, wanted)?;
        }
        for statement in statements {
            let Statement::Use(Import { target, .. }) = statement else {
                all.push((origin, statement));
                continue;
            };
            match uses.get(&target.word().start) {
                Some(&Some(used)) => self.append_statements(used, terms, all)?,
                Some(None) => {}
                None => return Err(source.error(target.word().fault("expected the name of a bundled file, or a path"))),
            }
        }
        Ok(())
    }
}

/// Keeps just the wanted rules of a file, and those that are `always`. Its strategies go, since they may name the others.
fn select(source: &Source, statements: &mut Vec<Statement<'_>>, wanted: &[(&Source, Word<'_>)]) -> Result<(), Error> {
    let mut offered = Vec::new();
    let mut is_wanted = |name: Word<'_>| {
        offered.push(name.text.to_owned());
        wanted.iter().any(|(_, word)| word.text == name.text)
    };
    let is_always = |rule: &RuleSyntax<'_>| rule.attributes.has(Attribute::Always);
    statements.retain_mut(|statement| match statement {
        Statement::Rule(rule) => is_wanted(rule.name) || is_always(rule),
        Statement::RuleSet(name, rules) => {
            let whole = is_wanted(*name);
            rules.retain(|rule| is_wanted(rule.name) || whole || is_always(rule));
            whole || !rules.is_empty()
        }
        other => matches!(other, Statement::Use(..) | Statement::Parameter(..)),
    });
    let Some((user, word)) = wanted.iter().find(|(_, word)| !offered.iter().any(|name| name == word.text)) else {
        return Ok(());
    };
    let help = nearest(word.text, offered.iter().map(String::as_str)).map(|near| format!("did you mean `{near}`?"));
    let fault = word.fault(format!("{} has no rule or rule set `{}`", source.name(), word.text));
    Err(user.error(fault.help(help.unwrap_or_else(|| "name one that the file itself defines".into()))))
}
