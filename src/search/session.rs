//! One translator feeding one incremental solver.

use std::time::Instant;

use super::failure::Failure;
use super::{Options, SolverChoice, Stats};
use crate::circuit::{Encoder, Lit, Valuation};
use crate::limits::{Halt, Watch};
use crate::sat::{self, Answer, Query, Solver};
use crate::source::Diagnostic;
use crate::translate::Translator;

pub enum Outcome {
    Model(Valuation),
    /// With enough of the assumptions to leave no model.
    NoModel(Vec<Lit>),
    OutOfEffort,
}

pub struct Session<'p> {
    pub translator: Translator<'p>,
    pub options: &'p Options,
    pub watch: Watch,
    pub stats: Stats,
    /// The conflicts that all further queries may take together.
    pub effort: Option<u64>,
    encoder: Encoder,
    solver: Box<dyn Solver>,
    reserved_inputs: usize,
}

fn new_solver(options: &Options) -> Result<Box<dyn Solver>, Diagnostic> {
    Ok(match &options.solver {
        SolverChoice::Splr => Box::new(sat::Splr::default()),
        SolverChoice::External(command) => Box::new(sat::External::new(command.clone())),
        SolverChoice::Auto if std::env::var("BAT").is_ok() => Box::new(sat::Batsat::new()),
        #[cfg(feature = "cadical")]
        SolverChoice::Cadical | SolverChoice::Auto => Box::new(sat::Cadical::new()),
        #[cfg(not(feature = "cadical"))]
        SolverChoice::Auto => Box::new(sat::Batsat::new()),
        #[cfg(not(feature = "cadical"))]
        SolverChoice::Cadical => {
            let error = Diagnostic::error("no-such-solver", "this build of relfind does not have CaDiCaL");
            return Err(error.hint("use `--solver splr`, or install relfind with its default features"));
        }
    })
}

impl<'p> Session<'p> {
    pub fn new(translator: Translator<'p>, options: &'p Options, watch: &Watch) -> Result<Self, Failure> {
        Ok(Self {
            translator,
            options,
            watch: watch.clone(),
            stats: Stats::default(),
            effort: None,
            encoder: Encoder::default(),
            solver: new_solver(options)?,
            reserved_inputs: 0,
        })
    }

    pub fn set_watch(&mut self, watch: &Watch) {
        self.watch = watch.clone();
        self.translator.set_watch(watch);
    }

    /// Translates more, and counts the time.
    pub fn translate<T>(&mut self, work: impl FnOnce(&mut Translator<'p>) -> Result<T, Halt>) -> Result<T, Failure> {
        let start = Instant::now();
        let result = work(&mut self.translator);
        self.stats.translate += start.elapsed();
        Ok(result?)
    }

    pub fn conflicts(&self) -> u64 {
        self.solver.conflicts()
    }

    /// The clauses that are new since the last call, and the assumptions as the solver numbers them.
    pub fn encode(&mut self, assumptions: &[Lit]) -> Result<(Vec<i32>, Vec<i32>), Failure> {
        let start = Instant::now();
        for input in self.translator.primary_inputs()[self.reserved_inputs..].to_vec() {
            self.variable_of(input);
            self.reserved_inputs += 1;
        }
        let roots = self.translator.take_roots();
        let assumed = self.encoder.encode(self.translator.circuit(), &roots, assumptions, &self.watch);
        self.stats.primary_variables = self.reserved_inputs;
        (self.stats.variables, self.stats.clauses) = (self.encoder.variable_count, self.encoder.clause_count);
        self.stats.translate += start.elapsed();
        Ok((self.encoder.take_clauses(), assumed?))
    }

    /// The solver's literal for an input.
    pub fn variable_of(&mut self, input: Lit) -> i32 {
        self.encoder.reserve(self.translator.circuit(), input)
    }

    /// Asks the solver once. A model may make claims about universal quantifiers that are not checked.
    pub fn query(&mut self, assumptions: &[Lit]) -> Result<Outcome, Failure> {
        let (clauses, assumed) = self.encode(assumptions)?;
        let (start, conflicts) = (Instant::now(), self.conflicts());
        let answer = self.hand_over(&clauses).map(|()| {
            self.solver.solve(&Query { assumptions: assumed.clone(), effort: self.effort, watch: self.watch.clone() })
        });
        self.stats.solve += start.elapsed();
        self.effort = self.effort.map(|effort| effort.saturating_sub((self.solver.conflicts() - conflicts).max(1)));
        match answer? {
            Answer::Sat(model) => Ok(Outcome::Model(Valuation::new(self.translator.circuit(), &self.encoder, &model))),
            Answer::Unsat(failed) => {
                let blamed = assumptions.iter().zip(&assumed).filter(|(_, literal)| failed.contains(literal));
                Ok(Outcome::NoModel(blamed.map(|(&lit, _)| lit).collect()))
            }
            Answer::OutOfEffort => Ok(Outcome::OutOfEffort),
            Answer::Stopped(stop) => Err(stop.into()),
            Answer::Failed(reason) => Err(Failure::gave_up(
                Diagnostic::warning("solver-failed", format!("the solver failed: {reason}"))
                    .hint("check the solver's command, or use `--solver auto`"),
            )),
        }
    }

    /// In batches, because a solver takes seconds to read millions of clauses.
    fn hand_over(&mut self, mut clauses: &[i32]) -> Result<(), Failure> {
        const BATCH: usize = 1 << 18;
        loop {
            let end = clauses
                .iter()
                .skip(BATCH)
                .position(|&literal| literal == 0)
                .map_or(clauses.len(), |extra| BATCH + extra + 1);
            self.solver.add(&clauses[..end], self.encoder.variable_count);
            clauses = &clauses[end..];
            self.watch.check()?;
            if clauses.is_empty() {
                return Ok(());
            }
        }
    }
}
