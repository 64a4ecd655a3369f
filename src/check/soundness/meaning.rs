//! What a formula or a tableau means, as a truth table over at most six atoms, and what a step must keep of it.

use crate::formula::{LiteralSet, Scopes, Shape, Vocabulary};
use crate::language::Signature;
use crate::sat::COLUMNS;
use crate::sat::{ByLit, Lit};
use crate::term::{Store, Symbol, TermId, Theory};

/// A bit for each assignment. Atom `i` is true in the rows whose bit `i` is set.
pub(super) type Table = u64;
/// A bit for each atom.
pub(super) type AtomSet = u8;

/// The operators that have a meaning.
#[derive(Clone, Copy)]
pub(super) struct Language {
    pub(super) words: Vocabulary,
    /// `//`, `/` and `compile`, if the rules have them.
    pub(super) leaf: Option<Symbol>,
    pub(super) node: Option<Symbol>,
    pub(super) compile: Option<Symbol>,
}

#[derive(Clone, Copy)]
pub(super) enum Form {
    Leaf(TermId, TermId),
    Node(TermId, TermId),
    Compile(TermId),
    Formula(Shape),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Junction {
    And,
    Or,
}

/// Of the leafy formula.
#[derive(Clone, Copy, Default)]
pub(super) struct Meaning {
    pub(super) table: Table,
    /// The atoms that occur negated, and those that occur plain.
    pub(super) literals: [AtomSet; 2],
    /// The atoms with a link that is not within one forward label, so that no expansion can remove it.
    pub(super) links: AtomSet,
    pub(super) is_tableau: bool,
}

impl Meaning {
    pub(super) fn atoms(self) -> AtomSet {
        self.literals[0] | self.literals[1]
    }

    fn negation(self) -> Meaning {
        Meaning { table: !self.table, literals: [self.literals[1], self.literals[0]], ..self }
    }

    /// Links between the parts count if some part is a tableau.
    fn junction(junction: Junction, parts: &[Meaning]) -> Meaning {
        let is_tableau = parts.iter().any(|part| part.is_tableau);
        let table = if junction == Junction::And { Table::MAX } else { 0 };
        let mut all = Meaning { table, is_tableau, ..Meaning::default() };
        for part in parts {
            match junction {
                Junction::And => all.table &= part.table,
                Junction::Or => all.table |= part.table,
            }
            all.links |= part.links;
            if junction == Junction::And && is_tableau {
                all.links |= (all.literals[0] & part.literals[1]) | (all.literals[1] & part.literals[0]);
            }
            all.literals[0] |= part.literals[0];
            all.literals[1] |= part.literals[1];
        }
        all
    }
}

impl Language {
    pub(super) fn new(words: Vocabulary, signature: &Signature, store: &Store) -> Language {
        let symbol = |name, arity| signature.symbol(name).filter(|&it| store.symbols.theory(it) == Theory::Free(arity));
        let leaf = symbol("tableau'leaf", 2);
        Language { words, leaf, node: symbol("tableau'node", 2), compile: leaf.and(symbol("compile", 1)) }
    }

    pub(super) fn is_tableau_operator(&self, symbol: Symbol) -> bool {
        [self.leaf, self.node, self.compile].contains(&Some(symbol))
    }

    pub(super) fn form(&self, store: &Store, term: TermId) -> Form {
        let argument = |at: usize| store.flat_arguments(term)[at];
        match Some(store.symbol(term)) {
            symbol if symbol == self.leaf => Form::Leaf(argument(0), argument(1)),
            symbol if symbol == self.node => Form::Node(argument(0), argument(1)),
            symbol if symbol == self.compile => Form::Compile(argument(0)),
            _ => Form::Formula(self.words.shape(store, term)),
        }
    }

    /// New atoms are added to the list. `None` if that gets too long.
    pub(super) fn meaning(&self, store: &Store, term: TermId, atoms: &mut Vec<TermId>) -> Option<Meaning> {
        let mut of = |part| self.meaning(store, part, atoms);
        let implication = |a: Meaning, b| Meaning::junction(Junction::Or, &[a.negation(), b]);
        Some(match self.form(store, term) {
            Form::Leaf(label, formula) => {
                let label = Meaning { is_tableau: true, ..of(label)? };
                Meaning::junction(Junction::And, &[label, of(formula)?])
            }
            // The forward label has no part in the meaning, but its atoms have one in the scopes.
            Form::Node(label, formula) => Meaning { is_tableau: true, ..of(label).zip(of(formula))?.0 },
            Form::Compile(formula) => Meaning { is_tableau: true, ..of(formula)? },
            Form::Formula(Shape::Not(inner)) => of(inner)?.negation(),
            Form::Formula(Shape::Implies(a, b)) => implication(of(a)?, of(b)?),
            Form::Formula(Shape::Iff(a, b)) => {
                let a = of(a)?;
                let b = of(b)?;
                Meaning::junction(Junction::And, &[implication(a, b), implication(b, a)])
            }
            Form::Formula(shape @ (Shape::And | Shape::Or)) => {
                let parts =
                    store.arguments(term).iter().copied().map(of).collect::<Option<smallvec::SmallVec<[_; 8]>>>()?;
                Meaning::junction(if shape == Shape::And { Junction::And } else { Junction::Or }, &parts)
            }
            Form::Formula(Shape::Atom) => {
                let at = atoms.iter().position(|&atom| atom == term).unwrap_or(atoms.len());
                let table = *COLUMNS.get(at)?;
                if at == atoms.len() {
                    atoms.push(term);
                }
                Meaning { table, literals: [0, 1 << at], ..Meaning::default() }
            }
        })
    }

