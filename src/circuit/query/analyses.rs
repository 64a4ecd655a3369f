//! The questions that analyse a product line: what is fixed, what goes together, what clashes, and what is best.

use dashu_ratio::RBig;

use super::costs::Costs;
use super::oracle::Oracle;
use super::queries::Queries;
use super::ranking::{Heaviness, Score, rank};
use super::{consequences, cover};
use crate::base::error::Error;
use crate::base::hash::HashSet;
use crate::base::limits::Limits;
use crate::circuit::decimal::Decimal;
use crate::circuit::share::Share;
use crate::sat::{Lit, tidy};

/// A model with its weight or its cost.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Ranked {
    /// The product of the weights of its literals, or the sum of their costs.
    pub value: Decimal,
    /// A literal for each kept variable.
    pub model: Vec<i32>,
}

impl Queries {
    /// The literals that hold in every model, with the assumed ones: in a feature model, the core features and the
    /// negations of the dead ones. `None` if there is no model.
    ///
    /// ```
    /// use linkless::{Formula, Limits, Source};
    ///
    /// let queries = Formula::parse(Source::new("rules", "(a -> b) & (b -> ~c) & (d <-> a)"))?.queries(None)?;
    /// let limits = Limits::default();
    /// assert_eq!(queries.implied(&queries.literals("b")?, &limits)?, Some(queries.literals("b,-c")?));
    /// assert_eq!(queries.explain(&queries.literals("a,c,d")?, &limits)?, Some(queries.literals("a,c")?));
    /// assert_eq!(queries.equivalent(&[], &limits)?, Some(vec![queries.literals("a,d")?]));
    /// assert_eq!(queries.cover(2, &[], &limits)?.len(), 4);
    /// # Ok::<(), linkless::Error>(())
    /// ```
    pub fn implied(&self, assumed: &[i32], limits: &Limits) -> Result<Option<Vec<i32>>, Error> {
        self.if_satisfiable(assumed, limits, |oracle| {
            let variables = self.constrained(oracle);
            Ok(numbers(&consequences::implied(oracle, &variables, limits)?))
        })
    }

    /// The classes of two or more variables that are equal in every model, also called atomic sets. `None` if there
    /// is no model. See [`implied`](Queries::implied) for an example.
    pub fn equivalent(&self, assumed: &[i32], limits: &Limits) -> Result<Option<Vec<Vec<i32>>>, Error> {
        self.if_satisfiable(assumed, limits, |oracle| {
            let variables = self.constrained(oracle);
            let classes = consequences::equivalent(oracle, &variables, limits)?;
            Ok(classes.iter().map(|class| class.iter().map(|&variable| variable as i32 + 1).collect()).collect())
        })
    }

    /// Some of the literals that cannot hold together, of which none can be left out. They are none if there is no
    /// model at all. `None` if all can hold. See [`implied`](Queries::implied) for an example.
    pub fn explain(&self, assumed: &[i32], limits: &Limits) -> Result<Option<Vec<i32>>, Error> {
        let mut assumed = self.subject.checked(assumed)?;
        tidy(&mut assumed);
        self.subject.with_oracle(limits, |oracle| {
            if oracle.push(&assumed, limits)? {
                return Ok(None);
            }
            if !oracle.push(&[], limits)? {
                return Ok(Some(Vec::new()));
            }
            Ok(Some(numbers(&consequences::conflict(oracle, &assumed, limits)?)))
        })
    }

    /// Few models, such that any `strength` literals that can hold together do so in one of them. The strength is 1, 2
    /// or 3. There are none if there is no model. See [`implied`](Queries::implied) for an example.
    pub fn cover(&self, strength: usize, assumed: &[i32], limits: &Limits) -> Result<Vec<Vec<i32>>, Error> {
        if !(1..=3).contains(&strength) {
            return Err(Error::input(format!("the strength of a cover is 1, 2 or 3, and not {strength}")));
        }
        let variables: Vec<usize> = self.subject.listed().collect();
        let models =
            self.if_satisfiable(assumed, limits, |oracle| cover::cover(oracle, &variables, strength, limits))?;
        Ok(models.into_iter().flatten().map(|model| numbers(&model)).collect())
    }

    /// The `top` models of the greatest weight, the greatest first, or all if there are fewer. A negative weight is
    /// bad input.
    pub fn best(&self, top: usize, assumed: &[i32], limits: &Limits) -> Result<Vec<Ranked>, Error> {
        self.refuse_negative_weights("ranked")?;
        let weights = self.weights();
        let weight = |literal| Heaviness(Share::near(weights.of(literal)));
        self.ranked(top, assumed, limits, weight, |weight| weight.0.to_ratio())
    }

    /// The `top` models of the least cost, the least first, or all if there are fewer. Weights play no part.
    ///
    /// ```
    /// use linkless::{Formula, Limits, Source};
    ///
    /// let queries = Formula::parse(Source::new("lights", "battery | dynamo"))?.queries(None)?;
    /// let costs = queries.read_costs(&Source::new("prices", "battery,80\ndynamo,24.50\n"))?;
    /// let cheapest = &queries.cheapest(&costs, 1, &[], &Limits::default())?[0];
    /// assert_eq!(cheapest.value.to_string(), "24.5");
    /// assert_eq!(cheapest.model, queries.literals("-battery,dynamo")?);
    /// # Ok::<(), linkless::Error>(())
    /// ```
    pub fn cheapest(&self, costs: &Costs, top: usize, assumed: &[i32], limits: &Limits) -> Result<Vec<Ranked>, Error> {
        self.subject.checked(&costs.literals())?;
        let (whole_costs, denominator) = costs.over_one_denominator();
        let cost = |literal| whole_costs.get(&literal).cloned().unwrap_or_default();
        self.ranked(top, assumed, limits, cost, |sum| RBig::from_parts(sum, denominator.clone()))
    }

    fn ranked<S: Score>(
        &self,
        top: usize,
        assumed: &[i32],
        limits: &Limits,
        score: impl Fn(Lit) -> S,
        value: impl Fn(S) -> RBig,
    ) -> Result<Vec<Ranked>, Error> {
        let assumed: HashSet<Lit> = self.subject.checked(assumed)?.into_iter().collect();
        let if_allowed = |literal: Lit| (!assumed.contains(&!literal)).then(|| score(literal));
        let mut ranked = Vec::new();
        for (score, model) in rank(self.subject.smooth(limits)?, if_allowed, top, limits)? {
            limits.check()?;
            ranked.push(Ranked { value: Decimal(value(score)), model: numbers(&model) });
        }
        Ok(ranked)
    }

    /// Runs `work` with the assumptions on the oracle's stack, if they can hold.
    fn if_satisfiable<T>(
        &self,
        assumed: &[i32],
        limits: &Limits,
        work: impl FnOnce(&mut dyn Oracle) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        let assumed = self.subject.checked(assumed)?;
        self.subject.with_oracle(
            limits,
            |oracle| if oracle.push(&assumed, limits)? { work(oracle).map(Some) } else { Ok(None) },
        )
    }

    /// The kept variables, sorted, without most of those that are free.
    fn constrained(&self, oracle: &dyn Oracle) -> Vec<usize> {
        let mut variables = oracle.variables();
        variables.retain(|&variable| self.subject.is_listed(variable));
        variables.sort_unstable();
        variables.dedup();
        variables
    }
}

fn numbers(literals: &[Lit]) -> Vec<i32> {
    literals.iter().map(|literal| literal.to_dimacs() as i32).collect()
}
