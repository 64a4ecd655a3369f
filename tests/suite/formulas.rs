//! Every calculus, scope and strategy against truth tables.

use std::collections::BTreeSet;

use linkless::{Compiler, Format, Links, Options, Projection, Style};

use crate::support::{Tree, compile, compiler, formula, keeping, options, rewrite, rewriter, text_of};

const ATOMS: [&str; 6] = ["p", "q", "r", "s", "t", "u"];

/// A bit for each interpretation of the atoms.
pub type Table = u64;
/// Such as `+p` and `-q`.
pub type Literals = BTreeSet<String>;

pub fn table(formula: &Tree) -> Table {
    let mut parts = formula.1.iter().map(table);
    match formula.0.as_str() {
        "and" | "true" => parts.fold(!0, |all, part| all & part),
        "or" | "false" => parts.fold(0, |any, part| any | part),
        "not" => !parts.next().unwrap(),
        "implies" => !parts.next().unwrap() | parts.next().unwrap(),
        "iff" => !parts.next().unwrap() ^ parts.next().unwrap(),
        atom => (0..64)
            .filter(|row| row >> ATOMS.iter().position(|&it| it == atom).unwrap() & 1 == 1)
            .map(|row| 1 << row)
            .sum(),
    }
}

/// The interpretations that hold all the kept literals of some model.
fn project(models: Table, kept: &Literals) -> Table {
    let of = |literal: &String| table(&Tree::new(&literal[1..], [])) ^ if literal.starts_with('+') { 0 } else { !0 };
    let agreeing =
        |row: u32| kept.iter().map(of).filter(|holds| holds >> row & 1 == 1).fold(!0, |all, holds| all & holds);
    (0..64).filter(|row| models >> row & 1 == 1).fold(0, |any, row| any | agreeing(row))
}

fn literals(formula: &Tree) -> Literals {
    match formula.0.as_str() {
        "and" | "or" | "true" | "false" => formula.1.iter().flat_map(literals).collect(),
        "not" => [format!("-{}", formula.1[0])].into(),
        atom => [format!("+{atom}")].into(),
    }
}

fn complement(literal: &str) -> String {
    format!("{}{}", if literal.starts_with('+') { '-' } else { '+' }, &literal[1..])
}

fn siblings<'a>(formula: &'a Tree, top: &str) -> Vec<(&'a Tree, &'a Tree)> {
    let pairs = |node: &'a Tree| (0..node.1.len()).flat_map(move |a| (0..a).map(move |b| (&node.1[a], &node.1[b])));
    formula.subterms().into_iter().filter(|node| node.0 == top).flat_map(pairs).collect()
}

fn is_ddnnf(formula: &Tree) -> bool {
    let shares =
        |&(a, b): &(&Tree, &Tree)| literals(a).iter().any(|it| literals(b).iter().any(|other| it[1..] == other[1..]));
    !siblings(formula, "and").iter().any(shares)
        && siblings(formula, "or").iter().all(|(a, b)| table(a) & table(b) == 0)
}

fn spell(scope: &Literals) -> String {
    scope.iter().cloned().collect::<Vec<_>>().join(",")
}

/// Checks meaning, literals and links, and gives the result.
fn check(compiler: &mut Compiler, input: &Tree, kept: &Literals, link: &Literals) -> Tree {
    let mut projection = keeping(&spell(kept));
    projection.links = if link == kept { Links::Kept } else { Links::On(spell(link).parse().unwrap()) };
    let case = format!("{input} keeping {kept:?} with links on {link:?}");
    let result = Tree::parse(
        &compile(compiler, &input.to_string(), &projection, Format::Prefix)
            .unwrap_or_else(|why| panic!("{case}: {why}")),
    );
    assert_eq!(table(&result), project(table(input), kept), "{case} gave {result}");
    assert!(literals(&result).is_subset(kept), "{case} gave {result}");
    for (a, b) in siblings(&result, "and") {
        let is_allowed =
            |it: &String| !literals(b).contains(&complement(it)) || link.contains(it) && link.contains(&complement(it));
        assert!(literals(a).iter().all(is_allowed), "{case} gave {result}");
    }
    result
}

fn literal(atom: &str, is_positive: bool) -> Tree {
    if is_positive { Tree::new(atom, []) } else { Tree::new("not", [Tree::new(atom, [])]) }
}

fn all_literals(formula: &Tree) -> Literals {
    formula
        .subterms()
        .iter()
        .filter(|it| ATOMS.contains(&it.0.as_str()))
        .flat_map(|it| [format!("+{it}"), format!("-{it}")])
        .collect()
}

