//! Projection onto positive literals, from the literal labels of a finished hyper tableau (Wernhard's Theorem 2).

use super::branch::Demands;
use super::clause::ClauseSet;
use super::eliminate::Kept;
use super::restart::Restart;
use super::search::{Part, TableauSearch};
use super::tptp;
use crate::base::error::Error;
use crate::base::hash::IndexSet;
use crate::base::limits::Stop;
use crate::circuit::{Builder, Circuit, Gate, NodeId, inspect};
use crate::formula::{Formula, Literals, Loaded, Projection, Variables};
use crate::language::RuleSet;
use crate::rewrite::{Options, Statistics};
use crate::sat::Lit;
use crate::tableau::{FinishedTableau, Proofs, Shown};
use crate::term::{Fold, Store, TermId, fold};

/// A finished tableau.
pub(in crate::calculi) struct Projected {
    search: TableauSearch,
    /// The variables of propositional input, and the scope over them.
    propositions: Option<(Loaded, Literals)>,
}

impl Projected {
    pub(in crate::calculi) fn finish(
        rules: &RuleSet,
        options: &Options,
        formula: &Formula,
        projection: &Projection,
        proofs: Proofs,
        statistics: &mut Statistics,
    ) -> Result<Box<dyn FinishedTableau>, Error> {
        let mut search = TableauSearch::new(rules, options, proofs)?;
        let (set, loaded) = search.load(formula)?;
        let (hyper, store) = search.parts();
        let variables = loaded.as_ref().map_or_else(|| predicates(&set, store), |it| it.variables.clone());
        let scope = positive_scope(formula, projection, &variables)?;
        let is_kept = |variable: usize| scope.contains(Lit::new(variable, true));
        hyper.kept = match &loaded {
            Some(loaded) => {
                let kept = loaded.atoms.iter().zip(&loaded.numbers).filter(|&(_, &variable)| is_kept(variable));
                Kept::Atoms(kept.map(|(&atom, _)| atom).collect())
            }
            None => {
                let number = |&it: &_| variables.names.get_index_of(tptp::predicate_name(store.symbols.name(it)));
                Kept::Predicates(set.predicates().filter(|it| number(it).is_some_and(is_kept)).collect())
            }
        };
        let full = set.with_equality_axioms(&mut hyper.bank(store))?;
        let problem = hyper.add(store, full, Demands::default())?;
        let mut restart = Restart::NEVER;
        let outcome = search.run(problem, &mut restart);
        *statistics = search.engine.statistics().clone();
        outcome?;
        Ok(Box::new(Projected { search, propositions: loaded.map(|loaded| (loaded, scope)) }))
    }
}

impl FinishedTableau for Projected {
    fn shown(self: Box<Self>) -> Result<Shown, Error> {
        self.search.into_shown()
    }

    /// For first-order input, the variables are the atoms that the result has.
    fn circuit(mut self: Box<Self>, rules: &RuleSet) -> Result<Circuit, Error> {
        let root = self.search.result;
        let limits = self.search.limits.clone();
        let loaded = self.propositions.as_ref().map(|it| &it.0);
        let mut labels =
            Labels { search: &mut self.search, loaded, atoms: IndexSet::default(), builder: Builder::default() };
        let root = fold(&mut labels, root)?;
        let dag = labels.builder.finish(root);
        let atoms = labels.atoms;
        let (variables, kept) = match self.propositions {
            Some((loaded, scope)) => (loaded.variables, scope),
            None => {
                let (hyper, store) = self.search.parts();
                let names = atoms.iter().map(|&atom| tptp::quoted_text(&mut hyper.bank(store), atom));
                (named(names.collect::<Result<_, _>>()?), Literals::shown(None))
            }
        };
        let properties = inspect(&dag, |_| true, &limits)?;
        Ok(Circuit { dag, variables, kept, properties, rules: rules.clone(), provenance: None })
    }
}

fn named(names: IndexSet<String>) -> Variables {
    Variables::of_atoms(names)
}

/// A scope names predicates as it would atoms.
fn predicates(set: &ClauseSet, store: &Store) -> Variables {
    named(set.predicates().map(|it| tptp::predicate_name(store.symbols.name(it)).to_owned()).collect())
}

fn positive_scope(formula: &Formula, projection: &Projection, variables: &Variables) -> Result<Literals, Error> {
    let (scope, _) = projection.resolve(formula, variables)?;
    let Some(variable) = scope.variables(variables.count).find(|&it| scope.contains(Lit::new(it, false))) else {
        return Ok(scope);
    };
    let atom = variables.atom(variable);
    Err(Error::input(format!(
        "the scope holds the negative literal -{atom}, but a branch of a hyper tableau has only the atoms that must be \
         true, so it projects only onto positive literals; write `--keep +{atom}`"
    )))
}

/// The formula of the literal labels, with true for those that are not kept, and false for a closed leaf.
struct Labels<'a> {
    search: &'a mut TableauSearch,
    loaded: Option<&'a Loaded>,
    atoms: IndexSet<TermId>,
    builder: Builder,
}

impl Fold for Labels<'_> {
    type Node = TermId;
    type Value = NodeId;
    type Error = Error;

    fn children(&mut self, term: TermId, out: &mut Vec<TermId>) -> Result<(), Error> {
        if let (_, Part::Inner(_, children)) = self.search.part(term)? {
            self.search.parts().1.append_arguments(children, out);
        }
        Ok(if self.builder.is_full() { Err(Stop::Memory) } else { self.search.limits.check() }?)
    }

    fn combine(&mut self, term: TermId, children: &[NodeId]) -> Result<NodeId, Error> {
        let (label, part) = self.search.part(term)?;
        let mut parts = vec![match part {
            Part::Open(_) => Builder::TRUE,
            Part::Closed(..) => return Ok(Builder::FALSE),
            Part::Inner(..) => self.builder.join(Gate::Or, children),
        }];
        let (hyper, store) = self.search.parts();
        for atom in hyper.words.conjuncts(store, label).into_iter().filter(|&atom| hyper.kept.holds(store, atom)) {
            let known = self.loaded.and_then(|loaded| Some(loaded.numbers[loaded.atoms.get_index_of(&atom)?]));
            parts.push(self.builder.literal(Lit::new(known.unwrap_or_else(|| self.atoms.insert_full(atom).0), true)));
        }
        Ok(self.builder.join(Gate::And, &parts))
    }
}
