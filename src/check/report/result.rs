//! One case, played.

use std::time::Duration;

use crate::check::case::TestCase;
use crate::check::verdict::Verdict;

/// How one case of a [`Suite`](crate::check::Suite) went.
#[derive(Clone, Debug)]
pub struct CaseResult<'a> {
    pub(in crate::check) case: &'a TestCase,
    /// What was found.
    pub verdict: Verdict,
    /// How long that took.
    pub elapsed: Duration,
}

impl CaseResult<'_> {
    /// The case's id in its manifest.
    pub fn id(&self) -> &str {
        self.case.id()
    }
}

pub fn failure_count(results: &[CaseResult]) -> usize {
    results
        .iter()
        .filter(|result| !result.verdict.passes())
        .count()
}
