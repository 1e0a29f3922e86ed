//! Temporal formulas against brute force over all short lassos.

use super::brute_force::holds;
use super::formulas::Features;
use super::harness::{MODES, Tally, options, rounds, settings};
use super::schemas::Schema;
use super::verdicts::small_specimen;
use crate::instance::{EvalOptions, Instance, Rechecker};
use crate::search::{Optimization, Options};

const TIME: Features = Features { time: true, numbers: false, number_variables: false, higher_order: false };

fn traces_agree_with_brute_force(count: u64, features: Features) -> Tally {
    let mut tally = Tally::default();
    for mut rng in rounds(count) {
        let (specimen, worlds) = small_specimen(&mut rng, Schema::temporal, features, 8);
        for index in specimen.indexes() {
            let mode = MODES[rng.usize(..3)];
            let disabled = Vec::from_iter(rng.bool().then_some(Optimization::SymmetryBreaking));
            let options = Options { disabled, ..options(mode) };
            let Some(first) = worlds.first(&specimen, index, mode) else { continue };
            let Some(report) = tally.solve(&specimen, index, &options) else { continue };
            let [shortest, found] =
                [first, report.instances.first()].map(|trace| trace.map(|trace| trace.states.len()));
            tally.require(shortest == found, || {
                format!("expected {shortest:?} states, not {found:?}, {}\n{}", settings(&options), specimen.text(index))
            });
        }
    }
    tally
}

#[test]
fn the_shortest_trace_is_that_of_brute_force() {
    traces_agree_with_brute_force(20, TIME).finish(0);
}

#[test]
fn traces_with_integers_agree_with_brute_force() {
    traces_agree_with_brute_force(8, Features { time: true, ..Features::INTEGERS }).finish(0);
}

#[test]
fn traces_with_quantifiers_over_sets_agree_with_brute_force() {
    traces_agree_with_brute_force(5, Features { higher_order: true, ..TIME }).finish(20);
}

/// The same trace with more states before its loop, and the loop written twice.
fn unrolled(trace: &Instance, extra: usize) -> Instance {
    let start = trace.loop_start.expect("it is a trace");
    let (stem, cycle) = trace.states.split_at(start);
    let states = stem.iter().chain(cycle.iter().cycle().take(extra + 2 * cycle.len())).cloned().collect();
    Instance { states, loop_start: Some(start + extra), ..trace.clone() }
}

#[test]
fn unrolling_a_lasso_changes_nothing_for_the_evaluator() {
    let (mut tally, options) = (Tally::default(), EvalOptions::default());
    for mut rng in rounds(10) {
        let (specimen, worlds) = small_specimen(&mut rng, Schema::temporal, TIME, 12);
        for (index, command) in specimen.model.commands.iter().enumerate() {
            let rechecker = Rechecker::new(&specimen.model, command, &options);
            for trace in worlds.0.iter().step_by(worlds.0.len() / 10 + 1) {
                let [short, long] = [trace, &unrolled(trace, rng.usize(8..16))].map(|trace| holds(&rechecker, trace));
                tally.count(short == Some(true));
                tally.require(short.is_some() && short == long, || specimen.text(index));
            }
        }
    }
    tally.finish(0);
}
