//! The operators that a prover needs in its rule file.

use crate::base::error::Error;
use crate::formula::Vocabulary;
use crate::language::RuleSet;
use crate::tableau::Tableau;
use crate::term::{Symbol, Theory};

/// The connectives and the operators of tableaux.
pub(super) fn vocabulary(rules: &mut RuleSet) -> Result<(Vocabulary, Tableau), Error> {
    let words = Vocabulary::find(&rules.signature, &mut rules.store);
    let lacking = || Error::input(format!("{} is no calculus: it lacks `use tableau`", rules.name));
    words.zip(Tableau::find(&rules.signature, &rules.store)).ok_or_else(lacking)
}

/// An operator that the prover reads or writes.
pub(super) fn operator(rules: &RuleSet, name: &str, arity: u32) -> Result<Symbol, Error> {
    let symbol = rules.signature.symbol(name);
    let lacking = || Error::input(format!("{} cannot be used to prove: it lacks `op {name}/{arity}`", rules.name));
    symbol.filter(|&it| rules.store.symbols.theory(it) == Theory::Free(arity)).ok_or_else(lacking)
}

pub(super) fn unfinished(calculus: &str) -> Error {
    Error::Incomplete(format!("the calculus {calculus} has left a branch that is neither closed nor finished"))
}
