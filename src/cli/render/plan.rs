//! What the arguments of `svgplay render` come to, before any file is read.

use std::collections::BTreeSet;
use std::io::IsTerminal;
use std::path::Path;

use crate::cli::arguments::RenderArguments;
use crate::cli::format_names::FormatName;
use crate::cli::input::is_standard_stream;
use crate::cli::sources::{InputFile, PlannedFiles};
use crate::{Document, ExportOptions, Format, RenderOptions, SheetKind};

/// All but those that differ from file to file.
pub fn export_options(arguments: &RenderArguments) -> ExportOptions {
    let mut options = ExportOptions::default()
        .format(arguments.format.map(Format::from))
        .times(arguments.time.iter().copied())
        .fps(arguments.fps)
        .hold(arguments.hold)
        .frames(arguments.frames.clone())
        .speed(arguments.speed)
        .bounce(arguments.bounce)
        .intro((arguments.intro || arguments.no_intro).then_some(arguments.intro))
        .seamless(arguments.seamless)
        .poster(arguments.poster)
        .motion_blur(arguments.motion_blur)
        .sheet(arguments.sheet.map(SheetKind::from))
        .columns(arguments.columns)
        .loops(arguments.loops)
        .quality(arguments.quality)
        .dither(arguments.dither)
        .lossy(arguments.lossy)
        .max_bytes(arguments.max_bytes);

    if let Some(start) = arguments.start {
        options = options.start(start);
    }
    if let Some(duration) = arguments.duration {
        options = options.duration(duration);
    }
    if let Some(matte) = arguments.matte {
        options = options.matte(matte);
    }
    for (time, event) in &arguments.canvas.events {
        options = options.event(*time, event.clone());
    }
    options
}

/// How one document is drawn.
pub fn render_options(arguments: &RenderArguments, document: &Document) -> RenderOptions {
    let options = arguments.canvas.options(&arguments.load);
    let Some(side) = arguments.fit else {
        return options;
    };

    let (width, height) = match arguments.load.crop {
        Some([.., width, height]) => (width, height),
        None => document.size(),
    };
    if width >= height {
        options.width(side)
    } else {
        options.height(side)
    }
}

/// The error is the message for a wrong usage.
pub fn check_outputs(
    arguments: &RenderArguments,
    inputs: &[InputFile],
    options: &ExportOptions,
) -> Result<(), String> {
    let mut written = PlannedFiles::default();

    for output in &arguments.output {
        if arguments.json && is_standard_stream(output) {
            return Err("--json and -o - would both write to standard output; name a file".into());
        }

        let goes_to_terminal = is_standard_stream(output) && std::io::stdout().is_terminal();
        if goes_to_terminal && arguments.format != Some(FormatName::Svg) {
            return Err(
                "pixels are not written to a terminal; pipe them to a program, or name a file"
                    .into(),
            );
        }

        for input in inputs {
            let named = options.clone().name(&input.name);
            let file = named
                .first_file(output)
                .map_err(|error| error.to_string())?;

            written.add(file)?;
        }

        if can_run_into_numbers(output, inputs) {
            return Err("a name and a frame's number could spell another name; put something between them in OUT".into());
        }
    }
    Ok(())
}

/// With `{name}%d`, frame 10 of `a` and frame 0 of `a1` are one file.
fn can_run_into_numbers(output: &Path, inputs: &[InputFile]) -> bool {
    let output = output.to_string_lossy();
    let number_follows = output.contains("{name}%d") || output.contains("{name}%0");
    let number_precedes = output.contains("d{name}") && output.contains('%');
    let names: BTreeSet<_> = inputs
        .iter()
        .map(|input| input.name.to_string_lossy())
        .collect();

    let is_another_with_digits = |name: &str| {
        name.char_indices().skip(1).any(|(index, _)| {
            let (head, tail) = name.split_at(index);
            let is_number = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
            number_follows && is_number(tail) && names.contains(head)
                || number_precedes && is_number(head) && names.contains(tail)
        })
    };
    names.iter().any(|name| is_another_with_digits(name))
}
