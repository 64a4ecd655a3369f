//! Finds a linear ranking function, by Farkas's lemma (Podelski and Rybalchenko, 2004).
//!
//! A form is not negative where some constraints hold if it is a sum of them, with factors that are not negative. That
//! is linear in those factors and in the ranking's, so one linear program finds both. Taking away the calls that fall,
//! and ranking the rest anew, gives lexicographic functions.

use std::collections::{BTreeMap, BTreeSet};

use dashu_base::{Gcd, UnsignedAbs};
use dashu_int::IBig;

use crate::check::guarded::model::{Call, Fact, Logic, Measure, Role, Transition, Values};
use crate::check::guarded::proof::{Rank, Ranking};
use crate::check::linear::{Linear, scaled_solution};
use crate::term::open::{Fun, Term};

/// For one linear program.
const WORK: u64 = 5_000_000;
/// No place lies deeper in an argument.
const LONGEST_PATH: usize = 3;

/// The plainest are tried first.
const FAMILIES: [fn(&Measure) -> bool; 4] = [
    |measure| matches!(measure, Measure::Numeral { .. }),
    |measure| matches!(measure, Measure::Height(_)),
    |measure| !matches!(measure, Measure::Height(_)),
    |measure| !matches!(measure, Measure::Size(_)),
];

/// A ranking, and the positions of the calls that it removes.
pub(super) fn find_ranking(logic: Logic<'_, '_>, calls: &[Call], values: Values) -> Option<(Ranking, Vec<usize>)> {
    let all = measures(logic, calls);
    let mut tried = Vec::new();
    for is_member in FAMILIES {
        let mut template = all.clone();
        template.0.values_mut().for_each(|rank| rank.measures.retain(is_member));
        let chosen: Vec<_> = template.0.values().map(|rank| rank.measures.clone()).collect();
        if chosen.iter().all(Vec::is_empty) || tried.contains(&chosen) {
            continue;
        }
        tried.push(chosen);

        let of_call = |call| logic.transitions(call, template.ranks(call)?.map(|it| &it.measures[..]), values).ok();
        let transitions = calls.iter().map(of_call).collect::<Option<Vec<_>>>()?;
        for strict in 0..calls.len() {
            if let Some(ranking) = solve(logic, &template, calls, &transitions, strict) {
                let removed = falling(logic, &ranking, calls, &transitions)?;
                return (!removed.is_empty()).then_some((ranking, removed));
            }
        }
    }
    None
}

/// The measures that the calls look at or change.
fn measures(logic: Logic<'_, '_>, calls: &[Call]) -> Ranking {
    let terms = &logic.system.terms;
    let mut ranking = Ranking::default();
    for call in calls {
        let tested = call.context.clauses.iter().flatten().flat_map(Fact::terms).flat_map(Term::variables);
        let tested: BTreeSet<_> = tested.collect();
        let is_number = |term: &Term| match terms.role(term) {
            Role::Variable => {
                call.context.variable(term).is_some_and(|it| it.is_integer())
                    || term.variables().all(|it| tested.contains(&it))
            }
            role => matches!(role, Role::Numeral(_) | Role::Arithmetic(_)),
        };
        for redex in [&call.from, &call.to] {
            let mut found = Vec::new();
            for (argument, term) in redex.args().iter().enumerate().filter(|_| terms.has_fixed_arguments(redex)) {
                let mut pending = vec![(term, Vec::<(Fun, usize)>::new())];
                while let Some((part, path)) = pending.pop() {
                    if is_number(part) {
                        found.push(Measure::Numeral { argument, path });
                    } else if terms.is_rigid(part) && terms.has_fixed_arguments(part) && path.len() < LONGEST_PATH {
                        let below = |(at, inner)| Some((inner, [&path[..], &[(part.root()?, at)]].concat()));
                        pending.extend(part.args().iter().enumerate().filter_map(below));
                    }
                }
                if !is_number(term) && !term.args().is_empty() {
                    found.extend([Measure::Size(argument), Measure::Height(argument)]);
                }
            }
            let own = &mut ranking.0.entry(redex.root().expect("a call is no variable")).or_default().measures;
            for measure in found {
                if !own.contains(&measure) {
                    own.push(measure);
                }
            }
        }
    }
    ranking
}

