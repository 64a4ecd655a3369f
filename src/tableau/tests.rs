//! Calculi on and off the bundled path, on structured clause sets, against truth tables.

use std::fmt::Write;

use super::Compiler;
use crate::base::limits::Limits;
use crate::base::source::Source;
use crate::circuit::{Circuit, Gate};
use crate::formula::{Formula, Projection};
use crate::language::RuleSet;
use crate::rewrite::Options;
use crate::sat::testing::{
    Table, holds, projected_count, projection, scope_of_atoms, scope_of_literals, structured_clauses,
};
use crate::sat::{ByLit, Clauses, Lit};

const VARIABLES: usize = 11;

const TECHNIQUES: [&str; 9] = [
    "Equivalences",
    "Subsumption",
    "Blocked-Clauses",
    "Elimination",
    "Backbone",
    "Vivification",
    "Sparsification",
    "Keep-Defined",
    "Forget-Defined",
];

/// All of `ddnnf` but its `Init`.
const AFTER_INIT: &str =
    "use ddnnf { Unit, Share, And-Separate, Split, True-Up, And-True-Up }  strategy main = depth-first";

struct Case {
    clauses: Clauses,
    kept: ByLit<bool>,
    text: String,
}

impl Case {
    fn new(random: &mut fastrand::Rng, scope: fn(&mut fastrand::Rng, usize) -> ByLit<bool>) -> Case {
        let clauses = structured_clauses(random, VARIABLES);
        let mut text = format!("p cnf {VARIABLES} {}\n", clauses.len());
        for clause in clauses.iter() {
            clause.iter().for_each(|literal| write!(text, "{} ", literal.to_dimacs()).unwrap());
            text += "0\n";
        }
        Case { clauses, kept: scope(random, VARIABLES), text }
    }

    fn formula(&self) -> Formula {
        Formula::parse(Source::new("input", self.text.as_str())).unwrap()
    }

    fn scope(&self) -> String {
        let kept = (0..VARIABLES).flat_map(Lit::both).filter(|&literal| self.kept[literal]);
        kept.map(|literal| format!("{:+},", literal.to_dimacs())).collect()
    }

    fn projection(&self) -> Projection {
        Projection { keep: Some(self.scope().parse().unwrap()), ..Projection::default() }
    }

    fn expect_count(&self, count: impl ToString, label: &str) {
        let expected = projected_count(&self.clauses, &self.kept).to_string();
        assert_eq!(count.to_string(), expected, "{label} keeping {} of {}", self.scope(), self.text);
    }

    fn check_count(&self, compiler: &mut Compiler, label: &str) {
        self.expect_count(compiler.count(&self.formula(), &self.projection()).unwrap(), label);
    }

    fn check_circuit(&self, compiler: &mut Compiler, label: &str) {
        let circuit = compiler.compile(&self.formula(), &self.projection()).unwrap();
        let is_right = table_of(&circuit) == projection(&self.clauses, &self.kept);
        assert!(is_right, "{label} keeping {} of {}", self.scope(), self.text);
    }
}

fn table_of(circuit: &Circuit) -> Table {
    let mut tables: Vec<Table> = Vec::new();
    for (_, gate, children) in circuit.dag.iter() {
        let value = |row: usize| match gate {
            Gate::Literal(literal) => holds(row, literal),
            Gate::And => children.iter().all(|&child| tables[child as usize][row]),
            Gate::Or => children.iter().any(|&child| tables[child as usize][row]),
        };
        tables.push((0..1 << VARIABLES).map(value).collect());
    }
    tables.pop().unwrap()
}

fn compiler(rules: &str, options: Options) -> Compiler {
    Compiler::new(RuleSet::parse(&Source::new("calculus", rules)).unwrap_or_else(|it| panic!("{it}")), options)
}

fn on_one_thread() -> Options {
    Options { threads: Some(1.try_into().unwrap()), ..Options::default() }
}

