//! Critical peaks: the most general terms in which two steps get in each other's way.
//!
//! One left side is unified with each part of another that is no variable. Under an AC symbol a rule may apply to just
//! some of the arguments, so its extension overlaps too (Peterson and Stickel, 1981).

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
    pub(crate) inner: Vec<InnerStep>,
    pub(crate) outer: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct InnerStep {
    pub(crate) position: Position,
    pub(crate) rule: usize,
}

impl Peak {
    /// Whether both steps are at the root.
    pub(crate) fn is_overlay(&self) -> bool {
        self.inner[0].position.is_empty()
    }

    /// The variables that the inner steps have in their redexes.
    pub(crate) fn inner_variables(&self) -> Vec<Var> {
        self.inner.iter().flat_map(|step| self.source.at(&step.position).variables()).collect()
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
    let signature = &system.signature;
    let has_laws = signature.has_laws();
    // The canonical sides of each rule, and then of its extension if it has one.
    let sides = |rule: &Rule| (signature.canonical(&rule.left), signature.canonical(&rule.right));
    let forms_of = |rule| std::iter::once(rule).chain(&signature.extension(rule)).map(sides).collect::<Vec<_>>();
    let forms: Vec<_> = system.rules.iter().map(forms_of).collect();

    let mut found = Found { system, budget, peaks: Vec::new(), seen: HashSet::default() };
    for (outer, own) in forms.iter().enumerate() {
        for (form, (left, right)) in own.iter().enumerate() {
            let offset = left.variable_bound();
            let mut places = left.positions();
            if form > 0 {
                // Below its root, an extension has only the overlaps of its rule.
                places.truncate(1);
            }
            for (position, part) in places {
                budget.spend(forms.len() + position.len())?;
                for (inner, theirs) in forms.iter().enumerate() {
                    // At the root, a rule agrees with itself without laws, and with laws one order will do.
                    let is_idle = if has_laws { inner > outer } else { inner == outer };
                    if (position.is_empty() && is_idle) || !is_wanted(outer, inner) {
                        continue;
                    }
                    for (redex, contractum) in theirs.iter().filter(|(redex, _)| redex.root() == part.root()) {
                        budget.spend(2 * redex.size())?;
                        let redex = redex.shift(offset);
                        let solutions = if has_laws {
                            unifiers(signature, part, &redex, offset.max(redex.variable_bound()), budget)?
                        } else {
                            Vec::from_iter(unify(part, &redex))
                        };
                        for unifier in solutions {
                            let stepped = left.replace(&position, contractum.shift(offset));
                            let step = InnerStep { position: position.clone(), rule: inner };
                            found.add([left, &stepped, right], &unifier, vec![step], outer)?;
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
        // The peaks so far, each of which may take one more step at a later position.
        let start = Peak {
            source: rule.left.clone(),
            left: rule.left.clone(),
            right: rule.right.clone(),
            inner: Vec::new(),
            outer,
        };
        let mut partial = vec![start];
        for (position, _) in rule.left.positions() {
            for at in 0..partial.len() {
                let peak = partial[at].clone();
                if peak.inner.iter().any(|step| position.starts_with(&step.position)) {
                    continue;
                }
                let offset = peak.source.variable_bound();
                for (number, other) in system.rules.iter().enumerate() {
                    budget.spend(2 * other.left.size() + position.len())?;
                    if number == outer && position.is_empty() {
                        continue;
                    }
                    let Some(unifier) = unify(peak.source.at(&position), &other.left.shift(offset)) else { continue };
                    let terms = [&peak.source, &peak.left.replace(&position, other.right.shift(offset)), &peak.right];
                    let mut inner = peak.inner.clone();
                    inner.push(InnerStep { position: position.clone(), rule: number });
                    found.add(terms, &unifier, inner.clone(), outer)?;
                    let [source, left, right] = terms.map(|term| unifier.apply(term));
                    partial.push(Peak { source, left, right, inner, outer });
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
    /// Adds the instance of a source and its two reducts, unless those are equal or it is known.
    fn add(
        &mut self,
        terms: [&Term; 3],
        unifier: &Substitution,
        inner: Vec<InnerStep>,
        outer: usize,
    ) -> Result<(), Exhausted> {
        let signature = &self.system.signature;
        let terms = terms.map(|term| unifier.apply(term));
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
        let key = if signature.has_laws() {
            Peak { source: peak.left.clone(), inner: Vec::new(), outer: 0, ..peak.clone() }
        } else {
            peak.clone()
        };
        if peak.left != peak.right && self.seen.insert(key) {
            self.peaks.push(peak);
        }
        Ok(())
    }
}
