//! A bounded model finder for Alloy 6.
#![allow(dead_code, unused_imports)]

mod cli;
mod export;
mod instance;
mod limits;
mod model;
mod problem;
mod search;
mod source;

#[doc(hidden)]
pub use cli::run_program;
