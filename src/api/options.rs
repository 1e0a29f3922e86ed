//! How the library's caller asks for a command to be solved.

use std::fmt;
use std::time::Duration;

use crate::model::Overflow;
use crate::search::{self, SolverChoice};

/// Which SAT solver to use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    /// The fastest that this build has.
    #[default]
    Auto,
    /// splr, which every build has.
    Splr,
    /// CaDiCaL. A build without the `cadical` feature refuses the command.
    Cadical,
}

/// Settings for [`Command::solve`](crate::Command::solve). The default finds one instance, on one thread, with no
/// timeout, at the bitwidth and in the overflow mode that the model asks for.
#[derive(Clone, Default)]
#[must_use]
pub struct Options(pub(super) search::Options);

impl Options {
    /// Replaces the command's bitwidth.
    ///
    /// # Panics
    /// Unless `bits` is from 1 to 64.
    pub fn int_bits(self, bits: u32) -> Self {
        assert!((1..=64).contains(&bits), "the bitwidth must be from 1 to 64, not {bits}");
        Self(search::Options { int_bits: Some(bits), ..self.0 })
    }

    /// Replaces the file's overflow mode.
    pub fn overflow(self, mode: Overflow) -> Self {
        Self(search::Options { overflow: Some(mode), ..self.0 })
    }

    /// Whether to search again in [`Overflow::Exact`], and warn of what overflow hides. On by default.
    pub fn audit(self, audit: bool) -> Self {
        Self(search::Options { audit, ..self.0 })
    }

    /// Finds up to this many instances, no two of them isomorphic. A verdict needs one, so 0 counts as 1.
    pub fn instances(self, count: usize) -> Self {
        Self(search::Options { instances: Some(count.max(1)), ..self.0 })
    }

    /// Finds every instance up to isomorphism.
    pub fn all_instances(self) -> Self {
        Self(search::Options { instances: None, ..self.0 })
    }

    /// Chooses the SAT solver.
    pub fn solver(self, solver: Solver) -> Self {
        let solver = match solver {
            Solver::Auto => SolverChoice::Auto,
            Solver::Splr => SolverChoice::Splr,
            Solver::Cadical => SolverChoice::Cadical,
        };
        Self(search::Options { solver, ..self.0 })
    }

    /// Gives up after this long, translation included.
    pub fn timeout(self, timeout: Duration) -> Self {
        // Longer than any run, and short enough to add to the clock.
        let forever = Duration::from_secs(1 << 30);
        Self(search::Options { timeout: Some(timeout.min(forever)), ..self.0 })
    }

    /// Allows recursion, entering each function again up to this many times.
    pub fn recursion_depth(self, depth: u32) -> Self {
        Self(search::Options { recursion_depth: Some(depth), ..self.0 })
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
