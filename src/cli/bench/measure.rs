//! The process that runs one cell once, and prints its figures.

use std::io::Write;
use std::time::{Duration, Instant};

use linkless::{
    Compiler, Error, Formula, Limits, Options, Parameter, Projection, Rewriter, RuleSet, Source, Statistics, Style,
};

use super::matrix::{Key, Settings, Task};
use super::results::{CHECKSUM, Figures, RuleTime, Size};
use crate::cli::status::bad_input;
use crate::cli::supervisor::Supervisor;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Measuring {
    Whole,
    /// Also the time of each rule.
    Rules,
}

/// Loads a rule file, with the values for those parameters that it has.
pub fn load(key: &Key, settings: &Settings) -> Result<RuleSet, Error> {
    let given = settings.set.iter().chain(&key.set).map(|text| text.parse().map(Parameter::optional));
    RuleSet::load_with(&key.rules, &given.collect::<Result<Vec<_>, _>>()?)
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
    let rules = load(key, settings)?;
    match key.input.as_ref().map(Source::read).transpose()? {
        Some(input) if rules.is_calculus() => match settings.task {
            Task::Compile => compile(rules, options, input),
            Task::Count => count(rules, options, input),
        },
        input => rewrite(rules, &options, input),
    }
}

fn compile(rules: RuleSet, options: Options, input: Source) -> Result<Figures, Error> {
    let limits = options.limits.clone();
    let mut compiler = Compiler::new(rules, options);
    let formula = Formula::parse(input)?;

    let start = Clocks::now();
    let circuit = compiler.compile(&formula, &Projection::default())?;
    let mut figures = figures(start, compiler.statistics());

    let Statistics { result_nodes, result_edges, .. } = *compiler.statistics();
    figures.size = Some(Size { nodes: result_nodes, edges: result_edges });
    figures.result = circuit.count_within(&limits)?.map(|count| count.to_string());
    Ok(figures)
}

fn count(rules: RuleSet, options: Options, input: Source) -> Result<Figures, Error> {
    let mut compiler = Compiler::new(rules, options);
    let formula = Formula::parse(input)?;

    let start = Clocks::now();
    let count = compiler.count(&formula, &Projection::default())?;
    let figures = figures(start, compiler.statistics());
    Ok(Figures { result: Some(count.to_string()), ..figures })
}

fn rewrite(rules: RuleSet, options: &Options, input: Option<Source>) -> Result<Figures, Error> {
    let mut rewriter = Rewriter::new(rules, options)?;
    let terms = if let Some(input) = input { rewriter.read(&input)? } else { rewriter.evals() };
    if terms.is_empty() {
        return Err(bad_input("the input has no term to measure"));
    }

    let start = Clocks::now();
    let mut results = Vec::new();
    for term in terms {
        results.push(rewriter.normalise(term)?);
    }
    let mut figures = figures(start, rewriter.statistics());

    // Infix text is canonical too, and stays short where much is shared.
    let mut checksum = flate2::CrcWriter::new(std::io::sink());
    let mut size = Size::default();
    for result in &results {
        let (nodes, edges) = rewriter.size(result);
        size.nodes += nodes;
        size.edges += edges;
        rewriter.write(result, Style::Infix, &mut checksum)?;
        writeln!(checksum)?;
    }
    figures.size = Some(size);
    figures.result = Some(format!("{CHECKSUM} {:08x} of {} bytes", checksum.crc().sum(), checksum.crc().amount()));
    Ok(figures)
}

#[derive(Clone, Copy)]
struct Clocks {
    wall: Instant,
    /// Of all threads together, where the system tells.
    cpu: Option<Duration>,
}

impl Clocks {
    fn now() -> Clocks {
        #[cfg(unix)]
        let cpu = rustix::time::clock_gettime(rustix::time::ClockId::ProcessCPUTime).try_into().ok();
        #[cfg(not(unix))]
        let cpu = None;
        Clocks { wall: Instant::now(), cpu }
    }
}

fn figures(start: Clocks, statistics: &Statistics) -> Figures {
    let end = Clocks::now();
    let cpu = end.cpu.zip(start.cpu).map(|(end, start)| end.saturating_sub(start).as_secs_f64());
    let mut rule_times = Vec::new();
    for rule in statistics.rules.iter().filter(|rule| rule.tried > 0) {
        rule_times.push(RuleTime { name: rule.name.clone(), fired: rule.fired, seconds: rule.time.as_secs_f64() });
    }
    Figures {
        seconds: vec![(end.wall - start.wall).as_secs_f64()],
        cpu_seconds: Vec::from_iter(cpu),
        steps: statistics.steps,
        peak_nodes: statistics.peak_nodes,
        memo_hits: statistics.memo_hits,
        peak_bytes: peak_bytes().unwrap_or(0),
        result: None,
        size: None,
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
