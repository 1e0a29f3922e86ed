//! Text inside XML, whether the Analyzer's or SVG.

/// Whether XML 1.0 can hold the character at all, even as a reference.
pub fn is_allowed(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..)
}

/// The text in printable ASCII, safe both as content and as an attribute's value.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '&' => escaped += "&amp;",
            '"' => escaped += "&quot;",
            '\'' => escaped += "&apos;",
            ' '..='~' => escaped.push(c),
            _ => escaped += &format!("&#x{:04x};", u32::from(if is_allowed(c) { c } else { '\u{FFFD}' })),
        }
    }
    escaped
}
