//! The line of JSON that a job writes. docs/parallel.md lists its fields.

use std::io::Write;

use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use serde_json::Value;

use super::cube::{Cube, Task};
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::circuit::{Circuit, Count, Format, Number};

const VERSION: u64 = 1;
/// How each line starts. Nowhere else can it have this text, since a quote within a string is escaped.
const START: &str = "{\"version\":";

pub(super) fn write_count(cube: &Cube, count: &Count, out: &mut dyn Write) -> Result<(), Error> {
    let number = match &count.number {
        Number::Whole(number) => format!("\"count\":\"{number}\""),
        Number::Fraction(ratio) => format!("\"weight\":\"{}/{}\"", ratio.numerator(), ratio.denominator()),
    };
    let result = format!("\"satisfiable\":{},\"projected\":{},{number}", count.is_satisfiable, count.is_projected);
    write_line(cube, Task::Count, &result, out)
}

pub(super) fn write_circuit(cube: &Cube, circuit: &Circuit, limits: &Limits, out: &mut dyn Write) -> Result<(), Error> {
    let mut text = Vec::new();
    circuit.write_within(Format::Nnf, &mut text, limits)?;
    write_line(cube, Task::Compile, &format!("\"nnf\":{}", Value::from(String::from_utf8_lossy(&text))), out)
}

fn write_line(cube: &Cube, task: Task, result: &str, out: &mut dyn Write) -> Result<(), Error> {
    let Cube { job, jobs, fingerprint, literals } = cube;
    let task = task.name();
    let literals = Value::from_iter(literals.iter().map(|literal| literal.to_dimacs()));
    let line = format!(
        "{START}{VERSION},\"task\":\"{task}\",\"fingerprint\":\"{fingerprint:016x}\",\
         \"job\":{job},\"jobs\":{jobs},\"cube\":{literals},{result}}}\n"
    );
    Ok(out.write_all(line.as_bytes())?)
}

/// The result of one job, as it was read.
pub(super) struct Record {
    /// Its file and line.
    pub(super) place: String,
    pub(super) cube: Cube,
    fields: Value,
}

impl Record {
    /// `None` if the line is cut short, as by a job that died while it wrote.
    pub(super) fn read(line: &str, place: String, task: Task) -> Result<Option<Record>, Error> {
        let refuse = |why: &str| Error::input(format!("{place}: {why}"));
        // Such a line has no end, so that of another job may have been appended to it.
        let line = if line.starts_with('{') { &line[line.rfind(START).unwrap_or(0)..] } else { line };
        let fields: Value = match serde_json::from_str(line) {
            Ok(fields) => fields,
            Err(why) if why.is_eof() => return Ok(None),
            Err(_) => return Err(refuse("this is not the line of JSON that a job writes")),
        };

        let Some(written_by) = fields["task"].as_str().filter(|_| fields["version"].is_u64()) else {
            return Err(refuse("this is not the result of a job of `count` or `compile`"));
        };
        if fields["version"] != VERSION {
            return Err(refuse(&format!(
                "this result has version {}, which needs a newer linkless",
                fields["version"]
            )));
        }
        if written_by != task.name() {
            return Err(refuse(&format!("this is a result of {}, and not of \"{}\"", fields["task"], task.name())));
        }
        let cube = cube_of(&fields).ok_or_else(|| refuse("the job or the cube of this result is damaged"))?;
        Ok(Some(Record { place, cube, fields }))
    }

    pub(super) fn refuse(&self, why: &str) -> Error {
        Error::input(format!("{}: {why}", self.place))
    }

    pub(super) fn count(&self) -> Result<Count, Error> {
        count_of(&self.fields).ok_or_else(|| self.refuse("the count of this result is damaged"))
    }

    /// The circuit, in c2d's format.
    pub(super) fn into_circuit(mut self) -> Result<Source, Error> {
        match self.fields["nnf"].take() {
            Value::String(text) => Ok(Source::new(format!("the circuit at {}", self.place), text)),
            _ => Err(self.refuse("this result has no circuit")),
        }
    }
}

fn cube_of(fields: &Value) -> Option<Cube> {
    let size = |name: &str| usize::try_from(fields[name].as_u64()?).ok();
    let numbers: Vec<_> = fields["cube"].as_array()?.iter().map(Value::as_i64).collect::<Option<_>>()?;
    Cube::checked(size("job")?, size("jobs")?, fields["fingerprint"].as_str()?, &numbers)
}

fn count_of(fields: &Value) -> Option<Count> {
    let number = match fields["count"].as_str() {
        Some(digits) => Number::Whole(digits.parse().ok()?),
        None => {
            let (above, below) = fields["weight"].as_str()?.split_once('/')?;
            let below = below.parse::<UBig>().ok().filter(|below| !below.is_zero())?;
            Number::Fraction(RBig::from_parts(above.parse::<IBig>().ok()?, below))
        }
    };
    Some(Count {
        number,
        is_satisfiable: fields["satisfiable"].as_bool()?,
        is_projected: fields["projected"].as_bool()?,
    })
}
