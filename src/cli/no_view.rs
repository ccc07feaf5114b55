//! What stands for the window in a build without the `viewer` feature.

use super::arguments::{DiffArguments, LoadArguments, ViewArguments};
use super::failure::{Failure, Outcome};
use crate::Document;
use crate::check::{CaseResult, DocumentPair, Suite, Verdict};

pub fn run(_: &ViewArguments) -> Outcome {
    no_window()
}

pub fn cases(_: &LoadArguments, _: &Suite, _: Vec<CaseResult>) -> Outcome {
    no_window()
}

pub fn difference(_: &DiffArguments, _: [Document; 2], _: &DocumentPair, _: Verdict) -> Outcome {
    no_window()
}

fn no_window() -> Outcome {
    let message =
        "this build has no window; use `svgplay render`, or build with the viewer feature";
    Err(Failure::Usage(message.into()))
}
