//! The typed model: every module of a specification, with names resolved and types checked.

mod check;
mod command;
mod declarations;
mod expr;
mod imports;
mod load;
mod numbers;
mod suggest;
#[cfg(test)]
mod tests;

pub use command::*;
pub use declarations::*;
pub use expr::*;
pub use load::*;
pub use numbers::*;
