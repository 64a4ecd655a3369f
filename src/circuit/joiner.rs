//! One circuit from those of the branches of a decision tree, which were compiled apart.

use std::collections::BTreeSet;

use smallvec::SmallVec;

use super::builder::Builder;
use super::compiled::Circuit;
use super::dag::{Gate, NodeId};
use super::inspect::inspect;
use super::nnf;
use crate::base::error::Error;
use crate::base::hash::HashMap;
use crate::base::limits::{Limits, Stop};
use crate::base::source::Source;
use crate::formula::{Literals, Variables};
use crate::language::RuleSet;
use crate::sat::Lit;

/// What all the circuits must have in common.
#[derive(Default, PartialEq)]
struct Heading {
    variables: usize,
    shown: Option<BTreeSet<usize>>,
}

/// Gates by their sorted children.
type Gates = HashMap<SmallVec<[NodeId; 4]>, NodeId>;

#[derive(Default)]
pub(crate) struct Joiner {
    builder: Builder,
    heading: Option<Heading>,
    /// Branches have much in common, so each gate is made once.
    conjunctions: Gates,
    disjunctions: Gates,
}

impl Joiner {
    /// Reads a circuit in c2d's format, and gives the node for what is left of it where the branch's literals hold.
    pub(crate) fn add(&mut self, source: &Source, branch: &[Lit], limits: &Limits) -> Result<NodeId, Error> {
        let file = nnf::read(source)?;
        let heading = Heading { variables: file.variables.unwrap_or(0), shown: file.shown };
        let mut literals = branch.iter().copied().chain(file.dag.literals());
        if self.heading.as_ref().is_some_and(|first| *first != heading)
            || literals.any(|literal| literal.variable() >= heading.variables)
        {
            return Err(Error::input(format!("{} has other variables than the rest", source.name())));
        }
        self.heading = Some(heading);

        let mut new_ids = Vec::new();
        let mut parts = Vec::new();
        for (_, gate, children) in file.dag.iter() {
            limits.check()?;
            if self.builder.is_full() {
                return Err(Stop::Memory.into());
            }
            parts.clear();
            parts.extend(children.iter().map(|&child| new_ids[child as usize]));
            new_ids.push(match gate {
                Gate::Literal(literal) if branch.contains(&literal) => Builder::TRUE,
                Gate::Literal(literal) if branch.contains(&!literal) => Builder::FALSE,
                Gate::Literal(literal) => self.builder.literal(literal),
                _ => self.join(gate, &parts),
            });
        }
        Ok(new_ids[file.dag.root() as usize])
    }

    /// The node that is `yes` where the variable is true, and `no` where it is false.
    pub(crate) fn decide(&mut self, variable: usize, yes: NodeId, no: NodeId) -> NodeId {
        if yes == no {
            return yes;
        }
        let sides = [(true, yes), (false, no)].map(|(value, below)| {
            let literal = self.builder.literal(Lit::new(variable, value));
            self.builder.join(Gate::And, &[literal, below])
        });
        self.builder.join(Gate::Or, &sides)
    }

    fn join(&mut self, gate: Gate, children: &[NodeId]) -> NodeId {
        let mut key = SmallVec::from_slice(children);
        key.sort_unstable();
        let gates = if gate == Gate::And { &mut self.conjunctions } else { &mut self.disjunctions };
        *gates.entry(key).or_insert_with(|| self.builder.join(gate, children))
    }

    /// What the whole guarantees is checked as for any compiled result.
    pub(crate) fn finish(self, root: NodeId, limits: &Limits) -> Result<Circuit, Error> {
        let Heading { variables, shown } = self.heading.unwrap_or_default();
        let dag = self.builder.finish(root);
        Ok(Circuit {
            properties: inspect(&dag, |_| true, limits)?,
            dag,
            variables: Variables::numbered(variables, &[]),
            kept: Literals::shown(shown.as_ref()),
            rules: RuleSet::load("formula")?,
            provenance: None,
        })
    }
}
