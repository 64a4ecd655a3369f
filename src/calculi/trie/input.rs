//! Formulas, clauses, orders and literals as users write them, over a trie's variables.
//!
//! A formula is read apart from the trie's rules, so that its atoms may have any name, even `leaf`.

use std::str::FromStr;

use super::order::{Atoms, MAX_VARIABLES, natural_order, numbered_atom};
use crate::base::error::Error;
use crate::base::hash::IndexSet;
use crate::base::limits::{Limits, Stop};
use crate::base::source::{Source, excerpt, nearest};
use crate::calculi::opposites::without_opposites;
use crate::formula::{Body, Cnf, Content, Formula, Junction, Loaded, Scopes, Shape, Vocabulary};
use crate::language::{Printer, RuleSet, Style, read_terms};
use crate::rewrite::Options;
use crate::sat::{Clauses, Lit, tidy};
use crate::tableau::Logic;
use crate::term::{Fold, Store, Symbol, TermId, fold};

/// Variables that come first in a trie, such as `q,p` or `3,1,2`. `@FILE` reads the list from a file.
///
/// The others follow by name, with numbers by their value. The default lists none.
#[derive(Clone, Debug, Default)]
pub struct VariableOrder(pub(super) Atoms);

impl FromStr for VariableOrder {
    type Err = Error;

    fn from_str(text: &str) -> Result<VariableOrder, Error> {
        let mut atoms = Atoms::default();
        for Item { atom, sign, place } in items(text)? {
            if sign.is_some() {
                return Err(Error::input(format!(
                    "{place}an order lists variables, so `{}` takes no sign",
                    excerpt(&atom)
                )));
            }
            if let (known, false) = atoms.0.insert_full(atom) {
                return Err(Error::input(format!("{place}the order has `{}` twice", excerpt(&atoms.0[known]))));
            }
        }
        Ok(VariableOrder(atoms))
    }
}

struct Item {
    atom: String,
    sign: Option<bool>,
    /// `file:line: `, if it comes from a file.
    place: String,
}

/// A list of literals in the syntax of a scope, with a number for a DIMACS variable.
fn items(text: &str) -> Result<Vec<Item>, Error> {
    let item = |listed: crate::formula::Item| {
        let atom = match listed.atom.parse::<usize>() {
            Ok(number @ 1..) => numbered_atom(number - 1),
            _ if listed.atom.starts_with(|first: char| first.is_alphabetic() || first == '_') => listed.atom,
            _ => return Err(Error::input(format!("{}`{}` is no variable", listed.place, excerpt(&listed.atom)))),
        };
        Ok(Item { atom, sign: listed.is_positive, place: listed.place })
    };
    crate::formula::items(text)?.into_iter().map(item).collect()
}

/// The position of a variable that must be there.
pub(super) fn position(atoms: &Atoms, name: &str, place: &str) -> Result<usize, Error> {
    atoms.0.get_index_of(name).ok_or_else(|| {
        let hint = nearest(name, atoms.0.iter().map(String::as_str)).map(|it| format!("; the nearest is `{it}`"));
        Error::input(format!("{place}the trie has no variable `{}`{}", excerpt(name), hint.unwrap_or_default()))
    })
}

/// The value that a list of literals gives each variable, down to the last that it has.
pub(super) fn values(literals: &str, atoms: &Atoms) -> Result<Vec<Option<bool>>, Error> {
    let mut values = Vec::new();
    for Item { atom, sign, place } in items(literals)? {
        let at = position(atoms, &atom, &place)?;
        let value = sign.unwrap_or(true);
        values.resize(values.len().max(at + 1), None);
        if values[at].replace(value) == Some(!value) {
            return Err(Error::input(format!("{place}`{}` cannot be both true and false", excerpt(&atom))));
        }
    }
    Ok(values)
}

fn notation() -> (RuleSet, Vocabulary) {
    let mut rules = RuleSet::load("formula").expect("the bundled files load");
    let words = Vocabulary::find(&rules.signature, &mut rules.store).expect("it declares the connectives");
    (rules, words)
}

