//! A rule set made ready to run under one strategy.

use std::io::Write;

use super::arithmetic::Arithmetic;
use super::blueprint::{Blueprint, Built};
use super::code::Code;
use super::compile::{Omitted, Primitive};
use super::data::Data;
use super::derivation::Replay;
use super::machine::Machine;
use super::memo::Memo;
use super::misses::Misses;
use super::options::Options;
use super::own::{FIRST_OWN, OwnPrimitive};
use super::planner::{Planner, Watching};
use super::primitives::{Manner, Primitives};
use super::saturate::Saturation;
use super::schedule::{Guide, Schedule, Walk};
use super::statistics::{RuleStatistics, Statistics};
use crate::base::error::Error;
use crate::base::hash::{HashSet, IndexMap};
use crate::base::limits::{Limits, Stop};
use crate::base::picture::Picture;
use crate::language::{Attribute, Rule, RuleIds, RuleSet, Signature, Style};
use crate::term::{Store, Symbol, TermId, Theory};

/// What the engine's user brings.
pub(crate) struct Setup {
    pub(crate) primitives: Box<dyn Primitives>,
    /// The symbol on top of the primitives' packed terms.
    pub(crate) packed: Option<Symbol>,
    /// An argument that the user has no need of. If no rule reads it either, `_` is built in its place.
    pub(crate) dispensable: Option<(Symbol, usize)>,
    /// The bytes that the memo may keep alive.
    pub(crate) memo_budget: usize,
}

pub(crate) struct Engine {
    pub(super) code: Code,
    schedule: Schedule,
    pub(super) machine: Machine,
    /// Its rule set has lent its store to the machine.
    pub(super) blueprint: Blueprint,
    /// What `equal` needs, if the code has it.
    equality: Option<Saturation>,
}

impl Engine {
    pub(crate) fn new(mut rules: RuleSet, options: &Options, setup: Setup) -> Result<Engine, Error> {
        let truths = [false, true].map(|value| rules.signature.truth(&mut rules.store, value));
        let hole = rules.store.constant(Symbol::HOLE);
        rules.store.pin(hole);

        // Resolve the names in the options and the rules.
        let mut disabled = options.disabled.clone();
        disabled.retain(|name| rules.group(name).is_ok() || !rules.takes_turns_with(name, options.strategy.as_deref()));
        let disabled = named_rules(&rules, &disabled)?;
        let traced = traced_rules(&rules, options)?;
        let primitives = resolve_primitives(&rules, &options.primitives, &*setup.primitives)?;
        let strategy = rules.strategy(options.strategy.as_deref().unwrap_or("main"))?;
        let questioned = questioned_rules(&rules, options)?;
        let watching = Watching { traced, questioned, with_statistics: options.statistics };
        let omittable = setup.dispensable.map(|(symbol, position)| Omitted { symbol, position, hole });
        let packed = setup.packed;
        let mut blueprint = Blueprint { rules, strategy, primitives, disabled, watching, packed, omittable, truths };
        let (Built { code, schedule, tables }, ()) = blueprint.build(|_| Ok(()))?;

        // Set up the machine.
        let row = |rule: &Rule| RuleStatistics { name: rule.name.clone(), ..Default::default() };
        let rows = blueprint.rules.rules.iter().map(row).collect();
        let mut memo = Memo::new(tables);
        memo.is_enabled = !options.no_memo && !options.derivations;
        let store = std::mem::take(&mut blueprint.rules.store);
        let signature = blueprint.rules.signature.clone();
        let mut machine = Machine::new(store, signature, setup.primitives, &code, memo, options.limits.clone());
        machine.cache_always(&code, &cached_operators(&blueprint.rules));
        machine.statistics.rules = rows;
        machine.max_steps = options.max_steps.unwrap_or(u64::MAX);
        machine.memo_budget = setup.memo_budget;
        machine.random.seed(options.seed);
        machine.own.clone_from(&options.primitives);
        machine.observer = options.observer.clone();
        machine.record = options.derivations.then(Vec::new);
        machine.misses = Misses::new(&blueprint.watching.questioned);
        Ok(Engine { code, schedule, machine, blueprint, equality: None })
    }

