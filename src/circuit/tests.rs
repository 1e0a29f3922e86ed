//! Every circuit against native arithmetic, and the clauses against the gates.

use num_bigint::BigInt;

use super::{Circuit, Edge, Encoder, Lit, Valuation, Word};
use crate::limits::Watch;
use crate::sat::{Answer, Batsat, Query, Solver};

type Build = fn(&mut Circuit, &Word, &Word, usize) -> Word;
/// Gives nothing where the circuit promises nothing.
type Expect = fn(i128, i128, usize) -> Option<BigInt>;

fn flag(lit: Lit) -> Word {
    Word::unsigned(vec![lit])
}

fn fits(value: &BigInt, width: usize) -> bool {
    let half = BigInt::from(1) << (width - 1);
    -&half <= *value && *value < half
}

fn wrap(value: BigInt, width: usize) -> BigInt {
    let half = BigInt::from(1) << (width - 1);
    ((value + &half) & ((&half << 1) - 1)) - half
}

fn product(a: i128, b: i128) -> BigInt {
    BigInt::from(a) * b
}

const OPERATIONS: [(&str, Build, Expect); 13] = [
    ("add", |c, a, b, _| c.add(a, b), |a, b, _| Some((a + b).into())),
    ("subtract", |c, a, b, _| c.subtract(a, b), |a, b, _| Some((a - b).into())),
    ("negate", |c, a, b, _| c.negate_if(b.sign(), a), |a, b, _| Some(if b < 0 { -a } else { a }.into())),
    ("multiply", |c, a, b, _| c.multiply(a, b), |a, b, _| Some(product(a, b))),
    ("multiply, wrapped", |c, a, b, w| c.multiply_wrapped(a, b, w), |a, b, w| Some(wrap(product(a, b), w))),
    ("quotient", |c, a, b, _| c.divide(a, b).0, |a, b, _| Some(a.checked_div(b).unwrap_or(-a.signum()).into())),
    ("remainder", |c, a, b, _| c.divide(a, b).1, |a, b, _| Some(a.checked_rem(b).unwrap_or(a).into())),
    ("less", |c, a, b, _| flag(c.less(a, b)), |a, b, _| Some((a < b).into())),
    ("equal", |c, a, b, _| flag(c.equal(a, b)), |a, b, _| Some((a == b).into())),
    ("shift left", |c, a, b, _| c.shift_left(a, &b.low_bits(4)), |a, b, _| Some(BigInt::from(a) << (b & 15))),
    ("shift right", |c, a, b, _| c.shift_right(a, &b.low_bits(6)), |a, b, _| Some((a >> (b & 63)).into())),
    (
        "overflow of a sum",
        |c, a, b, w| {
            let sum = c.add(a, b);
            flag(c.exceeds(&sum, w))
        },
        |a, b, w| Some((!fits(&(a + b).into(), w)).into()),
    ),
    (
        "checked product",
        |c, a, b, w| {
            let (value, overflows) = c.multiply_checked(a, b, w);
            Word::from_bits([&[overflows], value.bits()].concat())
        },
        |a, b, w| {
            let operands_fit = fits(&a.into(), w) && fits(&b.into(), w);
            operands_fit.then(|| wrap(product(a, b), w) * 2 + u8::from(!fits(&product(a, b), w)))
        },
    ),
];

/// Checks every operation on operands of these widths and signs.
fn check_operations(operands: [(usize, bool); 2], pairs: &[(i128, i128)]) {
    let width = operands[0].0.max(operands[1].0);
    for (name, build, expect) in OPERATIONS {
        let mut circuit = Circuit::default();
        let [a, b] = operands.map(|(width, is_signed)| {
            Word::from_bits((0..width).map(|_| circuit.input()).collect()).wrapped(width, is_signed)
        });
        let result = build(&mut circuit, &a, &b, width);
        for &(x, y) in pairs {
            let Some(expected) = expect(x, y, width) else { continue };
            let input = |gate: usize| if gate <= operands[0].0 { x >> (gate - 1) } else { y >> (gate - 1 - operands[0].0) } & 1 == 1;
            let valuation = Valuation::simulate(&circuit, input);
            let bits = result.bits().iter().rev().map(|&bit| i8::from(valuation.holds(bit)));
            let value =
                bits.enumerate().fold(BigInt::ZERO, |sum, (place, bit)| sum * 2 + if place == 0 { -bit } else { bit });
            assert_eq!(value, expected, "{name} of {x} and {y} as {operands:?}");
        }
    }
}

fn values((width, is_signed): (usize, bool)) -> std::ops::Range<i128> {
    if is_signed { -(1 << (width - 1))..1 << (width - 1) } else { 0..1 << width }
}

fn check_all_pairs(operands: [(usize, bool); 2]) {
    let pairs: Vec<_> = values(operands[0]).flat_map(|x| values(operands[1]).map(move |y| (x, y))).collect();
    check_operations(operands, &pairs);
}

#[test]
fn arithmetic_is_right_on_all_pairs_up_to_six_bits() {
    (1..=6).for_each(|width| check_all_pairs([(width, true); 2]));
}

#[test]
fn arithmetic_is_right_on_mixed_widths_and_signs() {
    let kinds = || (1..=4).flat_map(|width| [(width, true), (width, false)]);
    kinds().for_each(|a| kinds().for_each(|b| check_all_pairs([a, b])));
}

