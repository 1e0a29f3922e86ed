//! One state of an instance as a graph to draw: atoms are nodes, and numbers, strings and enum values are text in them.

use indexmap::IndexMap;
use petgraph::graph::{DiGraph, NodeIndex};

use super::json::{CommandResult, Document, FieldData, InstanceData, ModelData, SigRole, StateData};
use super::text::printable;

/// A fill and a line colour for each sig or field, reused when there are more.
const PALETTE: [(&str, &str); 8] = [
    ("#dbeafe", "#1d4ed8"),
    ("#fef3c7", "#b45309"),
    ("#dcfce7", "#15803d"),
    ("#fce7f3", "#be185d"),
    ("#ede9fe", "#6d28d9"),
    ("#cffafe", "#0e7490"),
    ("#fee2e2", "#b91c1c"),
    ("#e5e7eb", "#374151"),
];

const MAX_LINE_CHARS: usize = 40;

/// All its text is printable, and yet to be escaped for the format.
pub struct Picture {
    /// The title, then what belongs to no node.
    pub caption: Vec<String>,
    pub graph: DiGraph<Node, Edge>,
}

pub struct Node {
    pub name: String,
    /// Subset sigs, witnesses and attributes.
    pub details: Vec<String>,
    pub fill: &'static str,
    pub stroke: &'static str,
}

/// All the tuples of one field between two atoms.
pub struct Edge {
    pub labels: Vec<String>,
    pub stroke: &'static str,
}

impl Picture {
    /// One for each state of each instance.
    pub fn all(document: &Document) -> Vec<Self> {
        let Some(model) = &document.model else { return Vec::new() };
        let mut pictures = Vec::new();
        for command in &document.commands {
            for (number, instance) in command.instances.iter().enumerate() {
                for (index, state) in instance.states.iter().enumerate() {
                    pictures.push(Builder::draw(model, instance, state, title(command, number, index)));
                }
            }
        }
        pictures
    }
}

fn title(command: &CommandResult, number: usize, state: usize) -> String {
    let mut title = format!("{} {}: {}", command.kind.name(), command.label, command.kind.noun());
    if command.instances.len() > 1 {
        title += &format!(" {}", number + 1);
    }
    let instance = &command.instances[number];
    if let Some(loop_start) = instance.loop_start {
        title += &format!(", state {state}");
        if state + 1 == instance.states.len() {
            title += &format!(", then back to state {loop_start}");
        }
    }
    printable(&title)
}

struct Builder<'a> {
    model: &'a ModelData,
    state: &'a StateData,
    picture: Picture,
    nodes: IndexMap<&'a str, NodeIndex>,
}

impl<'a> Builder<'a> {
    fn draw(model: &'a ModelData, instance: &'a InstanceData, state: &'a StateData, title: String) -> Picture {
        let picture = Picture { caption: vec![title], graph: DiGraph::new() };
        let mut builder = Self { model, state, picture, nodes: IndexMap::new() };
        builder.add_atoms();
        for sig in model.shown_sigs().filter(|sig| sig.kind == SigRole::Subset) {
            let members: Vec<_> = state.atoms(&sig.name).iter().map(|atom| vec![atom.clone()]).collect();
            builder.add_marks(&format!("in {}", sig.name), &sig.name, &members);
        }
        for (name, tuples) in &instance.witnesses {
            let label = format!("witness {name}");
            builder.add_marks(&label, &label, tuples);
        }
        let fields = model.shown_sigs().flat_map(|sig| model.fields_of(sig));
        fields.enumerate().for_each(|(index, field)| builder.add_field(field, PALETTE[index % PALETTE.len()].1));
        builder.picture
    }

    /// A node for each atom that is worth a box of its own, coloured by the nearest sig that is not a `one` sig.
    fn add_atoms(&mut self) {
        let model = self.model;
        let mut colours = IndexMap::new();
        for top in model.sigs.iter().filter(|sig| sig.kind == SigRole::Top && !model.is_helper(sig) && !sig.is_enum) {
            for atom in self.state.atoms(&top.name) {
                let sig = atom.rsplit_once('$').and_then(|(name, _)| model.sig(name)).unwrap_or(top);
                let family = sig.parents.first().filter(|_| sig.multiplicity == "one").unwrap_or(&sig.name);
                let unused = colours.len();
                let (fill, stroke) = PALETTE[*colours.entry(family).or_insert(unused) % PALETTE.len()];
                let node = Node { name: printable(atom), details: Vec::new(), fill, stroke };
                self.nodes.insert(atom, self.picture.graph.add_node(node));
            }
        }
    }

    /// A badge on each member that is a node. Any other value goes in the caption.
    fn add_marks(&mut self, badge: &str, name: &str, tuples: &[Vec<String>]) {
        let node = |tuple: &Vec<String>| self.nodes.get(tuple[0].as_str()).copied().filter(|_| tuple.len() == 1);
        match tuples.iter().map(node).collect::<Option<Vec<_>>>() {
            Some(nodes) => nodes
                .into_iter()
                .for_each(|node| self.picture.graph[node].details.push(printable(&format!("({badge})")))),
            None => self.picture.caption.extend(listed(
                name,
                tuples.iter().map(|tuple| tuple.join("->")),
                2 * MAX_LINE_CHARS,
            )),
        }
    }

    /// An edge from each tuple's first atom to its last, or text in the first when the last is not a node.
    fn add_field(&mut self, field: &FieldData, stroke: &'static str) {
        let mut edges: IndexMap<_, Vec<String>> = IndexMap::new();
        let mut attributes: IndexMap<_, Vec<String>> = IndexMap::new();
        let mut loose = Vec::new();
        for tuple in self.state.tuples(&field.name) {
            let [owner, middle @ .., last] = &tuple[..] else { continue };
            match (self.nodes.get(owner.as_str()), self.nodes.get(last.as_str())) {
                (Some(&from), Some(&to)) => edges.entry((from, to)).or_default().push(middle.join("->")),
                (Some(&from), None) => attributes.entry(from).or_default().push(tuple[1..].join("->")),
                (None, _) => loose.push(tuple.join("->")),
            }
        }
        for (node, values) in attributes {
            self.picture.graph[node].details.extend(listed(&field.label, values, MAX_LINE_CHARS));
        }
        for ((from, to), middles) in edges {
            let label = |middle: &String| match middle.as_str() {
                "" => printable(&field.label),
                _ => printable(&format!("{} [{middle}]", field.label)),
            };
            self.picture.graph.add_edge(from, to, Edge { labels: middles.iter().map(label).collect(), stroke });
        }
        if !loose.is_empty() {
            self.picture.caption.extend(listed(&field.name, loose, 2 * MAX_LINE_CHARS));
        }
    }
}

/// `name: a, b, c` on as many lines as it takes.
fn listed(name: &str, values: impl IntoIterator<Item = String>, width: usize) -> Vec<String> {
    let mut values: Vec<_> = values.into_iter().map(|value| printable(&value)).collect();
    if let Some(first) = values.first_mut() {
        *first = format!("{}: {first}", printable(name));
    }
    super::text::wrap(values, width)
}
