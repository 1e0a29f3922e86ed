//! Aligned columns and wrapped lists.

use unicode_width::UnicodeWidthStr;

use super::style::{Ink, Style};

pub const LINE_WIDTH: usize = 100;
const GAP: &str = "  ";

/// The lines of one cell.
pub type Cell = Vec<String>;

/// The items with commas between them, on lines of at most this width unless an item is longer.
pub fn wrap(items: impl IntoIterator<Item = String>, width: usize) -> Cell {
    let mut lines: Cell = Vec::new();
    for item in items {
        match lines.last_mut() {
            Some(line) if line.width() + item.width() + 3 <= width => *line += &format!(", {item}"),
            Some(line) => {
                line.push(',');
                lines.push(item);
            }
            None => lines.push(item),
        }
    }
    lines
}

/// Aligns rows of equal length.
pub fn align(rows: &[Vec<Cell>]) -> Vec<String> {
    let widths = column_widths(rows);
    lines(rows, &widths, &(0..widths.len()).collect::<Vec<_>>())
}

/// A table under its first row. One too wide for a line goes on below, with the first column again.
pub fn with_header(rows: &[Vec<Cell>], style: Style) -> Vec<String> {
    let widths = column_widths(rows);
    let mut parts: Vec<Vec<usize>> = vec![vec![0]];
    let mut used = widths[0];
    for (column, width) in widths.iter().enumerate().skip(1) {
        used += GAP.len() + width;
        match parts.last_mut() {
            Some(part) if part.len() == 1 || used <= LINE_WIDTH => part.push(column),
            _ => {
                parts.push(vec![0, column]);
                used = widths[0] + GAP.len() + width;
            }
        }
    }
    let table = |columns: &Vec<usize>| {
        let mut lines = lines(rows, &widths, columns);
        lines[0] = style.paint(Ink::Bold, &lines[0]);
        lines
    };
    parts.iter().map(table).collect::<Vec<_>>().join(&String::new())
}

fn column_widths(rows: &[Vec<Cell>]) -> Vec<usize> {
    let width = |column: usize| rows.iter().flat_map(|row| &row[column]).map(|line| line.width()).max().unwrap_or(0);
    (0..rows.first().map_or(0, Vec::len)).map(width).collect()
}

fn lines(rows: &[Vec<Cell>], widths: &[usize], columns: &[usize]) -> Vec<String> {
    let mut lines = Vec::new();
    for row in rows {
        for depth in 0..columns.iter().map(|&column| row[column].len()).max().unwrap_or(0) {
            let padded = |&column: &usize| {
                let text = row[column].get(depth).map_or("", String::as_str);
                format!("{text}{}", " ".repeat(widths[column] - text.width()))
            };
            lines.push(columns.iter().map(padded).collect::<Vec<_>>().join(GAP).trim_end().to_owned());
        }
    }
    lines
}

/// The lines as text, each but the empty ones after the indent.
pub fn indented(lines: &[String], indent: usize) -> String {
    lines.iter().map(|line| if line.is_empty() { "\n".to_owned() } else { format!("{:indent$}{line}\n", "") }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn row(cells: &[&str]) -> Vec<Cell> {
        cells.iter().map(|cell| cell.lines().map(String::from).collect()).collect()
    }

    #[test]
    fn wide_characters_and_tall_cells_stay_aligned() {
        assert_eq!(align(&[row(&["箱", "a\nb"]), row(&["xyz", "c"])]), ["箱   a", "     b", "xyz  c"]);
    }

    #[test]
    fn a_wide_table_goes_on_below() {
        let long = "x".repeat(60);
        let lines = with_header(&[row(&["A", "f", "g"]), row(&["a", &long, &long])], Style::new(false));
        assert_eq!(lines, ["A  f", &format!("a  {long}"), "", "A  g", &format!("a  {long}")]);
    }

    #[test]
    fn a_list_wraps_after_a_comma() {
        assert_eq!(wrap(["aa", "bb", "cc"].map(String::from), 8), ["aa, bb,", "cc"]);
    }
}
