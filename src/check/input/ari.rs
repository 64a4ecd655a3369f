//! The ARI format of the confluence and termination competitions.
//!
//! A file is a series of S-expressions: `(format TRS)`, then `(fun f 1)` for each symbol and `(rule (f x) x)` for each
//! rule. A name that is not declared is a variable.

use super::problem::{Effect, Problem, Reading, Setting, Variant};
use super::tokens::{Token, Tokens};
use crate::base::hash::{HashMap, IndexSet};
use crate::base::source::{Fault, Source, excerpt};
use crate::check::trs::Rule;
use crate::term::open::{Fun, Laws, Term, Var};

/// The formats that are not read, each with what it adds.
const OTHER_FORMATS: [(&str, &str); 7] = [
    ("CTRS", "conditional rules"),
    ("CSCTRS", "conditional rules with a context-sensitive strategy"),
    ("MSTRS", "sorts"),
    ("LCTRS", "logical constraints"),
    ("PTRS", "probabilistic rules"),
    ("higher-order", "higher-order rules"),
    ("infeasibility", "an infeasibility query"),
];

fn measure(text: &str) -> usize {
    match text.as_bytes()[0] {
        b'(' | b')' => 1,
        b'|' => text[1..].find('|').map_or(1, |end| end + 2),
        _ => text.find(|letter: char| letter.is_whitespace() || "();|".contains(letter)).unwrap_or(text.len()),
    }
}

fn is_attribute(text: &str) -> bool {
    text.strip_prefix(':').is_some_and(|rest| rest.starts_with(char::is_alphabetic))
}

pub(super) fn read(source: &Source) -> Result<Reading<Problem>, Fault> {
    let tokens = Tokens::new(source.text(), measure, Some(';'));
    let mut reader = Reader { source, tokens, problem: Problem::default(), funs: HashMap::default(), unhandled: None };
    reader.format()?;

    // A declaration holds for the whole file, so the rules are read last.
    let mut rules = Vec::new();
    while !reader.tokens.eat("") {
        reader.tokens.expect("(")?;
        let keyword = reader.tokens.take();
        match keyword.text {
            _ if reader.unhandled.is_some() => reader.tokens.skip_group()?,
            "fun" => reader.declaration()?,
            "meta-info" => reader.tokens.skip_group()?,
            "rule" => {
                rules.push((keyword, reader.tokens));
                reader.tokens.skip_group().map_err(|_| keyword.fault("this rule has no closing bracket"))?;
            }
            other => {
                let setting = Setting::named(other).ok_or_else(|| keyword.unexpected("`fun` or `rule`"))?;
                reader.setting(setting);
                reader.tokens.skip_group()?;
            }
        }
    }

    for (keyword, tokens) in rules {
        if reader.unhandled.is_none() {
            reader.tokens = tokens;
            reader.rule(keyword)?;
        }
    }
    Ok(reader.unhandled.map_or(Ok(reader.problem), Err))
}

struct Reader<'a> {
    source: &'a Source,
    tokens: Tokens<'a>,
    problem: Problem,
    funs: HashMap<&'a str, Fun>,
    /// A feature that is not handled. The rest of the file is skipped then.
    unhandled: Option<String>,
}

impl<'a> Reader<'a> {
    fn format(&mut self) -> Result<(), Fault> {
        while self.tokens.eat("(") {
            if self.tokens.eat("meta-info") {
                self.tokens.skip_group()?;
                continue;
            }
            self.tokens.expect("format")?;
            let format = self.tokens.take();
            if let Some((name, feature)) = OTHER_FORMATS.iter().find(|(name, _)| *name == format.text) {
                return self.give_up(format!("{feature} (format {name})"));
            }
            return match format.text {
                "TRS" | "ETRS" => self.end(),
                "CSTRS" => {
                    let name = "a context-sensitive strategy (format CSTRS)".into();
                    self.problem.variants.push(Variant { name, effect: Effect::FewerDerivations });
                    self.end()
                }
                name if name.starts_with(char::is_alphabetic) => Err(format
                    .fault(format!("the ARI format `{}` is not read", excerpt(name)))
                    .help("`TRS`, `ETRS` and `CSTRS` are")),
                _ => Err(format.unexpected("a format, such as `TRS` or `ETRS`")),
            };
        }
        Err(self.tokens.peek().unexpected("`(format TRS)`"))
    }

