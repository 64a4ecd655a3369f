//! Giving a rule set the primitives that it asks for.
//!
//! The engine and the compiler know none of the calculi, so their constructors stand here, where all are known.

use super::hyper::{Hyper, Projected};
use super::propagation::load_theory;
use crate::base::error::Error;
use crate::base::hash::IndexSet;
use crate::base::source::Source;
use crate::formula::{Scopes, Vocabulary, dimacs};
use crate::language::{RuleSet, Signature};
use crate::rewrite::{ClauseFormat, Options, Primitives, Rewriter};
use crate::tableau::{Compiler, Logic};
use crate::term::{Store, TermId};

/// The primitives for rules with this signature. Those on propositional formulas go by the scopes.
pub(crate) fn primitives_for(
    signature: &Signature,
    store: &mut Store,
    scopes: Scopes,
    options: &Options,
) -> Box<dyn Primitives> {
    match Vocabulary::find(signature, store) {
        None => Box::new(()),
        Some(words) if signature.is_first_order => Box::new(Hyper::new(words, options)),
        Some(words) => Box::new(Logic::new(words, scopes, options)),
    }
}

impl Rewriter {
    /// Compiles the rules for the strategy of the options.
    pub fn new(mut rules: RuleSet, options: &Options) -> Result<Rewriter, Error> {
        let scopes = Scopes::plain(IndexSet::default());
        let primitives = primitives_for(&rules.signature, &mut rules.store, scopes, options);
        let dimacs = ClauseFormat {
            fits: dimacs::is_dimacs,
            starts_with_comment: dimacs::starts_with_comment,
            read: read_dimacs,
        };
        Rewriter::with_primitives(rules, options, primitives, dimacs)
    }
}

impl Compiler {
    /// The rules must `use tableau`.
    pub fn new(rules: RuleSet, options: Options) -> Compiler {
        if rules.signature.is_first_order {
            Compiler::with_kind(rules, options, Some(Projected::finish))
        } else {
            Compiler::with_kind(rules, options, None)
        }
    }
}

fn read_dimacs(
    source: &Source,
    signature: &Signature,
    store: &mut Store,
    notices: &mut Vec<String>,
) -> Result<TermId, Error> {
    let lacking = || Error::input(format!("{} is DIMACS, so the rules need `use formula`", source.name()));
    let words = Vocabulary::find(signature, store).ok_or_else(lacking)?;
    let mut cnf = dimacs::parse(source)?;
    notices.append(&mut cnf.notices);
    load_theory(&cnf, &words, signature, store)
}