#[test]
fn constant_words_fold_to_the_right_value_on_all_eight_bit_pairs() {
    let mut circuit = Circuit::default();
    for is_signed in [true, false] {
        for (x, y) in values((8, is_signed)).flat_map(|x| values((8, is_signed)).map(move |y| (x, y))) {
            let (a, b) = (Word::constant(x), Word::constant(y));
            let (quotient, remainder) = circuit.divide(&a, &b);
            let results = [circuit.add(&a, &b), circuit.subtract(&a, &b), quotient, remainder].map(|word| word.value());
            let expected = [x + y, x - y, x.checked_div(y).unwrap_or(-x.signum()), x.checked_rem(y).unwrap_or(x)];
            assert_eq!(results, expected.map(Some), "{x} and {y}");
            let wrapped = circuit.multiply_wrapped(&a, &b, 8).value();
            assert_eq!(wrapped, Some((x as i8).wrapping_mul(y as i8).into()), "{x} times {y}");
        }
    }
}

#[test]
fn arithmetic_is_right_on_edge_and_random_values_up_to_64_bits() {
    let mut random = fastrand::Rng::with_seed(1);
    for kind in [(7, true), (8, false), (16, true), (31, true), (32, false), (64, true), (64, false)] {
        let std::ops::Range { start, end } = values(kind);
        let root = 1 << ((kind.0 - 1) / 2);
        let edges = [start, start + 1, -root, -1, 0, 1, root, 2 * root, end - 1].map(|edge| edge.max(start));
        let mut pairs: Vec<_> = edges.iter().flat_map(|&x| edges.map(|y| (x, y))).collect();
        let mut any_size = || random.i128(start..end) >> random.usize(..kind.0);
        pairs.extend((0..60).map(|_| (any_size(), any_size())));
        check_operations([kind; 2], &pairs);
    }
}

#[test]
fn counters_agree_with_counting() {
    for length in 0..=9 {
        let mut circuit = Circuit::default();
        let inputs: Vec<Lit> = (0..length).map(|_| circuit.input()).collect();
        let lits = [&inputs[..], &[Lit::TRUE, Lit::FALSE]].concat();
        let (binary, is_lone) = (circuit.count(&lits), circuit.at_most_one(&inputs));
        let thresholds: Vec<Lit> = (0..length + 3).map(|count| circuit.at_least(&lits, count)).collect();
        for chosen in 0..1_u32 << length {
            let valuation = Valuation::simulate(&circuit, |gate| chosen >> (gate - 1) & 1 == 1);
            let count = i128::from(chosen.count_ones()) + 1;
            assert_eq!(valuation.word(&binary).value(), Some(count));
            assert_eq!(valuation.holds(is_lone), count <= 2);
            (0..).zip(&thresholds).for_each(|(least, &lit)| assert_eq!(valuation.holds(lit), count >= least));
        }
    }
}

const INPUTS: usize = 6;

fn add_random_gates(circuit: &mut Circuit, lits: &mut Vec<Lit>, random: &mut fastrand::Rng) {
    let kind = random.u8(..8);
    let mut pick = || lits[random.usize(..lits.len())].signed(random.bool());
    let [a, b, c, d] = [(); 4].map(|()| pick());
    let gates = match kind {
        0 => vec![circuit.all([a, b, c])],
        1 => vec![circuit.and(a, b)],
        2 => vec![circuit.xor(a, b)],
        3 => vec![circuit.ite(a, b, c)],
        4 => vec![circuit.majority([a, b, c])],
        5 => circuit.unary_count(&[a, b, c, d], 3),
        6 => {
            let only_b = circuit.and(b, !a);
            vec![circuit.select(&[(a, c), (only_b, d)])]
        }
        _ => {
            let mut row =
                || (0..3).map(|target| (target, pick())).filter(|edge| edge.1 != Lit::FALSE).collect::<Vec<Edge>>();
            let paths = circuit.closure(vec![row(), row(), row()]);
            paths.iter().flatten().map(|path| path.1).collect()
        }
    };
    lits.extend(gates);
}

#[test]
fn clauses_admit_exactly_the_inputs_that_make_a_gate_true() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..150 {
        let (mut circuit, mut encoder, mut solver) = (Circuit::default(), Encoder::default(), Batsat::new());
        let inputs: Vec<Lit> = (0..INPUTS).map(|_| circuit.input()).collect();
        let variables: Vec<i32> = inputs.iter().map(|&input| encoder.reserve(&circuit, input)).collect();
        let (mut lits, mut roots) = ([&inputs[..], &[Lit::TRUE]].concat(), Vec::new());
        // Several rounds, since a gate that was folded away may be needed again.
        for _ in 0..3 {
            (0..6).for_each(|_| add_random_gates(&mut circuit, &mut lits, &mut random));
            let [a, b, assumed] = [1, 2, 3].map(|back| lits[lits.len() - back].signed(random.bool()));
            roots.push(circuit.or(a, b));
            let switch =
                encoder.encode(&mut circuit, &roots[roots.len() - 1..], &[assumed], &Watch::default()).unwrap();
            solver.add(&encoder.take_clauses(), encoder.variable_count);
            for chosen in 0..1 << INPUTS {
                let valuation = Valuation::simulate(&circuit, |gate| chosen >> (gate - 1) & 1 == 1);
                let values = variables
                    .iter()
                    .enumerate()
                    .map(|(index, &variable)| if chosen >> index & 1 == 1 { variable } else { -variable });
                let answer =
                    solver.solve(&Query { assumptions: values.chain(switch.clone()).collect(), ..Query::default() });
                let expected = roots.iter().chain([&assumed]).all(|&lit| valuation.holds(lit));
                assert_eq!(matches!(answer, Answer::Sat(_)), expected);
            }
        }
    }
}