    /// Compiles anew, with the programs that `plan` asks for beside those of the strategy. They last until the next
    /// call. So no run pays for the code of a tool that it does not use.
    pub(super) fn extend<T>(&mut self, plan: impl FnOnce(&mut Planner<'_>) -> Result<T, Error>) -> Result<T, Error> {
        std::mem::swap(&mut self.blueprint.rules.store, &mut self.machine.store);
        let outcome = self.blueprint.build(plan);
        std::mem::swap(&mut self.blueprint.rules.store, &mut self.machine.store);
        let (Built { code, schedule, tables }, planned) = outcome?;
        self.machine.reload(&code, tables);
        self.machine.cache_always(&code, &cached_operators(&self.blueprint.rules));
        self.code = code;
        self.schedule = schedule;
        self.equality = None;
        Ok(planned)
    }

    /// Runs programs that are no part of the user's run: they are neither traced nor noted nor counted. `work` may
    /// hold terms and set limits, and all that is undone.
    pub(super) fn aside<P, T>(
        &mut self,
        plan: impl FnOnce(&mut Planner<'_>) -> P,
        work: impl FnOnce(P, &mut Machine, &Code) -> T,
    ) -> Result<T, Error> {
        let watching = std::mem::take(&mut self.blueprint.watching);
        let planned = self.extend(|planner| Ok(plan(planner)));
        self.blueprint.watching = watching;

        let machine = &mut self.machine;
        let held = machine.held.len();
        let statistics = machine.statistics.clone();
        let limits = machine.limits.clone();
        let max_steps = machine.max_steps;
        let outcome = work(planned?, machine, &self.code);
        machine.held.truncate(held);
        machine.statistics = statistics;
        machine.set_limits(&limits, max_steps);
        self.extend(|_| Ok(outcome))
    }

    /// Saturation by all rules that are not disabled, and what it runs on.
    pub(super) fn equality(&mut self) -> Result<(&Saturation, &mut Machine, &Code), Error> {
        if self.equality.is_none() {
            self.equality = Some(self.extend(|planner| planner.saturation(&planner.enabled()))?);
        }
        Ok((self.equality.as_ref().expect("it was just made"), &mut self.machine, &self.code))
    }

    /// As [`Engine::normalise`], under these limits in place of its own. The steps are not charged to its own either.
    pub(super) fn normalise_within(&mut self, term: TermId, limits: &Limits, steps: u64) -> Result<TermId, Error> {
        let own_limits = self.machine.limits.clone();
        let own_max_steps = self.machine.max_steps;
        let steps_before = self.machine.statistics.steps;
        self.machine.set_limits(limits, steps_before.saturating_add(steps));
        let outcome = self.normalise(term);
        let taken = self.machine.statistics.steps - steps_before;
        self.machine.set_limits(&own_limits, own_max_steps.saturating_add(taken));
        outcome
    }

    /// Applies the strategy. It may collect any term that is neither pinned nor held.
    pub(crate) fn normalise(&mut self, term: TermId) -> Result<TermId, Error> {
        let result = self.schedule.run(&mut self.machine, &self.code, term)?;
        if self.machine.store.is_exhausted() { Err(Stop::Memory.into()) } else { Ok(result) }
    }

    /// Applies the strategy to a term that is held, and adds its steps to the picture. Gives the step limit, if the
    /// run has met it.
    pub(crate) fn draw(&mut self, term: TermId, picture: &mut Picture) -> Result<Option<Stop>, Error> {
        if let Some(record) = &mut self.machine.record {
            record.clear();
        }
        let outcome = match self.normalise(term) {
            Err(Error::Stopped(Stop::Steps)) => Err(Stop::Steps),
            outcome => Ok(outcome?),
        };
        Replay::draw(&mut self.machine, &self.blueprint.primitives, term, outcome, picture)?;
        Ok(outcome.err())
    }

    /// One step at the top of the term, by the rules of a `depth-first` strategy. It collects as `normalise` does.
    pub(crate) fn step(&mut self, term: TermId) -> Result<Option<TermId>, Stop> {
        let Schedule::DepthFirst(rules, _) = &self.schedule else {
            unreachable!("the caller has checked the strategy")
        };
        rules.step(&mut self.machine, &self.code, term, &|_| {})
    }

    /// As [`Engine::normalise`], with a guide that never pauses. Only a strategy that is `depth-first` alone asks it.
    pub(crate) fn normalise_with(&mut self, term: TermId, guide: &mut impl Guide) -> Result<TermId, Error> {
        if !self.is_depth_first() {
            return self.normalise(term);
        }
        Ok(self.advance(&mut self.start_walk(term), [], guide)?.expect("the guide never pauses"))
    }

    /// What [`Engine::advance`] takes to the normal form of the term. The strategy is `depth-first`.
    pub(crate) fn start_walk(&self, term: TermId) -> Walk {
        let Schedule::DepthFirst(_, table) = self.schedule else { unreachable!("the caller has checked the strategy") };
        Walk::new(table, term)
    }

    /// Goes on with a walk until it ends, or with `None` until the guide pauses it. It collects as `normalise` does,
    /// and keeps the terms of the `paused` walks.
    pub(crate) fn advance<'a>(
        &mut self,
        walk: &mut Walk,
        paused: impl IntoIterator<Item = &'a Walk>,
        guide: &mut impl Guide,
    ) -> Result<Option<TermId>, Error> {
        let Schedule::DepthFirst(rules, _) = &self.schedule else { unreachable!("no other strategy has walks") };
        let machine = &mut self.machine;
        machine.limits.check()?;
        let held = machine.held.len();
        paused.into_iter().for_each(|other| other.append_terms(&mut machine.held));
        let outcome = walk.advance(machine, &self.code, rules, guide);
        machine.held.truncate(held);
        if machine.store.is_exhausted() { Err(Stop::Memory.into()) } else { outcome }
    }

    /// From now on it keeps to one of so many equal shares of a memory limit.
    pub(crate) fn share_memory(&mut self, shares: usize) {
        self.machine.memory_shares = shares;
    }

    pub(crate) fn is_depth_first(&self) -> bool {
        matches!(self.schedule, Schedule::DepthFirst(..))
    }

    /// The terms that outlive [`Engine::normalise`].
    pub(crate) fn held(&mut self) -> &mut Vec<TermId> {
        &mut self.machine.held
    }

    pub(super) fn held_at(&self, place: usize) -> TermId {
        self.machine.held[place]
    }

    pub(crate) fn store(&self) -> &Store {
        &self.machine.store
    }

    pub(crate) fn parts(&mut self) -> (&mut Store, &Signature, &mut dyn Primitives) {
        (&mut self.machine.store, &self.machine.signature, &mut *self.machine.primitives)
    }

    pub(crate) fn write(&mut self, term: TermId, style: Style, out: &mut dyn Write) -> Result<(), Error> {
        self.machine.write(term, style, out)
    }

    pub(crate) fn statistics(&mut self) -> &mut Statistics {
        let machine = &mut self.machine;
        machine.statistics.memo_hits = machine.memo.hits;
        machine.statistics.peak_nodes = machine.store.peak_node_count();
        &mut machine.statistics
    }
}

fn cached_operators(rules: &RuleSet) -> Vec<Symbol> {
    rules.rules.iter().filter(|rule| rule.attributes.has(Attribute::Cached)).map(Rule::symbol).collect()
}

fn named_rules(rules: &RuleSet, names: &[String]) -> Result<HashSet<usize>, Error> {
    let groups: Vec<_> = names.iter().map(|name| rules.group(name)).collect::<Result<_, _>>()?;
    Ok(groups.into_iter().flatten().copied().collect())
}

fn questioned_rules(rules: &RuleSet, options: &Options) -> Result<RuleIds, Error> {
    let mut questioned = Vec::from_iter(named_rules(rules, &options.why)?);
    questioned.sort_unstable();
    Ok(questioned)
}

fn traced_rules(rules: &RuleSet, options: &Options) -> Result<HashSet<usize>, Error> {
    if options.derivations || options.trace.as_ref().is_some_and(Vec::is_empty) {
        return Ok((0..rules.rules.len()).collect());
    }
    named_rules(rules, options.trace.as_deref().unwrap_or_default())
}

/// The program's own primitives go before the engine's, and these before those that are offered.
fn resolve_primitives(
    rules: &RuleSet,
    own: &[OwnPrimitive],
    offered: &dyn Primitives,
) -> Result<IndexMap<Symbol, Primitive>, Error> {
    let symbols = &rules.store.symbols;
    let resolve = |symbol| {
        if let Some(&of_int) = rules.signature.shared_signs.get(&symbol) {
            return Arithmetic::named(symbols.bare_name(of_int)).map(Primitive::Arithmetic);
        }
        let Theory::Free(arity) = symbols.theory(symbol) else { return None };
        let arity = arity as usize;
        // That of a file which is used with `as` is known by the name that it has there.
        let bare = if rules.signature.is_late(symbol) { symbols.name(symbol) } else { symbols.bare_name(symbol) };
        let is_it = |it: &OwnPrimitive| [symbols.name(symbol), bare].contains(&it.name.as_str()) && it.arity == arity;
        if let Some(at) = own.iter().rposition(is_it) {
            return Some(Primitive::Offered(FIRST_OWN + at as u32, Manner::Normalising));
        }
        if let Some(operation) = Arithmetic::named(symbols.bare_name(symbol)).filter(|_| arity == 2) {
            return Some(Primitive::Arithmetic(operation));
        }
        if let Some(operation) = Data::named(symbols.bare_name(symbol), arity) {
            return Some(Primitive::Data(operation));
        }
        let which = offered.resolve(symbols.bare_name(symbol), arity)?;
        Some(Primitive::Offered(which, offered.manner(which)))
    };

    let mut resolved = IndexMap::default();
    for (&symbol, place) in &rules.signature.primitives {
        let Some(primitive) = resolve(symbol) else {
            let name = symbols.bare_name(symbol);
            let help = "check its name and arity; those on formulas need `use formula`";
            return Err(Error::input(format!("{place}: there is no primitive `{name}` like this; {help}")));
        };
        resolved.insert(symbol, primitive);
    }
    Ok(resolved)
}
