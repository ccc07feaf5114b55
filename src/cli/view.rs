//! `svgplay FILE`, `svgplay check --view` and `svgplay diff --view`.

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

use super::arguments::{DiffArguments, ViewArguments};
use super::failure::Outcome;
use super::{console, input};
use crate::check::{CaseResult, Checker, DocumentPair, Verdict};
use crate::error::Result;
use crate::footage::PlayerSetup;
use crate::samples::SAMPLES;
use crate::viewer::{self, Comparison, Counterpart, ItemOptions, PlaylistItem, Settings};

pub fn run(arguments: &ViewArguments) -> Outcome {
    let playlist = playlist(arguments)?;

    // One bad file among several is shown in the window. Alone, it is not worth opening one for.
    let first = playlist[0].open();
    if let [only] = &playlist[..] {
        let document = first.as_ref().map_err(Clone::clone)?;
        if let Some(path) = only.path_as_given() {
            input::print_warnings(path, document);
        }
    }

    let settings = Settings {
        start: arguments
            .time
            .zip(first.as_ref().ok())
            .map(|(moment, document)| moment.time(document.timing()))
            .unwrap_or_default(),
        paused: arguments.paused,
        software: arguments.software,
        returns_events: arguments.print_events,
    };
    for (time, event) in viewer::run(playlist, first, settings)? {
        console::print(console::event_option(time, &event) + "\n")?;
    }
    Ok(())
}

/// Never empty.
fn playlist(arguments: &ViewArguments) -> Result<Vec<PlaylistItem>> {
    let options = ItemOptions {
        load: arguments.load.options()?,
        render: arguments.canvas.options(&arguments.load),
        events: arguments.canvas.events.clone(),
        timeout: arguments.load.timeout,
    };

    let mut playlist = Vec::new();
    if arguments.paths.is_empty() {
        for sample in &SAMPLES {
            let bytes = Cow::Borrowed(sample.text.as_bytes());
            playlist.push(PlaylistItem::from_bytes(sample.file_name, bytes, &options));
        }
    }
    for path in &arguments.paths {
        if input::is_standard_stream(path) {
            let bytes = Cow::Owned(input::read_standard_input()?);
            playlist.push(PlaylistItem::from_bytes(
                &input::name(path),
                bytes,
                &options,
            ));
        } else {
            playlist.extend(PlaylistItem::from_path(path, &options)?);
        }
    }
    Ok(playlist)
}

/// Shows each case beside what it is compared with. Failures come first.
pub fn cases(checker: &Checker, mut results: Vec<CaseResult>) -> Outcome {
    results.sort_by_key(|result| result.verdict.passes());

    let mut playlist = Vec::new();
    for CaseResult { case, verdict, .. } in results {
        playlist.push(PlaylistItem::from_case(checker, case, verdict));
    }
    show_paused(playlist)
}

pub fn difference(arguments: &DiffArguments, pair: &DocumentPair, verdict: Verdict) -> Outcome {
    let load = arguments.load.options()?;
    let item_of = |path: &Path, setup: &PlayerSetup| {
        let options = ItemOptions {
            load: load.clone(),
            render: setup.options.clone(),
            events: setup.events.clone(),
            timeout: arguments.load.timeout,
        };
        if input::is_standard_stream(path) {
            PlaylistItem::from_document(&input::name(path), setup.document.clone(), options)
        } else {
            PlaylistItem::from_file(&input::name(path), path, options)
        }
    };

    let mut item = item_of(&arguments.a, &pair.setups[0]);
    let other = item_of(&arguments.b, &pair.setups[1]);
    let banner = if verdict.passes() {
        format!("{} and {} look the same", item.name, other.name)
    } else {
        format!(
            "{} and {} do not look the same: {}",
            item.name,
            other.name,
            verdict.summary()
        )
    };

    item.comparison = Some(Arc::new(Comparison {
        banner,
        verdict,
        counterpart: Counterpart::Document {
            headings: [item.name.clone(), other.name.clone()],
            other: Box::new(other),
            tolerance: pair.tolerance,
        },
    }));
    show_paused(vec![item])
}

fn show_paused(playlist: Vec<PlaylistItem>) -> Outcome {
    let first = playlist[0].open();
    let settings = Settings {
        paused: true,
        ..Settings::default()
    };
    viewer::run(playlist, first, settings)?;
    Ok(())
}
