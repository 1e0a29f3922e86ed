//! BatSat, a MiniSat in Rust. It is incremental and starts at once, which suits small and easy problems.

use std::cell::RefCell;

use batsat::{Callbacks, ClauseKind, Lit, SolverInterface, SolverOpts, Var, lbool};

use super::meter::Meter;
use super::{Answer, Query, Solver, clauses};

#[derive(Default)]
struct Limits(RefCell<Meter>);

impl Callbacks for Limits {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        self.0.get_mut().work += u64::from(kind == ClauseKind::Learnt);
    }

    fn stop(&self) -> bool {
        self.0.borrow_mut().must_stop()
    }
}

pub struct Batsat {
    solver: batsat::Solver<Limits>,
    variables: Vec<Var>,
}

impl Batsat {
    pub fn new() -> Self {
        Self { solver: batsat::Solver::new(SolverOpts::default(), Limits::default()), variables: Vec::new() }
    }

    fn literal(&self, literal: i32) -> Lit {
        Lit::new(self.variables[literal.unsigned_abs() as usize - 1], literal > 0)
    }
}

impl Solver for Batsat {
    fn add(&mut self, literals: &[i32], variable_count: usize) {
        self.variables.resize_with(variable_count, || self.solver.new_var_default());
        let mut buffer = Vec::new();
        for clause in clauses(literals) {
            buffer.clear();
            buffer.extend(clause.iter().map(|&literal| self.literal(literal)));
            self.solver.add_clause_reuse(&mut buffer);
        }
    }

    fn solve(&mut self, query: &Query) -> Answer {
        self.solver.cb_mut().0.get_mut().start(query);
        let assumptions: Vec<Lit> = query.assumptions.iter().map(|&literal| self.literal(literal)).collect();
        let result = self.solver.solve_limited(&assumptions);
        if result == lbool::TRUE {
            Answer::Sat(self.variables.iter().map(|&variable| self.solver.value_var(variable) == lbool::TRUE).collect())
        } else if result == lbool::FALSE {
            let has_failed =
                |&literal: &i32| self.solver.unsat_core().iter().any(|lit| lit.var() == self.literal(literal).var());
            Answer::Unsat(query.assumptions.iter().copied().filter(has_failed).collect())
        } else {
            self.solver.cb().0.borrow().reason()
        }
    }

    fn work(&self) -> u64 {
        self.solver.cb().0.borrow().work
    }
}
