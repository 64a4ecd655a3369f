//! A benchmark's results as rows: for the terminal, and as CSV.

use std::io::Write;

use linkless::Error;

use super::results::{Cell, Results};

pub const HEADINGS: [&str; 11] = [
    "input",
    "rules",
    "strategy",
    "median s",
    "spread s",
    "steps",
    "nodes",
    "memo hits",
    "peak MB",
    "agrees",
    "status",
];

pub fn is_number(column: usize) -> bool {
    (3..9).contains(&column)
}

pub fn row(results: &Results, cell: &Cell) -> Vec<String> {
    let names =
        [cell.key.input.clone().unwrap_or_else(|| "(eval)".into()), cell.key.rules.clone(), cell.key.strategy.clone()];
    let figures = cell.figures.as_ref().map_or_else(Default::default, |it| {
        let [median, spread] = [it.median(), it.spread()].map(|seconds| format!("{seconds:.4}"));
        let megabytes = format!("{:.1}", it.peak_bytes as f64 / f64::from(1 << 20));
        [median, spread, it.steps.to_string(), it.peak_nodes.to_string(), it.memo_hits.to_string(), megabytes]
    });
    let agrees = results.agrees(cell).map_or("", |agrees| if agrees { "yes" } else { "NO" });
    [&names[..], &figures, &[agrees.into(), cell.status.clone()]].concat()
}

fn rows(results: &Results) -> impl Iterator<Item = Vec<String>> {
    [HEADINGS.map(String::from).to_vec()].into_iter().chain(results.cells.iter().map(|cell| row(results, cell)))
}

pub fn write_table(results: &Results, out: &mut dyn Write) -> Result<(), Error> {
    let printable = |field: String| field.replace(char::is_control, "\u{fffd}");
    let rows: Vec<Vec<_>> = rows(results).map(|row| row.into_iter().map(printable).collect()).collect();
    let widths: Vec<_> =
        (0..HEADINGS.len()).map(|at| rows.iter().map(|row| row[at].chars().count()).max().unwrap_or(0)).collect();
    for row in &rows {
        let pad = |(at, field): (usize, &String)| {
            if is_number(at) { format!("{field:>0$}", widths[at]) } else { format!("{field:0$}", widths[at]) }
        };
        writeln!(out, "{}", row.iter().enumerate().map(pad).collect::<Vec<_>>().join("  ").trim_end())?;
    }
    Ok(())
}

pub fn write_csv(results: &Results, out: &mut dyn Write) -> Result<(), Error> {
    // A spreadsheet would run a name that starts like a formula.
    let as_text =
        |field: String| if field.starts_with(['=', '+', '-', '@', '\t', '\r']) { format!("'{field}") } else { field };
    let mut writer = csv::Writer::from_writer(out);
    for row in rows(results) {
        writer.write_record(row.into_iter().map(as_text)).map_err(std::io::Error::from)?;
    }
    Ok(writer.flush()?)
}
