//! Records references, and writes manifests for folders that have none.

use std::path::{Component, Path, PathBuf};

use serde_json::json;

use super::manifest::{self, files_in};
use super::{Bench, Case, is_svg};
use crate::error::{Error, Result};
use crate::export::{natural_range, output};
use crate::{Document, Player, RenderOptions, Time};

const MANIFEST: &str = "snapshots.jsonl";
/// Where in an animation its snapshots are taken. They are uneven, so as not to all land on one phase of a repeat.
const FRACTIONS: [f64; 5] = [0.0, 0.19, 0.41, 0.67, 0.93];
const LONGEST_SIDE: f64 = 512.0;
const SHORTEST_SIDE: f64 = 128.0;

/// Adds each folder's SVGs to its `snapshots.jsonl`, unless it has only manifests that were written by hand.
/// Returns the errors of those that could not be loaded.
pub fn start_manifests(paths: &[PathBuf], bench: &Bench) -> Result<Vec<Error>> {
    let mut faults = Vec::new();
    for folder in paths.iter().filter(|path| path.is_dir()) {
        let (own, manifests) = (folder.join(MANIFEST), files_in(folder, &["jsonl"])?);
        if !manifests.is_empty() && !manifests.contains(&own) {
            continue;
        }
        let cases = manifests.iter().map(|path| manifest::read(path)).collect::<Result<Vec<_>>>()?.concat();
        let listed = |file: &PathBuf| {
            cases.iter().any(|case| case.file == *file || case.frames.iter().any(|frame| frame.reference == *file))
        };
        let mut rows = String::new();
        for file in files_in(folder, &["svg", "svgz"])?.iter().filter(|file| !listed(file)) {
            match row(file, bench) {
                Ok(row) => rows += &row,
                Err(error) => faults.push(error),
            }
        }
        if !rows.is_empty() {
            let earlier = if manifests.is_empty() { Ok(Vec::new()) } else { std::fs::read(&own) };
            let earlier = earlier.map_err(|cause| Error::io(&own, "read the manifest", &cause))?;
            let mut text = crate::document::decode_text(&earlier, &mut Default::default()).into_owned();
            text.extend((!text.is_empty() && !text.ends_with('\n')).then_some('\n'));
            output::save(&own, (text + &rows).as_bytes(), &[])?;
        }
    }
    Ok(faults)
}

fn row(file: &Path, bench: &Bench) -> Result<String> {
    let document = Document::open(file, &bench.load)?;
    let (longest, timing) = (document.size().0.max(document.size().1), document.timing());
    let (width, height) =
        Player::new(&document, &RenderOptions::default().scale(longest.clamp(SHORTEST_SIDE, LONGEST_SIDE) / longest))?
            .size();
    let (start, duration, _) = natural_range(timing);
    let mut times: Vec<Time> =
        FRACTIONS.iter().map(|fraction| (start + duration).scaled(*fraction)).chain(timing.duration).collect();
    times.dedup();
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    let id = name.strip_suffix(".svg").unwrap_or(&name);
    let frame = |(index, time): (usize, &Time)| {
        let seconds = (time.as_secs() * 1000.0).ceil() / 1000.0;
        json!({ "time": seconds, "allowed": 0, "reference": format!("snapshots/{id}-{index}.png") })
    };
    let frames: Vec<_> = times.iter().enumerate().map(frame).collect();
    Ok(format!(
        "{}\n",
        json!({ "id": id, "file": name, "width": width, "height": height, "background": "#99aabb", "frames": frames })
    ))
}

/// Writes a case's frames as its references, and returns how many. A reference that is an SVG is left as it is.
pub fn bless(case: &Case, bench: &Bench) -> Result<usize> {
    let mut player = bench.rig(case)?.player()?;
    let recorded: Vec<_> = case.frames.iter().filter(|frame| !is_svg(&frame.reference)).collect();
    for frame in &recorded {
        let below = |inner: &Path| inner.components().all(|part| matches!(part, Component::Normal(_)));
        if !frame.reference.strip_prefix(&case.folder).is_ok_and(below)
            || frame.reference.extension().is_none_or(|extension| extension != "png")
        {
            return Err(Error::argument("only a .png below the manifest's folder can be recorded")
                .in_file(frame.reference.display()));
        }
        output::save(&frame.reference, player.render(frame.time)?.png(), case.file.canonicalize().ok().as_slice())?;
    }
    Ok(recorded.len())
}
