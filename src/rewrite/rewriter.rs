//! Rewriting terms to normal form.

use std::io::Write;
use std::time::Instant;

use super::engine::{Engine, Setup};
use super::options::Options;
use super::primitives::{Primitives, unpack_deeply};
use super::statistics::Statistics;
use crate::base::error::Error;
use crate::base::limits::Stop;
use crate::base::picture::Picture;
use crate::base::source::{Incoming, Source};
use crate::language::{RuleSet, Signature, Style, Test, notices_on_numerals, read_terms};
use crate::term::{Store, TermId, subterms};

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
    tests: Vec<Test>,
    evals: Vec<TermId>,
    /// Places among the engine's held terms that no [`Term`] has.
    vacant: Vec<usize>,
    measures_results: bool,
    notices: Vec<String>,
    name: String,
    clauses: ClauseFormat,
}

/// A format in which a whole file is one term, as a DIMACS file is. The engine knows no logic, so it is told.
#[derive(Clone, Copy)]
pub(crate) struct ClauseFormat {
    pub(crate) fits: fn(&Source) -> bool,
    /// Whether the first piece of a text starts with one of the format's comments.
    pub(crate) starts_with_comment: fn(&Source) -> bool,
    pub(crate) read: ReadClauses,
}

/// Gives the term, and adds to the notices.
type ReadClauses = fn(&Source, &Signature, &mut Store, &mut Vec<String>) -> Result<TermId, Error>;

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
    /// [`Rewriter::new`] chooses the primitives by the rules.
    pub(crate) fn with_primitives(
        mut rules: RuleSet,
        options: &Options,
        primitives: Box<dyn Primitives>,
        clauses: ClauseFormat,
    ) -> Result<Rewriter, Error> {
        let start = Instant::now();
        let tests = std::mem::take(&mut rules.tests);
        let evals = std::mem::take(&mut rules.evals);
        let setup = Setup { primitives, packed: None, dispensable: None, memo_budget: MEMO_BUDGET };
        let name = rules.name.clone();
        let notices = notices_on_numerals(&rules.signature, &rules.store, 0);
        let mut engine = Engine::new(rules, options, setup)?;
        engine.statistics().add_phase("load", start);
        Ok(Rewriter {
            engine,
            tests,
            evals,
            vacant: Vec::new(),
            measures_results: options.statistics,
            notices,
            name,
            clauses,
        })
    }

    /// The terms of a text, which `;` separates. A DIMACS file is one `theory`, with the atoms `x1`, `x2` and so on.
    pub fn read(&mut self, source: &Source) -> Result<Vec<Term>, Error> {
        self.read_as(source, (self.clauses.fits)(source))
    }

    fn read_as(&mut self, source: &Source, is_dimacs: bool) -> Result<Vec<Term>, Error> {
        let start = Instant::now();
        let (store, signature, _) = self.engine.parts();
        let terms = if is_dimacs {
            vec![(self.clauses.read)(source, signature, store, &mut self.notices)?]
        } else {
            let known = store.symbols.count();
            let terms = read_terms(source, signature, store)?;
            self.notices.extend(notices_on_numerals(signature, store, known));
            terms
        };
        self.engine.statistics().add_phase("read", start);
        Ok(terms.into_iter().map(|term| self.hold(term)).collect())
    }

    /// The terms up to the next `;`, as soon as that has arrived. `None` at the end of the input.
    pub fn read_next(&mut self, input: &mut Incoming) -> Result<Option<Vec<Term>>, Error> {
        let (is_first, can_cut) = (!input.has_started(), self.engine.parts().1.ends_terms_at_semicolons());
        let (mut depth, mut in_comment) = (0i64, false);
        let piece = input.next_piece(|byte| {
            in_comment = byte == b'#' || in_comment && byte != b'\n' && byte != b'\r';
            depth += if in_comment { 0 } else { i64::from(byte == b'(') - i64::from(byte == b')') };
            can_cut && byte == b';' && depth <= 0 && !in_comment
        })?;
        let Some(piece) = piece else { return Ok(None) };
        // The `;` may stand in a comment of a DIMACS file.
        if is_first && ((self.clauses.fits)(&piece) || (self.clauses.starts_with_comment)(&piece)) {
            let rest = input.next_piece(|_| false)?;
            let whole = [piece.text(), rest.as_ref().map_or("", Source::text)].concat();
            return self.read(&Source::new(piece.name(), whole)).map(Some);
        }
        self.read_as(&piece, false).map(Some)
    }

    /// What was odd about the inputs since the last call, but could be read.
    pub fn take_notices(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notices)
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

    /// Applies the strategy to each term, and draws the whole term before each step with the redex marked. That needs
    /// [`Options::derivations`]. If the step limit ends a run, the picture ends there, and the limit is given with it.
    pub fn draw(&mut self, terms: Vec<Term>) -> Result<(Picture, Option<Stop>), Error> {
        let (mut picture, mut stop) = (Picture::new(format!("Rewriting by {}", self.name)), None);
        for term in terms {
            if stop.is_none() {
                let input = self.engine.held()[term.0];
                stop = self.engine.draw(input, &mut picture)?;
            }
            self.discard(term);
        }
        Ok((picture, stop))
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
        for Test { place, input, expected } in self.tests.clone() {
            let found = self.run(input)?;
            let (store, _, primitives) = self.engine.parts();
            let found = unpack_deeply(primitives, store, found);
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
