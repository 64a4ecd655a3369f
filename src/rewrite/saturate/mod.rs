//! `saturate`: equality saturation on an e-graph, and then the cheapest equal term.
//!
//! Only left sides are matched in the e-graph. For a match, each variable gets the cheapest term of its class, and
//! the machine runs the rule's *residue* on those: a rule from the list of the values to the right side, with the
//! same conditions. So conditions, primitives and right sides mean just what they do under any other strategy.
//!
//! Equality saturation is due to Tate, Stepp, Tatlock and Lerner, 2009, and the e-graph is `egg` (Willsey and others,
//! 2021). Invariant: all terms of one class are equal by the rules.

mod ematch;
mod graph;

use egg::Id;

use self::ematch::{Matcher, Value, Way};
use self::graph::{Classes, Graph, Node};
use super::code::{Code, ProgramId};
use super::machine::Machine;
use crate::base::error::Error;
use crate::base::hash::{HashMap, HashSet, IndexSet};
use crate::base::limits::{Limits, Stop};
use crate::language::{Pattern, Rule, VariableId};
use crate::term::{Marks, Store, Symbol, TermId, Theory};

/// Many rule sets never saturate. An e-graph of this size has taken some seconds and about a gigabyte.
const MAX_NODES: usize = 2_000_000;

/// The variables and the `X...` of a left side, each once. They are the arguments of its residue.
fn holes(rule: &Rule) -> IndexSet<&Pattern> {
    fn collect<'a>(pattern: &'a Pattern, found: &mut IndexSet<&'a Pattern>) {
        match pattern {
            Pattern::Apply(_, arguments) => arguments.iter().for_each(|argument| collect(argument, found)),
            Pattern::Ground(_) => {}
            _ => _ = found.insert(pattern),
        }
    }
    let mut found = IndexSet::default();
    collect(&rule.left, &mut found);
    found
}

fn variable_of(hole: &Pattern) -> VariableId {
    match hole {
        Pattern::Each(_, links) => links[0].sequence,
        Pattern::Variable(variable) => *variable,
        _ => unreachable!("a hole is a variable or a sequence"),
    }
}

/// The rule's residue, or else why it cannot be carried over to an e-graph.
pub(super) fn residue(rule: &Rule) -> Result<Rule, Error> {
    let refusal =
        |reason| Error::input(format!("{}: `saturate` cannot use the rule `{}`: {reason}", rule.place, rule.name));
    let mut sequences = IndexSet::default();
    let mut arguments = Vec::new();
    for hole in holes(rule) {
        let Pattern::Each(body, links) = hole else {
            arguments.push(hole.clone());
            continue;
        };
        let is_plain = matches!(**body, Pattern::Variable(element) if rule.variables[element].kinds.is_empty());
        if !is_plain || links.len() != 1 {
            return Err(refusal("in an e-graph, `...` on the left can follow only a plain variable"));
        }
        if !sequences.insert(variable_of(hole)) {
            return Err(refusal("its left side has one sequence twice"));
        }
        arguments.push(Pattern::Apply(Symbol::SEQUENCE, vec![hole.clone()]));
    }
    Ok(Rule { left: Pattern::Apply(Symbol::SEQUENCE, arguments), ..rule.clone() })
}

pub(super) struct Saturation {
    /// Each rule with the stepwise program of its residue.
    pub(super) rules: Vec<(Rule, ProgramId)>,
    /// A stepwise program with no rules, which computes the primitives.
    pub(super) primitives: ProgramId,
}

/// A term to run a program on. Its result equals the class, beside the `rest` under the symbol.
#[derive(PartialEq, Eq, Hash)]
struct Job {
    program: ProgramId,
    input: TermId,
    class: Id,
    symbol: Symbol,
    rest: Vec<TermId>,
}

struct Run<'a> {
    machine: &'a mut Machine,
    code: &'a Code,
    graph: Graph,
    /// All so far. Those from `done` on are still to be run.
    jobs: IndexSet<Job>,
    done: usize,
    /// The results that have an associative symbol on top.
    sums: IndexSet<TermId>,
}

impl Saturation {
    pub(super) fn run(&self, machine: &mut Machine, code: &Code, term: TermId) -> Result<TermId, Error> {
        let mut run = Run {
            machine,
            code,
            graph: Graph::default(),
            jobs: IndexSet::default(),
            done: 0,
            sums: IndexSet::default(),
        };
        let root = run.add(term)?;
        loop {
            run.graph.egg.rebuild();
            let Machine { store, signature, limits, .. } = &mut *run.machine;
            let cheapest = run.graph.cheapest(
                store,
                |symbol| signature.costs.get(&symbol).map_or(1, |&cost| cost.into()),
                limits,
            )?;

            // A round finds all matches first, and then applies them.
            let nodes: Vec<_> =
                run.graph.egg.classes().flat_map(|class| class.nodes.iter().map(|it| (class.id, it.clone()))).collect();
            for (class, node) in &nodes {
                run.find_jobs(self, *class, node, &cheapest)?;
            }
            let has_grown = run.splice_sums(&nodes)?;
            if !run.run_jobs()? && !has_grown {
                // No class has changed, so these are the cheapest still. The graph has kept them alive.
                return Ok(cheapest[&run.graph.egg.find(root)]);
            }
        }
    }
}

