//! Steps and overlaps straight from their definitions, slowly, for the checker alone.
//!
//! Its substitution, matcher and unifier are twins of those in `term::open` on purpose: they check what the searches
//! found with those. It shares the type of terms and their canonical forms, and under laws, their unification.

use std::collections::BTreeMap;

use crate::base::budget::Budget;
use crate::check::confluence::proof::Steps;
use crate::check::trs::{Derivation, InnerStep, Peak, Rule, System};
use crate::term::open::{Laws, Position, Signature, Term, Var, unifiers};

type Binding = BTreeMap<Var, Term>;

fn substitute(term: &Term, binding: &Binding) -> Term {
    term.map_variables(&mut |variable| binding.get(&variable).cloned().unwrap_or(Term::Var(variable)))
}

pub(super) struct Plain<'a> {
    pub(super) system: &'a System,
    pub(super) budget: &'a Budget<'a>,
}

/// How a derivation may use the rules.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Forwards,
    /// A number past the last rule stands for a rule used backwards.
    BothWays,
}

impl Plain<'_> {
    fn signature(&self) -> &Signature {
        &self.system.signature
    }

    /// All extensions of `binding` that make the pattern the subject. Once the budget is spent it finds none, which is
    /// why no check counts unless some budget is left at its end.
    fn matches(&self, pattern: &Term, subject: &Term, mut binding: Binding) -> Vec<Binding> {
        match pattern {
            _ if self.budget.is_spent() => Vec::new(),
            Term::Var(variable) => {
                let fits = *binding.entry(*variable).or_insert_with(|| subject.clone()) == *subject;
                if fits { vec![binding] } else { Vec::new() }
            }
            _ if pattern.root() != subject.root() => Vec::new(),
            Term::App(fun, patterns) if self.signature().laws(*fun) == Laws::Free => {
                patterns.iter().zip(subject.args()).fold(vec![binding], |so_far, (pattern, subject)| {
                    so_far.into_iter().flat_map(|binding| self.matches(pattern, subject, binding)).collect()
                })
            }
            Term::App(_, patterns) => self.deal(patterns, subject, subject.args(), binding),
        }
    }

    /// Deals the arguments of a C or AC symbol out to the patterns.
    fn deal(&self, patterns: &[Term], whole: &Term, subjects: &[Term], binding: Binding) -> Vec<Binding> {
        let Some((pattern, rest)) = patterns.split_last() else { return vec![binding] };
        let most = if pattern.is_var() { subjects.len().saturating_sub(rest.len()) } else { 1 };

        // Each way to split the arguments so far into a hand for this pattern and those that are left.
        let mut hands = vec![(Vec::new(), Vec::new())];
        for subject in subjects.iter().take_while(|_| !self.budget.is_spent()) {
            let with = |some: &[Term]| [some, std::slice::from_ref(subject)].concat();
            let taken =
                hands.iter().filter(|(hand, _)| hand.len() < most).map(|(hand, left)| (with(hand), left.clone()));
            let passed = hands.iter().filter(|_| !rest.is_empty()).map(|(hand, left)| (hand.clone(), with(left)));
            hands = taken.chain(passed).collect();
            hands.sort();
            hands.dedup();
        }

        let mut all = Vec::new();
        for (mut hand, left) in hands.into_iter().filter(|(hand, _)| !hand.is_empty()) {
            let value =
                if hand.len() == 1 { hand.remove(0) } else { Term::app(whole.root().expect("no variable"), hand) };
            for binding in self.matches(pattern, &value, binding.clone()) {
                all.extend(self.deal(rest, whole, &left, binding));
            }
        }
        all
    }

    /// The canonical sides of a rule, and under an AC symbol also with one more argument.
    fn forms(&self, rule: &Rule) -> Vec<[Term; 2]> {
        let plain = [rule.left.clone(), rule.right.clone()];
        let root = rule.left.root().filter(|&root| self.signature().laws(root) == Laws::AC);
        let longer =
            root.map(|root| plain.clone().map(|side| Term::app(root, [side, Term::Var(rule.variable_bound())])));
        [plain].into_iter().chain(longer).map(|sides| sides.map(|side| self.signature().canonical(&side))).collect()
    }

    /// All that a term becomes by one step at its root.
    fn contractions(&self, term: &Term, rule: &Rule) -> Vec<Term> {
        let mut all = Vec::new();
        if term.root() == rule.left.root() {
            for [left, right] in self.forms(rule) {
                for binding in self.matches(&left, term, Binding::new()) {
                    all.push(self.signature().canonical(&substitute(&right, &binding)));
                }
            }
        }
        all
    }

    /// All that a canonical term becomes by one step with the rule.
    pub(super) fn reducts(&self, term: &Term, rule: &Rule) -> Vec<Term> {
        let mut all = self.contractions(term, rule);
        for (at, argument) in term.args().iter().enumerate() {
            let above = self.reducts(argument, rule).into_iter().map(|reduct| term.with_argument(at, reduct));
            all.extend(above.map(|it| if self.signature().has_laws() { self.signature().canonical(&it) } else { it }));
        }
        all
    }

    pub(super) fn replays(&self, derivation: &Derivation, direction: Direction) -> bool {
        if derivation.start != self.signature().canonical(&derivation.start) {
            return false;
        }
        let rules = &self.system.rules;
        let mut from = &derivation.start;
        for step in &derivation.steps {
            let is_step = match rules.get(step.rule) {
                Some(rule) => self.reducts(from, rule).contains(&step.to),
                None if direction == Direction::Forwards => false,
                None => {
                    rules.get(step.rule - rules.len()).is_some_and(|rule| self.reducts(&step.to, rule).contains(from))
                }
            };
            if !is_step {
                return false;
            }
            from = &step.to;
        }
        true
    }

    /// Steps side by side. What they write may have only the given variables, if any are given.
    pub(super) fn is_parallel_step(&self, from: &Term, to: &Term, rules: &[&Rule], variables: Option<&[Var]>) -> bool {
        let at_root = || {
            rules.iter().any(|rule| self.contractions(from, rule).contains(to))
                && variables.is_none_or(|allowed| to.variables().all(|variable| allowed.contains(&variable)))
        };
        from == to || at_root() || below(from, to, |from, to| self.is_parallel_step(from, to, rules, variables))
    }

    /// Steps side by side or inside each other's variables.
    pub(super) fn is_multistep(&self, from: &Term, to: &Term) -> bool {
        let at_root = |rule: &Rule| {
            let [before, after] =
                [(&rule.left, from), (&rule.right, to)].map(|(a, b)| self.matches(a, b, Binding::new()).pop());
            before
                .zip(after)
                .is_some_and(|(before, after)| after.iter().all(|(x, to)| self.is_multistep(&before[x], to)))
        };
        from == to || below(from, to, |from, to| self.is_multistep(from, to)) || self.system.rules.iter().any(at_root)
    }

    /// Every critical peak, or every parallel one, whose sides differ.
    pub(super) fn peaks(&self, steps: Steps) -> Option<Vec<Peak>> {
        let mut all = Vec::new();
        for (outer, rule) in self.system.rules.iter().enumerate() {
            for (form, [left, right]) in self.forms(rule).into_iter().enumerate() {
                let mut places: Vec<_> = left.positions().into_iter().map(|(position, _)| position).collect();
                if form > 0 {
                    places.truncate(1);
                }
                let start = Peak { source: left.clone(), left, right, inner: Vec::new(), outer };
                self.overlap_further(&start, &places, steps, &mut all)?;
            }
        }

        // The variables get the numbers that the searches give them.
        let signature = self.signature();
        for peak in &mut all {
            let mut names = Vec::new();
            for term in [&mut peak.source, &mut peak.left, &mut peak.right] {
                *term = signature.canonical(&signature.canonical(term).renumber(&mut names));
            }
        }
        all.retain(|peak| peak.left != peak.right);
        Some(all)
    }

    /// Adds the peaks that have one more inner step at one of the places, and if steps are parallel, more beside it.
    fn overlap_further(&self, so_far: &Peak, places: &[Position], steps: Steps, all: &mut Vec<Peak>) -> Option<()> {
        let outer = so_far.outer;
        let offset = so_far.source.variable_bound();
        for (at, place) in places.iter().enumerate() {
            let part = so_far.source.at(place);
            for (number, rule) in self.system.rules.iter().enumerate() {
                // Under laws only joinability is asked for, so one order of an overlay will do.
                let is_idle = if self.signature().has_laws() { number > outer } else { number == outer };
                if (place.is_empty() && is_idle) || rule.left.root() != part.root() {
                    continue;
                }
                for form in self.forms(rule) {
                    let [redex, contractum] = form.map(|side| side.shift(offset));
                    let stepped = so_far.left.replace(place, contractum);
                    for unifier in self.unifiers(part, &redex, redex.variable_bound().max(offset))? {
                        let [source, left, right] =
                            [&so_far.source, &stepped, &so_far.right].map(|term| substitute(term, &unifier));
                        let mut found = Peak { source, left, right, inner: so_far.inner.clone(), outer };
                        found.inner.push(InnerStep { position: place.clone(), rule: number });
                        if steps == Steps::Parallel {
                            let beside: Vec<_> =
                                places[at..].iter().filter(|other| !other.starts_with(place)).cloned().collect();
                            self.overlap_further(&found, &beside, steps, all)?;
                        }
                        all.push(found);
                    }
                }
            }
        }
        Some(())
    }

    fn unifiers(&self, a: &Term, b: &Term, fresh: Var) -> Option<Vec<Binding>> {
        if !self.signature().has_laws() {
            return Some(unifier(a, b).into_iter().collect());
        }
        let all = unifiers(self.signature(), a, b, fresh, self.budget).ok()?;
        Some(all.iter().map(|it| it.bindings().map(|(variable, term)| (variable, term.clone())).collect()).collect())
    }
}

