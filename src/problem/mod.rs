//! One command as a relational problem: scopes, atoms and constraints.

mod scope;

pub use scope::{Scopes, SigLimit};
