//! Writing one answer as text, JSON or CSV. Models are written as they are found, so there may be any number.

use std::io::{self, Write};

use linkless::{Decimal, Error, Limits, Queries};

use super::answer::Answer;

/// How each line of JSON starts. A change that a reader could trip over takes a new version.
const JSON_START: &str = r#"{"version":1,"#;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum To {
    /// Lines of numbers, as in DIMACS
    Text,
    /// The same lines with names, and commas between them
    Names,
    /// One object on one line, with names
    Json,
    /// A table with a header, with names
    Csv,
}

pub struct Reply<'a> {
    pub to: To,
    out: &'a mut dyn Write,
    /// The bracket that closes a list of JSON which has been started.
    open_list: Option<char>,
}

impl<'a> Reply<'a> {
    pub fn new(to: To, out: &'a mut dyn Write) -> Reply<'a> {
        Reply { to, out, open_list: None }
    }

    pub fn is_table(&self) -> bool {
        self.to == To::Csv
    }

    pub fn write(&mut self, answer: Answer<'_>, queries: &Queries, limits: &Limits) -> Result<(), Error> {
        match self.to {
            To::Text | To::Names => self.write_lines(answer, queries, limits),
            To::Json => self.write_json(answer, queries, limits),
            To::Csv => self.write_csv(answer, queries, limits),
        }
    }

    /// Ends the answer with one line that says why there is none, or no more of it.
    pub fn fail(&mut self, error: &Error) -> io::Result<()> {
        let cause = match error {
            Error::Stopped(stop) => stop.to_string(),
            _ => {
                let report = error.to_string();
                let lines: Vec<_> = report.lines().take_while(|line| !line.is_empty()).map(str::trim).collect();
                lines.join(" ").trim_start_matches("error: ").into()
            }
        };
        match (self.to, self.open_list.take()) {
            (To::Json, Some(bracket)) => writeln!(self.out, r#"{bracket},"error":{}}}"#, quoted(&cause)),
            (To::Json, None) => writeln!(self.out, r#"{JSON_START}"error":{}}}"#, quoted(&cause)),
            _ => writeln!(self.out, "error: {cause}"),
        }
    }

    fn write_lines(&mut self, answer: Answer<'_>, queries: &Queries, limits: &Limits) -> Result<(), Error> {
        let has_names = self.to == To::Names;
        let label = |variable: i32| if has_names { queries.label(variable) } else { variable.to_string() };
        let list = |literals: &[i32]| if has_names { labels(literals, queries).join(", ") } else { numbers(literals) };
        let lines: Box<dyn Iterator<Item = String>> = match answer {
            Answer::Verdict { holds, .. } => return Ok(writeln!(self.out, "{}", word(holds))?),
            Answer::Count(count) => return Ok(writeln!(self.out, "{count}")?),
            Answer::Absent { word, .. } => return Ok(writeln!(self.out, "{word}")?),
            Answer::Literals(literals) => return Ok(writeln!(self.out, "{}", list(&literals))?),
            Answer::Classes(classes) => Box::new(classes.into_iter().map(|class| list(&class))),
            Answer::Figures { figures, .. } => Box::new(figures.map(|(it, figure)| format!("{} {figure}", label(it)))),
            Answer::Models(models) => Box::new(models.map(|model| list(&model))),
            Answer::Ranked { models, .. } => {
                Box::new(models.into_iter().map(|ranked| format!("{} {}", ranked.value, list(&ranked.model))))
            }
        };
        for mut line in lines {
            limits.check()?;
            line.push('\n');
            self.out.write_all(line.as_bytes())?;
        }
        Ok(())
    }

    fn write_json(&mut self, answer: Answer<'_>, queries: &Queries, limits: &Limits) -> Result<(), Error> {
        let list = |literals: &[i32]| serde_json::Value::from(labels(literals, queries)).to_string();
        let result = match answer {
            Answer::Verdict { holds, .. } => holds.to_string(),
            Answer::Count(count) => quoted(&count),
            Answer::Absent { .. } => "null".into(),
            Answer::Literals(literals) => list(&literals),
            Answer::Classes(classes) => {
                return self.write_json_list(['[', ']'], classes.iter().map(|it| list(it)), limits);
            }
            Answer::Figures { figures, .. } => {
                let members = figures.map(|(it, figure)| format!("{}:{}", quoted(&queries.label(it)), quoted(&figure)));
                return self.write_json_list(['{', '}'], members, limits);
            }
            Answer::Models(models) => return self.write_json_list(['[', ']'], models.map(|it| list(&it)), limits),
            Answer::Ranked { heading, models } => {
                let objects =
                    models.iter().map(|it| format!(r#"{{"{heading}":"{}","model":{}}}"#, it.value, list(&it.model)));
                return self.write_json_list(['[', ']'], objects, limits);
            }
        };
        Ok(writeln!(self.out, r#"{JSON_START}"result":{result}}}"#)?)
    }

    fn write_json_list(
        &mut self,
        [opening, closing]: [char; 2],
        items: impl Iterator<Item = String>,
        limits: &Limits,
    ) -> Result<(), Error> {
        limits.check()?;
        write!(self.out, r#"{JSON_START}"result":{opening}"#)?;
        self.open_list = Some(closing);
        for (at, item) in items.enumerate() {
            limits.check()?;
            write!(self.out, "{}{item}", if at == 0 { "" } else { "," })?;
        }
        self.open_list = None;
        Ok(writeln!(self.out, "{closing}}}")?)
    }

    fn write_csv(&mut self, answer: Answer<'_>, queries: &Queries, limits: &Limits) -> Result<(), Error> {
        let cell = |literal: i32| queries.name(literal).map_or_else(|| literal.abs().to_string(), as_text);
        let bit = |literal: i32| String::from(if literal > 0 { "1" } else { "0" });
        let header = |headings: &[&str]| headings.iter().map(|&heading| heading.into()).collect::<Vec<String>>();
        let variables = || queries.variables().map(cell);

        let mut table = Table { out: self.out, limits };
        match answer {
            Answer::Verdict { heading, holds } => table.write(header(&[heading]), [header(&[word(holds)])]),
            Answer::Count(count) => table.write(header(&["count"]), [vec![count]]),
            Answer::Absent { headings, .. } => table.write(header(&headings), []),
            Answer::Literals(literals) => {
                table.write(header(&Answer::OF_LITERALS), literals.into_iter().map(|it| vec![cell(it), bit(it)]))
            }
            Answer::Classes(classes) => {
                let members =
                    classes.iter().zip(1..).flat_map(|(class, number)| class.iter().zip(std::iter::repeat(number)));
                table.write(
                    header(&Answer::OF_CLASSES),
                    members.map(|(&it, number): (_, usize)| vec![number.to_string(), cell(it)]),
                )
            }
            Answer::Figures { heading, figures } => {
                table.write(header(&["variable", heading]), figures.map(|(it, figure)| vec![cell(it), figure]))
            }
            Answer::Models(models) => {
                table.write(variables().collect(), models.map(|model| model.into_iter().map(bit).collect()))
            }
            Answer::Ranked { heading, models } => {
                let rows = models
                    .into_iter()
                    .map(|it| [it.value.to_string()].into_iter().chain(it.model.into_iter().map(bit)).collect());
                table.write([heading.into()].into_iter().chain(variables()).collect(), rows)
            }
        }
    }
}

struct Table<'a> {
    out: &'a mut dyn Write,
    limits: &'a Limits,
}

impl Table<'_> {
    fn write(&mut self, header: Vec<String>, rows: impl IntoIterator<Item = Vec<String>>) -> Result<(), Error> {
        // The crate's own error would hide a closed pipe.
        let unwrapped = |error: csv::Error| match error.into_kind() {
            csv::ErrorKind::Io(error) => error,
            _ => unreachable!("all rows have one length"),
        };
        let mut writer = csv::Writer::from_writer(&mut *self.out);
        for row in [header].into_iter().chain(rows) {
            self.limits.check()?;
            writer.write_record(row).map_err(unwrapped)?;
        }
        Ok(writer.flush()?)
    }
}

/// A spreadsheet would run a name that starts like a formula, and change one such as `007` into a number. An
/// apostrophe keeps it text.
fn as_text(name: &str) -> String {
    let is_at_risk = name.starts_with(['=', '+', '-', '@']) || name.parse::<Decimal>().is_ok();
    if is_at_risk { format!("'{name}") } else { name.into() }
}

fn word(holds: bool) -> &'static str {
    if holds { "yes" } else { "no" }
}

fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

fn labels(literals: &[i32], queries: &Queries) -> Vec<String> {
    literals.iter().map(|&literal| queries.label(literal)).collect()
}

/// As DIMACS writes them, with a final 0.
fn numbers(literals: &[i32]) -> String {
    let mut line = String::with_capacity(6 * literals.len() + 2);
    let mut digits = itoa::Buffer::new();
    for &literal in literals {
        line.push_str(digits.format(literal));
        line.push(' ');
    }
    line + "0"
}
