//! The JSON document. Its types are a public promise, described by `schema/relfind.schema.json`.

mod command;
mod diagnostic;
mod instance;
mod model;

pub use command::{CommandResult, CoreEntry, Kind, Outcome, Scope, SigScope, Stats, StepRange};
pub use diagnostic::{DiagnosticData, Level};
pub use instance::{InstanceData, StateData, Tuples};
pub use model::{FieldData, ModelData, OrderingData, SigData, SigRole};

use serde::{Deserialize, Serialize};

use crate::model::Model;
use crate::source::{Diagnostic, Sources};

pub const FORMAT_VERSION: u32 = 1;

/// Everything that one call found. `C` is what is said of each command.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Document<C = CommandResult> {
    pub format_version: u32,
    pub file: String,
    pub diagnostics: Vec<DiagnosticData>,
    /// `None` when the model has errors.
    pub model: Option<ModelData>,
    pub commands: Vec<C>,
}

impl<C> Document<C> {
    /// The document of a sound model, with its warnings and no commands yet.
    pub fn new(model: &Model) -> Self {
        let file = model.sources.files.first().map(|root| root.name.as_str()).unwrap_or_default();
        Self { model: Some(ModelData::new(model)), ..Self::failed(file, &model.diagnostics, &model.sources) }
    }

    /// The document of a model that could not be loaded.
    pub fn failed(file: &str, diagnostics: &[Diagnostic], sources: &Sources) -> Self {
        Self {
            format_version: FORMAT_VERSION,
            file: file.to_owned(),
            diagnostics: DiagnosticData::list(diagnostics, sources),
            model: None,
            commands: Vec::new(),
        }
    }
}
