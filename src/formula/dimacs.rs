//! DIMACS CNF as it is found, with the Model Counting Competition's and Cachet's additions.
//!
//! After the header comes a stream of numbers in which `0` ends a clause and line breaks mean nothing.

use std::collections::{BTreeMap, BTreeSet};

use dashu_ratio::RBig;

use super::bounds::MAX_VARIABLES;
use super::weight;
use super::weight::Weights;
use crate::base::error::Error;
use crate::base::source::{Fault, Source, Span, excerpt};
use crate::sat::{Clauses, Lit, tidy};

/// Clause stores address their literals with 32 bits.
const MAX_LITERALS: usize = 500_000_000;
const MAX_CLAUSES: usize = 500_000_000;

#[derive(Clone, Default)]
pub(crate) struct Cnf {
    /// As the header says. Those in no clause are free.
    pub(crate) variables: usize,
    /// Sorted, with no tautology and no repeated literal.
    pub(crate) clauses: Clauses,
    /// The positions, among the file's clauses, of those that were left out.
    pub(crate) tautologies: Vec<usize>,
    /// The variables of the `c p show` and `c ind` lines, if there is any such line.
    pub(crate) shown: Option<BTreeSet<usize>>,
    pub(crate) weights: Weights,
    /// From comments such as `c 12 name`.
    pub(crate) names: Vec<(String, usize)>,
    pub(crate) notices: Vec<String>,
}

/// Whether the text is meant as DIMACS. Two words never follow each other in a formula. Where the content has
/// nothing of either kind, the name says which error to give.
pub(crate) fn is_dimacs(source: &Source) -> bool {
    for line in source.text().lines() {
        let mut words = line.split_whitespace();
        match (words.next(), words.next()) {
            (Some("p" | "P"), Some(format)) if format.starts_with(char::is_alphanumeric) => return true,
            (Some(first), Some(second)) if is_number(first) && is_number(second) => return true,
            (Some(first), _) if !first.starts_with(['c', 'C']) => break,
            _ => {}
        }
    }
    let name = source.name().to_lowercase();
    let is_named_so =
        [".cnf", ".dimacs"].iter().any(|end| name.trim_end_matches(".gz").trim_end_matches(".xz").ends_with(end));
    is_named_so && (source.text().contains("p cnf") || !source.text().contains(['&', '|', '~', '∧', '∨', '¬', '(']))
}

/// Whether the text starts with a `c` that stands alone and is not all there is, as comments do and few terms.
pub(crate) fn starts_with_comment(source: &Source) -> bool {
    let after = source.text().trim_start().strip_prefix(['c', 'C']).unwrap_or("");
    after.starts_with(char::is_whitespace)
        && after.trim_end_matches(';').contains(|letter: char| !letter.is_whitespace())
}

fn is_number(word: &str) -> bool {
    let digits = word.strip_prefix(['-', '+']).unwrap_or(word);
    !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
}

pub(crate) fn parse(source: &Source) -> Result<Cnf, Error> {
    let (cnf, header, clause, clause_count, weights, early) = Default::default();
    let mut reader = Reader { text: source.text(), cnf, header, clause, clause_count, weights, early };
    reader.lines().and_then(|()| reader.finish(source)).map_err(|fault| source.error(fault))
}

struct Reader<'a> {
    text: &'a str,
    cnf: Cnf,
    /// The line, and the number of clauses that it announces.
    header: Option<(&'a str, u64)>,
    clause: Vec<Lit>,
    clause_count: u64,
    weights: BTreeMap<Lit, RBig>,
    /// Lines about variables that stand before the header, and wait for it.
    early: Vec<&'a str>,
}

impl<'a> Reader<'a> {
    fn span(&self, part: &str) -> Span {
        let start = part.as_ptr().addr() - self.text.as_ptr().addr();
        start..start + part.len()
    }

    fn fault(&self, part: &str, message: impl Into<String>) -> Fault {
        Fault::new(self.span(part), message)
    }

    fn lines(&mut self) -> Result<(), Fault> {
        for line in self.text.split('\n').map(str::trim) {
            match line.as_bytes() {
                [] => {}
                // SATLIB ends its files with `%` and a stray 0, and DOS with Ctrl-Z.
                [b'%' | 0x1a, ..] if self.header.is_some() => break,
                [b'c' | b'C' | b'w', ..] if self.header.is_none() => self.early.push(line),
                [b'c' | b'C' | b'w', ..] => self.annotation(line)?,
                [b'p' | b'P', ..] => self.read_header(line)?,
                _ if self.header.is_none() => return Err(no_header(self.span(line))),
                _ => self.numbers(line)?,
            }
        }
        Ok(())
    }

    fn read_header(&mut self, line: &'a str) -> Result<(), Fault> {
        let form = "the header reads `p cnf VARIABLES CLAUSES`";
        let words: Vec<_> = line.split_whitespace().take(5).collect();
        if let Some((first, _)) = self.header {
            let is_repeat = first.split_whitespace().eq(line.split_whitespace());
            return is_repeat
                .then_some(())
                .ok_or_else(|| self.fault(line, "a second header").help("a file holds one formula"));
        }
        let ([_, format, variables, clauses] | [_, format, variables, clauses, _]) = words[..] else {
            return Err(self.fault(line, "this header is incomplete").help(form));
        };
        if words[0].len() > 1 || !format.eq_ignore_ascii_case("cnf") {
            return Err(self.fault(format, format!("the format `{}` is not CNF", excerpt(format))).help(form));
        }
        let number = |word: &str| match word.bytes().all(|byte| byte.is_ascii_digit()) {
            true => Ok(word.parse::<u64>().unwrap_or(u64::MAX)),
            false => Err(self.fault(word, format!("expected a count, found `{}`", excerpt(word))).help(form)),
        };
        // Projected counting tracks have added the number of shown variables.
        words.get(4).map(|extra| number(extra)).transpose()?;
        let (count, announced) = (number(variables)?, number(clauses)?);
        if count > MAX_VARIABLES as u64 {
            return Err(self.fault(variables, "too many variables").help(format!("the most is {MAX_VARIABLES}")));
        }
        (self.cnf.variables, self.header) = (count as usize, Some((line, announced)));
        std::mem::take(&mut self.early).into_iter().try_for_each(|line| self.annotation(line))
    }