/// A form over the quantities of a transition, whose coefficients are forms over the unknowns of the program. The key
/// `None` is for its constant.
type Parametric = BTreeMap<Option<usize>, Linear>;

fn add_product(sum: &mut Parametric, unknown: usize, form: &Linear, sign: &IBig) {
    let entries = form.coefficients.iter().map(|(&quantity, it)| (Some(quantity), it)).chain([(None, &form.constant)]);
    for (key, coefficient) in entries {
        sum.entry(key).or_default().add_multiple(&(sign * coefficient), &Linear::unknown(unknown));
    }
}

struct Program {
    constraints: Vec<Linear>,
    unknowns: usize,
}

impl Program {
    /// Demands that the form is at least `least` wherever the premises hold.
    fn demand(&mut self, mut form: Parametric, least: i64, premises: &[Linear]) {
        for premise in premises {
            add_product(&mut form, self.unknowns, premise, &IBig::NEG_ONE);
            self.constraints.push(Linear::unknown(self.unknowns));
            self.unknowns += 1;
        }
        self.constraints.push(form.remove(&None).unwrap_or_default().plus(-least));
        for coefficient in form.into_values() {
            self.constraints.extend([-&coefficient, coefficient]);
        }
    }
}

/// A ranking that no call raises, and that one of them lowers from zero or more.
fn solve(
    logic: Logic<'_, '_>,
    template: &Ranking,
    calls: &[Call],
    transitions: &[Vec<Transition>],
    strict: usize,
) -> Option<Ranking> {
    // Each operator has an unknown for each measure, and then one for its constant.
    let mut program = Program { constraints: Vec::new(), unknowns: 0 };
    let mut firsts = BTreeMap::new();
    for (&top, rank) in &template.0 {
        firsts.insert(top, program.unknowns);
        program.unknowns += rank.measures.len() + 1;
    }
    let add_rank = |sum: &mut Parametric, redex: &Term, measures: &[Linear], sign: IBig| {
        let first = firsts[&redex.root().expect("a call is no variable")];
        for (at, form) in measures.iter().chain([&Linear::number(1)]).enumerate() {
            add_product(sum, first + at, form, &sign);
        }
    };

    for (at, (call, cases)) in calls.iter().zip(transitions).enumerate() {
        for Transition { constraints, before, after } in cases {
            let mut form = Parametric::new();
            add_rank(&mut form, &call.from, before, IBig::ONE);
            if at == strict {
                program.demand(form.clone(), 0, constraints);
            }
            add_rank(&mut form, &call.to, after, IBig::NEG_ONE);
            program.demand(form, i64::from(at == strict), constraints);
        }
    }

    let mut solution = scaled_solution(&program.constraints, &logic.budget.share(WORK))?;
    solution.retain(|&unknown, value| {
        unknown < template.0.values().map(|it| it.measures.len() + 1).sum() && !value.is_zero()
    });
    let divisor =
        solution.values().map(UnsignedAbs::unsigned_abs).reduce(|a, b| a.gcd(b)).map_or(IBig::ONE, IBig::from);
    let value = |unknown: usize| solution.get(&unknown).map_or(IBig::ZERO, |value| value / &divisor);
    let rank = |(top, own): (&Fun, &Rank)| {
        let end = firsts[top] + own.measures.len();
        (
            *top,
            Rank {
                measures: own.measures.clone(),
                factors: (firsts[top]..end).map(value).collect(),
                constant: value(end),
            },
        )
    };
    Some(Ranking(template.0.iter().map(rank).collect()))
}

/// Asks the oracle all that the checker will, so that it has the lemmas.
fn falling(
    logic: Logic<'_, '_>,
    ranking: &Ranking,
    calls: &[Call],
    transitions: &[Vec<Transition>],
) -> Option<Vec<usize>> {
    let mut removed = Vec::new();
    for (at, (call, cases)) in calls.iter().zip(transitions).enumerate() {
        let mut falls = true;
        for case in cases {
            let [before, after] = Ranking::values(ranking.ranks(call)?, case);
            let holds = |claim: Linear| logic.oracle.refutes(&[&case.constraints[..], &[claim.opposite()]].concat());
            if !holds(&before - &after) {
                return None;
            }
            falls &= holds((&before - &after).plus(-1)) && holds(before);
        }
        if falls {
            removed.push(at);
        }
    }
    Some(removed)
}
