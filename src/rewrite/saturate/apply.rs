//! The second half of a round: adding what the matches give, and merging it with the classes that they matched.

use std::any::Any;

use egg::Id;

use super::cheapest::Cheapest;
use super::ematch::{Value, Way};
use super::equation::{Equation, Saturation};
use super::graph::{Classes, Graph, Node, is_flat};
use super::history::{History, Reason};
use super::matches::{Found, Match};
use super::plain::{PlainPattern, constant_of};
use super::recent::Recent;
use super::sums::Sum;
use super::verbatim::Answering;
use crate::base::hash::IndexSet;
use crate::base::limits::Stop;
use crate::language::{Condition, Pattern, VariableId};
use crate::rewrite::code::{Code, ProgramId};
use crate::rewrite::compile::Primitive;
use crate::rewrite::machine::{Equalities, Machine};
use crate::term::{Marks, Symbol, TermId, fold};

/// A term to run a program on. Its result equals the class, between `before` and `rest` under the symbol.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Job {
    program: ProgramId,
    input: TermId,
    class: Id,
    symbol: Symbol,
    before: Vec<TermId>,
    rest: Vec<TermId>,
    /// Its rule has `===`, whose answer may change while the terms stay the same.
    reads_classes: bool,
}

/// The e-graph of a run, with all that is needed to add to it.
pub(super) struct Applier<'a> {
    pub(super) plan: &'a Saturation,
    pub(super) machine: &'a mut Machine,
    code: &'a Code,
    pub(super) graph: Graph,
    recent: Recent,
    /// As of the start of the round. It is out of date in a round that has no need of it.
    pub(super) cheapest: Cheapest,
    pub(super) history: Option<History>,
    /// All that were run. None is run twice.
    pub(super) jobs: IndexSet<Job>,
    /// The results that have an associative symbol on top.
    pub(super) sums: IndexSet<TermId>,
}

