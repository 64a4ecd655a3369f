//! TPTP problems as clauses in the store, and atoms in TPTP's syntax.

use super::bank::Bank;
use super::clause::ClauseSet;
use crate::base::hash::HashMap;
use crate::base::limits::Stop;
use crate::formula::tptp::{EQUALITY, Syntax, Word, plain_name};
pub(super) use crate::formula::tptp::{is_distinct_object, predicate_name};
use crate::language::Signature;
use crate::term::{TermId, Theory};

impl Syntax {
    /// The clauses as they stand, with no axioms for equality. A name that the rules declare is put in quotes, which
    /// in TPTP makes no difference.
    pub(super) fn load(&self, bank: &mut Bank<'_>, signature: &Signature) -> Result<ClauseSet, Stop> {
        let mut set = ClauseSet::default();
        let mut symbols = HashMap::default();
        let mut built = Vec::new();
        for literals in &self.clauses {
            for &word in literals.iter().flatten().flatten() {
                bank.tick()?;
                let term = match word {
                    Word::Variable(number) => bank.variable(number),
                    Word::Name(position) => {
                        let (name, arity) = &self.names[position as usize];
                        let symbol = *symbols.entry(position).or_insert_with(|| {
                            let quoted = signature.symbol(name).map(|_| format!("'{name}'"));
                            bank.store.symbols.intern(quoted.as_deref().unwrap_or(name), Theory::Free(*arity))
                        });
                        if **name == *EQUALITY {
                            set.equality = Some(symbol);
                        }
                        let first = built.len() - *arity as usize;
                        let term = bank.make_input(symbol, &built[first..]);
                        built.truncate(first);
                        term
                    }
                };
                built.push(term);
            }
            let (body, heads) = built.split_at(literals[0].len());
            set.add_input(bank, body, heads)?;
            built.clear();
        }
        set.inhabit(bank);
        set.separate_distinct_objects(bank)?;
        Ok(set)
    }
}

/// A term or an atom in TPTP's syntax.
pub(super) fn text(bank: &mut Bank<'_>, root: TermId) -> Result<String, Stop> {
    spelled(bank, root, plain_name)
}

/// The same for use in a formula, where the names that the rules declare must keep their quotes.
pub(super) fn quoted_text(bank: &mut Bank<'_>, root: TermId) -> Result<String, Stop> {
    spelled(bank, root, |name| name)
}

fn spelled(bank: &mut Bank<'_>, root: TermId, spell: fn(&str) -> &str) -> Result<String, Stop> {
    enum Piece {
        Term(TermId),
        Sign(&'static str),
    }
    let mut text = String::new();
    let mut pending = vec![Piece::Term(root)];
    while let Some(piece) = pending.pop() {
        bank.tick()?;
        let term = match piece {
            Piece::Term(term) => term,
            Piece::Sign(sign) => {
                text.push_str(sign);
                continue;
            }
        };
        let name = bank.store.symbols.name(bank.store.symbol(term));
        let arguments = bank.arguments(term);
        if let (EQUALITY, &[left, right]) = (name, arguments) {
            pending.extend([Piece::Term(right), Piece::Sign(" = "), Piece::Term(left)]);
            continue;
        }
        text.push_str(spell(name));
        if !arguments.is_empty() {
            pending.push(Piece::Sign(")"));
        }
        for (at, &argument) in arguments.iter().enumerate().rev() {
            pending.extend([Piece::Term(argument), Piece::Sign(if at == 0 { "(" } else { "," })]);
        }
    }
    Ok(text)
}
