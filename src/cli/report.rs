//! `--stats`.

use std::time::Duration;

use linkless::{Error, Statistics, Stop};
use serde_json::json;

use super::running::StatsFormat;

/// Of the JSON form. Fields may be added without a new one.
const JSON_VERSION: u32 = 1;

/// `extra` are the phases that the library does not see, before and after its own.
pub fn show(format: Option<StatsFormat>, statistics: &Statistics, extra: [Option<(&'static str, Duration)>; 2]) {
    let [before, after] = extra;
    let phases: Vec<_> = before.into_iter().chain(statistics.phases.iter().copied()).chain(after).collect();
    match format {
        Some(StatsFormat::Table) => super::say(table(statistics, &phases)),
        Some(StatsFormat::Json) => super::say(json(statistics, &phases)),
        None => {}
    }
}

/// If a limit has ended the run, says where its steps went.
pub fn explain<T>(outcome: &Result<T, Error>, statistics: &Statistics) {
    const NAMED: usize = 3;
    let share = |(name, share): (&str, f64)| format!("{name} ({:.0}%)", 100.0 * share);
    let rules: Vec<_> = statistics.busiest_rules().into_iter().take(NAMED).map(share).collect();
    if matches!(outcome, Err(Error::Stopped(stop)) if *stop != Stop::Interrupt) && !rules.is_empty() {
        super::say(format_args!("notice: in {} steps, these rules fired most: {}", statistics.steps, rules.join(", ")));
    }
}

fn totals(statistics: &Statistics) -> [(&'static str, u64); 6] {
    [
        ("steps", statistics.steps),
        ("memo_hits", statistics.memo_hits),
        ("peak_nodes", statistics.peak_nodes as u64),
        ("collections", statistics.collections),
        ("result_nodes", statistics.result_nodes as u64),
        ("result_edges", statistics.result_edges as u64),
    ]
}

fn table(statistics: &Statistics, phases: &[(&str, Duration)]) -> String {
    let width = statistics.rules.iter().map(|rule| rule.name.chars().count()).max().unwrap_or(0).max(14);
    let mut lines = vec![format!("{:width$} {:>12} {:>12} {:>10}", "rule", "tried", "fired", "seconds")];
    for rule in &statistics.rules {
        lines.push(format!(
            "{:width$} {:>12} {:>12} {:>10.4}",
            rule.name,
            rule.tried,
            rule.fired,
            rule.time.as_secs_f64()
        ));
    }
    lines.push(format!("\n{:width$} {:>12}", "phase", "seconds"));
    lines.extend(phases.iter().map(|(name, time)| format!("{name:width$} {:>12.4}", time.as_secs_f64())));
    lines.push(String::new());
    lines.extend(totals(statistics).map(|(name, total)| format!("{:width$} {total:>12}", name.replace('_', " "))));
    lines.join("\n")
}

fn json(statistics: &Statistics, phases: &[(&str, Duration)]) -> serde_json::Value {
    let rule = |it: &linkless::RuleStatistics| json!({"name": it.name, "tried": it.tried, "fired": it.fired, "seconds": it.time.as_secs_f64()});
    let mut report = json!({
        "version": JSON_VERSION,
        "rules": statistics.rules.iter().map(rule).collect::<Vec<_>>(),
        "phases": phases.iter().map(|(name, time)| json!({"name": name, "seconds": time.as_secs_f64()})).collect::<Vec<_>>(),
    });
    totals(statistics).into_iter().for_each(|(name, total)| report[name] = total.into());
    report
}
