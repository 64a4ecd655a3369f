//! Terms in which two left sides overlap, at bounded bag sizes.
//!
//! Unrolled left sides are first-order terms, and their bags unify in every order. A variable takes one argument of an
//! associative operator here; the random terms go beyond that.

use super::ground::{Alphabet, Ground, Open, Unrolled};
use crate::base::budget::Exhausted;
use crate::language::Kind;
use crate::term::{Symbol, TermId};

/// A part of one of the two left sides, with the number of that side's first variable.
type Part<'s> = (&'s Open, usize);
/// By variable.
type Unifier<'s> = Vec<Option<Part<'s>>>;

/// The most general terms that match `outer` at the top and `inner` at some operator of it.
pub(super) fn overlaps(
    ground: &mut Ground<'_>,
    outer: &Unrolled,
    inner: &Unrolled,
    skips_top: bool,
) -> Result<Vec<Unrolled>, Exhausted> {
    let kinds = [outer.kinds.as_slice(), &inner.kinds].concat();
    let (mut places, mut found) = (Vec::new(), Vec::new());
    outer.term.walk(&mut |part| places.push(part));
    for place in places.into_iter().skip(usize::from(skips_top)) {
        let (nothing, inner) = (vec![None; kinds.len()], (&inner.term, outer.kinds.len()));
        for unifier in unify(ground, (place, 0), inner, nothing)? {
            let mut merged = vec![Vec::new(); kinds.len()];
            let is_well_kinded = kinds.iter().enumerate().all(|(variable, kinds)| {
                kinds.iter().all(|&kind| demand(ground, &unifier, (&Open::Variable(variable), 0), kind, &mut merged))
            });
            if is_well_kinded {
                found.push(Unrolled { term: substituted(ground, &unifier, (&outer.term, 0))?, kinds: merged });
            }
        }
    }
    Ok(found)
}

fn resolved<'s>(unifier: &Unifier<'s>, part: Part<'s>) -> Part<'s> {
    match part {
        (Open::Variable(variable), first) => unifier[first + variable].map_or(part, |value| resolved(unifier, value)),
        _ => part,
    }
}

fn unify<'s>(
    ground: &mut Ground<'_>,
    a: Part<'s>,
    b: Part<'s>,
    mut unifier: Unifier<'s>,
) -> Result<Vec<Unifier<'s>>, Exhausted> {
    ground.spend(3)?;
    Ok(match (resolved(&unifier, a), resolved(&unifier, b)) {
        ((Open::Variable(x), i), (Open::Variable(y), j)) if x + i == y + j => vec![unifier],
        ((Open::Variable(variable), first), value) | (value, (Open::Variable(variable), first)) => {
            if occurs(ground, &unifier, first + variable, value)? {
                return Ok(Vec::new());
            }
            unifier[first + variable] = Some(value);
            vec![unifier]
        }
        ((Open::Ground(a), _), (Open::Ground(b), _)) if a == b => vec![unifier],
        ((Open::Apply(f, ours), i), (Open::Apply(g, theirs), j)) if f == g && ours.len() == theirs.len() => {
            let choices = if ground.store.symbols.theory(*f).is_unordered() { theirs.len() } else { 1 };
            let mut ways = vec![(unifier, theirs.iter().collect::<Vec<_>>())];
            for argument in ours {
                for (unifier, unpaired) in std::mem::take(&mut ways) {
                    for at in 0..choices.min(unpaired.len()) {
                        let rest = [&unpaired[..at], &unpaired[at + 1..]].concat();
                        let further = unify(ground, (argument, i), (unpaired[at], j), unifier.clone())?;
                        ways.extend(further.into_iter().map(|unifier| (unifier, rest.clone())));
                    }
                }
            }
            ways.into_iter().map(|(unifier, _)| unifier).collect()
        }
        _ => Vec::new(),
    })
}

