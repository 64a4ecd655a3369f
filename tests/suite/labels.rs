//! The primitives that heuristics are made of, preprocessing as rules, and `obdd`.

use linkless::{Compiler, Format, Options, Projection, RuleSet, Source};

use crate::support::{compile, compiler, dimacs, formula, keeping, random_clauses, rewrite, rewriter, run};

fn own(rules: &str, options: Options) -> Compiler {
    Compiler::new(RuleSet::parse(&Source::new("mine", rules)).unwrap_or_else(|it| panic!("{it}")), options)
}

fn count(compiler: &mut Compiler, text: &str) -> String {
    compiler.count(&formula(text), &Projection::default()).unwrap().to_string()
}

#[test]
fn a_projection_loses_no_unit_that_shows_when_equivalent_literals_are_merged() {
    let unit = "p cnf 4 6\nc p show 2 4 0\n-3 2 0\n-4 1 0\n3 -1 0\n-2 3 0\n-1 -4 0\n4 1 0\n";
    let conflict = "p cnf 3 5\nc p show 0\n-1 -3 0\n1 -3 0\n3 -2 0\n2 1 0\n3 2 -1 0\n";
    let mut ddnnf = compiler("ddnnf", Options::default());
    assert_eq!([unit, conflict].map(|text| count(&mut ddnnf, text)), ["1", "0"]);
    assert_eq!(compile(&mut ddnnf, unit, &Projection::default(), Format::Prefix).unwrap(), "and(not(x4),x2)\n");
}

#[test]
fn the_primitives_answer_for_ordinary_formulas() {
    let declared = "use tableau  op atoms/1 primitive, occurrences/2 primitive, satisfiable/1 primitive,
        first/1 primitive, index/1 primitive, activity/2 primitive, width/1 primitive";
    let mut engine = rewriter(declared, &Options::default());
    for (term, expected) in [
        ("atoms((b -> ~a) & (a | f(c)))", "and(a,b,f(c))"),
        ("row(atoms(~a), atoms(false))", "row(and(a),true)"),
        ("occurrences((a | b) & (a | b) & ~(a -> c), a)", "3"),
        ("row(occurrences(a <-> b, ~a), occurrences(a -> b, ~a), occurrences(a -> b, a))", "row(1,1,0)"),
        ("occurrences(a, a & b)", "occurrences(a,and(a,b))"),
        (
            "row(satisfiable((a <-> b) & (a <-> ~b)), satisfiable(a & (~a | b)), satisfiable(false))",
            "row(false,true,false)",
        ),
        ("row(first(x10 | ~x9 & x11), first(true))", "row(x9,first(true))"),
        ("row(index(x12), index(x012), activity(a | b, a), width(a | b))", "row(12,index(x012),0,0)"),
    ] {
        assert_eq!(rewrite(&mut engine, term).unwrap(), expected, "{term}");
    }
}

#[test]
fn a_formulas_atoms_are_numbered_as_they_are_first_written() {
    let numbered = |number: usize| {
        let rules = format!(
            "use tableau  op atoms/1 primitive, index/1 primitive, b/0
             rule Init: compile(F) => A // true if and(A, As...) := atoms(F), index(A) == {number}"
        );
        compile(&mut own(&rules, Options::default()), "f(a) & (z | ~b) | a", &Projection::default(), Format::Prefix)
    };
    assert_eq!([1, 2, 3, 4].map(|number| numbered(number).unwrap()), ["f(a)\n", "z\n", "b\n", "a\n"]);
}

