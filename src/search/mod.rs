//! A command from start to finish: solve, recheck, audit, enumerate and explain.

mod options;
mod report;

pub use options::{Optimization, Options, SolverChoice};
pub use report::{CoreMember, GaveUp, Observer, Progress, Report, Stats, Verdict};

use crate::model::{Command, Model};
use crate::source::Diagnostic;

/// Solves one command. It never panics: a fault of ours is [`Verdict::InternalError`].
pub fn solve(model: &Model, _command: &Command, options: &Options, _observer: &mut dyn Observer) -> Report {
    Report::new(options.overflow_for(model))
}

/// The command's clauses as DIMACS text, with comments that map variables to tuples.
pub fn dimacs(_model: &Model, _command: &Command, _options: &Options) -> Result<String, Diagnostic> {
    Err(Diagnostic::error("unsupported", "clauses cannot be written yet"))
}

/// What can be said of a command without solving it: literals that do not fit its bitwidth.
pub fn static_warnings(_model: &Model, _command: &Command, _options: &Options) -> Vec<Diagnostic> {
    Vec::new()
}
