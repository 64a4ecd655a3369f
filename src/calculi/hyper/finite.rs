//! Finite models, for problems whose Herbrand models are infinite.
//!
//! A function becomes a relation between numbered elements, and a clause says that it has a value. The result is
//! function-free, so the same rules decide it. Its model is believed only after a check of the original clauses.
//! Numbers and names in double quotes are unequal in TPTP, so each of those is an element by itself.
//!
//! The flattening is that of MACE-style model finders (Claessen and Sörensson, "New Techniques that Improve MACE-style
//! Finite Model Finding", 2003).

use super::bank::Bank;
use super::clause::{Clause, ClauseSet};
use super::tptp::{self, is_distinct_object};
use super::unify::Bindings;
use crate::base::hash::{HashMap, HashSet, IndexMap};
use crate::base::limits::Stop;
use crate::term::{Fold, Symbol, TermId, Theory, fold};

/// The relation that holds of a function's arguments and its value.
fn graph(bank: &mut Bank<'_>, function: Symbol) -> Symbol {
    let name = format!("<graph of {}>", bank.store.symbols.name(function));
    let arity = bank.arity(function);
    bank.store.symbols.intern(&name, Theory::Free(arity + 1))
}

/// The problem's distinct objects, and then new ones under names that it does not have.
fn elements(bank: &mut Bank<'_>, set: &ClauseSet, size: usize) -> Vec<TermId> {
    let mut elements = set.distinct_objects(bank);
    debug_assert!(elements.len() <= size);
    let mut number = 0;
    while elements.len() < size {
        number += 1;
        let symbol = bank.store.symbols.intern(&format!("\"{number}\""), Theory::Free(0));
        if !set.functions.contains(&symbol) {
            elements.push(bank.make(symbol, &[]));
        }
    }
    elements
}

fn is_element(bank: &Bank<'_>, function: Symbol) -> bool {
    is_distinct_object(bank.store.symbols.name(function))
}

impl ClauseSet {
    /// The constants and functions to which a model gives values.
    fn interpreted_functions(&self, bank: &Bank<'_>) -> Vec<Symbol> {
        self.functions.iter().copied().filter(|&function| !is_element(bank, function)).collect()
    }

    /// Function-free clauses that have a model just if these have one of this size, in which `=` is identity.
    pub(super) fn flattened(&self, bank: &mut Bank<'_>, size: usize) -> Result<ClauseSet, Stop> {
        let elements = elements(bank, self, size);
        let mut flat = ClauseSet::default();
        let domain = bank.store.symbols.intern("<element>", Theory::Free(1));
        let within = |bank: &mut Bank<'_>, terms: &[TermId]| -> Vec<_> {
            terms.iter().map(|&term| bank.make(domain, &[term])).collect()
        };

        // The elements, with `=` as identity on them.
        for (at, &element) in elements.iter().enumerate() {
            let fact = within(bank, &[element]);
            flat.add_input(bank, &[], &fact)?;
            let Some(equality) = self.equality else { continue };
            for (other, &second) in elements.iter().enumerate() {
                let equal = [bank.make(equality, &[element, second])];
                if at == other { flat.add(bank, &[], &equal) } else { flat.add(bank, &equal, &[]) }?;
            }
        }

        // Each function has a value everywhere.
        let mut constants = self.distinct_objects(bank).len();
        for function in self.interpreted_functions(bank) {
            let general = bank.most_general(function, 0);
            let arguments = bank.arguments(general).to_vec();
            let graph = graph(bank, function);
            // Elements can be renamed, so the n-th constant needs no more than the first n.
            constants += usize::from(arguments.is_empty());
            let values = &elements[..if arguments.is_empty() { constants.min(size) } else { size }];
            let heads: Vec<_> = values.iter().map(|&it| bank.make(graph, &[&arguments[..], &[it]].concat())).collect();
            let body = within(bank, &arguments);
            flat.add(bank, &body, &heads)?;
        }

