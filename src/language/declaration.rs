//! `op` statements, as they are written.

use super::literal::is_numeral;
use super::profile::ProfileSyntax;
use super::scanner::{Scanner, Word};
use super::signature::{Fixity, Grouping};
use crate::base::source::Fault;
use crate::term::Theory;

pub(super) struct Declaration<'a> {
    pub(super) name: Word<'a>,
    pub(super) theory: Theory,
    pub(super) profile: Option<ProfileSyntax<'a>>,
    pub(super) empty: Option<Word<'a>>,
    pub(super) unit: Option<Word<'a>>,
    pub(super) notations: Vec<(Word<'a>, Fixity, u32)>,
    pub(super) cost: Option<u32>,
    pub(super) is_primitive: bool,
    pub(super) is_parameter: bool,
}

impl<'a> Declaration<'a> {
    fn plain(name: Word<'a>, theory: Theory) -> Declaration<'a> {
        Declaration {
            name,
            theory,
            profile: None,
            empty: None,
            unit: None,
            notations: Vec::new(),
            cost: None,
            is_primitive: false,
            is_parameter: false,
        }
    }

    /// The constant of a `param` statement.
    pub(super) fn parameter(name: Word<'a>) -> Declaration<'a> {
        Declaration { is_parameter: true, ..Declaration::plain(name, Theory::Free(0)) }
    }

    pub(super) fn is_parameter(&self) -> bool {
        self.is_parameter
    }

    /// Whether it is one of the primitives behind the signs of `use int`.
    pub(super) fn is_of_int(&self) -> bool {
        self.is_primitive && self.name.text.starts_with("int'")
    }

    pub(super) fn has_token(&self, token: &str) -> bool {
        self.notations.iter().any(|(word, ..)| word.text == token)
    }

    /// Whether both declare the same primitive.
    pub(super) fn repeats(&self, other: &Declaration<'_>) -> bool {
        self.is_primitive && other.is_primitive && self.name.text == other.name.text && self.theory == other.theory
    }
}

/// Reads what follows the keyword `op`.
pub(super) fn parse<'a>(scanner: &mut Scanner<'a>) -> Result<Vec<Declaration<'a>>, Fault> {
    let mut declarations = vec![parse_one(scanner)?];
    while scanner.eat(",").is_some() {
        declarations.push(parse_one(scanner)?);
    }
    Ok(declarations)
}

fn parse_one<'a>(scanner: &mut Scanner<'a>) -> Result<Declaration<'a>, Fault> {
    let name = scanner.name().ok_or_else(|| scanner.unexpected("the name of an operator"))?;
    if is_numeral(name.text) || name.text == "_" {
        return Err(name.fault(format!("`{}` cannot be the name of an operator", name.text)).help("add a letter"));
    }
    let profile = if scanner.sees("(") || scanner.sees(":") { Some(ProfileSyntax::parse(scanner)?) } else { None };
    let plain = match &profile {
        Some(profile) => profile.theory(),
        None => arity(scanner, name)?,
    };
    let mut declaration = Declaration { profile, ..Declaration::plain(name, plain) };
    let mut assoc = None;
    let mut comm = None;
    loop {
        let mut ahead = *scanner;
        let Some(word) = ahead.name() else { break };
        let demand = |holds: bool, what: &str| {
            if holds {
                Ok(())
            } else {
                Err(word
                    .fault(format!("`{}` does not fit `{}`", word.text, name.text))
                    .help(format!("it needs {what}")))
            }
        };
        let binary = matches!(plain, Theory::Free(2) | Theory::List);
        match word.text {
            "assoc" => assoc = Some(word),
            "unit" => declaration.unit = Some(ahead.name().ok_or_else(|| ahead.unexpected("the name of a constant"))?),
            "comm" => comm = demand(binary, "a `/2` or `/*` operator").map(|()| Some(word))?,
            "primitive" => declaration.is_primitive = true,
            "cost" => declaration.cost = Some(ahead.number("a cost")?),
            "empty" => {
                demand(plain == Theory::List, "a `/*` operator")?;
                declaration.empty = Some(ahead.name().ok_or_else(|| ahead.unexpected("the name of a constant"))?);
            }
            "infix" => {
                demand(binary, "a `/2` or `/*` operator")?;
                let token = token(&mut ahead)?;
                let precedence = ahead.number("a precedence")?;
                let grouping = if ahead.eat("left").is_some() {
                    Grouping::Left
                } else if ahead.eat("right").is_some() {
                    Grouping::Right
                } else {
                    Grouping::Neither
                };
                declaration.notations.push((token, Fixity::Infix(grouping), precedence));
            }
            "prefix" => {
                demand(plain.admits(1), "a `/1` operator")?;
                declaration.notations.push((token(&mut ahead)?, Fixity::Prefix, ahead.number("a precedence")?));
            }
            "spelled" => {
                demand(plain.admits(0), "a `/0` or `/*` operator")?;
                declaration.notations.push((token(&mut ahead)?, Fixity::Constant, 0));
            }
            _ => break,
        }
        *scanner = ahead;
    }
    declaration.theory = match (plain, assoc, comm) {
        (Theory::Free(2), Some(_), Some(_)) => Theory::AssocComm,
        (Theory::Free(2), Some(_), None) => Theory::Assoc,
        (_, Some(assoc), _) => {
            let help = "write `/2 assoc`, which then takes two or more arguments and is kept flat";
            return Err(assoc.fault("`assoc` needs a `/2` operator").help(help));
        }
        (Theory::List, None, Some(_)) => Theory::Bag,
        (_, None, Some(_)) => Theory::Commutative,
        (_, None, None) => plain,
    };
    if let Some(unit) = declaration.unit.filter(|_| assoc.is_none()) {
        let help = "add `assoc`; the constant for a `/*` operator with no arguments is given by `empty`";
        return Err(unit.fault(format!("`{}` has a unit, but is not `assoc`", name.text)).help(help));
    }
    Ok(declaration)
}

/// Reads `/2` or `/*`.
fn arity(scanner: &mut Scanner<'_>, name: Word<'_>) -> Result<Theory, Fault> {
    let help = || format!("give the number of arguments, as in `{}/2`", name.text);
    scanner.expect("/").map_err(|fault| fault.help(help()))?;
    match scanner.eat("*") {
        Some(_) => Ok(Theory::List),
        None => Ok(Theory::Free(scanner.number("a number of arguments or `*`")?)),
    }
}

fn token<'a>(scanner: &mut Scanner<'a>) -> Result<Word<'a>, Fault> {
    let token = scanner.string()?;
    let is_reserved = |letter: char| letter.is_whitespace() || "(),#".contains(letter);
    if token.text.is_empty() || token.text == "..." || token.text.contains(is_reserved) || is_numeral(token.text) {
        let help = "a token is not empty, a numeral or `...`, and holds no space, bracket, comma or `#`";
        return Err(token.fault(format!("`{}` cannot be a token", token.text)).help(help));
    }
    Ok(token)
}
