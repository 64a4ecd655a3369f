//! The first thread's head start, and bringing in the others.

use std::time::Instant;

use super::crew::Crew;
use super::pace::Pace;
use super::parcel::Packer;
use super::table::Table;
use super::visitor::{Shared, Visitor};
use super::worker::Worker;
use crate::base::error::Error;
use crate::base::limits::resident_bytes;
use crate::rewrite::{Advice, Guide, Place, Primitives, Walk};
use crate::tableau::algebras::Counter;
use crate::tableau::forecast::Forecast;
use crate::tableau::leafy::Leafy;
use crate::tableau::packed::Exchange;
use crate::tableau::run::{Folding, Run, as_logic};
use crate::term::{Store, TermId};

/// Finishes the run's tableau, with other threads if that takes a while. `new_run` gives one of the same task.
pub(in crate::tableau) fn share_leaves(
    run: &mut Run,
    leafy: &mut Leafy<Counter<'_>>,
    new_run: &(dyn Fn() -> Result<Run, Error> + Sync),
    pace: Pace,
) -> Result<(), Error> {
    let mut root = run.engine.start_walk(run.term);
    let folding = Folding { leafy: Some(&mut *leafy), forecast: run.forecast() };
    let mut alone = Alone { folding, pace, stage: Stage::Preparing, visits_to_clock: 0 };
    let mut finished = run.engine.advance(&mut root, [], &mut alone)?;

    let room = |limit: usize| limit / (pace.room_for_a_thread * resident_bytes()).max(1);
    let threads = run.limits.max_memory().filter(|_| finished.is_none()).map_or(pace.threads, room).min(pace.threads);
    if finished.is_none() && threads < 2 {
        alone.stage = Stage::ToTheEnd;
        finished = run.engine.advance(&mut root, [], &mut alone)?;
    }
    let forecast = alone.folding.forecast;
    run.term = match finished {
        Some(tableau) => tableau,
        None => finish_together(run, root, forecast, leafy, new_run, Pace { threads, ..pace })?,
    };
    Ok(())
}

fn finish_together(
    run: &mut Run,
    root: Walk,
    forecast: Option<Forecast>,
    leafy: &mut Leafy<Counter<'_>>,
    new_run: &(dyn Fn() -> Result<Run, Error> + Sync),
    pace: Pace,
) -> Result<TermId, Error> {
    // Half of a memory limit is for terms. The table and each thread get an equal share of that.
    let shares = pace.threads + 1;
    let table_bytes = run.limits.max_memory().map_or(usize::MAX, |limit| limit / 2 / shares);
    let shared = Shared {
        crew: Crew::new(pace.spare_loans),
        table: Table::new(pace.threads, table_bytes),
        forecast: forecast.as_ref().map(Forecast::for_another_walk),
        pace,
    };
    run.engine.share_memory(shares);

    let tableau = run.tableau;
    let (logic, _) = run.logic_and_store();
    let prepared = logic.prepared().expect("the head start ends only where there is a database");
    let exchange = Exchange::new(&prepared.seed);
    let counter = leafy.algebra.for_another_thread(logic);

    // A thread that fails has broken its promises, so the root finds out for itself whether that matters.
    let help = || -> Result<u64, Error> {
        let mut run = new_run()?;
        run.engine.share_memory(shares);
        let (logic, store) = run.logic_and_store();
        logic.adopt(store, &prepared)?;
        let mut leafy = Leafy::new(counter.clone(), tableau);
        Worker::new(&mut run, Visitor::new(&shared, &mut leafy, Packer::new(exchange.clone(), tableau))).help()?;
        Ok(run.engine.statistics().steps)
    };

    std::thread::scope(|scope| {
        let dismissal = Dismissal(&shared.crew);
        // There may be no room for all of them.
        let start = |_| std::thread::Builder::new().spawn_scoped(scope, help).ok();
        let others: Vec<_> = (1..pace.threads).map_while(start).collect();
        let outcome = Worker::new(run, Visitor::new(&shared, leafy, Packer::new(exchange.clone(), tableau)))
            .finish(root, forecast);

        drop(dismissal);
        for other in others {
            run.engine.statistics().steps += other.join().expect("a thread does not panic").unwrap_or(0);
        }
        outcome
    })
}

/// Sends the other threads home, also if the first one panics.
struct Dismissal<'a>(&'a Crew);

impl Drop for Dismissal<'_> {
    fn drop(&mut self) {
        self.0.dismiss();
    }
}

enum Stage {
    /// There is no database yet, so other threads could do nothing.
    Preparing,
    SearchingSince(Instant),
    ToTheEnd,
}

/// The guide of the first thread, which pauses when its head start is over.
struct Alone<'a, 'm> {
    folding: Folding<'a, Counter<'m>>,
    pace: Pace,
    stage: Stage,
    visits_to_clock: u32,
}

impl Guide for Alone<'_, '_> {
    #[inline]
    fn digest(&mut self, term: TermId, primitives: &mut dyn Primitives, store: &mut Store) -> Result<TermId, Error> {
        self.folding.digest(term, primitives, store)
    }

    #[inline]
    fn enter(&mut self, place: &mut Place<'_>) -> Result<Advice, Error> {
        if self.visits_to_clock == 0 {
            self.visits_to_clock = self.pace.stride;
            match self.stage {
                Stage::Preparing if as_logic(place.parts().0).prepared().is_some() => {
                    self.stage = Stage::SearchingSince(Instant::now());
                }
                Stage::SearchingSince(start) if start.elapsed() >= self.pace.head_start => return Ok(Advice::Pause),
                _ => {}
            }
        }
        self.visits_to_clock -= 1;
        self.folding.enter(place)
    }

    #[inline]
    fn leave(&mut self, place: &mut Place<'_>) {
        self.folding.leave(place);
    }
}
