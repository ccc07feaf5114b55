//! The command line. `docs/command-line.md` is its manual.

mod arguments;
mod check;
mod input;
mod inspect;
mod render;
#[cfg_attr(not(feature = "viewer"), path = "no_view.rs")]
mod view;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::error::{Error, Result};
use crate::export::{STACK, output};
use arguments::{Arguments, Command};

/// Why a command did not succeed.
enum Failure {
    /// It exits with status 1.
    Fault(Error),
    /// The same, when all that there is to say has been said.
    Reported,
    /// It exits with status 2.
    Usage(String),
}

type Outcome = std::result::Result<(), Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Fault(error)
    }
}

/// Runs the program.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let outcome = match arguments.command {
        None => view::run(arguments.view),
        Some(Command::Render(arguments)) => render::run(&arguments),
        Some(Command::Inspect(arguments)) => inspect::run(&arguments),
        Some(Command::Check(arguments)) => check::run(&arguments),
        Some(Command::Samples { folder }) => crate::samples::write_to(&folder).map_err(Failure::Fault),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "svgplay", &mut script);
            print(&script).map_err(Failure::Fault)
        }
        Some(Command::Man) => print(&arguments::manual()).map_err(Failure::Fault),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(Failure::Reported) => ExitCode::FAILURE,
        Err(Failure::Fault(error)) => {
            say("error", &error);
            ExitCode::FAILURE
        }
        Err(Failure::Usage(message)) => {
            say("error", &crate::error::printable(&message));
            ExitCode::from(2)
        }
    }
}

/// Writes one line to standard error. Nothing can be done if that is closed.
fn say(kind: &str, message: &dyn std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "{kind}: {message}");
}

/// Writes a result to standard output. A reader that has had enough, such as `head`, is not an error.
fn print(bytes: &[u8]) -> Result<()> {
    match std::io::stdout().write_all(bytes) {
        Err(cause) if cause.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Error::io("standard output".as_ref(), "write", &cause))
        }
        _ => Ok(()),
    }
}

/// Sets up the threads, and has Ctrl-C remove unfinished files. Returns the number of threads.
fn prepare(threads: Option<u16>) -> usize {
    let threads = threads.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from);
    // If either fails, the work still gets done: on rayon's default pool, or leaving a temporary file when stopped.
    let _ = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK).build_global();
    let _ = ctrlc::set_handler(|| output::abandon(130));
    threads
}

/// A bar that shows only on a terminal, and only once the work has taken a moment.
struct Progress(ProgressBar);

impl Progress {
    fn new(total: usize, what: &str) -> Self {
        let style = ProgressStyle::with_template("{msg} {wide_bar} {pos}/{len}, {eta} left")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        Self(
            ProgressBar::with_draw_target(Some(total as u64), ProgressDrawTarget::hidden())
                .with_style(style)
                .with_message(crate::error::printable(what)),
        )
    }

    fn step(&self) {
        if self.0.is_hidden()
            && self.0.elapsed().as_millis() > 300
            && std::io::IsTerminal::is_terminal(&std::io::stderr())
        {
            self.0.set_draw_target(ProgressDrawTarget::stderr());
        }
        self.0.inc(1);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
