//! One case, played.

use std::time::Duration;

use crate::check::case::TestCase;
use crate::check::verdict::Verdict;

pub struct CaseResult<'a> {
    pub case: &'a TestCase,
    pub verdict: Verdict,
    pub elapsed: Duration,
}

pub fn failure_count(results: &[CaseResult]) -> usize {
    results
        .iter()
        .filter(|result| !result.verdict.passes())
        .count()
}
