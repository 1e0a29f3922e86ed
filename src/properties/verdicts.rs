//! The solver's verdict is that of brute force, whichever optimizations are on.

use clap::ValueEnum;
use fastrand::Rng;

use super::brute_force::Worlds;
use super::formulas::Features;
use super::harness::{MODES, Specimen, Tally, options, rounds};
use super::schemas::Schema;
use crate::model::Overflow;
use crate::search::{Optimization, Options};

/// A random specimen that is small enough for brute force, and its instances.
pub fn small_specimen(
    rng: &mut Rng,
    schema: impl Fn(&mut Rng) -> Schema,
    features: Features,
    commands: usize,
) -> (Specimen, Worlds) {
    loop {
        let schema = schema(rng);
        if let Some(worlds) = Worlds::of(&Specimen::new(&schema, []), 1200) {
            return (Specimen::random(rng, &schema, features, commands), worlds);
        }
    }
}

fn agree_with_brute_force(
    count: u64,
    schema: impl Fn(&mut Rng) -> Schema,
    features: Features,
    modes: &[Overflow],
) -> Tally {
    let mut tally = Tally::default();
    for mut rng in rounds(count) {
        let (specimen, worlds) = small_specimen(&mut rng, &schema, features, 6);
        for (index, &mode) in specimen.indexes().flat_map(|index| modes.iter().map(move |mode| (index, mode))) {
            let Some(first) = worlds.first(&specimen, index, mode) else { continue };
            for disabled in [Vec::new(), vec![Optimization::SymmetryBreaking]] {
                tally.expect(&specimen, index, &Options { disabled, ..options(mode) }, first.is_some());
            }
        }
    }
    tally
}

#[test]
fn relational_models_agree_with_brute_force() {
    agree_with_brute_force(24, Schema::relational, Features::default(), &[Overflow::Prevent]).finish(0);
}

#[test]
fn counting_in_relational_models_agrees_with_brute_force() {
    agree_with_brute_force(6, Schema::relational, Features { numbers: true, ..Features::default() }, &MODES).finish(0);
}

#[test]
fn quantifiers_over_sets_agree_with_brute_force() {
    let features = Features { higher_order: true, ..Features::default() };
    agree_with_brute_force(12, Schema::relational, features, &[Overflow::Prevent]).finish(20);
}

#[test]
fn integer_models_agree_with_brute_force() {
    let schema = |rng: &mut Rng| {
        let int_bits = rng.u32(1..=4);
        Schema::numeric(rng, int_bits)
    };
    agree_with_brute_force(8, schema, Features::INTEGERS, &MODES).finish(0);
}

#[test]
fn no_optimization_changes_a_verdict() {
    let mut tally = Tally::default();
    for (round, mut rng) in rounds(12).enumerate() {
        let (schema, features) = match round % 3 {
            0 => (Schema::relational_with(&mut rng, 4), Features { numbers: round % 2 == 0, ..Features::default() }),
            1 => (Schema::numeric(&mut rng, 3 + round as u32 % 2), Features::INTEGERS),
            _ => (Schema::temporal(&mut rng), Features { time: true, ..Features::default() }),
        };
        let specimen = Specimen::random(&mut rng, &schema, features, 4);
        for index in specimen.indexes() {
            let options = options(MODES[rng.usize(..3)]);
            let Some(is_found) = tally.verdict(&specimen, index, &options) else { continue };
            let all = Optimization::value_variants();
            for disabled in all.chunks(1).chain([all]) {
                tally.expect(&specimen, index, &Options { disabled: disabled.to_vec(), ..options.clone() }, is_found);
            }
        }
    }
    tally.finish(0);
}
