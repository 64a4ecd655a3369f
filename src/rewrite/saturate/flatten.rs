//! From one of `egg`'s proofs to a path of whole terms, one step at a time.
//!
//! A proof is a list of trees. Each tree is a step of a rule, or has a proof for each argument of a term. `egg` can
//! flatten that too, but copies the whole term for each step, and the lengths of nested proofs multiply. So here two
//! terms are joined only once, detours are cut out, and a long part is shortened before it goes into others.
//!
//! It recurses as deep as the proof is, and runs on the stack that `explain` provides.

use std::rc::Rc;

use egg::TreeTerm;

use super::graph::Node;
use super::history::Reason;
use crate::base::error::Error;
use crate::base::hash::{HashMap, IndexMap, IndexSet};
use crate::base::limits::Stop;
use crate::rewrite::machine::Machine;
use crate::term::TermId;

/// The steps of all parts together.
const MOST_LINKS: usize = 20_000_000;
/// A part with more steps is shortened.
const LONG_PART: usize = 16;

/// A term of an explanation, and why it is equal to the one before.
pub(in crate::rewrite) type Link = (TermId, Reason);

/// Gives a path from the term that has the same end as the given one, and is no longer.
pub(in crate::rewrite) type Shorten<'a> =
    dyn Fn(&mut Machine, TermId, Vec<Link>) -> Result<Vec<Link>, Stop> + Sync + 'a;

type Tree = Rc<TreeTerm<Node>>;

/// Goes on to the term. If the chain has been there before, the detour is cut out.
fn extend<T>(chain: &mut IndexMap<TermId, T>, term: TermId, how: T) {
    match chain.get_index_of(&term) {
        Some(at) => chain.truncate(at + 1),
        None => _ = chain.insert(term, how),
    }
}

pub(super) struct Flattener<'a> {
    /// `egg` knows a reason by a name, which is its position here.
    reasons: &'a IndexSet<Reason>,
    /// It holds each term that is made, since shortening may collect.
    machine: &'a mut Machine,
    shorten: &'a Shorten<'a>,
    /// The first and the last term of each tree.
    ends: HashMap<*const TreeTerm<Node>, [TermId; 2]>,
    paths: HashMap<[TermId; 2], Vec<Link>>,
    links: usize,
}

impl<'a> Flattener<'a> {
    pub(super) fn new(reasons: &'a IndexSet<Reason>, machine: &'a mut Machine, shorten: &'a Shorten<'a>) -> Self {
        Flattener { reasons, machine, shorten, ends: HashMap::default(), paths: HashMap::default(), links: 0 }
    }

    /// The terms after the first. None is there twice.
    pub(super) fn path(&mut self, proof: &[Tree]) -> Result<Vec<Link>, Error> {
        let ends = self.ends_of(proof);
        if let Some(known) = self.paths.get(&ends) {
            return Ok(known.clone());
        }
        let mut needed = IndexMap::from_iter([(ends[0], None)]);
        for tree in proof {
            extend(&mut needed, self.tree_ends(tree)[1], Some(tree));
        }

        let mut chain = IndexMap::from_iter([(ends[0], Reason::Laws)]);
        for (&term, &tree) in &needed {
            let Some(tree) = tree else { continue };
            match tree.forward_rule.or(tree.backward_rule) {
                Some(name) => extend(&mut chain, term, self.reasons[name.as_str().parse::<usize>().expect("a number")]),
                None => self.within(tree, &mut chain)?,
            }
        }
        let mut path: Vec<_> = chain.into_iter().skip(1).collect();
        // With only one tree, the steps are those of its arguments, which have had their turn.
        if needed.len() > 2 && path.len() > LONG_PART {
            path = (self.shorten)(self.machine, ends[0], path)?;
            self.machine.held.extend(path.iter().map(|&(term, _)| term));
        }
        self.paths.insert(ends, path.clone());
        Ok(path)
    }

    /// Adds the steps within the arguments, from left to right.
    fn within(&mut self, tree: &Tree, chain: &mut IndexMap<TermId, Reason>) -> Result<(), Error> {
        let mut arguments: Vec<_> = tree.child_proofs.iter().map(|proof| self.ends_of(proof)[0]).collect();
        for (position, proof) in tree.child_proofs.iter().enumerate() {
            let path = self.path(proof)?;
            self.machine.limits.check()?;
            self.links += path.len();
            if self.links > MOST_LINKS {
                return Err(Error::Incomplete("the terms are equal, but the steps are too many to write out".into()));
            }
            for (argument, reason) in path {
                arguments[position] = argument;
                extend(chain, self.make(&tree.node, &arguments), reason);
            }
        }
        Ok(())
    }

    fn ends_of(&mut self, proof: &[Tree]) -> [TermId; 2] {
        [self.tree_ends(&proof[0])[0], self.tree_ends(&proof[proof.len() - 1])[1]]
    }

    /// The tree of a rule is just the term that the rule leads to.
    fn tree_ends(&mut self, tree: &Tree) -> [TermId; 2] {
        if let Some(&known) = self.ends.get(&Rc::as_ptr(tree)) {
            return known;
        }
        let mut firsts = Vec::new();
        let mut lasts = Vec::new();
        for proof in &tree.child_proofs {
            let [first, last] = self.ends_of(proof);
            firsts.push(first);
            lasts.push(last);
        }
        let ends = [self.make(&tree.node, &firsts), self.make(&tree.node, &lasts)];
        self.ends.insert(Rc::as_ptr(tree), ends);
        ends
    }

    fn make(&mut self, node: &Node, arguments: &[TermId]) -> TermId {
        let term = if arguments.is_empty() { node.leaf } else { self.machine.store.make(node.symbol, arguments) };
        self.machine.held.push(term);
        term
    }
}
