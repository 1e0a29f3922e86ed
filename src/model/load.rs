//! From files to a typed model.

use std::path::Path;

use super::{Expr, Model, SigId, VarId};
use crate::source::{Diagnostic, FileReader, MemoryReader, Sources};

/// A version of the language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Dialect {
    /// Alloy 6, where a prime means the next state.
    Alloy6,
    /// Alloy 4 and 5, where a prime is part of a name and there is no time.
    Alloy5,
}

#[derive(Clone, Debug, Default)]
pub struct LoadOptions {
    /// `None` guesses it from the files.
    pub dialect: Option<Dialect>,
}

/// Why a model was refused: at least one error, with the files that the messages point into.
#[derive(Clone, Debug)]
pub struct LoadError {
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
}

pub fn load(_path: &Path, _reader: &dyn FileReader, _options: &LoadOptions) -> Result<Model, LoadError> {
    let diagnostics = vec![Diagnostic::error("unsupported", "models cannot be read yet")];
    Err(LoadError { sources: Sources::default(), diagnostics })
}

pub fn load_text(text: &str) -> Result<Model, LoadError> {
    let path = Path::new("model.als");
    load(path, &MemoryReader::default().with_file(path, text), &LoadOptions::default())
}

impl Model {
    pub fn check_expression(
        &mut self,
        _text: &str,
        _names: &[(String, usize, Vec<Vec<SigId>>)],
    ) -> Result<(Expr, Vec<VarId>), Vec<Diagnostic>> {
        Err(vec![Diagnostic::error("unsupported", "expressions cannot be read yet")])
    }
}
