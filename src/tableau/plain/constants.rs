//! Subformulas that are true or false whatever their atoms are, found by SAT sweeping (Kuehlmann and others, "Robust
//! Boolean Reasoning for Equivalence Checking and Functional Property Verification", 2002).
//!
//! Splitting would take exponential time to see that `F & ~F` has no model. So the formula becomes a circuit of
//! and-gates and negations, in which `F` and `~F` are one gate. A gate that has the same value under 64 random
//! assignments is a candidate, and a solver is asked about it on Tseitin's clauses.

use super::formulas::Plain;
use super::notes::Fact;
use crate::base::budget::Budget;
use crate::base::hash::HashMap;
use crate::base::limits::Stop;
use crate::formula::Shape;
use crate::sat::{Answer, Clauses, Lit, Solver, tidy};
use crate::term::{Fold, TermId, fold};

/// The solver's work for each literal of the gates' clauses.
const WORK_PER_LITERAL: u64 = 100;

/// A subformula that looks constant.
struct Candidate {
    formula: TermId,
    value: bool,
    /// The literal that says it has that value.
    claim: Lit,
}

struct Gates<'a, 'b> {
    plain: &'b Plain<'a>,
    atoms: HashMap<TermId, Lit>,
    /// The output of each and-gate, by its sorted inputs.
    outputs: HashMap<Vec<Lit>, Lit>,
    clauses: Clauses,
    /// For each variable, its values under the random assignments.
    samples: Vec<u64>,
    random: fastrand::Rng,
    /// Each after those inside it.
    candidates: Vec<Candidate>,
}

impl<'a, 'b> Gates<'a, 'b> {
    fn new(plain: &'b Plain<'a>) -> Gates<'a, 'b> {
        Gates {
            plain,
            atoms: HashMap::default(),
            outputs: HashMap::default(),
            clauses: Clauses::default(),
            samples: Vec::new(),
            random: fastrand::Rng::with_seed(0),
            candidates: Vec::new(),
        }
    }

    fn sample(&self, literal: Lit) -> u64 {
        let values = self.samples[literal.variable()];
        if literal.is_positive() { values } else { !values }
    }

    fn atom(&mut self, atom: TermId) -> Lit {
        *self.atoms.entry(atom).or_insert_with(|| {
            self.samples.push(self.random.u64(..));
            Lit::new(self.samples.len() - 1, true)
        })
    }

    fn and_gate(&mut self, mut inputs: Vec<Lit>) -> Lit {
        let is_consistent = tidy(&mut inputs);
        if let Some(&output) = self.outputs.get(&inputs) {
            return output;
        }
        let output = Lit::new(self.samples.len(), true);
        self.samples.push(inputs.iter().fold(u64::MAX, |all, &input| all & self.sample(input)));
        if is_consistent {
            for &input in &inputs {
                self.clauses.push([!output, input]);
            }
            self.clauses.push(inputs.iter().map(|&input| !input).chain([output]));
        } else {
            self.clauses.push([!output]);
        }
        self.outputs.insert(inputs, output);
        output
    }

    fn solver(&self) -> Solver {
        Solver::new(self.samples.len(), self.clauses.iter())
    }
}

impl Fold for Gates<'_, '_> {
    type Node = TermId;
    type Value = Lit;
    type Error = Stop;

    fn children(&mut self, formula: TermId, out: &mut Vec<TermId>) -> Result<(), Stop> {
        self.plain.append_members(formula, out);
        self.plain.limits.check()
    }

    fn combine(&mut self, formula: TermId, parts: &[Lit]) -> Result<Lit, Stop> {
        let Plain { words, store, notes, .. } = self.plain;
        if let Some((atom, sign)) = words.as_literal(store, formula) {
            return Ok(Lit::new(self.atom(atom).variable(), sign));
        }
        let output = if words.shape(store, formula) == Shape::And {
            self.and_gate(parts.to_vec())
        } else {
            !self.and_gate(parts.iter().map(|&part| !part).collect())
        };

        // A clean junction of literals is never constant.
        let is_flat = || store.all_arguments(formula, &|&member| words.as_literal(store, member).is_some());
        let sample = self.sample(output);
        if matches!(sample, 0 | u64::MAX) && !notes.knows(formula, Fact::Contingent) && !is_flat() {
            let value = sample != 0;
            self.candidates.push(Candidate { formula, value, claim: if value { output } else { !output } });
        }
        Ok(output)
    }
}

impl Plain<'_> {
    /// The clean formula, with a truth constant for each subformula that is soon shown to be one.
    pub(super) fn fold_constants(&mut self, formula: TermId) -> Result<TermId, Stop> {
        let mut gates = Gates::new(self);
        fold(&mut gates, formula)?;
        if gates.candidates.is_empty() {
            return Ok(formula);
        }
        let mut solver = gates.solver();
        let Gates { candidates, clauses, .. } = gates;
        let unbounded = Budget::new(self.limits);
        let work = WORK_PER_LITERAL * clauses.literals().len() as u64;
        let for_parts = unbounded.share(work);
        let for_whole = unbounded.share(work);

        let mut constants = HashMap::default();
        for candidate in candidates {
            let budget = if candidate.formula == formula { &for_whole } else { &for_parts };
            if solver.charge(budget) && solver.solve_assuming(&[!candidate.claim], budget) == Answer::Unsatisfiable {
                solver.learn_unit(candidate.claim);
                constants.insert(candidate.formula, candidate.value);
            } else {
                self.notes.add(candidate.formula, Fact::Contingent);
            }
        }
        self.limits.check()?;
        if constants.is_empty() {
            return Ok(formula);
        }
        // Only atoms stand under a negation, so a junction's sign is positive.
        self.replace(formula, &|(part, _)| constants.get(&part).copied())
    }

    /// Whether a clean formula has a model, however long that takes to find out.
    pub(in crate::tableau) fn is_satisfiable(&self, formula: TermId) -> Result<bool, Stop> {
        let mut gates = Gates::new(self);
        let output = fold(&mut gates, formula)?;
        if gates.sample(output) != 0 {
            return Ok(true);
        }
        gates.clauses.push([output]);
        gates.solver().has_extension(self.limits)
    }
}
