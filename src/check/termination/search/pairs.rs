//! Dependency pairs, and the new symbols that proofs bring in.

use std::collections::BTreeMap;

use crate::base::hash::{HashMap, HashSet};
use crate::check::termination::problem::{Arrow, Problem, Role};
use crate::term::open::{Fun, Laws, Signature, Term};

/// A signature that grows. Asking twice gives one symbol, so that equal problems are recognised.
pub struct Symbols {
    pub signature: Signature,
    derived: HashMap<(Fun, String), Fun>,
    names: HashSet<String>,
}

impl Symbols {
    pub fn new(signature: &Signature) -> Symbols {
        let names = signature.funs().map(|fun| signature.name(fun).to_owned()).collect();
        Symbols { signature: signature.clone(), derived: HashMap::default(), names }
    }

    pub fn derive(&mut self, fun: Fun, suffix: &str, arity: usize) -> Fun {
        *self.derived.entry((fun, suffix.to_owned())).or_insert_with(|| {
            let mut name = format!("{}{suffix}", self.signature.name(fun));
            while !self.names.insert(name.clone()) {
                name.push('\'');
            }
            self.signature.add(name, arity, Laws::Free)
        })
    }
}

/// The marks, the problem of the rules' pairs, and that of the extended rules if there are any.
pub fn dependency_pairs(problem: &Problem, symbols: &mut Symbols) -> (BTreeMap<Fun, Fun>, Vec<Problem>) {
    let mut rules = problem.rules.to_vec();
    // Relative rules count like the others here, which only asks for more.
    for rule in &mut rules {
        if rule.role == Role::Relative {
            rule.role = Role::Counted;
        }
    }
    let defined =
        rules.iter().filter(|rule| rule.is_counted()).filter_map(|it| Some((it.left.root()?, it.left.args().len())));
    let marks: BTreeMap<_, _> = defined.map(|(fun, arity)| (fun, symbols.derive(fun, "#", arity))).collect();
    let associative: HashSet<_> = rules.iter().filter_map(Arrow::associates).collect();

    let mut pairs = Vec::new();
    let mut extended = Vec::new();
    for rule in &rules {
        let Some(root) = rule.left.root() else { continue };
        let Some(&marked) = marks.get(&root) else { continue };
        // A call that the left side has already cannot start a minimal infinite derivation (Dershowitz).
        let inner: HashSet<_> = rule.left.subterms().skip(1).collect();
        pairs.extend(rule.right.subterms().filter(|it| !inner.contains(it)).filter_map(|it| pair_of(rule, it, &marks)));
        if rule.is_counted() && associative.contains(&root) {
            let rest = Term::Var(rule.variable_bound());
            extended.push(rule.map(|side| Term::app(marked, [side.clone(), rest.clone()])));
        }
    }

    let chains = Problem { goal: problem.goal.of_pairs(), rules: rules.into(), pairs: Vec::new() };
    let mut problems = vec![chains.with_pairs(pairs.iter().cloned())];
    if !extended.is_empty() {
        problems.push(chains.with_pairs(extended.into_iter().chain(pairs.into_iter().filter(|it| !it.is_counted()))));
    }
    (marks, problems)
}

/// The pair for a subterm of the rule's right side.
pub fn pair_of(rule: &Arrow, call: &Term, marks: &BTreeMap<Fun, Fun>) -> Option<Arrow> {
    let [left, right] = [&rule.left, call].map(|it| Some(Term::app(*marks.get(&it.root()?)?, it.args().to_vec())));
    Some(Arrow::new(&left?, &right?, rule.role))
}
