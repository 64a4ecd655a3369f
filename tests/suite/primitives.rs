//! Primitives that the library's user defines.

use linkless::{Compiler, Options, Projection, RuleSet, Source};

use crate::support::{formula, options, rewrite, rewriter};

fn with_flip(mut options: Options) -> Options {
    options.define_primitive("flip", 1, |terms, arguments| {
        let (name, mut parts) = (terms.name(arguments[0])?.to_owned(), terms.arguments(arguments[0]));
        parts.reverse();
        terms.apply(&name, &parts)
    });
    options
}

#[test]
fn a_primitive_sees_normal_arguments_and_its_answer_is_rewritten() {
    let rules = "use int  op flip/1 primitive, pair/2, try/1
        rule ordered: pair(2, X) => X  rule answered: try(X) => Y if Y := flip(X)";
    for strategy in ["innermost", "outermost", "depth-first", "queues", "random"] {
        let mut engine = rewriter(rules, &with_flip(options(strategy)));
        let result = rewrite(&mut engine, "row(flip(pair(a, 1 + 1)), flip(7), try(7), try(f(a, b)))").unwrap();
        assert_eq!(result, "row(a,flip(7),try(7),f(b,a))", "{strategy}");
    }
}

#[test]
fn a_term_is_built_only_with_the_declared_number_of_arguments() {
    let mut options = Options::default();
    options.define_primitive("call", 1, |terms, arguments| {
        let name = terms.name(arguments[0])?.to_owned();
        terms.apply(&name, arguments)
    });
    let mut engine = rewriter("use formula  op call/1 primitive, c/0", &options);
    let result = rewrite(&mut engine, "row(call(c), call(d))").unwrap();
    assert_eq!(result, "row(call(c),d(d))");
}

#[test]
fn a_calculus_can_branch_by_the_users_primitive() {
    let mut options = Options::default();
    options.define_primitive("branch", 1, |terms, arguments| {
        let mut term = arguments[0];
        while let Some(&first) = terms.arguments(term).first() {
            term = first;
        }
        Some(term).filter(|&term| !matches!(terms.name(term), Some("and" | "or")))
    });
    let mut compiler = Compiler::new(RuleSet::parse(&Source::new("mine", "use ddnnf")).unwrap(), options);
    let input = formula(include_str!("../../examples/bicycle.cnf"));
    assert_eq!(compiler.count(&input, &Projection::default()).unwrap().to_string(), "39");
}
