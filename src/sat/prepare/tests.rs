//! Each technique, alone and in random sequences, against truth tables.

use super::{Preprocessor, Problem, Technique};
use crate::base::limits::Limits;
use crate::sat::literal::{Clauses, Lit};
use crate::sat::testing::{self, Table, scope_of_atoms, scope_of_literals, structured_clauses};

const VARIABLES: usize = 9;

const TECHNIQUES: [Technique; 11] = [
    Technique::Subsumption,
    Technique::Backbone,
    Technique::Vivification,
    Technique::Sparsification,
    Technique::EquivalentLiterals,
    Technique::BlockedClauses,
    Technique::Elimination { growth: 0 },
    Technique::Elimination { growth: 8 },
    Technique::KeepDefined,
    Technique::ForgetDefined { growth: 0 },
    Technique::ForgetDefined { growth: 8 },
];

fn models(clauses: &Clauses) -> Table {
    testing::models(VARIABLES, clauses)
}

fn projection(problem: &Problem) -> Table {
    testing::projection(&problem.clauses, &problem.kept)
}

fn count(problem: &Problem) -> usize {
    testing::projected_count(&problem.clauses, &problem.kept)
}

/// A third are counts, a third have scopes of atoms, and a third scopes of literals.
fn random_problem(random: &mut fastrand::Rng) -> Problem {
    let kind = random.u8(..3);
    let kept = if kind == 2 { scope_of_literals(random, VARIABLES) } else { scope_of_atoms(random, VARIABLES) };
    let may_forget = (kind == 0).then(|| (0..VARIABLES).map(|_| random.u8(..5) > 0).collect());
    Problem { may_forget, ..Problem::new(structured_clauses(random, VARIABLES), kept) }
}

/// Applies the techniques, checks what each promises, and gives those that had an effect.
fn check(problem: &Problem, techniques: &[Technique]) -> Vec<Technique> {
    let mut preprocessor = Preprocessor::new(problem);
    let mut versions = vec![(preprocessor.version(), problem.clone())];
    let mut effective = Vec::new();
    for &technique in techniques {
        let case = format!("{technique:?} of {techniques:?} on {:?}", problem.clauses);
        if preprocessor.apply(technique, &Limits::default()).unwrap() {
            effective.push(technique);
        }
        let before = &versions.last().unwrap().1;
        let after = preprocessor.problem(&preprocessor.version());
        match technique {
            Technique::Subsumption | Technique::Backbone | Technique::Vivification | Technique::Sparsification => {
                assert_eq!(models(&after.clauses), models(&before.clauses), "{case}");
            }
            Technique::KeepDefined | Technique::ForgetDefined { .. } if problem.may_forget.is_some() => {
                assert_eq!(count(&after), count(before), "{case}");
                for (variable, &may_forget) in before.may_forget.iter().flatten().enumerate() {
                    let literal = Lit::new(variable, true);
                    assert!(may_forget || after.kept[literal] || !before.kept[literal], "{case}");
                }
            }
            _ => assert_eq!(projection(&after), projection(before), "{case}"),
        }
        assert!(after.clauses.literals().iter().all(|it| problem.clauses.literals().contains(it)), "{case}");
        versions.push((preprocessor.version(), after));
    }
    for (version, then) in &versions {
        assert_eq!(models(&preprocessor.problem(version).clauses), models(&then.clauses), "an earlier state is lost");
    }
    effective
}

#[test]
fn each_technique_alone_keeps_what_it_promises() {
    let mut random = fastrand::Rng::with_seed(1);
    for technique in TECHNIQUES {
        let effects: usize = (0..600).map(|_| check(&random_problem(&mut random), &[technique]).len()).sum();
        assert!(effects >= 20, "{technique:?} had an effect only {effects} times");
    }
}

#[test]
fn any_sequence_of_techniques_keeps_what_each_promises() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..1500 {
        let mut techniques = TECHNIQUES;
        random.shuffle(&mut techniques);
        check(&random_problem(&mut random), &techniques);
    }
}
