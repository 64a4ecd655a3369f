//! The shapes that an answer can have, whatever the format.

use linkless::Ranked;

/// A `heading` is what CSV and JSON call the figure.
pub enum Answer<'a> {
    Verdict {
        heading: &'static str,
        holds: bool,
    },
    Count(String),
    /// There is nothing to list, for the reason that the word gives.
    Absent {
        word: &'static str,
        headings: [&'static str; 2],
    },
    Literals(Vec<i32>),
    Classes(Vec<Vec<i32>>),
    /// One for each variable.
    Figures {
        heading: &'static str,
        figures: Box<dyn Iterator<Item = (i32, String)> + 'a>,
    },
    Models(Box<dyn Iterator<Item = Vec<i32>> + 'a>),
    Ranked {
        heading: &'static str,
        models: Vec<Ranked>,
    },
}

impl Answer<'_> {
    /// The headings in CSV.
    pub const OF_LITERALS: [&'static str; 2] = ["variable", "value"];
    pub const OF_CLASSES: [&'static str; 2] = ["class", "variable"];
}