/// A formula to compile.
pub(super) struct Input {
    /// All its variables, in the default order.
    pub(super) atoms: Atoms,
    /// For each atom of `loaded`.
    names: Vec<String>,
    /// Its formula, if it has one, is clean and not clausal.
    loaded: Loaded,
    words: Vocabulary,
    store: Store,
}

impl Input {
    pub(super) fn read(formula: &Formula, options: &Options) -> Result<Input, Error> {
        let (mut rules, words) = notation();
        formula.refuse_auxiliaries()?;
        let mut loaded = formula.load(&mut rules, &words, &options.limits)?;
        let variables = &loaded.variables;
        let mut store = rules.store;
        if variables.count > MAX_VARIABLES {
            let name = &formula.name;
            let count = variables.count;
            return Err(Error::input(format!("{name} has {count} variables, and a trie has at most {MAX_VARIABLES}")));
        }
        let mut atoms = Atoms((0..variables.count).map(|variable| variables.atom(variable)).collect());
        atoms.0.sort_by(|a, b| natural_order(a, b));
        let names = loaded.numbers.iter().map(|&variable| variables.atom(variable)).collect();
        if let Content::Term(term) = loaded.content {
            let term = without_opposites(&words, &mut store, term);
            let clean = Logic::new(words, Scopes::plain(IndexSet::default()), options).clean(&mut store, term)?;
            let number = |atom| loaded.atoms.get_index_of(&atom).expect("cleaning adds no atom");
            let mut clauses = Clauses::default();
            let mut is_clausal = true;
            for conjunct in words.conjuncts(&store, clean) {
                let Some(clause) = as_clause(&words, &store, conjunct, number) else {
                    is_clausal = false;
                    break;
                };
                clauses.push(clause);
            }
            loaded.content = if is_clausal { Content::Clauses(clauses) } else { Content::Term(clean) };
        }
        Ok(Input { atoms, names, loaded, words, store })
    }

    /// The formula with each variable's position in `order` in its place. Clauses are sorted.
    pub(super) fn over(
        &self,
        order: &Atoms,
        words: &Vocabulary,
        store: &mut Store,
        limits: &Limits,
    ) -> Result<Content, Stop> {
        let places: Vec<_> = self.names.iter().map(|it| order.0.get_index_of(it).expect("the order has all")).collect();
        match &self.loaded.content {
            Content::Term(term) => {
                fold(&mut Copier { input: self, places: &places, words, store, limits }, *term).map(Content::Term)
            }
            Content::Clauses(clauses) => {
                let mut placed = Clauses::default();
                for clause in clauses.iter() {
                    let mut clause = clause.iter().map(|it| it.on(places[it.variable()])).collect();
                    if tidy(&mut clause) {
                        placed.push(clause);
                    }
                }
                Ok(Content::Clauses(placed))
            }
        }
    }
}

/// Copies a clean formula to another store.
struct Copier<'a> {
    input: &'a Input,
    places: &'a [usize],
    words: &'a Vocabulary,
    store: &'a mut Store,
    limits: &'a Limits,
}

impl Fold for Copier<'_> {
    type Node = TermId;
    type Value = TermId;
    type Error = Stop;

    fn children(&mut self, formula: TermId, out: &mut Vec<TermId>) -> Result<(), Stop> {
        if self.input.words.as_literal(&self.input.store, formula).is_none() {
            self.input.store.append_arguments(formula, out);
        }
        self.limits.check()
    }

    fn combine(&mut self, formula: TermId, parts: &[TermId]) -> Result<TermId, Stop> {
        let Input { words, store, loaded, .. } = self.input;
        Ok(match words.as_literal(store, formula) {
            Some((atom, sign)) => {
                let place = self.places[loaded.atoms.get_index_of(&atom).expect("cleaning adds no atom")];
                let atom = self.store.word_integer(place as i64);
                self.words.literal(self.store, atom, sign)
            }
            None if words.shape(store, formula) == Shape::And => self.words.join(self.store, Junction::And, parts),
            None => self.words.join(self.store, Junction::Or, parts),
        })
    }
}

