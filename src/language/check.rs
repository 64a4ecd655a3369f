//! From the syntax of a rule to a checked [`Rule`].
//!
//! A variable's *depth* is the least number of `...` around it in the pattern that binds it. Where it stands under
//! more, it runs along with the innermost of them and repeats in the others, unless the surroundings tie it to the
//! outermost: see `Checker::runs_with_outermost`.
//!
//! The dots are those of Scheme's macros (Kohlbecker and Wand, "Macro-by-Example", 1987).

use super::attribute::Attribute;
use super::builder::Builder;
use super::inference::Inference;
use super::rule::{Condition, Link, MAX_DEPTH, Pattern, Rule, RuleIds, Variable, VariableId};
use super::rule_syntax::{Arrow, ConditionSyntax, RuleSyntax};
use super::scanner::Word;
use super::syntax::{Form, Syntax};
use crate::base::hash::{HashSet, IndexMap};
use crate::base::source::Fault;
use crate::term::TermId;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// A left side or the pattern of `:=`.
    Binding,
    Building,
}

/// Whether a `...` may stand at a place.
#[derive(Clone, Copy, PartialEq)]
enum Dots {
    Allowed,
    Refused,
}

/// A `...` around the place being checked.
struct Ellipsis<'b> {
    body: &'b Syntax<'b>,
    links: Vec<Link>,
}

/// How often a variable is written.
#[derive(Clone, Copy, Default)]
struct Uses {
    all: usize,
    before_right: usize,
}

/// A variable as it is written, or one of its elements.
#[derive(Clone, Copy)]
struct Origin<'b> {
    name: &'b str,
    written: VariableId,
    depth: usize,
}

/// What a rule needs of its rule set, besides the operators.
#[derive(Clone, Copy)]
pub(super) struct Surroundings<'a> {
    pub(super) truth: TermId,
    pub(super) group: FindGroup<'a>,
}

/// Gives the full name and the rules for a name after `by`.
type FindGroup<'a> = &'a dyn Fn(Word<'_>) -> Result<(String, RuleIds), Fault>;

struct Checker<'a, 'b> {
    builder: &'b mut Builder<'a>,
    context: Surroundings<'b>,
    scope: IndexMap<&'b str, VariableId>,
    variables: Vec<Variable>,
    origins: Vec<Origin<'b>>,
    /// The `...` around the place being checked, outermost first.
    ellipses: Vec<Ellipsis<'b>>,
    /// The offset and the written variable of each occurrence so far.
    occurrences: Vec<(usize, VariableId)>,
}

pub(super) fn check(
    rule: &RuleSyntax<'_>,
    place: String,
    builder: &mut Builder<'_>,
    context: Surroundings<'_>,
) -> Result<Rule, Fault> {
    let is_bare = |side: &Syntax<'_>| matches!(side.form, Form::Variable(_));
    if is_bare(&rule.left) && (rule.arrow == Arrow::OneWay || is_bare(&rule.right)) {
        let message = format!("the left side is the bare variable `{}`, which matches every term", rule.left.word.text);
        return Err(rule.left.word.fault(message).help("put it under an operator"));
    }
    if rule.arrow == Arrow::OneWay {
        return check_direction(rule, place, builder, context);
    }

    demand_variables(&rule.left, &rule.right)?;
    demand_variables(&rule.right, &rule.left)?;
    let turned = RuleSyntax { left: rule.right, right: rule.left, ..rule.clone() };
    let written = check_direction(rule, place.clone(), builder, context)?;
    let turned = check_direction(&turned, place, builder, context)?;
    // A step from a bare variable could be taken again on its own result, without end. So strategies take the other.
    let (main, reverse) = if is_bare(&rule.left) { (turned, written) } else { (written, turned) };
    Ok(Rule { reverse: Some(Box::new(reverse)), ..main })
}

/// Fails if one side of `<=>` has a variable that the other lacks.
fn demand_variables(side: &Syntax<'_>, other: &Syntax<'_>) -> Result<(), Fault> {
    let mut offered = HashSet::default();
    each_variable(other, &mut |word, _| _ = offered.insert(word.text))?;
    let mut lacking = None;
    each_variable(side, &mut |word, _| {
        if word.text == "_" || !offered.contains(word.text) {
            lacking.get_or_insert(word);
        }
    })?;
    let Some(word) = lacking else { return Ok(()) };
    let help = "both sides must have the same variables; write `=>` for a rule with one direction";
    Err(word.fault(format!("the variable `{}` stands on only one side of `<=>`", word.text)).help(help))
}

/// The rule from left to right.
fn check_direction<'b>(
    rule: &'b RuleSyntax<'b>,
    place: String,
    builder: &'b mut Builder<'_>,
    context: Surroundings<'b>,
) -> Result<Rule, Fault> {
    let mut checker = Checker {
        builder,
        context,
        scope: IndexMap::default(),
        variables: Vec::new(),
        origins: Vec::new(),
        ellipses: Vec::new(),
        occurrences: Vec::new(),
    };

    // In the order in which a rule runs, so that each variable is bound before it is used.
    let left = checker.side(&rule.left, Role::Binding)?;
    if matches!(left, Pattern::Variable(_)) && !matches!(rule.left.form, Form::Variable(_)) {
        let fault = rule.left.word.fault("once the unit has vanished, this side is a bare variable");
        return Err(fault.help("`unit` needs no rule; remove this one"));
    }
    let left = left.opened(checker.builder.store());
    let top_of_literal = left.top_of_literal(checker.builder.store());
    let conditions = rule.conditions.iter().map(|condition| checker.condition(condition)).collect::<Result<_, _>>()?;
    let before_right = checker.occurrences.len();
    let right = checker.side(&rule.right, Role::Building)?;
    if let Some(inference) = Inference::new(checker.builder) {
        inference.rule(rule, checker.occurrences.iter().copied().collect())?;
    }
    let variables = checker.finish(before_right);
    let attributes = rule.attributes;
    let is_first = attributes.has(Attribute::First);
    Ok(Rule {
        name: rule.name.text.into(),
        place,
        left,
        top_of_literal,
        conditions,
        right,
        variables,
        is_first,
        attributes,
        reverse: None,
        is_derived: false,
    })
}

