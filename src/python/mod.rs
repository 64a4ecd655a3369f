//! The extension module `linkless._native`. The package in `python/linkless` builds its interface on this one, and
//! `_native.pyi` there has the types.
//!
//! It uses only the public library. To hold it to that, `Cargo.toml` also has it checked as a crate of its own.

mod circuit;
mod compile;
mod errors;
mod formula;
mod models;
mod queries;
mod rules;
mod session;
mod term;
mod worker;

/// What `import linkless._native` gives.
#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use super::circuit::Circuit;
    #[pymodule_export]
    use super::compile::Task;
    #[pymodule_export]
    use super::formula::Formula;
    #[pymodule_export]
    use super::models::Models;
    #[pymodule_export]
    use super::queries::Queries;
    #[pymodule_export]
    use super::rules::{Rules, bundled, check_file};
    #[pymodule_export]
    use super::term::Term;
    #[pymodule_export]
    use super::worker::provoke_panic;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
