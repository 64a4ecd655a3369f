//! Lists of literals as users write them: `p,7,+q,-r`, or `@FILE`.
//!
//! Commas, spaces and line breaks separate, and `#` starts a comment. But a variable's name may have any of those in
//! it, so a list stays text until the names are known. Then what stands between two commas is one item if it is a
//! whole name. If it is not, each of its words is an item.

use super::names::Variables;
use crate::base::error::Error;
use crate::base::source::Source;
use crate::sat::Lit;

const SIGNS: [char; 3] = ['+', '-', '~'];

#[derive(Clone, Debug, Default)]
pub(super) struct List {
    text: String,
    /// The name of the file that it comes from.
    file: Option<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub(crate) atom: String,
    /// `None` if it has no sign.
    pub(crate) is_positive: Option<bool>,
    /// `file:line: `, if it comes from a file.
    pub(crate) place: String,
}

/// The items of a list or of `@FILE`, where no name has a space or a `#`.
pub(crate) fn items(text: &str) -> Result<Vec<Item>, Error> {
    Ok(List::read(text)?.words())
}

/// A list read as a clause, in which an atom with no sign is positive. It may end in DIMACS's 0.
/// `input` is the name of what has the variables.
pub(crate) fn literals(text: &str, variables: &Variables, input: &str) -> Result<Vec<Lit>, Error> {
    let mut items = List::read(text)?.items(variables);
    items.pop_if(|item| item.atom == "0");
    let mut literals = Vec::new();
    for item in items {
        literals.push(Lit::new(item.variable(variables, input)?, item.is_positive.unwrap_or(true)));
    }
    Ok(literals)
}

impl List {
    pub(super) fn read(text: &str) -> Result<List, Error> {
        let Some(path) = text.strip_prefix('@') else {
            return Ok(List { text: Source::new("", text).text().into(), file: None });
        };
        let file = Source::read(path)?;
        Ok(List { text: file.text().into(), file: Some(file.name().into()) })
    }

    /// The items where no names are known.
    pub(super) fn words(&self) -> Vec<Item> {
        self.items(&Variables::of_atoms([]))
    }

    pub(super) fn items(&self, variables: &Variables) -> Vec<Item> {
        let mut items = Vec::new();
        for (index, line) in self.text.lines().enumerate() {
            let place = self.file.as_ref().map_or(String::new(), |file| format!("{file}:{}: ", index + 1));
            // Names have one space between their words.
            let line = line.split_whitespace().collect::<Vec<_>>().join(" ");
            let mut rest = line.as_str();
            let mut follows_comma = true;
            while !rest.is_empty() {
                if let Some(after) = rest.strip_prefix([',', ' ']) {
                    follows_comma |= rest.starts_with(',');
                    rest = after;
                    continue;
                }
                let name = if follows_comma { whole_name(rest, variables) } else { None };
                let text = name.unwrap_or_else(|| self.word(rest, variables));
                if text.is_empty() {
                    break;
                }
                items.push(Item::new(text, variables, &place));
                rest = &rest[text.len()..];
                follows_comma = false;
            }
        }
        items
    }

    /// The word at the start of `rest`. It is empty if a comment starts there.
    fn word<'a>(&self, rest: &'a str, variables: &Variables) -> &'a str {
        // An atom may have arguments, so only a comma or a space outside brackets separates.
        let mut depth = 0;
        let separates = |letter: char| {
            depth += i64::from(letter == '(') - i64::from(letter == ')');
            depth <= 0 && (letter == ',' || letter == ' ')
        };
        let word = &rest[..rest.find(separates).unwrap_or(rest.len())];
        let Some(hash) = word.find('#') else { return word };

        // On the command line, a `#` inside a word is far more often a misspelt name than a comment.
        let is_comment = !is_name(word, variables) && (hash == 0 || self.file.is_some());
        if is_comment { &word[..hash] } else { word }
    }
}

/// The longest name, perhaps with a sign, that starts `rest` and runs up to a comma, a comment or the end.
fn whole_name<'a>(rest: &'a str, variables: &Variables) -> Option<&'a str> {
    // A sign may come before the name, and a space after it.
    let reach = variables.longest_name + 2;
    let letters = rest.char_indices().chain([(rest.len(), ',')]);
    let mut longest = None;
    for (end, letter) in letters.take_while(|&(at, _)| at <= reach) {
        let text = rest[..end].trim_end();
        let starts_comment = letter == '#' && text.len() < end;
        if (letter == ',' || starts_comment) && is_name(text, variables) {
            longest = Some(text);
        }
    }
    longest
}

/// Whether the text is a name, perhaps with a sign. Prose such as `c 1 2 3` is not to take over numbers or comments.
fn is_name(text: &str, variables: &Variables) -> bool {
    let unsigned = text.strip_prefix(SIGNS).unwrap_or(text);
    let is_known = variables.names.contains_key(unsigned) || variables.names.contains_key(text);
    let is_numeric = text.chars().all(|letter| letter.is_ascii_digit() || " ,+-~".contains(letter));
    is_known && !is_numeric && text != "#"
}

impl Item {
    fn new(text: &str, variables: &Variables, place: &str) -> Item {
        let (mut atom, mut is_positive) = match text.strip_prefix(SIGNS) {
            Some(unsigned) => (unsigned, Some(text.starts_with('+'))),
            None => (text, None),
        };
        // What looks like a sign may belong to the name, as in `-O2`.
        if is_positive.is_some() && variables.names.contains_key(text) && variables.find(atom).is_err() {
            atom = text;
            is_positive = None;
        }
        // An atom with arguments is known without its spaces.
        let atom = if variables.names.contains_key(atom) { atom.into() } else { atom.replace(' ', "") };
        Item { atom, is_positive, place: place.into() }
    }

    /// `input` is the name of what has the variables.
    pub(super) fn variable(&self, variables: &Variables, input: &str) -> Result<usize, Error> {
        variables.find(&self.atom).map_err(|why| Error::input(format!("{}{input} {why}", self.place)))
    }
}
