//! Source files, places in them, and messages about those places.

mod diagnostic;
mod files;

pub use diagnostic::{Diagnostic, OverflowDetail, Severity};
pub use files::{FileId, FileReader, Location, SourceFile, Sources, Span};
