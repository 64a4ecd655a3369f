//! The syntax of TPTP, and what is said of files that lack it.

use expect_test::expect;

use crate::support::{command, run, run_in};

fn status(problem: &str) -> String {
    let outcome = run(&["prove", "-"], problem);
    outcome.out.split(' ').nth(3).map_or(outcome.err, Into::into)
}

#[test]
fn all_of_the_cnf_syntax_is_read() {
    let unsatisfiable = [
        "% Status : Satisfiable\n/* cnf(no, axiom, %\n*/ cnf(1, axiom, ('p'(a))).\ncnf('a name', negated_conjecture, ~ p('a')).",
        "cnf(a, axiom, 'it\\'s'(X), file('x.p', [a, b(c)]), [status(thm), $cnf(p | ~q), \"a).\"]). cnf(b, plain, ~'it\\'s'(b)).",
        "cnf(a, axiom, (p | $false) | ~ ($true)). cnf(b, axiom-level(1), ~(p)).",
        "cnf(a, axiom, $false).",
        "cnf(a, axiom, f(a) = b). cnf(b, axiom, p(f(a))). cnf(c, axiom, ~p(b)).",
        "cnf(a, axiom, a = b). cnf(b, axiom, f(b) != f(a)).",
        "cnf(a, axiom, X = a). cnf(b, axiom, p(1) | ~ 01 = +1). cnf(c, axiom, p(2)).",
        "cnf(a, axiom, \"x\" = \"y\").",
        "cnf(a, axiom, compile(not(X))). cnf(b, axiom, ~compile(not(true))).",
    ];
    for problem in unsatisfiable {
        assert_eq!(status(problem), "Unsatisfiable", "{problem}");
    }
    for problem in [
        "cnf(a, axiom, p | $true).",
        "cnf(a, axiom, p(a)). cnf(b, axiom, ~p(a, a) | ~p('A')).",
        "cnf(a, axiom, a != b).",
    ] {
        assert_eq!(status(problem), "Satisfiable", "{problem}");
    }
}

#[test]
fn other_languages_are_inappropriate() {
    let problems = [
        "fof(a, axiom, ! [X] : p(X)).",
        "cnf(a, axiom, p).\ntff(t, type, a: $i).",
        "cnf(a, conjecture, p).",
        "cnf(a, axiom, $less(1, 2)).",
        "cnf(a, axiom, p(1.5)).",
    ];
    for problem in problems {
        let outcome = run(&["prove", "-"], problem);
        assert_eq!((outcome.status, outcome.out.as_str()), (3, "% SZS status Inappropriate for input\n"), "{problem}");
    }
}

#[test]
fn a_syntax_error_names_its_line() {
    let faults = [
        "cnf(b, axiom, p & q).",
        "cnf(b, axiom, p => q).",
        "cnf(b, axiom, p(a).",
        "cnf(b, axiom, p(a,)).",
        "cnf(b, axiom, P).",
        "cnf(b, axoim, p).",
        "cnf(b, axiom, p)",
        "cnf(b, axiom, 'p).",
        "cnf(b, axiom, p, [a).",
        "/* open",
        "cfn(b, axiom, p).",
        "include('nowhere.ax').",
    ];
    let mut messages = String::new();
    for fault in faults {
        let outcome = run(&["prove", "-"], format!("cnf(a, axiom, p).\n{fault}\n"));
        assert!(outcome.status == 2 && outcome.err.contains("<stdin>:2:"), "{}", outcome.err);
        assert_eq!(outcome.out, "% SZS status InputError for input\n");
        messages += &format!("{}\n", outcome.err.lines().next().unwrap());
    }
    expect![[r#"
        error: expected `|` or `)`, found `&`
        error: expected `|` or `)`, found `=`
        error: expected `|` or `)`, found `.`
        error: expected a term, found `)`
        error: `P` is a term, not an atom
        error: expected a role such as `axiom`, found `axoim`
        error: expected `.`, found the end of the file
        error: this quote is not closed on its line
        error: expected `]`, found `)`
        error: this comment has no `*/`
        error: expected `cnf` or `include`, found `cfn`
        error: cannot find nowhere.ax
    "#]]
    .assert_eq(&messages);
    assert!(run(&["prove", "-"], "% nothing else\n").err.contains("there is no clause"));
}

#[test]
fn includes_are_found_beside_the_file_and_in_the_library() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).and_then(|()| std::fs::write(path, text)).unwrap();
    };
    write("library/Axioms/far.ax", "cnf(far, axiom, ~q).");
    write("problems/near.ax", "cnf(one, axiom, p). cnf(two, axiom, ~p | q).");
    write("problems/all.p", "include('near.ax'). include('Axioms/far.ax'). include('near.ax').");
    write("problems/some.p", "include('near.ax', [two]). include('Axioms/far.ax').");
    for (name, status) in [("all", "Unsatisfiable"), ("some", "Satisfiable")] {
        let output =
            command(folder.path(), &["prove", &format!("problems/{name}.p")]).env("TPTP", "library").output().unwrap();
        assert!(output.stdout.starts_with(format!("% SZS status {status} for {name}\n").as_bytes()));
    }
    for (text, message) in
        [("include('bad.p').", "includes itself"), ("include('near.ax', [three]).", "no clause named `three`")]
    {
        write("problems/bad.p", text);
        let outcome = run_in(folder.path(), &["prove", "problems/bad.p"], "");
        assert!(outcome.status == 2 && outcome.err.contains(message), "{}", outcome.err);
    }
}

#[test]
fn a_deep_term_costs_no_stack() {
    let tower = |inner: &str| format!("{}{inner}{}", "s(".repeat(100_000), ")".repeat(100_000));
    let problem = format!("cnf(a, axiom, p({})). cnf(b, axiom, ~p({}) | q(X)).", tower("f(Y)"), tower("X"));
    assert!(run(&["prove", "-"], problem).out.contains("\nq(f(X0)).\n"));
}

#[test]
fn a_formula_with_an_atom_named_like_a_statement_is_still_a_formula() {
    assert_eq!(run(&["prove", "-e", "cnf(a, b, c) | include(d) | ~include(d)"], "").out, "valid\n");
}
