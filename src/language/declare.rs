//! Turning the declarations of all files of a rule set into one signature.

use super::declaration::Declaration;
use super::files::Files;
use super::literal::{Literals, is_numeral, number};
use super::origin::{Origin, Uses};
use super::scanner::Word;
use super::signature::{Declared, Late, Signature};
use super::signs::{Claim, settle};
use super::sorts::{Profile, Sort};
use crate::base::hash::IndexMap;
use crate::base::source::{Fault, Source};
use crate::term::{Store, Symbol, Theory};

type Placed<'a> = (Origin<'a>, &'a Declaration<'a>);
/// A declaration that has its name, with the symbol that was made for it.
type Accepted<'a> = (Origin<'a>, &'a Declaration<'a>, Symbol);

/// The signature of all declarations together. A fault is handed to `report` with its source.
pub(super) fn signature(files: &Files<'_>, store: &mut Store, mut report: impl FnMut(&Source, Fault)) -> Signature {
    let mut signature = Signature::default();
    let declarations = files.declarations();
    signature.literals = literals(&declarations);
    for origin in files.origins() {
        let alias = origin.alias.or(origin.bundled.filter(|_| origin.shows_late_names()));
        signature.aliases.extend(alias.map(String::from));
    }

    // Late operators come last, since they give way to all others.
    let is_late = |(origin, declaration): &Placed<'_>| origin.is_late(declaration.name.text);
    let (late, early): (Vec<_>, Vec<_>) = declarations.into_iter().partition(is_late);
    let mut names = Names { signature: &mut signature, store, firsts: IndexMap::default(), accepted: Vec::new() };
    for placed in early {
        names.add_early(placed).unwrap_or_else(|fault| report(placed.0.source, fault));
    }
    names.signature.declare_truths(names.store);
    for placed in late {
        names.add_late(placed, &files.uses).unwrap_or_else(|fault| report(placed.0.source, fault));
    }
    let accepted = names.accepted;

    for &(origin, declaration, symbol) in &accepted {
        name_empty(&mut signature, origin, declaration, symbol).unwrap_or_else(|fault| report(origin.source, fault));
    }
    files.sorts.iter().for_each(|name| _ = signature.sorts.declare(name));
    add_sorts(&mut signature, &accepted, &mut report);

    let mut claims = Vec::new();
    for &(origin, declaration, _) in &accepted {
        // The symbol of a constant has changed if it names an empty list or bag.
        let symbol = signature.lookup(declaration.name.text, origin.scope_of_rules()).expect("accepted").symbol;
        claims.extend(Claim::all_of(origin, declaration, symbol));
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
    for &(origin, declaration, symbol) in &accepted {
        let Some(unit) = declaration.unit else { continue };
        add_unit(&signature, store, origin, unit, symbol).unwrap_or_else(|fault| report(origin.source, fault));
    }
    settle(&claims, &files.uses, &mut signature, store, &mut report);
    signature
}

/// Literals come with the primitives on them, so a copy of a bundled file has them too. An older file may have a
/// primitive of its own with such a name, but none with sorts.
fn literals(declarations: &[Placed<'_>]) -> Literals {
    let has = |name| declarations.iter().any(|(_, it)| it.name.text == name && it.is_primitive && it.profile.is_some());
    Literals { has_strings: has("concat"), has_radixes: has("band") }
}

/// Gives each declaration its name and its symbol.
struct Names<'s, 'a> {
    signature: &'s mut Signature,
    store: &'s mut Store,
    /// The first declaration of each name, and whether that is a late one.
    firsts: IndexMap<(String, Age), Placed<'a>>,
    accepted: Vec<Accepted<'a>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Age {
    Early,
    Late,
}

impl<'a> Names<'_, 'a> {
    fn add_early(&mut self, (origin, declaration): Placed<'a>) -> Result<(), Fault> {
        let Declaration { name, theory, is_parameter, .. } = *declaration;
        // All files share the truth constants.
        let is_truth = matches!(name.text, "true" | "false");
        let outer = if is_truth { name.text.to_owned() } else { origin.outer_name(name.text) };
        let first = self.firsts.get(&(outer.clone(), Age::Early));
        let may_repeat = |first: &Placed<'_>| is_truth && (origin.alias.is_some() || first.0.alias.is_some());
        if let Some(&first) = first.filter(|first| !may_repeat(first)) {
            return Err(declared_twice(name, first));
        }
        if is_truth && (theory != Theory::Free(0) || is_parameter) {
            return Err(name.fault(format!("`{}` is a constant", name.text)).help("choose another name"));
        }

        let symbol = self.store.symbols.intern(&outer, theory);
        if outer != name.text {
            self.signature.local_names.entry(origin.file).or_default().insert(name.text.into(), outer.clone());
        }
        self.signature.declared.insert(outer.clone(), Declared { symbol, theory });
        self.firsts.insert((outer, Age::Early), (origin, declaration));
        self.accepted.push((origin, declaration, symbol));
        Ok(())
    }

    /// The bundled files share one set of names, in which several may declare the same primitive.
    fn add_late(&mut self, (origin, declaration): Placed<'a>, uses: &Uses) -> Result<(), Fault> {
        let Declaration { name, theory, .. } = *declaration;
        let early = self.firsts.get(&(name.text.to_owned(), Age::Early)).copied();
        let late = self.firsts.get(&(name.text.to_owned(), Age::Late)).copied();
        match late.or(early.filter(|(first, _)| first.bundled.is_some())) {
            Some((_, first)) if declaration.repeats(first) => {
                if let Some(known) = self.signature.late.get_mut(name.text) {
                    known.is_in_inputs |= origin.shows_late_names();
                }
                return Ok(());
            }
            Some(first) => return Err(declared_twice(name, first)),
            None => {}
        }

        let shown = if early.is_some() { origin.qualified(name.text) } else { name.text.to_owned() };
        let symbol = self.store.symbols.intern_apart(&shown, theory);
        let file = origin.bundled.expect("only bundled files have late names");
        let late = Late { declared: Declared { symbol, theory }, is_in_inputs: origin.shows_late_names(), file };
        self.signature.late.insert(name.text.into(), late);
        self.firsts.insert((name.text.into(), Age::Late), (origin, declaration));
        self.accepted.push((origin, declaration, symbol));

        // A library that has asked for the bundled operator keeps it, whatever the files around it declare.
        if let Some((taker, _)) = early.filter(|_| origin.shows_late_names()) {
            for file in uses.files().filter(|&file| uses.reaches(file, origin.file) && !uses.reaches(file, taker.file))
            {
                let local = self.signature.local_names.entry(file).or_default();
                local.entry(name.text.into()).or_insert_with(|| shown.clone());
            }
        }
        Ok(())
    }
}

fn add_unit(
    signature: &Signature,
    store: &mut Store,
    origin: Origin<'_>,
    name: Word<'_>,
    symbol: Symbol,
) -> Result<(), Fault> {
    let declared = signature.lookup(name.text, origin.scope_of_rules());
    let unit =
        match declared.filter(|it| it.theory == Theory::Free(0) && !signature.parameters.contains_key(&it.symbol)) {
            Some(constant) => store.constant(constant.symbol),
            None if is_numeral(name.text) => store.integer(&number(name)?),
            None => return Err(no_constant(name)),
        };
    if let [Some(own), Some(other)] = [symbol, store.symbol(unit)].map(|it| signature.sorts.result(it))
        && own != other
    {
        let [own, other] = [own, other].map(|sort| signature.sorts.name(sort));
        return Err(name.fault(format!("the unit must have the sort {own}, but `{}` has {other}", name.text)));
    }
    store.set_unit(symbol, unit);
    Ok(())
}

fn no_constant(name: Word<'_>) -> Fault {
    let help = format!("declare it with `op {}/0`", name.text);
    name.fault(format!("`{}` is not a declared constant", name.text)).help(help)
}

/// The bundled operators have their sorts only if some operator of the user's has any.
fn add_sorts(signature: &mut Signature, accepted: &[Accepted<'_>], report: &mut impl FnMut(&Source, Fault)) {
    if !accepted.iter().any(|(origin, declaration, _)| origin.bundled.is_none() && declaration.profile.is_some()) {
        return;
    }
    signature.sorts.add_profile(Symbol::INTEGER, Profile::constant(Sort::INT));
    signature.sorts.add_profile(Symbol::STRING, Profile::constant(Sort::STRING));
    for name in ["true", "false"] {
        // Where it names an empty list or bag, it has the sort of that.
        let symbol = signature.declared[name].symbol;
        if !signature.empty_names.contains_key(&symbol) {
            signature.sorts.add_profile(symbol, Profile::constant(Sort::BOOL));
        }
    }

    // Constants come last, since one may stand for an empty list or bag, and must agree with it.
    let (constants, others): (Vec<_>, Vec<_>) = accepted.iter().partition(|it| it.1.theory == Theory::Free(0));
    for &(origin, declaration, own) in others.into_iter().chain(constants) {
        add_profile(signature, origin, declaration, own).unwrap_or_else(|fault| report(origin.source, fault));

        // The comparisons of `int` take two strings too.
        let is_comparison = declaration.is_of_int() && signature.sorts.result(own) == Some(Sort::BOOL);
        if is_comparison && signature.literals.has_strings {
            signature.sorts.add_profile(own, Profile { arguments: vec![Sort::STRING; 2], result: Sort::BOOL });
        }
    }
}

fn add_profile(
    signature: &mut Signature,
    origin: Origin<'_>,
    declaration: &Declaration<'_>,
    own: Symbol,
) -> Result<(), Fault> {
    let Some(syntax) = &declaration.profile else { return Ok(()) };
    let profile = syntax.resolve(&signature.sorts, declaration.theory)?;
    let name = declaration.name.text;
    let symbol = signature.lookup(name, origin.scope_of_rules()).expect("accepted").symbol;
    match signature.sorts.result(symbol) {
        Some(known) if known != profile.result => {
            let known = signature.sorts.name(known);
            Err(syntax.result.fault(format!("`{name}` has the sort {known}, and cannot have {}", syntax.result.text)))
        }
        None if symbol != own => {
            let fault = syntax.result.fault(format!("`{name}` names the empty case of an operator that has no sorts"));
            Err(fault.help("give sorts to both, or to neither"))
        }
        Some(_) => Ok(()),
        None => {
            signature.sorts.add_profile(symbol, profile);
            Ok(())
        }
    }
}

fn declared_twice(name: Word<'_>, (origin, first): Placed<'_>) -> Fault {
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
    let local = signature.local_names.get(&origin.file).and_then(|local| local.get(name.text));
    let outer = local.map_or(name.text, String::as_str).to_owned();
    if signature.empty_names.values().any(|other| *other == outer) {
        return Err(name
            .fault(format!("`{}` already names another empty operator", name.text))
            .help("use a new constant"));
    }
    let constant = match signature.late.get_mut(name.text) {
        Some(late) if origin.bundled.is_some() => Some(&mut late.declared),
        _ => signature.declared.get_mut(&outer),
    };
    let Some(constant) = constant.filter(|other| other.theory == Theory::Free(0)) else {
        return Err(no_constant(name));
    };
    constant.symbol = symbol;
    signature.empty_names.insert(symbol, outer);
    Ok(())
}
