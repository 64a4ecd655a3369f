//! Conditions, right sides, and the steps that they make.
//!
//! This is the meaning of docs/language.md by plain recursion. Where the engine stops at the first way in which a rule
//! applies, it goes on to all.

use std::rc::Rc;

use dashu_base::BitTest;

use super::matching::{Bindings, Terms, Then};
use super::state::{Ground, Group, Primitive};
use crate::base::budget::Exhausted;
use crate::check::question::Steps;
use crate::language::{Condition, Pattern, Rule};
use crate::rewrite::Manner;
use crate::term::{Symbol, TermId};

/// A derivation or a nest of conditions that is deeper than this is taken to have no end.
const DEEPEST: usize = 300;
/// A few squarings of a longer integer would fill the memory.
const LONGEST_INTEGER_BITS: usize = 512;
/// What a call of a primitive on formulas costs, in visits to a node.
const PRIMITIVE_WORK: usize = 20;
/// The tables of what is known are emptied at this size.
const MOST_REMEMBERED: usize = 1 << 20;

/// A step at the top of a term.
#[derive(Clone)]
pub(in crate::check) struct Contraction {
    /// `None` where a primitive is computed.
    pub(in crate::check) rule: Option<usize>,
    pub(in crate::check) bindings: Bindings,
    /// What an associative left side has left over.
    pub(in crate::check) rest: Vec<TermId>,
    pub(in crate::check) result: TermId,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    /// Primitives are computed, and one that has no answer stays.
    Step,
    /// Everything is normalised, and a primitive that has no answer leaves no term.
    Condition,
}

/// Takes the fields of a [`Contraction`], so that a caller who wants only the result copies nothing.
type Visit<'b> = &'b mut dyn FnMut(Option<usize>, &Bindings, &[TermId], TermId);

impl<'a> Ground<'a> {
    /// The steps at the top of the term by one rule.
    pub(in crate::check) fn contractions_by(&mut self, id: usize, term: TermId) -> Result<Vec<Contraction>, Exhausted> {
        let mut found = Vec::new();
        if self.set.rules[id].symbol() == self.store.symbol(term) {
            self.apply(id, term, &mut collector(&mut found))?;
        }
        Ok(found)
    }

    /// The steps at the top of the term, in file order.
    pub(super) fn contractions(&mut self, group: Group, term: TermId) -> Result<Vec<Contraction>, Exhausted> {
        let mut found = Vec::new();
        self.each_allowed_contraction(group, term, &mut collector(&mut found))?;
        Ok(found)
    }

    fn each_allowed_contraction(&mut self, group: Group, term: TermId, visit: Visit<'_>) -> Result<(), Exhausted> {
        let allowed = if group == Group::Main { self.allowed } else { Steps::ALL };
        if allowed.is_innermost {
            for argument in Terms::from_slice(&self.store.arguments(term)) {
                if !self.remembered_reducts(group, argument)?.is_empty() {
                    return Ok(());
                }
            }
        }
        self.each_contraction(group, term, if allowed.is_ordered { 1 } else { usize::MAX }, visit)
    }

    /// Stops after so many rules have applied.
    fn each_contraction(&mut self, group: Group, term: TermId, most: usize, visit: Visit<'_>) -> Result<(), Exhausted> {
        let symbol = self.store.symbol(term);
        let mut applied = 0;
        if group != Group::First && self.primitives.contains_key(&symbol) {
            let arguments = Terms::from_slice(self.store.flat_arguments(term));
            if let Ok(answer) = self.compute(symbol, arguments)? {
                visit(None, &Bindings::new(), &[], answer);
                return Ok(());
            }
        }
        for &id in self.by_symbol.get(&symbol).cloned().as_deref().unwrap_or(&[]) {
            if applied < most && self.is_in(group, id) {
                applied += usize::from(self.apply(id, term, visit)?);
            }
        }
        Ok(())
    }

    fn apply(&mut self, id: usize, term: TermId, visit: Visit<'_>) -> Result<bool, Exhausted> {
        let rule = &self.set.rules[id];
        let mut applies = false;
        self.match_left(rule, term, &mut |this, bound, rest| {
            this.satisfy(rule, &rule.conditions, bound, &mut |this, bound| {
                if let Some(right) = this.build(&rule.right, bound, Mode::Step)? {
                    // The result goes back among the arguments that an associative left side has left over.
                    let result = if rest.is_empty() {
                        right
                    } else {
                        this.store.make(rule.symbol(), &[rest, &[right]].concat())
                    };
                    visit(Some(id), bound, rest, result);
                    applies = true;
                }
                Ok(())
            })
        })?;
        Ok(applies)
    }