fn random_literal(random: &mut fastrand::Rng) -> Tree {
    literal(random.choice(ATOMS).unwrap(), random.bool())
}

fn random_cnf(random: &mut fastrand::Rng) -> Tree {
    let count = random.usize(2..12);
    Tree::new("and", (0..count).map(|_| Tree::new("or", (0..random.usize(2..=3)).map(|_| random_literal(random)))))
}

fn random_formula(random: &mut fastrand::Rng, depth: usize) -> Tree {
    let (name, arity) = match random.usize(..if depth == 0 { 1 } else { 20 }) {
        0..3 => return random_literal(random),
        3 => (random.choice(["true", "false"]).unwrap(), 0),
        4 => ("not", 1),
        5 => ("implies", 2),
        6 => ("iff", 2),
        choice => (["and", "or"][choice % 2], random.usize(2..=3)),
    };
    Tree::new(name, (0..arity).map(|_| random_formula(random, depth - 1)))
}

fn random_subset(random: &mut fastrand::Rng, of: &Literals, whole_atoms: bool) -> Literals {
    let chosen: Literals = of.iter().filter(|_| random.usize(..10) < 7).cloned().collect();
    chosen.iter().filter(|it| !whole_atoms || chosen.contains(&complement(it))).cloned().collect()
}

/// `clausal` takes only clause sets.
fn random_input(random: &mut fastrand::Rng, rules: &str) -> Tree {
    if rules == "clausal" || random.bool() { random_cnf(random) } else { random_formula(random, 4) }
}

#[test]
fn all_functions_of_three_atoms_under_every_calculus() {
    let mut compilers =
        ["ddnnf", "dpll", "clausal", "factoring", "project"].map(|rules| compiler(rules, Options::default()));
    let row = |name, row: u32, sign| Tree::new(name, (0..3).map(|at| literal(ATOMS[at], (row >> at & 1 == 1) == sign)));
    let everything = all_literals(&row("or", 0, true));
    for function in 0..256u32 {
        // A last member that changes nothing makes all three atoms known.
        let rows = |value| (0..8).filter(move |at| function >> at & 1 == value);
        let cnf = Tree::new("and", rows(0).map(|at| row("or", at, false)).chain([Tree::parse("or(p,q,r,true)")]));
        let dnf = Tree::new("or", rows(1).map(|at| row("and", at, true)).chain([Tree::parse("and(p,q,r,false)")]));
        for input in [&cnf, &dnf] {
            assert!(is_ddnnf(&check(&mut compilers[0], input, &everything, &Literals::new())), "{input}");
            let count = compilers[0].count(&formula(&input.to_string()), &Projection::default()).unwrap();
            assert_eq!(count.to_string(), function.count_ones().to_string(), "{input}");
        }
        for (at, compiler) in compilers.iter_mut().enumerate() {
            for scope in (0..4).map(|it| (function * 7 + it * 17 + at as u32) % 64) {
                let kept = everything
                    .iter()
                    .zip(0..)
                    .filter(|(_, bit)| scope >> bit & 1 == 1)
                    .map(|it| it.0.clone())
                    .collect();
                check(compiler, if at == 2 || scope % 2 == 0 { &cnf } else { &dnf }, &kept, &Literals::new());
            }
        }
    }
}

#[test]
fn random_formulas_under_every_calculus_and_scope() {
    let mut random = fastrand::Rng::with_seed(3);
    for rules in ["ddnnf", "dpll", "clausal", "factoring", "project"] {
        let mut compiler = compiler(rules, Options::default());
        for round in 0..600 {
            let input = random_input(&mut random, rules);
            let kept = if round % 5 == 0 {
                all_literals(&input)
            } else {
                random_subset(&mut random, &all_literals(&input), round % 2 == 0)
            };
            let link = [Literals::new(), random_subset(&mut random, &kept, false), kept.clone()]
                .into_iter()
                .nth(round % 3)
                .unwrap();
            let result = check(&mut compiler, &input, &kept, &link);
            if rules == "ddnnf" && round % 2 == 0 {
                assert!(is_ddnnf(&result), "{input} keeping {kept:?} gave {result}");
                let count = compiler.count(&formula(&input.to_string()), &keeping(&spell(&kept))).unwrap();
                assert_eq!(
                    count.to_string(),
                    (table(&result).count_ones() >> (6 - kept.len() / 2)).to_string(),
                    "{input}, {kept:?}"
                );
            }
        }
    }
}

