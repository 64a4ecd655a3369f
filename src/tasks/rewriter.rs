//! Rewriting terms to normal form.

use std::io::Write;
use std::time::Instant;

use super::formula::{Content, load_clauses};
use crate::error::Error;
use crate::formats::dimacs;
use crate::hash::IndexSet;
use crate::language::{RuleSet, Style, read_terms};
use crate::logic::{Lit, Logic, Scopes, Vocabulary};
use crate::rewrite::{Engine, Options, Setup, Statistics};
use crate::source::Source;
use crate::term::{TermId, subterms};

/// The bytes of terms that the memo may keep alive.
const MEMO_BUDGET: usize = 256 << 20;

/// Rewrites terms by a rule set.
///
/// ```
/// use linkless::{Options, Rewriter, RuleSet, Source, Style};
///
/// let rules = RuleSet::parse(&Source::new("twice", "use int  op twice/1  rule double: twice(N) => 2 * N"))?;
/// let mut rewriter = Rewriter::new(rules, &Options::default())?;
/// let mut text = Vec::new();
/// for term in rewriter.read(&Source::new("input", "twice(twice(3))"))? {
///     let result = rewriter.normalise(term)?;
///     rewriter.write(&result, Style::Infix, &mut text)?;
/// }
/// assert_eq!(text, b"12");
/// # Ok::<(), linkless::Error>(())
/// ```
pub struct Rewriter {
    engine: Engine,
    tests: Vec<(String, TermId, TermId)>,
    evals: Vec<TermId>,
    /// Places among the engine's held terms that no [`Term`] has.
    vacant: Vec<usize>,
    measures_results: bool,
}

/// A term of the [`Rewriter`] that made it, and of no other. It stays in memory until it is normalised or discarded.
#[derive(Debug)]
pub struct Term(usize);

/// A `test` statement that does not hold.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TestFailure {
    /// The file and line.
    pub place: String,
    /// The left side.
    pub input: String,
    /// The right side.
    pub expected: String,
    /// The normal form of the left side.
    pub found: String,
}

impl Rewriter {
    /// Compiles the rules for the strategy of the options.
    pub fn new(mut rules: RuleSet, options: &Options) -> Result<Rewriter, Error> {
        let start = Instant::now();
        let (tests, evals) = (std::mem::take(&mut rules.tests), std::mem::take(&mut rules.evals));
        let mut setup = Setup { primitives: Box::new(()), packed: None, dispensable: None, memo_budget: MEMO_BUDGET };
        if let Some(words) = Vocabulary::find(&rules.signature, &mut rules.store) {
            setup.primitives = Box::new(Logic::new(words, Scopes::plain(IndexSet::default()), options));
        }
        let mut engine = Engine::new(rules, options, setup)?;
        engine.statistics().add_phase("load", start);
        Ok(Rewriter { engine, tests, evals, vacant: Vec::new(), measures_results: options.statistics })
    }

    /// The terms of a text, which `;` separates. A DIMACS file is one `theory`, with the atoms `x1`, `x2` and so on.
    pub fn read(&mut self, source: &Source) -> Result<Vec<Term>, Error> {
        let start = Instant::now();
        let terms = if dimacs::is_dimacs(source) {
            vec![self.read_theory(source)?]
        } else {
            let (store, signature, _) = self.engine.parts();
            read_terms(source, signature, store)?
        };
        self.engine.statistics().add_phase("read", start);
        Ok(terms.into_iter().map(|term| self.hold(term)).collect())
    }

    fn read_theory(&mut self, source: &Source) -> Result<TermId, Error> {
        let (store, signature, _) = self.engine.parts();
        let lacking = || Error::input(format!("{} is DIMACS, so the rules need `use formula`", source.name()));
        let words = Vocabulary::find(signature, store).ok_or_else(lacking)?;
        let loaded = load_clauses(&dimacs::parse(source)?, signature, store)?;
        let Content::Clauses(clauses) = loaded.content else { unreachable!("clauses are loaded as clauses") };
        let clause = |clause: &[Lit]| {
            let literals: Vec<_> =
                clause.iter().map(|it| words.literal(store, loaded.atoms[it.variable()], it.is_positive())).collect();
            store.make(words.or, &literals)
        };
        let members: Vec<_> = clauses.iter().map(clause).collect();
        Ok(store.make(words.theory, &members))
    }

    /// The terms of the rule file's `eval` statements.
    pub fn evals(&mut self) -> Vec<Term> {
        self.evals.clone().into_iter().map(|term| self.hold(term)).collect()
    }

    /// Applies the strategy.
    pub fn normalise(&mut self, term: Term) -> Result<Term, Error> {
        let input = self.engine.held()[term.0];
        self.discard(term);
        let result = self.run(input)?;
        Ok(self.hold(result))
    }

    /// Lets the term be collected.
    pub fn discard(&mut self, term: Term) {
        self.engine.held()[term.0] = TermId::NONE;
        self.vacant.push(term.0);
    }

    /// Writes the term, with no line break after it.
    pub fn write(&mut self, term: &Term, style: Style, out: &mut dyn Write) -> Result<(), Error> {
        let (start, term) = (Instant::now(), self.engine.held()[term.0]);
        self.engine.write(term, style, out)?;
        self.engine.statistics().add_phase("write", start);
        Ok(())
    }

    /// Runs the rule file's `test` statements. Gives an outcome for each.
    pub fn run_tests(&mut self) -> Result<Vec<Result<(), TestFailure>>, Error> {
        let mut outcomes = Vec::new();
        for (place, input, expected) in self.tests.clone() {
            let found = self.run(input)?;
            let mut text = |term| {
                let mut bytes = Vec::new();
                self.engine.write(term, Style::Infix, &mut bytes).map(|()| String::from_utf8_lossy(&bytes).into_owned())
            };
            outcomes.push(match found == expected {
                true => Ok(()),
                false => {
                    Err(TestFailure { place, input: text(input)?, expected: text(expected)?, found: text(found)? })
                }
            });
        }
        Ok(outcomes)
    }

    /// The figures of all runs so far.
    pub fn statistics(&mut self) -> &Statistics {
        self.engine.statistics()
    }

    fn run(&mut self, term: TermId) -> Result<TermId, Error> {
        let start = Instant::now();
        let result = self.engine.normalise(term, None);
        self.engine.statistics().add_phase("rewrite", start);
        let result = result?;
        if self.measures_results {
            let store = &*self.engine.parts().0;
            let (nodes, edges) =
                subterms(store, result).fold((0, 0), |(nodes, edges), it| (nodes + 1, edges + store.width(it)));
            self.engine.statistics().result_nodes += nodes;
            self.engine.statistics().result_edges += edges;
        }
        Ok(result)
    }

    fn hold(&mut self, term: TermId) -> Term {
        let held = self.engine.held();
        let place = self.vacant.pop().unwrap_or(held.len());
        held.resize(held.len().max(place + 1), TermId::NONE);
        held[place] = term;
        Term(place)
    }
}