/// Calls `visit` with each variable and the number of `...` around it. Fails if one lies too deep.
fn each_variable<'b>(root: &'b Syntax<'b>, visit: &mut impl FnMut(Word<'b>, usize)) -> Result<(), Fault> {
    let mut pending = vec![(root, 0, 0)];
    while let Some((syntax, level, ellipses)) = pending.pop() {
        if level > MAX_DEPTH {
            let message = format!("a variable or `...` lies more than {MAX_DEPTH} levels deep");
            return Err(syntax.word.fault(message).help("name a part of the term with `:=`"));
        }
        if let Form::Variable(_) = syntax.form {
            visit(syntax.word, ellipses);
        }
        let ellipses = ellipses + usize::from(syntax.form == Form::Each);
        pending.extend(
            syntax.arguments.iter().rev().filter(|part| !part.is_ground).map(|part| (part, level + 1, ellipses)),
        );
    }
    Ok(())
}

impl<'b> Checker<'_, 'b> {
    fn condition(&mut self, condition: &'b ConditionSyntax<'b>) -> Result<Condition, Fault> {
        let building = Role::Building;
        Ok(match condition {
            ConditionSyntax::Holds(term) => {
                Condition::Equal(self.side(term, building)?, Pattern::Ground(self.context.truth))
            }
            ConditionSyntax::Equal(a, b) => Condition::Equal(self.side(a, building)?, self.side(b, building)?),
            ConditionSyntax::Unequal(a, b) => Condition::Unequal(self.side(a, building)?, self.side(b, building)?),
            ConditionSyntax::Match(pattern, subject) => {
                let subject = self.side(subject, building)?;
                Condition::Match { pattern: self.side(pattern, Role::Binding)?, subject }
            }
            ConditionSyntax::Same(a, b) => Condition::Same(self.side(a, building)?, self.side(b, building)?),
            ConditionSyntax::By(inner, name) => {
                let inner = Box::new(self.condition(inner)?);
                let (name, rules) = (self.context.group)(*name)?;
                Condition::By { inner, name, rules }
            }
            ConditionSyntax::Not(inner) => {
                let bound = self.scope.len();
                let inner = self.condition(inner)?;
                self.scope.truncate(bound);
                Condition::Not(Box::new(inner))
            }
        })
    }

    fn side(&mut self, syntax: &'b Syntax<'b>, role: Role) -> Result<Pattern, Fault> {
        let mut depths: IndexMap<&str, usize> = IndexMap::default();
        each_variable(syntax, &mut |word, depth| {
            depths.entry(word.text).and_modify(|least| *least = depth.min(*least)).or_insert(depth);
        })?;
        for (name, depth) in depths {
            if role == Role::Binding && name != "_" && !self.scope.contains_key(name) {
                let variable = self.new_variable(name, None, depth);
                self.scope.insert(name, variable);
            }
        }
        self.pattern(syntax, role, Dots::Refused)
    }

    fn new_variable(&mut self, name: &'b str, written: Option<VariableId>, depth: usize) -> VariableId {
        let id = self.variables.len();
        self.variables.push(Variable::default());
        self.origins.push(Origin { name, written: written.unwrap_or(id), depth });
        id
    }

    fn pattern(&mut self, syntax: &'b Syntax<'b>, role: Role, dots: Dots) -> Result<Pattern, Fault> {
        if syntax.is_ground {
            let term = self.builder.term(syntax)?;
            return Ok(Pattern::Ground(self.builder.store().pin(term)));
        }
        match syntax.form {
            Form::Variable(kind) => {
                let (written, variable) = self.occurrence(syntax.word, role)?;
                self.variables[written].kinds.extend(kind);
                self.occurrences.push((syntax.word.start, written));
                Ok(Pattern::Variable(variable))
            }
            Form::Each if dots == Dots::Refused => {
                let help = "declare the operator around it as `f/*` or `f/* comm`";
                Err(syntax.word.fault("`...` must follow an argument of a `/*` operator").help(help))
            }
            Form::Each => {
                self.ellipses.push(Ellipsis { body: &syntax.arguments[0], links: Vec::new() });
                // `T... ...` can be built, but not matched.
                let inner = if role == Role::Building { Dots::Allowed } else { Dots::Refused };
                let body = self.pattern(&syntax.arguments[0], role, inner)?;
                let Ellipsis { links, .. } = self.ellipses.pop().expect("pushed above");
                if role == Role::Building && links.is_empty() {
                    let help = "remove the `...`, or use a variable that was bound under one";
                    return Err(syntax.word.fault("there is no sequence for this `...` to run through").help(help));
                }
                Ok(Pattern::Each(Box::new(body), links))
            }
            _ => self.application(syntax, role),
        }
    }

    fn application(&mut self, syntax: &'b Syntax<'b>, role: Role) -> Result<Pattern, Fault> {
        let symbol = self.builder.symbol(syntax)?;
        let theory = self.builder.store().symbols.theory(symbol);
        let dots = if theory.is_variadic() { Dots::Allowed } else { Dots::Refused };
        let arguments = syntax.arguments.iter().map(|it| self.pattern(it, role, dots)).collect::<Result<_, _>>()?;
        Ok(Pattern::application(symbol, arguments, self.builder.store()))
    }

    /// The variable as it is written, and the element of it that is meant here.
    fn occurrence(&mut self, word: Word<'b>, role: Role) -> Result<(VariableId, VariableId), Fault> {
        let name = word.text;
        let around = self.ellipses.len();
        let written = match self.scope.get(name) {
            Some(&variable) => variable,
            None if role == Role::Binding => self.new_variable(name, None, around),
            None => {
                let help = "bind it on the left side, or with an earlier `:=` that is not under `not`";
                return Err(word.fault(format!("nothing binds the variable `{name}`")).help(help));
            }
        };
        let depth = self.origins[written].depth;
        if around < depth {
            let message = format!("the sequence `{name}` is bound under {depth} `...`, but stands under {around} here");
            return Err(word.fault(message).help("add `...` after it, or after a term around it"));
        }

        // Each `...` that the sequence runs with takes off one level, down to a single element.
        let outermost = 0 < depth && depth < around && self.runs_with_outermost(name, depth, role)?;
        let first = if outermost { 0 } else { around - depth };
        let mut variable = written;
        for level in first..first + depth {
            let sequence = variable;
            variable = match self.ellipses[level].links.iter().find(|link| link.sequence == sequence) {
                Some(link) => link.element,
                None => {
                    let element = self.new_variable(name, Some(written), self.origins[sequence].depth - 1);
                    self.ellipses[level].links.push(Link { sequence, element });
                    element
                }
            };
        }
        Ok((written, variable))
    }

    /// Whether a sequence under more `...` than its depth is the same throughout the inner ones. It is if it also
    /// stands outside them, or if a deeper sequence runs through them; but not if nothing else could.
    fn runs_with_outermost(&self, name: &str, depth: usize, role: Role) -> Result<bool, Fault> {
        let mut stands_outside = false;
        let mut deepest_other = 0;
        each_variable(self.ellipses[depth - 1].body, &mut |other, below| {
            stands_outside |= other.text == name && below == 0
        })?;
        each_variable(self.ellipses[self.ellipses.len() - 1].body, &mut |other, _| {
            if let Some(&variable) = self.scope.get(other.text).filter(|_| other.text != name) {
                deepest_other = deepest_other.max(self.origins[variable].depth);
            }
        })?;
        Ok(deepest_other > depth || stands_outside && (role == Role::Binding || deepest_other > 0))
    }

    /// Hands what is known of each written variable down to its elements.
    fn finish(self, before_right: usize) -> Vec<Variable> {
        let mut counts = vec![Uses::default(); self.variables.len()];
        for (position, &(_, written)) in self.occurrences.iter().enumerate() {
            counts[written].all += 1;
            counts[written].before_right += usize::from(position < before_right);
        }
        let describe = |&Origin { name, written, depth }: &Origin<'_>| Variable {
            name: name.into(),
            kinds: if depth == 0 { self.variables[written].kinds.clone() } else { Vec::new() },
            is_unused: counts[written].all == 1,
            is_inspected: counts[written].before_right > 1,
        };
        self.origins.iter().map(describe).collect()
    }
}
