//! `svgplay FILE`, `svgplay check --view` and `svgplay diff --view`.

use std::borrow::Cow;
use std::io::IsTerminal;
use std::path::Path;
use std::sync::Arc;

use super::arguments::{Command, DiffArguments, LoadArguments, TerminalChoice, ViewArguments};
use super::failure::{Failure, Outcome};
use super::flags::{parse, with_flags};
use super::samples::SAMPLES;
use super::{console, input, process, render};
use crate::check::{CaseResult, DocumentPair, Suite, Verdict};
use crate::viewer::{
    self, CommandOptions, Comparison, Counterpart, Ending, Flag, ItemOptions, PlaylistItem,
    Protocol, Settings,
};
use crate::{Document, RenderOptions, Result, printable};

pub fn run(arguments: &ViewArguments) -> Outcome {
    let playlist = playlist(arguments)?;
    let falls_back = !viewer::has_display() && std::io::stdout().is_terminal();
    let terminal = arguments
        .terminal
        .or(falls_back.then_some(TerminalChoice::Auto));

    // One bad file among several is shown in the viewer. Alone, it is not worth opening that for.
    let opens_gallery = terminal.is_none() && arguments.paths.iter().any(|path| path.is_dir());
    let first = (!opens_gallery).then(|| playlist[0].open());
    if let ([only], Some(first)) = (&playlist[..], &first) {
        let document = first.as_ref().map_err(Clone::clone)?;
        if let Some(path) = only.path_as_given() {
            input::print_warnings(path, document);
        }
    }

    let settings = Settings {
        first,
        heading: heading(arguments),
        start: arguments.time,
        paused: arguments.paused,
        wants_adapter: (arguments.gpu || arguments.software).then_some(arguments.gpu),
        returns_events: arguments.print_events,
        ..default_settings()
    };
    let Some(choice) = terminal else {
        process::prepare(None);
        return Ok(viewer::play_in_window(playlist, settings, print_events)?);
    };

    let ending = viewer::play_in_terminal(playlist, settings, protocol(choice))?;
    match ending.signal {
        Some(signal) => Err(Failure::Signal(signal)),
        None => Ok(print_events(ending)?),
    }
}

fn default_settings() -> Settings {
    Settings {
        first: None,
        heading: String::new(),
        start: None,
        paused: false,
        wants_adapter: None,
        returns_events: false,
        read_command,
        reword: with_flags,
    }
}

fn item_options(arguments: &LoadArguments) -> Result<ItemOptions> {
    // The viewer adds the first two as they are when it exports. The timeout is for one frame.
    let is_passed_on = |flag: &Flag| !["event", "color-scheme", "timeout"].contains(&&*flag.name);
    let flags = arguments.as_given.iter().cloned();
    let flags = flags.map(|(name, value)| Flag { name, value });

    Ok(ItemOptions {
        load: arguments.options()?,
        color_scheme: arguments.color_scheme.map(Into::into).unwrap_or_default(),
        timeout: arguments.timeout,
        flags: flags.filter(is_passed_on).collect(),
        ..ItemOptions::default()
    })
}

/// Reads the `svgplay render` that the export dialog has made.
fn read_command(words: &[String]) -> Result<CommandOptions, String> {
    let first_line = |error: clap::Error| {
        let text = error.to_string();
        let line = text.lines().next().unwrap_or_default();
        line.trim_start_matches("error: ").to_owned()
    };

    let Some(Command::Render(arguments)) = parse(words).map_err(first_line)?.command else {
        return Err("it is not a command to render".into());
    };
    Ok(CommandOptions {
        export: render::export_options(&arguments),
        render: Box::new(move |document| render::render_options(&arguments, document)),
    })
}

fn print_events(ending: Ending) -> Result<()> {
    for (time, event) in ending.events {
        console::print(console::event_option(time, &event) + "\n")?;
    }
    Ok(())
}

fn protocol(choice: TerminalChoice) -> Option<Protocol> {
    match choice {
        TerminalChoice::Auto => None,
        TerminalChoice::Kitty => Some(Protocol::Kitty),
        TerminalChoice::Iterm => Some(Protocol::Iterm),
        TerminalChoice::Sixel => Some(Protocol::Sixel),
        TerminalChoice::Blocks => Some(Protocol::Blocks),
    }
}

fn heading(arguments: &ViewArguments) -> String {
    match &arguments.paths[..] {
        [] => "Samples".into(),
        [folder] if folder.is_dir() => {
            let folder = folder.canonicalize().unwrap_or_else(|_| folder.clone());
            printable(
                &folder
                    .file_name()
                    .unwrap_or(folder.as_os_str())
                    .to_string_lossy(),
            )
        }
        _ => "Files".into(),
    }
}

/// Never empty.
fn playlist(arguments: &ViewArguments) -> Result<Vec<PlaylistItem>> {
    let options = ItemOptions {
        render: arguments.canvas.options(&arguments.load),
        events: arguments.canvas.events.clone(),
        ..item_options(&arguments.load)?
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
pub fn cases(arguments: &LoadArguments, suite: &Suite, mut results: Vec<CaseResult>) -> Outcome {
    results.retain(|result| result.verdict.skipped.is_none());
    results.sort_by_key(|result| result.verdict.passes());
    if results.is_empty() {
        return Ok(());
    }

    let options = item_options(arguments)?;
    let item_of = |result| PlaylistItem::from_case(suite, result, &options);
    show_paused(results.iter().map(item_of).collect())
}

pub fn difference(
    arguments: &DiffArguments,
    [a, b]: [Document; 2],
    pair: &DocumentPair,
    verdict: Verdict,
) -> Outcome {
    let shared = item_options(&arguments.load)?;
    let item_of = |path: &Path, document: Document, render: &RenderOptions| {
        let options = ItemOptions {
            render: render.clone(),
            events: pair.events().to_vec(),
            ..shared.clone()
        };
        if input::is_standard_stream(path) {
            PlaylistItem::from_document(&input::name(path), document, options)
        } else {
            PlaylistItem::from_file(&input::name(path), path, options)
        }
    };

    let [render_a, render_b] = pair.render_options();
    let mut item = item_of(&arguments.a, a, render_a);
    let other = item_of(&arguments.b, b, render_b);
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
            tolerance: pair.tolerance(),
        },
    }));
    show_paused(vec![item])
}

fn show_paused(playlist: Vec<PlaylistItem>) -> Outcome {
    let settings = Settings {
        first: Some(playlist[0].open()),
        heading: "Cases".into(),
        paused: true,
        ..default_settings()
    };
    viewer::play_in_window(playlist, settings, |_| Ok(()))?;
    Ok(())
}
