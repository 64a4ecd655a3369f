//! The leafy formula of a tableau: `L / F` gives `L`, and `L // F` gives `L & F`.
//!
//! It is not built as a term. It is folded into a circuit or a count, and where the rules cannot tell, each
//! subtableau is folded as soon as it is finished. A small *digest* then stands in its place.

use super::logic::Logic;
use crate::base::error::Error;
use crate::base::hash::HashMap;
use crate::circuit::Gate;
use crate::formula::{Shape, Vocabulary};
use crate::language::{Pattern, Rule, RuleSet, Signature};
use crate::sat::Lit;
use crate::term::{Store, Symbol, TermId, Theory, subterms};

/// A walk notes what it has seen only after so many terms. A subtableau with digests for children has fewer.
const SMALL_WALK: usize = 200;

/// The operators of `use tableau`.
#[derive(Clone, Copy)]
pub(crate) struct Tableau {
    pub(crate) compile: Symbol,
    pub(crate) leaf: Symbol,
    pub(crate) node: Symbol,
}

impl Tableau {
    pub(crate) fn find(signature: &Signature, store: &Store) -> Option<Tableau> {
        let symbol = |name, arity| signature.symbol(name).filter(|&it| store.symbols.theory(it) == Theory::Free(arity));
        Some(Tableau {
            compile: symbol("compile", 1)?,
            leaf: symbol("tableau'leaf", 2)?,
            node: symbol("tableau'node", 2)?,
        })
    }

    /// L and F of `L // F`.
    pub(crate) fn as_leaf(self, store: &Store, term: TermId) -> Option<(TermId, TermId)> {
        (store.symbol(term) == self.leaf).then(|| (store.flat_arguments(term)[0], store.flat_arguments(term)[1]))
    }

    /// L, F and the `or` of `L / F & or(T...)`.
    pub(crate) fn or_node(self, store: &Store, words: &Vocabulary, term: TermId) -> Option<(TermId, TermId, TermId)> {
        let &[a, b] = store.narrow_arguments(term).filter(|_| store.symbol(term) == words.and)? else { return None };
        let is_node =
            |&(node, children): &(_, _)| store.symbol(node) == self.node && store.symbol(children) == words.or;
        let (node, children) = [(a, b), (b, a)].into_iter().find(is_node)?;
        Some((store.flat_arguments(node)[0], store.flat_arguments(node)[1], children))
    }

    /// Whether the rules do the same with a digest in the place of each finished inner node. They do if tableaux
    /// stand only under `and` and `or`, and the rules on those look at no children but leaves.
    pub(crate) fn allows_digests(self, rules: &RuleSet, words: &Vocabulary) -> bool {
        let is_own = |symbol| [self.compile, self.leaf, self.node].contains(&symbol);
        let is_spine = |symbol| symbol == words.and || symbol == words.or;
        let mentions = |pattern: &Pattern| {
            let mut found = false;
            pattern.walk(&mut |part| match *part {
                Pattern::Apply(symbol, _) => found |= is_own(symbol),
                Pattern::Ground(term) => found |= subterms(&rules.store, term).any(|it| is_own(rules.store.symbol(it))),
                _ => {}
            });
            found
        };
        let is_blind = |rule: &Rule| {
            let mut nests = false;
            rule.right.walk(&mut |part| {
                nests |= matches!(part, Pattern::Apply(top, parts) if !is_spine(*top) && parts.iter().any(mentions))
            });
            let mut others = rule.conditions.iter().flat_map(|condition| condition.sides());
            let top_fits = match rule.symbol() {
                top if is_spine(top) => self.sees_only_leaves(rule, &rules.store),
                top => is_own(top) || !mentions(&rule.right),
            };
            top_fits && !nests && !others.any(mentions)
        };
        rules.rules.iter().all(is_blind)
    }

    /// Whether the left side is `L / F` beside a bag of leaves and of variables that are never used.
    fn sees_only_leaves(self, rule: &Rule, store: &Store) -> bool {
        let Pattern::Apply(_, members) = &rule.left else { return false };
        let is_label = |pattern: &Pattern| matches!(pattern, Pattern::Apply(top, _) if *top == self.node);
        let is_leaf_or_unused = |child: &Pattern| match *child.without_dots() {
            Pattern::Variable(variable) => rule.variables[variable].is_ignored(),
            Pattern::Apply(top, _) => top == self.leaf,
            Pattern::Ground(term) => store.symbol(term) == self.leaf,
            Pattern::Each(..) => false,
        };
        let holds_children = |pattern: &Pattern| matches!(pattern, Pattern::Apply(_, children) if children.iter().all(is_leaf_or_unused));
        matches!(members.as_slice(), [a, b] if is_label(a) && holds_children(b) || is_label(b) && holds_children(a))
    }
}

/// What a leafy formula is folded into.
pub(crate) trait Algebra {
    type Value: Clone;

    /// The literal is over the positions of the logic's atoms.
    fn literal(&mut self, literal: Lit, logic: &Logic) -> Result<Self::Value, Error>;
    fn join(&mut self, gate: Gate, parts: &[Self::Value]) -> Result<Self::Value, Error>;
    /// A packed term or one with no arguments but integers, with [`Symbol::DIGEST`] on top.
    fn digest(&mut self, value: &Self::Value, store: &mut Store) -> TermId;
    fn recall(&self, digest: TermId, store: &Store) -> Self::Value;
}

