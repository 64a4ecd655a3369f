//! Whether two terms are equal when the rules are read as equations, and why.

use std::time::Instant;

use super::compile::Primitive;
use super::primitives::unpack_deeply;
use super::rewriter::{Rewriter, Term};
use super::saturate::{Link, Reason};
use super::search::{Effort, Shortcuts};
use super::step::Step;
use crate::base::error::Error;
use crate::language::SaturationBounds;

impl Rewriter {
    /// Saturates from both terms, by all rules that are not disabled, and stops as soon as they meet. False means that
    /// they are saturated apart. At one of the bounds the error is [`Error::Incomplete`].
    ///
    /// ```
    /// use linkless::{Options, Rewriter, RuleSet, SaturationBounds, Source};
    ///
    /// let rules = RuleSet::parse(&Source::new("sums", "op add/2  rule swap: add(X, Y) => add(Y, X)"))?;
    /// let mut rewriter = Rewriter::new(rules, &Options::default())?;
    /// let terms = rewriter.read(&Source::new("input", "add(a, b); add(b, a); add(a, a)"))?;
    /// assert!(rewriter.equal(&terms[0], &terms[1], SaturationBounds::default())?);
    /// assert!(!rewriter.equal(&terms[0], &terms[2], SaturationBounds::default())?);
    /// # Ok::<(), linkless::Error>(())
    /// ```
    pub fn equal(&mut self, a: &Term, b: &Term, bounds: SaturationBounds) -> Result<bool, Error> {
        let start = Instant::now();
        let terms = [self.id(a), self.id(b)];
        let (saturation, machine, code) = self.engine.equality()?;
        let verdict = saturation.equal(machine, code, terms, bounds);
        self.engine.statistics().add_phase("saturate", start);
        verdict
    }

    /// As [`Rewriter::equal`], but for terms that are equal it gives the steps from `a` to `b`. Each is one step of its
    /// rule, in either direction.
    ///
    /// ```
    /// use linkless::{Options, Rewriter, RuleSet, SaturationBounds, Source};
    ///
    /// let rules = RuleSet::parse(&Source::new("twice", "use int  op twice/1  rule double: twice(X) => X + X"))?;
    /// let mut rewriter = Rewriter::new(rules, &Options::default())?;
    /// let terms = rewriter.read(&Source::new("input", "f(twice(a), 3); f(a + a, 1 + 2)"))?;
    /// let steps = rewriter.explain(&terms[0], &terms[1], SaturationBounds::default())?.unwrap();
    /// assert_eq!(steps.iter().map(|step| &step.rule).collect::<Vec<_>>(), ["double", "int"]);
    /// assert!(rewriter.same(&steps[1].term, &terms[1]));
    /// # Ok::<(), linkless::Error>(())
    /// ```
    pub fn explain(&mut self, a: &Term, b: &Term, bounds: SaturationBounds) -> Result<Option<Vec<Step>>, Error> {
        let start = Instant::now();
        let terms = [self.id(a), self.id(b)];
        let (saturation, machine, code) = self.engine.equality()?;
        let meeting = saturation.meeting(machine, code, terms, bounds);
        self.engine.statistics().add_phase("saturate", start);
        let Some(meeting) = meeting? else { return Ok(None) };

        let start = Instant::now();
        let links = self.engine.aside(Shortcuts::new, |shortcuts, machine, code| {
            let roughly = |machine: &mut _, start, path| shortcuts.shorten((machine, code), start, path, Effort::Part);
            let path = meeting.explain(machine, &roughly)?;
            Ok::<_, Error>(shortcuts.shorten((machine, code), terms[0], path, Effort::Whole)?)
        });
        self.engine.statistics().add_phase("explain", start);
        let links = links??;
        Ok(Some(links.into_iter().map(|link| self.step_of(link)).collect()))
    }

    fn step_of(&mut self, (term, reason): Link) -> Step {
        let blueprint = &self.engine.blueprint;
        let rule = match reason {
            Reason::Rule(rule) => &blueprint.rules.rules[rule].name,
            Reason::Primitive(symbol) => match blueprint.primitives[&symbol] {
                Primitive::Arithmetic(_) => "int",
                Primitive::Data(_) | Primitive::Offered(..) => self.engine.store().symbols.name(symbol),
            },
            Reason::Laws => unreachable!("such a step leaves the term the same, and is cut out"),
        };
        let rule = rule.to_owned();
        let (store, _, primitives) = self.engine.parts();
        let term = unpack_deeply(primitives, store, term);
        Step { rule, term: self.hold(term) }
    }
}
