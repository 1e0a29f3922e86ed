//! Evaluates an expression that a user typed on an instance.

use std::fmt;

use serde::Serialize;

use super::{EvalOptions, Instance};
use crate::model::{LoadError, Model};
use crate::source::Diagnostic;

/// The value of an expression. In JSON it is `{"kind": "formula", "value": true}` and so on.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "kind", content = "value", rename_all = "lowercase")]
#[non_exhaustive]
pub enum Evaluated {
    Formula(bool),
    /// The tuples, with atoms by name and numbers in decimal.
    Relation(Vec<Vec<String>>),
    Number(String),
    /// An overflow left the expression without a value.
    Undefined {
        cause: String,
    },
}

impl fmt::Display for Evaluated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Formula(truth) => write!(f, "{truth}"),
            Self::Relation(tuples) => {
                let tuples: Vec<_> = tuples.iter().map(|tuple| tuple.join("->")).collect();
                write!(f, "{{{}}}", tuples.join(", "))
            }
            Self::Number(number) => f.write_str(number),
            Self::Undefined { cause } => write!(f, "undefined ({cause})"),
        }
    }
}

pub fn evaluate_text(model: &Model, _: &Instance, _: &str, _: usize, _: &EvalOptions) -> Result<Evaluated, LoadError> {
    let diagnostics = vec![Diagnostic::error("unsupported", "expressions cannot be evaluated yet")];
    Err(LoadError { sources: model.sources.clone(), diagnostics })
}
