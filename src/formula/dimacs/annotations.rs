//! The lines of a DIMACS file that are not clauses: scopes, weights, names, the factor and the type of the count.
//!
//! Most are comments to a SAT solver, so prose must be told from them. What is in doubt gets a notice.

use std::collections::{BTreeMap, BTreeSet};

use dashu_ratio::RBig;

use super::words::{Words, is_number};
use crate::base::source::{Fault, excerpt};
use crate::formula::cnf::Cnf;
use crate::formula::names::NameLine;
use crate::formula::weight::{self, Factor};
use crate::sat::Lit;

pub(super) struct Annotations<'a> {
    words: Words<'a>,
    shown: Option<BTreeSet<usize>>,
    weights: BTreeMap<Lit, Weight<'a>>,
    /// The literals that were given a second weight, each with the line that did so.
    conflicts: Vec<(Lit, &'a str)>,
    factor: Option<Factor>,
    /// The word after `c t`.
    declared_type: Option<&'a str>,
    names: Vec<NameLine>,
    notices: Vec<String>,
}

struct Weight<'a> {
    value: RBig,
    line: &'a str,
}

impl<'a> Annotations<'a> {
    pub(super) fn new(words: Words<'a>) -> Annotations<'a> {
        Annotations {
            words,
            shown: None,
            weights: BTreeMap::new(),
            conflicts: Vec::new(),
            factor: None,
            declared_type: None,
            names: Vec::new(),
            notices: Vec::new(),
        }
    }

    /// A line that starts with `c` or `w`.
    pub(super) fn read(&mut self, line: &'a str) -> Result<(), Fault> {
        let words: Vec<&str> = line.split_whitespace().collect();
        match words[..] {
            ["c" | "C", ref rest @ ..] => self.comment(line, rest),
            // Cachet's way to say that a variable has no weight.
            ["w", variable, "-1"] | ["w", variable, "-1", "0"] => {
                for literal in Lit::both(self.weighted_literal(variable)?.variable()) {
                    self.set_weight(literal, RBig::ONE, line);
                }
                Ok(())
            }
            ["w", ref rest @ ..] => self.weight(line, rest),
            [word, ..] if word.starts_with('w') => Err(self.words.no_literal(word)),
            _ => Ok(()),
        }
    }

    fn comment(&mut self, line: &'a str, words: &[&'a str]) -> Result<(), Fault> {
        match *words {
            ["p", "show", ref rest @ ..] => return self.show(rest),
            ["ind", ref rest @ ..] if rest.first().is_none_or(|word| is_number(word)) => return self.show(rest),
            ["p", "weight", ref rest @ ..] => return self.weight(line, rest),
            ["MUST", "MULTIPLY", "BY", ref rest @ ..] => return self.factor(line, rest),
            ["weights", ref rest @ ..] => self.all_weights(line, rest),
            ["t", kind] if kind.contains("mc") => self.declared_type = Some(kind),
            _ => self.names.extend(NameLine::read(words, self.words.variables)),
        }
        Ok(())
    }

    fn show(&mut self, words: &[&str]) -> Result<(), Fault> {
        let shown = self.shown.get_or_insert_default();
        for &word in words {
            let Some(literal) = self.words.literal(word)? else { continue };
            if !literal.is_positive() {
                return Err(self.words.fault(word, "a variable to show has no sign"));
            }
            shown.insert(literal.variable());
        }
        Ok(())
    }

    fn weight(&mut self, line: &'a str, words: &[&str]) -> Result<(), Fault> {
        let ([literal, value] | [literal, value, "0"]) = *words else {
            let fault = self.words.fault(line, "expected a literal and its weight");
            return Err(fault.help("write `c p weight LITERAL WEIGHT 0`"));
        };
        let literal = self.weighted_literal(literal)?;
        let Some(weight) = weight::parse(value) else {
            let fault = self.words.fault(value, format!("`{}` is not a weight", excerpt(value)));
            return Err(fault.help("write a decimal, `1e-400` or `1/3`, with an exponent of at most 100000"));
        };
        self.set_weight(literal, weight, line);
        Ok(())
    }

    fn weighted_literal(&self, word: &str) -> Result<Lit, Fault> {
        self.words.literal(word)?.ok_or_else(|| self.words.fault(word, "0 is no literal, and has no weight"))
    }

    fn set_weight(&mut self, literal: Lit, value: RBig, line: &'a str) {
        if self.weights.get(&literal).is_some_and(|earlier| earlier.value != value) {
            self.conflicts.push((literal, line));
        }
        self.weights.insert(literal, Weight { value, line });
    }

