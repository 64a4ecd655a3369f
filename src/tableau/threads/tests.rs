//! Counts with the threads forced on at once, against truth tables and against one thread.

use std::collections::HashSet;
use std::fmt::Write;
use std::sync::{Arc, Mutex};
use std::thread::ThreadId;
use std::time::Duration;

use super::pace::Pace;
use crate::base::error::Error;
use crate::base::limits::{Limits, Stop};
use crate::base::source::Source;
use crate::formula::{Formula, Projection};
use crate::language::RuleSet;
use crate::rewrite::Options;
use crate::sat::testing::{projected_count, scope_of_atoms, structured_clauses};
use crate::sat::{ByLit, Clauses, Lit, tidy};
use crate::tableau::compiler::Compiler;

/// Everything is claimed and published from the first step on, and leaves are lent as threads ask for them.
const EAGER: Pace = Pace {
    threads: 4,
    head_start: Duration::ZERO,
    old_age: Duration::ZERO,
    longest_turn: Duration::from_millis(1),
    stride: 1,
    least_steps: 1,
    least_atoms: 1,
    spare_loans: 0,
    room_for_a_thread: 0,
};

/// Every leaf is lent, so each thread has many walks set aside.
const LAVISH: Pace = Pace { threads: 3, spare_loans: 1 << 30, ..EAGER };

/// The rule `Meet` never fires. It holds up each thread at each decision, so that the others come in.
const MEET: &str = "op meet/1 primitive  rule Meet: K:literal // F => K // F if meet(K)";
/// With no preprocessing, which would leave little of a small formula.
const INIT: &str = "op pack/1 primitive  rule Init: compile(F) => true // pack(F)";
const AFTER_INIT: &str =
    "use ddnnf { Unit, Share, And-Separate, Split, True-Up, And-True-Up }  strategy main = depth-first";

struct Rig {
    compiler: Compiler,
    /// The threads that have tried `Meet` in the last count.
    met: Arc<Mutex<HashSet<ThreadId>>>,
    /// The counts in which those were several.
    shared_counts: usize,
    /// Those of the first thread in shared counts. In any one of them, the others may do all the work.
    collections: u64,
}

impl Rig {
    fn new(rules: &str, limits: Limits) -> Rig {
        let met = Arc::new(Mutex::new(HashSet::new()));
        let noted = met.clone();
        let mut options = Options { threads: Some(4.try_into().unwrap()), limits, ..Options::default() };
        options.define_primitive("meet", 1, move |_, _| {
            noted.lock().unwrap().insert(std::thread::current().id());
            std::thread::sleep(Duration::from_micros(50));
            None
        });
        let rules = RuleSet::parse(&Source::new("calculus", format!("{MEET}  {rules}")));
        let compiler = Compiler::new(rules.unwrap_or_else(|it| panic!("{it}")), options);
        Rig { compiler, met, shared_counts: 0, collections: 0 }
    }

    /// The whole report, or the error.
    fn count(&mut self, pace: Option<Pace>, text: &str) -> String {
        self.met.lock().unwrap().clear();
        let formula = Formula::parse(Source::new("input", text)).unwrap();
        let count = self.compiler.count_at(pace, &formula, &Projection::default());
        if self.met.lock().unwrap().len() > 1 {
            self.shared_counts += 1;
            self.collections += self.compiler.statistics().collections;
        }

        let mut report = Vec::new();
        match count {
            Ok(count) => count.write_report(&mut report).unwrap(),
            Err(error) => return error.to_string(),
        }
        String::from_utf8(report).unwrap()
    }

    /// Holds threads against one thread, on formulas that are plain, projected and weighted in turn.
    fn check(&mut self, seed: u64, rounds: usize, variables: usize) {
        let mut random = fastrand::Rng::with_seed(seed);
        for round in 0..rounds {
            let kept = ByLit::from_fn(variables, |literal| round % 2 == 0 || literal.variable() % 4 != 1);
            let mut text = dimacs(&banded_clauses(&mut random, variables), &kept);
            for variable in (1..=variables).filter(|_| round % 3 == 0) {
                writeln!(text, "c p weight {variable} 0.{} 0", random.u32(1..1000)).unwrap();
            }
            let alone = self.count(None, &text);
            for pace in [EAGER, LAVISH] {
                assert_eq!(self.count(Some(pace), &text), alone, "{text}");
            }
        }
        assert!(self.shared_counts > 0, "no other thread has ever taken a step");
    }
}

fn dimacs(clauses: &Clauses, kept: &ByLit<bool>) -> String {
    let mut text = format!("p cnf {} {}\nc p show ", kept.variables(), clauses.len());
    for variable in (0..kept.variables()).filter(|&variable| kept[Lit::new(variable, true)]) {
        write!(text, "{} ", variable + 1).unwrap();
    }
    text += "0\n";
    for clause in clauses.iter() {
        clause.iter().for_each(|literal| write!(text, "{} ", literal.to_dimacs()).unwrap());
        text += "0\n";
    }
    text
}

/// The variables of a clause lie close together, so the formula falls into parts, and those recur.
fn banded_clauses(random: &mut fastrand::Rng, variables: usize) -> Clauses {
    const BAND: usize = 7;
    let mut clauses = Clauses::default();
    for _ in 0..random.usize(variables..3 * variables) {
        let first = random.usize(..=variables - BAND);
        let mut clause: Vec<_> = (0..4).map(|_| Lit::new(first + random.usize(..BAND), random.bool())).collect();
        if tidy(&mut clause) {
            clauses.push(clause);
        }
    }
    clauses
}

