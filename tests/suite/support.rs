//! Short ways to call the library and the program.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use linkless::{Compiler, Error, Format, Formula, Options, Projection, Rewriter, RuleSet, Source, Style};

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The files of a folder of the project, sorted. There must be some.
pub fn files_in(folder: &str, extensions: &[&str]) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> =
        entries.filter(|path| extensions.iter().any(|it| path.extension() == Some(it.as_ref()))).collect();
    files.sort();
    assert!(!files.is_empty(), "{folder} has no test files");
    files
}

pub fn text_of(write: impl FnOnce(&mut dyn Write) -> Result<(), Error>) -> Result<String, Error> {
    let mut bytes = Vec::new();
    write(&mut bytes)?;
    Ok(String::from_utf8(bytes).unwrap())
}

pub fn options(strategy: &str) -> Options {
    let mut options = Options::default();
    options.strategy = Some(strategy.into());
    options
}

pub fn rewriter(rules: &str, options: &Options) -> Rewriter {
    let loaded = RuleSet::parse(&Source::new("rules", rules)).and_then(|rules| Rewriter::new(rules, options));
    loaded.unwrap_or_else(|error| panic!("{error}\n{rules}"))
}

/// The normal form in prefix text.
pub fn rewrite(rewriter: &mut Rewriter, input: &str) -> Result<String, Error> {
    let term = rewriter.read(&Source::new("input", input))?.remove(0);
    let result = rewriter.normalise(term)?;
    text_of(|out| rewriter.write(&result, Style::Prefix, out))
}

pub fn compiler(rules: &str, options: Options) -> Compiler {
    Compiler::new(RuleSet::load(rules).unwrap(), options)
}

pub fn formula(text: &str) -> Formula {
    Formula::parse(Source::new("input", text)).unwrap()
}

pub fn keeping(scope: &str) -> Projection {
    let mut projection = Projection::default();
    projection.keep = Some(scope.parse().unwrap());
    projection
}

pub fn compile(compiler: &mut Compiler, input: &str, projection: &Projection, format: Format) -> Result<String, Error> {
    text_of(|out| compiler.compile(&formula(input), projection)?.write(format, out))
}

pub struct Outcome {
    pub status: i32,
    pub out: String,
    pub err: String,
}

pub fn command(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_linkless"));
    command.current_dir(folder).args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn run_in(folder: &Path, arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
    let mut child = command(folder, arguments).spawn().unwrap();
    // A command that fails early need not read its input.
    let _ = child.stdin.take().unwrap().write_all(input.as_ref());
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome {
        status: output.status.code().expect("no signal ended it"),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

pub fn run(arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
    run_in(root(), arguments, input)
}

pub fn random_clauses(
    random: &mut fastrand::Rng,
    variables: i32,
    count: usize,
    widths: std::ops::RangeInclusive<usize>,
) -> Vec<Vec<i32>> {
    let mut clause = |_| {
        (0..random.usize(widths.clone()))
            .map(|_| random.i32(1..=variables) * if random.bool() { 1 } else { -1 })
            .collect()
    };
    (0..count).map(&mut clause).collect()
}

pub fn dimacs(variables: i32, clauses: &[Vec<i32>]) -> String {
    let line = |clause: &Vec<i32>| clause.iter().map(|literal| format!("{literal} ")).collect::<String>() + "0\n";
    format!("p cnf {variables} {}\n", clauses.len()) + &clauses.iter().map(line).collect::<String>()
}

/// A term as the oracles see it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Tree(pub String, pub Vec<Tree>);

impl Tree {
    pub fn new(name: &str, arguments: impl IntoIterator<Item = Tree>) -> Tree {
        Tree(name.into(), arguments.into_iter().collect())
    }

    /// Reads prefix text.
    pub fn parse(text: &str) -> Tree {
        let mut open = vec![Tree::new("", [])];
        for piece in text.trim().split_inclusive(['(', ',', ')']) {
            let name = piece.trim_end_matches(['(', ',', ')']);
            if piece.ends_with('(') {
                open.push(Tree::new(name, []));
                continue;
            }
            open.last_mut().unwrap().1.extend((!name.is_empty()).then(|| Tree::new(name, [])));
            if piece.ends_with(')') {
                let done = open.pop().unwrap();
                open.last_mut().unwrap().1.push(done);
            }
        }
        open.remove(0).1.remove(0)
    }

    /// The truth value of a formula, given those of its atoms.
    pub fn holds(&self, atom: &dyn Fn(&Tree) -> bool) -> bool {
        let mut values = self.1.iter().map(|part| part.holds(atom));
        match self.0.as_str() {
            "and" | "theory" | "true" => values.all(|value| value),
            "or" | "false" => values.any(|value| value),
            "not" => values.next() == Some(false),
            "implies" => values.next() <= values.next(),
            "iff" => values.next() == values.next(),
            _ => atom(self),
        }
    }

    pub fn subterms(&self) -> Vec<&Tree> {
        [self].into_iter().chain(self.1.iter().flat_map(Tree::subterms)).collect()
    }
}

impl std::fmt::Display for Tree {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let arguments: Vec<_> = self.1.iter().map(Tree::to_string).collect();
        match self.0.as_str() {
            "..." => write!(out, "{}...", arguments[0]),
            name if arguments.is_empty() => write!(out, "{name}"),
            name => write!(out, "{name}({})", arguments.join(",")),
        }
    }
}
