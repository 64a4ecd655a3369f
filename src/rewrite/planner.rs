//! From a strategy to a schedule, and to the list of programs that it needs.

use super::code::ProgramId;
use super::compile::{Extent, Primitive, Request};
use super::primitives::Manner;
use super::saturate::{Saturation, residue};
use super::schedule::{BagRules, Discipline, LeftSides, Queues, Schedule, Stepper};
use crate::base::error::Error;
use crate::base::hash::{HashSet, IndexMap, IndexSet};
use crate::language::{Order, Pattern, Rule, RuleIds, RuleSet, Strategy};
use crate::term::{Symbol, Theory, subterms};

pub(super) struct Planner<'a> {
    rules: &'a RuleSet,
    primitives: &'a IndexMap<Symbol, Primitive>,
    disabled: HashSet<usize>,
    pub(super) requests: IndexSet<Request>,
    /// For each rule that `saturate` uses.
    pub(super) residues: IndexMap<usize, Rule>,
    /// Each program has the memo table of its own number. The schedulers' come after those.
    pub(super) tables: u32,
}

impl<'a> Planner<'a> {
    pub(super) fn new(
        rules: &'a RuleSet,
        primitives: &'a IndexMap<Symbol, Primitive>,
        disabled: HashSet<usize>,
    ) -> Self {
        let mut planner = Planner {
            rules,
            primitives,
            disabled,
            requests: IndexSet::default(),
            residues: IndexMap::default(),
            tables: 0,
        };
        // The first program is that of conditions.
        planner.program(&(0..rules.rules.len()).collect(), Extent::NormalForm);
        planner
    }

    pub(super) fn plan(&mut self, strategy: &Strategy) -> Result<Schedule, Error> {
        let is_first = |id: &usize| self.rules.rules[*id].is_first && !self.disabled.contains(id);
        let first: RuleIds = (0..self.rules.rules.len()).filter(is_first).collect();
        let preparation = (!first.is_empty()).then(|| Schedule::Innermost(self.program(&first, Extent::NormalForm)));
        self.disabled.extend(first);
        // A first pass finds the programs, so that the second can number its tables after them.
        self.schedule(strategy)?;
        self.tables = self.requests.len() as u32;
        let schedule = self.schedule(strategy)?;
        Ok(match preparation {
            Some(preparation) => Schedule::Sequence(vec![preparation, schedule]),
            None => schedule,
        })
    }

    fn program(&mut self, rules: &RuleIds, extent: Extent) -> ProgramId {
        let rules = rules.iter().copied().filter(|rule| !self.disabled.contains(rule)).collect();
        self.requests.insert_full(Request { rules, extent, of_residues: false }).0 as ProgramId
    }

    fn saturation(&mut self, ids: &RuleIds) -> Result<Saturation, Error> {
        let mut rules = Vec::new();
        for &id in ids.iter().filter(|id| !self.disabled.contains(id)) {
            self.residues.insert(id, residue(&self.rules.rules[id])?);
            let (program, _) =
                self.requests.insert_full(Request { rules: vec![id], extent: Extent::OneStep, of_residues: true });
            rules.push((self.rules.rules[id].clone(), program as ProgramId));
        }
        Ok(Saturation { rules, primitives: self.program(&Vec::new(), Extent::OneStep) })
    }

    fn schedule(&mut self, strategy: &Strategy) -> Result<Schedule, Error> {
        Ok(match strategy {
            Strategy::Normalise(Order::Innermost, rules) => {
                Schedule::Innermost(self.program(rules, Extent::NormalForm))
            }
            Strategy::Normalise(Order::DepthFirst, rules) => Schedule::DepthFirst(self.stepper(rules), self.table()),
            Strategy::Normalise(Order::Outermost, rules) => Schedule::Outermost(self.stepper(rules), self.table()),
            Strategy::Normalise(Order::Random, rules) => self.queues(std::slice::from_ref(rules), Discipline::Random),
            Strategy::Normalise(Order::Saturate, rules) => Schedule::Saturate(self.saturation(rules)?),
            Strategy::Queues(groups) => self.queues(groups, Discipline::OldestFirst),
            Strategy::Sequence(parts) => {
                Schedule::Sequence(parts.iter().map(|part| self.schedule(part)).collect::<Result<_, _>>()?)
            }
            Strategy::Repeat(body) => Schedule::Repeat(Box::new(self.schedule(body)?)),
        })
    }

    fn queues(&mut self, groups: &[RuleIds], discipline: Discipline) -> Schedule {
        let RuleSet { rules, store, .. } = self.rules;
        let is_occurrence = |primitive: &Primitive| matches!(primitive, Primitive::Offered(_, Manner::Occurrence));
        let occurrences: Vec<_> = self.primitives.iter().filter(|it| is_occurrence(it.1)).map(|it| *it.0).collect();
        let mut bags = BagRules::default();
        for (queue, group) in groups.iter().enumerate() {
            for &id in group {
                if store.symbols.theory(rules[id].symbol()) == Theory::Bag && !self.disabled.contains(&id) {
                    bags.add(&rules[id], queue, self.program(&vec![id], Extent::OneStep), &occurrences, store);
                }
            }
        }
        let steppers = groups.iter().map(|rules| self.stepper(rules)).collect();
        Schedule::Queues(Queues { steppers, bags, table: self.table(), discipline })
    }

    fn table(&mut self) -> u32 {
        self.tables += 1;
        self.tables - 1
    }

    fn stepper(&mut self, rules: &RuleIds) -> Stepper {
        let program = self.program(rules, Extent::OneStep);
        let rules = self.requests[program as usize].rules.iter().map(|&rule| &self.rules.rules[rule]);
        Stepper { program, left_sides: LeftSides::new(rules, self.primitives.keys().copied(), &self.rules.store) }
    }

    /// Whether some rule matches this argument against anything but a variable that it never uses.
    pub(super) fn reads(&self, symbol: Symbol, position: usize) -> bool {
        let store = &self.rules.store;
        let mut reads = false;
        for rule in self.requests[0].rules.iter().map(|&rule| &self.rules.rules[rule]) {
            let is_ignored = |part: &Pattern| matches!(*part, Pattern::Variable(it) if rule.variables[it].is_ignored());
            let mut visit = |part: &Pattern| match part {
                Pattern::Apply(top, arguments) => reads |= *top == symbol && !is_ignored(&arguments[position]),
                Pattern::Ground(term) => reads |= subterms(store, *term).any(|inner| store.symbol(inner) == symbol),
                _ => {}
            };
            for pattern in rule.patterns() {
                pattern.walk(&mut visit);
            }
        }
        reads
    }
}
