//! `linkless as`: taking the place of another compiler, for programs that call one.

mod call;

use std::ffi::OsString;
use std::io::Write;
use std::path::Path;

use clap::{Args, ValueEnum};
use linkless::{Compiler, Count, Error, Formula, Limits, Options, Projection, RuleSet, Scope, Source};

use self::call::Call;
use super::output::Output;
use super::status::bad_input;
use super::supervisor::Supervisor;

/// The aliases are the names of the files that ProbLog and aspmc start.
#[derive(Clone, Copy, ValueEnum)]
enum Other {
    Dsharp,
    #[value(aliases = ["cnf2dDNNF", "c2d_linux"])]
    C2d,
    #[value(alias = "d4_static")]
    D4,
}

/// Take the flags of dsharp, c2d or d4, and write what it would
#[derive(Args)]
#[command(after_help = "Example: linkless as d4 model.cnf -dDNNF -out=model.nnf\n\n\
                        A link to this program that is named dsharp, c2d, cnf2dDNNF or d4 does the same.")]
pub struct As {
    /// The compiler
    compiler: Other,
    /// Its flags, and the CNF file
    #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
    arguments: Vec<OsString>,
}

/// The program's arguments. Under the name of another compiler, they are those of `linkless as NAME`.
pub fn arguments() -> Vec<OsString> {
    let mut arguments: Vec<OsString> = std::env::args_os().collect();
    let own_name = arguments.first().and_then(|path| Path::new(path).file_stem()?.to_str());
    if let Some(name) = own_name.filter(|name| Other::from_str(name, false).is_ok()) {
        let command = ["linkless", "as", name].map(OsString::from);
        arguments.splice(..1, command);
    }
    // Among the other compiler's flags it would not be recognised.
    if arguments.get(1).is_some_and(|command| command == "as") && arguments.iter().any(|word| word == "--help") {
        arguments.splice(2.., ["--help".into()]);
    }
    arguments
}

impl As {
    pub fn run(&self) -> Result<(), Error> {
        let call = match self.compiler {
            Other::Dsharp => Call::of_dsharp(&self.arguments)?,
            Other::C2d => Call::of_c2d(&self.arguments)?,
            Other::D4 => Call::of_d4(&self.arguments)?,
        };
        let limits = Limits::new(call.timeout, None);
        let supervisor = Supervisor::start(&limits);
        let outcome = answer(&call, &limits, &supervisor);
        supervisor.finish();

        if let (Some(count), Some([before, after])) = (outcome?, call.count_line) {
            writeln!(std::io::stdout(), "{before}{count}{after}")?;
        }
        Ok(())
    }
}

/// Writes the circuit if the call asks for one. Gives the count if that was needed.
fn answer(call: &Call, limits: &Limits, supervisor: &Supervisor) -> Result<Option<Count>, Error> {
    let formula = read_clauses(&call.input)?;
    supervisor.notify(formula.notices());
    let mut projection = Projection::default();
    if let Some(path) = &call.exist {
        projection.keep = Some(read_forgotten(path, &formula)?.complement());
    }

    let mut options = Options::default();
    options.limits = limits.clone();
    let mut compiler = Compiler::new(RuleSet::load("ddnnf")?, options);
    let Some(path) = &call.output else { return compiler.count(&formula, &projection).map(Some) };

    let mut count = None;
    Output::to_file(path.clone()).write(supervisor, |out| {
        let mut circuit = compiler.compile(&formula, &projection)?;
        if call.count_line.is_some() {
            count = circuit.count_within(limits)?;
        }
        if call.smooths {
            circuit.smooth_within(limits)?;
        }
        circuit.write_within(call.format, out, limits)
    })?;
    Ok(count)
}

/// To the other compilers a comment means nothing, so a scope, a weight or a factor in one must not count here.
fn read_clauses(path: &Path) -> Result<Formula, Error> {
    let source = Source::read(path)?;
    let mut text = String::with_capacity(source.text().len());
    for line in source.text().lines() {
        if !line.trim_start().starts_with('c') {
            text.push_str(line);
        }
        text.push('\n');
    }

    let name = source.name();
    let formula = Formula::parse(Source::new(name, text))?;
    if !formula.is_dimacs() {
        return Err(bad_input(format_args!("{name} is not DIMACS: it has no line `p cnf VARIABLES CLAUSES`")));
    }
    if formula.is_weighted() {
        return Err(bad_input(format_args!("{name} has weight lines, which only `linkless count` takes")));
    }
    Ok(formula)
}

/// The file of c2d's `-exist`: a number N, and then N variables.
fn read_forgotten(path: &Path, formula: &Formula) -> Result<Scope, Error> {
    let source = Source::read(path)?;
    let name = source.name();
    let mut numbers = Vec::new();
    for (line, text) in (1..).zip(source.text().lines()) {
        for word in text.split_whitespace() {
            let fault = |what: &str| bad_input(format_args!("{name}:{line}: `{word}` is not {what}"));
            let number: usize = word.parse().map_err(|_| fault("a number without a sign"))?;
            if !numbers.is_empty() && (number == 0 || formula.literals(word).is_err()) {
                return Err(fault("a variable of the CNF file"));
            }
            numbers.push(number);
        }
    }

    let Some((&announced, variables)) = numbers.split_first() else {
        return Err(bad_input(format_args!("{name} is empty; it needs a number N, and then N variables")));
    };
    if announced != variables.len() {
        return Err(bad_input(format_args!("{name} announces {announced} variables, but has {}", variables.len())));
    }
    variables.iter().map(usize::to_string).collect::<Vec<_>>().join(",").parse()
}
