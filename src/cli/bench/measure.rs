//! The process that runs one cell once, and prints its figures.

use std::io::Write;
use std::time::{Duration, Instant};

use linkless::{
    Compiler, Error, Formula, Limits, Options, Parameter, Projection, Rewriter, RuleSet, Source, Statistics, Style,
};

use super::matrix::{Key, Settings};
use super::results::{Figures, RuleTime};
use crate::cli::status::bad_input;
use crate::cli::supervisor::Supervisor;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Measuring {
    Whole,
    /// Also the time of each rule.
    Rules,
}

/// Loads a rule file, with the values for those parameters that it has.
pub fn load(rules: &str, settings: &Settings) -> Result<RuleSet, Error> {
    let plain = RuleSet::load(rules)?;
    let mut given: Vec<Parameter> = settings.set.iter().map(|text| text.parse()).collect::<Result<_, _>>()?;
    given.retain(|parameter| plain.parameters().any(|name| name == parameter.name()));
    if given.is_empty() { Ok(plain) } else { RuleSet::load_with(rules, &given) }
}

/// With no limits.
pub fn options(key: &Key, settings: &Settings) -> Options {
    let mut options = Options::default();
    options.strategy = Some(key.strategy.clone());
    if let Some(rules) = &key.disabled {
        options.disabled = rules.split(',').map(String::from).collect();
    }
    options.no_memo = settings.no_memo;
    options.seed = settings.seed;
    options
}

pub fn measure(key: &Key, settings: &Settings, measuring: Measuring) -> Result<(), Error> {
    let mut options = options(key, settings);
    options.statistics = measuring == Measuring::Rules;
    options.limits = Limits::new(Duration::try_from_secs_f64(settings.timeout).ok(), settings.max_memory);

    let supervisor = Supervisor::start_quietly(&options.limits);
    let outcome = run(key, settings, options);
    supervisor.finish();
    Ok(serde_json::to_writer(std::io::stdout(), &outcome?).map_err(std::io::Error::from)?)
}

fn run(key: &Key, settings: &Settings, options: Options) -> Result<Figures, Error> {
    let rules = load(&key.rules, settings)?;
    match key.input.as_ref().map(Source::read).transpose()? {
        Some(input) if rules.is_calculus() => compile(rules, options, input),
        input => rewrite(rules, &options, input),
    }
}

fn compile(rules: RuleSet, options: Options, input: Source) -> Result<Figures, Error> {
    let limits = options.limits.clone();
    let mut compiler = Compiler::new(rules, options);
    let formula = Formula::parse(input)?;

    let start = Instant::now();
    let circuit = compiler.compile(&formula, &Projection::default())?;
    let mut figures = figures(start.elapsed(), compiler.statistics());

    figures.result = circuit.count_within(&limits)?.map(|count| count.to_string());
    Ok(figures)
}

fn rewrite(rules: RuleSet, options: &Options, input: Option<Source>) -> Result<Figures, Error> {
    let mut rewriter = Rewriter::new(rules, options)?;
    let terms = if let Some(input) = input { rewriter.read(&input)? } else { rewriter.evals() };
    if terms.is_empty() {
        return Err(bad_input("the input has no term to measure"));
    }

    let start = Instant::now();
    let mut results = Vec::new();
    for term in terms {
        results.push(rewriter.normalise(term)?);
    }
    let mut figures = figures(start.elapsed(), rewriter.statistics());

    // Infix text is canonical too, and stays short where much is shared.
    let mut checksum = flate2::CrcWriter::new(std::io::sink());
    for result in &results {
        rewriter.write(result, Style::Infix, &mut checksum)?;
        writeln!(checksum)?;
    }
    figures.result = Some(format!("crc32 {:08x} of {} bytes", checksum.crc().sum(), checksum.crc().amount()));
    Ok(figures)
}

fn figures(time: Duration, statistics: &Statistics) -> Figures {
    let mut rule_times = Vec::new();
    for rule in statistics.rules.iter().filter(|rule| rule.tried > 0) {
        rule_times.push(RuleTime { name: rule.name.clone(), fired: rule.fired, seconds: rule.time.as_secs_f64() });
    }
    Figures {
        seconds: vec![time.as_secs_f64()],
        steps: statistics.steps,
        peak_nodes: statistics.peak_nodes,
        memo_hits: statistics.memo_hits,
        peak_bytes: peak_bytes().unwrap_or(0),
        result: None,
        rule_times,
    }
}

/// Where the system does not keep the peak, the present size, which the engine has not given back yet.
fn peak_bytes() -> Option<usize> {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    match status.lines().find_map(|line| line.strip_prefix("VmHWM:")) {
        Some(peak) => peak.trim_end_matches("kB").trim().parse().ok().map(|kilobytes: usize| kilobytes * 1024),
        None => memory_stats::memory_stats().map(|usage| usage.physical_mem),
    }
}
