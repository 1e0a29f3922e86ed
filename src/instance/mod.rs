//! Instances as plain sets of tuples, and an evaluator that shares no code with the translator.

mod data;
mod isomorphism;
mod outcome;
mod query;
mod recheck;

pub use data::{Atom, AtomId, Instance, State, TupleSet, Value, Witness};
pub use isomorphism::IsomorphismFilter;
pub use outcome::{EvalError, EvalOptions, Recheck};
pub use query::{Evaluated, evaluate_text};
pub use recheck::{find_overflow, recheck};
