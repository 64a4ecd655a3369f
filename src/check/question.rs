//! Which steps a check is about.

/// Narrows what [`Checker`](super::Checker) asks about confluence and termination. By default any rule may fire at any
/// place.
///
/// ```
/// use linkless::{Checker, Options, Question, Source, Verdict};
///
/// let rules = "use int  op sign/1  rule zero: sign(0) => 0  rule other: sign(N:int) => 1";
/// let checker = Checker::parse(&Source::new("sign", rules), &Options::default())?;
/// assert_eq!(checker.confluence()?.verdict(), Verdict::No);
///
/// let mut question = Question::default();
/// question.ordered = true;
/// assert_eq!(checker.asking(question).confluence()?.verdict(), Verdict::Yes);
/// # Ok::<(), linkless::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Question {
    /// At one place only the first rule that applies may fire, as in the engine.
    pub ordered: bool,
    /// Only steps whose arguments are normal forms count. This is for termination.
    pub innermost: bool,
    /// Terms that are tried first in the search for a counterexample, each as an input is written.
    pub from: Vec<String>,
}

impl Question {
    pub(super) fn steps(&self) -> Steps {
        Steps { is_ordered: self.ordered, is_innermost: self.innermost }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Steps {
    pub is_ordered: bool,
    pub is_innermost: bool,
}

impl Steps {
    /// Any rule at any place.
    pub const ALL: Steps = Steps { is_ordered: false, is_innermost: false };

    /// As a user asks for them.
    pub fn flags(self) -> String {
        let flags = [(self.is_ordered, "--ordered"), (self.is_innermost, "--strategy innermost")];
        Vec::from_iter(flags.into_iter().filter(|(is_set, _)| *is_set).map(|(_, flag)| flag)).join(" ")
    }
}
