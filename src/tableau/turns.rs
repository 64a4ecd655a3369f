//! The strategy `turns`: several calculi work on one formula in turns, and the first result stands.
//!
//! No cost model tells beforehand which calculus will suit a hard formula, and their times differ a thousandfold. The
//! first has a head start, in which easy formulas are done. Then each *rival* gets a share of the work, which
//! dwindles, since it tends to win soon or not at all. A rival whose terms outgrow its room is set back, and later starts anew with another seed and
//! more room. A waiting run keeps its state, on a thread of its own.
//!
//! Invariant: who wins depends only on the work that each has reported.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{Builder, Scope, ScopedJoinHandle};
use std::time::Duration;

use super::compiler::Compiler;
use crate::base::error::Error;
use crate::base::limits::{Limits, Stop};
use crate::base::turn::{Standing, Turn};
use crate::formula::Formula;
use crate::language::{Rival, RuleSet, Strategy};
use crate::rewrite::Options;

/// How often the caller's limits are passed on.
const TICK: Duration = Duration::from_millis(2);
/// The bytes of live terms that a rival may have at first, and the most after any number of starts.
const FIRST_ROOM: usize = 48 << 20;
const MOST_ROOM: usize = 768 << 20;
/// Under a lower memory limit, the first calculus needs it all.
const LEAST_MEMORY: usize = 512 << 20;

/// How the work is shared out. Forty million units are about a second.
#[derive(Clone, Copy)]
pub(super) struct Shares {
    pub(super) head_start: u64,
    /// The length of a turn.
    pub(super) turn: u64,
    /// Once the first calculus has done so much, it is *late*.
    pub(super) late_from: u64,
}

/// The nth rival gets one turn for every n² of the first calculus, and when it is late, for every n times this many.
const LATE_TURNS: u64 = 8;

impl Shares {
    /// Preprocessing takes work in proportion to the input, and each rival would repeat it.
    pub(super) fn usual(formula: &Formula) -> Shares {
        let literals = formula.cnf().map_or(0, |cnf| cnf.clauses.literals().len() as u64);
        let head_start = (12 << 20) + 250 * literals;
        Shares { head_start, turn: 1 << 20, late_from: head_start + (150 << 20) }
    }
}

/// Whether any calculus's result is as good as another's.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Results {
    Same,
    /// So the turns that were due before the first calculus ended must still be taken.
    Differing,
}

type Attempt<'a, T> = &'a (dyn Fn(&mut Compiler) -> Result<T, Error> + Sync);

/// A rival that has started.
struct Running<'scope, T> {
    limits: Limits,
    turn: Arc<Turn>,
    allowed: u64,
    thread: ScopedJoinHandle<'scope, Option<(T, Compiler)>>,
    is_out_of_room: Arc<AtomicBool>,
}

struct Contender<'scope, T> {
    rival: &'scope Rival,
    running: Option<Running<'scope, T>>,
    starts: u32,
    /// Its next turn comes when the first calculus has done this much. Never, if it has failed.
    due: u64,
}

struct Umpire<'scope, 'env, T> {
    scope: &'scope Scope<'scope, 'env>,
    compiler: &'scope Compiler,
    attempt: Attempt<'scope, T>,
    shares: Shares,
    results: Results,
    first: &'scope Turn,
    contenders: Vec<Contender<'scope, T>>,
}

impl Compiler {
    /// What `attempt` gives for the calculus that ends first. An error of the first calculus is final.
    pub(super) fn in_turns<T: Send>(
        &mut self,
        formula: &Formula,
        shares: Shares,
        results: Results,
        attempt: impl Fn(&mut Compiler) -> Result<T, Error> + Sync,
    ) -> Result<T, Error> {
        let rivals = self.rivals(formula);
        if rivals.is_empty() {
            return attempt(self);
        }

        let turn = Arc::new(Turn::default());
        let never_waits = self.options.thread_count() >= 2;
        turn.allow(if never_waits { u64::MAX } else { shares.head_start });
        let limits = Limits::in_turn(&turn, self.options.limits.max_memory().map(|bytes| bytes / 4 * 3), None);
        let mut first =
            Compiler::with_kind(self.rules.clone(), Options { limits: limits.clone(), ..self.options.clone() }, None);
        self.options.limits.check()?;

        let (outcome, won) = std::thread::scope(|scope| {
            let (compiler, attempt, rivals, turn, limits) = (&*self, &attempt, &rivals, &*turn, &limits);
            let umpire = Builder::new().spawn_scoped(scope, move || {
                let contender = |rival| Contender { rival, running: None, starts: 0, due: shares.head_start };
                let contenders = rivals.iter().map(contender).collect();
                let won =
                    Umpire { scope, compiler, attempt, shares, results, first: turn, contenders }.oversee(never_waits);
                limits.raise(compiler.options.limits.check().err().unwrap_or(Stop::Interrupt));
                turn.allow(u64::MAX);
                won
            });
            // With no room for another thread, the first calculus is on its own.
            if umpire.is_err() {
                first.options.limits = self.options.limits.clone();
            }
            let ending = Ending(turn);
            let outcome = attempt(&mut first);
            drop(ending);
            (outcome, umpire.ok().and_then(|umpire| umpire.join().expect("an attempt does not panic")))
        });

        let (outcome, winner) = won.map_or((outcome, first), |(result, winner)| (Ok(result), winner));
        self.statistics = winner.statistics;
        outcome
    }

