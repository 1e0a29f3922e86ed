//! The filter on symmetric graphs, numbers and lassos.

use super::Sketch;
use crate::instance::{AtomId, Instance, IsomorphismFilter, TupleSet, Value};

/// A graph on `size` atoms, which are numbered at random.
fn graph(size: u32, seed: u64, is_edge: impl Fn(u32, u32) -> bool) -> Instance {
    let atoms: Vec<_> = (0..size).map(|atom| format!("A{atom}")).collect();
    let mut instance = Sketch::new("sig A { e: set A }", 4).state(&format!("A: {}", atoms.join(" "))).instance;
    let mut names: Vec<_> = (0..size).map(|atom| Value::Atom(AtomId(atom))).collect();
    fastrand::Rng::with_seed(seed).shuffle(&mut names);
    let edges = (0..size).flat_map(|a| (0..size).map(move |b| (a, b))).filter(|&(a, b)| is_edge(a, b));
    instance.states[0].fields[0] = edges.map(|(a, b)| vec![names[a as usize], names[b as usize]]).collect::<TupleSet>();
    instance
}

fn novelty(instances: impl IntoIterator<Item = Instance>) -> Vec<bool> {
    let mut filter = IsomorphismFilter::default();
    instances.into_iter().map(|instance| filter.insert(&instance)).collect()
}

#[test]
fn rings_that_refinement_cannot_tell_apart() {
    let rings = |length: u32, seed| graph(60, seed, move |a, b| b == a - a % length + (a + 1) % length);
    let instances = [rings(3, 1), rings(6, 2), rings(3, 3), rings(60, 4), rings(6, 5), rings(1, 6), rings(1, 7)];
    assert_eq!(novelty(instances), [true, true, false, true, false, true, false]);
}

#[test]
fn strongly_regular_graphs_with_the_same_parameters() {
    let step = |a: u32, b: u32| ((a / 4 + 4 - b / 4) % 4, (a % 4 + 4 - b % 4) % 4);
    // Eight more atoms that are all alike give a search many ways to fail.
    let padded =
        |seed, is_step: fn((u32, u32)) -> bool| graph(24, seed, |a, b| a < 16 && b < 16 && is_step(step(a, b)));
    let rook = |seed| padded(seed, |(across, down)| (across == 0) != (down == 0));
    let shrikhande = |seed| padded(seed, |step| matches!(step, (0, 1 | 3) | (1 | 3, 0) | (1, 1) | (3, 3)));
    assert_eq!(novelty([rook(1), shrikhande(2)]), [true, true]);
    assert_eq!(novelty((0..12).map(shrikhande)).iter().filter(|&&is_new| is_new).count(), 1);
}

#[test]
fn numbers_are_never_renamed_and_only_the_commands_witnesses_count() {
    let sketch = |numbers: &str| {
        Sketch::new("sig A { n: one Int }\nrun { some w: A | w in A }", 4).state(&format!("A: A0 A1; n: {numbers}"))
    };
    let mut of_a_fact = sketch("A0>1 A1>2").witness("w", "A0");
    of_a_fact.instance.witnesses[0].is_of_command = false;
    let sketches = [
        sketch("A0>1 A1>2"),
        sketch("A0>2 A1>1"),
        sketch("A0>1 A1>3"),
        of_a_fact,
        sketch("A0>1 A1>2").witness("w", "A0"),
        sketch("A0>2 A1>1").witness("w", "A1"),
        sketch("A0>2 A1>1").witness("w", "A0"),
    ];
    assert_eq!(novelty(sketches.map(|sketch| sketch.instance)), [true, false, true, false, true, false, true]);
}

#[test]
fn lassos_are_compared_as_infinite_traces() {
    let lasso = |states: &str, start| {
        let add = |sketch: Sketch, atom| sketch.state(&format!("A: A0 A1 A2; P: A{atom}"));
        states.chars().fold(Sketch::new("sig A {}\nvar sig P in A {}", 4), add).looping_to(start).instance
    };
    let lassos =
        [lasso("01", 0), lasso("1212", 0), lasso("01010", 3), lasso("01", 1), lasso("2000", 2), lasso("010", 0)];
    assert_eq!(novelty(lassos), [true, false, false, true, false, true]);
}
