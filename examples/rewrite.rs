//! Loads rules, and rewrites terms by them: `cargo run --example rewrite`.

use std::io::Write;

use linkless::{Error, Options, Rewriter, RuleSet, Source, Style};

fn main() -> Result<(), Error> {
    // `RuleSet::load` takes a path or a bundled name instead.
    let rules = RuleSet::parse(&Source::new("sorting.rules", include_str!("sorting.rules")))?;
    let mut options = Options::default();
    options.strategy = Some("outermost".into());
    options.max_steps = Some(1_000_000);
    let mut rewriter = Rewriter::new(rules, &options)?;

    let mut out = std::io::stdout();
    for term in rewriter.read(&Source::new("input", "sort(numbers(4, 1234)); head(sort(numbers(100, 1234)))"))? {
        let result = rewriter.normalise(term)?;
        rewriter.write(&result, Style::Infix, &mut out)?;
        writeln!(out)?;
    }
    Ok(writeln!(out, "{} steps", rewriter.statistics().steps)?)
}