pub(crate) struct Leafy<A: Algebra> {
    pub(crate) algebra: A,
    tableau: Tableau,
    /// Each open term with its gate, and where its parts start in `parts` and their values in `values`.
    open: Vec<(TermId, Gate, usize, usize)>,
    parts: Vec<TermId>,
    values: Vec<A::Value>,
}

impl<A: Algebra> Leafy<A> {
    pub(crate) fn new(algebra: A, tableau: Tableau) -> Leafy<A> {
        Leafy { algebra, tableau, open: Vec::new(), parts: Vec::new(), values: Vec::new() }
    }

    /// The digest of a finished inner node. Any other term stays.
    pub(crate) fn digest(&mut self, term: TermId, logic: &mut Logic, store: &mut Store) -> Result<TermId, Error> {
        let is_pair = store.symbol(term) == logic.words.and && store.width(term) == 2;
        if !(is_pair && store.flat_arguments(term).iter().any(|&member| store.symbol(member) == self.tableau.node)) {
            return Ok(term);
        }
        let value = self.fold(term, logic, store)?;
        Ok(self.algebra.digest(&value, store))
    }

    /// This runs for every decision of a compiler, so it keeps its stacks and does not use the general `fold`.
    pub(crate) fn fold(&mut self, root: TermId, logic: &mut Logic, store: &mut Store) -> Result<A::Value, Error> {
        let (mut known, mut opened) = (HashMap::<TermId, A::Value>::default(), 0);
        self.parts.push(root);
        self.open.push((TermId::NONE, Gate::And, 0, 0));
        while let Some(&(term, gate, first_part, first_value)) = self.open.last() {
            let Some(&part) = self.parts.get(first_part + self.values.len() - first_value) else {
                if self.values.len() != first_value + 1 {
                    let value = self.algebra.join(gate, &self.values[first_value..])?;
                    self.values.truncate(first_value);
                    self.values.push(value);
                }
                known.extend((opened > SMALL_WALK).then(|| (term, self.values[first_value].clone())));
                self.parts.truncate(first_part);
                self.open.pop();
                continue;
            };
            let symbol = store.symbol(part);
            let part = if symbol == self.tableau.node { store.flat_arguments(part)[0] } else { part };
            if symbol == Symbol::DIGEST {
                self.values.push(self.algebra.recall(part, store));
            } else if let Some(literal) = self.as_literal(part, logic, store)? {
                self.values.push(self.algebra.literal(literal, logic)?);
            } else if let Some(value) = (opened > SMALL_WALK).then(|| known.get(&part)).flatten() {
                self.values.push(value.clone());
            } else {
                opened += 1;
                let first_part = self.parts.len();
                let gate = self.open(part, logic, store)?;
                self.open.push((part, gate, first_part, self.values.len()));
            }
        }
        Ok(self.values.pop().expect("the root has a value"))
    }

    #[inline]
    fn as_literal(&self, term: TermId, logic: &Logic, store: &Store) -> Result<Option<Lit>, Error> {
        let is_tableau = [self.tableau.leaf, self.tableau.node].contains(&store.symbol(term));
        let Some((atom, is_positive)) = logic.words.as_literal(store, term).filter(|_| !is_tableau) else {
            return Ok(None);
        };
        let position = logic.scopes.atoms.get_index_of(&atom).ok_or_else(|| stray(store, atom))?;
        Ok(Some(Lit::new(position, is_positive)))
    }

    /// The gate that a term gives. Appends the terms that give its children.
    fn open(&mut self, term: TermId, logic: &mut Logic, store: &mut Store) -> Result<Gate, Error> {
        logic.limits.check()?;
        let (first, truth) = (self.parts.len(), logic.words.truth(true));
        match logic.words.shape(store, term) {
            shape @ (Shape::And | Shape::Or) if !store.is_packed(term) => {
                store.append_arguments(term, &mut self.parts);
                // A node's label goes first, so that its decision is found at once.
                if let Some(at) =
                    self.parts[first..].iter().take(2).position(|&part| store.symbol(part) == self.tableau.node)
                {
                    self.parts.swap(first, first + at);
                    if store.flat_arguments(self.parts[first])[0] == truth && shape == Shape::And {
                        self.parts.swap_remove(first);
                    }
                }
                return Ok(if shape == Shape::And { Gate::And } else { Gate::Or });
            }
            Shape::Atom if store.symbol(term) == self.tableau.leaf => {
                self.parts.extend(store.flat_arguments(term).iter().filter(|&&label| label != truth));
            }
            Shape::Atom => return Err(stray(store, term)),
            _ => self.parts.push(logic.clean(store, term)?),
        }
        Ok(Gate::And)
    }
}

pub(crate) fn stray(store: &Store, term: TermId) -> Error {
    let (name, arguments) =
        (store.symbols.name(store.symbol(term)), if store.is_constant(term) { "" } else { "(...)" });
    Error::Incomplete(format!(
        "the rules left `{name}{arguments}`, which is neither a tableau nor an atom of the input"
    ))
}
