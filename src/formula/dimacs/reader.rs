//! The header and the clauses.
//!
//! After the header comes a stream of numbers in which `0` ends a clause and line breaks mean nothing.

use super::annotations::Annotations;
use super::words::Words;
use super::xor::add_xor;
use crate::base::error::Error;
use crate::base::source::{Fault, Source, Span, excerpt};
use crate::formula::bounds::{MAX_CLAUSES, MAX_LITERALS, MAX_VARIABLES};
use crate::formula::cnf::Cnf;
use crate::formula::foreign::name_format;
use crate::sat::{Lit, tidy};

const HEADER_FORM: &str = "the header reads `p cnf VARIABLES CLAUSES`";

pub(crate) fn parse(source: &Source) -> Result<Cnf, Error> {
    read(source).map_err(|fault| name_format(source, source.error(fault)))
}

fn read(source: &Source) -> Result<Cnf, Fault> {
    let mut lines = source.text().split('\n').map(str::trim);
    // Lines about variables may stand before the header, and wait for it.
    let mut early = Vec::new();
    let header = loop {
        let end = source.text().len();
        let line = lines.next().ok_or_else(|| no_header(end..end))?;
        match line.as_bytes() {
            [] => {}
            [b'c' | b'C' | b'w', ..] => early.push(line),
            [b'p' | b'P', ..] => break Header::read(source, line)?,
            _ => return Err(no_header(source.span_of(line))),
        }
    };

    let mut reader = Reader::new(source, header);
    for line in early.into_iter().chain(lines) {
        match line.as_bytes() {
            [] => {}
            // SATLIB ends its files with `%` and a stray 0, and DOS with Ctrl-Z.
            [b'%' | 0x1a, ..] => break,
            [b'c' | b'C' | b'w', ..] => reader.annotations.read(line)?,
            [b'p' | b'P', ..] => reader.second_header(line)?,
            [b'x' | b'X', ..] => reader.xor(line)?,
            _ => reader.numbers(line)?,
        }
    }
    reader.finish()
}

fn no_header(span: Span) -> Fault {
    Fault::new(span, "this is not DIMACS: the header is missing")
        .help("put `p cnf VARIABLES CLAUSES` before the clauses")
}

struct Header<'a> {
    line: &'a str,
    variables: usize,
    clauses: u64,
}

impl<'a> Header<'a> {
    fn read(source: &Source, line: &'a str) -> Result<Header<'a>, Fault> {
        let fault = |part: &str, message: &str| Fault::new(source.span_of(part), message).help(HEADER_FORM);
        let number = |word: &str| {
            if word.bytes().all(|byte| byte.is_ascii_digit()) {
                Ok(word.parse::<u64>().unwrap_or(u64::MAX))
            } else {
                Err(fault(word, &format!("expected a count, found `{}`", excerpt(word))))
            }
        };

        let words: Vec<&str> = line.split_whitespace().take(5).collect();
        if let [start, format, ..] = words[..]
            && format.starts_with(char::is_alphabetic)
            && (start.len() > 1 || !format.eq_ignore_ascii_case("cnf"))
        {
            return Err(fault(format, &format!("the format `{}` is not CNF", excerpt(format))));
        }
        let [_, format, variables, clauses, ..] = words[..] else {
            return Err(fault(line, "this header is incomplete"));
        };
        if !format.eq_ignore_ascii_case("cnf") {
            return Err(fault(format, &format!("expected `cnf`, found `{}`", excerpt(format))));
        }
        // Projected counting tracks have added the number of shown variables.
        if let Some(shown) = words.get(4) {
            number(shown)?;
        }

        let variable_count = number(variables)?;
        let clauses = number(clauses)?;
        if variable_count > MAX_VARIABLES as u64 {
            return Err(fault(variables, "too many variables").help(format!("the most is {MAX_VARIABLES}")));
        }
        Ok(Header { line, variables: variable_count as usize, clauses })
    }
}

struct Reader<'a> {
    words: Words<'a>,
    header: Header<'a>,
    annotations: Annotations<'a>,
    cnf: Cnf,
    /// The literals since the last 0.
    literals: Vec<Lit>,
    /// The line on which they start, if they are those of an XOR.
    xor_line: Option<&'a str>,
    clause_count: u64,
    xor_count: u64,
}

