//! Results on standard output, and messages and progress on standard error.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::flags::with_flags;
use crate::{Error, Event, Result, Time, printable};

/// Work that is over sooner than this shows no progress bar.
const PROGRESS_DELAY: Duration = Duration::from_millis(300);

pub fn error(message: impl Display) {
    say("error", message);
}

pub fn warning(message: impl Display) {
    say("warning", message);
}

pub fn note(message: impl Display) {
    say("note", message);
}

fn say(kind: &str, message: impl Display) {
    line(format_args!("{kind}: {message}"));
}

pub fn line(line: impl Display) {
    // Nothing can be done if standard error is closed.
    let _ = writeln!(io::stderr(), "{}", with_flags(&line.to_string()));
}

/// Writes a result. A reader that has had enough, such as `head`, is not an error.
pub fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    match io::stdout().write_all(bytes.as_ref()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::io("standard output".as_ref(), "write", &cause))
        }
        _ => Ok(()),
    }
}

/// Quoted, so that no key or id means anything to a shell.
pub fn event_option(time: Time, event: &Event) -> String {
    let event = printable(&event.to_string()).replace('\'', r"'\''");
    format!("--event '{time}:{event}'")
}

/// A bar that shows only on a terminal, and only once the work has taken a moment.
pub struct Progress(ProgressBar);

impl Progress {
    pub fn new(total: usize, label: &str) -> Self {
        let style = ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len}, {eta} left")
            .expect("the template is valid");
        let bar = ProgressBar::with_draw_target(Some(total as u64), ProgressDrawTarget::hidden());
        Self(bar.with_style(style).with_message(printable(label)))
    }

    pub fn step(&self) {
        self.reveal();
        self.0.inc(1);
    }

    pub fn show(&self, done: usize, total: usize) {
        self.reveal();
        self.0.set_length(total as u64);
        self.0.set_position(done as u64);
    }

    /// Takes the bar away while something is printed.
    pub fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        self.0.suspend(print)
    }

    fn reveal(&self) {
        if self.0.is_hidden() && self.0.elapsed() > PROGRESS_DELAY && io::stderr().is_terminal() {
            self.0.set_draw_target(ProgressDrawTarget::stderr());
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
