//! The estimate of how far a count or a compilation is.

use std::sync::{Arc, Mutex};

use linkless::{Options, Progress, Projection};

use crate::support::{compiler, dimacs, formula, random_clauses};

/// The reports of a run of some ten thousand steps, and all its steps.
fn reports(is_count: bool) -> (Vec<Progress>, u64) {
    let reports = Arc::new(Mutex::new(Vec::new()));
    let noted = reports.clone();
    let mut options = Options::default();
    options.threads = Some(1.try_into().unwrap());
    options.strategy = Some("depth-first".into());
    options.on_progress(move |progress| noted.lock().unwrap().push(*progress));

    let input = formula(&dimacs(34, &random_clauses(&mut fastrand::Rng::with_seed(1), 34, 150, 4..=4)));
    let mut compiler = compiler("ddnnf", options);
    if is_count {
        compiler.count(&input, &Projection::default()).unwrap();
    } else {
        compiler.compile(&input, &Projection::default()).unwrap();
    }
    (reports.lock().unwrap().clone(), compiler.statistics().steps)
}

#[test]
fn the_estimate_follows_the_share_of_the_steps_that_are_done() {
    for (reports, steps) in [true, false].map(reports) {
        let error = |report: &Progress| (report.share_done.unwrap() - report.steps as f64 / steps as f64).abs();
        let errors: Vec<_> = reports.iter().map(error).collect();
        assert!(errors.len() >= 5, "{steps} steps");
        assert!(errors.iter().sum::<f64>() < 0.2 * errors.len() as f64, "{errors:?}");
    }
}
