//! Converting a document to vectors.

use std::path::PathBuf;

use pyo3::prelude::*;
use svgplay::{ConvertOptions, Converted, Document, VectorFormat};

use crate::errors::{bad_argument, parse};
use crate::options::{DrawArguments, TimeArgument};
use crate::waiting::wait_for;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct ConvertArguments {
    path: Option<PathBuf>,
    protected: Vec<PathBuf>,
    format: Option<String>,
    tolerance: Option<f64>,
    start: Option<TimeArgument>,
    duration: Option<TimeArgument>,
    strict: bool,
}

pub fn convert(
    py: Python,
    document: Document,
    draw: DrawArguments,
    arguments: ConvertArguments,
    timeout: Option<f64>,
) -> PyResult<Converted> {
    let format = match &arguments.format {
        Some(name) => Some(parse(name)?),
        None => arguments.path.as_ref().and_then(VectorFormat::of),
    };
    let Some(format) = format else {
        return Err(bad_argument(
            "name a file that ends in .svg, .json or .lottie, or give one of those as format=",
        ));
    };

    let mut options = ConvertOptions::default()
        .render(draw.options(timeout)?)
        .strict(arguments.strict)
        .protect(arguments.protected);
    if let Some(pixels) = arguments.tolerance {
        options = options.tolerance(pixels);
    }
    if let Some(start) = arguments.start {
        options = options.start(start.moment()?);
    }
    if let Some(duration) = arguments.duration {
        options = options.duration(duration.moment()?);
    }
    for (time, event) in draw.events()? {
        options = options.event(time, event);
    }

    wait_for(py, move || match arguments.path {
        Some(path) => document.save_converted(path, format, &options),
        None => document.convert(format, &options),
    })
}
