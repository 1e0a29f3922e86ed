//! `relfind view`: serves the graph viewer on the loopback interface.

use std::path::Path;

use crate::model::LoadOptions;
use crate::search::Options;
use crate::source::Diagnostic;

/// The flags that only `view` has.
#[derive(Clone, Debug, clap::Args)]
pub struct ViewFlags {
    /// The port on 127.0.0.1 to serve on [default: any free one]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Print the address without opening a browser
    #[arg(long)]
    no_open: bool,
}

/// Serves a model, or a JSON file that `find` wrote, until `options.interrupt` is raised. The first command that one
/// of `patterns` matches is run first.
pub fn run(
    _path: &Path,
    _patterns: &[String],
    _flags: &ViewFlags,
    _load: LoadOptions,
    _options: Options,
) -> Result<(), Diagnostic> {
    Err(Diagnostic::error("unsupported", "the viewer cannot be served yet"))
}
