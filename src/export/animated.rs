//! Animations in full colour. Each frame stores only a patch, the part that changed, and APNG and
//! WebP differ only in how they wrap one.

use super::job::{ExportJob, Written};
use super::patch::Patch;
use super::region::Region;
use super::rgba_palette::{Pixel, RgbaPalette};
use super::sink::ByteSink;
use super::stills::{DelayUnits, Still, StillMerger};
use super::workers;
use crate::Frame;
use crate::base::error::Result;
use crate::paint::pixels::unpremultiply;

const MILLISECONDS: DelayUnits = DelayUnits {
    per_second: 1000.0,
    shortest: 11,
};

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

    /// Compresses whichever of two patches that look the same promises to be smaller.
    fn compress(&self, replacing: Patch, blending: Option<Patch>) -> Result<(Patch, Vec<u8>)>;

    fn frame(&mut self, patch: &Patch, compressed: &[u8], delay: u16) -> Vec<u8>;

    fn trailer(&self) -> Vec<u8>;

    /// A whole file for an animation's only frame, if readers of stills would refuse the animation.
    fn still(&self, _frame: &Patch) -> Result<Option<Vec<u8>>> {
        Ok(None)
    }
}

/// With a palette, the frames have only its colours.
pub fn write(
    job: &ExportJob,
    container: impl Container,
    palette: Option<&RgbaPalette>,
    output: &mut dyn ByteSink,
) -> Result<Written> {
    let size = job.sources.source()?.size();
    let header = Header {
        size,
        loops: job.options.loops,
        frame_count: 0,
        frame_bytes: 0,
    };
    let mut writer = AnimationWriter {
        placeholder: Some(container.header(header)?),
        container,
        output,
        threads: job.sources.threads(),
        header,
    };

    // Stills are gathered so that every core has one to compress.
    let mut batch = Vec::new();
    let mut merger = StillMerger::new(job, MILLISECONDS, |still| {
        batch.push(still);
        if batch.len() >= 4 * job.sources.threads() {
            writer.write_frames(&std::mem::take(&mut batch))?;
        }
        Ok(())
    });
    workers::in_order(
        job.sources,
        job.sequence,
        |frame| match palette {
            Some(palette) => palette.quantize(&frame),
            None => straight_pixels(&frame),
        },
        |number, pixels| merger.add(number, pixels),
    )?;
    let written = merger.finish()?;

    writer.finish(&batch)?;
    Ok(written)
}

fn straight_pixels(frame: &Frame) -> Vec<Pixel> {
    let mut pixels: Vec<Pixel> = frame.premultiplied().as_chunks().0.to_vec();
    unpremultiply(pixels.as_flattened_mut());
    pixels
}

struct AnimationWriter<'a, C> {
    container: C,
    output: &'a mut dyn ByteSink,
    threads: usize,
    header: Header,
    /// What stands for the header until the counts are known. It is written with the first frames.
    placeholder: Option<Vec<u8>>,
}

impl<C: Container> AnimationWriter<'_, C> {
    fn write_frames(&mut self, stills: &[Still<Pixel>]) -> Result<()> {
        if let Some(placeholder) = self.placeholder.take() {
            self.output.write(&placeholder)?;
        }

        let container = &self.container;
        let width = self.header.size.0 as usize;
        let patches: Vec<(Patch, Vec<u8>)> = workers::map(stills, self.threads, |still| {
            compress_still(container, still, width)
        })
        .into_iter()
        .collect::<Result<_>>()?;

        for (still, (patch, compressed)) in stills.iter().zip(patches) {
            let bytes = self.container.frame(&patch, &compressed, still.delay);
            self.output.write(&bytes)?;
            self.header.frame_count += 1;
            self.header.frame_bytes += bytes.len() as u64;
        }
        Ok(())
    }

    fn finish(mut self, last_stills: &[Still<Pixel>]) -> Result<()> {
        if let ([only], 0) = (last_stills, self.header.frame_count) {
            let width = self.header.size.0 as usize;
            let region = Region::whole(width, only.pixels.len());
            let frame = Patch::replacing(region, &only.pixels, width);
            if let Some(file) = self.container.still(&frame)? {
                return self.output.write(&file);
            }
        }

        self.write_frames(last_stills)?;
        self.output.write(&self.container.trailer())?;
        self.output
            .rewrite_start(&self.container.header(self.header)?)
    }
}

/// The best of a still's patches, and that compressed.
fn compress_still(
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

    let replacing = Patch::replacing(region, current, width);
    let blending = still
        .previous
        .as_ref()
        .filter(|_| container.is_lossless())
        .and_then(|previous| replacing.blending(previous, width));
    container.compress(replacing, blending)
}