fn occurs(ground: &mut Ground<'_>, unifier: &Unifier<'_>, variable: usize, part: Part<'_>) -> Result<bool, Exhausted> {
    ground.spend(1)?;
    match resolved(unifier, part) {
        (Open::Variable(other), first) => Ok(first + other == variable),
        (Open::Ground(_), _) => Ok(false),
        (Open::Apply(_, arguments), first) => {
            arguments.iter().try_fold(false, |found, it| Ok(found || occurs(ground, unifier, variable, (it, first))?))
        }
    }
}

/// Whether the part can have the kind. What that asks of variables goes into `kinds`.
fn demand(ground: &Ground<'_>, unifier: &Unifier<'_>, part: Part<'_>, kind: Kind, kinds: &mut [Vec<Kind>]) -> bool {
    let signature = &ground.set.signature;
    match resolved(unifier, part) {
        (Open::Variable(variable), first) => {
            kinds[first + variable].push(kind);
            true
        }
        (&Open::Ground(term), _) => ground.has_kinds(term, &[kind]),
        (Open::Apply(top, arguments), first) => match (kind, arguments.as_slice()) {
            (Kind::Int, _) => false,
            (Kind::Constant, _) => arguments.is_empty(),
            (Kind::Literal, [atom]) if signature.symbol("not") == Some(*top) => {
                demand(ground, unifier, (atom, first), Kind::Atom, kinds)
            }
            (Kind::Literal | Kind::Atom, _) => !ground.is_connective(*top),
        },
    }
}

fn substituted(ground: &mut Ground<'_>, unifier: &Unifier<'_>, part: Part<'_>) -> Result<Open, Exhausted> {
    ground.spend(2)?;
    Ok(match resolved(unifier, part) {
        (Open::Variable(variable), first) => Open::Variable(first + variable),
        (Open::Apply(symbol, arguments), first) => {
            let arguments = arguments.iter().map(|argument| substituted(ground, unifier, (argument, first)));
            Open::Apply(*symbol, arguments.collect::<Result<_, _>>()?)
        }
        (ground, _) => ground.clone(),
    })
}

/// Ground instances of an overlap. The first has a constant of its own for each variable. Conditions and primitives
/// can see more than that, so if they are `in_play` there are others: one variable has another's value, or its
/// negation, or a constant of the rules.
pub(super) fn instances(
    ground: &mut Ground<'_>,
    overlap: &Unrolled,
    alphabet: &Alphabet,
    in_play: bool,
) -> Vec<TermId> {
    let mut variables = Vec::new();
    overlap.term.walk(&mut |part| {
        if let Open::Apply(_, arguments) = part {
            variables
                .extend(arguments.iter().filter_map(|it| if let Open::Variable(it) = *it { Some(it) } else { None }));
        }
    });
    variables.sort_unstable();
    variables.dedup();
    let numerals: Vec<_> =
        alphabet.constants.iter().copied().filter(|&it| ground.store.symbol(it) == Symbol::INTEGER).collect();
    let mut terms = Vec::new();
    // Arithmetic needs numerals even in variables of no kind.
    for all_numerals in [false, true].into_iter().take(if in_play && !numerals.is_empty() { 2 } else { 1 }) {
        let mut values = vec![TermId::NONE; overlap.kinds.len()];
        for (at, &variable) in variables.iter().enumerate() {
            let pool =
                if all_numerals || overlap.kinds[variable].contains(&Kind::Int) { &numerals } else { &ground.atoms };
            values[variable] = pool[at % pool.len()];
        }
        terms.push(ground.fill(&overlap.term, &values));
        for (at, &variable) in variables.iter().enumerate().filter(|_| in_play) {
            let mut others: Vec<_> = variables[..at].iter().map(|&earlier| values[earlier]).collect();
            others.extend(others.clone().into_iter().filter_map(|value| ground.negated(value)));
            for other in others.into_iter().chain(alphabet.constants.iter().copied()) {
                if ground.has_kinds(other, &overlap.kinds[variable]) {
                    let own = std::mem::replace(&mut values[variable], other);
                    terms.push(ground.fill(&overlap.term, &values));
                    values[variable] = own;
                }
            }
        }
    }
    terms
}
