//! Trying traces of one length after another, on one circuit and one solver.

use super::Progress;
use super::failure::Failure;
use super::session::{Outcome, Session};
use crate::circuit::Lit;
use crate::model::Steps;
use crate::source::Diagnostic;
use crate::translate::Translator;

impl Session<'_> {
    /// The next model, at the current length or the least one after it. A static command has just one length.
    /// `condition` gives a further assumption for each length.
    pub fn shortest(
        &mut self,
        steps: Option<Steps>,
        condition: impl Fn(&mut Translator) -> Lit,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<Outcome, Failure> {
        let Steps { min, max } = steps.unwrap_or(Steps { min: 1, max: Some(1) });
        loop {
            let length = u64::from(self.translator.length());
            if length >= min {
                progress(if steps.is_some() { Progress::Length(length) } else { Progress::Solving });
                self.translate(Translator::close)?;
                let assumption = condition(&mut self.translator);
                match self.solve(&[assumption])? {
                    // A refutation that needs no assumption does not depend on where the trace ends.
                    Outcome::NoModel(blamed) if !blamed.is_empty() && max != Some(length) => {}
                    outcome => return Ok(outcome),
                }
            }
            if max.is_none() && self.options.timeout.is_none() && length >= self.options.max_open_steps {
                let message =
                    format!("nothing was found in traces of up to {length} states, and longer ones were not tried");
                let hint = "search further with `--max-steps N` or `--timeout SECONDS`";
                return Err(Failure::gave_up(Diagnostic::note("steps-limit", message).hint(hint)));
            }
            self.translate(Translator::grow)?;
        }
    }
}
