//! `svgplay render`.

use std::collections::BTreeSet;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use super::arguments::Render;
use super::input::{self, is_standard_stream};
use super::{Failure, Outcome, Progress, prepare, say};
use crate::export::{self, Format, Pattern, Request, Rig, Sequence, SheetKind, Target};
use crate::{LoadOptions, error};

/// A contact sheet that is not told which frames to show has this many, this large.
const CONTACT_FRAMES: usize = 12;
const CONTACT_SIDE: f64 = 240.0;

pub fn run(arguments: &Render) -> Outcome {
    let targets = targets(arguments).map_err(Failure::Usage)?;
    let (options, threads) = (arguments.loading.options()?, prepare(arguments.threads));
    let mut outcome = Ok(());
    // One bad file does not keep the others from being done.
    for (file, target) in arguments.files.iter().zip(&targets) {
        if let Err(error) = render(arguments, file, target, &options, threads) {
            say("error", &error);
            outcome = Err(Failure::Reported);
        }
    }
    outcome
}

fn targets(arguments: &Render) -> Result<Vec<Target>, String> {
    let Render { output, files, sheet, .. } = arguments;
    let to_stdout = is_standard_stream(output);
    let format =
        arguments.format.or(to_stdout.then_some(Format::Rgba)).or_else(|| Format::of(output)).ok_or_else(|| {
            format!(
                "{} does not end in .png, .svg, .gif, .apng, .webp, .mp4, .webm or .mov; name one with --format",
                output.display()
            )
        })?;
    let inputs: Vec<PathBuf> = files.iter().filter_map(|file| file.canonicalize().ok()).collect();
    let target = |file: &PathBuf| {
        let stem = if is_standard_stream(file) {
            "stdin".into()
        } else {
            file.file_stem().unwrap_or_default().to_string_lossy()
        };
        let pattern = (!to_stdout).then(|| Pattern::new(output, &stem, format.is_still() && sheet.is_none()));
        let Render { columns, loops, quality, dither, .. } = *arguments;
        Target { pattern, format, sheet: *sheet, columns, loops, quality, dither, inputs: inputs.clone() }
    };
    let targets: Vec<Target> = files.iter().map(target).collect();
    let paths: BTreeSet<_> =
        targets.iter().map(|target| target.pattern.as_ref().map(|pattern| pattern.path(0))).collect();
    let several_frames = arguments.time.len() > 1
        || arguments.duration.is_some()
        || arguments.frames.as_ref().is_some_and(|frames| frames.end - frames.start > 1);
    if paths.len() < files.len() {
        Err("each FILE needs an output of its own: put {name} in OUT, and give the files different names".into())
    } else if sheet.is_some() && format != Format::Png {
        Err("a sheet is written as .png".into())
    } else if is_single(&targets[0]) && several_frames {
        Err("OUT holds one frame; put %d in it for several, or write .gif, .apng or .webp".into())
    } else if to_stdout && !matches!(format, Format::Rgba | Format::Png | Format::Svg | Format::Gif) {
        Err("only rgba, png, svg and gif can be written to standard output".into())
    } else if to_stdout && format != Format::Svg && std::io::stdout().is_terminal() {
        Err("pixels are not written to a terminal; pipe them to a program, or name a file".into())
    } else {
        Ok(targets)
    }
}

fn is_single(target: &Target) -> bool {
    target.format.is_still() && target.sheet.is_none() && !target.pattern.as_ref().is_some_and(Pattern::is_numbered)
}

fn render(
    arguments: &Render,
    file: &Path,
    target: &Target,
    options: &LoadOptions,
    threads: usize,
) -> error::Result<()> {
    let Render { canvas, start, duration, .. } = arguments;
    let document = input::open(file, options)?;
    if !arguments.quiet {
        input::warn(file, &document);
    }
    let mut rig = Rig { options: canvas.options(&arguments.loading), events: canvas.events.clone(), document, threads };
    let contact = target.sheet == Some(SheetKind::Contact);
    if contact && canvas.width.is_none() && canvas.height.is_none() && canvas.scale.is_none() {
        let (width, height) = rig.document.size();
        rig = rig.scaled(CONTACT_SIDE / width.max(height));
    }
    let fps = arguments.fps.unwrap_or(if target.format == Format::Gif { 25.0 } else { 30.0 });
    let mut request = Request {
        times: arguments.time.clone(),
        fps,
        start: *start,
        duration: *duration,
        frames: arguments.frames.clone(),
    };
    if is_single(target) && request.times.is_empty() && request.frames.is_none() {
        request.times.push(start.map_or_else(|| export::representative_time(&rig), Ok)?);
    }
    let player = rig.player()?;
    let (mut sequence, note) =
        Sequence::new(&request, || player.timing()).map_err(|error| rig.document.blame(error))?;
    drop(player);
    if let Some(note) = note.filter(|_| !arguments.quiet) {
        say("warning", &format_args!("{}: {note}; --duration sets the length", input::name(file)));
    }
    if contact && arguments.time.is_empty() && arguments.fps.is_none() {
        sequence = sequence.thinned(CONTACT_FRAMES);
    }
    let progress = Progress::new(sequence.len(), &input::name(file));
    export::export(&rig, &sequence, target, &|| progress.step())
}
