//! Checks of rule sets.

use std::fmt;
use std::path::Path;

use serde_json::json;

use super::finding::{Finding, Verdict};
use super::input::{is_problem, refusal};
use super::question::Question;
use super::subject::Subject;
use crate::base::error::Error;
use crate::base::limits::Stop;
use crate::base::picture::{Look, Picture};
use crate::base::source::Source;
use crate::language::{Parameter, RuleSet, bundled, refuse_parameters};
use crate::rewrite::Options;

const JSON_VERSION: u32 = 1;
/// Checks walk terms by recursion, up to a bounded size. Only the pages that they touch take memory.
const STACK_BYTES: usize = 512 << 20;

/// Asks whether rules are confluent, terminating or sound, under every strategy or as a [`Question`] says.
///
/// ```
/// use linkless::{Checker, Options, Source, Verdict};
///
/// let rules = Source::new("coin", "op toss/0, heads/0, tails/0  rule h: toss => heads  rule t: toss => tails");
/// let checker = Checker::parse(&rules, &Options::default())?;
/// assert_eq!(checker.confluence()?.verdict(), Verdict::No);
/// assert_eq!(checker.termination()?.verdict(), Verdict::Yes);
/// # Ok::<(), linkless::Error>(())
/// ```
pub struct Checker {
    subject: Subject,
    options: Options,
    question: Question,
}

impl Checker {
    /// Takes rules that are loaded already. See [`Checker::parse`] for the options.
    pub fn new(rules: RuleSet, options: &Options) -> Checker {
        Checker { subject: Subject::Rules(rules.into()), options: options.clone(), question: Question::default() }
    }

    /// Loads a bundled file by its name, or else the file at that path. See [`Checker::parse`].
    pub fn load(name_or_path: impl AsRef<Path>, options: &Options) -> Result<Checker, Error> {
        Checker::load_with(name_or_path, &[], options)
    }

    /// The same, with values for the file's `param` statements.
    pub fn load_with(
        name_or_path: impl AsRef<Path>,
        parameters: &[Parameter],
        options: &Options,
    ) -> Result<Checker, Error> {
        let path = name_or_path.as_ref();
        if bundled().any(|(name, _)| path == Path::new(name)) || (path != Path::new("-") && !path.exists()) {
            return Ok(Checker::new(RuleSet::load_with(path, parameters)?, options));
        }
        Checker::parse_with(&Source::read(path)?, parameters, options)
    }

    /// Takes a rule file, or a file in the REC, ARI, `.trs` or `.srs` format. A fault in the last three shows when a
    /// question is asked. Of the options, only the disabled rules, the seed and the limits count.
    pub fn parse(source: &Source, options: &Options) -> Result<Checker, Error> {
        Checker::parse_with(source, &[], options)
    }

    /// The same, with values for the file's `param` statements.
    pub fn parse_with(source: &Source, parameters: &[Parameter], options: &Options) -> Result<Checker, Error> {
        let subject = if is_problem(source) {
            refuse_parameters(source, parameters)?;
            Subject::Problem(source.clone())
        } else {
            let set = RuleSet::parse_with(source, parameters).map_err(|error| refusal(source).unwrap_or(error))?;
            Subject::Rules(set.into())
        };
        Ok(Checker { subject, options: options.clone(), question: Question::default() })
    }

    /// Narrows the questions of confluence and termination.
    pub fn asking(self, question: Question) -> Checker {
        Checker { question, ..self }
    }

    /// Those of [`RuleSet::warnings`], for a rule file.
    pub fn warnings(&self) -> Vec<String> {
        if let Subject::Rules(set) = &self.subject { set.warnings(&self.options) } else { Vec::new() }
    }

    /// Whether any two reducts of a term have a common reduct.
    pub fn confluence(&self) -> Result<Report, Error> {
        self.report("confluence", Subject::confluence)
    }

    /// Whether every derivation ends.
    pub fn termination(&self) -> Result<Report, Error> {
        self.report("termination", Subject::termination)
    }

