//! The states of the instance: which one a position shows, and its sigs and fields as relations.

use std::rc::Rc;

use super::environment::Facts;
use super::evaluator::Evaluator;
use crate::instance::number::Width;
use crate::instance::sets::{Column, Relation, Table, Zone};
use crate::model::{FieldId, Model, NumberType, SigId, SigKind};

impl Evaluator<'_> {
    /// The first position from which an expression's values repeat, and the length of the loop.
    /// Each level of past operators may need one more lap to settle.
    pub(super) fn cycle(&self, past: u32) -> (usize, usize) {
        let states = self.instance.states.len();
        let start = self.instance.loop_start.unwrap_or(states - 1);
        (start + past as usize * (states - start), states - start)
    }

    /// The earliest position at which an expression is sure to have the value that it has at this one.
    pub(super) fn earliest_equal(&self, facts: Facts, position: usize) -> usize {
        if facts.varies { self.fold_position(facts.past, position) } else { 0 }
    }

    pub fn fold_position(&self, past: u32, position: usize) -> usize {
        let (start, length) = self.cycle(past);
        if position < start + length { position } else { start + (position - start) % length }
    }

    pub(super) fn stored_per_state(model: &Model) -> usize {
        model.sigs.len() + model.fields.len() + 2
    }

    fn stored(&mut self, index: usize, state: usize, build: impl FnOnce(&mut Self) -> Rc<Relation>) -> Rc<Relation> {
        let index = state * Self::stored_per_state(self.model) + index;
        if let Some(known) = &self.stored[index] {
            return known.clone();
        }
        let relation = build(self);
        self.stored[index] = Some(relation.clone());
        relation
    }

    /// The least and the greatest member of `Int`, which are 0 and -1 when it is empty.
    pub(super) fn int_ends(&self) -> (i128, i128) {
        let width = Width::signed(self.instance.int_bits);
        if self.instance.int_bits == 0 { (0, -1) } else { (width.min(), width.max()) }
    }

    pub fn sig(&mut self, sig: SigId, position: usize) -> Rc<Relation> {
        let state = if self.model[sig].is_var || sig == SigId::UNIV { self.fold_position(0, position) } else { 0 };
        self.stored(sig.index(), state, |this| match (sig, &this.model[sig].kind) {
            (SigId::UNIV, _) => this.univ(state),
            (SigId::INT, _) => {
                let (low, high) = this.int_ends();
                this.universe.interval(NumberType::Int, low, high)
            }
            (SigId::SEQ_INT, _) => this.universe.interval(NumberType::Int, 0, i128::from(this.instance.seq_length) - 1),
            (_, &SigKind::Machine(kind)) => this.universe.interval(NumberType::Machine(kind), kind.min(), kind.max()),
            _ => this.universe.import(1, &this.instance.states[state].sigs[sig.index()]),
        })
    }

    fn univ(&mut self, state: usize) -> Rc<Relation> {
        let model = self.model;
        let mut atoms = Vec::new();
        for sig in model.sig_ids().filter(|&sig| sig == SigId::STRING || model[sig].kind == SigKind::TopLevel) {
            atoms.extend_from_slice(self.sig(sig, state).table.cells());
        }
        let integers = self.sig(SigId::INT, state);
        self.universe.union(&Relation::listed(Table::new(1, atoms)), &integers)
    }

    pub fn field(&mut self, field: FieldId, position: usize) -> Rc<Relation> {
        let state = if self.model[field].is_var { self.fold_position(0, position) } else { 0 };
        self.stored(self.model.sigs.len() + field.index(), state, |this| {
            this.universe.import(this.model[field].arity, &this.instance.states[state].fields[field.index()])
        })
    }

    pub(super) fn iden(&mut self, position: usize) -> Rc<Relation> {
        let state = self.fold_position(0, position);
        self.stored(Self::stored_per_state(self.model) - 2, state, |this| {
            let univ = this.sig(SigId::UNIV, state);
            this.universe.identity(&univ)
        })
    }

    pub(super) fn successor(&mut self) -> Rc<Relation> {
        self.stored(Self::stored_per_state(self.model) - 1, 0, |this| {
            let (low, high) = this.int_ends();
            let steps = (low < high).then(|| Zone::diagonal(Column::Number(NumberType::Int), low, high, 1));
            this.universe.relation(Table::empty(2), steps.flatten())
        })
    }
}
