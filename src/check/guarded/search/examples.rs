//! Values for the variables of a context that may satisfy its facts. The arithmetic does, and the rest is a guess.

use crate::check::guarded::model::{Context, Logic, Role};
use crate::check::linear::integer_solution;
use crate::language::Kind;
use crate::term::open::{Substitution, Term, Var};

/// One for each of the first cases.
pub(in crate::check::guarded) fn instances(logic: Logic<'_, '_>, context: &Context, most: usize) -> Vec<Substitution> {
    let terms = &logic.system.terms;
    let mut found = Vec::new();
    let _ = logic.each_case(context, &mut |situation, constraints| {
        let Some(solution) = integer_solution(constraints, logic.budget) else { return true };
        let mut constants = terms.free_constants();
        let mut values = Substitution::default();
        for (variable, own) in (0..).zip(&context.variables) {
            let term = Term::Var(variable);
            let value = if own.is_sequence {
                terms.run([])
            } else if situation.is_numeral(&situation.simplest(&term)) {
                terms.numeral(situation.value(&situation.simplest(&term)).value_at(&solution))
            } else {
                constants.next().expect("there is no end of names")
            };
            values.bind(variable, value);
        }

        // A variable that is known to equal a term gets that term's value.
        let mut instance = values.clone();
        for variable in 0..context.variables.len() as Var {
            let simplest = situation.simplest(&Term::Var(variable));
            if !situation.is_numeral(&simplest) && !matches!(terms.role(&simplest), Role::Call) {
                instance.bind(variable, terms.instance(&simplest, &values));
            }
        }
        found.push(instance);
        found.len() < most
    });
    found
}

/// The context in which each of these variables that has no kind is an integer.
pub(super) fn with_integers(context: &Context, variables: impl IntoIterator<Item = Var>) -> Context {
    let mut context = context.clone();
    for variable in variables {
        let own = &mut context.variables[variable as usize];
        if own.kinds.is_empty() && !own.is_sequence {
            own.kinds.push(Kind::Int);
        }
    }
    context
}
