//! What a verification has found, and telling the caller of it as it goes.

/// What [`Circuit::verify`](crate::Circuit::verify) has found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Verification {
    /// A line for each finding before the fault. One that starts with `not decided` says what was not established.
    pub findings: Vec<String>,
    /// The node or the clause at fault, if there is one.
    pub fault: Option<String>,
    /// Whether the circuit was shown to be equivalent to the formula. To have found no fault is less than that.
    pub is_equivalent: bool,
}

pub(super) struct Findings<'a> {
    pub(super) all: Verification,
    observer: &'a mut dyn FnMut(&str),
}

impl<'a> Findings<'a> {
    pub(super) fn new(observer: &'a mut dyn FnMut(&str)) -> Findings<'a> {
        Findings { all: Verification::default(), observer }
    }

    pub(super) fn add(&mut self, finding: impl Into<String>) {
        let finding = finding.into();
        (self.observer)(&finding);
        self.all.findings.push(finding);
    }
}
