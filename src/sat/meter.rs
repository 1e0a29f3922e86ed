//! Counting a solver's work in conflicts, which unlike time is the same in every run.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::{Answer, Query};

/// The least work after which one of several racing searches has finished. The others stop once they pass it.
#[derive(Clone, Debug)]
pub struct FinishLine(Arc<AtomicU64>);

impl Default for FinishLine {
    fn default() -> Self {
        Self(Arc::new(AtomicU64::new(u64::MAX)))
    }
}

impl FinishLine {
    pub fn cross(&self, work: u64) {
        self.0.fetch_min(work, Ordering::Relaxed);
    }

    pub fn is_behind(&self, work: u64) -> bool {
        work > self.0.load(Ordering::Relaxed)
    }
}

/// A solver's work so far, held against the limits of its current query.
#[derive(Default)]
pub struct Meter {
    pub work: u64,
    query: Query,
    work_before_query: u64,
    polls: u32,
    is_stopped: bool,
}

impl Meter {
    pub fn after(work: u64) -> Self {
        Self { work, ..Self::default() }
    }

    pub fn start(&mut self, query: &Query) {
        *self = Self { query: query.clone(), work_before_query: self.work, ..Self::after(self.work) };
    }

    pub fn must_stop(&mut self) -> bool {
        self.polls = self.polls.wrapping_add(1);
        self.is_stopped |= self.polls.is_multiple_of(8) && self.query.watch.check().is_err();
        self.is_stopped
            || self.query.effort.is_some_and(|effort| self.work - self.work_before_query >= effort)
            || self.query.finish_line.is_behind(self.work)
    }

    /// Why the solver stopped without an answer.
    pub fn reason(&self) -> Answer {
        self.query.watch.check().map_or_else(Answer::Stopped, |()| Answer::OutOfEffort)
    }
}