        // The clauses themselves. A variable that the body does not bind ranges over the elements.
        for clause in &self.clauses {
            let mut flattener = Flattener { bank, next: clause.span, named: HashMap::default(), body: Vec::new() };
            let atoms: Vec<_> = clause.atoms().map(|atom| flattener.atom(atom)).collect::<Result<_, _>>()?;
            let mut body = flattener.body;
            let heads = &atoms[clause.body.len()..];
            body.extend(&atoms[..clause.body.len()]);
            let bound = bank.variables_of(&body)?;
            let free = (0..clause.span).filter(|number| bound.binary_search(number).is_err());
            let free: Vec<_> = free.map(|number| bank.variable(number)).collect();
            body.extend(within(bank, &free));
            flat.add(bank, &body, heads)?;
        }
        Ok(flat)
    }
}

/// Puts a new variable for each term of one clause, and says in the body what it stands for.
struct Flattener<'a, 'b> {
    bank: &'a mut Bank<'b>,
    next: u32,
    named: HashMap<TermId, TermId>,
    body: Vec<TermId>,
}

impl Flattener<'_, '_> {
    fn atom(&mut self, atom: TermId) -> Result<TermId, Stop> {
        let arguments = self.bank.arguments(atom).to_vec();
        let arguments: Vec<_> = arguments.into_iter().map(|term| fold(self, term)).collect::<Result<_, _>>()?;
        Ok(self.bank.make(self.bank.store.symbol(atom), &arguments))
    }
}

impl Fold for Flattener<'_, '_> {
    type Node = TermId;
    type Value = TermId;
    type Error = Stop;

    fn children(&mut self, term: TermId, out: &mut Vec<TermId>) -> Result<(), Stop> {
        out.extend(self.bank.arguments(term));
        self.bank.tick()
    }

    fn combine(&mut self, term: TermId, arguments: &[TermId]) -> Result<TermId, Stop> {
        if let Some(known) = self.bank.as_variable(term).map(|_| term).or(self.named.get(&term).copied()) {
            return Ok(known);
        }
        let function = self.bank.store.symbol(term);
        if is_element(self.bank, function) {
            return Ok(term);
        }
        let value = self.bank.variable(self.next);
        let graph = graph(self.bank, function);
        self.body.push(self.bank.make(graph, &[arguments, &[value]].concat()));
        self.named.insert(term, value);
        self.next += 1;
        Ok(value)
    }
}

/// An interpretation over a few elements.
pub(super) struct FiniteModel {
    elements: Vec<TermId>,
    /// For each function on elements.
    values: IndexMap<TermId, TermId>,
    /// The true atoms, on elements. They do not include those of `=`.
    truths: Vec<TermId>,
}

impl FiniteModel {
    /// Reads a finished branch of the flattened clauses. `None` unless the result makes every clause of `set` true.
    pub(super) fn checked(
        bank: &mut Bank<'_>,
        set: &ClauseSet,
        size: usize,
        branch: &[TermId],
    ) -> Result<Option<FiniteModel>, Stop> {
        let interpreted = set.interpreted_functions(bank);
        let functions: HashMap<_, _> = interpreted.iter().map(|&it| (graph(bank, it), it)).collect();
        let mut model =
            FiniteModel { elements: elements(bank, set, size), values: IndexMap::default(), truths: Vec::new() };
        for &atom in branch {
            let symbol = bank.store.symbol(atom);
            let mut arguments = bank.arguments(atom).to_vec();
            if let Some((&function, value)) = functions.get(&symbol).zip(arguments.pop()) {
                model.values.entry(bank.make(function, &arguments)).or_insert(value);
            } else if set.predicates.contains(&symbol) && Some(symbol) != set.equality {
                model.truths.push(atom);
            }
        }

        // Each function must have all its values, and each clause must hold.
        let cells = interpreted.iter().map(|&function| size.saturating_pow(bank.arity(function)));
        if model.values.len() != cells.fold(0, usize::saturating_add) {
            return Ok(None);
        }
        let mut truths: HashSet<_> = model.truths.iter().copied().collect();
        for equality in set.equality.iter() {
            truths.extend(model.elements.iter().map(|&element| bank.make(*equality, &[element, element])));
        }
        for clause in &set.clauses {
            if !model.satisfies(bank, &truths, clause)? {
                return Ok(None);
            }
        }
        Ok(Some(model))
    }