#[test]
fn neither_the_strategy_nor_an_optional_rule_changes_the_meaning() {
    let mut random = fastrand::Rng::with_seed(4);
    let strategies =
        ["innermost", "outermost", "queues", "random"].map(|it| [("ddnnf", it, ""), ("dpll", it, "")]).concat();
    let ddnnf = ["Unit", "Share", "And-Separate", "True-Up", "And-True-Up"].map(|rule| ("ddnnf", "main", rule));
    let dpll =
        ["Unit", "Backjump", "Truncate-for-Backjump", "And-Separate", "False-Up"].map(|rule| ("dpll", "main", rule));
    for (rules, strategy, disabled) in strategies.into_iter().chain(ddnnf).chain(dpll) {
        let mut options = options(strategy);
        options.disabled.extend((!disabled.is_empty()).then(|| disabled.into()));
        let mut compiler = compiler(rules, options);
        for _ in 0..80 {
            let input = if random.bool() { random_cnf(&mut random) } else { random_formula(&mut random, 3) };
            let kept = random_subset(&mut random, &all_literals(&input), false);
            check(&mut compiler, &input, &kept, &Literals::new());
        }
    }
}

#[test]
fn the_lines_of_a_stream_add_up_to_the_projection() {
    let mut random = fastrand::Rng::with_seed(5);
    for rules in ["ddnnf", "dpll", "clausal", "factoring", "project"] {
        let mut compiler = compiler(rules, Options::default());
        for _ in 0..200 {
            let input = random_input(&mut random, rules);
            let kept = random_subset(&mut random, &all_literals(&input), false);
            let lines = text_of(|out| {
                compiler.stream(&formula(&input.to_string()), &keeping(&spell(&kept)), Style::Prefix, out)
            })
            .unwrap();
            let all = Tree::new("or", lines.lines().map(Tree::parse));
            assert_eq!(table(&all), project(table(&input), &kept), "{rules}: {input} keeping {kept:?} gave {lines}");
            assert!(literals(&all).is_subset(&kept), "{rules}: {input} keeping {kept:?} gave {lines}");
        }
    }
}

#[test]
fn the_direct_methods_forget_what_they_are_asked_to() {
    let mut random = fastrand::Rng::with_seed(6);
    let mut linkless = compiler("dpll", Options::default());
    for method in ["by-expansion", "by-resolution", "by-substitution"] {
        let mut engine = rewriter("use forget", &options(method));
        for _ in 0..150 {
            let mut input =
                if method == "by-resolution" { random_cnf(&mut random) } else { random_formula(&mut random, 3) };
            let (everything, kept) = (all_literals(&input), random_subset(&mut random, &all_literals(&input), false));
            if method == "by-substitution" {
                input = check(&mut linkless, &input, &everything, &Literals::new());
            }
            let scope = spell(&(&everything - &kept)).replace('+', "").replace('-', "~");
            let result = Tree::parse(&rewrite(&mut engine, &format!("forget({input}, scope({scope}))")).unwrap());
            assert!(literals(&result).is_subset(&kept), "{method}: {input} without {scope} gave {result}");
            assert_eq!(
                table(&result),
                project(table(&input), &kept),
                "{method}: {input} without {scope} gave {result}"
            );
        }
    }
}

/// Example 1 of Wernhard's 2007 report. The others are in `calculi`.
#[test]
fn the_reports_first_example() {
    let chain = "and(or(not(p),q),or(not(q),r))";
    let examples = [
        (chain, "+q,-q", "or(not(p),r)"),
        (chain, "-q", "and(or(not(p),q),or(not(p),r))"),
        ("and(p,q)", "+q", "p"),
        ("or(p,q)", "+q", "true"),
    ];
    for rules in ["ddnnf", "dpll", "clausal", "factoring", "project"] {
        for (input, forgotten, expected) in examples {
            let input = Tree::parse(input);
            let kept = &all_literals(&input) - &forgotten.split(',').map(String::from).collect();
            assert_eq!(
                table(&check(&mut compiler(rules, Options::default()), &input, &kept, &kept)),
                table(&Tree::parse(expected))
            );
        }
    }
}

/// From 64 literals on, `simplify` asks a solver for constant subformulas, and forgets atoms that have no link.
#[test]
fn large_random_formulas_keep_their_meaning() {
    let mut random = fastrand::Rng::with_seed(7);
    for rules in ["ddnnf", "dpll", "factoring"] {
        let mut compiler = compiler(rules, Options::default());
        for round in 0..60 {
            let top = ["and", "or"][round % 2];
            let input =
                Tree::new(top, (0..6).map(|_| Tree::new("iff", [3, 4].map(|it| random_formula(&mut random, it)))));
            let kept = random_subset(&mut random, &all_literals(&input), round % 3 == 0);
            check(&mut compiler, &input, &kept, &Literals::new());
        }
    }
}
