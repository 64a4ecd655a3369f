//! `--stats`, and what a run that was stopped has to say.

use std::time::Duration;

use linkless::{Error, RoundStatistics, RuleStatistics, Statistics, Stop};
use serde_json::{Value, json};

use super::status::say;

/// Of the JSON form. Fields may be added without a new one.
const JSON_VERSION: u32 = 1;
/// How many rules the notice at a limit names.
const BUSIEST_RULES: usize = 3;
/// That of the longest heading in the first column.
const LEAST_WIDTH: usize = 14;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum StatsFormat {
    Table,
    Json,
}

pub fn show(format: StatsFormat, statistics: &Statistics) {
    match format {
        StatsFormat::Table => say(table(statistics)),
        StatsFormat::Json => say(json(statistics)),
    }
}

/// If a limit has ended the run, says where its steps went.
pub fn explain<T>(outcome: &Result<T, Error>, statistics: &Statistics) {
    if !matches!(outcome, Err(Error::Stopped(stop)) if *stop != Stop::Interrupt) {
        return;
    }
    let mut rules = Vec::new();
    for (name, share) in statistics.busiest_rules().into_iter().take(BUSIEST_RULES) {
        rules.push(format!("{name} ({:.0}%)", 100.0 * share));
    }
    if !rules.is_empty() {
        say(format_args!("notice: in {} steps, these rules fired most: {}", statistics.steps, rules.join(", ")));
    }
}

/// The figures with the two phases that the library does not see. `running` is all the time after `reading`.
pub fn with_read_and_write(statistics: &Statistics, reading: Duration, running: Duration) -> Statistics {
    let seen: Duration = statistics.phases.iter().map(|&(_, time)| time).sum();
    let mut statistics = statistics.clone();
    statistics.phases.insert(0, ("read", reading));
    statistics.phases.push(("write", running.saturating_sub(seen)));
    statistics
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

fn table(statistics: &Statistics) -> String {
    let rows = statistics.rules.iter().chain(&statistics.preprocessing);
    let width = rows.map(|rule| rule.name.chars().count()).fold(LEAST_WIDTH, usize::max);
    let mut lines = rule_lines("rule", &statistics.rules, width);
    if !statistics.preprocessing.is_empty() {
        lines.push(String::new());
        lines.extend(rule_lines("preprocessing", &statistics.preprocessing, width));
    }

    if !statistics.rounds.is_empty() {
        lines.push(format!("\n{:width$} {:>12} {:>12} {:>10}  fired", "round", "nodes", "classes", "seconds"));
        lines.extend(statistics.rounds.iter().map(|round| round_line(round, width)));
    }

    lines.push(format!("\n{:width$} {:>12}", "phase", "seconds"));
    for (name, time) in &statistics.phases {
        lines.push(format!("{name:width$} {:>12.4}", time.as_secs_f64()));
    }

    lines.push(String::new());
    for (name, total) in totals(statistics) {
        lines.push(format!("{:width$} {total:>12}", name.replace('_', " ")));
    }
    lines.join("\n")
}

fn rule_lines(heading: &str, rules: &[RuleStatistics], width: usize) -> Vec<String> {
    let mut lines = vec![format!("{heading:width$} {:>12} {:>12} {:>10}", "tried", "fired", "seconds")];
    for rule in rules {
        let seconds = rule.time.as_secs_f64();
        lines.push(format!("{:width$} {:>12} {:>12} {seconds:>10.4}", rule.name, rule.tried, rule.fired));
    }
    lines
}

fn round_line(round: &RoundStatistics, width: usize) -> String {
    let RoundStatistics { number, nodes, classes, fired, resting, time, .. } = round;
    let fired: Vec<_> = fired.iter().map(|(name, count)| format!("{name} {count}")).collect();
    let mut rules = if fired.is_empty() { "none".into() } else { fired.join(", ") };
    if !resting.is_empty() {
        rules += &format!("; resting: {}", resting.join(", "));
    }
    format!("{number:<width$} {nodes:>12} {classes:>12} {:>10.4}  {rules}", time.as_secs_f64())
}

fn round_json(round: &RoundStatistics) -> Value {
    let RoundStatistics { number, nodes, classes, fired, resting, time, .. } = round;
    let fired: Vec<_> = fired.iter().map(|(name, count)| json!({"name": name, "fired": count})).collect();
    let seconds = time.as_secs_f64();
    json!({"round": number, "nodes": nodes, "classes": classes, "rules": fired, "resting": resting, "seconds": seconds})
}

fn rule_json(rule: &RuleStatistics) -> Value {
    json!({"name": rule.name, "tried": rule.tried, "fired": rule.fired, "seconds": rule.time.as_secs_f64()})
}

fn json(statistics: &Statistics) -> Value {
    let rules: Vec<_> = statistics.rules.iter().map(rule_json).collect();
    let preprocessing: Vec<_> = statistics.preprocessing.iter().map(rule_json).collect();
    let mut phases = Vec::new();
    for (name, time) in &statistics.phases {
        phases.push(json!({"name": name, "seconds": time.as_secs_f64()}));
    }

    let mut report = json!({"version": JSON_VERSION, "rules": rules, "preprocessing": preprocessing, "phases": phases});
    if !statistics.rounds.is_empty() {
        report["rounds"] = statistics.rounds.iter().map(round_json).collect();
    }
    for (name, total) in totals(statistics) {
        report[name] = total.into();
    }
    report
}
