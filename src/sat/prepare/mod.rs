//! Preprocessing: what `simplify` does to the input's clause set, once.
//!
//! Every technique keeps the projection, and brings in no new literal. Budgets count work, not seconds, so the
//! result is the same on any machine.

mod backbone;
mod define;
mod equivalence;
mod forget;
mod set;
mod sparsify;
mod subsume;
mod vivify;

use self::set::ClauseSet;
use super::literal::{ByLit, Clauses, Lit};
use super::tuning::{Approach, BACKBONE_PASSES, DEFINITION_PASSES, GROWTH_BY_ROUND, PASS_WORK};
use crate::base::limits::{Limits, Stop};

pub(crate) struct Prepared {
    pub(crate) units: Vec<Lit>,
    /// Each has two or more literals, and no variable of a unit.
    pub(crate) clauses: Clauses,
    /// A guess at a model.
    pub(crate) model: Vec<Lit>,
}

/// The techniques that are in use. Tests turn them off, one at a time and together.
#[derive(Clone, Copy)]
pub(crate) struct Techniques(u32);

#[derive(Clone, Copy)]
enum Technique {
    Equivalence,
    Subsumption,
    Forgetting,
    Backbone,
    Vivification,
    Sparsification,
    KeepingDefined,
    ForgettingDefined,
    Growth,
}

impl Techniques {
    pub(crate) fn of(approach: Approach) -> Techniques {
        Techniques(if approach == Approach::Linear { !(1 << Technique::Growth as u32) } else { u32::MAX })
    }

    fn has(self, technique: Technique) -> bool {
        self.0 >> technique as u32 & 1 == 1
    }
}

struct Preparation<'a> {
    set: ClauseSet,
    techniques: Techniques,
    /// The work for one pass.
    budget: u64,
    limits: &'a Limits,
}

/// `None` if the clauses have no model. With `negotiable`, only the count matters, and `kept` may be changed.
pub(crate) fn prepare(
    clauses: &Clauses,
    kept: &mut ByLit<bool>,
    negotiable: Option<&[bool]>,
    techniques: Techniques,
    limits: &Limits,
) -> Result<Option<Prepared>, Stop> {
    let set = ClauseSet::new(clauses, kept.clone());
    let mut preparation = Preparation { budget: PASS_WORK.0 + PASS_WORK.1 * set.size(), set, techniques, limits };
    // Dropping a blocked clause can rob a hidden variable of its definition, so a count looks for those first.
    let drops_blocked = negotiable.is_none();
    preparation.shrink(drops_blocked)?;
    if !preparation.find_backbone()? {
        return Ok(None);
    }
    preparation.shrink(drops_blocked)?;
    let mut negotiable = negotiable.map(<[bool]>::to_vec);
    if let Some(negotiable) = negotiable.as_mut().filter(|_| techniques.has(Technique::KeepingDefined)) {
        define::keep_defined(&mut preparation.set, negotiable, DEFINITION_PASSES * preparation.budget, limits)?;
    }
    preparation.rounds(negotiable.as_deref())?;

    let set = preparation.set;
    let mut clauses = Clauses::default();
    set.iter().for_each(|clause| clauses.push(clause.iter().copied()));
    *kept = set.kept;
    Ok(Some(Prepared { units: set.units, clauses, model: set.model }))
}

impl Preparation<'_> {
    /// The techniques that need no solver, until they find little more.
    fn shrink(&mut self, drops_blocked: bool) -> Result<(), Stop> {
        const MOST_PASSES: usize = 4;
        let Preparation { set, techniques, budget, limits } = self;
        for _ in 0..MOST_PASSES {
            let before = set.edits;
            if !set.is_refuted && techniques.has(Technique::Equivalence) {
                equivalence::substitute(set);
            }
            if techniques.has(Technique::Subsumption) {
                subsume::subsume(set, *budget);
            }
            if techniques.has(Technique::Forgetting) {
                forget::forget(set, drops_blocked, *budget, limits)?;
            }
            if set.edits == before {
                break;
            }
        }
        limits.check()
    }

    /// False if there is no model. The solver's learnt clauses then help to vivify.
    fn find_backbone(&mut self) -> Result<bool, Stop> {
        let Preparation { set, techniques, budget, limits } = self;
        let mut solver = set.solver();
        if set.is_refuted || !backbone::find_model(set, &mut solver, limits)? {
            return Ok(false);
        }
        if techniques.has(Technique::Backbone) {
            backbone::find(set, &mut solver, BACKBONE_PASSES * *budget, limits)?;
        }
        if techniques.has(Technique::Vivification) {
            vivify::vivify(set, &mut solver, *budget, limits)?;
        }
        Ok(true)
    }

    /// Eliminates variables with more and more growth, and trims the clauses in between. There is only one round
    /// where no variable could go.
    fn rounds(&mut self, negotiable: Option<&[bool]>) -> Result<(), Stop> {
        for growth in GROWTH_BY_ROUND {
            let Preparation { set, techniques, budget, limits } = self;
            set.growth = if techniques.has(Technique::Growth) { growth } else { 0 };
            if growth > 0 && techniques.has(Technique::Vivification) {
                vivify::vivify(set, &mut set.solver(), *budget, limits)?;
            }
            if techniques.has(Technique::Sparsification) {
                sparsify::sparsify(set, *budget, limits)?;
            }
            if let Some(negotiable) = negotiable.filter(|_| techniques.has(Technique::ForgettingDefined)) {
                define::forget_defined(set, negotiable, *budget, limits)?;
            }
            self.shrink(true)?;
            if !(0..self.set.variables())
                .any(|it| self.set.occurs(it) && (negotiable.is_some() || self.set.is_hidden(it)))
            {
                break;
            }
        }
        Ok(())
    }
}

