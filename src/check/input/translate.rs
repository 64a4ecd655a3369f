//! Rule files as first-order systems.
//!
//! An operator with any number of arguments becomes one symbol for each width, if no rule has a `...` under it.
//! Otherwise `f(a, b, R...)` becomes `f(union(item(a), item(b), R))` with an AC symbol `union`, and each rule has a
//! copy for each choice of the sequences that are empty. What cannot be said in first-order rules is widened.

use super::Reading;
use crate::base::hash::{HashMap, HashSet, IndexSet};
use crate::check::trs::{Fun, Laws, Rule, System, Term, Var};
use crate::language::{self, Condition, Link, Pattern, RuleSet, VariableId};
use crate::term::{Symbol, TermId, Theory};

/// A rule has two copies for each of its sequences.
const MAX_SEQUENCES: usize = 6;
/// Copies multiply under nested `...`.
const MAX_COPIES: usize = 2_000;
const CALCULATIONS: [&str; 7] = ["int'mul", "int'add", "int'sub", "div", "mod", "min", "max"];
const COMPARISONS: [&str; 4] = ["int'lt", "int'le", "int'gt", "int'ge"];
const UNDER_DOTS: &str = "a pattern under `...`";

/// How the steps of the system relate to those of the rule file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fidelity {
    Exact,
    /// The same steps, among more terms: YES carries over, and NO need not.
    Encoded,
    /// More steps: only a proof of termination carries over.
    Widened,
}

pub(crate) struct Translation {
    pub(crate) system: System,
    pub(crate) fidelity: Fidelity,
    /// Each feature that keeps it from being exact, with what has become of it.
    pub(crate) changes: IndexSet<(&'static str, &'static str)>,
}

impl Translation {
    pub(crate) fn exact(system: System) -> Translation {
        Translation { system, fidelity: Fidelity::Exact, changes: IndexSet::default() }
    }
}

pub(crate) fn translate(set: &RuleSet, rules: &[&language::Rule]) -> Reading<Translation> {
    // Which operators need a `union` shows while they are translated, so a second pass may have to follow.
    let mut spread = HashSet::default();
    loop {
        let (known, done) = (spread.len(), Translation::exact(System::default()));
        let (funs, numerals, empty, aliases) = Default::default();
        let mut translator = Translator { set, done, funs, numerals, empty, aliases, spread: &mut spread };
        for rule in rules {
            translator.rule(rule).map_err(|feature| format!("{feature}, in rule {} ({})", rule.name, rule.place))?;
        }
        translator.primitives()?;
        if translator.spread.len() == known {
            return Ok(translator.done);
        }
    }
}

/// The sequence that `X...` stands for.
fn plain_sequence(pattern: &Pattern) -> Option<VariableId> {
    let Pattern::Each(body, links) = pattern else { return None };
    links.iter().find(|link| **body == Pattern::Variable(link.element)).map(|link| link.sequence)
}

struct Translator<'a> {
    set: &'a RuleSet,
    done: Translation,
    /// The symbols of the file have `Some`, and those of the encoding `None`.
    funs: HashMap<(Option<Symbol>, String, usize), Fun>,
    numerals: IndexSet<Term>,
    /// The operators whose arguments become a `union`.
    spread: &'a mut HashSet<Symbol>,
    /// For each sequence of the rule: its first pattern, and whether it is empty in this copy.
    empty: Vec<(&'a Pattern, bool)>,
    /// Under a `...` that builds, each element stands for the one under the `...` that matched.
    aliases: HashMap<VariableId, VariableId>,
}

impl<'a> Translator<'a> {
    fn note(&mut self, fidelity: Fidelity, feature: &'static str, change: &'static str) {
        self.done.fidelity = self.done.fidelity.max(fidelity);
        self.done.changes.insert((feature, change));
    }

