//! The kinds of number, and what happens when one does not fit.

/// What happens to a computed number that does not fit the bitwidth.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Overflow {
    /// It is undefined, and is never the reason for an instance or a counterexample.
    #[default]
    Prevent,
    /// It is reduced modulo 2^width, as in the Alloy Analyzer.
    Wrap,
    /// It is kept, however wide it grows.
    Exact,
}

impl Overflow {
    /// The mode's name on the command line and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Prevent => "prevent",
            Self::Wrap => "wrap",
            Self::Exact => "exact",
        }
    }
}

/// One of the eight types of `util/machine`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct MachineType {
    pub signed: bool,
    /// 8, 16, 32 or 64.
    pub bits: u8,
}

impl MachineType {
    pub fn min(self) -> i128 {
        if self.signed { -(1 << (self.bits - 1)) } else { 0 }
    }

    pub fn max(self) -> i128 {
        self.min() + (1 << self.bits) - 1
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum NumberType {
    Int,
    Machine(MachineType),
}
