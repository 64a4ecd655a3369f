//! The breadth-first search itself. The list of states is its queue, and a bit for each term says whether it is there.

use std::cell::Cell;
use std::io::Write;
use std::time::Instant;

use super::moves::{Move, Moves};
use crate::base::error::Error;
use crate::base::limits::Stop;
use crate::base::source::{Source, excerpt};
use crate::language::{Condition, Pattern, Rule, Style};
use crate::rewrite::code::ProgramId;
use crate::rewrite::engine::Engine;
use crate::rewrite::places::{Places, TermSet};
use crate::rewrite::rewriter::{Rewriter, Term};
use crate::rewrite::step::Step;
use crate::term::{Marks, Store, Symbol, TermId, subterms};

/// A term, and the step by which it was first reached. For the start, only the term counts.
#[derive(Clone, Copy)]
pub(super) struct State {
    pub(super) term: TermId,
    pub(super) parent: u32,
    pub(super) rule: u32,
    pub(super) redex: TermId,
}

/// The states so far, nearest first.
#[derive(Default)]
pub(super) struct States {
    pub(super) list: Vec<State>,
    /// So many have survived a collection, and only a major one needs to hear of them again.
    marked: Cell<usize>,
}

impl States {
    fn mark(&self, marks: &mut Marks<'_>) {
        let old = self.marked.replace(self.list.len());
        for state in &self.list[if marks.is_major() { 0 } else { old }..] {
            marks.mark(state.term);
        }
    }
}

/// A search from one term, by all rules that are not disabled. Each call goes on where the last has stopped.
///
/// Equal subterms are separate places. Primitives are no steps: each state has them computed.
///
/// ```
/// use linkless::{Options, Rewriter, RuleSet, Source};
///
/// let text = "use int  op at/1  rule double: at(N) => at(2 * N)  rule less: at(N) => at(N - 1)";
/// let mut rewriter = Rewriter::new(RuleSet::parse(&Source::new("walk", text))?, &Options::default())?;
/// let start = rewriter.read(&Source::new("input", "at(2)"))?.remove(0);
/// let mut search = rewriter.search(&start, None)?;
/// let steps = search.find(&Source::new("goal", "at(N) if N > 4, mod(N, 2) == 1"))?.unwrap();
/// assert_eq!(steps.iter().map(|step| &step.rule).collect::<Vec<_>>(), ["double", "double", "less"]);
/// # Ok::<(), linkless::Error>(())
/// ```
pub struct Search<'a> {
    pub(super) rewriter: &'a mut Rewriter,
    moves: Moves,
    places: Places,
    pub(super) states: States,
    seen: TermSet,
    /// The moves of the state that was expanded last.
    pub(super) found: Vec<Move>,
    /// The number of states that have been expanded.
    pub(super) expanded: usize,
    /// The distance of the state in hand, and the first state that is further.
    distance: u64,
    layer_end: usize,
    max_depth: Option<u64>,
    /// Some term lies beyond the greatest depth.
    is_cut: bool,
    /// Where [`Search::find`] has last ended.
    pub(super) goal: Option<usize>,
    start_time: Instant,
}

impl Rewriter {
    /// Starts a search that goes no more than `max_depth` steps from the term. See [`Search`] for an example.
    pub fn search(&mut self, start: &Term, max_depth: Option<u64>) -> Result<Search<'_>, Error> {
        let start_time = Instant::now();
        let moves = self.engine.extend(|planner| Ok(Moves::new(planner)))?;
        let given = self.id(start);
        let term = moves.computing.run(&mut self.engine.machine, &self.engine.code, given, &|_| {})?;
        let mut search = Search {
            rewriter: self,
            moves,
            places: Places::default(),
            states: States::default(),
            seen: TermSet::default(),
            found: Vec::new(),
            expanded: 0,
            distance: 0,
            layer_end: 1,
            max_depth,
            is_cut: false,
            goal: None,
            start_time,
        };
        search.seen.insert(term);
        search.states.list.push(State { term, parent: 0, rule: 0, redex: term });
        Ok(search)
    }
}

