//! Values for the `param` statements of a rule file.

use std::str::FromStr;

use super::ground::Input;
use super::origin::{Origin, Scope};
use super::scanner::{Scanner, Word};
use super::set::RuleSet;
use super::statement::Statement;
use super::syntax::TermParser;
use crate::base::error::Error;
use crate::base::hash::IndexMap;
use crate::base::source::{Source, nearest};
use crate::term::Symbol;

/// A value that replaces the default of a `param` statement.
///
/// ```
/// use linkless::{Options, Parameter, Rewriter, RuleSet, Source, Style};
///
/// let file = Source::new("mine", "use int  param depth = 3  eval depth + 1");
/// let rules = RuleSet::parse_with(&file, &[Parameter::new("depth", "5")])?;
/// let mut rewriter = Rewriter::new(rules, &Options::default())?;
/// let input = rewriter.evals().remove(0);
/// let result = rewriter.normalise(input)?;
/// let mut text = Vec::new();
/// rewriter.write(&result, Style::Infix, &mut text)?;
/// assert_eq!(text, b"6");
/// # Ok::<(), linkless::Error>(())
/// ```
#[derive(Clone)]
pub struct Parameter {
    name: String,
    value: Source,
    is_optional: bool,
}

impl Parameter {
    /// The value is one term, and is read as an input is.
    pub fn new(name: impl Into<String>, value: impl Into<String>) -> Parameter {
        let name = name.into();
        let value = Source::new(format!("--set {name}"), value.into());
        Parameter { name, value, is_optional: false }
    }

    /// The same, with the value from a file or any other source.
    pub fn from_source(name: impl Into<String>, value: Source) -> Parameter {
        Parameter { name: name.into(), value, is_optional: false }
    }

    /// The same value, for only those rule files that have such a parameter. For any other it is no error.
    #[must_use]
    pub fn optional(self) -> Parameter {
        Parameter { is_optional: true, ..self }
    }

    /// The name of the `param` statement.
    pub fn name(&self) -> &str {
        &self.name
    }
}

/// Reads `NAME=TERM` or `NAME=@FILE`.
impl FromStr for Parameter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Parameter, Error> {
        let Some((name, value)) = text.split_once('=') else {
            return Err(Error::input(format!("`{text}` gives no value; write NAME=TERM or NAME=@FILE")));
        };
        match value.strip_prefix('@') {
            Some(path) => Ok(Parameter::from_source(name.trim(), Source::read(std::path::Path::new(path))?)),
            None => Ok(Parameter::new(name.trim(), value)),
        }
    }
}

/// For a file in a format that has no `param` statements.
pub(crate) fn refuse_parameters(source: &Source, parameters: &[Parameter]) -> Result<(), Error> {
    match parameters.iter().find(|given| !given.is_optional) {
        Some(given) => Err(unknown_parameter(source.name(), &given.name, &[])),
        None => Ok(()),
    }
}

/// A parameter that has no value yet.
struct Pending<'s, 'a> {
    name: Word<'a>,
    declared_in: &'a Source,
    /// The value as it is written, and where.
    value: &'s Input<'a>,
    source: &'a Source,
    scope: Scope,
}

/// A value may name other parameters, in any order but a circle.
pub(super) fn add_parameters<'a>(
    set: &mut RuleSet,
    statements: &[(Origin<'a>, Statement<'a>)],
    given: &'a [Parameter],
    parser: &mut TermParser<'a>,
) -> Result<(), Error> {
    let mut values = Vec::new();
    let mut pending: IndexMap<Symbol, Pending<'_, 'a>> = IndexMap::default();
    for &(origin, ref statement) in statements {
        let Statement::Parameter(name, value) = statement else { continue };
        let scope = origin.scope_of_inputs();
        let declared = set.signature.lookup(name.text, scope);
        let Some(declared) = declared.filter(|it| set.signature.parameters.contains_key(&it.symbol)) else {
            let fault = name.fault(format!("`{}` cannot be the name of a parameter", name.text));
            return Err(origin.source.error(fault.help("choose another name")));
        };
        let source = origin.source;
        pending.insert(declared.symbol, Pending { name: *name, declared_in: source, value, source, scope });
    }

    let symbols = &set.store.symbols;
    for parameter in given {
        let Some(&symbol) = pending.keys().find(|&&symbol| symbols.name(symbol) == parameter.name) else {
            if parameter.is_optional {
                continue;
            }
            let known: Vec<_> = pending.keys().map(|&symbol| symbols.name(symbol)).collect();
            return Err(unknown_parameter(&set.name, &parameter.name, &known));
        };
        let source = &parameter.value;
        let value = Input::parse_whole(parser, Scanner::new(source.text())).map_err(|fault| source.error(fault))?;
        values.push((symbol, value, source));
    }
    for (symbol, value, source) in &values {
        pending[symbol] = Pending { value, source, scope: Scope::Input, ..pending[symbol] };
    }

    while !pending.is_empty() {
        let signature = &set.signature;
        let is_ready = |it: &Pending<'_, '_>| !it.value.awaits_parameter(signature, it.scope);
        let Some(ready) = pending.values().position(is_ready) else {
            let Pending { name, declared_in, .. } = pending[0];
            let fault = name.fault(format!("the value of the parameter `{}` is defined in a circle", name.text));
            return Err(declared_in.error(fault.help("a value cannot name its own parameter")));
        };
        let (symbol, Pending { value, source, scope, .. }) = pending.shift_remove_index(ready).expect("in range");
        let term = value.build(source, signature, &mut set.store, scope).map_err(|fault| source.error(fault))?;
        set.signature.parameters.insert(symbol, Some(set.store.pin(term)));
    }
    Ok(())
}

fn unknown_parameter(file: &str, name: &str, known: &[&str]) -> Error {
    let help = match nearest(name, known.iter().copied()) {
        Some(near) => format!("did you mean `{near}`?"),
        None if known.is_empty() => "it has no `param` statement".into(),
        None => format!("its parameters are {}", known.join(", ")),
    };
    Error::input(format!("{file} has no parameter `{name}`; {help}"))
}
