//! Theories: reading one from DIMACS, and what the RFP paper asks of one.

use std::collections::BTreeSet;
use std::collections::hash_map::Entry;

use super::semantics::{Literal, facts, size, support_set};
use crate::base::error::Error;
use crate::base::hash::HashMap;
use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::formula::{Cnf, Vocabulary, dimacs, numbered_atom};
use crate::language::{Printer, RuleSet, Signature, Style, read_term};
use crate::rewrite::{Engine, Options, Setup};
use crate::term::{Store, TermId};

/// A theory or a formula in negation normal form, with the real-valued semantics under which `rfp` is complete.
///
/// A literal is given as its text, such as `p` or `~p`.
///
/// ```
/// use linkless::{Source, Theory};
///
/// let theory = Theory::parse(&Source::new("input", "theory(p | p & q)"))?;
/// assert_eq!(theory.support_set()?, [["p".into()].into(), ["p".into(), "q".into()].into()].into());
/// // A model gives it at least 1, so every model gives `p` 1.
/// assert_eq!(theory.value(|atom| if atom == "p" { 0.25 } else { 1.0 })?, 0.25);
/// # Ok::<(), linkless::Error>(())
/// ```
pub struct Theory {
    store: Store,
    signature: Signature,
    words: Vocabulary,
    root: TermId,
}

impl Theory {
    /// Reads DIMACS, or a term in the syntax of `use formula`, which it brings to negation normal form.
    pub fn parse(source: &Source) -> Result<Theory, Error> {
        let setup = Setup { primitives: Box::new(()), packed: None, dispensable: None, memo_budget: usize::MAX };
        let mut engine = Engine::new(RuleSet::load("nnf")?, &Options::default(), setup)?;
        let (store, signature, _) = engine.parts();
        let words = Vocabulary::find(signature, store).expect("`nnf` uses `formula`");
        let term = if dimacs::is_dimacs(source) {
            load_theory(&dimacs::parse(source)?, &words, signature, store)?
        } else {
            read_term(source, signature, store)?
        };
        let root = engine.normalise(term)?;
        let (store, signature, _) = engine.parts();
        Ok(Theory { store: std::mem::take(store), signature: signature.clone(), words, root })
    }

    /// The clauses of its CNF as sets, in which `true` and `false` may stand. An error if they are too many.
    pub fn support_set(&self) -> Result<BTreeSet<BTreeSet<String>>, Error> {
        let support = support_set(&self.words, &self.store, self.root)?;
        support.into_iter().map(|set| set.into_iter().map(|literal| self.text(literal)).collect()).collect()
    }

    /// The least sum of a set in the support set, where each atom has a value from 0 to 1 and its negation the rest.
    /// The valuation is a *model* if that is at least 1.
    pub fn value(&self, valuation: impl Fn(&str) -> f64) -> Result<f64, Error> {
        let value = |literal| match self.words.as_literal(&self.store, literal) {
            Some((atom, true)) => self.text(atom).map(|atom| valuation(&atom)),
            Some((atom, false)) => self.text(atom).map(|atom| 1.0 - valuation(&atom)),
            None => Ok(f64::from(literal == self.words.truth(true))),
        };
        let mut sums = support_set(&self.words, &self.store, self.root)?
            .into_iter()
            .map(|set| set.into_iter().map(value).sum::<Result<f64, _>>());
        sums.try_fold(f64::INFINITY, |least, sum| Ok(least.min(sum?)))
    }

    /// The literals that are among its formulas, bare or as a clause. `None` if `false` is among them.
    pub fn facts(&self) -> Result<Option<BTreeSet<String>>, Error> {
        let facts = facts(&self.words, &self.store, self.root);
        facts.map(|facts| facts.into_iter().map(|literal| self.text(literal)).collect()).transpose()
    }

    /// The number of occurrences of literals and truth constants.
    pub fn size(&self) -> u64 {
        size(&self.words, &self.store, self.root)
    }

    fn text(&self, literal: Literal) -> Result<String, Error> {
        let mut text = Vec::new();
        let printer = Printer { store: &self.store, signature: &self.signature, limits: &Limits::default() };
        printer.write(literal, Style::Infix, &mut text)?;
        Ok(String::from_utf8_lossy(&text).into_owned())
    }
}

/// The clauses as one `theory`, with the atoms `x1`, `x2` and so on.
pub(crate) fn load_theory(
    cnf: &Cnf,
    words: &Vocabulary,
    signature: &Signature,
    store: &mut Store,
) -> Result<TermId, Error> {
    cnf.refuse_auxiliaries()?;
    // An atom and its negation are made together, so that they share a cache line.
    let mut literals_of: HashMap<u32, [TermId; 2]> = HashMap::default();
    let mut clauses = Vec::with_capacity(cnf.clauses.len());
    let mut literals = Vec::new();
    for clause in cnf.clauses.iter() {
        literals.clear();
        for literal in clause {
            let both = match literals_of.entry(literal.variable() as u32) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(new) => {
                    let atom = numbered_atom(literal.variable(), signature, store)?;
                    *new.insert([words.literal(store, atom, false), atom])
                }
            };
            literals.push(both[usize::from(literal.is_positive())]);
        }
        clauses.push(store.make(words.or, &literals));
    }
    Ok(store.make(words.theory, &clauses))
}