    fn app(&mut self, symbol: Option<Symbol>, name: &str, laws: Laws, arguments: Vec<Term>) -> Term {
        let (signature, arity) = (&mut self.done.system.signature, if laws == Laws::AC { 2 } else { arguments.len() });
        let fun = *self.funs.entry((symbol, name.into(), arity)).or_insert_with(|| {
            let is_taken = symbol.is_none() && self.set.signature.symbol(name).is_some();
            signature.add(if is_taken { format!("<{name}>") } else { name.into() }, arity, laws)
        });
        match laws {
            Laws::AC => arguments.into_iter().rev().reduce(|right, left| Term::app(fun, [left, right])).expect("some"),
            _ => Term::app(fun, arguments),
        }
    }

    fn rule(&mut self, rule: &'a language::Rule) -> Reading<()> {
        if rule.variables.iter().any(|variable| !variable.kinds.is_empty()) {
            self.note(Fidelity::Widened, "kinds", "A variable with a kind takes any term.");
        }
        let before = self.done.system.rules.len();
        self.each_copy(rule.patterns().collect(), &mut |this| {
            let mut left = this.term(&rule.left, rule)?;
            for (at, condition) in rule.conditions.iter().enumerate() {
                left = this.condition(left, condition, rule, at)?;
            }
            let right = this.term(&rule.right, rule)?;
            this.add(rule, &left, &right)?;
            if this.done.system.rules.len() - before > MAX_COPIES { Err(UNDER_DOTS.into()) } else { Ok(()) }
        })
    }

    /// Calls `copy` for each choice of which sequences of the patterns are empty.
    fn each_copy(
        &mut self,
        mut pending: Vec<&'a Pattern>,
        copy: &mut dyn FnMut(&mut Self) -> Reading<()>,
    ) -> Reading<()> {
        let outer = self.empty.len();
        while let Some(pattern) = pending.pop() {
            match pattern {
                Pattern::Apply(_, arguments) => pending.extend(arguments),
                Pattern::Each(..) if self.sequence(pattern).is_some() => {
                    self.note(Fidelity::Widened, "a repeated sequence", "Sequences are compared without their order.");
                }
                Pattern::Each(..) => self.empty.push((pattern, false)),
                _ => {}
            }
        }
        if self.empty.len() > MAX_SEQUENCES {
            return Err(format!("more than {MAX_SEQUENCES} patterns with `...`"));
        }
        for choice in 0..1usize << (self.empty.len() - outer) {
            self.empty[outer..]
                .iter_mut()
                .enumerate()
                .for_each(|(at, (_, is_empty))| *is_empty = choice >> at & 1 == 1);
            copy(self)?;
        }
        self.empty.truncate(outer);
        Ok(())
    }

    /// `T...` that builds becomes a call of a new function, which goes through the sequence that matched.
    fn mapped(&mut self, body: &'a Pattern, links: &[Link], rule: &language::Rule) -> Reading<Option<Term>> {
        let origin = self.empty.iter().enumerate().find_map(|(at, &(pattern, is_empty))| {
            let Pattern::Each(matched, theirs) = pattern else { return None };
            let alias = |link: &Link| {
                let same = theirs.iter().find(|it| it.sequence == self.resolve(link.sequence))?;
                Some((link.element, same.element))
            };
            Some((at, &**matched, is_empty, links.iter().map(alias).collect::<Option<Vec<_>>>()?))
        });
        let (at, matched, is_empty, aliases) = origin.ok_or(UNDER_DOTS)?;
        if is_empty {
            return Ok(None);
        }
        self.note(
            Fidelity::Widened,
            UNDER_DOTS,
            "A function `each` builds the arguments under a `...`, one at a time.",
        );
        let (outer, mut cases) = (self.aliases.clone(), Vec::new());
        self.aliases.extend(aliases);
        self.each_copy(vec![matched], &mut |this| {
            cases.push([this.term(matched, rule)?, this.term(body, rule)?]);
            Ok(())
        })?;
        self.aliases = outer;

        let free =
            cases.iter().flat_map(|[from, to]| to.variables().filter(|&it| !from.variables().any(|own| own == it)));
        let context: IndexSet<_> = free.map(Term::Var).collect();
        let name = format!("each'{}", self.done.system.rules.len());
        let call = |this: &mut Self, sequence: Term| {
            this.app(None, &name, Laws::Free, std::iter::once(sequence).chain(context.iter().cloned()).collect())
        };
        let halves = [0, 1].map(|half| Term::Var((rule.variables.len() + MAX_SEQUENCES + half) as Var));
        let parts = halves.clone().map(|half| call(self, half));
        let mut rules = vec![[halves, parts].map(|it| self.app(None, "union", Laws::AC, it.into()))];
        rules.extend(cases.into_iter().map(|case| case.map(|it| self.app(None, "item", Laws::Free, vec![it]))));
        for [from, to] in rules {
            let left = call(self, from);
            self.add(rule, &left, &to)?;
        }
        Ok(Some(call(self, Term::Var((rule.variables.len() + at) as Var))))
    }

