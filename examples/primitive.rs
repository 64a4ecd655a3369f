//! Gives rules an operator that Rust computes: `cargo run --example primitive`.

use linkless::{Error, Options, Rewriter, RuleSet, Source, Style, Terms, Value};

const RULES: &str = "
use int
op factors/1 primitive, product/*, next_prime/1

rule found: next_prime(N:int) => N if product(_) := factors(N)
rule later: next_prime(N:int) => next_prime(N + 1)

eval row(factors(360), next_prime(1000), factors(x))
";

/// `product(2, 2, 3)` for 12. There is no answer for anything but a positive number.
fn factors<'a>(terms: &mut Terms<'a>, arguments: &[Value<'a>]) -> Option<Value<'a>> {
    let mut rest = terms.to_integer(arguments[0]).filter(|&number| number > 0)?;
    let mut found = Vec::new();
    while rest > 1 {
        let factor = (2..=rest.isqrt()).find(|factor| rest % factor == 0).unwrap_or(rest);
        found.push(terms.integer(factor));
        rest /= factor;
    }
    terms.apply("product", &found)
}

fn main() -> Result<(), Error> {
    let mut options = Options::default();
    options.define_primitive("factors", 1, factors);
    let mut rewriter = Rewriter::new(RuleSet::parse(&Source::new("primes", RULES))?, &options)?;
    for term in rewriter.evals() {
        let result = rewriter.normalise(term)?;
        rewriter.write(&result, Style::Infix, &mut std::io::stdout())?;
        println!();
    }
    Ok(())
}
