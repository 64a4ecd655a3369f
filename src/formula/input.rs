//! The input of a compiler, and its variables.

use std::sync::Arc;

use super::dimacs::Cnf;
use super::tptp::Syntax;
use super::vocabulary::{Shape, Vocabulary};
use super::{dimacs, tptp};
use crate::base::error::Error;
use crate::base::hash::{HashSet, IndexMap, IndexSet};
use crate::base::limits::Limits;
use crate::base::source::{Source, excerpt};
use crate::language::{Printer, RuleSet, Signature, Style, is_name_char, read_term};
use crate::sat::{Clauses, Lit};
use crate::term::{Store, Symbol, TermId};

/// A DIMACS CNF file, a TPTP problem in CNF, or a formula in the syntax of `use formula`. The content decides.
///
/// ```
/// use linkless::{Formula, Source};
///
/// assert!(Formula::parse(Source::new("a", "p cnf 2 1\n1 -2 0")).unwrap().is_dimacs());
/// assert!(!Formula::parse(Source::new("b", "p | ~q")).unwrap().is_dimacs());
/// ```
#[derive(Clone)]
pub struct Formula {
    pub(crate) name: String,
    pub(crate) body: Body,
}

#[derive(Clone)]
pub(crate) enum Body {
    Dimacs(Arc<Cnf>),
    Tptp(Arc<Syntax>),
    /// Read when the calculus is known, since that may add notation.
    Text(Source),
}

impl Formula {
    /// Reads DIMACS and TPTP at once. A fault in a formula is reported when it is compiled. A language of TPTP other
    /// than CNF gives [`Error::Incomplete`].
    pub fn parse(source: Source) -> Result<Formula, Error> {
        let name = source.name().to_owned();
        let body = if dimacs::is_dimacs(&source) {
            Body::Dimacs(Arc::new(dimacs::parse(&source)?))
        } else if tptp::is_tptp(&source) {
            Body::Tptp(Arc::new(tptp::read(&source)?))
        } else {
            Body::Text(source)
        };
        Ok(Formula { name, body })
    }

    /// Whether it is DIMACS.
    pub fn is_dimacs(&self) -> bool {
        self.cnf().is_some()
    }

    /// Whether it is a TPTP problem.
    pub fn is_tptp(&self) -> bool {
        matches!(self.body, Body::Tptp(_))
    }

    pub(crate) fn not_propositional(&self) -> Error {
        let name = &self.name;
        Error::input(format!("{name} is a first-order problem, which only `prove` and `project` take, under `hyper`"))
    }

    /// The number of variables that the file's `c p show` and `c ind` lines keep, if it has such lines.
    pub fn shown(&self) -> Option<usize> {
        Some(self.cnf()?.shown.as_ref()?.len())
    }

    /// What was odd about the file, but could be read.
    pub fn notices(&self) -> &[String] {
        self.cnf().map_or(&[], |cnf| &cnf.notices)
    }

    pub(crate) fn cnf(&self) -> Option<&Cnf> {
        if let Body::Dimacs(cnf) = &self.body { Some(cnf) } else { None }
    }
}

/// A formula in the store of a calculus.
pub(crate) struct Loaded {
    pub(crate) variables: Variables,
    /// The atoms that occur, pinned, and the variable of each.
    pub(crate) atoms: IndexSet<TermId>,
    pub(crate) numbers: Vec<usize>,
    pub(crate) content: Content,
}

impl Loaded {
    /// The whole formula as one term.
    pub(crate) fn term(&self, words: &Vocabulary, store: &mut Store) -> TermId {
        let clauses = match &self.content {
            Content::Term(term) => return *term,
            Content::Clauses(clauses) => clauses,
        };
        let disjunction = |clause: &[Lit]| {
            let literal = |literal: &Lit| words.literal(store, self.atoms[literal.variable()], literal.is_positive());
            let literals: Vec<_> = clause.iter().map(literal).collect();
            words.join(store, false, &literals)
        };
        let conjuncts: Vec<_> = clauses.iter().map(disjunction).collect();
        words.join(store, true, &conjuncts)
    }
}

pub(crate) enum Content {
    /// Over the positions in `atoms`.
    Clauses(Clauses),
    Term(TermId),
}

/// The variables as the user knows them. A formula's atoms are numbered in the order of their text.
#[derive(Clone)]
pub(crate) struct Variables {
    pub(crate) count: usize,
    pub(crate) are_numbered: bool,
    /// A name that several variables have means none of them.
    pub(crate) names: IndexMap<String, Option<usize>>,
}

