//! Equivalent literals: the cycles among the implications of binary clauses (Aspvall, Plass and Tarjan, 1979).
//! This keeps the projection, and equivalence if no variable is hidden.
//!
//! One literal of each class, its *leader*, stands for the others in all clauses. A variable with a kept literal
//! stays, tied to the leader by two binary clauses, so propagation puts it back into the result. A hidden one goes.

use super::set::ClauseSet;
use crate::sat::literal::{ByLit, Lit};

pub(super) fn substitute(set: &mut ClauseSet) {
    let mut implied = ByLit::new(set.variables(), Vec::new());
    for clause in set.iter() {
        if let [a, b] = *clause {
            implied[!a].push(b);
            implied[!b].push(a);
        }
    }

    for class in cycles(&implied) {
        // A hidden variable leads only a class that has no other kind.
        let merit = |&literal: &Lit| (!set.is_hidden(literal.variable()), set.count_both(literal), literal);
        let leader = class.iter().copied().max_by_key(merit).expect("a cycle has members");
        if class.contains(&!leader) {
            set.is_refuted = true;
        }
        if set.is_refuted {
            return;
        }
        // The complements are a class too. Take the one in which the least variable is positive.
        if class.iter().min().is_some_and(|least| least.is_positive()) {
            for &member in class.iter().filter(|&&member| member != leader) {
                merge(set, member, leader);
            }
        }
    }
    set.propagate();
}

fn merge(set: &mut ClauseSet, member: Lit, leader: Lit) {
    let stays = !set.is_hidden(member.variable());
    if stays && has_only_pair(set, member, !leader) && has_only_pair(set, !member, leader) {
        return;
    }
    for (old, new) in [(member, leader), (!member, !leader)] {
        // An earlier merge may have made the member a unit, which is a clause to be renamed like any other.
        if set.is_true(old) {
            set.add(vec![new]);
        }
        for clause in set.remove_all_with(old) {
            set.add(clause.into_iter().map(|literal| if literal == old { new } else { literal }).collect());
        }
    }
    if stays {
        set.add(vec![member, !leader]);
        set.add(vec![!member, leader]);
    }
}

/// Whether `literal | other` is the only clause with the literal.
fn has_only_pair(set: &ClauseSet, literal: Lit, other: Lit) -> bool {
    set.count(literal) == 1 && set.with(literal).all(|id| set.get(id).len() == 2 && set.get(id).contains(&other))
}

/// The strongly connected components with more than one literal, by Kosaraju's two passes.
fn cycles(implied: &ByLit<Vec<Lit>>) -> Vec<Vec<Lit>> {
    let mut classes = Vec::new();
    let mut is_placed = ByLit::new(implied.variables(), false);
    let mut class = Vec::new();
    for start in finishing_order(implied).into_iter().rev() {
        if is_placed[start] {
            continue;
        }
        is_placed[start] = true;
        class.push(start);

        // Its class is all that implies it and is not yet placed. The reverse of an implication is the implication
        // between the complements, so no second graph is needed.
        let mut done = 0;
        while let Some(&literal) = class.get(done) {
            done += 1;
            for &other in &implied[!literal] {
                if !is_placed[!other] {
                    is_placed[!other] = true;
                    class.push(!other);
                }
            }
        }
        if class.len() > 1 {
            classes.push(class.clone());
        }
        class.clear();
    }
    classes
}

/// The literals in the order in which a depth-first search leaves them.
fn finishing_order(implied: &ByLit<Vec<Lit>>) -> Vec<Lit> {
    let mut finished = Vec::new();
    let mut is_seen = ByLit::new(implied.variables(), false);
    let mut path = Vec::new();
    for start in (0..implied.variables()).flat_map(Lit::both) {
        if is_seen[start] {
            continue;
        }
        is_seen[start] = true;
        path.push((start, implied[start].iter()));
        while let Some((literal, successors)) = path.last_mut() {
            if let Some(&next) = successors.find(|&&next| !is_seen[next]) {
                is_seen[next] = true;
                path.push((next, implied[next].iter()));
            } else {
                finished.push(*literal);
                path.pop();
            }
        }
    }
    finished
}
