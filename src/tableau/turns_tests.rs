//! Turns between calculi, with shares so small that they matter on small formulas.

use std::num::NonZeroUsize;

use super::Compiler;
use super::turns::{Results, Shares};
use crate::base::error::Error;
use crate::base::limits::{Limits, Stop};
use crate::base::source::Source;
use crate::formula::{Formula, Projection};
use crate::language::RuleSet;
use crate::rewrite::Options;

/// One lot of work.
const LOT: u64 = 1 << 16;
const SHARES: Shares = Shares { head_start: 4 * LOT, turn: LOT, late_from: 40 * LOT };
const DEFAULT: &str = "use ddnnf  strategy main = turns(depth-first(), bottom-up, linear)";
const CLAUSES: &str = "p cnf 3 2\n1 2 0\n-2 3 0\n";

fn compiler(rules: &str, threads: usize) -> Compiler {
    let options = Options { threads: NonZeroUsize::new(threads), ..Options::default() };
    Compiler::new(RuleSet::parse(&Source::new("calculus", rules)).unwrap(), options)
}

fn formula(text: &str) -> Formula {
    Formula::parse(Source::new("input", text)).unwrap()
}

/// The place in `DEFAULT` of the calculus that wins, where each needs so many lots.
fn winner(compiler: &mut Compiler, input: &str, lots: [u64; 3]) -> Result<usize, Error> {
    compiler.in_turns(&formula(input), SHARES, Results::Differing, |own| {
        let place =
            ["bottom-up", "linear"].iter().position(|name| own.rules.name.contains(name)).map_or(0, |at| at + 1);
        for _ in 0..lots[place] {
            own.options.limits.spend(LOT as usize);
            own.options.limits.check()?;
        }
        Ok(place)
    })
}

#[test]
fn the_winner_depends_on_the_work_and_not_on_the_threads() {
    // After the head start of 4, the rivals get one turn in 1 and in 4. From 40 on, one in 8 and in 16.
    let cases =
        [([3, 0, 0], 0), ([4, 0, 0], 1), ([13, 10, 99], 0), ([14, 10, 99], 1), ([23, 99, 5], 0), ([24, 99, 5], 2)];
    let late = [([119, 46, 99], 0), ([120, 46, 99], 1)];
    for threads in [1, 2] {
        for (lots, expected) in cases.into_iter().chain(late) {
            assert_eq!(winner(&mut compiler(DEFAULT, threads), CLAUSES, lots).unwrap(), expected, "{lots:?}");
        }
    }
}

#[test]
fn no_rival_runs_that_is_inherited_or_disabled_or_might_read_the_input_otherwise() {
    assert_eq!(winner(&mut compiler("use ddnnf", 1), CLAUSES, [50, 0, 0]).unwrap(), 0);
    assert_eq!(winner(&mut compiler(DEFAULT, 1), "p | q", [50, 0, 0]).unwrap(), 0);

    let mut without = compiler(DEFAULT, 1);
    without.options.disabled = vec!["bottom-up".into()];
    assert_eq!(winner(&mut without, CLAUSES, [50, 0, 0]).unwrap(), 2);
    assert_eq!(without.count(&formula(CLAUSES), &Projection::default()).unwrap().to_string(), "4");
}

#[test]
fn a_rival_that_fails_drops_out_and_one_that_is_out_of_room_starts_again_with_more() {
    let outcome = compiler(DEFAULT, 1).in_turns(&formula(CLAUSES), SHARES, Results::Same, |own| {
        match (own.options.limits.room(), own.options.seed) {
            (None, _) => loop {
                own.options.limits.spend(LOT as usize);
                own.options.limits.check()?;
            },
            _ if own.rules.name.contains("linear") => Err(Error::Incomplete("stuck".into())),
            (Some(_), 0 | 1) => Err(Stop::Memory.into()),
            (Some(room), seed) => Ok((room >> 20, seed)),
        }
    });
    assert_eq!(outcome.unwrap(), (192, 2));
}

#[test]
fn a_limit_ends_all_calculi_with_its_own_reason() {
    for threads in [1, 2] {
        let mut compiler = compiler(DEFAULT, threads);
        let limits = Limits::default();
        compiler.options.limits = limits.clone();
        let outcome = compiler.in_turns(&formula(CLAUSES), SHARES, Results::Same, |own| -> Result<(), Error> {
            loop {
                own.options.limits.spend(LOT as usize);
                own.options.limits.check()?;
                if own.rules.name.contains("linear") {
                    limits.raise(Stop::Time);
                }
            }
        });
        assert!(matches!(outcome, Err(Error::Stopped(Stop::Time))));
    }
}
