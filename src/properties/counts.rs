//! Enumeration gives one instance of each isomorphism class. The classes here come from trying every renaming.

use std::collections::BTreeSet;

use clap::ValueEnum;
use fastrand::Rng;

use super::brute_force::{Worlds, holds, permutations};
use super::formulas::{Features, Generator, Spelling};
use super::harness::{MODES, Specimen, Tally, options, rounds, settings};
use super::schemas::Schema;
use crate::instance::{AtomId, EvalOptions, Instance, IsomorphismFilter, Rechecker, TupleSet, Value, Witness};
use crate::model::{ExprKind, Overflow};
use crate::search::{Optimization, Options};

type Form = Vec<Vec<Vec<Value>>>;

/// Long enough to tell apart any two of the lassos that are generated.
const POSITIONS: usize = 16;

/// The least of all renamings of the unrolled trace and the command's witnesses. The sigs are part of it.
fn canonical_form(instance: &Instance) -> Form {
    let start = instance.loop_start.unwrap_or(0);
    let states = instance.states[..start].iter().chain(instance.states[start..].iter().cycle());
    let states = states.take(if instance.loop_start.is_some() { POSITIONS } else { 1 });
    let witnesses = instance.witnesses.iter().filter(|witness| witness.is_of_command).map(|witness| &witness.value);
    let relations: Vec<_> = states.flat_map(|state| state.sigs.iter().chain(&state.fields)).chain(witnesses).collect();
    let mut atoms: Vec<_> = (0..instance.atoms.len()).collect();
    atoms.sort_by_key(|&atom| instance.atoms[atom].sig);
    let orders = atoms.chunk_by(|&a, &b| instance.atoms[a].sig == instance.atoms[b].sig).map(permutations);
    let orders = orders.fold(vec![Vec::new()], |heads: Vec<Vec<usize>>, tails| {
        heads.iter().flat_map(|head| tails.iter().map(move |tail| [&head[..], tail].concat())).collect()
    });
    let form = |order: Vec<usize>| relations.iter().map(|relation| renamed(relation, &order)).collect();
    orders.into_iter().map(form).min().expect("there is always one order")
}

fn renamed(relation: &TupleSet, order: &[usize]) -> Vec<Vec<Value>> {
    let rename = |value: &Value| match value {
        Value::Atom(atom) => Value::Atom(AtomId(order.iter().position(|&old| old == atom.0 as usize).unwrap() as u32)),
        number => *number,
    };
    relation.tuples().iter().map(|tuple| tuple.iter().map(rename).collect()).collect::<TupleSet>().tuples().to_vec()
}

/// Declarations that are small enough for brute force, their instances, and what formulas over them may use.
fn small_schema(rng: &mut Rng, round: usize) -> (Schema, Worlds, Features) {
    loop {
        let plain = Features { higher_order: round.is_multiple_of(3), ..Features::default() };
        let (schema, features) = match round % 5 {
            0 | 1 => (Schema::numeric(rng, 2 + round as u32 % 2), Features::INTEGERS),
            2 => (Schema::temporal(rng), Features { time: true, numbers: rng.u8(..3) == 0, ..plain }),
            _ => (Schema::relational(rng), plain),
        };
        if let Some(worlds) = Worlds::of(&Specimen::new(&schema, []), 300) {
            return (schema, worlds, features);
        }
    }
}

/// The formula is a fact, so that the only witness that counts is the second command's `w`.
fn with_random_fact(rng: &mut Rng, schema: &Schema, features: Features) -> Specimen {
    let mut generator = Generator::new(rng.fork(), schema, features, Spelling::Plain, "c".to_owned());
    let formula = generator.closed_formula();
    let text = format!("{}{}fact {{ {formula} }}\n", schema.text, generator.helpers());
    Specimen::new(&Schema { text, ..schema.clone() }, ["run { some w: A | w in A }".to_owned()])
}

/// Each instance with each of its atoms as the witness of `w`.
fn with_witnesses(specimen: &Specimen, worlds: &Worlds) -> Vec<Instance> {
    let command = &specimen.model.commands[1];
    let ExprKind::Quantified(_, decls, _) = &command.formula.kind else { panic!("the command is a quantifier") };
    let witnessed = |world: &Instance, atom: usize| {
        let value = TupleSet::from_iter([vec![Value::Atom(AtomId(atom as u32))]]);
        let witness = Witness { name: "w".to_owned(), var: Some(decls[0].vars[0]), is_of_command: true, value };
        Instance { witnesses: vec![witness], ..world.clone() }
    };
    worlds.0.iter().flat_map(|world| (0..world.atoms.len()).map(move |atom| witnessed(world, atom))).collect()
}

/// `None` when the evaluator cannot be sure.
fn classes(specimen: &Specimen, index: usize, overflow: Overflow, worlds: &Worlds) -> Option<BTreeSet<Form>> {
    let options = EvalOptions { overflow, ..EvalOptions::default() };
    let rechecker = Rechecker::new(&specimen.model, &specimen.model.commands[index], &options);
    let mut classes = BTreeSet::new();
    for instance in if index == 0 { worlds.0.clone() } else { with_witnesses(specimen, worlds) } {
        classes.extend(holds(&rechecker, &instance)?.then(|| canonical_form(&instance)));
    }
    Some(classes)
}

/// This is the sharpest of the properties: one instance that the solver misses fails it.
#[test]
fn enumeration_gives_each_class_once() {
    let mut tally = Tally::default();
    for (round, mut rng) in rounds(15).enumerate() {
        let (schema, worlds, features) = small_schema(&mut rng, round);
        for index in [0, 0, 0, 1] {
            let (specimen, mode) = (with_random_fact(&mut rng, &schema, features), MODES[rng.usize(..3)]);
            let disabled = Optimization::value_variants().iter().copied().filter(|_| rng.u8(..5) == 0).collect();
            let options = Options { instances: None, disabled, always_wide: rng.u8(..3) == 0, ..options(mode) };
            let Some(classes) = classes(&specimen, index, mode, &worlds) else { continue };
            let Some(report) = tally.solve(&specimen, index, &options) else { continue };
            let found: BTreeSet<_> = report.instances.iter().map(canonical_form).collect();
            tally.require(found == classes && report.instances.len() == classes.len(), || {
                let (counts, settings) = ((report.instances.len(), found.len(), classes.len()), settings(&options));
                format!("instances, their classes, all classes: {counts:?}, {settings}\n{}", specimen.text(index))
            });
        }
    }
    tally.finish(10);
}

#[test]
fn the_filter_passes_each_class_once() {
    let mut tally = Tally::default();
    for (round, mut rng) in rounds(10).enumerate() {
        let (schema, worlds, features) = small_schema(&mut rng, round);
        let specimen = with_random_fact(&mut rng, &schema, features);
        let (mut filter, mut classes) = (IsomorphismFilter::default(), BTreeSet::new());
        for instance in worlds.0.iter().chain(&with_witnesses(&specimen, &worlds)) {
            let is_new = classes.insert(canonical_form(instance));
            tally.count(is_new);
            tally.require(filter.insert(instance) == is_new, || format!("new: {is_new}\n{}", specimen.text(0)));
        }
    }
    tally.finish(0);
}
