//! From the text of one file to its syntax tree. Knows nothing of names or types.

mod dialect;
mod explain;
mod markdown;
mod nesting;
mod paragraphs;
mod parse;
mod pasted;
mod scan;
mod terms;
mod tree;

pub use dialect::{Dialect, NEW_KEYWORDS, first_temporal_use, may_differ_by_dialect};
pub use nesting::{MAX_DEPTH, too_deep};
pub use parse::{parse_expression, parse_file};
pub use tree::*;