    /// Whether each rule on formulas or tableaux keeps the meaning that it should.
    pub fn soundness(&self) -> Result<Report, Error> {
        self.report("soundness", |subject, options, _| subject.soundness(options))
    }

    /// Knuth-Bendix completion: the text of a rule file with the same equations, which is confluent and terminates.
    /// If none is found, the error is [`Error::Incomplete`].
    pub fn complete(&self) -> Result<String, Error> {
        self.ask(|subject, options, _| subject.completion(options))
    }

    fn report(&self, property: &'static str, ask: Ask<Finding>) -> Result<Report, Error> {
        let input = self.subject.name();
        let finding = match self.ask(ask) {
            Err(Error::Stopped(stop)) if stop != Stop::Interrupt => return Ok(Report::cut_off(property, input, stop)),
            outcome => outcome?,
        };
        let stop = if finding.verdict == Verdict::Maybe { self.options.limits.check().err() } else { None };
        if stop == Some(Stop::Interrupt) {
            return Err(Stop::Interrupt.into());
        }
        let finding = finding.with_remark(stop.map(cut_off_text));
        Ok(Report { property, input: input.into(), finding, stop })
    }

    fn ask<T: Send>(&self, ask: Ask<T>) -> Result<T, Error> {
        std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
            let running = thread.spawn_scoped(scope, || ask(&self.subject, &self.options, &self.question));
            running.map_err(|_| Stop::Memory)?.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }
}

type Ask<T> = fn(&Subject, &Options, &Question) -> Result<T, Error>;

/// A verdict with its reason. It prints as the verdict on a line of its own, and then the proof, the counterexample or
/// what is still open.
#[derive(Clone, Debug)]
pub struct Report {
    property: &'static str,
    input: String,
    finding: Finding,
    stop: Option<Stop>,
}

fn cut_off_text(stop: Stop) -> String {
    format!("The search was cut off: {stop}.")
}

impl Report {
    /// The `Maybe` for a check that a limit has ended before it had anything to say, as while its input was read.
    ///
    /// ```
    /// use linkless::{Report, Stop, Verdict};
    ///
    /// assert_eq!(Report::cut_off("termination", "my.rules", Stop::Time).verdict(), Verdict::Maybe);
    /// ```
    pub fn cut_off(property: &'static str, input: &str, stop: Stop) -> Report {
        Report { property, input: input.into(), finding: Finding::maybe(cut_off_text(stop)), stop: Some(stop) }
    }

    /// The answer. At a limit on time or memory it is `Maybe`.
    pub fn verdict(&self) -> Verdict {
        self.finding.verdict
    }

    /// The report as a JSON object with a `version`.
    pub fn to_json(&self) -> String {
        let report = json!({
            "format": "linkless-check",
            "version": JSON_VERSION,
            "property": self.property,
            "input": self.input,
            "verdict": self.verdict().to_string(),
            "stopped": self.stop.map(|stop| stop.to_string()),
            "text": self.finding.text.trim_end(),
            "witness": self.finding.witness,
        });
        format!("{report:#}")
    }

    /// The derivations of a counterexample. Without any, it shows just the verdict.
    pub fn picture(&self) -> Picture {
        let title = format!("{} of {}: {}", self.property, self.input, self.verdict());
        let mut picture = Picture::new(&title);
        let Some(first) = self.finding.trails.first() else {
            picture.node(title, Look::Plain);
            return picture;
        };
        let root = picture.node(&first.start, Look::Plain);
        picture.step("the start", root, &[root]);
        for trail in &self.finding.trails {
            let mut from = root;
            for (at, (rule, term)) in trail.steps.iter().enumerate() {
                let to = picture.node(term, if at + 1 == trail.steps.len() { Look::Bad } else { Look::Plain });
                picture.edge(from, to, rule);
                picture.step(format!("by {rule}"), root, &[from, to]);
                from = to;
            }
        }
        picture
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}\n{}", self.verdict(), self.finding.text.trim_end())
    }
}