    /// Calls `then` with each way in which the conditions hold.
    fn satisfy(
        &mut self,
        rule: &Rule,
        conditions: &[Condition],
        bound: &Bindings,
        then: Then<'a, '_>,
    ) -> Result<(), Exhausted> {
        let Some((condition, others)) = conditions.split_first() else { return then(self, bound) };
        let holds = match condition {
            Condition::Equal(a, b) | Condition::Unequal(a, b) => {
                let sides = self.evaluate(a, bound)?.zip(self.evaluate(b, bound)?);
                sides.is_some_and(|(a, b)| (a == b) == matches!(condition, Condition::Equal(..)))
            }
            Condition::Match { pattern, subject } => {
                let Some(subject) = self.evaluate(subject, bound)? else { return Ok(()) };
                return self.matches(rule, pattern, subject, bound, &mut |this, bound| {
                    this.satisfy(rule, others, bound, then)
                });
            }
            Condition::Same(..) | Condition::By { .. } => unreachable!("no check is run on such rules"),
            Condition::Not(inner) => {
                let mut fails = true;
                self.satisfy(rule, std::slice::from_ref(inner), bound, &mut |_, _| {
                    fails = false;
                    Ok(())
                })?;
                fails
            }
        };
        if holds { self.satisfy(rule, others, bound, then) } else { Ok(()) }
    }

    fn evaluate(&mut self, side: &Pattern, bound: &Bindings) -> Result<Option<TermId>, Exhausted> {
        Ok(self.build(side, bound, Mode::Condition)?.filter(|&term| !self.is_offered(self.store.symbol(term))))
    }

    fn is_offered(&self, symbol: Symbol) -> bool {
        matches!(self.primitives.get(&symbol), Some(Primitive::Offered(..)))
    }

    /// `None` also where sequences that advance together differ in length.
    fn build(&mut self, pattern: &Pattern, bound: &Bindings, mode: Mode) -> Result<Option<TermId>, Exhausted> {
        self.spend(1)?;
        let term = match pattern {
            &Pattern::Variable(variable) => bound[variable],
            &Pattern::Ground(term) => term,
            Pattern::Apply(symbol, patterns) => {
                let primitive = self.primitives.get(symbol).copied();
                let is_verbatim = matches!(primitive, Some(Primitive::Offered(_, it)) if it != Manner::Normalising);
                let mut arguments = Terms::new();
                for pattern in patterns {
                    if !self.push(pattern, bound, if is_verbatim { Mode::Step } else { mode }, &mut arguments)? {
                        return Ok(None);
                    }
                }
                match self.compute(*symbol, arguments)? {
                    Ok(answer) => answer,
                    Err(_) if mode == Mode::Condition && self.is_offered(*symbol) => return Ok(None),
                    Err(arguments) => self.store.make(*symbol, &arguments),
                }
            }
            Pattern::Each(..) => unreachable!("`...` stands only among arguments"),
        };
        Ok(Some(if mode == Mode::Condition { self.normalise(Group::All, term)? } else { term }))
    }

    /// Builds the arguments that a pattern stands for. False if it has none, as `build` may find.
    fn push(&mut self, pattern: &Pattern, bound: &Bindings, mode: Mode, out: &mut Terms) -> Result<bool, Exhausted> {
        let Pattern::Each(body, links) = pattern else {
            let term = self.build(pattern, bound, mode)?;
            out.extend(term);
            return Ok(term.is_some());
        };
        let length = self.store.width(bound[links[0].sequence]);
        if links.iter().any(|link| self.store.width(bound[link.sequence]) != length) {
            return Ok(false);
        }
        let mut bound = Bindings::from_slice(bound);
        let mut is_built = true;
        for at in 0..length {
            for link in links {
                bound[link.element] = self.store.flat_arguments(bound[link.sequence])[at];
            }
            is_built &= self.push(body, &bound, mode, out)?;
        }
        Ok(is_built)
    }

