//! Checking the sorts of terms as they are written, and finding those of variables.
//!
//! Sorts flow upwards from the arguments. A variable takes the sort of the first place that has one, and must have it
//! at all others. One pass may learn what an earlier place needed, so a rule is passed over until nothing is new.

use super::builder::Builder;
use super::rule::{Kind, VariableId};
use super::rule_syntax::{ConditionSyntax, RuleSyntax};
use super::scanner::Word;
use super::sorts::{Mismatch, Sort, Sorts, agreed};
use super::syntax::{Form, Syntax};
use crate::base::hash::HashMap;
use crate::base::source::{Fault, excerpt};

/// What is known of the sort of a term.
#[derive(Clone, Copy)]
struct Found<'w> {
    /// The top of the term.
    word: Word<'w>,
    sort: Option<Sort>,
    /// If the term is just that.
    variable: Option<VariableId>,
}

pub(super) struct Inference<'i, 'a> {
    builder: &'i mut Builder<'a>,
    sorts: &'a Sorts,
    /// The variable that is written at each offset of the source.
    written_at: HashMap<usize, VariableId>,
    variables: HashMap<VariableId, Sort>,
}

impl<'i, 'a> Inference<'i, 'a> {
    /// `None` if there are no sorts to check. The terms must have been built or checked before.
    pub(super) fn new(builder: &'i mut Builder<'a>) -> Option<Inference<'i, 'a>> {
        let sorts = &builder.signature().sorts;
        (!sorts.is_empty()).then(|| Inference {
            builder,
            sorts,
            written_at: HashMap::default(),
            variables: HashMap::default(),
        })
    }

    pub(super) fn input(&mut self, syntax: &Syntax<'_>) -> Result<(), Fault> {
        self.term(syntax).map(drop)
    }

    /// Goes round until no variable gains a sort.
    pub(super) fn rule(mut self, rule: &RuleSyntax<'_>, written_at: HashMap<usize, VariableId>) -> Result<(), Fault> {
        self.written_at = written_at;
        loop {
            let known = self.variables.len();
            let left = self.term(&rule.left)?;
            for condition in &rule.conditions {
                self.condition(condition)?;
            }
            let right = self.term(&rule.right)?;
            self.agree(left, right, "the rule")?;
            if self.variables.len() == known {
                return Ok(());
            }
        }
    }

    fn condition(&mut self, condition: &ConditionSyntax<'_>) -> Result<(), Fault> {
        match condition {
            ConditionSyntax::Holds(term) => {
                let found = self.term(term)?;
                self.expect(found, Sort::BOOL, &|| "a condition".into())
            }
            ConditionSyntax::Equal(a, b)
            | ConditionSyntax::Unequal(a, b)
            | ConditionSyntax::Same(a, b)
            | ConditionSyntax::Match(a, b) => {
                let a = self.term(a)?;
                let b = self.term(b)?;
                self.agree(a, b, "the condition")
            }
            ConditionSyntax::Not(inner) | ConditionSyntax::By(inner, _) => self.condition(inner),
        }
    }

    fn term<'w>(&mut self, root: &Syntax<'w>) -> Result<Found<'w>, Fault> {
        let mut frames = vec![(root, 0)];
        let mut values = Vec::new();
        while let Some(&(syntax, first)) = frames.last() {
            if let Some(next) = syntax.arguments.get(values.len() - first) {
                frames.push((next, values.len()));
                continue;
            }
            let found = self.node(syntax, &values[first..])?;
            values.truncate(first);
            values.push(found);
            frames.pop();
        }
        Ok(values[0])
    }

    fn node<'w>(&mut self, syntax: &Syntax<'w>, arguments: &[Found<'w>]) -> Result<Found<'w>, Fault> {
        let mut found = Found { word: syntax.word, sort: None, variable: None };
        match syntax.form {
            Form::Each => return Ok(arguments[0]),
            Form::Variable(kind) => {
                found.variable = self.written_at.get(&syntax.word.start).copied();
                match kind {
                    Some(Kind::Int) => self.expect(found, Sort::INT, &|| "a variable of the kind `int`".into())?,
                    Some(Kind::String) => {
                        self.expect(found, Sort::STRING, &|| "a variable of the kind `string`".into())?
                    }
                    _ => {}
                }
            }
            _ if arguments.is_empty() => {
                // It may name a parameter or a shared term, which has the sort of its value.
                let term = self.builder.term(syntax)?;
                found.sort = self.sorts.of_term(self.builder.store(), term);
            }
            _ => found.sort = self.application(syntax, arguments)?,
        }
        Ok(found)
    }

    fn application(&mut self, syntax: &Syntax<'_>, arguments: &[Found<'_>]) -> Result<Option<Sort>, Fault> {
        let symbol = self.builder.symbol(syntax)?;
        let place = |position: usize| format!("argument {} of `{}`", position + 1, syntax.word.text);
        let given: Vec<_> = arguments.iter().map(|&argument| self.sort_of(argument)).collect();
        let fitting = self.sorts.fitting(symbol, &given).map_err(|Mismatch { position, found, wanted }| {
            self.mismatch(arguments[position], found, &wanted, &place(position))
        })?;
        for (position, &argument) in arguments.iter().enumerate() {
            if let Some(wanted) = agreed(fitting.iter().map(|profile| profile.argument(position))) {
                self.expect(argument, wanted, &|| place(position))?;
            }
        }
        Ok(agreed(fitting.iter().map(|profile| Some(profile.result))))
    }

    fn sort_of(&self, found: Found<'_>) -> Option<Sort> {
        found.sort.or_else(|| self.variables.get(&found.variable?).copied())
    }

    /// A variable that has no sort yet gets this one.
    fn give(&mut self, found: Found<'_>, sort: Sort) {
        if let Some(variable) = found.variable {
            self.variables.entry(variable).or_insert(sort);
        }
    }

    fn expect(&mut self, found: Found<'_>, wanted: Sort, place: &dyn Fn() -> String) -> Result<(), Fault> {
        self.give(found, wanted);
        match self.sort_of(found) {
            Some(sort) if sort != wanted => Err(self.mismatch(found, sort, &[wanted], &place())),
            _ => Ok(()),
        }
    }

    fn agree(&mut self, left: Found<'_>, right: Found<'_>, whole: &str) -> Result<(), Fault> {
        match (self.sort_of(left), self.sort_of(right)) {
            (Some(a), Some(b)) => self.sorts.demand_one([a, b], whole, right.word)?,
            (Some(sort), None) => self.give(right, sort),
            (None, Some(sort)) => self.give(left, sort),
            (None, None) => {}
        }
        Ok(())
    }

    fn mismatch(&self, found: Found<'_>, sort: Sort, wanted: &[Sort], place: &str) -> Fault {
        let name = excerpt(found.word.text);
        let (sort, wanted) = (self.sorts.name(sort), self.sorts.alternatives(wanted));
        let fault = found.word.fault(format!("{place} must have the sort {wanted}, but `{name}` has {sort}"));
        match found.variable {
            Some(_) => fault.help(format!("a variable has one sort, and `{name}` has {sort} at another of its places")),
            None => fault,
        }
    }
}
