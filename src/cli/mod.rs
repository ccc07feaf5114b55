//! The command line. `docs/command-line.md` is its manual.

mod arguments;
mod check;
mod console;
mod diff;
mod failure;
mod input;
mod inspect;
mod lanes;
mod manual;
mod process;
mod render;
mod sources;
mod values;
#[cfg_attr(not(feature = "viewer"), path = "no_view.rs")]
mod view;

use std::process::ExitCode;

use clap::Parser;

use crate::error::printable;
use crate::samples;
use arguments::{Arguments, Command};
use failure::{Failure, Outcome};

const WRONG_USAGE: u8 = 2;

/// Runs the program.
pub fn main() -> ExitCode {
    match run(Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(Failure::Reported) => ExitCode::FAILURE,
        Err(Failure::Error(error)) => {
            console::error(error);
            ExitCode::FAILURE
        }
        Err(Failure::Usage(message)) => {
            console::error(printable(&message));
            ExitCode::from(WRONG_USAGE)
        }
    }
}

fn run(arguments: Arguments) -> Outcome {
    match arguments.command {
        None => view::run(&arguments.view),
        Some(Command::Render(arguments)) => render::run(&arguments),
        Some(Command::Inspect(arguments)) => inspect::run(&arguments),
        Some(Command::Check(arguments)) => check::run(&arguments),
        Some(Command::Diff(arguments)) => diff::run(&arguments),
        Some(Command::Samples { folder }) => Ok(samples::write_to(&folder)?),
        Some(Command::Completions { shell }) => Ok(console::print(manual::completions(shell))?),
        Some(Command::Man) => Ok(console::print(manual::man_page())?),
    }
}
