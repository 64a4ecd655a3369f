//! Putting a formula into the store of a calculus.

use super::cnf::Cnf;
use super::foreign::name_format;
use super::gates::Gates;
use super::input::{Body, Formula};
use super::names::Variables;
use super::vocabulary::{Junction, Shape, Vocabulary};
use crate::base::error::Error;
use crate::base::hash::{HashSet, IndexSet};
use crate::base::limits::Limits;
use crate::base::source::{Source, excerpt};
use crate::language::{Printer, RuleSet, Signature, Style, read_term};
use crate::sat::Clauses;
use crate::term::{Store, Symbol, TermId};

/// A formula in the store of a calculus.
pub(crate) struct Loaded {
    pub(crate) variables: Variables,
    /// The atoms that occur, pinned.
    pub(crate) atoms: IndexSet<TermId>,
    /// The variable of each of them. One beyond `variables` is an auxiliary of an XOR line.
    pub(crate) numbers: Vec<usize>,
    pub(crate) content: Content,
}

pub(crate) enum Content {
    /// Over the positions in `atoms`.
    Clauses(Clauses),
    Term(TermId),
}

impl Loaded {
    /// The whole formula as one term.
    pub(crate) fn term(&self, words: &Vocabulary, store: &mut Store) -> TermId {
        let clauses = match &self.content {
            Content::Term(term) => return *term,
            Content::Clauses(clauses) => clauses,
        };
        let mut conjuncts = Vec::new();
        for clause in clauses.iter() {
            let mut disjuncts = Vec::new();
            for literal in clause {
                disjuncts.push(words.literal(store, self.atoms[literal.variable()], literal.is_positive()));
            }
            conjuncts.push(words.join(store, Junction::Or, &disjuncts));
        }
        words.join(store, Junction::And, &conjuncts)
    }
}

impl Formula {
    pub(crate) fn load(&self, rules: &mut RuleSet, words: &Vocabulary, limits: &Limits) -> Result<Loaded, Error> {
        self.load_into(&mut rules.store, &rules.signature, words, limits)
    }

    pub(crate) fn load_into(
        &self,
        store: &mut Store,
        signature: &Signature,
        words: &Vocabulary,
        limits: &Limits,
    ) -> Result<Loaded, Error> {
        match &self.body {
            Body::Tptp(_) => Err(self.not_propositional()),
            Body::Dimacs(cnf) => load_clauses(cnf, signature, store),
            Body::Circuit(gates) => load_gates(&**gates, signature, store, words),
            Body::Text(source) => load_text(source, store, signature, words, limits),
        }
    }
}

fn load_text(
    source: &Source,
    store: &mut Store,
    signature: &Signature,
    words: &Vocabulary,
    limits: &Limits,
) -> Result<Loaded, Error> {
    let term = read_term(source, signature, store).map_err(|error| name_format(source, error))?;

    // Atoms are numbered in the order of their text.
    let printer = Printer { store, signature, limits };
    let mut named = Vec::new();
    for atom in atoms_of(words, store, term) {
        let mut name = Vec::new();
        printer.write(atom, Style::Prefix, &mut name)?;
        named.push((String::from_utf8_lossy(&name).into_owned(), atom));
    }
    named.sort_unstable();

    let mut names = Vec::new();
    let mut atoms = IndexSet::default();
    for (name, atom) in named {
        if store.symbol(atom) == Symbol::INTEGER {
            let help = "an atom is a name, and a DIMACS file starts with `p cnf VARIABLES CLAUSES`";
            let place = source.place(source.text().find(&name).unwrap_or(0));
            return Err(Error::input(format!("{place}: the number {} is no formula; {help}", excerpt(&name))));
        }
        names.push(name);
        atoms.insert(store.pin(atom));
    }
    let numbers = (0..atoms.len()).collect();
    Ok(Loaded { variables: Variables::of_atoms(names), atoms, numbers, content: Content::Term(term) })
}

fn load_gates(
    gates: &dyn Gates,
    signature: &Signature,
    store: &mut Store,
    words: &Vocabulary,
) -> Result<Loaded, Error> {
    let numbers = gates.occurring();
    let mut atoms = IndexSet::default();
    for &variable in &numbers {
        let atom = numbered_atom(variable, signature, store)?;
        atoms.insert(store.pin(atom));
    }
    let term = gates.term(words, store, &|variable| atoms[numbers.binary_search(&variable).expect("it occurs")]);
    Ok(Loaded { variables: gates.variables().clone(), atoms, numbers, content: Content::Term(term) })
}

/// The atoms of a formula, each once.
pub(crate) fn atoms_of(words: &Vocabulary, store: &Store, formula: TermId) -> Vec<TermId> {
    let mut atoms = Vec::new();
    let mut seen = HashSet::default();
    let mut pending = vec![formula];
    while let Some(next) = pending.pop() {
        if !seen.insert(next) {
            continue;
        }
        match words.shape(store, next) {
            Shape::Atom => atoms.push(next),
            _ => store.append_arguments(next, &mut pending),
        }
    }
    atoms
}

/// Only the variables that occur get an atom: a header may announce far more.
fn load_clauses(cnf: &Cnf, signature: &Signature, store: &mut Store) -> Result<Loaded, Error> {
    let mut numbers: IndexSet<usize> = cnf.clauses.literals().iter().map(|literal| literal.variable()).collect();
    numbers.sort_unstable();
    let mut clauses = cnf.clauses.clone();
    clauses.rename(|literal| literal.on(numbers.get_index_of(&literal.variable()).expect("listed above")));

    let mut atoms = IndexSet::default();
    for &variable in &numbers {
        let atom = numbered_atom(variable, signature, store)?;
        atoms.insert(store.pin(atom));
    }
    let variables = Variables::numbered(cnf.variables, &cnf.names);
    Ok(Loaded { variables, atoms, numbers: numbers.into_iter().collect(), content: Content::Clauses(clauses) })
}

/// The atom of a DIMACS variable, counted from 0.
pub(crate) fn numbered_atom(variable: usize, signature: &Signature, store: &mut Store) -> Result<TermId, Error> {
    let name = format!("x{}", variable + 1);
    signature.constant(store, &name).ok_or_else(|| {
        Error::input(format!("the rules declare `{name}` with arguments, but DIMACS input needs it as an atom"))
    })
}
