//! Integers of any size, and the arithmetic of the language on them.

use std::cmp::Ordering;
use std::fmt;
use std::rc::Rc;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::model::{Arithmetic, MachineType};

/// `Big` holds only what `Small` cannot, so equal numbers have one form.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Number {
    Small(i128),
    Big(Rc<BigInt>),
}

impl From<i128> for Number {
    fn from(value: i128) -> Self {
        Self::Small(value)
    }
}

impl From<usize> for Number {
    fn from(value: usize) -> Self {
        Self::Small(value as i128)
    }
}

impl Number {
    pub const ZERO: Self = Self::Small(0);
    pub const ONE: Self = Self::Small(1);

    pub fn small(&self) -> Option<i128> {
        match self {
            Self::Small(value) => Some(*value),
            Self::Big(_) => None,
        }
    }

    fn big(&self) -> BigInt {
        match self {
            Self::Small(value) => BigInt::from(*value),
            Self::Big(value) => (**value).clone(),
        }
    }

    fn combine(&self, other: &Self, small: fn(i128, i128) -> Option<i128>, big: fn(BigInt, BigInt) -> BigInt) -> Self {
        if let (Self::Small(a), Self::Small(b)) = (self, other)
            && let Some(result) = small(*a, *b)
        {
            return Self::Small(result);
        }
        let result = big(self.big(), other.big());
        result.to_i128().map_or_else(|| Self::Big(Rc::new(result)), Self::Small)
    }

    pub fn plus(&self, other: &Self) -> Self {
        self.combine(other, i128::checked_add, |a, b| a + b)
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.combine(other, i128::checked_sub, |a, b| a - b)
    }

    pub fn times(&self, other: &Self) -> Self {
        self.combine(other, i128::checked_mul, |a, b| a * b)
    }

    /// Rounds towards zero. The divisor is not zero.
    pub fn quotient(&self, divisor: &Self) -> Self {
        self.combine(divisor, i128::checked_div, |a, b| a / b)
    }

    fn remainder(&self, divisor: &Self) -> Self {
        self.combine(divisor, i128::checked_rem, |a, b| a % b)
    }

    /// Rounds down. The amount is below 64.
    fn halved(&self, amount: i128) -> Self {
        let power = Self::Small(1 << amount);
        let low_bits = self.combine(&power, |a, b| Some(a & (b - 1)), |a, b| a & (b - 1));
        self.minus(&low_bits).quotient(&power)
    }

    /// The smallest two's-complement width that holds this number.
    pub fn bits_needed(&self) -> u64 {
        let magnitude = if *self < Self::ZERO { -self.big() - 1 } else { self.big() };
        magnitude.bits() + 1
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Small(a), Self::Small(b)) => a.cmp(b),
            _ => self.big().cmp(&other.big()),
        }
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Small(value) => value.fmt(f),
            Self::Big(value) => value.fmt(f),
        }
    }
}

/// A width of 1 to 64 bits, signed or not.
#[derive(Clone, Copy, Debug)]
pub struct Width {
    bits: u32,
    is_signed: bool,
}

/// The result of one operation, before the mode decides what to make of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Computed {
    /// `None` when there is no true result, as for a division by zero.
    pub exact: Option<Number>,
    pub wrapped: i128,
}

impl Computed {
    pub fn fits(&self) -> bool {
        self.exact == Some(Number::Small(self.wrapped))
    }
}

impl From<MachineType> for Width {
    fn from(machine: MachineType) -> Self {
        Self { bits: machine.bits.into(), is_signed: machine.signed }
    }
}

impl Width {
    pub fn signed(bits: u32) -> Self {
        Self { bits: bits.clamp(1, 64), is_signed: true }
    }

    pub fn min(self) -> i128 {
        if self.is_signed { -(1 << (self.bits - 1)) } else { 0 }
    }

    pub fn max(self) -> i128 {
        self.min() + self.mask()
    }

