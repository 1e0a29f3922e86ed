//! The two versions of the language, and the signs that tell them apart.

use super::markdown;
use super::scan::{Scan, TokenKind, is_prime};
use crate::source::{FileId, Sources, Span};

/// A version of the language.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Dialect {
    /// Alloy 6, where a prime means the next state.
    #[default]
    Alloy6,
    /// Alloy 4 and 5, where a prime is part of a name and there is no time.
    Alloy5,
}

/// The words that Alloy 6 reserved.
pub const NEW_KEYWORDS: [&str; 12] = [
    "after",
    "always",
    "before",
    "eventually",
    "historically",
    "once",
    "releases",
    "since",
    "steps",
    "triggered",
    "until",
    "var",
];

/// The tokens that no temporal operator can follow.
const INTRODUCERS: [&str; 15] = [
    "sig", "extends", "pred", "fun", "fact", "assert", "enum", "let", "as", "run", "check", "open", "module", "/", ".",
];

/// Whether the text has a prime or a new keyword anywhere, even in a comment.
pub fn may_differ_by_dialect(text: &str) -> bool {
    text.contains(is_prime) || NEW_KEYWORDS.iter().any(|word| text.contains(word))
}

/// The first token of these files that only makes sense with time: a `var` modifier, or a temporal keyword that
/// never stands where only a name can.
pub fn first_temporal_use(sources: &Sources) -> Option<Span> {
    let mut names = Vec::new();
    let mut uses = Vec::new();
    for (index, file) in sources.files.iter().enumerate().filter(|(_, file)| !file.is_standard) {
        let id = FileId(index as u32);
        let Ok(code) = markdown::code(id, file, &mut Vec::new()) else { continue };
        let scan = Scan::new(id, &code, Dialect::Alloy5);
        for index in 0..scan.tokens.len() {
            let Some(&word) = NEW_KEYWORDS.iter().find(|&&word| word == scan.token_text(index)) else { continue };
            if word == "var" && is_modifier(&scan, index) {
                return Some(scan.token_span(index));
            } else if !is_surely_a_name(&scan, index) {
                uses.push((word, scan.token_span(index)));
            } else if !names.contains(&word) {
                names.push(word);
            }
        }
    }
    uses.into_iter().find(|(word, _)| !names.contains(word)).map(|(_, span)| span)
}

fn is_modifier(scan: &Scan, index: usize) -> bool {
    let starts_field = matches!(scan.token_text(index.wrapping_sub(1)), "{" | ",")
        && scan.token_kind(index + 1) == Some(TokenKind::Word)
        && matches!(scan.token_text(index + 2), ":" | ",");
    starts_field || scan.token_text(index + 1) == "sig"
}

fn is_surely_a_name(scan: &Scan, index: usize) -> bool {
    let before = index.wrapping_sub(1);
    let is_introduced = INTRODUCERS.contains(&scan.token_text(before));
    let is_scope = scan.token_kind(before) == Some(TokenKind::Number) || scan.token_text(before) == "..";
    let is_followed_like_a_name = matches!(scan.token_text(index + 1), ":" | "," | "=" | "." | "]" | ")" | "}");
    let ends_sig_names = scan.token_text(before) == "," && matches!(scan.token_text(index + 1), "{" | "extends" | "in");
    is_introduced || ends_sig_names || !is_scope && (is_followed_like_a_name || scan.token_text(index) == "steps")
}
