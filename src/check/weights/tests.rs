//! What weights prove, what they must not, and forged rounds.

use super::demands::{Scheme, Unknown};
use super::obligation::Problem;
use super::{prove, search, verify};
use crate::base::budget::Budget;
use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::check::finding::Verdict;
use crate::language::RuleSet;

fn parse(rules: &str) -> RuleSet {
    let operators = "use int  use formula  op mentions/2 primitive, assign/3 primitive
        op f/1, g/2, a/0, l/*, m/*, s/* comm, u/2 assoc comm";
    RuleSet::parse(&Source::new("rules", format!("{operators}  rule r: {rules}"))).unwrap()
}

fn is_proved(rules: &str) -> bool {
    let set = parse(rules);
    prove(&set, &Vec::from_iter(&set.rules), &Budget::new(&Limits::default())).unwrap().verdict == Verdict::Yes
}

#[test]
fn each_rule_that_ends_has_a_neighbour_that_does_not() {
    let pairs = [
        ["f(l(X...)) => l(f(X)...)", "f(l(X...)) => l(f(l(X))...)"],
        [
            "l(A..., m(X, B...), C...) => l(A..., X, m(B...), C...)",
            "l(A..., m(X, B...), C...) => l(A..., m(B..., X), C...)",
        ],
        ["f(l(m(X...)...)) => l(X... ...)", "f(l(m(X...)...)) => f(l(m(X...)..., m(X... ...)))"],
        ["s(g(K, X)..., f(K)) => s(X..., K)", "s(X..., f(K)) => s(g(K, X)..., f(K))"],
        ["u(X, X) => X", "u(f(X), Y) => u(X, f(Y))"],
        ["l(K:literal, R...) => l(or(K), R...)", "l(K, R...) => l(or(K), R...)"],
        ["s(K:atom, R...) => s(~K, R...)", "s(K:literal, R...) => s(f(K), R...)"],
        ["l(M:int, N:int, R...) => l(M + N, R...)", "l(M:int, N:int, R...) => l(M + N, M, R...)"],
        ["g(X, Y) => X if f(X) == a", "g(X, Y) => X if g(Y, X) == a"],
        [
            "g(K:literal, F) => g(K, assign(F, K, true)) if mentions(F, K)",
            "g(K:literal, F) => g(K, assign(F, K, true))",
        ],
        [
            "g(K:atom, F) => g(K, assign(F, K, false)) if mentions(F, K)",
            "g(K:atom, F) => g(K, assign(F, K, false)) if not mentions(F, K)",
        ],
        ["l(A..., X, Y, B...) => l(A..., Y, X, B...) if X > Y", "l(A..., X, Y, B...) => l(A..., Y, X, B...) if X >= Y"],
        [
            "l(A..., g(X, V), g(Y, W), B...) => l(A..., g(Y, W), g(X, V), B...) if Y < X",
            "l(A..., g(X, V), g(Y, W), B...) => l(A..., g(Y, W), g(X, V), B...) if W < X",
        ],
    ];
    for [ends, goes_on] in pairs {
        assert!(is_proved(ends), "{ends}");
        assert!(!is_proved(goes_on), "{goes_on}");
    }
    let swap = "l(A..., X, Y, B...) => l(A..., Y, X, B...)";
    assert!(!is_proved(&format!("{swap} if X > Y  rule back: {swap} if X < Y")));
}

#[test]
fn a_guard_says_nothing_if_rules_rewrite_its_answer() {
    let swap = "l(A..., X, Y, B...) => l(A..., Y, X, B...) if X > Y";
    let assign = "g(K:literal, F) => g(K, assign(F, K, true)) if mentions(F, K)";
    for (rule, forger) in
        [(swap, "false => true"), (swap, "_ > _ => true"), (assign, "or(or(X...)...) => and(or(X...)...)")]
    {
        assert!(is_proved(rule) && is_proved(forger), "{forger}");
        assert!(!is_proved(&format!("{rule}  rule forger: {forger}")), "{rule}, {forger}");
    }
}

#[test]
fn forged_rounds_are_refused() {
    let set = parse("f(a) => a  rule turn: g(X, Y) => g(Y, X)");
    let problem = Problem::new(&set, &Vec::from_iter(&set.rules)).unwrap();
    let honest = search::rounds(&problem, &Budget::new(&Limits::default()));
    let left = verify::left_after(&problem, &honest).unwrap();
    assert!(left.obligations == [1] && !left.only_sort);

    let weight =
        |name| *problem.unknown(Unknown::Weight(set.signature.symbol(name))).coefficients.keys().next().unwrap();
    type Forgery<'f> = &'f dyn Fn(&mut verify::Round);
    let forgeries: [(&str, Forgery<'_>); 4] = [
        ("a rule that keeps the weight is removed", &|round| round.removed.push(1)),
        ("a weight is negative", &|round| _ = round.values.insert(weight("g"), (-1).into())),
        ("the removed rule loses nothing", &|round| round.values.clear()),
        ("a sum is doubled", &|round| round.scheme = Scheme::Doubling(set.signature.symbol("u").unwrap())),
    ];
    for (fault, forge) in forgeries {
        let mut forged = honest.clone();
        forge(&mut forged[0]);
        assert!(verify::left_after(&problem, &forged).is_none(), "{fault}");
    }
}