/// The one rule that splits is stuck wherever a primitive differs from what rules find in the unpacked label.
#[test]
fn the_primitives_say_the_same_of_a_packed_label_as_of_its_clauses() {
    let rules = "use ddnnf { Init, Unit, Share, And-Separate }
        op atoms/1 primitive, occurrences/2 primitive, first/1 primitive, satisfiable/1 primitive
        op agrees/1, facts/1, plain/1
        rule Plain: plain(and(C...)) => theory(C...)
        rule Facts: facts(F) => theory(first(F), satisfiable(F), theory(A, occurrences(F, A), occurrences(F, ~A))...)
          if and(A...) := atoms(F)
        rule Empty: agrees(F) => true if atoms(F) == true, atoms(plain(F)) == true
        rule Agrees: agrees(F) => true if facts(F) == facts(plain(F))
        rule Split: L // F => L / F & (K // restrict(F, K) | complement(K) // restrict(F, complement(K)))
          if K := branch(F), agrees(F), agrees(restrict(F, K)), agrees(restrict(restrict(F, complement(K)), first(F)))
        strategy main = depth-first";
    let mut random = fastrand::Rng::with_seed(1);
    let mut audited = own(rules, Options::default());
    for _ in 0..10 {
        let text = dimacs(14, &random_clauses(&mut random, 14, 30, 2..=4));
        assert_eq!(count(&mut audited, &text), count(&mut compiler("ddnnf", Options::default()), &text));
    }
    assert!(audited.statistics().steps > 100);
}

/// P is a packed chain of clauses over x1 to x30. x31 and x32 are hidden, x33 is kept, and x34 only as positive.
#[test]
fn the_primitives_answer_for_a_packed_label_among_other_formulas() {
    let mut clauses: Vec<_> = (1..30).map(|at| vec![at, at + 1]).collect();
    clauses.push(vec![-1, -10]);
    let holds = |condition: &str| {
        let rules = format!(
            "use tableau  use preprocess  op pack/1 primitive, satisfiable/1 primitive, occurrences/2 primitive
             op units/1 primitive, link/1 primitive, x1/0, x2/0, x31/0, x32/0, x33/0, x34/0
             rule Init: compile(F) => x33 // true if P := pack(F), {condition}"
        );
        let scope = keeping(&((1..=30).map(|atom| format!("{atom},")).collect::<String>() + "33,+34"));
        compile(&mut own(&rules, Options::default()), &dimacs(34, &clauses), &scope, Format::Prefix).is_ok()
    };
    assert!(!holds("satisfiable(P) == false"));
    for condition in [
        "occurrences(~P, ~x2) == 2, occurrences(~P, x2) == 0",
        "satisfiable(restrict(restrict(P, ~x1), ~x2)) == false",
        "satisfiable(restrict(P & x33, ~x1 & ~x2)) == false",
        "not and(_...) := restrict(P, x1 & ~x1)",
        "units(P & x31 & x33) == x33",
        "kept(branch(P & (x31 | x32)))",
        "K:literal := link(P), not J:literal := link(x31 | x33)",
        // The first question lets the primitives note what they have seen of the conjunction.
        "satisfiable(P & x33), restrict(P & x33, ~x33) == false",
        "satisfiable(P & x31), simplify(P & x31) == P",
        "satisfiable(P & x33 & ~x33) == false, simplify(P & x33 & ~x33) == false",
        "has_hidden(x31 | x33), has_hidden(x34 | x33) == false, has_hidden(x31 & (x1 | x2)) == false",
        "clause_size(x31 & (x1 | x2)) == 2",
    ] {
        assert!(holds(condition), "{condition}");
    }
}

#[test]
fn depth_and_weights_steer_a_split() {
    // A chain of 41 is entered in its middle, and x1 occurs most.
    let mut clauses: Vec<_> = (1..41).map(|at| vec![at, at + 1]).collect();
    clauses.extend((42..46).map(|leaf| vec![1, leaf]));
    let chosen = |condition: &str| {
        let rules = format!(
            "use tableau  use int  op atoms/1 primitive, depth/2 primitive, width/1 primitive, branch_by/4 primitive
             rule Init: compile(G) => A // true if F := simplify(G), width(F) == 2, {condition}"
        );
        let atom =
            compile(&mut own(&rules, Options::default()), &dimacs(45, &clauses), &keeping("all"), Format::Prefix);
        atom.unwrap().trim().trim_start_matches('x').parse::<i32>().unwrap()
    };
    assert_eq!(chosen("A := branch_by(F, 100, 0, 0)"), 1);
    assert!((17..=21).contains(&chosen("A := branch_by(F, 0, 0, 100)")));
    assert!((17..=21).contains(&chosen("and(A, As...) := atoms(F), depth(F, A) == 0")));
}