    /// Whether a step keeps the projection, and adds no link.
    pub(super) fn judge(&self, store: &Store, before: TermId, after: TermId, scope: &Scope) -> Judgement {
        let mut atoms = scope.atoms.clone();
        let Some(old) = self.meaning(store, before, &mut atoms) else { return Judgement::TooManyAtoms };
        let Some(new) = self.meaning(store, after, &mut atoms) else { return Judgement::TooManyAtoms };

        // The assignments under which the projections differ, and the atoms with a new link.
        let rows = scope.project(old.table) ^ scope.project(new.table);
        let links = new.links & !old.links & !scope.link;
        match atoms.iter().find(|&&atom| !store.is_constant(atom)) {
            _ if rows == 0 && links == 0 => Judgement::Kept,
            Some(&compound) => Judgement::Meaningless(store.symbol(compound)),
            None if rows == 0 => Judgement::Broken(Flaw::Link(atoms[links.trailing_zeros() as usize])),
            None => {
                let row = rows.trailing_zeros();
                let assignment = atoms.iter().enumerate().map(|(at, &atom)| (atom, row >> at & 1 == 1)).collect();
                Judgement::Broken(Flaw::Value { assignment, before: scope.project(old.table) >> row & 1 == 1 })
            }
        }
    }
}

pub(super) enum Judgement {
    Kept,
    Broken(Flaw),
    /// It would be broken if terms with this operator were atoms. They may as well be a connective of the user's.
    Meaningless(Symbol),
    TooManyAtoms,
}

#[derive(Clone)]
pub(super) enum Flaw {
    /// The projection has this value before the step, and the other after it.
    Value { assignment: Vec<(TermId, bool)>, before: bool },
    /// A new link on this atom.
    Link(TermId),
}

/// A projection scope and a link scope. Any other atom is kept, and may have no link.
#[derive(Clone)]
pub(super) struct Scope {
    pub(super) atoms: Vec<TermId>,
    /// The atoms whose negative literal is not kept, and those whose positive one is not.
    pub(super) forgotten: [AtomSet; 2],
    pub(super) link: AtomSet,
}

impl Scope {
    /// An atom is kept, kept with its links, forgotten, or half forgotten in one of two ways.
    const CHOICES: usize = 5;

    pub(super) fn count(atoms: usize) -> usize {
        Scope::CHOICES.pow(atoms as u32)
    }

    /// The first keeps everything, and allows no link.
    pub(super) fn numbered(atoms: &[TermId], number: usize) -> Scope {
        let choosing = |wanted: &[usize]| {
            let has = |at: &usize| wanted.contains(&(number / Scope::count(*at) % Scope::CHOICES));
            (0..atoms.len()).filter(has).fold(0, |set, at| set | 1 << at)
        };
        Scope { atoms: atoms.into(), forgotten: [choosing(&[2, 3]), choosing(&[2, 4])], link: choosing(&[1]) }
    }

    pub(super) fn keeps(&self, at: usize, is_positive: bool) -> bool {
        self.forgotten[usize::from(is_positive)] >> at & 1 == 0
    }

    /// True wherever all the kept literals of some model are.
    pub(super) fn project(&self, mut table: Table) -> Table {
        for (at, rows) in COLUMNS.into_iter().enumerate() {
            // A model with a forgotten literal makes its neighbour with the opposite literal true as well.
            if !self.keeps(at, true) {
                table |= (table & rows) >> (1 << at);
            }
            if !self.keeps(at, false) {
                table |= (table & !rows) << (1 << at);
            }
        }
        table
    }

    /// As the primitives take it.
    pub(super) fn for_primitives(&self) -> Scopes {
        let set =
            |others, has: &dyn Fn(Lit) -> bool| LiteralSet { members: ByLit::from_fn(self.atoms.len(), has), others };
        Scopes {
            projection: set(true, &|literal| self.keeps(literal.variable(), literal.is_positive())),
            link: set(false, &|literal| self.link >> literal.variable() & 1 == 1),
            ..Scopes::plain(self.atoms.iter().copied().collect())
        }
    }
}
