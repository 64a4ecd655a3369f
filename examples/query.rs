//! Compiles a CNF file once, and asks it several questions: `cargo run --example query`.

use linkless::{Compiler, Error, Formula, Options, Projection, RuleSet, Source};

fn main() -> Result<(), Error> {
    let formula = Formula::parse(Source::new("bicycle.cnf", include_str!("bicycle.cnf")))?;
    let circuit =
        Compiler::new(RuleSet::load("ddnnf")?, Options::default()).compile(&formula, &Projection::default())?;
    let queries = circuit.queries(None)?;

    println!("bicycles: {}", queries.count(&[])?);
    let order = queries.literals("cargo,-rack")?;
    println!("cargo bikes with no rack: {}", queries.count(&order)?);
    println!("all have a battery: {}", queries.entails(&queries.literals("battery")?, &order)?);
    for model in queries.samples(&order, 7)?.take(2) {
        println!("one at random: {model:?}");
    }
    Ok(())
}
