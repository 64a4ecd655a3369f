//! Each operation on tries is one term, which the engine normalises by the rule file.

use std::time::Instant;

use super::input;
use super::input::{Input, VariableOrder};
use super::order::{Atoms, MAX_VARIABLES};
use super::queries::Trie;
use super::terms::Constructors;
use crate::base::error::Error;
use crate::base::hash::IndexSet;
use crate::base::source::excerpt;
use crate::formula::{Content, Formula, Scopes, Vocabulary};
use crate::language::RuleSet;
use crate::rewrite::{Engine, Options, Setup, Statistics};
use crate::tableau::Logic;
use crate::term::{Store, TermId, Theory};

/// A miss in the memo can cost an exponential walk, so it may keep all it can. A memory limit lowers this.
const MEMO_BUDGET: usize = u32::MAX as usize;

/// Builds and updates tries by the bundled rules `ri-trie`, or by a file with the same operators.
///
/// Its operations share one memo, so later ones profit from earlier ones until it is dropped.
///
/// ```
/// use linkless::{Formula, Options, RuleSet, Source, TrieBuilder};
///
/// let formula = |text| Formula::parse(Source::new("inline", text));
/// let mut builder = TrieBuilder::new(RuleSet::load("ri-trie")?, &Options::default())?;
/// let trie = builder.build(&formula("p -> q")?, &Default::default())?;
/// let trie = builder.add(&trie, &formula("q -> r")?)?;
/// assert_eq!(trie.query(&formula("~p | r; p | r")?)?.implied, [true, false]);
/// # Ok::<(), linkless::Error>(())
/// ```
pub struct TrieBuilder {
    engine: Engine,
    constructors: Constructors,
    words: Vocabulary,
    rules: String,
    options: Options,
}

impl TrieBuilder {
    /// Compiles the rules.
    pub fn new(mut rules: RuleSet, options: &Options) -> Result<TrieBuilder, Error> {
        let start = Instant::now();
        let name = rules.name.clone();
        let words = Vocabulary::find(&rules.signature, &mut rules.store);
        let (Some(words), Some(constructors)) = (words, Constructors::find(&rules.signature, &mut rules.store)) else {
            return Err(Error::input(format!(
                "{name} lacks the operators of tries; see `linkless rules show ri-trie`"
            )));
        };
        let primitives = Box::new(Logic::new(words, Scopes::plain(IndexSet::default()), options));
        let setup = Setup { primitives, packed: None, dispensable: None, memo_budget: MEMO_BUDGET };
        let mut engine = Engine::new(rules, options, setup)?;
        engine.statistics().add_phase("load", start);
        Ok(TrieBuilder { engine, constructors, words, rules: name, options: options.clone() })
    }

    /// RIT: the trie of a formula. The order may list variables that the formula lacks.
    pub fn build(&mut self, formula: &Formula, order: &VariableOrder) -> Result<Trie, Error> {
        let input = Input::read(formula, &self.options)?;
        let atoms = Atoms(order.0.0.iter().chain(&input.atoms.0).cloned().collect());
        let term = self.rit(&input, &atoms)?;
        self.finish(term, atoms)
    }

    /// The conjunction with a clause, or with any formula. Its new variables come last in the order.
    pub fn add(&mut self, trie: &Trie, formula: &Formula) -> Result<Trie, Error> {
        let input = Input::read(formula, &self.options)?;
        let atoms = Atoms(trie.atoms.0.iter().chain(&input.atoms.0).cloned().collect());
        let parts = [self.term(trie), self.rit(&input, &atoms)?];
        let term = self.apply("conj", &parts)?;
        self.finish(term, atoms)
    }

    /// CONJ: the trie of the conjunction. The variables that both have must be in the same order.
    pub fn and(&mut self, a: &Trie, b: &Trie) -> Result<Trie, Error> {
        self.combine("conj", a, b)
    }

    /// INT: the trie of the disjunction. The variables that both have must be in the same order.
    pub fn or(&mut self, a: &Trie, b: &Trie) -> Result<Trie, Error> {
        self.combine("int", a, b)
    }

    /// NEG: the trie of the negation.
    pub fn not(&mut self, trie: &Trie) -> Result<Trie, Error> {
        let old = self.term(trie);
        let term = self.apply("neg", &[old])?;
        self.finish(term, trie.atoms.clone())
    }

    /// Puts `true` for each of the literals, which are like `p,-q` or `3,-7`. The order stays as it is.
    pub fn assume(&mut self, trie: &Trie, literals: &str) -> Result<Trie, Error> {
        let same = self.apply("same", &[])?;
        let words = self.words;
        let values = input::values(literals, &trie.atoms)?;
        let values: Vec<_> = values.into_iter().map(|value| value.map_or(same, |it| words.truth(it))).collect();
        let term = self.with_list("assume", trie, &values)?;
        self.finish(term, trie.atoms.clone())
    }

