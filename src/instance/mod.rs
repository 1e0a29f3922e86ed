//! Instances as plain sets of tuples, and an evaluator that shares no code with the translator.

mod data;

pub use data::{Atom, AtomId, Instance, State, TupleSet, Value, Witness};
