//! The questions that count, list and draw models, and the names that go with all questions.

use std::sync::Arc;

use dashu_int::UBig;
use dashu_ratio::RBig;

use super::costs::Costs;
use super::marginals::Marginals;
use super::subject::{Compiled, Subject, Uncompiled};
use super::weighted::{self, WeightedSamples};
use super::weights::Weights;
use crate::base::error::Error;
use crate::base::limits::Limits;
use crate::base::source::{Source, excerpt};
use crate::circuit::compiled::Circuit;
use crate::circuit::count::{Count, Number};
use crate::circuit::dag::Dag;
use crate::circuit::decimal::Decimal;
use crate::circuit::measure::{Measure, count_exactly};
use crate::circuit::models::{Models, Samples};
use crate::formula::{Literals, Variables, dimacs, literals};

/// How many forgotten variables a notice names.
const NAMED_IN_NOTICE: usize = 5;

/// A circuit or a formula that is ready for queries, from [`Circuit::queries`] or
/// [`Formula::queries`](crate::Formula::queries).
///
/// Literals are DIMACS numbers, and lists of them are in rising order of their variables. A query is about the models
/// in which the `assumed` ones hold, over the kept variables. Each takes limits, or has a twin that does.
///
/// | queries | of a circuit they need | a formula is |
/// |---|---|---|
/// | `is_satisfiable`, `entails`, `implied`, `explain`, `equivalent`, `cover` | decomposability | given to a SAT solver |
/// | `count`, `marginals`, `ratios`, `models`, `samples`, `best`, `cheapest` | determinism too | compiled, once |
///
/// Clones share all that has been computed, and threads may ask at the same time.
///
/// ```
/// use std::time::Duration;
///
/// use linkless::{Circuit, Limits, Source};
///
/// let text = "nnf 5 4 3\nL 1\nL -1\nL 2\nA 2 1 2\nO 1 2 0 3\n";
/// let queries = Circuit::parse(&Source::new("p | q", text), &Limits::default())?.queries(None)?;
/// assert_eq!(queries.count(&[])?.to_string(), "6");
/// assert!(queries.entails(&[2], &[-1])?);
/// assert_eq!(queries.models(&[-1, 3])?.collect::<Vec<_>>(), [[-1, 2, 3]]);
///
/// let one_minute = Limits::new(Some(Duration::from_secs(60)), None);
/// assert_eq!(queries.count_within(&[-1], &one_minute)?.to_string(), "2");
/// # Ok::<(), linkless::Error>(())
/// ```
#[derive(Clone)]
pub struct Queries {
    pub(super) subject: Arc<Subject>,
    /// Only those of kept variables. `None` if models are counted by number.
    pub(super) weights: Option<Weights>,
}

impl Queries {
    /// `projected` is a d-DNNF for the circuit's projection onto `kept`, if that is not the circuit itself.
    pub(crate) fn new(circuit: &Circuit, kept: Literals, projected: Option<Dag>) -> Queries {
        let compiled = match projected {
            Some(dag) => Compiled::new(dag, None),
            None => Compiled::new(circuit.dag.clone(), circuit.flaw()),
        };
        let notice = forgotten_notice(circuit, &kept);
        let mut subject = Subject::of_circuit(circuit, kept, compiled);
        subject.notices.extend(notice);
        Queries { subject: Arc::new(subject), weights: None }
    }

    pub(crate) fn of_formula(uncompiled: Uncompiled, variables: &Variables, kept: Literals) -> Result<Queries, Error> {
        let weights = Weights { pairs: Arc::new(uncompiled.cnf.weights.clone()), notices: Vec::new() };
        let subject = Arc::new(Subject::of_formula(uncompiled, variables, kept));
        Queries { subject, weights: None }.with_weights(&weights)
    }

    /// What makes the answers doubtful: that they are over variables which the circuit has forgotten.
    pub fn notices(&self) -> &[String] {
        &self.subject.notices
    }

    /// The kept variables, which are those that a model lists.
    pub fn variables(&self) -> impl Iterator<Item = i32> {
        self.subject.listed().map(|variable| variable as i32 + 1)
    }

