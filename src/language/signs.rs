//! Which operator a sign stands for, where several declarations claim it.
//!
//! Two claims on one sign are a fault, but for these:
//! - A user's operator takes a sign from `int`, and then computes on integers as that sign does.
//! - A file that is used with `as` gives way to any other claim.
//!
//! A claim that has given way still holds in the files that were written with it.

use super::declaration::Declaration;
use super::literal::is_numeral;
use super::origin::{Origin, Uses};
use super::scanner::Word;
use super::signature::{Fixity, LocalNotation, Notation, Signature};
use crate::base::hash::IndexMap;
use crate::base::source::{Fault, Source};
use crate::term::{Store, Symbol, Theory};

/// One notation of one declaration.
pub(super) struct Claim<'a> {
    origin: Origin<'a>,
    declaration: &'a Declaration<'a>,
    token: Word<'a>,
    notation: Notation,
}

impl<'a> Claim<'a> {
    pub(super) fn all_of(origin: Origin<'a>, declaration: &'a Declaration<'a>, symbol: Symbol) -> Vec<Claim<'a>> {
        let claim = |&(token, fixity, precedence): &(Word<'a>, Fixity, u32)| Claim {
            origin,
            declaration,
            token,
            notation: Notation { token: token.text.into(), symbol, fixity, precedence },
        };
        declaration.notations.iter().map(claim).collect()
    }

    /// A sign before an operand and the same sign after one are read apart.
    fn sign(&self) -> (&'a str, bool) {
        (self.token.text, matches!(self.notation.fixity, Fixity::Infix(_)))
    }

    fn is_of_int(&self) -> bool {
        self.declaration.is_of_int()
    }

    fn clashes_with(&self, other: &Claim<'_>) -> bool {
        let may_give_way = |claim: &Claim<'_>| claim.is_of_int() || claim.origin.alias.is_some();
        self.origin.is(other.origin) || !may_give_way(self) && !may_give_way(other)
    }

    /// Whether it stands for the sign of `int` too. A file under an alias that has no integers means no such thing.
    fn shares(&self, int: &Claim<'_>, uses: &Uses) -> bool {
        !self.is_of_int() && (self.origin.alias.is_none() || uses.reaches(self.origin.file, int.origin.file))
    }
}

/// Adds the notations to the signature, in the order of the claims.
pub(super) fn settle(
    claims: &[Claim<'_>],
    uses: &Uses,
    signature: &mut Signature,
    store: &Store,
    report: &mut impl FnMut(&Source, Fault),
) {
    let mut by_sign: IndexMap<_, Vec<&Claim<'_>>> = IndexMap::default();
    for claim in claims {
        let rivals = by_sign.entry(claim.sign()).or_default();
        match rivals.iter().find(|rival| rival.clashes_with(claim)) {
            Some(rival) => {
                let name = store.symbols.name(rival.notation.symbol);
                let fault = claim.token.fault(format!("`{}` already stands for `{name}`", claim.token.text));
                report(claim.origin.source, fault.help("choose another token"));
            }
            None => rivals.push(claim),
        }
    }

    for claim in claims {
        let rivals = &by_sign[&claim.sign()];
        let int = rivals.iter().copied().find(|rival| rival.is_of_int());
        if let Some(int) = int.filter(|int| claim.shares(int, uses)) {
            share(claim, int, signature).unwrap_or_else(|fault| report(claim.origin.source, fault));
        }
        let notation = claim.notation.clone();
        match winner(rivals, int, uses) {
            Some(winner) if std::ptr::eq(winner, claim) => signature.notations.push(notation),
            Some(winner) if claim.is_of_int() => {
                let knows_only_int = |&file: &usize| {
                    let has_own = rivals.iter().any(|rival| rival.origin.file == file && !rival.is_of_int());
                    uses.reaches(file, claim.origin.file) && !uses.reaches(file, winner.origin.file) && !has_own
                };
                let files = uses.files().filter(knows_only_int).collect();
                signature.local_notations.push(LocalNotation { notation, files });
            }
            _ => signature.local_notations.push(LocalNotation { notation, files: vec![claim.origin.file] }),
        }
    }
}

/// The claim that holds in inputs, in print, and in all files that have no reason for another.
fn winner<'c, 'a>(rivals: &[&'c Claim<'a>], int: Option<&'c Claim<'a>>, uses: &Uses) -> Option<&'c Claim<'a>> {
    let is_eligible = |claim: &&Claim<'_>| int.is_none_or(|int| claim.shares(int, uses));
    let eligible: Vec<_> = rivals.iter().copied().filter(is_eligible).collect();
    match *eligible {
        [only] => Some(only),
        _ => eligible.into_iter().find(|claim| claim.origin.alias.is_none()).or(int),
    }
}

/// Makes the user's operator compute as that of `int` does.
fn share(own: &Claim<'_>, int: &Claim<'_>, signature: &mut Signature) -> Result<(), Fault> {
    let Claim { origin, declaration, token, .. } = own;
    let symbol = own.notation.symbol;
    let name = declaration.name.text;
    let refuse = |reason: &str| {
        let message = format!("`{name}` cannot take the sign `{}` of `int`, since {reason}", token.text);
        Err(token.fault(message).help("choose another token"))
    };
    if declaration.is_primitive || signature.shared_signs.contains_key(&symbol) {
        return refuse("it computes something else already");
    }
    if declaration.theory != Theory::Free(2) && !["+", "*"].contains(&token.text) {
        return refuse("on integers that sign needs just two arguments, in order");
    }
    let neutral = if token.text == "+" { "0" } else { "1" };
    if declaration.unit.is_some_and(|unit| is_numeral(unit.text) && unit.text != neutral) {
        return refuse(&format!("on integers the unit of that sign is {neutral}"));
    }

    signature.shared_signs.insert(symbol, int.notation.symbol);
    signature.primitives.insert(symbol, origin.source.place(declaration.name.start));
    // Without sorts of its own it takes anything, and so integers too.
    if declaration.profile.is_some() {
        for profile in signature.sorts.profiles(int.notation.symbol).to_vec() {
            signature.sorts.add_profile(symbol, profile);
        }
    }
    Ok(())
}
