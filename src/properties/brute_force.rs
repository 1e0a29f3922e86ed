//! Lists every instance within a command's scopes, without the solver.

use super::harness::Specimen;
use crate::instance::{Atom, AtomId, EvalOptions, Instance, Recheck, Rechecker, State, TupleSet, Value};
use crate::model::{Bound, FieldId, FieldValue, Model, Multiplicity, Overflow, SigId, SigKind};
use crate::problem::Scopes;

/// The instances of a specimen's declarations, the shortest traces first.
pub struct Worlds(pub Vec<Instance>);

impl Worlds {
    /// `None` when there are more than `limit` candidates to try.
    pub fn of(specimen: &Specimen, limit: usize) -> Option<Self> {
        let (model, command) = (&specimen.model, &specimen.model.commands[0]);
        let scopes = &Scopes::derive(model, command, None).expect("generated scopes are valid");
        let lengths = scopes.steps.map_or(1..=1, |steps| steps.min..=steps.max.expect("the steps are bounded"));
        let populations = populations(model, scopes);
        let spaces =
            lengths.flat_map(|states| populations.iter().map(move |atoms| Space::new(model, scopes, atoms, states)));
        let spaces: Vec<_> = spaces.map(Space::with_choices).collect();
        if spaces.iter().fold(0usize, |total, space| total.saturating_add(space.size())) > limit {
            return None;
        }
        let options = EvalOptions::default();
        let rechecker = Rechecker::new(model, command, &options);
        let candidates = spaces.iter().flat_map(|space| (0..space.size()).map(|code| space.instance(code)));
        let is_valid = |instance: &Instance| has_no_idle_atom(instance) && holds(&rechecker, instance) == Some(true);
        Some(Self(candidates.filter(is_valid).collect()))
    }

    /// The first instance of a command. The outer `None` says that the evaluator could not be sure.
    pub fn first(&self, specimen: &Specimen, index: usize, overflow: Overflow) -> Option<Option<&Instance>> {
        let options = EvalOptions { overflow, ..EvalOptions::default() };
        let rechecker = Rechecker::new(&specimen.model, &specimen.model.commands[index], &options);
        for world in &self.0 {
            if holds(&rechecker, world)? {
                return Some(Some(world));
            }
        }
        Some(None)
    }
}

/// `None` when the answer would rest on samples.
pub fn holds(rechecker: &Rechecker, instance: &Instance) -> Option<bool> {
    match rechecker.check(instance) {
        Ok(Recheck::Confirmed { is_sampled: false }) => Some(true),
        Ok(Recheck::Violated { .. }) => Some(false),
        Ok(Recheck::Confirmed { is_sampled: true }) | Err(_) => None,
    }
}

fn has_no_idle_atom(instance: &Instance) -> bool {
    instance.atoms.iter().enumerate().all(|(index, atom)| {
        let tuple = vec![Value::Atom(AtomId(index as u32))];
        instance.states.iter().any(|state| state.sigs[atom.sig.index()].tuples().contains(&tuple))
    })
}

fn descends(model: &Model, sig: SigId, ancestor: SigId) -> bool {
    sig == ancestor || matches!(model[sig].kind, SigKind::Extends(parent) if descends(model, parent, ancestor))
}

/// Each way to give the sigs atoms of their own within the scopes, as the sig of each atom.
fn populations(model: &Model, scopes: &Scopes) -> Vec<Vec<SigId>> {
    let scoped: Vec<_> = model.sig_ids().filter_map(|sig| Some((sig, scopes.sigs[sig.index()]?))).collect();
    let size = |atoms: &[SigId], sig| atoms.iter().filter(|&&own| descends(model, own, sig)).count() as u64;
    let mut populations = vec![Vec::new()];
    for &(sig, limit) in scoped.iter().filter(|(sig, _)| !model[*sig].is_abstract || model[*sig].children.is_empty()) {
        let grown = |atoms: Vec<SigId>| (0..=limit.max as usize).map(move |n| [atoms.clone(), vec![sig; n]].concat());
        let is_within = |atoms: &Vec<SigId>| scoped.iter().all(|(sig, limit)| size(atoms, *sig) <= limit.max);
        populations = populations.into_iter().flat_map(grown).filter(is_within).collect();
    }
    populations.retain(|atoms| scoped.iter().all(|(sig, limit)| !limit.is_exact || size(atoms, *sig) == limit.max));
    populations
}

/// A tuple, and the position of its relation among the sigs and then the fields.
type Entry = (usize, Vec<Value>);

/// Alternatives of which exactly one is taken, in one state or in all.
struct Choice {
    state: Option<usize>,
    alternatives: Vec<Vec<Entry>>,
}

/// The candidates with given atoms and a given number of states.
struct Space<'a> {
    model: &'a Model,
    scopes: &'a Scopes,
    atoms: &'a [SigId],
    states: usize,
    choices: Vec<Choice>,
}

impl<'a> Space<'a> {
    fn new(model: &'a Model, scopes: &'a Scopes, atoms: &'a [SigId], states: u64) -> Self {
        Self { model, scopes, atoms, states: states as usize, choices: Vec::new() }
    }

