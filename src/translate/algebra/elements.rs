//! What a column of a tuple holds: an atom, a constant number, or a number that the solver chooses.

use rustc_hash::FxHashMap;

use super::Algebra;
use crate::circuit::{Lit, Word};
use crate::model::NumberType;

const CONSTANT: u32 = 1 << 30;
const SYMBOLIC: u32 = 2 << 30;

/// Atoms sort first and symbolic numbers last. Two different elements have different values unless one is symbolic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Elem(u32);

impl Elem {
    /// Stands for a word that is yet to be made, or for any word. It sorts after all others.
    pub const PLACEHOLDER: Self = Self(u32::MAX);

    pub fn atom(index: u32) -> Self {
        Self(index)
    }

    pub fn as_atom(self) -> Option<u32> {
        (self.0 < CONSTANT).then_some(self.0)
    }

    pub fn is_number(self) -> bool {
        self.0 >= CONSTANT
    }

    pub fn is_symbolic(self) -> bool {
        self.0 >= SYMBOLIC
    }

    /// Different for each element, and below `3 << 30`.
    pub fn code(self) -> u32 {
        self.0
    }
}

struct Number {
    number_type: NumberType,
    word: Word,
    /// The word is known to be 0 whenever this is false.
    zero_unless: Lit,
}

#[derive(Default)]
pub struct Elements {
    numbers: Vec<Number>,
    known: FxHashMap<(NumberType, Word), Elem>,
}

impl Elements {
    pub fn number(&mut self, number_type: NumberType, word: Word) -> Elem {
        self.guarded_number(number_type, word, Lit::TRUE)
    }

    pub fn constant(&mut self, number_type: NumberType, value: i128) -> Elem {
        self.number(number_type, Word::constant(value))
    }

    /// A number whose word is 0 whenever the guard is false.
    pub fn guarded_number(&mut self, number_type: NumberType, word: Word, zero_unless: Lit) -> Elem {
        *self.known.entry((number_type, word)).or_insert_with_key(|(_, word)| {
            self.numbers.push(Number { number_type, word: word.clone(), zero_unless });
            Elem(if word.is_constant() { CONSTANT } else { SYMBOLIC } | (self.numbers.len() as u32 - 1))
        })
    }

    /// The type and word of a number, and nothing for an atom.
    pub fn get(&self, elem: Elem) -> Option<(NumberType, &Word)> {
        self.entry(elem).map(|number| (number.number_type, &number.word))
    }

    pub fn word_of_type(&self, elem: Elem, wanted: NumberType) -> Option<&Word> {
        self.get(elem).filter(|(number_type, _)| *number_type == wanted).map(|(_, word)| word)
    }

    pub fn zero_unless(&self, elem: Elem) -> Lit {
        self.entry(elem).map_or(Lit::TRUE, |number| number.zero_unless)
    }

    /// The words of all symbolic numbers, oldest first.
    pub fn symbolic_words(&self) -> impl Iterator<Item = &Word> {
        self.numbers.iter().map(|number| &number.word).filter(|word| !word.is_constant())
    }

    fn entry(&self, elem: Elem) -> Option<&Number> {
        elem.is_number().then(|| &self.numbers[(elem.0 & (CONSTANT - 1)) as usize])
    }
}

impl Algebra {
    pub fn same_element(&mut self, a: Elem, b: Elem) -> Lit {
        if a == b || !(a.is_symbolic() || b.is_symbolic()) {
            return Lit::constant(a == b);
        }
        match (self.elements.get(a), self.elements.get(b)) {
            (Some((a_type, a)), Some((b_type, b))) if a_type == b_type => self.circuit.equal(a, b),
            _ => Lit::FALSE,
        }
    }

    pub fn same_tuple(&mut self, a: &[Elem], b: &[Elem]) -> Lit {
        if a.iter().zip(b).any(|(a, b)| a != b && !a.is_symbolic() && !b.is_symbolic()) {
            return Lit::FALSE;
        }
        let same: smallvec::SmallVec<[Lit; 4]> = a.iter().zip(b).map(|(&a, &b)| self.same_element(a, b)).collect();
        self.circuit.all(same)
    }
}
