//! Exit statuses, and the failure that ends a call early.

use std::process::ExitCode;

use crate::model::{Command, LoadError};
use crate::search::{Report, Verdict};
use crate::source::{Diagnostic, Severity, Sources};

/// In order of precedence: of several, the greatest is the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Success,
    GaveUp,
    Unexpected,
    Invalid,
    Internal,
}

impl Status {
    pub fn of(command: &Command, report: &Report) -> Self {
        let is_found = match report.verdict {
            Verdict::Found => true,
            Verdict::NoneInScope => false,
            Verdict::GaveUp(_) => return Self::GaveUp,
            Verdict::Refused => return Self::Invalid,
            Verdict::InternalError => return Self::Internal,
        };
        if is_found != crate::export::expects_instance(command) {
            Self::Unexpected
        } else if report.enumeration_gave_up.is_some() {
            Self::GaveUp
        } else {
            Self::Success
        }
    }

    /// What the warnings alone call for.
    pub fn of_warnings(count: usize, are_denied: bool) -> Self {
        if are_denied && count > 0 { Self::Unexpected } else { Self::Success }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(match status {
            Status::Success => 0,
            Status::Unexpected => 1,
            Status::Invalid => 2,
            Status::GaveUp => 3,
            Status::Internal => 70,
        })
    }
}

pub fn count_warnings(diagnostics: &[Diagnostic]) -> usize {
    diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Warning).count()
}

/// Why a call has no results to show.
#[derive(Debug)]
pub struct Failure {
    pub diagnostics: Vec<Diagnostic>,
    /// The files loaded so far, which the diagnostics point into and which must not be overwritten.
    pub sources: Sources,
    pub status: Status,
}

impl Failure {
    pub fn with_status(self, status: Status) -> Self {
        Self { status, ..self }
    }

    /// Gives a failure the model's files, unless it has its own.
    pub fn within(self, sources: &Sources) -> Self {
        if self.sources.files.is_empty() { Self { sources: sources.clone(), ..self } } else { self }
    }
}

impl From<LoadError> for Failure {
    fn from(error: LoadError) -> Self {
        Self { diagnostics: error.diagnostics, sources: error.sources, status: Status::Invalid }
    }
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { diagnostics: vec![diagnostic], sources: Sources::default(), status: Status::Invalid }
    }
}
