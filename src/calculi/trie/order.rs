//! The variables of a trie, in their order.

use std::cmp::Ordering;

use crate::base::hash::IndexSet;

/// Each variable has a name in memory and a line in the file, though no clause may have it.
pub(super) const MAX_VARIABLES: usize = 1 << 22;

/// Names in prefix text. A variable is its position.
#[derive(Clone, Debug, Default)]
pub(super) struct Atoms(pub(super) IndexSet<String>);

impl PartialEq for Atoms {
    fn eq(&self, other: &Atoms) -> bool {
        self.0.as_slice() == other.0.as_slice()
    }
}

impl Eq for Atoms {}

/// The name of a DIMACS variable, counted from 0.
pub(super) fn numbered_atom(variable: usize) -> String {
    format!("x{}", variable + 1)
}

/// By text, but with runs of digits by their value, so that `x2` is before `x10`.
pub(super) fn natural_order(a: &str, b: &str) -> Ordering {
    fn pieces(name: &str) -> impl Iterator<Item = (usize, &[u8])> {
        let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { usize::MAX }, run))
    }
    pieces(a).cmp(pieces(b))
}

impl Atoms {
    /// An order that has both as subsequences, or else two variables that are in this order and not in the other.
    /// Where there is a choice it follows [`natural_order`], so default orders merge to a default order.
    pub(super) fn merge<'a>(&'a self, other: &'a Atoms) -> Result<Atoms, [&'a str; 2]> {
        let mut ours = self.0.iter().peekable();
        let mut theirs = other.0.iter().peekable();
        let mut merged = IndexSet::default();
        while let (Some(&a), Some(&b)) = (ours.peek(), theirs.peek()) {
            let takes_ours = match (other.0.contains(a), self.0.contains(b)) {
                (true, true) if a != b => return Err([a, b]),
                (false, false) => natural_order(a, b).is_lt(),
                (is_shared, _) => !is_shared,
            };
            if a == b {
                ours.next();
            }
            merged.extend(if takes_ours { ours.next() } else { theirs.next() }.cloned());
        }
        merged.extend(ours.chain(theirs).cloned());
        Ok(Atoms(merged))
    }

    /// For each variable of `target`, a permutation of these, its position among those that are not yet taken.
    /// The list ends where the rest are in order.
    pub(super) fn picks(&self, target: &Atoms) -> Vec<usize> {
        // A Fenwick tree of the positions taken.
        let mut taken = vec![0; self.0.len() + 1];
        let mut picks = Vec::new();
        for name in &target.0 {
            let position = self.0.get_index_of(name).expect("the target is a permutation");
            let mut taken_before = 0;
            let mut at = position;
            while at > 0 {
                taken_before += taken[at];
                at &= at - 1;
            }
            picks.push(position - taken_before);

            let mut at = position + 1;
            while at < taken.len() {
                taken[at] += 1;
                at = (at | (at - 1)) + 1;
            }
        }
        while picks.last() == Some(&0) {
            picks.pop();
        }
        picks
    }
}
