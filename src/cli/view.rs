//! `svgplay FILE` and `svgplay check --view`.

use std::sync::Arc;

use super::arguments::View;
use super::input::{self, is_standard_stream};
use super::{Outcome, print};
use crate::check::{Bench, Case, Verdict};
use crate::samples::SAMPLES;
use crate::viewer::{self, Item, Settings, Source, Trial};
use crate::{Event, error};

pub fn run(arguments: View) -> Outcome {
    let View { paths, canvas, loading, .. } = &arguments;
    let (load, render, events) = (loading.options()?, canvas.options(loading), canvas.events.clone());
    let template =
        Item { name: String::new(), source: Source::Bytes(Default::default()), load, render, events, trial: None };
    let from_bytes =
        |name: &str, bytes| Item { name: name.to_owned(), source: Source::Bytes(bytes), ..template.clone() };
    let for_path = |path: &std::path::PathBuf| match is_standard_stream(path) {
        true => Ok(vec![from_bytes(&input::name(path), input::standard_input()?.into())]),
        false => template.for_path(path),
    };
    let mut items = paths.iter().map(for_path).collect::<error::Result<Vec<_>>>()?.concat();
    if paths.is_empty() {
        items = SAMPLES.iter().map(|(name, text)| from_bytes(name, text.as_bytes().into())).collect();
    }
    // One bad file among several is shown in the window. Alone, it is not worth opening one for.
    let first = items[0].open();
    match (&first, &items[..]) {
        (Err(error), [_]) => return Err(error.clone().into()),
        (Ok(document), [Item { source: Source::File(path), .. }]) => input::warn(path, document),
        _ => {}
    }
    let View { time, paused, software, print_events, .. } = arguments;
    let log = viewer::run(
        items,
        first,
        Settings { start: time.unwrap_or_default(), paused, software, keep_log: print_events },
    )?;
    let options: String = log.iter().map(|(time, event)| format!("--event {}\n", shell_word(time, event))).collect();
    Ok(print(options.as_bytes())?)
}

/// Quoted, so that no key or id means anything to a shell.
fn shell_word(time: &crate::Time, event: &Event) -> String {
    format!("'{time}:{}'", error::printable(&event.to_string()).replace('\'', r"'\''"))
}

/// Failures come first.
pub fn cases(bench: &Bench, mut results: Vec<(&Case, Verdict)>) -> Outcome {
    results.sort_by_key(|(_, verdict)| verdict.fault.is_none());
    let item = |(case, verdict): (&Case, Verdict)| Item {
        name: case.id.clone(),
        source: Source::File(case.file.clone()),
        load: bench.load_options(case),
        render: bench.render_options(case),
        events: case.events.clone(),
        trial: Some(Arc::new(Trial { bench: bench.clone(), case: case.clone(), verdict })),
    };
    let items: Vec<Item> = results.into_iter().map(item).collect();
    let first = items[0].open();
    Ok(viewer::run(items, first, Settings { paused: true, ..Settings::default() }).map(drop)?)
}
