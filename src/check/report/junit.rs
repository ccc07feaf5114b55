//! JUnit's XML, which CI services show as a list of tests.

use super::result::{CaseResult, Tally};
use crate::base::markup::{attribute, escape};

pub fn junit_xml(results: &[CaseResult]) -> String {
    let seconds: f64 = results
        .iter()
        .map(|result| result.elapsed.as_secs_f64())
        .sum();
    let tally = Tally::of(results);
    let mut totals = String::new();
    attribute(&mut totals, "name", "svgplay");
    attribute(&mut totals, "tests", results.len());
    attribute(&mut totals, "failures", tally.failed);
    attribute(&mut totals, "errors", 0);
    if tally.skipped > 0 {
        attribute(&mut totals, "skipped", tally.skipped);
    }
    attribute(&mut totals, "time", format_args!("{seconds:.3}"));

    let mut xml = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    xml += &format!("<testsuites{totals}>\n  <testsuite{totals}>\n");
    for result in results {
        xml += &test_case(result);
    }
    xml + "  </testsuite>\n</testsuites>\n"
}

fn test_case(
    CaseResult {
        case,
        verdict,
        elapsed,
    }: &CaseResult,
) -> String {
    let mut xml = String::from("    <testcase");
    attribute(&mut xml, "name", case.id());
    attribute(&mut xml, "classname", case.suite());
    attribute(&mut xml, "file", case.document_path().display());
    attribute(
        &mut xml,
        "time",
        format_args!("{:.3}", elapsed.as_secs_f64()),
    );
    if let Some(reason) = &verdict.skipped {
        xml += ">\n      <skipped";
        attribute(&mut xml, "message", reason);
        return xml + "/>\n    </testcase>\n";
    }
    if verdict.passes() {
        return xml + "/>\n";
    }

    xml += ">\n      <failure";
    attribute(&mut xml, "message", verdict.summary());
    xml + &format!(
        ">{}</failure>\n    </testcase>\n",
        escape(&verdict.reasons.join("\n"))
    )
}
