//! Machine operations against Rust's own.

use fastrand::Rng;

use super::harness::{MODES, Specimen, Tally, options, rounds};
use super::schemas::Schema;
use crate::instance::{EvalOptions, Evaluated, Instance, evaluate_text};
use crate::model::{MachineType, Overflow};

const BINARY: [&str; 10] =
    ["plus", "minus", "mul", "div", "rem", "bitAnd", "bitOr", "bitXor", "shiftLeft", "shiftRight"];

/// Runs the body with `$type` as the Rust type of a machine type.
macro_rules! with_native {
    ($machine:expr, $type:ident => $body:expr) => {
        with_native!($machine, $type, $body, true 8 i8, true 16 i16, true 32 i32, true 64 i64,
            false 8 u8, false 16 u16, false 32 u32, false 64 u64)
    };
    ($machine:expr, $type:ident, $body:expr, $($signed:literal $bits:literal $native:ty),*) => {
        match ($machine.signed, $machine.bits) {
            $(($signed, $bits) => {
                type $type = $native;
                $body
            })*
            _ => unreachable!("there are eight machine types"),
        }
    };
}

/// `None` for a zero divisor. A shift amount is `b` read as unsigned.
fn native(machine: MachineType, function: &str, a: i128, b: i128) -> Option<i128> {
    let amount = u32::try_from(converted(unsigned(machine), b)).unwrap_or(u32::MAX);
    with_native!(machine, Native => {
        let (a, b) = (a as Native, b as Native);
        Some(i128::from(match function {
            "div" | "rem" if b == 0 => return None,
            "plus" => a.wrapping_add(b),
            "minus" => a.wrapping_sub(b),
            "mul" => a.wrapping_mul(b),
            "div" => a.wrapping_div(b),
            "rem" => a.wrapping_rem(b),
            "bitAnd" => a & b,
            "bitOr" => a | b,
            "bitXor" => a ^ b,
            "shiftLeft" => a.unbounded_shl(amount),
            "shiftRight" => a.unbounded_shr(amount),
            "negate" => a.wrapping_neg(),
            _ => !a,
        }))
    })
}

fn converted(machine: MachineType, value: i128) -> i128 {
    with_native!(machine, Native => i128::from(value as Native))
}

fn unsigned(machine: MachineType) -> MachineType {
    MachineType { signed: false, ..machine }
}

fn all_types() -> impl Iterator<Item = MachineType> {
    [8, 16, 32, 64].into_iter().flat_map(|bits| [true, false].map(|signed| MachineType { signed, bits }))
}

fn name(machine: MachineType) -> String {
    format!("{}Int{}", if machine.signed { "" } else { "U" }, machine.bits)
}

fn convert(machine: MachineType, operand: impl std::fmt::Display) -> String {
    format!("{}[{operand}]", name(machine).to_lowercase())
}

fn call(machine: MachineType, function: &str) -> String {
    let right = if function.starts_with("shift") { convert(unsigned(machine), "b") } else { "b".to_owned() };
    format!("{function}[a, {right}]")
}

fn operand(rng: &mut Rng, machine: MachineType) -> i128 {
    let (min, max, bits) = (machine.min(), machine.max(), i128::from(machine.bits));
    let edges =
        [min, min + 1, max - 1, max, 0, 1, 2, converted(machine, -1), bits - 1, bits, rng.i128(..).rem_euclid(bits)];
    if rng.bool() { edges[rng.usize(..edges.len())] } else { rng.i128(min..=max) }
}

/// Formulas that are all true of `a` and `b` in a mode.
fn truths(rng: &mut Rng, machine: MachineType, a: i128, b: i128, mode: Overflow) -> Vec<String> {
    let by_zero = |function| if function == "rem" { a } else { converted(machine, -a.signum()) };
    let result = |function| native(machine, function, a, b).or((mode == Overflow::Wrap).then(|| by_zero(function)));
    let equation = |left: String, function| Some(format!("{left} = {}", convert(machine, result(function)?)));
    let mut truths: Vec<_> =
        BINARY.iter().filter_map(|&function| equation(call(machine, function), function)).collect();
    truths.extend(["negate", "bitNot"].iter().filter_map(|&function| equation(format!("{function}[a]"), function)));
    let orders = [("<", a < b), ("=<", a <= b), (">", a > b), (">=", a >= b), ("=", a == b)];
    truths.extend(orders.map(|(operator, holds)| format!("{}a {operator} b", if holds { "" } else { "not " })));
    let target = all_types().nth(rng.usize(..8)).expect("there are eight");
    truths.push(format!("{} = {}", convert(target, "a"), convert(target, converted(target, a))));
    truths
}

fn schema() -> Schema {
    Schema { text: "open util/machine\n".to_owned(), ..Schema::default() }
}

fn empty_instance(specimen: &Specimen) -> Instance {
    let mut worlds = super::brute_force::Worlds::of(specimen, 1).expect("there is nothing to choose");
    worlds.0.remove(0)
}

#[test]
fn the_solver_and_the_evaluator_compute_what_rust_does() {
    let mut tally = Tally::default();
    for (mut rng, machine) in rounds(16).zip(all_types().collect::<Vec<_>>().into_iter().cycle()) {
        let (a, b, mode) = (operand(&mut rng, machine), operand(&mut rng, machine), MODES[rng.usize(..3)]);
        let truths = truths(&mut rng, machine, a, b, mode);
        let operands = format!("a, b: {} | a = {} and b = {}", name(machine), convert(machine, a), convert(machine, b));
        let all = truths.join(" and ");
        let commands =
            [format!("run {{ some {operands} and {all} }}"), format!("check {{ all {operands} implies {all} }}")];
        let specimen = Specimen::new(&schema(), commands);
        tally.expect(&specimen, 1, &options(mode), true);
        tally.expect(&specimen, 2, &options(mode), false);
        let text = format!("all {operands} implies {all}");
        let options = EvalOptions { overflow: mode, ..EvalOptions::default() };
        let value = evaluate_text(&specimen.model, &empty_instance(&specimen), &text, 0, &options);
        tally.require(matches!(value, Ok(Evaluated::Formula(true))), || format!("not true in {mode:?}: {text}"));
    }
    tally.finish(0);
}

#[test]
fn the_evaluator_computes_what_rust_does_on_all_pairs_of_bytes() {
    use crate::instance::Width;
    use crate::model::Arithmetic::*;
    let operators = [Add, Subtract, Multiply, Divide, Remainder, BitAnd, BitOr, BitXor, BitShiftLeft, BitShiftRight];
    for machine in all_types().take(2) {
        let values = || machine.min()..=machine.max();
        for (operator, function) in operators.into_iter().zip(BINARY) {
            for (a, b) in values().flat_map(|a| values().map(move |b| (a, b))) {
                let right = if matches!(operator, BitShiftLeft | BitShiftRight) { b & 0xFF } else { b };
                let computed = Width::from(machine).apply_machine(operator, &a.into(), &right.into());
                assert_eq!(computed.exact, native(machine, function, a, b).map(Into::into), "{function}[{a}, {b}]");
            }
        }
    }
}