impl Run<'_> {
    fn add(&mut self, term: TermId) -> Result<Id, Error> {
        self.check_size()?;
        Ok(self.graph.add(&self.machine.store, term, &self.machine.limits)?)
    }

    fn check_size(&self) -> Result<(), Error> {
        if self.graph.egg.total_size().max(self.jobs.len() / 4) > MAX_NODES {
            return Err(Error::Incomplete(format!("the e-graph is not saturated at its limit of {MAX_NODES} nodes")));
        }
        Ok(())
    }

    fn find_jobs(
        &mut self,
        plan: &Saturation,
        class: Id,
        node: &Node,
        cheapest: &HashMap<Id, TermId>,
    ) -> Result<(), Error> {
        let symbol = node.symbol;
        let terms = |classes: &[Id]| classes.iter().map(|class| cheapest[class]).collect::<Vec<_>>();
        if self.code.programs[plan.primitives as usize].routine(symbol).is_some() {
            let input = self.machine.store.make(symbol, &terms(&node.children));
            self.jobs.insert(Job { program: plan.primitives, input, class, symbol, rest: Vec::new() });
        }
        for (rule, program) in plan.rules.iter().filter(|(rule, _)| rule.symbol() == symbol) {
            let Machine { store, connectives, limits, .. } = &mut *self.machine;
            let ways = Matcher { graph: &self.graph, store, connectives, cheapest, rule, limits }.at(node)?;
            let variables: Vec<_> = ways.first().map(|_| holes(rule)).into_iter().flatten().map(variable_of).collect();
            for Way { values, rest } in ways {
                let term = |store: &mut Store, variable: VariableId| match values[variable]
                    .as_ref()
                    .expect("the match has bound it")
                {
                    Value::Class(class) => cheapest[class],
                    Value::Member(_, term) => *term,
                    Value::Piece(symbol, members) => store.make(*symbol, &terms(members)),
                    Value::Sequence(members) => store.make(Symbol::SEQUENCE, &terms(members)),
                };
                let arguments: Vec<_> = variables.iter().map(|&variable| term(store, variable)).collect();
                let input = store.make(Symbol::SEQUENCE, &arguments);
                self.jobs.insert(Job { program: *program, input, class, symbol, rest: terms(&rest) });
            }
        }
        self.check_size()
    }

    /// True if some classes were merged.
    fn run_jobs(&mut self) -> Result<bool, Error> {
        let mut has_merged = false;
        while let Some(Job { program, input, class, symbol, rest }) = self.jobs.get_index(self.done) {
            self.done += 1;
            let roots = |marks: &mut Marks<'_>| {
                for &term in self.graph.classes.keys() {
                    marks.mark(term);
                }
                for job in self.jobs.iter() {
                    marks.mark(job.input);
                }
            };
            let result = self.machine.run(self.code, *program, *input, &roots)?;
            if result == TermId::NONE {
                continue;
            }
            let class = *class;
            let store = &mut self.machine.store;
            let result =
                if rest.is_empty() { result } else { store.make(*symbol, &[rest.as_slice(), &[result]].concat()) };
            let is_new_sum = store.theory(result) == Theory::AssocComm && self.sums.insert(result);
            let added = self.add(result)?;
            has_merged |= self.graph.egg.union(class, added) | is_new_sum;
        }
        Ok(has_merged)
    }

    /// Where an argument of an associative node has been rewritten to a term with the same symbol, adds the flat
    /// node. Other such members of its class are left alone: that would read rules backwards, often without end.
    fn splice_sums(&mut self, nodes: &[(Id, Node)]) -> Result<bool, Error> {
        let store = &self.machine.store;
        let mut sums = Sums::default();
        for &sum in &self.sums {
            let mut class_of =
                |term| self.graph.add(store, term, &self.machine.limits).map(|id| self.graph.egg.find(id));
            let class = class_of(sum)?;
            let members = store.arguments(sum).iter().copied().map(class_of).collect::<Result<Classes, _>>()?;
            sums.entry((class, store.symbol(sum))).or_default().push(members);
        }
        let sums = without_cycles(&sums, &self.machine.limits)?;
        let mut has_grown = false;
        for (class, node) in nodes.iter().filter(|_| !sums.is_empty()) {
            for (at, &child) in node.children.iter().enumerate() {
                for members in sums.get(&(child, node.symbol)).into_iter().flatten() {
                    self.machine.limits.check()?;
                    self.check_size()?;
                    let flat = Node::new(
                        store,
                        node.symbol,
                        [&node.children[..at], members, &node.children[at + 1..]].concat().into(),
                    );
                    let added = self.graph.egg.add(flat);
                    has_grown |= self.graph.egg.union(*class, added);
                }
            }
        }
        Ok(has_grown)
    }
}

/// The arguments of each sum, by its class and its symbol.
type Sums = HashMap<(Id, Symbol), Vec<Classes>>;

/// Leaves out the sums that hold their own class, however indirectly. `x = x + 0` would add a zero in each round.
fn without_cycles(sums: &Sums, limits: &Limits) -> Result<Sums, Stop> {
    let mut acyclic = Sums::default();
    for (&(class, symbol), members) in sums.iter().flat_map(|(key, all)| all.iter().map(move |members| (key, members)))
    {
        limits.check()?;
        let mut pending = members.to_vec();
        let mut seen = HashSet::default();
        while let Some(member) = pending.pop() {
            if seen.insert(member) {
                pending.extend(sums.get(&(member, symbol)).into_iter().flatten().flatten());
            }
        }
        if !seen.contains(&class) {
            acyclic.entry((class, symbol)).or_default().push(members.clone());
        }
    }
    Ok(acyclic)
}
