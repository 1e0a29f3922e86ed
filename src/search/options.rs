//! How a command is to be solved.

use std::time::Duration;

use crate::limits::Interrupt;
use crate::model::{Model, Overflow};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum SolverChoice {
    #[default]
    Auto,
    Splr,
    /// Refused with a clear error in a build without the `cadical` feature.
    Cadical,
    /// A program and its arguments. The path of a DIMACS file is appended.
    External(Vec<String>),
}

/// A technique that changes no verdict, and can be switched off to test just that.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Optimization {
    SymmetryBreaking,
    /// Numbers as bit vectors, and large sets of them as intervals, wherever the bitwidth is above a threshold.
    WideIntegers,
}

#[derive(Clone, Debug)]
pub struct Options {
    /// Replaces the command's bitwidth. 1 to 64.
    pub int_bits: Option<u32>,
    /// Replaces the file's own default.
    pub overflow: Option<Overflow>,
    /// Whether to look in `exact` for what overflow hides or taints.
    pub audit: bool,
    /// How many instances to find. `None` is all of them.
    pub instances: Option<usize>,
    pub solver: SolverChoice,
    /// For the whole command. Time spent in the observer does not count.
    pub timeout: Option<Duration>,
    pub interrupt: Interrupt,
    /// Whether to say which constraints are to blame when nothing is found.
    pub core: bool,
    /// How often a function may be entered again. `None` refuses recursion.
    pub recursion_depth: Option<u32>,
    /// Threads for this one command.
    pub threads: usize,
    /// The memory that the circuit and its matrices may take, in MiB.
    pub max_memory_mib: u64,
    /// Where `1.. steps` and scope ranges without an end stop when there is no timeout.
    pub max_open_steps: u64,
    pub disabled: Vec<Optimization>,
    /// Takes the wide representation of integers at every bitwidth, so that tests can compare it with the other.
    pub always_wide: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            int_bits: None,
            overflow: None,
            audit: true,
            instances: Some(1),
            solver: SolverChoice::Auto,
            timeout: None,
            interrupt: Interrupt::default(),
            core: false,
            recursion_depth: None,
            threads: 1,
            max_memory_mib: 2048,
            max_open_steps: 30,
            disabled: Vec::new(),
            always_wide: false,
        }
    }
}

impl Options {
    pub fn overflow_for(&self, model: &Model) -> Overflow {
        self.overflow.or(model.default_overflow).unwrap_or_default()
    }

    pub fn uses(&self, optimization: Optimization) -> bool {
        !self.disabled.contains(&optimization)
    }
}
