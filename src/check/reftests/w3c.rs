//! The W3C's SVG 1.1 suite, whose references are pictures that another program drew.

use std::path::{Path, PathBuf};

use kurbo::Rect;

use super::checkout::Checkout;
use super::page::script_in;
use crate::base::error::{Error, Result};
use crate::check::options::CheckOptions;
use crate::check::references::{CaseFrame, ReferenceCase};
use crate::{Document, Player, Time};

/// So many pixels in a thousand may be wrong, beyond what another rasterizer explains.
const ALLOWED_PER_THOUSAND: usize = 2;

/// The reference of a document that is in a folder `svg`, if a folder `png` beside that has one.
pub fn picture_for(file: &Path) -> Option<PathBuf> {
    let folder = file.parent()?;
    let picture = folder
        .join("../png")
        .join(file.with_extension("png").file_name()?);

    (folder.join(".").canonicalize().ok()?.ends_with("svg") && picture.is_file()).then_some(picture)
}

/// The case, or else why it is not played. A reference shows an animation's end, if it has one.
pub fn case_of(
    id: String,
    file: &Path,
    picture: PathBuf,
    checkout: &Checkout,
    checker: &CheckOptions,
) -> Result<Result<ReferenceCase, String>> {
    let size = image::image_dimensions(&picture)
        .map_err(|cause| Error::io(&picture, "read the reference", &cause))?;

    // The suite's images and fonts are beside its folder `svg`.
    let suite = picture.ancestors().nth(2).unwrap_or(checkout.root());
    let deadline = checker.deadline();
    let document = Document::open(file, &checker.load_options_in(suite).deadline(deadline))?;

    if let Some(reason) = script_in(&document.loaded.timeline.document.dom) {
        return Ok(Err(reason));
    }
    if document.listens_for_events() {
        return Ok(Err("needs a person to click or type".into()));
    }

    let frame = CaseFrame {
        time: document.timing().duration.unwrap_or(Time::ZERO),
        reference: picture.clone(),
        allowed: size.0 as usize * size.1 as usize * ALLOWED_PER_THOUSAND / 1000,
    };

    // Each test is stamped with its revision, and many references have an earlier one.
    let mut player = Player::new(&document, &checker.render_options(size).deadline(deadline))?;
    let stamp = player
        .sample_element(frame.time, "revision")?
        .and_then(|state| state.frame_bbox);
    let unchecked = stamp.map(|[x, y, width, height]| {
        Rect::new(x, y, x + width, y + height).inflate(width / 4.0, height / 8.0)
    });

    Ok(Ok(ReferenceCase::of_one_frame(
        id, suite, file, size, frame, unchecked,
    )))
}
