//! The decoded text of every loaded file, and spans into it.

use std::path::PathBuf;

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

impl Span {
    /// From the start of this span to the end of a later one in the same file.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }

    pub fn contains(self, inner: Span) -> bool {
        self.file == inner.file && self.start <= inner.start && inner.end <= self.end
    }
}

/// A line and a column, both from 1. A column counts characters.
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
    line_starts: Vec<u32>,
}

impl SourceFile {
    pub fn new(name: String, path: Option<PathBuf>, text: String) -> Self {
        let after_breaks = text.match_indices('\n').map(|(offset, _)| offset as u32 + 1);
        let line_starts = std::iter::once(0).chain(after_breaks).collect();
        Self { name, path, text, is_standard: false, line_starts }
    }

    /// The number, from 1, and the offset of the line that holds this offset.
    pub(super) fn line_at(&self, offset: u32) -> (usize, u32) {
        let number = self.line_starts.partition_point(|&start| start <= offset);
        (number, self.line_starts[number - 1])
    }
}

#[derive(Clone, Debug, Default)]
pub struct Sources {
    pub files: Vec<SourceFile>,
}

impl Sources {
    pub fn add(&mut self, file: SourceFile) -> FileId {
        self.files.push(file);
        FileId(self.files.len() as u32 - 1)
    }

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
        let (line, start) = self.file(span.file).line_at(span.start);
        Location { line, column: self.text(Span { start, end: span.start, ..span }).chars().count() + 1 }
    }
}