#[test]
fn conflicts_raise_the_activity_of_their_atoms() {
    let rules = "use ddnnf { Init, Unit, Share, And-Separate }  use int  op activity/2 primitive
        rule Split-Active: L // F => L / F & (K // restrict(F, K) | complement(K) // restrict(F, complement(K)))
          if K := branch(F), activity(F, K) > 0
        rule Split: L // F => L / F & (K // restrict(F, K) | complement(K) // restrict(F, complement(K)))
          if K := branch(F)
        strategy main = depth-first";
    let mut options = Options::default();
    options.statistics = true;
    let mut compiler = own(rules, options);
    let mut active_splits = |clauses: &[Vec<i32>]| {
        count(&mut compiler, &dimacs(50, clauses));
        compiler.statistics().rules.iter().find(|row| row.name == "Split-Active").unwrap().fired
    };
    let mut clauses = random_clauses(&mut fastrand::Rng::with_seed(2), 50, 175, 3..=3);
    assert!(active_splits(&clauses) > 0);
    clauses.truncate(20);
    clauses.iter_mut().flatten().for_each(|literal| *literal = literal.abs());
    assert_eq!(active_splits(&clauses), 0, "positive clauses have no conflict");
}

/// Each input is one that only this technique makes anything of. With links allowed, `Init` alone gives a result.
#[test]
fn disabling_a_technique_takes_it_out() {
    let cases = [
        ("Subsumption", "(p | q) & (p | q | r)", "all", "or(p,q)"),
        ("Backbone", "(p | q) & (p | r) & (~q | ~r)", "all", "and(or(not(q),not(r)),p)"),
        ("Vivification", "(p | q | r) & (p | s) & (~s | q)", "all", "and(or(not(s),q),or(p,q),or(p,s))"),
        ("Sparsification", "(~p | q) & (~q | r) & (~p | r)", "all", "and(or(not(p),q),or(not(q),r))"),
        ("Equivalences", "(p | ~h) & (~p | h) & (h | q)", "p,q", "or(p,q)"),
        ("Elimination", "(p | h) & (q | ~h)", "p,q", "or(p,q)"),
        ("Blocked-Clauses", "(p | q) & (~p | ~q) & (q | r)", "+p,q,r", "and(or(p,q),or(q,r))"),
    ];
    let techniques = cases.map(|case| case.0);
    for (technique, input, kept, expected) in cases {
        let result = |disabled: Vec<&str>| {
            let mut options = Options::default();
            options.disabled = disabled.into_iter().map(String::from).collect();
            let mut projection = keeping(kept);
            projection.links = linkless::Links::Kept;
            compile(&mut own("use ddnnf { Init }", options), input, &projection, Format::Prefix).ok()
        };
        let alone = result(techniques.into_iter().filter(|&other| other != technique).collect());
        assert_ne!(alone, result(techniques.to_vec()), "{technique}");
        assert_eq!(alone, Some(format!("{expected}\n")), "{technique}");
    }
}

/// Gates over 30 inputs, which only definability makes short work of.
fn circuit() -> String {
    let mut random = fastrand::Rng::with_seed(3);
    let gate = |output: i32| {
        let [a, b] = [random.i32(1..output / 2), random.i32(output / 2..output)];
        [vec![-output, a, b], vec![-output, -a, -b], vec![output, -a, b], vec![output, a, -b]]
    };
    dimacs(300, &(31..=300).flat_map(gate).collect::<Vec<_>>())
}

