//! The library's public face: opaque wrappers, so that the types behind them are free to change.

mod diagnostic;
mod options;
mod solution;

pub use diagnostic::{Diagnostic, Error, Severity};
pub use options::{Options, Solver};
pub use solution::{Instance, Solution, Verdict};

use std::fmt;
use std::path::Path;

use crate::model::{self, CommandKind, LoadOptions, Model};
use crate::search;
use crate::source::DiskReader;

/// A model with its imports, parsed and type-checked. Its commands may be solved on several threads at once.
#[derive(Clone)]
pub struct Specification {
    model: Model,
}

impl Specification {
    /// Reads an `.als` or Markdown file, and the modules that it opens.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let model = model::load(path.as_ref(), &DiskReader, &LoadOptions::default()).map_err(Error::new)?;
        Ok(Self { model })
    }

    /// Reads a model that opens only the standard modules. It touches no file.
    pub fn from_text(text: &str) -> Result<Self, Error> {
        Ok(Self { model: model::load_text(text).map_err(Error::new)? })
    }

    /// Warnings and notes about the model's text.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        Diagnostic::list(&self.model.diagnostics, &self.model.sources)
    }

    /// Every `run` and `check` of the root file, in order.
    pub fn commands(&self) -> impl ExactSizeIterator<Item = Command<'_>> {
        self.model.commands.iter().enumerate().map(|(index, command)| Command { model: &self.model, index, command })
    }

    /// The first command with this label.
    pub fn command(&self, label: &str) -> Option<Command<'_>> {
        self.commands().find(|command| command.label() == label)
    }
}

impl fmt::Debug for Specification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Specification").field("commands", &self.commands().collect::<Vec<_>>()).finish_non_exhaustive()
    }
}

/// A `run` or a `check` of a [`Specification`].
#[derive(Clone, Copy)]
pub struct Command<'a> {
    model: &'a Model,
    index: usize,
    command: &'a model::Command,
}

impl<'a> Command<'a> {
    /// Its place among the file's commands, from 0.
    pub fn index(self) -> usize {
        self.index
    }

    /// Its own name, or that of the predicate or assertion that it names.
    pub fn label(self) -> &'a str {
        &self.command.label
    }

    /// Whether it is a `check`, whose instances are counterexamples.
    pub fn is_check(self) -> bool {
        self.command.kind == CommandKind::Check
    }

    /// Searches within the command's scope. Giving up and refusing are [`Verdict`]s, so this cannot fail.
    pub fn solve(self, options: &Options) -> Solution<'a> {
        let report = search::solve(self.model, self.command, &options.0, &mut ());
        crate::remains::free();
        Solution::new(self, options, report)
    }
}

impl fmt::Debug for Command<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Command").field("index", &self.index).field("label", &self.label()).finish_non_exhaustive()
    }
}
