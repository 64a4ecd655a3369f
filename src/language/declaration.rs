//! `op` statements: reading them, and turning all of a rule set's into a signature.

use super::origin::Origin;
use super::scanner::{Scanner, Word};
use super::signature::{Declared, Fixity, Grouping, Late, Notation, Signature};
use super::syntax::is_numeral;
use crate::base::hash::IndexMap;
use crate::base::source::{Fault, Source};
use crate::term::{Store, Symbol, Theory};

pub(super) struct Declaration<'a> {
    name: Word<'a>,
    theory: Theory,
    empty: Option<Word<'a>>,
    notations: Vec<(Word<'a>, Fixity, u32)>,
    cost: Option<u32>,
    is_primitive: bool,
    is_parameter: bool,
}

impl<'a> Declaration<'a> {
    fn plain(name: Word<'a>, theory: Theory) -> Declaration<'a> {
        Declaration {
            name,
            theory,
            empty: None,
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

    pub(super) fn has_token(&self, token: &str) -> bool {
        self.notations.iter().any(|(word, ..)| word.text == token)
    }

    /// Whether both declare the same primitive.
    fn repeats(&self, other: &Declaration<'_>) -> bool {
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
    scanner
        .expect("/")
        .map_err(|fault| fault.help(format!("give the number of arguments, as in `{}/2`", name.text)))?;
    let plain = match scanner.eat("*") {
        Some(_) => Theory::List,
        None => Theory::Free(scanner.number("a number of arguments or `*`")?),
    };
    let mut declaration = Declaration::plain(name, plain);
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
        (_, Some(assoc), _) => {
            let help = "write `/2 assoc comm`, or `/*` for a list that your rules flatten";
            return Err(assoc.fault("`assoc` needs a `/2` operator that is also `comm`").help(help));
        }
        (Theory::List, None, Some(_)) => Theory::Bag,
        (_, None, Some(_)) => Theory::Commutative,
        (_, None, None) => plain,
    };
    Ok(declaration)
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

/// The signature of all declarations together. A fault is handed to `report` with its source.
pub(super) fn signature(
    declarations: &[(Origin<'_>, &Declaration<'_>)],
    store: &mut Store,
    mut report: impl FnMut(&Source, Fault),
) -> Signature {
    let mut signature = Signature::default();
    let mut accepted = Vec::new();

    // Late operators come last, since they give way to all others.
    let is_late = |(origin, declaration): &(Origin<'_>, &Declaration<'_>)| origin.is_late(declaration.name.text);
    let (late, early): (Vec<_>, Vec<_>) = declarations.iter().copied().partition(is_late);
    let mut firsts: IndexMap<&str, (Origin<'_>, &Declaration<'_>)> = IndexMap::default();
    for (origin, declaration) in early {
        let Declaration { name, theory, is_parameter, .. } = *declaration;
        let is_truth = matches!(name.text, "true" | "false");
        if let Some(&first) = firsts.get(name.text) {
            report(origin.source, declared_twice(name, first));
        } else if is_truth && (theory != Theory::Free(0) || is_parameter) {
            report(origin.source, name.fault(format!("`{}` is a constant", name.text)).help("choose another name"));
        } else {
            firsts.insert(name.text, (origin, declaration));
            let symbol = store.symbols.intern(name.text, theory);
            signature.declared.insert(name.text.into(), Declared { symbol, theory });
            accepted.push((origin, declaration, symbol));
        }
    }
    signature.declare_truths(store);

    // The bundled files share one set of names, in which several may declare the same primitive.
    firsts.retain(|_, (origin, _)| origin.bundled.is_some());
    for (origin, declaration) in late {
        let Declaration { name, theory, .. } = *declaration;
        match firsts.get(name.text) {
            Some((_, first)) if declaration.repeats(first) => {
                if let Some(known) = signature.late.get_mut(name.text) {
                    known.is_in_inputs |= origin.shows_late_names();
                }
            }
            Some(&first) => report(origin.source, declared_twice(name, first)),
            None => {
                firsts.insert(name.text, (origin, declaration));
                let is_taken = signature.declared.contains_key(name.text);
                let shown = if is_taken { origin.qualified(name.text) } else { name.text.to_owned() };
                let symbol = store.symbols.intern_apart(&shown, theory);
                let late = Late { declared: Declared { symbol, theory }, is_in_inputs: origin.shows_late_names() };
                signature.late.insert(name.text.into(), late);
                accepted.push((origin, declaration, symbol));
            }
        }
    }

    for &(origin, declaration, symbol) in &accepted {
        name_empty(&mut signature, origin, declaration, symbol).unwrap_or_else(|fault| report(origin.source, fault));
    }
    for (origin, declaration, _) in accepted {
        // The symbol of a constant has changed if it names an empty list or bag.
        let symbol = signature.lookup(declaration.name.text, origin.scope_of_rules()).expect("accepted").symbol;
        add_notations(&mut signature, declaration, symbol, store).unwrap_or_else(|fault| report(origin.source, fault));
        if let Some(cost) = declaration.cost {
            signature.costs.insert(symbol, cost);
        }
        if declaration.is_primitive {
            signature.primitives.insert(symbol, origin.source.place(declaration.name.start));
        }
        if declaration.is_parameter {
            signature.parameters.insert(symbol, None);
        }
    }
    signature
}

fn declared_twice(name: Word<'_>, (origin, first): (Origin<'_>, &Declaration<'_>)) -> Fault {
    let help = format!("the first is at {}; remove or rename one", origin.source.place(first.name.start));
    let kind = if first.is_parameter { "parameter" } else { "operator" };
    name.fault(format!("the {kind} `{}` is declared twice", name.text)).help(help)
}

fn name_empty(
    signature: &mut Signature,
    origin: Origin<'_>,
    declaration: &Declaration<'_>,
    symbol: Symbol,
) -> Result<(), Fault> {
    let Some(name) = declaration.empty else { return Ok(()) };
    if signature.empty_names.values().any(|other| other == name.text) {
        return Err(name
            .fault(format!("`{}` already names another empty operator", name.text))
            .help("use a new constant"));
    }
    let constant = match signature.late.get_mut(name.text) {
        Some(late) if origin.bundled.is_some() => Some(&mut late.declared),
        _ => signature.declared.get_mut(name.text),
    };
    let Some(constant) = constant.filter(|other| other.theory == Theory::Free(0)) else {
        let help = format!("declare it with `op {}/0`", name.text);
        return Err(name.fault(format!("`{}` is not a declared constant", name.text)).help(help));
    };
    constant.symbol = symbol;
    signature.empty_names.insert(symbol, name.text.into());
    Ok(())
}

fn add_notations(
    signature: &mut Signature,
    declaration: &Declaration<'_>,
    symbol: Symbol,
    store: &Store,
) -> Result<(), Fault> {
    let is_infix = |fixity| matches!(fixity, Fixity::Infix(_));
    for &(token, fixity, precedence) in &declaration.notations {
        let clashes = |other: &&Notation| other.token == token.text && is_infix(other.fixity) == is_infix(fixity);
        if let Some(other) = signature.notations.iter().find(clashes) {
            let message = format!("`{}` already stands for `{}`", token.text, store.symbols.name(other.symbol));
            return Err(token.fault(message).help("choose another token"));
        }
        signature.notations.push(Notation { token: token.text.into(), symbol, fixity, precedence });
    }
    Ok(())
}

impl Signature {
    /// An `op` statement for each operator that needs one, with its laws and notation.
    pub(crate) fn statements(&self) -> String {
        let mut text = String::new();
        let late = self.late.iter().filter(|(name, _)| !self.declared.contains_key(*name));
        let all = self.declared.iter().chain(late.map(|(name, late)| (name, &late.declared)));
        for (name, &Declared { symbol, theory }) in all.filter(|(_, it)| !self.parameters.contains_key(&it.symbol)) {
            let mut line = match theory {
                Theory::Free(arity) => format!("op {name}/{arity}"),
                Theory::Commutative => format!("op {name}/2 comm"),
                Theory::AssocComm => format!("op {name}/2 assoc comm"),
                Theory::List => format!("op {name}/*"),
                Theory::Bag => format!("op {name}/* comm"),
            };
            if let Some(empty) = self.empty_names.get(&symbol).filter(|_| theory.is_variadic()) {
                line += &format!(" empty {empty}");
            }
            if let Some(cost) = self.costs.get(&symbol) {
                line += &format!(" cost {cost}");
            }
            for Notation { token, fixity, precedence, .. } in self.notations.iter().filter(|it| it.symbol == symbol) {
                line += &match fixity {
                    Fixity::Constant
                        if theory == Theory::Free(0)
                            || (theory.is_variadic() && !self.empty_names.contains_key(&symbol)) =>
                    {
                        format!(" spelled \"{token}\"")
                    }
                    Fixity::Prefix if theory.admits(1) => format!(" prefix \"{token}\" {precedence}"),
                    Fixity::Infix(grouping) if theory.admits(2) => {
                        format!(" infix \"{token}\" {precedence}{}", [" left", " right", ""][*grouping as usize])
                    }
                    _ => String::new(),
                };
            }
            if line != "op true/0" && line != "op false/0" {
                text += &line;
                text.push('\n');
            }
        }
        text
    }
}
