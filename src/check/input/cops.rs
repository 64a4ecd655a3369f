//! The `.trs` format of COPS and of the older termination competitions.

use super::tokens::{Token, Tokens};
use super::{Reading, has_suffix};
use crate::base::hash::{HashMap, HashSet, IndexSet};
use crate::base::source::{Fault, Source, excerpt};
use crate::check::trs::{Fun, Laws, Rule, System, Term, Var};

const SIGNS: [&str; 9] = ["->=", "-><-", "->", "==", "(", ")", ",", "|", "\""];

fn measure(text: &str) -> usize {
    let sign_at = |at: usize| SIGNS.iter().find(|&sign| text[at..].starts_with(sign));
    let mut ends = text.char_indices().filter(|&(at, letter)| letter.is_whitespace() || sign_at(at).is_some());
    sign_at(0).map_or_else(|| ends.next().map_or(text.len(), |(at, _)| at), |sign| sign.len())
}

/// Its sections have names in capitals, and those of ARI do not.
pub(super) fn is_cops(source: &Source) -> bool {
    let text = source.text().trim_start();
    let first = text.strip_prefix('(').unwrap_or(text).trim_start();
    let is_ari = [";", "format", "meta-info"].iter().any(|start| first.starts_with(start));
    !is_ari && (first.starts_with(char::is_uppercase) || has_suffix(source, ".trs"))
}

pub(super) fn read(source: &Source) -> Result<Reading, Fault> {
    let tokens = Tokens::new(source.text(), measure, None);
    let (system, funs, variables, feature) = Default::default();
    let mut reader = Reader { source, tokens, system, funs, variables, feature };
    let mut rule_sections = Vec::new();
    while !reader.tokens.eat("") {
        reader.tokens.expect("(")?;
        let section = reader.name("a section, such as `VAR` or `RULES`")?;
        let mut after = reader.tokens;
        after.skip_group()?;
        match section.text {
            "RULES" => rule_sections.push(reader.tokens),
            _ => reader.section(section)?,
        }
        reader.tokens = after;
    }
    if rule_sections.is_empty() && reader.feature.is_none() {
        return Err(reader.tokens.peek().unexpected("a `RULES` section"));
    }
    for tokens in rule_sections {
        reader.tokens = tokens;
        while reader.feature.is_none() && !reader.tokens.eat(")") {
            reader.rule()?;
        }
    }
    Ok(reader.feature.map_or(Ok(reader.system), Err))
}

struct Reader<'a> {
    source: &'a Source,
    tokens: Tokens<'a>,
    system: System,
    funs: HashMap<&'a str, Fun>,
    variables: HashSet<&'a str>,
    feature: Option<String>,
}

impl<'a> Reader<'a> {
    fn give_up(&mut self, feature: impl Into<String>) {
        self.feature.get_or_insert(feature.into());
    }

    fn name(&mut self, what: &str) -> Result<Token<'a>, Fault> {
        let token = self.tokens.take();
        if token.text.is_empty() || SIGNS.contains(&token.text) { Err(token.unexpected(what)) } else { Ok(token) }
    }

    fn section(&mut self, section: Token<'_>) -> Result<(), Fault> {
        let first = excerpt(self.tokens.peek().text);
        match section.text {
            "VAR" => {
                while !self.tokens.eat(")") {
                    let name = self.name("a variable")?;
                    self.variables.insert(name.text);
                }
            }
            "SIG" => self.signature()?,
            "THEORY" => self.theories()?,
            "STRATEGY" if first == "FULL" => {}
            "STRATEGY" => self.give_up(format!("a strategy annotation (STRATEGY {first})")),
            "CONDITIONTYPE" => self.give_up(format!("conditional rules (CONDITIONTYPE {first})")),
            "COMMENT" => {}
            // The grammar lets any other section be a comment, and old files have some, such as `(from ...)`.
            other if other.starts_with(char::is_lowercase) => {}
            other => self.give_up(format!("the section `{}`", excerpt(other))),
        }
        Ok(())
    }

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
                let fun = self.name("a symbol").and_then(|name| self.fun(name, 2))?;
                if self.system.signature.laws(fun) != Laws::AC {
                    self.system.signature.set_laws(fun, laws);
                }
            }
        }
        self.tokens.expect(")")
    }

    /// The first use of a name fixes its arity.
    fn fun(&mut self, name: Token<'a>, arity: usize) -> Result<Fun, Fault> {
        let signature = &mut self.system.signature;
        let fun = *self.funs.entry(name.text).or_insert_with(|| signature.add(name.text, arity, Laws::Free));
        if signature.arity(fun) == arity { Ok(fun) } else { Err(name.wrong_arity(signature.arity(fun), arity)) }
    }

    fn rule(&mut self) -> Result<(), Fault> {
        let (place, mut variables) = (self.source.place(self.tokens.peek().start), IndexSet::default());
        let left = self.term(&mut variables, 0)?;
        let is_relative = self.tokens.eat("->=");
        if !is_relative {
            self.tokens.expect("->")?;
        }
        let right = self.term(&mut variables, 0)?;
        if self.tokens.eat("|") {
            self.give_up("conditional rules");
        }
        self.tokens.eat(",");
        let name = (self.system.rules.len() + 1).to_string();
        self.system.rules.push(Rule { left, right, name, place, is_relative });
        Ok(())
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
