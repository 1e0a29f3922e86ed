//! CaDiCaL, the strongest solver on hard problems.

use std::cell::RefCell;
use std::rc::Rc;

use cadical_sys::{CaDiCal, Status, Terminator};

use super::{Answer, Query, Solver, clauses};
use crate::limits::Watch;

pub struct Cadical {
    solver: CaDiCal,
    variable_count: usize,
    watch: Rc<RefCell<Watch>>,
}

struct Watcher(Rc<RefCell<Watch>>);

impl Terminator for Watcher {
    fn terminated(&mut self) -> bool {
        self.0.borrow().check().is_err()
    }
}

impl Cadical {
    pub fn new() -> Self {
        let mut solver = CaDiCal::new();
        for option in std::env::var("CO").unwrap_or_default().split_whitespace() {
            let (name, value) = option.split_once('=').unwrap();
            assert!(solver.set(name, value.parse().unwrap()));
        }
        let watch = Rc::default();
        solver.connect_terminator(Watcher(Rc::clone(&watch)));
        Self { solver, variable_count: 0, watch }
    }
}

impl Solver for Cadical {
    fn add(&mut self, literals: &[i32], variable_count: usize) {
        if variable_count > self.variable_count {
            self.solver.resize(variable_count as i32);
            self.variable_count = variable_count;
        }
        clauses(literals).for_each(|clause| self.solver.clause6(clause));
    }

    fn solve(&mut self, query: &Query) -> Answer {
        self.watch.replace(query.watch.clone());
        query.assumptions.iter().for_each(|&literal| self.solver.assume(literal));
        if let Some(conflicts) = query.effort {
            self.solver.limit("conflicts", conflicts.min(i32::MAX as u64) as i32);
        }
        match self.solver.solve() {
            Status::SATISFIABLE => {
                Answer::Sat((1..=self.variable_count as i32).map(|variable| self.solver.val(variable) > 0).collect())
            }
            Status::UNSATISFIABLE => Answer::Unsat(
                query.assumptions.iter().copied().filter(|&literal| self.solver.failed(literal)).collect(),
            ),
            Status::UNKNOWN => query.watch.check().map_or_else(Answer::Stopped, |()| Answer::OutOfEffort),
        }
    }

    fn conflicts(&self) -> u64 {
        self.solver.get_statistic_value("conflicts") as u64
    }
}
