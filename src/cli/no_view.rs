//! What stands for the window in a build without the `viewer` feature.

use super::arguments::View;
use super::{Failure, Outcome};
use crate::check::{Bench, Case, Verdict};

fn missing() -> Outcome {
    Err(Failure::Usage("this build has no window; use `svgplay render`, or build with the viewer feature".into()))
}

pub fn run(_: View) -> Outcome {
    missing()
}

pub fn cases(_: &Bench, _: Vec<(&Case, Verdict)>) -> Outcome {
    missing()
}