impl Variables {
    fn numbered(count: usize, given: &[(String, usize)]) -> Variables {
        let mut names = IndexMap::default();
        for (name, variable) in given {
            let known = names.entry(name.clone()).or_insert(Some(*variable));
            known.take_if(|known| known != variable);
        }
        Variables { count, are_numbered: true, names }
    }

    /// They are written by name if each has exactly one, which reads back as an atom.
    pub(crate) fn named_if_possible(count: usize, given: &[(String, usize)]) -> Variables {
        const RESERVED: [&str; 8] = ["true", "false", "not", "and", "or", "implies", "iff", "theory"];
        let mut variables = Variables::numbered(count, given);
        variables.names.sort_by(|_, a, _, b| a.cmp(b));
        let is_atom = |name: &str| {
            let (head, arguments) = name.split_once('(').unwrap_or((name, "_)"));
            let is_whole = arguments.ends_with(')')
                && arguments.len() > 1
                && name.matches('(').count() == name.matches(')').count();
            head.starts_with(char::is_alphabetic)
                && head.chars().all(is_name_char)
                && !RESERVED.contains(&head)
                && is_whole
                && arguments.chars().all(|letter| is_name_char(letter) || "(,)".contains(letter))
        };
        let in_order = variables.names.iter().zip(0..).all(|((name, known), at)| *known == Some(at) && is_atom(name));
        variables.are_numbered = !(in_order && variables.names.len() == count);
        variables
    }

    /// The variable as it is written in a formula.
    pub(crate) fn atom(&self, variable: usize) -> String {
        match self.are_numbered {
            true => format!("x{}", variable + 1),
            false => self.names.get_index(variable).expect("every atom has a name").0.clone(),
        }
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
            Body::Text(source) => {
                let term = read_term(source, signature, store)?;
                let printer = Printer { store, signature, limits };
                let mut atoms = Vec::new();
                for atom in atoms_of(words, store, term) {
                    let mut name = Vec::new();
                    printer.write(atom, Style::Prefix, &mut name)?;
                    atoms.push((String::from_utf8_lossy(&name).into_owned(), atom));
                }
                atoms.sort_unstable();
                if let Some((name, _)) = atoms.iter().find(|(_, atom)| store.symbol(*atom) == Symbol::INTEGER) {
                    let help = "an atom is a name, and a DIMACS file starts with `p cnf VARIABLES CLAUSES`";
                    let place = source.place(source.text().find(name.as_str()).unwrap_or(0));
                    return Err(Error::input(format!("{place}: the number {} is no formula; {help}", excerpt(name))));
                }
                let names = atoms.iter().zip(0..).map(|((name, _), variable)| (name.clone(), Some(variable))).collect();
                Ok(Loaded {
                    variables: Variables { count: atoms.len(), are_numbered: false, names },
                    numbers: (0..atoms.len()).collect(),
                    atoms: atoms.into_iter().map(|(_, atom)| store.pin(atom)).collect(),
                    content: Content::Term(term),
                })
            }
        }
    }
}

pub(crate) fn atoms_of(words: &Vocabulary, store: &Store, formula: TermId) -> Vec<TermId> {
    let (mut atoms, mut seen, mut pending) = (Vec::new(), HashSet::default(), vec![formula]);
    while let Some(next) = pending.pop() {
        match words.shape(store, next) {
            _ if !seen.insert(next) => {}
            Shape::Atom => atoms.push(next),
            _ => store.append_arguments(next, &mut pending),
        }
    }
    atoms
}

/// Only the variables that occur get an atom: a header may announce far more.
pub(crate) fn load_clauses(cnf: &Cnf, signature: &Signature, store: &mut Store) -> Result<Loaded, Error> {
    let mut numbers: IndexSet<usize> = cnf.clauses.literals().iter().map(|literal| literal.variable()).collect();
    numbers.sort_unstable();
    let mut clauses = cnf.clauses.clone();
    clauses.rename(|literal| literal.on(numbers.get_index_of(&literal.variable()).expect("listed above")));
    let variables = Variables::numbered(cnf.variables, &cnf.names);
    let atom = |&variable: &usize| numbered_atom(variable, signature, store).map(|atom| store.pin(atom));
    let atoms = numbers.iter().map(atom).collect::<Result<_, _>>()?;
    Ok(Loaded { variables, atoms, numbers: numbers.into_iter().collect(), content: Content::Clauses(clauses) })
}

/// The atom of a DIMACS variable, counted from 0.
pub(crate) fn numbered_atom(variable: usize, signature: &Signature, store: &mut Store) -> Result<TermId, Error> {
    let name = format!("x{}", variable + 1);
    let taken =
        || Error::input(format!("the rules declare `{name}` with arguments, but DIMACS input needs it as an atom"));
    signature.constant(store, &name).ok_or_else(taken)
}
