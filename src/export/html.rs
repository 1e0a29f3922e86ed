//! The graph viewer as one file that works offline.

use super::json::Document;

/// The built viewer. `npm run build` in `viz/` writes it.
pub const VIEWER: &str = include_str!("../../viz/dist/viewer.html");

/// The element that holds the page's document. While it holds `null`, the page asks its server instead.
const OPENING: &str = r#"<script id="document" type="application/json">"#;

/// The viewer with the document inside it.
pub fn page(document: &Document) -> String {
    let json = serde_json::to_string(document).expect("a document has only strings for keys");
    // In JSON a `<` can only stand inside a string, where its escape means the same and cannot end the element.
    let inert = json.replace('<', r"\u003c");
    VIEWER.replacen(&format!("{OPENING}null"), &format!("{OPENING}{inert}"), 1)
}
