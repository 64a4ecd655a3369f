//! What a result calls each variable, so that it reads back as that variable and no other.

use crate::base::hash::HashMap;
use crate::formula::Variables;
use crate::sat::Lit;

#[derive(Default)]
pub(super) struct Labels {
    names: HashMap<usize, String>,
    variables: HashMap<String, usize>,
}

impl Labels {
    /// A variable goes by its first name that is its own, or else by its number.
    pub(super) fn new(variables: &Variables) -> Labels {
        let mut labels = Labels::default();
        for line in variables.name_lines() {
            let is_shared = variables.names.get(&line.name) != Some(&Some(line.variable));
            // Such a name would read as another literal: `7` or `-7` by its number, and `-O2` if there is an `O2`.
            let unsigned = line.name.trim_start_matches('-');
            let is_number = (1..=variables.count).contains(&unsigned.parse().unwrap_or(0));
            let is_plain_number = is_number && !unsigned.starts_with(['0', '+']);
            let is_negation = line.name.strip_prefix('-').is_some_and(|rest| variables.names.contains_key(rest));
            if !(is_shared || is_plain_number || is_negation || labels.names.contains_key(&line.variable)) {
                labels.variables.insert(line.name.clone(), line.variable);
                labels.names.insert(line.variable, line.name);
            }
        }
        labels
    }

    pub(super) fn name(&self, variable: usize) -> Option<&str> {
        self.names.get(&variable).map(String::as_str)
    }

    /// The literal of a name, or of a name with a minus before it.
    pub(super) fn find(&self, text: &str) -> Option<Lit> {
        if let Some(&variable) = self.variables.get(text) {
            return Some(Lit::new(variable, true));
        }
        Some(Lit::new(*self.variables.get(text.strip_prefix('-')?)?, false))
    }
}
