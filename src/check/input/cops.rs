//! The `.trs` and `.srs` formats of COPS and of the older termination competitions.
//!
//! A file is a series of sections in brackets, such as `(VAR x y)` and `(RULES f(x) -> x)`, in any order.

use super::problem::{Effect, Problem, Reading, Setting, Variant};
use super::srs;
use super::tokens::{Token, Tokens, measure_by_signs};
use crate::base::hash::{HashMap, HashSet, IndexSet};
use crate::base::source::{Fault, Source, excerpt};
use crate::check::trs::Rule;
use crate::term::open::{Fun, Laws, Term, Var};

const SIGNS: [&str; 9] = ["->=", "-><-", "->", "==", "(", ")", ",", "|", "\""];
/// The sections that say something. A comment with unpaired brackets ends before the next of these.
const SECTIONS: [&str; 10] =
    ["VAR", "SIG", "THEORY", "RULES", "STRATEGY", "STARTTERM", "GOAL", "CONDITIONTYPE", "REPLACEMENT-MAP", "PROBLEM"];

/// What the sides of the rules are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sides {
    Terms,
    Strings,
}

fn measure(text: &str) -> usize {
    measure_by_signs(text, &SIGNS)
}

pub(super) fn read(source: &Source, sides: Sides) -> Result<Reading<Problem>, Fault> {
    let mut reader = Reader {
        source,
        sides,
        tokens: Tokens::new(source.text(), if sides == Sides::Terms { measure } else { srs::measure }, None),
        problem: Problem::default(),
        funs: HashMap::default(),
        variables: HashSet::default(),
        unhandled: None,
    };

    // The other sections hold for the whole file, so the rules are read last.
    let mut rule_sections = Vec::new();
    while !reader.tokens.eat("") {
        reader.tokens.expect("(")?;
        let section = reader.name("a section, such as `VAR` or `RULES`")?;
        let after = if section.text == "COMMENT" { after_comment(reader.tokens)? } else { after_group(reader.tokens)? };
        match section.text {
            "RULES" => rule_sections.push(reader.tokens),
            _ => reader.section(section)?,
        }
        reader.tokens = after;
    }
    if rule_sections.is_empty() && reader.unhandled.is_none() {
        return Err(reader.tokens.peek().unexpected("a `RULES` section"));
    }

    for tokens in rule_sections {
        reader.tokens = tokens;
        while reader.unhandled.is_none() && !reader.tokens.eat(")") {
            reader.rule()?;
        }
    }
    Ok(reader.unhandled.map_or(Ok(reader.problem), Err))
}