/// A count and two circuits for each round. `meaning` turns the input's clauses into those that the rules compile.
fn check_calculus(rules: &str, options: Options, rounds: usize, meaning: impl Fn(&mut Clauses)) {
    let mut random = fastrand::Rng::with_seed(rules.len() as u64 + options.disabled.concat().len() as u64);
    let label = format!("{rules} without {:?}", options.disabled);
    let mut compiler = compiler(rules, options);
    for _ in 0..rounds {
        let [mut atoms, mut literals] = [scope_of_atoms, scope_of_literals].map(|it| Case::new(&mut random, it));
        meaning(&mut atoms.clauses);
        meaning(&mut literals.clauses);
        atoms.check_count(&mut compiler, &label);
        atoms.check_circuit(&mut compiler, &label);
        literals.check_circuit(&mut compiler, &label);
    }
}

#[test]
fn all_techniques_in_sequence_keep_the_projection_and_the_count() {
    check_calculus("use ddnnf", on_one_thread(), 400, |_| {});
}

#[test]
fn each_technique_can_be_taken_out_or_run_alone() {
    for technique in TECHNIQUES {
        let others = TECHNIQUES.into_iter().filter(|&other| other != technique).map(String::from).collect();
        for disabled in [vec![technique.to_owned()], others] {
            check_calculus("use ddnnf", Options { disabled, ..on_one_thread() }, 25, |_| {});
        }
    }
    for all in ["techniques", "Preprocess", "Skip"] {
        check_calculus("use ddnnf", Options { disabled: vec![all.into()], ..on_one_thread() }, 25, |_| {});
    }
}

#[test]
fn an_init_may_build_any_clause_set_and_pack_it_in_any_way() {
    let inits = [
        "op copy/1  rule Clause: copy(or(K...)) => or(K..., K...)  rule Unit-Clause: copy(K) => K
         rule Init: compile(and(C...)) => true // simplify(and(copy(C)...))",
        "rule Init: compile(F) => true // simplify(simplify(F) & true)",
        "rule Init: compile(F) => true // G if G := simplify(F)",
        "op pack/1 primitive  rule Init: compile(F) => true // pack(F)",
        "op pack/1 primitive  rule Init: compile(F) => true // pack(keep_defined(eliminate(backbone(F), 2)))",
        // The second technique starts from a draft that the first has moved on from.
        "rule Init: compile(F) => true // simplify(vivify(G)) if G := subsume(F), H := eliminate(G, 9)",
    ];
    for init in inits {
        check_calculus(&format!("{init}  {AFTER_INIT}"), on_one_thread(), 40, |_| {});
    }

    let with_more = "op x1/0, x2/0, x3/0  rule Init: compile(F) => true // simplify(F & x1 & (x2 | ~x3))";
    check_calculus(&format!("{with_more}  {AFTER_INIT}"), on_one_thread(), 80, |clauses| {
        clauses.push([Lit::new(0, true)]);
        clauses.push([Lit::new(1, true), Lit::new(2, false)]);
    });
}

#[test]
fn a_count_keeps_its_scope_where_simplify_is_not_the_whole_tableau() {
    let inits = [
        "x1 // simplify(restrict(simplify(F), x1))",
        "true // simplify(simplify(F) & x1)",
        "true / F & (true // simplify(restrict(F, x1)) & x1 // true)",
    ];
    let mut random = fastrand::Rng::with_seed(3);
    for init in inits {
        let mut compiler =
            compiler(&format!("op x1/0  rule Init: compile(F) => {init}  {AFTER_INIT}"), on_one_thread());
        for _ in 0..80 {
            let mut case = Case::new(&mut random, scope_of_atoms);
            case.clauses.push([Lit::new(0, true)]);
            Lit::both(0).into_iter().for_each(|literal| case.kept[literal] = true);
            case.check_count(&mut compiler, init);
        }
    }
}

#[test]
fn a_rule_may_rebuild_each_label() {
    // The first hands the clauses on as they are, the second adds a resolvent, and the others drop or shorten some.
    let labels = [
        "and(C, Cs...) := F, G := and(C, Cs...)",
        "and(or(A:atom, P...), or(~A, Q...), Cs...) := F, G := and(or(A, P...), or(~A, Q...), or(P..., Q...), Cs...)",
        "F != true, F != false, G := sparsify(F)",
        "F != true, F != false, G := vivify(F)",
    ];
    for label in labels {
        let rules = format!(
            "op pack/1 primitive  rule Init: compile(F) => true // pack(F)
             rule Rebuild: L:literal // F => L / F & or(true // simplify(G)) if {label}  {AFTER_INIT}"
        );
        check_calculus(&rules, on_one_thread(), 60, |_| {});
    }
}

