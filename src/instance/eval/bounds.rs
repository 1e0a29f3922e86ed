//! Whether a relation fits a bound with multiplicities. The product of the bound's sides is never built for a listed
//! relation, so a side may be of any size. `None` means that a relation is too large to tell.

use std::rc::Rc;

use super::evaluator::Evaluator;
use super::program::{Shape, ShapeKind};
use crate::instance::number::Number;
use crate::instance::sets::{Cell, Content, Relation, Table};
use crate::limits::recurse;
use crate::model::Multiplicity;

/// The most tuples that are listed to check the marks of an arrow.
const MAX_MARKED: usize = 1 << 16;

pub fn allows(multiplicity: Multiplicity, count: usize) -> bool {
    match multiplicity {
        Multiplicity::Set => true,
        Multiplicity::Some => count >= 1,
        Multiplicity::Lone => count <= 1,
        Multiplicity::One => count == 1,
    }
}

impl Evaluator<'_> {
    pub(super) fn fits(&mut self, member: &Rc<Relation>, shape: &Shape, sides: &[Rc<Relation>]) -> Option<bool> {
        let is_inside = if member.is_listed() {
            member.table.rows().all(|row| self.is_in_product(row, sides))
        } else {
            let product = self.product(sides)?;
            self.universe.is_subset(member, &product)
        };
        match shape.kind {
            _ if !is_inside || !shape.has_marks => Some(is_inside),
            ShapeKind::Plain(multiplicity) => Some(allows(multiplicity, self.universe.count_to_two(member))),
            ShapeKind::Arrow { .. } => {
                let member = self.universe.list(member, MAX_MARKED)?;
                self.obeys_marks(&member.table, shape, sides)
            }
        }
    }

    pub(super) fn product(&mut self, sides: &[Rc<Relation>]) -> Option<Rc<Relation>> {
        sides[1..].iter().try_fold(sides[0].clone(), |product, side| self.universe.product(&product, side))
    }

    fn is_in_product(&self, mut row: &[Cell], sides: &[Rc<Relation>]) -> bool {
        sides.iter().all(|side| row.split_off(..side.arity()).is_some_and(|part| self.universe.contains(side, part)))
    }

    /// The table lies within the sides.
    fn obeys_marks(&mut self, table: &Table, shape: &Shape, sides: &[Rc<Relation>]) -> Option<bool> {
        let (halves, marks, is_sequence) = match &shape.kind {
            ShapeKind::Plain(multiplicity) => return Some(allows(*multiplicity, table.len())),
            ShapeKind::Arrow { halves, marks, is_sequence } => (halves, marks, *is_sequence),
        };
        let [left, right] = &**halves;
        let demands = |mark: Multiplicity, half: &Shape| mark != Multiplicity::Set || half.has_marks;
        recurse(|| {
            Some(
                (!is_sequence || self.has_no_gaps(table))
                    && (!demands(marks[1], right) || self.images_obey(table, left, marks[1], right, sides)?)
                    && (!demands(marks[0], left)
                        || self.images_obey(&table.rotate(left.arity), right, marks[0], left, sides)?),
            )
        })
    }

    /// Whether each tuple of `keys` has an image in the table that obeys the mark and the marks of `images`.
    fn images_obey(
        &mut self,
        table: &Table,
        keys: &Shape,
        mark: Multiplicity,
        images: &Shape,
        sides: &[Rc<Relation>],
    ) -> Option<bool> {
        let mut used_keys = 0usize;
        for group in table.groups(keys.arity) {
            used_keys += 1;
            if !allows(mark, group.len() / table.arity()) {
                return Some(false);
            }
            if images.has_marks {
                let cells = group.chunks_exact(table.arity()).flat_map(|row| &row[keys.arity..]).copied().collect();
                if !self.obeys_marks(&Table::new(images.arity, cells), images, sides)? {
                    return Some(false);
                }
            }
        }
        if allows(mark, 0) && self.obeys_marks(&Table::empty(images.arity), images, sides)? {
            return Some(true);
        }
        let mut key_sides = sides[keys.sides.clone()].iter();
        let all_keys = key_sides.try_fold(Number::ONE, |size, side| Some(size.times(&self.universe.count(side)?)))?;
        Some(all_keys == used_keys.into())
    }

    /// Whether the first column, which holds no negative number, is 0 to some k.
    fn has_no_gaps(&self, table: &Table) -> bool {
        let used = Number::from(table.groups(1).count());
        table.rows().all(|row| matches!(self.universe.content(row[0]), Content::Number(_, index) if *index < used))
    }
}
