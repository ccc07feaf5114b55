use super::{Outcome, arguments::View};
use crate::check::*;
pub fn run(_: View) -> Outcome {
    Ok(())
}
pub fn cases(_: &Bench, _: Vec<(&Case, Verdict)>) -> Outcome {
    Ok(())
}
