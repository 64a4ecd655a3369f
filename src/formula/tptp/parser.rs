//! The statements of one TPTP file.

use super::scanner::{Kind, Token, scan};
use super::syntax::{EQUALITY, Literals, Syntax, Word, plain_name};
use crate::base::hash::IndexSet;
use crate::base::source::{Fault, Span, excerpt, nearest};

pub(super) const OTHER_LANGUAGES: [&str; 5] = ["fof", "tff", "thf", "tcf", "tpi"];

/// The roles under which a clause is taken as true.
const ASSERTED: [&str; 10] = [
    "axiom",
    "hypothesis",
    "definition",
    "assumption",
    "lemma",
    "theorem",
    "corollary",
    "negated_conjecture",
    "plain",
    "unknown",
];
const OTHER_ROLES: [&str; 7] =
    ["conjecture", "type", "interpretation", "logic", "fi_domain", "fi_functors", "fi_predicates"];

pub(super) fn is_role(word: &str) -> bool {
    ASSERTED.contains(&word) || OTHER_ROLES.contains(&word)
}

pub(super) enum Refusal {
    Malformed(Fault),
    /// It may be good TPTP, but is no problem in CNF. The offset and the reason.
    Inappropriate(usize, String),
}

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Refusal {
        Refusal::Malformed(fault)
    }
}

pub(super) enum Statement {
    /// There are no literals if `$true` is among them.
    Clause { name: String, literals: Option<Literals> },
    /// With a selection, only the clauses of those names are taken.
    Include { path: String, span: Span, selection: Option<Vec<(String, Span)>> },
}

pub(super) struct Parser<'a> {
    text: &'a str,
    next: Token<'a>,
    /// Those of the clause being read.
    variables: IndexSet<&'a str>,
}

impl<'a> Parser<'a> {
    pub(super) fn new(text: &'a str) -> Result<Parser<'a>, Refusal> {
        Ok(Parser { text, next: scan(text, 0)?, variables: IndexSet::default() })
    }

    fn advance(&mut self) -> Result<Token<'a>, Fault> {
        let after = scan(self.text, self.next.span.end)?;
        Ok(std::mem::replace(&mut self.next, after))
    }

    fn accept(&mut self, text: &str) -> Result<bool, Fault> {
        if self.next.text == text { self.advance().map(|_| true) } else { Ok(false) }
    }

    fn expected(&self, wanted: &str) -> Fault {
        let found = match self.next.kind {
            Kind::End => "the end of the file".into(),
            _ => format!("`{}`", excerpt(self.next.text)),
        };
        Fault::new(self.next.span.clone(), format!("expected {wanted}, found {found}"))
    }

    fn expect(&mut self, sign: &str) -> Result<(), Fault> {
        if self.accept(sign)? { Ok(()) } else { Err(self.expected(&format!("`{sign}`"))) }
    }

    fn inappropriate(&self, reason: &str) -> Refusal {
        Refusal::Inappropriate(self.next.span.start, format!("`{}` {reason}", excerpt(self.next.text)))
    }

    pub(super) fn statement(&mut self, syntax: &mut Syntax) -> Result<Option<Statement>, Refusal> {
        let statement = match self.next.text {
            "" => return Ok(None),
            "cnf" => self.annotated_clause(syntax)?,
            "include" => self.include()?,
            other if OTHER_LANGUAGES.contains(&other) => return Err(self.inappropriate("is not read; only `cnf` is")),
            _ => return Err(self.expected("`cnf` or `include`").into()),
        };
        self.expect(")")?;
        self.expect(".")?;
        Ok(Some(statement))
    }

    fn name(&mut self) -> Result<(String, Span), Fault> {
        match self.next.kind {
            Kind::Name | Kind::Number => self.advance().map(|token| (plain_name(token.text).into(), token.span)),
            _ => Err(self.expected("the name of a clause")),
        }
    }

    fn include(&mut self) -> Result<Statement, Fault> {
        self.advance()?;
        self.expect("(")?;
        if !self.next.text.starts_with('\'') {
            return Err(self.expected("a file name in single quotes"));
        }
        let Token { text, span, .. } = self.advance()?;
        let mut selection = None;
        if self.accept(",")? && !self.accept("*")? {
            self.expect("[")?;
            let names = selection.insert(Vec::new());
            while !self.accept("]")? {
                if !names.is_empty() {
                    self.expect(",")?;
                }
                names.push(self.name()?);
            }
        }
        let path = text[1..text.len() - 1].replace("\\'", "'").replace("\\\\", "\\");
        Ok(Statement::Include { path, span, selection })
    }

    fn annotated_clause(&mut self, syntax: &mut Syntax) -> Result<Statement, Refusal> {
        self.advance()?;
        self.expect("(")?;
        let (name, _) = self.name()?;
        self.expect(",")?;
        if OTHER_ROLES.contains(&self.next.text) {
            return Err(self.inappropriate("is no role of an asserted clause; a goal is a `negated_conjecture`"));
        }
        if !ASSERTED.contains(&self.next.text) {
            let role = nearest(self.next.text, ASSERTED).unwrap_or("axiom");
            return Err(self.expected(&format!("a role such as `{role}`")).into());
        }
        self.advance()?;
        if self.accept("-")? {
            self.skip_until(&[","])?;
        }
        self.expect(",")?;
        let literals = self.clause(syntax)?;
        if self.accept(",")? {
            self.skip_until(&[])?;
        }
        Ok(Statement::Clause { name, literals })
    }

