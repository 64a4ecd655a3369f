//! Rewriting terms to normal form.

use std::io::Write;
use std::time::Instant;

use super::engine::{Engine, Setup};
use super::options::Options;
use super::primitives::{Primitives, unpack_deeply};
use super::statistics::Statistics;
use crate::base::error::Error;
use crate::base::limits::{Limits, Stop};
use crate::base::picture::Picture;
use crate::base::source::{Incoming, Source, excerpt};
use crate::language::{
    Doubts, Printer, RuleSet, SaturationBounds, Signature, Style, Test, TestKind, is_name_char, read_terms,
};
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
    pub(super) engine: Engine,
    tests: Vec<Test>,
    evals: Vec<TermId>,
    /// Places among the engine's held terms that no [`Term`] has.
    vacant: Vec<usize>,
    measures_results: bool,
    notices: Vec<String>,
    doubts: Doubts,
    pub(super) name: String,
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
///
/// A program can read one from text, or build it, and can take it apart.
///
/// ```
/// use linkless::{Options, Rewriter, RuleSet, Source};
///
/// let text = "use int  op split/2, pair/2  rule split: split(N, D) => pair(div(N, D), mod(N, D))";
/// let mut rewriter = Rewriter::new(RuleSet::parse(&Source::new("split", text))?, &Options::default())?;
/// let numbers = [rewriter.integer(17), rewriter.integer(5)];
/// let input = rewriter.apply("split", &numbers)?;
///
/// let result = rewriter.normalise(input)?;
/// assert_eq!(rewriter.name(&result), Some("pair"));
/// let parts = rewriter.arguments(&result);
/// assert_eq!([rewriter.to_integer(&parts[0]), rewriter.to_integer(&parts[1])], [Some(3), Some(2)]);
/// # Ok::<(), linkless::Error>(())
/// ```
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
    /// The normal form of the left side. For a test with `==`, what `equal` says.
    pub found: String,
    /// Whether it is a test with `==`.
    pub is_equation: bool,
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
        let mut doubts = Doubts::default();
        let notices = doubts.about(&rules.inputs(), &rules.signature, &rules.store);
        let tests = std::mem::take(&mut rules.tests);
        let evals = std::mem::take(&mut rules.evals);
        let setup = Setup { primitives, packed: None, dispensable: None, memo_budget: MEMO_BUDGET };
        let name = rules.name.clone();
        let mut engine = Engine::new(rules, options, setup)?;
        engine.statistics().add_phase("load", start);
        Ok(Rewriter {
            engine,
            tests,
            evals,
            vacant: Vec::new(),
            measures_results: options.statistics,
            notices,
            doubts,
            name,
            clauses,
        })
    }

    /// The terms of a text, which `;` separates. A DIMACS file is one `theory`, with the atoms `x1`, `x2` and so on.
    pub fn read(&mut self, source: &Source) -> Result<Vec<Term>, Error> {
        if !(self.clauses.fits)(source) {
            return self.read_terms(source);
        }
        let start = Instant::now();
        let (store, signature, _) = self.engine.parts();
        let theory = (self.clauses.read)(source, signature, store, &mut self.notices)?;
        self.engine.statistics().add_phase("read", start);
        Ok(vec![self.hold(theory)])
    }

    fn read_terms(&mut self, source: &Source) -> Result<Vec<Term>, Error> {
        let start = Instant::now();
        let (store, signature, _) = self.engine.parts();
        let terms = read_terms(source, signature, store)?;
        self.notices.extend(self.doubts.about(&terms, signature, store));
        self.engine.statistics().add_phase("read", start);
        Ok(terms.into_iter().map(|term| self.hold(term)).collect())
    }

    /// The terms up to the next `;`, as soon as that has arrived. `None` at the end of the input.
    pub fn read_next(&mut self, input: &mut Incoming) -> Result<Option<Vec<Term>>, Error> {
        let is_first = !input.has_started();
        let can_cut = self.engine.parts().1.ends_terms_at_semicolons();
        let mut depth = 0i64;
        let mut in_comment = false;
        let mut in_string = false;
        let mut is_escaped = false;
        let piece = input.next_piece(|byte| {
            match byte {
                b'\n' | b'\r' => [in_comment, in_string, is_escaped] = [false; 3],
                _ if in_comment => {}
                b'"' if !is_escaped => in_string = !in_string,
                _ if in_string => is_escaped = byte == b'\\' && !is_escaped,
                b'#' => in_comment = true,
                b'(' => depth += 1,
                b')' => depth -= 1,
                b';' => return can_cut && depth <= 0,
                _ => {}
            }
            false
        })?;
        let Some(piece) = piece else { return Ok(None) };
        // The `;` may stand in a comment of a DIMACS file.
        if is_first && ((self.clauses.fits)(&piece) || (self.clauses.starts_with_comment)(&piece)) {
            let rest = input.next_piece(|_| false)?;
            let whole = [piece.text(), rest.as_ref().map_or("", Source::text)].concat();
            return self.read(&Source::new(piece.name(), whole)).map(Some);
        }
        self.read_terms(&piece).map(Some)
    }

    /// What was odd since the last call: inputs that could still be read, and results of `saturate` at a bound.
    /// A line that starts with `warning: ` points to a likely mistake.
    pub fn take_notices(&mut self) -> Vec<String> {
        self.notices.extend(self.engine.machine.notices.drain(..));
        std::mem::take(&mut self.notices)
    }

    /// The terms of the rule file's `eval` statements.
    pub fn evals(&mut self) -> Vec<Term> {
        self.evals.clone().into_iter().map(|term| self.hold(term)).collect()
    }

    /// A number as a term.
    pub fn integer(&mut self, number: i64) -> Term {
        let term = self.engine.parts().0.word_integer(number);
        self.hold(term)
    }

    /// A string as a term.
    pub fn string(&mut self, text: &str) -> Term {
        let term = self.engine.parts().0.string(text);
        self.hold(term)
    }

    /// The term `name(arguments)`, as in an input: a name needs no declaration, but must fit one that it has. Nothing
    /// is rewritten, and the arguments stay the caller's. See [`Term`] for an example.
    pub fn apply<'a>(&mut self, name: &str, arguments: impl IntoIterator<Item = &'a Term>) -> Result<Term, Error> {
        let arguments: Vec<_> = arguments.into_iter().map(|argument| self.id(argument)).collect();
        let (store, signature, _) = self.engine.parts();
        let is_name = name.chars().all(is_name_char) && !name.bytes().all(|byte| byte.is_ascii_digit());
        if !is_name && signature.symbol(name).is_none() && !signature.is_qualified(name) {
            return Err(Error::input(format!("`{}` cannot be the name of an operator", excerpt(name))));
        }
        let Some(term) = signature.apply(store, name, &arguments) else {
            return Err(Error::input(format!(
                "`{name}` is declared with another number of arguments than {}",
                arguments.len()
            )));
        };
        signature.check_sorts(store, name, &arguments).map_err(Error::input)?;
        Ok(self.hold(term))
    }

    /// The name of the operator on top. A number or a string has none. `true` of `use formula` is `and` with no arguments.
    pub fn name(&self, term: &Term) -> Option<&str> {
        let store = self.engine.store();
        let symbol = store.symbol(self.id(term));
        (!symbol.is_literal()).then(|| store.symbols.name(symbol))
    }

    /// Each is a term of its own. Those of a commutative operator come in no particular order.
    pub fn arguments(&mut self, term: &Term) -> Vec<Term> {
        let term = self.id(term);
        let (store, _, primitives) = self.engine.parts();
        let plain = if store.is_packed(term) { primitives.unpack(term, store) } else { term };
        let arguments = store.arguments(plain).into_owned();
        arguments.into_iter().map(|argument| self.hold(argument)).collect()
    }

    /// The number, if the term is one that fits. A larger one can be written as text.
    pub fn to_integer(&self, term: &Term) -> Option<i64> {
        self.engine.store().to_integer(self.id(term))?.try_into().ok()
    }

    /// The text, if the term is a string.
    pub fn to_text(&self, term: &Term) -> Option<String> {
        self.engine.store().to_text(self.id(term))
    }

    /// Whether the terms are the same as they stand, up to the laws of their operators.
    pub fn same(&mut self, a: &Term, b: &Term) -> bool {
        let terms = [self.id(a), self.id(b)];
        let (store, _, primitives) = self.engine.parts();
        let [a, b] = terms.map(|term| unpack_deeply(primitives, store, term));
        a == b
    }

    /// Its nodes, counting a shared one once, and the edges between those.
    pub fn size(&self, term: &Term) -> (usize, usize) {
        self.nodes_and_edges(self.id(term))
    }

    fn nodes_and_edges(&self, term: TermId) -> (usize, usize) {
        let store = self.engine.store();
        subterms(store, term).fold((0, 0), |(nodes, edges), part| (nodes + 1, edges + store.width(part)))
    }

    /// The same term once more, at no cost, so that one can be normalised and the other kept.
    pub fn copy(&mut self, term: &Term) -> Term {
        self.hold(self.id(term))
    }

    /// Applies the strategy.
    pub fn normalise(&mut self, term: Term) -> Result<Term, Error> {
        let input = self.id(&term);
        self.discard(term);
        let result = self.timed(|engine| engine.normalise(input))?;
        Ok(self.hold(result))
    }

    /// The same, under limits that hold for this one call, in place of those of the options. After a stop the rewriter
    /// can be used as before.
    ///
    /// ```
    /// use linkless::{Error, Limits, Options, Rewriter, RuleSet, Source, Stop};
    /// use std::time::Duration;
    ///
    /// let rules = RuleSet::parse(&Source::new("count", "use int  op down/1  rule step: down(N) => down(N - 1) if N != 0"))?;
    /// let mut rewriter = Rewriter::new(rules, &Options::default())?;
    /// let endless = rewriter.read(&Source::new("input", "down(-1)"))?.remove(0);
    /// let limits = Limits::new(Some(Duration::from_millis(20)), None);
    /// assert!(matches!(rewriter.normalise_within(endless, &limits, None), Err(Error::Stopped(Stop::Time))));
    ///
    /// let short = rewriter.read(&Source::new("input", "down(5)"))?.remove(0);
    /// assert!(rewriter.normalise_within(short, &Limits::default(), Some(5)).is_ok());
    /// # Ok::<(), linkless::Error>(())
    /// ```
    pub fn normalise_within(&mut self, term: Term, limits: &Limits, max_steps: Option<u64>) -> Result<Term, Error> {
        let input = self.id(&term);
        self.discard(term);
        let result = self.timed(|engine| engine.normalise_within(input, limits, max_steps.unwrap_or(u64::MAX)))?;
        Ok(self.hold(result))
    }

    /// Applies the strategy to each term, and draws the whole term before each step with the redex marked. That needs
    /// [`Options::derivations`]. If the step limit ends a run, the picture ends there, and the limit is given with it.
    pub fn draw(&mut self, terms: Vec<Term>) -> Result<(Picture, Option<Stop>), Error> {
        let mut picture = Picture::new(format!("Rewriting by {}", self.name));
        let mut stop = None;
        for term in terms {
            if stop.is_none() {
                let input = self.id(&term);
                stop = self.engine.draw(input, &mut picture)?;
            }
            self.discard(term);
        }
        Ok((picture, stop))
    }

    /// A drawing of the term as it stands, in which equal subterms are one node.
    pub fn picture(&mut self, term: &Term) -> Result<Picture, Error> {
        let term = self.id(term);
        let limits = self.engine.machine.limits.clone();
        let (store, signature, primitives) = self.engine.parts();
        let term = unpack_deeply(primitives, store, term);
        let mut picture = Picture::new("Term");
        Printer { store, signature, limits: &limits }.draw(term, &mut picture)?;
        Ok(picture)
    }

    /// Lets the term be collected.
    pub fn discard(&mut self, term: Term) {
        self.engine.held()[term.0] = TermId::NONE;
        self.vacant.push(term.0);
    }

    /// Writes the term, with no line break after it.
    pub fn write(&mut self, term: &Term, style: Style, out: &mut dyn Write) -> Result<(), Error> {
        let start = Instant::now();
        self.engine.write(self.id(term), style, out)?;
        self.engine.statistics().add_phase("write", start);
        Ok(())
    }

    /// Runs the rule file's `test` statements. Gives an outcome for each.
    pub fn run_tests(&mut self) -> Result<Vec<Result<(), TestFailure>>, Error> {
        let mut outcomes = Vec::new();
        for Test { place, kind, input, expected } in self.tests.clone() {
            let found = match kind {
                TestKind::NormalForm => self.other_normal_form(input, expected)?,
                TestKind::Equal => self.other_verdict([input, expected])?,
            };
            let Some(found) = found else {
                outcomes.push(Ok(()));
                continue;
            };
            let input = self.text(input)?;
            let expected = self.text(expected)?;
            outcomes.push(Err(TestFailure { place, input, expected, found, is_equation: kind == TestKind::Equal }));
        }
        Ok(outcomes)
    }

    /// The normal form, unless it is the expected one.
    fn other_normal_form(&mut self, input: TermId, expected: TermId) -> Result<Option<String>, Error> {
        let found = self.timed(|engine| engine.normalise(input))?;
        let (store, _, primitives) = self.engine.parts();
        let found = unpack_deeply(primitives, store, found);
        if found == expected { Ok(None) } else { self.text(found).map(Some) }
    }

    /// What `equal` says, unless it is yes. A false equation often never saturates, and must not hide the other tests.
    fn other_verdict(&mut self, terms: [TermId; 2]) -> Result<Option<String>, Error> {
        let start = Instant::now();
        let (saturation, machine, code) = self.engine.equality()?;
        let verdict = saturation.equal(machine, code, terms, SaturationBounds::default());
        self.engine.statistics().add_phase("saturate", start);
        match verdict {
            Ok(true) => Ok(None),
            Ok(false) => Ok(Some("no: the terms are saturated apart".into())),
            Err(Error::Incomplete(reason)) => Ok(Some(format!("unknown: {reason}"))),
            Err(other) => Err(other),
        }
    }

    /// The figures of all runs so far.
    pub fn statistics(&mut self) -> &Statistics {
        self.engine.statistics()
    }

    fn text(&mut self, term: TermId) -> Result<String, Error> {
        let mut bytes = Vec::new();
        self.engine.write(term, Style::Infix, &mut bytes)?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }

    /// Adds the time of a run, and the size of its result, to the statistics.
    fn timed(&mut self, run: impl FnOnce(&mut Engine) -> Result<TermId, Error>) -> Result<TermId, Error> {
        let start = Instant::now();
        let result = run(&mut self.engine);
        self.engine.statistics().add_phase("rewrite", start);
        let result = result?;
        let machine = &mut self.engine.machine;
        machine.misses.note_result(result, &machine.store, &self.engine.blueprint.rules.rules);
        if self.measures_results {
            let (nodes, edges) = self.nodes_and_edges(result);
            let statistics = self.engine.statistics();
            statistics.result_nodes += nodes;
            statistics.result_edges += edges;
        }
        Ok(result)
    }

    pub(super) fn id(&self, term: &Term) -> TermId {
        self.engine.held_at(term.0)
    }

    pub(super) fn hold(&mut self, term: TermId) -> Term {
        let held = self.engine.held();
        let place = self.vacant.pop().unwrap_or(held.len());
        held.resize(held.len().max(place + 1), TermId::NONE);
        held[place] = term;
        Term(place)
    }
}
