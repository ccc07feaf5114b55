//! Records references, and writes manifests for folders that have none.

use std::num::NonZeroU32;
use std::path::{Component, Path, PathBuf};

use super::checker::Checker;
use super::manifest::{self, Case, Row, RowFrame, RowTime};
use crate::deadline::Deadline;
use crate::error::{Error, Result};
use crate::export::NaturalRange;
use crate::output::{Destination, Outputs, ProtectedFiles};
use crate::paths::files_in;
use crate::{Document, Player, RenderOptions, Time, Timing};

const MANIFEST_NAME: &str = "snapshots.jsonl";

/// Where in an animation its snapshots are taken. They are uneven, so as not to all land on one
/// phase of a repeat.
const FRACTIONS: [f64; 5] = [0.0, 0.19, 0.41, 0.67, 0.93];

/// A snapshot's longer side is kept between these.
const MIN_SIDE: f64 = 128.0;
const MAX_SIDE: f64 = 512.0;

/// Neither white nor black, so that art of either colour shows.
const BACKGROUND: &str = "#99aabb";

/// Adds each folder's SVGs to its `snapshots.jsonl`, unless it has only manifests that were written
/// by hand. Returns the errors of those that could not be loaded.
pub fn start_manifests(paths: &[PathBuf], checker: &Checker) -> Result<Vec<Error>> {
    let mut errors = Vec::new();
    for folder in paths.iter().filter(|path| path.is_dir()) {
        errors.extend(extend_manifest(folder, checker)?);
    }
    Ok(errors)
}

fn extend_manifest(folder: &Path, checker: &Checker) -> Result<Vec<Error>> {
    let own = folder.join(MANIFEST_NAME);
    let manifests = files_in(folder, &["jsonl"])?;
    if !manifests.is_empty() && !manifests.contains(&own) {
        return Ok(Vec::new());
    }

    let mut listed = Vec::new();
    for manifest in &manifests {
        listed.extend(
            manifest::read(manifest)?
                .iter()
                .flat_map(Case::files)
                .cloned(),
        );
    }

    let mut new_rows = String::new();
    let mut errors = Vec::new();
    for file in files_in(folder, &["svg", "svgz"])? {
        if listed.contains(&file) {
            continue;
        }
        match new_row(&file, checker) {
            Ok(row) => {
                new_rows += &serde_json::to_string(&row).expect("a row has only plain fields");
                new_rows.push('\n');
            }
            Err(error) => errors.push(error),
        }
    }

    if !new_rows.is_empty() {
        let mut text = if manifests.is_empty() {
            String::new()
        } else {
            manifest::read_text(&own)?
        };
        if !text.is_empty() && !text.ends_with('\n') {
            text.push('\n');
        }
        Outputs::default().save(&Destination::Path(own), (text + &new_rows).as_bytes())?;
    }
    Ok(errors)
}

fn new_row(file: &Path, checker: &Checker) -> Result<Row> {
    let document = Document::open(
        file,
        &checker.load_options.clone().deadline(checker.deadline()),
    )?;

    let longer_side = document.size().0.max(document.size().1);
    let scale = longer_side.clamp(MIN_SIDE, MAX_SIDE) / longer_side;
    let (width, height) = Player::new(&document, &RenderOptions::default().scale(scale))?.size();

    let name = file.file_name().unwrap_or_default().to_string_lossy();
    let id = name.strip_suffix(".svg").unwrap_or(&name);

    let mut frames = Vec::new();
    for (index, time) in snapshot_times(document.timing()).into_iter().enumerate() {
        // Rounding up keeps the last one at the end, or after it.
        let seconds = (time.as_secs() * 1000.0).ceil() / 1000.0;
        frames.push(RowFrame {
            time: RowTime::Seconds(seconds),
            allowed: Some(0),
            reference: format!("snapshots/{id}-{index}.png"),
        });
    }

    let side = |pixels| NonZeroU32::new(pixels).unwrap_or(NonZeroU32::MIN);
    Ok(Row {
        id: id.into(),
        file: name.to_string(),
        width: side(width),
        height: side(height),
        background: Some(BACKGROUND.into()),
        events: None,
        frames,
    })
}

fn snapshot_times(timing: Timing) -> Vec<Time> {
    let end = NaturalRange::of(timing).end();
    let mut times = FRACTIONS.map(|fraction| end.scaled(fraction)).to_vec();
    times.extend(timing.duration);
    times.dedup();
    times
}

/// Writes a case's frames as its references, and returns how many. A reference that is an SVG is
/// left as it is.
pub fn bless(case: &Case, checker: &Checker, protected: &ProtectedFiles) -> Result<usize> {
    let outputs = Outputs::new(protected.clone(), Deadline::from(checker.deadline()));
    let mut player = checker.load(case)?.player()?;

    let mut count = 0;
    for frame in case
        .frames
        .iter()
        .filter(|frame| !frame.has_svg_reference())
    {
        if !is_png_below(&frame.reference, &case.folder) {
            let message = "only a .png below the manifest's folder can be recorded";
            return Err(Error::argument(message).in_file(frame.reference.display()));
        }
        outputs.save(
            &Destination::Path(frame.reference.clone()),
            player.render(frame.time)?.png(),
        )?;
        count += 1;
    }

    outputs.finish()?;
    Ok(count)
}

fn is_png_below(path: &Path, folder: &Path) -> bool {
    let is_below = path.strip_prefix(folder).is_ok_and(|relative| {
        relative
            .components()
            .all(|component| matches!(component, Component::Normal(_)))
    });
    is_below && path.extension().is_some_and(|extension| extension == "png")
}