#[test]
fn a_count_may_change_the_scope_for_any_init_that_simplifies_the_whole_input() {
    let split = "rule Split: L // F => L / F & (K // simplify(restrict(F, K)) | N // simplify(restrict(F, N)))
        if K := branch(F), N := complement(K)  strategy main = depth-first";
    let mut options = Options::default();
    options.max_steps = Some(500);
    for (init, inputs) in [("true // simplify(F)", 30), ("true // simplify(F & x1)", 29)] {
        let rules = format!("use tableau  op x1/0  rule Init: compile(F) => {init}  {split}");
        assert_eq!(count(&mut own(&rules, options.clone()), &circuit()), (1u64 << inputs).to_string(), "{init}");
    }
    let has_asked = format!("use tableau  op x1/0  rule Init: compile(F) => true // simplify(F) if kept(x1)  {split}");
    assert!(own(&has_asked, options.clone()).count(&formula(&circuit()), &Projection::default()).is_err());

    options.disabled = vec!["Forget-Defined".into()];
    assert!(compiler("ddnnf", options).count(&formula(&circuit()), &Projection::default()).is_err());
}

#[test]
fn a_loop_in_preprocessing_ends_at_the_step_limit_and_a_bad_hook_is_refused() {
    let mut options = Options::default();
    options.max_steps = Some(10);
    let outcome = own("use ddnnf  op mine/1  rule Mine preprocesses: mine(F) => mine(F)", options)
        .count(&formula("p | q"), &Projection::default());
    assert_eq!(outcome.err().unwrap().to_string(), "stopped: the step limit was reached");

    let outcome = own("use ddnnf  op mine/2  rule Mine preprocesses: mine(F, _) => F", Options::default())
        .count(&formula("p | q"), &Projection::default());
    assert!(outcome.err().unwrap().to_string().starts_with("error: mine:1: the rule `Mine` preprocesses, so"));
}

/// The subfunctions whose first variable matters, and leaves a model with either value.
fn forks(table: &[bool], found: &mut std::collections::BTreeSet<Vec<bool>>) {
    if table.len() > 1 {
        let (low, high) = table.split_at(table.len() / 2);
        if low != high && low.contains(&true) && high.contains(&true) {
            found.insert(table.to_vec());
        }
        forks(low, found);
        forks(high, found);
    }
}

#[test]
fn obdd_has_one_decision_for_each_subfunction_under_any_order() {
    let mut random = fastrand::Rng::with_seed(4);
    let mut obdd = compiler("obdd", Options::default());
    for _ in 0..60 {
        let count = random.usize(4..25);
        let clauses = random_clauses(&mut random, 9, count, 2..=4);
        let mut order: Vec<i32> = (1..=9).collect();
        random.shuffle(&mut order);
        let listed = random.usize(..=9);
        order[listed..].sort_unstable();

        let holds = |row: usize, literal: i32| {
            let place = order.iter().position(|&variable| variable == literal.abs()).unwrap();
            (row >> (8 - place) & 1 == 1) == (literal > 0)
        };
        let is_model = |row| clauses.iter().all(|clause| clause.iter().any(|&literal| holds(row, literal)));
        let mut expected = Default::default();
        forks(&(0..512).map(is_model).collect::<Vec<_>>(), &mut expected);

        let mut projection = Projection::default();
        projection.order = Some(order[..listed].iter().map(|it| format!("{it},")).collect::<String>().parse().unwrap());
        let circuit = compile(&mut obdd, &dimacs(9, &clauses), &projection, Format::Nnf).unwrap();
        let decisions = circuit.lines().filter(|line| line.starts_with("O ") && *line != "O 0 0").count();
        assert_eq!(decisions, expected.len(), "{order:?} {clauses:?}");
    }
}

#[test]
fn an_order_names_only_atoms_of_the_input() {
    let outcome = run(&["compile", "-e", "p | q", "--rules", "obdd", "--order", "q,r"], "");
    assert!(outcome.status == 2 && outcome.err.contains("has no atom `r`"), "{}", outcome.err);
}

#[test]
fn an_atom_that_an_order_lists_twice_keeps_its_first_place() {
    let diagram = |order| run(&["compile", "-e", "(p <-> q) | r", "--rules", "obdd", "--order", order], "").out;
    assert_eq!(diagram("r,q,p,r"), diagram("r,q,p"));
    assert_ne!(diagram("r,q,p"), diagram("q,p,r"));
}