    /// Tries all values for one variable after another, and goes no further once a literal is true.
    fn satisfies(&self, bank: &mut Bank<'_>, truths: &HashSet<TermId>, clause: &Clause) -> Result<bool, Stop> {
        let mut digits = Vec::<usize>::new();
        let mut bindings = Bindings::default();
        loop {
            bindings.reset(clause.span);
            for (&digit, slot) in digits.iter().zip(0..) {
                bindings.bind(slot, (self.elements[digit], 0));
            }
            let mut is_true = false;
            for (at, atom) in clause.atoms().enumerate() {
                if !is_true && bank.span(atom) as usize == digits.len() {
                    let instance = bindings.probe(bank, (atom, 0))?.expect("its variables are bound");
                    let mut evaluator = Evaluator { bank, values: &self.values };
                    let arguments = evaluator.bank.arguments(instance).to_vec();
                    let values: Vec<_> =
                        arguments.into_iter().map(|term| fold(&mut evaluator, term)).collect::<Result<_, _>>()?;
                    let value = bank.store.make_ordered(bank.store.symbol(atom), &values);
                    is_true = truths.contains(&value) == (at >= clause.body.len());
                }
            }
            if is_true {
                while digits.pop_if(|digit| *digit + 1 == self.elements.len()).is_some() {}
                let Some(digit) = digits.last_mut() else { return Ok(true) };
                *digit += 1;
            } else if digits.len() == clause.span as usize {
                return Ok(false);
            } else {
                digits.push(0);
            }
        }
    }

    pub(super) fn size(&self) -> usize {
        self.elements.len()
    }

    /// The value of each function, then each true atom, in TPTP's syntax.
    pub(super) fn lines(&self, bank: &mut Bank<'_>) -> Result<Vec<String>, Stop> {
        let mut lines = Vec::new();
        for (&cell, &value) in &self.values {
            lines.push(format!("{} = {}", tptp::text(bank, cell)?, tptp::text(bank, value)?));
        }
        lines.sort_unstable();
        for &atom in &self.truths {
            lines.push(tptp::text(bank, atom)?);
        }
        lines[self.values.len()..].sort_unstable();
        Ok(lines)
    }
}

/// The element that a ground term stands for. An element stands for itself.
struct Evaluator<'a, 'b> {
    bank: &'a mut Bank<'b>,
    values: &'a IndexMap<TermId, TermId>,
}

impl Fold for Evaluator<'_, '_> {
    type Node = TermId;
    type Value = TermId;
    type Error = Stop;

    fn children(&mut self, term: TermId, out: &mut Vec<TermId>) -> Result<(), Stop> {
        out.extend(self.bank.arguments(term));
        self.bank.tick()
    }

    fn combine(&mut self, term: TermId, arguments: &[TermId]) -> Result<TermId, Stop> {
        let cell = self.bank.store.make_ordered(self.bank.store.symbol(term), arguments);
        Ok(self.values.get(&cell).copied().unwrap_or(cell))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::calculi::hyper::bank::BankState;
    use crate::term::Store;

    #[test]
    fn a_branch_is_believed_only_if_it_gives_a_model() {
        let mut store = Store::default();
        let constant = store.symbols.intern("c", Theory::Free(0));
        let predicate = store.symbols.intern("p", Theory::Free(1));
        let bank = &mut Bank { store: &mut store, terms: &mut BankState::default() };
        let mut set = ClauseSet::default();
        let term = bank.make(constant, &[]);
        let fact = bank.make(predicate, &[term]);
        set.add_input(bank, &[], &[fact]).unwrap();

        let elements = elements(bank, &set, 2);
        let graph = graph(bank, constant);
        let value = bank.make(graph, &elements[..1]);
        let right = bank.make(predicate, &elements[..1]);
        let wrong = bank.make(predicate, &elements[1..]);
        for (branch, is_model) in [(&[value, right][..], true), (&[value, wrong], false), (&[right], false)] {
            assert_eq!(FiniteModel::checked(bank, &set, 2, branch).unwrap().is_some(), is_model);
        }
    }
}
