//! Critical peaks: the most general terms in which two steps get in each other's way.

use super::system::{Rule, System};
use crate::base::budget::{Budget, Exhausted};
use crate::base::hash::HashSet;
use crate::term::open::{MAX_SIZE, Position, Substitution, Term, Var, unifiers, unify};

/// `source` steps to `left` by the `inner` rules, and at its root to `right`. The two differ. All three are canonical,
/// and the variables are numbered as `source` has them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Peak {
    pub(crate) source: Term,
    pub(crate) left: Term,
    pub(crate) right: Term,
    /// Just one, unless the peak is parallel.
    pub(crate) inner: Vec<(Position, usize)>,
    pub(crate) outer: usize,
}

impl Peak {
    pub(crate) fn is_overlay(&self) -> bool {
        self.inner[0].0.is_empty()
    }

    /// The variables that the inner steps have in their redexes.
    pub(crate) fn inner_variables(&self) -> Vec<Var> {
        self.inner.iter().flat_map(|(position, _)| self.source.at(position).variables()).collect()
    }
}

/// Without laws, an overlay comes in both of its orders.
pub(crate) fn critical_peaks(system: &System, budget: &Budget<'_>) -> Result<Vec<Peak>, Exhausted> {
    peaks_between(system, |_, _| true, budget)
}

/// Those for which `is_wanted(outer, inner)`.
pub(crate) fn peaks_between(
    system: &System,
    is_wanted: impl Fn(usize, usize) -> bool,
    budget: &Budget<'_>,
) -> Result<Vec<Peak>, Exhausted> {
    let (signature, has_laws) = (&system.signature, system.signature.has_laws());
    let flat = |rule: &Rule| (signature.canonical(&rule.left), signature.canonical(&rule.right));
    let forms = |rule| std::iter::once(rule).chain(&signature.extension(rule)).map(flat).collect::<Vec<_>>();
    let forms: Vec<_> = system.rules.iter().map(forms).collect();
    let mut found = Found { system, budget, peaks: Vec::new(), seen: HashSet::default() };
    for (outer, own) in forms.iter().enumerate() {
        for (extended, (left, right)) in own.iter().enumerate() {
            // Below its root, an extension has only the overlaps of its rule.
            for (position, part) in left.positions().into_iter().take(if extended == 1 { 1 } else { usize::MAX }) {
                budget.spend(forms.len() + position.len())?;
                let is_needed = |&inner: &usize| match (position.is_empty(), has_laws) {
                    (true, true) => inner <= outer,
                    (true, false) => inner != outer,
                    (false, _) => true,
                };
                for inner in (0..forms.len()).filter(is_needed).filter(|&inner| is_wanted(outer, inner)) {
                    for (redex, contractum) in forms[inner].iter().filter(|form| form.0.root() == part.root()) {
                        budget.spend(2 * redex.size())?;
                        let redex = redex.shift(left.variable_bound());
                        let solutions = match has_laws {
                            true => unifiers(
                                signature,
                                part,
                                &redex,
                                left.variable_bound().max(redex.variable_bound()),
                                budget,
                            )?,
                            false => unify(part, &redex).into_iter().collect(),
                        };
                        for unifier in solutions {
                            let stepped = left.replace(&position, contractum.shift(left.variable_bound()));
                            found.add([left, &stepped, right], &unifier, vec![(position.clone(), inner)], outer)?;
                        }
                    }
                }
            }
        }
    }
    Ok(found.peaks)
}

/// The peaks with one or more inner steps side by side, for a system without laws.
pub(crate) fn parallel_peaks(system: &System, budget: &Budget<'_>) -> Result<Vec<Peak>, Exhausted> {
    let mut found = Found { system, budget, peaks: Vec::new(), seen: HashSet::default() };
    for (outer, rule) in system.rules.iter().enumerate() {
        // Each choice so far: the source, the left and the right term, and the inner steps.
        let mut choices = vec![([rule.left.clone(), rule.left.clone(), rule.right.clone()], Vec::new())];
        for (position, _) in rule.left.positions() {
            for at in 0..choices.len() {
                let ([source, left, right], steps): ([Term; 3], Vec<(Position, usize)>) = choices[at].clone();
                if steps.iter().any(|(above, _)| position.starts_with(above)) {
                    continue;
                }
                for (inner, other) in system.rules.iter().enumerate() {
                    budget.spend(2 * other.left.size() + position.len())?;
                    let offset = source.variable_bound();
                    let unifier = unify(source.at(&position), &other.left.shift(offset));
                    let Some(unifier) = unifier.filter(|_| inner != outer || !position.is_empty()) else { continue };
                    let terms = [&source, &left.replace(&position, other.right.shift(offset)), &right];
                    let steps = [&steps[..], &[(position.clone(), inner)]].concat();
                    found.add(terms, &unifier, steps.clone(), outer)?;
                    choices.push((terms.map(|term| unifier.apply(term)), steps));
                }
            }
        }
    }
    Ok(found.peaks)
}

struct Found<'a> {
    system: &'a System,
    budget: &'a Budget<'a>,
    peaks: Vec<Peak>,
    seen: HashSet<Peak>,
}

impl Found<'_> {
    fn add(
        &mut self,
        terms: [&Term; 3],
        unifier: &Substitution,
        inner: Vec<(Position, usize)>,
        outer: usize,
    ) -> Result<(), Exhausted> {
        let (signature, terms) = (&self.system.signature, terms.map(|term| unifier.apply(term)));
        let size: usize = terms.iter().map(Term::size).sum();
        self.budget.spend(8 * size)?;
        if size > MAX_SIZE {
            return Err(Exhausted);
        }
        let mut names = Vec::new();
        let [source, left, right] =
            terms.map(|term| signature.canonical(&signature.canonical(&term).renumber(&mut names)));
        let peak = Peak { source, left, right, inner, outer };
        // Under laws only joinability is asked for, so one peak for each pair will do.
        let key = match signature.has_laws() {
            true => Peak { source: peak.left.clone(), inner: Vec::new(), outer: 0, ..peak.clone() },
            false => peak.clone(),
        };
        if peak.left != peak.right && self.seen.insert(key) {
            self.peaks.push(peak);
        }
        Ok(())
    }
}
