//! One cell of a benchmark. Each run is a process of its own, so one that loops or fills the memory costs no other.

use std::io::Write;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use linkless::{
    Compiler, Error, Formula, Limits, Options, Parameter, Projection, Rewriter, RuleSet, Source, Statistics, Style,
};

use super::results::{Cell, Figures, Key, Matrix, RuleTime, Settings};
use crate::cli::status::bad_input;
use crate::cli::supervisor::Supervisor;

/// Timing each rule slows a run by up to about this factor, so that run gets so much more time.
const TIMING_RULES_FACTOR: f64 = 5.0;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Measuring {
    Whole,
    Rules,
}

/// Loads a rule file, with the values for those parameters that it has.
fn load(rules: &str, settings: &Settings) -> Result<RuleSet, Error> {
    let plain = RuleSet::load(rules)?;
    let mut given: Vec<Parameter> = settings.set.iter().map(|text| text.parse()).collect::<Result<_, _>>()?;
    given.retain(|parameter| plain.parameters().any(|name| name == parameter.name()));
    if given.is_empty() { Ok(plain) } else { RuleSet::load_with(rules, &given) }
}

/// Fails if a value is given for a parameter that none of the rule files has.
pub fn check_parameters(matrix: &Matrix) -> Result<(), Error> {
    for text in &matrix.settings.set {
        let given = [text.parse()?];
        if !matrix.rules.iter().any(|rules| RuleSet::load_with(rules, &given).is_ok()) {
            RuleSet::load_with(&matrix.rules[0], &given)?;
        }
    }
    Ok(())
}

/// Fails if the cell names what is not there.
pub fn check(key: &Key, settings: &Settings) -> Result<(), Error> {
    let mut options = Options::default();
    options.strategy = Some(key.strategy.clone());
    let mut rewriter = Rewriter::new(load(&key.rules, settings)?, &options)?;
    let Some(input) = &key.input else {
        if rewriter.evals().is_empty() {
            return Err(bad_input(format!("{} has no `eval` statement to measure; give --input FILE", key.rules)));
        }
        return Ok(());
    };
    std::fs::File::open(input).map(drop).map_err(|why| Error::Input(format!("error: cannot read {input}: {why}")))
}

pub fn run(key: &Key, settings: &Settings, with_rules: bool, limits: &Limits) -> Result<Cell, Error> {
    let mut all: Option<Figures> = None;
    for _ in 0..settings.runs {
        match (spawn(key, settings.clone(), "--measure=whole", limits)?, &mut all) {
            (Err(status), _) => return Ok(Cell { key: key.clone(), status, figures: None }),
            (Ok(figures), Some(all)) => all.seconds.extend(figures.seconds),
            (Ok(figures), None) => all = Some(figures),
        }
    }
    if let Some(all) = all.as_mut().filter(|_| with_rules) {
        let settings = Settings { timeout: settings.timeout * TIMING_RULES_FACTOR, ..settings.clone() };
        all.rule_times = spawn(key, settings, "--measure=rules", limits)?.unwrap_or_default().rule_times;
    }
    Ok(Cell { key: key.clone(), status: "ok".into(), figures: all })
}

/// The figures of one run, or else why it has none.
fn spawn(key: &Key, settings: Settings, flag: &str, limits: &Limits) -> Result<Result<Figures, String>, Error> {
    let Key { rules, input, strategy } = key.clone();
    let matrix =
        Matrix { rules: vec![rules], inputs: input.into_iter().collect(), strategies: vec![strategy], settings };
    let output =
        Command::new(std::env::current_exe()?).args(matrix.arguments(&[flag])).stdin(Stdio::null()).output()?;
    limits.check()?;
    let reason = || {
        String::from_utf8_lossy(&output.stderr).lines().next().map_or_else(|| output.status.to_string(), String::from)
    };
    Ok(serde_json::from_slice(&output.stdout).ok().filter(|_| output.status.success()).ok_or_else(reason))
}

/// Runs the first cell in this process, and prints its figures.
pub fn measure(matrix: &Matrix, measuring: Measuring) -> Result<(), Error> {
    let (key, settings) = (matrix.keys().swap_remove(0), &matrix.settings);
    let mut options = Options::default();
    (options.strategy, options.no_memo, options.seed) = (Some(key.strategy), settings.no_memo, settings.seed);
    options.statistics = measuring == Measuring::Rules;
    options.limits = Limits::new(Duration::try_from_secs_f64(settings.timeout).ok(), settings.max_memory);
    let supervisor = Supervisor::start(&options.limits, false);
    let outcome = load(&key.rules, settings).and_then(|rules| match key.input.map(Source::read).transpose()? {
        Some(input) if rules.is_calculus() => compile(rules, options, input),
        input => rewrite(rules, &options, input),
    });
    supervisor.finish();
    Ok(serde_json::to_writer(std::io::stdout(), &outcome?).map_err(std::io::Error::from)?)
}

fn compile(rules: RuleSet, options: Options, input: Source) -> Result<Figures, Error> {
    let (mut compiler, formula, start) = (Compiler::new(rules, options), Formula::parse(input)?, Instant::now());
    let circuit = compiler.compile(&formula, &Projection::default())?;
    let figures = figures(start.elapsed(), compiler.statistics());
    Ok(Figures { result: circuit.count()?.map(|count| count.to_string()), ..figures })
}

fn rewrite(rules: RuleSet, options: &Options, input: Option<Source>) -> Result<Figures, Error> {
    let mut rewriter = Rewriter::new(rules, options)?;
    let terms = if let Some(input) = input { rewriter.read(&input)? } else { rewriter.evals() };
    if terms.is_empty() {
        return Err(bad_input("the input has no term to measure"));
    }
    let start = Instant::now();
    let results = terms.into_iter().map(|term| rewriter.normalise(term)).collect::<Result<Vec<_>, _>>()?;
    let figures = figures(start.elapsed(), rewriter.statistics());
    // Infix text is canonical too, and stays short where much is shared.
    let mut checksum = flate2::CrcWriter::new(std::io::sink());
    for result in &results {
        rewriter.write(result, Style::Infix, &mut checksum)?;
        writeln!(checksum)?;
    }
    Ok(Figures {
        result: Some(format!("crc32 {:08x} of {} bytes", checksum.crc().sum(), checksum.crc().amount())),
        ..figures
    })
}

fn figures(time: Duration, statistics: &Statistics) -> Figures {
    let timed = statistics.rules.iter().filter(|rule| rule.tried > 0);
    Figures {
        seconds: vec![time.as_secs_f64()],
        steps: statistics.steps,
        peak_nodes: statistics.peak_nodes,
        memo_hits: statistics.memo_hits,
        peak_bytes: peak_bytes(),
        result: None,
        rule_times: timed
            .map(|it| RuleTime { name: it.name.clone(), fired: it.fired, seconds: it.time.as_secs_f64() })
            .collect(),
    }
}

/// Where the system does not keep the peak, the present size, which the engine has not given back yet.
fn peak_bytes() -> usize {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse::<usize>().ok());
    peak.map(|kilobytes| kilobytes * 1024).or_else(|| Some(memory_stats::memory_stats()?.physical_mem)).unwrap_or(0)
}