    /// The trie of the same formula with these of its variables first. The others keep their order.
    pub fn reorder(&mut self, trie: &Trie, order: &VariableOrder) -> Result<Trie, Error> {
        for name in &order.0.0 {
            input::position(&trie.atoms, name, "")?;
        }
        let atoms = Atoms(order.0.0.iter().chain(&trie.atoms.0).cloned().collect());
        let picks: Vec<_> =
            trie.atoms.picks(&atoms).into_iter().map(|it| self.store().word_integer(it as i64)).collect();
        let term = self.with_list("reorder", trie, &picks)?;
        self.finish(term, atoms)
    }

    /// The figures of all operations so far, with the size of the last result.
    pub fn statistics(&mut self) -> &Statistics {
        self.engine.statistics()
    }

    fn store(&mut self) -> &mut Store {
        self.engine.parts().0
    }

    fn term(&mut self, trie: &Trie) -> TermId {
        self.constructors.trie(self.engine.parts().0, &trie.nodes)
    }

    fn apply(&mut self, name: &str, arguments: &[TermId]) -> Result<TermId, Error> {
        let (store, signature, _) = self.engine.parts();
        let arity = arguments.len();
        let symbol = signature.symbol(name).filter(|&it| store.symbols.theory(it) == Theory::Free(arity as u32));
        let symbol = symbol.ok_or_else(|| Error::input(format!("{} lacks `op {name}/{arity}`", self.rules)))?;
        Ok(store.make(symbol, arguments))
    }

    fn with_list(&mut self, name: &str, trie: &Trie, members: &[TermId]) -> Result<TermId, Error> {
        let arguments = [self.term(trie), self.constructors.list(self.engine.parts().0, members)];
        self.apply(name, &arguments)
    }

    fn rit(&mut self, input: &Input, order: &Atoms) -> Result<TermId, Error> {
        let store = self.engine.parts().0;
        let limits = &self.options.limits;
        match input.over(order, &self.words, store, limits)? {
            Content::Clauses(clauses) => {
                let clauses = self.constructors.clauses(store, &clauses);
                self.apply("rit_clauses", &[clauses])
            }
            Content::Term(formula) => {
                let variables: Vec<_> = (0..order.0.len()).map(|place| store.word_integer(place as i64)).collect();
                let variables = self.constructors.list(store, &variables);
                self.apply("rit", &[formula, variables])
            }
        }
    }

    fn combine(&mut self, name: &str, a: &Trie, b: &Trie) -> Result<Trie, Error> {
        let atoms = a.atoms.merge(&b.atoms).map_err(|pair| {
            let [early, late] = pair.map(excerpt);
            Error::input(format!(
                "the orders of the tries conflict: `{early}` is before `{late}` in the first and after it in the \
                 second; `linkless trie reorder` changes one"
            ))
        })?;
        let parts = [self.widened(a, &atoms)?, self.widened(b, &atoms)?];
        let term = self.apply(name, &parts)?;
        self.finish(term, atoms)
    }

    /// The trie over an order that has more variables. Those below its last need no change.
    fn widened(&mut self, trie: &Trie, order: &Atoms) -> Result<TermId, Error> {
        let same = self.apply("same", &[])?;
        let new = self.apply("new", &[])?;
        let end = trie.atoms.0.last().and_then(|last| order.0.get_index_of(last)).unwrap_or(0);
        let mut changes: Vec<_> =
            order.0.iter().take(end).map(|name| if trie.atoms.0.contains(name) { same } else { new }).collect();
        changes.truncate(changes.iter().rposition(|&change| change == new).map_or(0, |last| last + 1));
        if changes.is_empty() { Ok(self.term(trie)) } else { self.with_list("assume", trie, &changes) }
    }

    fn finish(&mut self, term: TermId, atoms: Atoms) -> Result<Trie, Error> {
        if atoms.0.len() > MAX_VARIABLES {
            return Err(Error::input(format!("a trie has at most {MAX_VARIABLES} variables")));
        }
        let start = Instant::now();
        let result = self.engine.normalise(term);
        self.engine.statistics().add_phase("rewrite", start);
        let result = result?;
        let constructors = self.constructors;
        let nodes = constructors.nodes(self.store(), result).map_err(|stuck| {
            let store = self.engine.parts().0;
            let rules = &self.rules;
            Error::Incomplete(format!("no rule of {rules} applies to a `{}`", store.symbols.name(store.symbol(stuck))))
        })?;
        if !nodes.is_reduced() || nodes.depth() > atoms.0.len() {
            return Err(Error::Incomplete(format!("what the rules of {} leave is no ri-trie", self.rules)));
        }
        let statistics = self.engine.statistics();
        statistics.result_nodes = nodes.count();
        statistics.result_edges = nodes.edge_count();
        Ok(Trie::new(atoms, nodes))
    }
}
