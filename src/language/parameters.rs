//! Values for the `param` statements of a rule file.

use std::str::FromStr;

use crate::base::error::Error;
use crate::base::source::Source;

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
    pub(super) name: String,
    pub(super) value: Source,
}

impl Parameter {
    /// The value is one term, and is read as an input is.
    pub fn new(name: impl Into<String>, value: impl Into<String>) -> Parameter {
        let name = name.into();
        let value = Source::new(format!("--set {name}"), value.into());
        Parameter { name, value }
    }

    /// The same, with the value from a file or any other source.
    pub fn from_source(name: impl Into<String>, value: Source) -> Parameter {
        Parameter { name: name.into(), value }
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