/// The terms have one symbol on top, and each two of their arguments are related.
fn below(a: &Term, b: &Term, mut are_related: impl FnMut(&Term, &Term) -> bool) -> bool {
    !a.is_var() && a.root() == b.root() && a.args().iter().zip(b.args()).all(|(a, b)| are_related(a, b))
}

/// They unify once each occurrence of a variable is taken as its own.
pub(super) fn fit(a: &Term, b: &Term) -> bool {
    a.is_var() || b.is_var() || below(a, b, fit)
}

/// Robinson's algorithm.
pub(super) fn unifier(a: &Term, b: &Term) -> Option<Binding> {
    let mut solved = Binding::new();
    let mut open = vec![(a.clone(), b.clone())];
    while let Some((a, b)) = open.pop() {
        match (substitute(&a, &solved), substitute(&b, &solved)) {
            (a, b) if a == b => {}
            (Term::Var(variable), term) | (term, Term::Var(variable)) => {
                if term.variables().any(|other| other == variable) {
                    return None;
                }
                let one = Binding::from([(variable, term)]);
                for value in solved.values_mut() {
                    *value = substitute(value, &one);
                }
                solved.extend(one);
            }
            (a, b) if a.root() == b.root() => open.extend(a.args().iter().cloned().zip(b.args().iter().cloned())),
            _ => return None,
        }
    }
    Some(solved)
}