#[test]
fn threads_give_the_count_of_the_truth_table() {
    const VARIABLES: usize = 12;
    let mut random = fastrand::Rng::with_seed(1);
    for rules in ["use ddnnf".into(), format!("{INIT}  {AFTER_INIT}")] {
        let mut rig = Rig::new(&rules, Limits::default());
        for round in 0..80 {
            let clauses = [structured_clauses, banded_clauses][round % 2](&mut random, VARIABLES);
            let kept = scope_of_atoms(&mut random, VARIABLES);
            let text = dimacs(&clauses, &kept);
            let report = rig.count(Some([EAGER, LAVISH][round / 2 % 2]), &text);
            assert!(report.ends_with(&format!(" int {}\n", projected_count(&clauses, &kept))), "{report}{text}");
        }
    }
}

#[test]
fn threads_give_the_report_of_one_thread() {
    // Preprocessing may choose another scope, which all threads must then have.
    Rig::new(&format!("rule Init: compile(F) => true // simplify(F)  {AFTER_INIT}"), Limits::default())
        .check(2, 18, 40);
    Rig::new(&format!("{INIT}  {AFTER_INIT}"), Limits::default()).check(3, 18, 30);
}

#[test]
fn threads_serve_other_calculi() {
    let others = "use ddnnf { Unit, Share, And-Separate, True-Up, And-True-Up }  strategy main = depth-first";
    let calculi = [
        // Each label is built anew, so threads make clauses that no database began with.
        format!(
            "rule Rebuild: L:literal // F => L / F & or(true // simplify(vivify(F))) if F != true, F != false
             {AFTER_INIT}"
        ),
        // Both branches are simplified before either is entered.
        format!(
            "{others}  rule Split: L // F => L / F & (K // simplify(restrict(F, K)) | N // simplify(restrict(F, N)))
             if K := branch(F), N := complement(K)"
        ),
        // A split on a hidden atom is given up once one branch is true, and its other branch may have been lent.
        format!(
            "op link/1 primitive  {others}
             rule Split: L // F => L / F & (K // restrict(F, K) | complement(K) // restrict(F, complement(K)))
             if K := link(F)
             rule Rest: L // F => L / F & (K // restrict(F, K) | complement(K) // restrict(F, complement(K)))
             if K := branch(F)"
        ),
    ];
    for (seed, calculus) in (4..).zip(&calculi) {
        Rig::new(&format!("{INIT}  {calculus}"), Limits::default()).check(seed, 8, 18);
    }
}

/// The root has a second child that never ends, and is lent while the first is held up. One thread never comes to it,
/// since `Enough` fires before.
#[test]
fn a_lent_leaf_that_is_given_up_holds_up_nobody() {
    let rules = "use tableau  op pack/1 primitive, x1/0, x2/0, x3/0, x4/0, x5/0, wait/1
        rule Init: compile(F) => true / F & or(x1 // G, x2 // G) if G := pack(F)
        rule Endless: x2 // F => x3 // F  rule Again: x3 // F => x2 // F
        use int
        rule Start: x1 // F => x4 / F & or(x5 // wait(200))
        rule Wait: x5 // wait(N) => x5 // wait(N - 1) if N > 0
        rule Over: x5 // wait(0) => x5 // true
        rule Up: x4 / F & or(K // true) => x4 // true
        rule Enough: true / F & or(x4 // true, T) => x4 // true
        strategy main = depth-first";
    let text = "p cnf 6 3\n1 2 3 0\n-3 4 5 0\n-5 6 -1 -2 0\n";
    let mut rig = Rig::new(rules, Limits::default());
    for pace in [None, Some(EAGER), Some(LAVISH)].repeat(4) {
        let report = rig.count(pace, text);
        assert!(report.ends_with(" int 32\n"), "{report}");
    }
    assert!(rig.shared_counts > 0, "no other thread has ever taken a step");
}

/// The rule `Waste` never fires, but makes enough terms for a collection while walks are set aside. With no memory to
/// spare, the memos and the table forget all that they can.
#[test]
fn collections_and_evictions_change_no_count() {
    let waste = "use int  op pile/2, on/2
        rule Piled: pile(0, _) => false  rule Pile: pile(N:int, T) => pile(N - 1, on(N, T))
        rule Waste: true // F => true // F if pile(3000, F)";
    let mut rig = Rig::new(&format!("{waste}  {INIT}  {AFTER_INIT}"), Limits::unwatched(1 << 8));
    rig.check(8, 4, 14);
    assert!(rig.collections > 0);
}

#[test]
fn an_interrupt_from_another_thread_ends_them_all() {
    let limits = Limits::default();
    let first = std::thread::current().id();
    let mut rig = Rig::new(&format!("{INIT}  {AFTER_INIT}"), limits.clone());
    rig.compiler.options.define_primitive("meet", 1, move |_, _| {
        if std::thread::current().id() != first {
            limits.interrupt();
        }
        None
    });

    // This count would take years.
    let mut random = fastrand::Rng::with_seed(9);
    let mut clauses = Clauses::default();
    for _ in 0..400 {
        clauses.push((0..4).map(|quarter| Lit::new(50 * quarter + random.usize(..50), random.bool())));
    }
    let report = rig.count(Some(EAGER), &dimacs(&clauses, &ByLit::new(200, true)));
    assert_eq!(report, Error::Stopped(Stop::Interrupt).to_string());
}
