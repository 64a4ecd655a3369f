//! Free symbols in inputs that were probably meant as something else: a numeral, or a declared name.

use super::origin::Scope;
use super::signature::Signature;
use crate::base::hash::IndexMap;
use crate::base::source::excerpt;
use crate::term::{Store, Symbol, TermId, subterms};

/// A shorter name is one slip away from too many others.
const FEWEST_LETTERS: usize = 3;

#[derive(Default)]
pub(crate) struct Doubts {
    /// How many of the store's symbols have been looked at.
    seen: usize,
    /// What to say once an input has the symbol. It may be from a test of a used file, which is no input.
    waiting: IndexMap<Symbol, String>,
}

impl Doubts {
    /// A line for each doubtful symbol in the inputs, unless earlier inputs had it too.
    pub(crate) fn about(&mut self, inputs: &[TermId], signature: &Signature, store: &Store) -> Vec<String> {
        let known = signature.names_in_inputs();
        for symbol in store.symbols.since(self.seen) {
            let name = store.symbols.name(symbol);
            if let Some(line) = doubt(name, &known, signature).filter(|_| signature.is_free(symbol, name)) {
                self.waiting.insert(symbol, line);
            }
        }
        self.seen = store.symbols.count();

        let mut found = Vec::new();
        for &input in inputs {
            if !self.waiting.is_empty() {
                found.extend(
                    subterms(store, input).filter_map(|part| self.waiting.swap_remove_entry(&store.symbol(part))),
                );
            }
        }
        // Symbols are numbered in the order of their text.
        found.sort_unstable();
        found.into_iter().map(|(_, line)| line).collect()
    }
}

impl Signature {
    fn names_in_inputs(&self) -> Vec<&str> {
        let late = self.late.iter().filter(|(_, late)| late.is_in_inputs).map(|(name, _)| name);
        self.declared.keys().chain(late).map(String::as_str).collect()
    }

    fn is_free(&self, symbol: Symbol, name: &str) -> bool {
        self.lookup(name, Scope::Input).is_none() && !self.is_late(symbol)
    }
}

fn doubt(name: &str, known: &[&str], signature: &Signature) -> Option<String> {
    if looks_like_a_numeral(name) {
        let digits =
            if signature.literals.has_radixes { "digits, after `0x` or `0b` or alone" } else { "decimal digits" };
        return Some(format!("`{}` is a free symbol and no number: a numeral has only {digits}", excerpt(name)));
    }
    if name.chars().filter(|letter| letter.is_alphabetic()).count() < FEWEST_LETTERS {
        return None;
    }
    let near = known.iter().find(|other| is_one_slip(name, other))?;
    Some(format!("warning: `{}` is not declared, so it is a free symbol; did you mean `{near}`?", excerpt(name)))
}

/// As `0xff`, `0b101`, `0o17`, `1_000`, `1e6`, `0FFh` and `10L` do, and `3rd` does not.
fn looks_like_a_numeral(name: &str) -> bool {
    let fits = |letter: char| letter.is_ascii_hexdigit() || "xohlu_'".contains(letter.to_ascii_lowercase());
    let is_primed = name.ends_with('\'');
    name.starts_with(|first: char| first.is_ascii_digit()) && name.chars().all(fits) && !is_primed
}

/// Whether one letter is added, left out or replaced, or two neighbours are swapped.
fn is_one_slip(name: &str, other: &str) -> bool {
    // An input may have millions of names. One slip leaves one end as it is, and adds at most the bytes of a letter.
    let shares_an_end =
        name.chars().next() == other.chars().next() || name.chars().next_back() == other.chars().next_back();
    shares_an_end && name.len().abs_diff(other.len()) <= size_of::<char>() && strsim::osa_distance(name, other) == 1
}