/// The cheapest techniques alone, for a label. The result holds its units, or the empty clause, as clauses.
pub(crate) fn shrink_quickly(clauses: &Clauses, kept: ByLit<bool>, limits: &Limits) -> Result<Clauses, Stop> {
    let mut set = ClauseSet::new(clauses, kept);
    let budget = 1_000 + 100 * set.size();
    subsume::subsume(&mut set, budget);
    forget::forget(&mut set, true, budget, limits)?;
    let mut shrunk = Clauses::default();
    set.iter()
        .chain(set.units.chunks(1))
        .chain(set.is_refuted.then_some(&[][..]))
        .for_each(|it| shrunk.push(it.iter().copied()));
    Ok(shrunk)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    const VARIABLES: usize = 10;

    /// The assignments that hold all the kept literals of some model.
    fn projection<'a>(clauses: impl Iterator<Item = &'a [Lit]> + Clone, kept: &ByLit<bool>) -> BTreeSet<u32> {
        let holds = |row: u32, literal: &Lit| (row >> literal.variable() & 1 == 1) == literal.is_positive();
        let is_model = |&row: &u32| clauses.clone().all(|clause| clause.iter().any(|literal| holds(row, literal)));
        let mut rows: BTreeSet<u32> = (0..1 << VARIABLES).filter(is_model).collect();
        for literal in (0..VARIABLES).flat_map(Lit::both).filter(|&literal| !kept[literal]) {
            let flipped: Vec<_> =
                rows.iter().filter(|&&row| holds(row, &literal)).map(|row| row ^ 1 << literal.variable()).collect();
            rows.extend(flipped);
        }
        rows
    }

    fn random_clauses(random: &mut fastrand::Rng) -> Clauses {
        let mut clauses = Clauses::default();
        for _ in 0..random.usize(3..16) {
            let [a, b, c] = [0; 3].map(|_| Lit::new(random.usize(..VARIABLES), random.bool()));
            let group = match random.usize(..8) {
                0 => vec![vec![a, b], vec![!a, !b]],
                1 => vec![vec![!a, b], vec![!a, c], vec![a, !b, !c]],
                2 => vec![vec![a, b, c], vec![a, !b, !c], vec![!a, b, !c], vec![!a, !b, c]],
                3 => vec![vec![a, b]],
                _ => vec![vec![a, b, c]],
            };
            group
                .into_iter()
                .filter_map(|mut it| crate::sat::tidy(&mut it).then_some(it))
                .for_each(|it| clauses.push(it));
        }
        clauses
    }

    #[test]
    fn each_technique_alone_and_in_any_company_keeps_the_projection_or_the_count() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut effects = [0; 8];
        for round in 0..2400 {
            let (clauses, counts, alone) = (random_clauses(&mut random), round % 3 == 0, round / 3 % 16);
            let techniques = Techniques(if alone < 8 { 1 << alone } else { random.u32(..) });
            let hidden = random.u32(..) & random.u32(..);
            let asked =
                ByLit::from_fn(VARIABLES, |it| hidden >> if counts { it.variable() as u32 } else { it.0 } & 1 == 0);
            let expected = projection(clauses.iter(), &asked);
            let run = |techniques| {
                let mut kept = asked.clone();
                let prepared =
                    prepare(&clauses, &mut kept, counts.then_some(&[true; VARIABLES]), techniques, &Limits::default());
                (prepared.unwrap(), kept)
            };
            let (Some(prepared), kept) = run(techniques) else {
                assert!(expected.is_empty(), "{clauses:?}");
                continue;
            };
            let found = projection(prepared.clauses.iter().chain(prepared.units.chunks(1)), &kept);
            let forgotten = |kept: &ByLit<bool>| (0..VARIABLES).filter(|&it| !kept[Lit::new(it, true)]).count();
            assert_eq!(found.len() >> forgotten(&kept), expected.len() >> forgotten(&asked), "{clauses:?}");
            assert!(counts || found == expected, "{clauses:?}");
            assert!(
                prepared.clauses.literals().iter().chain(&prepared.units).all(|it| clauses.literals().contains(it)),
                "{clauses:?}"
            );
            let untouched = run(Techniques(0)).0.expect("it has a model").clauses;
            if let Some(effects) = effects.get_mut(alone) {
                *effects += usize::from(
                    untouched.literals() != prepared.clauses.literals() || forgotten(&kept) != forgotten(&asked),
                );
            }
        }
        assert!(effects.iter().all(|&count| count >= 5), "some technique was hardly tested: {effects:?}");
    }
}