    fn mask(self) -> i128 {
        (1 << self.bits) - 1
    }

    pub fn holds(self, number: &Number) -> bool {
        number.small().is_some_and(|value| self.min() <= value && value <= self.max())
    }

    fn reduce(self, value: i128) -> i128 {
        (value.wrapping_sub(self.min()) & self.mask()) + self.min()
    }

    pub fn wrap(self, number: &Number) -> i128 {
        match number {
            Number::Small(value) => self.reduce(*value),
            Number::Big(value) => {
                self.reduce((&**value & BigInt::from(self.mask())).to_i128().expect("at most 64 bits are left"))
            }
        }
    }

    pub fn computed(self, exact: Number) -> Computed {
        Computed { wrapped: self.wrap(&exact), exact: Some(exact) }
    }

    /// An operation on `Int`.
    pub fn apply(self, operator: Arithmetic, a: &Number, b: &Number) -> Computed {
        use Arithmetic::*;
        match operator {
            Add => self.computed(a.plus(b)),
            Subtract => self.computed(a.minus(b)),
            Multiply => self.computed(a.times(b)),
            Divide if *b == Number::ZERO => Computed { exact: None, wrapped: self.reduce(b.cmp(a) as i128) },
            Remainder if *b == Number::ZERO => Computed { exact: None, wrapped: self.wrap(a) },
            Divide => self.computed(a.quotient(b)),
            Remainder => self.computed(a.remainder(b)),
            ShiftLeft | ShiftRight | ShiftRightZeros => self.shift(operator, a, b),
            BitAnd | BitOr | BitXor | BitShiftLeft | BitShiftRight => {
                let wrapped = self.reduce(self.on_pattern(operator, self.wrap(a), self.wrap(b)));
                Computed { exact: (self.holds(a) && self.holds(b)).then_some(wrapped.into()), wrapped }
            }
        }
    }

    /// An operation on a machine type, where only a zero divisor leaves no result.
    pub fn apply_machine(self, operator: Arithmetic, a: &Number, b: &Number) -> Computed {
        let amount = || b.small().unwrap_or(i128::MAX).clamp(0, self.bits.into());
        let wrapped = match operator {
            Arithmetic::BitShiftLeft => self.reduce(self.wrap(a) << amount()),
            Arithmetic::BitShiftRight => self.wrap(a) >> amount(),
            _ => match self.apply(operator, a, b) {
                undefined @ Computed { exact: None, .. } => return undefined,
                Computed { wrapped, .. } => wrapped,
            },
        };
        self.computed(wrapped.into())
    }

    fn shift(self, operator: Arithmetic, a: &Number, amount: &Number) -> Computed {
        let low_bits = self.wrap(amount) & i128::from(self.bits.next_power_of_two() - 1);
        let wrapped = self.reduce(match operator {
            Arithmetic::ShiftLeft => self.wrap(a) << low_bits,
            Arithmetic::ShiftRight => self.wrap(a) >> low_bits,
            _ => (self.wrap(a) & self.mask()) >> low_bits,
        });
        let amount = amount.small().filter(|amount| (0..self.bits.into()).contains(amount));
        let exact = amount.and_then(|amount| match operator {
            Arithmetic::ShiftLeft => Some(a.times(&Number::Small(1 << amount))),
            Arithmetic::ShiftRight => Some(a.halved(amount)),
            _ => self.holds(a).then_some(wrapped.into()),
        });
        Computed { exact, wrapped }
    }

    /// The functions of `util/bits`.
    fn on_pattern(self, operator: Arithmetic, a: i128, b: i128) -> i128 {
        match operator {
            Arithmetic::BitAnd => a & b,
            Arithmetic::BitOr => a | b,
            Arithmetic::BitXor => a ^ b,
            _ if b.abs() >= self.bits.into() => 0,
            _ if (operator == Arithmetic::BitShiftLeft) == (b >= 0) => a << b.abs(),
            _ => a >> b.abs(),
        }
    }
}
