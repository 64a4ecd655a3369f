//! A benchmark's results as one page, with no script and nothing to fetch.

use std::io::Write;

use linkless::Error;

use super::plots;
use super::results::{Cell, Results};
use super::tables::{HEADINGS, is_number, row};

const STYLE: &str = include_str!("page.css");
/// The rules that are shown for one cell.
const MOST_RULES: usize = 12;

pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

pub fn write(results: &Results, out: &mut dyn Write) -> Result<(), Error> {
    let settings = &results.matrix.settings;
    writeln!(
        out,
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<title>linkless bench</title>\n<style>\n{STYLE}</style>"
    )?;
    writeln!(
        out,
        "<h1>linkless bench</h1>\n<p>Runs of each cell: {}. Limit for a run: {} s.</p>",
        settings.runs, settings.timeout
    )?;
    for missing in results.missing() {
        writeln!(out, "<p class=\"bad\">Missing: {}</p>", escape(&missing.to_string()))?;
    }
    writeln!(out, "<div class=\"plots\">\n{}</div>", plots::figures(results))?;
    writeln!(out, "<h2>Cells</h2>\n<table>\n<tr>{}</tr>", fields("th", HEADINGS))?;
    for cell in &results.cells {
        let class = if cell.figures.is_none() || results.agrees(cell) == Some(false) { " class=\"bad\"" } else { "" };
        writeln!(out, "<tr{class}>{}</tr>", fields("td", row(results, cell)))?;
    }
    writeln!(
        out,
        "</table>\n<h2>Time of each rule</h2>\n<p>From one more run, which the timing slows.</p>\n<div class=\"plots\">"
    )?;
    results.cells.iter().try_for_each(|cell| write_rule_times(cell, out))?;
    Ok(writeln!(out, "</div>\n</html>")?)
}

fn fields(tag: &str, texts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let class = |column| if is_number(column) { " class=\"number\"" } else { "" };
    texts
        .into_iter()
        .enumerate()
        .map(|(at, text)| format!("<{tag}{}>{}</{tag}>", class(at), escape(text.as_ref())))
        .collect()
}

fn write_rule_times(cell: &Cell, out: &mut dyn Write) -> std::io::Result<()> {
    let Some(mut rules) = cell.figures.as_ref().map(|it| it.rule_times.clone()).filter(|rules| !rules.is_empty())
    else {
        return Ok(());
    };
    rules.sort_by(|a, b| b.seconds.total_cmp(&a.seconds));
    let total = rules.iter().map(|rule| rule.seconds).sum::<f64>().max(f64::MIN_POSITIVE);
    writeln!(out, "<table>\n<caption>{}</caption>", escape(&cell.key.to_string()))?;
    writeln!(
        out,
        "<tr><th>rule</th><th class=\"number\">fired</th><th class=\"number\">seconds</th><th>share</th></tr>"
    )?;
    for rule in rules.iter().take(MOST_RULES) {
        let (name, fired, seconds, width) =
            (escape(&rule.name), rule.fired, rule.seconds, 120.0 * rule.seconds / total);
        write!(out, "<tr><td>{name}</td><td class=\"number\">{fired}</td><td class=\"number\">{seconds:.4}</td>")?;
        writeln!(out, "<td class=\"share\"><div style=\"width:{width:.0}px\"></div></td></tr>")?;
    }
    if rules.len() > MOST_RULES {
        writeln!(out, "<tr><td colspan=\"4\">and {} more</td></tr>", rules.len() - MOST_RULES)?;
    }
    writeln!(out, "</table>")
}