impl<'a> Applier<'a> {
    pub(super) fn new(plan: &'a Saturation, machine: &'a mut Machine, code: &'a Code) -> Applier<'a> {
        let mut graph = Graph::default();
        let operations = plan.primitives.iter().filter(|(_, primitive)| !matches!(primitive, Primitive::Offered(..)));
        graph.egg.analysis.operations = operations.map(|(&symbol, _)| symbol).collect();
        for unit in machine.store.units() {
            graph.classes.insert(unit, graph.egg.add(Node::of(&machine.store, unit, &[])));
        }
        let (recent, jobs, sums) = Default::default();
        Applier { plan, machine, code, graph, recent, cheapest: Cheapest::default(), history: None, jobs, sums }
    }

    pub(super) fn add(&mut self, term: TermId) -> Result<Id, Stop> {
        let term = self.answered(term)?;
        self.graph.add(&self.machine.store, term, &self.machine.limits)
    }

    /// The term with no call of `before` or `size` left in it.
    fn answered(&mut self, term: TermId) -> Result<TermId, Stop> {
        let Applier { plan, graph, machine, history, .. } = self;
        if !plan.primitives.values().any(|primitive| primitive.is_verbatim_data()) {
            return Ok(term);
        }
        fold(&mut Answering { plan, graph, machine, history: history.as_mut() }, term)
    }

    pub(super) fn find_cheapest(&mut self) -> Result<(), Stop> {
        self.cheapest = Cheapest::new(&mut self.graph, self.machine, |store, symbol, arguments| {
            // The term is flat, and the node may not be.
            if let Some(history) = &mut self.history {
                history.over_terms(store, symbol, arguments);
            }
        })?;
        Ok(())
    }

    /// Restores congruence, and folds constants until no more can be.
    pub(super) fn rebuild(&mut self) -> Result<(), Stop> {
        loop {
            while let Some((node, class)) = self.graph.egg.analysis.ready.pop() {
                if let Some(answer) = self.fold(node.symbol, &node.children)? {
                    self.graph.egg.union(class, answer);
                }
            }
            self.graph.egg.rebuild();
            if self.graph.egg.analysis.ready.is_empty() {
                self.recent.fit(self.graph.egg.total_size());
                return Ok(());
            }
        }
    }

    /// The class of the answer, if this is arithmetic on classes that have values.
    fn fold(&mut self, symbol: Symbol, arguments: &[Id]) -> Result<Option<Id>, Stop> {
        let Some(&primitive) = self.plan.primitives.get(&symbol) else { return Ok(None) };
        let Some(values) = self.graph.values(arguments) else { return Ok(None) };
        self.machine.limits.check()?;
        let call = self.machine.store.make(symbol, &values);
        let Some(answer) = self.machine.answer(primitive, call)? else { return Ok(None) };
        if let Some(history) = &mut self.history {
            let [call, answer] = [call, answer].map(|term| history.term(&self.machine.store, term));
            history.equations.push((call, answer, Reason::Primitive(symbol)));
        }
        self.add(answer).map(Some)
    }

    /// Whether applying the match reads [`Applier::cheapest`].
    pub(super) fn needs_terms(&self, found: &Match<'_>) -> bool {
        let Found::Plain { equation, .. } = found.found else { return true };
        let Equation { is_direct, is_traced, holes, rule, .. } = &self.plan.equations[equation];
        (!is_direct || *is_traced) && holes.iter().any(|&variable| rule.variables[variable].kinds.is_empty())
    }

    /// The constants that the variables with kinds stand for, in the order of the matches. Classes change while a
    /// round is applied, so these are read before.
    pub(super) fn constants(&self, matches: &[Match<'_>], registers: &[Id]) -> Vec<TermId> {
        let Machine { store, connectives, .. } = &*self.machine;
        let mut constants = Vec::new();
        for found in matches {
            let Found::Plain { equation, start } = found.found else { continue };
            let Equation { plain, holes, rule, .. } = &self.plan.equations[equation];
            for &variable in holes {
                let Some(&kind) = rule.variables[variable].kinds.first() else { continue };
                let class = plain.as_ref().expect("the match is plain").class_of(variable, &registers[start..]);
                constants.extend(constant_of(&self.graph.egg[class].nodes, kind, connectives, store));
            }
        }
        constants
    }

    /// True if the graph has changed. It takes the match's own constants off the front of the list.
    pub(super) fn apply(
        &mut self,
        found: &Match<'_>,
        registers: &[Id],
        constants: &mut &[TermId],
    ) -> Result<bool, Stop> {
        let class = found.class;
        match &found.found {
            Found::Primitive(node) => self.primitive(class, node),
            Found::General { equation, way } => self.by_machine(&self.plan.equations[*equation], class, way),
            &Found::Plain { equation, start } => {
                let equation = &self.plan.equations[equation];
                let with_kinds = equation.holes.iter().filter(|&&it| !equation.rule.variables[it].kinds.is_empty());
                let own = constants.split_off(..with_kinds.count()).expect("each has its constant");
                self.plain(equation, class, &registers[start..], own)
            }
        }
    }

    fn plain(&mut self, equation: &Equation, class: Id, registers: &[Id], constants: &[TermId]) -> Result<bool, Stop> {
        let plain = equation.plain.as_ref().expect("the match is plain");
        let as_way = || {
            let mut values = vec![None; equation.rule.variables.len()];
            let mut constants = constants.iter();
            for &variable in &equation.holes {
                let class = plain.class_of(variable, registers);
                values[variable] = match equation.rule.variables[variable].kinds.is_empty() {
                    true => Some(Value::Class(class)),
                    false => constants.next().map(|&constant| Value::Member(class, constant)),
                };
            }
            Way { values, before: Classes::new(), rest: Classes::new(), groups: Vec::new() }
        };
        if !equation.is_direct {
            return self.by_machine(equation, class, &as_way());
        }

        let added = self.instantiate(&equation.rule.right, plain, registers)?;
        let has_merged = self.graph.egg.union(class, added);
        if self.plan.with_statistics && !(has_merged && equation.is_traced) {
            self.machine.statistics.rules[equation.id].tried += 1;
            self.machine.statistics.rules[equation.id].fired += u64::from(has_merged);
        }
        if self.history.as_ref().is_some_and(|history| has_merged || history.wants_alternatives()) {
            let values = self.terms_of(equation, &as_way());
            let history = self.history.as_mut().expect("it is kept");
            let sides = [&equation.rule.left, &equation.rule.right];
            let [left, right] = sides.map(|side| history.instance(&mut self.machine.store, side, &|it| values[it]));
            history.equations.push((left, right, Reason::Rule(equation.id)));
        }
        if !has_merged {
            return Ok(false);
        }
        if equation.is_traced {
            // The machine takes the same step on terms, and shows it.
            let values = self.terms_of(equation, &as_way());
            let input = self.input(equation, &values);
            self.run(equation.residue, input)?;
        } else {
            self.machine.count_step(equation.id)?;
        }
        Ok(true)
    }

    /// Adds a right side over the classes of a match.
    #[inline]
    fn instantiate(&mut self, pattern: &Pattern, plain: &PlainPattern, registers: &[Id]) -> Result<Id, Stop> {
        match *pattern {
            Pattern::Variable(variable) => Ok(plain.class_of(variable, registers)),
            Pattern::Ground(term) => self.add(term),
            Pattern::Apply(symbol, ref arguments) => self.instantiate_node(symbol, arguments, plain, registers),
            Pattern::Each(..) => unreachable!("a direct rule has no `...`"),
        }
    }

    fn instantiate_node(
        &mut self,
        symbol: Symbol,
        arguments: &[Pattern],
        plain: &PlainPattern,
        registers: &[Id],
    ) -> Result<Id, Stop> {
        let [first, second] = arguments else {
            let children =
                arguments.iter().map(|it| self.instantiate(it, plain, registers)).collect::<Result<_, _>>()?;
            return self.class_of_node(symbol, children);
        };
        let children = [self.instantiate(first, plain, registers)?, self.instantiate(second, plain, registers)?];
        let children = children.map(|child| self.graph.egg.find(child));
        if let Some(class) = self.recent.get(symbol, children) {
            return Ok(class);
        }
        let class = self.class_of_node(symbol, Classes::from_slice(&children))?;
        self.recent.insert(symbol, children, class);
        Ok(class)
    }

    fn class_of_node(&mut self, symbol: Symbol, children: Classes) -> Result<Id, Stop> {
        // Most matches were applied in an earlier round, so most nodes are there.
        let mut node = Node::new(&self.machine.store, symbol, children);
        if let Some(class) = self.graph.egg.lookup(&mut node) {
            return Ok(class);
        }
        Ok(self.fold(symbol, &node.children)?.unwrap_or_else(|| self.graph.egg.add(node)))
    }

    /// The term that each variable of the left side stands for, by its number.
    fn terms_of(&mut self, equation: &Equation, way: &Way<'_>) -> Vec<TermId> {
        let store = &mut self.machine.store;
        let mut terms = vec![TermId::NONE; way.values.len()];
        for &variable in &equation.holes {
            terms[variable] = match way.values[variable].as_ref().expect("the match has bound it") {
                Value::Class(class) => self.cheapest.of(*class),
                Value::Member(_, term) => *term,
                Value::Piece(symbol, members) => store.make(*symbol, &self.cheapest.of_all(members)),
                Value::Sequence(members) => store.make(Symbol::SEQUENCE, &self.cheapest.of_all(members)),
            };
        }
        terms
    }

    fn input(&mut self, equation: &Equation, values: &[TermId]) -> TermId {
        let arguments: Vec<_> = equation.holes.iter().map(|&variable: &VariableId| values[variable]).collect();
        self.machine.store.make(Symbol::SEQUENCE, &arguments)
    }

    fn by_machine(&mut self, equation: &Equation, class: Id, way: &Way<'_>) -> Result<bool, Stop> {
        let values = self.terms_of(equation, way);
        let input = self.input(equation, &values);
        let symbol = equation.rule.symbol();
        let [before, rest] = [&way.before, &way.rest].map(|classes| self.cheapest.of_all(classes));
        let reads_classes = equation.rule.conditions.iter().any(Condition::is_verbatim);
        let job = Job {
            program: equation.residue,
            input,
            class,
            symbol,
            before: before.to_vec(),
            rest: rest.to_vec(),
            reads_classes,
        };
        let Some(result) = self.work(job)? else { return Ok(false) };
        if let Some(history) = &mut self.history {
            let store = &mut self.machine.store;
            history.regroup(store, &equation.rule.left, way, &self.cheapest);
            let sides = [history.instance(store, &equation.rule.left, &|it| values[it]), history.term(store, result)];
            let [left, right] = sides.map(|side| history.beside(store, symbol, &before, side, &rest));
            history.equations.push((left, right, Reason::Rule(equation.id)));
        }
        Ok(true)
    }

    fn primitive(&mut self, class: Id, node: &Node) -> Result<bool, Stop> {
        let symbol = node.symbol;
        let input = self.machine.store.make(symbol, &self.cheapest.of_all(&node.children));
        let job = Job {
            program: self.plan.primitive_step,
            input,
            class,
            symbol,
            before: Vec::new(),
            rest: Vec::new(),
            reads_classes: false,
        };
        let Some(result) = self.work(job)? else { return Ok(false) };
        if let Some(history) = &mut self.history {
            let [call, answer] = [input, result].map(|term| history.term(&self.machine.store, term));
            history.equations.push((call, answer, Reason::Primitive(symbol)));
        }
        Ok(true)
    }

    /// Runs a job that is new. Gives the program's result if that has changed the graph.
    fn work(&mut self, job: Job) -> Result<Option<TermId>, Stop> {
        let (at, is_new) = self.jobs.insert_full(job);
        if !is_new {
            return Ok(None);
        }
        let Job { program, input, reads_classes, .. } = self.jobs[at];
        let result = if reads_classes { self.run_with_classes(program, input)? } else { self.run(program, input)? };
        if result == TermId::NONE {
            if reads_classes {
                self.jobs.pop();
            }
            return Ok(None);
        }
        let Job { class, symbol, ref before, ref rest, .. } = self.jobs[at];
        let store = &mut self.machine.store;
        let whole = match [before.as_slice(), &[result], rest].concat() {
            parts if parts.len() > 1 => store.make(symbol, &parts),
            _ => result,
        };
        let whole = self.answered(whole)?;
        let is_new_sum = is_flat(self.machine.store.theory(whole)) && self.sums.insert(whole);
        let added = self.add(whole)?;
        Ok((self.graph.egg.union(class, added) | is_new_sum).then_some(result))
    }

    /// Lends the graph to the machine for one run.
    fn run_with_classes(&mut self, program: ProgramId, input: TermId) -> Result<TermId, Stop> {
        self.machine.equalities = Some(Box::new(std::mem::take(&mut self.graph)));
        let result = self.run(program, input);
        let lent: Box<dyn Any> = self.machine.equalities.take().expect("the machine keeps it");
        self.graph = *lent.downcast().expect("it is the graph");
        result
    }

    fn run(&mut self, program: ProgramId, input: TermId) -> Result<TermId, Stop> {
        let roots = |marks: &mut Marks<'_>| {
            self.graph.mark(marks);
            for job in &self.jobs {
                marks.mark(job.input);
            }
            if let Some(history) = &self.history {
                marks.mark_all(&history.terms);
            }
        };
        self.machine.run(self.code, program, input, &roots)
    }

    /// Adds the node without the arguments that are equal to its unit. True if the graph has changed.
    pub(super) fn drop_units(&mut self, class: Id, node: &Node) -> bool {
        let store = &mut self.machine.store;
        let Some(unit) = self.graph.unit(store, node.symbol) else { return false };
        let is_unit = |child: Id| self.graph.egg.find(child) == unit;
        let kept: Classes = node.children.iter().copied().filter(|&child| !is_unit(child)).collect();
        if kept.len() == node.children.len() {
            return false;
        }
        if let Some(history) = &mut self.history {
            let constant = store.unit(node.symbol).expect("it has a class");
            let term_of = |&child: &Id| if is_unit(child) { constant } else { self.cheapest.of(child) };
            history.over_terms(store, node.symbol, &Vec::from_iter(node.children.iter().map(term_of)));
            history.over_terms(store, node.symbol, &self.cheapest.of_all(&kept));
        }
        let left = match *kept {
            [] => unit,
            [only] => only,
            _ => self.graph.egg.add(Node::new(store, node.symbol, kept)),
        };
        self.graph.egg.union(class, left)
    }

    /// Adds the node with the sum's arguments in place of its own argument at `at`. True if the graph has changed.
    pub(super) fn splice(&mut self, class: Id, node: &Node, at: usize, sum: &Sum) -> bool {
        let store = &mut self.machine.store;
        let (before, after) = (&node.children[..at], &node.children[at + 1..]);
        let flat = self.graph.egg.add(Node::new(store, node.symbol, [before, &sum.members, after].concat().into()));
        let has_merged = self.graph.egg.union(class, flat);
        if let Some(history) = self.history.as_mut().filter(|_| has_merged) {
            let [before, after] = [before, after].map(|classes| self.cheapest.of_all(classes));
            for middle in [vec![sum.term], store.arguments(sum.term).into_owned()] {
                history.over_terms(store, node.symbol, &[&before, middle.as_slice(), &after].concat());
            }
        }
        has_merged
    }
}