    /// `None` for 0.
    #[inline]
    fn literal(&self, word: &str) -> Result<Option<Lit>, Fault> {
        match word.parse::<i64>() {
            Ok(0) => Ok(None),
            Ok(number) if number.unsigned_abs() <= self.cnf.variables as u64 => Ok(Some(Lit::from_dimacs(number))),
            _ if is_number(word) => {
                let message =
                    format!("the literal {} is beyond the header's {} variables", excerpt(word), self.cnf.variables);
                Err(self.fault(word, message).help("correct the literal, or raise the first number of the header"))
            }
            _ => {
                let message = format!("expected a literal or 0, found `{}`", excerpt(word).escape_debug());
                Err(self.fault(word, message).help("a comment is a line that starts with `c`"))
            }
        }
    }

    fn numbers(&mut self, line: &'a str) -> Result<(), Fault> {
        for word in line.split_whitespace() {
            if word == "c" && self.clause.is_empty() {
                return self.annotation(&line[self.span(word).start - self.span(line).start..]);
            }
            match self.literal(word)? {
                Some(literal) => self.clause.push(literal),
                None => self.end_clause(),
            }
        }
        if self.cnf.clauses.literals().len() + self.clause.len() > MAX_LITERALS {
            return Err(self.fault(line, "too many literals").help(format!("the most is {MAX_LITERALS}")));
        }
        if self.cnf.clauses.len() > MAX_CLAUSES {
            return Err(self.fault(line, "too many clauses").help(format!("the most is {MAX_CLAUSES}")));
        }
        Ok(())
    }

    fn end_clause(&mut self) {
        self.clause_count += 1;
        if tidy(&mut self.clause) {
            self.cnf.clauses.push(self.clause.iter().copied());
        } else {
            self.cnf.tautologies.push(self.clause_count as usize - 1);
        }
        self.clause.clear();
    }

    /// A comment, or a line of Cachet's.
    fn annotation(&mut self, line: &str) -> Result<(), Fault> {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["c" | "C", "p", "show", ref words @ ..] => self.show(words),
            ["c" | "C", "ind", ref words @ ..] if words.first().is_none_or(|word| is_number(word)) => self.show(words),
            ["w", variable, "-1"] | ["w", variable, "-1", "0"] => {
                let both = Lit::both(self.weighted_literal(variable)?.variable());
                self.weights.extend(both.map(|literal| (literal, RBig::ONE)));
                Ok(())
            }
            ["w", ref words @ ..] | ["c" | "C", "p", "weight", ref words @ ..] => {
                let ([literal, value] | [literal, value, "0"]) = *words else {
                    return Err(self
                        .fault(line, "expected a literal and its weight")
                        .help("write `c p weight LITERAL WEIGHT 0`"));
                };
                let help = "write a decimal, `1e-400` or `1/3`, with an exponent of at most 100000";
                let bad = || self.fault(value, format!("`{}` is not a weight", excerpt(value))).help(help);
                self.weights.insert(self.weighted_literal(literal)?, weight::parse(value).ok_or_else(bad)?);
                Ok(())
            }
            ["c" | "C", number, name, ..] => {
                let variable =
                    number.trim_end_matches('$').parse().ok().filter(|it| (1..=self.cnf.variables).contains(it));
                self.cnf.names.extend(variable.map(|number: usize| (name.to_owned(), number - 1)));
                Ok(())
            }
            [word, ..] if word.starts_with('w') => self.literal(word).map(drop),
            _ => Ok(()),
        }
    }

    fn weighted_literal(&self, word: &str) -> Result<Lit, Fault> {
        self.literal(word)?.ok_or_else(|| self.fault(word, "0 is no literal, and has no weight"))
    }

    fn show(&mut self, words: &[&str]) -> Result<(), Fault> {
        let mut shown = self.cnf.shown.take().unwrap_or_default();
        for &word in words {
            match self.literal(word)? {
                Some(literal) if !literal.is_positive() => {
                    return Err(self.fault(word, "a variable to show has no sign"));
                }
                literal => shown.extend(literal.map(Lit::variable)),
            }
        }
        self.cnf.shown = Some(shown);
        Ok(())
    }

    fn finish(mut self, source: &Source) -> Result<Cnf, Fault> {
        let (header, announced) = self.header.ok_or_else(|| no_header(self.text.len()..self.text.len()))?;
        if !self.clause.is_empty() {
            self.end_clause();
        }
        if announced != self.clause_count {
            let (place, found) = (source.place(self.span(header).start), self.clause_count);
            self.cnf
                .notices
                .push(format!("{place}: the header says {announced} clauses, but there are {found}; all are used"));
        }
        for (&literal, weight) in &self.weights {
            let other = self.weights.get(&!literal).cloned().unwrap_or_else(|| RBig::ONE - weight);
            let both = if literal.is_positive() { [weight.clone(), other] } else { [other, weight.clone()] };
            self.cnf.weights.insert(literal.variable(), both);
        }
        Ok(self.cnf)
    }
}

fn no_header(span: Span) -> Fault {
    Fault::new(span, "this is not DIMACS: the header is missing")
        .help("put `p cnf VARIABLES CLAUSES` before the clauses")
}
