//! A circuit as clauses, with no new variable where that stays small.
//!
//! Each conjunct of the root is multiplied out from the leaves up. What two disjuncts both say is said once, and a
//! decision `x & A | ~x & B` becomes `(~x | A) & (x | B)`. So a compiled feature model comes back as about the clauses
//! that it was made from. A conjunct that grows too large gets a variable for each gate instead (Tseitin, 1968).

use std::rc::Rc;

use super::clauses::define_below;
use super::dag::{Dag, Gate, NodeId};
use crate::base::hash::{HashMap, IndexSet};
use crate::base::limits::{Limits, Stop};
use crate::sat::{ByLit, Clauses, Lit, Preprocessor, Problem, Technique, tidy};

/// A node may have this many clauses, and this many more for each edge of the circuit.
const MOST_CLAUSES: usize = 10_000;
const CLAUSES_PER_EDGE: usize = 4;
/// The work that there is at the start, and what each edge adds when it is reached. So a conjunct that has used it all
/// up leaves some for the small ones after it.
const FIRST_WORK: usize = 30_000_000;
const WORK_PER_EDGE: usize = 16;

/// Clauses in which each model of a circuit has exactly one extension, and no other assignment has any.
pub(crate) struct Clausal {
    pub(crate) clauses: Clauses,
    pub(crate) new_variables: usize,
}

/// New variables are numbered from `first_new`.
pub(crate) fn clausify(dag: &Dag, first_new: usize, limits: &Limits) -> Result<Clausal, Stop> {
    let roles = roles(dag);
    let most_clauses = MOST_CLAUSES + CLAUSES_PER_EDGE * dag.edge_count();
    let mut multiplier = Multiplier { clauses: IndexSet::default(), work_left: FIRST_WORK, most_clauses };
    let mut multiplied = Vec::new();
    let mut too_large = Vec::new();
    dag.evaluate(limits, |node, below: &[Option<Set>]| {
        let role = roles[node as usize];
        let set = if role.is_needed { multiplier.node(dag, node, below) } else { None };
        match &set {
            Some(set) if role.is_conjunct => multiplied.extend_from_slice(set),
            None if role.is_conjunct => too_large.push(node),
            _ => {}
        }
        set
    })?;

    let mut clauses = without_subsumed(multiplied.iter().map(|&id| multiplier.clauses[id].as_slice()), limits)?;
    let new_variables = define_below(dag, &too_large, first_new, &mut clauses);
    Ok(Clausal { clauses, new_variables })
}

#[derive(Clone, Copy, Default)]
struct Role {
    /// It is reached from the root through conjunctions alone, and is none itself.
    is_conjunct: bool,
    /// It is such a conjunct, or lies below one.
    is_needed: bool,
}

fn roles(dag: &Dag) -> Vec<Role> {
    let mut roles = vec![Role::default(); dag.node_count()];
    let mut is_on_top = vec![false; dag.node_count()];
    is_on_top[dag.root() as usize] = true;
    for (node, gate, children) in dag.iter().rev() {
        let node = node as usize;
        if is_on_top[node] && gate != Gate::And {
            roles[node] = Role { is_conjunct: true, is_needed: true };
        }
        for &child in children {
            is_on_top[child as usize] |= is_on_top[node] && gate == Gate::And;
            roles[child as usize].is_needed |= roles[node].is_needed;
        }
    }
    roles
}

/// The same function, in the order of the literals.
fn without_subsumed<'a>(given: impl Iterator<Item = &'a [Lit]> + Clone, limits: &Limits) -> Result<Clauses, Stop> {
    // The variables may be few among millions.
    let mut variables: IndexSet<usize> = given.clone().flatten().map(|literal| literal.variable()).collect();
    variables.sort_unstable();
    let dense = |literal: &Lit| literal.on(variables.get_index_of(&literal.variable()).expect("listed above"));
    let mut clauses = Clauses::default();
    for clause in given {
        clauses.push(clause.iter().map(dense));
    }

    let mut preprocessor = Preprocessor::new(&Problem::new(clauses, ByLit::new(variables.len(), true)));
    preprocessor.apply(Technique::Subsumption, limits)?;
    let left = preprocessor.problem(&preprocessor.version()).clauses;
    let mut sorted: Vec<&[Lit]> = left.iter().collect();
    sorted.sort_unstable();

    let mut clauses = Clauses::default();
    for clause in sorted {
        clauses.push(clause.iter().map(|literal| literal.on(variables[literal.variable()])));
    }
    Ok(clauses)
}

/// Positions in [`Multiplier::clauses`], sorted.
type Set = Rc<[usize]>;

