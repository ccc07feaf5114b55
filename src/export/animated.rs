//! Animations in full colour. Each frame stores only a patch, the part that changed, and APNG and
//! WebP differ only in how they wrap one.

use rayon::prelude::*;

use super::job::ExportJob;
use super::region::Region;
use super::stills::{DelayUnits, Still, for_each_still};
use crate::Frame;
use crate::error::Result;
use crate::output::OutputFile;

const MILLISECONDS: DelayUnits = DelayUnits {
    per_second: 1000.0,
    shortest: 11,
};

/// Straight RGBA.
type Pixel = [u8; 4];

/// The part of a frame that changed.
pub struct Patch {
    pub region: Region,
    pub pixels: Vec<Pixel>,
    /// Whether it is drawn over the frame before, rather than in its place.
    /// Unchanged pixels are then clear.
    pub blends: bool,
}

/// What the start of a file says.
#[derive(Clone, Copy)]
pub struct Header {
    pub size: (u32, u32),
    pub loops: u16,
    pub frame_count: u32,
    /// The length of all the frames.
    pub frame_bytes: u64,
}

pub trait Container: Sync {
    /// The start of the file. It is as long whatever the counts, which are not known at first.
    fn header(&self, header: Header) -> Result<Vec<u8>>;

    /// The region to store when this one of a frame has changed.
    fn patch_region(&self, changed: Region, frame: Region) -> Region;

    fn is_lossless(&self) -> bool;

    fn compress(&self, patch: &Patch) -> Result<Vec<u8>>;

    fn frame(&mut self, patch: &Patch, compressed: &[u8], delay: u16) -> Vec<u8>;

    fn trailer(&self) -> Vec<u8>;
}

pub fn write(job: &ExportJob, container: impl Container) -> Result<()> {
    let size = job.setup.player()?.size();
    let header = Header {
        size,
        loops: job.options.loops,
        frame_count: 0,
        frame_bytes: 0,
    };
    let placeholder = container.header(header)?;

    let mut output = job.outputs.create_seekable(&job.destination())?;
    output.write(&placeholder)?;
    let mut writer = AnimationWriter {
        container,
        output,
        header,
    };

    // Stills are gathered so that every core has one to compress.
    let mut batch = Vec::new();
    let to_pixels = |frame: Frame| frame.to_rgba().as_chunks().0.to_vec();
    for_each_still(job, MILLISECONDS, to_pixels, |still| {
        batch.push(still);
        if batch.len() >= 2 * job.setup.threads {
            writer.write_frames(&std::mem::take(&mut batch))?;
        }
        Ok(())
    })?;

    writer.write_frames(&batch)?;
    writer.finish()
}

struct AnimationWriter<'a, C> {
    container: C,
    output: OutputFile<'a>,
    header: Header,
}

impl<C: Container> AnimationWriter<'_, C> {
    fn write_frames(&mut self, stills: &[Still<Pixel>]) -> Result<()> {
        let container = &self.container;
        let width = self.header.size.0 as usize;
        let patches: Vec<(Patch, Vec<u8>)> = stills
            .par_iter()
            .map(|still| smallest_patch(container, still, width))
            .collect::<Result<_>>()?;

        for (still, (patch, compressed)) in stills.iter().zip(patches) {
            let bytes = self.container.frame(&patch, &compressed, still.delay);
            self.output.write(&bytes)?;
            self.header.frame_count += 1;
            self.header.frame_bytes += bytes.len() as u64;
        }
        Ok(())
    }

    fn finish(mut self) -> Result<()> {
        self.output.write(&self.container.trailer())?;
        self.output
            .rewrite_start(&self.container.header(self.header)?)?;
        self.output.commit()
    }
}

/// A still's patch, and that compressed. Clearing the unchanged pixels helps where they are
/// detailed, and hurts where they are flat, so both ways are tried.
fn smallest_patch(
    container: &impl Container,
    still: &Still<Pixel>,
    width: usize,
) -> Result<(Patch, Vec<u8>)> {
    let current = still.pixels.as_slice();
    let frame = Region::whole(width, current.len());
    let changed = match &still.previous {
        Some(previous) => Region::around(previous, current, width, |a, b| a != b),
        None => Some(frame),
    };
    let region = container.patch_region(changed.unwrap_or(Region::CORNER), frame);

    let pixels = region.indices(width).map(|index| current[index]).collect();
    let replacing = Patch {
        region,
        pixels,
        blends: false,
    };
    let replacing_bytes = container.compress(&replacing)?;

    if container.is_lossless()
        && let Some(previous) = &still.previous
        && let Some(blending) = blending_patch(region, previous, current, width)
    {
        let blending_bytes = container.compress(&blending)?;
        if blending_bytes.len() < replacing_bytes.len() {
            return Ok((blending, blending_bytes));
        }
    }
    Ok((replacing, replacing_bytes))
}

/// `None` if a changed pixel is not opaque, since the old one would show through it.
fn blending_patch(
    region: Region,
    previous: &[Pixel],
    current: &[Pixel],
    width: usize,
) -> Option<Patch> {
    let mut pixels = Vec::with_capacity(region.width * region.height);
    for index in region.indices(width) {
        match current[index] {
            unchanged if unchanged == previous[index] => pixels.push([0; 4]),
            opaque @ [.., 255] => pixels.push(opaque),
            _ => return None,
        }
    }

    Some(Patch {
        region,
        pixels,
        blends: true,
    })
}
