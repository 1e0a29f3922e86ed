//! splr, the solver that every build has. It is not incremental, so it starts afresh for each query.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use splr::{Certificate, Config, SolveIF, SolverError};

use super::{Answer, Batsat, Formula, Query, Solver, clauses, effort_deadline};

const POLL: Duration = Duration::from_millis(20);
/// splr cannot be interrupted, so it runs in spells that it ends itself, each this many times as long as the last.
/// One that is abandoned then holds its core only for a while.
const SPELL_GROWTH: u64 = 8;
const FIRST_SPELL_SECONDS: u64 = 60;

#[derive(Default)]
pub struct Splr(Formula);

impl Solver for Splr {
    fn add(&mut self, clauses: &[i32], variable_count: usize) {
        self.0.add(clauses, variable_count);
    }

    fn solve(&mut self, query: &Query) -> Answer {
        let effort_ends = effort_deadline(query);
        let deadline = query.watch.deadline.into_iter().chain(effort_ends).min();
        let mut seconds =
            deadline.map_or(FIRST_SPELL_SECONDS, |end| end.saturating_duration_since(Instant::now()).as_secs() + 1);
        loop {
            match self.run_spell(query, seconds, effort_ends) {
                Some(Answer::Failed(_)) => return self.fall_back(query),
                Some(answer) => return answer,
                None => seconds = seconds.saturating_mul(SPELL_GROWTH),
            }
        }
    }
}

impl Splr {
    fn run_spell(&self, query: &Query, seconds: u64, effort_ends: Option<Instant>) -> Option<Answer> {
        let (formula, assumptions) = (self.0.assuming(&query.assumptions), query.assumptions.clone());
        let (sender, receiver) = mpsc::channel();
        let worker = thread::Builder::new().spawn(move || sender.send(solve(&formula, assumptions, seconds)).is_ok());
        if let Err(error) = worker {
            return Some(Answer::Failed(error.to_string()));
        }
        loop {
            match receiver.recv_timeout(POLL) {
                Ok(answer) => return answer,
                Err(RecvTimeoutError::Disconnected) => return Some(Answer::Failed("splr panicked".into())),
                Err(RecvTimeoutError::Timeout) => {}
            }
            if let Err(stop) = query.watch.check() {
                return Some(Answer::Stopped(stop));
            }
            if effort_ends.is_some_and(|end| Instant::now() >= end) {
                return Some(Answer::OutOfEffort);
            }
        }
    }

    fn fall_back(&self, query: &Query) -> Answer {
        let mut other = Batsat::new();
        other.add(&self.0.literals, self.0.variable_count);
        other.solve(query)
    }
}

/// Gives nothing when the time is up.
fn solve(formula: &Formula, assumptions: Vec<i32>, seconds: u64) -> Option<Answer> {
    let clauses: Vec<&[i32]> = clauses(&formula.literals).collect();
    if clauses.is_empty() {
        return Some(Answer::Sat(formula.model([])));
    }
    let config = Config { c_timeout: seconds as f64, quiet_mode: true, ..Config::default() };
    let result = splr::Solver::try_from((config, &clauses[..])).map_or_else(|early| early, |mut solver| solver.solve());
    Some(match result {
        Ok(Certificate::SAT(literals)) => match formula.model(literals) {
            model if formula.is_satisfied_by(&model) => Answer::Sat(model),
            _ => Answer::Failed("splr gave a wrong model".into()),
        },
        Ok(Certificate::UNSAT) | Err(SolverError::EmptyClause | SolverError::RootLevelConflict(_)) => {
            Answer::Unsat(assumptions)
        }
        Err(SolverError::TimeOut) => return None,
        Err(error) => Answer::Failed(error.to_string()),
    })
}
