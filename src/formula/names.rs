//! The variables of an input, and what the user may call them.
//!
//! A name is the whole rest of a line such as `c 12 Disk Cache`. Its first word names the variable too, unless that
//! is the whole name of another.

use std::sync::Arc;

use crate::base::hash::IndexMap;
use crate::base::source::{excerpt, nearest};
use crate::language::is_name_char;

/// A comment that names a variable, in DIMACS or in a circuit.
#[derive(Clone)]
pub(crate) struct NameLine {
    /// Counted from 0.
    pub(crate) variable: usize,
    /// Its words, with one space between them.
    pub(crate) name: String,
}

impl NameLine {
    /// `words` follow the `c`. Some feature models have a `$` after the number.
    pub(crate) fn read(words: &[&str], variables: usize) -> Option<NameLine> {
        let [number, _, ..] = words else { return None };
        let number: usize = number.trim_end_matches('$').parse().ok()?;
        (1..=variables).contains(&number).then(|| NameLine { variable: number - 1, name: words[1..].join(" ") })
    }

    fn first_word(&self) -> &str {
        self.name.split_once(' ').map_or(&self.name, |(first, _)| first)
    }
}

/// The variables as the user knows them. A formula's atoms are numbered in the order of their text.
#[derive(Clone)]
pub(crate) struct Variables {
    pub(crate) count: usize,
    /// Whether they are written as `x1`, `x2` and so on. If not, a variable's atom is at its position in `names`.
    pub(crate) are_numbered: bool,
    /// Whether the names came with a circuit, and so are written with any circuit that is made from it.
    pub(crate) are_of_circuit: bool,
    /// The variable of each name or first word. One that several variables have means none of them.
    pub(crate) names: Arc<IndexMap<String, Option<usize>>>,
    /// The lines that the names come from.
    lines: Arc<[NameLine]>,
    /// The most bytes of a name from those lines.
    pub(super) longest_name: usize,
}

impl Variables {
    /// The atoms of a formula, each once.
    pub(crate) fn of_atoms(atoms: impl IntoIterator<Item = String>) -> Variables {
        let names: IndexMap<_, _> = atoms.into_iter().zip((0..).map(Some)).collect();
        Variables {
            count: names.len(),
            are_numbered: false,
            are_of_circuit: false,
            names: names.into(),
            lines: [].into(),
            longest_name: 0,
        }
    }

    pub(crate) fn numbered(count: usize, lines: &[NameLine]) -> Variables {
        let mut names = meanings(lines, NameLine::first_word);
        // A whole name takes the place of a first word.
        names.extend(meanings(lines, |line| &line.name));
        let longest_name = lines.iter().map(|line| line.name.len()).max().unwrap_or(0);
        Variables {
            count,
            are_numbered: true,
            are_of_circuit: false,
            names: names.into(),
            lines: lines.into(),
            longest_name,
        }
    }

    /// They are written by the first words of their names, if each has exactly one, which reads back as an atom.
    pub(crate) fn named_if_possible(count: usize, lines: &[NameLine]) -> Variables {
        let mut lines = lines.to_vec();
        lines.sort_by_key(|line| line.variable);
        let mut variables = Variables { are_of_circuit: true, ..Variables::numbered(count, &lines) };

        // The first words are also the first entries of `names`, in the same order.
        let first_words = meanings(&lines, NameLine::first_word);
        let fits = |(position, (word, variable)): (usize, (&String, _))| variable == &Some(position) && is_atom(word);
        variables.are_numbered = !(first_words.len() == count && first_words.iter().enumerate().all(fits));
        variables
    }

    /// The names as a file would give them.
    pub(crate) fn name_lines(&self) -> Vec<NameLine> {
        if self.are_numbered || !self.lines.is_empty() {
            return self.lines.to_vec();
        }
        (0..self.count).map(|variable| NameLine { variable, name: self.atom(variable) }).collect()
    }

    /// The same, but a number always means a variable, as in the queries on a circuit.
    pub(crate) fn with_numbers(&self) -> Variables {
        Variables { are_numbered: true, ..self.clone() }
    }

    /// The variable as it is written in a formula.
    pub(crate) fn atom(&self, variable: usize) -> String {
        if self.are_numbered {
            return format!("x{}", variable + 1);
        }
        let (name, _) = self.names.get_index(variable).expect("every atom has a name");
        name.clone()
    }

    /// The variable of a name or a number. The error says what the input lacks, and is to follow the input's name.
    pub(super) fn find(&self, name: &str) -> Result<usize, String> {
        let quoted = excerpt(name);
        let is_number = self.are_numbered && name.parse::<usize>().is_ok();
        if !is_number && let Some(&variable) = self.names.get(name) {
            return variable.ok_or_else(|| format!("has several variables named `{quoted}`; use the number"));
        }

        let digits = name.strip_prefix('x').unwrap_or(name);
        if self.are_numbered
            && let Ok(number) = digits.parse::<usize>()
        {
            if !(1..=self.count).contains(&number) {
                return Err(format!("has no variable {quoted}; its variables are 1 to {}", self.count));
            }
            return Ok(number - 1);
        }

        Err(match nearest(name, self.names.keys().map(String::as_str)) {
            Some(near) => format!("has no atom `{quoted}`; did you mean `{near}`?"),
            None => format!("has no atom `{quoted}`"),
        })
    }
}

/// The variable that each `key` of a line stands for, or `None` if several have it.
fn meanings(lines: &[NameLine], key: fn(&NameLine) -> &str) -> IndexMap<String, Option<usize>> {
    let mut meanings = IndexMap::default();
    for line in lines {
        let meaning = meanings.entry(key(line).to_owned()).or_insert(Some(line.variable));
        if *meaning != Some(line.variable) {
            *meaning = None;
        }
    }
    meanings
}

/// Whether a formula could have this atom, such as `p` or `on(a,b)`.
fn is_atom(name: &str) -> bool {
    const CONNECTIVES: [&str; 8] = ["true", "false", "not", "and", "or", "implies", "iff", "theory"];
    let is_symbol = |word: &str| {
        word.starts_with(char::is_alphabetic) && word.chars().all(is_name_char) && !CONNECTIVES.contains(&word)
    };
    let Some((head, arguments)) = name.split_once('(') else { return is_symbol(name) };
    let is_closed = arguments.len() > 1 && arguments.ends_with(')');
    let is_balanced = name.matches('(').count() == name.matches(')').count();
    is_symbol(head)
        && is_closed
        && is_balanced
        && arguments.chars().all(|letter| is_name_char(letter) || "(,)".contains(letter))
}