    /// The name of a literal's variable. `None` if it has none that is its own, and so goes by its number.
    pub fn name(&self, literal: i32) -> Option<&str> {
        self.subject.labels.name((literal.unsigned_abs() as usize).checked_sub(1)?)
    }

    /// The literal as text that [`literal`](Queries::literal) reads back: `motor`, `-motor`, or `-4` with no name.
    pub fn label(&self, literal: i32) -> String {
        match self.name(literal) {
            Some(name) if literal < 0 => format!("-{name}"),
            Some(name) => name.into(),
            None => literal.to_string(),
        }
    }

    /// Reads one literal, by its number or its name.
    pub fn literal(&self, text: &str) -> Result<i32, Error> {
        if let Some(literal) = self.subject.labels.find(text) {
            return Ok(literal.to_dimacs() as i32);
        }
        // The comma keeps a name that starts with `@` from being taken for a file.
        match self.literals(&format!(",{text}"))?[..] {
            [literal] => Ok(literal),
            _ => Err(Error::input(format!("`{}` is not one literal of {}", excerpt(text), self.subject.name))),
        }
    }

    /// Reads a list such as `3,-5`, or `bell,-basket` if the variables have names.
    pub fn literals(&self, list: &str) -> Result<Vec<i32>, Error> {
        let literals = literals(list, &self.subject.variables, &self.subject.name)?;
        Ok(literals.into_iter().map(|literal| literal.to_dimacs() as i32).collect())
    }

    /// Reads the weight lines of a DIMACS file. A file of nothing else needs no header.
    pub fn read_weights(&self, source: &Source) -> Result<Weights, Error> {
        let has_header = source.text().lines().any(|line| line.trim_start().starts_with(['p', 'P']));
        let cnf = if has_header {
            dimacs::parse(source)?
        } else {
            // Weight lines may stand before the header, so at the end it moves none of them.
            let text = format!("{}\np cnf {} 0\n", source.text(), self.subject.variables.count);
            dimacs::parse(&Source::new(source.name(), text))?
        };

        let file = source.name();
        let Some((&last, _)) = cnf.weights.last_key_value() else {
            return Err(Error::input(format!("{file} has no weights; write lines such as `c p weight 3 0.25 0`")));
        };
        let count = self.subject.variables.count;
        if last >= count {
            let name = &self.subject.name;
            return Err(Error::input(format!("{file} weighs the variable {}, but {name} has only {count}", last + 1)));
        }
        Ok(Weights { pairs: Arc::new(cnf.weights), notices: cnf.notices })
    }

    /// Reads CSV in which a row is a literal of a kept variable, by its number or its name, and its cost.
    pub fn read_costs(&self, source: &Source) -> Result<Costs, Error> {
        Costs::read(source, |text| {
            let literal = self.literal(text)?;
            self.subject.checked(&[literal])?;
            Ok(literal)
        })
    }

    /// The weights that it goes by. At first a formula has those of its file, and a circuit has none.
    pub fn weights(&self) -> Weights {
        self.weights.clone().unwrap_or_default()
    }

    /// The same queries under other weights, which takes no new compiling. Those of variables that are not kept are
    /// ignored. See [`Weights`] for an example.
    pub fn with_weights(&self, weights: &Weights) -> Result<Queries, Error> {
        if let Some((&last, _)) = weights.pairs.last_key_value() {
            self.subject.demand_variable(last + 1)?;
        }
        let kept = (!weights.is_empty()).then(|| weights.of_variables(|variable| self.subject.is_listed(variable)));
        Ok(Queries { subject: self.subject.clone(), weights: kept })
    }

    /// Whether there is a model, of any weight.
    pub fn is_satisfiable(&self, assumed: &[i32]) -> Result<bool, Error> {
        self.is_satisfiable_within(assumed, &Limits::default())
    }