    fn with_choices(mut self) -> Self {
        let model = self.model;
        for (index, &sig) in self.atoms.iter().enumerate() {
            let places = model.sig_ids().filter(|&ancestor| descends(model, sig, ancestor));
            let present = places.map(|place| (place.index(), vec![Value::Atom(AtomId(index as u32))])).collect();
            self.choose(model[sig].is_var, if model[sig].is_var { vec![present, Vec::new()] } else { vec![present] });
        }
        for sig in model.sig_ids().filter(|&sig| matches!(model[sig].kind, SigKind::Subset { .. })) {
            let entries = self.members(sig).into_iter().map(|member| (sig.index(), vec![member])).collect();
            self.choose_subset(model[sig].is_var, model[sig].multiplicity, entries);
        }
        let is_order = |field| model.orderings.iter().any(|ordering| [ordering.first, ordering.next].contains(&field));
        model.field_ids().filter(|&field| !is_order(field)).for_each(|field| self.choose_field(field));
        for ordering in &model.orderings {
            let holder = self.members(ordering.holder)[0];
            let [first, next] = [ordering.first, ordering.next].map(|field| model.sigs.len() + field.index());
            let entries = |order: Vec<Value>| {
                let steps = order.windows(2).map(|step| (next, vec![holder, step[0], step[1]]));
                steps.chain(order.first().map(|&atom| (first, vec![holder, atom]))).collect()
            };
            self.choose(false, permutations(&self.members(ordering.sig)).into_iter().map(entries).collect());
        }
        self
    }

    fn members(&self, sig: SigId) -> Vec<Value> {
        if let SigKind::Subset { parents, .. } = &self.model[sig].kind {
            let members = parents.iter().flat_map(|&parent| self.members(parent));
            return members.collect::<std::collections::BTreeSet<_>>().into_iter().collect();
        }
        let half = 1 << (self.scopes.int_bits - 1);
        match sig {
            SigId::INT => return (-half..half).map(Value::Int).collect(),
            SigId::SEQ_INT => return (0..self.scopes.seq_length.into()).map(Value::Int).collect(),
            _ => {}
        }
        let atoms = (0..self.atoms.len()).filter(|&atom| descends(self.model, self.atoms[atom], sig));
        atoms.map(|atom| Value::Atom(AtomId(atom as u32))).collect()
    }

    fn choose(&mut self, is_var: bool, alternatives: Vec<Vec<Entry>>) {
        let states = if is_var { (0..self.states).map(Some).collect() } else { vec![None] };
        self.choices.extend(states.into_iter().map(|state| Choice { state, alternatives: alternatives.clone() }));
    }

    /// Only `one` and `lone` cut the candidates down, and both may be empty: the evaluator judges the rest.
    fn choose_subset(&mut self, is_var: bool, multiplicity: Multiplicity, entries: Vec<Entry>) {
        if matches!(multiplicity, Multiplicity::One | Multiplicity::Lone) {
            self.choose(is_var, entries.into_iter().map(|entry| vec![entry]).chain([Vec::new()]).collect());
        } else {
            entries.into_iter().for_each(|entry| self.choose(is_var, vec![Vec::new(), vec![entry]]));
        }
    }

    fn choose_field(&mut self, id: FieldId) {
        let field = &self.model[id];
        let tuples_of = |product: &Vec<SigId>| {
            product.iter().fold(vec![Vec::new()], |tuples: Vec<Vec<Value>>, &sig| {
                let members = self.members(sig);
                tuples.iter().flat_map(|tuple| members.iter().map(|&member| [&tuple[..], &[member]].concat())).collect()
            })
        };
        let tuples: TupleSet = field.products.iter().flat_map(tuples_of).collect();
        let multiplicity = match field.value {
            FieldValue::Bounded(Bound::Plain(multiplicity, _)) => multiplicity,
            _ => Multiplicity::Set,
        };
        for owned in tuples.tuples().chunk_by(|a, b| a[0] == b[0]) {
            let entries = owned.iter().map(|tuple| (self.model.sigs.len() + id.index(), tuple.clone())).collect();
            self.choose_subset(field.is_var, multiplicity, entries);
        }
    }

    fn size(&self) -> usize {
        self.choices.iter().fold(self.states, |size, choice| size.saturating_mul(choice.alternatives.len()))
    }

    fn instance(&self, mut code: usize) -> Instance {
        let (sigs, scopes) = (self.model.sigs.len(), self.scopes);
        let mut relations = vec![vec![Vec::new(); sigs + self.model.fields.len()]; self.states];
        for choice in &self.choices {
            for (relation, tuple) in &choice.alternatives[code % choice.alternatives.len()] {
                let states = choice.state.map_or(0..self.states, |state| state..state + 1);
                relations[states].iter_mut().for_each(|state| state[*relation].push(tuple.clone()));
            }
            code /= choice.alternatives.len();
        }
        let state = |relations: Vec<Vec<Vec<Value>>>| {
            let mut relations = relations.into_iter().map(TupleSet::from_iter);
            State { sigs: relations.by_ref().take(sigs).collect(), fields: relations.collect() }
        };
        let atom = |(index, &sig): (usize, &SigId)| Atom { name: format!("{}${index}", self.model[sig].name), sig };
        Instance {
            atoms: self.atoms.iter().enumerate().map(atom).collect(),
            int_bits: scopes.int_bits,
            number_bits: scopes.int_bits,
            seq_length: scopes.seq_length,
            states: relations.into_iter().map(state).collect(),
            loop_start: scopes.steps.map(|_| code),
            witnesses: Vec::new(),
            hints: Vec::new(),
        }
    }
}

pub fn permutations<T: Copy>(items: &[T]) -> Vec<Vec<T>> {
    items.iter().fold(vec![Vec::new()], |orders, &item| {
        let insertions =
            |order: Vec<T>| (0..=order.len()).map(move |at| [&order[..at], &[item], &order[at..]].concat());
        orders.into_iter().flat_map(insertions).collect()
    })
}
