//! The checkers against forged proofs.

use dashu_int::IBig;

use super::{is_locally_confluent, is_weakly_orthogonal, recurs, terminates};
use crate::base::budget::Budget;
use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::check::guarded::model::{Logic, System, Values};
use crate::check::guarded::proof::{Component, Join, Reason, Recurrence, Termination};
use crate::check::guarded::search::{Prover, find_join, find_recurrence};
use crate::check::guarded::stand_ins::Terminating;
use crate::check::linear::{Auditor, Finder};
use crate::check::question::Steps;
use crate::language::RuleSet;

const ORDERED: Steps = Steps { is_ordered: true, is_innermost: false };

/// The oracle solves, so a forgery fails for what it claims and not for want of a lemma.
fn with_logic<T>(rules: &str, steps: Steps, test: impl FnOnce(Logic<'_, '_>) -> T) -> T {
    let set =
        RuleSet::parse(&Source::new("rules", format!("use int  op f/1, g/1, h/2, s/1, a/0, b/0  {rules}"))).unwrap();
    let rules = Vec::from_iter(&set.rules);
    let system = &System::new(&set, &rules, &rules, steps).unwrap();
    let limits = Limits::default();
    let budget = &Budget::new(&limits);
    test(Logic { system, oracle: &Finder::new(budget), budget })
}

fn joins(logic: Logic<'_, '_>) -> Vec<Join> {
    logic.peaks().unwrap().iter().map(|peak| find_join(logic, peak).unwrap()).collect()
}

fn ranked(logic: Logic<'_, '_>, values: Values) -> Termination {
    Termination { values, joins: Vec::new(), components: Prover { logic, values }.components(&logic.calls().unwrap()) }
}

#[test]
fn a_peak_that_has_two_results_has_no_join() {
    with_logic("rule x: f(N:int) => a if N >= 0  rule y: f(N:int) => b if N <= 0", Steps::ALL, |logic| {
        for forged in [vec![], vec![Join::Impossible], vec![Join::Trivial], vec![Join::Met]] {
            assert!(!is_locally_confluent(logic, &forged) && !is_weakly_orthogonal(logic, &forged));
        }
    });
}

#[test]
fn a_join_holds_only_for_the_rules_that_it_was_found_for() {
    let rules = |second: &str| {
        format!("rule x: f(N:int) => g(N)  rule y: f(N:int) => a  rule z: g(N:int) => a if N > 0  {second}")
    };
    let honest = with_logic(&rules("rule w: g(N:int) => a if N <= 0"), Steps::ALL, |logic| {
        let honest = joins(logic);
        assert!(matches!(honest[0], Join::Cases(..)) && is_locally_confluent(logic, &honest));
        assert!(!is_weakly_orthogonal(logic, &honest), "it takes steps");
        honest
    });
    for second in ["rule w: g(N:int) => a if N < 0", "rule w: g(N:int) => N if N <= 0"] {
        assert!(!with_logic(&rules(second), Steps::ALL, |logic| is_locally_confluent(logic, &honest)), "{second}");
    }
}

#[test]
fn no_criterion_holds_where_a_step_in_a_variable_matters() {
    let is_orthogonal = |rules| with_logic(rules, Steps::ALL, |logic| is_weakly_orthogonal(logic, &joins(logic)));
    assert!(is_orthogonal("rule x: h(N:int, N) => a if N > 0"));
    assert!(!is_orthogonal("rule x: h(X, X) => a"));
    assert!(!is_orthogonal("rule x: f(X) => a if X == b"));
    for rules in ["rule x: f(X:constant) => X  rule y: a => s(b)", "rule x: f(X) => a if not X := g(X)"] {
        assert!(!with_logic(rules, Steps::ALL, |logic| is_locally_confluent(logic, &joins(logic))), "{rules}");
    }
}