    /// [`is_satisfiable`](Queries::is_satisfiable) under limits.
    pub fn is_satisfiable_within(&self, assumed: &[i32], limits: &Limits) -> Result<bool, Error> {
        self.subject.is_satisfiable(self.subject.checked(assumed)?, limits)
    }

    /// Whether every model has a literal of the clause.
    pub fn entails(&self, clause: &[i32], assumed: &[i32]) -> Result<bool, Error> {
        self.entails_within(clause, assumed, &Limits::default())
    }

    /// [`entails`](Queries::entails) under limits.
    pub fn entails_within(&self, clause: &[i32], assumed: &[i32], limits: &Limits) -> Result<bool, Error> {
        let mut literals = self.subject.checked(assumed)?;
        literals.extend(self.subject.checked(clause)?.into_iter().map(|literal| !literal));
        Ok(!self.subject.is_satisfiable(literals, limits)?)
    }

    /// The number of models, or with weights the sum of theirs. That of a DIMACS file is multiplied by its factor.
    pub fn count(&self, assumed: &[i32]) -> Result<Count, Error> {
        self.count_within(assumed, &Limits::default())
    }

    /// [`count`](Queries::count) under limits.
    pub fn count_within(&self, assumed: &[i32], limits: &Limits) -> Result<Count, Error> {
        let subject = &self.subject;
        let assumed = subject.checked(assumed)?;
        let Some(weights) = &self.weights else { return Ok(self.whole(subject.count(assumed, limits)?)) };

        let Compiled { dag, table, .. } = subject.deterministic(limits)?;
        let pairs = weights.assuming(&assumed).pairs;
        let number = match Measure::new(Some(&pairs)) {
            Some(measure) => measure.count(measure.share(dag, limits)?, subject.kept_count, |_| true),
            None => count_exactly(dag, subject.kept_count, |_| true, &pairs, limits)?,
        };
        Ok(self.to_count(number, table.is_satisfiable(&table.assume(assumed))))
    }