fn after_group(mut tokens: Tokens<'_>) -> Result<Tokens<'_>, Fault> {
    tokens.skip_group()?;
    Ok(tokens)
}

/// A comment is free text, whose brackets need not pair up. If they do not, it ends at the first closing bracket
/// that a known section or the end of the file follows.
fn after_comment(mut tokens: Tokens<'_>) -> Result<Tokens<'_>, Fault> {
    if let Ok(after) = after_group(tokens)
        && are_sections(after)
    {
        return Ok(after);
    }
    loop {
        let token = tokens.take();
        if token.text.is_empty() {
            return Err(token.unexpected("`)`"));
        }
        let mut ahead = tokens;
        if token.text == ")" && (ahead.eat("") || (ahead.eat("(") && SECTIONS.contains(&ahead.peek().text))) {
            return Ok(tokens);
        }
    }
}

/// Whether only whole sections follow, up to the next known one or the end of the file.
fn are_sections(mut tokens: Tokens<'_>) -> bool {
    while tokens.eat("(") {
        let name = tokens.peek().text;
        if name == "COMMENT" || SECTIONS.contains(&name) {
            return true;
        }
        if tokens.skip_group().is_err() {
            return false;
        }
    }
    tokens.eat("")
}

struct Reader<'a> {
    source: &'a Source,
    sides: Sides,
    tokens: Tokens<'a>,
    problem: Problem,
    funs: HashMap<&'a str, Fun>,
    variables: HashSet<&'a str>,
    /// The first feature that is not handled. The rules are not read then.
    unhandled: Option<String>,
}

impl<'a> Reader<'a> {
    fn give_up(&mut self, feature: impl Into<String>) {
        self.unhandled.get_or_insert(feature.into());
    }

    fn name(&mut self, what: &str) -> Result<Token<'a>, Fault> {
        let token = self.tokens.take();
        if token.text.is_empty() || SIGNS.contains(&token.text) { Err(token.unexpected(what)) } else { Ok(token) }
    }

    fn section(&mut self, section: Token<'_>) -> Result<(), Fault> {
        let first = self.tokens.peek().text;
        if let Some(setting) = Setting::named(section.text) {
            self.problem.variants.extend(Variant::of_setting(setting, first));
            return Ok(());
        }
        match section.text {
            "VAR" | "SIG" | "THEORY" if self.sides == Sides::Strings => {
                return Err(section.fault("a string rewriting system has no such section"));
            }
            "VAR" => {
                while !self.tokens.eat(")") {
                    let name = self.name("a variable")?;
                    self.variables.insert(name.text);
                }
            }
            "SIG" => self.signature()?,
            "THEORY" => self.theories()?,
            "REPLACEMENT-MAP" => {
                let name = "a context-sensitive strategy (REPLACEMENT-MAP)".into();
                self.problem.variants.push(Variant { name, effect: Effect::FewerDerivations });
            }
            "CONDITIONTYPE" => self.give_up(format!("conditional rules (CONDITIONTYPE {})", excerpt(first))),
            "COMMENT" => {}
            // The grammar lets any other section be a comment, and old files have some, such as `(from ...)`.
            other if other.starts_with(char::is_lowercase) => {}
            other => self.give_up(format!("the section `{}`", excerpt(other))),
        }
        Ok(())
    }

    /// `(SIG (f 2) (a 0))`. With more than a number after a name, it declares sorts.
    fn signature(&mut self) -> Result<(), Fault> {
        while self.tokens.eat("(") {
            let name = self.name("a symbol")?;
            let mut ahead = self.tokens;
            if ahead.take().text != ")" && !ahead.eat(")") {
                self.give_up("sorts (in SIG)");
                return Ok(());
            }
            let arity = self.tokens.number("the number of arguments")?;
            self.fun(name, arity)?;
            self.tokens = ahead;
        }
        self.tokens.expect(")")
    }

    /// `(THEORY (AC plus) (C eq))`.
    fn theories(&mut self) -> Result<(), Fault> {
        while self.tokens.eat("(") {
            let laws = match self.name("a theory")?.text {
                "AC" => Laws::AC,
                "C" => Laws::C,
                other => {
                    self.give_up(format!("the theory `{}`", excerpt(other)));
                    return Ok(());
                }
            };
            while !self.tokens.eat(")") {
                let name = self.name("a symbol")?;
                let fun = self.fun(name, 2)?;
                let signature = &mut self.problem.system.signature;
                if signature.laws(fun) != Laws::AC {
                    signature.set_laws(fun, laws);
                }
            }
        }
        self.tokens.expect(")")
    }

    /// The first use of a name fixes its arity.
    fn fun(&mut self, name: Token<'a>, arity: usize) -> Result<Fun, Fault> {
        let signature = &mut self.problem.system.signature;
        let fun = *self.funs.entry(name.text).or_insert_with(|| signature.add(name.text, arity, Laws::Free));
        if signature.arity(fun) == arity { Ok(fun) } else { Err(name.wrong_arity(signature.arity(fun), arity)) }
    }

    fn rule(&mut self) -> Result<(), Fault> {
        let place = self.source.place(self.tokens.peek().start);
        let name = (self.problem.system.rules.len() + 1).to_string();
        let mut variables = IndexSet::default();
        let rule = match self.sides {
            Sides::Terms => self.term_rule(name, place, &mut variables)?,
            Sides::Strings => {
                let srs::StringRule { left, right, is_relative } = srs::rule(&mut self.tokens)?;
                Rule { left: self.string(&left)?, right: self.string(&right)?, name, place, is_relative }
            }
        };
        self.problem.system.add_written(rule, variables.into_iter().map(String::from).collect());
        Ok(())
    }

    fn string(&mut self, letters: &[Token<'a>]) -> Result<Term, Fault> {
        let funs = letters.iter().map(|&letter| self.fun(letter, 1)).collect::<Result<Vec<_>, _>>()?;
        Ok(funs.into_iter().rfold(Term::Var(0), |rest, fun| Term::app(fun, [rest])))
    }

    fn term_rule(&mut self, name: String, place: String, variables: &mut IndexSet<&'a str>) -> Result<Rule, Fault> {
        let left = self.term(variables, 0)?;
        let is_relative = self.tokens.eat("->=");
        if !is_relative {
            self.tokens.expect("->")?;
        }
        let right = self.term(variables, 0)?;
        if self.tokens.eat("|") {
            self.give_up("conditional rules");
        }
        self.tokens.eat(",");
        Ok(Rule { left, right, name, place, is_relative })
    }

    fn term(&mut self, variables: &mut IndexSet<&'a str>, depth: usize) -> Result<Term, Fault> {
        let name = self.name("a term")?;
        name.check_depth(depth)?;
        let mut arguments = Vec::new();
        if self.tokens.eat("(") {
            if self.variables.contains(name.text) {
                return Err(name.fault(format!("`{}` is a variable, and takes no arguments", excerpt(name.text))));
            }
            while !self.tokens.eat(")") {
                if !arguments.is_empty() && !self.tokens.eat(",") {
                    return Err(self.tokens.peek().unexpected("`,` or `)`"));
                }
                arguments.push(self.term(variables, depth + 1)?);
            }
        } else if self.variables.contains(name.text) {
            return Ok(Term::Var(variables.insert_full(name.text).0 as Var));
        }
        Ok(Term::app(self.fun(name, arguments.len())?, arguments))
    }
}
