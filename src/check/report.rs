//! The report of a run, as one HTML page that needs no other file and no script.

use std::collections::BTreeMap;

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;

use super::checker::{Verdict, WorstFrame};
use super::manifest::Case;
use crate::markup::escape;

const STYLE: &str = include_str!("report.css");

#[derive(Default)]
struct Tally {
    passed: usize,
    failed: usize,
}

pub fn report(results: &[(&Case, Verdict)]) -> String {
    let (failed, passed): (Vec<_>, Vec<_>) = results
        .iter()
        .partition(|(_, verdict)| verdict.failure.is_some());
    let totals = format!("{} passed, {} failed", passed.len(), failed.len());
    let class = if failed.is_empty() { "pass" } else { "fail" };

    let mut page = format!(
        "<!DOCTYPE html>\n\
         <html lang=\"en\">\n\
         <meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width\">\n\
         <title>svgplay check: {totals}</title>\n\
         <style>\n{STYLE}</style>\n\
         <h1>svgplay check <span class=\"{class}\">{totals}</span></h1>\n"
    );
    page += &suite_table(results);

    for (heading, group) in [("Failed", failed), ("Passed", passed)] {
        if !group.is_empty() {
            page += &format!("<h2>{heading}</h2>\n");
        }
        for (case, verdict) in group {
            page += &case_details(case, verdict);
        }
    }
    page + "</html>\n"
}

fn suite_table(results: &[(&Case, Verdict)]) -> String {
    let mut suites: BTreeMap<&str, Tally> = BTreeMap::new();
    for (case, verdict) in results {
        let tally = suites.entry(case.suite()).or_default();
        match verdict.failure {
            Some(_) => tally.failed += 1,
            None => tally.passed += 1,
        }
    }

    let mut table = String::from("<table>\n<tr><th>Suite<th>Passed<th>Failed<th>\n");
    for (suite, Tally { passed, failed }) in suites {
        let suite = escape(suite);
        let percent = 100 * passed / (passed + failed);
        let class = if failed > 0 { "fail" } else { "none" };
        table += &format!(
            "<tr><td>{suite}<td>{passed}<td class=\"{class}\">{failed}\
             <td><div class=\"bar\"><div style=\"width:{percent}%\"></div></div>\n"
        );
    }
    table + "</table>\n"
}

fn case_details(case: &Case, verdict: &Verdict) -> String {
    let (open, class) = match verdict.failure {
        Some(_) => (" open", "fail"),
        None => ("", "pass"),
    };
    let id = escape(&case.id);
    let failure = escape(verdict.failure.as_deref().unwrap_or_default());

    let mut details =
        format!("<details{open}><summary><b class=\"{class}\">{id}</b> {failure}</summary>\n");
    if let Some(worst) = &verdict.worst_frame {
        details += &pictures(case, worst, verdict.wrong_pixels[worst.index]);
    }
    details + "</details>\n"
}

fn pictures(case: &Case, worst: &WorstFrame, wrong_pixels: usize) -> String {
    let frame = &case.frames[worst.index];
    let figures = [
        (format!("Got, at {}", frame.time), &worst.actual),
        ("Reference".to_owned(), &worst.reference),
        (
            format!(
                "Difference: {wrong_pixels} wrong, {} allowed",
                frame.allowed
            ),
            &worst.difference,
        ),
    ];

    let mut html = String::from("<div class=\"pictures\">\n");
    for (caption, png) in figures {
        let data = BASE64.encode(png);
        html += &format!(
            "<figure><img alt=\"{caption}\" src=\"data:image/png;base64,{data}\">\
             <figcaption>{caption}</figcaption></figure>\n"
        );
    }
    html + "</div>\n"
}