    fn give_up(&mut self, feature: String) -> Result<(), Fault> {
        self.unhandled = Some(feature);
        self.tokens.skip_group()
    }

    /// Takes the value of a setting such as `strategy`.
    fn setting(&mut self, setting: Setting) {
        let value = self.tokens.peek().text;
        self.problem.variants.extend(Variant::of_setting(setting, value));
        if !["(", ")"].contains(&value) {
            self.tokens.take();
        }
    }

    /// The closing bracket. Any attribute before it may change the question.
    fn end(&mut self) -> Result<(), Fault> {
        while let Some(setting) = self.tokens.peek().text.strip_prefix(':').and_then(Setting::named) {
            self.tokens.take();
            self.setting(setting);
        }
        match self.tokens.peek().text {
            text if is_attribute(text) => self.give_up(format!("the attribute `{}`", excerpt(text))),
            _ => self.tokens.expect(")"),
        }
    }

    fn name(&mut self, what: &str) -> Result<(Token<'a>, &'a str), Fault> {
        let token = self.tokens.take();
        match token.text {
            "|" => Err(token.fault("this name has no closing bar")),
            text if matches!(text, "" | "(" | ")") || is_attribute(text) => Err(token.unexpected(what)),
            text => Ok((token, text.trim_matches('|'))),
        }
    }

    fn declaration(&mut self) -> Result<(), Fault> {
        let (token, name) = self.name("a name")?;
        let arity = self.tokens.number("the number of arguments")?;
        let mut laws = Laws::Free;
        if self.tokens.eat(":theory") {
            let theory = self.tokens.take();
            laws = match theory.text {
                "A" | "AC" | "C" if arity != 2 => return Err(theory.fault("a theory needs a symbol with 2 arguments")),
                "A" => return self.give_up("associativity without commutativity (theory A)".into()),
                "AC" => Laws::AC,
                "C" => Laws::C,
                _ => return Err(theory.unexpected("`AC`, `C` or `A`")),
            };
        }
        // Which arguments may be rewritten does not matter to a proof for all strategies.
        if self.tokens.eat(":replacement-map") {
            self.tokens.expect("(")?;
            self.tokens.skip_group()?;
            if self.problem.variants.is_empty() {
                let name = "a context-sensitive strategy (:replacement-map)".into();
                self.problem.variants.push(Variant { name, effect: Effect::FewerDerivations });
            }
        }
        if self.funs.insert(name, self.problem.system.signature.add(name, arity, laws)).is_some() {
            return Err(token.fault(format!("`{}` is declared twice", excerpt(name))));
        }
        self.end()
    }

    fn rule(&mut self, keyword: Token<'_>) -> Result<(), Fault> {
        let mut variables = IndexSet::default();
        let left = self.term(&mut variables, 0)?;
        let right = self.term(&mut variables, 0)?;
        let is_relative = self.tokens.eat(":cost") && self.tokens.number("a cost")? == 0;
        let name = (self.problem.system.rules.len() + 1).to_string();
        let place = self.source.place(keyword.start);
        let variables = variables.into_iter().map(String::from).collect();
        self.problem.system.add_written(Rule { left, right, name, place, is_relative }, variables);
        self.end()
    }

    fn term(&mut self, variables: &mut IndexSet<&'a str>, depth: usize) -> Result<Term, Fault> {
        let is_bracketed = self.tokens.eat("(");
        let (token, name) = self.name("a term")?;
        token.check_depth(depth)?;
        let Some(&fun) = self.funs.get(name) else {
            let undeclared = || token.fault(format!("`{}` is not declared", excerpt(name))).help("add a `fun` for it");
            return if is_bracketed { Err(undeclared()) } else { Ok(Term::Var(variables.insert_full(name).0 as Var)) };
        };
        let mut arguments = Vec::new();
        while is_bracketed && !self.tokens.eat(")") {
            arguments.push(self.term(variables, depth + 1)?);
        }
        match self.problem.system.signature.arity(fun) {
            arity if arity == arguments.len() => Ok(Term::app(fun, arguments)),
            arity => Err(token.wrong_arity(arity, arguments.len())),
        }
    }
}
