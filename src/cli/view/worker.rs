//! Solves one command on a thread of its own, pausing at each instance until the next is wanted.

use std::io;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::thread::{self, JoinHandle};

use super::session::{Session, State, commands};
use crate::cli::input::STACK_BYTES;
use crate::instance::Instance;
use crate::model::Model;
use crate::search::{self, Observer, Options, Progress, Report};

pub struct Job {
    pub session: Arc<Session>,
    /// The job's number among the session's searches.
    pub run: u64,
    pub model: Arc<Model>,
    pub index: usize,
    pub options: Options,
}

/// Waits for a worker. A search does not panic, so there is no failure to pass on.
pub fn join(worker: Option<JoinHandle<()>>) {
    drop(worker.map(JoinHandle::join));
}

impl Job {
    /// Starts once the abandoned search has ended, so that only one ever holds a circuit.
    pub fn spawn_after(self, abandoned: Option<JoinHandle<()>>) -> io::Result<JoinHandle<()>> {
        thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            join(abandoned);
            let Some(command) = commands(&self.model).nth(self.index) else { return };
            let report = search::solve(&self.model, command, &self.options, &mut &self);
            self.publish(|state| {
                state.report = Some(Arc::new(report));
                state.activity = None;
            });
        })
    }

    /// Changes the state, unless it has moved on to another search.
    fn publish(&self, change: impl FnOnce(&mut State)) {
        self.session.update(|state| {
            if state.run == self.run {
                change(state);
            }
        });
    }
}

impl Observer for &Job {
    fn progress(&mut self, progress: Progress) {
        let activity = match progress {
            Progress::Translating => "Translating".to_owned(),
            Progress::Solving => "Solving".to_owned(),
            Progress::Length(states) => format!("Trying traces of length {states}"),
            Progress::Auditing => "Looking for what overflow hides".to_owned(),
            Progress::Explaining => "Looking for the constraints to blame".to_owned(),
        };
        self.publish(|state| state.activity = Some(activity));
    }

    fn instance(&mut self, report: &Report, _instance: &Instance) -> ControlFlow<()> {
        let is_stopped = || self.options.interrupt.is_raised();
        self.publish(|state| {
            state.report = Some(Arc::new(report.clone()));
            state.activity = None;
            state.is_paused = !is_stopped();
        });
        self.session.wait_while(|state| state.run == self.run && state.is_paused);
        if is_stopped() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}
