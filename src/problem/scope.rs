//! The scopes that a command really gets.

use crate::model::{Command, Model, Steps};
use crate::source::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SigLimit {
    pub max: u64,
    pub is_exact: bool,
}

#[derive(Clone, Debug)]
pub struct Scopes {
    pub int_bits: u32,
    /// The bitwidth written in the command, when an option replaced it with another.
    pub overridden_int_bits: Option<u64>,
    pub seq_length: u64,
    /// By `SigId`. Subset sigs, machine types and built-in sigs have none, except `String` when it has atoms.
    pub sigs: Vec<Option<SigLimit>>,
    /// `None` for a static command.
    pub steps: Option<Steps>,
}

impl Scopes {
    /// The scopes of a command, or of the first member of its series.
    pub fn derive(_model: &Model, _command: &Command, _int_bits: Option<u32>) -> Result<Self, Diagnostic> {
        Err(Diagnostic::error("unsupported", "scopes cannot be derived yet"))
    }
}