    fn resolve(&self, variable: VariableId) -> VariableId {
        self.aliases.get(&variable).copied().unwrap_or(variable)
    }

    /// Gives the left side that has the variables bound so far.
    fn condition(&mut self, left: Term, condition: &'a Condition, rule: &language::Rule, at: usize) -> Reading<Term> {
        self.note(
            Fidelity::Widened,
            "conditions",
            "A rule may ignore a condition, or step to the terms that it tests.",
        );
        if let Condition::Match { pattern, subject } = condition {
            let name = format!("{}'{}", rule.name, at + 1);
            let bound: IndexSet<_> = left.variables().map(Term::Var).collect();
            let mut waiting = |side| -> Reading<Term> {
                let arguments = std::iter::once(self.term(side, rule)?).chain(bound.iter().cloned()).collect();
                Ok(self.app(None, &name, Laws::Free, arguments))
            };
            let (before, after) = (waiting(subject)?, waiting(pattern)?);
            return self.add(rule, &left, &before).map(|()| after);
        }
        let is_pattern = |side: &&Pattern| rule.patterns().any(|pattern| std::ptr::eq(pattern, *side));
        let tested = condition.sides().into_iter().filter(|side| !is_pattern(side));
        let tested = tested.map(|side| self.term(side, rule)).collect::<Reading<_>>()?;
        let test = self.app(None, "test", Laws::Free, tested);
        self.add(rule, &left, &test).map(|()| left)
    }

    fn add(&mut self, rule: &language::Rule, left: &Term, right: &Term) -> Reading<()> {
        let added = Rule { place: rule.place.clone(), ..Rule::new(&rule.name, left, right) };
        let is_proper = added.is_proper();
        self.done.system.rules.push(added);
        if is_proper { Ok(()) } else { Err(UNDER_DOTS.into()) }
    }

    /// Any other pattern than `X...` stands for a sequence only in the one place where it matches.
    fn sequence(&self, pattern: &Pattern) -> Option<usize> {
        let plain = plain_sequence(pattern).map(|sequence| self.resolve(sequence));
        self.empty
            .iter()
            .position(|&(it, _)| std::ptr::eq(it, pattern) || (plain.is_some() && plain_sequence(it) == plain))
    }

