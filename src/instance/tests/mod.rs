//! Tests of the evaluator on instances that are written out, so that the solver plays no part.

mod isomorphism;
mod queries;
mod rechecks;

use super::{Atom, AtomId, EvalOptions, Instance, State, TupleSet, Value, Witness};
use crate::model::{Model, Overflow, SigId, SigKind, VarId, load_text};

/// A model, and an instance of it under construction. `A0` is an atom of `A`, and `A0>3` a tuple.
struct Sketch {
    model: Model,
    instance: Instance,
}

impl Sketch {
    fn new(text: &str, int_bits: u32) -> Self {
        let model = load_text(text).unwrap_or_else(|error| panic!("{:#?}", error.diagnostics));
        let instance = Instance {
            atoms: Vec::new(),
            int_bits,
            number_bits: int_bits,
            seq_length: 4,
            states: Vec::new(),
            loop_start: None,
            witnesses: Vec::new(),
            hints: Vec::new(),
        };
        Self { model, instance }
    }

    /// Adds a state such as `A: A0 A1; f: A0>A1`.
    fn state(mut self, text: &str) -> Self {
        let empty = |count| vec![TupleSet::default(); count];
        let mut state = State { sigs: empty(self.model.sigs.len()), fields: empty(self.model.fields.len()) };
        for (name, tuples) in text.split(';').filter_map(|part| part.split_once(':')) {
            let tuples = self.tuples(tuples);
            match self.model.sigs.iter().position(|sig| sig.name == name.trim()) {
                Some(sig) => state.sigs[sig] = tuples,
                None => {
                    state.fields[self.model.fields.iter().position(|field| field.name == name.trim()).unwrap()] = tuples
                }
            }
        }
        self.instance.states.push(state);
        self
    }

    fn looping_to(mut self, state: usize) -> Self {
        self.instance.loop_start = Some(state);
        self
    }

    fn witness(mut self, name: &str, tuples: &str) -> Self {
        let (var, value) = (Some(self.var(name)), self.tuples(tuples));
        self.instance.witnesses.push(Witness { name: name.to_owned(), var, is_of_command: true, value });
        self
    }

    fn hint(mut self, name: &str, tuples: &str) -> Self {
        let hint = (self.var(name), self.tuples(tuples));
        self.instance.hints.push(hint);
        self
    }

    fn var(&self, name: &str) -> VarId {
        let is_own = |var: &crate::model::Var| var.name == name && !self.model.sources.is_standard(var.span);
        VarId(self.model.vars.iter().rposition(is_own).expect("the variable is declared") as u32)
    }

    fn tuples(&mut self, text: &str) -> TupleSet {
        text.split_whitespace().map(|tuple| tuple.split('>').map(|value| self.value(value)).collect()).collect()
    }

    fn value(&mut self, text: &str) -> Value {
        if let Ok(number) = text.parse() {
            return Value::Int(number);
        }
        let stem = text.trim_end_matches(|c: char| c.is_ascii_digit());
        let name = format!("{stem}${}", &text[stem.len()..]);
        let is_owner =
            |&sig: &SigId| self.model[sig].name == stem && !matches!(self.model[sig].kind, SigKind::Subset { .. });
        let sig = self.model.sig_ids().find(is_owner).expect("the atom is named after a sig");
        let atoms = &mut self.instance.atoms;
        let index = atoms.iter().position(|atom| atom.name == name).unwrap_or_else(|| {
            atoms.push(Atom { name, sig });
            atoms.len() - 1
        });
        Value::Atom(AtomId(index as u32))
    }
}

fn in_mode(overflow: Overflow) -> EvalOptions {
    EvalOptions { overflow, ..EvalOptions::default() }
}