impl Search<'_> {
    /// The number of terms so far, with the start.
    pub fn states(&self) -> usize {
        self.states.list.len()
    }

    /// The first state: the term that was given, with its primitives computed.
    pub fn start(&mut self) -> Term {
        self.rewriter.hold(self.states.list[0].term)
    }

    /// The next term in which no rule applies, or nothing once all terms have been seen. If the greatest depth has
    /// kept some from being seen, the error is [`Error::Incomplete`].
    pub fn next_normal_form(&mut self) -> Result<Option<Term>, Error> {
        while let Some(state) = self.expand()? {
            if self.found.is_empty() {
                return Ok(Some(self.rewriter.hold(self.states.list[state].term)));
            }
        }
        self.finish().map(|()| None)
    }

    /// A shortest path from the start to a term that matches `PATTERN` or `PATTERN if CONDITIONS` as a whole. It ends
    /// as [`Search::next_normal_form`] does if there is none. [`Rewriter::take_notices`] warns of names that no state can have.
    pub fn find(&mut self, goal: &Source) -> Result<Option<Vec<Step>>, Error> {
        let Engine { blueprint, machine, .. } = &mut self.rewriter.engine;
        let known = machine.store.symbols.count();
        let rule = blueprint.rules.read_goal(goal, &mut machine.store)?;
        machine.notices.extend(unknown_names(&rule, &machine.store, known));
        let (moves, goal) = self.rewriter.engine.extend(|planner| Ok((Moves::new(planner), planner.question(rule))))?;
        self.moves = moves;
        self.goal = None;

        for state in 0.. {
            while state == self.states() {
                if self.expand()?.is_none() {
                    return self.finish().map(|()| None);
                }
            }
            if self.is_goal(goal, state)? {
                self.goal = Some(state);
                break;
            }
        }
        let mut steps = Vec::new();
        for state in self.path().into_iter().skip(1) {
            let rule = self.rule_name(state.rule as usize).to_owned();
            steps.push(Step { rule, term: self.rewriter.hold(state.term) });
        }
        Ok(Some(steps))
    }

    /// As [`Rewriter::write`].
    pub fn write(&mut self, term: &Term, style: Style, out: &mut dyn Write) -> Result<(), Error> {
        self.rewriter.engine.write(self.rewriter.id(term), style, out)
    }

    pub(super) fn rule_name(&self, rule: usize) -> &str {
        &self.rewriter.engine.blueprint.rules.rules[rule].name
    }

    /// From the start to the goal, if one was found.
    pub(super) fn path(&self) -> Vec<State> {
        let list = &self.states.list;
        let back = std::iter::successors(self.goal, |&state| (state > 0).then(|| list[state].parent as usize));
        let mut path: Vec<_> = back.map(|state| list[state]).collect();
        path.reverse();
        path
    }

    fn is_goal(&mut self, goal: ProgramId, state: usize) -> Result<bool, Stop> {
        let Engine { machine, code, .. } = &mut self.rewriter.engine;
        let wrapped = machine.store.transient(Symbol::SEQUENCE, &[self.states.list[state].term]);
        Ok(machine.run(code, goal, wrapped, &|marks| self.states.mark(marks))? != TermId::NONE)
    }

    /// Finds the moves of the next state, and adds the terms that are new. Gives that state, if there is one left.
    pub(super) fn expand(&mut self) -> Result<Option<usize>, Stop> {
        let state = self.expanded;
        let Some(&State { term, .. }) = self.states.list.get(state) else { return Ok(None) };
        if state == self.layer_end {
            self.distance += 1;
            self.layer_end = self.states();
        }
        let Engine { machine, code, .. } = &mut self.rewriter.engine;
        self.moves.of(term, (machine, code), &mut self.places, &mut self.found, &|marks| self.states.mark(marks))?;
        self.expanded += 1;

        for &Move { rule, redex, result } in &self.found {
            if Some(self.distance) == self.max_depth {
                self.is_cut |= !self.seen.contains(result);
            } else if self.seen.insert(result) {
                let parent = u32::try_from(state).map_err(|_| Stop::Memory)?;
                self.states.list.push(State { term: result, parent, rule: rule as u32, redex });
            }
        }
        Ok(Some(state))
    }

    /// Once all states are expanded: whether those were all terms.
    pub(super) fn finish(&self) -> Result<(), Error> {
        match self.max_depth {
            Some(depth) if self.is_cut => {
                Err(Error::Incomplete(format!("there are terms beyond the depth of {depth}")))
            }
            _ => Ok(()),
        }
    }
}

/// A warning for each name in the goal that is not among the symbols that were there before it. A misspelt goal is never
/// found, and that must not pass for a proof of safety.
fn unknown_names(goal: &Rule, store: &Store, known: usize) -> Vec<String> {
    let mut symbols = Vec::new();
    for side in goal.conditions.iter().flat_map(Condition::sides).chain([&goal.left]) {
        side.walk(&mut |part| match *part {
            Pattern::Apply(symbol, _) => symbols.push(symbol),
            Pattern::Ground(term) => symbols.extend(subterms(store, term).map(|inner| store.symbol(inner))),
            _ => {}
        });
    }
    let names = symbols.into_iter().filter(|symbol| symbol.index() >= known).map(|symbol| store.symbols.name(symbol));
    names
        .map(|name| format!("warning: the goal has `{}`, which neither the rules nor the start have", excerpt(name)))
        .collect()
}

impl Drop for Search<'_> {
    fn drop(&mut self) {
        self.rewriter.engine.statistics().add_phase("search", self.start_time);
    }
}
