//! Equivalent literals: the cycles among the implications of binary clauses.
//!
//! One literal of each class stands for the others in all clauses. A variable with a kept literal stays, tied to
//! that one by two binary clauses, so propagation puts it back into the result. A hidden one just goes.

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
        let merit =
            |&literal: &Lit| (!set.is_hidden(literal.variable()), set.count(literal) + set.count(!literal), literal);
        let leader = class.iter().copied().max_by_key(merit).expect("a cycle has members");
        if class.contains(&!leader) {
            set.is_refuted = true;
        }
        // The complements are a class too. Take the one in which the least variable is positive.
        if set.is_refuted || class.iter().min().is_some_and(|least| !least.is_positive()) {
            continue;
        }
        class.into_iter().filter(|&member| member != leader).for_each(|member| merge(set, member, leader));
    }
    set.propagate();
}

fn merge(set: &mut ClauseSet, member: Lit, leader: Lit) {
    let is_tied = |literal: Lit, other: Lit| {
        set.count(literal) == 1 && set.with(literal).all(|id| set.get(id).len() == 2 && set.get(id).contains(&other))
    };
    let stays = !set.is_hidden(member.variable());
    if stays && is_tied(member, !leader) && is_tied(!member, leader) {
        return;
    }
    for (old, new) in [(member, leader), (!member, !leader)] {
        for clause in set.remove_all_with(old) {
            set.add(clause.into_iter().map(|literal| if literal == old { new } else { literal }).collect());
        }
    }
    if stays {
        set.add(vec![member, !leader]);
        set.add(vec![!member, leader]);
    }
}

/// The strongly connected components with more than one literal, by Kosaraju's two passes. The reverse of an
/// implication is the implication between the complements, so no second graph is needed.
fn cycles(implied: &ByLit<Vec<Lit>>) -> Vec<Vec<Lit>> {
    let mut is_seen = ByLit::new(implied.variables(), false);
    let (mut finished, mut path) = (Vec::new(), Vec::new());
    for start in (0..implied.variables()).flat_map(Lit::both) {
        if !std::mem::replace(&mut is_seen[start], true) {
            path.push((start, implied[start].iter()));
        }
        while let Some((literal, rest)) = path.last_mut() {
            match rest.find(|&&next| !std::mem::replace(&mut is_seen[next], true)) {
                Some(&next) => path.push((next, implied[next].iter())),
                None => {
                    finished.push(*literal);
                    path.pop();
                }
            }
        }
    }
    let (mut classes, mut class) = (Vec::new(), Vec::new());
    for start in finished.into_iter().rev() {
        class.extend(std::mem::replace(&mut is_seen[start], false).then_some(start));
        let mut done = 0;
        while let Some(&literal) = class.get(done) {
            done += 1;
            let before = implied[!literal].iter().map(|&other| !other);
            class.extend(before.filter(|&other| std::mem::replace(&mut is_seen[other], false)));
        }
        if class.len() > 1 {
            classes.push(class.clone());
        }
        class.clear();
    }
    classes
}