    /// The answer of a primitive, or else the arguments that the operator stays with.
    fn compute(&mut self, symbol: Symbol, mut arguments: Terms) -> Result<Result<TermId, Terms>, Exhausted> {
        let answer = match self.primitives.get(&symbol).copied() {
            None => None,
            Some(Primitive::Arithmetic(operation)) => {
                let is_long =
                    |&it: &TermId| self.store.to_integer(it).is_some_and(|it| it.bit_len() > LONGEST_INTEGER_BITS);
                if arguments.iter().any(is_long) {
                    return Err(Exhausted);
                }
                operation.apply(arguments[0], arguments[1], &mut self.store, self.truths)
            }
            Some(Primitive::Offered(which, manner)) => {
                if manner == Manner::Normalising {
                    for argument in &mut arguments {
                        *argument = self.normalise(Group::All, *argument)?;
                    }
                }
                self.spend(if manner == Manner::Normalising { PRIMITIVE_WORK } else { 2 })?;
                self.offered.apply(which, &arguments, &mut self.store).map_err(|_| Exhausted)?
            }
        };
        Ok(answer.ok_or(arguments))
    }

    /// The result of the first step at the top of the term.
    pub(in crate::check) fn contract(&mut self, group: Group, term: TermId) -> Result<Option<TermId>, Exhausted> {
        let mut first = None;
        self.each_contraction(group, term, 1, &mut |_, _, _, result| _ = first.get_or_insert(result))?;
        Ok(first)
    }

    /// The normal form under `innermost`.
    pub(in crate::check) fn normalise(&mut self, group: Group, term: TermId) -> Result<TermId, Exhausted> {
        if let Some(&known) = self.normal_forms.get(&(group, term)) {
            return Ok(known);
        }
        self.spend(2 + self.store.width(term))?;
        if self.depth == DEEPEST {
            return Err(Exhausted);
        }
        self.depth += 1;
        let result = self.normalise_anew(group, term);
        self.depth -= 1;
        if self.normal_forms.len() >= MOST_REMEMBERED {
            self.normal_forms.clear();
        }
        self.normal_forms.insert((group, term), result?);
        result
    }

    fn normalise_anew(&mut self, group: Group, term: TermId) -> Result<TermId, Exhausted> {
        let arguments = Terms::from_slice(&self.store.arguments(term));
        let normal = arguments.iter().map(|&it| self.normalise(group, it)).collect::<Result<Terms, _>>()?;
        let next = if normal == arguments {
            self.contract(group, term)?
        } else {
            Some(self.store.make(self.store.symbol(term), &normal))
        };
        next.map_or(Ok(term), |next| self.normalise(group, next))
    }

    /// Each term that one step leads to, once. The term has a [`Ground::size`].
    pub(in crate::check) fn reducts(&mut self, group: Group, term: TermId) -> Result<Vec<TermId>, Exhausted> {
        let mut found = Vec::new();
        self.each_allowed_contraction(group, term, &mut |_, _, _, result| found.push(result))?;
        let symbol = self.store.symbol(term);
        let arguments = Terms::from_slice(&self.store.arguments(term));
        for (at, &argument) in arguments.iter().enumerate() {
            let mut changed = arguments.clone();
            for &reduct in self.remembered_reducts(group, argument)?.iter() {
                self.spend(2 + arguments.len())?;
                changed[at] = reduct;
                found.push(self.store.make(symbol, &changed));
            }
        }
        found.sort_unstable();
        found.dedup();
        Ok(found)
    }

    fn remembered_reducts(&mut self, group: Group, term: TermId) -> Result<Rc<[TermId]>, Exhausted> {
        if let Some(known) = self.reducts.get(&(group, term)) {
            return Ok(known.clone());
        }
        let found: Rc<[TermId]> = self.reducts(group, term)?.into();
        if self.reducts.len() >= MOST_REMEMBERED {
            self.reducts.clear();
        }
        self.reducts.insert((group, term), found.clone());
        Ok(found)
    }
}

fn collector(found: &mut Vec<Contraction>) -> impl FnMut(Option<usize>, &Bindings, &[TermId], TermId) {
    |rule, bindings, rest, result| {
        found.push(Contraction { rule, bindings: bindings.clone(), rest: rest.into(), result })
    }
}
