//! `svgplay inspect`.

mod inspection;
mod json;
mod text;

use std::path::Path;

use super::arguments::InspectArguments;
use super::console::Progress;
use super::failure::{Failure, Outcome};
use super::flags::with_flags;
use super::sources::{input_files, is_batch, summary};
use super::{console, input};
use crate::{LoadOptions, Player, Result};
use inspection::Inspection;

pub fn run(arguments: &InspectArguments) -> Outcome {
    let inputs = input_files(&arguments.files)?;
    let load_options = arguments.load.options()?;
    let is_batch = is_batch(&arguments.files);
    let progress = Progress::new(inputs.len(), "files");

    // One bad file does not keep the others from being looked at.
    let mut failed = 0;
    let mut has_warnings = false;
    for (index, input) in inputs.iter().enumerate() {
        let inspection = inspect(&input.path, arguments, &load_options);
        has_warnings |= inspection
            .as_ref()
            .is_ok_and(|inspection| !inspection.warnings.is_empty());
        failed += usize::from(inspection.is_err());

        progress.step();
        progress.suspend(|| match &inspection {
            Ok(inspection) if arguments.json => console::print(json::format(inspection, is_batch)),
            Ok(inspection) if index > 0 => {
                console::print(format!("\n{}", text::format(inspection)))
            }
            Ok(inspection) => console::print(text::format(inspection)),
            Err(error) => {
                console::error(error);
                Ok(())
            }
        })?;
    }
    drop(progress);

    if is_batch {
        console::line(summary("inspected", inputs.len(), failed));
    }
    if failed > 0 || arguments.strict && has_warnings {
        return Err(Failure::Reported);
    }
    Ok(())
}

fn inspect(file: &Path, arguments: &InspectArguments, options: &LoadOptions) -> Result<Inspection> {
    let InspectArguments { canvas, load, .. } = arguments;
    let deadline = load.deadline();
    let document = input::open(file, &options.clone().deadline(deadline))?;
    let render = canvas.options(load).deadline(deadline).values_only(true);
    let mut player = Player::with_events(&document, &render.parallel(false), &canvas.events)?;

    let is_framed = canvas.gives_size() || player.crop().is_some() || load.padding > 0;
    let size = match player.size() {
        (width, height) if is_framed => (width.into(), height.into()),
        _ => document.size(),
    };
    let timing = player.timing();
    let clip = player.clip()?;
    let time = arguments.time.map(|moment| clip.time(moment));
    let until = clip.end().max(time.unwrap_or_default());
    let sample = match time {
        Some(time) => Some((time, player.sample(time)?)),
        None => None,
    };

    let mut warnings = document.warnings().to_vec();
    for warning in &mut warnings {
        warning.message = with_flags(&warning.message);
    }

    Ok(Inspection {
        name: input::name(file),
        size,
        timing,
        clip,
        until,
        animations: player.animations(until),
        warnings,
        sample,
    })
}
