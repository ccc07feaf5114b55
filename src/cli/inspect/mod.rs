//! `svgplay inspect`.

mod json;
mod summary;
mod text;

use super::arguments::InspectArguments;
use super::failure::{Failure, Outcome};
use super::{console, input};
use crate::error::Result;
use crate::export::NaturalRange;
use crate::footage::PlayerSetup;
use summary::Inspection;

pub fn run(arguments: &InspectArguments) -> Outcome {
    let inspection = inspect(arguments)?;
    if arguments.json {
        console::print(json::format(&inspection))?;
    } else {
        console::print(text::format(&inspection))?;
    }

    if arguments.strict && !inspection.warnings.is_empty() {
        return Err(Failure::Reported);
    }
    Ok(())
}

fn inspect(arguments: &InspectArguments) -> Result<Inspection> {
    let InspectArguments {
        file,
        canvas,
        load,
        time,
        ..
    } = arguments;
    let deadline = load.deadline();
    let setup = PlayerSetup {
        document: input::open(file, &load.options()?.deadline(deadline))?,
        options: canvas.options(load.renderer()).deadline(deadline),
        events: canvas.events.clone(),
        threads: 1,
    };
    let mut player = setup.player()?;

    let size = match player.size() {
        (width, height) if canvas.gives_size() => (width.into(), height.into()),
        _ => setup.document.size(),
    };
    let timing = player.timing();
    let until = NaturalRange::of(timing).end().max(time.unwrap_or_default());
    let sample = match *time {
        Some(time) => Some((time, player.sample(time)?)),
        None => None,
    };

    Ok(Inspection {
        name: input::name(file),
        size,
        timing,
        until,
        animations: player.animations(until),
        warnings: setup.document.warnings().to_vec(),
        sample,
    })
}
