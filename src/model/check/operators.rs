//! The table of operators on numbers against the types of their operands.

use crate::model::{Arithmetic, Comparison, MachineType, NumberType};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Arithmetic(Arithmetic),
    Negate,
    BitNot,
    Compare(Comparison),
    ToMachine(MachineType),
    ToInt,
}

/// Which rows of the table a module's name for an operator stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Family {
    Int,
    Machine,
}

/// One row of the table, with its types filled in.
#[derive(Clone, Copy, Debug)]
pub struct Typing {
    /// A unary operator has its operand's type twice.
    pub operands: [NumberType; 2],
    /// `None` for a formula.
    pub result: Option<NumberType>,
}

pub const BIT_OPERATORS: [(&str, Operator); 6] = [
    ("bitAnd", Operator::Arithmetic(Arithmetic::BitAnd)),
    ("bitOr", Operator::Arithmetic(Arithmetic::BitOr)),
    ("bitXor", Operator::Arithmetic(Arithmetic::BitXor)),
    ("bitNot", Operator::BitNot),
    ("shiftLeft", Operator::Arithmetic(Arithmetic::BitShiftLeft)),
    ("shiftRight", Operator::Arithmetic(Arithmetic::BitShiftRight)),
];

pub const ARITHMETIC_OPERATORS: [(&str, Operator); 8] = [
    ("plus", Operator::Arithmetic(Arithmetic::Add)),
    ("add", Operator::Arithmetic(Arithmetic::Add)),
    ("minus", Operator::Arithmetic(Arithmetic::Subtract)),
    ("sub", Operator::Arithmetic(Arithmetic::Subtract)),
    ("mul", Operator::Arithmetic(Arithmetic::Multiply)),
    ("div", Operator::Arithmetic(Arithmetic::Divide)),
    ("rem", Operator::Arithmetic(Arithmetic::Remainder)),
    ("negate", Operator::Negate),
];

impl Operator {
    pub fn operand_count(self) -> usize {
        if matches!(self, Self::Arithmetic(_) | Self::Compare(_)) { 2 } else { 1 }
    }

    /// The table. Every combination that it leaves out is a type error.
    pub fn typing(self, operands: [NumberType; 2]) -> Option<Typing> {
        use Arithmetic::{ShiftLeft, ShiftRight, ShiftRightZeros};
        use NumberType::{Int, Machine};
        let result = match (self, operands) {
            (Self::Compare(_), [left, right]) if left == right => None,
            (Self::Arithmetic(_), [Int, Int]) => Some(Int),
            (Self::Arithmetic(ShiftLeft | ShiftRight | ShiftRightZeros), _) => return None,
            (Self::Arithmetic(_), [left, right]) if right == self.right_operand_for(left) => Some(left),
            (Self::Negate | Self::BitNot, [operand, _]) => Some(operand),
            (Self::ToMachine(target), _) => Some(Machine(target)),
            (Self::ToInt, [Machine(_), _]) => Some(Int),
            _ => return None,
        };
        Some(Typing { operands, result })
    }

    /// The type that the right operand needs, given that of the left one.
    pub fn right_operand_for(self, left: NumberType) -> NumberType {
        match (self, left) {
            (Self::Arithmetic(Arithmetic::BitShiftLeft | Arithmetic::BitShiftRight), NumberType::Machine(shifted)) => {
                NumberType::Machine(MachineType { signed: false, ..shifted })
            }
            _ => left,
        }
    }

    /// How the operator is written.
    pub fn name(self) -> String {
        let symbol = match self {
            Self::Compare(Comparison::Less) => "<",
            Self::Compare(Comparison::LessOrEqual) => "=<",
            Self::Compare(Comparison::Greater) => ">",
            Self::Compare(Comparison::GreaterOrEqual) => ">=",
            Self::Arithmetic(Arithmetic::ShiftLeft) => "<<",
            Self::Arithmetic(Arithmetic::ShiftRight) => ">>",
            Self::Arithmetic(Arithmetic::ShiftRightZeros) => ">>>",
            Self::ToMachine(target) => return conversion_name(NumberType::Machine(target)),
            Self::ToInt => return conversion_name(NumberType::Int),
            _ => ARITHMETIC_OPERATORS
                .iter()
                .chain(&BIT_OPERATORS)
                .find(|(_, known)| *known == self)
                .map_or("", |(name, _)| name),
        };
        symbol.to_owned()
    }
}

impl Typing {
    pub fn family(self) -> Family {
        let is_int = self.operands.into_iter().chain(self.result).all(|number| number == NumberType::Int);
        if is_int { Family::Int } else { Family::Machine }
    }
}

pub fn machine_types() -> impl Iterator<Item = MachineType> {
    [true, false].into_iter().flat_map(|signed| [8, 16, 32, 64].map(|bits| MachineType { signed, bits }))
}

pub fn type_name(number: NumberType) -> String {
    match number {
        NumberType::Int => "Int".to_owned(),
        NumberType::Machine(MachineType { signed, bits }) => format!("{}Int{bits}", if signed { "" } else { "U" }),
    }
}

/// The function that converts to this type.
pub fn conversion_name(number: NumberType) -> String {
    if number == NumberType::Int { "toInt".to_owned() } else { type_name(number).to_lowercase() }
}
