//! Enumeration gives one instance of each isomorphism class. The classes here come from trying every renaming.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::brute_force::{Worlds, holds, permutations};
use super::formulas::{Features, Generator, Spelling};
use super::harness::{Specimen, Tally, options, rounds, settings};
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

/// The formula is a fact, so that the only witness that counts is the command's `w`, if it has one.
fn specimen(rng: &mut Rng, round: usize) -> (Specimen, Worlds) {
    loop {
        let (mut schema, features) = match round % 4 {
            0 => (Schema::numeric(rng, 2), Features::INTEGERS),
            1 => (Schema::temporal(rng), Features { time: true, ..Features::default() }),
            _ => (Schema::relational(rng), Features::default()),
        };
        let mut generator = Generator::new(rng.fork(), &schema, features, Spelling::Plain, "c".to_owned());
        let formula = generator.closed_formula();
        schema.text += &format!("{}fact {{ {formula} }}\n", generator.helpers());
        let specimen = Specimen::new(&schema, ["run { some w: A | w in A }".to_owned()]);
        if let Some(worlds) = Worlds::of(&specimen, 400) {
            return (specimen, worlds);
        }
    }
}

/// Each instance with each atom that is a witness of `w`.
fn with_witnesses(specimen: &Specimen, worlds: &Worlds) -> Vec<Instance> {
    let (command, options) = (&specimen.model.commands[1], EvalOptions::default());
    let ExprKind::Quantified(_, decls, _) = &command.formula.kind else { panic!("the command is a quantifier") };
    let witnessed = |world: &Instance, atom: usize| {
        let value = TupleSet::from_iter([vec![Value::Atom(AtomId(atom as u32))]]);
        let witness = Witness { name: "w".to_owned(), var: Some(decls[0].vars[0]), is_of_command: true, value };
        Instance { witnesses: vec![witness], ..world.clone() }
    };
    let rechecker = Rechecker::new(&specimen.model, command, &options);
    let all = worlds.0.iter().flat_map(|world| (0..world.atoms.len()).map(move |atom| witnessed(world, atom)));
    all.filter(|instance| holds(&rechecker, instance) == Some(true)).collect()
}

#[test]
fn enumeration_gives_each_class_once() {
    let mut tally = Tally::default();
    for (round, mut rng) in rounds(20).enumerate() {
        let (specimen, worlds) = specimen(&mut rng, round);
        let index = rng.usize(..2);
        let instances = if index == 0 { worlds.0 } else { with_witnesses(&specimen, &worlds) };
        let classes: BTreeSet<_> = instances.iter().map(canonical_form).collect();
        let disabled = Vec::from_iter(rng.bool().then_some(Optimization::SymmetryBreaking));
        let options = Options { instances: None, disabled, ..options(Overflow::Prevent) };
        let Some(report) = tally.solve(&specimen, index, &options) else { continue };
        let found: BTreeSet<_> = report.instances.iter().map(canonical_form).collect();
        tally.require(found == classes && report.instances.len() == classes.len(), || {
            let counts = (report.instances.len(), found.len(), classes.len());
            format!(
                "instances, their classes, all classes: {counts:?}, {}\n{}",
                settings(&options),
                specimen.text(index)
            )
        });
    }
    tally.finish(0);
}

#[test]
fn the_filter_passes_each_class_once() {
    let mut tally = Tally::default();
    for (round, mut rng) in rounds(16).enumerate() {
        let (specimen, worlds) = specimen(&mut rng, round);
        let (mut filter, mut classes) = (IsomorphismFilter::default(), BTreeSet::new());
        for instance in worlds.0.iter().chain(&with_witnesses(&specimen, &worlds)) {
            let is_new = classes.insert(canonical_form(instance));
            tally.count(is_new);
            tally.require(filter.insert(instance) == is_new, || format!("new: {is_new}\n{}", specimen.text(0)));
        }
    }
    tally.finish(0);
}
