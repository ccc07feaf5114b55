//! What `--json` prints.

use serde::Serialize;

use super::result::{CaseResult, Tally};
use crate::Time;

#[derive(Serialize)]
struct RunJson<'a> {
    #[serde(flatten)]
    tally: Tally,
    cases: Vec<CaseJson<'a>>,
}

#[derive(Serialize)]
struct CaseJson<'a> {
    id: &'a str,
    file: String,
    passed: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    skipped: Option<&'a str>,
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
            passed: verdict.passes() && verdict.skipped.is_none(),
            skipped: verdict.skipped.as_deref(),
            reasons: &verdict.reasons,
            first_difference: first.map(Time::as_secs),
            worst_difference: first.and(verdict.worst_time()).map(Time::as_secs),
        });
    }

    let run = RunJson {
        tally: Tally::of(results),
        cases,
    };
    serde_json::to_string_pretty(&run).expect("a run has only plain fields") + "\n"
}
