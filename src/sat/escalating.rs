//! BatSat while the queries are easy, and CaDiCaL from the first one that is not.

use super::{Answer, Batsat, Cadical, Formula, Query, Solver, batches};

pub struct Escalating {
    solver: Box<dyn Solver>,
    /// All the clauses, until CaDiCaL has taken over.
    formula: Option<Formula>,
    /// The work that BatSat may spend on one query.
    patience: u64,
    successor: fn(u64) -> Cadical,
}

impl Escalating {
    /// For a search that has one thread.
    pub fn alone() -> Self {
        Self::new(10_000, Cadical::after)
    }

    /// For a search that races against a plain CaDiCaL, and so should differ from it.
    pub fn beside_cadical() -> Self {
        Self::new(200_000, Cadical::for_refuting)
    }

    fn new(patience: u64, successor: fn(u64) -> Cadical) -> Self {
        Self { solver: Box::new(Batsat::new()), formula: Some(Formula::default()), patience, successor }
    }
}

impl Solver for Escalating {
    fn add(&mut self, clauses: &[i32], variable_count: usize) {
        self.solver.add(clauses, variable_count);
        self.formula.iter_mut().for_each(|formula| formula.add(clauses, variable_count));
    }

    fn solve(&mut self, query: &Query) -> Answer {
        let Some(formula) = &self.formula else { return self.solver.solve(query) };
        // BatSat does not simplify, so each of its conflicts gets slower as the formula grows.
        let patience = self.patience / (1 + formula.literals.len() as u64 / 500_000);
        if query.effort.is_some_and(|effort| effort <= patience) {
            return self.solver.solve(query);
        }
        let answer = self.solver.solve(&Query { effort: Some(patience), ..query.clone() });
        if answer != Answer::OutOfEffort || query.finish_line.is_behind(self.work()) {
            return answer;
        }
        let mut successor = (self.successor)(self.work());
        for batch in batches(&formula.literals) {
            successor.add(batch, formula.variable_count);
            if let Err(stop) = query.watch.check() {
                return Answer::Stopped(stop);
            }
        }
        (self.solver, self.formula) = (Box::new(successor), None);
        self.solver.solve(&Query { effort: query.effort.map(|effort| effort - patience), ..query.clone() })
    }

    fn work(&self) -> u64 {
        self.solver.work()
    }
}
