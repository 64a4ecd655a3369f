//! The weights that queries go by.

use std::collections::BTreeMap;
use std::sync::Arc;

use dashu_base::Sign;
use dashu_ratio::RBig;

use crate::base::error::Error;
use crate::circuit::decimal::Decimal;
use crate::formula;
use crate::sat::Lit;

static UNWEIGHTED: RBig = RBig::ONE;

/// A weight for each literal. A model weighs the product of those of its literals. By default each weighs 1.
///
/// ```
/// use linkless::{Formula, Source, Weights};
///
/// let queries = Formula::parse(Source::new("wet", "rain | sprinkler"))?.queries(None)?;
/// let chances = [(queries.literal("rain")?, "0.2".parse()?), (queries.literal("sprinkler")?, "1/2".parse()?)];
/// let weighted = queries.with_weights(&Weights::default().with(chances)?)?;
/// assert_eq!(weighted.count(&[])?.to_decimal().to_string(), "0.6");
/// # Ok::<(), linkless::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Weights {
    pub(super) pairs: Arc<formula::Weights>,
    pub(super) notices: Vec<String>,
}

impl Weights {
    /// The same, but these literals have new weights. Of two for one literal, the later holds.
    ///
    /// Where only one literal of a variable is given, and the variable had no weights or two that add up to 1, it is
    /// taken for a probability: its complement gets the rest to 1, and a weight outside 0 to 1 is bad input.
    /// Otherwise the complement keeps its weight.
    pub fn with(&self, weights: impl IntoIterator<Item = (i32, Decimal)>) -> Result<Weights, Error> {
        let mut given = BTreeMap::new();
        for (literal, weight) in weights {
            given.insert(literal_of(literal)?, weight);
        }

        let mut pairs = formula::Weights::clone(&self.pairs);
        for (&literal, weight) in &given {
            let is_probability = self.pairs.get(&literal.variable()).is_none_or(|[yes, no]| (yes + no).is_one());
            let other = match given.get(&!literal) {
                Some(other) => other.0.clone(),
                None if !is_probability => self.of(!literal).clone(),
                None if (RBig::ZERO..=RBig::ONE).contains(&weight.0) => RBig::ONE - &weight.0,
                None => {
                    let literal = literal.to_dimacs();
                    return Err(Error::input(format!(
                        "the weight {weight} of the literal {literal} is not between 0 and 1, so give one for {} too",
                        -literal
                    )));
                }
            };
            let own = weight.0.clone();
            pairs.insert(literal.variable(), if literal.is_positive() { [own, other] } else { [other, own] });
        }
        Ok(Weights { pairs: Arc::new(pairs), notices: Vec::new() })
    }

    /// Whether no literal was given a weight.
    pub fn is_empty(&self) -> bool {
        self.pairs.is_empty()
    }

    /// What was odd about the file that they were read from.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }

    pub(super) fn of(&self, literal: Lit) -> &RBig {
        self.pairs.get(&literal.variable()).map_or(&UNWEIGHTED, |both| &both[usize::from(!literal.is_positive())])
    }

    pub(super) fn first_negative(&self) -> Option<Lit> {
        self.pairs.keys().copied().flat_map(Lit::both).find(|&literal| self.of(literal).sign() == Sign::Negative)
    }

    /// Only the weights of these variables.
    pub(super) fn of_variables(&self, is_kept: impl Fn(usize) -> bool) -> Weights {
        let mut pairs = formula::Weights::clone(&self.pairs);
        pairs.retain(|&variable, _| is_kept(variable));
        Weights { pairs: Arc::new(pairs), notices: Vec::new() }
    }

    /// The weights under which a model that lacks one of the literals weighs nothing.
    pub(super) fn assuming(&self, literals: &[Lit]) -> Weights {
        let mut pairs = formula::Weights::clone(&self.pairs);
        for literal in literals {
            let both = pairs.entry(literal.variable()).or_insert([RBig::ONE, RBig::ONE]);
            both[usize::from(literal.is_positive())] = RBig::ZERO;
        }
        Weights { pairs: Arc::new(pairs), notices: Vec::new() }
    }
}

/// The literal of a DIMACS number that a program gives.
pub(super) fn literal_of(number: i32) -> Result<Lit, Error> {
    if !(1..=formula::MAX_VARIABLES).contains(&(number.unsigned_abs() as usize)) {
        return Err(Error::input(format!("{number} is no literal")));
    }
    Ok(Lit::from_dimacs(number.into()))
}
