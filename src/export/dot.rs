//! Graphviz's DOT language: one `digraph` for each picture.

use petgraph::dot::{Config, Dot};
use petgraph::graph::EdgeReference;

use super::graph::{Edge, Node, Picture};

pub fn write(pictures: &[Picture]) -> String {
    pictures.iter().map(digraph).collect()
}

fn digraph(picture: &Picture) -> String {
    let node = |node: &Node| {
        let lines = [std::slice::from_ref(&node.name), &node.details].concat();
        format!("label={} fillcolor=\"{}\" color=\"{}\" ", label(&lines), node.fill, node.stroke)
    };
    let edge = |edge: &Edge| format!("label={} color=\"{1}\" fontcolor=\"{1}\" ", label(&edge.labels), edge.stroke);
    let graph = picture.graph.map(|_, weight| node(weight), |_, weight| edge(weight));
    let body = Dot::with_attr_getters(
        &graph,
        &[Config::GraphContentOnly, Config::NodeNoLabel, Config::EdgeNoLabel],
        &|_, edge: EdgeReference<String>| edge.weight().clone(),
        &|_, (_, attributes)| attributes.clone(),
    );
    format!(
        "digraph {{\n    graph [ label={} labelloc=t fontname=sans ]\n    \
         node [ shape=box style=\"rounded,filled\" fontname=sans ]\n    edge [ fontname=sans ]\n{body}}}\n",
        label(&picture.caption)
    )
}

/// Graphviz reads backslash escapes and HTML entities in a label, so both are kept from forming.
fn label(lines: &[String]) -> String {
    let escape = |line: &String| line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", lines.iter().map(escape).collect::<Vec<_>>().join("\\n"))
}
