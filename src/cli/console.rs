//! Standard error, and whether a stream takes colour.

use std::env;
use std::io::{self, IsTerminal, Write};

use crate::source::{self, Diagnostic, Sources};

/// Whether the stream is a terminal that understands escape sequences.
pub fn is_capable(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && env::var_os("TERM").is_none_or(|name| name != "dumb")
}

pub fn takes_colour(stream: &impl IsTerminal) -> bool {
    is_capable(stream) && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// Writes to standard error. If that is closed, there is nobody left to tell.
pub fn say(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

pub fn diagnostics(diagnostics: &[Diagnostic], sources: &Sources) {
    for diagnostic in diagnostics {
        say(&(source::render(diagnostic, sources, takes_colour(&io::stderr())) + "\n"));
    }
}
