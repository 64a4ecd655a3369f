//! From a strategy to a schedule, and to the list of programs that it needs.

use super::code::ProgramId;
use super::compile::{Derived, Extent, Primitive, Request};
use super::places::Computing;
use super::primitives::Manner;
use super::saturate::{Equation, Saturation, residue};
use super::schedule::{BagRules, Discipline, LeftSides, Queues, Schedule, Stepper};
use crate::base::error::Error;
use crate::base::hash::{HashMap, HashSet, IndexMap, IndexSet};
use crate::language::{Condition, Order, Pattern, Rule, RuleIds, RuleSet, Strategy};
use crate::term::{Symbol, Theory, subterms};

/// What the user wants to see of a run.
#[derive(Default)]
pub(super) struct Watching {
    pub(super) traced: HashSet<usize>,
    /// The rules of `--why`.
    pub(super) questioned: RuleIds,
    pub(super) with_statistics: bool,
}

/// A rule, and then its reverse if it has one.
pub(super) fn directions(rule: &Rule) -> impl Iterator<Item = &Rule> {
    std::iter::once(rule).chain(rule.reverse.as_deref())
}

pub(super) struct Planner<'a> {
    pub(super) rules: &'a RuleSet,
    pub(super) primitives: &'a IndexMap<Symbol, Primitive>,
    watching: &'a Watching,
    disabled: HashSet<usize>,
    pub(super) requests: IndexSet<Request>,
    pub(super) derived: Vec<Derived>,
    /// For each rule that saturation uses, the programs of the residues of its directions.
    residues: HashMap<usize, Vec<ProgramId>>,
    /// The program for the rules after each `by`.
    pub(super) by_groups: IndexMap<RuleIds, ProgramId>,
    /// Each program has the memo table of its own number. The schedulers' come after those.
    pub(super) tables: u32,
}

impl<'a> Planner<'a> {
    pub(super) fn new(
        rules: &'a RuleSet,
        primitives: &'a IndexMap<Symbol, Primitive>,
        watching: &'a Watching,
        disabled: HashSet<usize>,
    ) -> Self {
        let mut planner = Planner {
            rules,
            primitives,
            watching,
            disabled,
            requests: IndexSet::default(),
            derived: Vec::new(),
            residues: HashMap::default(),
            by_groups: IndexMap::default(),
            tables: 0,
        };
        // The first program is that of conditions.
        planner.program(&(0..rules.rules.len()).collect(), Extent::NormalForm);
        rules.rules.iter().for_each(|rule| planner.add_by_groups(rule));
        planner
    }

    fn add_by_groups(&mut self, rule: &Rule) {
        for condition in rule.conditions.iter().flat_map(Condition::layers) {
            if let Condition::By { rules, .. } = condition
                && !self.by_groups.contains_key(rules)
            {
                let program = self.program(rules, Extent::NormalForm);
                self.by_groups.insert(rules.clone(), program);
            }
        }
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
        self.requests.insert_full(Request { rules, extent }).0 as ProgramId
    }

    /// The rules that are not disabled. Until the strategy is planned, those that are `first` are among them.
    pub(super) fn enabled(&self) -> RuleIds {
        (0..self.rules.rules.len()).filter(|id| !self.disabled.contains(id)).collect()
    }

    /// A program of rules that are not the file's own.
    pub(super) fn derive(&mut self, rules: impl IntoIterator<Item = Derived>, extent: Extent) -> ProgramId {
        let first = self.rules.rules.len() + self.derived.len();
        for derived in rules {
            self.add_by_groups(&derived.rule);
            self.derived.push(derived);
        }
        self.program(&(first..self.rules.rules.len() + self.derived.len()).collect(), extent)
    }

    /// A program that asks whether a rule applies, and what it would give, but takes no step.
    pub(super) fn question(&mut self, rule: Rule) -> ProgramId {
        self.derive([Derived { rule, origin: None, redex: None }], Extent::OneStep)
    }

    pub(super) fn computing(&mut self) -> Computing {
        Computing::new(self.program(&Vec::new(), Extent::NormalForm), self.primitives.keys().copied().collect())
    }

    pub(super) fn saturation(&mut self, ids: &RuleIds) -> Result<Saturation, Error> {
        let set = self.rules;
        let mut equations = Vec::new();
        for &id in ids {
            if self.disabled.contains(&id) {
                continue;
            }
            for (rule, residue) in directions(&set.rules[id]).zip(self.residues(id)?) {
                let mut equation = Equation::new(id, rule, residue, set, self.primitives);
                equation.is_traced = self.watching.traced.contains(&id);
                equations.push(equation);
            }
        }
        Ok(Saturation {
            equations,
            primitives: self.primitives.clone(),
            primitive_step: self.program(&Vec::new(), Extent::OneStep),
            with_statistics: self.watching.with_statistics,
        })
    }

    fn residues(&mut self, id: usize) -> Result<Vec<ProgramId>, Error> {
        if !self.residues.contains_key(&id) {
            let mut programs = Vec::new();
            for rule in directions(&self.rules.rules[id]) {
                // A residue has only the values of the variables, so its redex is the left side over those.
                let derived = Derived { rule: residue(rule)?, origin: Some(id), redex: Some(rule.left.clone()) };
                programs.push(self.derive([derived], Extent::OneStep));
            }
            self.residues.insert(id, programs);
        }
        Ok(self.residues[&id].clone())
    }

    fn schedule(&mut self, strategy: &Strategy) -> Result<Schedule, Error> {
        Ok(match strategy {
            Strategy::Normalise(Order::Innermost, rules) => {
                Schedule::Innermost(self.program(rules, Extent::NormalForm))
            }
            Strategy::Normalise(Order::DepthFirst, rules) => Schedule::DepthFirst(self.stepper(rules), self.table()),
            Strategy::Normalise(Order::Outermost, rules) => Schedule::Outermost(self.stepper(rules), self.table()),
            Strategy::Normalise(Order::Random, rules) => self.queues(std::slice::from_ref(rules), Discipline::Random),
            Strategy::Normalise(Order::Once, rules) => {
                Schedule::Once(self.program(rules, Extent::OneStep), self.computing())
            }
            Strategy::Saturate(rules, bounds) => Schedule::Saturate(self.saturation(rules)?, *bounds),
            Strategy::Else(both) => Schedule::Else(Box::new([self.schedule(&both[0])?, self.schedule(&both[1])?])),
            Strategy::Queues(groups) => self.queues(groups, Discipline::OldestFirst),
            Strategy::Sequence(parts) => {
                Schedule::Sequence(parts.iter().map(|part| self.schedule(part)).collect::<Result<_, _>>()?)
            }
            Strategy::Repeat(body) => Schedule::Repeat(Box::new(self.schedule(body)?)),
            Strategy::Turns(first, _) => self.schedule(first)?,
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
