//! What `--json` prints.

use serde::Serialize;

use super::result::{CaseResult, failure_count};
use crate::Time;

#[derive(Serialize)]
struct RunJson<'a> {
    passed: usize,
    failed: usize,
    cases: Vec<CaseJson<'a>>,
}

#[derive(Serialize)]
struct CaseJson<'a> {
    id: &'a str,
    file: String,
    passed: bool,
    reasons: &'a [String],
    first_difference: Option<f64>,
    worst_difference: Option<f64>,
}

pub fn json_summary(results: &[CaseResult]) -> String {
    let mut cases = Vec::new();
    for CaseResult { case, verdict, .. } in results {
        let first = verdict.differing_times().first().copied();
        cases.push(CaseJson {
            id: case.id(),
            file: case.document_path().to_string_lossy().into_owned(),
            passed: verdict.passes(),
            reasons: &verdict.reasons,
            first_difference: first.map(Time::as_secs),
            worst_difference: first.and(verdict.worst_time()).map(Time::as_secs),
        });
    }

    let failed = failure_count(results);
    let run = RunJson {
        passed: results.len() - failed,
        failed,
        cases,
    };
    serde_json::to_string_pretty(&run).expect("a run has only plain fields") + "\n"
}
