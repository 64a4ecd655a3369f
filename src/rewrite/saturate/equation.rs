//! Rules as saturation uses them: each direction by itself, and prepared for matching in an e-graph.

use super::graph::is_flat;
use super::plain::PlainPattern;
use crate::base::error::Error;
use crate::base::hash::{IndexMap, IndexSet};
use crate::language::{Pattern, Rule, RuleSet, VariableId};
use crate::rewrite::code::ProgramId;
use crate::rewrite::compile::Primitive;
use crate::term::Symbol;

/// All that a run of saturation needs of the rules.
pub(in crate::rewrite) struct Saturation {
    pub(in crate::rewrite) equations: Vec<Equation>,
    pub(in crate::rewrite) primitives: IndexMap<Symbol, Primitive>,
    /// A stepwise program with no rules, which computes the primitives.
    pub(in crate::rewrite) primitive_step: ProgramId,
    /// Whether each round goes into the statistics.
    pub(in crate::rewrite) with_statistics: bool,
}

/// One direction of a rule.
pub(in crate::rewrite) struct Equation {
    /// The rule's position in the file.
    pub(super) id: usize,
    pub(super) rule: Rule,
    /// The stepwise program of its residue.
    pub(super) residue: ProgramId,
    /// The variables that the residue is given, in its order.
    pub(super) holes: Vec<VariableId>,
    /// The left side, if it has only free operators.
    pub(super) plain: Option<PlainPattern>,
    /// The right side can be built from the classes of a plain match, with no terms and no machine.
    pub(super) is_direct: bool,
    pub(in crate::rewrite) is_traced: bool,
}

impl Equation {
    pub(in crate::rewrite) fn new(
        id: usize,
        rule: &Rule,
        residue: ProgramId,
        set: &RuleSet,
        primitives: &IndexMap<Symbol, Primitive>,
    ) -> Equation {
        let plain = PlainPattern::new(rule, &set.store);
        let is_direct = plain.is_some() && rule.conditions.is_empty() && needs_no_terms(&rule.right, set, primitives);
        let holes = holes(rule).into_iter().map(variable_of).collect();
        Equation { id, rule: rule.clone(), residue, holes, plain, is_direct, is_traced: false }
    }

    /// The operator on top of the left side. A bare variable has none, and matches each class.
    pub(super) fn top(&self) -> Option<Symbol> {
        (!matches!(self.rule.left, Pattern::Variable(_))).then(|| self.rule.symbol())
    }
}

/// Flattening and the primitives that are not arithmetic depend on the terms that the variables stand for.
fn needs_no_terms(right: &Pattern, set: &RuleSet, primitives: &IndexMap<Symbol, Primitive>) -> bool {
    let store = &set.store;
    // A result that is a sum is spliced into the sums around it.
    let may_be_sum = match *right {
        Pattern::Variable(_) => set.signature.theories().any(is_flat),
        Pattern::Ground(term) => is_flat(store.theory(term)),
        _ => false,
    };
    let mut needs_terms = may_be_sum;
    right.walk(&mut |part| match part {
        Pattern::Apply(symbol, _) => {
            needs_terms |= is_flat(store.symbols.theory(*symbol));
            needs_terms |=
                primitives.get(symbol).is_some_and(|it| matches!(it, Primitive::Offered(..)) || it.is_verbatim_data());
        }
        Pattern::Each(..) => needs_terms = true,
        _ => {}
    });
    !needs_terms
}

/// The variables and the `X...` of a left side, each once. They are the arguments of its residue.
fn holes(rule: &Rule) -> IndexSet<&Pattern> {
    fn collect<'a>(pattern: &'a Pattern, found: &mut IndexSet<&'a Pattern>) {
        match pattern {
            Pattern::Apply(_, arguments) => arguments.iter().for_each(|argument| collect(argument, found)),
            Pattern::Ground(_) => {}
            _ => _ = found.insert(pattern),
        }
    }
    let mut found = IndexSet::default();
    collect(&rule.left, &mut found);
    found
}

fn variable_of(hole: &Pattern) -> VariableId {
    match hole {
        Pattern::Each(_, links) => links[0].sequence,
        Pattern::Variable(variable) => *variable,
        _ => unreachable!("a hole is a variable or a sequence"),
    }
}

/// The rule's residue, or else why it cannot be carried over to an e-graph.
pub(in crate::rewrite) fn residue(rule: &Rule) -> Result<Rule, Error> {
    let refusal =
        |reason| Error::input(format!("{}: `saturate` cannot use the rule `{}`: {reason}", rule.place, rule.name));
    let mut sequences = IndexSet::default();
    let mut arguments = Vec::new();
    for hole in holes(rule) {
        let Pattern::Each(body, links) = hole else {
            arguments.push(hole.clone());
            continue;
        };
        let is_plain = matches!(**body, Pattern::Variable(element) if rule.variables[element].kinds.is_empty());
        if !is_plain || links.len() != 1 {
            return Err(refusal("in an e-graph, `...` on the left can follow only a plain variable"));
        }
        if !sequences.insert(variable_of(hole)) {
            return Err(refusal("its left side has one sequence twice"));
        }
        arguments.push(Pattern::Apply(Symbol::SEQUENCE, vec![hole.clone()]));
    }
    Ok(Rule { left: Pattern::Apply(Symbol::SEQUENCE, arguments), ..rule.clone() })
}
