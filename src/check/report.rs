//! The report of a run, as one HTML page that needs no other file and no script.

use std::collections::BTreeMap;
use std::fmt::Write;

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;

use super::{Case, Verdict};
use crate::scene::escape;

const STYLE: &str = include_str!("report.css");

pub fn report(results: &[(&Case, Verdict)]) -> String {
    let (failed, passed): (Vec<_>, Vec<_>) = results.iter().partition(|(_, verdict)| verdict.fault.is_some());
    let totals = format!("{} passed, {} failed", passed.len(), failed.len());
    let mut page = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width\">\n\
         <title>svgplay check: {totals}</title>\n<style>\n{STYLE}</style>\n<h1>svgplay check <span class=\"{}\">{totals}</span></h1>\n",
        if failed.is_empty() { "pass" } else { "fail" },
    );
    suites(&mut page, results);
    for (heading, group) in
        [("Failed", &failed), ("Passed", &passed)].into_iter().filter(|(_, group)| !group.is_empty())
    {
        let _ = writeln!(page, "<h2>{heading}</h2>");
        group.iter().for_each(|(case, verdict)| entry(&mut page, case, verdict));
    }
    page + "</html>\n"
}

fn suites(page: &mut String, results: &[(&Case, Verdict)]) {
    let mut counts: BTreeMap<&str, [usize; 2]> = BTreeMap::new();
    results
        .iter()
        .for_each(|(case, verdict)| counts.entry(case.suite()).or_default()[usize::from(verdict.fault.is_some())] += 1);
    page.push_str("<table>\n<tr><th>Suite<th>Passed<th>Failed<th>\n");
    for (suite, [passed, failed]) in counts {
        let (share, class) = (100 * passed / (passed + failed), if failed > 0 { "fail" } else { "none" });
        let bar = format!("<div class=\"bar\"><div style=\"width:{share}%\"></div></div>");
        let _ = writeln!(page, "<tr><td>{}<td>{passed}<td class=\"{class}\">{failed}<td>{bar}", escape(suite));
    }
    page.push_str("</table>\n");
}

fn entry(page: &mut String, case: &Case, verdict: &Verdict) {
    let (open, class) = if verdict.fault.is_some() { (" open", "fail") } else { ("", "pass") };
    let fault = escape(verdict.fault.as_deref().unwrap_or_default());
    let _ = writeln!(page, "<details{open}><summary><b class=\"{class}\">{}</b> {fault}</summary>", escape(&case.id));
    if let Some((index, pictures)) = &verdict.exhibit {
        let (frame, wrong) = (&case.frames[*index], verdict.wrong[*index]);
        let captions = [
            format!("Got, at {}", frame.time),
            "Reference".into(),
            format!("Difference: {wrong} wrong, {} allowed", frame.allowed),
        ];
        page.push_str("<div class=\"pictures\">\n");
        for (caption, png) in captions.iter().zip(pictures) {
            let image = format!("<img alt=\"{caption}\" src=\"data:image/png;base64,{}\">", BASE64.encode(png));
            let _ = writeln!(page, "<figure>{image}<figcaption>{caption}</figcaption></figure>");
        }
        page.push_str("</div>\n");
    }
    page.push_str("</details>\n");
}
