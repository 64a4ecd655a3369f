//! A problem and the files that it includes.

use std::path::{Path, PathBuf};

use super::parser::{Parser, Refusal, Statement};
use super::syntax::{Literals, Syntax};
use crate::base::error::Error;
use crate::base::hash::{HashMap, IndexMap};
use crate::base::source::{Fault, Source, Span, excerpt};

const DEEPEST_INCLUDE: usize = 100;

/// Reads a problem. [`Error::Incomplete`] says that it is in another language of TPTP.
pub(crate) fn read(source: &Source) -> Result<Syntax, Error> {
    let mut reader = Reader { root: source.path().and_then(Path::parent), ..Reader::default() };
    reader.open.extend(source.path().and_then(|path| path.canonicalize().ok()));
    let taken = reader.file(source)?;
    if taken.is_empty() {
        let fault = Fault::new(0..0, "there is no clause in this problem");
        return Err(source.error(fault.help("a clause is written `cnf(name, axiom, p(X) | ~q(X)).`")));
    }
    let Reader { mut syntax, mut clauses, .. } = reader;
    syntax.clauses = taken.keys().filter_map(|&clause| clauses[clause].take()).collect();
    syntax.sort();
    Ok(syntax)
}

/// The names of some clauses, by their positions in [`Reader::clauses`].
type Taken = IndexMap<usize, String>;

#[derive(Default)]
struct Reader<'a> {
    /// The problem's folder.
    root: Option<&'a Path>,
    syntax: Syntax,
    clauses: Vec<Option<Literals>>,
    /// The files being read, and those that are done. Each is read once, however often it is included.
    open: Vec<PathBuf>,
    done: HashMap<PathBuf, Taken>,
}

impl Reader<'_> {
    fn file(&mut self, source: &Source) -> Result<Taken, Error> {
        let refused = |refusal| match refusal {
            Refusal::Malformed(fault) => source.error(fault),
            Refusal::Inappropriate(offset, reason) => Error::Incomplete(format!("{}: {reason}", source.place(offset))),
        };
        let mut parser = Parser::new(source.text()).map_err(refused)?;
        let mut taken = Taken::default();
        while let Some(statement) = parser.statement(&mut self.syntax).map_err(refused)? {
            match statement {
                Statement::Clause { name, literals } => {
                    taken.insert(self.clauses.len(), name);
                    self.clauses.push(literals);
                }
                Statement::Include { path, span, selection } => {
                    let mut included = self.include(source, &path, span)?;
                    if let Some(names) = selection {
                        included.retain(|_, name| names.iter().any(|wanted| wanted.0 == *name));
                        if let Some((name, span)) = names.iter().find(|it| !included.values().any(|name| *name == it.0))
                        {
                            let message = format!("{path} has no clause named `{}`", excerpt(name));
                            return Err(source.error(Fault::new(span.clone(), message)));
                        }
                    }
                    taken.extend(included);
                }
            }
        }
        Ok(taken)
    }

    fn include(&mut self, source: &Source, name: &str, span: Span) -> Result<Taken, Error> {
        let fault = |message: String| Fault::new(span.clone(), message);
        let beside = source.path().and_then(Path::parent).unwrap_or(Path::new(""));
        let library = std::env::var_os("TPTP").map(PathBuf::from);
        let folders = [Some(beside), self.root, library.as_deref()];
        let Some(path) = folders.into_iter().flatten().map(|folder| folder.join(name)).find(|it| it.is_file()) else {
            let help = "it is looked for beside this file, and then in the folder that $TPTP names";
            return Err(source.error(fault(format!("cannot find {name}")).help(help)));
        };
        let unreadable = |why| source.error(fault(format!("cannot read {}: {why}", path.display())));
        let key = path.canonicalize().map_err(unreadable)?;
        if let Some(taken) = self.done.get(&key) {
            return Ok(taken.clone());
        }
        if self.open.contains(&key) {
            return Err(source.error(fault(format!("{name} includes itself"))));
        }
        if self.open.len() >= DEEPEST_INCLUDE {
            return Err(source.error(fault(format!("includes nest more than {DEEPEST_INCLUDE} deep"))));
        }
        self.open.push(key.clone());
        let taken = self.file(&Source::read_file(&path).map_err(unreadable)?)?;
        self.open.pop();
        self.done.insert(key, taken.clone());
        Ok(taken)
    }
}