#[test]
fn a_file_may_bring_its_own_preprocessing() {
    let plans = [
        "rule Mine preprocesses: mine(F) => forget_defined(keep_defined(drop_blocked(F)), 20)",
        // It looks inside a draft whose scope has changed, so the count must do without that.
        "rule Mine preprocesses: mine(F) => and(C...) & true if and(C...) := forget_defined(keep_defined(F), 20)",
        "rule Mine preprocesses: mine(F) => stuck(subsume(F))",
    ];
    for plan in plans {
        let rules = format!("use ddnnf  op mine/1, stuck/1  {plan}");
        check_calculus(&rules, on_one_thread(), 50, |_| {});

        let mut compiler = compiler(&rules, Options { statistics: true, ..on_one_thread() });
        Case::new(&mut fastrand::Rng::with_seed(1), scope_of_atoms).check_circuit(&mut compiler, plan);
        let fired = compiler.statistics().preprocessing.iter().filter(|row| row.fired > 0);
        assert_eq!(fired.map(|row| (row.name.as_str(), row.fired)).collect::<Vec<_>>(), [("Mine", 1)]);
    }
}

#[test]
fn other_heuristics_and_other_targets_keep_the_meaning() {
    let split = "rule Split: L // F => L / F & (K // restrict(F, K) | complement(K) // restrict(F, complement(K)))";
    let weighted = format!(
        "use ddnnf {{ Init, Unit, Share, And-Separate, True-Up, And-True-Up }}  op branch_by/4 primitive
         {split} if K := branch_by(F, -100, 500, 0)  strategy main = depth-first"
    );
    for rules in [weighted.as_str(), "use obdd"] {
        check_calculus(rules, Options { disabled: vec!["techniques".into()], ..on_one_thread() }, 40, |_| {});
        check_calculus(rules, on_one_thread(), 40, |_| {});
    }

    let mut random = fastrand::Rng::with_seed(4);
    for rules in ["use dpll", "use factoring", "use clausal", "use project"] {
        let mut compiler = compiler(rules, Options { disabled: vec!["Backbone".into()], ..on_one_thread() });
        for _ in 0..60 {
            Case::new(&mut random, scope_of_literals).check_circuit(&mut compiler, rules);
        }
    }
}

#[test]
fn the_rivals_of_the_default_keep_the_projection_and_the_count() {
    check_calculus("use bottom-up", on_one_thread(), 300, |_| {});
    check_calculus("use linear", on_one_thread(), 100, |_| {});
    // Preprocessing leaves little of so small a formula.
    for seed in 0..3 {
        let options = Options { disabled: vec!["techniques".into()], seed, ..on_one_thread() };
        check_calculus(&format!("use bottom-up{}", " ".repeat(seed as usize)), options, 100, |_| {});
    }
    for technique in TECHNIQUES {
        check_calculus("use bottom-up", Options { disabled: vec![technique.into()], ..on_one_thread() }, 10, |_| {});
    }
}

/// The rule `Waste` never fires, but makes enough terms at each leaf for a collection, and with no memory to spare
/// each major one empties the memo.
#[test]
fn collections_and_evictions_change_no_result() {
    let waste = "use int  op pile/2, on/2, pack/1 primitive
        rule Piled: pile(0, _) => false  rule Pile: pile(N:int, T) => pile(N - 1, on(N, T))
        rule Waste: true // F => true // F if pile(12000, F)
        rule Init: compile(F) => true // pack(F)";
    let rebuild = "rule Rebuild: L:literal // F => L / F & or(true // simplify(subsume(F))) if F != true, F != false";
    let mut random = fastrand::Rng::with_seed(6);
    for rest in [AFTER_INIT.into(), format!("{rebuild}  {AFTER_INIT}")] {
        let options = Options { limits: Limits::unwatched(1), ..on_one_thread() };
        let mut compiler = compiler(&format!("{waste}  {rest}"), options);
        let mut collections = 0;
        for _ in 0..24 {
            let case = Case::new(&mut random, scope_of_atoms);
            case.check_count(&mut compiler, &rest);
            collections += compiler.statistics().collections;
        }
        assert!(collections >= 50, "only {collections} collections");
    }
}
