//! The typed model: every module of a specification, with names resolved and types checked.

mod command;
mod declarations;
mod expr;
mod load;
mod numbers;

pub use command::*;
pub use declarations::*;
pub use expr::*;
pub use load::*;
pub use numbers::*;
