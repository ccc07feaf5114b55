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

/// How many cases came to each end.
#[derive(Clone, Copy, Default, serde::Serialize)]
pub struct Tally {
    pub passed: usize,
    pub failed: usize,
    pub skipped: usize,
}

impl Tally {
    pub fn of(results: &[CaseResult]) -> Self {
        let mut tally = Self::default();
        for result in results {
            tally.add(&result.verdict);
        }
        tally
    }

    pub fn add(&mut self, verdict: &Verdict) {
        match verdict.skipped {
            Some(_) => self.skipped += 1,
            None if verdict.passes() => self.passed += 1,
            None => self.failed += 1,
        }
    }
}