    fn term(&mut self, pattern: &'a Pattern, rule: &language::Rule) -> Reading<Term> {
        let (symbol, patterns) = match pattern {
            Pattern::Variable(variable) => return Ok(Term::Var(self.resolve(*variable) as Var)),
            Pattern::Ground(term) => return Ok(self.ground(*term)),
            Pattern::Apply(symbol, patterns) => (*symbol, patterns),
            Pattern::Each(..) => unreachable!("`...` is only ever an argument"),
        };
        let (mut arguments, mut sequences) = (Vec::new(), Vec::new());
        for pattern in patterns {
            let Pattern::Each(body, links) = pattern else {
                arguments.push(self.term(pattern, rule)?);
                continue;
            };
            self.spread.insert(symbol);
            let Some(at) = self.sequence(pattern) else {
                sequences.extend(self.mapped(body, links, rule)?);
                continue;
            };
            if plain_sequence(pattern).is_none() {
                self.note(Fidelity::Widened, UNDER_DOTS, "A pattern under `...` takes any arguments.");
            }
            sequences.extend((!self.empty[at].1).then_some(Term::Var((rule.variables.len() + at) as Var)));
        }
        Ok(self.operator(symbol, arguments, sequences))
    }

    fn ground(&mut self, term: TermId) -> Term {
        let store = &self.set.store;
        if let Some(integer) = store.to_integer(term) {
            let numeral = self.app(Some(Symbol::INTEGER), &integer.to_string(), Laws::Free, Vec::new());
            self.numerals.insert(numeral.clone());
            return numeral;
        }
        let arguments = store.arguments(term).iter().map(|&argument| self.ground(argument)).collect();
        self.operator(store.symbol(term), arguments, Vec::new())
    }

    fn operator(&mut self, symbol: Symbol, arguments: Vec<Term>, sequences: Vec<Term>) -> Term {
        let set = self.set;
        let (name, theory) = (set.store.symbols.name(symbol), set.store.symbols.theory(symbol));
        if theory.is_variadic() && arguments.is_empty() && sequences.is_empty() {
            let truth = ["true", "false"].into_iter().find(|truth| set.signature.symbol(truth) == Some(symbol));
            return self.app(Some(symbol), &truth.map_or(format!("{name}()"), String::from), Laws::Free, arguments);
        }
        if theory == Theory::Bag && arguments.len() > 2 {
            self.spread.insert(symbol);
        }
        if !self.spread.contains(&symbol) {
            let laws = match theory {
                Theory::AssocComm => Laws::AC,
                _ if theory.is_unordered() && arguments.len() == 2 => Laws::C,
                _ => Laws::Free,
            };
            return self.app(Some(symbol), name, laws, arguments);
        }
        if theory == Theory::List {
            self.note(Fidelity::Widened, "lists with `...`", "A list is read as a bag.");
        }
        let change = "A bag holds the AC `union` of its items; a rule has a copy for each choice of empty sequences.";
        self.note(Fidelity::Encoded, if theory == Theory::Bag { "bags" } else { "lists with `...`" }, change);
        let mut parts: Vec<_> = arguments.into_iter().map(|it| self.app(None, "item", Laws::Free, vec![it])).collect();
        parts.extend(sequences);
        let union = self.app(None, "union", Laws::AC, parts);
        self.app(Some(symbol), name, Laws::Free, vec![union])
    }

    /// The numerals that no rule mentions become one constant, and arithmetic may give any result.
    fn primitives(&mut self) -> Reading<()> {
        let set = self.set;
        for (&symbol, place) in &set.signature.primitives {
            let name = set.store.symbols.name(symbol);
            let results: Vec<_> = if CALCULATIONS.contains(&name) {
                let other = self.app(None, "integer", Laws::Free, Vec::new());
                self.numerals.iter().cloned().chain([other]).collect()
            } else if COMPARISONS.contains(&name) {
                let truths = ["true", "false"].into_iter().filter_map(|truth| set.signature.symbol(truth));
                truths.map(|truth| self.operator(truth, Vec::new(), Vec::new())).collect()
            } else {
                return Err(format!("the primitive `{name}` ({place})"));
            };
            self.note(Fidelity::Widened, "primitives", "Arithmetic may give any result.");
            let call = self.operator(symbol, vec![Term::Var(0), Term::Var(1)], Vec::new());
            let rules = results.iter().map(|result| Rule { place: place.clone(), ..Rule::new(name, &call, result) });
            self.done.system.rules.extend(rules);
        }
        Ok(())
    }
}
