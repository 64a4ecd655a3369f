//! Terms in which two left sides overlap, at bounded bag sizes.
//!
//! Unrolled left sides are first-order terms, and their bags unify in every order. A variable takes one argument of an
//! associative operator here; the random terms go beyond that.

use super::ground::{Alphabet, Ground, Unrolled, View};
use crate::base::budget::Exhausted;
use crate::language::Kind;
use crate::term::TermId;
use crate::term::open::{Term, Var, unifiers_up_to_order};

/// Where in the outer left side the inner one is tried.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Places {
    All,
    BelowTheTop,
}

/// What the rules of an overlap can tell about the values of its variables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Values {
    /// Nothing, so one instance is as good as all.
    Unseen,
    /// A condition or a primitive looks at them.
    Seen,
}

/// The most general terms that match `outer` at the top and `inner` at some operator of it.
pub(super) fn overlaps(
    ground: &Ground<'_>,
    outer: &Unrolled,
    inner: &Unrolled,
    places: Places,
) -> Result<Vec<Unrolled>, Exhausted> {
    let mut found = Vec::new();
    let parts = outer.term.subterms().filter(|part| !part.is_var());
    for part in parts.skip(usize::from(places == Places::BelowTheTop)) {
        ground.spend(3)?;
        if part.root() != inner.term.root() || part.args().len() != inner.term.args().len() {
            continue;
        }
        let renamed = inner.term.shift(outer.kinds.len() as Var);
        for unifier in
            unifiers_up_to_order(part, &renamed, &|fun| ground.is_unordered(fun), usize::MAX, &ground.budget)?
        {
            // The kinds of each variable pass to the variables in its value.
            let mut kinds = vec![Vec::new(); outer.kinds.len() + inner.kinds.len()];
            let is_well_kinded = (0..).zip(outer.kinds.iter().chain(&inner.kinds)).all(|(variable, own)| {
                own.iter().all(|&kind| demand(ground, &unifier.apply(&Term::Var(variable)), kind, &mut kinds))
            });
            if is_well_kinded {
                let term = unifier.apply(&outer.term);
                ground.spend(2 * term.size())?;
                found.push(Unrolled { term, kinds });
            }
        }
    }
    Ok(found)
}

/// Whether the term can have the kind. What that asks of variables goes into `kinds`.
fn demand(ground: &Ground<'_>, term: &Term, kind: Kind, kinds: &mut [Vec<Kind>]) -> bool {
    match ground.view(term) {
        View::Variable(variable) => {
            kinds[variable].push(kind);
            true
        }
        View::Whole(term) => ground.has_kinds(term, &[kind]),
        View::Apply(top, arguments) => match (kind, arguments) {
            (Kind::Int | Kind::String, _) => false,
            (Kind::Constant, _) => arguments.is_empty(),
            (Kind::Literal, [atom]) if ground.set.signature.symbol("not") == Some(top) => {
                demand(ground, atom, Kind::Atom, kinds)
            }
            (Kind::Literal | Kind::Atom, _) => !ground.is_connective(top),
        },
    }
}

/// Ground instances of an overlap. The first has a constant of its own for each variable. If values are seen, there
/// are others: one variable has another's value, or its negation, or a constant of the rules.
pub(super) fn instances(
    ground: &mut Ground<'_>,
    overlap: &Unrolled,
    alphabet: &Alphabet,
    values: Values,
) -> Vec<TermId> {
    let mut variables: Vec<_> = overlap.term.variables().map(|variable| variable as usize).collect();
    variables.sort_unstable();
    variables.dedup();

    // Arithmetic needs numerals even in variables of no kind, so they get a second round with those.
    let numerals = alphabet.numerals(&ground.store);
    let mut pools = vec![ground.atoms.clone()];
    if values == Values::Seen && !numerals.is_empty() {
        pools.push(numerals.clone());
    }

    let mut terms = Vec::new();
    for pool in &pools {
        let mut distinct = vec![TermId::NONE; overlap.kinds.len()];
        for (at, &variable) in variables.iter().enumerate() {
            let pool = if overlap.kinds[variable].contains(&Kind::Int) { &numerals } else { pool };
            distinct[variable] = pool[at % pool.len()];
        }
        terms.push(ground.fill(&overlap.term, &distinct));
        if values == Values::Unseen {
            continue;
        }

        for (at, &variable) in variables.iter().enumerate() {
            let earlier: Vec<_> = variables[..at].iter().map(|&earlier| distinct[earlier]).collect();
            let negations: Vec<_> = earlier.iter().filter_map(|&value| ground.negated(value)).collect();
            let mut changed = distinct.clone();
            for &other in earlier.iter().chain(&negations).chain(&alphabet.constants) {
                if ground.has_kinds(other, &overlap.kinds[variable]) {
                    changed[variable] = other;
                    terms.push(ground.fill(&overlap.term, &changed));
                }
            }
        }
    }
    terms
}
