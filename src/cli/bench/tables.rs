//! A benchmark's results as rows: for the terminal, and as CSV.

use std::io::Write;

use linkless::Error;

use super::results::{Cell, Results};

pub const HEADINGS: [&str; 14] = [
    "input",
    "rules",
    "strategy",
    "median s",
    "spread s",
    "CPU s",
    "steps",
    "nodes",
    "memo hits",
    "peak MB",
    "result nodes",
    "result edges",
    "agrees",
    "status",
];

/// The columns from the median to the size of the result.
const FIGURES: std::ops::Range<usize> = 3..12;
/// Programs read CSV by position, so there a new column goes to the end.
const CSV_ORDER: [usize; HEADINGS.len()] = [0, 1, 2, 3, 4, 6, 7, 8, 9, 12, 13, 5, 10, 11];

pub fn is_number(column: usize) -> bool {
    FIGURES.contains(&column)
}

pub fn row(results: &Results, cell: &Cell) -> Vec<String> {
    let input = cell.key.input.as_deref().unwrap_or("(eval)");
    let mut row = vec![input.into(), cell.key.variant(), cell.key.strategy.clone()];
    match &cell.figures {
        Some(figures) => row.extend([
            format!("{:.4}", figures.median()),
            format!("{:.4}", figures.spread()),
            figures.cpu_median().map_or(String::new(), |seconds| format!("{seconds:.4}")),
            figures.steps.to_string(),
            figures.peak_nodes.to_string(),
            figures.memo_hits.to_string(),
            format!("{:.1}", figures.peak_bytes as f64 / f64::from(1 << 20)),
            figures.size.map_or(String::new(), |size| size.nodes.to_string()),
            figures.size.map_or(String::new(), |size| size.edges.to_string()),
        ]),
        None => row.resize(FIGURES.end, String::new()),
    }
    let agrees = match results.agrees(cell) {
        Some(true) => "yes",
        Some(false) => "NO",
        None => "",
    };
    row.extend([agrees.into(), cell.status.clone()]);
    row
}

/// The headings, and a row for each cell.
fn rows(results: &Results) -> Vec<Vec<String>> {
    let mut rows = vec![HEADINGS.map(String::from).to_vec()];
    rows.extend(results.cells.iter().map(|cell| row(results, cell)));
    rows
}

pub fn write_table(results: &Results, out: &mut dyn Write) -> Result<(), Error> {
    let rows = rows(results);
    let mut widths = [0; HEADINGS.len()];
    for row in &rows {
        for (width, field) in widths.iter_mut().zip(row) {
            *width = field.chars().count().max(*width);
        }
    }

    for row in &rows {
        let mut line = String::new();
        for (column, field) in row.iter().enumerate() {
            // A name is not to drive the terminal.
            let field = field.replace(char::is_control, "\u{fffd}");
            let width = widths[column];
            line += &if is_number(column) { format!("{field:>width$}  ") } else { format!("{field:width$}  ") };
        }
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
}

pub fn write_csv(results: &Results, out: &mut dyn Write) -> Result<(), Error> {
    // A spreadsheet would run a name that starts like a formula.
    let as_text =
        |field: String| if field.starts_with(['=', '+', '-', '@', '\t', '\r']) { format!("'{field}") } else { field };
    let mut writer = csv::Writer::from_writer(out);
    for row in rows(results) {
        writer.write_record(CSV_ORDER.map(|column| as_text(row[column].clone()))).map_err(std::io::Error::from)?;
    }
    Ok(writer.flush()?)
}
