//! The report of a run, as one HTML page that needs no other file.
//!
//! Each case shows its worst moment. `page.js` adds a player to those that have more frames.

use std::collections::{BTreeMap, HashMap};

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use rayon::prelude::*;
use serde::Serialize;

use super::result::{CaseResult, Tally};
use crate::base::markup::escape;
use crate::check::case::TestCase;
use crate::check::compared_frame::ComparedFrame;
use crate::check::options::CheckOptions;
use crate::check::verdict::seconds;

const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");
const POLICY: &str =
    "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/// A failing case gets up to the first of these many frames, and all together about the second.
const MAX_FRAMES_PER_CASE: usize = 90;
const MAX_FRAMES: usize = 1800;

/// What the script plays. It has no text from a document.
#[derive(Default, Serialize)]
struct PlaybackJson {
    /// Each once, since most frames share some.
    pictures: Vec<String>,
    frames: Vec<ComparedFrameJson>,
    opening: usize,
}

#[derive(Serialize)]
struct ComparedFrameJson {
    time: f64,
    label: String,
    caption: String,
    differs: bool,
    /// The indices of the expected picture, the actual one and their difference.
    pictures: [usize; 3],
}

pub fn html_page(results: &[CaseResult], checker: &CheckOptions) -> String {
    let Tally {
        passed,
        failed,
        skipped,
    } = Tally::of(results);
    let mut totals = format!("{passed} passed, {failed} failed");
    if skipped > 0 {
        totals += &format!(", {skipped} skipped");
    }
    let class = if failed == 0 { "pass" } else { "fail" };

    let mut page = format!(
        "<!DOCTYPE html>\n\
         <html lang=\"en\">\n\
         <meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
         <title>svgplay check: {totals}</title>\n\
         <style>\n{STYLE}</style>\n\
         <h1>svgplay check <span class=\"{class}\">{totals}</span></h1>\n"
    );
    page += &suite_table(results);

    let frames_per_failure = (MAX_FRAMES / failed.max(1)).clamp(1, MAX_FRAMES_PER_CASE);
    for (heading, passes, frames) in [("Failed", false, frames_per_failure), ("Passed", true, 1)] {
        let group = results
            .par_iter()
            .filter(|result| result.verdict.passes() == passes && result.verdict.skipped.is_none());
        let details: String = group
            .map(|result| case_details(result, checker, frames))
            .collect();
        if !details.is_empty() {
            page += &format!("<h2>{heading}</h2>\n{details}");
        }
    }
    page += &skipped_list(results);
    page + &format!("<script>\n{SCRIPT}</script>\n</html>\n")
}

fn skipped_list(results: &[CaseResult]) -> String {
    let mut items = String::new();
    for CaseResult { case, verdict, .. } in results {
        if let Some(reason) = &verdict.skipped {
            items += &format!("<li><b>{}</b> {}\n", escape(case.id()), escape(reason));
        }
    }

    if items.is_empty() {
        return items;
    }
    format!("<h2>Skipped</h2>\n<ul>\n{items}</ul>\n")
}

fn suite_table(results: &[CaseResult]) -> String {
    let mut suites: BTreeMap<&str, Tally> = BTreeMap::new();
    for result in results {
        suites
            .entry(result.case.suite())
            .or_default()
            .add(&result.verdict);
    }

    let mut table = String::from("<table>\n<tr><th>Suite<th>Passed<th>Failed<th>\n");
    for (suite, Tally { passed, failed, .. }) in suites {
        let suite = escape(suite);
        let percent = 100 * passed / (passed + failed).max(1);
        let class = if failed > 0 { "fail" } else { "none" };
        table += &format!(
            "<tr><td>{suite}<td>{passed}<td class=\"{class}\">{failed}\
             <td><div class=\"bar\"><div style=\"width:{percent}%\"></div></div>\n"
        );
    }
    table + "</table>\n"
}

fn case_details(result: &CaseResult, checker: &CheckOptions, frames: usize) -> String {
    let CaseResult { case, verdict, .. } = result;
    let (open, class) = if verdict.passes() {
        ("", "pass")
    } else {
        (" open", "fail")
    };
    let id = escape(case.id());
    let reasons = escape(&verdict.summary());
    let mut details =
        format!("<details{open}><summary><b class=\"{class}\">{id}</b> {reasons}</summary>\n");

    // If it cannot be played, its reasons say why.
    let compared = case
        .compared_frames(checker, verdict, frames)
        .unwrap_or_default();
    let worst = compared
        .iter()
        .position(|frame| Some(frame.time) == verdict.worst_time());
    let opening = worst.unwrap_or(0);
    if let Some(frame) = compared.get(opening) {
        details += &figures(result, frame);
    }
    if compared.len() > 1 {
        let json = playback_json(&compared, opening);
        details += &format!("<script type=\"application/json\">{json}</script>\n");
    }
    details + "</details>\n"
}

fn figures(CaseResult { case, verdict, .. }: &CaseResult, frame: &ComparedFrame) -> String {
    let [expected, actual] = case.headings();
    let mut figures = vec![
        (expected, expected.to_owned(), &frame.expected),
        (actual, actual.to_owned(), &frame.actual),
        ("Difference", difference_caption(frame), &frame.difference),
    ];
    // The other two would show nothing new.
    if verdict.passes()
        && (matches!(case, TestCase::Snapshot(_))
            || frame.expected == frame.actual && matches!(case, TestCase::Reftest(_)))
    {
        figures.truncate(1);
    }

    let mut html = String::from("<div class=\"pictures\">\n");
    for (name, caption, png) in figures {
        let url = data_url(png);
        html += &format!(
            "<figure><img alt=\"{name}\" src=\"{url}\"><figcaption>{caption}</figcaption></figure>\n"
        );
    }
    html + "</div>\n"
}

fn difference_caption(frame: &ComparedFrame) -> String {
    let mut caption = format!(
        "At {}, wrong pixels: {}",
        seconds(frame.time),
        frame.wrong_pixels
    );
    if frame.allowed > 0 {
        caption += &format!(", allowed: {}", frame.allowed);
    }
    caption
}

fn playback_json(compared: &[ComparedFrame], opening: usize) -> String {
    let mut json = PlaybackJson {
        opening,
        ..PlaybackJson::default()
    };
    let mut indices: HashMap<&[u8], usize> = HashMap::new();

    for frame in compared {
        let pictures = [&frame.expected, &frame.actual, &frame.difference].map(|png| {
            *indices.entry(png).or_insert_with(|| {
                json.pictures.push(data_url(png));
                json.pictures.len() - 1
            })
        });
        json.frames.push(ComparedFrameJson {
            time: frame.time.as_secs(),
            label: seconds(frame.time),
            caption: difference_caption(frame),
            differs: frame.wrong_pixels > frame.allowed,
            pictures,
        });
    }
    serde_json::to_string(&json).expect("a compared has only plain fields")
}

fn data_url(png: &[u8]) -> String {
    format!("data:image/png;base64,{}", BASE64.encode(png))
}
