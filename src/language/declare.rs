//! Turning the declarations of all files of a rule set into one signature.

use super::declaration::Declaration;
use super::origin::Origin;
use super::scanner::Word;
use super::signature::{Declared, Fixity, Late, Notation, Signature};
use super::sorts::{Profile, Sort};
use crate::base::hash::IndexMap;
use crate::base::source::{Fault, Source};
use crate::term::{Store, Symbol, Theory};

/// The signature of all declarations together. A fault is handed to `report` with its source.
pub(super) fn signature(
    declarations: &[(Origin<'_>, &Declaration<'_>)],
    sorts: &[&str],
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
    sorts.iter().for_each(|name| signature.sorts.declare(name));
    add_sorts(&mut signature, &accepted, &mut report);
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

/// The bundled operators have their sorts only if some operator of the user's has any.
fn add_sorts(
    signature: &mut Signature,
    accepted: &[(Origin<'_>, &Declaration<'_>, Symbol)],
    report: &mut impl FnMut(&Source, Fault),
) {
    if !accepted.iter().any(|(origin, declaration, _)| origin.bundled.is_none() && declaration.profile.is_some()) {
        return;
    }
    signature.sorts.add_profile(Symbol::INTEGER, Profile::constant(Sort::INT));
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
