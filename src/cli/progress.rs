//! The line on a terminal's standard error that says what a long command is doing.

use std::io;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::console;
use crate::export::text::{count, printable};
use crate::search::Progress;

const FIRST_SHOWN_AFTER: Duration = Duration::from_millis(500);
const REFRESH: Duration = Duration::from_millis(200);
/// With the rest of the line, this fits a narrow terminal. A line that wraps could not be erased.
const MAX_LABEL_CHARS: usize = 24;
const ERASE: &str = "\r\x1b[K";

pub struct ProgressLine {
    is_enabled: bool,
    is_shown: bool,
    subject: String,
    phase: Progress,
    started: Instant,
    next_draw: Instant,
}

impl ProgressLine {
    /// `counter` goes before the command's label.
    pub fn new(counter: &str, label: &str) -> Self {
        let started = Instant::now();
        Self {
            is_enabled: console::is_capable(&io::stderr()),
            is_shown: false,
            subject: counter.chars().chain(printable(label).chars().take(MAX_LABEL_CHARS)).collect(),
            phase: Progress::Translating,
            started,
            next_draw: started + FIRST_SHOWN_AFTER,
        }
    }

    pub fn set(&mut self, phase: Progress) {
        self.phase = phase;
    }

    /// Waits for the next message, keeping the line current meanwhile. `None` when there will be no more.
    pub fn receive<T>(&mut self, receiver: &Receiver<T>) -> Option<T> {
        if !self.is_enabled {
            return receiver.recv().ok();
        }
        loop {
            match receiver.recv_timeout(self.next_draw.saturating_duration_since(Instant::now())) {
                Err(RecvTimeoutError::Timeout) => self.draw(),
                received => return received.ok(),
            }
        }
    }

    fn draw(&mut self) {
        let phase = match self.phase {
            Progress::Translating => "translating".to_owned(),
            Progress::Solving => "solving".to_owned(),
            Progress::Length(states) => format!("trying traces of {}", count(states as usize, "state")),
            Progress::Auditing => "looking for hidden overflow".to_owned(),
            Progress::Explaining => "looking for the cause".to_owned(),
        };
        console::say(&format!("{ERASE}{}: {phase}, {} s", self.subject, self.started.elapsed().as_secs()));
        self.is_shown = true;
        self.next_draw = Instant::now() + REFRESH;
    }

    /// Makes room for other output.
    pub fn erase(&mut self) {
        if std::mem::take(&mut self.is_shown) {
            console::say(ERASE);
        }
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        self.erase();
    }
}
