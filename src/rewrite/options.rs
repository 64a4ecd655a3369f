//! What the library's user can choose about a run.

use std::num::NonZeroUsize;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::observer::{Observer, Progress, TracedStep};
use super::own::{OwnPrimitive, Terms, Value};
use crate::base::limits::Limits;

/// How rules are run. Start from the default, and set what differs.
///
/// ```
/// let mut options = linkless::Options::default();
/// options.strategy = Some("outermost".into());
/// options.max_steps = Some(1_000);
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The name of a strategy, or an expression. The default is `main`.
    pub strategy: Option<String>,
    /// Rules and rule sets to leave out.
    pub disabled: Vec<String>,
    /// Finds each normal form anew.
    pub no_memo: bool,
    /// The most steps that all runs of one engine may take together.
    pub max_steps: Option<u64>,
    /// For the `random` strategy.
    pub seed: u64,
    /// Writes the steps of these rules and rule sets to standard error, or gives them to [`Options::on_step`];
    /// those of all rules if the list is empty.
    pub trace: Option<Vec<String>>,
    /// Counts and times each rule, which slows the run.
    pub statistics: bool,
    /// The most threads to use. The default is one for each core. The result does not depend on it.
    pub threads: Option<NonZeroUsize>,
    /// Time, memory and interruption.
    pub limits: Limits,
    /// Keeps the steps for [`Rewriter::draw`](crate::Rewriter::draw), in place of any trace. The memo is off.
    pub derivations: bool,
    /// Notes where these rules and rule sets fail, for [`Rewriter::why`](crate::Rewriter::why).
    pub why: Vec<String>,
    pub(crate) primitives: Vec<OwnPrimitive>,
    pub(crate) observer: Observer,
}

impl Options {
    pub(crate) fn defines_primitive(&self, name: &str) -> bool {
        self.primitives.iter().any(|own| own.name == name)
    }

    pub(crate) fn reports_progress(&self) -> bool {
        self.observer.on_progress.is_some()
    }

    pub(crate) fn thread_count(&self) -> usize {
        self.threads.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from)
    }

    /// Gives each traced step to the callback, in place of standard error. All rules are traced, unless
    /// [`Options::trace`] names some.
    ///
    /// ```
    /// use linkless::{Options, Rewriter, RuleSet, Source};
    ///
    /// let (sender, lines) = std::sync::mpsc::channel();
    /// let mut options = Options::default();
    /// options.on_step(move |step| sender.send(step.to_string()).unwrap());
    /// let rules = RuleSet::parse(&Source::new("mine", "op f/1  rule drop: f(X) => X  test f(a) => a"))?;
    /// Rewriter::new(rules, &options)?.run_tests()?;
    /// assert_eq!(lines.try_iter().collect::<Vec<_>>(), ["1 drop: f(a) => a"]);
    /// # Ok::<(), linkless::Error>(())
    /// ```
    pub fn on_step(&mut self, callback: impl Fn(&TracedStep<'_>) + Send + Sync + RefUnwindSafe + 'static) {
        self.trace.get_or_insert_default();
        self.observer.on_step = Some(Arc::new(callback));
    }

    /// Calls back every few thousand steps, on the thread that takes them. The callback may stop the run through its
    /// limits. Where several threads work on a count, each reports its own steps.
    ///
    /// ```
    /// use linkless::{Error, Options, Rewriter, RuleSet, Source, Stop};
    ///
    /// let mut options = Options::default();
    /// let limits = options.limits.clone();
    /// options.on_progress(move |progress| {
    ///     if progress.steps > 10_000 {
    ///         limits.interrupt();
    ///     }
    /// });
    /// let rules = RuleSet::parse(&Source::new("loop", "op a/0  rule again: a => a  test a => a"))?;
    /// assert!(matches!(Rewriter::new(rules, &options)?.run_tests(), Err(Error::Stopped(Stop::Interrupt))));
    /// # Ok::<(), linkless::Error>(())
    /// ```
    pub fn on_progress(&mut self, callback: impl Fn(&Progress) + Send + Sync + RefUnwindSafe + 'static) {
        self.observer.on_progress = Some(Arc::new(callback));
    }

    /// Computes the operator that a rule file declares as `op NAME/ARITY primitive`, in place of any built-in one.
    ///
    /// The function gets its arguments in normal form, and its answer is rewritten further. With no answer, the
    /// condition that asked fails, and any other term stays. Equal arguments must get equal answers, since the
    /// engine remembers them.
    ///
    /// ```
    /// use linkless::{Options, Rewriter, RuleSet, Source};
    ///
    /// let mut options = Options::default();
    /// options.define_primitive("isqrt", 1, |terms, arguments| {
    ///     let root = terms.to_integer(arguments[0])?.checked_isqrt()?;
    ///     Some(terms.integer(root))
    /// });
    /// let rules = RuleSet::parse(&Source::new("roots", "op isqrt/1 primitive  test isqrt(50) => 7"))?;
    /// assert!(Rewriter::new(rules, &options)?.run_tests()?[0].is_ok());
    /// # Ok::<(), linkless::Error>(())
    /// ```
    pub fn define_primitive<F>(&mut self, name: &str, arity: usize, function: F)
    where
        F: for<'a> Fn(&mut Terms<'a>, &[Value<'a>]) -> Option<Value<'a>> + Send + Sync + RefUnwindSafe + 'static,
    {
        self.primitives.push(OwnPrimitive { name: name.into(), arity, function: Arc::new(function) });
    }
}
