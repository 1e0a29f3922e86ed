//! The decoded text of every loaded file, and spans into it.

use std::io;
use std::path::{Path, PathBuf};

/// The one interface through which a model's files are read.
pub trait FileReader {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// The entries of a folder, for hints about a missing module.
    fn list(&self, _folder: &Path) -> Vec<PathBuf> {
        Vec::new()
    }
}

/// A position in [`Sources::files`]. The root file is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub u32);

/// A range of bytes in a file's decoded text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

/// A line and a column, both from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location {
    pub line: usize,
    pub column: usize,
}

#[derive(Clone, Debug)]
pub struct SourceFile {
    /// The name shown in messages.
    pub name: String,
    /// Where it was read from. Standard modules and typed expressions have no path.
    pub path: Option<PathBuf>,
    /// UTF-8, with `\n` as the only line break.
    pub text: String,
    /// Whether this is one of the standard modules.
    pub is_standard: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Sources {
    pub files: Vec<SourceFile>,
}

impl Sources {
    pub fn file(&self, id: FileId) -> &SourceFile {
        &self.files[id.0 as usize]
    }

    pub fn text(&self, span: Span) -> &str {
        self.file(span.file).text.get(span.start as usize..span.end as usize).unwrap_or_default()
    }

    pub fn is_standard(&self, span: Span) -> bool {
        self.file(span.file).is_standard
    }

    /// Where the span starts.
    pub fn location(&self, span: Span) -> Location {
        let before = self.text(Span { start: 0, end: span.start, ..span });
        let line = before.rsplit('\n').next().unwrap_or_default();
        Location { line: before.matches('\n').count() + 1, column: line.chars().count() + 1 }
    }
}