    /// Each variable, with the count of the models in which it is true.
    pub fn marginals(&self, assumed: &[i32]) -> Result<impl Iterator<Item = (i32, Count)> + use<'_>, Error> {
        self.marginals_within(assumed, &Limits::default())
    }

    /// [`marginals`](Queries::marginals) under limits. They hold for this call, which does nearly all the work.
    pub fn marginals_within<'a>(
        &'a self,
        assumed: &[i32],
        limits: &Limits,
    ) -> Result<impl Iterator<Item = (i32, Count)> + use<'a>, Error> {
        let subject = &self.subject;
        let assumed = subject.checked(assumed)?;
        let mut plain = None;
        let mut sums = Vec::new();
        if let Some(weights) = &self.weights {
            sums = weighted::marginals(subject.smooth(limits)?, &weights.assuming(&assumed), limits)?;
        } else {
            let table = &subject.deterministic(limits)?.table;
            plain = Some(Marginals::new(table, table.assume(assumed), subject.kept_count, limits)?);
        }

        let mut sums = sums.into_iter().peekable();
        Ok(subject.listed().map(move |variable| {
            let count = if let Some(plain) = &plain {
                self.whole(plain.of(variable))
            } else {
                let sum = sums.next_if(|&(own, _)| own == variable).map_or(RBig::ZERO, |(_, sum)| sum);
                let has_weight = !sum.is_zero();
                self.to_count(Number::Fraction(sum), has_weight)
            };
            (variable as i32 + 1, count)
        }))
    }

    /// Each variable, with its marginal over the count: the probability that it is true, given the assumptions.
    /// `None` if there is no model. That there are some whose weights add up to 0 is bad input.
    pub fn ratios(&self, assumed: &[i32], limits: &Limits) -> Result<Option<Vec<(i32, Decimal)>>, Error> {
        let count = self.count_within(assumed, limits)?;
        if !count.is_satisfiable {
            return Ok(None);
        }
        let total = count.to_decimal().0;
        if total.is_zero() {
            return Err(Error::input("the weights of the models add up to 0, so there are no ratios"));
        }
        let mut ratios = Vec::new();
        for (variable, marginal) in self.marginals_within(assumed, limits)? {
            limits.check()?;
            ratios.push((variable, Decimal(marginal.to_decimal().0 / &total)));
        }
        Ok(Some(ratios))
    }

    /// Each model once, of any weight, as a literal for each variable. They are found as they are asked for.
    pub fn models(&self, assumed: &[i32]) -> Result<impl Iterator<Item = Vec<i32>> + use<'_>, Error> {
        self.models_within(assumed, &Limits::default())
    }

    /// [`models`](Queries::models) under limits. They hold for this call, which may compile, and not for each model.
    pub fn models_within<'a>(
        &'a self,
        assumed: &[i32],
        limits: &Limits,
    ) -> Result<impl Iterator<Item = Vec<i32>> + use<'a>, Error> {
        let assumed = self.subject.checked(assumed)?;
        let table = &self.subject.deterministic(limits)?.table;
        Ok(Models::new(table, &table.assume(assumed), self.subject.listed().collect()))
    }

    /// Models drawn independently and without end: uniformly, or by weight. There are none if the count is 0.
    /// A negative weight is bad input.
    pub fn samples(&self, assumed: &[i32], seed: u64) -> Result<impl Iterator<Item = Vec<i32>> + use<'_>, Error> {
        self.samples_within(assumed, seed, &Limits::default())
    }

    /// [`samples`](Queries::samples) under limits. They hold for this call, which counts, and not for each draw.
    pub fn samples_within<'a>(
        &'a self,
        assumed: &[i32],
        seed: u64,
        limits: &Limits,
    ) -> Result<impl Iterator<Item = Vec<i32>> + use<'a>, Error> {
        let subject = &self.subject;
        let assumed = subject.checked(assumed)?;
        let mut uniform = None;
        let mut by_weight = None;
        if let Some(weights) = &self.weights {
            self.refuse_negative_weights("drawn")?;
            by_weight = Some(WeightedSamples::new(subject.smooth(limits)?, &weights.assuming(&assumed), seed, limits)?);
        } else {
            let table = &subject.deterministic(limits)?.table;
            uniform = Some(Samples::new(table, &table.assume(assumed), subject.listed().collect(), seed, limits)?);
        }
        Ok(uniform.into_iter().flatten().chain(by_weight.into_iter().flatten()))
    }

    /// `purpose` is what would be done to the models.
    pub(super) fn refuse_negative_weights(&self, purpose: &str) -> Result<(), Error> {
        let Some(literal) = self.weights.as_ref().and_then(Weights::first_negative) else { return Ok(()) };
        let label = self.label(literal.to_dimacs() as i32);
        Err(Error::input(format!("`{label}` has a negative weight, so models cannot be {purpose} by weight")))
    }

    fn whole(&self, number: UBig) -> Count {
        let is_satisfiable = !number.is_zero();
        self.to_count(Number::Whole(number), is_satisfiable)
    }

    fn to_count(&self, number: Number, is_satisfiable: bool) -> Count {
        let count = Count { number, is_satisfiable, is_projected: !self.subject.kept.is_everything() };
        match &self.subject.uncompiled {
            Some(uncompiled) => count.with_factor_of(&uncompiled.formula),
            None => count,
        }
    }
}

/// A variable that was forgotten when the circuit was made looks free in it, whatever the formula said.
fn forgotten_notice(circuit: &Circuit, kept: &Literals) -> Option<String> {
    let mut forgotten = kept.variables(circuit.variables.count).filter(|&variable| !circuit.kept.has_atom(variable));
    let named: Vec<_> = forgotten.by_ref().take(NAMED_IN_NOTICE).map(|variable| (variable + 1).to_string()).collect();
    let which = match (named.as_slice(), forgotten.count()) {
        ([], _) => return None,
        ([one], _) => format!("the variable {one}"),
        (_, 0) => format!("the variables {}", named.join(", ")),
        (_, others) => format!("the variables {} and {others} more", named.join(", ")),
    };
    let name = circuit.name();
    Some(format!("the `c p show` line of {name} leaves out {which}; what was forgotten is taken as free"))
}
