//! What solving a command gives the library's caller.

use std::fmt;
use std::time::Instant;

use super::{Command, Diagnostic, Error, Options};
use crate::export::json::{CommandResult, Document, InstanceData};
use crate::export::text::{Printer, Style};
use crate::instance::{self, EvalOptions, Evaluated};
use crate::limits::Watch;
use crate::search::{self, Report};

/// How a search ended. For all but the first two, [`Solution::diagnostics`] says why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// There is an instance of a `run`, or a counterexample to a `check`.
    Found,
    /// There is none within the scope.
    NoneInScope,
    /// A timeout or a limit ended the search, and nothing is known.
    GaveUp,
    /// The command is beyond what relfind can solve, or its scope is at fault.
    Refused,
    /// A fault of relfind, such as an instance that failed its recheck.
    InternalError,
}

/// The verdict on one command, with its instances and warnings.
pub struct Solution<'a> {
    command: Command<'a>,
    options: search::Options,
    report: Report,
    result: CommandResult,
}

impl<'a> Solution<'a> {
    pub(super) fn new(command: Command<'a>, options: &Options, report: Report) -> Self {
        let result = CommandResult::new(command.model, command.index, command.command, &report);
        Self { command, options: options.0.clone(), report, result }
    }

    /// How the search ended.
    pub fn verdict(&self) -> Verdict {
        match self.report.verdict {
            search::Verdict::Found => Verdict::Found,
            search::Verdict::NoneInScope => Verdict::NoneInScope,
            search::Verdict::GaveUp(_) => Verdict::GaveUp,
            search::Verdict::Refused => Verdict::Refused,
            search::Verdict::InternalError => Verdict::InternalError,
        }
    }

    /// Whether it ended as `expect` says; without that, with an instance for a `run` and none for a `check`.
    pub fn is_as_expected(&self) -> bool {
        self.result.as_expected
    }

    /// Whether it is known that there are no instances but these.
    pub fn is_exhausted(&self) -> bool {
        self.report.is_exhausted
    }

    /// Warnings, such as that overflow hides a counterexample, and the reason for giving up or refusing.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        Diagnostic::list(&self.report.diagnostics, &self.command.model.sources)
    }

    /// The instances, each one rechecked against the model.
    pub fn instances(&self) -> impl ExactSizeIterator<Item = Instance<'_>> {
        let pairs = self.report.instances.iter().zip(&self.result.instances);
        pairs.map(|(instance, data)| Instance { solution: self, instance, data })
    }

    /// The document that `relfind find --format json` writes for this command.
    pub fn to_json(&self) -> String {
        Document { commands: vec![&self.result], ..Document::new(self.command.model) }.to_text()
    }
}

impl fmt::Debug for Solution<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solution")
            .field("command", &self.command)
            .field("verdict", &self.verdict())
            .finish_non_exhaustive()
    }
}

/// A value for every sig and field in each state. Atoms are named like `Node$0`, numbers are in decimal, and strings
/// keep their double quotes. It displays as tables.
#[derive(Clone, Copy)]
pub struct Instance<'a> {
    solution: &'a Solution<'a>,
    instance: &'a instance::Instance,
    data: &'a InstanceData,
}

impl<'a> Instance<'a> {
    /// How many states it has: one, unless it is a trace.
    pub fn state_count(self) -> usize {
        self.data.states.len()
    }

    /// In a trace, the state that follows the last.
    pub fn loop_start(self) -> Option<usize> {
        self.data.loop_start
    }

    /// The atoms of a sig and its subsigs. `None` if there is no such sig or state.
    pub fn atoms(self, sig: &str, state: usize) -> Option<&'a [String]> {
        Some(self.data.states.get(state)?.sigs.get(sig)?)
    }

    /// The tuples of a field, which is named like `Node.next`. `None` if there is no such field or state.
    pub fn tuples(self, field: &str, state: usize) -> Option<&'a [Vec<String>]> {
        Some(self.data.states.get(state)?.fields.get(field)?)
    }

    /// The name and the tuples of each existential variable that the solver chose a value for.
    pub fn witnesses(self) -> impl Iterator<Item = (&'a str, &'a [Vec<String>])> {
        self.data.witnesses.iter().map(|(name, tuples)| (name.as_str(), tuples.as_slice()))
    }

    /// Evaluates an expression or a formula in a state. It may name atoms and witnesses.
    pub fn evaluate(self, expression: &str, state: usize) -> Result<Evaluated, Error> {
        let Solution { command, options, report, .. } = self.solution;
        let options = EvalOptions {
            overflow: report.overflow,
            recursion_depth: options.recursion_depth,
            watch: Watch { deadline: options.timeout.map(|timeout| Instant::now() + timeout), interrupts: Vec::new() },
        };
        instance::evaluate_text(command.model, self.instance, expression, state, &options).map_err(Error::new)
    }
}

impl fmt::Display for Instance<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Printer::new(self.solution.command.model, Style::new(false)).instance(self.instance).trim_end())
    }
}

impl fmt::Debug for Instance<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Instance").field("states", &self.data.states).finish_non_exhaustive()
    }
}