/// The literals of a clean formula, if it is a clause.
fn as_clause(
    words: &Vocabulary,
    store: &Store,
    formula: TermId,
    mut number: impl FnMut(TermId) -> usize,
) -> Option<Vec<Lit>> {
    let members = if store.symbol(formula) == words.or { store.arguments(formula).into_owned() } else { vec![formula] };
    members.into_iter().map(|it| words.as_literal(store, it).map(|(atom, sign)| Lit::new(number(atom), sign))).collect()
}

/// The names of some variables, and clauses over their positions. `None` is a tautology.
type Queries = (Vec<String>, Vec<Option<Vec<Lit>>>);

pub(super) fn queries(formula: &Formula, atoms: &Atoms) -> Result<Queries, Error> {
    match &formula.body {
        Body::Text(source) => named_queries(source),
        Body::Circuit(_) => {
            Err(Error::input(format!("{} is a circuit, and only clauses can be asked about", formula.name)))
        }
        Body::Tptp(_) => Err(formula.not_propositional()),
        Body::Dimacs(cnf) => {
            let is_numbered = |name: &String| name.strip_prefix('x').is_some_and(|it| it.parse::<usize>().is_ok());
            if let Some(example) = atoms.0.first().filter(|_| !atoms.0.iter().any(is_numbered)) {
                let name = &formula.name;
                let example = excerpt(example);
                return Err(Error::input(format!(
                    "{name} is DIMACS, but the trie's variables have names such as `{example}`; write the clauses with those"
                )));
            }
            cnf.refuse_xors()?;
            Ok(numbered_queries(cnf))
        }
    }
}

fn numbered_queries(cnf: &Cnf) -> Queries {
    let mut variables = IndexSet::default();
    let mut proper = (cnf.clauses.iter())
        .map(|clause| clause.iter().map(|it| it.on(variables.insert_full(it.variable()).0)).collect());
    let mut tautologies = cnf.tautologies.iter().peekable();
    let next = |at| if tautologies.next_if_eq(&&at).is_some() { None } else { proper.next() };
    let clauses = (0..cnf.clauses.len() + cnf.tautologies.len()).map(next).collect();
    (variables.into_iter().map(numbered_atom).collect(), clauses)
}

fn named_queries(source: &Source) -> Result<Queries, Error> {
    let (RuleSet { mut store, signature, .. }, words) = notation();
    let options = Options::default();
    let mut logic = Logic::new(words, Scopes::plain(IndexSet::default()), &options);
    let mut atoms = IndexSet::default();
    let mut clauses = Vec::new();
    for (term, count) in read_terms(source, &signature, &mut store)?.into_iter().zip(1..) {
        let clean = logic.clean(&mut store, term)?;
        let clause = as_clause(&words, &store, clean, |atom| atoms.insert_full(atom).0);
        let has_numeral =
            |clause: &Vec<Lit>| clause.iter().any(|it| store.symbol(atoms[it.variable()]) == Symbol::INTEGER);
        if clean != words.truth(true) && clause.as_ref().is_none_or(has_numeral) {
            let help = "a clause is like `p | ~q` or `x1 | ~x7`, and `;` separates two";
            return Err(Error::input(format!("{}: query {count} is no clause; {help}", source.name())));
        }
        clauses.push(clause);
    }
    let printer = Printer { store: &store, signature: &signature, limits: &options.limits };
    let name = |&atom: &TermId| {
        let mut text = Vec::new();
        printer.write(atom, Style::Prefix, &mut text).map(|()| String::from_utf8_lossy(&text).into_owned())
    };
    Ok((atoms.iter().map(name).collect::<Result<_, _>>()?, clauses))
}
