//! The rule files that are built into the program.

macro_rules! files {
    ($($name:literal),* $(,)?) => { &[$(($name, include_str!(concat!("../../rules/", $name, ".rules")))),*] };
}

const FILES: &[(&str, &str)] = files![
    "analytic",
    "bits",
    "bottom-up",
    "cbcp",
    "clausal",
    "clause-bcp",
    "cnf-bcp",
    "ddnnf",
    "dpll",
    "dup-bcp",
    "factoring",
    "forget",
    "formula",
    "fp",
    "hyper",
    "int",
    "linear",
    "nnf",
    "obdd",
    "order",
    "poly-bcp",
    "preprocess",
    "project",
    "pruning",
    "rfp",
    "ri-trie",
    "slice",
    "string",
    "tableau"
];

/// The name and text of each bundled rule file.
///
/// ```
/// assert!(linkless::bundled().any(|(name, text)| name == "ddnnf" && text.contains("rule Split")));
/// ```
pub fn bundled() -> impl Iterator<Item = (&'static str, &'static str)> {
    FILES.iter().copied()
}
