//! Where a left side fails on a term that it is known not to match.
//!
//! Below free operators each part has one place, so the first that differs is to blame. Below any other, a part could
//! go to several, and the probes say whether it fits at least one.

use super::probes::Probes;
use super::text::{Kinds, of_pattern, of_term};
use crate::base::limits::Stop;
use crate::language::Pattern;
use crate::rewrite::code::Code;
use crate::rewrite::machine::Machine;
use crate::term::{Symbol, TermId, Theory};

pub(super) struct Mismatch<'a> {
    /// The part of the left side that is to blame.
    pub(super) part: &'a Pattern,
    pub(super) text: String,
}

struct Descent<'a, 'm> {
    machine: &'m mut Machine,
    code: &'m Code,
    probes: &'a Probes,
    /// The values of the variables that have had one place so far.
    values: Vec<Option<TermId>>,
}

/// The caller holds the term.
pub(super) fn find<'a>(
    machine: &mut Machine,
    code: &Code,
    probes: &'a Probes,
    term: TermId,
) -> Result<Mismatch<'a>, Stop> {
    let left = &probes.rule.left;
    let mut descent = Descent { machine, code, probes, values: vec![None; probes.rule.variables.len()] };
    let found = descent.compare(left, term)?;
    Ok(found.unwrap_or_else(|| Mismatch {
        part: left,
        text: format!("the parts of {} do not all match together", descent.pattern(left)),
    }))
}

impl<'a> Descent<'a, '_> {
    fn pattern(&mut self, pattern: &Pattern) -> String {
        of_pattern(self.machine, &self.probes.rule, pattern, Kinds::Shown)
    }

    fn differs(&mut self, part: &'a Pattern, term: TermId) -> Option<Mismatch<'a>> {
        Some(Mismatch { part, text: format!("{} does not match {}", of_term(self.machine, term), self.pattern(part)) })
    }

    fn compare(&mut self, part: &'a Pattern, term: TermId) -> Result<Option<Mismatch<'a>>, Stop> {
        match *part {
            Pattern::Variable(variable) if self.fits(part, term)? == Some(true) => {
                let first = *self.values[variable].get_or_insert(term);
                if first == term {
                    return Ok(None);
                }
                let [first, second] = [first, term].map(|value| of_term(self.machine, value));
                let name = &self.probes.rule.variables[variable].name;
                Ok(Some(Mismatch { part, text: format!("{name} would be both {first} and {second}") }))
            }
            Pattern::Ground(ground) if ground == term => Ok(None),
            Pattern::Apply(symbol, ref arguments) => {
                let store = &self.machine.store;
                let is_free = matches!(store.symbols.theory(symbol), Theory::Free(_));
                if !is_free || store.symbol(term) != symbol {
                    return self.compare_loosely(part, term);
                }
                for (argument, inner) in arguments.iter().zip(store.arguments(term).into_owned()) {
                    if let Some(found) = self.compare(argument, inner)? {
                        return Ok(Some(found));
                    }
                }
                Ok(None)
            }
            _ => Ok(self.differs(part, term)),
        }
    }

    fn compare_loosely(&mut self, part: &'a Pattern, term: TermId) -> Result<Option<Mismatch<'a>>, Stop> {
        let Pattern::Apply(symbol, arguments) = part else { unreachable!("it has an operator on top") };
        let fits = self.fits(part, term)?;
        if fits == Some(true) {
            return Ok(None);
        }
        let store = &self.machine.store;
        if store.symbol(term) != *symbol {
            return Ok(self.differs(part, term));
        }

        let is_counted = matches!(store.symbols.theory(*symbol), Theory::List | Theory::Bag);
        let members = store.arguments(term).into_owned();
        let singles: Vec<_> = arguments.iter().filter(|argument| !matches!(argument, Pattern::Each(..))).collect();
        let is_exact = singles.len() == arguments.len();
        if is_counted && (members.len() < singles.len() || is_exact && members.len() > singles.len()) {
            let (found, wanted) = (of_term(self.machine, term), self.pattern(part));
            let has = if members.len() == 1 { "1 argument".into() } else { format!("{} arguments", members.len()) };
            let least = if is_exact { "" } else { "at least " };
            let text = format!("{found} has {has}, and {wanted} takes {least}{}", singles.len());
            return Ok(Some(Mismatch { part, text }));
        }

        for single in singles {
            if !self.fits_some(single, &members)? {
                let text = format!("no argument of {} matches {}", of_term(self.machine, term), self.pattern(single));
                return Ok(Some(Mismatch { part: single, text }));
            }
        }
        Ok(if fits.is_some() { self.differs(part, term) } else { None })
    }

    fn fits_some(&mut self, part: &Pattern, terms: &[TermId]) -> Result<bool, Stop> {
        for &term in terms {
            if self.fits(part, term)? != Some(false) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the part matches by itself, if that can be asked.
    fn fits(&mut self, part: &Pattern, term: TermId) -> Result<Option<bool>, Stop> {
        let Machine { store, connectives, .. } = &mut *self.machine;
        match *part {
            Pattern::Ground(ground) => Ok(Some(ground == term)),
            Pattern::Variable(variable) => {
                let kinds = &self.probes.rule.variables[variable].kinds;
                Ok(Some(kinds.iter().all(|&kind| connectives.has_kind(store, term, kind))))
            }
            _ => {
                let Some(&probe) = self.probes.parts.get(part) else { return Ok(None) };
                let wrapped = store.make(Symbol::SEQUENCE, &[term]);
                Ok(Some(self.machine.run(self.code, probe, wrapped, &|_| {})? != TermId::NONE))
            }
        }
    }
}
