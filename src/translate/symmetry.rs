//! Lex-leader symmetry breaking, after Crawford, Ginsberg, Luks and Roy.
//!
//! All inputs stand in one order: scalar witnesses, sigs, other witnesses, fields, and then state after state. For each
//! two neighbouring atoms of a class, the assignment must be at least as great as the one with the two swapped.

use rustc_hash::FxHashMap;

use super::Translator;
use super::algebra::{Elem, Rel};
use crate::circuit::Lit;
use crate::limits::Halt;
use crate::problem::Relation;

/// The comparison for one swap, which later states continue.
struct Chain {
    atoms: [u32; 2],
    is_equal_so_far: Lit,
    pairs_left: usize,
}

#[derive(Default)]
pub struct Chains(Vec<Chain>);

/// The literals that a relation has for one tuple: its guard, and the bits of its word.
type Slots = FxHashMap<Vec<Elem>, (Lit, Option<Elem>)>;

impl Translator<'_> {
    /// Scalars come first in the order, so the first one in a class can only be its first atom, and so on.
    pub(super) fn leading_atoms(&mut self, set: &Rel, scalars_by_class: &mut [usize]) -> Rel {
        let mut excluded = super::algebra::Rows::new(1);
        let classes = self.problem.universe.symmetry_classes.iter().filter(|_| self.settings.symmetry_length > 0);
        for (class, scalars) in classes.zip(scalars_by_class) {
            *scalars += usize::from(class.iter().any(|&atom| set.guard_of(&[Elem::atom(atom)]) != Lit::FALSE));
            class.iter().skip(*scalars).for_each(|&atom| excluded.push(&[Elem::atom(atom)], Lit::TRUE));
        }
        self.algebra.difference(set, &excluded.finish(0))
    }

    pub(super) fn break_symmetry(&mut self) -> Result<(), Halt> {
        let pairs_left = self.settings.symmetry_length;
        let swaps =
            self.problem.universe.symmetry_classes.iter().flat_map(|class| class.windows(2)).filter(|_| pairs_left > 0);
        self.symmetry.0 =
            swaps.map(|pair| Chain { atoms: [pair[0], pair[1]], is_equal_so_far: Lit::TRUE, pairs_left }).collect();

        let witnesses = self.witnesses.iter().filter(|witness| witness.is_symmetric);
        let (scalars, others): (Vec<_>, Vec<_>) =
            witnesses.partition(|witness| witness.top.is_some() && self.terms[witness.var].is_scalar);
        let mut order: Vec<Rel> = scalars.iter().map(|witness| witness.value.clone()).collect();
        let mut rest: Vec<Rel> = others.iter().map(|witness| witness.value.clone()).collect();
        rest.extend(self.free_relations(false, 0)?);
        rest.sort_by_key(|relation| relation.arity);
        order.extend(rest);
        order.iter().try_for_each(|relation| self.extend_chains(relation))?;
        self.break_symmetry_in_state(0)
    }

    pub(super) fn break_symmetry_in_state(&mut self, state: usize) -> Result<(), Halt> {
        let mut order = self.free_relations(true, state)?;
        order.sort_by_key(|relation| relation.arity);
        order.iter().try_for_each(|relation| self.extend_chains(relation))
    }

    fn free_relations(&mut self, is_var: bool, state: usize) -> Result<Vec<Rel>, Halt> {
        let mut relations = self.all_relations();
        relations.retain(|&relation| {
            self.is_var(relation) == is_var && (matches!(relation, Relation::Sig(_)) || self.shape(relation).is_some())
        });
        relations.into_iter().map(|relation| self.stored(relation, state)).collect()
    }

    fn extend_chains(&mut self, relation: &Rel) -> Result<(), Halt> {
        if self.symmetry.0.iter().all(|chain| chain.pairs_left == 0) {
            return Ok(());
        }
        let Some(slots) = self.slots(relation) else { return Ok(()) };
        let mut by_atom: FxHashMap<u32, Vec<&Vec<Elem>>> = FxHashMap::default();
        for tuple in slots.keys() {
            tuple
                .iter()
                .filter_map(|elem| elem.as_atom())
                .for_each(|atom| by_atom.entry(atom).or_default().push(tuple));
        }
        let mut chains = std::mem::take(&mut self.symmetry.0);
        for chain in chains.iter_mut().filter(|chain| chain.pairs_left > 0) {
            let [a, b] = chain.atoms.map(Elem::atom);
            let swapped = |tuple: &[Elem]| -> Vec<Elem> {
                tuple
                    .iter()
                    .map(|&elem| {
                        if elem == a {
                            b
                        } else if elem == b {
                            a
                        } else {
                            elem
                        }
                    })
                    .collect()
            };
            let touched = chain.atoms.iter().filter_map(|atom| by_atom.get(atom)).flatten();
            let mut earlier: Vec<Vec<Elem>> = touched.map(|&tuple| swapped(tuple).min(tuple.clone())).collect();
            self.algebra.spend(earlier.len())?;
            earlier.sort_unstable();
            earlier.dedup();
            for tuple in earlier {
                let [first, second] =
                    [&tuple, &swapped(&tuple)].map(|tuple| slots.get(tuple).copied().unwrap_or((Lit::FALSE, None)));
                self.compare_slots(chain, first, second);
            }
        }
        self.symmetry.0 = chains;
        Ok(())
    }

    /// Gives nothing if some tuple has several numbers to choose from, since those do not pair up across a swap.
    fn slots(&self, relation: &Rel) -> Option<Slots> {
        let word_column = (0..relation.arity).find(|&column| relation.rows().any(|row| row.0[column].is_symbolic()));
        let mut slots = Slots::default();
        for (tuple, guard) in relation.rows() {
            let mut key = tuple.to_vec();
            let word = word_column
                .filter(|&column| key[column].is_number())
                .map(|column| std::mem::replace(&mut key[column], Elem::PLACEHOLDER));
            if key.iter().any(|&elem| elem.is_symbolic() && elem != Elem::PLACEHOLDER)
                || slots.insert(key, (guard, word)).is_some()
            {
                return None;
            }
        }
        Some(slots)
    }

    fn compare_slots(&mut self, chain: &mut Chain, first: (Lit, Option<Elem>), second: (Lit, Option<Elem>)) {
        if chain.pairs_left == 0 {
            return;
        }
        self.compare_literals(chain, first.0, second.0);
        let word = |slot: (Lit, Option<Elem>)| {
            slot.1.and_then(|elem| self.algebra.elements.get(elem)).map(|number| number.1.clone())
        };
        if let (Some(a), Some(b)) = (word(first), word(second)) {
            for index in (0..a.width().max(b.width())).rev() {
                self.compare_literals(chain, a.bit(index), b.bit(index));
            }
        }
    }

    fn compare_literals(&mut self, chain: &mut Chain, first: Lit, second: Lit) {
        if first == second || chain.pairs_left == 0 {
            return;
        }
        let circuit = self.circuit();
        let is_not_less = circuit.any([!chain.is_equal_so_far, first, !second]);
        let is_not_greater = circuit.implies(first, second);
        chain.is_equal_so_far = circuit.and(chain.is_equal_so_far, is_not_greater);
        chain.pairs_left = if chain.is_equal_so_far == Lit::FALSE { 0 } else { chain.pairs_left - 1 };
        self.require(is_not_less);
    }
}