    /// Skips annotations, up to one of these signs or a closing bracket that they have not opened.
    fn skip_until(&mut self, signs: &[&str]) -> Result<(), Fault> {
        let mut closers = Vec::new();
        loop {
            match self.next.text {
                "(" => closers.push(")"),
                "[" => closers.push("]"),
                sign if closers.last() == Some(&sign) => closers.truncate(closers.len() - 1),
                sign if closers.is_empty() && signs.contains(&sign) => return Ok(()),
                ")" | "]" | "." | "" => return closers.last().map_or(Ok(()), |closer| self.expect(closer)),
                _ => {}
            }
            self.advance()?;
        }
    }

    /// Brackets may stand around any part of the disjunction, and after `~`.
    fn clause(&mut self, syntax: &mut Syntax) -> Result<Option<Literals>, Refusal> {
        let mut literals = Literals::default();
        let mut is_true = false;
        let mut open = 0usize;
        self.variables.clear();
        loop {
            while self.accept("(")? {
                open += 1;
            }
            let mut is_positive = !self.accept("~")?;
            let mut own = 0;
            while !is_positive && self.accept("(")? {
                own += 1;
            }
            if let truth @ ("$true" | "$false") = self.next.text {
                is_true |= (truth == "$true") == is_positive;
                self.advance()?;
            } else {
                let atom = self.atom(syntax, &mut is_positive)?;
                literals[usize::from(is_positive)].push(atom);
            }
            for _ in 0..own {
                self.expect(")")?;
            }
            while open > 0 && self.accept(")")? {
                open -= 1;
            }
            if self.accept("|")? {
                continue;
            }
            if open == 0 && matches!(self.next.text, ")" | ",") {
                return Ok((!is_true).then_some(literals));
            }
            let fault = self.expected("`|` or `)`");
            let is_connective = matches!(self.next.text, "&" | "=" | "<" | ">");
            return Err(if is_connective { fault.help("a clause has only `|` and `~`") } else { fault }.into());
        }
    }

    fn atom(&mut self, syntax: &mut Syntax, is_positive: &mut bool) -> Result<Vec<Word>, Refusal> {
        let first = self.next.clone();
        let mut words = Vec::new();
        self.term(syntax, &mut words)?;
        if let sign @ ("=" | "!=") = self.next.text {
            if self.text[self.next.span.end..].starts_with('>') {
                return Ok(words);
            }
            *is_positive ^= sign == "!=";
            self.advance()?;
            self.term(syntax, &mut words)?;
            words.push(syntax.word(EQUALITY, 2));
        } else if first.kind != Kind::Name {
            let fault = Fault::new(first.span, format!("`{}` is a term, not an atom", excerpt(first.text)));
            return Err(fault.help("a predicate starts with a small letter, or stands in single quotes").into());
        }
        Ok(words)
    }

    fn term(&mut self, syntax: &mut Syntax, words: &mut Vec<Word>) -> Result<(), Refusal> {
        // The applications that are open, each with the number of its finished arguments.
        let mut open: Vec<(&str, u32)> = Vec::new();
        loop {
            let Token { kind, text, .. } = self.next;
            let word = match kind {
                Kind::Variable => Some(Word::Variable(self.variables.insert_full(text).0 as u32)),
                Kind::Name => None,
                Kind::Object => Some(syntax.word(text, 0)),
                Kind::Number => {
                    Some(syntax.word(&integer(text).ok_or_else(|| self.inappropriate("is no integer"))?, 0))
                }
                Kind::Defined => return Err(self.inappropriate("has a meaning that is not built in")),
                Kind::Sign | Kind::End => {
                    return Err(self.expected(if open.is_empty() { "an atom" } else { "a term" }).into());
                }
            };
            self.advance()?;
            if word.is_none() && self.accept("(")? {
                open.push((plain_name(text), 0));
                continue;
            }
            words.push(word.unwrap_or_else(|| syntax.word(plain_name(text), 0)));
            loop {
                let Some((name, arity)) = open.pop() else { return Ok(()) };
                if self.accept(",")? {
                    open.push((name, arity + 1));
                    break;
                }
                if !self.accept(")")? {
                    return Err(self.expected("`,` or `)`").into());
                }
                words.push(syntax.word(name, arity + 1));
            }
        }
    }
}

impl Syntax {
    fn word(&mut self, name: &str, arity: u32) -> Word {
        Word::Name(self.names.insert_full((name.into(), arity)).0 as u32)
    }
}

/// The one spelling of an integer, since different numerals count as different things.
fn integer(text: &str) -> Option<String> {
    let digits = text.trim_start_matches(['+', '-']).trim_start_matches('0');
    let sign = if text.starts_with('-') { "-" } else { "" };
    let spelling = if digits.is_empty() { "0".into() } else { format!("{sign}{digits}") };
    digits.bytes().all(|digit| digit.is_ascii_digit()).then_some(spelling)
}