#[test]
fn forged_rankings_are_refused() {
    let rules = "rule x: h(M:int, N:int) => h(M - 1, N + 1) if M > 0  rule y: h(M:int, N:int) => h(M, N - 1) if N > 0";
    with_logic(rules, Steps::ALL, |logic| {
        let honest = ranked(logic, Values::OfNormalForms);
        assert!(terminates(logic, &honest));
        let no_lemmas = Default::default();
        assert!(!terminates(Logic { oracle: &Auditor(&no_lemmas), ..logic }, &honest));

        type Forgery = fn(&mut Vec<IBig>, &mut IBig, &mut Vec<usize>, &mut Vec<Component>);
        let forgeries: [(&str, Forgery); 5] = [
            ("the rest is left out", |_, _, _, rest| rest.clear()),
            ("the rest is open", |_, _, _, rest| rest[0].reason = Reason::Open),
            ("a call that keeps the rank is removed", |_, _, removed, _| *removed = vec![0, 1]),
            ("the rank has no bound", |_, constant, _, _| *constant = IBig::from(-2)),
            ("a call raises the rank", |factors, _, _, _| *factors = vec![IBig::ONE, IBig::from(-1)]),
        ];
        for (fault, forge) in forgeries {
            let mut forged = honest.clone();
            let Reason::Ranking { ranking, removed, rest } = &mut forged.components[0].reason else {
                panic!("no ranking")
            };
            let rank = &mut ranking.0[0];
            forge(&mut rank.factors, &mut rank.constant, removed, rest);
            assert!(!terminates(logic, &forged), "{fault}");
        }

        let mut forged = honest.clone();
        forged.components[0].calls.pop();
        assert!(!terminates(logic, &forged), "a call of the cycle is left out");
    });
}

#[test]
fn a_value_counts_only_if_it_is_unique() {
    let rules = "rule x: h(X, Y) => h(X - Y, Y) if X > 0, Y > 0  rule one: a => 1  rule zero: a => 0";
    assert!(!with_logic(rules, Steps::ALL, |logic| terminates(logic, &ranked(logic, Values::Unique))));
    assert!(!with_logic(rules, Steps::ALL, |logic| terminates(logic, &ranked(logic, Values::OfNormalForms))));
    let as_the_engine = Steps { is_innermost: true, ..ORDERED };
    assert!(with_logic(rules, as_the_engine, |logic| terminates(logic, &ranked(logic, Values::Unique))));
}

#[test]
fn stand_ins_must_cover_all_that_a_call_reaches() {
    with_logic("rule x: f(s(X)) => f(g(X))  rule y: g(X) => s(X)", Steps::ALL, |logic| {
        let mut forged = ranked(logic, Values::OfNormalForms);
        forged.components[0].reason =
            Reason::StandIns(Terminating::prove(logic.system, vec![0], logic.budget).unwrap());
        assert!(!terminates(logic, &forged));
    });
}

#[test]
fn forged_recurrent_sets_are_refused() {
    let rules = "rule x: f(0) => a  rule y: f(N:int) => s(f(N - 1))";
    with_logic(rules, ORDERED, |logic| {
        let is_accepted = |found: &Recurrence| recurs(logic, found).is_some();
        let honest = find_recurrence(logic, &is_accepted).unwrap();
        type Forgery<'f> = &'f dyn Fn(&mut Recurrence);
        let forgeries: [(&str, Forgery<'_>); 4] = [
            ("the first rule may apply", &|forged| forged.context.clauses.clear()),
            ("the example is not in the set", &|forged| forged.example.bind(0, logic.system.terms.numeral(3.into()))),
            ("there is no move", &|forged| forged.moves.clear()),
            ("the start does not come back", &|forged| forged.moves[0].position.clear()),
        ];
        for (fault, forge) in forgeries {
            let mut forged = honest.clone();
            forge(&mut forged);
            assert!(!is_accepted(&forged), "{fault}");
        }
    });

    // The set `N < -1` is kept, and `N < 0` is not, since it has -1.
    with_logic("rule y: f(N:int) => f(2 * N + 2) if N < 0", ORDERED, |logic| {
        let mut found = find_recurrence(logic, &|found| recurs(logic, found).is_some()).unwrap();
        found.context = logic.system.context_of(0, 1);
        assert!(recurs(logic, &found).is_none());
    });
}