/// Its methods give `None` for what is too large.
struct Multiplier {
    /// Each is sorted, and no tautology.
    clauses: IndexSet<Vec<Lit>>,
    work_left: usize,
    most_clauses: usize,
}

impl Multiplier {
    fn spend(&mut self, work: usize) -> Option<()> {
        self.work_left = self.work_left.checked_sub(work)?;
        Some(())
    }

    fn node(&mut self, dag: &Dag, node: NodeId, below: &[Option<Set>]) -> Option<Set> {
        let parts: Vec<&Set> =
            dag.children(node).iter().map(|&it| below[it as usize].as_ref()).collect::<Option<_>>()?;
        self.work_left += WORK_PER_EDGE * (1 + parts.len());
        let mut set = Vec::new();
        match dag.gate(node) {
            Gate::Literal(literal) => self.add(vec![literal], &mut set)?,
            Gate::And => {
                self.spend(parts.iter().map(|part| part.len()).sum())?;
                set.extend(parts.iter().flat_map(|part| part.iter()));
            }
            Gate::Or => set = self.any_of(parts)?,
        }
        self.finish(set).map(Set::from)
    }

    fn finish(&self, mut set: Vec<usize>) -> Option<Vec<usize>> {
        set.sort();
        set.dedup();
        (set.len() <= self.most_clauses).then_some(set)
    }

    fn add(&mut self, mut clause: Vec<Lit>, set: &mut Vec<usize>) -> Option<()> {
        self.spend(4 + clause.len())?;
        if tidy(&mut clause) {
            set.push(self.clauses.insert_full(clause).0);
        }
        Some(())
    }

    fn any_of(&mut self, parts: Vec<&Set>) -> Option<Vec<usize>> {
        if let [first, second] = parts[..] {
            return self.either(first, second);
        }
        // Single clauses are joined at once, so that a long clause costs only its length.
        let (single, others): (Vec<&Set>, Vec<&Set>) = parts.into_iter().partition(|part| part.len() == 1);
        let mut set = Vec::new();
        self.add(single.iter().flat_map(|part| &self.clauses[part[0]]).copied().collect(), &mut set)?;
        for part in others {
            set = self.either(&set, part)?;
        }
        Some(set)
    }

    /// The disjunction of two sets.
    fn either(&mut self, first: &[usize], second: &[usize]) -> Option<Vec<usize>> {
        self.spend(first.len() + second.len())?;
        let (mut set, only_first): (Vec<_>, Vec<_>) = first.iter().partition(|id| second.binary_search(id).is_ok());
        let only_second: Vec<_> = second.iter().copied().filter(|id| first.binary_search(id).is_err()).collect();
        let first = self.set_aside_subsumed(&only_first, &only_second, &mut set)?;
        let second = self.set_aside_subsumed(&only_second, &only_first, &mut set)?;

        if let Some(decision) = self.decision(&first, &second) {
            for (side, excuse) in [(first, !decision), (second, decision)] {
                for id in side {
                    self.add([self.clauses[id].as_slice(), &[excuse]].concat(), &mut set)?;
                }
            }
        } else if first.len().saturating_mul(second.len()) <= self.most_clauses {
            for &a in &first {
                for &b in &second {
                    self.add([self.clauses[a].as_slice(), &self.clauses[b]].concat(), &mut set)?;
                }
            }
        } else {
            return None;
        }
        self.finish(set)
    }

    /// Appends to `implied` the `own` clauses that one of the `others` subsumes, and gives the rest.
    fn set_aside_subsumed(&mut self, own: &[usize], others: &[usize], implied: &mut Vec<usize>) -> Option<Vec<usize>> {
        let mut by_first: HashMap<Option<Lit>, Vec<usize>> = HashMap::default();
        for &id in others {
            by_first.entry(self.clauses[id].first().copied()).or_default().push(id);
        }
        let mut rest = Vec::new();
        for &id in own {
            let clause = &self.clauses[id];
            let mut work = clause.len();
            let is_subsumed = clause.iter().filter_map(|&it| by_first.get(&Some(it))).flatten().any(|&other| {
                work += 1;
                self.clauses[other].iter().all(|literal| clause.binary_search(literal).is_ok())
            });
            if is_subsumed {
                implied.push(id)
            } else {
                rest.push(id)
            }
            self.spend(work)?;
        }
        Some(rest)
    }

    /// A unit of the first set whose complement is one of the second.
    fn decision(&self, first: &[usize], second: &[usize]) -> Option<Lit> {
        let is_in_second =
            |literal| self.clauses.get_index_of(&[literal][..]).is_some_and(|id| second.binary_search(&id).is_ok());
        first.iter().find_map(|&id| match *self.clauses[id] {
            [unit] if is_in_second(!unit) => Some(unit),
            _ => None,
        })
    }
}
