//! The RFP paper's table of six reasoners, on random theories.
//!
//!     cargo run --release --example reasoners [THEORIES]

use std::time::Instant;

use linkless::{Error, Options, RandomTheory, Rewriter, RuleSet, Source, Style, Theory};

const REASONERS: [&str; 6] = ["rfp", "fp", "cnf-bcp", "dup-bcp", "clause-bcp", "poly-bcp"];

#[derive(Default)]
struct Totals {
    milliseconds: f64,
    literals: usize,
    size_ratios: f64,
    conflicts: usize,
}

fn measure(rules: &RuleSet, input: &Source, totals: &mut Totals) -> Result<(), Error> {
    // A new rewriter for each theory, so that none gains from the memo of another.
    let mut rewriter = Rewriter::new(rules.clone(), &Options::default())?;
    let term = rewriter.read(input)?.remove(0);
    let start = Instant::now();
    let result = rewriter.normalise(term)?;
    totals.milliseconds += start.elapsed().as_secs_f64() * 1000.0;

    let mut text = Vec::new();
    rewriter.write(&result, Style::Infix, &mut text)?;
    let result = Theory::parse(&Source::new("result", String::from_utf8_lossy(&text)))?;
    totals.size_ratios += result.size() as f64 / Theory::parse(input)?.size() as f64;
    match result.facts()? {
        // The atoms that `poly-bcp` adds do not count.
        Some(facts) => totals.literals += facts.iter().filter(|fact| !fact.contains("name(")).count(),
        None => totals.conflicts += 1,
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let count: u32 = std::env::args().nth(1).map_or(Ok(7435), |count| count.parse())?;
    let (mut shape, mut inputs) = (RandomTheory::default(), Vec::new());
    shape.probability = 0.91;
    for seed in 0..count {
        // Atoms recur in the small theories, and yet most of the large ones have no conflict.
        shape.formulas = 2 << (seed % 6);
        shape.variables = 8 * shape.formulas * shape.formulas;
        let mut text = Vec::new();
        shape.write(seed.into(), &mut text)?;
        inputs.push(Source::new("theory", String::from_utf8(text)?));
    }
    println!("| reasoner | ms | literals inferred | size out / size in | conflicts |\n|---|---:|---:|---:|---:|");
    for name in REASONERS {
        let (rules, mut totals) = (RuleSet::load(name)?, Totals::default());
        inputs.iter().try_for_each(|input| measure(&rules, input, &mut totals))?;
        let [time, literals, ratio] =
            [totals.milliseconds, totals.literals as f64, totals.size_ratios].map(|total| total / f64::from(count));
        println!("| `{name}` | {time:.2} | {literals:.3} | {ratio:.3} | {} |", totals.conflicts);
    }
    Ok(())
}
