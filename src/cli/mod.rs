//! The `svgplay` program: arguments in; files, text and an exit status out.
//!
//! It uses only the public API. `docs/command-line.md` is its manual.

mod arguments;
mod check;
mod console;
mod convert;
mod diff;
mod failure;
mod flags;
mod format_names;
mod input;
mod inspect;
mod lanes;
mod lint;
mod manual;
mod process;
mod render;
mod samples;
mod sources;
mod values;
#[cfg_attr(not(feature = "viewer"), path = "no_view.rs")]
mod view;

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use crate::printable;
use arguments::{Arguments, Command};
use failure::{Failure, Outcome};

const FAILURE: u8 = 1;
const WRONG_USAGE: u8 = 2;

/// Runs the program with the arguments of this process.
pub fn main() -> ExitCode {
    // Windows leaves it to a program to expand `*`.
    run(wild::args_os().skip(1)).into()
}

/// Runs the program with some arguments, and returns its exit status.
///
/// It is for a process that does nothing else: it sets up rayon's global pool, handles signals, and
/// exits on some of them. A window can be opened only once, and only on the main thread.
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> u8 {
    let status = match flags::parse(arguments) {
        Ok(arguments) => status_of(run_command(arguments)),
        Err(help_or_error) => {
            let _ = help_or_error.print();
            help_or_error.exit_code() as u8
        }
    };

    // Only a program in Rust does this on its way out.
    let _ = std::io::stdout().flush();
    status
}

fn status_of(outcome: Outcome) -> u8 {
    match outcome {
        Ok(()) => 0,
        Err(Failure::Reported) => FAILURE,
        Err(Failure::Signal(signal)) => (process::SIGNAL_STATUS_BASE + signal) as u8,
        Err(Failure::Error(error)) => {
            console::error(error);
            FAILURE
        }
        Err(Failure::Usage(message)) => {
            console::error(printable(&message));
            WRONG_USAGE
        }
    }
}

fn run_command(arguments: Arguments) -> Outcome {
    match arguments.command {
        None => view::run(&arguments.view),
        Some(Command::Render(arguments)) => render::run(&arguments),
        Some(Command::Convert(arguments)) => convert::run(&arguments),
        Some(Command::Inspect(arguments)) => inspect::run(&arguments),
        Some(Command::Lint(arguments)) => lint::run(&arguments),
        Some(Command::Check(arguments)) => check::run(&arguments),
        Some(Command::Diff(arguments)) => diff::run(&arguments),
        Some(Command::Samples { folder }) => Ok(samples::write_to(&folder)?),
        Some(Command::Completions { shell }) => Ok(console::print(manual::completions(shell))?),
        Some(Command::Man) => Ok(console::print(manual::man_page())?),
    }
}
