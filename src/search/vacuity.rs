//! A check proves nothing if the facts have no instance at all.

use super::failure::Failure;
use super::job::Job;
use super::session::Outcome;
use crate::circuit::Lit;
use crate::problem::{Origin, Problem};
use crate::source::Diagnostic;

/// The search gets this many conflicts, or this share of those that the check took if that is more.
const LEAST_EFFORT: u64 = 2_000;
const SHARE: u64 = 10;

impl Job<'_> {
    pub(super) fn warn_if_vacuous(&mut self, problem: &Problem, conflicts: u64) -> Result<(), Failure> {
        let outcome = self.session(problem, |constraint| constraint.origin != Origin::Goal).and_then(|mut session| {
            session.effort = Some(LEAST_EFFORT.max(conflicts / SHARE));
            session.shortest(problem.scopes.steps, |_| Lit::TRUE, &mut |_| {})
        });
        match outcome {
            Ok(Outcome::NoModel(_)) => {}
            Err(failure @ Failure::Internal(_)) => return Err(failure),
            _ => return Ok(()),
        }
        let message = match problem.scopes.steps {
            Some(_) => "this check passes only because the facts admit no trace within its bound",
            None => "this check passes only because the facts have no instance at its scope",
        };
        let hint = match problem.scopes.steps {
            Some(_) => {
                "a trace must end in a loop: allow more `steps` or a step that changes nothing; `--core` shows the facts to blame"
            }
            None => "raise the scope, or see which facts clash with `--core`",
        };
        self.report.diagnostics.push(Diagnostic::warning("vacuous-check", message).at(self.command.span).hint(hint));
        Ok(())
    }
}