impl<'a> Reader<'a> {
    fn new(source: &'a Source, header: Header<'a>) -> Reader<'a> {
        let words = Words { source, variables: header.variables };
        Reader {
            words,
            annotations: Annotations::new(words),
            cnf: Cnf { variables: header.variables, ..Cnf::default() },
            header,
            literals: Vec::new(),
            xor_line: None,
            clause_count: 0,
            xor_count: 0,
        }
    }

    /// A mere repeat does no harm.
    fn second_header(&self, line: &str) -> Result<(), Fault> {
        if self.header.line.split_whitespace().eq(line.split_whitespace()) {
            return Ok(());
        }
        Err(self.words.fault(line, "a second header").help("a file holds one formula"))
    }

    fn is_within_clause(&self) -> bool {
        !self.literals.is_empty() || self.xor_line.is_some()
    }

    /// A line that starts with `x`, with or without a space before the first literal.
    fn xor(&mut self, line: &'a str) -> Result<(), Fault> {
        if self.is_within_clause() {
            return Err(self.words.fault(line, "an XOR starts inside a clause").help("end the one before it with 0"));
        }
        self.xor_line = Some(line);
        self.numbers(&line[1..])
    }

    fn numbers(&mut self, line: &'a str) -> Result<(), Fault> {
        for word in line.split_whitespace() {
            if word == "c" && !self.is_within_clause() {
                let comment_start = word.as_ptr().addr() - line.as_ptr().addr();
                self.annotations.read(&line[comment_start..])?;
                break;
            }
            match self.words.literal(word)? {
                Some(literal) => self.literals.push(literal),
                None => self.end_clause(),
            }
        }

        let too_many = |what: &str, most: usize| {
            Err(self.words.fault(line, format!("too many {what}")).help(format!("the most is {most}")))
        };
        if self.cnf.clauses.literals().len() + self.literals.len() > MAX_LITERALS {
            return too_many("literals", MAX_LITERALS);
        }
        if self.cnf.clauses.len() > MAX_CLAUSES {
            return too_many("clauses", MAX_CLAUSES);
        }
        Ok(())
    }

    fn end_clause(&mut self) {
        if let Some(line) = self.xor_line.take() {
            self.xor_count += 1;
            add_xor(&mut self.cnf, &self.literals);
            let xors = &mut self.cnf.xors;
            xors.first.get_or_insert_with(|| self.words.place(line));
            if xors.auxiliaries > 0 {
                xors.first_long.get_or_insert_with(|| self.words.place(line));
            }
        } else {
            self.literals.sort_unstable();
            let is_tidy = self.literals.windows(2).all(|pair| pair[0].variable() != pair[1].variable());
            if !is_tidy {
                self.cnf.untidy.push((self.clause_count as usize, self.literals.clone()));
            }
            if is_tidy || tidy(&mut self.literals) {
                self.cnf.clauses.push(self.literals.iter().copied());
            } else {
                self.cnf.tautologies.push(self.clause_count as usize);
            }
            self.clause_count += 1;
        }
        self.literals.clear();
    }

    fn finish(mut self) -> Result<Cnf, Fault> {
        if self.is_within_clause() {
            self.end_clause();
        }
        // Tools differ on whether the header counts XOR lines.
        let announced = self.header.clauses;
        let found = self.clause_count + self.xor_count;
        if announced != found && announced != self.clause_count {
            let place = self.words.place(self.header.line);
            let notice = format!("{place}: the header says {announced} clauses, but there are {found}; all are used");
            self.cnf.notices.push(notice);
        }
        self.annotations.add_to(&mut self.cnf);
        Ok(self.cnf)
    }
}