    /// None where one run is to be watched, or where primitives of the caller's own may give the rules a meaning that
    /// other calculi lack. Only DIMACS means the same to every rule file, so a bundled one gets no other input.
    fn rivals(&self, formula: &Formula) -> Vec<Rival> {
        let Options { strategy, disabled, trace, why, primitives, limits, .. } = &self.options;
        let is_alone = trace.is_some() || !why.is_empty() || !primitives.is_empty();
        let is_cramped = limits.max_memory().is_some_and(|bytes| bytes < LEAST_MEMORY);
        match self.rules.strategy(strategy.as_deref().unwrap_or("main")) {
            Ok(Strategy::Turns(_, rivals)) if !is_alone && !is_cramped => {
                let may_run = |rival: &&Rival| match rival {
                    Rival::Calculus(name) => formula.cnf().is_some() && !disabled.contains(name),
                    Rival::Strategy(_) => true,
                };
                rivals.iter().filter(may_run).cloned().collect()
            }
            _ => Vec::new(),
        }
    }

    /// The compiler of a rival. Of the rules that are disabled, it hears of those that it has.
    fn of_rival(&self, rival: &Rival, mut options: Options) -> Result<Compiler, Error> {
        let rules = match rival {
            Rival::Calculus(name) => RuleSet::load(name)?,
            Rival::Strategy(strategy) => {
                let mut rules = self.rules.clone();
                rules.set_main(strategy.clone());
                rules
            }
        };
        options.disabled.retain(|name| rules.group(name).is_ok());
        Ok(Compiler::with_kind(rules, options, None))
    }
}

/// Tells the umpire that a run is over, even if it ends by a panic.
struct Ending<'a>(&'a Turn);

impl Drop for Ending<'_> {
    fn drop(&mut self) {
        self.0.end();
    }
}

impl<'scope, T: Send + 'scope> Umpire<'scope, '_, T> {
    /// The result of a rival, if one ends before the first calculus does, and before a limit is reached.
    fn oversee(mut self, never_waits: bool) -> Option<(T, Compiler)> {
        let won = self.take_turns(never_waits);
        for running in self.contenders.iter().filter_map(|contender| contender.running.as_ref()) {
            running.limits.interrupt();
            running.turn.allow(u64::MAX);
        }
        won
    }

    fn take_turns(&mut self, never_waits: bool) -> Option<(T, Compiler)> {
        loop {
            let next = (0..self.contenders.len()).min_by_key(|&at| self.contenders[at].due)?;
            let due = self.contenders[next].due;
            if !never_waits {
                self.first.allow(due);
            }
            if self.wait(self.first, due)? == Standing::Ended {
                return None;
            }
            if let Some(won) = self.give_turn(next)? {
                return Some(won);
            }
        }
    }

    /// `None` if a limit is reached meanwhile, or nothing is left to decide.
    fn wait(&self, turn: &Turn, work: u64) -> Option<Standing> {
        loop {
            let standing = turn.wait_for(work, TICK);
            self.compiler.options.limits.check().ok()?;
            if self.results == Results::Same && self.first.has_ended() {
                return None;
            }
            if standing != Standing::Working {
                return Some(standing);
            }
        }
    }

    /// Gives the rival's result, if it ends with one.
    fn give_turn(&mut self, at: usize) -> Option<Option<(T, Compiler)>> {
        let Shares { turn: length, late_from, .. } = self.shares;
        if self.contenders[at].running.is_none() {
            self.contenders[at].running = self.start(&self.contenders[at]);
        }
        let contender = &mut self.contenders[at];
        let Some(running) = &mut contender.running else {
            contender.due = u64::MAX;
            return Some(None);
        };
        running.allowed += length;
        running.turn.allow(running.allowed);
        let rank = at as u64 + 1;
        contender.due += length
            * rank
            * if contender.due < late_from && contender.starts == 0 { rank } else { rank.max(LATE_TURNS) };

        let (turn, allowed) = (running.turn.clone(), running.allowed);
        if self.wait(&turn, allowed)? == Standing::Reached {
            return Some(None);
        }
        let contender = &mut self.contenders[at];
        let running = contender.running.take()?;
        let result = running.thread.join().expect("an attempt does not panic");
        contender.starts += 1;
        let may_start_again = running.is_out_of_room.load(Ordering::Relaxed);
        contender.due = if may_start_again { contender.due + LATE_TURNS * running.allowed } else { u64::MAX };
        Some(result)
    }

    /// `None` if there is no room for another thread.
    fn start(&self, contender: &Contender<'scope, T>) -> Option<Running<'scope, T>> {
        let Umpire { compiler, attempt, .. } = *self;
        let memory = compiler.options.limits.max_memory().map(|bytes| bytes / 4 / self.contenders.len());
        let room = (FIRST_ROOM << contender.starts.min(4)).min(MOST_ROOM).min(memory.unwrap_or(usize::MAX) / 4);
        let turn = Arc::new(Turn::default());
        let limits = Limits::in_turn(&turn, memory, Some(room));

        let mut options = Options { limits: limits.clone(), strategy: None, ..compiler.options.clone() };
        options.seed = options.seed.wrapping_add(contender.starts.into());
        options.threads = Some(std::num::NonZeroUsize::MIN);
        options.observer = Default::default();

        let is_out_of_room = Arc::new(AtomicBool::new(false));
        let (rival, own_turn, own_flag) = (contender.rival, turn.clone(), is_out_of_room.clone());
        let work = move || {
            let _ending = Ending(&own_turn);
            let mut compiler = compiler.of_rival(rival, options).ok()?;
            let outcome = attempt(&mut compiler);
            own_flag.store(matches!(outcome, Err(Error::Stopped(Stop::Memory))), Ordering::Relaxed);
            Some((outcome.ok()?, compiler))
        };
        let thread = Builder::new().spawn_scoped(self.scope, work).ok()?;
        Some(Running { limits, turn, allowed: 0, thread, is_out_of_room })
    }
}