    /// miniC2D's `c weights`: for each variable in turn, the weight of its positive and of its negative literal.
    fn all_weights(&mut self, line: &'a str, mut words: &[&str]) {
        let wanted = 2 * self.words.variables;
        if words.len() == wanted + 1 && words[wanted] == "0" {
            words = &words[..wanted];
        }
        let values: Vec<RBig> = words.iter().filter_map(|word| weight::parse(word)).collect();
        let is_prose = 2 * values.len() <= words.len();
        if is_prose {
            return;
        }
        if words.len() != wanted || values.len() != wanted {
            let place = self.words.place(line);
            self.notices.push(format!(
                "{place}: `c weights` must have just {wanted} numbers, two for each variable; these weights are ignored"
            ));
            return;
        }
        for (literal, value) in (0..self.words.variables).flat_map(Lit::both).zip(values) {
            self.set_weight(literal, value, line);
        }
    }

    /// Arjun's `c MUST MULTIPLY BY`.
    fn factor(&mut self, line: &'a str, words: &[&str]) -> Result<(), Fault> {
        let factor = match *words {
            [text] | [text, "0"] => Factor::parse(text),
            _ => None,
        };
        let Some(factor) = factor else {
            let fault = self.words.fault(line, "expected the factor that the count is to be multiplied by");
            return Err(fault.help("write a whole number, a power such as `2**5`, a decimal or `1/3`"));
        };
        if let Some(earlier) = &self.factor {
            if earlier.value != factor.value {
                let fault = self.words.fault(line, "a second factor to multiply the count by");
                return Err(fault.help("keep one such line, with the whole factor"));
            }
            let place = self.words.place(line);
            self.notices.push(format!("{place}: the factor is given again; the count is multiplied by it once"));
        }
        self.factor = Some(factor);
        Ok(())
    }

    pub(super) fn add_to(mut self, cnf: &mut Cnf) {
        self.check_type();
        self.check_weights();
        for (&literal, weight) in &self.weights {
            let own = weight.value.clone();
            let other = match self.weights.get(&!literal) {
                Some(other) => other.value.clone(),
                None => RBig::ONE - &own,
            };
            cnf.weights.insert(literal.variable(), if literal.is_positive() { [own, other] } else { [other, own] });
        }
        cnf.shown = self.shown;
        cnf.factor = self.factor;
        cnf.names = self.names;
        cnf.notices.append(&mut self.notices);
    }

    /// The other lines decide what is counted, so a `c t` line can only agree with them.
    fn check_type(&mut self) {
        let Some(declared) = self.declared_type else { return };
        let has_fraction = self.factor.as_ref().is_some_and(|factor| factor.whole().is_none());
        let is_weighted = has_fraction || !self.weights.is_empty();
        let (found, lines) = match (self.shown.is_some(), is_weighted) {
            (false, false) => ("mc", "no weights and no variables to show"),
            (false, true) => ("wmc", "weights and no variables to show"),
            (true, false) => ("pmc", "variables to show and no weights"),
            (true, true) => ("pwmc", "weights and variables to show"),
        };
        if declared.replace("wpmc", "pwmc") != found {
            let place = self.words.place(declared);
            let declared = excerpt(declared);
            self.notices.push(format!(
                "{place}: the type is given as {declared}, but the file has {lines}; it is read as {found}"
            ));
        }
    }

    fn check_weights(&mut self) {
        if let Some(&(literal, line)) = self.conflicts.first() {
            let place = self.words.place(line);
            let literal = literal.to_dimacs();
            let others = and_so_on(self.conflicts.len());
            self.notices.push(format!("{place}: the literal {literal} has two weights; the later is used{others}"));
        }

        let mut doubtful = Vec::new();
        for (&literal, weight) in &self.weights {
            let is_probability = (RBig::ZERO..=RBig::ONE).contains(&weight.value);
            if !is_probability && !self.weights.contains_key(&!literal) {
                doubtful.push((literal, weight.line));
            }
        }
        if let Some(&(literal, line)) = doubtful.first() {
            let place = self.words.place(line);
            let literal = literal.to_dimacs();
            let others = and_so_on(doubtful.len());
            self.notices.push(format!(
                "{place}: the weight of {literal} is not between 0 and 1, and {} has none; \
                 it gets 1 minus that weight, on which tools differ{others}",
                -literal
            ));
        }
    }
}

/// One notice stands for all of its kind.
fn and_so_on(cases: usize) -> String {
    if cases > 1 { format!(" (and {} more like it)", cases - 1) } else { String::new() }
}
