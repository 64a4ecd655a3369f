//! Circuits against clauses: which clauses a circuit entails, and a circuit as clauses.

use super::dag::{Dag, Gate, NodeId};
use crate::base::hash::HashMap;
use crate::base::limits::{Limits, Stop};
use crate::sat::{Clauses, Lit, tidy};

/// The words of a [`ClauseBits`].
const WORDS: usize = 8;
/// So many clauses are tried in one pass over the circuit.
const BATCH: usize = 64 * WORDS;

/// A bit for each clause of a batch.
type ClauseBits = [u64; WORDS];

/// The position of the first clause that a decomposable circuit does not entail. None may be a tautology.
///
/// A disjunction entails a clause if all its parts do. Since conjuncts share no variable, a conjunction entails it only
/// if one of them does.
pub(super) fn first_not_entailed(dag: &Dag, clauses: &[&[Lit]], limits: &Limits) -> Result<Option<usize>, Stop> {
    let mut entailed: Vec<ClauseBits> = Vec::with_capacity(dag.node_count());
    for (number, batch) in clauses.chunks(BATCH).enumerate() {
        limits.check()?;
        let mut containing: HashMap<Lit, ClauseBits> = HashMap::default();
        for (at, &clause) in batch.iter().enumerate() {
            for &literal in clause {
                containing.entry(literal).or_default()[at / 64] |= 1 << (at % 64);
            }
        }

        entailed.clear();
        for (_, gate, children) in dag.iter() {
            let parts = children.iter().map(|&child| &entailed[child as usize]);
            entailed.push(match gate {
                Gate::Literal(literal) => containing.get(&literal).copied().unwrap_or_default(),
                Gate::And => parts.fold([0; WORDS], |any, part| std::array::from_fn(|at| any[at] | part[at])),
                Gate::Or => parts.fold([!0; WORDS], |all, part| std::array::from_fn(|at| all[at] & part[at])),
            });
        }

        let by_root = entailed[dag.root() as usize];
        if let Some(at) = (0..batch.len()).find(|at| by_root[at / 64] >> (at % 64) & 1 == 0) {
            return Ok(Some(number * BATCH + at));
        }
    }
    Ok(None)
}

/// Tseitin's encoding: clauses whose projection onto the variables below `first` is the circuit. They have fewer
/// further variables than it has nodes.
pub(super) fn define(dag: &Dag, first: usize) -> Clauses {
    let mut clauses = Clauses::default();
    define_below(dag, &[dag.root()], first, &mut clauses);
    clauses
}

/// Appends clauses which say that these nodes hold. Each gate below them gets a variable, from `first` on, that is
/// equivalent to it. Gives the number of those.
pub(super) fn define_below(dag: &Dag, roots: &[NodeId], first: usize, clauses: &mut Clauses) -> usize {
    let mut is_below = vec![false; dag.node_count()];
    for &root in roots {
        is_below[root as usize] = true;
    }
    for (node, _, children) in dag.iter().rev() {
        for &child in children {
            is_below[child as usize] |= is_below[node as usize];
        }
    }
    let mut add = |mut clause: Vec<Lit>| {
        if tidy(&mut clause) {
            clauses.push(clause);
        }
    };

    let mut names = vec![Lit::default(); dag.node_count()];
    let mut next = first;
    for (node, gate, children) in dag.iter().filter(|&(node, ..)| is_below[node as usize]) {
        if let Gate::Literal(literal) = gate {
            names[node as usize] = literal;
            continue;
        }
        names[node as usize] = Lit::new(next, true);
        next += 1;

        // An `or` is the negation of an `and` of negations.
        let signed = |node: NodeId| if gate == Gate::And { names[node as usize] } else { !names[node as usize] };
        let mut converse = vec![signed(node)];
        for &child in children {
            add(vec![!signed(node), signed(child)]);
            converse.push(!signed(child));
        }
        add(converse);
    }
    for &root in roots {
        add(vec![names[root as usize]]);
    }
    next - first
}
