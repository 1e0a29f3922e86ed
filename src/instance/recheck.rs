//! Checks an instance against a command.

use super::{EvalError, EvalOptions, Instance, Recheck};
use crate::model::{Command, Model};
use crate::source::{Diagnostic, OverflowDetail, Span};

pub fn recheck(_: &Model, _: &Command, _: &Instance, _: &EvalOptions) -> Result<Recheck, EvalError> {
    Err(EvalError::Undecidable(Diagnostic::error("unsupported", "instances cannot be rechecked yet")))
}

pub fn find_overflow(
    _: &Model,
    _: &Command,
    _: &Instance,
    _: &EvalOptions,
) -> Result<Option<(Span, OverflowDetail)>, EvalError> {
    Ok(None)
}
