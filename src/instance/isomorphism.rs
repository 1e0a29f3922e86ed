//! Tells instances apart up to a renaming of their atoms.
//!
//! Colour refinement sorts instances into buckets. Within a bucket, atoms are singled out one after the other until
//! each has a colour of its own, as nauty does, and petgraph's test then confirms the match. On its own that test takes
//! exponential time on regular graphs.

use std::cell::OnceCell;

use petgraph::algo::is_isomorphic_matching;
use petgraph::graph::{NodeIndex, UnGraph};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Instance, State, TupleSet, Value};
use crate::limits::recurse;
use crate::model::SigId;

/// The instances seen so far, all of one command.
#[derive(Default)]
pub struct IsomorphismFilter {
    labels: FxHashMap<Label, u32>,
    buckets: FxHashMap<u64, Vec<Skeleton>>,
}

/// All that a renaming leaves as it is in one statement about some atoms.
#[derive(PartialEq, Eq, Hash)]
enum Label {
    Lasso {
        states: usize,
        loop_start: usize,
    },
    Member(SigId),
    Text(String),
    /// A tuple, with its numbers and with `None` for each atom.
    Tuple(Holder, SmallVec<[Option<Value>; 3]>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Holder {
    /// A position among the sigs and then the fields, in one state or in all.
    Stored(usize, Option<usize>),
    /// The label of its name.
    Witness(u32),
}

type Statement = (u32, SmallVec<[u32; 3]>);

struct Skeleton {
    statements: Vec<Statement>,
    /// By atom.
    colours: Vec<u64>,
    fingerprint: OnceCell<Fingerprint>,
}

struct Fingerprint {
    /// By atom. Isomorphisms keep them.
    colours: Vec<u64>,
    /// The statements with the atoms renumbered. Isomorphic instances usually get the same.
    renumbered: Vec<Statement>,
}

impl IsomorphismFilter {
    /// Adds an instance, and says whether it is new. Numbers and strings are never renamed, only the command's own
    /// witnesses count, and two lassos are the same when they unroll to the same trace.
    pub fn insert(&mut self, instance: &Instance) -> bool {
        let statements = self.statements(instance);
        let colours = refine(&statements, vec![0; instance.atoms.len()]);
        let labels = statements.iter().map(|statement| u64::from(statement.0));
        let bucket = self.buckets.entry(mix(digest(labels), digest(colours.iter().copied()))).or_default();
        let skeleton = Skeleton { statements, colours, fingerprint: OnceCell::new() };
        let is_new = !bucket.iter().any(|seen| seen.is_isomorphic_to(&skeleton));
        if is_new {
            bucket.push(skeleton);
        }
        is_new
    }

    fn label(&mut self, label: Label) -> u32 {
        let next = self.labels.len() as u32;
        *self.labels.entry(label).or_insert(next)
    }

    fn statements(&mut self, instance: &Instance) -> Vec<Statement> {
        let (states, loop_start) = shortest_lasso(instance);
        let mut statements = vec![(self.label(Label::Lasso { states: states.len(), loop_start }), SmallVec::new())];
        for (index, atom) in instance.atoms.iter().enumerate() {
            let label =
                if atom.sig == SigId::STRING { Label::Text(atom.name.clone()) } else { Label::Member(atom.sig) };
            statements.push((self.label(label), SmallVec::from_slice(&[index as u32])));
        }
        for index in 0..states.first().map_or(0, |state| state.sigs.len() + state.fields.len()) {
            let value = |state: usize| {
                let State { sigs, fields } = &states[state];
                sigs.get(index).unwrap_or_else(|| &fields[index - sigs.len()])
            };
            let varies = (1..states.len()).any(|state| value(state) != value(0));
            for state in 0..if varies { states.len() } else { 1 } {
                self.add_tuples(Holder::Stored(index, varies.then_some(state)), value(state), &mut statements);
            }
        }
        for witness in instance.witnesses.iter().filter(|witness| witness.is_of_command) {
            let name = self.label(Label::Text(witness.name.clone()));
            self.add_tuples(Holder::Witness(name), &witness.value, &mut statements);
        }
        statements
    }

    fn add_tuples(&mut self, holder: Holder, tuples: &TupleSet, statements: &mut Vec<Statement>) {
        let atom = |value: &Value| if let Value::Atom(atom) = value { Some(atom.0) } else { None };
        for tuple in tuples.tuples() {
            let pattern = tuple.iter().map(|value| atom(value).is_none().then_some(*value)).collect();
            statements.push((self.label(Label::Tuple(holder, pattern)), tuple.iter().filter_map(atom).collect()));
        }
    }
}

/// The fewest states that unroll to the instance's trace, and where their loop starts.
fn shortest_lasso(instance: &Instance) -> (&[State], usize) {
    let states = &instance.states;
    let Some(mut start) = instance.loop_start else { return (states, 0) };
    let cycle = &states[start..];
    let repeats =
        |&period: &usize| cycle.len().is_multiple_of(period) && cycle[period..] == cycle[..cycle.len() - period];
    let period = (1..cycle.len()).find(repeats).unwrap_or(cycle.len());
    while start > 0 && states[start - 1] == states[start - 1 + period] {
        start -= 1;
    }
    (&states[..start + period], start)
}

impl Skeleton {
    fn is_isomorphic_to(&self, other: &Self) -> bool {
        let (own, others) = (self.fingerprint(), other.fingerprint());
        digest(own.colours.iter().copied()) == digest(others.colours.iter().copied())
            && (own.renumbered == others.renumbered || self.can_match(&own.colours, other, &others.colours))
    }

    /// Whether some isomorphism keeps these colours.
    fn can_match(&self, colours: &[u64], other: &Self, other_colours: &[u64]) -> bool {
        let Some(atom) = first_tie(colours) else {
            let (own, others) = (self.graph(colours), other.graph(other_colours));
            return is_isomorphic_matching(&own, &others, PartialEq::eq, PartialEq::eq);
        };
        let own = self.singled_out(colours, atom);
        let partners = (0..other_colours.len()).filter(|&partner| other_colours[partner] == colours[atom]);
        // Partners that an automorphism exchanges fail alike, so one of each kind is tried.
        let mut tried = FxHashSet::default();
        partners.map(|partner| other.singled_out(other_colours, partner)).any(|others| {
            digest(own.iter().copied()) == digest(others.iter().copied())
                && tried.insert(other.renumbered(others.clone()))
                && recurse(|| self.can_match(&own, other, &others))
        })
    }

    fn fingerprint(&self) -> &Fingerprint {
        self.fingerprint.get_or_init(|| {
            let finer = |atom: usize| {
                let is_alone = self.colours.iter().filter(|&&colour| colour == self.colours[atom]).count() == 1;
                if is_alone { self.colours[atom] } else { digest(self.singled_out(&self.colours, atom).into_iter()) }
            };
            let colours = refine(&self.statements, (0..self.colours.len()).map(finer).collect());
            Fingerprint { renumbered: self.renumbered(colours.clone()), colours }
        })
    }

    fn singled_out(&self, colours: &[u64], atom: usize) -> Vec<u64> {
        let mut colours = colours.to_vec();
        colours[atom] = mix(colours[atom], 1);
        refine(&self.statements, colours)
    }

    /// Singles out atoms until each has a colour of its own, and numbers them in the order of their colours.
    fn renumbered(&self, mut colours: Vec<u64>) -> Vec<Statement> {
        while let Some(atom) = first_tie(&colours) {
            colours = self.singled_out(&colours, atom);
        }
        let order = by_colour(&colours);
        let mut numbers = vec![0; order.len()];
        order.iter().enumerate().for_each(|(number, &atom)| numbers[atom] = number as u32);
        let rename = |(label, atoms): &Statement| (*label, atoms.iter().map(|&atom| numbers[atom as usize]).collect());
        let mut statements: Vec<_> = self.statements.iter().map(rename).collect();
        statements.sort_unstable();
        statements
    }

    /// A node for each atom and each statement, and an edge that lists the places of an atom in a statement.
    fn graph(&self, colours: &[u64]) -> UnGraph<(Option<u32>, u64), Vec<usize>> {
        let mut graph = UnGraph::default();
        let nodes: Vec<NodeIndex> = colours.iter().map(|&colour| graph.add_node((None, colour))).collect();
        for statement @ (label, atoms) in &self.statements {
            let node = graph.add_node((Some(*label), colour_of(statement, colours)));
            for &atom in atoms {
                let places = (0..atoms.len()).filter(|&place| atoms[place] == atom).collect();
                graph.update_edge(node, nodes[atom as usize], places);
            }
        }
        graph
    }
}

fn by_colour(colours: &[u64]) -> Vec<usize> {
    let mut atoms: Vec<_> = (0..colours.len()).collect();
    atoms.sort_by_key(|&atom| colours[atom]);
    atoms
}

/// An atom of the least colour that several have.
fn first_tie(colours: &[u64]) -> Option<usize> {
    by_colour(colours).windows(2).find(|pair| colours[pair[0]] == colours[pair[1]]).map(|pair| pair[0])
}

/// Recolours each atom by the statements that it is in, until that splits no more classes.
fn refine(statements: &[Statement], mut colours: Vec<u64>) -> Vec<u64> {
    let mut classes = 0;
    loop {
        let mut next: Vec<_> = colours.iter().map(|&colour| mix(colour, 0)).collect();
        for statement in statements {
            let colour = colour_of(statement, &colours);
            for (place, &atom) in statement.1.iter().enumerate() {
                next[atom as usize] = next[atom as usize].wrapping_add(mix(colour, place as u64));
            }
        }
        colours.clone_from(&next);
        next.sort_unstable();
        next.dedup();
        if next.len() <= classes || next.len() == colours.len() {
            return colours;
        }
        classes = next.len();
    }
}

fn colour_of((label, atoms): &Statement, colours: &[u64]) -> u64 {
    atoms.iter().fold(u64::from(*label), |colour, &atom| mix(colour, colours[atom as usize]))
}

/// A hash that ignores order.
fn digest(items: impl Iterator<Item = u64>) -> u64 {
    items.fold(0, |sum, item| sum.wrapping_add(mix(item, 2)))
}

/// Sums of hashes need every bit to depend on every input, which the hash of the maps does not give.
fn mix(a: u64, b: u64) -> u64 {
    fastrand::Rng::with_seed(fastrand::Rng::with_seed(a).u64(..) ^ b).u64(..)
}
