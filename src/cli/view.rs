//! `svgplay FILE` and `svgplay check --view`.

use std::borrow::Cow;
use std::sync::Arc;

use super::arguments::ViewArguments;
use super::failure::Outcome;
use super::{console, input};
use crate::check::{Case, Checker, Verdict};
use crate::error::{Result, printable};
use crate::samples::SAMPLES;
use crate::viewer::{self, CheckedCase, ItemOptions, PlaylistItem, Settings};
use crate::{Event, Time};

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
        start: arguments.time.unwrap_or_default(),
        paused: arguments.paused,
        software: arguments.software,
        returns_events: arguments.print_events,
    };
    for (time, event) in viewer::run(playlist, first, settings)? {
        console::print(format!("--event {}\n", shell_word(time, &event)))?;
    }
    Ok(())
}

/// Never empty.
fn playlist(arguments: &ViewArguments) -> Result<Vec<PlaylistItem>> {
    let options = ItemOptions {
        load: arguments.load.options()?,
        render: arguments.canvas.options(arguments.load.renderer()),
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

/// Quoted, so that no key or id means anything to a shell.
fn shell_word(time: Time, event: &Event) -> String {
    format!(
        "'{time}:{}'",
        printable(&event.to_string()).replace('\'', r"'\''")
    )
}

/// Shows each case beside its references. Failures come first.
pub fn cases(checker: &Checker, mut results: Vec<(&Case, Verdict)>) -> Outcome {
    results.sort_by_key(|(_, verdict)| verdict.failure.is_none());

    let mut playlist = Vec::new();
    for (case, verdict) in results {
        let checked = CheckedCase {
            checker: checker.clone(),
            case: case.clone(),
            verdict,
        };
        playlist.push(PlaylistItem::from_case(Arc::new(checked)));
    }

    let first = playlist[0].open();
    viewer::run(
        playlist,
        first,
        Settings {
            paused: true,
            ..Settings::default()
        },
    )?;
    Ok(())
}
