//! The numbers that a ranking function is made of, and how one call changes them.

use super::calls::{Call, Values};
use super::context::Fact;
use super::logic::Logic;
use super::numbers::{Quantity, Situation};
use super::terms::{Role, Terms};
use crate::base::budget::Exhausted;
use crate::check::linear::Linear;
use crate::term::Theory;
use crate::term::open::{Fun, Term};

/// An argument of an operator.
pub(in crate::check::guarded) type PathStep = (Fun, usize);

/// A number that each redex of an operator has.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::check::guarded) enum Measure {
    /// The numeral that stands at this place in the value of an argument, or zero if none does.
    Numeral { argument: usize, path: Vec<PathStep> },
    /// How many symbols the argument's value has.
    Size(usize),
    /// The longest way down from the argument, by steps and by going to arguments. It is finite for a term that ends.
    Height(usize),
}

/// One case of a call.
pub(in crate::check::guarded) struct Transition {
    pub constraints: Vec<Linear>,
    /// The measures of this redex, and those of the next.
    pub before: Vec<Linear>,
    pub after: Vec<Linear>,
}

impl Logic<'_, '_> {
    /// They cover all instances of the call.
    pub fn transitions(
        self,
        call: &Call,
        measures: [&[Measure]; 2],
        values: Values,
    ) -> Result<Vec<Transition>, Exhausted> {
        let terms = &self.system.terms;
        // Naming the arithmetic that has an answer brings in what is known of it.
        let mut context = call.context.clone();
        for part in call.to.subterms().filter(|part| matches!(terms.role(part), Role::Arithmetic(_))) {
            let fact = Fact::numeral(part.clone());
            if self.entails(&call.context, &fact) {
                context.assume(fact);
            }
        }

        let mut transitions = Vec::new();
        self.each_case(&context, &mut |situation, constraints| {
            let mut meter = Meter { terms, call, values, situation, constraints: constraints.to_vec() };
            if measures.iter().any(|own| own.iter().any(|measure| matches!(measure, Measure::Height(_)))) {
                call.from.args().iter().for_each(|argument| meter.add_heights(argument));
            }
            let before = measures[0].iter().map(|measure| meter.before(measure)).collect();
            let after = measures[1].iter().map(|measure| meter.after(measure)).collect();
            transitions.push(Transition { constraints: meter.constraints, before, after });
            true
        })?;
        Ok(transitions)
    }
}

struct Meter<'m, 't, 'a> {
    terms: &'m Terms<'a>,
    call: &'m Call,
    values: Values,
    situation: &'m Situation<'t, 'm>,
    constraints: Vec<Linear>,
}

impl Meter<'_, '_, '_> {
    fn before(&mut self, measure: &Measure) -> Linear {
        match *measure {
            Measure::Height(argument) => self.height(&self.call.from.args()[argument]),
            _ => self.of_value(&self.call.from, measure),
        }
    }

    fn after(&mut self, measure: &Measure) -> Linear {
        let Measure::Height(argument) = *measure else { return self.of_value(&self.call.to, measure) };
        // Steps only lower the height, and that of a new term is not known.
        let argument = &self.call.to.args()[argument];
        let later = self.at_least(0, self.situation.free_quantity());
        if self.call.from.subterms().skip(1).any(|part| part == argument) {
            self.constraints.push(&self.height(argument) - &later);
        }
        later
    }

    fn of_value(&mut self, redex: &Term, measure: &Measure) -> Linear {
        match measure {
            Measure::Numeral { argument, path } => self.numeral(&redex.args()[*argument], path),
            Measure::Size(argument) | Measure::Height(argument) => self.size(&redex.args()[*argument]),
        }
    }

    fn at_least(&mut self, least: i64, quantity: Linear) -> Linear {
        let constraint = quantity.clone().plus(-least);
        if !self.constraints.contains(&constraint) {
            self.constraints.push(constraint);
        }
        quantity
    }

    fn height(&self, term: &Term) -> Linear {
        self.situation.quantity(Quantity::Height(term.clone()))
    }

    fn add_heights(&mut self, term: &Term) {
        let own = self.at_least(0, self.height(term));
        for argument in term.args().iter().filter(|item| !self.call.context.is_sequence(self.terms, item)) {
            self.add_heights(argument);
            self.constraints.push((&own - &self.height(argument)).plus(-1));
        }
    }

    fn is_kept(&self, term: &Term) -> bool {
        self.values.is_kept(self.terms, &self.call.context, term)
    }

    fn numeral(&mut self, term: &Term, path: &[PathStep]) -> Linear {
        let is_kept = self.is_kept(term);
        let term = if is_kept { self.situation.simplest(term) } else { term.clone() };
        match path.split_first() {
            None if is_kept && self.situation.is_numeral(&term) => self.situation.value(&term),
            Some((&(top, at), below)) if self.terms.is_rigid(&term) && term.root() == Some(top) => {
                self.numeral(&term.args()[at], below)
            }
            _ if self.terms.is_rigid(&term) => Linear::default(),
            _ if is_kept => self.situation.quantity(Quantity::Inside(term, path.to_vec())),
            _ => self.situation.free_quantity(),
        }
    }

    fn size(&mut self, term: &Term) -> Linear {
        let is_kept = self.is_kept(term);
        let term = if is_kept { self.situation.simplest(term) } else { term.clone() };
        if is_kept && self.situation.is_numeral(&term) {
            return Linear::number(1);
        }
        // Two sums may become one, so their sizes do not add up.
        if self.terms.is_rigid(&term) && self.terms.theory(&term) != Theory::AssocComm {
            return term.args().iter().fold(Linear::number(1), |sum, argument| &sum + &self.size(argument));
        }
        let least = if self.call.context.is_sequence(self.terms, &term) { 0 } else { 1 };
        let size = if is_kept { self.situation.quantity(Quantity::Size(term)) } else { self.situation.free_quantity() };
        self.at_least(least, size)
    }
}
