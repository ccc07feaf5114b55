//! Animations in full colour. APNG and WebP differ only in how they wrap a patch.

use std::io::Write;

use rayon::prelude::*;

use super::stills::{Clock, Region, Still, each_still};
use super::{Rig, Sequence, Target};
use crate::error::Result;

const MILLISECONDS: Clock = Clock { units_per_second: 1000.0, shortest: 11 };

/// The part of a frame that changed.
pub struct Patch {
    pub region: Region,
    /// Straight RGBA.
    pub pixels: Vec<[u8; 4]>,
    /// Whether it is drawn over the frame before, rather than in its place. Unchanged pixels are then clear.
    pub over: bool,
}

pub trait Container: Sync {
    /// The start of the file. It is as long whatever the counts, which are not known at first.
    fn head(&self, size: (u32, u32), loops: u16, frames: u32, body: u64) -> Result<Vec<u8>>;
    /// What a patch's corner must be a multiple of.
    fn alignment(&self) -> usize;
    fn is_lossless(&self) -> bool;
    fn compress(&self, patch: &Patch) -> Result<Vec<u8>>;
    fn frame(&mut self, patch: &Patch, compressed: &[u8], delay: u16) -> Vec<u8>;
    fn tail(&self) -> Vec<u8>;
}

pub fn write(
    mut container: impl Container,
    rig: &Rig,
    sequence: &Sequence,
    target: &Target,
    progress: &dyn Fn(),
) -> Result<()> {
    let size = rig.player()?.size();
    let head = container.head(size, target.loops, 0, 0)?;
    let mut output = target.create(0)?;
    output.write_all(&head).map_err(|cause| output.error(&cause))?;
    let (mut waiting, mut frames, mut body) = (Vec::new(), 0, 0);
    let mut flush = |stills: &mut Vec<Still<[u8; 4]>>| {
        let compressed: Vec<_> =
            stills.par_iter().map(|still| smallest(&container, still, size.0 as usize)).collect::<Result<_>>()?;
        stills.drain(..).zip(compressed).try_for_each(|(still, (patch, compressed))| {
            let bytes = container.frame(&patch, &compressed, still.delay);
            (frames, body) = (frames + 1, body + bytes.len() as u64);
            output.write_all(&bytes).map_err(|cause| output.error(&cause))
        })
    };
    each_still(
        (rig, sequence),
        MILLISECONDS,
        |frame| frame.to_rgba().as_chunks().0.to_vec(),
        progress,
        |still| {
            waiting.push(still);
            if waiting.len() >= 2 * rig.threads { flush(&mut waiting) } else { Ok(()) }
        },
    )?;
    flush(&mut waiting)?;
    let head = container.head(size, target.loops, frames, body)?;
    output
        .write_all(&container.tail())
        .and_then(|()| output.rewrite_start(&head))
        .map_err(|cause| output.error(&cause))?;
    output.commit()
}

/// Clearing the unchanged pixels of a patch helps where they are detailed, and hurts where they are flat. Both are tried.
fn smallest(container: &impl Container, still: &Still<[u8; 4]>, width: usize) -> Result<(Patch, Vec<u8>)> {
    let (now, before) = (&**still.pixels, still.before.as_deref());
    let changed = before.map(|before| Region::around(before, now, width, |a, b| a != b).unwrap_or(Region::CORNER));
    let mut region = changed.unwrap_or(Region::whole(width, now.len()));
    region = region.union(Region {
        x: region.x - region.x % container.alignment(),
        y: region.y - region.y % container.alignment(),
        ..Region::CORNER
    });
    let indices = region.indices(width);
    let replacing = Patch { region, pixels: indices.clone().map(|index| now[index]).collect(), over: false };
    let mut best = (container.compress(&replacing)?, replacing);
    let overlay = |before: &Vec<[u8; 4]>| {
        let pixel = |index: usize| {
            if now[index] == before[index] { Some([0; 4]) } else { Some(now[index]).filter(|pixel| pixel[3] == 255) }
        };
        Some(Patch { region, pixels: indices.map(pixel).collect::<Option<_>>()?, over: true })
    };
    if let Some(patch) = before.filter(|_| container.is_lossless()).and_then(overlay) {
        best = std::cmp::min_by_key(best, (container.compress(&patch)?, patch), |(bytes, _)| bytes.len());
    }
    Ok((best.1, best.0))
}
