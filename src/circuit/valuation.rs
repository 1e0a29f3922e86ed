//! The values of gates: under a solver's model, and as far as asserted literals force them.

use rustc_hash::FxHashMap;

use super::gates::Kind;
use super::reach::reachable;
use super::{Circuit, Encoder, Lit, Word};

/// Gates are simulated from the inputs, since clauses by polarity leave a gate's own variable unreliable.
pub struct Valuation {
    values: Vec<bool>,
}

impl Valuation {
    /// `model` has the value of SAT variable `v` at `v - 1`. Inputs that no clause mentions are false.
    pub fn new(circuit: &Circuit, encoder: &Encoder, model: &[bool]) -> Self {
        let input = |gate| encoder.variable_of_gate(gate).and_then(|variable| model.get(variable - 1).copied());
        Self::simulate(circuit, |gate| input(gate).unwrap_or(false))
    }

    pub(super) fn simulate(circuit: &Circuit, input: impl Fn(usize) -> bool) -> Self {
        let mut this = Self { values: Vec::with_capacity(circuit.gate_count()) };
        // The `Reach` gates of one source are neighbours, so one search serves them all.
        let mut searched = (usize::MAX, 0, Vec::new());
        for gate in 0..circuit.gate_count() {
            let args = circuit.args(gate);
            let arg = |index: usize| this.holds(args[index]);
            let value = match circuit.kind(gate) {
                Kind::True => true,
                Kind::Input => input(gate),
                Kind::And => args.iter().all(|&lit| this.holds(lit)),
                Kind::Xor => arg(0) != arg(1),
                Kind::Ite => arg(if arg(0) { 1 } else { 2 }),
                Kind::Majority => arg(if arg(0) == arg(1) { 0 } else { 2 }),
                Kind::Select => (0..args.len()).step_by(2).any(|index| arg(index) && arg(index + 1)),
                Kind::Twin => arg(0),
                Kind::Reach => {
                    let pair = circuit.graphs.pairs[&gate];
                    if (searched.0, searched.1) != (pair.graph, pair.source) {
                        let edges = &circuit.graphs.list[pair.graph].edges;
                        searched = (pair.graph, pair.source, reachable(edges, pair.source, |lit| this.holds(lit)));
                    }
                    searched.2[pair.target as usize]
                }
            };
            this.values.push(value);
        }
        this
    }

    pub fn holds(&self, lit: Lit) -> bool {
        self.values[lit.gate()] == lit.is_positive()
    }

    /// Whether the literal existed when this valuation was made.
    pub fn covers(&self, lit: Lit) -> bool {
        lit.gate() < self.values.len()
    }

    pub fn word(&self, word: &Word) -> Word {
        word.map(|bit| Lit::constant(self.holds(bit)))
    }
}

/// Values that follow from asserted literals by looking down the circuit.
#[derive(Default)]
pub struct Implied {
    values: FxHashMap<usize, bool>,
}

impl Implied {
    /// The literal's constant value if it has one, else itself.
    pub fn simplify(&self, lit: Lit) -> Lit {
        self.values.get(&lit.gate()).map_or(lit, |&value| Lit::constant(value == lit.is_positive()))
    }

    /// Contradictions are left for the solver to find.
    pub fn assert(&mut self, circuit: &Circuit, root: Lit) {
        let mut open = vec![root];
        while let Some(lit) = open.pop() {
            if self.simplify(lit).is_constant() {
                continue;
            }
            let args = circuit.args(lit.gate());
            match circuit.kind(lit.gate()) {
                Kind::Input => {}
                Kind::And if lit.is_positive() => open.extend(args),
                Kind::And => {
                    let mut undecided = args.iter().filter(|&&arg| self.simplify(arg) != Lit::TRUE);
                    let (Some(&only), None) = (undecided.next(), undecided.next()) else { continue };
                    open.push(!only);
                }
                _ => continue,
            }
            self.values.insert(lit.gate(), lit.is_positive());
        }
    }
}
