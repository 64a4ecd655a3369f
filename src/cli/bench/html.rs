//! A benchmark's results as one page, with no script and nothing to fetch.

use std::io::Write;

use linkless::Error;

use super::matrix::Task;
use super::plots;
use super::results::{Cell, Results, RuleTime};
use super::svg::escape;
use super::tables::{HEADINGS, is_number, row};

const STYLE: &str = include_str!("page.css");
/// The rules that are shown for one cell.
const MOST_RULES: usize = 12;

pub fn write(results: &Results, out: &mut dyn Write) -> Result<(), Error> {
    let settings = &results.matrix.settings;
    writeln!(out, "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">")?;
    writeln!(out, r#"<meta name="viewport" content="width=device-width, initial-scale=1">"#)?;
    writeln!(out, "<title>linkless bench</title>\n<style>\n{STYLE}</style>\n<h1>linkless bench</h1>")?;
    writeln!(out, "<p>Runs of each cell: {}. Limit for a run: {} s.</p>", settings.runs, settings.timeout)?;
    if settings.task == Task::Count {
        writeln!(out, "<p>Calculi count the models of each input.</p>")?;
    }
    if !settings.set.is_empty() {
        writeln!(out, "<p>In all cells: {}.</p>", escape(&settings.set.join(", ")))?;
    }
    for missing in results.missing() {
        writeln!(out, r#"<p class="bad">Missing: {}</p>"#, escape(&missing.to_string()))?;
    }
    writeln!(out, "<div class=\"plots\">\n{}</div>", plots::figures(results))?;

    writeln!(out, "<h2>Cells</h2>\n<table class=\"cells\">\n<tr>{}</tr>", fields("th", &HEADINGS))?;
    for cell in &results.cells {
        let is_bad = cell.figures.is_none() || results.agrees(cell) == Some(false);
        let class = if is_bad { r#" class="bad""# } else { "" };
        writeln!(out, "<tr{class}>{}</tr>", fields("td", &row(results, cell)))?;
    }
    writeln!(out, "</table>")?;

    writeln!(out, "<h2>Time of each rule</h2>\n<p>From one more run, which the timing slows.</p>")?;
    writeln!(out, r#"<div class="plots">"#)?;
    for cell in &results.cells {
        write_rule_times(cell, out)?;
    }
    Ok(writeln!(out, "</div>\n</html>")?)
}

fn fields(tag: &str, texts: &[impl AsRef<str>]) -> String {
    let mut fields = String::new();
    for (column, text) in texts.iter().enumerate() {
        let class = if is_number(column) { r#" class="number""# } else { "" };
        // On a narrow screen each field stands under its own heading.
        let heading = HEADINGS[column];
        fields += &format!("<{tag}{class} data-heading=\"{heading}\">{}</{tag}>", escape(text.as_ref()));
    }
    fields
}

fn write_rule_times(cell: &Cell, out: &mut dyn Write) -> std::io::Result<()> {
    let mut rules: Vec<&RuleTime> = cell.figures.iter().flat_map(|figures| &figures.rule_times).collect();
    if rules.is_empty() {
        return Ok(());
    }
    rules.sort_by(|a, b| b.seconds.total_cmp(&a.seconds));
    let total = rules.iter().map(|rule| rule.seconds).sum::<f64>().max(f64::MIN_POSITIVE);

    writeln!(out, "<table class=\"rules\">\n<caption>{}</caption>", escape(&cell.key.to_string()))?;
    writeln!(
        out,
        r#"<tr><th>rule</th><th class="number">fired</th><th class="number">seconds</th><th>share</th></tr>"#
    )?;
    for RuleTime { name, fired, seconds } in rules.iter().take(MOST_RULES) {
        let name = escape(name);
        let width = 100.0 * seconds / total;
        write!(out, r#"<tr><td>{name}</td><td class="number">{fired}</td><td class="number">{seconds:.4}</td>"#)?;
        writeln!(out, r#"<td class="share"><div style="width:{width:.1}%"></div></td></tr>"#)?;
    }
    if rules.len() > MOST_RULES {
        writeln!(out, r#"<tr><td colspan="4">and {} more</td></tr>"#, rules.len() - MOST_RULES)?;
    }
    writeln!(out, "</table>")
}
