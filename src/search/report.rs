//! What solving a command gives, while it runs and at its end.

use std::ops::ControlFlow;
use std::time::Duration;

use crate::instance::Instance;
use crate::model::Overflow;
use crate::problem::Scopes;
use crate::source::{Diagnostic, Span};

/// For every verdict but the first two, a diagnostic in the report says why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Found,
    NoneInScope,
    GaveUp(GaveUp),
    Refused,
    InternalError,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GaveUp {
    Timeout,
    Interrupted,
    /// A stated limit was reached, or the solver failed.
    Limit,
}

#[derive(Clone, Debug, Default)]
pub struct Stats {
    pub primary_variables: usize,
    pub variables: usize,
    pub clauses: usize,
    pub translate: Duration,
    pub solve: Duration,
    /// Whether the command was solved again in `exact`.
    pub was_audited: bool,
}

impl Stats {
    /// Times add up, and sizes are those of the latest problem.
    pub(super) fn add(&mut self, later: &Self) {
        *self = Self {
            translate: self.translate + later.translate,
            solve: self.solve + later.solve,
            was_audited: self.was_audited,
            ..*later
        };
    }
}

/// One of a minimal set of constraints that cannot hold together.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CoreMember {
    /// `fact`, `declaration` or `goal`.
    pub kind: &'static str,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Report {
    pub verdict: Verdict,
    pub overflow: Overflow,
    /// `None` when the scopes are at fault.
    pub scopes: Option<Scopes>,
    /// Each one rechecked, and no two isomorphic.
    pub instances: Vec<Instance>,
    /// Whether it is known that there are no other instances.
    pub is_exhausted: bool,
    /// Set when the search for more instances was cut short. The verdict stays `Found`.
    pub enumeration_gave_up: Option<GaveUp>,
    /// The instance in `exact` that the warning `overflow-hides-instance` speaks of.
    pub hidden_instance: Option<Instance>,
    pub core: Option<Vec<CoreMember>>,
    pub diagnostics: Vec<Diagnostic>,
    pub stats: Stats,
}

impl Report {
    pub(super) fn new(overflow: Overflow) -> Self {
        Self {
            verdict: Verdict::Refused,
            overflow,
            scopes: None,
            instances: Vec::new(),
            is_exhausted: false,
            enumeration_gave_up: None,
            hidden_instance: None,
            core: None,
            diagnostics: Vec::new(),
            stats: Stats::default(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    Translating,
    Solving,
    /// Trying traces of this many states.
    Length(u64),
    /// Looking in `exact` for what overflow hides.
    Auditing,
    /// Looking for the constraints that are to blame.
    Explaining,
}

/// Hears of a search while it runs.
pub trait Observer {
    fn progress(&mut self, _progress: Progress) {}

    /// Called with each rechecked instance as it is found, and with the report so far, of which it is the last
    /// instance. `Break` ends the search for more.
    fn instance(&mut self, _report: &Report, _instance: &Instance) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

impl Observer for () {}
